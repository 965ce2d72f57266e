//! Points as f64, and a k-d tree that finds a row's best columns without reading the others.
//!
//! - [`cloud`]: the coordinates in the layout that vector code reads, and whole rows of distances;
//! - [`order`]: the order in which near points stand together;
//! - [`drift`]: the shape of the cells where all points move the same way;
//! - [`tree`]: boxes around runs of that order, each with a floor under its columns' values;
//! - [`query`]: the descent that skips every box whose floor is too high;
//! - [`index`]: the same in the caller's order;
//! - [`threads`]: many queries at once.

mod cloud;
mod drift;
mod fit;
mod index;
mod order;
mod query;
mod threads;
mod tree;

pub(crate) use cloud::{Cloud, Clouds, Packed};
pub(crate) use drift::{Axes, Drift};
pub(crate) use index::Index;
pub(crate) use query::{Found, Wanted};
pub(crate) use threads::{CLAIM, MOST_THREADS, share_claims};
pub(crate) use tree::{MOST_DIMENSIONS, Tree};
