//! Coordinates, and the distances that the header says they stand for.

use std::f64::consts::FRAC_PI_2;

use hungarian::{Matrix, Metric, Problem, Solver};

use crate::abi::{CHEBYSHEV, COSINE, EUCLIDEAN, GREAT_CIRCLE, MANHATTAN, SQUARED};
use crate::source::{Kind, Source};

/// Integers can have the first three.
pub const METRICS: [i64; 6] = [SQUARED, MANHATTAN, CHEBYSHEV, EUCLIDEAN, COSINE, GREAT_CIRCLE];

/// The rows' points and then the columns', one after another.
pub fn coordinates(
    source: &mut Source<'_>,
    [rows, cols]: [usize; 2],
    (dimensions, metric): (usize, i64),
    kind: Kind,
) -> Vec<u64> {
    let kind = Kind { maximize: false, ..kind };
    let scales = if kind.integer { [1.0, 1.0, 3.0, 1e3] } else { [1.0, 0.1, 1e-200, 1e150] };
    let (family, scale) = (source.below(5), scales[source.below(4)]);
    let levels = [2.0, 10.0, 1e3, 1e6][source.below(4)];
    let offset = [0.0, 0.0, -500.0, 1e15, 1e18][source.below(5)];
    let mut coordinate = |at: usize| {
        let (draw, is_col) = (source.rng.f64(), at >= rows * dimensions);
        let place = match family {
            1 if is_col => draw + 3.0,
            2 if !at.is_multiple_of(dimensions) => 0.0,
            3 => draw.powi(8),
            4 => (4.0 * draw).floor() + draw / 100.0,
            _ => draw,
        };
        if metric == GREAT_CIRCLE {
            return kind.store((levels * place).floor() / levels % 3.0 - 1.5);
        }
        kind.store(((levels * place).floor() + offset) * scale)
    };
    (0..(rows + cols) * dimensions).map(&mut coordinate).collect()
}

/// Makes 0 of each float coordinate so small beside the largest that its square may vanish, since
/// the header does not say what a Euclidean distance is then.
pub fn flush(coordinates: &mut [u64]) {
    let size = |bits: &u64| f64::from_bits(*bits).abs();
    let largest = coordinates.iter().map(size).filter(|size| size.is_finite()).fold(0.0, f64::max);
    coordinates.iter_mut().filter(|bits| size(bits) < largest * 1e-90).for_each(|bits| *bits = 0);
}

/// Whether the metric takes a point of floats.
pub fn is_valid(point: &[u64], metric: i64) -> bool {
    let mut point = point.iter().map(|&bits| f64::from_bits(bits));
    point.clone().all(f64::is_finite)
        && match metric {
            COSINE => point.any(|along| along != 0.0),
            GREAT_CIRCLE => point.take(1).all(|latitude| latitude.abs() <= FRAC_PI_2),
            _ => true,
        }
}

/// The header leaves the rounding of these open. So this is what the library gives for the pair
/// alone, once a textbook formula has confirmed it.
fn angular(ends: [&[u64]; 2], metric: i64) -> Option<u64> {
    let [from, to] =
        ends.map(|end| end.iter().map(|&bits| f64::from_bits(bits)).collect::<Vec<_>>());
    let name = if metric == COSINE { Metric::Cosine } else { Metric::GreatCircle };
    let pair = Problem::new(Matrix::points(from.len(), &from, &to, name).ok()?);
    let cost = Solver::new().solve(&pair).ok()?.total().ok()?;
    let [from, to] = [from, to].map(|point| {
        if metric == GREAT_CIRCLE {
            let ring = point[0].cos();
            return vec![ring * point[1].cos(), ring * point[1].sin(), point[0].sin()];
        }
        let largest = point.iter().fold(0.0, |most: f64, along| most.max(along.abs()));
        point.iter().map(|along| along / largest).collect()
    });
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let cosine = dot(&from, &to) / (dot(&from, &from) * dot(&to, &to)).sqrt();
    let ours = if metric == COSINE { 1.0 - cost } else { cost.cos() };
    assert!((ours - cosine).abs() < 1e-14, "the cost {cost} has not the cosine {cosine}");
    Some(cost.to_bits())
}

/// The 64 bits of the cost, if it has one that fits.
pub fn distance(ends: [&[u64]; 2], metric: i64, integer: bool) -> Option<u64> {
    let axes = ends[0].iter().zip(ends[1]);
    if integer {
        let differences = axes.map(|(&a, &b)| u128::from((a as i64).abs_diff(b as i64)));
        let distance = differences.fold(0, |sum: u128, along| match metric {
            CHEBYSHEV => sum.max(along),
            MANHATTAN => sum + along,
            _ => sum.saturating_add(along * along),
        });
        return (distance < i64::MAX as u128).then_some(distance as u64);
    } else if !ends.iter().all(|end| is_valid(end, metric)) {
        return None;
    } else if matches!(metric, COSINE | GREAT_CIRCLE) {
        return angular(ends, metric);
    }
    let differences = axes.map(|(&a, &b)| (f64::from_bits(a) - f64::from_bits(b)).abs());
    let squares =
        |unit: f64| differences.clone().fold(0.0, |sum, along| sum + (along * unit).powi(2));
    let distance = match metric {
        MANHATTAN => differences.clone().fold(0.0, |sum, along| sum + along),
        CHEBYSHEV => differences.clone().fold(0.0, f64::max),
        EUCLIDEAN => {
            let exponent = differences.clone().fold(0.0, f64::max).log2();
            let unit = (-exponent.round().clamp(-900.0, 900.0)).exp2();
            squares(unit).sqrt() / unit
        }
        _ => squares(1.0),
    };
    distance.is_finite().then(|| distance.to_bits())
}
