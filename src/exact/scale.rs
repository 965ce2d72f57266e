//! The two ways to turn costs into a search's values: rounded to f64, or exactly.

use std::marker::PhantomData;

use super::{Exact, Grid, Value};
use crate::Cost;

/// Values are negated when maximising, so that less is always better.
/// In results, `Err` holds the saturated value of one that does not fit.
pub(crate) trait Scale<T: Cost>: Copy {
    type Value: Value;

    fn value(&self, cost: T) -> Self::Value;

    fn cost(&self, value: Self::Value) -> Result<T, T>;

    fn sum(values: impl Iterator<Item = Self::Value>) -> Self::Value {
        values.fold(Self::Value::ZERO, |sum, value| sum + value)
    }

    /// The sum and what it leaves out, since neither a float nor a sum of integers need fit in one f64.
    fn sum_in_two(values: impl Iterator<Item = Self::Value>) -> [Self::Value; 2] {
        [Self::sum(values), Self::Value::ZERO]
    }

    fn total(&self, values: impl Iterator<Item = Self::Value>) -> Result<T, T> {
        self.cost(Self::sum(values))
    }

    /// The value as an f64, if it is one and so may have been rounded.
    fn rounded(value: Self::Value) -> Option<f64>;

    /// What multiplies a cost, if the values are floats.
    fn factor(&self) -> Option<f64> {
        None
    }

    /// A value of integer costs.
    fn whole(value: Self::Value) -> i128;

    /// A value of at least this positive difference of costs. It may be infinite.
    fn at_least(&self, difference: f64) -> Self::Value;
}

/// Costs times a power of two, as f64.
#[derive(Clone, Copy)]
pub(crate) struct Rounded {
    pub factor: f64,
}

impl<T: Cost> Scale<T> for Rounded {
    type Value = f64;

    #[inline(always)]
    fn value(&self, cost: T) -> f64 {
        cost.to_f64() * self.factor
    }

    #[inline(always)]
    fn cost(&self, value: f64) -> Result<T, T> {
        let cost = value * self.factor.recip();
        if cost.is_finite() { Ok(T::from_f64(cost)) } else { Err(T::from_f64(cost)) }
    }

    #[inline]
    fn sum(values: impl Iterator<Item = f64>) -> f64 {
        let [sum, lost] = <Self as Scale<T>>::sum_in_two(values);
        sum + lost
    }

    /// Knuth's two-sum recovers each addition's rounding error, so the length does not matter.
    #[inline]
    fn sum_in_two(values: impl Iterator<Item = f64>) -> [f64; 2] {
        let (sum, lost) = values.fold((0.0, 0.0), |(sum, lost): (f64, f64), value| {
            let next = sum + value;
            let added = next - sum;
            (next, lost + ((sum - (next - added)) + (value - added)))
        });
        [sum, if sum.is_finite() { lost } else { 0.0 }]
    }

    #[inline]
    fn total(&self, values: impl Iterator<Item = f64>) -> Result<T, T> {
        if T::INTEGRAL {
            // Each value is a whole number under 2^53, but their sum need not be.
            T::from_parts(values.map(|value| i128::from((value * self.factor) as i64)).sum(), 0)
        } else {
            self.cost(<Self as Scale<T>>::sum(values))
        }
    }

    fn rounded(value: f64) -> Option<f64> {
        Some(value)
    }

    fn factor(&self) -> Option<f64> {
        Some(self.factor)
    }

    fn whole(value: f64) -> i128 {
        if value.abs() < i64::MAX as f64 { i128::from(value as i64) } else { value as i128 }
    }

    fn at_least(&self, difference: f64) -> f64 {
        difference * self.factor.abs()
    }
}

/// Costs as integers of type `W`.
#[derive(Clone, Copy)]
pub(crate) struct OnGrid<W> {
    pub grid: Grid,
    integer: PhantomData<W>,
}

impl<W> OnGrid<W> {
    pub fn new(grid: Grid) -> Self {
        Self { grid, integer: PhantomData }
    }
}

impl<T: Cost, W: Exact> Scale<T> for OnGrid<W> {
    type Value = W;

    #[inline(always)]
    fn value(&self, cost: T) -> W {
        self.grid.value(cost)
    }

    fn cost(&self, value: W) -> Result<T, T> {
        self.grid.cost(value)
    }

    fn rounded(_: W) -> Option<f64> {
        None
    }

    fn whole(value: W) -> i128 {
        value.leading_bits().0
    }

    fn at_least(&self, difference: f64) -> W {
        let near = self.grid.near(2.0 * difference);
        let cost: Result<T, T> = self.grid.cost(near);
        if cost.is_ok_and(|cost| cost.to_f64().abs() > difference) { near } else { W::INFINITY }
    }
}
