//! The metrics: all that the library knows of each.
//!
//! A metric puts each point on a [`Chart`], and takes a [`Measure`] there. [`gauge`] has the measures in
//! vector code, and [`floor`] their bounds for a box. No match on either has a default, so a new one
//! compiles only once it has all its parts.

mod floor;
mod gauge;

use std::ops::{Add, Div, Mul};

pub(crate) use floor::{Extents, Floors, MARGIN};
pub(crate) use gauge::Gauge;

/// How the distance between two points is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// The sum of the squared differences of the coordinates.
    Squared,
    /// The square root of that: the straight line. Not for integers.
    Euclidean,
    /// The sum of the absolute differences.
    Manhattan,
    /// The largest absolute difference.
    Chebyshev,
    /// 1 less the cosine of the angle between two vectors, neither of them zero. Not for integers.
    Cosine,
    /// The angle between two places on a sphere, each given as latitude and longitude. All are in
    /// radians. Not for integers.
    GreatCircle,
}

/// What is measured between two points on their chart.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Measure {
    Squared,
    Euclidean,
    Manhattan,
    Chebyshev,
    /// The angle between unit vectors.
    Arc,
}

/// Where one point's coordinates on the chart come from.
#[derive(Clone, Copy)]
pub(crate) enum Chart {
    AsGiven,
    /// The unit vector. Dividing by the largest coordinate first keeps the squares in range.
    Direction {
        largest: f64,
        shrink: f64,
    },
    Sphere([f64; 3]),
}

impl Metric {
    /// The measure, and the power of two that multiplies it.
    #[inline(always)]
    pub(crate) fn measure(self) -> (Measure, f64) {
        match self {
            Self::Squared => (Measure::Squared, 1.0),
            Self::Euclidean => (Measure::Euclidean, 1.0),
            Self::Manhattan => (Measure::Manhattan, 1.0),
            Self::Chebyshev => (Measure::Chebyshev, 1.0),
            Self::Cosine => (Measure::Squared, 0.5),
            Self::GreatCircle => (Measure::Arc, 1.0),
        }
    }

    #[inline(always)]
    pub(crate) fn is_angular(self) -> bool {
        match self {
            Self::Squared | Self::Euclidean | Self::Manhattan | Self::Chebyshev => false,
            Self::Cosine | Self::GreatCircle => true,
        }
    }

    /// The dimensions of the chart, unless the metric does not take points of so many.
    pub(crate) fn dimensions(self, given: usize) -> Option<usize> {
        match self {
            Self::Squared | Self::Euclidean | Self::Manhattan | Self::Chebyshev | Self::Cosine => {
                Some(given)
            }
            Self::GreatCircle => (given == 2).then_some(3),
        }
    }

    #[inline(always)]
    pub(crate) fn chart(self, mut point: impl Iterator<Item = f64> + Clone) -> Chart {
        match self {
            Self::Squared | Self::Euclidean | Self::Manhattan | Self::Chebyshev => Chart::AsGiven,
            Self::Cosine => {
                let largest =
                    point.clone().fold(0.0, |largest: f64, along| largest.max(along.abs()));
                let square =
                    point.fold(0.0, |sum, along| sum + (along / largest) * (along / largest));
                Chart::Direction { largest, shrink: square.sqrt().recip() }
            }
            Self::GreatCircle => {
                Chart::Sphere(on_sphere([(); 2].map(|()| point.next().unwrap_or_default())))
            }
        }
    }

    /// Why a point with finite coordinates has no place on the chart. `right_angle` is as near as its type comes.
    pub(crate) fn fault(
        self,
        mut point: impl Iterator<Item = f64>,
        right_angle: f64,
    ) -> Option<&'static std::ffi::CStr> {
        match self {
            Self::Squared | Self::Euclidean | Self::Manhattan | Self::Chebyshev => None,
            Self::Cosine => {
                point.all(|along| along == 0.0).then_some(c"a zero vector has no cosine")
            }
            Self::GreatCircle => (point.next()?.abs() > right_angle)
                .then_some(c"a latitude is beyond a right angle: it must be in radians"),
        }
    }
}

