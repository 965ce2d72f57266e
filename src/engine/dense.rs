//! One attempt on dense costs, stored or made on demand.

use super::attempt::Attempt;
use super::budgets::{
    ANY_MISSES, Budget, CROSSWISE_READS, FEW_AMONG_TIES, FRESH, LOPSIDED, MANY_TIED, MOST_COPIED,
    READS_WHEN_MANY_TIED, ROOMY, ROOMY_MISSES, SPREAD_OUT, TIGHT_MISSES, USEFUL,
};
use super::finish::{bid_and_search, search_if_cheap};
use super::plan::{Setback, Start, is_small};
use super::repeats;
use super::route::{Route, routes};
use super::source::CandidateSource;
use super::source::dense::{self, DenseSource, Rows, search_whole_rows, with_rows};
use super::start::poll::Poll;
use super::start::{
    background, column_reduction, crosswise, greedy, monge, padding, scarce_first, subsample,
};
use super::state::{FREE, Matching, WarmStart};
use super::survey::Survey;
use crate::Cost;
use crate::costs::View;
use crate::error::Fallible;
use crate::kernels::{scan, vectorized};
use crate::runtime::Arena;

pub(super) fn memory(rows: usize, cols: usize) -> usize {
    if is_small(rows, cols) {
        return copy_bytes(rows, cols);
    }
    // It is also the bound for every smaller shape, and so for a square that has a core.
    memory_unpadded(rows, cols).saturating_add(padding::memory(rows.min(cols)))
}

/// A guess is made while there are no lists.
fn memory_unpadded(rows: usize, cols: usize) -> usize {
    let (lists, merged) = (dense::memory(rows, cols), repeats::memory(rows, cols));
    copy_bytes(rows, cols).saturating_add(lists.max(merged))
}

fn copy_bytes(rows: usize, cols: usize) -> usize {
    rows.saturating_mul(cols).min(MOST_COPIED) * size_of::<f64>()
}

#[inline]
pub(super) fn solve<T: Cost>(
    view: &View<'_, T>,
    scale: f64,
    attempt: &mut Attempt<'_, '_>,
    arena: Arena<'_>,
) -> Fallible<Option<Setback>> {
    solve_costs(Costs { view, scale, is_core: false }, attempt, arena)
}

#[derive(Clone, Copy)]
struct Costs<'c, T: Cost> {
    view: &'c View<'c, T>,
    scale: f64,
    /// They are the core of a padded square, and have no memory for a core of their own.
    is_core: bool,
}

fn solve_costs<T: Cost>(
    costs @ Costs { view, scale, .. }: Costs<'_, T>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<Option<Setback>> {
    let (small, is_crosswise) = (is_small(view.rows, view.cols), view.is_column_major());
    let is_begun = is_crosswise
        && !small
        && view.rows < view.cols
        && !view.is_skipping()
        && attempt.warm_start.is_none();
    if is_begun && solve_crosswise(view, scale, attempt, arena.scope())? {
        return Ok(None);
    }
    let copy = small || is_crosswise && view.rows.saturating_mul(view.cols) <= MOST_COPIED;
    with_rows(view, (scale, attempt.hardware.kernels), copy, arena, |mut rows, mut arena| {
        if let Some(hints) = attempt.warm_start
            && !start_warm(&mut rows, hints, attempt, arena.scope())?
        {
            return Ok(Some(Setback::StaleHints));
        }
        if small {
            return solve_small(rows, attempt, arena).map(|()| None);
        }
        let is_complete = attempt.warm_start.is_some()
            || !(is_begun && attempt.matching.free_rows() <= view.rows / 2)
                && start_greedily(&mut rows, attempt, arena.scope())?;
        if is_complete && attempt.matching.free_rows() == 0 {
            return Ok(None);
        }
        let (kernels, mut inner) = (attempt.hardware.kernels, arena.scope());
        let source = &mut DenseSource::new(rows.lend(), kernels, &mut inner)?;
        // Lists under a ceiling are quicker to make than a greedy pass is.
        let is_listed =
            !is_complete && (attempt.matching.both_sides_skip() || !attempt.may_estimate);
        if is_listed {
            list_and_choose(source, attempt, inner.scope())?;
            inner.watch().note_start(Start::Lists.name());
        }
        if (is_complete || is_listed) && search_if_cheap(source, attempt)? {
            return Ok(None);
        }
        let survey = Survey::take(source, attempt.matching, kernels, inner.scope())?;
        if attempt.warm_start.is_none() {
            return solve_by_survey(costs, survey, rows, attempt, arena);
        }
        let is_stale = survey.is_monge
            || survey.long_ties.is_some()
            || !attempt.matching.is_perfect()
                && needs_no_prices(source.rows(), attempt, inner.scope())?;
        if is_stale {
            return Ok(Some(Setback::StaleHints));
        }
        bid_and_search(source, attempt, inner).map(|()| None)
    })
}

