//! The classic methods, and the check of an answer.

use std::mem::offset_of;

use libc::{c_int, c_void};

use super::boundary::{array, count, guard, named, optional_array, read_prefix, require, status};
use super::constants::*;
use super::float_mode::FloatMode;
use super::input::{CCost, Input, RawProblem};
use super::output::{Output, index, solve_into};
use super::structs::{hungarian_problem, hungarian_solution};
use crate::classic::{self, Trace};
use crate::error::Failure;
use crate::runtime::make_room;
use crate::verify::{Claim, Partners, refuse_partial};
use crate::{Error, Method, Problem, Stage};

/// Checks that an assignment and its duals prove each other optimal, whichever solver they are from:
/// HUNGARIAN_OK if they do, and HUNGARIAN_NOT_OPTIMAL if not. It reads each cost once and writes
/// nothing. HUNGARIAN_UNSUPPORTED under HUNGARIAN_PARTIAL, which has no duals.
///
/// The solution needs both arrays of duals, in the form given at hungarian_solution_f64, its total,
/// and its pairs: as col_of_row, as row_of_col, or as a pair list of length `pairs`. Where it has
/// several of those, they must agree. Without a list, `pairs` is checked unless it is 0. With amounts
/// it needs the list and pair_amounts, and `moved` is checked unless it is 0.
///
/// The conditions may be missed by 1e-10 times the sum of the chosen |costs| in all, beyond the
/// rounding of the duals. Large duals excuse no more rounding than the costs call for.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_verify_f64(
    problem: *const hungarian_problem<f64, f32>,
    solution: *const hungarian_solution<f64>,
) -> c_int {
    // SAFETY: by the module's contract.
    guard(|host| status(unsafe { verify(problem, solution, host) }))
}

/// hungarian_verify_f64 for integer costs. It is exact.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_verify_i64(
    problem: *const hungarian_problem<i64, i32>,
    solution: *const hungarian_solution<i64>,
) -> c_int {
    // SAFETY: by the module's contract.
    guard(|host| status(unsafe { verify(problem, solution, host) }))
}

/// Solves a dense problem by a published HUNGARIAN_METHOD_, in exact arithmetic. It is for teaching
/// and comparison: hungarian_run_f64 is much faster. It allocates 16 bytes for each cost, or 272 for
/// floats whose bits span more than about 110 binary places. HUNGARIAN_UNSUPPORTED with sparse costs,
/// fill_row, HUNGARIAN_PARTIAL, a cost limit, skip costs or a warm start.
///
/// `trace`, unless NULL, is called with `context`, the first duals and the pairs chosen so far, and
/// again after each change of the duals. Its arrays last until it returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_run_classic_f64(
    method: c_int,
    problem: *const hungarian_problem<f64, f32>,
    solution: *mut hungarian_solution<f64>,
    trace: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            row_duals: *const f64,
            col_duals: *const f64,
            col_of_row: *const i64,
        ),
    >,
    context: *mut c_void,
) -> c_int {
    // SAFETY: by the module's contract.
    guard(|host| unsafe { run_classic(method, problem, solution, trace, context, host) })
}

/// hungarian_run_classic_f64 for integer costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_run_classic_i64(
    method: c_int,
    problem: *const hungarian_problem<i64, i32>,
    solution: *mut hungarian_solution<i64>,
    trace: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            row_duals: *const i64,
            col_duals: *const i64,
            col_of_row: *const i64,
        ),
    >,
    context: *mut c_void,
) -> c_int {
    // SAFETY: by the module's contract.
    guard(|host| unsafe { run_classic(method, problem, solution, trace, context, host) })
}

