//! The map between costs and integers.

use super::Exact;
use crate::Cost;
use crate::costs::{Number, Reader, times_power_of_two};
use crate::error::Fallible;

/// Prices and distances are sums of up to rows + cols costs, and are added to a few others.
const SPARE_BITS: u32 = 5;

/// Costs as multiples of 2^`exponent`, negated when maximising, so that less is always better.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    exponent: i32,
    /// Any sum of one cost for each line is under 2^`sum_bits` units.
    sum_bits: u32,
    negate: bool,
}

/// The positions of the lowest and the highest bit that is set in any cost.
#[derive(Clone, Copy)]
struct Bits {
    lowest: i32,
    highest: i32,
}

impl Bits {
    fn none<T: Cost>() -> Self {
        if T::INTEGRAL {
            Self { lowest: 0, highest: 0 }
        } else {
            Self { lowest: i32::MAX, highest: i32::MIN }
        }
    }

    #[inline(always)]
    fn include<T: Cost>(&mut self, cost: T) {
        let (mantissa, exponent) = cost.to_parts();
        if mantissa != 0 {
            self.lowest = self.lowest.min(exponent + mantissa.trailing_zeros() as i32);
            self.highest = self.highest.max(exponent + mantissa.unsigned_abs().ilog2() as i32);
        }
    }

    fn grid(self, terms: usize, negate: bool) -> Grid {
        let Self { lowest, highest } =
            if self.lowest <= self.highest { self } else { Self { lowest: 0, highest: 0 } };
        let cost_bits = highest.abs_diff(lowest) + 1;
        Grid { exponent: lowest, sum_bits: cost_bits + terms.max(1).ilog2() + 1, negate }
    }
}

impl Grid {
    /// Reads, and so checks, every cost and skip cost.
    pub fn survey<T: Cost>(reader: &mut Reader<'_, T>) -> Fallible<Self> {
        let view = reader.view;
        let mut bits = Bits::none::<T>();
        for row in 0..view.rows {
            reader.each(row, |_, cost| bits.include(cost))?;
        }
        for (skips, lines) in [(view.row_skips, view.rows), (view.col_skips, view.cols)] {
            (0..lines)
                .filter_map(|line| skips.of(line, view.rules))
                .for_each(|cost| bits.include(cost));
        }
        Ok(bits.grid(view.rows + view.cols, view.rules.maximize))
    }

    /// A grid for summing these finite costs.
    pub fn spanning<T: Cost>(costs: &[T]) -> Self {
        let mut bits = Bits::none::<T>();
        costs.iter().for_each(|&cost| bits.include(cost));
        bits.grid(costs.len(), false)
    }

    /// Always true for integer costs. Otherwise [`Wide`](super::Wide) is needed.
    pub fn fits_i128(&self) -> bool {
        self.sum_bits + SPARE_BITS < i128::BITS
    }

    /// Twice as much as any sum of one cost for each line.
    pub fn beyond_sums<W: Exact>(&self) -> W {
        let bits = self.sum_bits + 1;
        W::shifted(1 << bits.min(32), bits.saturating_sub(32))
    }

    /// Exact for the surveyed costs. Any other finite value is forced onto the grid, so that a
    /// callback which changes its mind cannot overflow anything.
    #[inline(always)]
    pub fn value<W: Exact, T: Cost>(&self, cost: T) -> W {
        let value = self.on_grid::<W>(cost.to_parts());
        if self.negate { -value } else { value }
    }

    /// A value near `price`, which is already negated when maximising.
    pub fn near<W: Exact>(&self, price: f64) -> W {
        let most = times_power_of_two(1.0, self.exponent + self.sum_bits as i32 - 1).min(f64::MAX);
        self.on_grid(if price.is_nan() { 0.0 } else { price.max(-most).min(most) }.to_parts())
    }

    #[inline(always)]
    fn on_grid<W: Exact>(&self, (mantissa, exponent): (i64, i32)) -> W {
        let shift = exponent - self.exponent;
        if shift <= 0 {
            W::shifted(mantissa >> shift.unsigned_abs().min(i64::BITS - 1), 0)
        } else {
            let room =
                self.sum_bits.saturating_sub(i64::BITS - mantissa.unsigned_abs().leading_zeros());
            W::shifted(mantissa, shift.unsigned_abs().min(room))
        }
    }

    /// The nearest cost. `Err` holds the saturated value.
    pub fn cost<W: Exact, T: Cost>(&self, value: W) -> Result<T, T> {
        let (mantissa, shift) = if self.negate { -value } else { value }.leading_bits();
        T::from_parts(mantissa, self.exponent + shift as i32)
    }
}
