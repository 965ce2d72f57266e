//! Where a row's candidates come from: dense rows through their lists, or sparse rows whole.

mod candidates;
pub(super) mod dense;
pub(super) mod points;
pub(super) mod sparse;

pub(super) use candidates::Candidates;

use super::budgets::Budget;
use super::path::Best;
use super::state::Matching;
use crate::error::Fallible;

/// Work is counted in visits of a row's candidates. The defaults suit candidates that are complete.
pub(super) trait CandidateSource {
    /// Divides what a perfect problem's searches may take before an auction.
    const IMPATIENCE: usize = 1;

    fn candidates(&self, row: usize) -> Candidates<'_>;

    /// Settles free rows by shortest paths, until none is left (true) or the budget is spent.
    fn search(&mut self, matching: &mut Matching<'_, f64>, budget: Budget) -> Fallible<bool>;

    /// Makes the candidates hold the row's best column.
    fn refresh(&mut self, _row: usize, _matching: &Matching<'_, f64>) -> Fallible {
        Ok(())
    }

    /// A column that is likely to be available, listed or not, and its cost to the row.
    #[inline(always)]
    fn spare(&mut self, _row: usize, _matching: &Matching<'_, f64>) -> Option<(usize, f64)> {
        None
    }

    /// The row's least value over `value`, where its candidates all tie and it has others.
    fn next_value(&mut self, _row: usize, _value: f64, _price: &[f64]) -> Fallible<f64> {
        Ok(f64::INFINITY)
    }

    /// An auction leaves this many times fewer rows free, and pauses at epsilons as much finer.
    fn thoroughness(&self) -> f64 {
        1.0
    }

    /// Whether a row's candidates lie near one another in memory.
    #[inline(always)]
    fn is_local(&self) -> bool {
        false
    }

    /// Values that differ by less may be taken for equal.
    fn slack(&self) -> f64 {
        0.0
    }

    /// The work of reading one whole row.
    fn scan_work(&self) -> usize {
        1
    }

    /// The work done so far in reading whole rows.
    fn extra_work(&self) -> usize {
        0
    }

    /// The work of giving candidates to the rows that have none yet.
    fn work_to_list_all(&self) -> usize {
        0
    }

    /// Starts fetching the record of where a row's candidates lie.
    #[inline(always)]
    fn prefetch_place(&self, _row: usize) {}

    /// For integer costs, once the prices are whole numbers again.
    fn round_bounds(&mut self) {}

    /// The row's best column, unless that is over its ceiling: then any that is.
    #[inline(always)]
    fn best(&mut self, row: usize, matching: &Matching<'_, f64>) -> Fallible<Best> {
        self.best_within(0.0, row, matching)
    }

    /// [`Self::best`], but the column may be up to `tolerance` worse than the best.
    #[inline(always)]
    fn best_within(
        &mut self,
        tolerance: f64,
        row: usize,
        matching: &Matching<'_, f64>,
    ) -> Fallible<Best> {
        let candidates = self.candidates(row);
        let best = candidates.best(matching.price());
        if best.value <= candidates.bound + tolerance || matching.ceiling(row) <= candidates.bound {
            return Ok(best);
        }
        self.refresh(row, matching)?;
        Ok(self.candidates(row).best(matching.price()))
    }
}
