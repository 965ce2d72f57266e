//! Coordinates as f64, and the distances between them.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};

use crate::Cost;
use crate::costs::Points;
use crate::error::Fallible;
use crate::kernels::{Kernels, LANES, Vector, vectorized};
use crate::metric::Gauge;
use crate::runtime::Arena;

/// A whole row is computed this many vectors at a time, so that no sum waits for the one before.
const STRIDE: usize = 4;

/// One point after another.
#[derive(Clone, Copy)]
pub(crate) struct Cloud<'m> {
    pub dimensions: usize,
    pub(super) coordinates: &'m [f64],
}

impl<'m> Cloud<'m> {
    /// The points of the rows (side 0) or the columns (side 1), in the order given.
    pub fn read<T: Cost>(
        points: &Points<'_, T>,
        side: usize,
        count: usize,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        Self::new(count, points.dimensions, &points.coordinates_of(side), arena)
    }

    #[inline(never)]
    pub fn new(
        count: usize,
        dimensions: usize,
        coordinate: &dyn Fn(usize, usize) -> f64,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let coordinates = arena.take(count * dimensions, 0.0)?;
        for (line, point) in coordinates.chunks_exact_mut(dimensions).enumerate() {
            arena.watch().spend_scattered(dimensions)?;
            point.iter_mut().enumerate().for_each(|(axis, out)| *out = coordinate(line, axis));
        }
        Ok(Self { dimensions, coordinates })
    }

    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimensions
    }

    #[inline(always)]
    pub fn point(&self, line: usize) -> &'m [f64] {
        &self.coordinates[line * self.dimensions..][..self.dimensions]
    }

    pub fn points(&self, lines: std::ops::Range<usize>) -> &'m [f64] {
        &self.coordinates[lines.start * self.dimensions..lines.end * self.dimensions]
    }
}

/// Both sides of a problem.
#[derive(Clone, Copy)]
pub(crate) struct Clouds<'m> {
    pub rows: Cloud<'m>,
    pub cols: Cloud<'m>,
    pub gauge: Gauge,
}

impl<'m> Clouds<'m> {
    /// The distances will be multiplied by `scale`.
    pub fn read<T: Cost>(
        points: &Points<'_, T>,
        [rows, cols]: [usize; 2],
        scale: f64,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let (rows, cols) =
            (Cloud::read(points, 0, rows, arena)?, Cloud::read(points, 1, cols, arena)?);
        Ok(Self { rows, cols, gauge: points.gauge(scale) })
    }

    #[inline(never)]
    pub fn cost(&self, row: usize, col: usize) -> f64 {
        self.gauge.cost(self.cols.point(col).iter().copied(), self.rows.point(row))
    }
}

/// The columns' points, with one vector for each axis of each eight of them.
#[derive(Clone, Copy)]
pub(crate) struct Packed<'m> {
    pub count: usize,
    pub dimensions: usize,
    pub gauge: Gauge,
    /// Padded to whole strides with copies of the last point.
    vectors: &'m [Vector],
}

impl<'m> Packed<'m> {
    /// The most points of padding.
    pub const PADDING: usize = STRIDE * LANES;

    #[inline(never)]
    pub fn new(
        count: usize,
        dimensions: usize,
        gauge: Gauge,
        coordinate: &dyn Fn(usize, usize) -> f64,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let eights = count.next_multiple_of(Self::PADDING) / LANES;
        let vectors = arena.take(eights * dimensions, Vector::default())?;
        for (eight, axes) in vectors.chunks_exact_mut(dimensions).enumerate() {
            arena.watch().spend_scattered(LANES * dimensions)?;
            for lane in 0..LANES {
                for (axis, vector) in axes.iter_mut().enumerate() {
                    vector[lane] = coordinate((eight * LANES + lane).min(count - 1), axis);
                }
            }
        }
        Ok(Self { count, dimensions, gauge, vectors })
    }

    /// The vectors of the columns from `eight` x 8 on, one for each axis.
    #[inline(always)]
    pub(super) fn axes(&self, eight: usize) -> &'m [Vector] {
        &self.vectors[eight * self.dimensions..][..self.dimensions]
    }

    #[inline(always)]
    pub fn point(&self, col: usize) -> impl Iterator<Item = f64> + Clone {
        self.axes(col / LANES).iter().map(move |vector| vector[col % LANES])
    }

    #[inline(always)]
    pub fn cost(&self, point: &[f64], col: usize) -> f64 {
        self.gauge.cost(self.point(col), point)
    }

    /// From each point, the costs of `N` x 8 columns from `eight` x 8 on.
    #[inline(always)]
    pub(super) fn costs<S: Simd, const R: usize, const N: usize>(
        &self,
        simd: S,
        points: [&[f64]; R],
        eight: usize,
    ) -> [[f64x8<S>; N]; R] {
        let dimensions = points[0].len();
        let vectors = std::array::from_fn(|index| {
            &self.vectors[(eight + index) * dimensions..][..dimensions]
        });
        self.gauge.costs(simd, points, vectors)
    }

    /// Writes a row of costs for each of the points.
    pub fn fill_rows(&self, kernels: Kernels, points: &[f64], out: &mut [f64]) {
        let (rows, dimensions) = (points.len() / self.dimensions, self.dimensions);
        let point = |row: usize| &points[row * dimensions..][..dimensions];
        vectorized!(kernels, simd => for first in (0..self.count).step_by(Self::PADDING) {
            let mut row = 0;
            // Rows that are computed together share the loads, which are most of the time in many dimensions.
            // Only the widest level has the registers for a whole stride of each.
            while row + STRIDE <= rows && has_wide_registers(simd) && self.gauge.is_of_squares() {
                let points: [_; STRIDE] = std::array::from_fn(|next| point(row + next));
                for costs in self.costs::<_, STRIDE, STRIDE>(simd, points, first / LANES) {
                    self.write(costs, [row, first], out);
                    row += 1;
                }
            }
            while row + STRIDE <= rows && !has_wide_registers(simd) && self.gauge.is_of_squares() {
                let points: [_; STRIDE] = std::array::from_fn(|next| point(row + next));
                let mut block = [[f64x8::splat(simd, 0.0); STRIDE]; STRIDE];
                for eight in 0..STRIDE {
                    let part = self.costs::<_, STRIDE, 1>(simd, points, first / LANES + eight);
                    block.iter_mut().zip(part).for_each(|(costs, [part])| costs[eight] = part);
                }
                for costs in block {
                    self.write(costs, [row, first], out);
                    row += 1;
                }
            }
            for row in row..rows {
                let [costs] = self.costs::<_, 1, STRIDE>(simd, [point(row)], first / LANES);
                self.write(costs, [row, first], out);
            }
        })
    }

    #[inline(always)]
    fn write<S: Simd>(
        &self,
        vectors: [f64x8<S>; STRIDE],
        [row, first]: [usize; 2],
        out: &mut [f64],
    ) {
        let mut costs = [Vector::default(); STRIDE];
        for (vector, cost) in vectors.into_iter().zip(&mut costs) {
            vector.store_array(cost);
        }
        let out = &mut out[row * self.count + first..(row + 1) * self.count];
        match out.first_chunk_mut::<{ STRIDE * LANES }>() {
            Some(whole) => whole.copy_from_slice(costs.as_flattened()),
            None => out.copy_from_slice(&costs.as_flattened()[..out.len()]),
        }
    }
}

#[inline(always)]
fn has_wide_registers<S: Simd>(_: S) -> bool {
    size_of::<S::f64s>() >= size_of::<Vector>()
}