/// # Safety
/// The module's contract holds for both structs.
unsafe fn verify<T: CCost>(
    problem: *const RawProblem<T>,
    solution: *const hungarian_solution<T>,
    host: FloatMode,
) -> Result<(), Error> {
    // SAFETY: by the contract; the struct holds only numbers and nullable pointers.
    let (input, size, given) = unsafe {
        let size = Output::size(solution)?;
        let wanted = size.min(offset_of!(hungarian_solution<T>, fault_row));
        let mut given = read_prefix(solution, wanted);
        // The faults and the reason may be uninitialised.
        if size > offset_of!(hungarian_solution<T>, pair_room) {
            (given.pair_rows, given.pair_cols) = ((*solution).pair_rows, (*solution).pair_cols);
            given.pair_room = (*solution).pair_room;
        }
        // Only a problem with amounts gives a reason to have set these.
        let input = Input::read(problem)?;
        if size > offset_of!(hungarian_solution<T>, moved) && input.has_amounts() {
            (given.pair_amounts, given.moved) = ((*solution).pair_amounts, (*solution).moved);
        }
        (input, size, given)
    };
    input.with_problem(host, |problem| {
        let (rows, cols) = (problem.matrix.rows, problem.matrix.cols);
        // Before the duals are looked for, since the answer to such a problem has none.
        refuse_partial(problem)?;
        // SAFETY: the contract covers one element of each array for each line.
        let (links, duals) = unsafe {
            (
                [
                    optional_array(given.col_of_row, rows, named!("col_of_row"))?,
                    optional_array(given.row_of_col, cols, named!("row_of_col"))?,
                ],
                [
                    array(given.row_duals, rows, named!("row_duals"))?,
                    array(given.col_duals, cols, named!("col_duals"))?,
                ],
            )
        };
        let partners = links.map(|links| links.map(|links| partners(links, input.base())));
        let claim = Claim {
            partners: partners.each_ref().map(|side| side.as_ref().map(|of| of as Partners<'_>)),
            duals,
            total: (size > offset_of!(hungarian_solution<T>, total)).then_some(given.total),
            pairs: (given.pairs != 0).then_some(index_or_beyond(given.pairs)),
            moved: Some(given.moved).filter(|&moved| moved != T::default()),
        };
        if given.pair_rows.is_null() || given.pair_cols.is_null() {
            return claim.check(problem, None);
        }
        let len = count(given.pairs, c"pairs is negative")?;
        require(given.pairs <= given.pair_room, c"pair_room is less than the number of pairs")?;
        // SAFETY: the contract covers `pair_room` elements of each, of which `pairs` are set.
        let lists = unsafe {
            [
                array(given.pair_rows, len, named!("pair_rows"))?,
                array(given.pair_cols, len, named!("pair_cols"))?,
            ]
        };
        // SAFETY: likewise.
        let amounts = input
            .has_amounts()
            .then(|| unsafe { array(given.pair_amounts, len, named!("pair_amounts")) });
        let amounts = amounts.transpose()?;
        let pair = |at: usize| {
            let [row, col] =
                lists.map(|lines| index_or_beyond(lines[at].saturating_sub(input.base())));
            (row, col, amounts.map_or(T::from_f64(1.0), |amounts| amounts[at]))
        };
        claim.check(problem, Some(&mut (0..len).map(pair)))
    })
}

fn partners(links: &[i64], base: i64) -> impl Fn(usize) -> Option<usize> {
    move |line| (links[line] != base - 1).then(|| index_or_beyond(links[line].saturating_sub(base)))
}

fn index_or_beyond(value: i64) -> usize {
    usize::try_from(value).unwrap_or(usize::MAX)
}

fn named_method(number: c_int) -> Result<Method, Failure> {
    match number {
        HUNGARIAN_METHOD_KUHN => Ok(Method::Kuhn),
        HUNGARIAN_METHOD_MUNKRES => Ok(Method::Munkres),
        HUNGARIAN_METHOD_POTENTIALS => Ok(Method::Potentials),
        HUNGARIAN_METHOD_DINIC_KRONROD_SORTED => Ok(Method::DinicKronrodSorted),
        HUNGARIAN_METHOD_DINIC_KRONROD => Ok(Method::DinicKronrod),
        _ => Err(Failure::invalid(c"the method is unknown")),
    }
}

/// # Safety
/// The module's contract holds for both structs, and `trace` may be called with `context`.
unsafe fn run_classic<T: CCost>(
    method: c_int,
    problem: *const RawProblem<T>,
    solution: *mut hungarian_solution<T>,
    trace: Option<unsafe extern "C" fn(*mut c_void, *const T, *const T, *const i64)>,
    context: *mut c_void,
    host: FloatMode,
) -> c_int {
    let solve = |problem: &Problem<'_, T>, output: &mut Output<T>| {
        let (method, base) = (named_method(method)?, output.base());
        let mut links = Vec::new();
        if trace.is_some() {
            make_room(&mut links, problem.matrix.rows)?;
        }
        let mut relay = trace.map(|trace| {
            move |stage: Stage<'_, T>| {
                links.clear();
                links.extend(stage.col_of_row.iter().map(|&col| index(col, base)));
                let (u, v) = (stage.row_duals.as_ptr(), stage.col_duals.as_ptr());
                // SAFETY: each array has one element for each line, and outlives the callback.
                host.during(|| unsafe { trace(context, u, v, links.as_ptr()) });
            }
        });
        let relay = relay.as_mut().map(|relay| relay as Trace<'_, T>);
        classic::run(method, problem, relay, &mut |answer| output.write(answer))
    };
    // SAFETY: passed on to the caller.
    unsafe { solve_into(problem, solution, host, solve) }
}
