//! One attempt on dense costs, stored or made on demand.

use super::attempt::Attempt;
use super::budgets::{
    Budget, CROSSWISE_READS, FEW_AMONG_TIES, FREE_FOR_REPEATS, FRESH, LONGEST_FRAME, LOPSIDED,
    MOST_COPIED, READS_WHEN_SATURATED, READS_WHEN_TIED, SPREAD_OUT, UNEVEN, USEFUL,
};
use super::finish::{bid_and_search, search_if_cheap};
use super::path::augment_all;
use super::plan::{Plan, Setback, Start, is_small};
use super::repeats;
use super::source::CandidateSource;
use super::source::dense::{self, DenseSource, Rows, WholeRows, with_rows};
use super::start::padding::{self, SolveCorner};
use super::start::poll::Poll;
use super::start::{column_reduction, crosswise, glance, greedy, monge, scarce_first, subsample};
use super::state::{Assignment, FREE, Matching, WarmStart};
use crate::Cost;
use crate::costs::View;
use crate::error::Fallible;
use crate::kernels::{scan, vectorized};
use crate::runtime::Arena;

pub(super) fn memory(rows: usize, cols: usize) -> usize {
    if is_small(rows, cols) {
        return copy_bytes(rows, cols);
    }
    let merged = repeats::memory(rows, cols);
    copy_bytes(rows, cols).saturating_add(dense::memory(rows, cols)).saturating_add(merged)
}

fn copy_bytes(rows: usize, cols: usize) -> usize {
    rows.saturating_mul(cols).min(MOST_COPIED) * size_of::<f64>()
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
        with_rows(&transpose, decoding, false, arena.scope(), |mut columns, arena| {
            attempt.open_cold()?;
            vectorized!(decoding.1, simd => crosswise::choose(simd, &mut columns, attempt.matching, arena))
        })?;
        if attempt.matching.free_rows() == 0
            || with_rows(view, decoding, false, arena.scope(), |rows, arena| {
                search_crosswise(rows, attempt, arena)
            })?
        {
            return Ok(None);
        }
        if view.rows.saturating_mul(view.cols) > MOST_COPIED {
            return Ok(Some(Setback::AcrossMemory));
        }
    }
    let solve_corner = |shape, attempt: &mut Attempt<'_, '_>, arena: Arena<'_>| {
        let Some(corner) = view.corner(shape) else { return Ok(false) };
        let start = Plan { turned: false, ..Plan::first(&corner, false) }.start(&corner);
        Ok(solve(&corner, scale, start, attempt, arena)?.is_none())
    };
    let small = is_small(view.rows, view.cols);
    with_rows(view, decoding, small || start == Start::Crosswise, arena, |mut rows, mut arena| {
        if let Some(hints) = attempt.warm_start
            && !start_warm(&mut rows, hints, attempt, arena.scope())?
        {
            Ok(Some(Setback::StaleHints))
        } else if small {
            solve_small(rows, start, attempt, arena).map(|()| None)
        } else {
            solve_large(rows, start, attempt, arena, &solve_corner)
        }
    })
}

/// False if a poll finds that the hints are worse than none.
fn start_warm(
    rows: &mut Rows<'_>,
    hints: WarmStart<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    column_reduction::open_warm(rows, hints, attempt, arena.scope())?;
    let (matching, kernels) = (&*attempt.matching, attempt.hardware.kernels);
    let poll = Poll::take(rows, matching, hints.col_of_row, kernels, arena.scope())?;
    let enough = if matching.is_perfect() { USEFUL } else { FRESH };
    if poll.content < FRESH && poll.rivals > LOPSIDED
        || poll.content < enough && needs_no_prices(rows, attempt, arena.scope())?
    {
        return Ok(false);
    }
    greedy::keep_in_rows(rows, hints, attempt, arena).map(|()| true)
}

/// Whether the rows spread over the columns at the prices of a cold start.
fn needs_no_prices(
    rows: &mut Rows<'_>,
    attempt: &Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    let skip_costs = [attempt.matching.row_skip_costs(), attempt.matching.col_skip_costs()];
    let mut arena = arena.scope();
    let mut cold = Matching::new(rows.count, rows.cols, skip_costs, &mut arena)?;
    Ok(!cold.open_cold()
        || Poll::take(rows, &cold, &[], attempt.hardware.kernels, arena)?.rivals < SPREAD_OUT)
}

