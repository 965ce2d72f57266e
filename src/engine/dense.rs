//! One attempt on dense costs, stored or made on demand.

use super::attempt::Attempt;
use super::budgets::{Budget, CROSSWISE_READS, LOPSIDED, MISLEADING, MOST_COPIED, UNEVEN};
use super::finish::finish;
use super::path::augment_all;
use super::plan::{Plan, Setback, Start, is_small};
use super::source::CandidateSource;
use super::source::dense::{self, DenseSource, Rows, WholeRows, with_rows};
use super::start::{column_reduction, crosswise, greedy, monge, subsample};
use super::state::{Assignment, FREE};
use crate::Cost;
use crate::costs::View;
use crate::error::Fallible;
use crate::kernels::{scan, vectorized};
use crate::runtime::Arena;

pub(super) fn memory(rows: usize, cols: usize) -> usize {
    let copy = rows.saturating_mul(cols).min(MOST_COPIED) * size_of::<f64>();
    if is_small(rows, cols) { copy } else { copy.saturating_add(dense::memory(rows, cols)) }
}

#[inline]
pub(super) fn solve<T: Cost>(
    view: &View<'_, T>,
    scale: f64,
    start: Start,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<Option<Setback>> {
    let decoding = (scale, attempt.hardware.kernels);
    if let Some(transpose) = (start == Start::Crosswise).then(|| view.transpose()).flatten() {
        with_rows(&transpose, decoding, false, arena.scope(), |columns, arena| {
            start_crosswise(columns, attempt, arena)
        })?;
        if with_rows(view, decoding, false, arena.scope(), |rows, arena| {
            search_crosswise(rows, attempt, arena)
        })? {
            return Ok(None);
        }
        if view.rows.saturating_mul(view.cols) > MOST_COPIED {
            return Ok(Some(Setback::AcrossMemory));
        }
    }
    let small = is_small(view.rows, view.cols);
    with_rows(view, decoding, small || start == Start::Crosswise, arena, |rows, arena| {
        if small {
            solve_small(rows, start, attempt, arena)
        } else {
            solve_large(rows, start, attempt, arena)
        }
    })?;
    Ok(None)
}

fn start_crosswise(
    mut columns: Rows<'_>,
    attempt: &mut Attempt<'_, '_>,
    arena: Arena<'_>,
) -> Fallible {
    attempt.open_cold()?;
    vectorized!(attempt.hardware.kernels, simd => crosswise::choose(simd, &mut columns, attempt.matching, arena))
}

/// Gives up, with false, rather than read many rows across memory.
fn search_crosswise<'m>(
    rows: Rows<'m>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'m>,
) -> Fallible<bool> {
    let budget = Budget(CROSSWISE_READS * rows.count * rows.scan_work());
    Ok(attempt.matching.free_rows() <= rows.count / 2
        && DenseSource::new(rows, attempt.hardware.kernels, &mut arena)?
            .search(attempt.matching, budget)?)
}

/// A greedy pass and whole-row searches, with nothing to set up.
fn solve_small(
    mut rows: Rows<'_>,
    start: Start,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    match attempt.warm_start {
        Some(warm_start) => {
            column_reduction::open_warm(&mut rows, warm_start, attempt, arena.scope())?;
            greedy::keep_in_rows(&mut rows, warm_start, attempt, arena.scope())?;
        }
        None if start == Start::ColumnReduction => {
            column_reduction::open(&mut rows, attempt, arena.scope())?
        }
        None => attempt.open_cold()?,
    }
    vectorized!(attempt.hardware.kernels, simd => {
        if start != Start::Warm {
            attempt.find_dummy_price(arena.scope(), |matching, row| {
                Ok(scan::best_of_short(simd, rows.get(row)?, matching.price()).value)
            })?;
            greedy::choose_in_short_rows(simd, &mut rows, attempt.matching)?;
        }
        if !attempt.matching.col_of_row().contains(&FREE) {
            return Ok(());
        }
        let watch = rows.watch;
        augment_all(attempt.matching, &mut WholeRows::new(simd, &mut rows, &mut arena)?, watch)
    })
}

fn solve_large<'m>(
    mut rows: Rows<'m>,
    start: Start,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'m>,
) -> Fallible {
    // Where most rows are settled by one pass, lists are made only as they are needed.
    let start = start_without_lists(&mut rows, start, attempt, arena.scope())?;
    if start != Start::Lists && attempt.matching.free_rows() == 0 {
        return Ok(());
    }
    let mut source = DenseSource::new(rows, attempt.hardware.kernels, &mut arena)?;
    let is_misled = matches!(start, Start::Warm | Start::Monge)
        && attempt.matching.free_rows() > attempt.matching.rows() / 2
        && source.crowding(attempt.matching, arena.scope())? > MISLEADING;
    if start == Start::Lists || is_misled {
        start_with_lists(&mut source, attempt, arena.scope())?;
    }
    finish(&mut source, attempt, arena)
}

/// Returns the start that it ran, or `Lists` if it leaves all to that.
fn start_without_lists(
    rows: &mut Rows<'_>,
    start: Start,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<Start> {
    let warm_start = match start {
        Start::Warm => attempt.warm_start,
        Start::Monge => monge::guess(rows, attempt.integral, &mut arena)?,
        Start::Greedy | Start::Crosswise => {
            attempt.open_cold()?;
            return greedy::choose_in_long_rows(rows, attempt, arena).map(|()| start);
        }
        Start::Lists | Start::ColumnReduction | Start::Subsample => None,
    };
    let Some(warm_start) = warm_start else { return Ok(Start::Lists) };
    column_reduction::open_warm(rows, warm_start, attempt, arena.scope())?;
    greedy::keep_in_rows(rows, warm_start, attempt, arena).map(|()| start)
}

/// Checks every cost, lists every row, and gives each a best column if one is available.
fn start_with_lists(
    source: &mut DenseSource<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    source.rows_without_lists();
    attempt.open_cold()?;
    let mut start = Start::Lists;
    if !(attempt.matching.row_skip_costs().exist() && attempt.matching.col_skip_costs().exist()) {
        if attempt.may_estimate && source.crowding(attempt.matching, arena.scope())? > UNEVEN {
            start = estimate_prices(source, attempt, arena.scope())?;
        }
        source.list_on_threads(attempt.matching, attempt.hardware.threads, arena.scope())?;
    }
    arena.watch().note_start(start.name());
    attempt
        .find_dummy_price(arena.scope(), |matching, row| Ok(source.best(row, matching)?.value))?;
    greedy::choose_among_candidates(source, attempt, arena.watch())
}

/// Prices the columns so that the rows spread over them, and says how.
fn estimate_prices(
    source: &mut DenseSource<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<Start> {
    column_reduction::open(source.rows_without_lists(), attempt, arena.scope())?;
    let solve_sample = |sample: &View<'_, f64>, attempt: &mut Attempt<'_, '_>, arena: Arena<'_>| {
        solve(sample, 1.0, Plan::first(sample, false).start(sample), attempt, arena).map(drop)
    };
    let mut arena = arena.scope();
    if attempt.matching.is_perfect()
        && subsample::is_possible(source.rows())
        && source.rivalry(attempt.matching, arena.scope())? > LOPSIDED
        && let Some(duals) =
            subsample::estimate(source.rows_without_lists(), attempt, &mut arena, solve_sample)?
    {
        column_reduction::open_warm(source.rows_without_lists(), duals, attempt, arena)?;
        return Ok(Start::Subsample);
    }
    Ok(Start::ColumnReduction)
}
