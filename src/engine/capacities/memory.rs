//! How a solve with capacities shares out its arena, and how large that must be.

use super::Shape;
use super::any_frontier::AnyFrontier;
use super::margins::Margins;
use super::network::{Network, ROWS};
use super::pairs::Pair;
use super::search::Search;
use crate::engine::budgets::{MOST_COPIED, SHORT_ROW};
use crate::engine::source::dense;
use crate::engine::state::SkipCosts;
use crate::error::{Fallible, Stop};
use crate::exact::Value;
use crate::runtime::Arena;

/// What is left in the arena for the recipient.
const OUTPUT_PER_PAIR: usize = 16;
const OUTPUT_PER_LINE: usize = 17;
const OUTPUT_PADDING: usize = 1024;

/// The pairs get what is left of the arena, since under a limit their number is not known.
pub(super) fn prepare<'s, 'm, W: Value>(
    frontier: &'s mut dyn AnyFrontier<W>,
    shape: &Shape<'_>,
    skip_costs: [SkipCosts<'m, W>; 2],
    arena: &mut Arena<'m>,
) -> Fallible<Search<'s, 'm, W>> {
    let [rows, cols] = shape.lines;
    let is_flexible = |row: &usize| matches!((shape.bounds)(ROWS, *row), [min, max] if min < max);
    let events = events(cols, (0..rows).filter(is_flexible).count());
    Search::new(frontier, shape.lines, events, arena, |arena| {
        let mut loose = Err(Stop::Cramped);
        let network =
            Network::new(shape.lines, skip_costs, shape.count.is_none(), arena, |arena| {
                let free = arena
                    .free_bytes()
                    .saturating_sub((rows + cols) * OUTPUT_PER_LINE + OUTPUT_PADDING);
                // Pairs are numbered in 32 bits.
                let room = (free / bytes_per_pair::<W>()).min(i32::MAX as usize);
                loose = arena.stack(room);
                arena.stack(room)
            })?;
        Ok((network, loose?))
    })
}

/// A column may wait for its weakest holder and its margin's leaver, and a flexible line for its entry and its exit.
fn events(cols: usize, flexible_rows: usize) -> usize {
    cols.saturating_mul(4).saturating_add(flexible_rows.saturating_mul(2))
}

const fn bytes_per_pair<W>() -> usize {
    size_of::<Pair<W>>() + size_of::<u32>() + OUTPUT_PER_PAIR
}

/// The arena bytes that a solve needs in the arithmetic `W`, beyond any copy of sparse costs.
pub(crate) fn memory<W: Value>(
    [rows, cols]: [usize; 2],
    flexible_lines: usize,
    pairs: u64,
    is_dense: bool,
) -> u128 {
    let per_line = Network::<W>::BYTES_PER_LINE + Search::<W>::BYTES_PER_LINE + OUTPUT_PER_LINE;
    // A frontier's labels and heap, a row's buffers, and the prices kept between attempts.
    let per_col = 2 * size_of::<W>() + 128;
    // A path's new pairs are made before its old ones are reused.
    let pairs = u128::from(pairs) + rows.min(cols) as u128 + 1;
    let source = if is_dense && size_of::<W>() == size_of::<f64>() {
        let lists = if cols > SHORT_ROW {
            dense::memory(rows, cols) as u128 + 128 * rows as u128
        } else {
            0
        };
        let copy = rows.saturating_mul(cols).min(MOST_COPIED) * size_of::<f64>();
        lists + (copy + Margins::<W>::memory([rows, cols])) as u128
    } else {
        // A sparse row's offsets, in up to two copies.
        if is_dense { 0 } else { 16 * rows as u128 }
    };
    (rows as u128 + cols as u128) * per_line as u128
        + cols as u128 * per_col as u128
        + events(cols, flexible_lines.min(rows)) as u128 * Search::<W>::BYTES_PER_EVENT as u128
        + pairs * bytes_per_pair::<W>() as u128
        + source
}
