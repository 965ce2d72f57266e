//! The entry points of the Rust API.

use std::fmt;
use std::mem::MaybeUninit;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use crate::calls::{Memory, Need, Session, Settings, Standing};
use crate::runtime::make_room;
use crate::{
    Cost, Cover, Error, Problem, Progress, Ranked, Solution, Statistics, Subsets, VectorLevel,
};

/// Reusable memory and settings. Once it has met a size and kind of call, it allocates no more for it.
///
/// `'a` is the life of what it borrows, if anything: its memory and its progress callback.
///
/// # Errors
/// Every call may give [`Error::InvalidArgument`], [`Error::InvalidCost`], [`Error::OutOfMemory`]
/// or [`Error::Cancelled`], and leaves the solver ready for the next.
#[derive(Default)]
pub struct Solver<'a> {
    pub(crate) memory: Memory<'a>,
    pub(crate) settings: Settings<'a>,
    statistics: Statistics,
}

impl<'a> Solver<'a> {
    /// A solver that takes memory from the heap as it needs it.
    pub fn new() -> Self {
        Self::default()
    }

    /// A solver for one call.
    #[cfg(feature = "capi")]
    #[inline(always)]
    pub(crate) fn temporary() -> Self {
        let settings = Settings { is_temporary: true, ..Settings::default() };
        Self { settings, memory: Memory::default(), statistics: Statistics::default() }
    }

    /// A solver that works in `memory` and never allocates. See [`Self::memory_needed`].
    pub fn with_memory(memory: &'a mut [MaybeUninit<u8>]) -> Self {
        Self { memory: Memory::borrowed(memory), ..Self::default() }
    }

    /// The bytes that are enough for any call on a problem of this shape or a smaller one, or
    /// `None` if no machine has that many. `entries` counts sparse entries, or the coordinates of all
    /// points, and is otherwise 0. `k` is 0 unless the call is [`Self::k_best`] or [`Self::k_best_subsets`].
    pub fn memory_needed(rows: usize, cols: usize, entries: usize, k: usize) -> Option<usize> {
        Need::for_any(rows, cols, entries, k)
    }

    /// [`Self::memory_needed`] for problems with capacities or a fixed number of pairs. `pairs` is the
    /// lesser of the two sides' sums of maxima.
    pub fn memory_needed_for_pairs(
        rows: usize,
        cols: usize,
        entries: usize,
        pairs: usize,
    ) -> Option<usize> {
        Need::for_pairs(rows, cols, entries, pairs as u64)
    }

    /// Lets a call use this many threads, its caller's included. The default is 1. They are started
    /// by the call and joined before it returns, and they never change the answer.
    ///
    /// # Errors
    /// [`Error::Unsupported`] for more than one in borrowed memory: starting a thread allocates.
    pub fn set_threads(&mut self, threads: NonZeroUsize) -> Result<(), Error> {
        if threads.get() > 1 && self.memory.is_borrowed() {
            return Err(Error::Unsupported("threads in a solver that may not allocate"));
        }
        self.settings.threads = threads.get();
        Ok(())
    }

