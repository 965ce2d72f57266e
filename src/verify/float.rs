//! The ledger for floats.
//!
//! Take each line's worst miss among its pairs, and the misses of the chosen pairs and of the skip
//! costs. Their sum, the *gap*, bounds how far the assignment can be from the optimum.
//!
//! Duals are rounded, so a miss is *excused* up to [`ROUNDING`] times the size of its duals and the
//! limit. What is not excused may sum to [`TOLERANCE`] times the chosen |costs|.
//!
//! Huge duals would excuse anything, so the excuses are capped too. Duals are sums along alternating
//! paths, and need be no larger than the problem's *reach*: the sizes of the chosen costs, of each
//! line's best cost if it is a gain, of the limit and of the skip costs. A huge bad cost that is not
//! chosen adds nothing to that.
//!
//! With amounts a miss is paid for each unit moved. So the worst counts in place of their sum, and is held
//! against the mean |cost| of a unit.

use super::{
    CHOSEN_UNEQUAL, HELD_EXCEEDED, Ledger, PAIR_EXCEEDED, SKIP_EXCEEDED, SKIP_UNEQUAL, refute,
};
use crate::{Cost, Error, Place};

/// Ten times what the solvers promise.
pub(super) const TOLERANCE: f64 = 1e-10;

/// Eight times the error of rounding once.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Scales values down so that no sum of them overflows: 2^-64.
const SHRINK: f64 = 1.0 / (1u128 << 64) as f64;

/// A sum that cancellation does not spoil, and that overflows only if the result does.
#[derive(Clone, Copy, Default)]
pub(super) struct Sum {
    /// The rounded sum and what rounding has lost of it, at full size and shrunk.
    parts: [(f64, f64); 2],
}

impl Sum {
    pub fn plus(mut self, term: f64) -> Self {
        for ((sum, lost), term) in self.parts.iter_mut().zip([term, term * SHRINK]) {
            let (large, small) = if sum.abs() < term.abs() { (term, *sum) } else { (*sum, term) };
            *sum = large + small;
            *lost += (large - *sum) + small;
        }
        self
    }

    pub fn value(self) -> f64 {
        let [full, shrunk] = self.parts.map(|(sum, lost)| sum + lost);
        if full.is_finite() { full } else { shrunk / SHRINK }
    }
}

/// By how much a condition fails.
#[derive(Clone, Copy, Default)]
struct Miss {
    size: f64,
    unexcused: f64,
    reason: &'static str,
    place: Place,
}

/// Values are negated when maximising. Sums of sizes are kept multiplied by their small factors,
/// so that they cannot overflow.
#[derive(Default)]
pub(super) struct Tolerant {
    sign: f64,
    limit: f64,
    total: Sum,
    /// [`TOLERANCE`] times the chosen |costs|.
    tolerance: f64,
    /// [`ROUNDING`] times the reach.
    reach: f64,
    gap: f64,
    unexcused: f64,
    worst: Miss,
    /// The present line's greatest size and greatest unexcused part.
    line_miss: Miss,
    /// The present line's best cost, if it is below zero.
    line_gain: f64,
    /// The share of the tolerance that is booked as missed, unseen.
    assumed_share: f64,
    is_per_unit: bool,
}

impl Tolerant {
    /// A stricter ledger, which needs to see only the pairs that clearly miss.
    pub fn assuming_misses(self) -> Self {
        Self { assumed_share: 0.5, ..self }
    }

    /// The ledger for amounts.
    pub fn for_each_unit(self) -> Self {
        Self { is_per_unit: true, ..self }
    }

    #[inline(always)]
    fn signed<T: Cost>(&self, value: T) -> f64 {
        self.sign * value.to_f64()
    }

    /// How far `duals` exceed `price`, or differ from it if `equal`. The limit counts as a dual.
    fn miss(price: f64, duals: &[f64], equal: bool, reason: &'static str, place: Place) -> Miss {
        let excess = duals.iter().copied().fold(Sum::default(), Sum::plus).plus(-price).value();
        let size = if equal { excess.abs() } else { excess.max(0.0) };
        let excuse: f64 = duals.iter().map(|dual| ROUNDING * dual.abs()).sum();
        Miss { size, unexcused: (size - excuse).max(0.0), reason, place }
    }

