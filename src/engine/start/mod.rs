//! The starts. Each sets the first prices, or settles the rows that need no search at them.
//! A poor start costs time, and never the optimum.

pub(super) mod column_reduction;
pub(super) mod crosswise;
pub(super) mod greedy;
pub(super) mod monge;
pub(super) mod sparse;
pub(super) mod subsample;

/// 2^32 over the golden ratio. Its multiples spread evenly, with no period.
pub(super) const GOLDEN_RATIO: u32 = 0x9E37_79B9;
