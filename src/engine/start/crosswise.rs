//! The greedy start for rows that run across memory: a tall matrix, seen transposed.
//!
//! One pass in memory order finds every row's best column. Where there are far more columns than
//! rows, few rows want the same one, and only those few are ever read the slow way.

use fearless_simd::Simd;

use crate::engine::source::dense::Rows;
use crate::engine::state::Matching;
use crate::error::Fallible;
use crate::kernels::LANES;
use crate::kernels::columns::lower_minima;
use crate::runtime::Arena;

/// Short lines of memory are read so many costs at a time, as if they were one.
const RUN: usize = 384;

/// `columns` reads the transpose. All prices are zero. Checks every cost.
#[inline(always)]
pub(in crate::engine) fn choose<S: Simd>(
    simd: S,
    columns: &mut Rows<'_>,
    matching: &mut Matching<'_, f64>,
    mut arena: Arena<'_>,
) -> Fallible {
    let (rows, cols) = (matching.rows(), matching.cols());
    let is_packed = columns.shared().is_some_and(|cells| cells.packed(0..1).is_some());
    let lines = if is_packed { (RUN / rows).clamp(1, cols) } else { 1 };
    let (run, padded) = (lines * rows, (lines * rows).next_multiple_of(LANES));
    let buffer = arena.take(run, 0.0)?;
    // For each place in a run, the least cost so far, and the first column of the run that has it.
    let (least, firsts) = (arena.take(padded, f64::INFINITY)?, arena.take(padded, 0.0)?);
    for first in (0..cols).step_by(lines).map(|first| first.min(cols - lines)) {
        let costs = columns.get_run(first..first + lines, buffer)?;
        if !lower_minima(simd, costs, first as f64, [least, firsts]) {
            (first..first + lines).try_for_each(|col| columns.check(col))?;
        }
    }
    for row in 0..rows {
        let (mut cost, mut first) = (f64::INFINITY, 0);
        for (line, at) in (row..run).step_by(rows).enumerate() {
            if least[at] < cost {
                (cost, first) = (least[at], firsts[at] as usize + line);
            }
        }
        // On a tie, its own number, so that equal costs give the identity.
        let col = if columns.cell(row, row) == Some(cost) { row } else { first };
        if cost < f64::INFINITY && matching.is_available(col) {
            matching.assign(row, col, cost);
        }
    }
    Ok(())
}
