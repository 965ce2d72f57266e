//! The greedy start for rows that run across memory: a tall matrix, seen transposed.
//!
//! One pass in memory order finds every row's best column. Where there are far more columns than
//! rows, few rows want the same one, and only those few are ever read the slow way.

use fearless_simd::Simd;

use crate::engine::source::dense::Rows;
use crate::engine::state::{Assignment, Matching};
use crate::error::Fallible;
use crate::kernels::distances::Block;
use crate::kernels::{BLOCK, LANES, Priced, Vector, scan};
use crate::runtime::Arena;

/// `columns` reads the transpose. All prices are zero. Checks every cost.
#[inline(always)]
pub(in crate::engine) fn choose<S: Simd>(
    simd: S,
    columns: &mut Rows<'_>,
    matching: &mut Matching<'_, f64>,
    mut arena: Arena<'_>,
) -> Fallible {
    let rows = matching.rows();
    let zeros = arena.take(rows.next_multiple_of(LANES), 0.0)?;
    let block_minima = arena.take(rows.div_ceil(BLOCK), Vector::default())?;
    // Each row's least cost so far, and the column that has it.
    let best = arena.take(rows.div_ceil(BLOCK), Block::UNREACHED)?;
    for col in 0..matching.cols() {
        let costs = columns.get(col)?;
        for (index, block) in best.iter_mut().enumerate() {
            block.relax(simd, Priced { costs, price: zeros, flat: true }, index, 0.0, col as u32);
        }
        if !scan::survey(simd, Priced { costs, price: zeros, flat: true }, block_minima).clean {
            columns.check(col)?;
        }
    }
    for row in 0..rows {
        let (cost, first) = (*best[row / BLOCK].distance(row), best[row / BLOCK].via(row) as usize);
        // On a tie, its own number, so that equal costs give the identity.
        let col = if columns.cell(row, row) == Some(cost) { row } else { first };
        if cost < f64::INFINITY && matching.is_available(col) {
            matching.assign(row, col, cost);
        }
    }
    Ok(())
}
