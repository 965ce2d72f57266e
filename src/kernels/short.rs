//! Shortest augmenting paths for up to 64 columns. The distances stay in vector registers, and a set of
//! columns is one integer.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8, i64x8};

use super::{LANES, Vector, bits, infinite, load};

/// No sum of a few hundred numbers under this overflows.
const TAME: f64 = 1e290;

/// The link of a line without a partner.
pub(crate) const NONE: u32 = u32::MAX - 1;

/// A solved problem of `V` vectors of columns. There are no more rows than columns.
pub(crate) struct Short<const V: usize> {
    col_of_row: [[u32; LANES]; V],
    row_of_col: [[u32; LANES]; V],
    price: [Vector; V],
    /// The first prices, which are the highest.
    opening: [Vector; V],
    pub searches: usize,
    pub visits: usize,
}

impl<const V: usize> Short<V> {
    #[inline(always)]
    pub fn new() -> Self {
        let (links, price) = ([[NONE; LANES]; V], [[0.0; LANES]; V]);
        Self { col_of_row: links, row_of_col: links, price, opening: price, searches: 0, visits: 0 }
    }

    pub fn links(&self) -> [&[u32]; 2] {
        [self.col_of_row.as_flattened(), self.row_of_col.as_flattened()]
    }

    /// The first and the last.
    pub fn prices(&self) -> [&[f64]; 2] {
        [self.opening.as_flattened(), self.price.as_flattened()]
    }

    /// The rows are padded with infinity, and stay out for `limit`, which may be infinite. False if a
    /// cost is invalid, if the numbers grow too large, or if there is no assignment.
    #[inline(always)]
    pub fn solve<S: Simd>(
        &mut self,
        simd: S,
        costs: &[[Vector; V]],
        cols: usize,
        limit: f64,
    ) -> bool {
        let Some(mut free_cols) = self.open(simd, costs, cols, limit) else { return false };
        let mut free_rows = 0;
        // Each row takes a best column if one is free. No predictor could follow that, so it does not branch.
        for (row, costs) in costs.iter().enumerate() {
            let mut values = [infinite(simd); V];
            for at in 0..V {
                values[at] = load(simd, &costs[at]) - load(simd, &self.price[at]);
            }
            let (least, tied) = nearest(&values);
            let is_worth = least <= limit.min(TAME);
            let available = select_unpredictable(is_worth, tied & free_cols, 0);
            let col = available.trailing_zeros();
            self.col_of_row.as_flattened_mut()[row] =
                select_unpredictable(available != 0, col, NONE);
            let holder = &mut self.row_of_col.as_flattened_mut()[col as usize % (V * LANES)];
            *holder = select_unpredictable(available != 0, row as u32, *holder);
            free_cols &= !(available & available.wrapping_neg());
            free_rows |= u64::from((available == 0) & (least <= limit)) << row;
        }
        for root in bits(free_rows) {
            if !self.augment(simd, costs, limit, root, &mut free_cols) {
                return false;
            }
        }
        true
    }

    /// Checks the costs, and gives the set of all columns. Where all get a row, their least costs are their prices.
    #[inline(always)]
    fn open<S: Simd>(
        &mut self,
        simd: S,
        costs: &[[Vector; V]],
        cols: usize,
        limit: f64,
    ) -> Option<u64> {
        let (mut least, mut sum) = ([infinite(simd); V], [f64x8::splat(simd, 0.0); V]);
        for row in costs {
            for at in 0..V {
                let costs = load(simd, &row[at]);
                // A sum carries NaN along.
                (least[at], sum[at]) = (least[at].min(costs), sum[at] + costs);
            }
        }
        let (all, mut sound) = (u64::MAX >> (u64::BITS as usize - cols), 0);
        let is_perfect = costs.len() == cols && limit == f64::INFINITY;
        for at in 0..V {
            let mut is_sound = least[at].simd_gt(-TAME) & sum[at].simd_eq(sum[at]);
            if is_perfect {
                is_sound &= least[at].simd_lt(TAME);
                is_sound
                    .select(least[at], f64x8::splat(simd, 0.0))
                    .store_array(&mut self.price[at]);
            }
            sound |= is_sound.to_bitmask() << (at * LANES);
        }
        self.opening = self.price;
        (sound & all == all).then_some(all)
    }

