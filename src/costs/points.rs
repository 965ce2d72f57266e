//! Costs that are the distances between two sets of points.

use std::cell::Cell;

use super::{Cost, Number, Stored, Values, times_power_of_two};
use crate::Place;
use crate::error::Failure;
use crate::metric::{Chart, Gauge, Measure, Metric};
use crate::runtime::{Watch, sort};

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
    given_dimensions: usize,
    /// Those of the metric's chart.
    pub dimensions: usize,
    pub metric: Metric,
    /// A power of two by which float coordinates are multiplied, and distances divided again.
    pub unit: f64,
    /// Integer coordinates lie so close together that f64 holds their differences.
    pub fit_floats: bool,
    /// And their distances too.
    pub are_whole_floats: bool,
}

impl<'a, T: Cost> Points<'a, T> {
    /// Not ready for use until it has been [checked](Self::check).
    pub fn new(sides: [Values<'a, T>; 2], dimensions: usize, metric: Metric) -> Self {
        let (given_dimensions, dimensions) =
            (dimensions, metric.dimensions(dimensions).unwrap_or(dimensions));
        Self {
            sides,
            given_dimensions,
            dimensions,
            metric,
            unit: 1.0,
            fit_floats: true,
            are_whole_floats: false,
        }
    }

    pub fn transposed(self) -> Self {
        Self { sides: [self.sides[1], self.sides[0]], ..self }
    }

    /// The number of coordinates on both sides together.
    pub fn coordinates(&self) -> usize {
        let given = self.sides[0].len().saturating_add(self.sides[1].len());
        (given / self.given_dimensions).saturating_mul(self.dimensions)
    }

    #[inline(always)]
    fn stored(&self, side: usize, line: usize, axis: usize) -> T {
        let at = line * self.given_dimensions + axis;
        match self.sides[side] {
            Values::Full(values) => values[at],
            Values::Narrow(values) => values[at].widened(),
        }
    }

    #[inline(always)]
    fn given(&self, side: usize, line: usize) -> impl Iterator<Item = f64> + Clone {
        (0..self.given_dimensions).map(move |axis| self.stored(side, line, axis).to_f64())
    }

    /// Gives a line's coordinate on an axis of the chart, in units. It is quickest one line after another.
    /// Integers count from the first row's, since f64 may not hold them.
    pub fn coordinates_of(&self, side: usize) -> impl Fn(usize, usize) -> f64 {
        let last = Cell::new((usize::MAX, Chart::AsGiven));
        move |line, axis| {
            if T::INTEGRAL {
                return self
                    .stored(side, line, axis)
                    .rank()
                    .wrapping_sub(self.stored(0, 0, axis).rank()) as f64;
            } else if last.get().0 != line {
                last.set((line, self.metric.chart(self.given(side, line))));
            }
            last.get().1.coordinate(axis, || self.stored(side, line, axis).to_f64() * self.unit)
        }
    }

    /// The distances will be multiplied by `scale`.
    pub fn gauge(&self, scale: f64) -> Gauge {
        Gauge::new(self.metric, scale / self.unit)
    }

    /// The distance of two points that are their own charts, given by their coordinates on each axis, if it
    /// fits the type.
    #[inline(always)]
    fn distance(&self, ends: impl Fn(usize) -> [T; 2]) -> Option<T> {
        let (ends, measure) = ((0..self.dimensions).map(&ends), self.metric.measure().0);
        if T::INTEGRAL {
            let distance = measure.of_whole(ends.map(|[a, b]| a.rank().abs_diff(b.rank())))?;
            // The greatest integer is no cost: it stands for a forbidden pair.
            (distance < i64::MAX as u64).then(|| T::from_rank(distance as i64))
        } else {
            let distance =
                measure.of(ends.map(|ends| ends.map(|end| end.to_f64() * self.unit))) / self.unit;
            distance.is_finite().then(|| T::from_f64(distance))
        }
    }

    /// `None` if it does not fit the type, which [`Self::check`] rules out.
    #[inline]
    pub fn cost(&self, row: usize, col: usize) -> Option<T> {
        if !T::INTEGRAL && self.metric.is_angular() {
            return Some(T::from_f64(self.angular_cost([row, col])));
        }
        self.distance(|axis| [self.stored(0, row, axis), self.stored(1, col, axis)])
    }

    #[inline(never)]
    fn angular_cost(&self, lines: [usize; 2]) -> f64 {
        let charts = [0, 1].map(|side| self.metric.chart(self.given(side, lines[side])));
        let end = |side: usize, axis| {
            charts[side].coordinate(axis, || self.stored(side, lines[side], axis).to_f64())
        };
        let (measure, factor) = self.metric.measure();
        measure.of((0..self.dimensions).map(|axis| [end(1, axis), end(0, axis)])) * factor
    }

    /// How many points of a sample lie where another does. The side has at least `SAMPLED` lines.
    pub fn twins_in_sample(&self, side: usize, lines: usize) -> usize {
        let coordinate = self.coordinates_of(side);
        // Neighbours are sampled in pairs, since twins often stand together.
        let mut keys: [(f64, u32); SAMPLED] = std::array::from_fn(|at| {
            let line = lines / SAMPLED * (at & !1) + at % 2;
            let coordinates = (0..self.dimensions).map(|axis| coordinate(line, axis));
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
        let measure = self.metric.measure().0;
        if T::INTEGRAL && (self.metric.is_angular() || measure == Measure::Euclidean) {
            return Err(Failure::unsupported(c"this metric needs float coordinates"));
        } else if self.metric.dimensions(self.given_dimensions).is_none() {
            return Err(Failure::invalid(c"a place on a sphere has two coordinates"));
        }
        let right_angle = match self.sides[0] {
            Values::Full(_) => std::f64::consts::FRAC_PI_2,
            Values::Narrow(_) => std::f32::consts::FRAC_PI_2.into(),
        };
        let refuse = |reason, place: Place| {
            Err(Failure::invalid_cost(reason).at(place.transposed_if(transposed)))
        };
        let mut largest = 0.0;
        for (side, place) in [Place::row, Place::col].into_iter().enumerate() {
            for line in 0..shape[side] {
                watch.spend_scattered(self.dimensions)?;
                for size in self.given(side, line).map(f64::abs) {
                    if !size.is_finite() {
                        return refuse(c"a coordinate is not finite", place(line));
                    }
                    largest = if size > largest { size } else { largest };
                }
                if let Some(reason) = self.metric.fault(self.given(side, line), right_angle) {
                    return refuse(reason, place(line));
                }
            }
        }
        if self.metric.is_angular() {
            return Ok(());
        } else if measure == Measure::Euclidean {
            self.unit = unit_for(largest);
        }
        let cube = [-2.0, 2.0].map(|end| T::from_f64(end * largest));
        self.are_whole_floats =
            self.distance(|_| cube).is_some_and(|most| most.to_f64() < WHOLE_FLOATS);
        if shape.contains(&0)
            || self.distance(|_| cube).is_some() && (!T::INTEGRAL || 2.0 * largest < WHOLE_FLOATS)
        {
            return Ok(());
        }
        let diagonal = self.distance(|axis| self.extremes(shape, axis));
        // Any squared distance that fits has small enough differences.
        self.fit_floats = !T::INTEGRAL
            || diagonal.is_some_and(|diagonal| {
                measure == Measure::Squared || diagonal.to_f64() < WHOLE_FLOATS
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
