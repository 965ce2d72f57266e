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
    let has_hub = !task.is_square();
    let matching = &mut *task.matching;
    let rows = matching.rows();
    trace!("free {}", matching.free_rows());
    if task.may_bid {
        let budget = Budget(
            (if has_hub { knob("SBH", 8.0) } else { knob("SB", 3.0) } * rows as f64 + knob("SBC", 2000.0)) as usize
                + market.work_to_list_all(),
        );
        if (matching.free_rows() as f64) < knob("FEW", 0.25) * rows as f64
            && market.search(matching, budget)?
        {
            return Ok(());
        }
        let mut arena = arena.scope();
        if let Some(mut auction) = Auction::new(market, matching, task.integral, &mut arena)? {
            if has_hub {
                auction.bid_exactly((knob("ARR", 3.0) * rows as f64) as usize)?;
                trace!("free after bidding {}", auction.matching.free_rows());
                if (auction.matching.free_rows() as f64) < knob("FEW2", 0.25) * rows as f64 && auction.market.search(auction.matching, budget)? {
                    return Ok(());
                }
            }
            auction.raise_step()?;
            let gap = auction.gap;
            for (last, divisor) in [
                (knob("E1", 0.02) * gap, knob("DOWN", 5.0)),
                (knob("E1", 0.02) / knob("E2", 25.0) * gap, knob("DOWN", 5.0)),
                (0.0, knob("DOWN", 5.0)),
            ] {
                let finest = auction.lower_step(last, divisor)?;
                task.slack += auction.rematch(finest)?;
                auction.bid_exactly((knob("ARR2", 3.0) * rows as f64) as usize)?;
                trace!("free after auction {}", auction.matching.free_rows());
                let budget =
                    Budget((knob("SB2", 20.0) * rows as f64) as usize * auction.market.scan_work());
                if finest {
                    break;
                }
                if auction.market.search(auction.matching, budget)? {
                    return Ok(());
                }
            }
        }
    }
    market.search(matching, Budget::UNLIMITED).map(drop)
}
