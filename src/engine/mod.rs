//! The solver. `docs/engine.md` explains it, and `docs/contributing.md` gives its layers.
//!
//! [`driver`] makes attempts until one is precise enough. An attempt in f64 ([`float`]) goes to
//! [`dense`], [`sparse`] or [`points`], which choose a [`start`] and then [`finish`].

mod attempt;
mod auction;
mod budgets;
mod dense;
mod driver;
mod exact;
mod finish;
mod float;
pub(crate) mod flow;
mod gap;
mod path;
mod plan;
mod points;
mod precision;
mod repeats;
mod route;
mod source;
mod sparse;
mod start;
mod state;
mod survey;

pub(crate) use attempt::Hardware;
use driver::Attempts;
pub(crate) use path::{ConvertedCosts, HeapFrontier, augment_under};
use plan::Plan;
pub(crate) use plan::{Setback, oriented, turned};
pub(crate) use points::memory as memory_for_a_tree;
pub(crate) use precision::{EXACT_INTEGERS, Sizes, TOLERANCE, sizes};
pub(crate) use source::dense::{search_whole_rows, with_rows};
pub(crate) use state::{FREE, Matching, OUT, ROUNDING, partner, with_skip_costs};

use crate::Cost;
use crate::costs::View;
use crate::error::{Fallible, Stop};
use crate::exact::{Exact, OnGrid, Scale};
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

/// Finds an optimum of an [`oriented`] view.
#[inline]
pub(crate) fn solve<T: Cost>(
    view: &View<'_, T>,
    hints: Option<Hints<'_, T>>,
    hardware: Hardware,
    arena: Arena<'_>,
    recipient: &mut impl Recipient<T>,
) -> Fallible {
    let plan = Plan::first(view, hints.is_some(), true);
    driver::drive(view, plan, &mut OneToOne { hints, hardware, recipient }, arena)
}

struct OneToOne<'a, T, R> {
    hints: Option<Hints<'a, T>>,
    hardware: Hardware,
    recipient: &'a mut R,
}

impl<T: Cost, R: Recipient<T>> Attempts<T> for OneToOne<'_, T, R> {
    #[inline]
    fn in_floats(
        &mut self,
        view: &View<'_, T>,
        plan: Plan,
        prices: &mut [f64],
        mut arena: Arena<'_>,
    ) -> Fallible<Option<Setback>> {
        let (scale, hints, hardware) = (plan.scale(view.rules.maximize), self.hints, self.hardware);
        with_skip_costs(view, scale, |skip_costs| {
            let mut arena = arena.scope();
            let matching = &mut Matching::new(view.rows, view.cols, skip_costs, &mut arena)?;
            let outcome =
                match float::solve(view, plan, hints, hardware, matching, prices, arena.scope()) {
                    Ok(None) => match self.recipient.receive(view, scale, matching, arena) {
                        // Its own searches may overflow too.
                        Err(Stop::Overflow) => Ok(Some(Setback::Inexact)),
                        outcome => outcome,
                    },
                    outcome => outcome,
                };
            if matches!(outcome, Ok(Some(_)) | Err(Stop::Overflow)) {
                float::save_prices(matching, scale, prices);
            }
            outcome
        })
    }

    fn exactly<W: Exact>(
        &mut self,
        view: &View<'_, T>,
        scale: OnGrid<W>,
        prices: &[f64],
        mut arena: Arena<'_>,
    ) -> Fallible<Option<Setback>> {
        with_skip_costs(view, scale, |skip_costs| {
            let mut arena = arena.scope();
            let matching = &mut Matching::new(view.rows, view.cols, skip_costs, &mut arena)?;
            exact::solve(view, scale, prices, matching, arena.scope())?;
            self.recipient.receive(view, scale, matching, arena)
        })
    }
}

/// The arena bytes that [`solve`] needs for dense costs, beyond a hundred or so for each line.
#[inline]
pub(crate) fn memory(rows: usize, cols: usize) -> usize {
    let turned = if plan::is_worth_turning(rows, cols) { dense::memory(cols, rows) } else { 0 };
    dense::memory(rows, cols).max(turned)
}
