//! Time limits and progress reports. Every long loop tells the watch how much it has done, and the
//! watch looks at the clock only now and then. It also keeps the call's statistics.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::statistics::{KINDS_OF_WORK, Route, Statistics, Work};
use crate::error::{Fallible, Stop};

/// How far a call has come. A solve may undo pairs, so `done` can fall as well as rise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Lines settled; problems in a batch; assignments in a ranking.
    pub done: usize,
    /// What `done` is heading for.
    pub total: usize,
}

pub(crate) type ProgressFn<'a> = &'a (dyn Fn(Progress) -> ControlFlow<()> + Sync);

/// Work between looks at the clock, in costs read by vector code: 20 to 100 microseconds.
const WORK_PER_CHECK: usize = 1 << 17;

/// A cost handled on its own, perhaps missing the cache, takes about as long as this many.
const SCATTERED_WORK: usize = 16;

pub(super) const REPORT_INTERVAL: Duration = Duration::from_millis(1);

#[derive(Default)]
pub(crate) struct Watch<'a> {
    work: Cell<usize>,
    deadline: Option<Instant>,
    report: Option<ProgressFn<'a>>,
    next_report: Cell<Option<Instant>>,
    progress: Cell<Progress>,
    /// Set while a batch or a ranking owns the progress figures.
    outer_progress: Cell<bool>,
    /// Shared by the threads of one call.
    cancelled: Option<&'a AtomicBool>,
    route: Cell<Route>,
    counts: [Cell<u64>; KINDS_OF_WORK],
}

impl<'a> Watch<'a> {
    pub fn new(
        deadline: Option<Instant>,
        report: Option<ProgressFn<'a>>,
        cancelled: &'a AtomicBool,
    ) -> Self {
        Self { deadline, report, cancelled: Some(cancelled), ..Self::default() }
    }

    /// Makes watches for other threads. They stop when this one does, and make no reports.
    pub fn for_helpers(&self) -> impl Fn() -> Watch<'a> + Sync + use<'a> {
        let (deadline, cancelled) = (self.deadline, self.cancelled);
        move || Watch { deadline, cancelled, ..Watch::default() }
    }

    #[inline(always)]
    pub fn spend(&self, work: usize) -> Fallible {
        self.work.set(self.work.get() + work);
        if self.work.get() < WORK_PER_CHECK { Ok(()) } else { self.check() }
    }

    #[inline(always)]
    pub fn spend_scattered(&self, items: usize) -> Fallible {
        self.spend(items.min(WORK_PER_CHECK) * SCATTERED_WORK)
    }

    /// [`Self::spend_scattered`] for the turns of a loop, at next to no cost to a short one.
    #[inline(always)]
    pub fn at_turn(&self, turn: usize) -> Fallible {
        if (turn + 1).is_multiple_of(WORK_PER_CHECK / SCATTERED_WORK) {
            self.check()
        } else {
            Ok(())
        }
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.is_some_and(|cancelled| cancelled.load(Relaxed))
    }

    #[inline(never)]
    pub fn check(&self) -> Fallible {
        self.work.set(0);
        if self.is_cancelled() {
            return Err(Stop::Cancelled);
        }
        if self.deadline.is_none() && self.report.is_none() {
            return Ok(());
        }
        let now = Instant::now();
        if self.deadline.is_some_and(|deadline| now >= deadline)
            || self.report_if_due(now).is_break()
        {
            self.cancelled.inspect(|cancelled| cancelled.store(true, Relaxed));
            return Err(Stop::Cancelled);
        }
        Ok(())
    }

    fn report_if_due(&self, now: Instant) -> ControlFlow<()> {
        if let Some(report) = self.report
            && self.next_report.get().is_none_or(|due| now >= due)
        {
            report(self.progress.get())?;
            self.next_report.set(Some(Instant::now() + REPORT_INTERVAL));
        }
        ControlFlow::Continue(())
    }

    #[inline(always)]
    pub fn count(&self, kind: Work, amount: usize) {
        self.counts[kind as usize].update(|count| count + amount as u64);
    }

    #[inline]
    pub fn note_orientation(&self, transposed: bool) {
        self.route.update(|route| Route { transposed, ..route });
    }

    #[inline]
    pub fn note_start(&self, start: &'static str) {
        self.route.update(|route| Route { start, ..route });
    }

    #[inline]
    pub fn note_arithmetic(&self, arithmetic: &'static str) {
        self.route.update(|route| Route { arithmetic, ..route });
    }

    pub fn note_retry(&self) {
        self.route.update(|route| Route { retries: route.retries + 1, ..route });
    }

    pub fn statistics(&self) -> Statistics {
        Statistics { route: self.route.get(), work: self.counts.each_ref().map(Cell::get) }
    }

    /// The progress of one solve.
    #[inline]
    pub fn set_progress(&self, done: usize, total: usize) {
        if !self.outer_progress.get() {
            self.progress.set(Progress { done, total });
        }
    }

    /// The progress of a call made of many solves, whose own progress is then not reported.
    pub fn set_outer_progress(&self, done: usize, total: usize) {
        self.outer_progress.set(true);
        self.progress.set(Progress { done, total });
    }
}
