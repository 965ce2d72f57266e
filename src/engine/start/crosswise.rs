//! The greedy start for rows that run across memory: a tall matrix, seen transposed.
//!
//! One pass in memory order finds every row's best column. Where there are far more columns than
//! rows, few rows want the same one, and only those few are ever read the slow way.

use fearless_simd::Simd;

use crate::engine::source::dense::Rows;
use crate::engine::state::{Assignment, Matching};
use crate::error::Fallible;
use crate::kernels::distances::Block;
use crate::kernels::{BLOCK, Kernels, LANES, Priced, Vector, scan, vectorized};
use crate::runtime::{Arena, Work};

/// Up to this length, a line of memory is read faster without vectors.
const NARROW: usize = 24;

/// So many such lines are read between words to the watch.
const NARROW_LINES: usize = 1024;

/// `columns` reads the transpose. All prices are zero. Checks every cost.
pub(in crate::engine) fn choose(
    columns: &mut Rows<'_>,
    matching: &mut Matching<'_, f64>,
    kernels: Kernels,
    mut arena: Arena<'_>,
) -> Fallible {
    // Each row's least cost, and the first column that has it.
    let minima = arena.take(matching.rows(), (f64::INFINITY, 0))?;
    if columns.cols <= NARROW && columns.shared().is_some() {
        read_narrow(columns, minima)?;
    } else {
        vectorized!(kernels, simd => read_wide(simd, columns, minima, arena))?;
    }
    for (row, &(cost, first)) in minima.iter().enumerate() {
        // On a tie, its own number, so that equal costs give the identity.
        let col = if columns.cell(row, row) == Some(cost) { row } else { first as usize };
        if cost < f64::INFINITY && matching.is_available(col) {
            matching.assign(row, col, cost);
        }
    }
    Ok(())
}

fn read_narrow(columns: &mut Rows<'_>, minima: &mut [(f64, u32)]) -> Fallible {
    for first in (0..columns.count).step_by(NARROW_LINES) {
        let mut lines = first..columns.count.min(first + NARROW_LINES);
        columns.watch.count(Work::RowsRead, lines.len());
        columns.watch.spend(lines.len() * NARROW * LANES)?;
        if !columns.shared().is_some_and(|cells| cells.lower_minima(lines.clone(), minima)) {
            lines.try_for_each(|col| columns.check(col))?;
        }
    }
    Ok(())
}

#[inline(always)]
fn read_wide<S: Simd>(
    simd: S,
    columns: &mut Rows<'_>,
    minima: &mut [(f64, u32)],
    mut arena: Arena<'_>,
) -> Fallible {
    let rows = minima.len();
    let zeros = arena.take(rows.next_multiple_of(LANES), 0.0)?;
    let block_minima = arena.take(rows.div_ceil(BLOCK), Vector::default())?;
    let best = arena.take(rows.div_ceil(BLOCK), Block::UNREACHED)?;
    for col in 0..columns.count {
        let costs = columns.get(col)?;
        for (index, block) in best.iter_mut().enumerate() {
            block.relax(simd, Priced { costs, price: zeros, flat: true }, index, 0.0, col as u32);
        }
        if !scan::survey(simd, Priced { costs, price: zeros, flat: true }, block_minima).clean {
            columns.check(col)?;
        }
    }
    for (row, least) in minima.iter_mut().enumerate() {
        *least = (*best[row / BLOCK].distance(row), best[row / BLOCK].via(row));
    }
    Ok(())
}
