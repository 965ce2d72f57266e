//! Capacities: each line is in between a least and a most number of pairs.
//!
//! The plan, the candidate sources, the frontiers and the arithmetic are those of the plain solve.
//! Only the state differs, since a column has a heap of holders, and with it the search's way on.

mod any_frontier;
mod balance;
mod margins;
mod memory;
mod network;
mod optimum;
mod pairs;
mod search;
mod storage;
mod subsample;

use any_frontier::Compiled;
use fearless_simd::Fallback;
pub(crate) use memory::memory;
use memory::prepare;
pub(crate) use network::Network;
use network::{COLS, ROWS};
use search::Search;
use storage::{WithFrontier, with_dense_frontier, with_frontier};

use super::attempt::Hardware;
use super::budgets::{Budget, FEW_LINES};
use super::driver::{Attempts, drive};
use super::path::{ConvertedCosts, Graph, HeapFrontier};
use super::plan::{Plan, Prices, Setback, Start};
use super::state::{Assignment, SkipCosts, with_skip_costs};
use crate::Cost;
use crate::costs::{Hinted, Reader, View};
use crate::error::{Fallible, Stop};
use crate::exact::{Exact, OnGrid, Scale, Value};
use crate::runtime::Arena;

/// The bounds of a view's lines. Side 0 is its rows.
#[derive(Clone, Copy)]
pub(crate) struct Shape<'a> {
    pub lines: [usize; 2],
    /// `bounds(side, line)` is the least and the most. Neither exceeds the other side's length.
    pub bounds: &'a dyn Fn(usize, usize) -> [u32; 2],
    /// The number of pairs, unless the skip costs decide it.
    pub count: Option<u64>,
    pub most_pairs: u64,
}

/// What a call does with the optimum, in whichever arithmetic it was found.
pub(crate) trait Recipient<T: Cost> {
    /// With a setback it asks for the optimum again, in better arithmetic than f64.
    fn receive<S: Scale<T>>(
        &mut self,
        scale: S,
        network: &Network<'_, S::Value>,
        arena: Arena<'_>,
    ) -> Fallible<Option<Setback>>;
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
    drive(view, plan, &mut WithCapacities { shape, hints, hardware, recipient }, arena)
}

struct WithCapacities<'a, T, R> {
    shape: &'a Shape<'a>,
    hints: Hinted<'a, T>,
    hardware: Hardware,
    recipient: &'a mut R,
}

impl<T: Cost, R: Recipient<T>> Attempts<T> for WithCapacities<'_, T, R> {
    fn in_floats(
        &mut self,
        view: &View<'_, T>,
        plan: Plan,
        prices: &mut [f64],
        arena: Arena<'_>,
    ) -> Fallible<Option<Setback>> {
        let (scale, shape) = (plan.scale(view.rules.maximize), self.shape);
        prices.fill(f64::NAN);
        if plan.prices == Prices::Hinted {
            prices
                .iter_mut()
                .zip(self.hints.iter())
                .for_each(|(price, hint)| *price = scale.value(hint));
        }
        with_skip_costs(view, scale, |skip_costs| {
            with_frontier(
                view,
                scale,
                self.hardware,
                arena,
                &mut |frontier, is_saturated, mut arena| {
                    let mut arena = arena.scope();
                    let mut search = prepare(frontier, shape, skip_costs, &mut arena)?;
                    if !balance_from(&mut search, shape, (plan.prices, is_saturated), prices)? {
                        return Ok(Some(Setback::StaleHints));
                    }
                    let network = &search.network;
                    let sizes = network.sizes(prices, T::INTEGRAL, arena.watch())?;
                    let setback = match sizes.setback::<T>(0.0, plan) {
                        None => self.recipient.receive(scale, network, arena)?,
                        setback => setback,
                    };
                    for (price, &last) in prices.iter_mut().zip(network.price()) {
                        *price = (last - network.dummy_price(COLS)) / scale.factor.abs();
                    }
                    Ok(setback)
                },
            )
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
            let graph = ConvertedCosts { reader: Reader::new(*view, &mut arena)?, scale };
            let mut frontier =
                Compiled(Fallback::new(), HeapFrontier::new(graph, view.cols, &mut arena)?);
            let mut arena = arena.scope();
            let mut search = prepare(&mut frontier, self.shape, skip_costs, &mut arena)?;
            for (col, &price) in
                prices.iter().enumerate().filter(|_| view.rows + view.cols > FEW_LINES)
            {
                search.network.set_price(col, scale.grid.near(price));
            }
            balance(&mut search, self.shape, Budget::UNLIMITED)?;
            self.recipient.receive(scale, &search.network, arena)
        })
    }
}

