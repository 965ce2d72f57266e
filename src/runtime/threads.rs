//! Threads that live only as long as one call.
//!
//! On Unix and Windows they come straight from the system, because `std::thread` aborts when its
//! own allocations fail and leaves thread-local state behind that can outlive `dlclose`.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, PoisonError};
#[cfg(any(unix, windows))]
use std::{ffi::c_void, ptr};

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
    without_thread_cancellation(|| {
        spawn_and_join(helpers, &help, &mut || guarded(&mut lead_and_wait));
    });
    if let Some(payload) = panic.into_inner().unwrap_or_else(PoisonError::into_inner) {
        resume_unwind(payload);
    }
}

/// Holds `pthread_cancel` off while `work` runs, which must not unwind. Otherwise a join, or a
/// callback that reads or prints, would unwind through Rust, and that aborts the process.
#[inline(always)]
pub(crate) fn without_thread_cancellation<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(all(unix, not(target_os = "android")))]
    {
        use std::ffi::c_int;

        unsafe extern "C" {
            safe fn pthread_setcancelstate(state: c_int, old_state: &mut c_int) -> c_int;
        }
        const DISABLE: c_int =
            if cfg!(any(target_vendor = "apple", target_os = "aix")) { 0 } else { 1 };

        let mut hosts_state = DISABLE;
        pthread_setcancelstate(DISABLE, &mut hosts_state);
        let result = work();
        pthread_setcancelstate(hosts_state, &mut 0);
        result
    }
    #[cfg(not(all(unix, not(target_os = "android"))))]
    work()
}

type Helper<'a> = &'a (dyn Fn() + Sync);

/// Neither closure may unwind.
#[cfg(any(unix, windows))]
fn spawn_and_join(helpers: usize, helper: Helper, leader: &mut dyn FnMut()) {
    let mut threads = Vec::new();
    if threads.try_reserve_exact(helpers).is_ok() {
        // SAFETY: each thread is joined below.
        threads.extend((0..helpers).map_while(|_| unsafe { Thread::spawn(&helper) }));
    }
    leader();
    threads.into_iter().for_each(Thread::join);
}

#[cfg(not(any(unix, windows)))]
fn spawn_and_join(helpers: usize, helper: Helper, leader: &mut dyn FnMut()) {
    std::thread::scope(|scope| {
        for _ in 0..helpers {
            if std::thread::Builder::new().spawn_scoped(scope, helper).is_err() {
                break;
            }
        }
        leader();
    });
}

#[cfg(unix)]
struct Thread(libc::pthread_t);

#[cfg(unix)]
impl Thread {
    /// # Safety
    /// The thread is joined while `helper` is still borrowed.
    unsafe fn spawn(helper: &Helper) -> Option<Self> {
        extern "C" fn start(helper: *mut c_void) -> *mut c_void {
            // SAFETY: it is `spawn`'s argument, which outlives the thread.
            unsafe { (*helper.cast::<Helper>())() };
            ptr::null_mut()
        }

        let mut thread = std::mem::MaybeUninit::uninit();
        let argument = ptr::from_ref(helper).cast_mut().cast();
        // SAFETY: `start` matches its argument, and a success writes `thread`.
        unsafe {
            (libc::pthread_create(thread.as_mut_ptr(), ptr::null(), start, argument) == 0)
                .then(|| Self(thread.assume_init()))
        }
    }

    fn join(self) {
        // SAFETY: the thread is joinable, and this consumes it.
        unsafe { libc::pthread_join(self.0, ptr::null_mut()) };
    }
}

#[cfg(windows)]
struct Thread(*mut c_void);

#[cfg(windows)]
#[link(name = "kernel32")]
unsafe extern "system" {
    fn CreateThread(
        security: *const c_void,
        stack_bytes: usize,
        start: extern "system" fn(*mut c_void) -> u32,
        argument: *mut c_void,
        flags: u32,
        id: *mut u32,
    ) -> *mut c_void;
    fn WaitForSingleObject(handle: *mut c_void, milliseconds: u32) -> u32;
    fn CloseHandle(handle: *mut c_void) -> i32;
}

#[cfg(windows)]
impl Thread {
    /// # Safety
    /// The thread is joined while `helper` is still borrowed.
    unsafe fn spawn(helper: &Helper) -> Option<Self> {
        extern "system" fn start(helper: *mut c_void) -> u32 {
            // SAFETY: it is `spawn`'s argument, which outlives the thread.
            unsafe { (*helper.cast::<Helper>())() };
            0
        }

        let argument = ptr::from_ref(helper).cast_mut().cast();
        // SAFETY: `start` matches its argument, and the other pointers may be NULL.
        let handle = unsafe { CreateThread(ptr::null(), 0, start, argument, 0, ptr::null_mut()) };
        (!handle.is_null()).then_some(Self(handle))
    }

    fn join(self) {
        const FOR_EVER: u32 = u32::MAX;
        // SAFETY: the handle is open, and this consumes it.
        unsafe {
            WaitForSingleObject(self.0, FOR_EVER);
            CloseHandle(self.0);
        }
    }
}
