//! The vector loops. Each is written once and compiled for every level.
//!
//! They all work on eight logical lanes, whatever the hardware's width, so every level gives the
//! same results. Price arrays are padded to whole vectors with -inf, which makes a value of +inf.

pub(crate) mod columns;
mod decode;
pub(crate) mod distances;
mod level;
pub(crate) mod scan;

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};
pub(crate) use level::Kernels;
pub use level::VectorLevel;

pub(crate) const LANES: usize = 8;

/// Columns are handled in blocks whose comparisons fill one `u64`.
pub(crate) const BLOCK: usize = 64;

const VECTORS_PER_BLOCK: usize = BLOCK / LANES;

pub(crate) type Vector = [f64; LANES];

/// Runs `$body` compiled for the level of `$kernels`, with `$simd` as its token.
/// Whatever it calls with the token must be `#[inline(always)]`.
macro_rules! vectorized {
    ($kernels:expr, $simd:ident => $body:expr) => {
        fearless_simd::dispatch!($kernels.token(), $simd => $body)
    };
}
pub(crate) use vectorized;

#[inline(always)]
fn load<S: Simd>(simd: S, vector: &Vector) -> f64x8<S> {
    f64x8::load_array_ref(simd, vector)
}

#[inline(always)]
fn infinite<S: Simd>(simd: S) -> f64x8<S> {
    f64x8::splat(simd, f64::INFINITY)
}

/// `least` where `other` is NaN. The library's own `min` leaves that to the hardware.
#[inline(always)]
fn lesser<S: Simd>(least: f64x8<S>, other: f64x8<S>) -> f64x8<S> {
    other.simd_lt(least).select(other, least)
}

/// Calls `visit(index, vector)` along a row. A last short vector repeats the last cost, so nothing
/// past the row's end is read.
#[inline(always)]
fn each_vector<S: Simd>(simd: S, costs: &[f64], mut visit: impl FnMut(usize, f64x8<S>)) {
    let (whole, rest) = costs.as_chunks::<LANES>();
    for (index, vector) in whole.iter().enumerate() {
        visit(index, load(simd, vector));
    }
    if let Some(last) = rest.len().checked_sub(1) {
        visit(
            whole.len(),
            f64x8::from_fn(
                simd,
                #[inline(always)]
                |lane| rest[lane.min(last)],
            ),
        );
    }
}

/// [`each_vector`] for one block of a row, unrolled where the block is whole.
/// `visit` also gets the vector's prices.
#[inline(always)]
fn each_in_block<S: Simd>(
    simd: S,
    (costs, price): (&[f64], &[f64]),
    block: usize,
    mut visit: impl FnMut(usize, f64x8<S>, f64x8<S>),
) {
    let (costs, price) = (&costs[block * BLOCK..], &price[block * BLOCK..]);
    if let (Some(costs), Some(price)) = (costs.first_chunk::<BLOCK>(), price.first_chunk::<BLOCK>())
    {
        let (costs, price) = (costs.as_chunks().0, price.as_chunks().0);
        for index in 0..VECTORS_PER_BLOCK {
            visit(index, load(simd, &costs[index]), load(simd, &price[index]));
        }
    } else {
        let price = price.as_chunks().0;
        each_vector(
            simd,
            costs,
            #[inline(always)]
            |index, costs| visit(index % VECTORS_PER_BLOCK, costs, load(simd, &price[index])),
        );
    }
}

/// The positions of the set bits, lowest first.
#[inline(always)]
pub(crate) fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        bit
    })
}

/// Asks for memory that will be read soon. It is a hint, and harmless at any address.
#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
