//! Arithmetic without rounding or overflow, for the costs that f64 cannot handle.
//!
//! Every finite f64 is an integer multiple of a power of two. So a matrix of either cost type is a
//! matrix of integers on a common [`Grid`], which fit an `i128` or else a [`Wide`].

mod grid;
mod scale;
mod wide;

use std::ops::{Add, Neg, Sub};

pub(crate) use grid::Grid;
pub(crate) use scale::{OnGrid, Rounded, Scale};
pub(crate) use wide::Wide;

use crate::Cost;
use crate::costs::times_power_of_two;

/// The sum of finite costs, rounded once. `Err` holds the saturated value.
pub(crate) fn total<T: Cost>(costs: &[T]) -> Result<T, T> {
    fn sum<T: Cost, W: Exact>(costs: &[T], grid: Grid) -> Result<T, T> {
        grid.cost(costs.iter().fold(W::ZERO, |sum, &cost| sum + grid.value(cost)))
    }
    let grid = Grid::spanning(costs);
    if T::INTEGRAL || grid.fits_i128() {
        sum::<T, i128>(costs, grid)
    } else {
        sum::<T, Wide>(costs, grid)
    }
}

/// The sum of the products of finite numbers. `Err` holds the saturated value.
pub(crate) fn sum_of_products<T: Cost>(
    terms: impl Iterator<Item = [T; 2]> + Clone,
) -> Result<T, T> {
    if T::INTEGRAL {
        let (sum, wraps) = terms.fold((0i128, 0i128), |(sum, wraps), [a, b]| {
            let product = i128::from(a.rank()) * i128::from(b.rank());
            let (sum, has_wrapped) = sum.overflowing_add(product);
            (sum, wraps + if has_wrapped { product.signum() } else { 0 })
        });
        return T::from_parts(if wraps == 0 { sum } else { wraps.signum() * i128::MAX }, 0);
    }
    // Products that overflow may yet cancel.
    const SHRINKING: i32 = 540;
    let sum = |exponent: i32| {
        let factor = times_power_of_two(1.0, -exponent);
        let products = terms.clone().map(|[a, b]| (a.to_f64() * factor) * (b.to_f64() * factor));
        times_power_of_two(<Rounded as Scale<T>>::sum(products), 2 * exponent)
    };
    let sum = Some(sum(0)).filter(|sum| sum.is_finite()).unwrap_or_else(|| sum(SHRINKING));
    if sum.is_finite() { Ok(T::from_f64(sum)) } else { Err(T::from_f64(sum)) }
}

/// What a search computes with.
pub(crate) trait Value:
    Copy + PartialOrd + Add<Output = Self> + Sub<Output = Self> + Neg<Output = Self> + 'static
{
    const ZERO: Self;
    /// Greater than any sum of costs. Integer types must not compute with it.
    const INFINITY: Self;
    /// The time of one operation, as a multiple of f64's.
    const WORK: usize;

    /// Whether it is a float.
    const IS_ROUNDED: bool = false;

    /// A smaller form for storing many. It holds any one cost exactly.
    type Compact: Copy + Neg<Output = Self::Compact>;

    /// Rounds down.
    fn compact(self) -> Self::Compact;

    fn expanded(compact: Self::Compact) -> Self;

    #[inline(always)]
    fn size(self) -> Self {
        if self < Self::ZERO { -self } else { self }
    }

    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    /// More than a long sum of values of this size is likely to be off by.
    #[inline(always)]
    fn noise(self) -> Self {
        Self::ZERO
    }

    /// A size whose [noise](Self::noise) covers the rounding of all these values.
    #[inline(always)]
    fn usual_size(_values: &[Self], largest: Self) -> Self {
        largest
    }

    /// A whole number near it.
    #[inline(always)]
    fn whole(self) -> Self {
        self
    }

    /// Whether sums with this value are safe from overflow.
    #[inline(always)]
    fn is_tame(self) -> bool {
        true
    }

    /// The value as an f64, if it is one and so may have been rounded.
    #[inline(always)]
    fn rounded(self) -> Option<f64> {
        None
    }
}

/// An integer type.
pub(crate) trait Exact: Value + Ord {
    const NAME: &str;

    /// `mantissa` x 2^`shift`.
    fn shifted(mantissa: i64, shift: u32) -> Self;

    /// (mantissa, shift), with enough bits kept to round to an f64 correctly.
    fn leading_bits(self) -> (i128, u32);
}

impl Value for f64 {
    const ZERO: Self = 0.0;
    const INFINITY: Self = f64::INFINITY;
    const IS_ROUNDED: bool = true;
    const WORK: usize = 1;
    type Compact = Self;

    #[inline(always)]
    fn compact(self) -> Self {
        self
    }

    #[inline(always)]
    fn expanded(compact: Self) -> Self {
        compact
    }

    #[inline(always)]
    fn noise(self) -> Self {
        64.0 * f64::EPSILON * self.abs()
    }

    fn usual_size(values: &[f64], largest: f64) -> f64 {
        // A sample will do, since the largest alone makes it safe.
        let sample = values.iter().step_by(values.len() / 64 + 1);
        let mean = sample.clone().map(|value| value.abs()).sum::<f64>() / sample.len() as f64;
        (2.0 * mean).lesser(largest).greater(largest / 16.0)
    }

    #[inline(always)]
    fn whole(self) -> Self {
        self.floor()
    }

    /// The sum of 2^31 such values is still under half a unit in the last place of `f64::MAX`,
    /// so adding it to a finite cost gives a finite result.
    #[inline(always)]
    fn is_tame(self) -> bool {
        self.abs() < 1e280
    }

    #[inline(always)]
    fn rounded(self) -> Option<f64> {
        Some(self)
    }
}

impl Value for i128 {
    const ZERO: Self = 0;
    const INFINITY: Self = i128::MAX;
    const WORK: usize = 1;
    type Compact = Self;

    #[inline(always)]
    fn compact(self) -> Self {
        self
    }

    #[inline(always)]
    fn expanded(compact: Self) -> Self {
        compact
    }
}

impl Exact for i128 {
    const NAME: &str = "128-bit integers";

    #[inline(always)]
    fn shifted(mantissa: i64, shift: u32) -> Self {
        i128::from(mantissa) << shift
    }

    fn leading_bits(self) -> (i128, u32) {
        (self, 0)
    }
}
