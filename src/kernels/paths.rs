//! Shortest augmenting paths that read whole rows, with next to no set-up. A set of columns is a few integers.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};

use super::{BLOCK, LANES, VECTORS_PER_BLOCK, Vector, infinite, lesser, load, store};
use crate::error::{Fallible, Stop};

/// No sum of a few hundred numbers under this overflows.
pub(super) const TAME: f64 = 1e290;

/// The link of a line without a partner.
pub(crate) const NONE: u32 = u32::MAX - 1;

/// Read from the right place, it has NaN in any one lane.
const ONE_NAN: [f64; 2 * LANES] = {
    let mut lanes = [0.0; 2 * LANES];
    lanes[LANES] = f64::NAN;
    lanes
};

/// Costs in which less is better.
pub(crate) trait Rows {
    /// Past the last column it may hold anything.
    fn row(&mut self, row: usize, width: usize) -> Fallible<&[Vector]>;

    fn cost(&self, row: usize, col: usize) -> f64;
}

/// Prices and pairs. There are no more rows than columns, and all vectors of columns are of one width.
pub(crate) struct Paths<'m> {
    pub col_of_row: &'m mut [u32],
    pub row_of_col: &'m mut [u32],
    pub free_cols: &'m mut [u64],
    /// Padded with -inf.
    pub price: &'m mut [Vector],
    /// The cost of each column's pair.
    pub held: &'m mut [Vector],
    /// NaN once the column is settled, which no comparison lets through.
    pub distance: &'m mut [Vector],
    /// The row that reaches each column, and the distance at which it was settled.
    pub labels: &'m mut [[Vector; 2]],
    pub visits: usize,
}

impl Paths<'_> {
    /// Settles `root`, and gives the path's length. Rows stay out for `limit`, which may be infinite.
    /// `CutOff` if the length is `most` or more, and `Overflow` if there is no path or the numbers grow too large.
    #[inline(always)]
    pub fn augment<S: Simd>(
        &mut self,
        simd: S,
        rows: &mut impl Rows,
        root: usize,
        [limit, most]: [f64; 2],
    ) -> Fallible<f64> {
        let width = self.price.len();
        let (distance, labels) = (&mut self.distance[..width], &mut self.labels[..width]);
        for at in 0..width {
            infinite(simd).store_array(&mut distance[at]);
            infinite(simd).store_array(&mut labels[at][1]);
        }
        let (mut row, mut offset, mut leaver, mut to_leave) = (root, 0.0, root, f64::INFINITY);
        let (mut current, too_far) = (f64::NEG_INFINITY, most.min(TAME));
        let (end, length) = loop {
            self.visits += 1;
            if limit < f64::INFINITY && offset + limit < to_leave {
                (leaver, to_leave) = (row, offset + limit);
            }
            let (costs, from) =
                (&rows.row(row, width)?[..width], f64x8::splat(simd, f64::from(row as i32)));
            let mut least = infinite(simd);
            for at in 0..width {
                let old = load(simd, &distance[at]);
                let new = load(simd, &costs[at]) - load(simd, &self.price[at]) + offset;
                let closer = new.simd_lt(old);
                store(closer.select(from, load(simd, &labels[at][0])), &mut labels[at][0]);
                store(closer.select(new, old), &mut distance[at]);
                least = lesser(least, closer.select(new, old));
            }
            let least = least.reduce_min();
            // Rounding can make a distance fall, and errors must not add up along a path.
            current = if least < current { current } else { least };
            if limit < f64::INFINITY && to_leave < current {
                break (NONE, to_leave);
            } else if current >= too_far || least <= -TAME {
                return Err(if current >= most && most < f64::INFINITY {
                    Stop::CutOff
                } else {
                    Stop::Overflow
                });
            }
            let [free, col] = first_equal(simd, distance, least, self.free_cols);
            if free != NONE {
                break (free, current);
            }
            let (at, lane) =
                (if width == 1 { 0 } else { col as usize / LANES }, col as usize % LANES);
            let nan = f64x8::from_slice(simd, &ONE_NAN[LANES - lane..][..LANES]);
            (load(simd, &distance[at]) + nan).store_array(&mut distance[at]);
            labels[at][1][lane] = current;
            row = self.row_of_col[col as usize] as usize;
            offset = current - (self.held[at][lane] - self.price[at][lane]);
        };
        if length.abs() >= TAME {
            return Err(Stop::Overflow);
        }
        for (price, [_, settled]) in self.price.iter_mut().zip(&*labels) {
            let rise = (load(simd, settled) - length).min(f64x8::splat(simd, 0.0));
            (load(simd, price) + rise).store_array(price);
        }
        let mut col = end;
        if end == NONE {
            col = std::mem::replace(&mut self.col_of_row[leaver], NONE);
        } else {
            self.free_cols[end as usize / BLOCK] &= !(1 << (end as usize % BLOCK));
        }
        while col != NONE {
            let (at, lane) = (col as usize / LANES, col as usize % LANES);
            let row = labels[at][0][lane] as u32;
            self.row_of_col[col as usize] = row;
            self.held[at][lane] = rows.cost(row as usize, col as usize);
            col = std::mem::replace(&mut self.col_of_row[row as usize], col);
        }
        Ok(length)
    }
}

/// The first free column of that value, and the first of any kind.
#[inline(always)]
pub(super) fn first_equal<S: Simd>(
    simd: S,
    values: &[Vector],
    value: f64,
    free_cols: &[u64],
) -> [u32; 2] {
    if values.len() <= VECTORS_PER_BLOCK {
        return first_in_block(simd, values, value, free_cols[0], 0, [NONE; 2]);
    }
    let mut found = [NONE; 2];
    for (block, values) in values.chunks(VECTORS_PER_BLOCK).enumerate().rev() {
        found = first_in_block(simd, values, value, free_cols[block], block * BLOCK, found);
    }
    found
}

#[inline(always)]
fn first_in_block<S: Simd>(
    simd: S,
    values: &[Vector],
    value: f64,
    free: u64,
    first: usize,
    otherwise: [u32; 2],
) -> [u32; 2] {
    let mut equal = 0;
    for vector in values.iter().rev() {
        equal = equal << LANES | load(simd, vector).simd_eq(value).to_bitmask();
    }
    let first_of = |set: u64, otherwise| {
        select_unpredictable(set != 0, first as u32 + set.trailing_zeros(), otherwise)
    };
    [first_of(equal & free, otherwise[0]), first_of(equal, otherwise[1])]
}
