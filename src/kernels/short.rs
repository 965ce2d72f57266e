//! A whole solve of a small matrix: first prices, a greedy pass, and [searches](super::paths).

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};

use super::paths::{NONE, Paths, Rows, TAME, first_equal};
use super::{BLOCK, LANES, VECTORS_PER_BLOCK, Vector, infinite, load};
use crate::error::Fallible;

/// The most vectors of columns.
pub(crate) const WIDEST: usize = 16;

/// One row after another, and then a vector of anything finite.
#[derive(Clone, Copy)]
pub(crate) struct Packed<'c> {
    pub costs: &'c [f64],
    pub rows: usize,
    pub cols: usize,
}

impl<'c> Packed<'c> {
    #[inline(always)]
    fn eight<S: Simd>(&self, simd: S, row: usize, first: usize) -> f64x8<S> {
        f64x8::from_slice(simd, &self.costs[row * self.cols + first..][..LANES])
    }

    #[inline(always)]
    fn vectors(&self, row: usize, width: usize) -> &'c [Vector] {
        &self.costs[row * self.cols..][..width * LANES].as_chunks().0[..width]
    }
}

impl Rows for Packed<'_> {
    #[inline(always)]
    fn row(&mut self, row: usize, width: usize) -> Fallible<&[Vector]> {
        Ok(self.vectors(row, width))
    }

    #[inline(always)]
    fn cost(&self, row: usize, col: usize) -> f64 {
        self.costs[row * self.cols + col]
    }
}

/// Read from the right place, it takes any number of last lanes to -inf.
const PADDING: [Vector; 2] = [[f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]];

/// The answer to a problem of up to `V` vectors of columns. There are no more rows than columns.
#[repr(C, align(64))]
pub(crate) struct Short<const V: usize> {
    pub price: [Vector; V],
    /// The first prices, which are the highest.
    pub opening: [Vector; V],
    /// The cost of each column's pair, or 0.
    pub held: [Vector; V],
    pub col_of_row: [[u32; LANES]; V],
    pub row_of_col: [[u32; LANES]; V],
    pub searches: u32,
    pub visits: usize,
}

impl<const V: usize> Short<V> {
    #[inline(always)]
    pub fn new() -> Self {
        let (links, price) = ([[NONE; LANES]; V], [[0.0; LANES]; V]);
        Self {
            col_of_row: links,
            row_of_col: links,
            price,
            opening: price,
            held: price,
            searches: 0,
            visits: 0,
        }
    }

    /// Rows stay out for `limit`, which may be infinite. False if a cost is invalid, if the numbers grow
    /// too large, or if there is no assignment.
    #[inline(always)]
    pub fn solve<S: Simd>(&mut self, simd: S, mut costs: Packed<'_>, limit: f64) -> bool {
        let Packed { rows, cols, .. } = costs;
        // The narrowest have loops of a known length.
        let width = if V < WIDEST { V } else { cols.div_ceil(LANES).min(V) };
        let (mut distance, mut labels) = ([[0.0; LANES]; V], [[[0.0; LANES]; 2]; V]);
        let mut paths = Paths {
            col_of_row: self.col_of_row.as_flattened_mut(),
            row_of_col: self.row_of_col.as_flattened_mut(),
            free_cols: &mut [u64::MAX; WIDEST / VECTORS_PER_BLOCK],
            price: &mut self.price[..width],
            held: &mut self.held[..width],
            distance: &mut distance[..width],
            labels: &mut labels[..width],
            visits: 0,
        };
        let is_perfect = rows == cols && limit == f64::INFINITY;
        if is_perfect && !(V > 1 && are_saturated(simd, costs)) {
            reduce_cols(simd, costs, |_| 0.0, paths.price);
            if V > 1 && are_lopsided(simd, costs, paths.price) {
                let other = &mut paths.labels.as_flattened_mut()[..width];
                reduce_rows_first(simd, costs, paths.price, [paths.distance, other]);
            }
        }
        let padding =
            f64x8::from_slice(simd, &PADDING.as_flattened()[width * LANES - cols..][..LANES]);
        let last = &mut paths.price[width - 1];
        load(simd, last).min(padding).store_array(last);
        let mut is_tame = infinite(simd).simd_gt(0.0);
        for (opening, price) in self.opening.iter_mut().zip(&*paths.price) {
            (*opening, is_tame) = (*price, is_tame & load(simd, price).simd_lt(TAME));
        }
        let mut free_rows = [[0; LANES]; V];
        let free_rows = free_rows.as_flattened_mut();
        let Some(free) = choose(simd, &mut paths, costs, limit, free_rows) else { return false };
        if is_tame.to_bitmask() != u8::MAX.into() {
            return false;
        }
        for &root in &free_rows[..free] {
            if paths.augment(simd, &mut costs, root.into(), [limit, f64::INFINITY]).is_err() {
                return false;
            }
        }
        (self.searches, self.visits) = (free as u32, paths.visits);
        true
    }
}

