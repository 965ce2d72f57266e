//! An auction: phases of [`Bidding`] whose step first grows to suit the problem and then shrinks.
//!
//! Large steps move prices across the whole matrix quickly, and small ones refine them. It is run
//! for its prices only, so it may be cut short, and it never decides the answer.
//!
//! Steps are measured in *gaps*: the typical spacing of a row's best few values. That gives a scale
//! on which blockers and other outliers have no effect.

use super::bidding::Bidding;
use super::market::Market;
use super::matching::Matching;
use super::restart::Keeper;
use super::sample::Sample;
use super::strategy::Budget;
use crate::error::{Flow, Stop};
use crate::exact::Value;
use crate::runtime::Arena;

/// The first step, in gaps. It is right for random costs, and others raise it.
const FIRST_STEP: f64 = 0.3;

/// Each phase divides the step by this. From 4 to 10 the total time is much the same.
const SHRINK: f64 = 5.0;

/// A row makes do with a candidate that may be this many steps from its best, to save reading it.
const TOLERANCE: f64 = 2.0;

/// The most that one bid lowers a price beyond its step: in gaps, or in steps once those are larger.
const DROP_IN_GAPS: f64 = 16.0;
const DROP_IN_STEPS: f64 = 4.0;

/// Steps stay under this, so that no number of bids can make a price overflow.
pub(super) const GREATEST_STEP: f64 = 1e250;

/// Progress is judged after each *window*: a bid for every second row. With random costs that
/// leaves 61% of the free rows. The first phase doubles its step when it leaves more than this.
const SLOW: f64 = 0.8;

/// Among a handful of free rows, chance outweighs that share.
const HANDFUL: f64 = 4.0;

/// Any phase doubles its step after this many windows.
const PATIENCE: usize = 30;

/// A window that leaves this share has got nowhere. After a few such comes one search, or with under
/// one row in `FEW_STUCK` free, as many as take so many reads of the matrix.
const STUCK: f64 = 0.95;
const STUCK_WINDOWS_PER_TEST: usize = 4;
const FEW_STUCK: usize = 16;
const READS_WHEN_STUCK: usize = 5;

/// Bounds the whole auction at O(rows) bids, and so keeps the solve in O(n^3).
const MOST_WINDOWS: usize = 400;

/// A phase ends with this share of sqrt(rows) still free, since the last rows take the most bids.
const LEFT_FREE: f64 = 0.1;

/// Integer prices are rounded afterwards, so finer steps than this gain little.
const FINEST_INTEGER_STEP: f64 = 0.1;

/// The finest float step, as a share of the mean chosen cost: a small part of the tolerance.
const FINEST_FLOAT_STEP: f64 = 2e-13;

pub(super) struct Auction<'a, 'm, M> {
    bidding: Bidding<'a, 'm, M>,
    /// Each row's choice at the end of the last phase.
    earlier: &'a mut [u32],
    /// All costs are whole numbers.
    integral: bool,
    /// They seem to be, so whole prices will turn near ties back into ties.
    rounds: bool,
    /// See [`Sample::is_gated`].
    pub is_gated: bool,
    gap: f64,
    step: f64,
    windows_left: usize,
}

impl<'a, 'm, M: Market> Auction<'a, 'm, M> {
    pub fn new(
        market: &'a mut M,
        matching: &'a mut Matching<'m, f64>,
        integral: bool,
        arena: &mut Arena<'a>,
    ) -> Flow<Self> {
        let Sample { gap, is_whole, is_gated } = Sample::take(market, matching)?;
        let earlier = arena.take(matching.rows(), 0)?;
        let bidding = Bidding::new(market, matching, DROP_IN_GAPS * gap, arena)?;
        Ok(Self {
            bidding,
            earlier,
            integral,
            rounds: integral || is_whole,
            is_gated,
            gap,
            step: FIRST_STEP * gap,
            windows_left: MOST_WINDOWS,
        })
    }

    /// False where all costs tie, so that there is no step to bid with.
    pub fn has_scale(&self) -> bool {
        self.step > 0.0
    }

    pub fn search(&mut self, budget: Budget) -> Flow<bool> {
        self.bidding.market.search(self.bidding.matching, budget)
    }

    fn window(&self) -> usize {
        self.earlier.len() / 2 + 32
    }

