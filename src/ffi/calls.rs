//! The solving functions. Each pair of twins forwards to one generic function.

use std::ptr::null_mut;

use libc::c_int;

use super::boundary::guard;
use super::generic::{self, RawRanking, RawSubsets};
use super::solver::hungarian_solver;
use super::structs::{hungarian_problem, hungarian_solution};

/// The common case: a packed row-major matrix of rows x cols costs, minimised.
/// Writes each row's column, or -1, to the `rows` elements of col_of_row. `total` may be NULL.
/// INFINITY forbids a pair; HUNGARIAN_INFEASIBLE if min(rows, cols) pairs cannot be had.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_solve_f64(
    rows: i64,
    cols: i64,
    costs: *const f64,
    col_of_row: *mut i64,
    total: *mut f64,
) -> c_int {
    // SAFETY: by the module's contract.
    guard(|host| unsafe { generic::solve(rows, cols, costs, col_of_row, total, host) })
}

/// hungarian_solve_f64 for integer costs. INT64_MAX forbids a pair.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_solve_i64(
    rows: i64,
    cols: i64,
    costs: *const i64,
    col_of_row: *mut i64,
    total: *mut i64,
) -> c_int {
    // SAFETY: by the module's contract.
    guard(|host| unsafe { generic::solve(rows, cols, costs, col_of_row, total, host) })
}

/// Solves any problem. `solver` may be NULL. Returns the status, and stores it in the solution too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_run_f64(
    solver: *mut hungarian_solver,
    problem: *const hungarian_problem<f64, f32>,
    solution: *mut hungarian_solution<f64>,
) -> c_int {
    // SAFETY: by the module's contract.
    guard(|host| unsafe { generic::run(solver, problem, solution, host) })
}

/// hungarian_run_f64 for integer costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_run_i64(
    solver: *mut hungarian_solver,
    problem: *const hungarian_problem<i64, i32>,
    solution: *mut hungarian_solution<i64>,
) -> c_int {
    // SAFETY: by the module's contract.
    guard(|host| unsafe { generic::run(solver, problem, solution, host) })
}

/// Solves `count` problems of any shapes, on the solver's threads. Each solution gets its own status,
/// and the call returns the first that is not HUNGARIAN_OK. The element size of each array is its
/// first element's `size`. The time limit is for the whole batch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_run_batch_f64(
    solver: *mut hungarian_solver,
    count: i64,
    problems: *const hungarian_problem<f64, f32>,
    solutions: *mut hungarian_solution<f64>,
) -> c_int {
    // SAFETY: by the module's contract.
    guard(|host| unsafe { generic::run_batch(solver, count, problems, solutions, host) })
}

/// hungarian_run_batch_f64 for integer costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_run_batch_i64(
    solver: *mut hungarian_solver,
    count: i64,
    problems: *const hungarian_problem<i64, i32>,
    solutions: *mut hungarian_solution<i64>,
) -> c_int {
    // SAFETY: by the module's contract.
    guard(|host| unsafe { generic::run_batch(solver, count, problems, solutions, host) })
}

/// Finds the assignment whose worst pair is best, and among those the best total. With skip costs, the
/// worst is taken over the chosen costs and the skip costs paid, and ties go to the best objective.
/// HUNGARIAN_UNSUPPORTED with a cost limit, capacities, duals, a warm start or a cutoff.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_bottleneck_f64(
    solver: *mut hungarian_solver,
    problem: *const hungarian_problem<f64, f32>,
    solution: *mut hungarian_solution<f64>,
) -> c_int {
    // SAFETY: by the module's contract.
    guard(|host| unsafe { generic::bottleneck(solver, problem, solution, host) })
}

/// hungarian_bottleneck_f64 for integer costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_bottleneck_i64(
    solver: *mut hungarian_solver,
    problem: *const hungarian_problem<i64, i32>,
    solution: *mut hungarian_solution<i64>,
) -> c_int {
    // SAFETY: by the module's contract.
    guard(|host| unsafe { generic::bottleneck(solver, problem, solution, host) })
}

/// Finds the k best distinct assignments, best first, and sets *found to their number, which is less
/// than k where fewer exist. HUNGARIAN_INFEASIBLE where none does. cols_of_rows has k x rows
/// elements, one assignment after another, and totals has k; either may be NULL.
///
/// Under a limit or skip costs the order is the objective's, while each total is still the sum of
/// the chosen pairs' costs alone. HUNGARIAN_UNSUPPORTED with capacities or a warm start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_k_best_f64(
    solver: *mut hungarian_solver,
    problem: *const hungarian_problem<f64, f32>,
    k: i64,
    cols_of_rows: *mut i64,
    totals: *mut f64,
    found: *mut i64,
) -> c_int {
    let out =
        RawRanking { subset_of: null_mut(), cols_of_rows, totals, objectives: null_mut(), found };
    // SAFETY: by the module's contract.
    guard(|host| unsafe { generic::k_best(solver, problem, RawSubsets::WHOLE, k, out, host) })
}

