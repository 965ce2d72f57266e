//! An auction: phases of bidding in a [`Market`], whose epsilon first grows to suit the problem and then shrinks.
//!
//! Large epsilons move prices across the whole matrix quickly, and small ones refine them. It is run
//! for its prices only, so it may be cut short, and it never decides the answer.
//!
//! Epsilons are measured in *spacings*: the typical distance between a row's best few values. That gives a scale
//! on which blockers and other outliers have no effect.

mod bidding;
mod complete;
mod market;
mod sample;

use bidding::Bidding;
pub(super) use market::Market;
use sample::{GREATEST_EPSILON, Sample};

use super::budgets::{Budget, MOST_WINDOWS, READS_WHEN_STUCK};
use super::source::CandidateSource;
use super::state::Matching;
use crate::error::Fallible;
use crate::runtime::Arena;

/// The first epsilon, in spacings. It is right for random costs, and others raise it.
const FIRST_EPSILON: f64 = 0.3;

/// Each phase divides the epsilon by this. From 4 to 10 the total time is much the same.
const SHRINK: f64 = 5.0;

/// A row makes do with a candidate that may be this many epsilons from its best, to save reading it.
const TOLERANCE: f64 = 2.0;

/// The same where that means reading a whole row.
const TOLERANCE_OF_LISTS: f64 = 3.0;

/// The most that one bid lowers a price beyond its epsilon: in spacings, or in epsilons once those are larger.
const DROP_IN_SPACINGS: f64 = 16.0;
const DROP_IN_EPSILONS: f64 = 4.0;

/// Progress is judged after each *window*: a bid for every second row. With random costs that
/// leaves 61% of the free rows. The first phase doubles its epsilon when it leaves more than this.
const SLOW: f64 = 0.8;

/// Among a handful of free rows, chance outweighs that share.
const HANDFUL: f64 = 4.0;

/// Any phase doubles its epsilon after this many windows.
const PATIENCE: usize = 30;

/// A window that leaves this share has got nowhere. After a few such comes one search, or with under
/// one row in `FEW_STUCK` free, as many as their budget allows.
const STUCK: f64 = 0.95;
const STUCK_WINDOWS_PER_TEST: usize = 4;
const FEW_STUCK: usize = 16;

/// A phase ends with this share of sqrt(rows) still free, since the last rows take the most bids.
const LEFT_FREE: f64 = 0.1;

/// Integer prices are rounded afterwards, so finer epsilons than this gain little.
const FINEST_INTEGER_EPSILON: f64 = 0.1;

/// The finest float epsilon, as a share of the mean chosen cost: a small part of the tolerance.
const FINEST_FLOAT_EPSILON: f64 = 2e-13;

/// The most that a bid without an epsilon should lower a price by, and whether the costs seem whole.
pub(super) fn bid_size(
    source: &mut impl CandidateSource,
    matching: &Matching<'_, f64>,
    integral: bool,
) -> Fallible<(f64, bool)> {
    let sample = Sample::take(source, matching)?;
    let (drop, is_whole) = (DROP_IN_SPACINGS * sample.spacing, integral || sample.is_whole);
    Ok((if is_whole { drop.ceil() } else { drop }, is_whole))
}

pub(super) struct Auction<M> {
    market: M,
    /// The costs seem to be whole numbers, so whole prices will turn near ties back into ties.
    rounds: bool,
    spacing: f64,
    epsilon: f64,
    windows_left: usize,
}

impl<'a, 'm, M: CandidateSource> Auction<Bidding<'a, 'm, M>> {
    pub fn new(
        source: &'a mut M,
        matching: &'a mut Matching<'m, f64>,
        integral: bool,
        arena: &mut Arena<'a>,
    ) -> Fallible<Self> {
        let sample = Sample::take(source, matching)?;
        Ok(Self::of(Bidding::new(source, matching, integral, arena)?, sample, integral))
    }
}

impl<M: Market> Auction<M> {
    fn of(mut market: M, Sample { spacing, is_whole }: Sample, integral: bool) -> Self {
        *market.most_drop() = DROP_IN_SPACINGS * spacing;
        let (rounds, epsilon) = (integral || is_whole, FIRST_EPSILON * spacing);
        Self { market, rounds, spacing, epsilon, windows_left: MOST_WINDOWS }
    }

    /// False where all costs tie, so that there is no epsilon to bid with.
    pub fn has_scale(&self) -> bool {
        self.epsilon > 0.0
    }

