//! The solver handle, its settings, and the functions that describe the library.

use std::alloc::{Layout, alloc};
use std::cell::UnsafeCell;
use std::io::Write;
use std::mem::MaybeUninit;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use libc::{c_char, c_int, c_void, size_t};

use super::boundary::{Shared, check_array, count, guard, named, require, status};
use super::constants::*;
use super::float_mode::FloatMode;
use crate::calls::Session;
use crate::error::{Failure, Stop};
use crate::{Error, Progress, Solver, VectorLevel};

/// Reusable memory and settings. Once it has met a size and kind of call, it allocates no more for it.
/// It serves one call at a time. The solving functions take NULL for a temporary default one.
pub struct hungarian_solver {
    /// Turns a call from another thread or from a callback into a status.
    busy: AtomicBool,
    on_heap: bool,
    state: UnsafeCell<State>,
}

/// Is told how far a call has come: `done` of `total` lines, batch problems or ranked assignments.
/// `done` can fall as well as rise. Returns 0 to go on, or anything else to cancel.
pub type hungarian_progress_fn =
    Option<unsafe extern "C" fn(context: *mut c_void, done: i64, total: i64) -> c_int>;

struct State {
    solver: Solver<'static>,
    progress: hungarian_progress_fn,
    context: Shared<*mut c_void>,
}

impl hungarian_solver {
    fn new(solver: Solver<'static>, on_heap: bool) -> Self {
        let state = State { solver, progress: None, context: Shared(std::ptr::null_mut()) };
        Self { busy: AtomicBool::new(false), on_heap, state: UnsafeCell::new(state) }
    }
}

/// # Safety
/// `solver` is NULL, misaligned, or a live solver.
unsafe fn with_state<R, E: From<Failure>>(
    solver: *const hungarian_solver,
    call: impl FnOnce(&mut State) -> Result<R, E>,
) -> Result<R, E> {
    struct Release<'a>(&'a AtomicBool);

    impl Drop for Release<'_> {
        fn drop(&mut self) {
            self.0.store(false, Ordering::Release);
        }
    }

    check_array(solver, 1, named!("solver"))?;
    // SAFETY: it is aligned and not NULL, so it is live.
    let solver = unsafe { &*solver };
    require(!solver.busy.swap(true, Ordering::Acquire), c"the solver is in use")?;
    let _release = Release(&solver.busy);
    // SAFETY: the flag makes this the only reference.
    call(unsafe { &mut *solver.state.get() })
}

/// # Safety
/// As for [`with_state`].
#[inline]
pub(super) unsafe fn with_session<R>(
    solver: *mut hungarian_solver,
    host: FloatMode,
    call: impl FnOnce(Session<'_, '_>) -> Result<R, Failure>,
) -> Result<R, Failure> {
    if solver.is_null() {
        return call(Solver::temporary().session());
    }
    let run = |state: &mut State| {
        let context = state.context;
        let report = state.progress.map(|callback| {
            move |Progress { done, total }| {
                // SAFETY: the caller vouched for the callback and its context when it set them.
                match host.during(|| unsafe { callback(context.get(), done as i64, total as i64) })
                {
                    0 => ControlFlow::Continue(()),
                    _ => ControlFlow::Break(()),
                }
            }
        });
        let mut session = state.solver.session();
        session.settings.progress = report.as_ref().map(|report| report as _);
        call(session)
    };
    // SAFETY: passed on to the caller.
    unsafe { with_state(solver, run) }
}

/// # Safety
/// As for [`with_state`].
unsafe fn configure(
    solver: *mut hungarian_solver,
    change: impl FnOnce(&mut State) -> Result<(), Error>,
) -> c_int {
    // SAFETY: passed on to the caller.
    guard(|_| status(unsafe { with_state(solver, change) }))
}

/// Makes a solver, to be freed with hungarian_solver_free. NULL if memory has run out.
#[unsafe(no_mangle)]
pub extern "C" fn hungarian_solver_new() -> *mut hungarian_solver {
    // SAFETY: the layout is not empty. `Box::new` would abort on failure.
    let handle = unsafe { alloc(Layout::new::<hungarian_solver>()) }.cast::<hungarian_solver>();
    if !handle.is_null() {
        // SAFETY: it was just allocated for this type.
        unsafe { handle.write(hungarian_solver::new(Solver::new(), true)) };
    }
    handle
}

/// Frees a solver that is not in use. Does nothing to NULL, or to one in the caller's memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_solver_free(solver: *mut hungarian_solver) {
    // SAFETY: a live solver on the heap was allocated with a box's layout.
    unsafe {
        if check_array(solver, 1, named!("solver")).is_ok() && (*solver).on_heap {
            drop(Box::from_raw(solver));
        }
    }
}

