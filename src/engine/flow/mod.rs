//! Flows: lines that move amounts, or that have several partners.
//!
//! It is the network simplex method ([`basis`], [`network`]) on a few candidate pairs of each row
//! ([`listing`]), which are listed again until no other pair is better ([`rounds`]). The first prices come from
//! the same problem on groups of lines ([`levels`]). Amounts are whole numbers, so only costs are ever rounded.

mod basis;
mod costs;
mod level;
mod levels;
mod line;
mod listing;
mod network;
mod opening;
mod optimum;
mod quantile;
mod rounds;
mod shortlist;

use costs::{Costs, OfGraph, OfPoints, OfRows};
use levels::{Levels, Opening};
pub(crate) use optimum::{Optimum, Pair};
use rounds::Numbers;

use super::attempt::Hardware;
use super::budgets::{FEW_LINES, FEW_PARTNERS, MOST_COPIED, ROOMY, SHORT_ROW};
use super::driver::{Attempts, drive};
use super::path::{ConvertedCosts, Graph};
use super::plan::{Plan, Prices, Setback, turned};
use super::source::dense::with_rows;
use super::source::sparse::Pairs;
use super::state::{SkipCosts, with_skip_costs};
use super::survey::Sample;
use crate::Cost;
use crate::costs::{Hinted, Reader, Storage, View};
use crate::demands::{Amount, ENDLESS};
use crate::error::{Fallible, Stop};
use crate::exact::{Exact, OnGrid, Scale, Value};
use crate::geometry::{Clouds, Tree};
use crate::runtime::Arena;

/// Index the arrays of two.
const ROWS: usize = 0;
const COLS: usize = 1;

/// A tree also gives good prices, so one side may be this many times shorter than a plain problem's would need to be.
const SHORTER_FOR_A_TREE: usize = 16;

/// What a view's lines must move.
#[derive(Clone, Copy)]
pub(crate) struct Shape<'a> {
    /// `bounds(side, line)` is the least and the most. Side 0 is the rows. Where the count leaves a side no
    /// choice, they are the same.
    pub bounds: &'a dyn Fn(usize, usize) -> [Amount; 2],
    /// What is moved in all, unless the skip costs decide it. It is within the sums of each side's bounds.
    pub count: Option<Amount>,
    /// The most that a pair carries.
    pub per_pair: Amount,
    /// The lines may fall short of their bounds by this much in all.
    pub crumbs: Amount,
    /// No plan has more pairs. If the arena has room for fewer, that may yet be enough.
    pub most_pairs: u64,
}

/// What a call does with the optimum, in whichever arithmetic it was found.
pub(crate) trait Recipient<T: Cost> {
    /// With a setback it asks for the optimum again, in better arithmetic than f64.
    fn receive<S: Scale<T>>(
        &mut self,
        scale: S,
        optimum: &Optimum<'_, S::Value>,
        arena: Arena<'_>,
    ) -> Fallible<Option<Setback>>;
}

/// The arena bytes that a solve needs in the arithmetic `W`, beyond any copy of sparse costs or of points.
pub(crate) fn memory<W: Value>(lines: [usize; 2], pairs: u64) -> u128 {
    /// A row's buffers, and the prices kept between attempts. In f64 also a tile, or a query's results.
    const PER_COL: [u128; 2] = [40, 200];
    let copy = lines[ROWS].saturating_mul(lines[COLS]).min(MOST_COPIED) * size_of::<f64>();
    levels::memory::<W>(lines, pairs)
        + lines[COLS] as u128 * PER_COL[usize::from(W::IS_ROUNDED)]
        + if W::IS_ROUNDED { copy as u128 + 48 * lines[ROWS] as u128 } else { 0 }
}

/// As many of the shape's pairs as the arena has room for. They are numbered in 32 bits.
fn room_for_pairs<W: Value, T: Cost>(
    view: &View<'_, T>,
    shape: &Shape<'_>,
    arena: &Arena<'_>,
) -> usize {
    let of_costs = match &view.storage {
        Storage::Sparse(sparse) => 12 * sparse.entries() as u128,
        Storage::Points(points) => 36 * points.coordinates() as u128,
        _ => 0,
    };
    // The prices that are kept between attempts, and the offsets of a turned copy, have been taken already.
    let all = arena.free_bytes() as u128 + 16 * (view.rows as u128 + view.cols as u128);
    let fits = |pairs| memory::<W>([view.rows, view.cols], pairs) + of_costs <= all;
    let mut pairs = shape.most_pairs.min(i32::MAX as u64);
    while pairs > view.rows.min(view.cols) as u64 && !fits(pairs) {
        pairs -= pairs.div_ceil(8);
    }
    pairs as usize
}

