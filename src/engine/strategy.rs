//! From a greedy start to the optimum: search, unless that looks like taking longer than an auction.

use super::auction::Auction;
use super::market::Market;
use super::matching::{FREE, Matching};
use super::search::{Frontier, augment};
use super::{Task, knob};
use crate::error::Flow;
use crate::runtime::{Arena, Watch};

/// The most work that the remaining searches may be expected to take, in visits of a row.
#[derive(Clone, Copy)]
pub(super) struct Budget(pub usize);

impl Budget {
    const UNLIMITED: Self = Self(usize::MAX);

    /// Settles free rows until none is left (true), or until those left, at the price of the last
    /// few, would exceed the budget. Searches get longer as they go, so that errs towards going on.
    #[inline(always)]
    pub fn search<F: Frontier<Value = f64>>(
        self,
        matching: &mut Matching<'_, f64>,
        frontier: &mut F,
        watch: &Watch,
    ) -> Flow<bool> {
        const REMEMBERED: usize = 8;
        let mut free = matching.free_rows();
        let mut recent = 0;
        for row in 0..matching.rows() {
            if matching.col_of_row[row] == FREE {
                if (recent / REMEMBERED).saturating_mul(free) > self.0 {
                    trace!("  gave up with {free} free");
                    return Ok(false);
                }
                watch.set_progress(matching.rows() - free, matching.rows());
                let before = frontier.work();
                augment(matching, frontier, row, f64::INFINITY, watch)?;
                recent = recent - recent / REMEMBERED + (frontier.work() - before);
                free -= 1;
            }
        }
        Ok(true)
    }
}

pub(super) fn finish<M: Market>(
    market: &mut M,
    task: &mut Task<'_, '_>,
    mut arena: Arena<'_>,
) -> Flow {
    let rows = task.matching.rows();
    trace!("free {}", task.matching.free_rows());
    if !task.may_bid {
        return market.search(task.matching, Budget::UNLIMITED).map(drop);
    }
    let visits = if task.is_square() { knob("SB", 3.0) } else { knob("SBH", 8.0) };
    let early =
        Budget((visits * rows as f64 + knob("SBC", 2000.0)) as usize + market.work_to_list_all());
    let few_are_free = |matching: &Matching<'_, f64>| {
        (matching.free_rows() as f64) < knob("FEW", 0.25) * rows as f64
    };
    if (task.matching.free_rows() as f64) < knob("FEW0", 0.25) * rows as f64
        && market.search(task.matching, early)?
    {
        return Ok(());
    }
    let mut arena = arena.scope();
    let mut auction = Auction::new(market, task.matching, task.integral, &mut arena)?;
    auction.bid_exactly()?;
    trace!("free after bidding {}", auction.matching.free_rows());
    if few_are_free(auction.matching) && auction.search(early)? {
        return Ok(());
    }
    if auction.gap > 0.0 {
        auction.raise_step()?;
        for (last_step, reads) in
            [(knob("E1", 0.02), knob("SB2", 20.0) as usize), (0.001, 100), (0.0, 0)]
        {
            let finest = auction.lower_step(last_step * auction.gap, knob("DOWN", 5.0))?;
            task.slack += auction.rematch(finest)?;
            auction.bid_exactly()?;
            trace!("free after auction {}", auction.matching.free_rows());
            if finest {
                break;
            }
            if auction.search(Budget(reads * rows * auction.market.scan_work()))? {
                return Ok(());
            }
        }
    }
    auction.search(Budget::UNLIMITED).map(drop)
}
