//! The schedule for points: every phase is *complete*, and runs until next to no row is free.
//!
//! The last free rows of a phase are far from the last free columns, and only their long wanderings
//! correct the prices across the whole cloud. If they are left free, that smooth error stays until the
//! searches, which then spend more on it than all the phases together.

use super::sample::GREATEST_EPSILON;
use super::{Auction, Bidding, DROP_IN_EPSILONS, Market, TOLERANCE};
use crate::engine::budgets::{Budget, WITH_DUMMY};
use crate::engine::source::CandidateSource;
use crate::engine::source::points::{PointSource, Terms};
use crate::error::{Fallible, Stop};
use crate::runtime::Arena;

/// In spacings: the first epsilon, which is about the error of prices from a coarser problem; that
/// at which they are good enough for a finer one; and that at which searches are first tried.
const FIRST_EPSILON: f64 = 8.0;
const ESTIMATE_EPSILON: f64 = 2.0;
const SEARCH_EPSILON: f64 = 0.01;

/// The most that this last one may come to over all rows. The searches grow faster than a phase does, and have one thread.
const SEARCH_EPSILON_IN_ALL: f64 = 4000.0;

/// In slacks: the epsilon where all pairs tie.
const TIED_EPSILON: f64 = 4.0;

/// For whole costs. Each row that rounding the prices frees may have to search through wide ties.
const FINEST_WHOLE_EPSILON: f64 = 0.02;

/// Each phase divides the epsilon by this.
const SHRINK: f64 = 4.0;

/// The searches' budget. If they exceed it, the epsilon falls by the second before they try again.
const VISITS_PER_ROW: usize = 16;
const SHRINK_BETWEEN_SEARCHES: f64 = 100.0;

/// The windows after which the first phase, and a later one, starts to double its epsilon, and those
/// between doublings.
const FIRST_PATIENCE: usize = 16;
const PATIENCE: usize = 80;
const WINDOWS_PER_DOUBLING: usize = 4;

/// The very last rows take a fifth of the bids, which threads cannot share, and correct little.
const LEFT_FREE: usize = 3;

/// Bounds the whole auction at O(rows) bids.
const MOST_WINDOWS: usize = 2000;

impl Auction<Bidding<'_, '_, PointSource<'_>>> {
    /// Runs phases until the prices are good to about a spacing, and returns that. `coarser` is the
    /// spacing of the problem that they came from.
    pub fn estimate(&mut self, coarser: f64) -> Fallible<f64> {
        if self.spacing == 0.0 {
            // Each row's best few columns tie. Either they are one point, or the clouds lie so far
            // apart that all do. Then the prices are right, and an epsilon would only blur them.
            self.spacing = coarser / SHRINK;
            if self.settle_among_ties()? {
                return Ok(self.spacing);
            }
        }
        if self.spacing > GREATEST_EPSILON {
            return Err(Stop::Overflow);
        }
        // An outlier's price has far to go. But a skip cost is a blocker: a lone pair that bid all
        // the way to it would break up in the next phase, and drag every price after it.
        if !self.market.rows_may_stay_out() {
            *self.market.most_drop() = GREATEST_EPSILON;
        }
        self.windows_left = if self.spacing > 0.0 { MOST_WINDOWS } else { 0 };
        self.epsilon = FIRST_EPSILON * self.spacing;
        self.complete_phase(FIRST_PATIENCE, self.left_free())?;
        while self.windows_left > 0 && self.epsilon > ESTIMATE_EPSILON * self.spacing {
            self.next_complete_phase(0.0)?;
        }
        Ok(self.spacing)
    }

    /// Goes on from [`Self::estimate`] until every row is settled, and returns the optimality gap.
    pub fn conclude(&mut self, mut arena: Arena<'_>) -> Fallible<f64> {
        let mut last =
            SEARCH_EPSILON.min(SEARCH_EPSILON_IN_ALL / self.market.rows() as f64) * self.spacing;
        loop {
            let finest = if self.rounds { FINEST_WHOLE_EPSILON } else { self.finest_epsilon()? };
            let is_final = self.epsilon <= 1.5 * finest || self.windows_left == 0;
            if !is_final && self.epsilon > last {
                self.next_complete_phase(finest)?;
                continue;
            }
            // A row is within three epsilons of its best: one of its bid, and two of tolerance.
            let allowance = if is_final && !self.rounds { 5.0 * finest } else { 0.0 };
            self.market.source.renew_all(self.market.matching, arena.scope())?;
            let optimality_gap = self.rematch(allowance, true)?;
            self.reduce_rows(WITH_DUMMY.worthwhile)?;
            let budget = Budget::of_visits(VISITS_PER_ROW * self.market.rows());
            if self.search(if is_final { Budget::UNLIMITED } else { budget })? {
                return Ok(optimality_gap);
            }
            last = self.epsilon / SHRINK_BETWEEN_SEARCHES;
        }
    }

    /// A short phase with an epsilon of the size of rounding. True if it has left no row free.
    fn settle_among_ties(&mut self) -> Fallible<bool> {
        self.epsilon = TIED_EPSILON * self.market.source().slack();
        self.windows_left = if self.epsilon > 0.0 { FIRST_PATIENCE } else { 0 };
        self.complete_phase(FIRST_PATIENCE, 0)?;
        self.windows_left = MOST_WINDOWS;
        Ok(self.epsilon > 0.0 && self.market.waiting() == 0)
    }

    fn next_complete_phase(&mut self, finest: f64) -> Fallible {
        self.epsilon = finest.max(self.epsilon / SHRINK);
        self.market.reopen();
        self.complete_phase(PATIENCE, self.left_free())
    }

    fn left_free(&self) -> usize {
        if self.market.source.has_regions() { LEFT_FREE } else { 0 }
    }

    fn complete_phase(&mut self, patience: usize, left: usize) -> Fallible {
        let (bids, mut windows, mut most_drop) = (self.window(), 0, *self.market.most_drop());
        let Self { market, epsilon, windows_left, .. } = self;
        let mut window = || {
            *windows_left = windows_left.checked_sub(1)?;
            if windows >= patience && windows.is_multiple_of(WINDOWS_PER_DOUBLING) {
                *epsilon = GREATEST_EPSILON.min(2.0 * *epsilon);
            }
            (windows, most_drop) = (windows + 1, most_drop.max(DROP_IN_EPSILONS * *epsilon));
            Some(Terms { epsilon: *epsilon, tolerance: TOLERANCE * *epsilon, most_drop })
        };
        market.source.bid_in_regions(market.matching, [left, bids], &mut window)?;
        market.queue_free_rows();
        while market.waiting() > left
            && let Some(terms) = window()
        {
            *market.most_drop() = terms.most_drop;
            market.bid(terms.epsilon, terms.tolerance, left, bids)?;
        }
        *market.most_drop() = most_drop;
        Ok(())
    }
}