/// Room for the handle at any alignment.
const HANDLE_BYTES: usize = size_of::<hungarian_solver>() + align_of::<hungarian_solver>();

/// Sets *bytes to what hungarian_solver_place needs for any call on a problem of this shape or a
/// smaller one, whatever its costs. `entries` counts sparse entries, or the coordinates of all points,
/// and is otherwise 0. `k` is 0 unless the call is k best.
/// With capacities, see hungarian_memory_needed_for_pairs.
/// HUNGARIAN_OUT_OF_MEMORY if no machine has that much.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_memory_needed(
    rows: i64,
    cols: i64,
    entries: i64,
    k: i64,
    bytes: *mut size_t,
) -> c_int {
    // SAFETY: by the module's contract.
    unsafe { write_need([rows, cols, entries, k], Solver::memory_needed, bytes) }
}

/// hungarian_memory_needed for problems with capacities or HUNGARIAN_FIXED_PAIRS. `pairs` is the lesser
/// of the two sides' sums of maxima.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_memory_needed_for_pairs(
    rows: i64,
    cols: i64,
    entries: i64,
    pairs: i64,
    bytes: *mut size_t,
) -> c_int {
    // SAFETY: by the module's contract.
    unsafe { write_need([rows, cols, entries, pairs], Solver::memory_needed_for_pairs, bytes) }
}

/// # Safety
/// `bytes` is NULL, misaligned or writable.
unsafe fn write_need(
    sizes: [i64; 4],
    need: fn(usize, usize, usize, usize) -> Option<usize>,
    bytes: *mut size_t,
) -> c_int {
    let answer = || -> Result<(), Failure> {
        check_array(bytes, 1, named!("bytes"))?;
        let [rows, cols, entries, more] = sizes.map(|size| count(size, c"a size is negative"));
        let needed = need(rows?, cols?, entries?, more?).ok_or(Stop::OutOfMemory)?;
        // SAFETY: it is aligned and not NULL.
        unsafe { bytes.write(needed + HANDLE_BYTES) };
        Ok(())
    };
    guard(|_| status(answer()))
}

/// Makes a solver inside the caller's `memory`, of any alignment, and sets *solver to it. Calls with
/// it never allocate; one that needs more than there is gives HUNGARIAN_OUT_OF_MEMORY, as this does
/// if not even the solver fits. The memory must stay in place and untouched for as long as the solver
/// is used. There is nothing to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_solver_place(
    memory: *mut c_void,
    bytes: size_t,
    solver: *mut *mut hungarian_solver,
) -> c_int {
    let memory = memory.cast::<MaybeUninit<u8>>();
    let place = || -> Result<(), Failure> {
        check_array(solver, 1, named!("solver"))?;
        check_array(memory, bytes, named!("memory"))?;
        let rest = bytes.checked_sub(HANDLE_BYTES).ok_or(Failure::from(Stop::OutOfMemory))?;
        // SAFETY: the aligned handle lies within the first `HANDLE_BYTES`, and the block after them.
        unsafe {
            let padding = memory.addr().wrapping_neg() % align_of::<hungarian_solver>();
            let handle = memory.add(padding).cast::<hungarian_solver>();
            let block = std::slice::from_raw_parts_mut(memory.add(HANDLE_BYTES), rest);
            handle.write(hungarian_solver::new(Solver::with_memory(block), false));
            solver.write(handle);
        }
        Ok(())
    };
    guard(|_| status(place()))
}

/// Lets a call use this many threads (1 or more), its caller's included. The default is 1. They are
/// started by the call and joined before it returns, and they never change the answer. More than 1
/// is HUNGARIAN_UNSUPPORTED in the caller's memory, because starting a thread allocates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_solver_set_threads(
    solver: *mut hungarian_solver,
    threads: c_int,
) -> c_int {
    let change = |state: &mut State| {
        state.solver.set_threads(
            NonZeroUsize::new(count(threads.into(), c"threads is negative")?)
                .ok_or(Failure::invalid(c"no threads"))?,
        )
    };
    // SAFETY: by the module's contract.
    unsafe { configure(solver, change) }
}

/// Cancels each call that takes longer than this. 0, the default, and INFINITY mean no limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_solver_set_time_limit(
    solver: *mut hungarian_solver,
    seconds: f64,
) -> c_int {
    let change = |state: &mut State| {
        require(seconds >= 0.0, c"the time limit is negative or NaN")?;
        state
            .solver
            .set_time_limit(Duration::try_from_secs_f64(seconds).ok().filter(|_| seconds > 0.0));
        Ok(())
    };
    // SAFETY: by the module's contract.
    unsafe { configure(solver, change) }
}