/// Writes each column's least cost, once `term_of` its row is taken off.
#[inline(always)]
fn reduce_cols<S: Simd>(
    simd: S,
    costs: Packed<'_>,
    term_of: impl Fn(usize) -> f64,
    out: &mut [Vector],
) {
    for (at, out) in out.iter_mut().enumerate() {
        let mut least = infinite(simd);
        for row in 0..costs.rows {
            least = least.min(costs.eight(simd, row, at * LANES) - term_of(row));
        }
        least.store_array(out);
    }
}

/// Takes off the rows' least costs before the columns', if that gives a higher bound than `price` does.
#[inline(always)]
fn reduce_rows_first<S: Simd>(
    simd: S,
    costs: Packed<'_>,
    price: &mut [Vector],
    [terms, other]: [&mut [Vector]; 2],
) {
    for (row, term) in terms.as_flattened_mut()[..costs.rows].iter_mut().enumerate() {
        let mut least = costs.eight(simd, row, costs.cols - LANES);
        for vector in costs.vectors(row, price.len() - 1) {
            least = least.min(load(simd, vector));
        }
        *term = least.reduce_min();
    }
    reduce_cols(simd, costs, |row| terms.as_flattened()[row], other);
    if sum(terms, costs.rows) + sum(other, costs.cols) > sum(price, costs.cols) {
        price.copy_from_slice(other);
    }
}

#[inline(always)]
fn sum(vectors: &[Vector], len: usize) -> f64 {
    vectors.as_flattened()[..len].iter().sum()
}

/// Whether neighbours in a row often tie, as gated costs and padding do. At equal prices a row that is
/// outbid then finds a free column among its ties.
#[inline(always)]
fn are_saturated<S: Simd>(simd: S, costs: Packed<'_>) -> bool {
    let mut ties = 0;
    for row in (0..costs.rows).step_by(2) {
        let cells = costs.eight(simd, row, 0);
        let is_tie = cells.simd_eq(costs.eight(simd, row, 1)) & cells.simd_lt(TAME);
        ties += is_tie.to_bitmask().count_ones() as usize;
    }
    4 * ties > costs.rows / 2 * LANES
}

/// Whether a few rows are cheapest for most columns, whose least costs then say little about their prices.
#[inline(always)]
fn are_lopsided<S: Simd>(simd: S, costs: Packed<'_>, least: &[Vector]) -> bool {
    let mut winners = 0;
    for row in 0..costs.rows {
        winners +=
            usize::from(costs.eight(simd, row, 0).simd_eq(load(simd, &least[0])).to_bitmask() != 0);
    }
    winners <= LANES / 2
}

/// Each row takes a best column if one is free. Lists the others that may not stay out, and counts them.
/// `None` if a cost is invalid.
#[inline(always)]
fn choose<S: Simd>(
    simd: S,
    paths: &mut Paths<'_>,
    costs: Packed<'_>,
    limit: f64,
    free_rows: &mut [u8],
) -> Option<usize> {
    let (width, mut free) = (paths.price.len(), 0);
    let (values, mut is_sound) = (&mut paths.distance[..width], infinite(simd).simd_gt(0.0));
    // No predictor could follow the choices, so it does not branch.
    for row in 0..costs.rows {
        let (vectors, mut least) = (costs.vectors(row, width), infinite(simd));
        for at in 0..width {
            is_sound &= load(simd, &vectors[at]).simd_gt(-TAME);
            let value = load(simd, &vectors[at]) - load(simd, &paths.price[at]);
            value.store_array(&mut values[at]);
            least = least.min(value);
        }
        let least = least.reduce_min();
        let [col, _] = first_equal(simd, values, least, paths.free_cols);
        let takes = (col != NONE) & (least <= limit.min(TAME));
        paths.col_of_row[row] = select_unpredictable(takes, col, NONE);
        let col = select_unpredictable(takes, col as usize, 0);
        let (holder, held) = (&mut paths.row_of_col[col], &mut paths.held.as_flattened_mut()[col]);
        *holder = select_unpredictable(takes, row as u32, *holder);
        *held = f64::from_bits(select_unpredictable(
            takes,
            vectors.as_flattened()[col].to_bits(),
            held.to_bits(),
        ));
        paths.free_cols[if width > VECTORS_PER_BLOCK { col / BLOCK } else { 0 }] &=
            !(u64::from(takes) << (col % BLOCK));
        free_rows[free] = row as u8;
        free += usize::from(!takes & (least <= limit));
    }
    (is_sound.to_bitmask() == u8::MAX.into()).then_some(free)
}
