//! What a few rows tell about dense costs, for the choice of a start.

use super::{NOISE, spread};
use crate::engine::source::dense::Rows;
use crate::error::Fallible;
use crate::runtime::select;

const ROWS: usize = 8;
const COLS: usize = 24;

/// Piecewise linear costs tie in a tenth or more of their swaps, and integers up to 100 in 0.7%.
const MANY_TIES: f64 = 0.03;

/// A cost is near an end of its row's range if it is within this share of it.
const NEAR: f64 = 1.0 / 16.0;

/// Whether, in most rows, up to `most_good` costs stand out and most are nearly the worst, as with
/// negated probabilities or ranked choices.
pub(in crate::engine) fn is_saturated(rows: &mut Rows<'_>, most_good: usize) -> Fallible<bool> {
    let mut plain = 0;
    for row in spread(ROWS, rows.count) {
        let costs = rows.get(row)?;
        let (best, worst) = range(costs);
        let near = NEAR * (worst - best);
        let count =
            |low, high| costs.iter().filter(|&&cost| (low <= cost) & (cost <= high)).count();
        let stands_out = 2 * count(worst - near, worst) > count(best, worst)
            && count(best, best + near) <= most_good;
        plain += usize::from(!stands_out);
        if 2 * plain >= ROWS {
            return Ok(false);
        }
    }
    Ok(true)
}

/// If two rows can often swap their columns at no cost, whatever the prices: the median size of the
/// costs that are neither zero nor their row's worst.
pub(in crate::engine) fn long_ties(rows: &mut Rows<'_>) -> Fallible<Option<f64>> {
    let (mut sizes, mut sized) = ([0.0; ROWS * COLS], 0);
    let (mut above, mut ties, mut cols) = ([f64::NAN; COLS], 0, [0; COLS]);
    cols.iter_mut().zip(spread(COLS, rows.cols)).for_each(|(slot, col)| *slot = col);
    for row in spread(ROWS.min(rows.count), rows.count) {
        let whole = rows.get(row)?;
        let mut costs = cols.map(|col| whole[col]);
        let (_, worst) = range(&costs);
        for cost in &mut costs {
            if cost.is_finite() && *cost < worst {
                sizes[sized] = cost.abs();
                sized += usize::from(*cost != 0.0);
            } else {
                // Blockers tie too, but rows keep away from them.
                *cost = f64::NAN;
            }
        }
        let rises: [f64; COLS] = std::array::from_fn(|at| costs[at] - above[at]);
        for (at, rise) in rises.iter().enumerate() {
            let noise = NOISE * (costs[at].abs() + above[at].abs());
            ties += rises[..at].iter().filter(|&other| (rise - other).abs() <= noise).count();
        }
        above = costs;
    }
    let swaps = (ROWS - 1) * COLS * (COLS - 1) / 2;
    let are_many = ties as f64 > MANY_TIES * swaps as f64;
    Ok(are_many.then(|| select(&mut sizes[..sized.max(1)], sized / 2)))
}

/// The best and the worst of the allowed costs.
fn range(costs: &[f64]) -> (f64, f64) {
    let (mut best, mut worst) = (f64::INFINITY, f64::NEG_INFINITY);
    for &cost in costs {
        best = if cost < best { cost } else { best };
        worst = if (cost > worst) & (cost < f64::INFINITY) { cost } else { worst };
    }
    (best, worst)
}
