//! Whether an answer found in f64 keeps the library's promises.
//!
//! Only the prices, the dummy price and the chosen costs matter. An unchosen cost may have been rounded,
//! but it is then either comparable to those or far too large to be worth choosing.

use super::gap::Gap;
use super::plan::{Arithmetic, Plan, Setback};
use super::state::{Matching, OUT};
use crate::Cost;
use crate::error::Fallible;
use crate::exact::{Scale, Value};
use crate::runtime::Watch;

/// Sums of a few whole numbers under this are exact in f64.
pub(crate) const EXACT_INTEGERS: f64 = (1u64 << 50) as f64;

/// Rounding leaves a row this far from its best column, as a share of its column's price:
/// eight times the error of one operation.
const ERROR_PER_PRICE: f64 = 4.0 * f64::EPSILON;

/// The promised distance from the optimum, as a share of the sum of the chosen |costs|.
pub(crate) const TOLERANCE: f64 = 1e-11;

/// Shrinking loses the low bits of tiny costs, which is harmless if the chosen ones sum to this.
const LEAST_SHRUNK_TOTAL: f64 = 1e-200;

/// The sizes of the numbers that went into an answer.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sizes {
    pub chosen: f64,
    prices: f64,
    largest_chosen: f64,
    largest_price: f64,
}

impl Sizes {
    /// Where only the sums of the chosen |costs| and of the |prices| are known.
    pub fn of_sums(chosen: f64, prices: f64) -> Self {
        Self { chosen, prices, largest_chosen: chosen, largest_price: prices }
    }

    /// `prices` are the extremes of the column's price and of the dummy price.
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
    pub fn add_skip_cost(&mut self, skip_cost: f64) {
        self.largest_chosen = self.largest_chosen.max(skip_cost.abs());
    }

    /// Whether the chosen costs are themselves too large, so that smaller prices would not help.
    pub fn are_hopeless<T: Cost>(&self) -> bool {
        if T::INTEGRAL {
            self.largest_chosen > EXACT_INTEGERS
        } else {
            !self.largest_chosen.is_tame()
        }
    }

    /// Whether the numbers were good enough for another assignment too. Its objective is greater by
    /// `excess` and its chosen |costs| by `chosen`, and `duals` is the size of those that told so.
    #[inline]
    pub fn are_safe_after(&self, integral: bool, excess: f64, chosen: f64, duals: f64) -> bool {
        if integral {
            excess <= EXACT_INTEGERS
                && duals <= 4.0 * EXACT_INTEGERS
                && self.chosen < i64::MAX as f64 / 2.0
        } else {
            let rounded = self.prices + duals + excess;
            excess.is_tame() && rounded * (ERROR_PER_PRICE / TOLERANCE) <= self.chosen + chosen
        }
    }

    /// What must change, if anything, once the rounding has been measured.
    pub(super) fn setback_after(&self, gap: Gap) -> Option<Setback> {
        // Larger prices prove nothing as duals, unless they are exact.
        let are_modest = |size: f64| self.largest_price <= 2.0 * size;
        let error = gap.behind + if are_modest(self.chosen) { 0.0 } else { gap.rounding };
        if error / TOLERANCE <= self.chosen {
            None
        } else if are_modest(gap.bargains) {
            // Prices from zero would be no smaller.
            Some(Setback::Inexact)
        } else {
            Some(Setback::Imprecise)
        }
    }

    /// What must change, if these sizes are not safe.
    #[inline]
    pub(super) fn setback<T: Cost>(&self, optimality_gap: f64, plan: Plan) -> Option<Setback> {
        if self.are_hopeless::<T>() {
            Some(Setback::Overflow)
        } else if !self.are_safe::<T>(optimality_gap) {
            Some(Setback::Imprecise)
        } else if plan.arithmetic == Arithmetic::Shrunk && self.chosen < LEAST_SHRUNK_TOTAL {
            Some(Setback::Inexact)
        } else {
            None
        }
    }

    /// `optimality_gap` is an error known to have been made.
    #[inline]
    pub fn are_safe<T: Cost>(&self, optimality_gap: f64) -> bool {
        !self.are_hopeless::<T>()
            && if T::INTEGRAL {
                self.largest_price <= EXACT_INTEGERS
            } else {
                optimality_gap / TOLERANCE + self.prices * (ERROR_PER_PRICE / TOLERANCE)
                    <= self.chosen
            }
    }
}

/// Those of a finished matching that opened at these prices. `None` in exact arithmetic.
pub(crate) fn sizes<T: Cost, S: Scale<T>>(
    matching: &Matching<'_, S::Value>,
    opening: &[f64],
    watch: &Watch,
) -> Fallible<Option<Sizes>> {
    let Some(dummy_price) = S::rounded(matching.dummy_price()) else { return Ok(None) };
    let rounded = |value| S::rounded(value).unwrap_or_default();
    let [low, high] = matching.dummy_range();
    let dummy_price = dummy_price.abs().max(rounded(high - low));
    let mut sizes = Sizes::default();
    for (turn, (row, col)) in matching.pairs().enumerate() {
        watch.at_turn(turn)?;
        let opening = opening.get(col).copied().unwrap_or(0.0);
        sizes.add_pair(
            rounded(matching.chosen_costs()[row]),
            [opening, rounded(matching.price()[col]), dummy_price],
        );
    }
    if matching.pairs().next().is_none() {
        // A huge dummy price may be what rounded every pair's gain away.
        sizes.add_pair(0.0, [dummy_price; 3]);
    }
    if T::INTEGRAL {
        for (links, skip_costs) in [
            (matching.col_of_row(), matching.row_skip_costs()),
            (matching.row_of_col(), matching.col_skip_costs()),
        ] {
            for line in (0..links.len()).filter(|&line| links[line] == OUT) {
                sizes.add_skip_cost(rounded(skip_costs.of(line)));
            }
        }
    }
    Ok(Some(sizes))
}
