//! Whether an answer found in f64 keeps the library's promises.
//!
//! Only the prices, the level and the chosen costs matter. An unchosen cost may have been rounded,
//! but it is then either comparable to those or far too large to be worth choosing.

use crate::Cost;
use crate::exact::Value;

/// Sums of a few whole numbers under this are exact in f64.
pub(super) const EXACT_INTEGERS: f64 = (1u64 << 50) as f64;

/// Rounding leaves a row this far from its best column, as a share of its column's price:
/// eight times the error of one operation.
const ERROR_PER_PRICE: f64 = 4.0 * f64::EPSILON;

/// The promised distance from the optimum, as a share of the sum of the chosen |costs|.
const TOLERANCE: f64 = 1e-11;

/// The sizes of the numbers that went into an answer.
#[derive(Clone, Copy, Default)]
pub(super) struct Sizes {
    pub chosen: f64,
    prices: f64,
    largest_chosen: f64,
    largest_price: f64,
}

impl Sizes {
    /// `prices` are the extremes of the column's price and of the level.
    #[inline(always)]
    pub fn add_pair(&mut self, cost: f64, prices: [f64; 3]) {
        // None is NaN, which `f64::max` would spend time on.
        let larger = |most: f64, value: f64| if value.abs() > most { value.abs() } else { most };
        let price = prices.into_iter().fold(0.0, larger);
        self.chosen += cost.abs();
        self.prices += price;
        self.largest_chosen = larger(self.largest_chosen, cost);
        self.largest_price = larger(self.largest_price, price);
    }

    /// A skip cost that was paid. Integers need it to be exact; for floats it widens no tolerance.
    pub fn add_fee(&mut self, fee: f64) {
        self.largest_chosen = self.largest_chosen.max(fee.abs());
    }

    /// Whether the chosen costs are themselves too large, so that smaller prices would not help.
    pub fn are_hopeless<T: Cost>(&self) -> bool {
        if T::INTEGRAL {
            self.largest_chosen > EXACT_INTEGERS
        } else {
            !self.largest_chosen.is_tame()
        }
    }

    /// `slack` is an error known to have been made.
    #[inline]
    pub fn are_safe<T: Cost>(&self, slack: f64) -> bool {
        !self.are_hopeless::<T>()
            && if T::INTEGRAL {
                self.largest_price <= EXACT_INTEGERS
            } else {
                slack / TOLERANCE + self.prices * (ERROR_PER_PRICE / TOLERANCE) <= self.chosen
            }
    }
}
