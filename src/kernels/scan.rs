//! Finds a row's best columns. A column's value is its cost less its price.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8, i64x8};

use super::{
    BLOCK, Costs, LANES, Priced, Vector, each_in_block, each_vector, infinite, lesser, load,
    prefetch, prefetch_block,
};

/// What one pass over a row has learnt. It keeps a minimum for each *class* of columns, j mod 16.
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
    row: Priced<'_, impl Costs>,
    block_minima: &mut [Vector],
) -> Survey<S> {
    let mut minima = [infinite(simd); 2];
    // A sum carries NaN along, and costs less than a comparison.
    let mut sums = [f64x8::splat(simd, 0.0); 2];
    for (block, out) in block_minima.iter_mut().enumerate() {
        prefetch_block(row.costs.cells(), block, LANES);
        let quick = row.quick_least(simd, block);
        // The two swap at each vector, and a block has an even number of them.
        let [mut this, mut next] = quick.unwrap_or([infinite(simd); 2]);
        if quick.is_none() {
            each_in_block(
                simd,
                row,
                block,
                #[inline(always)]
                |_, values| {
                    (this, next) = (next, this.min(values));
                    sums = [sums[1], sums[0] + values];
                },
            );
        }
        minima = [minima[0].min(this), minima[1].min(next)];
        this.min(next).store_array(out);
    }
    let best = minima[0].min(minima[1]).reduce_min();
    let sum = sums[0] + sums[1];
    Survey { minima, best, clean: best > f64::NEG_INFINITY && sum.simd_eq(sum).all_true() }
}

/// The least cost, passing over NaN.
#[inline(always)]
pub(crate) fn least<S: Simd>(simd: S, costs: &[f64]) -> f64 {
    let mut least = infinite(simd);
    each_vector(
        simd,
        costs,
        0,
        #[inline(always)]
        |_, vector| least = lesser(least, vector),
    );
    least.reduce_min()
}

/// How many costs ahead short rows are fetched: several rows, or the next matrix of a batch.
const SHORT_PREFETCH: usize = 256;

/// What one pass over a short row has learnt.
pub(crate) struct Best {
    pub value: f64,
    /// A column of that value, if it is finite.
    pub col: usize,
    /// Another column seems to have it too. A few ties go unseen.
    pub tied: bool,
    /// As in a [`Survey`].
    pub clean: bool,
}

#[inline(always)]
pub(crate) fn best_of_short<S: Simd>(simd: S, costs: &[f64], price: &[f64]) -> Best {
    // A last short vector overlaps the one before it, which does no harm here and is much cheaper
    // than padding. Only a row shorter than one vector is padded.
    let mut padded = [f64::INFINITY; LANES];
    let costs = if costs.len() >= LANES {
        costs
    } else {
        padded
            .iter_mut()
            .enumerate()
            .for_each(|(lane, cost)| *cost = costs[lane.min(costs.len() - 1)]);
        &padded
    };
    let (price, last) = (&price[..costs.len()], costs.len() - LANES);
    let mut least =
        f64x8::from_slice(simd, &costs[last..]) - f64x8::from_slice(simd, &price[last..]);
    // For each lane, the first column of the vector that had its least.
    let (mut sum, mut starts) = (least, i64x8::splat(simd, last as i64));
    let earlier = costs[..costs.len() - 1].as_chunks().0.iter().zip(price.as_chunks().0);
    for (index, (costs, price)) in earlier.enumerate().rev() {
        prefetch(costs.as_ptr().wrapping_add(SHORT_PREFETCH));
        let values = load(simd, costs) - load(simd, price);
        starts = values.simd_le(least).select(i64x8::splat(simd, (index * LANES) as i64), starts);
        (least, sum) = (least.min(values), sum + values);
    }
    let value = least.reduce_min();
    let lanes = least.simd_eq(value).to_bitmask();
    let lane = lanes.trailing_zeros() as usize % LANES;
    Best {
        value,
        col: starts.as_slice()[lane] as usize + lane,
        tied: lanes & lanes.wrapping_sub(1) != 0,
        clean: value > f64::NEG_INFINITY && sum.simd_eq(sum).all_true(),
    }
}