/// `opening` has the hinted prices, and gets the first ones. False if the hints were of no use.
fn balance_from(
    search: &mut Search<'_, '_, f64>,
    shape: &Shape<'_>,
    (prices, is_saturated): (Prices, bool),
    opening: &mut [f64],
) -> Fallible<bool> {
    for (col, price) in opening.iter_mut().enumerate() {
        if price.is_tame() {
            search.network.set_price(col, *price);
        }
        *price = search.network.price()[col];
        if !price.is_tame() {
            return Err(Stop::Overflow);
        }
    }
    search.may_estimate = prices != Prices::Zero;
    if let Some(budget) = subsample::budget_before(shape, prices, is_saturated) {
        search
            .watch
            .note_start(if prices == Prices::Hinted { Start::Warm } else { Start::Greedy }.name());
        let is_balanced = balance(search, shape, budget)?;
        if is_balanced || prices == Prices::Hinted {
            return Ok(is_balanced);
        }
    }
    search.watch.note_start(Start::Subsample.name());
    subsample::estimate(search, shape)?;
    balance(search, shape, Budget::UNLIMITED)
}

/// Lends `read` an optimum in f64, however precise that is, for a start of the plain solve.
pub(super) fn estimate(
    view: &View<'_, f64>,
    shape: &Shape<'_>,
    skip_costs: [SkipCosts<'_, f64>; 2],
    hardware: Hardware,
    arena: Arena<'_>,
    read: &mut dyn FnMut(&Network<'_, f64>),
) -> Fallible {
    let run: WithFrontier<'_> = &mut |frontier, is_saturated, mut arena| {
        let mut arena = arena.scope();
        let opening = arena.take(view.cols, f64::NAN)?;
        let mut search = prepare(frontier, shape, skip_costs, &mut arena)?;
        balance_from(&mut search, shape, (Prices::Estimated, is_saturated), opening)?;
        read(&search.network);
        Ok(None)
    };
    with_dense_frontier(view, 1.0, hardware, arena, run).map(drop)
}

/// Lends `read` as many pairs as the maxima allow, whatever they cost. The columns whose price is
/// negative are the scarce ones: all that a row with room could get, directly or by displacing others.
pub(crate) fn largest<T: Cost, R>(
    view: &View<'_, T>,
    bounds: &dyn Fn(usize, usize) -> [u32; 2],
    mut arena: Arena<'_>,
    read: impl FnOnce(&Network<'_, f64>, Arena<'_>) -> Fallible<R>,
) -> Fallible<R> {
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

    let mut arena = arena.scope();
    let graph = Allowed(Reader::new(*view, &mut arena)?);
    let mut frontier = Compiled(Fallback::new(), HeapFrontier::new(graph, view.cols, &mut arena)?);
    let bounds = |side, line| [0, bounds(side, line)[1].min([view.cols, view.rows][side] as u32)];
    let shape =
        Shape { lines: [view.rows, view.cols], bounds: &bounds, count: None, most_pairs: 0 };
    let mut arena = arena.scope();
    let mut search = prepare(&mut frontier, &shape, [1.0, 0.0].map(SkipCosts::Same), &mut arena)?;
    balance(&mut search, &shape, Budget::UNLIMITED)?;
    read(&search.network, arena)
}

fn balance<W: Value>(
    search: &mut Search<'_, '_, W>,
    shape: &Shape<'_>,
    budget: Budget,
) -> Fallible<bool> {
    search.open(shape.count, shape.bounds);
    for row in 0..shape.lines[ROWS] {
        // Its costs are checked and its dual is found, though no search will come to it.
        if search.network.lines(ROWS)[row].max == 0 {
            search.tighten(row)?;
        }
    }
    search.balance(budget)
}
