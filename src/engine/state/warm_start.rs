//! Starting from an earlier answer: the user's hints, or what an auction left.

use super::{FREE, Matching, OUT, partner};
use crate::Cost;
use crate::costs::View;
use crate::error::Fallible;
use crate::exact::{Rounded, Scale, Value};
use crate::problem::Hints;
use crate::runtime::Arena;

/// Optimal prices leave many rows tied between two columns, and rounding then decides which looks
/// better. A row keeps its column if it is behind by no more than this share of the numbers involved.
pub(crate) const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Hints in the engine's orientation and units.
#[derive(Clone, Copy)]
pub(in crate::engine) struct WarmStart<'m> {
    /// In range, `OUT` or `FREE`, but not necessarily distinct.
    pub col_of_row: &'m [u32],
    /// The prices, or the rows' duals if `of_rows`. Infinity where there is no usable hint.
    pub duals: &'m [f64],
    pub of_rows: bool,
    /// The share of their size by which the duals may be off.
    pub rounding: f64,
}

impl<'m> WarmStart<'m> {
    pub fn new<T: Cost>(
        view: &View<'_, T>,
        scale: Rounded,
        hints: Hints<'_, T>,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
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
        let limit =
            (view.limited && view.transposed).then(|| view.row_skips.of(0, view.rules)).flatten();
        let limit = limit.map_or(0.0, |limit| scale.value(limit));
        let duals = arena.take(given_cols, f64::INFINITY)?;
        for (dual, hint) in duals.iter_mut().zip(hints.col_duals.iter()) {
            let value = scale.value(hint) + limit;
            *dual = if value.is_tame() { value } else { f64::INFINITY };
        }
        Ok(Self { col_of_row, duals, of_rows: view.transposed, rounding: ROUNDING })
    }
}

/// Gives rows their earlier choices back, where those are still best.
pub(in crate::engine) struct EarlierChoices<'k> {
    earlier: &'k [u32],
    /// A row may be behind by `allowance` and `rounding` times its cost and price.
    allowance: f64,
    rounding: f64,
    /// The sum of what the kept rows are behind by.
    pub optimality_gap: f64,
}

impl<'k> EarlierChoices<'k> {
    /// Allows for rounding, unless the costs are integers.
    pub fn new(warm_start: WarmStart<'k>, matching: &Matching<'_, f64>, integral: bool) -> Self {
        let earlier = warm_start.col_of_row;
        let sum: f64 = earlier
            .iter()
            .filter_map(|&link| partner(link))
            .map(|col| matching.price()[col].abs())
            .sum();
        let rounding = if integral { 0.0 } else { warm_start.rounding };
        Self {
            earlier,
            allowance: rounding * sum / earlier.len() as f64,
            rounding,
            optimality_gap: 0.0,
        }
    }

    pub fn allowing(earlier: &'k [u32], allowance: f64) -> Self {
        Self { earlier, allowance, rounding: 0.0, optimality_gap: 0.0 }
    }

    #[inline(always)]
    pub fn col(&self, row: usize) -> Option<usize> {
        partner(self.earlier[row])
    }

    /// `cost` is that of the earlier column, and `best` is the row's least value for any.
    #[inline(always)]
    pub fn keep(&mut self, matching: &mut Matching<'_, f64>, row: usize, cost: f64, best: f64) {
        debug_assert!(matching.col_of_row()[row] == FREE);
        let Some(col) = self.col(row) else { return matching.choose(row, None, best) };
        let behind = cost - matching.price()[col] - best.min(matching.out_value(row));
        let allowance =
            self.allowance.max(self.rounding * (cost.abs() + matching.price()[col].abs()));
        if cost < f64::INFINITY && behind <= allowance && matching.is_available(col) {
            matching.assign(row, col, cost);
            self.optimality_gap += behind;
        }
    }
}