    #[inline(always)]
    fn augment<S: Simd>(
        &mut self,
        simd: S,
        costs: &[[Vector; V]],
        limit: f64,
        root: usize,
        free_cols: &mut u64,
    ) -> bool {
        let (mut distance, mut via) = ([infinite(simd); V], [i64x8::splat(simd, 0); V]);
        // A settled column keeps its distance here, and gets a price that no row would pay.
        let (mut settled, mut price) = (distance, distance);
        for (price, stored) in price.iter_mut().zip(&self.price) {
            *price = load(simd, stored);
        }
        let lanes = i64x8::from_fn(simd, |lane| lane as i64);
        let (mut row, mut offset, mut leaver, mut to_leave) = (root, 0.0, root, f64::INFINITY);
        let mut current = f64::NEG_INFINITY;
        let (end, length) = loop {
            self.visits += 1;
            leaver = select_unpredictable(offset + limit < to_leave, row, leaver);
            to_leave = if offset + limit < to_leave { offset + limit } else { to_leave };
            for at in 0..V {
                let new = load(simd, &costs[row][at]) - price[at] + offset;
                via[at] = new.simd_lt(distance[at]).select(i64x8::splat(simd, row as i64), via[at]);
                distance[at] = distance[at].min(new);
            }
            let (least, tied) = nearest(&distance);
            // Rounding can make a distance fall, and errors must not add up along a path.
            let least = if least < current { current } else { least };
            current = least;
            if to_leave < least {
                break (NONE, to_leave);
            } else if least > TAME {
                return false;
            } else if tied & *free_cols != 0 {
                break ((tied & *free_cols).trailing_zeros(), least);
            }
            let col = tied.trailing_zeros() as usize % (V * LANES);
            row = self.row_of_col.as_flattened()[col] as usize;
            offset = least - (costs[row].as_flattened()[col] - self.price.as_flattened()[col]);
            for at in 0..V {
                let is_col = (lanes + (at * LANES) as i64).simd_eq(col as i64);
                settled[at] = is_col.select(f64x8::splat(simd, least), settled[at]);
                distance[at] = is_col.select(infinite(simd), distance[at]);
                price[at] = is_col.select(f64x8::splat(simd, f64::NEG_INFINITY), price[at]);
            }
        };
        let mut vias = [[0; LANES]; V];
        for at in 0..V {
            let drop = (f64x8::splat(simd, length) - settled[at]).max(f64x8::splat(simd, 0.0));
            (load(simd, &self.price[at]) - drop).store_array(&mut self.price[at]);
            via[at].store_array(&mut vias[at]);
        }
        let col_of_row = self.col_of_row.as_flattened_mut();
        let mut col =
            if end == NONE { std::mem::replace(&mut col_of_row[leaver], NONE) } else { end };
        *free_cols &= !1u64.checked_shl(end).unwrap_or(0);
        while col != NONE {
            let row = vias.as_flattened()[col as usize] as usize;
            self.row_of_col.as_flattened_mut()[col as usize] = row as u32;
            col = std::mem::replace(&mut col_of_row[row], col);
        }
        self.searches += 1;
        length.abs() < TAME
    }
}

/// The least of some values, none of them NaN, and the set of those that equal it.
#[inline(always)]
fn nearest<S: Simd, const V: usize>(values: &[f64x8<S>; V]) -> (f64, u64) {
    let (mut least, mut tied) = (values[0], 0);
    for &vector in &values[1..] {
        least = least.min(vector);
    }
    let least = least.reduce_min();
    for (at, vector) in values.iter().enumerate() {
        tied |= vector.simd_eq(least).to_bitmask() << (at * LANES);
    }
    (least, tied)
}