    /// Cancels each call that takes longer than `limit`.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.settings.time_limit = limit;
    }

    /// Has `progress` called on the calling thread every millisecond or so. It breaks to cancel.
    pub fn set_progress(
        &mut self,
        progress: Option<&'a (dyn Fn(Progress) -> ControlFlow<()> + Sync)>,
    ) {
        self.settings.progress = progress;
    }

    /// Chooses the vector instructions. The default is the CPU's best; all give the same answers.
    ///
    /// # Errors
    /// [`Error::Unsupported`] if this CPU lacks them.
    pub fn set_vector_level(&mut self, level: VectorLevel) -> Result<(), Error> {
        self.settings.kernels =
            level.kernels().ok_or(Error::Unsupported("this CPU lacks that vector level"))?;
        Ok(())
    }

    /// The vector instructions in use.
    pub fn vector_level(&self) -> VectorLevel {
        self.settings.kernels.level()
    }

    /// The route and the work of the last call, whether or not it succeeded.
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    /// Finds an optimal assignment.
    ///
    /// # Errors
    /// [`Error::Infeasible`] if there is none, and [`Error::Unsupported`] for the duals of a
    /// [`partial`](Problem::partial) one.
    pub fn solve<T: Cost>(&mut self, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
        let mut solution = Solution::default();
        self.solve_into(problem, &mut solution)?;
        Ok(solution)
    }

    /// [`Self::solve`] into a solution whose memory is reused. It is unchanged after an error.
    ///
    /// # Errors
    /// As for [`Self::solve`].
    pub fn solve_into<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        solution: &mut Solution<T>,
    ) -> Result<(), Error> {
        Ok(self
            .session()
            .run(|worker| worker.assign(problem, &mut |answer| solution.store(answer)))?)
    }

    /// Solves problems of any shapes, on the solver's threads. Each gets its own result.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if there is no room for the results.
    pub fn solve_batch<T: Cost>(
        &mut self,
        problems: &[Problem<'_, T>],
    ) -> Result<Vec<Result<Solution<T>, Error>>, Error> {
        let mut results = Vec::new();
        make_room(&mut results, problems.len())?;
        results.resize(problems.len(), Err(Error::Cancelled));
        let shared = Mutex::new(&mut results);
        self.session().batch(problems.len(), &|worker, index| {
            let mut solution = Solution::default();
            let outcome = worker.assign(&problems[index], &mut |answer| solution.store(answer));
            shared.lock().unwrap_or_else(PoisonError::into_inner)[index] =
                outcome.map(|()| solution).map_err(Error::from);
        });
        Ok(results)
    }

    /// Finds the assignment whose worst pair is best, and among those the best total. With skip
    /// costs, the worst is taken over the chosen costs and the skip costs paid, and ties go to the
    /// best objective.
    ///
    /// # Errors
    /// [`Error::Infeasible`] if there is none. [`Error::Unsupported`] with a cost limit, capacities,
    /// duals, a warm start or a cutoff.
    pub fn bottleneck<T: Cost>(&mut self, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
        let mut solution = Solution::default();
        self.session()
            .run(|worker| worker.bottleneck(problem, &mut |answer| solution.store(answer)))?;
        Ok(solution)
    }

    /// Finds the `k` best distinct assignments, best first, or all if there are fewer.
    /// They are ranked by the objective, which counts the limit or the skip costs.
    ///
    /// # Errors
    /// [`Error::Infeasible`] if there is none. [`Error::Unsupported`] with duals or a warm start.
    pub fn k_best<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        k: usize,
    ) -> Result<Vec<Solution<T>>, Error> {
        self.rank(problem, &Subsets::new(1), k, |_, solution| solution)
    }

    /// Finds the `k` best assignments of all the subsets together, best first. Each subset is the
    /// problem on its lines alone, and one that is infeasible is passed over.
    ///
    /// ```
    /// use hungarian::{Matrix, Problem, Solver, Subsets};
    ///
    /// // Two hypotheses about which of two tracks exist. The second is less likely, by 3.
    /// let problem = Problem::new(Matrix::row_major(2, 2, &[-5, -1, -2, -4])?).cost_limit(0);
    /// let subsets = Subsets::new(2).weights(&[0, 3]).rows(&[true, false, true, true]);
    /// let best = Solver::new().k_best_subsets(&problem, &subsets, 2)?;
    /// assert_eq!((best[0].subset(), best[0].objective()?), (1, -6));
    /// assert_eq!((best[1].subset(), best[1].objective()?), (0, -5));
    /// # Ok::<(), hungarian::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Self::k_best`]. It is infeasible only if every subset is.
    pub fn k_best_subsets<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        subsets: &Subsets<'_, T>,
        k: usize,
    ) -> Result<Vec<Ranked<T>>, Error> {
        self.rank(problem, subsets, k, |Standing { subset, objective, .. }, solution| Ranked {
            subset,
            objective,
            solution,
        })
    }

    fn rank<T: Cost, R>(
        &mut self,
        problem: &Problem<'_, T>,
        subsets: &Subsets<'_, T>,
        k: usize,
        make: impl Fn(Standing<T>, Solution<T>) -> R,
    ) -> Result<Vec<R>, Error> {
        let mut ranked = Vec::new();
        self.session().run(|worker| {
            worker.k_best(problem, subsets, k, &mut |standing, answer| {
                let mut solution = Solution::default();
                solution.store(answer)?;
                ranked.truncate(standing.rank);
                make_room(&mut ranked, standing.rank + 1)?;
                ranked.push(make(standing, solution));
                Ok(())
            })
        })?;
        Ok(ranked)
    }

    /// Finds a largest matching of allowed pairs, and König's cover of the same size.
    ///
    /// # Errors
    /// [`Error::Unsupported`] with a cost limit, skip costs, duals or a warm start.
    pub fn cover<T: Cost>(&mut self, problem: &Problem<'_, T>) -> Result<Cover<T>, Error> {
        let mut cover = Cover::default();
        self.session().run(|worker| {
            worker.cover(problem, &mut |answer, rows, cols| {
                Cover::new(answer, rows, cols).map(|found| cover = found)
            })
        })?;
        Ok(cover)
    }

    #[inline(always)]
    pub(crate) fn session(&mut self) -> Session<'_, 'a> {
        Session {
            memory: &mut self.memory,
            settings: self.settings,
            statistics: &mut self.statistics,
        }
    }
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("threads", &self.settings.threads)
            .field("time_limit", &self.settings.time_limit)
            .field("vector_level", &self.vector_level())
            .finish_non_exhaustive()
    }
}
