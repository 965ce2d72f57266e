//! A start for a rectangle that its user has padded to a square.
//!
//! The padding is what the dummy node stands for. So the rectangle is solved as it was, and its answer
//! is treated as a hint, which checks it in one pass.

use super::{NOISE, spread};
use crate::engine::attempt::Attempt;
use crate::engine::budgets::FEWEST_PADDED;
use crate::engine::source::dense::{Cells, Rows};
use crate::engine::state::{Assignment, FREE, Matching, OUT, SkipCosts, WarmStart, partner};
use crate::error::{Fallible, Stop};
use crate::runtime::Arena;

/// A line is compared in this many places before it is compared in all.
const SAMPLED: usize = 12;

/// Solves the first so many rows and columns.
pub(in crate::engine) type SolveCorner<'s> =
    &'s dyn Fn([usize; 2], &mut Attempt<'_, '_>, Arena<'_>) -> Fallible<bool>;

/// For a square problem.
#[inline(never)]
pub(in crate::engine) fn guess<'m>(
    rows: &Rows<'_>,
    whole: &Attempt<'_, '_>,
    arena: &mut Arena<'m>,
    solve: SolveCorner<'_>,
) -> Fallible<Option<WarmStart<'m>>> {
    let (Some(cells), side) = (rows.shared(), rows.count) else { return Ok(None) };
    let [of_rows, of_cols] = [false, true].map(|of_cols| padded_lines(cells, side, of_cols));
    let (pads_cols, padding) = (of_cols > of_rows, of_rows.max(of_cols));
    if !(FEWEST_PADDED..side).contains(&padding) {
        return Ok(None);
    }
    let (col_of_row, price) = (arena.take(side, OUT)?, arena.take(side, 0.0)?);
    let mut arena = arena.scope();
    let pad_costs = &*arena.take_with(side, |other| cost(cells, pads_cols, side - 1, other))?;
    if !pad_costs.iter().all(|cost| cost.is_finite()) {
        return Ok(None);
    }
    // A constant changes nothing, and is better kept out of the prices.
    let constant = pad_costs.iter().all(|&cost| cost == pad_costs[0]).then_some(pad_costs[0]);
    let each = |line: usize| pad_costs[line];
    let skip_costs = if constant.is_some() { SkipCosts::Same(0.0) } else { SkipCosts::Each(&each) };
    let (shape, skip_costs) = if pads_cols {
        ([side, side - padding], [skip_costs, SkipCosts::Never])
    } else {
        ([side - padding, side], [SkipCosts::Never, skip_costs])
    };
    let mut matching = Matching::new(shape[0], shape[1], skip_costs, &mut arena)?;
    let opening = arena.take(shape[1], 0.0)?;
    let mut attempt =
        Attempt { matching: &mut matching, opening, warm_start: None, is_part: true, ..*whole };
    match solve(shape, &mut attempt, arena) {
        // What is wrong with the whole, if anything, is for its own solve to find.
        Ok(false) | Err(Stop::Infeasible | Stop::Overflow | Stop::InvalidCost { .. }) => {
            return Ok(None);
        }
        outcome => outcome?,
    };

    price[..shape[1]].copy_from_slice(&matching.price()[..shape[1]]);
    price[shape[1]..].fill(constant.unwrap_or(0.0) + matching.dummy_price());
    col_of_row[..shape[0]].copy_from_slice(matching.col_of_row());
    let links = matching.row_of_col().iter().chain(std::iter::repeat(&FREE));
    let left_over = (0..side as u32).zip(links).filter(|(_, link)| partner(**link).is_none());
    let waiting = col_of_row.iter_mut().filter(|link| partner(**link).is_none());
    waiting.zip(left_over).for_each(|(link, (col, _))| *link = col);
    Ok(Some(WarmStart { col_of_row, duals: price, of_rows: false, rounding: NOISE }))
}

fn cost(cells: &dyn Cells, of_cols: bool, line: usize, other: usize) -> f64 {
    if of_cols { cells.cost(other, line) } else { cells.cost(line, other) }
}

/// How many of a side's last lines seem to be the same.
fn padded_lines(cells: &dyn Cells, side: usize, of_cols: bool) -> usize {
    let is_last =
        |line, other| cost(cells, of_cols, line, other) == cost(cells, of_cols, side - 1, other);
    let is_padding = |line| spread(SAMPLED, side).all(|other| is_last(line, other));
    // Where most costs are one value, a sample agrees by chance. A whole line does not.
    let is_whole = |line| (0..side).all(|other| is_last(line, other));
    if !(is_padding(side - 2) && is_whole(side - FEWEST_PADDED)) {
        return 0;
    }
    let (mut first, mut known) = (0, side - FEWEST_PADDED);
    while first < known {
        let middle = first.midpoint(known);
        if is_padding(middle) && is_whole(middle) { known = middle } else { first = middle + 1 }
    }
    // Where the lines before it repeat too, it is only the last of many groups.
    let is_repeated = |line: usize| {
        (0..side)
            .all(|other| cost(cells, of_cols, line, other) == cost(cells, of_cols, line - 1, other))
    };
    if known > 1 && is_repeated(known - 1) { 0 } else { side - known }
}
