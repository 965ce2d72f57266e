//! Costs that are the distances between two sets of points.

use super::{Cost, Number, Stored, Values, times_power_of_two};
use crate::Place;
use crate::error::Failure;
use crate::runtime::{Watch, sort};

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
}

impl Metric {
    /// The distance from the differences. Vector code rounds in just this order.
    #[inline(always)]
    pub(crate) fn of(self, differences: impl Iterator<Item = f64>) -> f64 {
        match self {
            Self::Squared => differences.fold(0.0, |sum, along| sum + along * along),
            Self::Euclidean => differences.fold(0.0, |sum, along| sum + along * along).sqrt(),
            Self::Manhattan => differences.fold(0.0, |sum, along| sum + along.abs()),
        }
    }
}

/// Euclidean coordinates whose largest is outside these powers of two are scaled to the upper one,
/// so that their squares neither overflow nor vanish.
const USUAL_EXPONENTS: [i32; 2] = [-100, 480];

/// Up to here f64 holds every whole number.
const WHOLE_FLOATS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// The points that are looked at for twins.
const SAMPLED: usize = 256;

#[derive(Clone, Copy)]
pub(crate) struct Points<'a, T: Number> {
    /// The rows' and the columns' coordinates, one point after another.
    sides: [Values<'a, T>; 2],
    pub dimensions: usize,
    pub metric: Metric,
    /// A power of two by which float coordinates are multiplied, and distances divided again.
    pub unit: f64,
    /// Integer coordinates lie so close together that f64 holds their differences.
    pub fit_floats: bool,
}

