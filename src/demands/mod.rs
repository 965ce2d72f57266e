//! What the lines of a problem ask for beyond one partner each: several pairs, or amounts.
//! Each array of two is for the user's rows and then columns.

mod amounts;
mod capacities;

pub(crate) use amounts::Amounts;
#[cfg(feature = "capi")]
pub(crate) use capacities::Numbers;
pub use capacities::PerLine;
pub(crate) use capacities::{Bounds, Capacities};

use crate::Cost;
use crate::costs::times_power_of_two;
use crate::error::Fallible;
use crate::runtime::Watch;

/// A whole number of pairs, or of the units in which amounts are counted.
pub(crate) type Amount = i128;

/// More than twice what any side's amounts sum to.
pub(crate) const ENDLESS: Amount = 1 << 125;

/// Within a rounding or two, and exact if f64 holds it. That is much faster than the usual conversion.
#[inline(always)]
pub(crate) fn roughly(amount: Amount) -> f64 {
    (amount >> 63) as i64 as f64 * (1u64 << 63) as f64 + (amount as i64 & i64::MAX) as f64
}

/// As the user set them.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Given<'a, T> {
    Capacities([Bounds<'a>; 2]),
    Amounts([&'a [T]; 2]),
    Both,
}

/// How much is wanted in all.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Count {
    /// As much as the maxima of one side add up to.
    Full,
    /// As much as there can be.
    Most,
    Exactly(Amount),
    /// As much as is worth it, under a limit or skip costs.
    Free,
}

/// Checked.
#[derive(Clone, Copy)]
pub(crate) struct Demands<'a, T> {
    pub kind: Kind<'a, T>,
    pub lines: [usize; 2],
    pub count: Count,
    /// Each side's sum of minima, and of maxima.
    pub sums: [[Amount; 2]; 2],
    /// Some line of the side may be in more than one pair.
    pub allows_several: [bool; 2],
}

#[derive(Clone, Copy)]
pub(crate) enum Kind<'a, T> {
    Capacities(Capacities<'a, T>),
    Amounts(Amounts<'a, T>),
}

/// Demands, once it is known how much is moved.
pub(crate) struct Settled<'d, T> {
    demands: &'d Demands<'d, T>,
    pub count: Option<Amount>,
    /// The lines may fall short of their bounds by this much in all, so that rounding is no error.
    pub crumbs: Amount,
}

impl<T: Cost> Demands<'_, T> {
    /// In smaller units, if so little has been moved that these were too coarse for it.
    pub fn refined(&self, moved: Amount, watch: &Watch) -> Fallible<Option<Self>> {
        match &self.kind {
            Kind::Capacities(_) => Ok(None),
            Kind::Amounts(amounts) => amounts.refined(moved, watch),
        }
    }

    /// The least and the most.
    #[inline]
    pub fn bounds(&self, side: usize, line: usize) -> [Amount; 2] {
        match &self.kind {
            Kind::Capacities(capacities) => capacities.bounds(side, line).map(Amount::from),
            Kind::Amounts(amounts) => amounts.bounds(side, line),
        }
    }

    /// The most that a pair carries.
    pub fn per_pair(&self) -> Amount {
        if matches!(self.kind, Kind::Amounts(_)) { ENDLESS } else { 1 }
    }

    pub fn most(&self) -> Amount {
        self.sums[0][1].min(self.sums[1][1])
    }

    pub fn most_pairs(&self) -> u64 {
        match self.kind {
            Kind::Capacities(_) => self.most() as u64,
            Kind::Amounts(_) => self.lines[0] as u64 + self.lines[1] as u64,
        }
    }

    /// In the user's numbers. `Err` holds the saturated value.
    #[inline]
    pub fn given(&self, amount: Amount) -> Result<T, T> {
        match &self.kind {
            Kind::Amounts(amounts) if !T::INTEGRAL => {
                let amount = times_power_of_two(roughly(amount), amounts.exponent);
                if amount.is_finite() { Ok(T::from_f64(amount)) } else { Err(T::from_f64(amount)) }
            }
            _ if T::INTEGRAL => T::from_parts(amount, 0),
            _ => Ok(T::from_f64(roughly(amount))),
        }
    }

    /// What a line stays short of its most, if it has moved so much.
    pub fn room(&self, side: usize, line: usize, moved: Amount) -> T {
        let saturated = |amount| self.given(amount).unwrap_or_else(|saturated| saturated);
        match &self.kind {
            Kind::Amounts(amounts) if !T::INTEGRAL => {
                T::from_f64(amounts.given[side][line].to_f64() - saturated(moved).to_f64())
            }
            _ => saturated(self.bounds(side, line)[1] - moved),
        }
    }

    /// What rounding may have added to an amount, or taken from it.
    pub fn crumbs(&self, amount: Amount) -> Amount {
        if matches!(self.kind, Kind::Amounts(_)) && !T::INTEGRAL {
            amount >> amounts::CRUMBS
        } else {
            0
        }
    }

    /// `None` if the bounds alone rule this count out.
    pub fn settled(&self, count: Count) -> Option<Settled<'_, T>> {
        let (least, most) = (self.sums[0][0].max(self.sums[1][0]), self.most());
        let count = match count {
            Count::Free => None,
            Count::Full | Count::Most => Some(most),
            Count::Exactly(count) => Some(count),
        };
        let wanted = count.unwrap_or(least);
        let crumbs = self.crumbs(wanted);
        let is_beyond_reach = matches!(&self.kind, Kind::Capacities(of) if of.is_beyond_reach);
        (!is_beyond_reach && (least..=most + crumbs / 4).contains(&wanted)).then_some(Settled {
            demands: self,
            count: count.map(|count| count.min(most)),
            crumbs,
        })
    }
}

impl<T: Cost> Settled<'_, T> {
    /// [`Demands::bounds`], closed up where the count leaves the side no choice. If a side has only
    /// crumbs to spare, its largest line keeps them.
    #[inline]
    pub fn bounds(&self, side: usize, line: usize) -> [Amount; 2] {
        let ([least, most], sums) = (self.demands.bounds(side, line), self.demands.sums[side]);
        match (self.count, &self.demands.kind) {
            (Some(count), _) if count == sums[0] => [least; 2],
            (Some(count), Kind::Amounts(amounts))
                if sums[1] - count <= self.crumbs / 4 && line == amounts.largest[side] =>
            {
                [most - (sums[1] - count); 2]
            }
            (Some(count), _) if sums[1] - count <= self.crumbs / 4 => [most; 2],
            _ => [least, most],
        }
    }
}