/// Gives up, with false, rather than read many rows across memory.
fn search_crosswise<'m>(
    rows: Rows<'m>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'m>,
) -> Fallible<bool> {
    let budget = Budget::of_reads(CROSSWISE_READS, rows.count, rows.scan_work());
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
    match start {
        Start::Warm => {}
        Start::ColumnReduction => column_reduction::open(&mut rows, attempt, arena.scope())?,
        _ => attempt.open_cold()?,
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
    solve_corner: SolveCorner<'_>,
) -> Fallible<Option<Setback>> {
    // Where most rows are settled by one pass, lists are made only as they are needed.
    let tries_order = start == Start::Monge && monge::is_evident(&rows);
    let has_started = match start {
        Start::Warm => true,
        Start::Greedy | Start::Crosswise => {
            attempt.open_cold()?;
            greedy::choose_in_long_rows(&mut rows, attempt, arena.scope()).map(|()| true)?
        }
        _ => {
            start_unpadded(&mut rows, attempt, solve_corner, arena.scope())?
                || tries_order && start_in_order(&mut rows, attempt, arena.scope())?
        }
    };
    let is_stuck = !has_started
        || matches!(start, Start::Greedy | Start::Crosswise)
            && attempt.matching.free_rows() > rows.count / FREE_FOR_REPEATS;
    let has_started =
        is_stuck && start_merged(&mut rows, start, attempt, arena.scope())? || has_started;
    if has_started && attempt.matching.free_rows() == 0 {
        return Ok(None);
    }
    let source = &mut DenseSource::new(rows, attempt.hardware.kernels, &mut arena)?;
    if !has_started {
        start_with_lists(source, attempt, arena.scope())?;
    }
    if search_if_cheap(source, attempt)? {
        return Ok(None);
    }

    // An auction is next, so it is now worth looking for costs on which that is slow.
    let may_have_order = !tries_order && monge::is_possible(source.rows());
    if start == Start::Warm {
        let is_perfect = attempt.matching.is_perfect();
        if may_have_order
            || glance::long_ties(source.rows())?.is_some()
            || !is_perfect && needs_no_prices(source.rows(), attempt, arena.scope())?
        {
            return Ok(Some(Setback::StaleHints));
        }
    } else if may_have_order && start_in_order(source.rows_without_lists(), attempt, arena.scope())?
    {
        if search_if_cheap(source, attempt)? {
            return Ok(None);
        }
    } else if !is_a_frame(attempt.matching) && search_among_ties(source, attempt, arena.scope())? {
        return Ok(None);
    }
    bid_and_search(source, attempt, arena).map(|()| None)
}

/// False, with nothing changed, unless the costs seem to be a Monge matrix.
fn start_in_order(
    rows: &mut Rows<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    let Some(guess) = monge::guess(rows, attempt.matching, &mut arena)? else { return Ok(false) };
    start_at(guess, Start::Monge, rows, attempt, arena).map(|()| true)
}

/// False, with nothing changed, unless it is a square that ends in padding.
fn start_unpadded(
    rows: &mut Rows<'_>,
    attempt: &mut Attempt<'_, '_>,
    solve_corner: SolveCorner<'_>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    if !attempt.may_estimate || attempt.is_part || !attempt.matching.is_perfect() {
        return Ok(false);
    }
    let Some(guess) = padding::guess(rows, attempt, &mut arena, solve_corner)? else {
        return Ok(false);
    };
    start_at(guess, Start::Padding, rows, attempt, arena).map(|()| true)
}

/// False, with nothing changed, unless many lines are the same.
fn start_merged(
    rows: &mut Rows<'_>,
    start: Start,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    if !attempt.may_estimate || attempt.is_part || is_a_frame(attempt.matching) {
        return Ok(false);
    }
    let copied = if start == Start::Crosswise { copy_bytes(rows.count, rows.cols) } else { 0 };
    let memory = memory(rows.count, rows.cols) - copied;
    let Some(guess) = repeats::guess(rows, attempt, memory, &mut arena)? else { return Ok(false) };
    start_at(guess, Start::Repeats, rows, attempt, arena).map(|()| true)
}

/// Treats a guess at the answer as hints.
fn start_at(
    guess: WarmStart<'_>,
    start: Start,
    rows: &mut Rows<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    arena.watch().note_start(start.name());
    column_reduction::open_warm(rows, guess, attempt, arena.scope())?;
    greedy::keep_in_rows(rows, guess, attempt, arena)
}

