//! Column minima, taken one row at a time.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};

use super::{LANES, each_vector, lesser, load, prefetch_ahead, store};

/// Lowers each price to cost - `value`, so that no column is worth less than `value` to this row.
/// NaN is passed over, and the padding stays as it is.
#[inline(always)]
pub(crate) fn cap_prices<S: Simd>(simd: S, costs: &[f64], value: f64, price: &mut [f64]) {
    let (price, value) = (price.as_chunks_mut().0, f64x8::splat(simd, value));
    each_vector(
        simd,
        costs,
        0,
        #[inline(always)]
        |index, vector| {
            prefetch_ahead(costs, index * LANES);
            store(lesser(load(simd, &price[index]), vector - value), &mut price[index]);
        },
    );
}
