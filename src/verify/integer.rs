//! The ledger for integers, where every condition must hold exactly.

use super::{
    CHOSEN_UNEQUAL, HELD_EXCEEDED, Ledger, PAIR_EXCEEDED, SKIP_EXCEEDED, SKIP_UNEQUAL, refute,
};
use crate::{Cost, Error, Place};

/// An `i128` holds any sum of fewer than 2^64 costs.
pub(super) struct Exact {
    maximize: bool,
    limit: i128,
    total: i128,
    first_miss: Result<(), Error>,
}

fn widened<T: Cost>(value: T) -> i128 {
    i128::from(value.to_parts().0)
}

impl Exact {
    #[inline(always)]
    fn pair_slack<T: Cost>(&self, cost: T, [u, v]: [T; 2]) -> i128 {
        widened(cost) - self.limit - widened(u) - widened(v)
    }

    #[inline(always)]
    fn is_exceeded(&self, slack: i128) -> bool {
        if self.maximize { slack > 0 } else { slack < 0 }
    }

    #[cold]
    fn miss(&mut self, reason: &'static str, place: Place) {
        self.first_miss = self.first_miss.and(refute(reason, place));
    }
}

impl<T: Cost> Ledger<T> for Exact {
    fn new(maximize: bool, limit: T) -> Self {
        Self { maximize, limit: widened(limit), total: 0, first_miss: Ok(()) }
    }

    #[inline(always)]
    fn pair(&mut self, cost: T, duals: [T; 2], place: impl FnOnce() -> Place) {
        if self.is_exceeded(self.pair_slack(cost, duals)) {
            self.miss(PAIR_EXCEEDED, place());
        }
    }

    fn chosen(&mut self, cost: T, duals: [T; 2], place: Place) {
        self.total += widened(cost);
        if self.pair_slack(cost, duals) != 0 {
            self.miss(CHOSEN_UNEQUAL, place);
        }
    }

    fn held(&mut self, cost: T, duals: [T; 2], place: Place) {
        self.total += widened(cost);
        if self.is_exceeded(-self.pair_slack(cost, duals)) {
            self.miss(HELD_EXCEEDED, place);
        }
    }

    fn end_line(&mut self) {}

    fn skip(&mut self, cost: T, dual: T, paid: bool, place: Place) {
        if paid && cost != dual {
            self.miss(SKIP_UNEQUAL, place);
        } else if self.is_exceeded(widened(cost) - widened(dual)) {
            self.miss(SKIP_EXCEEDED, place);
        }
    }

    fn least_miss(&mut self, _: usize) -> f64 {
        // Half of the least that whole numbers can miss by.
        0.5
    }

    fn is_refuted(&self) -> bool {
        self.first_miss.is_err()
    }

    fn verdict(&self, _: usize) -> Result<(), Error> {
        self.first_miss
    }

    fn has_total(&self, total: T) -> bool {
        widened(total) == self.total.clamp(i64::MIN.into(), i64::MAX.into())
    }
}