/// Has `progress` called with `context`, on the calling thread, about every millisecond of a long
/// call. A short call may never call it. NULL turns it off.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_solver_set_progress(
    solver: *mut hungarian_solver,
    progress: hungarian_progress_fn,
    context: *mut c_void,
) -> c_int {
    let change = |state: &mut State| {
        (state.progress, state.context) = (progress, Shared(context));
        Ok(())
    };
    // SAFETY: by the module's contract.
    unsafe { configure(solver, change) }
}

const VECTOR_LEVELS: [(c_int, VectorLevel); 6] = [
    (HUNGARIAN_VECTOR_PORTABLE, VectorLevel::Portable),
    (HUNGARIAN_VECTOR_SSE2, VectorLevel::Sse2),
    (HUNGARIAN_VECTOR_SSE42, VectorLevel::Sse42),
    (HUNGARIAN_VECTOR_AVX2, VectorLevel::Avx2),
    (HUNGARIAN_VECTOR_AVX512, VectorLevel::Avx512),
    (HUNGARIAN_VECTOR_NEON, VectorLevel::Neon),
];

/// Chooses a HUNGARIAN_VECTOR_ level. The default is the CPU's best, and all give the same answers.
/// HUNGARIAN_UNSUPPORTED if this CPU lacks it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_solver_set_vector_level(
    solver: *mut hungarian_solver,
    level: c_int,
) -> c_int {
    let change = |state: &mut State| {
        let known = VECTOR_LEVELS.iter().find(|known| known.0 == level);
        state
            .solver
            .set_vector_level(known.ok_or(Failure::invalid(c"the vector level is unknown"))?.1)
    };
    // SAFETY: by the module's contract.
    unsafe { configure(solver, change) }
}

/// The solver's HUNGARIAN_VECTOR_ level, or with NULL the default one. 0 if the solver is in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_vector_level(solver: *const hungarian_solver) -> c_int {
    let level = if solver.is_null() {
        Ok(Solver::new().vector_level())
    } else {
        // SAFETY: by the module's contract.
        unsafe { with_state(solver, |state| Ok::<_, Failure>(state.solver.vector_level())) }
    };
    VECTOR_LEVELS.iter().find(|known| Ok(known.1) == level).map_or(0, |known| known.0)
}

/// Writes one line about the solver's last call to `text`, cut to fit `bytes` with its final NUL: the
/// route that it took, and the work that it did. Paste it into a report of a slow solve. Do not parse
/// it: its wording may change. HUNGARIAN_STATISTICS_BYTES is always enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hungarian_solver_statistics(
    solver: *const hungarian_solver,
    text: *mut c_char,
    bytes: size_t,
) -> c_int {
    let describe = |state: &mut State| -> Result<(), Failure> {
        require(bytes > 0, c"there is no room for the text")?;
        check_array(text, bytes, named!("text"))?;
        let mut line = [0; HUNGARIAN_STATISTICS_BYTES as usize];
        // A line that is too long is cut short, which is no failure.
        let _ = write!(
            &mut line[..bytes.min(HUNGARIAN_STATISTICS_BYTES as usize) - 1],
            "{}",
            state.solver.statistics()
        );
        let len = line.iter().take_while(|&&byte| byte != 0).count();
        // SAFETY: the text was checked, and the line with its NUL fits it.
        unsafe { text.cast::<u8>().copy_from_nonoverlapping(line.as_ptr(), len + 1) };
        Ok(())
    };
    // SAFETY: by the module's contract.
    guard(|_| status(unsafe { with_state(solver, describe) }))
}

/// A short English description of any status. The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn hungarian_status_message(status: c_int) -> *const c_char {
    let message = match status {
        HUNGARIAN_OK => c"success",
        HUNGARIAN_INFEASIBLE => c"infeasible: the allowed pairs admit no such assignment",
        HUNGARIAN_INVALID_ARGUMENT => c"invalid argument",
        HUNGARIAN_INVALID_COST => c"invalid cost: NaN or infinitely good",
        HUNGARIAN_OVERFLOW => c"overflow: a total or a dual does not fit the cost type",
        HUNGARIAN_OUT_OF_MEMORY => c"out of memory",
        HUNGARIAN_CANCELLED => c"cancelled by a callback or the time limit",
        HUNGARIAN_UNSUPPORTED => c"unsupported combination of options",
        HUNGARIAN_NOT_OPTIMAL => {
            c"not optimal: the assignment and the duals do not prove each other"
        }
        HUNGARIAN_INTERNAL_ERROR => c"internal error in libhungarian",
        HUNGARIAN_CUT_OFF => c"cut off: no assignment is better than the cutoff",
        _ => c"unknown status",
    };
    message.as_ptr()
}

/// The library's version, as "major.minor.patch". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn hungarian_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
