//! Coordinates as f64, and the distances between them.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};

use crate::Cost;
use crate::costs::{Metric, Points};
use crate::error::Fallible;
use crate::kernels::{Kernels, LANES, Vector, vectorized};
use crate::runtime::Arena;

/// A whole row is computed this many vectors at a time, so that no sum waits for the one before.
const STRIDE: usize = 4;

/// From coordinates to the engine's costs.
#[derive(Clone, Copy)]
pub(crate) struct Gauge {
    pub metric: Metric,
    /// A power of two that multiplies each distance. It is negative when maximising.
    pub factor: f64,
}

impl Gauge {
    pub fn new<T: Cost>(points: &Points<'_, T>, scale: f64) -> Self {
        Self { metric: points.metric, factor: scale / points.unit }
    }

    /// Adds what a difference along one axis contributes.
    #[inline(always)]
    pub(super) fn add<S: Simd>(self, sum: f64x8<S>, along: f64x8<S>) -> f64x8<S> {
        sum + if self.metric == Metric::Manhattan { along.abs() } else { along * along }
    }

    /// The cost of such a sum.
    #[inline(always)]
    pub(super) fn cost<S: Simd>(self, sum: f64x8<S>) -> f64x8<S> {
        (if self.metric == Metric::Euclidean { sum.sqrt() } else { sum }) * self.factor
    }
}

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
        Self::new(
            count,
            points.dimensions,
            &|line, axis| points.coordinate(side, line, axis),
            arena,
        )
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
        Ok(Self { rows, cols, gauge: Gauge::new(points, scale) })
    }

    #[inline(never)]
    pub fn cost(&self, row: usize, col: usize) -> f64 {
        let ends = self.cols.point(col).iter().zip(self.rows.point(row));
        self.gauge.metric.of(ends.map(|(to, from)| to - from)) * self.gauge.factor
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
            for (axis, vector) in axes.iter_mut().enumerate() {
                for (lane, out) in vector.iter_mut().enumerate() {
                    *out = coordinate((eight * LANES + lane).min(count - 1), axis);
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
    pub fn point(&self, col: usize) -> impl Iterator<Item = f64> {
        self.axes(col / LANES).iter().map(move |vector| vector[col % LANES])
    }

    #[inline(always)]
    pub fn cost(&self, point: &[f64], col: usize) -> f64 {
        self.gauge.metric.of(self.point(col).zip(point).map(|(to, from)| to - from))
            * self.gauge.factor
    }

    /// The costs of `N` x 8 columns from `eight` x 8 on.
    #[inline(always)]
    pub(super) fn costs<S: Simd, const N: usize>(
        &self,
        simd: S,
        point: &[f64],
        eight: usize,
    ) -> [f64x8<S>; N] {
        let vectors: [_; N] = std::array::from_fn(|index| {
            &self.vectors[(eight + index) * point.len()..][..point.len()]
        });
        let mut sums = [f64x8::splat(simd, 0.0); N];
        for (axis, &from) in point.iter().enumerate() {
            for (vectors, sum) in vectors.iter().zip(&mut sums) {
                let to = f64x8::load_array_ref(simd, &vectors[axis]);
                *sum = self.gauge.add(*sum, to - from);
            }
        }
        for sum in &mut sums {
            *sum = self.gauge.cost(*sum);
        }
        sums
    }

    /// Writes a row of costs for each of the points.
    pub fn fill_rows(&self, kernels: Kernels, points: &[f64], out: &mut [f64]) {
        let rows = points.len() / self.dimensions;
        vectorized!(kernels, simd => {
            for first in (0..self.count).step_by(Self::PADDING) {
                for row in 0..rows {
                    let point = &points[row * self.dimensions..][..self.dimensions];
                    let mut costs = [Vector::default(); STRIDE];
                    let vectors = self.costs::<_, STRIDE>(simd, point, first / LANES);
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
        })
    }
}
