//! The assignment whose worst pair is best: a bisection for that pair's cost, and then an ordinary
//! solve with everything worse forbidden.

use super::assign::{Report, prepared, refuse_duals_and_hints, refuse_skipping};
use super::largest_matching::LargestMatching;
use super::{Sink, Worker};
use crate::costs::{Reader, View};
use crate::engine::{self, partner};
use crate::error::{Failure, Fallible, Stop};
use crate::problem::Objective;
use crate::runtime::Arena;
use crate::{Cost, Problem};

impl Worker<'_, '_> {
    pub fn bottleneck<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        sink: Sink<'_, T>,
    ) -> Result<(), Failure> {
        refuse_duals_and_hints(problem)?;
        refuse_skipping(problem)?;
        let partial = matches!(problem.objective(), Objective::Partial);
        let hardware = self.hardware;
        self.with_arena(problem, 0, |view, mut arena| {
            let mut arena = arena.scope();
            let worst = least_worst(view, partial, arena.scope())?;
            let view = prepared(View { worst: Some(worst), ..view }, partial, &mut arena)?;
            engine::solve(
                &view,
                None,
                hardware,
                arena,
                &mut Report { wants_duals: false, smallest_duals: false, sink },
            )
        })
    }
}

/// The least badness up to which the pairs still hold a largest matching.
fn least_worst<T: Cost>(view: View<'_, T>, partial: bool, mut arena: Arena<'_>) -> Fallible<i64> {
    let view = view.in_memory_order();
    let mut arena = arena.scope();
    let mut largest = LargestMatching::find(Reader::new(view, &mut arena)?, &mut arena)?;
    let wanted = largest.size;
    let mut low = floor(&mut largest.reader, wanted, arena.scope())?;
    if wanted < view.rows.min(view.cols) && !partial {
        return Err(Stop::Infeasible);
    }
    let (crowded_rows, scarce_cols) =
        (arena.take(view.rows, false)?, arena.take(view.cols, false)?);
    let mut high = drop_worse(&mut largest, i64::MAX)?;
    // The floor is often the answer, so it is tried first.
    let mut trial = low;
    while low < high {
        drop_worse(&mut largest, trial)?;
        largest.reader.view.worst = Some(trial);
        largest.grow()?;
        largest.reader.view.worst = None;
        if largest.size == wanted {
            high = drop_worse(&mut largest, trial)?;
        } else {
            // Nothing improves until a crowded row can use another column.
            largest.mark_crowding(crowded_rows, scarce_cols);
            low = high;
            for row in (0..view.rows).filter(|&row| crowded_rows[row]) {
                largest.reader.each(row, |col, cost| {
                    if !scarce_cols[col] {
                        low = low.min(view.badness(cost).max(trial + 1));
                    }
                })?;
            }
        }
        trial = low.saturating_add_unsigned(high.abs_diff(low) / 2);
    }
    Ok(high)
}

/// Unassigns the pairs that are worse than `worst`, and returns the worst that is left.
fn drop_worse<T: Cost>(largest: &mut LargestMatching<'_, T>, worst: i64) -> Fallible<i64> {
    let mut left = i64::MIN;
    for row in 0..largest.col_of_row.len() {
        let Some(col) = partner(largest.col_of_row[row]) else { continue };
        match largest.reader.cost(row, col)?.map(|cost| largest.reader.view.badness(cost)) {
            Some(badness) if badness <= worst => left = left.max(badness),
            _ => largest.unassign(row, col),
        }
    }
    Ok(left)
}

/// Checks every cost.
/// On each side `pairs` lines are assigned, and none does better than its own best pair.
fn floor<T: Cost>(reader: &mut Reader<'_, T>, pairs: usize, mut arena: Arena<'_>) -> Fallible<i64> {
    let view = reader.view;
    let (of_rows, of_cols) = (arena.take(view.rows, i64::MAX)?, arena.take(view.cols, i64::MAX)?);
    for (row, best) in of_rows.iter_mut().enumerate() {
        reader.each(row, |col, cost| {
            *best = view.badness(cost).min(*best);
            of_cols[col] = view.badness(cost).min(of_cols[col]);
        })?;
    }
    let Some(last) = pairs.checked_sub(1) else { return Ok(i64::MIN) };
    Ok(*of_rows.select_nth_unstable(last).1.max(of_cols.select_nth_unstable(last).1))
}
