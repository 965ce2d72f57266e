//! The starts for sparse costs in which every line is assigned. They read the pairs in order, and
//! build nothing.

use super::spread;
use crate::engine::attempt::Attempt;
use crate::engine::budgets::{LONGEST_CHAIN, NEARBY_ROWS, SPARSE_MISSES};
use crate::engine::source::Candidates;
use crate::engine::source::sparse::Pairs;
use crate::engine::state::{FREE, Matching, partner};
use crate::error::Fallible;
use crate::runtime::{Arena, Watch, Work};

/// So many rows and columns tell which side's least costs are the larger.
const SAMPLED_LINES: usize = 64;

/// No price moves by more than this many times the lines' mean least cost, since prices of ten
/// thousand times the mean chosen cost are too imprecise.
const MOST_DROP_IN_COSTS: f64 = 1000.0;

/// The rows that a start has left free.
#[derive(Clone, Copy, Default)]
pub(in crate::engine) struct Left {
    /// They have several best columns, all taken, and so no price to lower.
    pub tied: usize,
    /// More bidding may settle them.
    pub outbid: usize,
}

#[inline(always)]
fn least_cost(candidates: Candidates<'_>) -> f64 {
    candidates.costs.iter().fold(f64::INFINITY, |least, &cost| lesser(cost, least))
}

/// The greedy start at prices of zero, which need not be read. Returns how many rows stay free, or
/// `None` as soon as they are too many.
#[inline(never)]
pub(in crate::engine) fn choose_cheapest(
    pairs: Pairs<'_>,
    matching: &mut Matching<'_, f64>,
) -> Fallible<Option<usize>> {
    let mut free = 0;
    for row in 0..matching.rows() {
        let candidates = pairs.charged(row)?;
        let least = least_cost(candidates);
        // From its own number on, so that tied rows spread out, and equal costs give the identity.
        let (mut nearest, mut chosen) = (usize::MAX, None);
        for (col, cost) in candidates.pairs() {
            if cost <= least && matching.is_available(col) {
                let ahead = col.wrapping_sub(row);
                if ahead <= nearest {
                    (nearest, chosen) = (ahead, Some(col));
                }
            }
        }
        match chosen {
            Some(col) => matching.assign(row, col, least),
            None if SPARSE_MISSES.is_exceeded(free, row) => return Ok(None),
            None => free += 1,
        }
    }
    Ok(Some(free))
}

/// Opens at each column's second least cost, but at most `most_drop` over its least. At the least
/// it would only tie with its row's best, and a column that one row alone can use would often stay free.
/// Returns `most_drop`, cut down to what the likely total can bear.
#[inline(never)]
pub(in crate::engine) fn reduce_columns(
    pairs: Pairs<'_>,
    (most_drop, is_whole): (f64, bool),
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<f64> {
    let side = attempt.matching.cols();
    let mut arena = arena.scope();
    let least = arena.take(side, [f64::INFINITY; 2])?;
    pairs.in_runs(|run| note_least(run, 0.0, least))?;
    let (sampled, mut excess, mut of_rows) = (SAMPLED_LINES.min(side), 0.0, 0.0);
    for line in spread(sampled, side) {
        let cost = least_cost(pairs.charged(line)?);
        (excess, of_rows) = (excess + (cost - least[line][0]), of_rows + cost.abs());
    }
    let of_cols: f64 = least.iter().map(|[cost, _]| cost.abs()).sum();
    let mean_size = of_rows / sampled as f64 + of_cols / side as f64;
    let most_drop = most_drop.min(MOST_DROP_IN_COSTS * mean_size);
    let most_drop = if is_whole { most_drop.floor() } else { most_drop };
    // Where the rows' least costs are the larger they would swamp the prices, and are taken off.
    if excess > 0.0 {
        least.fill([f64::INFINITY; 2]);
        for row in 0..side {
            let candidates = pairs.charged(row)?;
            note_least(candidates, least_cost(candidates), least);
        }
    }
    attempt.open_at_prices(arena, |price| {
        for (price, &[first, second]) in price.iter_mut().zip(&*least) {
            *price = lesser(second, first + most_drop);
        }
        Ok(())
    })?;
    Ok(most_drop)
}

/// Keeps each column's two least costs, less `row_dual`.
#[inline(always)]
fn note_least(candidates: Candidates<'_>, row_dual: f64, least: &mut [[f64; 2]]) {
    for (col, cost) in candidates.pairs() {
        let (cost, [first, second]) = (cost - row_dual, least[col]);
        least[col] = [lesser(cost, first), lesser(if cost > first { cost } else { first }, second)];
    }
}

/// Neither is NaN, which `f64::min` would spend time on.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Augmenting row reduction, depth first: a row that is outbid bids at once, while its pairs are
/// still in the cache. No bid lowers a price by more than `most_drop`.
#[inline(never)]
pub(in crate::engine) fn reduce_rows(
    pairs: Pairs<'_>,
    matching: &mut Matching<'_, f64>,
    most_drop: f64,
    watch: &Watch,
) -> Fallible<Left> {
    let (mut left, mut bids) = (Left::default(), 0);
    for first in 0..matching.rows() {
        let (mut row, last_bid) = (first, bids + LONGEST_CHAIN);
        loop {
            bids += 1;
            let candidates = pairs.charged(row)?;
            let best = candidates.best(matching.price());
            let is_tied = best.value >= best.second;
            if is_tied || most_drop == 0.0 {
                candidates.choose(matching, row, best);
                let count = if is_tied { &mut left.tied } else { &mut left.outbid };
                *count += usize::from(matching.col_of_row()[row] == FREE);
                break;
            }
            let drop = lesser(best.second - best.value, most_drop);
            let Some(loser) = partner(matching.outbid(row, best.col, best.cost, drop)) else {
                break;
            };
            if bids == last_bid || loser.abs_diff(row) > NEARBY_ROWS {
                left.outbid += 1;
                break;
            }
            row = loser;
        }
    }
    watch.count(Work::Bids, bids);
    Ok(left)
}

/// The same for the last few rows, with chains of any length and a bid for each row in all. A tied row
/// takes a column that it has not just lost, and so walks a chain of ties faster than a search would.
#[inline(never)]
pub(in crate::engine) fn follow_chains(
    pairs: Pairs<'_>,
    matching: &mut Matching<'_, f64>,
    most_drop: f64,
    watch: &Watch,
) -> Fallible {
    let mut bids = 0;
    for first in 0..matching.rows() {
        let (mut next, mut lost) =
            ((matching.col_of_row()[first] == FREE).then_some(first), usize::MAX);
        while let Some(row) = next.filter(|_| bids < matching.rows()) {
            bids += 1;
            let (mut best, mut second, mut chosen) = (f64::INFINITY, f64::INFINITY, None);
            for (col, cost) in pairs.charged(row)?.pairs() {
                let value = cost - matching.price()[col];
                let is_taken = |(col, _)| !matching.is_available(col);
                if value < best || value == best && col != lost && chosen.is_some_and(is_taken) {
                    (second, best, chosen) = (best, value, Some((col, cost)));
                } else {
                    second = lesser(value, second);
                }
            }
            let Some((col, cost)) = chosen else { break };
            let drop = lesser(second - best, most_drop);
            (next, lost) = (partner(matching.outbid(row, col, cost, drop)), col);
        }
    }
    watch.count(Work::Bids, bids);
    Ok(())
}
