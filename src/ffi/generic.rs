//! The bodies of the solving functions, for either cost type.
//!
//! # Safety
//! Each is called with the arguments of its C twins, under the parent module's contract.

use std::sync::{Mutex, PoisonError};
use std::{iter, ptr};

use libc::c_int;

use super::boundary::{
    Shared, check_array, check_optional, count, named, optional_array, require, status,
};
use super::constants::{HUNGARIAN_INVALID_ARGUMENT, HUNGARIAN_OK};
use super::float_mode::FloatMode;
use super::input::{CCost, Input, RawProblem};
use super::output::{Output, solve_into, write_all, write_links};
use super::solver::{hungarian_solver, with_session};
use super::structs::hungarian_solution;
use crate::calls::{Answer, Standing, Worker};
use crate::error::{Failure, Stop};
use crate::subsets::Mask;
use crate::{Problem, Subsets};

/// Writes a total or an objective, saturated if need be, and says whether it fits.
unsafe fn write_sum<T: CCost>(out: *mut T, sum: Result<T, T>) -> bool {
    // SAFETY: the callers have checked the pointer.
    unsafe { write_all(out, iter::once(sum.unwrap_or_else(|saturated| saturated))) };
    sum.is_ok()
}

pub(super) unsafe fn solve<T: CCost>(
    rows: i64,
    cols: i64,
    costs: *const T,
    col_of_row: *mut i64,
    total: *mut T,
    host: FloatMode,
) -> c_int {
    // SAFETY: by the contract.
    let input = unsafe { Input::packed(rows, cols, costs) };
    status(input.with_problem(host, |problem| {
        check_array(col_of_row, problem.matrix.rows, named!("col_of_row"))?;
        check_optional(total, 1, named!("total"))?;
        let mut fits = true;
        let mut write = |answer: &Answer<'_, T>| {
            // SAFETY: both pointers were just checked.
            unsafe {
                write_links(col_of_row, answer.col_of_row, 0);
                fits = write_sum(total, answer.total);
            }
            Ok(())
        };
        Worker::alone(|worker| worker.assign(problem, &mut write))?;
        if fits { Ok(()) } else { Err(Failure::from(Stop::Overflow)) }
    }))
}

/// The calls that take one problem and fill in one solution.
unsafe fn single<T: CCost>(
    solver: *mut hungarian_solver,
    problem: *const RawProblem<T>,
    solution: *mut hungarian_solution<T>,
    host: FloatMode,
    call: impl FnOnce(&mut Worker<'_, '_>, &Problem<'_, T>, &mut Output<T>) -> Result<(), Failure>,
) -> c_int {
    // SAFETY: by the contract.
    unsafe {
        solve_into(problem, solution, host, |problem, output| {
            if solver.is_null() {
                return Worker::alone(|worker| call(worker, problem, output));
            }
            with_session(solver, host, |session| {
                session.run(|worker| call(worker, problem, output))
            })
        })
    }
}

fn assign<T: CCost>(
    worker: &mut Worker<'_, '_>,
    problem: &Problem<'_, T>,
    output: &mut Output<T>,
) -> Result<(), Failure> {
    worker.assign(problem, &mut |answer| output.write(answer))
}

pub(super) unsafe fn run<T: CCost>(
    solver: *mut hungarian_solver,
    problem: *const RawProblem<T>,
    solution: *mut hungarian_solution<T>,
    host: FloatMode,
) -> c_int {
    // SAFETY: by the contract.
    unsafe { single(solver, problem, solution, host, assign) }
}

pub(super) unsafe fn bottleneck<T: CCost>(
    solver: *mut hungarian_solver,
    problem: *const RawProblem<T>,
    solution: *mut hungarian_solution<T>,
    host: FloatMode,
) -> c_int {
    // SAFETY: by the contract.
    unsafe {
        single(solver, problem, solution, host, |worker, problem, output| {
            worker.bottleneck(problem, &mut |answer| output.write(answer))
        })
    }
}

pub(super) unsafe fn cover<T: CCost>(
    solver: *mut hungarian_solver,
    problem: *const RawProblem<T>,
    solution: *mut hungarian_solution<T>,
    row_in_cover: *mut u8,
    col_in_cover: *mut u8,
    host: FloatMode,
) -> c_int {
    // SAFETY: by the contract; any byte pointer is aligned.
    unsafe {
        single(solver, problem, solution, host, |worker, problem, output| {
            worker.cover(problem, &mut |answer, rows, cols| {
                if output.has_room_for(answer) {
                    write_all(row_in_cover, rows.iter().copied().map(u8::from));
                    write_all(col_in_cover, cols.iter().copied().map(u8::from));
                }
                output.write(answer)
            })
        })
    }
}

/// The subsets of a ranking, as C gives them.
pub(super) struct RawSubsets<T> {
    pub count: i64,
    pub weights: *const T,
    pub masks: [*const u8; 2],
}

impl<T: CCost> RawSubsets<T> {
    pub const WHOLE: Self = Self { count: 1, weights: ptr::null(), masks: [ptr::null(); 2] };

    unsafe fn read(&self, [rows, cols]: [usize; 2]) -> Result<Subsets<'_, T>, Failure> {
        let count = count(self.count, c"subsets is negative")?;
        // SAFETY: the contract covers a weight for each subset, and a flag for each of its lines.
        unsafe {
            let masks = [
                optional_array(self.masks[0], count.saturating_mul(rows), named!("row_in_subset"))?,
                optional_array(self.masks[1], count.saturating_mul(cols), named!("col_in_subset"))?,
            ];
            let weights = optional_array(self.weights, count, named!("weights"))?;
            Ok(Subsets {
                count,
                weights,
                masks: masks.map(|mask| mask.map_or(Mask::All, Mask::Bytes)),
            })
        }
    }
}

