//! Clouds that lie much farther apart than they are wide, so that all points move about the same way.
//!
//! Under a distance that grows linearly, columns then tie along that way and differ across it. So a
//! row's best ones fill a long thin strip, and a tree's boxes must have that shape to part them from the rest.

use super::{Cloud, Clouds, MOST_DIMENSIONS};
use crate::error::Fallible;
use crate::runtime::{Arena, Watch};

/// A number for each axis.
pub(crate) type Axes = [f64; MOST_DIMENSIONS];

/// Boxes are drawn out if the ways differ by less than this angle, and turned if none of the axes is
/// within so many times that angle of them.
const NARROW: f64 = 0.125;
const ASKEW: f64 = 2.0;

/// Boxes that are longer still gain nothing.
const LEAST_ANGLE: f64 = 1e-4;

#[derive(Clone, Copy)]
pub(crate) struct Drift {
    /// From the mean of the rows towards that of the columns, with a length of 1.
    direction: Axes,
    /// About how far the pairs' directions are from that.
    angle: f64,
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

impl Cloud<'_> {
    fn mean_of(&self, watch: &Watch, term: &dyn Fn(&[f64]) -> Axes) -> Fallible<Axes> {
        let mut sums = Axes::default();
        for line in 0..self.len() {
            watch.at_turn(line)?;
            sums.iter_mut().zip(term(self.point(line))).for_each(|(sum, term)| *sum += term);
        }
        Ok(sums.map(|sum| sum / self.len() as f64))
    }
}

fn offset(point: &[f64], from: &[f64]) -> Axes {
    std::array::from_fn(|axis| point.get(axis).map_or(0.0, |along| along - from[axis]))
}

impl Drift {
    pub fn of(clouds: Clouds<'_>, watch: &Watch) -> Fallible<Option<Self>> {
        let Clouds { rows, cols, gauge } = clouds;
        if rows.dimensions < 2 || gauge.factor < 0.0 || !gauge.measure.ties_along_a_ray() {
            return Ok(None);
        }
        let mean =
            |cloud: Cloud<'_>| cloud.mean_of(watch, &|point| offset(point, &Axes::default()));
        let means = [mean(rows)?, mean(cols)?];
        let shift = offset(&means[1], &means[0]);
        let length = dot(&shift, &shift).sqrt();
        let direction = shift.map(|along| along / length);
        let mut widest = 0.0f64;
        for (cloud, mean) in [rows, cols].iter().zip(&means) {
            let squares = cloud.mean_of(watch, &|point| {
                let offset = offset(point, mean);
                let along = dot(&offset, &direction);
                std::array::from_fn(|axis| offset[axis] - along * direction[axis])
                    .map(|across| across * across)
            })?;
            let width = squares.iter().sum::<f64>().sqrt();
            if !(width < NARROW * length && length.is_finite()) {
                return Ok(None);
            }
            widest = widest.max(width);
        }
        Ok(Some(Self { direction, angle: LEAST_ANGLE.max(widest / length / 2.0) }))
    }

    /// How much a step along each axis matters.
    pub fn weights(&self) -> Axes {
        self.direction.map(|along| (1.0 - along * along).max(self.angle * self.angle).sqrt())
    }

    pub fn is_askew(&self) -> bool {
        self.weights().iter().all(|&weight| weight > ASKEW * self.angle)
    }

    /// The mirror image in which the drift is along the first axis. Its distances differ by rounding.
    pub fn straighten<'m>(
        &self,
        clouds: Clouds<'_>,
        arena: &mut Arena<'m>,
    ) -> Fallible<Clouds<'m>> {
        let mut normal = self.direction;
        normal[0] += normal[0].signum();
        let scale = 2.0 / dot(&normal, &normal);
        let mut mirrored = |cloud: Cloud<'_>| {
            let coordinate = |line: usize, axis: usize| {
                let offset = offset(cloud.point(line), clouds.rows.point(0));
                offset[axis] - dot(&offset, &normal) * scale * normal[axis]
            };
            Cloud::new(cloud.len(), cloud.dimensions, &coordinate, arena)
        };
        Ok(Clouds {
            rows: mirrored(clouds.rows)?,
            cols: mirrored(clouds.cols)?,
            gauge: clouds.gauge,
        })
    }
}
