//! The solver. `docs/engine.md` tells the whole story; the parts are:
//!
//! - [`matching`]: the state, with its invariant, and the hub that stands in for padding;
//! - [`search`]: the shortest augmenting path, which alone decides the answer;
//! - [`dense`] and [`sparse`]: a start for each kind of storage, and its [`market`];
//! - [`strategy`]: when to search, and when to prepare the prices by an [`auction`];
//! - [`graph`]: the search's frontier for sparse costs and for exact arithmetic.

mod auction;
mod bidding;
mod dense;
mod graph;
mod market;
mod matching;
mod restart;
mod sample;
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

/// The arena bytes that [`solve`] needs for dense costs, beyond a hundred or so for each line.
/// It covers the attempt that [`prefers_transpose`] asks for.
#[inline]
pub(crate) fn memory(rows: usize, cols: usize) -> usize {
    let transposed = if prefers_transpose(rows, cols) { dense::memory(cols, rows) } else { 0 };
    dense::memory(rows, cols).max(transposed)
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

/// Solves in f64. `opening` gets the first prices, which are the highest.
/// Returns how far from optimal it has knowingly left the answer.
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
    Ok(task.slack)
}

/// Whether a plain problem whose rows lie along memory is worth trying transposed. The rows are then
/// the side that is all assigned. The attempt may end in [`Stop::Crosswise`].
pub(crate) fn prefers_transpose(rows: usize, cols: usize) -> bool {
    if dense::is_small(rows, cols) { rows > cols } else { rows >= dense::ROOMY * cols }
}