/// hungarian_k_best_f64 for integer costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_k_best_i64(
    solver: *mut hungarian_solver,
    problem: *const hungarian_problem<i64, i32>,
    k: i64,
    cols_of_rows: *mut i64,
    totals: *mut i64,
    found: *mut i64,
) -> c_int {
    let out =
        RawRanking { subset_of: null_mut(), cols_of_rows, totals, objectives: null_mut(), found };
    // SAFETY: by the module's contract.
    guard(|host| unsafe { generic::k_best(solver, problem, RawSubsets::WHOLE, k, out, host) })
}

/// The k best assignments of some subsets of the lines, ranked together. Subset s has row i if
/// row_in_subset[s * rows + i] is not 0, and column j if col_in_subset[s * cols + j] is not. NULL means
/// all. Each subset is the problem on its lines alone, and is passed over if that is infeasible.
///
/// An assignment's objective is its subset's weight and its total, less the limit for each pair, plus
/// the skip costs that the subset's lines pay. NULL weights are 0, and the value that forbids a pair
/// forbids a subset. subset_of and objectives have k elements, and may be NULL. Subsets are numbered as
/// lines are. The rest is as for hungarian_k_best_f64, which is the case of one subset.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_k_best_subsets_f64(
    solver: *mut hungarian_solver,
    problem: *const hungarian_problem<f64, f32>,
    subsets: i64,
    weights: *const f64,
    row_in_subset: *const u8,
    col_in_subset: *const u8,
    k: i64,
    subset_of: *mut i64,
    cols_of_rows: *mut i64,
    objectives: *mut f64,
    found: *mut i64,
) -> c_int {
    let subsets = RawSubsets { count: subsets, weights, masks: [row_in_subset, col_in_subset] };
    let out = RawRanking { subset_of, cols_of_rows, totals: null_mut(), objectives, found };
    // SAFETY: by the module's contract.
    guard(|host| unsafe { generic::k_best(solver, problem, subsets, k, out, host) })
}

/// hungarian_k_best_subsets_f64 for integer costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_k_best_subsets_i64(
    solver: *mut hungarian_solver,
    problem: *const hungarian_problem<i64, i32>,
    subsets: i64,
    weights: *const i64,
    row_in_subset: *const u8,
    col_in_subset: *const u8,
    k: i64,
    subset_of: *mut i64,
    cols_of_rows: *mut i64,
    objectives: *mut i64,
    found: *mut i64,
) -> c_int {
    let subsets = RawSubsets { count: subsets, weights, masks: [row_in_subset, col_in_subset] };
    let out = RawRanking { subset_of, cols_of_rows, totals: null_mut(), objectives, found };
    // SAFETY: by the module's contract.
    guard(|host| unsafe { generic::k_best(solver, problem, subsets, k, out, host) })
}

/// Finds a largest matching of allowed pairs, whatever its total, and as many lines that cover every
/// allowed pair (Konig's theorem). row_in_cover has `rows` elements and col_in_cover has `cols`, set
/// to 1 or 0; either may be NULL.
///
/// The rows outside the cover can use only the columns inside it. Where they outnumber those
/// columns, they are the rows that compete for too few.
/// HUNGARIAN_UNSUPPORTED with duals or a warm start, and without capacities also with a cost limit or
/// skip costs.
///
/// With capacities it explains the first demand that cannot be met: the rows' minima, the columns', or
/// the maxima of the side whose sum is less. That side's lines outside the cover need more pairs than
/// the other side's lines inside it can take, together with the allowed pairs that it leaves uncovered.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_cover_f64(
    solver: *mut hungarian_solver,
    problem: *const hungarian_problem<f64, f32>,
    solution: *mut hungarian_solution<f64>,
    row_in_cover: *mut u8,
    col_in_cover: *mut u8,
) -> c_int {
    // SAFETY: by the module's contract.
    guard(|host| unsafe {
        generic::cover(solver, problem, solution, row_in_cover, col_in_cover, host)
    })
}

/// hungarian_cover_f64 for integer costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_cover_i64(
    solver: *mut hungarian_solver,
    problem: *const hungarian_problem<i64, i32>,
    solution: *mut hungarian_solution<i64>,
    row_in_cover: *mut u8,
    col_in_cover: *mut u8,
) -> c_int {
    // SAFETY: by the module's contract.
    guard(|host| unsafe {
        generic::cover(solver, problem, solution, row_in_cover, col_in_cover, host)
    })
}
