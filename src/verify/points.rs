//! The pass over points. A tree finds the pairs whose duals come near their cost, and the rest, which
//! it skips a box at a time, miss by no more than the ledger has allowed for.

use super::Ledger;
use crate::costs::{Points, View};
use crate::error::Fallible;
use crate::geometry::{Index, Wanted};
use crate::kernels::Kernels;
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
    let (shape, price) = ([view.rows, view.cols], |col| raised(duals[1][col]));
    let mut index = Index::new(points, shape, (sign, Kernels::default()), price, arena)?;
    let least_miss = ledger.least_miss(view.rows);
    // Queries from near points read the same boxes.
    for &row in index.rows_in_order(arena)? {
        // Wrong duals may come near the cost of every pair.
        if ledger.is_refuted() {
            break;
        }
        let row = row as usize;
        let ceiling = (raised(duals[0][row]) + raised(limit) - least_miss).next_up();
        for (col, _) in index.query(row, Wanted::best(view.cols, ceiling))? {
            ledger.pair(cost(row, col)?, [duals[0][row], duals[1][col]], || place(row, col));
        }
        ledger.end_line();
    }
    Ok(())
}
