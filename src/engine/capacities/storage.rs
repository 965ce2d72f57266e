//! The frontier that suits each form of storage.

use fearless_simd::Fallback;

use super::any_frontier::{AnyFrontier, Compiled};
use crate::Cost;
use crate::costs::{Reader, Storage, View};
use crate::engine::attempt::Hardware;
use crate::engine::budgets::{MOST_COPIED, SHORT_ROW};
use crate::engine::path::HeapFrontier;
use crate::engine::plan::Setback;
use crate::engine::source::dense::{self, DenseSource, WholeRows, with_rows};
use crate::engine::source::sparse::Pairs;
use crate::engine::survey::Sample;
use crate::error::Fallible;
use crate::exact::Rounded;
use crate::kernels::vectorized;
use crate::runtime::Arena;

/// Also gets whether the rows are long and saturated.
pub(super) type WithFrontier<'r> =
    &'r mut dyn FnMut(&mut dyn AnyFrontier<f64>, bool, Arena<'_>) -> Fallible<Option<Setback>>;

/// Lends `run` the frontier that suits the storage.
pub(super) fn with_frontier<T: Cost>(
    view: &View<'_, T>,
    scale: Rounded,
    hardware: Hardware,
    mut arena: Arena<'_>,
    run: WithFrontier<'_>,
) -> Fallible<Option<Setback>> {
    let mut arena = arena.scope();
    let entries = match &view.storage {
        Storage::Sparse(stored) => Some(stored.entries()),
        _ => (view.rows == 0 || view.cols == 0).then_some(0),
    };
    if let Some(entries) = entries {
        let pairs =
            Pairs::read(&mut Reader::new(*view, &mut arena)?, entries, scale.factor, &mut arena)?;
        return run(
            &mut Compiled(Fallback::new(), HeapFrontier::new(pairs, view.cols, &mut arena)?),
            false,
            arena,
        );
    }
    with_dense_frontier(view, scale.factor, hardware, arena, run)
}

pub(super) fn with_dense_frontier<T: Cost>(
    view: &View<'_, T>,
    scale: f64,
    hardware: Hardware,
    arena: Arena<'_>,
    run: WithFrontier<'_>,
) -> Fallible<Option<Setback>> {
    let copy = view.rows.saturating_mul(view.cols) <= MOST_COPIED;
    with_rows(view, (scale, hardware.kernels), copy, arena, |rows, arena| {
        with_frontier_of(rows, hardware, arena, run)
    })
}

fn with_frontier_of<'m>(
    rows: dense::Rows<'m>,
    hardware: Hardware,
    mut arena: Arena<'m>,
    run: WithFrontier<'_>,
) -> Fallible<Option<Setback>> {
    let mut rows = rows.with_buffer(&mut arena)?;
    if rows.cols <= SHORT_ROW {
        return vectorized!(hardware.kernels, simd => run(&mut Compiled(simd, WholeRows::new(simd, &mut rows, &mut arena)?), false, arena));
    }
    let is_saturated = Sample::take(&mut rows)?.is_saturated(&mut rows, hardware.kernels)?;
    let mut source = DenseSource::new(rows, hardware.kernels, &mut arena)?;
    vectorized!(hardware.kernels, simd => run(&mut Compiled(simd, source.frontier(simd)), is_saturated, arena))
}
