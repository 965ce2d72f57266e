//! The starts for sparse costs in which every line is assigned. They read the pairs in order, and
//! build nothing.

use crate::engine::attempt::Attempt;
use crate::engine::budgets::{GREEDY_MISSES, GREEDY_MISSES_ONE_IN, LONGEST_CHAIN, NEARBY_ROWS};
use crate::engine::source::Candidates;
use crate::engine::source::sparse::Pairs;
use crate::engine::state::{Assignment, FREE, Matching, partner};
use crate::error::Fallible;
use crate::runtime::{Arena, Watch, Work};

/// So many rows and columns tell which side's least costs are the larger.
const SAMPLED_LINES: usize = 61;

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
    candidates
        .costs
        .iter()
        .fold(f64::INFINITY, |least, &cost| if cost < least { cost } else { least })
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
            None if free > GREEDY_MISSES + row / GREEDY_MISSES_ONE_IN => return Ok(None),
            None => free += 1,
        }
    }
    Ok(Some(free))
}

/// Opens at each column's least cost. Where the rows' least costs are the larger, those would swamp
/// the prices, and are taken off first.
#[inline(never)]
pub(in crate::engine) fn reduce_columns(
    pairs: Pairs<'_>,
    attempt: &mut Attempt<'_, '_>,
    arena: Arena<'_>,
) -> Fallible {
    let side = attempt.matching.cols();
    attempt.open_at_prices(arena, |price| {
        let price = &mut price[..side];
        price.fill(f64::INFINITY);
        pairs.in_runs(|run| run.cap_prices(0.0, price))?;
        let mut excess = 0.0;
        for line in (0..side).step_by(side.div_ceil(SAMPLED_LINES)) {
            excess += least_cost(pairs.charged(line)?) - price[line];
        }
        if excess > 0.0 {
            price.fill(f64::INFINITY);
            for row in 0..side {
                let candidates = pairs.charged(row)?;
                candidates.cap_prices(least_cost(candidates), price);
            }
        }
        Ok(())
    })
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
            if best.value >= best.second {
                candidates.choose(matching, row, best);
                left.tied += usize::from(matching.col_of_row()[row] == FREE);
                break;
            }
            let lead = best.second - best.value;
            let drop = if lead < most_drop { lead } else { most_drop };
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
