//! Runs a call without the interpreter's lock, and lets Python stop it.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use hungarian::{Error, Progress, Solver, Statistics, VectorLevel};
use pyo3::prelude::*;

/// Signals and progress need the lock, and where other threads run, getting it can take 5 ms.
const REPORT_INTERVAL: Duration = Duration::from_millis(50);

/// A solve of no more costs than this ends sooner than another thread could use the lock.
const FEW_COSTS: usize = 1 << 10;

pub const LEVELS: [(&str, VectorLevel); 6] = [
    ("portable", VectorLevel::Portable),
    ("SSE2", VectorLevel::Sse2),
    ("SSE4.2", VectorLevel::Sse42),
    ("AVX2", VectorLevel::Avx2),
    ("AVX-512", VectorLevel::Avx512),
    ("NEON", VectorLevel::Neon),
];

/// The first exception of a callback or a signal handler, which is raised once the call has ended.
#[derive(Default)]
pub struct Raised(OnceLock<Box<PyErr>>);

impl Raised {
    pub fn attempt(&self, callback: impl FnOnce(Python<'_>) -> PyResult<()>) -> ControlFlow<()> {
        if self.0.get().is_none()
            && let Err(error) = Python::attach(callback)
        {
            self.0.get_or_init(|| Box::new(error));
        }
        if self.0.get().is_none() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    pub fn raise(&self, py: Python<'_>) -> PyResult<()> {
        self.0.get().map_or(Ok(()), |error| Err(error.clone_ref(py)))
    }
}

#[derive(Default)]
pub struct Settings {
    threads: Option<NonZeroUsize>,
    time_limit: Option<Duration>,
    progress: Option<Py<PyAny>>,
    level: Option<VectorLevel>,
}

impl Settings {
    pub fn read(&mut self, name: &str, value: Bound<'_, PyAny>) -> Option<()> {
        match name {
            "threads" => self.threads = Some(value.extract().ok()?),
            "time_limit" => {
                self.time_limit = Some(Duration::try_from_secs_f64(value.extract().ok()?).ok()?)
            }
            "checked progress" => self.progress = Some(value.unbind()),
            "vector_level" => {
                let name: String = value.extract().ok()?;
                self.level = Some(LEVELS.iter().find(|level| level.0 == name)?.1);
            }
            _ => return None,
        }
        Some(())
    }

    /// `costs` is how many there are, or more for a call that may take long even on a few.
    pub fn call<R: Send>(
        &self,
        py: Python<'_>,
        costs: usize,
        raised: &Raised,
        call: impl FnOnce(&mut Solver<'_>) -> Result<R, Error> + Send,
    ) -> PyResult<(Result<R, Error>, Statistics)> {
        let last_report = Mutex::new(None);
        let report = |Progress { done, total, .. }| {
            let mut last = last_report.lock().unwrap_or_else(PoisonError::into_inner);
            // A progress callback hears of the start at once.
            let is_first = last.is_none() && self.progress.is_some();
            if !is_first && last.get_or_insert_with(Instant::now).elapsed() < REPORT_INTERVAL {
                return ControlFlow::Continue(());
            }
            let flow = raised.attempt(|py| {
                py.check_signals()?;
                self.progress
                    .as_ref()
                    .map_or(Ok(()), |progress| progress.call1(py, (done, total)).map(drop))
            });
            *last = Some(Instant::now());
            flow
        };
        let run = || {
            let mut solver = Solver::new();
            solver.set_progress(Some(&report));
            solver.set_time_limit(self.time_limit);
            let outcome = (self.threads.map_or(Ok(()), |threads| solver.set_threads(threads)))
                .and(self.level.map_or(Ok(()), |level| solver.set_vector_level(level)))
                .and_then(|()| call(&mut solver));
            (outcome, solver.statistics())
        };
        let outcome = if costs <= FEW_COSTS { run() } else { py.detach(run) };
        raised.raise(py).map(|()| outcome)
    }
}
