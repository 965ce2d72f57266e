//! The order of the lines in which the costs are a Monge matrix, from O(n) of them.

use crate::engine::source::dense::Cells;
use crate::engine::start::{GOLDEN_RATIO, NOISE};
use crate::runtime;

/// Each round of the search for the ends at least halves, on average, the lines still beyond them.
const MOST_ROUNDS: u32 = 32;

/// Writes the order of each side. `keys` is as long as the longer.
pub(super) fn find(
    cells: &dyn Cells,
    [row_order, col_order]: [&mut [u32]; 2],
    keys: &mut [(f64, u32)],
) -> Option<()> {
    // Two lines order the other side, but often only what lies between them. So the two ends
    // of each side are found first, by turns, until they get no farther apart.
    let by_rows = |[p, q]: [usize; 2]| move |col| cells.cost(p, col) - cells.cost(q, col);
    let by_cols = |[a, b]: [usize; 2]| move |row| cells.cost(row, a) - cells.cost(row, b);
    let (rows, cols) = (row_order.len(), col_order.len());
    let (mut end_rows, mut span) = ([rows / 10, rows / 2], -1.0);
    for round in 0..MOST_ROUNDS {
        let (end_cols, _) = ends(cols, round, &by_rows(end_rows))?;
        let before = span;
        (end_rows, span) = ends(rows, round, &by_cols(end_cols))?;
        if span <= before * (1.0 + NOISE) {
            break;
        }
    }
    let end_cols = sort(col_order, keys, &by_rows(end_rows))?;
    sort(row_order, keys, &by_cols(end_cols)).map(drop)
}

/// The lines whose `key` is least and greatest, and the difference. Each round breaks ties anew.
fn ends(lines: usize, round: u32, key: &dyn Fn(usize) -> f64) -> Option<([usize; 2], f64)> {
    let (mut low, mut high) = ((f64::INFINITY, 0, 0), (f64::NEG_INFINITY, 0, 0));
    for line in 0..lines {
        let lot = (line as u32).wrapping_mul(GOLDEN_RATIO).wrapping_mul(2 * round + 1);
        let entry = (Some(key(line)).filter(|key| key.is_finite())?, lot, line);
        low = if entry < low { entry } else { low };
        high = if entry > high { entry } else { high };
    }
    Some(([low.2, high.2], high.0 - low.0))
}

/// Sorts the lines by `key`, and returns the first and the last.
fn sort(
    order: &mut [u32],
    keys: &mut [(f64, u32)],
    key: &dyn Fn(usize) -> f64,
) -> Option<[usize; 2]> {
    let keys = &mut keys[..order.len()];
    for (line, entry) in keys.iter_mut().enumerate() {
        *entry = (Some(key(line)).filter(|key| key.is_finite())?, line as u32);
    }
    runtime::sort(keys);
    order.iter_mut().zip(&*keys).for_each(|(line, entry)| *line = entry.1);
    Some([*order.first()? as usize, *order.last()? as usize])
}
