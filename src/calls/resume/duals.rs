//! What the earlier duals show.

use crate::Cost;
use crate::engine::{EXACT_INTEGERS, ROUNDING, TOLERANCE};
use crate::exact::Value;

/// In lanes, since one sum would wait for each addition.
#[inline]
pub(super) fn sum_and_size(duals: &[f64]) -> [f64; 2] {
    let ((whole, rest), mut lanes) = (duals.as_chunks::<4>(), [[0.0; 4]; 2]);
    for vector in whole {
        for (lane, dual) in vector.iter().enumerate() {
            (lanes[0][lane], lanes[1][lane]) = (lanes[0][lane] + dual, lanes[1][lane] + dual.abs());
        }
    }
    let sums = lanes.map(|[a, b, c, d]| (a + c) + (b + d));
    rest.iter().fold(sums, |[sum, size], dual| [sum + dual, size + dual.abs()])
}

/// Whether a dual is of a size that f64 can go on from.
#[inline(always)]
pub(super) fn is_usable<T: Cost>(dual: f64) -> bool {
    if T::INTEGRAL { dual.abs() <= EXACT_INTEGERS } else { dual.is_tame() }
}

/// How far a row's pair is behind its earlier `value`, if that is no more than rounding.
#[inline(always)]
pub(super) fn still_tight<T: Cost>(cost: f64, price: f64, value: f64) -> Option<f64> {
    let behind = cost - price - value;
    let rounding = if T::INTEGRAL { 0.0 } else { ROUNDING * (value.abs() + price.abs()) };
    (behind <= rounding).then_some(if behind > 0.0 { behind } else { 0.0 })
}

/// How far from optimal rounding may have left an earlier answer, for a row's dual of this size.
/// Its costs may have been far larger than they are now.
#[inline(always)]
pub(super) fn inherited_gap<T: Cost>(dual: f64) -> f64 {
    if T::INTEGRAL || !dual.is_finite() { 0.0 } else { ROUNDING * dual.abs() }
}

/// How far the duals are from showing that the cutoff cannot be beaten. A search raises their sum by what
/// it raises its own row's. Rows that have changed have no dual yet, so they are searched from first.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    /// The cutoff, less the duals that there are.
    slack: f64,
    /// The share of each further dual by which rounding may have raised it.
    doubt: f64,
    pub changed_rows: usize,
}

impl Bound {
    /// From the sum of the duals of so many lines, and that of their sizes.
    #[inline(always)]
    pub fn new<T: Cost>(
        cutoff: Option<f64>,
        [sum, size]: [f64; 2],
        lines: usize,
        changed_rows: usize,
    ) -> Self {
        let Some(cutoff) = cutoff else {
            return Self { slack: f64::INFINITY, doubt: 0.0, changed_rows };
        };
        let size = size + cutoff.abs();
        let is_exact = T::INTEGRAL && size <= EXACT_INTEGERS;
        let doubt = if is_exact { 0.0 } else { 2.0 * TOLERANCE + lines as f64 * f64::EPSILON };
        Self { slack: cutoff - sum + doubt * size, doubt, changed_rows }
    }

    /// The length at which the next search, from a row of this earlier value, can give up.
    #[inline(always)]
    pub fn before_search(&mut self, value: f64) -> f64 {
        (self.slack, self.changed_rows) = (self.slack + value, self.changed_rows.saturating_sub(1));
        if self.changed_rows > 0 || self.slack == f64::INFINITY {
            return f64::INFINITY;
        }
        self.slack + self.doubt * self.slack.abs()
    }

    #[inline(always)]
    pub fn after_search(&mut self, length: f64) {
        self.slack -= length - self.doubt * length.abs();
    }
}
