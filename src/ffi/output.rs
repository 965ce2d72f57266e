//! From an answer to the caller's solution struct.
//!
//! The caller's arrays may be uninitialised or overlap the inputs, so they are written through raw
//! pointers, and only once the solve is over.

use std::mem::offset_of;

use libc::c_int;

use super::boundary::{check_optional, contain, optional_array, read_prefix, status, struct_size};
use super::constants::HUNGARIAN_INVALID_ARGUMENT;
use super::float_mode::FloatMode;
use super::input::{CCost, Input, RawProblem};
use super::structs::hungarian_solution;
use crate::calls::Answer;
use crate::engine::partner;
use crate::error::Flow;
use crate::problem::{HintedCols, Hints};
use crate::{Error, Place, Problem};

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
    overflow: bool,
    fault: Place,
}

impl<T: CCost> Output<T> {
    /// # Safety
    /// The module's contract holds for the struct and for its arrays, while this lives.
    #[inline]
    pub(super) unsafe fn open(target: *mut hungarian_solution<T>) -> Result<Self, Error> {
        // SAFETY: by the contract; only the size and the pointers are read.
        let (size, arrays) = unsafe {
            let size = Self::size(target)?;
            (size, read_prefix(target, size.min(offset_of!(hungarian_solution<T>, total))))
        };
        Ok(Self { target, size, arrays, base: 0, overflow: false, fault: Place::default() })
    }

    /// # Safety
    /// As for [`Self::open`].
    #[inline]
    pub(super) unsafe fn size(target: *const hungarian_solution<T>) -> Result<usize, Error> {
        // SAFETY: by the contract.
        unsafe { struct_size(target, offset_of!(hungarian_solution<T>, row_of_col)) }
    }

    /// Lends `call` the problem as this output asks for it, and records how the call ended.
    #[inline]
    pub(super) fn record(
        mut self,
        input: Result<Input<T>, Error>,
        host: FloatMode,
        call: impl FnOnce(&Problem<'_, T>, &mut Self) -> Result<(), Error>,
    ) -> c_int {
        let status = contain(|| {
            let outcome = input.and_then(|input| {
                self.base = input.base();
                input.with_problem(host, |problem| call(&self.completed(problem)?, &mut self))
            });
            self.fault = outcome.err().map_or(Place::default(), |error| error.place());
            status(if self.overflow { Err(Error::Overflow) } else { outcome })
        });
        set!(self, status, status);
        set!(self, fault_row, index(self.fault.row, self.base));
        set!(self, fault_col, index(self.fault.col, self.base));
        status
    }

    /// The first index, once [`Self::record`] has lent the problem.
    pub(super) fn base(&self) -> i64 {
        self.base
    }

    /// Adds the wish for duals and the hints, which the arrays imply.
    #[inline]
    fn completed<'p>(&self, mut problem: Problem<'p, T>) -> Result<Problem<'p, T>, Error> {
        let (arrays, rows, cols) = (&self.arrays, problem.matrix.rows, problem.matrix.cols);
        check_optional(arrays.col_of_row, rows)?;
        check_optional(arrays.row_of_col, cols)?;
        check_optional(arrays.row_duals, rows)?;
        check_optional(arrays.col_duals, cols)?;
        problem.wants_duals = !arrays.row_duals.is_null() || !arrays.col_duals.is_null();
        if problem.hints.is_some() {
            // SAFETY: the contract covers both arrays, and hints are not read after the first write.
            let (links, duals) = unsafe {
                (optional_array(arrays.col_of_row, rows)?, optional_array(arrays.col_duals, cols)?)
            };
            let col_of_row = HintedCols::Based(links.unwrap_or_default(), self.base);
            problem.hints = Some(Hints { col_of_row, col_duals: duals.unwrap_or_default() });
        }
        Ok(problem)
    }

    /// `answer` is to the problem that [`Self::record`] lent.
    #[inline]
    pub(super) fn write(&mut self, answer: &Answer<'_, T>) -> Flow {
        // SAFETY: each array was checked, and has one element for each line.
        unsafe {
            write_links(self.arrays.col_of_row, answer.col_of_row, self.base);
            write_links(self.arrays.row_of_col, answer.row_of_col, self.base);
            if let Some(duals) = answer.duals {
                write_all(self.arrays.row_duals, duals.of_rows.iter().copied());
                write_all(self.arrays.col_duals, duals.of_cols.iter().copied());
            }
        }
        set!(self, total, answer.total.unwrap_or_else(|saturated| saturated));
        set!(
            self,
            pairs,
            answer.col_of_row.iter().filter_map(|&link| partner(link)).count() as i64
        );
        self.overflow = answer.total.is_err() || answer.duals.is_some_and(|duals| duals.overflow);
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
    call: impl FnOnce(&Problem<'_, T>, &mut Output<T>) -> Result<(), Error>,
) -> c_int {
    // SAFETY: passed on to the caller.
    let (input, output) = unsafe { (Input::read(problem), Output::open(solution)) };
    output.map_or(HUNGARIAN_INVALID_ARGUMENT, |output| output.record(input, host, call))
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
    // SAFETY: passed on to the caller.
    unsafe { write_all(out, links.iter().map(|&link| index(partner(link), base))) }
}
