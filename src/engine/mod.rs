//! The solver. [`solve`] tells the whole story, and `docs/engine.md` explains it.
//!
//! Each of these uses only those before it: [`budgets`] and [`plan`], [`state`], [`path`],
//! [`source`], [`attempt`], [`start`] and [`auction`], [`finish`], [`dense`], [`sparse`] and
//! [`points`], [`float`], [`exact`] and [`capacities`].

mod attempt;
mod auction;
mod budgets;
pub(crate) mod capacities;
mod dense;
mod exact;
mod finish;
mod float;
mod path;
mod plan;
mod points;
mod precision;
mod repeats;
mod source;
mod sparse;
mod start;
mod state;

pub(crate) use attempt::Hardware;
use plan::{Arithmetic, Plan};
pub(crate) use plan::{Setback, oriented, oriented_for_capacities, turned, turns_for_capacities};
pub(crate) use points::memory as memory_for_a_tree;
pub(crate) use precision::{EXACT_INTEGERS, Sizes, sizes};
use state::with_skip_costs;
pub(crate) use state::{Assignment, FREE, Matching, OUT, partner};

use crate::Cost;
use crate::costs::{Reader, View};
use crate::error::{Fallible, Stop};
use crate::exact::{Exact, Grid, OnGrid, Scale, Wide};
use crate::problem::Hints;
use crate::runtime::Arena;

/// What a call does with the optimum, in whichever arithmetic and orientation it was found.
pub(crate) trait Recipient<T: Cost> {
    /// With a setback it asks for the optimum again, in better arithmetic than f64.
    fn receive<S: Scale<T>>(
        &mut self,
        view: &View<'_, T>,
        scale: S,
        matching: &mut Matching<'_, S::Value>,
        arena: Arena<'_>,
    ) -> Fallible<Option<Setback>>;
}

/// Finds an optimum of an [`oriented`] view. It tries the cheapest plan that may be good enough, and
/// after each setback the next.
#[inline]
pub(crate) fn solve<T: Cost>(
    view: &View<'_, T>,
    hints: Option<Hints<'_, T>>,
    hardware: Hardware,
    mut arena: Arena<'_>,
    recipient: &mut impl Recipient<T>,
) -> Fallible {
    let mut plan = Plan::first(view, hints.is_some());
    // What one attempt has learnt for the next.
    let prices = arena.take(view.rows.max(view.cols), 0.0)?;
    loop {
        let turned = if plan.turned { view.transpose() } else { None };
        let view = turned.as_ref().unwrap_or(view);
        let prices = &mut prices[..view.cols];
        arena.watch().note_orientation(view.transposed);
        let setback = match plan.arithmetic {
            Arithmetic::Float | Arithmetic::Shrunk => {
                in_floats(view, plan, hints, hardware, prices, arena.scope(), recipient)?
            }
            Arithmetic::Exact => in_integers(view, prices, arena.scope(), recipient)?,
        };
        let Some(setback) = setback else { return Ok(()) };
        plan = plan.after(setback, view);
        arena.watch().note_retry();
    }
}

#[inline]
fn in_floats<T: Cost>(
    view: &View<'_, T>,
    plan: Plan,
    hints: Option<Hints<'_, T>>,
    hardware: Hardware,
    prices: &mut [f64],
    mut arena: Arena<'_>,
    recipient: &mut impl Recipient<T>,
) -> Fallible<Option<Setback>> {
    let scale = plan.scale(view.rules.maximize);
    arena.watch().note_arithmetic(plan.float_name());
    with_skip_costs(view, scale, |skip_costs| {
        let mut arena = arena.scope();
        let mut matching = Matching::new(view.rows, view.cols, skip_costs, &mut arena)?;
        let setback = match float::solve(
            view,
            plan,
            hints,
            hardware,
            &mut matching,
            prices,
            arena.scope(),
        )? {
            None => match recipient.receive(view, scale, &mut matching, arena) {
                // Its own searches may overflow too.
                Err(Stop::Overflow) => Some(Setback::Inexact),
                outcome => outcome?,
            },
            setback => setback,
        };
        if setback.is_some() {
            float::save_prices(&matching, scale, prices);
        }
        Ok(setback)
    })
}

#[cold]
fn in_integers<T: Cost>(
    view: &View<'_, T>,
    prices: &[f64],
    mut arena: Arena<'_>,
    recipient: &mut impl Recipient<T>,
) -> Fallible<Option<Setback>> {
    let grid = Grid::survey(&mut Reader::new(*view, &mut arena.scope())?)?;
    if T::INTEGRAL || grid.fits_i128() {
        on_grid::<T, i128>(view, grid, prices, arena, recipient)
    } else {
        on_grid::<T, Wide>(view, grid, prices, arena, recipient)
    }
}

fn on_grid<T: Cost, W: Exact>(
    view: &View<'_, T>,
    grid: Grid,
    prices: &[f64],
    mut arena: Arena<'_>,
    recipient: &mut impl Recipient<T>,
) -> Fallible<Option<Setback>> {
    let scale = OnGrid::<W>::new(grid);
    arena.watch().note_arithmetic(W::NAME);
    with_skip_costs(view, scale, |skip_costs| {
        let mut arena = arena.scope();
        let mut matching = Matching::new(view.rows, view.cols, skip_costs, &mut arena)?;
        exact::solve(view, scale, prices, &mut matching, arena.scope())?;
        recipient.receive(view, scale, &mut matching, arena)
    })
}

/// The arena bytes that [`solve`] needs for dense costs, beyond a hundred or so for each line.
#[inline]
pub(crate) fn memory(rows: usize, cols: usize) -> usize {
    let turned = if plan::is_worth_turning(rows, cols) { dense::memory(cols, rows) } else { 0 };
    dense::memory(rows, cols).max(turned)
}
