//! The measures in vector code, for eight points at a time.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};

use super::{Measure, Metric, angle};

/// From coordinates on the chart to the engine's costs.
#[derive(Clone, Copy)]
pub(crate) struct Gauge {
    pub measure: Measure,
    /// A power of two that multiplies each distance. It is negative when maximising.
    pub factor: f64,
}

impl Gauge {
    pub fn new(metric: Metric, scale: f64) -> Self {
        let (measure, factor) = metric.measure();
        Self { measure, factor: factor * scale }
    }

    #[inline(always)]
    pub fn cost(self, to: impl Iterator<Item = f64> + Clone, from: &[f64]) -> f64 {
        self.measure.of(to.zip(from).map(|(to, &from)| [to, from])) * self.factor
    }

    #[inline(always)]
    pub fn is_of_squares(self) -> bool {
        matches!(self.measure, Measure::Squared | Measure::Euclidean)
    }

    /// Takes in the difference along one axis.
    #[inline(always)]
    pub(super) fn add<S: Simd>(self, sum: f64x8<S>, along: f64x8<S>) -> f64x8<S> {
        match self.measure {
            Measure::Squared | Measure::Euclidean | Measure::Arc => sum + along * along,
            Measure::Manhattan => sum + along.abs(),
            Measure::Chebyshev => along.abs().simd_gt(sum).select(along.abs(), sum),
        }
    }

    /// The costs from each of `R` points to `N` x 8 others, which have one vector for each axis.
    #[inline(always)]
    pub fn costs<S: Simd, const R: usize, const N: usize>(
        self,
        simd: S,
        points: [&[f64]; R],
        others: [&[[f64; 8]]; N],
    ) -> [[f64x8<S>; N]; R] {
        let mut sums = [[f64x8::splat(simd, 0.0); N]; R];
        for axis in 0..points[0].len() {
            for (point, sums) in points.iter().zip(&mut sums) {
                for (others, sum) in others.iter().zip(sums) {
                    *sum = self.add(*sum, f64x8::load_array_ref(simd, &others[axis]) - point[axis]);
                }
            }
        }
        for (point, sums) in points.iter().zip(&mut sums) {
            for (others, sum) in others.iter().zip(sums) {
                let distance = match self.measure {
                    Measure::Squared | Measure::Manhattan | Measure::Chebyshev => *sum,
                    Measure::Euclidean => sum.sqrt(),
                    Measure::Arc => {
                        f64x8::load_array_ref(simd, &arcs(simd, sum.to_array(), point, others))
                    }
                };
                *sum = distance * self.factor;
            }
        }
        sums
    }
}

#[inline(never)]
fn arcs<S: Simd>(simd: S, near: [f64; 8], point: &[f64], others: &[[f64; 8]]) -> [f64; 8] {
    simd.vectorize(
        #[inline(always)]
        || {
            let mut far = f64x8::splat(simd, 0.0);
            for (others, &from) in others.iter().zip(point) {
                let along = f64x8::load_array_ref(simd, others) + from;
                far += along * along;
            }
            angles(f64x8::load_array_ref(simd, &near), far).to_array()
        },
    )
}

#[inline(always)]
pub(super) fn angles<S: Simd>(near: f64x8<S>, far: f64x8<S>) -> f64x8<S> {
    angle(
        near,
        far,
        #[inline(always)]
        |square: f64x8<S>| square.sqrt(),
    )
}