impl<S: Simd> Survey<S> {
    /// The class minimum that has `rank` others before it. At least as many values are under it.
    #[inline(always)]
    pub fn threshold(&self, simd: S, rank: usize) -> f64 {
        ranked(simd, self.minima, rank)
    }
}

/// The greatest of the sixteen that has no more than `rank` others under it.
#[inline(always)]
pub(super) fn ranked<S: Simd>(simd: S, [low, high]: [f64x8<S>; 2], rank: usize) -> f64 {
    let (zero, one) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0));
    let mut before = [[zero; 2]; 2];
    for (half, before) in [low, high].iter().zip(&mut before) {
        for other in half.to_array() {
            before[0] += low.simd_gt(other).select(one, zero);
            before[1] += high.simd_gt(other).select(one, zero);
        }
    }
    let none = f64x8::splat(simd, f64::NEG_INFINITY);
    let low = (before[0][0] + before[1][0]).simd_le(rank as f64).select(low, none);
    let high = (before[0][1] + before[1][1]).simd_le(rank as f64).select(high, none);
    low.max(high).reduce_max()
}

/// A bit for each of the block's columns whose value is at most `limit`, which is finite.
/// A NaN may count as within it.
#[inline(always)]
pub(crate) fn at_most<S: Simd>(
    simd: S,
    row: Priced<'_, impl Costs>,
    block: usize,
    limit: f64,
) -> u64 {
    within::<false, S>(simd, row, block, limit)
}

/// With `EVERY_NAN`, each NaN counts as within the limit, even one in the padding past the row's end.
#[inline(always)]
fn within<const EVERY_NAN: bool, S: Simd>(
    simd: S,
    row: Priced<'_, impl Costs>,
    block: usize,
    limit: f64,
) -> u64 {
    if let Some(mask) = row.quick_not_over(simd, block, limit) {
        return mask;
    }
    let mut mask = 0;
    each_in_block(
        simd,
        row,
        block,
        #[inline(always)]
        |index, values| {
            let lanes = if EVERY_NAN { !values.simd_gt(limit) } else { values.simd_le(limit) };
            mask |= lanes.to_bitmask() << (index * LANES);
        },
    );
    mask
}

/// The first column, going round from `start`, whose value is at most `limit` and which `accept`s.
#[inline(always)]
pub(crate) fn find<S: Simd>(
    simd: S,
    row: Priced<'_, impl Costs>,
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
    row: Priced<'_, impl Costs>,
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
        if count > cols.len() {
            return None;
        }
    }
    unpack(hits, &mut cols[..count]);
    Some(count)
}

/// [`filter`] does little with each cost. The CPU then keeps up with every other line of 64-bit costs
/// by itself, and asking for all slows a matrix that is in the last cache.
const FILTER_PREFETCH_STRIDE: usize = 2 * LANES;

/// [`collect`] in one pass, for a limit that is known beforehand. A NaN counts as within it, so
/// every invalid cost is collected, and perhaps with it a column just past the row's end.
#[inline(always)]
pub(crate) fn filter<S: Simd>(
    simd: S,
    row: Priced<'_, impl Costs>,
    hits: &mut [Hits],
    limit: f64,
    cols: &mut [u32],
) -> Option<usize> {
    let (mut blocks, mut count) = (0, 0);
    for block in 0..hits.len() {
        prefetch_block(row.costs.cells(), block, FILTER_PREFETCH_STRIDE);
        let mask = within::<true, S>(simd, row, block, limit);
        hits[blocks] = Hits { block, mask };
        blocks += usize::from(mask != 0);
        count += mask.count_ones() as usize;
    }
    unpack(hits, cols.get_mut(..count)?);
    Some(count)
}

/// Fills `cols` from the masks, none of which is empty.
#[inline(always)]
fn unpack(hits: &mut [Hits], cols: &mut [u32]) {
    let mut at = 0;
    for col in cols {
        let Hits { block, mask } = &mut hits[at];
        *col = (*block * BLOCK) as u32 + mask.trailing_zeros();
        *mask &= mask.wrapping_sub(1);
        at += usize::from(*mask == 0);
    }
}
