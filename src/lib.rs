//! Matches rows to columns at least cost: the linear assignment problem.
//!
//! ```
//! use hungarian::{Matrix, Problem, Solver};
//!
//! let costs: [i64; 9] = [
//!     4, 1, 3, //
//!     2, 0, 5, //
//!     3, 2, 2,
//! ];
//! let problem = Problem::new(Matrix::row_major(3, 3, &costs)?);
//! let solution = Solver::new().solve(&problem)?;
//! assert_eq!(solution.col_of_row(), [Some(1), Some(0), Some(2)]);
//! assert_eq!(solution.total()?, 5);
//! # Ok::<(), hungarian::Error>(())
//! ```
//!
//! A [`Matrix`] borrows the costs in whatever layout they have, a [`Problem`] says what is wanted
//! of them, and a [`Solver`] holds the memory and settings that are reused from call to call.
//!
//! Integer results are exact. Float results are within 1e-11 times the sum of the chosen |costs|
//! of the optimum. The default feature `capi` adds the C interface of `hungarian.h`.

// The unit tests leave out the C interface, so that only what they reach is compiled.
#![cfg_attr(test, allow(dead_code, unused_imports))]

mod calls;
mod classic;
mod costs;
mod demands;
mod engine;
mod error;
mod exact;
#[cfg(all(feature = "capi", not(test)))]
mod ffi;
mod geometry;
mod kernels;
mod matrix;
mod metric;
mod objective;
mod problem;
mod runtime;
mod solution;
mod solver;
mod subsets;
mod verify;

pub use classic::{Method, Stage};
pub use costs::{Cost, Element, SparseIndex};
pub use demands::PerLine;
pub use error::{Error, Place};
pub use kernels::VectorLevel;
pub use matrix::Matrix;
pub use metric::Metric;
pub use problem::Problem;
pub use runtime::{Progress, Statistics};
pub use solution::{Cover, Ranked, Solution};
pub use solver::Solver;
pub use subsets::Subsets;
pub use verify::{verify, verify_pairs, verify_plan};