/// A greedy pass in memory order. False rather than read many rows across memory after it.
fn solve_crosswise<T: Cost>(
    view: &View<'_, T>,
    scale: f64,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    let (kernels, transpose) = (attempt.hardware.kernels, view.in_memory_order());
    arena.watch().note_start(Start::Crosswise.name());
    attempt.open_cold()?;
    with_rows(
        &transpose,
        (scale, kernels),
        false,
        arena.scope(),
        |mut columns, arena| vectorized!(kernels, simd => crosswise::choose(simd, &mut columns, attempt.matching, arena)),
    )?;
    let free = attempt.matching.free_rows();
    Ok(free == 0
        || free <= view.rows / 2
            && with_rows(view, (scale, kernels), false, arena, |rows, mut arena| {
                let budget = Budget::of_reads(CROSSWISE_READS, rows.count, rows.scan_work());
                DenseSource::new(rows, kernels, &mut arena)?.search(attempt.matching, budget)
            })?)
}

/// True if a greedy pass has been through every row. It has no prices to offer rows that may stay out.
fn start_greedily(
    rows: &mut Rows<'_>,
    attempt: &mut Attempt<'_, '_>,
    arena: Arena<'_>,
) -> Fallible<bool> {
    attempt.open_cold()?;
    let misses = if rows.cols >= ROOMY * rows.count { ROOMY_MISSES } else { TIGHT_MISSES };
    Ok(!attempt.matching.row_skip_costs().exist()
        && greedy::choose_in_rows(rows, misses, attempt, arena)?)
}

