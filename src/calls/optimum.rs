//! Finds an optimum in the cheapest arithmetic that is good enough for it.

use super::precision::Sizes;
use crate::Cost;
use crate::costs::{Reader, View};
use crate::engine::{self, GraphFrontier, Matching, OUT, Scaled, Start, Tools, with_fees};
use crate::error::{Flow, Stop};
use crate::exact::{Exact, Grid, OnGrid, Rounded, Scale, Wide};
use crate::problem::Hints;
use crate::runtime::{Arena, Watch};

/// Scales costs near `f64::MAX` down until sums of them are tame: 2^-192.
const SHRINK: f64 = f64::from_bits((1023 - 192) << 52);

/// Shrinking loses the low bits of tiny costs, which is harmless if the chosen ones sum to this.
const LEAST_SHRUNK_TOTAL: f64 = 1e-200;

/// Up to this many lines, exact arithmetic starts from zero, which gives the smallest duals.
const FEW_LINES: usize = 128;

/// What to do with the optimum. `TooLarge` asks for it again in exact arithmetic.
pub(super) trait Sequel<T: Cost> {
    fn run<S: Scale<T>>(
        &mut self,
        scale: S,
        matching: &mut Matching<'_, S::Value>,
        arena: Arena<'_>,
    ) -> Flow;
}

/// `None` in exact arithmetic.
pub(super) fn sizes<T: Cost, S: Scale<T>>(
    matching: &Matching<'_, S::Value>,
    opening: &[f64],
    watch: &Watch,
) -> Flow<Option<Sizes>> {
    let Some(level) = S::rounded(matching.level) else { return Ok(None) };
    let rounded = |value| S::rounded(value).unwrap_or_default();
    let [low, high] = matching.hub_range;
    let level = level.abs().max(rounded(high - low));
    let mut sizes = Sizes::default();
    for (turn, (row, col)) in matching.pairs().enumerate() {
        watch.at_turn(turn)?;
        let opening = opening.get(col).copied().unwrap_or(0.0);
        sizes.add_pair(rounded(matching.paid[row]), [opening, rounded(matching.price[col]), level]);
    }
    if matching.pairs().next().is_none() {
        // A huge level may be what rounded every pair's gain away.
        sizes.add_pair(0.0, [level; 3]);
    }
    if T::INTEGRAL {
        for (links, fees) in
            [(&matching.col_of_row, matching.row_fees), (&matching.row_of_col, matching.col_fees)]
        {
            for line in (0..links.len()).filter(|&line| links[line] == OUT) {
                sizes.add_fee(rounded(fees.of(line)));
            }
        }
    }
    Ok(Some(sizes))
}

enum Attempt {
    Done,
    /// The prices dwarf the chosen costs.
    Imprecise,
    /// The chosen costs are too large, or sums might have overflowed.
    TooLarge,
    /// Only exact arithmetic will do.
    Beyond,
}

#[inline]
pub(super) fn find<T: Cost>(
    view: &View<'_, T>,
    hints: Option<Hints<'_, T>>,
    tools: Tools,
    mut arena: Arena<'_>,
    sequel: &mut impl Sequel<T>,
) -> Flow {
    let prices = arena.take(view.cols, 0.0)?;
    let mut start = hints.map_or(Start::Tuned, Start::Hinted);
    let mut scale = Rounded { factor: if view.rules.maximize { -1.0 } else { 1.0 } };
    loop {
        let shrunk = scale.factor.abs() < 1.0;
        match (attempt(view, scale, start, tools, prices, arena.scope(), sequel)?, start) {
            (Attempt::Done, _) => return Ok(()),
            (Attempt::Imprecise | Attempt::TooLarge, Start::Hinted(_)) => start = Start::Tuned,
            // Under a limit it is nearly always the limit itself that has made the prices large.
            (Attempt::Imprecise, Start::Tuned) if !view.limited => start = Start::Plain,
            (Attempt::TooLarge, _) if !T::INTEGRAL && !shrunk => scale.factor *= SHRINK,
            _ => break,
        }
    }
    prices.iter_mut().for_each(|price| *price /= scale.factor.abs());
    let grid = Grid::survey(&mut Reader::new(*view, &mut arena.scope())?)?;
    if grid.fits_i128() {
        exactly(view, OnGrid::<i128>::new(grid), prices, arena, sequel)
    } else {
        exactly(view, OnGrid::<Wide>::new(grid), prices, arena, sequel)
    }
}

