//! The vector loops. Each is written once and compiled for every level.

mod level;

pub(crate) use level::Kernels;
pub use level::VectorLevel;