/// A row has few partners cheaply, and a column any number. Beyond that, rows should lie along memory.
pub(crate) fn is_worth_turning<T: Cost>(view: &View<'_, T>, pairs: u64) -> bool {
    let is_overloaded =
        |rows: usize, cols: usize| cols >= ROOMY * rows && pairs > FEW_PARTNERS * rows as u64;
    !matches!(view.storage, Storage::OnDemand(_))
        && (is_overloaded(view.rows, view.cols)
            || view.is_column_major() && !is_overloaded(view.cols, view.rows))
}

pub(crate) fn oriented<'m, T: Cost>(
    view: View<'m, T>,
    pairs: u64,
    arena: &mut Arena<'m>,
) -> Fallible<View<'m, T>> {
    if is_worth_turning(&view, pairs) { turned(view, arena) } else { Ok(view) }
}

/// Finds an optimum by the cheapest plan that is good enough for it. `hints` are prices, as costs.
pub(crate) fn solve<T: Cost>(
    view: &View<'_, T>,
    shape: &Shape<'_>,
    hints: Hinted<'_, T>,
    hardware: Hardware,
    arena: Arena<'_>,
    recipient: &mut impl Recipient<T>,
) -> Fallible {
    let plan = Plan::first(view, !hints.is_empty(), false);
    drive(view, plan, &mut Flow { shape, hints, hardware, recipient }, arena)
}

struct Flow<'a, T, R> {
    shape: &'a Shape<'a>,
    hints: Hinted<'a, T>,
    hardware: Hardware,
    recipient: &'a mut R,
}

/// The largest penalty is far beyond what is tame, so that the potentials overflow before it is reached.
const FLOATS: Numbers<f64> =
    Numbers { unit: 1e-290, largest: 1e290, are_whole: false, are_timid: false };
const WHOLE_FLOATS: Numbers<f64> = Numbers { unit: 1.0, are_whole: true, ..FLOATS };

impl<T: Cost, R: Recipient<T>> Attempts<T> for Flow<'_, T, R> {
    fn in_floats(
        &mut self,
        view: &View<'_, T>,
        plan: Plan,
        prices: &mut [f64],
        mut arena: Arena<'_>,
    ) -> Fallible<Option<Setback>> {
        let (scale, shape, hints) = (plan.scale(view.rules.maximize), self.shape, self.hints);
        let hint = |col: usize| hints.get(col).map_or(0.0, |hint| scale.value(hint));
        let opening = match plan.prices {
            Prices::Hinted => Opening::Hinted(&hint),
            Prices::Estimated => Opening::Estimated,
            Prices::Zero => Opening::Zero,
        };
        let numbers = Numbers {
            are_timid: plan.prices == Prices::Zero,
            ..if T::INTEGRAL { WHOLE_FLOATS } else { FLOATS }
        };
        let (lines, mut arena) = ([view.rows, view.cols], arena.scope());
        let most_pairs = room_for_pairs::<f64, T>(view, shape, &arena);
        let mut found = Optimum::new(lines, most_pairs, &mut arena)?;
        let is_found = line::solve(view, scale.factor, shape, &mut found, arena.scope())?
            || with_skip_costs(view, scale, |skip_costs| {
                with_costs(view, scale.factor, self.hardware, arena.scope(), &mut |costs, arena| {
                    Levels { costs, numbers, opening, most_pairs }
                        .solve(shape, skip_costs, &mut found, arena)
                })
            })?;
        for (price, &dual) in prices.iter_mut().zip(&*found.duals[COLS]) {
            *price = dual / scale.factor.abs();
        }
        if !is_found {
            return Ok(Some(Setback::Imprecise));
        }
        match found.setback::<T>(plan, arena.watch())? {
            None => self.recipient.receive(scale, &found, arena),
            setback => Ok(setback),
        }
    }

    fn exactly<W: Exact>(
        &mut self,
        view: &View<'_, T>,
        scale: OnGrid<W>,
        prices: &[f64],
        mut arena: Arena<'_>,
    ) -> Fallible<Option<Setback>> {
        let (lines, mut arena) = ([view.rows, view.cols], arena.scope());
        let most_pairs = room_for_pairs::<W, T>(view, self.shape, &arena);
        let mut found = Optimum::new(lines, most_pairs, &mut arena)?;
        with_skip_costs(view, scale, |skip_costs| {
            let mut arena = arena.scope();
            let graph = ConvertedCosts { reader: Reader::new(*view, &mut arena)?, scale };
            let (unit, largest) = (W::shifted(1, 0), scale.grid.beyond_sums());
            let numbers = Numbers { unit, largest, are_whole: true, are_timid: true };
            let hint = |col: usize| scale.grid.near(prices[col]);
            let opening = if view.rows + view.cols > FEW_LINES {
                Opening::Hinted(&hint)
            } else {
                Opening::Zero
            };
            Levels { costs: &mut OfGraph { graph, cols: view.cols }, numbers, opening, most_pairs }
                .solve(self.shape, skip_costs, &mut found, arena)
        })?;
        self.recipient.receive(scale, &found, arena)
    }
}

