//! A guess for costs that are one-dimensional in disguise: products a[i] x b[j], convex functions
//! of x[i] - y[j], and so on (Monge matrices, in any order of rows and columns).
//!
//! There the optimum pairs the rows and the columns in sorted order, and each price follows from
//! its neighbour's. Bidding is at its slowest on them, since every price depends on all the others.
//! The guess reads O(n) costs and is then treated as any other hint, so a wrong one costs only time.

use super::GOLDEN_RATIO;
use crate::engine::source::dense::Rows;
use crate::engine::state::{ROUNDING, WarmStart};
use crate::error::Fallible;
use crate::exact::Value;
use crate::runtime::Arena;

/// The size of the submatrix that is tested first. Other costs fail within its first few pairs.
const TESTED_ROWS: usize = 5;
const TESTED_COLS: usize = 12;

/// Ties agree with anything, so this many of the tested pairs must be in a strict order.
/// One outlier among equal costs gives eleven.
const LEAST_EVIDENCE: usize = 40;

/// Each round of the search for the ends at least halves, on average, the lines still beyond them.
const MOST_ROUNDS: u32 = 32;

/// Differences under this share of the costs are taken for rounding.
const NOISE: f64 = 1e-12;

/// In a Monge matrix, every two rows agree on the order of the columns, or reverse it.
fn looks_one_dimensional(rows: &Rows<'_>) -> Option<bool> {
    let spread = |index: usize, of: usize| (2 * index + 1) * rows.count / (2 * of);
    let cell = |row, col| {
        rows.cell(spread(row, TESTED_ROWS), spread(col, TESTED_COLS))
            .filter(|cost| cost.is_finite())
    };
    let order = |row, a, b| {
        let corners = [cell(row, a)?, cell(row, b)?, cell(row + 1, b)?, cell(row + 1, a)?];
        let twist = (corners[0] - corners[1]) + (corners[2] - corners[3]);
        let noise = NOISE * corners.iter().map(|cost| cost.abs()).sum::<f64>();
        Some(i32::from(twist > noise) - i32::from(twist < -noise))
    };
    let mut agreements = 0;
    for row in 1..TESTED_ROWS - 1 {
        let mut sense = 0;
        for (a, b) in (0..TESTED_COLS).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let relation = order(row - 1, a, b)? * order(row, a, b)?;
            if relation * sense < 0 {
                return Some(false);
            }
            sense += relation;
        }
        agreements += sense.unsigned_abs() as usize;
    }
    Some(agreements >= LEAST_EVIDENCE)
}

/// The lines whose `key` is least and greatest, and the difference. Each round breaks ties anew.
fn ends(lines: usize, round: u32, key: impl Fn(usize) -> Option<f64>) -> Option<([usize; 2], f64)> {
    let (mut low, mut high) = ((f64::INFINITY, 0, 0), (f64::NEG_INFINITY, 0, 0));
    for line in 0..lines {
        let lot = (line as u32).wrapping_mul(GOLDEN_RATIO).wrapping_mul(2 * round + 1);
        let entry = (key(line).filter(|key| key.is_finite())?, lot, line);
        low = if entry < low { entry } else { low };
        high = if entry > high { entry } else { high };
    }
    Some(([low.2, high.2], high.0 - low.0))
}

/// Sorts the lines by `key`, and returns the first and the last.
fn sort(lines: &mut [(f64, u32)], key: impl Fn(usize) -> Option<f64>) -> Option<[usize; 2]> {
    for (line, entry) in lines.iter_mut().enumerate() {
        *entry = (key(line).filter(|key| key.is_finite())?, line as u32);
    }
    lines.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    Some([lines.first()?.1 as usize, lines.last()?.1 as usize])
}

/// For a square matrix.
pub(in crate::engine) fn guess<'m>(
    rows: &Rows<'_>,
    integral: bool,
    arena: &mut Arena<'m>,
) -> Fallible<Option<WarmStart<'m>>> {
    if looks_one_dimensional(rows) != Some(true) {
        return Ok(None);
    }
    let n = rows.count;
    let (row_order, col_order) = (arena.take(n, (0.0, 0))?, arena.take(n, (0.0, 0))?);
    let (col_of_row, price) = (arena.take(n, 0)?, arena.take(n, 0.0)?);
    let mut link = || {
        // Two lines order the other side, but often only what lies between them. So the two ends
        // of each side are found first, by turns, until they get no farther apart.
        let by_rows = |[p, q]: [usize; 2]| move |col| Some(rows.cell(p, col)? - rows.cell(q, col)?);
        let by_cols = |[a, b]: [usize; 2]| move |row| Some(rows.cell(row, a)? - rows.cell(row, b)?);
        let (mut end_rows, mut span) = ([n / (2 * TESTED_ROWS), n / 2], -1.0);
        for round in 0..MOST_ROUNDS {
            let (end_cols, _) = ends(n, round, by_rows(end_rows))?;
            let before = span;
            (end_rows, span) = ends(n, round, by_cols(end_cols))?;
            if span <= before * (1.0 + NOISE) {
                break;
            }
        }
        let end_cols = sort(col_order, by_rows(end_rows))?;
        sort(row_order, by_cols(end_cols))?;

        let pair = |rank: usize| (row_order[rank].1 as usize, col_order[rank].1 as usize);
        for rank in 0..n {
            let (row, col) = pair(rank);
            col_of_row[row] = col as u32;
            if let Some((before_row, before_col)) = rank.checked_sub(1).map(pair) {
                // Midway between the two differences at which one row would change places.
                let rise = |row| Some(rows.cell(row, col)? - rows.cell(row, before_col)?);
                let step = (rise(row)? + rise(before_row)?) / 2.0;
                price[col] = price[before_col] + if integral { step.floor() } else { step };
            }
        }
        // Heavy ties can hide the order. Then rows prefer other columns than their own.
        let is_content = |row: usize| {
            let value = |col: usize| Some(rows.cell(row, col)? - price[col]);
            let own = value(col_of_row[row] as usize)?;
            let mut others =
                (0..n).step_by(n / TESTED_COLS).filter_map(|col| Some((value(col)?, price[col])));
            others
                .all(|(other, price)| own - other <= NOISE * (own.abs() + price.abs()))
                .then_some(())
        };
        (0..n).step_by(n / TESTED_COLS).try_for_each(is_content)?;
        price.iter().all(|price| price.is_tame()).then_some(())
    };
    // Errors add up along the chain, as in a random walk.
    let rounding = ROUNDING * (n as f64).sqrt();
    Ok(link().map(|()| WarmStart { col_of_row, duals: price, of_rows: false, rounding }))
}
