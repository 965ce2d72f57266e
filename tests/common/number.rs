//! The two cost types, and exact arithmetic on them.

use fastrand::Rng;
use hungarian::{Cost, Element};
use num_bigint::BigInt;

/// A value of either type without rounding. Floats are counted in units of 2^-1074.
pub type Exact = BigInt;

pub trait Number: Cost {
    type Half: Element<Cost = Self>;

    /// The promised distance from the optimum, as a share of the sum of the chosen |costs|.
    const TOLERANCE: f64;
    const LARGEST: Self;
    /// Values at which arithmetic tends to go wrong. None forbids a pair when minimising.
    const EXTREMES: &[Self];

    fn of(value: f64) -> Self;
    fn approximate(self) -> f64;
    fn exact(self) -> Exact;
    /// The sum of `terms` less `bound`. For integers it has the right sign, and 0 is exact.
    fn excess(terms: [Self; 3], bound: Self) -> f64;
    fn forbidden(maximize: bool) -> Self;
    fn half_forbidden(maximize: bool) -> Self::Half;
    /// The same cost in 32 bits, if it has that form.
    fn halved(self) -> Option<Self::Half>;
    /// Reverses the order of the whole range, which turns a minimum into a maximum.
    fn mirrored(self) -> Self;
    /// Any bits at all.
    fn junk(rng: &mut Rng) -> Self;

    fn is_integer() -> bool {
        Self::TOLERANCE == 0.0
    }

    /// The error allowed where the chosen |costs| sum to `size`.
    fn tolerance(size: &Exact) -> Exact {
        if Self::is_integer() { Exact::ZERO } else { size / Self::TOLERANCE.recip() as u64 }
    }
}

pub fn magnitude(value: Exact) -> Exact {
    value.into_parts().1.into()
}

impl Number for f64 {
    type Half = f32;

    const TOLERANCE: f64 = 1e-11;
    const LARGEST: Self = f64::MAX;
    const EXTREMES: &[Self] =
        &[f64::MAX, f64::MIN, 1e300, -1e300, 1e17, -1e17, 1e-300, 5e-324, -5e-324, -0.0];

    fn of(value: f64) -> Self {
        value
    }

    fn approximate(self) -> f64 {
        self
    }

    fn exact(self) -> Exact {
        assert!(self.is_finite(), "{self} is not finite");
        let (exponent, fraction) = (self.to_bits() >> 52 & 0x7ff, self.to_bits() & ((1 << 52) - 1));
        let units = match exponent {
            0 => Exact::from(fraction),
            _ => Exact::from(fraction | 1 << 52) << (exponent - 1),
        };
        if self < 0.0 { -units } else { units }
    }

    fn excess(terms: [Self; 3], bound: Self) -> f64 {
        let scaled = |scale: f64| {
            (terms.iter().map(|term| term * scale).sum::<f64>() - bound * scale) / scale
        };
        Some(scaled(1.0)).filter(|excess| excess.is_finite()).unwrap_or_else(|| scaled(0.25))
    }

    fn forbidden(maximize: bool) -> Self {
        if maximize { f64::NEG_INFINITY } else { f64::INFINITY }
    }

    fn half_forbidden(maximize: bool) -> f32 {
        Self::forbidden(maximize) as f32
    }

    fn halved(self) -> Option<f32> {
        Some(self as f32).filter(|&half| f64::from(half) == self)
    }

    fn mirrored(self) -> Self {
        -self
    }

    fn junk(rng: &mut Rng) -> Self {
        let special = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY];
        special.get(rng.usize(..20)).copied().unwrap_or_else(|| f64::from_bits(rng.u64(..)))
    }
}

impl Number for i64 {
    type Half = i32;

    const TOLERANCE: f64 = 0.0;
    const LARGEST: Self = i64::MAX - 1;
    const EXTREMES: &[Self] = &[
        i64::MAX - 1,
        i64::MAX - 2,
        i64::MIN,
        i64::MIN + 1,
        1 << 62,
        -(1 << 62),
        1 << 53,
        (1 << 53) + 1,
        i32::MAX as i64,
        i32::MIN as i64,
    ];

    fn of(value: f64) -> Self {
        value.round() as i64
    }

    fn approximate(self) -> f64 {
        self as f64
    }

    fn exact(self) -> Exact {
        self.into()
    }

    fn excess(terms: [Self; 3], bound: Self) -> f64 {
        (terms.into_iter().map(i128::from).sum::<i128>() - i128::from(bound)) as f64
    }

    fn forbidden(maximize: bool) -> Self {
        if maximize { i64::MIN } else { i64::MAX }
    }

    fn half_forbidden(maximize: bool) -> i32 {
        if maximize { i32::MIN } else { i32::MAX }
    }

    fn halved(self) -> Option<i32> {
        i32::try_from(self).ok().filter(|half| ![i32::MIN, i32::MAX].contains(half))
    }

    fn mirrored(self) -> Self {
        !self
    }

    fn junk(rng: &mut Rng) -> Self {
        rng.i64(..) >> (rng.u32(..3) * 28)
    }
}
