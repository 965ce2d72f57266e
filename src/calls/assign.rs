//! The main call: one optimal assignment.

use super::answer::Duals;
use super::largest_matching::LargestMatching;
use super::{Answer, Sink, Worker};
use crate::costs::{Blocks, Reader, Skips, Storage, View};
use crate::engine::{self, EXACT_INTEGERS, Matching, Recipient, Setback};
use crate::error::{Failure, Fallible};
use crate::exact::Scale;
use crate::problem::Objective;
use crate::runtime::Arena;
use crate::{Cost, Problem};

impl Worker<'_, '_> {
    pub fn assign<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        sink: Sink<'_, T>,
    ) -> Result<(), Failure> {
        let partial = matches!(problem.objective(), Objective::Partial);
        if partial && problem.wants_duals {
            return Err(Failure::unsupported(c"a partial assignment has no duals"));
        }
        let Problem { wants_duals, smallest_duals, .. } = *problem;
        if smallest_duals && !matches!(problem.objective(), Objective::Full) {
            return Err(Failure::unsupported(c"only the default objective has smallest duals"));
        }
        if let Some(capacities) = problem.capacities()? {
            return self.assign_within(problem, &capacities, sink);
        }
        let hardware = self.hardware;
        self.with_arena(problem, 0, |view, mut arena| {
            let mut arena = arena.scope();
            let view = prepared(view, partial, &mut arena)?;
            let mut report = Report { wants_duals, smallest_duals, sink };
            engine::solve(&view, problem.hints, hardware, arena, &mut report)
        })
    }
}

/// Turns the view the way that suits the engine, and restates a partial problem with skip costs.
#[inline]
pub(super) fn prepared<'m, T: Cost>(
    view: View<'m, T>,
    partial: bool,
    arena: &mut Arena<'m>,
) -> Fallible<View<'m, T>> {
    let view = engine::oriented(view, arena)?;
    // Points forbid no pair, so their shorter side can always be assigned.
    let is_complete = matches!(view.storage, Storage::Points(_)) && !view.is_masked();
    if partial && !is_complete { with_most_pairs(view, arena) } else { Ok(view) }
}

/// The largest matchings are exactly those that assign every scarce column to a crowded row, and
/// every other row to another column (Dulmage and Mendelsohn). So no large constant is needed.
fn with_most_pairs<'m, T: Cost>(view: View<'m, T>, arena: &mut Arena<'m>) -> Fallible<View<'m, T>> {
    let (crowded_rows, scarce_cols) =
        (arena.take(view.rows, false)?, arena.take(view.cols, false)?);
    let mut arena = arena.scope();
    let largest = LargestMatching::find(Reader::new(view, &mut arena)?, &mut arena)?;
    if largest.size == view.rows.min(view.cols) {
        return Ok(view);
    }
    largest.mark_crowding(crowded_rows, scarce_cols);
    Ok(View {
        row_skips: Skips::Where(crowded_rows, true),
        col_skips: Skips::Where(scarce_cols, false),
        blocks: Some(Blocks { crowded_rows, scarce_cols }),
        ..view
    })
}

pub(super) struct Report<'r, T: Cost> {
    pub wants_duals: bool,
    pub smallest_duals: bool,
    pub sink: Sink<'r, T>,
}

impl<T: Cost> Recipient<T> for Report<'_, T> {
    #[inline]
    fn receive<S: Scale<T>>(
        &mut self,
        view: &View<'_, T>,
        scale: S,
        matching: &mut Matching<'_, S::Value>,
        mut arena: Arena<'_>,
    ) -> Fallible<Option<Setback>> {
        let mut answer = Answer::of_matching(view, scale, matching);
        if self.wants_duals {
            // The duals are given relative to the limit, which must then be exact too.
            let is_rounded = |limit: f64| T::INTEGRAL && limit.abs() > EXACT_INTEGERS;
            if view.limited && S::rounded(matching.row_skip_costs().of(0)).is_some_and(is_rounded) {
                return Ok(Some(Setback::Inexact));
            }
            answer.duals =
                Some(Duals::of_matching(view, scale, matching, self.smallest_duals, &mut arena)?);
        }
        (self.sink)(&answer).map(|()| None)
    }
}

/// For the calls that neither give duals nor take hints.
pub(super) fn refuse_duals_and_hints<T: Cost>(problem: &Problem<'_, T>) -> Result<(), Failure> {
    if problem.wants_duals || problem.smallest_duals {
        Err(Failure::unsupported(c"this call gives no duals"))
    } else if problem.hints.is_some() {
        Err(Failure::unsupported(c"this call takes no warm start"))
    } else {
        Ok(())
    }
}

/// For the calls that take the most pairs, and so have no use for a price on leaving lines out.
pub(super) fn refuse_skipping<T: Cost>(problem: &Problem<'_, T>) -> Result<(), Failure> {
    match problem.objective() {
        Objective::Full | Objective::Partial | Objective::Fixed(_) => Ok(()),
        Objective::Limit(_) | Objective::Skips { .. } => {
            Err(Failure::unsupported(c"this call takes no cost limit or skip costs"))
        }
    }
}
