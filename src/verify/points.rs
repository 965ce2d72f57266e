//! The pass over points. A tree finds the pairs whose duals come near their cost, and the rest, which
//! it skips a box at a time, miss by no more than the ledger has allowed for.

use super::Ledger;
use crate::costs::{Points, View};
use crate::error::Fallible;
use crate::geometry::{Clouds, Found, Tree, Wanted};
use crate::kernels::{Kernels, LANES};
use crate::runtime::{Watch, Workspace};
use crate::{Cost, Place};

/// The share of their size by which duals are raised for the tree, which works in f64.
const MARGIN: f64 = 32.0 * f64::EPSILON;

/// For the copies of the coordinates and the tree; for a line's place, price and room in a query.
const BYTES_PER_COORDINATE: usize = 32;
const BYTES_PER_LINE: usize = 72;
const PADDING: usize = 32 << 10;

/// `partners` and the first `duals` are for the view's rows. All duals are finite.
pub(super) fn audit_pairs<T: Cost>(
    view: &View<'_, T>,
    points: &Points<'_, T>,
    partners: &[Option<usize>],
    (duals, limit): ([&[T]; 2], T),
    ledger: &mut impl Ledger<T>,
) -> Fallible {
    let place = |row, col| Place::cell(row, col).transposed_if(view.transposed);
    let cost = |row, col| points.cost(row, col).ok_or(view.invalid_cost(row, col));
    for (row, &partner) in partners.iter().enumerate() {
        if let Some(col) = partner {
            ledger.chosen(cost(row, col)?, [duals[0][row], duals[1][col]], place(row, col));
        }
    }

    let (watch, mut workspace) = (Watch::default(), Workspace::default());
    let bytes = (points.coordinates().saturating_mul(BYTES_PER_COORDINATE))
        .saturating_add((view.rows + view.cols).saturating_mul(BYTES_PER_LINE))
        .saturating_add(PADDING);
    let arena = &mut workspace.arena(bytes, &watch)?;
    let sign = if view.rules.maximize { -1.0 } else { 1.0 };
    let raised = |dual: T| (sign * dual.to_f64() + MARGIN * dual.to_f64().abs()).min(f64::MAX);
    let clouds = Clouds::read(points, [view.rows, view.cols], sign, arena)?;
    let (rows, row_order) = clouds.rows.in_tree_order(arena)?;
    let (cols, col_order) = clouds.cols.in_tree_order(arena)?;
    let price = arena.take(view.cols.next_multiple_of(LANES), f64::NEG_INFINITY)?;
    price
        .iter_mut()
        .zip(col_order)
        .for_each(|(price, &col)| *price = raised(duals[1][col as usize]));
    let mut tree = Tree::new(cols, clouds.gauge, Kernels::default(), arena)?;
    tree.fit(price, &watch)?;
    let mut found = Found::new(view.cols, arena)?;
    let least_miss = ledger.least_miss(view.rows);
    for (at, &row) in row_order.iter().enumerate() {
        // Wrong duals may come near the cost of every pair.
        if ledger.is_refuted() {
            break;
        }
        let row = row as usize;
        let ceiling = (raised(duals[0][row]) + raised(limit) - least_miss).next_up();
        tree.query(rows.point(at), price, Wanted::best(view.cols, ceiling), &mut found);
        for col in found.cols().iter().map(|&at| col_order[at as usize] as usize) {
            ledger.pair(cost(row, col)?, [duals[0][row], duals[1][col]], || place(row, col));
        }
        ledger.end_line();
    }
    Ok(())
}
