//! Prices from a miniature: the same problem on a sample of the rows and columns.
//!
//! Where the two sides differ in kind, such as clouds of points of different shapes, prices have far
//! to move, and an auction reads a row for nearly every bid. A sample has much the same prices.

use super::MOST_COPIED;
use super::rows::Rows;
use crate::costs::{Strided, View};
use crate::engine::restart::Restart;
use crate::engine::{Fees, Matching, Task};
use crate::error::{Flow, Stop};
use crate::runtime::Arena;

/// One line in this many is sampled.
const SPACING: usize = 4;

/// Up to this side, a miniature and its lists fit in the memory that is set aside for a copy.
const LONGEST_SIDE: usize = 448;

/// Duals this many times the usual chosen cost come from a blocker that the whole may avoid.
const BLOCKER: f64 = 100.0;

/// Only a matrix that is never copied has the memory. So a miniature has no miniature of its own.
pub(super) fn is_possible(rows: &Rows<'_>) -> bool {
    rows.count.saturating_mul(rows.cols) > MOST_COPIED
}

/// The sampled rows' values, for a square problem.
#[inline(never)]
pub(super) fn estimate<'m>(
    rows: &mut Rows<'_>,
    whole: &Task<'_, '_>,
    arena: &mut Arena<'m>,
) -> Flow<Option<Restart<'m>>> {
    let side = LONGEST_SIDE.min(rows.count / SPACING);
    let duals = arena.take(rows.count, f64::INFINITY)?;
    let mut arena = arena.scope();
    let lines = arena.take(side, 0)?;
    spread(lines, rows.count);
    let cells = arena.take(side * side, 0.0)?;
    for (&row, cells) in lines.iter().zip(cells.chunks_exact_mut(side)) {
        let costs = rows.get(row)?;
        cells.iter_mut().zip(&*lines).for_each(|(cell, &col)| *cell = costs[col]);
    }
    let Ok(cells) = Strided::new(cells, 0, [side; 2], [side as isize, 1]) else { return Ok(None) };

    let mut matching = Matching::new(side, side, [Fees::Never; 2], &mut arena)?;
    let opening = arena.take(side, 0.0)?;
    let mut task = Task { matching: &mut matching, opening, restart: None, ..*whole };
    match super::solve(&View::square(side, cells), 1.0, &mut task, arena.scope()) {
        // What is wrong with the whole, if anything, is for its own solve to find.
        Err(Stop::Infeasible | Stop::TooLarge | Stop::InvalidCost { .. }) => return Ok(None),
        outcome => outcome?,
    }
    lines.iter().enumerate().for_each(|(index, &row)| duals[row] = matching.value(index));

    let usual =
        matching.paid.select_nth_unstable_by(side / 2, |a, b| a.abs().total_cmp(&b.abs())).1;
    let is_usable = lines.iter().all(|&row| duals[row].abs() <= BLOCKER * usual.abs());
    Ok(is_usable.then_some(Restart { col_of_row: &[], duals, of_rows: true, rounding: 0.0 }))
}

/// One line from each equal stretch, at uneven places, so that a periodic pattern is not missed.
fn spread(lines: &mut [usize], count: usize) {
    const GOLDEN_RATIO: u64 = 0x9E37_79B9;
    let side = lines.len() as u64;
    for (index, line) in (0..).zip(lines) {
        let within = ((index * GOLDEN_RATIO) as u32 as u64 * count as u64) >> u32::BITS;
        *line = ((index * count as u64 + within) / side) as usize;
    }
}
