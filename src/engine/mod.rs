//! The solver.

mod graph;
mod matching;
mod search;

pub(crate) use graph::{Graph, GraphFrontier, Scaled};
pub(crate) use matching::{FREE, Fees, Matching, OUT, partner, with_fees};
pub(crate) use search::{Frontier, augment};

use crate::Cost;
use crate::costs::{Reader, View};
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
pub(crate) fn memory(_rows: usize, _cols: usize, _strided: bool) -> usize {
    0
}

/// Settles every free row.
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
pub(crate) fn solve<T: Cost>(
    view: &View<'_, T>,
    scale: Rounded,
    _start: Start<'_, T>,
    _tools: Tools,
    matching: &mut Matching<'_, f64>,
    opening: &mut [f64],
    mut arena: Arena<'_>,
) -> Flow<f64> {
    let mut arena = arena.scope();
    let mut reader = Reader::new(*view, &mut arena)?;
    for row in 0..view.rows {
        reader.each(row, |_, _| ())?;
    }
    if !matching.open_cold() {
        return Err(Stop::Infeasible);
    }
    if !matching.price.iter().all(|price| price.is_tame()) {
        return Err(Stop::TooLarge);
    }
    opening.copy_from_slice(matching.price);
    let mut frontier = GraphFrontier::new(Scaled { reader, scale }, view.cols, &mut arena)?;
    complete(matching, &mut frontier, arena.watch()).map(|()| 0.0)
}

/// Whether a strided matrix is better solved with its columns as the rows.
pub(crate) fn prefers_transpose(rows: usize, cols: usize, column_major: bool) -> bool {
    if rows == cols { column_major } else { rows > cols }
}