impl<'a, T: Cost> Points<'a, T> {
    /// Not ready for use until it has been [checked](Self::check).
    pub fn new(sides: [Values<'a, T>; 2], dimensions: usize, metric: Metric) -> Self {
        Self { sides, dimensions, metric, unit: 1.0, fit_floats: true }
    }

    pub fn transposed(self) -> Self {
        Self { sides: [self.sides[1], self.sides[0]], ..self }
    }

    /// The number of coordinates on both sides together.
    pub fn coordinates(&self) -> usize {
        self.sides[0].len().saturating_add(self.sides[1].len())
    }

    #[inline(always)]
    fn stored(&self, side: usize, line: usize, axis: usize) -> T {
        let at = line * self.dimensions + axis;
        match self.sides[side] {
            Values::Full(values) => values[at],
            Values::Narrow(values) => values[at].widened(),
        }
    }

    /// A coordinate in units. Integers count from the first row's, since f64 may not hold them.
    #[inline(always)]
    pub fn coordinate(&self, side: usize, line: usize, axis: usize) -> f64 {
        let stored = self.stored(side, line, axis);
        if T::INTEGRAL {
            stored.rank().wrapping_sub(self.stored(0, 0, axis).rank()) as f64
        } else {
            stored.to_f64() * self.unit
        }
    }

    /// The distance of two points, given by their coordinates on each axis, if it fits the type.
    #[inline(always)]
    fn distance(&self, ends: impl Fn(usize) -> [T; 2]) -> Option<T> {
        let mut ends = (0..self.dimensions).map(ends);
        if T::INTEGRAL {
            let sum = ends.try_fold(0u64, |sum, [a, b]| {
                let along = a.rank().abs_diff(b.rank());
                let times = if self.metric == Metric::Squared { along } else { 1 };
                sum.checked_add(along.checked_mul(times)?)
            })?;
            // The greatest integer is no cost: it stands for a forbidden pair.
            (sum < i64::MAX as u64).then(|| T::from_rank(sum as i64))
        } else {
            let differences = ends.map(|[a, b]| a.to_f64() * self.unit - b.to_f64() * self.unit);
            let distance = self.metric.of(differences) / self.unit;
            distance.is_finite().then(|| T::from_f64(distance))
        }
    }

    /// `None` if it does not fit the type, which [`Self::check`] rules out.
    #[inline]
    pub fn cost(&self, row: usize, col: usize) -> Option<T> {
        self.distance(|axis| [self.stored(0, row, axis), self.stored(1, col, axis)])
    }

    /// How many points of a sample lie where another does. The side has at least `SAMPLED` lines.
    pub fn twins_in_sample(&self, side: usize, lines: usize) -> usize {
        // Neighbours are sampled in pairs, since twins often stand together.
        let mut keys: [(f64, u32); SAMPLED] = std::array::from_fn(|at| {
            let line = lines / SAMPLED * (at & !1) + at % 2;
            let coordinates = (0..self.dimensions).map(|axis| self.coordinate(side, line, axis));
            (coordinates.fold(0.0, |key, along| key / std::f64::consts::PI + along), 0)
        });
        sort(&mut keys);
        keys.windows(2).filter(|pair| pair[0] == pair[1]).count()
    }

    /// The least and the greatest coordinate on one axis.
    fn extremes(&self, shape: [usize; 2], axis: usize) -> [T; 2] {
        let lines = (0..2).flat_map(|side| (0..shape[side]).map(move |line| (side, line)));
        let ranks = lines.map(|(side, line)| self.stored(side, line, axis).rank());
        ranks
            .fold([i64::MAX, i64::MIN], |[low, high], rank| [low.min(rank), high.max(rank)])
            .map(T::from_rank)
    }

    /// Makes sure that every pair has a cost. `transposed` says that the rows are the user's columns.
    pub fn check(
        &mut self,
        shape: [usize; 2],
        transposed: bool,
        watch: &Watch,
    ) -> Result<(), Failure> {
        if T::INTEGRAL && self.metric == Metric::Euclidean {
            return Err(Failure::unsupported(c"Euclidean distances need float coordinates"));
        }
        let refuse = |reason, place: Place| {
            Err(Failure::invalid_cost(reason).at(place.transposed_if(transposed)))
        };
        let mut largest = 0.0;
        for (side, place) in [Place::row, Place::col].into_iter().enumerate() {
            for line in 0..shape[side] {
                watch.spend_scattered(self.dimensions)?;
                for axis in 0..self.dimensions {
                    let size = self.stored(side, line, axis).to_f64().abs();
                    if !size.is_finite() {
                        return refuse(c"a coordinate is not finite", place(line));
                    }
                    largest = if size > largest { size } else { largest };
                }
            }
        }
        if self.metric == Metric::Euclidean {
            self.unit = unit_for(largest);
        }
        let cube = [-2.0, 2.0].map(|end| T::from_f64(end * largest));
        if shape.contains(&0)
            || self.distance(|_| cube).is_some() && (!T::INTEGRAL || 2.0 * largest < WHOLE_FLOATS)
        {
            return Ok(());
        }
        let diagonal = self.distance(|axis| self.extremes(shape, axis));
        // Any squared distance that fits has small enough differences.
        self.fit_floats = !T::INTEGRAL
            || diagonal.is_some_and(|diagonal| {
                self.metric == Metric::Squared || diagonal.to_f64() < WHOLE_FLOATS
            });
        // If the corners of the box around the points are too far apart, two points may be.
        for row in (0..shape[0]).filter(|_| diagonal.is_none()) {
            watch.spend_scattered(shape[1].saturating_mul(self.dimensions))?;
            if let Some(col) = (0..shape[1]).find(|&col| self.cost(row, col).is_none()) {
                return refuse(c"a distance does not fit the cost type", Place::cell(row, col));
            }
        }
        Ok(())
    }
}

fn unit_for(largest: f64) -> f64 {
    let exponent = largest.to_parts().1 + f64::MANTISSA_DIGITS as i32;
    let [low, high] = USUAL_EXPONENTS;
    if largest == 0.0 || (low..=high).contains(&exponent) {
        1.0
    } else {
        times_power_of_two(1.0, (high - exponent).min(2 * high))
    }
}
