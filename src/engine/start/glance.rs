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

/// Within this share it is at that end, but for noise.
const FLAT: f64 = 1.0 / 1024.0;

/// More costs than this near a row's best are a problem of their own, and the rest are blockers.
const FEW_GOOD: usize = 32;

/// The columns among which one is looked for that no row wants.
const SEARCHED_COLS: usize = 48;

/// In most rows a few costs stand out, and most are nearly the worst, as with negated probabilities.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Saturation {
    /// If most are the worst but for noise, as with ranked choices or gated distances: the least such cost.
    pub flat_from: Option<f64>,
}

pub(in crate::engine) fn saturation(rows: &mut Rows<'_>) -> Fallible<Option<Saturation>> {
    let (mut plain, mut flat, mut flat_from) = (0, 0, f64::INFINITY);
    for row in spread(ROWS, rows.count) {
        let costs = rows.get(row)?;
        let (best, worst) = range(costs);
        let count =
            |low, high| costs.iter().filter(|&&cost| (low <= cost) & (cost <= high)).count();
        let is_mostly =
            |share| 2 * count(worst - share * (worst - best), worst) > count(best, worst);
        // A row may have no good cost at all.
        if best == worst || is_mostly(NEAR) && count(best, best + NEAR * (worst - best)) <= FEW_GOOD
        {
            if is_mostly(FLAT) {
                (flat, flat_from) = (flat + 1, flat_from.min(worst - FLAT * (worst - best)));
            }
        } else {
            plain += 1;
        }
        if 2 * plain >= ROWS {
            return Ok(None);
        }
    }
    Ok(Some(Saturation { flat_from: (2 * flat > ROWS).then_some(flat_from) }))
}

/// Whether some column is seen to have no cost under `poor`.
pub(in crate::engine) fn has_unwanted_col(rows: &Rows<'_>, poor: f64) -> Fallible<bool> {
    let Some(cells) = rows.shared() else { return Ok(false) };
    for col in spread(SEARCHED_COLS, rows.cols) {
        rows.watch.spend_scattered(rows.count)?;
        if (0..rows.count).all(|row| cells.cost(row, col) >= poor) {
            return Ok(true);
        }
    }
    Ok(false)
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
