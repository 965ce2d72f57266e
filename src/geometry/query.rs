//! A row's best columns, by a descent that skips every box whose floor is too high.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};

use super::Cloud;
use super::tree::{LEAF, MOST_LEVELS, Tree};
use crate::error::Fallible;
use crate::kernels::{BLOCK, LANES, Vector, bits, vectorized};
use crate::metric::MARGIN;
use crate::runtime::{Arena, Watch, select};

/// Spreads the pivots of a selection over a block.
const PIVOT_STRIDE: u32 = 23;

/// The slack, as a share of the typical best cost: well over a floor's margin, and far under the tolerance.
const SLACK: f64 = 16.0 * MARGIN;
const SAMPLES: usize = 16;

/// What a query asks for: the best `count` columns among those whose value is under `ceiling`.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub count: usize,
    pub ceiling: f64,
    /// Columns that are better by no more than this may be missed. That skips a crowd of near ties.
    pub tolerance: f64,
    /// Leaves out the columns that are [hidden](Tree::hide).
    pub only_visible: bool,
}

impl Wanted {
    pub fn best(count: usize, ceiling: f64) -> Self {
        Self { count, ceiling, tolerance: 0.0, only_visible: false }
    }
}

/// Columns, in no particular order. No other column's value is under `bound` by more than the tree's slack.
pub(crate) struct Found<'m> {
    cols: &'m mut [u32],
    costs: &'m mut [f64],
    values: &'m mut [f64],
    /// For selecting among many values.
    spare: &'m mut [f64],
    len: usize,
    pub bound: f64,
    /// Those that the query computed, to columns and to boxes.
    pub distances: usize,
}

impl<'m> Found<'m> {
    /// With room for queries that want up to `most` columns, or that find no more than that.
    pub fn new(most: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        let room = (Self::overfull(most) + LEAF * LANES).next_multiple_of(BLOCK);
        let (cols, values) = (arena.take(room, 0)?, arena.take(room, 0.0)?);
        let (costs, spare) = (arena.take(room, 0.0)?, arena.take(room, 0.0)?);
        Ok(Self { cols, costs, values, spare, len: 0, bound: 0.0, distances: 0 })
    }

    pub fn cols(&self) -> &[u32] {
        &self.cols[..self.len]
    }

    pub fn costs(&self) -> &[f64] {
        &self.costs[..self.len]
    }

    /// Tells the watch of the last query, and returns the distances that it computed.
    pub fn charge(&self, watch: &Watch) -> Fallible<usize> {
        watch.spend_scattered(self.distances).map(|()| self.distances)
    }

    /// The length beyond which all but the wanted columns are dropped. A list of usual length and one
    /// more leaf stay within a block.
    fn overfull(wanted: usize) -> usize {
        wanted.saturating_add((wanted / 4).max(wanted.min(BLOCK / 2 - LANES)))
    }

    /// For the block from `first` on, a bit for each value that is under `pivot`, and for each that equals it.
    #[inline(always)]
    fn compare<S: Simd>(&self, simd: S, first: usize, pivot: f64) -> [u64; 2] {
        let (mut under, mut equal) = (0, 0);
        for (index, vector) in self.values[first..][..BLOCK].as_chunks().0.iter().enumerate() {
            under |= load(simd, vector).simd_lt(pivot).to_bitmask() << (index * LANES);
            equal |= load(simd, vector).simd_eq(pivot).to_bitmask() << (index * LANES);
        }
        let used = u64::MAX >> (first + BLOCK).saturating_sub(self.len);
        [under & used, equal & used]
    }

    /// The value that has `rank` others before it, and how many are under it.
    #[inline(always)]
    fn value_of_rank<S: Simd>(&mut self, simd: S, rank: usize) -> (f64, usize) {
        let len = self.len;
        if len > BLOCK {
            self.spare[..len].copy_from_slice(&self.values[..len]);
            let value = select(&mut self.spare[..len], rank);
            return (value, self.spare[..rank].iter().filter(|&&other| other < value).count());
        }
        // Quickselect on a set of bits, which moves nothing and hardly branches.
        let (mut possible, mut at) = (u64::MAX >> (BLOCK - len), 0);
        loop {
            // Columns arrive roughly best first, so the pivots must come from all over.
            at += PIVOT_STRIDE;
            at = (at + possible.rotate_right(at).trailing_zeros()) % u64::BITS;
            let pivot = self.values[at as usize];
            let [under, equal] = self.compare(simd, 0, pivot);
            let before = under.count_ones() as usize;
            if (before..before + equal.count_ones() as usize).contains(&rank) {
                return (pivot, before);
            }
            possible &= select_unpredictable(rank < before, under, !(under | equal));
        }
    }

