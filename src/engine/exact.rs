//! The last resort: plain shortest paths in integers, from the prices that f64 arrived at.

use super::budgets::FEW_LINES;
use super::path::{ConvertedCosts, HeapFrontier, augment_all};
use super::state::Matching;
use crate::Cost;
use crate::costs::{Reader, View};
use crate::error::{Fallible, Stop};
use crate::exact::{Exact, OnGrid, Scale};
use crate::runtime::Arena;

#[cold]
#[inline(never)]
pub(super) fn solve<T: Cost, W: Exact>(
    view: &View<'_, T>,
    scale: OnGrid<W>,
    prices: &[f64],
    matching: &mut Matching<'_, W>,
    mut arena: Arena<'_>,
) -> Fallible {
    let mut arena = arena.scope();
    let watch = arena.watch();
    let is_warm = view.rows + view.cols > FEW_LINES;
    let feasible = matching.open_at(|price| {
        for (price, &known) in price.iter_mut().zip(&prices[..view.cols]) {
            watch.spend_scattered(W::WORK)?;
            *price = scale.grid.near(known);
        }
        Ok(is_warm.then_some(W::ZERO))
    })?;
    if !feasible {
        return Err(Stop::Infeasible);
    }
    if !is_warm && matching.row_skip_costs().exist() && !matching.col_skip_costs().exist() {
        // So low that rows stay out only once every column is taken.
        matching.set_dummy_price(scale.grid.near(f64::MIN));
    }
    let graph = ConvertedCosts { reader: Reader::new(*view, &mut arena)?, scale };
    augment_all(matching, &mut HeapFrontier::new(graph, view.cols, &mut arena)?, watch)?;
    if T::INTEGRAL && matching.is_perfect() {
        matching.set_dummy_price(shift_that_fits::<T, W>(matching, scale));
    }
    Ok(())
}

/// A square problem's duals stay valid when the rows' rise by what the columns' fall.
/// Finds the least such shift that brings them into the cost type's range, if any does.
fn shift_that_fits<T: Cost, W: Exact>(matching: &Matching<'_, W>, scale: OnGrid<W>) -> W {
    let ends = [f64::MIN, f64::MAX].map(|end| scale.value(T::from_f64(end)));
    let (low, high) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
    let for_rows = (0..matching.rows())
        .map(|row| (low - matching.row_dual(row), high - matching.row_dual(row)));
    let for_cols =
        matching.price()[..matching.cols()].iter().map(|&price| (price - high, price - low));
    let allowed = for_rows.chain(for_cols).reduce(|a, b| (a.0.max(b.0), a.1.min(b.1)));
    allowed.map_or(W::ZERO, |(least, most)| W::ZERO.max(least).min(most))
}