/// One copy, so that every caller rounds alike.
#[inline(never)]
fn on_sphere([latitude, longitude]: [f64; 2]) -> [f64; 3] {
    [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
}

impl Chart {
    /// `given` is asked only for an axis that the point was given with.
    #[inline(always)]
    pub fn coordinate(self, axis: usize, given: impl FnOnce() -> f64) -> f64 {
        match self {
            Self::AsGiven => given(),
            Self::Direction { largest, shrink } => given() / largest * shrink,
            Self::Sphere(place) => place[axis],
        }
    }
}

impl Measure {
    /// From both points' coordinates on each axis. Vector code rounds in just this order.
    #[inline(always)]
    pub fn of(self, ends: impl Iterator<Item = [f64; 2]> + Clone) -> f64 {
        let differences = ends.clone().map(|[to, from]| to - from);
        let square = |sum: f64, along: f64| sum + along * along;
        match self {
            Self::Squared => differences.fold(0.0, square),
            Self::Euclidean => differences.fold(0.0, square).sqrt(),
            Self::Manhattan => differences.fold(0.0, |sum, along| sum + along.abs()),
            Self::Chebyshev => differences
                .fold(0.0, |most, along| if along.abs() > most { along.abs() } else { most }),
            Self::Arc => {
                let far = ends.map(|[to, from]| to + from).fold(0.0, square);
                angle(differences.fold(0.0, square), far, f64::sqrt)
            }
        }
    }

    /// The same for integers, from the differences. `None` if it overflows, or is not whole.
    #[inline(always)]
    pub fn of_whole(self, mut differences: impl Iterator<Item = u64>) -> Option<u64> {
        match self {
            Self::Squared => {
                differences.try_fold(0u64, |sum, along| sum.checked_add(along.checked_mul(along)?))
            }
            Self::Manhattan => differences.try_fold(0, u64::checked_add),
            Self::Chebyshev => differences.max(),
            Self::Euclidean | Self::Arc => None,
        }
    }

    /// Whether points that move along one straight line can swap partners at no cost.
    pub fn ties_along_a_ray(self) -> bool {
        match self {
            Self::Euclidean | Self::Manhattan | Self::Chebyshev => true,
            Self::Squared | Self::Arc => false,
        }
    }

    /// Whether it is a convex function of the difference, so that sorting pairs the points of a line.
    pub fn is_convex(self) -> bool {
        match self {
            Self::Squared | Self::Euclidean | Self::Manhattan | Self::Chebyshev => true,
            Self::Arc => false,
        }
    }
}

/// The angle between unit vectors a and b, from |a - b|^2 and |a + b|^2. With both it is accurate for near
/// and for opposite places. It halves the angle until a short series gives the arctangent, and so needs only
/// operations that round alike in vector code.
#[inline(always)]
fn angle<N>(near: N, far: N, sqrt: impl Fn(N) -> N) -> N
where
    N: Copy + Add<f64, Output = N> + Mul<f64, Output = N> + Mul<Output = N> + Div<Output = N>,
{
    const SERIES: [f64; 11] = {
        let (mut terms, mut at) = ([0.0; 11], 0);
        while at < terms.len() {
            terms[at] = if at % 2 == 0 { 16.0 } else { -16.0 } / (2 * at + 1) as f64;
            at += 1;
        }
        terms
    };
    // Twice the cosines of a quarter and of an eighth of the angle.
    let quarter = sqrt(sqrt(far) + 2.0);
    let eighth = sqrt(quarter + 2.0);
    let tangent = sqrt(near) / (quarter * eighth * (eighth + 2.0));
    let square = tangent * tangent;
    let mut sum = square * SERIES[10] + SERIES[9];
    for &term in SERIES[..9].iter().rev() {
        sum = sum * square + term;
    }
    sum * tangent
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_angle_is_accurate_from_near_to_opposite() {
        for step in 0..=2000 {
            let small = std::f64::consts::PI * 0.98f64.powi(step);
            for angle in [small, std::f64::consts::PI - small] {
                let [near, far] =
                    [(angle / 2.0).sin(), (angle / 2.0).cos()].map(|half| 4.0 * half * half);
                let error = super::angle(near, far, f64::sqrt) - angle;
                assert!(error.abs() <= 4.0 * f64::EPSILON * angle, "{angle}: {error}");
            }
        }
    }
}
