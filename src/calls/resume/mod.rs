//! Solving again from an optimum of earlier costs, which have since only got worse.
//!
//! The earlier duals are then still feasible. So each row whose pair is still tight keeps it, and each
//! other row needs one search. A stored [`square`] takes a path with no set-up, and the [`general`] one
//! takes the rest. Whatever neither can vouch for is left to a warm start.

mod duals;
pub(super) mod general;
pub(super) mod square;

/// Once the searches have read each row this often, a warm start is the quicker way.
const MOST_READS: usize = 8;
