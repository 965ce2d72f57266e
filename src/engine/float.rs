//! One attempt in f64, and the judgement of whether f64 was good enough.

use super::attempt::{Attempt, Hardware};
use super::plan::{Arithmetic, Plan, Prices, Setback, Start};
use super::precision::sizes;
use super::source::sparse::Pairs;
use super::state::{Matching, OUT, WarmStart};
use super::{dense, gap, points, sparse};
use crate::Cost;
use crate::costs::{Reader, Storage, View};
use crate::error::{Fallible, Stop};
use crate::exact::Rounded;
use crate::geometry::Clouds;
use crate::problem::Hints;
use crate::runtime::Arena;

/// `opening` gets the first prices.
#[inline]
pub(super) fn solve<T: Cost>(
    view: &View<'_, T>,
    plan: Plan,
    hints: Option<Hints<'_, T>>,
    hardware: Hardware,
    matching: &mut Matching<'_, f64>,
    opening: &mut [f64],
    mut arena: Arena<'_>,
) -> Fallible<Option<Setback>> {
    let mut arena = arena.scope();
    let scale = plan.scale(view.rules.maximize);
    let warm_start = match hints.filter(|_| plan.prices == Prices::Hinted) {
        Some(hints) => Some(WarmStart::new(view, scale, hints, &mut arena)?),
        None => None,
    };
    let (may_estimate, integral) = (plan.prices != Prices::Zero, T::INTEGRAL);
    let mut attempt = Attempt {
        matching,
        opening,
        warm_start,
        may_estimate,
        integral,
        hardware,
        is_part: false,
        optimality_gap: 0.0,
    };
    if let Some(setback) = on_any_storage(view, plan, &mut attempt, arena.scope())? {
        return Ok(Some(setback));
    }
    let optimality_gap = attempt.optimality_gap;
    debug_assert!(matching.is_consistent());
    let sizes = sizes::<T, Rounded>(matching, opening, arena.watch())?.unwrap_or_default();
    let mut setback = sizes.setback::<T>(optimality_gap, plan);
    if setback == Some(Setback::Imprecise)
        && !T::INTEGRAL
        && plan.arithmetic == Arithmetic::Float
        && let Some(gap) =
            gap::measure(view, (scale.factor, hardware.kernels), matching, arena.scope())?
    {
        setback = sizes.setback_after(gap);
    }
    Ok(setback)
}

fn on_any_storage<T: Cost>(
    view: &View<'_, T>,
    plan: Plan,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<Option<Setback>> {
    let mut arena = arena.scope();
    let scale = plan.scale(view.rules.maximize).factor;
    let start = if plan.prices == Prices::Hinted { Start::Warm } else { Start::Greedy };
    arena.watch().note_start(start.name());
    if view.rows > 0 && view.cols > 0 {
        if let Storage::Sparse(stored) = &view.storage {
            let pairs = Pairs::read(
                &mut Reader::new(*view, &mut arena)?,
                stored.entries(),
                scale,
                &mut arena,
            )?;
            return sparse::solve(pairs, attempt, arena).map(|()| None);
        }
        if let Some(stored) = view.points_for_a_tree() {
            let clouds = Clouds::read(stored, [view.rows, view.cols], scale, &mut arena)?;
            return points::solve(clouds, attempt, arena).map(|()| None);
        }
    }
    on_whole_rows(view, plan, attempt, arena)
}

fn on_whole_rows<T: Cost>(
    view: &View<'_, T>,
    plan: Plan,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<Option<Setback>> {
    let mut arena = arena.scope();
    let scale = plan.scale(view.rules.maximize).factor;
    if view.rows == 0 || view.cols == 0 {
        let matching = &mut *attempt.matching;
        let feasible = matching.open_cold();
        (0..view.rows).for_each(|row| matching.choose(row, None, f64::INFINITY));
        return if feasible && matching.free_rows() == 0 {
            Ok(None)
        } else {
            Err(Stop::Infeasible)
        };
    }
    let outcome = dense::solve(view, scale, attempt, arena.scope());
    if outcome == Err(Stop::Infeasible) && !attempt.matching.open_cold() {
        // That stopped it before any cost was checked, and an invalid one is the better thing to hear of.
        Reader::new(*view, &mut arena)?.check()?;
    }
    outcome
}

/// The best prices that a failed attempt knows, for exact arithmetic to start from.
#[cold]
pub(super) fn save_prices(matching: &Matching<'_, f64>, scale: Rounded, prices: &mut [f64]) {
    for (col, price) in prices.iter_mut().enumerate() {
        let is_out = matching.row_of_col()[col] == OUT;
        *price = if is_out {
            f64::INFINITY
        } else {
            (matching.price()[col] - matching.dummy_price()) / scale.factor.abs()
        };
    }
}
