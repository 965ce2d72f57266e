//! Dense costs, stored or made on demand: the choice of a start.

mod chain;
mod crosswise;
mod frontier;
mod greedy;
mod lists;
mod market;
mod rows;
mod small;

use market::Dense;
use rows::{Decoder, Rows};

use super::market::Market;
use super::restart::{Keeper, Restart};
use super::strategy::{self, Budget};
use super::{Task, knob};
use crate::Cost;
use crate::costs::{Reader, View};
use crate::error::{Flow, Stop};
use crate::kernels::{BLOCK, Kernels, Vector, columns, vectorized};
use crate::runtime::Arena;

/// Up to this many lines on a side, reading a whole row is about as fast as reading a list.
const SMALL: usize = 128;

/// With this many times as many columns as rows, few rows want the same column.
pub(super) const ROOMY: usize = 2;

pub(super) fn is_small(rows: usize, cols: usize) -> bool {
    rows.max(cols) <= SMALL
}

pub(super) fn memory(rows: usize, cols: usize) -> usize {
    if is_small(rows, cols) {
        rows * cols * size_of::<f64>()
    } else {
        rows.saturating_mul(lists::bytes_per_row(cols)) + SMALL * SMALL * 8
    }
}

#[inline]
pub(super) fn solve<T: Cost>(
    view: &View<'_, T>,
    scale: f64,
    task: &mut Task<'_, '_>,
    mut arena: Arena<'_>,
) -> Flow {
    let kernels = task.tools.kernels;
    let small = is_small(view.rows, view.cols);
    let mut arena = arena.scope();
    let mut decoder = Decoder { reader: Reader::new(*view, &mut arena)?, scale, kernels };
    let mut arena = arena.scope();
    let rows = Rows::new(&mut decoder, small, &mut arena)?;
    if small {
        solve_small(rows, task, arena)
    } else if let Some(transpose) = view
        .transpose()
        .filter(|_| view.is_column_major() && task.restart.is_none() && !view.is_skipping())
    {
        task.open_cold()?;
        {
            let mut arena = arena.scope();
            let mut decoder =
                Decoder { reader: Reader::new(transpose, &mut arena)?, scale, kernels };
            let mut arena = arena.scope();
            let mut columns = Rows::new(&mut decoder, false, &mut arena)?;
            sweep_crosswise(kernels, &mut columns, task, arena)?;
        }
        solve_crosswise(rows, task, arena)
    } else {
        solve_large(rows, task, arena)
    }
}

fn sweep_crosswise(
    kernels: Kernels,
    columns: &mut Rows<'_>,
    task: &mut Task<'_, '_>,
    arena: Arena<'_>,
) -> Flow {
    vectorized!(kernels, simd => crosswise::sweep(simd, columns, task.matching, arena))
}

fn solve_crosswise<'m>(rows: Rows<'m>, task: &mut Task<'_, '_>, mut arena: Arena<'m>) -> Flow {
    let (count, scan_work, free) = (rows.count, rows.scan_work, task.matching.free_rows());
    let easy = free <= count / 2
        && Dense::new(rows, task.tools.kernels, &mut arena)?
            .search(task.matching, Budget::new(2 * count * scan_work))?;
    if easy { Ok(()) } else { Err(Stop::Crosswise) }
}

fn solve_small(mut rows: Rows<'_>, task: &mut Task<'_, '_>, mut arena: Arena<'_>) -> Flow {
    let reduce = task.may_bid && task.is_square();
    let block_minima = &mut [Vector::default(); SMALL / BLOCK][..rows.cols.div_ceil(BLOCK)];
    let restart = task.restart;
    open(&mut rows, restart, reduce, task, arena.scope())?;
    let mut keeper =
        restart.map(|restart| Keeper::new(restart.col_of_row, task.matching, task.integral));
    vectorized!(task.tools.kernels, simd => {
        greedy::sweep(simd, &mut rows, task.matching, block_minima, keeper.as_mut())?;
        task.slack = keeper.map_or(0.0, |keeper| keeper.slack);
        small::search(simd, &mut rows, task.matching, arena)
    })
}

fn solve_large<'m>(mut rows: Rows<'m>, task: &mut Task<'_, '_>, mut arena: Arena<'m>) -> Flow {
    let kernels = task.tools.kernels;
    let guess = if task.restart.is_none() && task.may_bid && task.is_square() {
        chain::guess(&rows, task.integral, &mut arena)?
    } else {
        None
    };
    let restart = task.restart.or(guess);
    open(&mut rows, restart, false, task, arena.scope())?;

    let skipping = task.matching.row_fees.exist() && task.matching.col_fees.exist();
    let mut market;
    if restart.is_some() || skipping || rows.cols >= ROOMY * rows.count {
        // Most rows will be settled at once, so lists are made only as they are needed.
        let mut keeper =
            restart.map(|restart| Keeper::new(restart.col_of_row, task.matching, task.integral));
        let block_minima = arena.take(rows.cols.div_ceil(BLOCK), Vector::default())?;
        vectorized!(kernels, simd => greedy::sweep(simd, &mut rows, task.matching, block_minima, keeper.as_mut()))?;
        task.slack = keeper.map_or(0.0, |keeper| keeper.slack);
        if task.matching.free_rows() == 0 {
            return Ok(());
        }
        market = Dense::new(rows, kernels, &mut arena)?;
    } else {
        market = Dense::new(rows, kernels, &mut arena)?;
        if task.may_bid
            && (knob("CR", 1.0) > 1.0
                || knob("CR", 1.0) > 0.0
                    && market.columns_are_uneven(task.matching.price, arena.scope())?)
        {
            trace!("reduce");
            open(&mut market.rows, None, true, task, arena.scope())?;
            market.lists.forget();
        }
        for row in 0..market.rows.count {
            let best = market.offer(row, task.matching.price)?.value;
            task.matching.choose_among(row, market.candidates(row), best);
        }
    }
    strategy::finish(&mut market, task, arena)
}

/// Sets the first prices: the hinted ones, or with `reduce` each column's least cost, at which
/// every column is some row's best.
#[inline]
fn open(
    rows: &mut Rows<'_>,
    restart: Option<Restart<'_>>,
    reduce: bool,
    task: &mut Task<'_, '_>,
    arena: Arena<'_>,
) -> Flow {
    let opened = match restart {
        None if !reduce => task.open_cold(),
        Some(restart) if !restart.of_rows => {
            task.matching.price[..rows.cols].copy_from_slice(restart.duals);
            task.open_at_prices(arena)
        }
        _ => {
            task.matching.price[..rows.cols].fill(f64::INFINITY);
            vectorized!(task.tools.kernels, simd => {
                for row in 0..rows.count {
                    let value = restart.map_or(0.0, |restart| restart.duals[row]);
                    if value.is_finite() {
                        columns::cap_prices(simd, rows.get(row)?, value, task.matching.price);
                    }
                }
                Flow::Ok(())
            })?;
            task.open_at_prices(arena)
        }
    };
    if opened == Err(Stop::Infeasible) {
        // An invalid cost is the more useful thing to hear of.
        (0..rows.count).try_for_each(|row| rows.check(row))?;
    }
    opened
}
