//! The greedy start: one pass in which each row takes a best choice, if that displaces nothing.
//!
//! [`Matching::choose`] is the rule. The passes differ in how they find a row's best column, which
//! is most of a solve's time on easy costs: by a survey of the row, or among its candidates.

use crate::engine::attempt::Attempt;
use crate::engine::budgets::Misses;
use crate::engine::source::CandidateSource;
use crate::engine::source::dense::Rows;
use crate::engine::state::{EarlierChoices, FREE, Matching, ROUNDING, WarmStart};
use crate::error::Fallible;
use crate::kernels::{BLOCK, Costs, Kernels, Priced, Vector, scan, vectorized, with_costs};
use crate::runtime::{Arena, Watch};

/// Checks every cost, unless it gives up, with false, because too many rows stay free.
pub(in crate::engine) fn choose_in_rows(
    rows: &mut Rows<'_>,
    allowed: Misses,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    let block_minima = arena.take(rows.cols.div_ceil(BLOCK), Vector::default())?;
    let (matching, kernels) = (&mut *attempt.matching, attempt.hardware.kernels);
    let (mut misses, flat) = (0usize, matching.prices_are_flat());
    for row in 0..matching.rows() {
        let (best, available, clean) = with_costs!(rows.stored(row)?, costs => {
            let priced = Priced { costs, price: matching.price(), flat };
            read_row(kernels, priced, block_minima, Some((row, matching)))
        });
        matching.choose(row, available, best);
        if !clean {
            rows.check(row)?;
        }
        misses += usize::from(matching.col_of_row()[row] == FREE);
        if allowed.is_exceeded(misses, row) {
            return Ok(false);
        }
    }
    Ok(true)
}

pub(in crate::engine) fn choose_among_candidates(
    source: &mut impl CandidateSource,
    attempt: &mut Attempt<'_, '_>,
    watch: &Watch,
) -> Fallible {
    let rounding = if attempt.may_estimate && !attempt.integral { ROUNDING } else { 0.0 };
    let matching = &mut *attempt.matching;
    for row in 0..matching.rows() {
        let best = source.best(row, matching)?;
        let candidates = source.candidates(row);
        watch.spend_scattered(candidates.cols.len() + 1)?;
        if matching.col_of_row()[row] == FREE {
            candidates.choose(matching, row, best);
        }
        // Where most of a row ties but for rounding, any available column will do, listed or not.
        if matching.col_of_row()[row] == FREE
            && let Some((col, cost)) = source.spare(row, matching)
        {
            let (value, size) =
                (cost - matching.price()[col], cost.abs() + matching.price()[col].abs());
            if value - best.value <= rounding * size
                && matching.is_worth(row, value)
                && matching.is_available(col)
            {
                matching.assign(row, col, cost);
                attempt.optimality_gap += (value - best.value).max(0.0);
            }
        }
    }
    Ok(())
}

/// Checks every cost. Each row takes its hinted choice if that is still best.
pub(in crate::engine) fn keep_in_rows(
    rows: &mut Rows<'_>,
    warm_start: WarmStart<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    let block_minima = arena.take(rows.cols.div_ceil(BLOCK), Vector::default())?;
    let (matching, kernels) = (&mut *attempt.matching, attempt.hardware.kernels);
    let mut earlier = EarlierChoices::new(warm_start, matching, attempt.integral);
    for row in 0..matching.rows() {
        let ((best, _, clean), cost) = with_costs!(rows.stored(row)?, costs => (
            read_row(kernels, Priced::new(costs, matching.price()), block_minima, None),
            earlier.col(row).map_or(f64::INFINITY, |col| Costs::get(&costs, col)),
        ));
        earlier.keep(matching, row, cost, best);
        if !clean {
            rows.check(row)?;
        }
    }
    attempt.optimality_gap = earlier.optimality_gap;
    Ok(())
}

/// The least value; for a `chooser`, an available (column, cost) of that value that is worth having;
/// and whether the row is clean.
#[inline(never)]
fn read_row<C: Costs>(
    kernels: Kernels,
    priced: Priced<'_, C>,
    block_minima: &mut [Vector],
    chooser: Option<(usize, &Matching<'_, f64>)>,
) -> (f64, Option<(usize, f64)>, bool) {
    vectorized!(kernels, reading C, simd => {
        let scan::Survey { best, clean, .. } = scan::survey(simd, priced, block_minima);
        let Some((row, matching)) = chooser.filter(|(row, matching)| matching.is_worth(*row, best)) else {
            return (best, None, clean);
        };
        // From its own number on, so that tied rows spread out, and equal costs give the identity.
        let from = (best, if row < matching.cols() { row } else { 0 });
        let col = scan::find(simd, priced, block_minima, from, |col| matching.is_available(col));
        (best, col.map(|col| (col, priced.costs.get(col))), clean)
    })
}

/// [`keep_in_rows`], where the candidates are the whole row.
pub(in crate::engine) fn keep_among_candidates(
    source: &mut impl CandidateSource,
    warm_start: WarmStart<'_>,
    attempt: &mut Attempt<'_, '_>,
    watch: &Watch,
) -> Fallible {
    let matching = &mut *attempt.matching;
    let mut earlier = EarlierChoices::new(warm_start, matching, attempt.integral);
    for row in 0..matching.rows() {
        let candidates = source.candidates(row);
        watch.spend_scattered(candidates.cols.len() + 1)?;
        let cost = earlier.col(row).map_or(f64::INFINITY, |col| candidates.cost(col));
        earlier.keep(matching, row, cost, candidates.best(matching.price()).value);
    }
    attempt.optimality_gap = earlier.optimality_gap;
    Ok(())
}
