//! Finds a row's best columns. A column's value is its cost less its price.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};

use super::{BLOCK, LANES, Vector, each_in_block, infinite, load};

/// How many minima a [`Survey`] keeps. Column j counts towards minimum j mod 16.
pub(crate) const CLASSES: usize = 2 * LANES;

/// What one pass over a row has learnt.
pub(crate) struct Survey<S: Simd> {
    minima: [f64x8<S>; 2],
    /// The least value. Meaningless if the row is not clean.
    pub best: f64,
    /// False if a cost is NaN or -inf, and, very rarely, if huge costs only look so.
    pub clean: bool,
}

/// Also leaves each block's lane minima in `block_minima`, so that later passes can skip blocks.
#[inline(always)]
pub(crate) fn survey<S: Simd>(
    simd: S,
    row: (&[f64], &[f64]),
    block_minima: &mut [Vector],
) -> Survey<S> {
    let mut minima = [infinite(simd); 2];
    // A sum carries NaN along, and costs less than a comparison.
    let mut sums = [f64x8::splat(simd, 0.0); 2];
    for (block, out) in block_minima.iter_mut().enumerate() {
        // The two swap at each vector, and a block has an even number of them.
        let (mut this, mut next) = (infinite(simd), infinite(simd));
        each_in_block(
            simd,
            row,
            block,
            #[inline(always)]
            |_, costs, price| {
                let values = costs - price;
                (this, next) = (next, this.min(values));
                sums = [sums[1], sums[0] + values];
            },
        );
        minima = [minima[0].min(this), minima[1].min(next)];
        this.min(next).store_array(out);
    }
    let best = minima[0].min(minima[1]).reduce_min();
    let sum = sums[0] + sums[1];
    Survey { minima, best, clean: best > f64::NEG_INFINITY && sum.simd_eq(sum).all_true() }
}

impl<S: Simd> Survey<S> {
    /// The class minimum that has `rank` others before it. At least as many values are under it.
    #[inline(always)]
    pub fn threshold(&self, simd: S, rank: usize) -> f64 {
        let [low, high] = self.minima;
        let (zero, one) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0));
        let mut before = [[zero; 2]; 2];
        for (half, before) in self.minima.iter().zip(&mut before) {
            for other in half.to_array() {
                before[0] += low.simd_gt(other).select(one, zero);
                before[1] += high.simd_gt(other).select(one, zero);
            }
        }
        let best = f64x8::splat(simd, self.best);
        let low = (before[0][0] + before[1][0]).simd_le(rank as f64).select(low, best);
        let high = (before[0][1] + before[1][1]).simd_le(rank as f64).select(high, best);
        low.max(high).reduce_max()
    }
}

/// A bit for each of the block's columns whose value is at most `limit`, which is finite.
#[inline(always)]
pub(crate) fn at_most<S: Simd>(simd: S, row: (&[f64], &[f64]), block: usize, limit: f64) -> u64 {
    let mut mask = 0;
    each_in_block(
        simd,
        row,
        block,
        #[inline(always)]
        |index, costs, price| {
            mask |= (costs - price).simd_le(limit).to_bitmask() << (index * LANES)
        },
    );
    mask
}

/// The first column, going round from `start`, whose value is at most `limit` and which `accept`s.
#[inline(always)]
pub(crate) fn find<S: Simd>(
    simd: S,
    row: (&[f64], &[f64]),
    block_minima: &[Vector],
    (limit, start): (f64, usize),
    mut accept: impl FnMut(usize) -> bool,
) -> Option<usize> {
    let (blocks, first) = (block_minima.len(), start / BLOCK);
    let from_start = u64::MAX << (start % BLOCK);
    // The first block comes twice: from the start on, and at the end for what lies before it.
    for step in 0..=blocks {
        let block = if first + step < blocks { first + step } else { first + step - blocks };
        if load(simd, &block_minima[block]).simd_le(limit).any_true() {
            let part = if step == 0 {
                from_start
            } else if step == blocks {
                !from_start
            } else {
                u64::MAX
            };
            for bit in super::bits(at_most(simd, row, block, limit) & part) {
                if accept(block * BLOCK + bit) {
                    return Some(block * BLOCK + bit);
                }
            }
        }
    }
    None
}

/// A block with columns to collect.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hits {
    block: usize,
    mask: u64,
}

/// Writes the columns whose value is at most `limit` to `cols`, and counts them. `None` if they do
/// not fit. Which blocks and columns hit cannot be predicted, so it runs without branching on that.
#[inline(always)]
pub(crate) fn collect<S: Simd>(
    simd: S,
    row: (&[f64], &[f64]),
    (block_minima, hits): (&[Vector], &mut [Hits]),
    limit: f64,
    cols: &mut [u32],
) -> Option<usize> {
    let mut blocks = 0;
    for (block, minima) in block_minima.iter().enumerate() {
        hits[blocks].block = block;
        blocks += usize::from(load(simd, minima).simd_le(limit).any_true());
    }
    if blocks > cols.len() {
        return None;
    }
    let mut count = 0;
    for hit in &mut hits[..blocks] {
        hit.mask = at_most(simd, row, hit.block, limit);
        count += hit.mask.count_ones() as usize;
    }
    let mut at = 0;
    for col in cols.get_mut(..count)? {
        let Hits { block, mask } = &mut hits[at];
        *col = (*block * BLOCK) as u32 + mask.trailing_zeros();
        *mask &= mask.wrapping_sub(1);
        at += usize::from(*mask == 0);
    }
    Some(count)
}
