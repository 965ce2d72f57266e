//! Prices from a subsample: the same problem on some of the rows and columns.
//!
//! Where the two sides differ in kind, such as clouds of points of different shapes, prices have far
//! to move, and an auction reads a row for nearly every bid. A sample has much the same prices.

use super::spread;
use crate::costs::{Storage, Strided, View};
use crate::engine::attempt::Attempt;
use crate::engine::budgets::MOST_COPIED;
use crate::engine::source::dense::Rows;
use crate::engine::state::{Matching, SkipCosts, WarmStart};
use crate::error::{Fallible, Stop};
use crate::runtime::{Arena, select};

/// One line in this many is sampled.
const SPACING: usize = 4;

/// Up to this width, a subsample and its lists fit in the memory that is set aside for a copy.
const LONGEST_SIDE: usize = 448;

/// A sample of a wider problem would have too few rows to tell much.
const WIDEST: usize = 4;

/// Duals this many times the usual chosen cost come from a blocker that the whole may avoid.
const BLOCKER: f64 = 100.0;

/// Only a matrix that is never copied has the memory. So a subsample has no subsample of its own.
pub(in crate::engine) fn is_possible(rows: &Rows<'_>, matching: &Matching<'_, f64>) -> bool {
    !matching.row_skip_costs().exist()
        && rows.count.saturating_mul(rows.cols) > MOST_COPIED
        && rows.cols <= WIDEST * rows.count
}

/// The sampled rows' duals. `harmless_cost` is known to be no blocker.
#[inline(never)]
pub(in crate::engine) fn estimate<'m>(
    rows: &mut Rows<'_>,
    whole: &Attempt<'_, '_>,
    harmless_cost: f64,
    arena: &mut Arena<'m>,
    solve: impl FnOnce(&View<'_, f64>, &mut Attempt<'_, '_>, Arena<'_>) -> Fallible,
) -> Fallible<Option<WarmStart<'m>>> {
    let width = LONGEST_SIDE.min(rows.cols / SPACING);
    let side = (width as u64 * rows.count as u64 / rows.cols as u64) as usize;
    let duals = arena.take(rows.count, f64::INFINITY)?;
    let mut arena = arena.scope();
    let (lines, cols) = (arena.take(side, 0)?, arena.take(width, 0)?);
    lines.iter_mut().zip(spread(side, rows.count)).for_each(|(slot, row)| *slot = row);
    cols.iter_mut().zip(spread(width, rows.cols)).for_each(|(slot, col)| *slot = col);
    let cells = arena.take(side * width, 0.0)?;
    for (&row, cells) in lines.iter().zip(cells.chunks_exact_mut(width)) {
        let costs = rows.get(row)?;
        cells.iter_mut().zip(&*cols).for_each(|(cell, &col)| *cell = costs[col]);
    }
    let Ok(cells) = Strided::new(cells, 0, [side, width], [width as isize, 1]) else {
        return Ok(None);
    };

    let skip_costs = if width > side { SkipCosts::Same(0.0) } else { SkipCosts::Never };
    let mut matching = Matching::new(side, width, [SkipCosts::Never, skip_costs], &mut arena)?;
    let opening = arena.take(width, 0.0)?;
    let mut attempt =
        Attempt { matching: &mut matching, opening, warm_start: None, is_part: true, ..*whole };
    match solve(&View::plain([side, width], Storage::Dense(cells)), &mut attempt, arena.scope()) {
        // What is wrong with the whole, if anything, is for its own solve to find.
        Err(Stop::Infeasible | Stop::Overflow | Stop::InvalidCost { .. }) => return Ok(None),
        outcome => outcome?,
    }
    lines.iter().enumerate().for_each(|(index, &row)| duals[row] = matching.row_dual(index));

    let sizes = &mut opening[..side];
    sizes.iter_mut().zip(matching.chosen_costs()).for_each(|(size, cost)| *size = cost.abs());
    let usual = select(sizes, side / 2).max(harmless_cost);
    let is_usable = lines.iter().all(|&row| duals[row].abs() <= BLOCKER * usual);
    Ok(is_usable.then_some(WarmStart { col_of_row: &[], duals, of_rows: true, rounding: 0.0 }))
}
