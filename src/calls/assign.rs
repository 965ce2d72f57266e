//! The main call: one optimal assignment.

use super::answer::Duals;
use super::largest_matching::LargestMatching;
use super::optimum::{self, Sequel};
use super::precision::EXACT_INTEGERS;
use super::{Answer, Sink, Worker};
use crate::costs::{Blocks, Reader, Skips, Storage, View};
use crate::engine::{self, Matching};
use crate::error::{Flow, Stop};
use crate::exact::Scale;
use crate::problem::Objective;
use crate::runtime::Arena;
use crate::{Cost, Error, Problem};

impl Worker<'_, '_> {
    pub fn assign<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        sink: Sink<'_, T>,
    ) -> Result<(), Error> {
        let partial = matches!(problem.objective(), Objective::Partial);
        if partial && problem.wants_duals {
            return Err(Error::Unsupported("the duals of a partial assignment"));
        }
        let tools = self.tools;
        self.with_arena(problem, 0, |view, mut arena| {
            let mut arena = arena.scope();
            let view = prepared(view, partial, &mut arena)?;
            let mut solve = |view: &View<'_, T>| {
                let mut report = Report { view, wants_duals: problem.wants_duals, sink };
                optimum::find(view, problem.hints, tools, arena.scope(), &mut report)
            };
            if engine::prefers_transpose(view.rows, view.cols)
                && !view.is_skipping()
                && problem.hints.is_none()
                && let Some(transpose) = view.transpose()
            {
                match solve(&transpose) {
                    Err(Stop::Crosswise) => {}
                    outcome => return outcome,
                }
            }
            solve(&view)
        })
    }
}

/// Turns the view the way that suits the engine, and restates a partial problem with skip costs.
#[inline]
pub(super) fn prepared<'m, T: Cost>(
    view: View<'m, T>,
    partial: bool,
    arena: &mut Arena<'m>,
) -> Flow<View<'m, T>> {
    let view = match view.storage {
        Storage::Sparse(sparse) if view.rows > view.cols => {
            view.flipped(Storage::Sparse(sparse.transposed([view.rows, view.cols], arena)?))
        }
        _ => view.in_memory_order(),
    };
    if partial { with_most_pairs(view, arena) } else { Ok(view) }
}

/// The largest matchings are exactly those that assign every scarce column to a crowded row, and
/// every other row to another column (Dulmage and Mendelsohn). So no large constant is needed.
fn with_most_pairs<'m, T: Cost>(view: View<'m, T>, arena: &mut Arena<'m>) -> Flow<View<'m, T>> {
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
    pub view: &'r View<'r, T>,
    pub wants_duals: bool,
    pub sink: Sink<'r, T>,
}

impl<T: Cost> Sequel<T> for Report<'_, T> {
    #[inline]
    fn run<S: Scale<T>>(
        &mut self,
        scale: S,
        matching: &mut Matching<'_, S::Value>,
        mut arena: Arena<'_>,
    ) -> Flow {
        let mut answer = Answer::of_matching(self.view, scale, matching);
        if self.wants_duals {
            // The duals are given relative to the limit, which must then be exact too.
            let is_rounded = |limit: f64| T::INTEGRAL && limit.abs() > EXACT_INTEGERS;
            if self.view.limited && S::rounded(matching.row_fees.of(0)).is_some_and(is_rounded) {
                return Err(Stop::TooLarge);
            }
            answer.duals = Some(Duals::of_matching(self.view, scale, matching, &mut arena)?);
        }
        (self.sink)(&answer)
    }
}

/// For the calls that neither give duals nor take hints.
pub(super) fn refuse_duals_and_hints<T: Cost>(problem: &Problem<'_, T>) -> Result<(), Error> {
    if problem.wants_duals {
        Err(Error::Unsupported("duals from this call"))
    } else if problem.hints.is_some() {
        Err(Error::Unsupported("a warm start of this call"))
    } else {
        Ok(())
    }
}

/// For the calls that take the most pairs, and so have no use for a price on leaving lines out.
pub(super) fn refuse_skipping<T: Cost>(problem: &Problem<'_, T>) -> Result<(), Error> {
    match problem.objective() {
        Objective::Full | Objective::Partial => Ok(()),
        Objective::Limit(_) | Objective::Skips { .. } => {
            Err(Error::Unsupported("a cost limit or skip costs in this call"))
        }
    }
}
