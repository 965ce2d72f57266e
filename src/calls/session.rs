//! One call's memory, clock and threads.

use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::Need;
use crate::costs::View;
use crate::engine::Tools;
use crate::error::{Flow, Stop};
use crate::kernels::Kernels;
use crate::runtime::{Arena, ProgressFn, Watch, Workspace, share_work};
use crate::solution::make_room;
use crate::{Cost, Error, Problem};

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
}

impl Default for Settings<'_> {
    fn default() -> Self {
        Self { kernels: Kernels::default(), threads: 1, time_limit: None, progress: None }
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
}

/// What one thread solves with.
pub(crate) struct Worker<'w, 'a> {
    workspace: &'w mut Workspace<'a>,
    pub watch: &'w Watch<'w>,
    pub tools: Tools,
}

impl<'s> Session<'s, '_> {
    fn watch(&self, cancelled: &'s AtomicBool) -> Watch<'s> {
        let deadline = self.settings.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Watch::new(deadline, self.settings.progress, cancelled)
    }

    pub fn run<R>(self, call: impl FnOnce(&mut Worker<'_, '_>) -> R) -> R {
        let cancelled = AtomicBool::new(false);
        let session = Session { memory: self.memory, settings: self.settings };
        let watch = session.watch(&cancelled);
        let tools = Tools { kernels: self.settings.kernels, threads: self.settings.threads };
        call(&mut Worker { workspace: &mut session.memory.own, watch: &watch, tools })
    }

    /// Calls `job` once for each index, on the session's threads. After a cancellation it is still
    /// called, and its worker refuses to start.
    pub fn batch(self, count: usize, job: &(dyn Fn(&mut Worker<'_, '_>, usize) + Sync)) {
        let cancelled = AtomicBool::new(false);
        let session = Session { memory: self.memory, settings: self.settings };
        let watch = session.watch(&cancelled);
        let Memory { own, helpers: spares } = session.memory;
        let mut helpers = self.settings.threads.min(count).saturating_sub(1);
        if make_room(spares, helpers).is_err() {
            helpers = spares.len();
        }
        spares.resize_with(helpers.max(spares.len()), Workspace::default);

        let threads = if count == 1 { self.settings.threads } else { 1 };
        let tools = Tools { kernels: self.settings.kernels, threads };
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
        let helper_watch = watch.for_helpers();
        let helper = || {
            let spare = spares.lock().unwrap_or_else(PoisonError::into_inner).next();
            if let Some(workspace) = spare {
                work(&mut Worker { workspace, watch: &helper_watch(), tools });
            }
        };
        share_work(helpers, &helper, &watch, &mut || {
            work(&mut Worker { workspace: own, watch: &watch, tools })
        });
    }
}

impl Worker<'_, '_> {
    /// Checks the problem, finds memory for it, and runs `call`, perhaps twice.
    /// `k` is the length of a ranking, or 0.
    #[inline]
    pub fn with_arena<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        k: usize,
        mut call: impl FnMut(View<'_, T>, Arena<'_>) -> Flow,
    ) -> Result<(), Error> {
        if self.watch.is_cancelled() {
            return Err(Error::Cancelled);
        }
        self.watch.spend(WORK_PER_PROBLEM)?;
        let need = Need::of(&problem.matrix, k).ok_or(Error::OutOfMemory)?;
        let view = problem.view(self.watch)?;
        let mut bytes = need.first_try();
        loop {
            match call(view, self.workspace.arena(bytes, self.watch)?) {
                Err(Stop::Cramped)
                    if bytes < need.worst && self.workspace.can_grow_to(need.worst) =>
                {
                    bytes = need.worst
                }
                outcome => return Ok(outcome?),
            }
        }
    }
}
