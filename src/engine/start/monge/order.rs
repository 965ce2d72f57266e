//! Whether there is an order of the lines in which the costs are a Monge matrix, and which it is.
//! Both read O(n) costs.

use crate::engine::source::dense::{Cells, Rows};
use crate::engine::start::{GOLDEN_RATIO, NOISE, spread};
use crate::runtime;

/// The size of the submatrix that is tested first. Other costs fail within its first few pairs.
const TESTED_ROWS: usize = 5;
const TESTED_COLS: usize = 12;

/// Ties agree with anything, so this many of the tested pairs must be in a strict order.
/// One outlier among equal costs gives eleven.
const LEAST_EVIDENCE: usize = 40;

/// Each round of the search for the ends at least halves, on average, the lines still beyond them.
const MOST_ROUNDS: u32 = 32;

pub(in crate::engine) fn is_evident(rows: &Rows<'_>) -> bool {
    evidence(rows) >= Some(LEAST_EVIDENCE)
}

pub(in crate::engine) fn is_possible(rows: &Rows<'_>) -> bool {
    evidence(rows).is_some()
}

/// In a Monge matrix, every two rows agree on the order of the columns, or reverse it.
/// Counts the tested pairs that bear this out, unless one belies it.
fn evidence(rows: &Rows<'_>) -> Option<usize> {
    let cells = rows.shared()?;
    let (mut tested, mut agreements) = ([[0.0; TESTED_COLS]; TESTED_ROWS], 0);
    for (index, row) in spread(TESTED_ROWS, rows.count).enumerate() {
        for (cost, col) in tested[index].iter_mut().zip(spread(TESTED_COLS, rows.cols)) {
            *cost = Some(cells.cost(row, col)).filter(|cost| cost.is_finite())?;
        }
        let [.., above, middle, below] = &tested[..=index] else { continue };
        let mut sense = 0;
        for (a, b) in (0..TESTED_COLS).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let order = |p: &[f64], q: &[f64]| {
                let twist = (p[a] - p[b]) + (q[b] - q[a]);
                let noise = NOISE * (p[a].abs() + p[b].abs() + q[a].abs() + q[b].abs());
                i32::from(twist > noise) - i32::from(twist < -noise)
            };
            let relation = order(above, middle) * order(middle, below);
            if relation * sense < 0 {
                return None;
            }
            sense += relation;
        }
        agreements += sense.unsigned_abs() as usize;
    }
    Some(agreements)
}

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
    let (mut end_rows, mut span) = ([rows / (2 * TESTED_ROWS), rows / 2], -1.0);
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
