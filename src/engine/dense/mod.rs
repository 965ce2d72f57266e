//! Dense costs, stored or made on demand: the choice of a start.

mod chain;
mod crosswise;
mod frontier;
mod greedy;
mod lists;
mod market;
mod miniature;
mod rows;
mod scanner;
mod small;
mod twins;

use market::Dense;
use rows::{Decoder, Rows};
use small::SMALL;

use super::market::Market;
use super::restart::{Keeper, ROUNDING, Restart};
use super::strategy::{self, Budget};
use super::{FREE, Task};
use crate::Cost;
use crate::costs::{Reader, View};
use crate::error::{Flow, Stop};
use crate::kernels::{BLOCK, Kernels, Vector, columns, scan, vectorized};
use crate::runtime::Arena;

/// With this many times as many columns as rows, few rows want the same column.
pub(super) const ROOMY: usize = 2;

/// The most costs that are copied to be read faster: 2 MiB.
const MOST_COPIED: usize = 1 << 18;

/// [`Dense::crowding`] over this is worth a pass that evens out the columns.
const UNEVEN: f64 = 1.5;

/// Hinted prices under which it is over this are worse than none.
const MISLEADING: f64 = 4.0;

/// [`Dense::rivalry`] over this, once the columns are evened out, is worth solving a miniature.
const LOPSIDED: f64 = 0.3;

pub(super) fn is_small(rows: usize, cols: usize) -> bool {
    rows.max(cols) <= SMALL
}

pub(super) fn memory(rows: usize, cols: usize) -> usize {
    let copy = rows.saturating_mul(cols).min(MOST_COPIED) * size_of::<f64>();
    if is_small(rows, cols) { copy } else { copy.saturating_add(lists::memory(rows, cols)) }
}

/// Lends `run` the view's rows.
#[inline]
fn with_rows<T: Cost, R>(
    view: &View<'_, T>,
    (scale, kernels): (f64, Kernels),
    copy: bool,
    mut arena: Arena<'_>,
    run: impl for<'m> FnOnce(Rows<'m>, Arena<'m>) -> Flow<R>,
) -> Flow<R> {
    let mut arena = arena.scope();
    let mut decoder = Decoder::new(Reader::new(*view, &mut arena)?, scale);
    let mut arena = arena.scope();
    run(Rows::new(&mut decoder, copy, kernels, &mut arena)?, arena)
}

#[inline]
pub(super) fn solve<T: Cost>(
    view: &View<'_, T>,
    scale: f64,
    task: &mut Task<'_, '_>,
    mut arena: Arena<'_>,
) -> Flow {
    let decoding = (scale, task.tools.kernels);
    if is_small(view.rows, view.cols) {
        return with_rows(view, decoding, true, arena, |rows, arena| {
            solve_small(rows, task, arena)
        });
    }
    let crosswise = view.is_column_major().then(|| view.transpose()).flatten();
    if let Some(transpose) = &crosswise {
        with_rows(transpose, decoding, false, arena.scope(), |columns, arena| {
            sweep_crosswise(columns, task, arena)
        })?;
        if with_rows(view, decoding, false, arena.scope(), |rows, arena| {
            search_crosswise(rows, task, arena)
        })? {
            return Ok(());
        }
        if view.rows.saturating_mul(view.cols) > MOST_COPIED {
            return Err(Stop::Crosswise);
        }
    }
    with_rows(view, decoding, crosswise.is_some(), arena, |rows, arena| {
        solve_large(rows, task, arena)
    })
}

fn sweep_crosswise(mut columns: Rows<'_>, task: &mut Task<'_, '_>, arena: Arena<'_>) -> Flow {
    task.open_cold()?;
    vectorized!(task.tools.kernels, simd => crosswise::sweep(simd, &mut columns, task.matching, arena))
}

/// Gives up, with false, rather than read each row more than about twice.
fn search_crosswise<'m>(
    rows: Rows<'m>,
    task: &mut Task<'_, '_>,
    mut arena: Arena<'m>,
) -> Flow<bool> {
    let budget = Budget(2 * rows.count * rows.scan_work());
    Ok(task.matching.free_rows() <= rows.count / 2
        && Dense::new(rows, task.tools.kernels, &mut arena)?.search(task.matching, budget)?)
}

