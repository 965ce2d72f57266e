//! From a greedy start to the optimum: search, unless that looks like taking longer than an auction.

use super::attempt::Attempt;
use super::auction::Auction;
use super::budgets::{AUCTION_SET_UP, Budget, FEW, PERFECT, STAGES, WITH_DUMMY};
use super::source::CandidateSource;
use crate::error::Fallible;
use crate::runtime::Arena;

/// Settles the rows that the start has left free.
pub(super) fn finish<M: CandidateSource>(
    source: &mut M,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    if !attempt.may_estimate {
        return source.search(attempt.matching, Budget::UNLIMITED).map(drop);
    }
    let (rows, scan_work) = (attempt.matching.rows(), source.scan_work());
    let patience = if attempt.matching.is_perfect() { PERFECT } else { WITH_DUMMY };
    let before_auction =
        Budget(patience.visits_per_row * rows + AUCTION_SET_UP + source.work_to_list_all());
    if attempt.matching.free_rows() < rows / FEW
        && source.search(attempt.matching, before_auction)?
    {
        return Ok(());
    }

    let mut arena = arena.scope();
    let mut auction = Auction::new(source, attempt.matching, attempt.integral, &mut arena)?;
    auction.reduce_rows(patience.worthwhile)?;
    // Taking a blocker is much like staying out, and bidding up to one is slow.
    let more = if auction.has_blockers { WITH_DUMMY.visits_per_row * rows } else { 0 };
    if auction.search(Budget(before_auction.0 + more))? {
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
            if auction.search(Budget(reads * rows * scan_work))? {
                return Ok(());
            }
        }
    }
    auction.search(Budget::UNLIMITED).map(drop)
}
