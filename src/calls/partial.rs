//! The best of the largest matchings.
//!
//! Some rows are *crowded*: they outnumber the *scarce* columns that they can use. The largest
//! matchings are exactly those that assign every scarce column to a crowded row, and every other row
//! to another column (Dulmage and Mendelsohn). So no large constant is needed.

use super::largest_matching::{LargestMatching, PairList};
use super::report::Report;
use super::{Answer, Sink};
use crate::Cost;
use crate::costs::{Blocks, Skips, Storage, View};
use crate::engine::{self, Hardware, OUT};
use crate::error::Fallible;
use crate::exact;
use crate::problem::Hints;
use crate::runtime::{Arena, Stack};

/// Restricts a largest matching to some badness, and returns that unless it has no pairs.
type Narrow<'n, T> = &'n dyn Fn(&mut LargestMatching<'_, T>, Arena<'_>) -> Fallible<Option<i64>>;

pub(super) fn solve<T: Cost>(
    view: View<'_, T>,
    narrow: Option<Narrow<'_, T>>,
    hints: Option<Hints<'_, T>>,
    hardware: Hardware,
    mut arena: Arena<'_>,
    sink: Sink<'_, T>,
) -> Fallible {
    let (mut view, mut arena) = (view.in_memory_order(), arena.scope());
    let (crowded_rows, scarce_cols) =
        (arena.take(view.rows, false)?, arena.take(view.cols, false)?);
    let mut inner = arena.scope();
    let mut largest = LargestMatching::find(view, hardware.kernels, &mut inner)?;
    view.worst = narrow.map_or(Ok(None), |narrow| narrow(&mut largest, inner.scope()))?;
    largest.mark_crowding(crowded_rows, scarce_cols);
    let (blocks, is_short) = (Blocks { crowded_rows, scarce_cols }, largest.is_short());
    // Hints can be of use only while the problem stays as it was given.
    if let Some(pairs) = largest.allowed.listed().filter(|_| is_short || hints.is_none()) {
        return solve_apart(&view, pairs, blocks, hardware, inner, sink);
    }
    let view = if is_short { masked(view, blocks) } else { engine::oriented(view, &mut arena)? };
    engine::solve(&view, hints, hardware, arena, &mut Report::plain(sink))
}

/// The same problem on the same lines, with skip costs, whose assignments are its largest matchings.
pub(super) fn with_most_pairs<'m, T: Cost>(
    view: View<'m, T>,
    hardware: Hardware,
    arena: &mut Arena<'m>,
) -> Fallible<View<'m, T>> {
    let (crowded_rows, scarce_cols) =
        (arena.take(view.rows, false)?, arena.take(view.cols, false)?);
    let mut arena = arena.scope();
    let largest = LargestMatching::find(view, hardware.kernels, &mut arena)?;
    largest.mark_crowding(crowded_rows, scarce_cols);
    Ok(if largest.is_short() { masked(view, Blocks { crowded_rows, scarce_cols }) } else { view })
}

fn masked<'m, T: Cost>(view: View<'m, T>, blocks: Blocks<'m>) -> View<'m, T> {
    View {
        row_skips: Skips::Where(blocks.crowded_rows, true),
        col_skips: Skips::Where(blocks.scarce_cols, false),
        blocks: Some(blocks),
        ..view
    }
}

/// Solves each block as a plain sparse problem.
fn solve_apart<T: Cost>(
    given: &View<'_, T>,
    pairs: &PairList<'_, T>,
    blocks: Blocks<'_>,
    hardware: Hardware,
    mut arena: Arena<'_>,
    sink: Sink<'_, T>,
) -> Fallible {
    let (col_of_row, row_of_col) = (arena.take(given.rows, OUT)?, arena.take(given.cols, OUT)?);
    let (mut chosen, watch) = (arena.stack(given.rows.min(given.cols))?, arena.watch());
    for crowded in [true, false] {
        let mut arena = arena.scope();
        let rows = lines_where(blocks.crowded_rows, crowded, &mut arena)?;
        let cols = lines_where(blocks.scarce_cols, crowded, &mut arena)?;
        // The side that is all assigned becomes the rows.
        let (short, long) = if crowded { (&cols, &rows) } else { (&rows, &cols) };
        if short.is_empty() {
            continue;
        }
        let block = pairs.block([&rows, &cols], given.cols, crowded, &mut arena)?;
        let view = View {
            rows: short.len(),
            cols: long.len(),
            storage: Storage::Sparse(block.as_sparse()),
            transposed: false,
            row_skips: Skips::Never,
            col_skips: if short.len() < long.len() {
                Skips::Same(T::default())
            } else {
                Skips::Never
            },
            worst: None,
            ..*given
        };
        let mut record = |answer: &Answer<'_, T>| {
            for (row, col) in answer.pairs() {
                watch.spend_scattered(block.span(row).len())?;
                let costs = block.of(row).filter(|pair| pair.0 == col).map(|pair| pair.1);
                chosen.extend(costs.min_by_key(|&cost| given.badness(cost)));
                let (row, col) =
                    if crowded { (rows[col], cols[row]) } else { (rows[row], cols[col]) };
                (col_of_row[row as usize], row_of_col[col as usize]) = (col, row);
            }
            Ok(())
        };
        engine::solve(&view, None, hardware, arena, &mut Report::plain(&mut record))?;
    }
    sink(&Answer::new(given, (col_of_row, row_of_col), exact::total(&chosen)))
}

fn lines_where<'m>(
    flags: &[bool],
    wanted: bool,
    arena: &mut Arena<'m>,
) -> Fallible<Stack<'m, u32>> {
    let mut lines = arena.stack(flags.len())?;
    lines.extend((0..flags.len() as u32).filter(|&line| flags[line as usize] == wanted));
    Ok(lines)
}
