//! Shortest augmenting paths. They alone decide the answer; all else only prepares prices for them.

mod frontier;
mod heap_frontier;
mod search;

pub(crate) use frontier::{Best, Frontier};
pub(crate) use heap_frontier::{ConvertedCosts, Graph, HeapFrontier};
pub(crate) use search::augment_under;
pub(super) use search::{augment_all, augment_within};
