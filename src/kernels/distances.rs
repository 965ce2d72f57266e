//! The distances of a dense search, in a plain array. A settled column's is NaN, which no
//! comparison lets through, so it needs no other mark.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8, i64x8};

use super::{
    BLOCK, Costs, LANES, Priced, Vector, each_in_block, infinite, lesser, load, prefetch_ahead,
    scan, store,
};

pub(crate) const SETTLED: f64 = f64::NAN;

/// The columns of one block.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(crate) struct Block {
    distance: [Vector; BLOCK / LANES],
    /// As wide as the distances, so that one mask selects both.
    via: [[i64; LANES]; BLOCK / LANES],
}

impl Block {
    pub const UNREACHED: Self = Self {
        distance: [[f64::INFINITY; LANES]; BLOCK / LANES],
        via: [[0; LANES]; BLOCK / LANES],
    };

    #[inline(always)]
    pub fn distance(&mut self, col: usize) -> &mut f64 {
        &mut self.distance.as_flattened_mut()[col % BLOCK]
    }

    #[inline(always)]
    pub fn via(&self, col: usize) -> u32 {
        self.via.as_flattened()[col % BLOCK] as u32
    }

    /// Whether that was an improvement. It does not branch.
    #[inline(always)]
    pub fn reach(&mut self, col: usize, distance: f64, via: u32) -> bool {
        let old = self.distance(col);
        let closer = distance < *old;
        *old = if closer { distance } else { *old };
        let old = &mut self.via.as_flattened_mut()[col % BLOCK];
        *old = std::hint::select_unpredictable(closer, i64::from(via), *old);
        closer
    }

    /// Forgets the distances of the first `vectors`.
    #[inline(always)]
    pub fn reset(&mut self, vectors: usize) {
        self.distance.iter_mut().take(vectors).for_each(|vector| *vector = [f64::INFINITY; LANES]);
    }

    /// Reaches this block's columns from a row, and returns the lanes' least unsettled distances.
    #[inline(always)]
    pub fn relax<S: Simd>(
        &mut self,
        simd: S,
        row: Priced<'_, impl Costs>,
        block: usize,
        offset: f64,
        via: u32,
    ) -> f64x8<S> {
        let via = i64x8::splat(simd, i64::from(via));
        let mut least = infinite(simd);
        each_in_block(
            simd,
            row,
            block,
            #[inline(always)]
            |index, values| {
                prefetch_ahead(row.costs.cells(), block * BLOCK + index * LANES);
                let (old, new) = (load(simd, &self.distance[index]), values + offset);
                let closer = new.simd_lt(old);
                let distance = closer.select(new, old);
                store(distance, &mut self.distance[index]);
                closer
                    .select(via, i64x8::load_array_ref(simd, &self.via[index]))
                    .store_array(&mut self.via[index]);
                least = lesser(least, distance);
            },
        );
        least
    }

    /// Settles those of the first `vectors` that are at `distance`. Returns a bit for each, and the
    /// lanes' least distances among the rest.
    #[inline(always)]
    pub fn settle<S: Simd>(&mut self, simd: S, vectors: usize, distance: f64) -> (u64, f64x8<S>) {
        let (mut mask, mut least) = (0, infinite(simd));
        for (index, vector) in self.distance.iter_mut().take(vectors).enumerate() {
            let old = load(simd, vector);
            let there = old.simd_eq(distance);
            let new = there.select(f64x8::splat(simd, SETTLED), old);
            store(new, vector);
            mask |= there.to_bitmask() << (index * LANES);
            least = lesser(least, new);
        }
        (mask, least)
    }
}

/// Marks the columns whose value is under the bound that it returns. That takes in only the best few
/// of those that a search has beyond `distance`, and any number of the others.
#[inline(never)]
pub(crate) fn mark_near<S: Simd>(
    simd: S,
    blocks: &[Block],
    row: Priced<'_, &[f64]>,
    distance: f64,
    marks: &mut [u64],
) -> f64 {
    const RANK: usize = 6;
    simd.vectorize(
        #[inline(always)]
        move || {
            let (row, mut minima) = (Priced::new(row.costs, row.price), [infinite(simd); 2]);
            for (index, block) in blocks.iter().enumerate() {
                each_in_block(
                    simd,
                    row,
                    index,
                    #[inline(always)]
                    |at, values| {
                        let is_beyond = load(simd, &block.distance[at]).simd_gt(distance);
                        minima =
                            [minima[1], minima[0].min(is_beyond.select(values, infinite(simd)))];
                    },
                );
            }
            let bound = scan::ranked(simd, minima, RANK);
            for (index, marks) in marks.iter_mut().enumerate() {
                *marks = scan::at_most(simd, row, index, bound.next_down());
            }
            bound
        },
    )
}

/// The least of some values, none of them NaN, whose number is a multiple of the lanes.
#[inline(always)]
pub(crate) fn least<S: Simd>(simd: S, values: &[f64]) -> f64 {
    let mut least = infinite(simd);
    for vector in values.as_chunks().0 {
        least = least.min(load(simd, vector));
    }
    least.reduce_min()
}

/// A bit for each of up to 64 such values that equals `wanted`.
#[inline(always)]
pub(crate) fn equal<S: Simd>(simd: S, values: &[f64], wanted: f64) -> u64 {
    let mut mask = 0;
    for (index, vector) in values.as_chunks().0.iter().take(BLOCK / LANES).enumerate() {
        mask |= load(simd, vector).simd_eq(wanted).to_bitmask() << (index * LANES);
    }
    mask
}
