//! From a greedy start to the optimum: search, unless that looks like taking longer than an auction.

use super::attempt::Attempt;
use super::auction::Auction;
use super::budgets::{AUCTION_SET_UP, Budget, FEW, PERFECT, Patience, STAGES, WITH_DUMMY};
use super::source::CandidateSource;
use crate::error::Fallible;
use crate::runtime::Arena;

/// Settles the rows that the start has left free.
pub(super) fn finish<M: CandidateSource>(
    source: &mut M,
    attempt: &mut Attempt<'_, '_>,
    arena: Arena<'_>,
) -> Fallible {
    if search_if_cheap(source, attempt)? { Ok(()) } else { bid_and_search(source, attempt, arena) }
}

fn patience(attempt: &Attempt<'_, '_>) -> Patience {
    if attempt.matching.is_perfect() { PERFECT } else { WITH_DUMMY }
}

fn before_auction<M: CandidateSource>(source: &M, attempt: &Attempt<'_, '_>) -> Budget {
    let visits = patience(attempt).visits_per_row.saturating_mul(attempt.matching.rows());
    let impatience = if attempt.matching.is_perfect() { M::IMPATIENCE } else { 1 };
    Budget::of_visits(
        source.work_to_list_all().saturating_add((visits + AUCTION_SET_UP) / impatience),
    )
}

/// The first half of [`finish`]. True if that has settled every row.
pub(super) fn search_if_cheap<M: CandidateSource>(
    source: &mut M,
    attempt: &mut Attempt<'_, '_>,
) -> Fallible<bool> {
    if !attempt.may_estimate {
        return source.search(attempt.matching, Budget::UNLIMITED);
    }
    let budget = before_auction(source, attempt);
    Ok(!FEW.is_exceeded(attempt.matching.free_rows(), attempt.matching.rows())
        && source.search(attempt.matching, budget)?)
}

/// The second half.
pub(super) fn bid_and_search<M: CandidateSource>(
    source: &mut M,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    let (rows, scan_work) = (attempt.matching.rows(), source.scan_work());
    let (patience, before_auction) = (patience(attempt), before_auction(source, attempt));
    let mut arena = arena.scope();
    let mut auction = Auction::new(source, attempt.matching, attempt.integral, &mut arena)?;
    auction.reduce_rows(patience.worthwhile)?;
    if auction.search(before_auction)? {
        return Ok(());
    }

    if auction.has_scale() {
        auction.find_epsilon()?;
        for (epsilon, reads) in STAGES {
            let last = auction.refine(epsilon)?;
            auction.reduce_rows(WITH_DUMMY.worthwhile)?;
            if let Some(optimality_gap) = last {
                attempt.optimality_gap += optimality_gap;
                break;
            }
            if auction.search(Budget::of_reads(reads, rows, scan_work))? {
                return Ok(());
            }
        }
    }
    auction.search(Budget::UNLIMITED).map(drop)
}
