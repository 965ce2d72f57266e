//! Starting from an earlier answer: the user's hints, or what an auction left.

use super::market::Candidates;
use super::matching::{FREE, Matching, OUT, partner};
use crate::Cost;
use crate::costs::View;
use crate::error::Flow;
use crate::exact::{Rounded, Scale, Value};
use crate::problem::Hints;
use crate::runtime::Arena;

/// Optimal prices leave many rows tied between two columns, and rounding then decides which looks
/// better. A row keeps its column if it is behind by no more than this share of the numbers involved.
pub(super) const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Hints in the engine's orientation and units.
#[derive(Clone, Copy)]
pub(super) struct Restart<'m> {
    /// In range, `OUT` or `FREE`, but not necessarily distinct.
    pub col_of_row: &'m [u32],
    /// The prices, or the rows' values if `of_rows`. Infinity where there is no usable hint.
    pub duals: &'m [f64],
    pub of_rows: bool,
    /// The share of their size by which the duals may be off.
    pub rounding: f64,
}

impl<'m> Restart<'m> {
    pub fn new<T: Cost>(
        view: &View<'_, T>,
        scale: Rounded,
        hints: Hints<'_, T>,
        arena: &mut Arena<'m>,
    ) -> Flow<Self> {
        let (given_rows, given_cols) = view.as_given((view.rows, view.cols));
        let col_of_row = arena.take(view.rows, OUT)?;
        for given_row in 0..given_rows {
            if let Some(given_col) = hints.col_of_row.get(given_row).filter(|&col| col < given_cols)
            {
                let (row, col) = view.as_given((given_row, given_col));
                col_of_row[row] = col as u32;
            }
        }
        // The duals of a limited problem leave out the limit, which the rows carry.
        let limit = view.row_skips.of(0, view.rules).filter(|_| view.limited && view.transposed);
        let limit = limit.map_or(0.0, |limit| scale.value(limit));
        let duals = arena.take(given_cols, f64::INFINITY)?;
        for (dual, &hint) in duals.iter_mut().zip(hints.col_duals) {
            let value = scale.value(hint) + limit;
            *dual = if value.is_tame() { value } else { f64::INFINITY };
        }
        Ok(Self { col_of_row, duals, of_rows: view.transposed, rounding: ROUNDING })
    }
}

/// Gives rows their earlier choices back, where those are still best.
pub(super) struct Keeper<'k> {
    earlier: &'k [u32],
    /// A row may be behind by `allowance` and `rounding` times its cost and price.
    allowance: f64,
    rounding: f64,
    /// The sum of what the kept rows are behind by.
    pub slack: f64,
}

impl<'k> Keeper<'k> {
    /// Allows for rounding, unless the costs are integers.
    pub fn new(restart: Restart<'k>, matching: &Matching<'_, f64>, integral: bool) -> Self {
        let earlier = restart.col_of_row;
        let sum: f64 = earlier
            .iter()
            .filter_map(|&link| partner(link))
            .map(|col| matching.price[col].abs())
            .sum();
        let rounding = if integral { 0.0 } else { restart.rounding };
        Self { earlier, allowance: rounding * sum / earlier.len() as f64, rounding, slack: 0.0 }
    }

    pub fn allowing(earlier: &'k [u32], allowance: f64) -> Self {
        Self { earlier, allowance, rounding: 0.0, slack: 0.0 }
    }

    #[inline(always)]
    pub fn col(&self, row: usize) -> Option<usize> {
        partner(self.earlier[row])
    }

    #[inline(always)]
    pub fn keep_among(
        &mut self,
        matching: &mut Matching<'_, f64>,
        row: usize,
        candidates: Candidates<'_>,
        best: f64,
    ) {
        self.keep(
            matching,
            row,
            self.col(row).map_or(f64::INFINITY, |col| candidates.cost(col)),
            best,
        );
    }

    /// `cost` is that of the earlier column, and `best` is the row's least value for any.
    #[inline(always)]
    pub fn keep(&mut self, matching: &mut Matching<'_, f64>, row: usize, cost: f64, best: f64) {
        debug_assert!(matching.col_of_row[row] == FREE);
        let Some(col) = self.col(row) else { return matching.choose(row, None, best) };
        let behind = cost - matching.price[col] - best.min(matching.out_value(row));
        let allowance =
            self.allowance.max(self.rounding * (cost.abs() + matching.price[col].abs()));
        if cost < f64::INFINITY && behind <= allowance && matching.is_available(col) {
            matching.assign(row, col, cost);
            self.slack += behind;
        }
    }
}
