//! Prices from the costs alone: each column's least cost, at which it is some row's best.

use crate::engine::attempt::Attempt;
use crate::engine::source::dense::Rows;
use crate::engine::state::WarmStart;
use crate::error::Fallible;
use crate::kernels::{columns, vectorized};
use crate::runtime::Arena;

#[inline]
pub(in crate::engine) fn open(
    rows: &mut Rows<'_>,
    attempt: &mut Attempt<'_, '_>,
    arena: Arena<'_>,
) -> Fallible {
    let kernels = attempt.hardware.kernels;
    attempt.open_at_prices(arena, |price| {
        price[..rows.cols].fill(f64::INFINITY);
        vectorized!(kernels, simd => {
            for row in 0..rows.count {
                columns::cap_prices(simd, rows.get(row)?, 0.0, price);
            }
            Ok(())
        })
    })
}

/// At hinted prices, or at the reduction of the columns under hinted duals of the rows.
#[inline]
pub(in crate::engine) fn open_warm(
    rows: &mut Rows<'_>,
    warm_start: WarmStart<'_>,
    attempt: &mut Attempt<'_, '_>,
    arena: Arena<'_>,
) -> Fallible {
    let kernels = attempt.hardware.kernels;
    attempt.open_warm(warm_start, arena, |row, row_dual, price| {
        let costs = rows.get(row)?;
        vectorized!(kernels, simd => columns::cap_prices(simd, costs, row_dual, price));
        Ok(())
    })
}