/// Unless it is done, leaves in `prices` the best that it knows.
#[inline]
fn attempt<T: Cost>(
    view: &View<'_, T>,
    scale: Rounded,
    start: Start<'_, T>,
    tools: Tools,
    prices: &mut [f64],
    mut arena: Arena<'_>,
    sequel: &mut impl Sequel<T>,
) -> Flow<Attempt> {
    with_fees(view, scale, |fees| {
        let mut arena = arena.scope();
        let mut matching = Matching::new(view.rows, view.cols, fees, &mut arena)?;
        let slack =
            match engine::solve(view, scale, start, tools, &mut matching, prices, arena.scope()) {
                Err(Stop::TooLarge) => return Ok(Attempt::TooLarge),
                outcome => outcome?,
            };
        let sizes = sizes::<T, Rounded>(&matching, prices, arena.watch())?.unwrap_or_default();
        let outcome = if sizes.are_hopeless::<T>() {
            Attempt::TooLarge
        } else if !sizes.are_safe::<T>(slack) {
            Attempt::Imprecise
        } else if scale.factor.abs() < 1.0 && sizes.chosen < LEAST_SHRUNK_TOTAL {
            Attempt::Beyond
        } else {
            match sequel.run(scale, &mut matching, arena) {
                Err(Stop::TooLarge) => Attempt::Beyond,
                outcome => return outcome.map(|()| Attempt::Done),
            }
        };
        for (col, price) in prices.iter_mut().enumerate() {
            *price = if matching.row_of_col[col] == OUT {
                f64::INFINITY
            } else {
                matching.price[col] - matching.level
            };
        }
        Ok(outcome)
    })
}

/// Plain shortest paths in integers, from the prices that f64 arrived at.
#[cold]
fn exactly<T: Cost, W: Exact>(
    view: &View<'_, T>,
    scale: OnGrid<W>,
    prices: &[f64],
    mut arena: Arena<'_>,
    sequel: &mut impl Sequel<T>,
) -> Flow {
    with_fees(view, scale, |fees| {
        let mut arena = arena.scope();
        let watch = arena.watch();
        let mut matching = Matching::new(view.rows, view.cols, fees, &mut arena)?;
        for (price, &known) in matching.price.iter_mut().zip(prices) {
            watch.spend_scattered(W::WORK)?;
            *price = scale.grid.near(known);
        }
        if view.rows + view.cols <= FEW_LINES || !matching.open(W::ZERO) {
            if !matching.open_cold() {
                return Err(Stop::Infeasible);
            }
            if matching.row_fees.exist() && !matching.col_fees.exist() {
                // So low that rows stay out only once every column is taken.
                matching.level = scale.grid.near(f64::MIN);
            }
        }
        {
            let mut arena = arena.scope();
            let graph = Scaled { reader: Reader::new(*view, &mut arena)?, scale };
            engine::complete(
                &mut matching,
                &mut GraphFrontier::new(graph, view.cols, &mut arena)?,
                watch,
            )?;
        }
        if T::INTEGRAL && !matching.row_fees.exist() && !matching.col_fees.exist() {
            matching.level = shift_that_fits::<T, W>(&matching, scale);
        }
        sequel.run(scale, &mut matching, arena)
    })
}

/// A square problem's duals stay valid when the rows' rise by what the columns' fall.
/// Finds the least such shift that brings them into the cost type's range, if any does.
fn shift_that_fits<T: Cost, W: Exact>(matching: &Matching<'_, W>, scale: OnGrid<W>) -> W {
    let ends = [f64::MIN, f64::MAX].map(|end| scale.value(T::from_f64(end)));
    let (low, high) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
    let for_rows =
        (0..matching.rows()).map(|row| (low - matching.value(row), high - matching.value(row)));
    let for_cols =
        matching.price[..matching.cols()].iter().map(|&price| (price - high, price - low));
    let allowed = for_rows.chain(for_cols).reduce(|a, b| (a.0.max(b.0), a.1.min(b.1)));
    allowed.map_or(W::ZERO, |(least, most)| W::ZERO.max(least).min(most))
}