    pub fn search(&mut self, budget: Budget) -> Fallible<bool> {
        self.market.search(budget)
    }

    fn window(&self) -> usize {
        self.market.rows() / 2 + 32
    }

    /// Augmenting row reduction: bids without an epsilon, while each window leaves less than the share `worthwhile` of its rows.
    /// The matching stays valid.
    pub fn reduce_rows(&mut self, worthwhile: f64) -> Fallible {
        if self.rounds {
            *self.market.most_drop() = self.market.most_drop().ceil();
        }
        self.market.queue_free_rows();
        loop {
            let before = self.market.waiting();
            self.market.reduce_rows(self.window())?;
            if self.market.waiting() as f64 >= worthwhile * before as f64 {
                return Ok(());
            }
        }
    }

    /// The first phase. It goes on from the matching that there is.
    pub fn find_epsilon(&mut self) -> Fallible {
        self.phase(SLOW)
    }

    /// Runs phases until the epsilon is down to so many spacings, and leaves a valid matching.
    /// If no finer epsilon would be of use, returns how far from their best the rows were left in all.
    pub fn refine(&mut self, spacings: f64) -> Fallible<Option<f64>> {
        loop {
            let finest = self.finest_epsilon()?;
            let last = finest.max(spacings * self.spacing / self.market.source().thoroughness());
            // An epsilon that is nearly there is not worth another phase.
            if self.epsilon <= 1.5 * last || self.windows_left == 0 {
                let is_final = last == finest || self.windows_left == 0;
                let optimality_gap =
                    self.rematch(if is_final && !self.rounds { 3.0 * finest } else { 0.0 }, false)?;
                return Ok(is_final.then_some(optimality_gap));
            }
            self.epsilon = last.max(self.epsilon / SHRINK);
            self.market.reopen();
            self.phase(1.0)?;
        }
    }

    fn finest_epsilon(&self) -> Fallible<f64> {
        if self.rounds {
            return Ok(FINEST_INTEGER_EPSILON);
        }
        let [cost, price] = self.market.mean_sizes()?;
        // An epsilon must also be large enough to change a price.
        Ok(FINEST_FLOAT_EPSILON * cost + 2.0 * f64::EPSILON * price)
    }

    fn widen_drop(&mut self) {
        let most_drop = self.market.most_drop();
        *most_drop = most_drop.max(DROP_IN_EPSILONS * self.epsilon);
    }

    /// Bids until few rows are free. A window that leaves over the share `slow` doubles the epsilon.
    fn phase(&mut self, slow: f64) -> Fallible {
        let rows = self.market.rows();
        let left =
            (LEFT_FREE * (rows as f64).sqrt() / self.market.source().thoroughness()) as usize;
        let (mut windows, mut stuck) = (0, 0);
        // It must not grow with the epsilon, or rows would fight over stale candidates for ever.
        let tolerance = TOLERANCE_OF_LISTS * self.epsilon;
        self.market.queue_free_rows();
        while self.windows_left > 0 {
            let before = self.market.waiting() as f64;
            self.market.bid(self.epsilon, tolerance, left, self.window())?;
            self.windows_left -= 1;
            windows += 1;
            let after = self.market.waiting();
            if after <= left {
                break;
            }
            if slow < 1.0 && after as f64 > slow * before + HANDFUL || windows % PATIENCE == 0 {
                self.epsilon = GREATEST_EPSILON.min(2.0 * self.epsilon);
                self.widen_drop();
                if after as f64 > STUCK * before {
                    stuck += 1;
                    if stuck % STUCK_WINDOWS_PER_TEST == 0 {
                        // Rows with too few columns bid until a blocker is worth having, or for
                        // ever. A search gets there in one step.
                        let reads = if after < rows / FEW_STUCK { READS_WHEN_STUCK } else { 0 };
                        self.search(Budget::of_reads(
                            reads,
                            rows,
                            self.market.source().scan_work(),
                        ))?;
                        self.market.queue_free_rows();
                    }
                }
            }
        }
        Ok(())
    }

    /// See [`Market::rematch`] and [`Market::round_prices`].
    fn rematch(&mut self, allowance: f64, keeps_ties: bool) -> Fallible<f64> {
        if self.rounds {
            self.market.round_prices(keeps_ties);
        }
        self.market.rematch(allowance)
    }
}
