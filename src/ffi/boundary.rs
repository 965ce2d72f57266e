//! What every C function does on the way in and out.

use std::ffi::CStr;
use std::panic::{AssertUnwindSafe, catch_unwind};

use libc::c_int;

use super::constants::*;
use super::float_mode::FloatMode;
use crate::Error;
use crate::error::Failure;

/// Runs `call` in the default floating-point mode, and lets no panic out.
#[inline(always)]
pub(super) fn guard(call: impl FnOnce(FloatMode) -> c_int) -> c_int {
    FloatMode::with_default(|host| contain(|| call(host)))
}

pub(super) fn contain(call: impl FnOnce() -> c_int) -> c_int {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or(HUNGARIAN_INTERNAL_ERROR)
}

#[inline]
pub(super) fn status(outcome: Result<(), impl Into<Error>>) -> c_int {
    outcome.map_or_else(|failure| status_of(failure.into()), |()| HUNGARIAN_OK)
}

fn status_of(error: Error) -> c_int {
    match error {
        Error::Infeasible => HUNGARIAN_INFEASIBLE,
        Error::InvalidArgument(..) => HUNGARIAN_INVALID_ARGUMENT,
        Error::InvalidCost(_) => HUNGARIAN_INVALID_COST,
        Error::Overflow => HUNGARIAN_OVERFLOW,
        Error::OutOfMemory => HUNGARIAN_OUT_OF_MEMORY,
        Error::Cancelled => HUNGARIAN_CANCELLED,
        Error::Unsupported(_) => HUNGARIAN_UNSUPPORTED,
        Error::NotOptimal(..) => HUNGARIAN_NOT_OPTIMAL,
        Error::CutOff => HUNGARIAN_CUT_OFF,
    }
}

#[inline(always)]
pub(super) fn require(condition: bool, otherwise: &'static CStr) -> Result<(), Failure> {
    if condition { Ok(()) } else { Err(Failure::invalid(otherwise)) }
}

/// A size that is too large for the platform stays too large for everything.
#[inline(always)]
pub(super) fn count(value: i64, if_negative: &'static CStr) -> Result<usize, Failure> {
    require(value >= 0, if_negative)?;
    Ok(usize::try_from(value).unwrap_or(usize::MAX))
}

/// What can be wrong with one array, in words that name it.
pub(super) struct Faults {
    pub null: &'static CStr,
    pub misaligned: &'static CStr,
    pub too_long: &'static CStr,
}

/// The [`Faults`] of the array of this name.
macro_rules! named {
    ($name:literal) => {
        &const {
            use $crate::ffi::boundary::{Faults, terminated};
            Faults {
                null: terminated(concat!($name, " is NULL\0")),
                misaligned: terminated(concat!($name, " is misaligned\0")),
                too_long: terminated(concat!($name, " is longer than the address space\0")),
            }
        }
    };
}
pub(super) use named;

pub(super) const fn terminated(text: &'static str) -> &'static CStr {
    match CStr::from_bytes_with_nul(text.as_bytes()) {
        Ok(text) => text,
        Err(_) => panic!("it ends with its only NUL"),
    }
}

/// Accepts NULL, for an array that may be left out.
#[inline(always)]
pub(super) fn check_optional<U>(
    pointer: *const U,
    len: usize,
    faults: &Faults,
) -> Result<(), Failure> {
    require(pointer.is_aligned(), faults.misaligned)?;
    require(pointer.is_null() || len <= isize::MAX as usize / size_of::<U>(), faults.too_long)
}

#[inline(always)]
pub(super) fn check_array<U>(
    pointer: *const U,
    len: usize,
    faults: &Faults,
) -> Result<(), Failure> {
    require(len == 0 || !pointer.is_null(), faults.null)?;
    check_optional(pointer, len, faults)
}

/// # Safety
/// `pointer` is NULL, misaligned, or points at `len` items that stay unchanged while the slice is used.
#[inline(always)]
pub(super) unsafe fn array<'a, U>(
    pointer: *const U,
    len: usize,
    faults: &Faults,
) -> Result<&'a [U], Failure> {
    check_array(pointer, len, faults)?;
    // SAFETY: it is aligned and not NULL, and the caller vouches for the rest.
    Ok(if len == 0 { &[] } else { unsafe { std::slice::from_raw_parts(pointer, len) } })
}

/// # Safety
/// As for [`array`].
#[inline(always)]
pub(super) unsafe fn optional_array<'a, U>(
    pointer: *const U,
    len: usize,
    faults: &Faults,
) -> Result<Option<&'a [U]>, Failure> {
    // SAFETY: passed on to the caller.
    if pointer.is_null() { Ok(None) } else { unsafe { array(pointer, len, faults) }.map(Some) }
}

/// No struct will ever be this large, so a larger `size` is garbage and its tail is not read.
const LARGEST_STRUCT: usize = 4096;

/// The `size` field of a struct that grows at the end, checked. `least` is the shortest useful one.
///
/// # Safety
/// `pointer` is NULL, misaligned, or points at as many bytes as its leading `u32` says.
pub(super) unsafe fn struct_size<S>(pointer: *const S, least: usize) -> Result<usize, Failure> {
    check_array(pointer, 1, named!("the problem"))?;
    // SAFETY: every such struct starts with its size.
    let size = unsafe { *pointer.cast::<u32>() } as usize;
    require(
        (least..=LARGEST_STRUCT).contains(&size) && size.is_multiple_of(align_of::<S>()),
        c"the problem's size is wrong",
    )?;
    // SAFETY: these bytes are within `size`.
    let tail_is_zero =
        (size_of::<S>()..size).all(|at| unsafe { *pointer.cast::<u8>().add(at) } == 0);
    require(tail_is_zero, c"the problem has fields that this version does not know")?;
    Ok(size)
}

/// A copy of a struct's first `bytes` bytes, with the rest zero.
///
/// # Safety
/// Those bytes are readable, and all-zero bytes are a valid `S`.
#[inline(always)]
pub(super) unsafe fn read_prefix<S: Copy>(pointer: *const S, bytes: usize) -> S {
    // SAFETY: by the caller's word.
    unsafe {
        if bytes >= size_of::<S>() {
            return *pointer;
        }
        let mut copy: S = std::mem::zeroed();
        pointer.cast::<u8>().copy_to_nonoverlapping((&raw mut copy).cast(), bytes);
        copy
    }
}

/// A caller's pointer that other threads of the same call may use.
#[derive(Clone, Copy)]
pub(super) struct Shared<P>(pub(super) P);

// SAFETY: the header says when callbacks run on other threads, and those threads write disjoint outputs.
unsafe impl<P> Sync for Shared<P> {}

impl<P: Copy> Shared<P> {
    /// A method, so that a closure captures the whole wrapper.
    pub(super) fn get(&self) -> P {
        self.0
    }
}
