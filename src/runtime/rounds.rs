//! Work that comes in rounds of independent tasks, where each round is planned from the last.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::watch::REPORT_INTERVAL;
use super::{Watch, share_work};
use crate::error::Fallible;

pub(crate) trait Rounds: Send {
    type Task;

    /// Called while no task is out. False ends the work.
    fn plan(&mut self) -> bool;

    /// One of the round's tasks, for the thread of that number.
    fn claim(&mut self, thread: usize) -> Option<Self::Task>;

    fn hand_in(&mut self, thread: usize, task: Self::Task);
}

struct Board<'r, R> {
    rounds: &'r mut R,
    threads: usize,
    tasks_out: usize,
    is_over: bool,
}

/// Ends the work when a thread leaves for any reason, so that no other waits for it.
struct Leaving<'b, 'r, R>(&'b Mutex<Board<'r, R>>, &'b Condvar);

impl<R> Drop for Leaving<'_, '_, R> {
    fn drop(&mut self) {
        lock(self.0).is_over = true;
        self.1.notify_all();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whichever thread finishes a round plans the next. `run` may fail only as its watch does.
pub(crate) fn share_rounds<R: Rounds>(
    rounds: &mut R,
    threads: usize,
    watch: &Watch,
    run: &(dyn Fn(&mut R::Task, &Watch) -> Fallible + Sync),
) -> Fallible {
    let board = Mutex::new(Board { rounds, threads: 0, tasks_out: 0, is_over: false });
    let planned = Condvar::new();
    let work = |watch: &Watch| -> Fallible {
        let _leaving = Leaving(&board, &planned);
        let mut held = lock(&board);
        let thread = held.threads;
        held.threads += 1;
        while !held.is_over {
            if let Some(mut task) = held.rounds.claim(thread) {
                held.tasks_out += 1;
                drop(held);
                run(&mut task, watch)?;
                held = lock(&board);
                held.tasks_out -= 1;
                held.rounds.hand_in(thread, task);
            } else if held.tasks_out == 0 {
                held.is_over = !held.rounds.plan();
                if threads > 1 {
                    planned.notify_all();
                }
            } else {
                drop(planned.wait_timeout(held, REPORT_INTERVAL));
                watch.check()?;
                held = lock(&board);
            }
        }
        Ok(())
    };
    let helper_watch = watch.for_helpers();
    share_work(threads - 1, &|| _ = work(&helper_watch()), watch, &mut || _ = work(watch));
    watch.check()
}

/// A slice whose items belong to one task at a time, in a pattern that no split can express.
pub(crate) struct Dealt<'s, T> {
    items: *mut [T],
    borrow: PhantomData<&'s mut [T]>,
}

// SAFETY: it only ever gives an item to one thread at a time.
unsafe impl<T: Send> Sync for Dealt<'_, T> {}

impl<'s, T> Dealt<'s, T> {
    pub fn new(items: &'s mut [T]) -> Self {
        Self { items, borrow: PhantomData }
    }

    /// For prefetching.
    #[inline(always)]
    pub fn address(&self, index: usize) -> *const T {
        self.items.cast::<T>().wrapping_add(index)
    }

    /// # Safety
    /// Nothing else uses these items while the result lives.
    #[inline(always)]
    pub unsafe fn part(&self, range: Range<usize>) -> &'s mut [T] {
        assert!(range.start <= range.end && range.end <= self.items.len());
        // SAFETY: the range is within the borrowed slice, and is the caller's alone.
        unsafe {
            std::slice::from_raw_parts_mut(self.items.cast::<T>().add(range.start), range.len())
        }
    }
}
