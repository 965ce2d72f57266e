//! The cheapest start: one pass that finds each row's best value and builds nothing.

use fearless_simd::Simd;

use super::rows::Rows;
use crate::engine::Matching;
use crate::engine::restart::Keeper;
use crate::error::Flow;
use crate::kernels::{Costs, Priced, Vector, scan, with_costs};

/// Checks every cost. Each row takes a best choice if one is available.
#[inline(always)]
pub(super) fn sweep<S: Simd>(
    simd: S,
    rows: &mut Rows<'_>,
    matching: &mut Matching<'_, f64>,
    block_minima: &mut [Vector],
) -> Flow {
    let flat = matching.prices_are_flat();
    for row in 0..matching.rows() {
        let costs = rows.get(row)?;
        let priced = Priced { costs, price: matching.price, flat };
        let survey = scan::survey(simd, priced, block_minima);
        // From its own number on, so that tied rows spread out, and equal costs give the identity.
        let from = (survey.best, if row < costs.len() { row } else { 0 });
        let col = if matching.is_worth(row, survey.best) {
            scan::find(simd, priced, block_minima, from, |col| matching.is_available(col))
        } else {
            None
        };
        matching.choose(row, col.map(|col| (col, costs[col])), survey.best);
        if !survey.clean {
            rows.check(row)?;
        }
    }
    Ok(())
}

/// Checks every cost. Each row takes its hinted choice if that is still best.
#[inline(always)]
pub(super) fn keep<S: Simd>(
    simd: S,
    rows: &mut Rows<'_>,
    matching: &mut Matching<'_, f64>,
    block_minima: &mut [Vector],
    keeper: &mut Keeper<'_>,
) -> Flow {
    for row in 0..matching.rows() {
        let (survey, cost) = with_costs!(rows.stored(row)?, costs => (
            scan::survey(simd, Priced::new(costs, matching.price), block_minima),
            keeper.col(row).map_or(f64::INFINITY, |col| Costs::get(&costs, col)),
        ));
        keeper.keep(matching, row, cost, survey.best);
        if !survey.clean {
            rows.check(row)?;
        }
    }
    Ok(())
}