    /// Keeps the `wanted` best, and lowers the bound to the next.
    #[inline(always)]
    fn trim<S: Simd>(&mut self, simd: S, wanted: usize) {
        let (bound, better) = self.value_of_rank(simd, wanted);
        let (mut ties, mut kept) = (wanted - better, 0);
        for first in (0..self.len).step_by(BLOCK) {
            let [mut keep, equal] = self.compare(simd, first, bound);
            for tie in bits(equal).take(ties) {
                (keep, ties) = (keep | 1 << tie, ties - 1);
            }
            for at in bits(keep).map(|bit| first + bit) {
                (self.cols[kept], self.costs[kept]) = (self.cols[at], self.costs[at]);
                self.values[kept] = self.values[at];
                kept += 1;
            }
        }
        (self.len, self.bound) = (kept, bound);
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, vector: &Vector) -> f64x8<S> {
    f64x8::load_array_ref(simd, vector)
}

#[inline(always)]
fn lesser<S: Simd>(known: f64x8<S>, other: f64x8<S>) -> f64x8<S> {
    other.simd_lt(known).select(other, known)
}

impl Tree<'_> {
    /// Gives later queries from these points a slack, up to `most`. A floor lies a margin too low, so
    /// without one a query would read every column that ties with its best.
    pub fn allow_slack(
        &mut self,
        most: f64,
        from: Cloud<'_>,
        price: &[f64],
        found: &mut Found<'_>,
        watch: &Watch,
    ) -> Fallible {
        let mut best_costs = [0.0; SAMPLES];
        for (sample, best_cost) in best_costs.iter_mut().enumerate().filter(|_| most > 0.0) {
            let point = from.point(from.len() / SAMPLES * sample);
            self.query(point, price, Wanted::best(1, f64::INFINITY), found);
            *best_cost = found.costs().first().map_or(0.0, |cost| cost.abs());
            found.charge(watch)?;
        }
        self.slack = most.min(SLACK * select(&mut best_costs, SAMPLES / 2));
        Ok(())
    }

    /// `price` is nowhere higher than when the floors were last raised.
    #[inline(never)]
    pub fn query(&self, point: &[f64], price: &[f64], wanted: Wanted, found: &mut Found<'_>) {
        (found.len, found.bound, found.distances) = (0, wanted.ceiling, 0);
        vectorized!(self.kernels, simd => self.descend(simd, point, price.as_chunks().0, wanted, found))
    }

    #[inline(always)]
    fn descend<S: Simd>(
        &self,
        simd: S,
        point: &[f64],
        price: &[Vector],
        Wanted { count: wanted, tolerance, only_visible, .. }: Wanted,
        found: &mut Found<'_>,
    ) {
        // Boxes that wait: (least value, level, index in the level).
        let mut waiting = [(f64::NEG_INFINITY, self.levels as u32, 0u32); MOST_LEVELS * LANES];
        let (mut len, mut skipped) = (1, f64x8::splat(simd, f64::INFINITY));
        let hides = if only_visible { u64::MAX } else { 0 };
        loop {
            let is_last = len == 0;
            if found.len > if is_last { wanted } else { Found::overfull(wanted) } {
                found.trim(simd, wanted);
            }
            if is_last {
                found.bound = found.bound.min(skipped.reduce_min() + self.slack);
                return;
            }
            len -= 1;
            let (least, level, index) = waiting[len];
            // Until the list is full nothing is skipped but what is over the ceiling.
            let enough =
                found.bound - if found.len >= wanted { tolerance + self.slack } else { 0.0 };
            if least >= enough {
                skipped = lesser(skipped, f64x8::splat(simd, least));
                continue;
            }
            found.distances += if level == 0 { LEAF * LANES } else { LANES };
            let Some(level) = level.checked_sub(1) else {
                let hidden = hides & u64::from(self.hidden_cols[index as usize]);
                self.read_leaf(simd, point, price, (index as usize, hidden), found);
                continue;
            };
            let family = self.firsts[level as usize] + index as usize;
            let extents = &self.extents[family * point.len()..][..point.len()];
            let least = self.cols.gauge.least_values(simd, point, extents, &self.floors[family]);
            let open = least.simd_lt(found.bound).to_bitmask()
                & !(hides & u64::from(self.hidden_boxes[family]));
            // The most promising comes off first, since it lowers the bound most.
            let first = open & least.simd_eq(least.reduce_min()).to_bitmask();
            let least = least.to_array();
            for lane in bits((open ^ first) | first << LANES).map(|bit| bit % LANES) {
                waiting[len] = (least[lane], level, index * LANES as u32 + lane as u32);
                len += 1;
            }
        }
    }

    #[inline(always)]
    fn read_leaf<S: Simd>(
        &self,
        simd: S,
        point: &[f64],
        price: &[Vector],
        (leaf, hidden): (usize, u64),
        found: &mut Found<'_>,
    ) {
        let [costs] = self.cols.costs::<S, 1, LEAF>(simd, [point], leaf * LEAF);
        let ([mut values, mut stored], mut under) = ([[Vector::default(); LEAF]; 2], 0);
        for (index, (costs, price)) in costs.into_iter().zip(&price[leaf * LEAF..]).enumerate() {
            let vector = costs - load(simd, price);
            under |= vector.simd_lt(found.bound).to_bitmask() << (index * LANES);
            vector.store_array(&mut values[index]);
            costs.store_array(&mut stored[index]);
        }
        for at in bits(under & !hidden) {
            found.cols[found.len] = (leaf * LEAF * LANES + at) as u32;
            found.values[found.len] = values.as_flattened()[at];
            found.costs[found.len] = stored.as_flattened()[at];
            found.len += 1;
        }
    }
}
