//! The assignment whose worst pair is best: a bisection for that pair's cost, and then an ordinary
//! solve with everything worse forbidden.

mod nearby;
mod skipping;

use super::assign::refuse_duals_and_hints;
use super::largest_matching::LargestMatching;
use super::{Sink, Worker, partial};
use crate::costs::{Reader, Storage, View};
use crate::error::{Failure, Fallible, Stop};
use crate::problem::Objective;
use crate::runtime::{Arena, select};
use crate::{Cost, Problem};

impl Worker<'_, '_> {
    pub fn bottleneck<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        sink: Sink<'_, T>,
    ) -> Result<(), Failure> {
        refuse_duals_and_hints(problem)?;
        problem.refuse_cutoff()?;
        if matches!(problem.objective(), Objective::Limit(_)) {
            return Err(Failure::unsupported(c"the bottleneck takes no cost limit"));
        }
        // Points forbid no pair, so their shorter side can always be assigned.
        let are_points = matches!(problem.matrix.storage, Storage::Points(_));
        let partial = matches!(problem.objective(), Objective::Partial) && !are_points;
        let hardware = self.hardware;
        let narrow = |largest: &mut LargestMatching<'_, T>, arena: Arena<'_>| {
            if largest.is_short() && !partial {
                largest.allowed.check()?;
                return Err(Stop::Infeasible);
            }
            least_worst(largest, arena)
        };
        let mut solve = |view: View<'_, T>, most, mut arena: Arena<'_>| {
            if !view.is_skipping() {
                return partial::solve(view, Some(&narrow), None, hardware, arena, sink);
            } else if !are_points {
                Reader::new(view, &mut arena.scope())?.check()?;
            }
            skipping::solve(view, most, hardware, arena, sink)
        };
        self.with_arena(problem, 0, true, |view, mut arena| {
            let view = view.in_memory_order();
            if nearby::solve(&view, hardware.kernels, arena.scope(), &mut solve)? {
                return Ok(());
            }
            solve(view, i64::MAX, arena)
        })
    }
}

/// Finds the least badness up to which the pairs still hold a largest matching, and restricts it to that.
fn least_worst<T: Cost>(
    largest: &mut LargestMatching<'_, T>,
    mut arena: Arena<'_>,
) -> Fallible<Option<i64>> {
    let (wanted, mut high) = (largest.size, largest.worst());
    if wanted == 0 {
        return Ok(None);
    }
    largest.allowed.allow(i64::MAX)?;
    let of_cols = arena.take(largest.row_of_col.len(), i64::MAX)?;
    let mut of_rows = arena.stack(largest.col_of_row.len())?;
    for row in 0..largest.col_of_row.len() {
        of_rows.push(largest.allowed.lower_minima(row, high, of_cols)?);
    }
    // On each side so many lines are assigned, and none does better than its own best pair.
    let mut low = nearly_select(&of_rows, wanted - 1, arena.scope())?;
    low = low.max(nearly_select(of_cols, wanted - 1, arena.scope())?).min(high);
    // That is often the answer, so it is tried first.
    let mut trial = low;
    let mut start = arena.stack(largest.col_of_row.len())?;
    largest.save(&mut start);
    loop {
        largest.restrict(trial, &start)?;
        // Only a callback that changes its costs can make `high` fail.
        if largest.size >= wanted || trial == high {
            largest.allowed.forget_the_rest()?;
            if trial == low {
                return Ok(Some(trial));
            }
            high = largest.worst().max(low);
        } else {
            // Later trials allow all of its pairs, and have only its few free rows to assign.
            largest.save(&mut start);
            // Nothing improves until a crowded row can use another column.
            of_cols.fill(i64::MAX);
            for &row in &*largest.reached {
                largest.allowed.lower_minima(row as usize, high, of_cols)?;
            }
            let others = (0..of_cols.len()).filter(|&col| !largest.is_scarce(col));
            low = others.map(|col| of_cols[col]).fold(high, i64::min).max(trial + 1);
        }
        trial = low.saturating_add_unsigned(high.abs_diff(low) / 2);
    }
}

/// The least of the values that equal, as an f64, the one that has `rank` others before it.
fn nearly_select(values: &[i64], rank: usize, mut arena: Arena<'_>) -> Fallible<i64> {
    let mut rounded = arena.stack(values.len())?;
    rounded.extend(values.iter().map(|&value| value as f64));
    let selected = select(&mut rounded, rank);
    Ok(values.iter().copied().filter(|&value| value as f64 == selected).fold(i64::MAX, i64::min))
}
