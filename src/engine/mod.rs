//! The solver.

macro_rules! trace {
    ($($t:tt)*) => { if cfg!(knobs) && $crate::engine::knob("TRACE", 0.0) > 0.0 { eprintln!("{:8.0} {}", $crate::engine::clock(), format!($($t)*)); } };
}
static COUNTS: [std::sync::atomic::AtomicUsize; 3] =
    [const { std::sync::atomic::AtomicUsize::new(0) }; 3];
#[inline(always)]
pub(crate) fn count(kind: usize, ns: usize) {
    if cfg!(knobs) {
        COUNTS[kind].store(
            COUNTS[kind].load(std::sync::atomic::Ordering::Relaxed) + ns,
            std::sync::atomic::Ordering::Relaxed,
        );
    }
}
#[cfg(knobs)]
#[unsafe(no_mangle)]
extern "C" fn hungarian_model(kind: i32) -> i64 {
    COUNTS[kind as usize].swap(0, std::sync::atomic::Ordering::Relaxed) as i64
}
pub(crate) fn clock() -> f64 {
    static START: std::sync::OnceLock<std::time::Instant> = std::sync::OnceLock::new();
    START.get_or_init(std::time::Instant::now).elapsed().as_secs_f64() * 1e6
}
#[inline(always)]
pub(crate) fn knob(name: &str, default: f64) -> f64 {
    static ALL: std::sync::OnceLock<Vec<(String, f64)>> = std::sync::OnceLock::new();
    if !cfg!(knobs) {
        return default;
    }
    let all = ALL.get_or_init(|| {
        std::env::vars()
            .filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_owned(), v.parse().ok()?)))
            .collect()
    });
    all.iter().find(|k| k.0 == name).map_or(default, |k| k.1)
}

mod auction;
mod dense;
mod graph;
mod market;
mod matching;
mod restart;
mod search;
mod sparse;
mod strategy;
mod task;

pub(crate) use graph::{Graph, GraphFrontier, Scaled};
pub(crate) use matching::{FREE, Fees, Matching, OUT, partner, with_fees};
pub(crate) use search::{Frontier, augment};

use restart::Restart;
use task::Task;

use crate::Cost;
use crate::costs::{Reader, Storage, View};
use crate::error::{Flow, Stop};
use crate::exact::{Rounded, Value};
use crate::kernels::Kernels;
use crate::problem::Hints;
use crate::runtime::{Arena, Watch};

/// Where the prices start.
#[derive(Clone, Copy)]
pub(crate) enum Start<'a, T> {
    /// At an earlier answer.
    Hinted(Hints<'a, T>),
    /// At whatever estimate is likely to be fastest.
    Tuned,
    /// At zero, from where they fall no further than they must.
    Plain,
}

/// What the engine may use.
#[derive(Clone, Copy)]
pub(crate) struct Tools {
    pub kernels: Kernels,
    pub threads: usize,
}

/// The arena bytes that [`solve`] needs beyond a hundred or so for each line.
pub(crate) fn memory(rows: usize, cols: usize, strided: bool) -> usize {
    // Either side of a strided matrix may become the rows.
    let (rows, cols) = if strided && !dense::is_small(rows, cols) {
        (rows.max(cols), rows.max(cols))
    } else {
        (rows, cols)
    };
    dense::memory(rows, cols)
}

/// Settles every free row.
#[inline(always)]
pub(crate) fn complete<F: Frontier>(
    matching: &mut Matching<'_, F::Value>,
    frontier: &mut F,
    watch: &Watch,
) -> Flow {
    for row in 0..matching.rows() {
        if matching.col_of_row[row] == FREE {
            watch.set_progress(row, matching.rows());
            augment(matching, frontier, row, F::Value::INFINITY, watch)?;
        }
    }
    Ok(())
}

/// Solves in f64. `opening` gets the prices from which the exact phase began.
/// Returns how far from optimal the hints were allowed to leave the answer.
#[inline]
pub(crate) fn solve<T: Cost>(
    view: &View<'_, T>,
    scale: Rounded,
    start: Start<'_, T>,
    tools: Tools,
    matching: &mut Matching<'_, f64>,
    opening: &mut [f64],
    mut arena: Arena<'_>,
) -> Flow<f64> {
    trace!("start");
    let mut arena = arena.scope();
    if view.rows == 0 || view.cols == 0 {
        let feasible = matching.open_cold();
        (0..view.rows).for_each(|row| matching.choose(row, None, f64::INFINITY));
        return if feasible && matching.free_rows() == 0 { Ok(0.0) } else { Err(Stop::Infeasible) };
    }
    let restart = match start {
        Start::Hinted(hints) => Some(Restart::new(view, scale, hints, &mut arena)?),
        Start::Tuned | Start::Plain => None,
    };
    let may_bid = !matches!(start, Start::Plain);
    let mut task =
        Task { matching, opening, restart, may_bid, integral: T::INTEGRAL, tools, slack: 0.0 };
    if let Storage::Sparse(sparse) = &view.storage {
        let pairs = sparse::Pairs::read(
            &mut Reader::new(*view, &mut arena)?,
            sparse.entries(),
            scale.factor,
            &mut arena,
        )?;
        sparse::solve(pairs, &mut task, arena)?;
    } else {
        dense::solve(view, scale.factor, &mut task, arena)?;
    }
    trace!("end");
    Ok(task.slack)
}

/// Whether a plain problem whose rows lie along memory is worth trying transposed. The rows are then
/// the side that is all assigned. The attempt may end in [`Stop::Crosswise`].
pub(crate) fn prefers_transpose(rows: usize, cols: usize) -> bool {
    if dense::is_small(rows, cols) { rows > cols } else { rows >= dense::ROOMY * cols }
}
