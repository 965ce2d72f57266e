//! From an answer to the caller's solution struct.
//!
//! The caller's arrays may be uninitialised or hold the hints, so they are read and written
//! through raw pointers, and written only once the solve is over.

use std::mem::offset_of;

use libc::c_int;

use super::boundary::{check_optional, contain, count, named, require, status, struct_size};
use super::constants::HUNGARIAN_INVALID_ARGUMENT;
use super::float_mode::FloatMode;
use super::input::{CCost, Input, RawProblem};
use super::structs::hungarian_solution;
use crate::calls::Answer;
use crate::costs::Hinted;
use crate::error::{Failure, Fallible, Stop};
use crate::problem::{HintedCols, Hints};
use crate::{Place, Problem};

/// Writes a field of the caller's struct, if the struct is long enough to have it.
macro_rules! set {
    ($output:expr, $field:ident, $value:expr) => {
        if offset_of!(hungarian_solution<T>, $field) < $output.size {
            let value = $value;
            // SAFETY: the field is within the size that the caller vouched for.
            unsafe { (&raw mut (*$output.target).$field).write(value) }
        }
    };
}

pub(super) struct Output<T> {
    target: *mut hungarian_solution<T>,
    size: usize,
    /// A copy of the caller's pointers.
    arrays: hungarian_solution<T>,
    base: i64,
    /// What went wrong in writing the answer.
    failure: Option<Failure>,
}

impl<T: CCost> Output<T> {
    /// # Safety
    /// The module's contract holds for the struct and for its arrays, while this lives.
    #[inline]
    pub(super) unsafe fn open(target: *mut hungarian_solution<T>) -> Result<Self, Failure> {
        // SAFETY: by the contract; only the size and the pointers are read.
        let (size, arrays) = unsafe {
            let size = Self::size(target)?;
            let mut arrays: hungarian_solution<T> = std::mem::zeroed();
            // The results among these may be uninitialised. A list without its length has no room.
            macro_rules! copy {
                ($($field:ident),*) => {$(
                    if offset_of!(hungarian_solution<T>, $field) < size {
                        arrays.$field = (*target).$field;
                    }
                )*};
            }
            copy!(col_of_row, row_of_col, row_duals, col_duals);
            copy!(pair_rows, pair_cols, pair_room, pair_amounts);
            (size, arrays)
        };
        Ok(Self { target, size, arrays, base: 0, failure: None })
    }

    /// # Safety
    /// As for [`Self::open`].
    #[inline]
    pub(super) unsafe fn size(target: *const hungarian_solution<T>) -> Result<usize, Failure> {
        // SAFETY: by the contract.
        let size = unsafe { struct_size(target, offset_of!(hungarian_solution<T>, row_of_col)) }?;
        // On 32-bit x86 an aligned size can still end halfway through a 64-bit field.
        macro_rules! halves {
            ($($field:ident),*) => {$(size == offset_of!(hungarian_solution<T>, $field) + 4)||*};
        }
        let cut =
            align_of::<i64>() < 8 && halves!(total, pairs, fault_row, fault_col, pair_room, moved);
        require(!cut, c"the solution's size is wrong")?;
        Ok(size)
    }

