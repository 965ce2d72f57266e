//! One attempt on sparse costs.

use super::attempt::Attempt;
use super::finish::finish;
use super::path::HeapFrontier;
use super::source::sparse::Pairs;
use super::start::greedy;
use super::state::Assignment;
use crate::error::Fallible;
use crate::runtime::Arena;

pub(super) fn solve(
    pairs: Pairs<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    match attempt.warm_start {
        Some(warm_start) => {
            attempt.open_warm(warm_start, arena.scope(), |row, row_dual, price| {
                pairs
                    .charged(row)?
                    .pairs()
                    .for_each(|(col, cost)| price[col] = price[col].min(cost - row_dual));
                Ok(())
            })?
        }
        None => attempt.open_cold()?,
    }
    let mut arena = arena.scope();
    let mut source = HeapFrontier::new(pairs, attempt.matching.cols(), &mut arena)?;
    match attempt.warm_start {
        Some(warm_start) => {
            greedy::keep_among_candidates(&mut source, warm_start, attempt, arena.watch())?
        }
        None => greedy::choose_among_candidates(&mut source, attempt, arena.watch())?,
    }
    finish(&mut source, attempt, arena)
}
