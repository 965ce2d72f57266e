//! The vector loops. Each is written once and compiled for every tier of instructions.
//!
//! They all work on eight logical lanes, whatever the hardware's width, so every level gives the
//! same results. Price arrays are padded to whole vectors with -inf, which makes a value of +inf.

pub(crate) mod columns;
mod decode;
pub(crate) mod distances;
mod level;
pub(crate) mod paths;
pub(crate) mod scan;
pub(crate) mod short;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use decode::{Costs, Row, with_costs};
use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};
pub use level::VectorLevel;
pub(crate) use level::{Kernels, Tier, outlined, vectorized};

pub(crate) const LANES: usize = 8;

/// Columns are handled in blocks whose comparisons fill one `u64`.
pub(crate) const BLOCK: usize = 64;

const VECTORS_PER_BLOCK: usize = BLOCK / LANES;

pub(crate) type Vector = [f64; LANES];

/// With up to this many lines, the arrays over them stay in the cache, and need no prefetching.
pub(crate) const CACHED_LINES: usize = 1 << 16;

#[inline(always)]
fn load<S: Simd>(simd: S, vector: &Vector) -> f64x8<S> {
    f64x8::load_array_ref(simd, vector)
}

/// Writes back a vector of which some lanes have changed. Adding zero keeps the compiler from making
/// that a masked store, which under AVX2 is very slow on AMD's CPUs.
#[inline(always)]
fn store<S: Simd>(vector: f64x8<S>, out: &mut Vector) {
    (vector + 0.0).store_array(out);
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

/// A row's costs, and the prices to subtract from them.
#[derive(Clone, Copy)]
pub(crate) struct Priced<'p, C> {
    pub costs: C,
    pub price: &'p [f64],
    /// All prices are equal, so one block of them serves for all. Streaming them through the cache
    /// beside a long row halves the speed at which memory is read.
    pub flat: bool,
}

impl<'p, C> Priced<'p, C> {
    #[inline(always)]
    pub fn new(costs: C, price: &'p [f64]) -> Self {
        Self { costs, price, flat: false }
    }
}

impl<C: Costs> Priced<'_, C> {
    /// [`Costs::least`] of a whole block's values, where the prices allow it.
    #[inline(always)]
    fn quick_least<S: Simd>(&self, simd: S, block: usize) -> Option<[f64x8<S>; 2]> {
        let cells = self.costs.cells()[block * BLOCK..].first_chunk().filter(|_| self.flat)?;
        let [even, odd] = self.costs.least(simd, cells)?;
        Some([even - self.price[0], odd - self.price[0]])
    }

    /// [`Costs::not_over`] of a block's values, where the prices allow it.
    #[inline(always)]
    fn quick_not_over<S: Simd>(&self, simd: S, block: usize, limit: f64) -> Option<u64> {
        (self.flat && self.price[0] == 0.0).then_some(())?;
        // A last short block overlaps the one before it.
        let cells = self.costs.cells();
        let first = (block * BLOCK).min(cells.len().checked_sub(BLOCK)?);
        let mask = self.costs.not_over(simd, cells[first..].first_chunk()?, limit)?;
        Some(mask >> (block * BLOCK - first))
    }
}

/// Calls `visit(index, vector)` along a row, from column `first` on. A last short vector repeats the
/// last cost, so nothing past the row's end is read.
#[inline(always)]
fn each_vector<S: Simd>(
    simd: S,
    costs: impl Costs,
    first: usize,
    mut visit: impl FnMut(usize, f64x8<S>),
) {
    let (whole, rest) = costs.cells()[first..].as_chunks::<LANES>();
    for (index, cells) in whole.iter().enumerate() {
        visit(index, costs.vector(simd, cells));
    }
    if let Some(last) = rest.len().checked_sub(1) {
        let mut cells = [rest[0]; LANES];
        for (lane, cell) in cells.iter_mut().enumerate() {
            *cell = rest[lane.min(last)];
        }
        visit(whole.len(), costs.vector(simd, &cells));
    }
}

/// Calls `visit(index, values)` along one block of a row, unrolled where the block is whole.
#[inline(always)]
fn each_in_block<S: Simd>(
    simd: S,
    row: Priced<'_, impl Costs>,
    block: usize,
    mut visit: impl FnMut(usize, f64x8<S>),
) {
    let first = block * BLOCK;
    if let Some(cells) = row.costs.cells()[first..].first_chunk::<BLOCK>() {
        let price = row.price[if row.flat { 0 } else { first }..][..BLOCK].as_chunks().0;
        for (index, cells) in cells.as_chunks().0.iter().enumerate() {
            visit(index, row.costs.vector(simd, cells) - load(simd, &price[index]));
        }
    } else {
        let price = row.price[first..].as_chunks().0;
        // Otherwise the compiler sees how short this loop is, and unrolls it too, in every kernel.
        each_vector(
            simd,
            row.costs,
            std::hint::black_box(first),
            #[inline(always)]
            |index, costs| visit(index % VECTORS_PER_BLOCK, costs - load(simd, &price[index])),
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

/// Asks for memory that will be read soon, into the first cache or (`FAR`) only the second.
/// It is a hint, and harmless at any address.
#[inline(always)]
fn request<const FAR: bool>(address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        // SAFETY: SSE is part of x86-64, and a prefetch never faults.
        unsafe {
            if FAR {
                _mm_prefetch::<_MM_HINT_T1>(address.cast())
            } else {
                _mm_prefetch::<_MM_HINT_T0>(address.cast())
            }
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T) {
    request::<false>(address.cast());
}

/// Keeps memory busy ahead of a pass that is at `at`. Past the end of a row that is usually the next
/// row. It may not be, so no more than a quarter of a long row is risked.
#[inline(always)]
fn prefetch_ahead<T>(row: &[T], at: usize) {
    const NEAREST: usize = 2048;
    const FARTHEST: usize = 8192;
    let bytes = (size_of_val(row) / 4).clamp(NEAREST, FARTHEST);
    request::<true>(row.as_ptr().wrapping_add(at).cast::<u8>().wrapping_add(bytes));
}

/// [`prefetch_ahead`] every `stride` cells of a block, but no more than once for a cache line.
#[inline(always)]
fn prefetch_block<T>(row: &[T], block: usize, stride: usize) {
    const CACHE_LINE: usize = 64;
    for cell in (0..BLOCK).step_by(stride.max(CACHE_LINE / size_of::<T>())) {
        prefetch_ahead(row, block * BLOCK + cell);
    }
}
