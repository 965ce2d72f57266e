//! Coordinates, and the distances that the header says they stand for.

use crate::abi::{EUCLIDEAN, MANHATTAN};
use crate::source::{Kind, Source};

/// The rows' points and then the columns', one after another.
pub fn coordinates(
    source: &mut Source<'_>,
    [rows, cols]: [usize; 2],
    dimensions: usize,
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

/// The 64 bits of the cost, if it fits.
pub fn distance(ends: [&[u64]; 2], metric: i64, integer: bool) -> Option<u64> {
    let axes = ends[0].iter().zip(ends[1]);
    if integer {
        let differences = axes.map(|(&a, &b)| u128::from((a as i64).abs_diff(b as i64)));
        let terms = differences.map(|along| along.pow(if metric == MANHATTAN { 1 } else { 2 }));
        let sum = terms.fold(0, u128::saturating_add);
        return (sum < i64::MAX as u128).then_some(sum as u64);
    }
    let differences = axes.map(|(&a, &b)| (f64::from_bits(a) - f64::from_bits(b)).abs());
    let squares =
        |unit: f64| differences.clone().fold(0.0, |sum, along| sum + (along * unit).powi(2));
    let distance = match metric {
        MANHATTAN => differences.clone().fold(0.0, |sum, along| sum + along),
        EUCLIDEAN => {
            let exponent = differences.clone().fold(0.0, f64::max).log2();
            let unit = (-exponent.round().clamp(-900.0, 900.0)).exp2();
            squares(unit).sqrt() / unit
        }
        _ => squares(1.0),
    };
    distance.is_finite().then(|| distance.to_bits())
}