fn solve_small(mut rows: Rows<'_>, task: &mut Task<'_, '_>, mut arena: Arena<'_>) -> Flow {
    let restart = task.restart;
    open(&mut rows, restart, task.may_bid && task.is_square(), task, arena.scope())?;
    if restart.is_some() {
        sweep(&mut rows, restart, task, arena.scope())?;
    }
    vectorized!(task.tools.kernels, simd => {
        if restart.is_none() {
            task.find_level(arena.scope(), |matching, row| {
                Ok(scan::best_of_short(simd, rows.get(row)?, matching.price).value)
            })?;
            small::sweep(simd, &mut rows, task.matching)?;
        }
        small::search(simd, &mut rows, task.matching, arena)
    })
}

fn solve_large<'m>(mut rows: Rows<'m>, task: &mut Task<'_, '_>, mut arena: Arena<'m>) -> Flow {
    let mut restart = task.restart;
    if restart.is_none() && task.may_bid && task.is_square() {
        restart = chain::guess(&rows, task.integral, &mut arena)?;
    }
    open(&mut rows, restart, false, task, arena.scope())?;
    // Where most rows will be settled at once, lists are made only as they are needed.
    let mut lazy = restart.is_some() || rows.cols >= ROOMY * rows.count;
    if lazy {
        sweep(&mut rows, restart, task, arena.scope())?;
        if task.matching.free_rows() == 0 {
            return Ok(());
        }
    }
    let mut market = Dense::new(rows, task.tools.kernels, &mut arena)?;
    if restart.is_some()
        && task.matching.free_rows() > task.matching.rows() / 2
        && market.crowding(task.matching, arena.scope())? > MISLEADING
    {
        task.open_cold()?;
        market.lists.forget();
        (task.slack, lazy) = (0.0, false);
    }
    if !lazy {
        list_all(&mut market, task, arena.scope())?;
    }
    strategy::finish(&mut market, task, arena)
}

fn sweep(
    rows: &mut Rows<'_>,
    restart: Option<Restart<'_>>,
    task: &mut Task<'_, '_>,
    mut arena: Arena<'_>,
) -> Flow {
    let block_minima = arena.take(rows.cols.div_ceil(BLOCK), Vector::default())?;
    let Some(restart) = restart else {
        return vectorized!(task.tools.kernels, simd => greedy::sweep(simd, rows, task.matching, block_minima));
    };
    let mut keeper = Keeper::new(restart, task.matching, task.integral);
    vectorized!(task.tools.kernels, simd => greedy::keep(simd, rows, task.matching, block_minima, &mut keeper))?;
    task.slack = keeper.slack;
    Ok(())
}

/// Checks every cost, lists every row, and gives each a best column if one is available.
fn list_all(market: &mut Dense<'_>, task: &mut Task<'_, '_>, mut arena: Arena<'_>) -> Flow {
    market.lists.flat = task.matching.prices_are_flat();
    if !(task.matching.row_fees.exist() && task.matching.col_fees.exist()) {
        if task.may_bid && market.crowding(task.matching, arena.scope())? > UNEVEN {
            even_out(market, task, arena.scope())?;
        }
        market.lists.prebuild(
            &market.rows,
            task.matching.price,
            task.tools.threads,
            arena.scope(),
        )?;
    }
    task.find_level(arena, |matching, row| Ok(market.offer(row, matching)?.value))?;
    let rounding = if task.may_bid && !task.integral { ROUNDING } else { 0.0 };
    for row in 0..market.rows.count {
        let offer = market.offer(row, task.matching)?;
        task.matching.choose_among(row, market.candidates(row), offer);
        if task.matching.col_of_row[row] == FREE {
            task.slack += market.try_spare(task.matching, row, offer.value, rounding);
        }
    }
    market.lists.flat = false;
    Ok(())
}

/// Prices the columns so that the rows spread over them.
fn even_out(market: &mut Dense<'_>, task: &mut Task<'_, '_>, mut arena: Arena<'_>) -> Flow {
    market.lists.flat = false;
    market.lists.forget();
    open(&mut market.rows, None, true, task, arena.scope())?;
    let mut arena = arena.scope();
    if task.is_square()
        && miniature::is_possible(&market.rows)
        && market.rivalry(task.matching, arena.scope())? > LOPSIDED
        && let Some(estimate) = miniature::estimate(&mut market.rows, task, &mut arena)?
    {
        market.lists.forget();
        open(&mut market.rows, Some(estimate), false, task, arena.scope())?;
    }
    Ok(())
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
