//! The few columns that a row considers.

use std::hint::select_unpredictable;

use crate::engine::path::Best;
use crate::engine::state::Matching;
use crate::kernels::prefetch;

/// Some of a row's pairs. No other column's value is under `bound`.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Candidates<'c> {
    pub cols: &'c [u32],
    pub costs: &'c [f64],
    pub bound: f64,
}

impl Candidates<'_> {
    /// It does not branch on values, which no predictor could follow.
    #[inline(always)]
    pub fn best(&self, price: &[f64]) -> Best {
        let (mut at, mut best, mut second) = (0, f64::INFINITY, self.bound);
        for (index, (&col, &cost)) in self.cols.iter().zip(self.costs).enumerate() {
            let value = cost - price[col as usize];
            at = select_unpredictable(value < best, index, at);
            let loser = if value > best { value } else { best };
            second = if loser < second { loser } else { second };
            best = if value < best { value } else { best };
        }
        let (col, cost) =
            self.cols.get(at).map_or((0, f64::INFINITY), |&col| (col as usize, self.costs[at]));
        Best { col, cost, value: best, second }
    }

    /// Asks for the cache lines of a row of usual length.
    #[inline(always)]
    pub fn prefetch(&self) {
        let (cols, costs) = (self.cols.as_ptr_range(), self.costs.as_ptr_range());
        prefetch(cols.start);
        prefetch(cols.end.wrapping_sub(1));
        prefetch(costs.start);
        prefetch(costs.start.wrapping_add(self.costs.len() / 2));
        prefetch(costs.end.wrapping_sub(1));
    }

    #[inline(always)]
    pub fn pairs(&self) -> impl Iterator<Item = (usize, f64)> {
        self.cols.iter().zip(self.costs).map(|(&col, &cost)| (col as usize, cost))
    }

    /// Lowers each column's price until it is worth no less than `row_dual`.
    #[inline(always)]
    pub fn cap_prices(&self, row_dual: f64, price: &mut [f64]) {
        for (col, cost) in self.pairs() {
            let cap = cost - row_dual;
            price[col] = if cap < price[col] { cap } else { price[col] };
        }
    }

    /// An available column of the given value, with its cost. Of several, the first from the row's
    /// own number on, so that tied rows spread out and equal costs give the identity.
    #[inline(always)]
    fn available(
        &self,
        matching: &Matching<'_, f64>,
        row: usize,
        value: f64,
    ) -> Option<(usize, f64)> {
        let mut tied = self.pairs().filter(|&(col, cost)| {
            cost - matching.price()[col] <= value && matching.is_available(col)
        });
        let first = tied.next()?;
        Some(tied.fold(first, |best, next| {
            if next.0.wrapping_sub(row) < best.0.wrapping_sub(row) { next } else { best }
        }))
    }

    /// The best cost of the column, or infinity if it is not among them.
    #[inline(always)]
    pub fn cost(&self, wanted: usize) -> f64 {
        self.pairs().fold(
            f64::INFINITY,
            |best, (col, cost)| if col == wanted && cost < best { cost } else { best },
        )
    }

    /// [`Matching::choose`] among these, whose best is `best`.
    #[inline(always)]
    pub fn choose(&self, matching: &mut Matching<'_, f64>, row: usize, best: Best) {
        let available = if !matching.is_worth(row, best.value) {
            None
        } else if best.value < best.second {
            matching.is_available(best.col).then_some((best.col, best.cost))
        } else {
            self.available(matching, row, best.value)
        };
        matching.choose(row, available, best.value);
    }
}
