//! One call's memory, clock and threads.

use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::{Need, refuse_absurd_size};
use crate::costs::{Storage, View};
use crate::engine::Hardware;
use crate::error::{Failure, Fallible, Stop};
use crate::kernels::Kernels;
use crate::runtime::{Arena, ProgressFn, Statistics, Watch, Workspace, make_room, share_work};
use crate::{Cost, Problem};

/// Threads claim a batch in about this many parts each: enough to finish together, and few enough
/// that the shared counter costs nothing.
const CLAIMS_PER_THREAD: usize = 64;

/// What a problem costs beside its cells, in the watch's units.
const WORK_PER_PROBLEM: usize = 1000;

#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub kernels: Kernels,
    pub threads: usize,
    pub time_limit: Option<Duration>,
    pub progress: Option<ProgressFn<'a>>,
    /// The memory is freed after the call.
    pub is_temporary: bool,
}

impl Default for Settings<'_> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            kernels: Kernels::default(),
            threads: 1,
            time_limit: None,
            progress: None,
            is_temporary: false,
        }
    }
}

#[derive(Default)]
pub(crate) struct Memory<'a> {
    own: Workspace<'a>,
    /// One for each further thread of a batch.
    helpers: Vec<Workspace<'static>>,
}

impl<'a> Memory<'a> {
    pub fn borrowed(block: &'a mut [MaybeUninit<u8>]) -> Self {
        Self { own: Workspace::Borrowed(block), helpers: Vec::new() }
    }

    pub fn is_borrowed(&self) -> bool {
        matches!(self.own, Workspace::Borrowed(_))
    }
}

pub(crate) struct Session<'s, 'a> {
    pub memory: &'s mut Memory<'a>,
    pub settings: Settings<'s>,
    pub statistics: &'s mut Statistics,
}

/// What one thread solves with.
pub(crate) struct Worker<'w, 'a> {
    pub(super) workspace: &'w mut Workspace<'a>,
    pub watch: &'w Watch<'w>,
    pub hardware: Hardware,
    is_temporary: bool,
}

impl<'s> Session<'s, '_> {
    #[inline(always)]
    fn watch(&self, cancelled: &'s AtomicBool) -> Watch<'s> {
        let deadline = self.settings.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Watch::new(deadline, self.settings.progress, cancelled)
    }

    #[inline(always)]
    pub fn run<R>(self, call: impl FnOnce(&mut Worker<'_, '_>) -> R) -> R {
        let (cancelled, is_temporary) = (AtomicBool::new(false), self.settings.is_temporary);
        let session =
            Session { memory: self.memory, settings: self.settings, statistics: self.statistics };
        let watch = session.watch(&cancelled);
        let hardware = Hardware { kernels: self.settings.kernels, threads: self.settings.threads };
        let outcome = call(&mut Worker {
            workspace: &mut session.memory.own,
            watch: &watch,
            hardware,
            is_temporary,
        });
        *session.statistics = watch.statistics();
        outcome
    }

    /// Calls `job` once for each index, on the session's threads. After a cancellation it is still
    /// called, and its worker refuses to start.
    pub fn batch(self, count: usize, job: &(dyn Fn(&mut Worker<'_, '_>, usize) + Sync)) {
        let (cancelled, is_temporary) = (AtomicBool::new(false), self.settings.is_temporary);
        let session =
            Session { memory: self.memory, settings: self.settings, statistics: self.statistics };
        let watch = session.watch(&cancelled);
        let Memory { own, helpers: spares } = session.memory;
        let mut helpers = self.settings.threads.min(count).saturating_sub(1);
        if make_room(spares, helpers).is_err() {
            helpers = spares.len();
        }
        spares.resize_with(helpers.max(spares.len()), Workspace::default);

        let threads = if count == 1 { self.settings.threads } else { 1 };
        let hardware = Hardware { kernels: self.settings.kernels, threads };
        let claim = (count / (helpers + 1) / CLAIMS_PER_THREAD).max(1);
        let next = AtomicUsize::new(0);
        let work = |worker: &mut Worker<'_, '_>| {
            while let first = next.fetch_add(claim, Relaxed)
                && first < count
            {
                for index in first..count.min(first + claim) {
                    worker.watch.set_outer_progress(index, count);
                    job(worker, index);
                }
            }
        };
        let spares = Mutex::new(spares.iter_mut());
        let of_helpers = Mutex::new(Statistics::default());
        let helper_watch = watch.for_helpers();
        let helper = || {
            let spare = spares.lock().unwrap_or_else(PoisonError::into_inner).next();
            if let Some(workspace) = spare {
                let watch = helper_watch();
                work(&mut Worker { workspace, watch: &watch, hardware, is_temporary });
                of_helpers
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .absorb(watch.statistics());
            }
        };
        share_work(helpers, &helper, &watch, &mut || {
            work(&mut Worker { workspace: own, watch: &watch, hardware, is_temporary })
        });
        *session.statistics = watch.statistics();
        session.statistics.absorb(of_helpers.into_inner().unwrap_or_else(PoisonError::into_inner));
    }
}

impl Worker<'_, '_> {
    /// Runs one call that has no solver, and so no settings, and nowhere to keep memory or statistics.
    #[cfg(feature = "capi")]
    #[inline(always)]
    pub fn alone<R>(call: impl FnOnce(&mut Worker<'_, '_>) -> R) -> R {
        let (workspace, watch) = (&mut Workspace::default(), &Watch::default());
        let hardware = Hardware { kernels: Kernels::default(), threads: 1 };
        call(&mut Worker { workspace, watch, hardware, is_temporary: true })
    }

    /// Checks the problem, finds memory for it, and runs `call`, perhaps twice.
    /// `k` is the length of a ranking, or 0.
    #[inline]
    pub fn with_arena<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        k: usize,
        lists_pairs: bool,
        mut call: impl FnMut(View<'_, T>, Arena<'_>) -> Fallible,
    ) -> Result<(), Failure> {
        self.begin()?;
        refuse_absurd_size(&problem.matrix, self.workspace)?;
        let need = Need::of(&problem.matrix, k, lists_pairs).ok_or(Stop::OutOfMemory)?;
        let view = problem.view(self.watch)?;
        let is_lean = self.is_temporary && k == 0 && matches!(view.storage, Storage::Sparse(_));
        self.with_memory(if is_lean { need.lean() } else { need }, |arena| call(view, arena))
    }

    #[inline]
    pub fn begin(&self) -> Fallible {
        if self.watch.is_cancelled() {
            Err(Stop::Cancelled)
        } else {
            self.watch.spend(WORK_PER_PROBLEM)
        }
    }

    /// For later calls, if there can be any.
    #[inline]
    pub fn reserve(&mut self, bytes: usize) -> Fallible {
        if self.is_temporary { Ok(()) } else { self.workspace.arena(bytes, self.watch).map(drop) }
    }

    /// Runs `call` in an arena, and again in a larger one for as long as it is cramped.
    #[inline]
    pub fn with_memory(
        &mut self,
        need: Need,
        mut call: impl FnMut(Arena<'_>) -> Fallible,
    ) -> Result<(), Failure> {
        let mut bytes = need.first_try();
        loop {
            let outcome = call(self.workspace.arena(bytes, self.watch)?);
            match (outcome, self.workspace.next_size(need.worst)) {
                (Err(Stop::Cramped), Some(more)) => bytes = more,
                _ => return Ok(outcome?),
            }
            self.watch.note_retry();
        }
    }
}
