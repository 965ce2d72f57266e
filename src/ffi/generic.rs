//! The bodies of the solving functions, for either cost type.
//!
//! # Safety
//! Each is called with the arguments of its C twins, under the parent module's contract.

use std::sync::{Mutex, PoisonError};

use libc::c_int;

use super::boundary::{Shared, check_array, check_optional, count, named, require, status};
use super::constants::{HUNGARIAN_INVALID_ARGUMENT, HUNGARIAN_OK};
use super::float_mode::FloatMode;
use super::input::{CCost, Input, RawProblem};
use super::output::{Output, solve_into, write_all, write_links};
use super::solver::{hungarian_solver, with_session};
use super::structs::hungarian_solution;
use crate::calls::{Answer, Worker};
use crate::error::{Failure, Stop};
use crate::{Problem, Solver};

/// Writes an assignment and its total, and says whether the total fits.
unsafe fn write_brief<T: CCost>(
    answer: &Answer<'_, T>,
    col_of_row: *mut i64,
    total: *mut T,
    base: i64,
) -> bool {
    // SAFETY: the callers have checked both pointers.
    unsafe {
        write_links(col_of_row, answer.col_of_row, base);
        write_all(total, std::iter::once(answer.total.unwrap_or_else(|saturated| saturated)));
    }
    answer.total.is_ok()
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
            fits = unsafe { write_brief(answer, col_of_row, total, 0) };
            Ok(())
        };
        Solver::temporary().session().run(|worker| worker.assign(problem, &mut write))?;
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

pub(super) unsafe fn k_best<T: CCost>(
    solver: *mut hungarian_solver,
    problem: *const RawProblem<T>,
    k: i64,
    cols_of_rows: *mut i64,
    totals: *mut T,
    found: *mut i64,
    host: FloatMode,
) -> c_int {
    let rank = |input: Input<T>| {
        input.with_problem(host, |problem| {
            let (k, rows) = (count(k, c"k is negative")?, problem.matrix.rows);
            check_optional(cols_of_rows, k.saturating_mul(rows), named!("cols_of_rows"))?;
            check_optional(totals, k, named!("totals"))?;
            check_array(found, 1, named!("found"))?;
            let (mut ranked, mut fits) = (0, true);
            let mut write = |rank: usize, answer: &Answer<'_, T>| {
                let links = if cols_of_rows.is_null() {
                    cols_of_rows
                } else {
                    cols_of_rows.wrapping_add(rank * rows)
                };
                let total = if totals.is_null() { totals } else { totals.wrapping_add(rank) };
                // SAFETY: both arrays were checked for k assignments, and `rank` is less than k.
                fits &=
                    unsafe { write_brief(answer, links, total, input.base()) } || totals.is_null();
                ranked = rank + 1;
                Ok(())
            };
            // SAFETY: by the contract; `found` was checked.
            unsafe {
                with_session(solver, host, |session| {
                    session.run(|worker| worker.k_best(problem, k, &mut write))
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
            if *element.cast::<u32>() as usize <= self.step {
                element
            } else {
                std::ptr::null_mut()
            }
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
