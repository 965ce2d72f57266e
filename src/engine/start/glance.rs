//! What a few rows tell about dense costs, for the choice of a start.

use super::{NOISE, spread};
use crate::engine::source::dense::Rows;
use crate::error::Fallible;
use crate::runtime::select;

const ROWS: usize = 8;
const COLS: usize = 24;

/// Piecewise linear costs tie in a tenth or more of their swaps, and integers up to 100 in 0.7%.
const MANY_TIES: f64 = 0.03;

/// A row is saturated if its median cost is this many times nearer its worst than its best.
const SATURATED: f64 = 16.0;

pub(in crate::engine) struct Glance {
    /// If two rows can often swap their columns at no cost, whatever the prices: the median size
    /// of the costs that are not their row's worst.
    pub long_ties: Option<f64>,
    /// In most rows, most costs are nearly the worst, as with negated probabilities.
    pub is_saturated: bool,
}

impl Glance {
    pub fn take(rows: &mut Rows<'_>) -> Fallible<Self> {
        let (mut sizes, mut sized) = ([0.0; ROWS * COLS], 0);
        let (mut above, mut ties, mut saturated) = ([f64::NAN; COLS], 0, 0);
        let mut cols = [0; COLS];
        cols.iter_mut().zip(spread(COLS, rows.cols)).for_each(|(slot, col)| *slot = col);
        for row in spread(ROWS.min(rows.count), rows.count) {
            let whole = rows.get(row)?;
            let mut costs = cols.map(|col| whole[col]);
            let allowed = costs.iter().filter(|cost| cost.is_finite());
            let (best, worst) = allowed.fold((f64::INFINITY, f64::NEG_INFINITY), |ends, &c| {
                (ends.0.min(c), ends.1.max(c))
            });
            let near_worst = |&&cost: &&f64| SATURATED * (worst - cost) < cost - best;
            saturated += usize::from(costs.iter().filter(near_worst).count() > COLS / 2);

            for cost in &mut costs {
                if cost.is_finite() && *cost < worst {
                    sizes[sized] = cost.abs();
                    sized += 1;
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
        let has_long_ties = ties as f64 > MANY_TIES * swaps as f64;
        Ok(Self {
            long_ties: has_long_ties.then(|| select(&mut sizes[..sized], sized / 2)),
            is_saturated: saturated > ROWS / 2,
        })
    }
}
