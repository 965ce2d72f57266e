//! The caller's costs, read in place: number types, storage forms, and the view that solvers take.

mod dense;
mod hinted;
mod number;
mod points;
mod reader;
mod sparse;
mod view;

pub(crate) use dense::Strided;
pub(crate) use hinted::Hinted;
pub use number::{Cost, Element};
pub(crate) use number::{Entry, Number, Rules, Stored, Typed, Values, times_power_of_two};
pub(crate) use points::Points;
pub(crate) use reader::Reader;
pub(crate) use sparse::Sparse;
pub use sparse::SparseIndex;
pub(crate) use view::{Blocks, Skips, Storage, View};
