//! Tries the cheapest plan that may be good enough, and after each setback the next.

use super::plan::{Arithmetic, Plan, Setback};
use crate::Cost;
use crate::costs::{Reader, View};
use crate::error::{Fallible, Stop};
use crate::exact::{Exact, Grid, OnGrid, Wide};
use crate::runtime::Arena;

/// One kind of problem, in each arithmetic. An attempt with no setback has handed over its optimum.
pub(super) trait Attempts<T: Cost> {
    /// After a setback `prices` must hold the best that it knows, unscaled.
    fn in_floats(
        &mut self,
        view: &View<'_, T>,
        plan: Plan,
        prices: &mut [f64],
        arena: Arena<'_>,
    ) -> Fallible<Option<Setback>>;

    fn exactly<W: Exact>(
        &mut self,
        view: &View<'_, T>,
        scale: OnGrid<W>,
        prices: &[f64],
        arena: Arena<'_>,
    ) -> Fallible<Option<Setback>>;
}

#[inline]
pub(super) fn drive<T: Cost>(
    view: &View<'_, T>,
    mut plan: Plan,
    attempts: &mut impl Attempts<T>,
    mut arena: Arena<'_>,
) -> Fallible {
    let prices =
        arena.take(if plan.may_turn { view.rows.max(view.cols) } else { view.cols }, 0.0)?;
    loop {
        let turned = if plan.turned { view.transpose() } else { None };
        let used = turned.as_ref().unwrap_or(view);
        let prices = &mut prices[..used.cols];
        arena.watch().note_orientation(used.transposed);
        let outcome = if plan.arithmetic == Arithmetic::Exact {
            in_integers(used, prices, attempts, arena.scope())?
        } else {
            arena.watch().note_arithmetic(plan.float_name());
            match attempts.in_floats(used, plan, prices, arena.scope()) {
                Err(Stop::Overflow) => Some(Setback::Overflow),
                outcome => outcome?,
            }
        };
        let Some(setback) = outcome else { return Ok(()) };
        plan = plan.after(setback, view);
        arena.watch().note_retry();
    }
}

#[cold]
fn in_integers<T: Cost>(
    view: &View<'_, T>,
    prices: &[f64],
    attempts: &mut impl Attempts<T>,
    mut arena: Arena<'_>,
) -> Fallible<Option<Setback>> {
    let grid = Grid::survey(&mut Reader::new(*view, &mut arena.scope())?)?;
    let is_narrow = T::INTEGRAL || grid.fits_i128();
    arena.watch().note_arithmetic(if is_narrow { i128::NAME } else { Wide::NAME });
    if is_narrow {
        attempts.exactly(view, OnGrid::<i128>::new(grid), prices, arena)
    } else {
        attempts.exactly(view, OnGrid::<Wide>::new(grid), prices, arena)
    }
}