    /// Bids without a step while each window leaves less than the share `worthwhile` of its rows.
    /// The matching stays valid.
    pub fn bid_exactly(&mut self, worthwhile: f64) -> Flow {
        if self.rounds {
            self.bidding.most_drop = self.bidding.most_drop.ceil();
        }
        self.bidding.queue_free_rows();
        loop {
            let before = self.bidding.waiting();
            self.bidding.bid_exactly(self.window())?;
            if self.bidding.waiting() as f64 >= worthwhile * before as f64 {
                return Ok(());
            }
        }
    }

    /// The first phase. It goes on from the matching that there is.
    pub fn find_step(&mut self) -> Flow {
        self.phase(SLOW)
    }

    /// Runs phases until the step is down to so many gaps, and leaves a valid matching.
    /// If no finer step would be of use, returns how far from their best the rows were left in all.
    pub fn refine(&mut self, gaps: f64) -> Flow<Option<f64>> {
        loop {
            let finest = self.finest_step()?;
            let last = finest.max(gaps * self.gap);
            // A step that is nearly there is not worth another phase.
            if self.step <= 1.5 * last || self.windows_left == 0 {
                let is_final = last == finest || self.windows_left == 0;
                let slack =
                    self.rematch(if is_final && !self.rounds { 3.0 * finest } else { 0.0 })?;
                return Ok(is_final.then_some(slack));
            }
            self.step = last.max(self.step / SHRINK);
            self.bidding.matching.reopen();
            self.phase(1.0)?;
        }
    }

    fn finest_step(&self) -> Flow<f64> {
        if self.rounds {
            return Ok(FINEST_INTEGER_STEP);
        }
        let matching = &*self.bidding.matching;
        let mut sum = 0.0;
        for (turn, (row, col)) in matching.pairs().enumerate() {
            self.bidding.watch.at_turn(turn)?;
            // A step must also be large enough to change a price.
            sum += FINEST_FLOAT_STEP * matching.paid[row].abs()
                + 2.0 * f64::EPSILON * matching.price[col].abs();
        }
        Ok(sum / matching.rows() as f64)
    }

    /// Bids until few rows are free. A window that leaves over the share `slow` doubles the step.
    fn phase(&mut self, slow: f64) -> Flow {
        let rows = self.earlier.len();
        let left = (LEFT_FREE * (rows as f64).sqrt()) as usize;
        let (mut windows, mut stuck) = (0, 0);
        // It must not grow with the step, or rows would fight over stale candidates for ever.
        let tolerance = TOLERANCE * self.step;
        self.bidding.queue_free_rows();
        while self.windows_left > 0 {
            let before = self.bidding.waiting() as f64;
            self.bidding.watch.set_progress(rows - self.bidding.waiting(), rows);
            self.bidding.bid(self.step, tolerance, left, self.window())?;
            self.windows_left -= 1;
            windows += 1;
            let after = self.bidding.waiting();
            if after <= left {
                break;
            }
            if slow < 1.0 && after as f64 > slow * before + HANDFUL || windows % PATIENCE == 0 {
                self.step = GREATEST_STEP.min(2.0 * self.step);
                self.bidding.most_drop = self.bidding.most_drop.max(DROP_IN_STEPS * self.step);
                if after as f64 > STUCK * before {
                    stuck += 1;
                    if stuck % STUCK_WINDOWS_PER_TEST == 0 {
                        // Rows with too few columns bid until a blocker is worth having, or for
                        // ever. A search gets there in one step.
                        let reads = if after < rows / FEW_STUCK { READS_WHEN_STUCK } else { 0 };
                        self.search(Budget(reads * rows * self.bidding.market.scan_work()))?;
                        self.bidding.queue_free_rows();
                    }
                }
            }
        }
        Ok(())
    }

    /// Frees the rows that are behind their best by more than `allowance`, and returns what the
    /// others are behind by in all.
    fn rematch(&mut self, allowance: f64) -> Flow<f64> {
        let Bidding { market, matching, watch, .. } = &mut self.bidding;
        if !matching.price[..matching.cols()].iter().all(|price| price.is_tame()) {
            return Err(Stop::TooLarge);
        }
        if self.rounds {
            matching.price.iter_mut().for_each(|price| *price = price.floor());
            matching.level = matching.level.floor();
        }
        if self.integral {
            market.round_bounds();
        }
        self.earlier.copy_from_slice(matching.col_of_row);
        matching.reopen();
        let mut keeper = Keeper::allowing(self.earlier, allowance);
        for row in 0..matching.rows() {
            watch.spend_scattered(market.candidates(row).cols.len() + 1)?;
            let (cost, best) = (matching.paid[row], market.offer(row, matching)?.value);
            keeper.keep(matching, row, cost, best);
        }
        Ok(keeper.slack)
    }
}
