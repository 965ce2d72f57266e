//! One attempt on sparse costs.

use super::attempt::Attempt;
use super::auction::bid_size;
use super::budgets::{
    Budget, FEW_FREE_ONE_IN, FEW_LEFT, LEAST_VISITS_AMONG_TIES, VISITS_AFTER_GREEDY_ONE_IN,
    VISITS_AMONG_TIES,
};
use super::finish::{bid_and_search, finish, search_if_cheap};
use super::path::HeapFrontier;
use super::plan::Start;
use super::source::CandidateSource;
use super::source::sparse::Pairs;
use super::start::greedy;
use super::start::sparse::{choose_cheapest, follow_chains, reduce_columns, reduce_rows};
use super::state::{Matching, WarmStart};
use crate::error::Fallible;
use crate::runtime::Arena;

type Source<'m> = HeapFrontier<'m, Pairs<'m>>;

pub(super) fn solve(
    pairs: Pairs<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    let mut arena = arena.scope();
    let (cols, watch) = (attempt.matching.cols(), arena.watch());
    if let Some(warm_start) = attempt.warm_start {
        let mut arena = arena.scope();
        let mut source = Source::new(pairs, cols, &mut arena)?;
        if start_warm(&mut source, warm_start, attempt, arena.scope())? {
            return finish(&mut source, attempt, arena);
        }
        watch.note_start(Start::Greedy.name());
    }
    attempt.open_cold()?;
    if !attempt.matching.is_perfect() || !attempt.may_estimate {
        let mut source = Source::new(pairs, cols, &mut arena)?;
        greedy::choose_among_candidates(&mut source, attempt, watch)?;
        return finish(&mut source, attempt, arena);
    }

    let free = choose_cheapest(pairs, attempt.matching)?;
    if free == Some(0) {
        return Ok(());
    }
    let mut source = Source::new(pairs, cols, &mut arena)?;
    if free.is_some()
        && source
            .search(attempt.matching, Budget::without_forecast(cols / VISITS_AFTER_GREEDY_ONE_IN))?
    {
        return Ok(());
    }
    watch.note_start(Start::ColumnReduction.name());
    let (most_drop, is_whole) = bid_size(&mut source, attempt.matching, attempt.integral)?;
    let most_drop = reduce_columns(pairs, (most_drop, is_whole), attempt, arena.scope())?;
    let left = reduce_rows(pairs, attempt.matching, most_drop, watch)?;
    if (1..=FEW_LEFT).contains(&(left.tied + left.outbid)) {
        follow_chains(pairs, attempt.matching, most_drop, watch)?;
    }
    let free = attempt.matching.free_rows();
    let is_done = if (left.tied >= left.outbid || free <= cols / FEW_FREE_ONE_IN) && !is_whole {
        // An auction turns ties into near ties, unless it can round its prices. Such costs fall into blocks.
        let visits = (VISITS_AMONG_TIES * cols).max(LEAST_VISITS_AMONG_TIES);
        source.search(attempt.matching, Budget::without_forecast(visits))?
    } else {
        free <= FEW_LEFT && search_if_cheap(&mut source, attempt)?
    };
    if is_done { Ok(()) } else { bid_and_search(&mut source, attempt, arena) }
}

/// False if the hints are worse than none.
fn start_warm(
    source: &mut Source<'_>,
    warm_start: WarmStart<'_>,
    attempt: &mut Attempt<'_, '_>,
    arena: Arena<'_>,
) -> Fallible<bool> {
    let (pairs, watch) = (source.graph, arena.watch());
    attempt.open_warm(warm_start, arena, |row, row_dual, price| {
        pairs.charged(row).map(|candidates| candidates.cap_prices(row_dual, price))
    })?;
    greedy::keep_among_candidates(source, warm_start, attempt, watch)?;
    let matching = &*attempt.matching;
    let free = matching.free_rows();
    // A column that has lost its row may have to be left out, and that search reaches every column.
    let is_dear = matching.col_skip_costs().exist() && free - matching.vacancies() > FEW_LEFT;
    Ok(!is_dear
        && (free <= matching.rows() / FEW_FREE_ONE_IN || gain_over_cold(pairs, matching)? > 0.0))
}

/// Any prices give a bound under the optimum, and the better they are the higher it is.
/// This is how much higher it is for the matching's prices than for a cold start's.
fn gain_over_cold(pairs: Pairs<'_>, matching: &Matching<'_, f64>) -> Fallible<f64> {
    let cold_price = |col| Some(matching.col_skip_costs().of(col)).filter(|cap| cap.is_finite());
    let cold_price = |col| cold_price(col).unwrap_or(0.0);
    let (price, dummy_price) = (matching.price(), matching.dummy_price());
    let mut gain: f64 =
        (0..matching.cols()).map(|col| price[col] - dummy_price - cold_price(col)).sum();
    for row in 0..matching.rows() {
        let (mut warm, mut cold) = (matching.out_value(row), matching.row_skip_costs().of(row));
        for (col, cost) in pairs.charged(row)?.pairs() {
            (warm, cold) = (warm.min(cost - price[col]), cold.min(cost - cold_price(col)));
        }
        gain += warm + dummy_price - cold;
    }
    Ok(gain)
}