/// Lends `run` the costs in the form that suits their storage.
fn with_costs<T: Cost>(
    view: &View<'_, T>,
    scale: f64,
    hardware: Hardware,
    mut arena: Arena<'_>,
    run: &mut dyn FnMut(&mut dyn Costs<f64>, Arena<'_>) -> Fallible<bool>,
) -> Fallible<bool> {
    let mut arena = arena.scope();
    let entries = match &view.storage {
        Storage::Sparse(stored) => Some(stored.entries()),
        _ => (view.rows == 0 || view.cols == 0).then_some(0),
    };
    let (short, long) = (view.rows.min(view.cols), view.rows.max(view.cols));
    if let Some(entries) = entries {
        let graph = Pairs::read(&mut Reader::new(*view, &mut arena)?, entries, scale, &mut arena)?;
        run(&mut OfGraph { graph, cols: view.cols }, arena)
    } else if let Storage::Points(points) = &view.storage
        && points.fit_floats
        && Tree::pays([long.min(short.saturating_mul(SHORTER_FOR_A_TREE)); 2], points.dimensions)
    {
        let clouds = Clouds::read(points, [view.rows, view.cols], scale, &mut arena)?;
        run(&mut OfPoints { clouds, hardware, are_whole: T::INTEGRAL }, arena)
    } else {
        with_dense_costs(view, scale, hardware, arena, run)
    }
}

fn with_dense_costs<T: Cost>(
    view: &View<'_, T>,
    scale: f64,
    Hardware { kernels, .. }: Hardware,
    arena: Arena<'_>,
    run: &mut dyn FnMut(&mut dyn Costs<f64>, Arena<'_>) -> Fallible<bool>,
) -> Fallible<bool> {
    let copy = view.rows.saturating_mul(view.cols) <= MOST_COPIED;
    with_rows(view, (scale, kernels), copy, arena, |mut rows, arena| {
        let is_saturated =
            rows.cols > SHORT_ROW && Sample::take(&mut rows)?.is_saturated(&mut rows, kernels)?;
        run(&mut OfRows { rows, kernels, is_saturated }, arena)
    })
}

/// An optimum of dense costs in f64, however precise that is, for a start of the plain solve.
pub(super) fn estimate<'m>(
    view: &View<'_, f64>,
    shape: &Shape<'_>,
    skip_costs: [SkipCosts<'_, f64>; 2],
    hardware: Hardware,
    arena: &mut Arena<'m>,
) -> Fallible<Optimum<'m, f64>> {
    let most_pairs = shape.most_pairs as usize;
    let mut found = Optimum::new([view.rows, view.cols], most_pairs, arena)?;
    let is_found = with_dense_costs(view, 1.0, hardware, arena.scope(), &mut |costs, arena| {
        Levels { costs, numbers: FLOATS, opening: Opening::Estimated, most_pairs }
            .solve(shape, skip_costs, &mut found, arena)
    })?;
    if is_found { Ok(found) } else { Err(Stop::Overflow) }
}

/// The allowed pairs, at no cost.
struct Allowed<'m, T: Cost>(Reader<'m, T>);

impl<T: Cost> Graph for Allowed<'_, T> {
    type Value = f64;

    fn each(&mut self, row: usize, mut visit: impl FnMut(usize, f64)) -> Fallible {
        self.0.each(row, |col, _| visit(col, 0.0))
    }

    fn cost(&mut self, _: usize, _: usize) -> Fallible<f64> {
        Ok(0.0)
    }
}

/// Moves as much as the lines' most allows, whatever it costs. The shape has no count and no least.
pub(crate) fn largest<'m, T: Cost>(
    view: &View<'_, T>,
    shape: &Shape<'_>,
    arena: &mut Arena<'m>,
) -> Fallible<Optimum<'m, f64>> {
    let lines = [view.rows, view.cols];
    let most_pairs = room_for_pairs::<f64, T>(view, shape, arena);
    let mut found = Optimum::new(lines, most_pairs, arena)?;
    let mut arena = arena.scope();
    let costs = &mut OfGraph { graph: Allowed(Reader::new(*view, &mut arena)?), cols: view.cols };
    let numbers = Numbers { largest: 2.0, ..WHOLE_FLOATS };
    let is_found = Levels { costs, numbers, opening: Opening::Zero, most_pairs }.solve(
        shape,
        [1.0, 0.0].map(SkipCosts::Same),
        &mut found,
        arena,
    )?;
    // Only a callback that keeps changing its costs could mislead it.
    if is_found { Ok(found) } else { Err(Stop::Infeasible) }
}
