//! What an auction's schedule needs of a state, whatever its lines may hold.

use crate::engine::budgets::Budget;
use crate::engine::source::CandidateSource;
use crate::error::Fallible;

pub(in crate::engine) trait Market {
    type Source: CandidateSource;

    fn source(&self) -> &Self::Source;

    fn rows(&self) -> usize;

    fn rows_may_stay_out(&self) -> bool;

    /// The rows that are waiting to bid.
    fn waiting(&self) -> usize;

    /// Must be called before bidding, and again whenever something else has changed the pairs.
    fn queue_free_rows(&mut self);

    /// Undoes every pair, and keeps the prices.
    fn reopen(&mut self);

    /// No bid lowers a price by more than this and the epsilon, so that a row whose second best is
    /// forbidden or a huge blocker does not put that number into the prices.
    fn most_drop(&mut self) -> &mut f64;

    /// Bids until at most `left` rows wait, or about `bids` have been made.
    /// See [`CandidateSource::best_within`] for `tolerance`.
    fn bid(&mut self, epsilon: f64, tolerance: f64, left: usize, bids: usize) -> Fallible;

    /// Augmenting row reduction: bids without an epsilon, until no row waits or about `work` is done.
    /// Some rows stop waiting and stay free.
    fn reduce_rows(&mut self, work: usize) -> Fallible;

    /// Settles free rows by shortest paths, until none is left (true) or the budget is spent.
    fn search(&mut self, budget: Budget) -> Fallible<bool>;

    /// The mean sizes of the chosen costs and of their columns' prices.
    fn mean_sizes(&self) -> Fallible<[f64; 2]>;

    /// Makes the prices whole numbers. With `keeps_ties`, those that nearly tie stay together.
    fn round_prices(&mut self, keeps_ties: bool);

    /// Frees the rows that are behind their best by more than `allowance`, and returns what the
    /// others are behind by in all.
    fn rematch(&mut self, allowance: f64) -> Fallible<f64>;
}
