//! What every C function does on the way in and out.

use std::panic::{AssertUnwindSafe, catch_unwind};

use libc::c_int;

use super::constants::*;
use super::float_mode::FloatMode;
use crate::Error;

/// Runs `call` in the default floating-point mode, and lets no panic out.
pub(super) fn guard(call: impl FnOnce(FloatMode) -> c_int) -> c_int {
    FloatMode::with_default(|host| contain(|| call(host)))
}

pub(super) fn contain(call: impl FnOnce() -> c_int) -> c_int {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or(HUNGARIAN_INTERNAL_ERROR)
}

pub(super) fn status(outcome: Result<(), Error>) -> c_int {
    match outcome {
        Ok(()) => HUNGARIAN_OK,
        Err(Error::Infeasible) => HUNGARIAN_INFEASIBLE,
        Err(Error::InvalidArgument(..)) => HUNGARIAN_INVALID_ARGUMENT,
        Err(Error::InvalidCost(_)) => HUNGARIAN_INVALID_COST,
        Err(Error::Overflow) => HUNGARIAN_OVERFLOW,
        Err(Error::OutOfMemory) => HUNGARIAN_OUT_OF_MEMORY,
        Err(Error::Cancelled) => HUNGARIAN_CANCELLED,
        Err(Error::Unsupported(_)) => HUNGARIAN_UNSUPPORTED,
        Err(Error::NotOptimal(..)) => HUNGARIAN_NOT_OPTIMAL,
    }
}

pub(super) fn require(condition: bool, otherwise: &'static str) -> Result<(), Error> {
    if condition { Ok(()) } else { Err(Error::invalid(otherwise)) }
}

pub(super) fn count(value: i64) -> Result<usize, Error> {
    usize::try_from(value).map_err(|_| Error::invalid("a size is negative"))
}

/// Accepts NULL, for an array that may be left out.
pub(super) fn check_optional<U>(pointer: *const U, len: usize) -> Result<(), Error> {
    require(pointer.is_aligned(), "a pointer is misaligned")?;
    require(
        pointer.is_null() || len <= isize::MAX as usize / size_of::<U>(),
        "an array is too long",
    )
}

pub(super) fn check_array<U>(pointer: *const U, len: usize) -> Result<(), Error> {
    require(len == 0 || !pointer.is_null(), "a pointer is NULL")?;
    check_optional(pointer, len)
}

/// # Safety
/// `pointer` is NULL, misaligned, or points at `len` items that stay unchanged while the slice is used.
pub(super) unsafe fn array<'a, U>(pointer: *const U, len: usize) -> Result<&'a [U], Error> {
    check_array(pointer, len)?;
    // SAFETY: it is aligned and not NULL, and the caller vouches for the rest.
    Ok(if len == 0 { &[] } else { unsafe { std::slice::from_raw_parts(pointer, len) } })
}

/// # Safety
/// As for [`array`].
pub(super) unsafe fn optional_array<'a, U>(
    pointer: *const U,
    len: usize,
) -> Result<Option<&'a [U]>, Error> {
    // SAFETY: passed on to the caller.
    if pointer.is_null() { Ok(None) } else { unsafe { array(pointer, len) }.map(Some) }
}

/// No struct will ever be this large, so a larger `size` is garbage and its tail is not read.
const LARGEST_STRUCT: usize = 4096;

/// The `size` field of a struct that grows at the end, checked. `least` is the shortest useful one.
///
/// # Safety
/// `pointer` is NULL, misaligned, or points at as many bytes as its leading `u32` says.
pub(super) unsafe fn struct_size<S>(pointer: *const S, least: usize) -> Result<usize, Error> {
    check_array(pointer, 1)?;
    // SAFETY: every such struct starts with its size.
    let size = unsafe { *pointer.cast::<u32>() } as usize;
    require(
        (least..=LARGEST_STRUCT).contains(&size) && size.is_multiple_of(align_of::<S>()),
        "a struct's size is wrong",
    )?;
    // SAFETY: these bytes are within `size`.
    let tail_is_zero =
        (size_of::<S>()..size).all(|at| unsafe { *pointer.cast::<u8>().add(at) } == 0);
    require(tail_is_zero, "a struct has fields that this version does not know")?;
    Ok(size)
}

/// A copy of a struct's first `bytes` bytes, with the rest zero.
///
/// # Safety
/// Those bytes are readable, and all-zero bytes are a valid `S`.
#[inline]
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
