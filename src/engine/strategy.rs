//! From a greedy start to the optimum: search, unless that looks like taking longer than an auction.

use super::Task;
use super::auction::Auction;
use super::market::Market;
use super::matching::{FREE, Matching};
use super::search::{Frontier, augment};
use crate::error::Flow;
use crate::runtime::{Arena, Watch};

/// Settles the rows that the start has left free.
pub(super) fn finish<M: Market>(
    market: &mut M,
    task: &mut Task<'_, '_>,
    mut arena: Arena<'_>,
) -> Flow {
    if !task.may_bid {
        return market.search(task.matching, Budget::UNLIMITED).map(drop);
    }
    let (rows, scan_work) = (task.matching.rows(), market.scan_work());
    let patience = if task.is_square() { WITHOUT_HUB } else { WITH_HUB };
    let before_auction =
        Budget(patience.visits_per_row * rows + AUCTION_SET_UP + market.work_to_list_all());
    if task.matching.free_rows() < rows / FEW && market.search(task.matching, before_auction)? {
        return Ok(());
    }

    let mut arena = arena.scope();
    let mut auction = Auction::new(market, task.matching, task.integral, &mut arena)?;
    auction.bid_exactly(patience.worthwhile)?;
    // Taking a blocker is much like staying out, and bidding up to one is slow.
    let more = if auction.is_gated { WITH_HUB.visits_per_row * rows } else { 0 };
    if auction.search(Budget(before_auction.0 + more))? {
        return Ok(());
    }

    if auction.has_scale() {
        auction.find_step()?;
        for (step, reads) in STAGES {
            let last = auction.refine(step)?;
            auction.bid_exactly(WITH_HUB.worthwhile)?;
            if let Some(slack) = last {
                task.slack += slack;
                break;
            }
            if auction.search(Budget(reads * rows * scan_work))? {
                return Ok(());
            }
        }
    }
    auction.search(Budget::UNLIMITED).map(drop)
}

/// With fewer than one row in this many free, searching is tried at once.
const FEW: usize = 4;

/// What an auction costs whatever its size, in visits of a row.
const AUCTION_SET_UP: usize = 2000;

/// How long an auction is put off.
struct Patience {
    /// The searches' budget.
    visits_per_row: usize,
    /// See [`Auction::bid_exactly`].
    worthwhile: f64,
}

/// The last searches of a square problem are far longer than the first, so it gives up early.
const WITHOUT_HUB: Patience = Patience { visits_per_row: 1, worthwhile: 0.7 };

/// Where lines may stay out, searches stay short and auctions are slower.
const WITH_HUB: Patience = Patience { visits_per_row: 8, worthwhile: 0.85 };

/// The step, in gaps, at which an auction pauses, and the reads of the whole matrix that searches may
/// then take. The first nearly always ends it. The others are for costs that tie at the optimum:
/// an auction turns their ties into near ties, on which searches are at their slowest.
const STAGES: [(f64, usize); 3] = [(0.02, 20), (0.001, 100), (0.0, 0)];

/// The most work that the remaining searches may be expected to take, in visits of a row.
#[derive(Clone, Copy)]
pub(super) struct Budget(pub usize);

impl Budget {
    const UNLIMITED: Self = Self(usize::MAX);

    /// Settles free rows until none is left (true), or until those left, at the price of the last
    /// few, would exceed the budget.
    #[inline(always)]
    pub fn search<F: Frontier<Value = f64>>(
        self,
        matching: &mut Matching<'_, f64>,
        frontier: &mut F,
        watch: &Watch,
    ) -> Flow<bool> {
        const REMEMBERED: usize = 8;
        let mut free = matching.free_rows();
        let mut recent = 0usize;
        for row in 0..matching.rows() {
            if matching.col_of_row[row] == FREE {
                if recent.saturating_mul(free) / REMEMBERED > self.0 {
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
