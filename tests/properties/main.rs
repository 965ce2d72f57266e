//! Seeded property tests of the Rust API: one module for each feature, in one binary so that the
//! library is linked once.

#[path = "../common/mod.rs"]
mod common;

mod amounts;
mod batch;
mod bottleneck;
mod branching;
mod capacities;
mod composites;
mod constant;
mod cover;
mod imports;
mod infeasible;
mod invalid_input;
mod k_best;
mod large_dense;
mod large_sparse;
mod lopsided;
mod magnitudes;
mod oracles;
mod points;
mod repeatable;
mod repeated_lines;
mod short_path;
mod smallest_duals;
mod solve;
mod subsets;
mod warm_start;
mod work_dense;
mod work_objectives;
mod work_points;
mod work_ranking;
mod work_sparse;
mod work_starts;