    fn pay(&mut self, cost: f64) {
        self.total = self.total.plus(cost);
        self.tolerance += TOLERANCE * cost.abs();
        self.reach += ROUNDING * cost.abs();
    }

    fn book(&mut self, miss: Miss) {
        let add = |sum: f64, miss: f64| if self.is_per_unit { sum.max(miss) } else { sum + miss };
        (self.gap, self.unexcused) =
            (add(self.gap, miss.size), add(self.unexcused, miss.unexcused));
        if miss.unexcused > self.worst.unexcused {
            self.worst = miss;
        }
    }

    #[inline(never)]
    fn near_pair(&mut self, cost: f64, [u, v]: [f64; 2], place: Place) {
        let miss = Self::miss(cost, &[u, v, self.limit], false, PAIR_EXCEEDED, place);
        let size = miss.size.max(self.line_miss.size);
        if miss.unexcused > self.line_miss.unexcused {
            self.line_miss = miss;
        }
        self.line_miss.size = size;
    }
}

impl<T: Cost> Ledger<T> for Tolerant {
    fn new(maximize: bool, limit: T) -> Self {
        let sign = if maximize { -1.0 } else { 1.0 };
        let limit = sign * limit.to_f64();
        Self { sign, limit, reach: ROUNDING * limit.abs(), ..Self::default() }
    }

    #[inline(always)]
    fn pair(&mut self, cost: T, [u, v]: [T; 2], place: impl FnOnce() -> Place) {
        let (cost, u, v) = (self.signed(cost), self.signed(u), self.signed(v));
        if cost < -self.line_gain {
            self.line_gain = -cost;
        }
        // Rounding keeps order, so a pair that passes this needs no closer look.
        if cost <= u + self.limit + v {
            self.near_pair(cost, [u, v], place());
        }
    }

    fn chosen(&mut self, cost: T, [u, v]: [T; 2], place: Place) {
        let (cost, duals) = (self.signed(cost), [self.signed(u), self.signed(v), self.limit]);
        self.pay(cost);
        self.book(Self::miss(cost, &duals, true, CHOSEN_UNEQUAL, place));
    }

    fn held(&mut self, cost: T, [u, v]: [T; 2], place: Place) {
        let (cost, duals) = (self.signed(cost), [-self.signed(u), -self.signed(v), -self.limit]);
        self.pay(cost);
        self.book(Self::miss(-cost, &duals, false, HELD_EXCEEDED, place));
    }

    fn end_line(&mut self) {
        self.reach += ROUNDING * std::mem::take(&mut self.line_gain);
        let miss = std::mem::take(&mut self.line_miss);
        self.book(miss);
    }

    fn set_mean(&mut self, mean: f64) {
        self.tolerance = TOLERANCE * mean;
    }

    fn skip(&mut self, cost: T, dual: T, paid: bool, place: Place) {
        let cost = self.signed(cost);
        self.reach += ROUNDING * cost.abs();
        let reason = if paid { SKIP_UNEQUAL } else { SKIP_EXCEEDED };
        self.book(Self::miss(cost, &[self.signed(dual)], paid, reason, place));
    }

    fn least_miss(&mut self, lines: usize) -> f64 {
        let assumed = self.assumed_share * self.tolerance;
        self.gap += assumed;
        self.unexcused += assumed;
        let shares = if self.is_per_unit { 1.0 } else { lines as f64 };
        if assumed.is_finite() { assumed / shares } else { 0.0 }
    }

    fn is_refuted(&self) -> bool {
        self.unexcused > self.tolerance
    }

    fn verdict(&self, lines: usize) -> Result<(), Error> {
        if self.unexcused > self.tolerance {
            refute(self.worst.reason, self.worst.place)
        } else if self.gap <= self.tolerance + self.reach * lines as f64 {
            Ok(())
        } else {
            refute("the duals are too large to prove anything so fine", Place::default())
        }
    }

    fn has_total(&self, total: T) -> bool {
        let (claimed, actual) = (self.signed(total), self.total.value());
        claimed == actual || (claimed - actual).abs() <= self.tolerance
    }
}
