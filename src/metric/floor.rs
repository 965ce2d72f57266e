//! For a box of points with prices, a value under which none of them lies. The tree's
//! [module](crate::geometry::Tree) explains the floors.

use std::f64::consts::PI;

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};

use super::gauge::angles;
use super::{Gauge, Measure};

type Vector = [f64; 8];

/// Floors are lowered by this share of the numbers that go into them, which covers all rounding.
pub(crate) const MARGIN: f64 = 16.0 * f64::EPSILON;

/// What eight boxes with one parent know about one axis, a lane each.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extents {
    pub low: Vector,
    pub high: Vector,
    pub slope: Vector,
}

/// The rest of what they know.
#[derive(Clone, Copy, Default)]
pub(crate) struct Floors {
    pub base: Vector,
    pub curve: Vector,
    /// -1 / (2 x curve): the lowest point of a parabola, for each unit of slope.
    pub vertex: Vector,
    pub highest_price: Vector,
}

/// The tangent to the angle, as a function of the chord, is taken no nearer to the vertical than here.
const LONGEST_CHORD: f64 = 1.9;

#[inline(always)]
fn load<S: Simd>(simd: S, vector: &Vector) -> f64x8<S> {
    f64x8::load_array_ref(simd, vector)
}

/// `known` where `other` is NaN, at every vector level.
#[inline(always)]
fn greater<S: Simd>(known: f64x8<S>, other: f64x8<S>) -> f64x8<S> {
    other.simd_gt(known).select(other, known)
}

#[inline(always)]
fn lesser<S: Simd>(known: f64x8<S>, other: f64x8<S>) -> f64x8<S> {
    other.simd_lt(known).select(other, known)
}

impl Gauge {
    /// For each of eight boxes. Never NaN.
    #[inline(always)]
    pub fn least_values<S: Simd>(
        self,
        simd: S,
        point: &[f64],
        extents: &[Extents],
        floors: &Floors,
    ) -> f64x8<S> {
        let zero = f64x8::splat(simd, 0.0);
        // The longest arc is half a turn less the shortest from the antipode.
        let is_opposed = self.measure == Measure::Arc && self.factor < 0.0;
        let (side, factor) = if is_opposed { (-1.0, -self.factor) } else { (1.0, self.factor) };
        // `plain` is for the best point of the box. It rounds as costs do, so it also skips ties.
        let (mut plain, mut centre) = (zero, zero);
        for (extents, &from) in extents.iter().zip(point) {
            let (low, high) =
                (load(simd, &extents.low) - from * side, load(simd, &extents.high) - from * side);
            let along =
                if factor > 0.0 { greater(zero, greater(low, -high)) } else { greater(-low, high) };
            plain = self.add(plain, along);
            centre = self.add(centre, (low + high) * 0.5);
        }
        // `inverse` turns the way to the centre into a direction.
        let (mut sloped, mut size, mut inverse) = (load(simd, &floors.base), zero, zero);
        match self.measure {
            Measure::Squared | Measure::Manhattan => {}
            Measure::Euclidean => (plain, inverse) = (plain.sqrt(), centre.sqrt().recip()),
            Measure::Chebyshev => inverse = zero + 1.0,
            Measure::Arc => {
                let [least, intercept, gain] =
                    arc_bounds(simd, [plain, centre].map(|each| each.to_array()), is_opposed);
                (plain, inverse) = (load(simd, &least), load(simd, &gain));
                (sloped, size) = (sloped + load(simd, &intercept) * factor, zero + 4.0 * PI);
            }
        }
        let plain = plain * factor - load(simd, &floors.highest_price);

        for (extents, &from) in extents.iter().zip(point) {
            let (corner, slope) = (load(simd, &extents.low), load(simd, &extents.slope));
            let (low, width) = (corner - from * side, load(simd, &extents.high) - corner);
            let (high, mut least) = (low + width, zero + f64::INFINITY);
            let middle = (low + high) * 0.5;
            let (ends, far) = match self.measure {
                Measure::Squared => {
                    let (square, slope) = (low * low, slope + low * (2.0 * factor));
                    let at = lesser(width, greater(zero, slope * load(simd, &floors.vertex)));
                    sloped += square * factor + (slope + load(simd, &floors.curve) * at) * at;
                    size += square;
                    continue;
                }
                // For any r, a distance d is at most (r + d^2 / r) / 2.
                Measure::Euclidean if factor < 0.0 => {
                    let half = inverse * 0.5;
                    let ends = [
                        (middle * middle + low * low) * half,
                        (middle * middle + high * high) * half,
                    ];
                    (ends, ends[0] + ends[1])
                }
                // A distance is at least its part along any direction: here that to the centre.
                Measure::Euclidean | Measure::Arc => {
                    let direction = middle * inverse;
                    ([low * direction, high * direction], low.abs() + width)
                }
                Measure::Manhattan => {
                    let kink = lesser(width, greater(zero, -low));
                    least = (low + kink).abs() * factor + slope * kink;
                    ([low.abs(), high.abs()], low.abs() + width)
                }
                Measure::Chebyshev if factor < 0.0 => return greater(zero - f64::INFINITY, plain),
                // The same, along the first axis on which the centre is about farthest.
                Measure::Chebyshev => {
                    let weight = middle.abs().simd_ge(centre * 0.999).select(inverse, zero);
                    let direction = middle.simd_lt(zero).select(-weight, weight);
                    inverse -= weight;
                    ([low * direction, high * direction], low.abs() + width)
                }
            };
            sloped += lesser(lesser(ends[0] * factor, ends[1] * factor + slope * width), least);
            size += far;
        }
        greater(plain, sloped - size * (MARGIN * factor.abs()))
    }
}

/// From the squared chords to a box and to its centre: the least angle, and a line under the angle as a
/// function of the chord, which is convex. That is its intercept, and its slope over the second chord.
#[inline(never)]
fn arc_bounds<S: Simd>(simd: S, [nearest, centre]: [Vector; 2], is_opposed: bool) -> [Vector; 3] {
    simd.vectorize(
        #[inline(always)]
        || {
            let (nearest, reach) = (load(simd, &nearest), load(simd, &centre).sqrt());
            let turn = if is_opposed { PI * (1.0 + MARGIN) } else { 0.0 };
            let least = angles(nearest, -nearest + 4.0 * (1.0 + MARGIN)) * (1.0 - MARGIN) - turn;
            let chord = lesser(f64x8::splat(simd, LONGEST_CHORD), reach);
            let far = -(chord * chord) + 4.0;
            let slope = far.sqrt().recip() * 2.0;
            let intercept = angles(chord * chord, far) - slope * chord - turn;
            [least.to_array(), intercept.to_array(), (slope / reach).to_array()]
        },
    )
}
