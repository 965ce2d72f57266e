//! The problem on some of its lines. Sparse costs are copied, and others are gathered as they are read.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use crate::Cost;
use crate::costs::{Entry, Skips, Storage, Stored, Strided, View};
use crate::error::{Fallible, Stop};
use crate::runtime::Arena;

/// Lends `run` the view of some rows and some columns. If those are all, it is the whole.
/// The costs of the whole must have been checked.
pub(super) fn with_part<T: Cost>(
    whole: &View<'_, T>,
    [rows, cols]: [&[u32]; 2],
    mut arena: Arena<'_>,
    run: &mut dyn for<'m> FnMut(View<'m, T>, Arena<'m>) -> Fallible,
) -> Fallible {
    let mut arena = arena.scope();
    if rows.len() == whole.rows && cols.len() == whole.cols {
        return run(*whole, arena);
    }

    let (storage, rules) = (whole.storage, whole.rules);
    let is_on_demand = matches!(storage, Storage::OnDemand(_));
    let whole_row =
        Mutex::new(arena.take(if is_on_demand { whole.cols } else { 0 }, T::default())?);
    let gather = |row: usize, out: &mut [T]| {
        let (row, forbidden) = (rows[row] as usize, T::forbidden(rules));
        let out = out.iter_mut().zip(cols.iter().map(|&col| col as usize));
        match storage {
            Storage::Dense(cells) => gather_stored(cells, row, out, |cost| cost),
            Storage::Dense32(cells) => {
                gather_stored(cells, row, out, |cost| match cost.meaning(rules) {
                    Entry::Allowed(cost) => cost,
                    _ => forbidden,
                })
            }
            Storage::Points(points) => {
                out.for_each(|(out, col)| *out = points.cost(row, col).unwrap_or(forbidden))
            }
            Storage::OnDemand(fill) => {
                let mut costs = whole_row.lock().unwrap_or_else(PoisonError::into_inner);
                fill(row, &mut costs)?;
                out.for_each(|(out, col)| *out = costs[col]);
            }
            Storage::Sparse(_) => unreachable!("they are copied"),
        }
        ControlFlow::Continue(())
    };
    let storage = match storage {
        Storage::Sparse(sparse) => {
            Storage::Sparse(sparse.part([rows, cols], whole.cols, &mut arena)?)
        }
        _ => Storage::OnDemand(&gather),
    };
    let mut part = View {
        transposed: whole.transposed,
        rules,
        ..View::plain([rows.len(), cols.len()], storage)
    };
    if whole.is_skipping() {
        let mut of = |skips, lines: &[u32]| match skips {
            Skips::Each(costs) => arena
                .take_mapped(lines, |line| costs[line as usize])
                .map(|costs| Skips::Each(costs)),
            skips => Ok(skips),
        };
        (part.row_skips, part.col_skips) = (of(whole.row_skips, rows)?, of(whole.col_skips, cols)?);
        part.limited = whole.limited;
    }
    let lines = whole.as_given((rows, cols));
    run(part, arena).map_err(|stop| match stop {
        // A callback has changed its costs.
        Stop::InvalidCost { row, col } => {
            Stop::InvalidCost { row: lines.0[row as usize], col: lines.1[col as usize] }
        }
        stop => stop,
    })
}

#[inline(always)]
fn gather_stored<'o, E: Copy, T: 'o>(
    cells: Strided<'_, E>,
    row: usize,
    out: impl Iterator<Item = (&'o mut T, usize)>,
    widen: impl Fn(E) -> T,
) {
    match cells.contiguous_row(row) {
        Some(costs) => out.for_each(|(out, col)| *out = widen(costs[col])),
        None => out.for_each(|(out, col)| *out = widen(cells.get(row, col))),
    }
}