    /// Lends `call` the problem as this output asks for it, and records how the call ended.
    #[inline]
    pub(super) fn record(
        mut self,
        input: Result<&Input<T>, Failure>,
        host: FloatMode,
        call: impl FnOnce(&Problem<'_, T>, &mut Self) -> Result<(), Failure>,
    ) -> c_int {
        let (mut reason, mut fault) = (c"a bug in the library".as_ptr(), Place::default());
        let status = contain(|| {
            let outcome = input.and_then(|input| {
                self.base = input.base();
                input.with_problem(host, |problem| {
                    self.complete(problem)?;
                    call(problem, &mut self)
                })
            });
            let outcome = self.failure.map_or(outcome, Err);
            (reason, fault) = match outcome {
                Ok(()) => (std::ptr::null(), Place::default()),
                Err(failure) => (failure.reason.as_ptr(), failure.place),
            };
            status(outcome)
        });
        set!(self, status, status);
        set!(self, fault_row, index(fault.row, self.base));
        set!(self, fault_col, index(fault.col, self.base));
        set!(self, reason, reason);
        status
    }

    /// The first index, once [`Self::record`] has lent the problem.
    pub(super) fn base(&self) -> i64 {
        self.base
    }

    /// Adds the wish for duals and the hints, which the arrays imply.
    #[inline]
    fn complete(&self, problem: &mut Problem<'_, T>) -> Result<(), Failure> {
        let (arrays, rows, cols) = (&self.arrays, problem.matrix.rows, problem.matrix.cols);
        check_optional(arrays.col_of_row, rows, named!("col_of_row"))?;
        check_optional(arrays.row_of_col, cols, named!("row_of_col"))?;
        check_optional(arrays.row_duals, rows, named!("row_duals"))?;
        check_optional(arrays.col_duals, cols, named!("col_duals"))?;
        if self.wants_pair_list() {
            let room = count(arrays.pair_room, c"pair_room is negative")?;
            check_optional(arrays.pair_rows, room, named!("pair_rows"))?;
            check_optional(arrays.pair_cols, room, named!("pair_cols"))?;
            check_optional(arrays.pair_amounts, room, named!("pair_amounts"))?;
        }
        problem.wants_links = [!arrays.col_of_row.is_null(), !arrays.row_of_col.is_null()];
        problem.wants_duals = !arrays.row_duals.is_null() || !arrays.col_duals.is_null();
        if problem.hints.is_some() {
            let has_rows = rows == 0
                || !arrays.row_duals.is_null()
                    && (problem.wants_links[0] || problem.bounds.is_some());
            require(
                !problem.resumes || has_rows && (cols == 0 || !arrays.col_duals.is_null()),
                c"resuming needs col_of_row, row_duals and col_duals",
            )?;
            // SAFETY: the arrays were just checked, and are written only once the solve is over.
            // Those that are no hints for this kind of problem may be uninitialised, and are not read.
            problem.hints = Some(unsafe {
                Hints {
                    col_of_row: HintedCols::Based(
                        Hinted::from_raw(arrays.col_of_row, rows),
                        self.base,
                    ),
                    row_duals: Hinted::from_raw(arrays.row_duals, rows),
                    col_duals: Hinted::from_raw(arrays.col_duals, cols),
                }
            });
        }
        Ok(())
    }

    fn wants_pair_list(&self) -> bool {
        !self.arrays.pair_rows.is_null()
            || !self.arrays.pair_cols.is_null()
            || !self.arrays.pair_amounts.is_null()
    }

    #[inline]
    pub(super) fn has_room_for(&self, answer: &Answer<'_, T>) -> bool {
        !self.wants_pair_list() || answer.pair_count() as i64 <= self.arrays.pair_room
    }

    /// `answer` is to the problem that [`Self::record`] lent.
    #[inline]
    pub(super) fn write(&mut self, answer: &Answer<'_, T>) -> Fallible {
        let pairs = answer.pair_count();
        set!(self, pairs, pairs as i64);
        if !self.has_room_for(answer) {
            self.failure = Some(Failure::invalid(c"pair_room is less than the number of pairs"));
            return Ok(());
        }
        // SAFETY: each array was checked, and has one element for each line, or room for the pairs.
        unsafe {
            write_all(self.arrays.pair_rows, answer.pairs().map(|(row, _)| row as i64 + self.base));
            write_all(self.arrays.pair_cols, answer.pairs().map(|(_, col)| col as i64 + self.base));
            match answer.plan {
                Some(plan) => write_all(self.arrays.pair_amounts, plan.amounts.iter().copied()),
                None => write_all(self.arrays.pair_amounts, (0..pairs).map(|_| T::from_f64(1.0))),
            }
            write_links(self.arrays.col_of_row, answer.col_of_row, self.base);
            write_links(self.arrays.row_of_col, answer.row_of_col, self.base);
            if let Some(duals) = answer.duals {
                write_all(self.arrays.row_duals, duals.of_rows.iter().copied());
                write_all(self.arrays.col_duals, duals.of_cols.iter().copied());
            }
        }
        set!(self, total, answer.total.unwrap_or_else(|saturated| saturated));
        let moved = answer.plan.map_or(Ok(T::from_f64(pairs as f64)), |plan| plan.moved);
        set!(self, moved, moved.unwrap_or_else(|saturated| saturated));
        if answer.total.is_err()
            || moved.is_err()
            || answer.duals.is_some_and(|duals| duals.overflow)
        {
            self.failure = Some(Stop::Overflow.into());
        }
        Ok(())
    }
}

/// Reads both structs, runs `call`, and records the outcome in the solution.
///
/// # Safety
/// The module's contract holds for both.
#[inline]
pub(super) unsafe fn solve_into<T: CCost>(
    problem: *const RawProblem<T>,
    solution: *mut hungarian_solution<T>,
    host: FloatMode,
    call: impl FnOnce(&Problem<'_, T>, &mut Output<T>) -> Result<(), Failure>,
) -> c_int {
    // SAFETY: passed on to the caller.
    let (size, output) = unsafe { (Input::<T>::size(problem), Output::open(solution)) };
    let Ok(output) = output else { return HUNGARIAN_INVALID_ARGUMENT };
    // SAFETY: likewise. Outside a `Result`, the struct is copied only once.
    let input = unsafe { Input::read_bytes(problem, size.unwrap_or(0)) };
    output.record(size.map(|_| &input), host, call)
}

pub(super) fn index(line: Option<usize>, base: i64) -> i64 {
    line.map_or(-1, |line| line as i64) + base
}

/// # Safety
/// `out` is NULL, or aligned and writable for all the items.
#[inline]
pub(super) unsafe fn write_all<U>(out: *mut U, items: impl Iterator<Item = U>) {
    if !out.is_null() {
        // SAFETY: by the caller's word.
        items.enumerate().for_each(|(at, item)| unsafe { out.add(at).write(item) });
    }
}

/// # Safety
/// As for [`write_all`].
#[inline]
pub(super) unsafe fn write_links(out: *mut i64, links: &[u32], base: i64) {
    // Of all links only those that are no line have the top bit set. This form becomes vector code.
    let signed = |link: u32| i64::from(link as i32 | (link as i32 >> 31));
    // SAFETY: passed on to the caller.
    unsafe { write_all(out, links.iter().map(|&link| signed(link) + base)) }
}