/// Tries the routes that suit the costs, and falls back on an auction.
fn solve_by_survey<T: Cost>(
    costs @ Costs { view, .. }: Costs<'_, T>,
    survey: Survey,
    mut rows: Rows<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<Option<Setback>> {
    let (mut routes, mut arena) = (routes(attempt.matching, survey).peekable(), arena.scope());
    let is_guess = |route: &Route| matches!(route, Route::Start(start, _) if start.is_a_guess());
    let mut is_guessed = false;
    while !is_guessed && let Some(Route::Start(start, _)) = routes.next_if(is_guess) {
        is_guessed = guess(start, costs, &mut rows, attempt, arena.scope())?;
    }
    let source = &mut DenseSource::new(rows.lend(), attempt.hardware.kernels, &mut arena)?;
    if is_guessed && search_if_cheap(source, attempt)? {
        return Ok(None);
    }
    let may_turn = view.is_perfect()
        && !attempt.is_part
        && !view.is_column_major()
        && view.transpose().is_some_and(|turned| turned.is_column_major());
    // No other start would better a guess at the answer.
    for route in routes.filter(|_| !is_guessed) {
        let (start, reads) = match route {
            Route::Start(start, reads) => (start, reads),
            Route::Turn if may_turn => return Ok(Some(Setback::WrongWayRound)),
            Route::Turn => continue,
        };
        let Some(start) = begin(start, survey, costs, source, attempt, arena.scope())? else {
            continue;
        };
        arena.watch().note_start(start.name());
        let (rows, scan_work) = (attempt.matching.rows(), source.scan_work());
        let are_many = attempt.matching.free_rows() as f64 > MANY_TIED * rows as f64;
        let reads = if start == Start::ScarceFirst && are_many {
            Some(READS_WHEN_MANY_TIED)
        } else {
            reads
        };
        let is_done = match reads {
            Some(reads) => {
                source.search(attempt.matching, Budget::of_reads(reads, rows, scan_work))?
            }
            None => search_if_cheap(source, attempt)?,
        };
        if is_done {
            return Ok(None);
        }
        if start.is_a_guess() {
            break;
        }
    }
    bid_and_search(source, attempt, arena).map(|()| None)
}

/// Opens at a guess at the answer, which checks every cost. False, with nothing changed, if there is none.
fn guess<T: Cost>(
    start: Start,
    Costs { view, scale, is_core }: Costs<'_, T>,
    rows: &mut Rows<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    let mut arena = arena.scope();
    let guess = match (start, rows.shared()) {
        (Start::Monge, Some(cells)) => monge::guess(cells, None, attempt.matching, &mut arena)?,
        (Start::Padding, _) if !(is_core || attempt.is_part || rows.is_copy) => {
            let solve = |view: &View<'_, T>, attempt: &mut Attempt<'_, '_>, arena: Arena<'_>| {
                solve_costs(Costs { view, scale, is_core: true }, attempt, arena)
            };
            padding::guess(view, rows, attempt, &mut arena, solve)?
        }
        (Start::Repeats, _) if !attempt.is_part => {
            let spare = memory_unpadded(rows.count, rows.cols)
                - if rows.is_copy { copy_bytes(rows.count, rows.cols) } else { 0 };
            repeats::guess(rows, attempt, spare, &mut arena)?
        }
        _ => None,
    };
    let Some(guess) = guess else { return Ok(false) };
    arena.watch().note_start(start.name());
    column_reduction::open_warm(rows, guess, attempt, arena.scope())?;
    greedy::keep_in_rows(rows, guess, attempt, arena).map(|()| true)
}

/// Gives the start that it has made, which checks every cost, or `None` with nothing changed.
fn begin<T: Cost>(
    start: Start,
    survey: Survey,
    costs: Costs<'_, T>,
    source: &mut DenseSource<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<Option<Start>> {
    let mut arena = arena.scope();
    match start {
        Start::Background => {
            if let Some(prices) = background::estimate(source.rows(), &mut arena)? {
                column_reduction::open_warm(
                    source.rows_without_lists(),
                    prices,
                    attempt,
                    arena.scope(),
                )?;
            }
            list_and_choose(source, attempt, arena).map(|()| Some(start))
        }
        Start::Lists => list_and_choose(source, attempt, arena).map(|()| Some(start)),
        Start::ColumnReduction => reduce_columns(source, attempt, arena).map(Some),
        Start::ScarceFirst => {
            Ok(choose_among_ties(source, survey.long_ties, attempt, arena)?.then_some(start))
        }
        _ => Ok(guess(start, costs, source.rows_without_lists(), attempt, arena)?.then_some(start)),
    }
}

/// Lists every row, and gives each free one a best column if one is available.
fn list_and_choose(
    source: &mut DenseSource<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    if !attempt.matching.both_sides_skip() {
        source.list_on_threads(attempt.matching, attempt.hardware.threads, arena.scope())?;
    }
    if attempt.matching.free_rows() == attempt.matching.rows() {
        attempt.find_dummy_price(arena.scope(), |matching, row| {
            Ok(source.best(row, matching)?.value)
        })?;
    }
    greedy::choose_among_candidates(source, attempt, arena.watch())
}

/// If rows are rivals even then, it takes a subsample's prices.
fn reduce_columns(
    source: &mut DenseSource<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<Start> {
    let (rows, kernels) = (source.rows_without_lists(), attempt.hardware.kernels);
    column_reduction::open(rows, attempt, arena.scope())?;
    let is_sampled = attempt.matching.is_perfect()
        && subsample::is_possible(rows, attempt.matching)
        && Poll::take(rows, attempt.matching, &[], kernels, arena.scope())?.rivals > LOPSIDED
        && open_at_subsample(rows, 0.0, attempt, arena.scope())?;
    list_and_choose(source, attempt, arena)?;
    Ok(if is_sampled { Start::Subsample } else { Start::ColumnReduction })
}

/// False if there are no long ties, in the costs or at the present prices.
fn choose_among_ties(
    source: &mut DenseSource<'_>,
    long_ties: Option<f64>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    let has_few_free =
        |matching: &Matching<'_, f64>| matching.free_rows() <= matching.rows() / FEW_AMONG_TIES;
    let is_tied = source.ties_outrun_lists(attempt.matching)?;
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
    Ok(is_tied || long_ties.is_some())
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

/// A greedy pass and whole-row searches, with nothing to set up.
fn solve_small(
    mut rows: Rows<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    let is_cold = attempt.warm_start.is_none();
    if is_cold && attempt.may_estimate && attempt.matching.is_perfect() {
        arena.watch().note_start(Start::ColumnReduction.name());
        column_reduction::open(&mut rows, attempt, arena.scope())?;
    } else if is_cold {
        attempt.open_cold()?;
    }
    let (kernels, watch) = (attempt.hardware.kernels, rows.watch);
    if is_cold {
        attempt.find_dummy_price(arena.scope(), |matching, row| {
            let costs = rows.get(row)?;
            Ok(vectorized!(kernels, simd => scan::best_of_short(simd, costs, matching.price()).value))
        })?;
        greedy::choose_in_rows(&mut rows, ANY_MISSES, attempt, arena.scope())?;
    }
    let mut roots = 0..attempt.matching.rows();
    let next = &mut |matching: &Matching<'_, f64>, _| {
        watch.set_progress(roots.start, roots.end);
        Ok(roots.find(|&row| matching.col_of_row()[row] == FREE).map(|row| (row, f64::INFINITY)))
    };
    search_whole_rows((attempt.matching, &mut rows), next, kernels, arena)
}

/// False, with nothing changed, if the subsample gives no prices.
fn open_at_subsample(
    rows: &mut Rows<'_>,
    harmless_cost: f64,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    let solve_sample = |sample: &View<'_, f64>, attempt: &mut Attempt<'_, '_>, arena: Arena<'_>| {
        solve(sample, 1.0, attempt, arena).map(drop)
    };
    let duals = subsample::estimate(rows, attempt, harmless_cost, &mut arena, solve_sample)?;
    let Some(duals) = duals else { return Ok(false) };
    column_reduction::open_warm(rows, duals, attempt, arena).map(|()| true)
}
