//! How much each line may move. Floats are counted in whole *units*, each a tiny power of two, so that
//! no sum of them is ever rounded.

use super::{Amount, Count, Demands, Kind};
use crate::costs::{Entry, Rules, times_power_of_two};
use crate::error::{Failure, Fallible};
use crate::objective::Objective;
use crate::runtime::Watch;
use crate::{Cost, Place};

/// What can be moved is under 2^this units. No line counts for more than twice as much.
const BITS: i32 = 90;

/// Of what is moved, 2^-this may be lost to rounding: under half of the 1e-12 that is promised.
pub(super) const CRUMBS: u32 = 41;

/// That of the least positive f64.
const LEAST_EXPONENT: i32 = f64::MIN_EXP - f64::MANTISSA_DIGITS as i32;

#[derive(Clone, Copy)]
pub(crate) struct Amounts<'a, T> {
    pub given: [&'a [T]; 2],
    objective: Objective<'a, T>,
    rules: Rules,
    /// A unit is 2^this.
    pub(super) exponent: i32,
    /// Some amount is not a whole number of units.
    is_truncated: bool,
    /// A line of each side with the greatest amount.
    pub(super) largest: [usize; 2],
}

fn is_valid<T: Cost>(amount: T) -> bool {
    (0.0..f64::INFINITY).contains(&amount.to_f64())
}

/// The least e for which an amount is under 2^e.
fn exponent_over<T: Cost>(amount: T) -> i32 {
    let (mantissa, exponent) = amount.to_parts();
    mantissa.checked_ilog2().map_or(LEAST_EXPONENT, |bits| exponent + bits as i32 + 1)
}

impl<'a, T: Cost> Amounts<'a, T> {
    pub fn check(
        given: [&'a [T]; 2],
        lines: [usize; 2],
        objective: Objective<'a, T>,
        rules: Rules,
        watch: &Watch,
    ) -> Result<Demands<'a, T>, Failure> {
        let (mut largest, mut ceiling) = ([0; 2], i32::MAX);
        for (side, place) in [Place::row, Place::col].into_iter().enumerate() {
            let amounts = given[side];
            if amounts.len() != lines[side] {
                return Err(Failure::invalid(c"there must be one amount for each line"));
            }
            for (line, &amount) in amounts.iter().enumerate() {
                watch.at_turn(line)?;
                if !is_valid(amount) {
                    let failure = Failure::invalid(c"an amount is negative, NaN or infinite");
                    return Err(failure.at(place(line)));
                }
                largest[side] = if amount > amounts[largest[side]] { line } else { largest[side] };
            }
            // The sum is taken in shares of the largest, so that it cannot overflow.
            let greatest = amounts.get(largest[side]).copied().unwrap_or_default();
            let scale = exponent_over(greatest).max(f64::MIN_EXP);
            let share = times_power_of_two(1.0, -scale);
            let sum: f64 = amounts.iter().map(|amount| amount.to_f64() * share).sum();
            ceiling = ceiling.min(scale + exponent_over(sum * 1.001));
        }
        if let Objective::FixedAmount(amount) = objective {
            if !is_valid(amount) {
                return Err(Failure::invalid(c"the fixed amount is negative, NaN or infinite"));
            }
            ceiling = exponent_over(amount);
        }
        let amounts = Self { given, objective, rules, exponent: 0, is_truncated: false, largest };
        Ok(amounts.counted(if T::INTEGRAL { BITS } else { ceiling }, watch)?)
    }

    /// In the units that suit moving less than 2^`ceiling`.
    fn counted(mut self, ceiling: i32, watch: &Watch) -> Fallible<Demands<'a, T>> {
        (self.exponent, self.is_truncated) = ((ceiling - BITS).max(LEAST_EXPONENT), false);
        let mut sums = [[0; 2]; 2];
        for (side, sums) in sums.iter_mut().enumerate() {
            for (line, amount) in self.given[side].iter().enumerate() {
                watch.at_turn(line)?;
                let ([least, most], (mantissa, exponent)) =
                    (self.bounds(side, line), amount.to_parts());
                *sums = [sums[0] + least, sums[1] + most];
                self.is_truncated |=
                    mantissa != 0 && exponent + (mantissa.trailing_zeros() as i32) < self.exponent;
            }
        }
        let count = match self.objective {
            Objective::Full | Objective::Fixed(_) => Count::Full,
            Objective::Partial => Count::Most,
            Objective::FixedAmount(amount) => Count::Exactly(self.units(amount)),
            Objective::Limit(_) | Objective::Skips { .. } => Count::Free,
        };
        let lines = self.given.map(<[T]>::len);
        Ok(Demands { kind: Kind::Amounts(self), lines, count, sums, allows_several: [true; 2] })
    }

    pub(super) fn refined(&self, moved: Amount, watch: &Watch) -> Fallible<Option<Demands<'a, T>>> {
        let lost = (self.given[0].len() + self.given[1].len()) as Amount;
        if !self.is_truncated || lost <= moved >> (CRUMBS + 2) {
            return Ok(None);
        }
        self.counted(self.exponent + (moved + lost).ilog2() as i32 + 1, watch).map(Some)
    }

    #[inline]
    fn units(&self, amount: T) -> Amount {
        const MOST: Amount = 2 << BITS;
        let (mantissa, exponent) = amount.to_parts();
        match exponent - self.exponent {
            _ if mantissa == 0 => 0,
            shift if shift + mantissa.ilog2() as i32 > BITS => MOST,
            shift @ 0.. => Amount::from(mantissa) << shift,
            shift => Amount::from(mantissa >> (-shift).min(63)),
        }
    }

    /// A line whose skip cost forbids skipping must move it all.
    #[inline]
    pub(super) fn bounds(&self, side: usize, line: usize) -> [Amount; 2] {
        let most = self.units(self.given[side][line]);
        let Objective::Skips { rows, cols } = self.objective else { return [0, most] };
        let skip_cost = [rows, cols][side].and_then(|costs| costs.get(line));
        let must = skip_cost.is_some_and(|cost| cost.meaning(self.rules) == Entry::Forbidden);
        [if must { most } else { 0 }, most]
    }
}
