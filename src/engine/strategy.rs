//! From a greedy start to the optimum: search, unless that looks like taking longer than an auction.

use super::auction::Auction;
use super::knob;
use super::market::Market;
use super::matching::{FREE, Matching};
use super::search::{Frontier, augment};
use crate::error::Flow;
use crate::exact::Value;
use crate::runtime::{Arena, Watch};

/// What kind of answer is wanted.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// The costs are whole numbers, and the prices must end so.
    pub integral: bool,
    /// Prices may fall further than they must.
    pub may_bid: bool,
}

/// The most work that the remaining searches may be expected to take, in visits of a row.
#[derive(Clone, Copy)]
pub(super) struct Budget(usize);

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

/// `contested` says that the start has already shown the problem to be hard.
pub(super) fn finish<M: Market>(
    market: &mut M,
    matching: &mut Matching<'_, f64>,
    plan: Plan,
    contested: bool,
    mut arena: Arena<'_>,
) -> Flow {
    let rows = matching.rows();
    let free = matching.free_rows();
    trace!("free {free} contested {contested}");
    if free == 0 {
        return Ok(());
    }
    if plan.may_bid {
        let budget = Budget(knob("SB", 8.0) as usize * rows);
        let few = free < rows / knob("FEW", 8.0) as usize;
        if few && !contested && market.search(matching, budget)? {
            return Ok(());
        }
        if let Some(gap) = typical_gap(market, matching)? {
            let gap = if plan.integral { gap.ceil() } else { gap };
            if !contested && !few {
                Auction::new(market, matching, gap, &mut arena.scope())?
                    .bid_exactly((knob("ARR", 8.0) * free as f64) as usize)?;
                trace!("free after bidding {}", matching.free_rows());
                if market.search(matching, budget)? {
                    return Ok(());
                }
            }
            let mut arena = arena.scope();
            let mut auction = Auction::new(market, matching, gap, &mut arena)?;
            auction.find_prices(gap, plan.integral)?;
            trace!("auction done");
            auction.bid_exactly((knob("ARR2", 3.0) * rows as f64) as usize)?;
            trace!("free after auction {}", matching.free_rows());
        }
    }
    market.search(matching, Budget::UNLIMITED).map(drop)
}

/// How many rows are sampled for [`typical_gap`].
const SAMPLED_ROWS: usize = 32;

/// The median distance from a row's best value to its next greater one. It takes no notice of
/// blockers or other outliers. `None` if there is no such thing, as when all costs tie.
fn typical_gap<M: Market>(market: &mut M, matching: &Matching<'_, f64>) -> Flow<Option<f64>> {
    let (mut gaps, mut found) = ([0.0; SAMPLED_ROWS], 0);
    for row in (0..matching.rows()).step_by(matching.rows().div_ceil(SAMPLED_ROWS)) {
        let best = market.offer(row, matching.price)?.value;
        let candidates = market.candidates(row);
        let values = candidates
            .pairs()
            .map(|(col, cost)| cost - matching.price[col])
            .chain([candidates.bound]);
        // Closer than this, two values are the same but for rounding.
        let same = best + 1e-12 * best.abs();
        let gap = values.filter(|&value| value > same).fold(f64::INFINITY, f64::min) - best;
        if gap.is_tame() {
            gaps[found] = gap;
            found += 1;
        }
    }
    Ok((found > 0).then(|| *gaps[..found].select_nth_unstable_by(found / 2, f64::total_cmp).1))
}