/// Checks every cost, lists every row, and gives each a best column if one is available.
fn start_with_lists(
    source: &mut DenseSource<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    attempt.open_cold()?;
    if !attempt.may_estimate || both_sides_skip(attempt.matching) {
        return list_and_choose(source, Start::Lists, attempt, arena);
    }
    let is_even = source.crowding(attempt.matching, arena.scope())? <= UNEVEN;
    let saturation = glance::saturation(source.rows())?;
    if is_even || saturation.is_some() {
        list_and_choose(source, Start::Lists, attempt, arena.scope())?;
        // A row that loses its few good columns soon finds one of the rest, unless their prices differ.
        // An auction is quicker only where the good ones are much contested, and yet enough for all.
        let is_searched = match saturation.and_then(|seen| seen.flat_from).filter(|_| is_even) {
            Some(poor) => {
                2 * attempt.matching.free_rows() < attempt.matching.rows()
                    || glance::has_unwanted_col(source.rows(), poor)?
            }
            None => !is_even,
        };
        if is_searched && search_for(READS_WHEN_SATURATED, source, attempt)? || is_even {
            return Ok(());
        }
    }
    let rows = source.rows_without_lists();
    column_reduction::open(rows, attempt, arena.scope())?;
    let kernels = attempt.hardware.kernels;
    let is_sampled = attempt.matching.is_perfect()
        && subsample::is_possible(rows, attempt.matching)
        && Poll::take(rows, attempt.matching, &[], kernels, arena.scope())?.rivals > LOPSIDED
        && open_at_subsample(rows, 0.0, attempt, arena.scope())?;
    let start = if is_sampled { Start::Subsample } else { Start::ColumnReduction };
    list_and_choose(source, start, attempt, arena)
}

/// A tracker's frame takes little more than one pass, beside which any look for a structure is dear.
fn is_a_frame(matching: &Matching<'_, f64>) -> bool {
    both_sides_skip(matching) && matching.rows().max(matching.cols()) <= LONGEST_FRAME
}

fn both_sides_skip(matching: &Matching<'_, f64>) -> bool {
    matching.row_skip_costs().exist() && matching.col_skip_costs().exist()
}

fn list_and_choose(
    source: &mut DenseSource<'_>,
    start: Start,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    arena.watch().note_start(start.name());
    if !both_sides_skip(attempt.matching) {
        source.list_on_threads(attempt.matching, attempt.hardware.threads, arena.scope())?;
    }
    attempt
        .find_dummy_price(arena.scope(), |matching, row| Ok(source.best(row, matching)?.value))?;
    greedy::choose_among_candidates(source, attempt, arena.watch())
}

/// False, with nothing changed, if the subsample gives no prices.
fn open_at_subsample(
    rows: &mut Rows<'_>,
    harmless_cost: f64,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    let solve_sample = |sample: &View<'_, f64>, attempt: &mut Attempt<'_, '_>, arena: Arena<'_>| {
        solve(sample, 1.0, Plan::first(sample, false).start(sample), attempt, arena).map(drop)
    };
    let duals = subsample::estimate(rows, attempt, harmless_cost, &mut arena, solve_sample)?;
    let Some(duals) = duals else { return Ok(false) };
    column_reduction::open_warm(rows, duals, attempt, arena).map(|()| true)
}

/// An auction would turn long ties into near ties, on which searches are at their slowest. Prices
/// from searches alone keep them exact. True if that has settled every row.
fn search_among_ties(
    source: &mut DenseSource<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    let long_ties = glance::long_ties(source.rows())?;
    let is_tied = source.ties_outrun_lists(attempt.matching)?;
    if long_ties.is_none() && !is_tied {
        return Ok(false);
    }
    if is_tied && !has_few_free(attempt.matching) {
        scarce_first::choose(source.rows(), attempt, arena.scope())?;
    }
    if let Some(usual_cost) = long_ties
        && !has_few_free(attempt.matching)
        && subsample::is_possible(source.rows(), attempt.matching)
        && open_at_subsample(source.rows_without_lists(), usual_cost, attempt, arena.scope())?
    {
        scarce_first::choose(source.rows(), attempt, arena.scope())?;
    }
    arena.watch().note_start(Start::ScarceFirst.name());
    search_for(READS_WHEN_TIED, source, attempt)
}

fn has_few_free(matching: &Matching<'_, f64>) -> bool {
    matching.free_rows() <= matching.rows() / FEW_AMONG_TIES
}

/// Searches, unless that looks like taking more than so many reads of the whole matrix.
fn search_for(
    reads: usize,
    source: &mut DenseSource<'_>,
    attempt: &mut Attempt<'_, '_>,
) -> Fallible<bool> {
    let budget = Budget::of_reads(reads, attempt.matching.rows(), source.scan_work());
    source.search(attempt.matching, budget)
}
