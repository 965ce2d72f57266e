//! Threads that live only as long as one call.
//!
//! On Unix they come straight from `pthread_create`, because `std::thread` aborts when its own
//! allocations fail and leaves thread-local state behind that can outlive `dlclose`.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, PoisonError};

use super::watch::{REPORT_INTERVAL, Watch};

/// Runs `helper` on up to `helpers` new threads and `leader` on this one, and waits for all.
/// Threads may fail to start, so the work must come from a queue that `leader` alone can empty.
pub(crate) fn share_work(
    helpers: usize,
    helper: &(dyn Fn() + Sync),
    watch: &Watch,
    leader: &mut dyn FnMut(),
) {
    if helpers == 0 {
        return leader();
    }
    let panic: Mutex<Option<Box<dyn Any + Send>>> = Mutex::new(None);
    let guarded = |work: &mut dyn FnMut()| {
        if let Err(payload) = catch_unwind(AssertUnwindSafe(work)) {
            *panic.lock().unwrap_or_else(PoisonError::into_inner) = Some(payload);
        }
    };
    let (busy, finished) = (Mutex::new(0), Condvar::new());
    let lock_busy = || busy.lock().unwrap_or_else(PoisonError::into_inner);
    let help = || {
        *lock_busy() += 1;
        guarded(&mut || helper());
        *lock_busy() -= 1;
        finished.notify_one();
    };
    // Only this thread reports progress, so it keeps watch while the last helpers finish.
    let mut lead_and_wait = || {
        leader();
        while finished
            .wait_timeout_while(lock_busy(), REPORT_INTERVAL, |busy| *busy > 0)
            .is_ok_and(|wait| wait.1.timed_out())
        {
            let _ = watch.check();
        }
    };
    spawn_and_join(helpers, &help, &mut || guarded(&mut lead_and_wait));
    if let Some(payload) = panic.into_inner().unwrap_or_else(PoisonError::into_inner) {
        resume_unwind(payload);
    }
}

/// Neither closure may unwind.
#[cfg(unix)]
fn spawn_and_join(helpers: usize, helper: &(dyn Fn() + Sync), leader: &mut dyn FnMut()) {
    use std::ffi::c_void;
    use std::mem::MaybeUninit;
    use std::ptr::{null, null_mut};

    extern "C" fn start(helper: *mut c_void) -> *mut c_void {
        // SAFETY: it points at `spawn_and_join`'s argument, which outlives the thread.
        let helper = unsafe { *helper.cast::<&(dyn Fn() + Sync)>() };
        helper();
        null_mut()
    }

    let mut threads = Vec::new();
    if threads.try_reserve_exact(helpers).is_ok() {
        for _ in 0..helpers {
            let mut thread = MaybeUninit::uninit();
            let argument = (&raw const helper).cast_mut().cast();
            // SAFETY: `start` matches its argument, and the thread is joined below.
            if unsafe { libc::pthread_create(thread.as_mut_ptr(), null(), start, argument) } != 0 {
                break;
            }
            // SAFETY: a successful `pthread_create` has written it.
            threads.push(unsafe { thread.assume_init() });
        }
    }
    leader();
    for thread in threads {
        // SAFETY: each thread is joinable, and joined once.
        unsafe { libc::pthread_join(thread, null_mut()) };
    }
}

#[cfg(not(unix))]
fn spawn_and_join(helpers: usize, helper: &(dyn Fn() + Sync), leader: &mut dyn FnMut()) {
    std::thread::scope(|scope| {
        for _ in 0..helpers {
            if std::thread::Builder::new().spawn_scoped(scope, helper).is_err() {
                break;
            }
        }
        leader();
    });
}
