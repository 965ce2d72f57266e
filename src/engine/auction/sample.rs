//! What a few rows tell an auction about the costs.

use crate::engine::source::CandidateSource;
use crate::engine::state::Matching;
use crate::error::Fallible;
use crate::runtime::select;

/// Epsilons stay under this, so that no number of bids can make a price overflow.
pub(super) const GREATEST_EPSILON: f64 = 1e250;

/// One row in this many is sampled, within these limits.
const ONE_IN: usize = 16;
const FEWEST_ROWS: usize = 8;
const MOST_ROWS: usize = 32;

/// Values closer than this share are the same but for rounding.
const NOISE: f64 = 1e-12;

/// A value this many spacings beyond the best is taken for a blocker.
const BLOCKER: f64 = 1000.0;

/// Floats over this are whole for want of digits, and say nothing about the rest.
const LARGEST_WHOLE: f64 = 1e15;

pub(super) struct Sample {
    /// The median distance between a row's best four distinct values. Zero if no row has two.
    pub spacing: f64,
    /// Every candidate's cost is a whole number.
    pub is_whole: bool,
}

impl Sample {
    pub fn take<M: CandidateSource>(
        source: &mut M,
        matching: &Matching<'_, f64>,
    ) -> Fallible<Self> {
        let rows = matching.rows();
        let (mut spacings, mut found, mut is_whole) = ([0.0; MOST_ROWS], 0, true);
        for row in (0..rows).step_by(rows.div_ceil((rows / ONE_IN).clamp(FEWEST_ROWS, MOST_ROWS))) {
            let best = source.best(row, matching)?.value;
            let candidates = source.candidates(row);
            let whole = |&cost: &f64| cost.abs() < LARGEST_WHOLE && cost == cost as i64 as f64;
            is_whole = is_whole && candidates.costs.iter().all(whole);
            let after = |last: f64| {
                let values = candidates.pairs().map(|(col, cost)| cost - matching.price()[col]);
                let later = values
                    .chain([candidates.bound])
                    .filter(|&value| value > last + NOISE * last.abs());
                later.fold(f64::INFINITY, f64::min)
            };
            let second = after(best);
            let (near, far) = (second - best, after(after(second)) - best);
            let spacing = if far < BLOCKER * near { far / 3.0 } else { near };
            let is_cut_short = second == f64::INFINITY && candidates.bound < second;
            let spacing = if is_cut_short {
                let price = matching.price();
                let gap = source.next_value(row, best + NOISE * best.abs(), price)? - best;
                // Padding is often whole where the costs are not.
                is_whole = is_whole && gap == gap.round();
                gap
            } else {
                spacing
            };
            if spacing < GREATEST_EPSILON {
                spacings[found] = spacing;
                found += 1;
            }
        }
        let spacing = select(&mut spacings[..found.max(1)], found / 2);
        Ok(Self { spacing, is_whole })
    }
}
