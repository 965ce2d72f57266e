//! Figures for each column, taken one row at a time.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};

use super::{LANES, Priced, each_vector, infinite, lesser, load, prefetch_ahead, store};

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

/// Lowers each column's `least` cost, and writes `row` to `places` where it does.
/// False if a cost is NaN or -inf, and, very rarely, if huge costs only look so.
#[inline(always)]
pub(crate) fn lower_minima<S: Simd>(
    simd: S,
    costs: &[f64],
    row: f64,
    [least, places]: [&mut [f64]; 2],
) -> bool {
    let (least, places) = (least.as_chunks_mut().0, places.as_chunks_mut().0);
    let (row, mut sum) = (f64x8::splat(simd, row), f64x8::splat(simd, 0.0));
    each_vector(
        simd,
        costs,
        0,
        #[inline(always)]
        |index, vector| {
            prefetch_ahead(costs, index * LANES);
            let old = load(simd, &least[index]);
            let is_lower = vector.simd_lt(old);
            store(is_lower.select(vector, old), &mut least[index]);
            store(is_lower.select(row, load(simd, &places[index])), &mut places[index]);
            sum += vector;
        },
    );
    sum.simd_gt(f64::NEG_INFINITY).all_true()
}

/// Adds `amount` to the key of each column whose value is at most `limit`.
#[inline(always)]
pub(crate) fn add_where_within<S: Simd>(
    simd: S,
    row: Priced<'_, &[f64]>,
    limit: f64,
    amount: f64,
    keys: &mut [f64],
) {
    let (price, keys) = (row.price.as_chunks().0, keys.as_chunks_mut().0);
    each_vector(
        simd,
        row.costs,
        0,
        #[inline(always)]
        |index, costs| {
            let within = (costs - load(simd, &price[index])).simd_le(limit);
            let added = within.select(f64x8::splat(simd, amount), f64x8::splat(simd, 0.0));
            (load(simd, &keys[index]) + added).store_array(&mut keys[index]);
        },
    );
}

/// The least key of a column whose value is at most `limit`, or infinity.
#[inline(always)]
pub(crate) fn least_where_within<S: Simd>(
    simd: S,
    row: Priced<'_, &[f64]>,
    limit: f64,
    keys: &[f64],
) -> f64 {
    let (price, keys, mut least) = (row.price.as_chunks().0, keys.as_chunks().0, infinite(simd));
    each_vector(
        simd,
        row.costs,
        0,
        #[inline(always)]
        |index, costs| {
            prefetch_ahead(row.costs, index * LANES);
            let within = (costs - load(simd, &price[index])).simd_le(limit);
            least = least.min(within.select(load(simd, &keys[index]), infinite(simd)));
        },
    );
    least.reduce_min()
}
