//! Who holds what, and at which prices.

mod matching;
mod skip_costs;
mod warm_start;

pub(crate) use matching::{FREE, Matching, OUT, partner};
pub(crate) use skip_costs::{SkipCosts, with_skip_costs};
pub(crate) use warm_start::ROUNDING;
pub(super) use warm_start::{EarlierChoices, WarmStart};