/// Where a ranking goes. Any but `found` may be NULL.
pub(super) struct RawRanking<T> {
    pub subset_of: *mut i64,
    pub cols_of_rows: *mut i64,
    pub totals: *mut T,
    pub objectives: *mut T,
    pub found: *mut i64,
}

pub(super) unsafe fn k_best<T: CCost>(
    solver: *mut hungarian_solver,
    problem: *const RawProblem<T>,
    subsets: RawSubsets<T>,
    k: i64,
    RawRanking { subset_of, cols_of_rows, totals, objectives, found }: RawRanking<T>,
    host: FloatMode,
) -> c_int {
    fn nth<U>(first: *mut U, at: usize) -> *mut U {
        if first.is_null() { first } else { first.wrapping_add(at) }
    }
    let rank = |input: Input<T>| {
        input.with_problem(host, |problem| {
            let (k, rows) = (count(k, c"k is negative")?, problem.matrix.rows);
            // SAFETY: by the contract.
            let subsets = unsafe { subsets.read([rows, problem.matrix.cols]) }?;
            check_optional(subset_of, k, named!("subset_of"))?;
            check_optional(cols_of_rows, k.saturating_mul(rows), named!("cols_of_rows"))?;
            check_optional(totals, k, named!("totals"))?;
            check_optional(objectives, k, named!("objectives"))?;
            check_array(found, 1, named!("found"))?;
            let (mut ranked, mut fits, base) = (0, true, input.base());
            let mut write = |Standing { rank, subset, objective }, answer: &Answer<'_, T>| {
                // SAFETY: the arrays were checked for k assignments, and `rank` is less than k.
                unsafe {
                    write_all(nth(subset_of, rank), iter::once(subset as i64 + base));
                    write_links(nth(cols_of_rows, rank * rows), answer.col_of_row, base);
                    fits &= write_sum(nth(totals, rank), answer.total) || totals.is_null();
                    fits &= write_sum(nth(objectives, rank), objective) || objectives.is_null();
                }
                ranked = rank + 1;
                Ok(())
            };
            // SAFETY: by the contract; `found` was checked.
            unsafe {
                with_session(solver, host, |session| {
                    session.run(|worker| worker.k_best(problem, &subsets, k, &mut write))
                })?;
                found.write(ranked as i64);
            }
            if fits { Ok(()) } else { Err(Failure::from(Stop::Overflow)) }
        })
    };
    // SAFETY: by the contract.
    status(unsafe { Input::read(problem) }.and_then(rank))
}

/// An array of structs that grow at the end.
#[derive(Clone, Copy)]
struct Elements<S> {
    first: Shared<*mut S>,
    step: usize,
}

impl<S> Elements<S> {
    fn new(first: *const S, step: usize, len: usize) -> Result<Self, Failure> {
        require(len <= isize::MAX as usize / step, c"the batch is too long")?;
        Ok(Self { first: Shared(first.cast_mut()), step })
    }

    /// NULL, which is refused later, for an element that claims to be larger than its place.
    unsafe fn get(&self, index: usize) -> *mut S {
        // SAFETY: the caller's index is within the array, and each element starts with its size.
        unsafe {
            let element = self.first.get().byte_add(index * self.step);
            if *element.cast::<u32>() as usize <= self.step { element } else { ptr::null_mut() }
        }
    }
}

pub(super) unsafe fn run_batch<T: CCost>(
    solver: *mut hungarian_solver,
    len: i64,
    problems: *const RawProblem<T>,
    solutions: *mut hungarian_solution<T>,
    host: FloatMode,
) -> c_int {
    let first_failure = Mutex::new((usize::MAX, HUNGARIAN_OK));
    let lock = || first_failure.lock().unwrap_or_else(PoisonError::into_inner);
    let run_all = |len: usize| {
        if len == 0 {
            return Ok(());
        }
        // SAFETY: by the contract, which covers `len` elements of each array.
        unsafe {
            let problems = Elements::new(problems, Input::<T>::size(problems)?, len)?;
            let solutions = Elements::new(solutions, Output::size(solutions)?, len)?;
            let job = |worker: &mut Worker<'_, '_>, index| {
                let call =
                    |problem: &Problem<'_, T>, output: &mut _| assign(worker, problem, output);
                let status = solve_into(problems.get(index), solutions.get(index), host, call);
                if status != HUNGARIAN_OK {
                    let mut first = lock();
                    *first = (index, status).min(*first);
                }
            };
            with_session(solver, host, |session| {
                session.batch(len, &job);
                Ok(())
            })
        }
    };
    if count(len, c"count is negative").and_then(run_all).is_ok() {
        lock().1
    } else {
        HUNGARIAN_INVALID_ARGUMENT
    }
}
