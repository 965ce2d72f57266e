//! What the strategy needs from the costs, be they dense or sparse.

use std::hint::select_unpredictable;

use super::matching::Matching;
use super::strategy::Budget;
use crate::error::Flow;
use crate::kernels::prefetch;

/// With up to this many lines, the arrays over them stay in the cache, and need no prefetching.
pub(super) const CACHED_LINES: usize = 1 << 16;

/// Some of a row's pairs. No other column's value is under `bound`.
#[derive(Clone, Copy)]
pub(super) struct Candidates<'c> {
    pub cols: &'c [u32],
    pub costs: &'c [f64],
    pub bound: f64,
}

/// A row's best column.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub col: usize,
    pub cost: f64,
    /// Infinite if the row has no pair, and then the rest means nothing.
    pub value: f64,
    /// No other column's value is under this.
    pub second: f64,
}

/// Work is counted in visits of a row's candidates. The defaults suit candidates that are complete.
pub(super) trait Market {
    fn candidates(&self, row: usize) -> Candidates<'_>;

    /// Settles free rows by shortest paths, until none is left (true) or the budget is spent.
    fn search(&mut self, matching: &mut Matching<'_, f64>, budget: Budget) -> Flow<bool>;

    /// Makes the candidates hold the row's best column.
    fn refresh(&mut self, _row: usize, _matching: &Matching<'_, f64>) -> Flow {
        Ok(())
    }

    /// The work of reading one whole row.
    fn scan_work(&self) -> usize {
        1
    }

    /// The work done so far in reading whole rows.
    fn extra_work(&self) -> usize {
        0
    }

    /// The work of giving candidates to the rows that have none yet.
    fn work_to_list_all(&self) -> usize {
        0
    }

    /// Starts fetching the record of where a row's candidates lie.
    #[inline(always)]
    fn prefetch_place(&self, _row: usize) {}

    /// For integer costs, once the prices are whole numbers again.
    fn round_bounds(&mut self) {}

    /// The row's best column, unless that is over its ceiling: then any that is.
    #[inline(always)]
    fn offer(&mut self, row: usize, matching: &Matching<'_, f64>) -> Flow<Offer> {
        self.offer_within(0.0, row, matching)
    }

    /// [`Self::offer`], but the column may be up to `tolerance` worse than the best.
    #[inline(always)]
    fn offer_within(
        &mut self,
        tolerance: f64,
        row: usize,
        matching: &Matching<'_, f64>,
    ) -> Flow<Offer> {
        let candidates = self.candidates(row);
        let offer = candidates.best(matching.price);
        if offer.value <= candidates.bound + tolerance || matching.ceiling(row) <= candidates.bound
        {
            return Ok(offer);
        }
        self.refresh(row, matching)?;
        Ok(self.candidates(row).best(matching.price))
    }
}

impl Candidates<'_> {
    /// It does not branch on values, which no predictor could follow.
    #[inline(always)]
    pub fn best(&self, price: &[f64]) -> Offer {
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
        Offer { col, cost, value: best, second }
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
            cost - matching.price[col] <= value && matching.is_available(col)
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
}

impl Matching<'_, f64> {
    /// Where both sides may stay out, the level rarely moves, so a row has little use for columns
    /// that are worse than staying out.
    #[inline(always)]
    pub(super) fn ceiling(&self, row: usize) -> f64 {
        if self.col_fees.exist() { self.out_value(row) } else { f64::INFINITY }
    }

    /// [`Matching::choose`] among candidates whose best is `offer`.
    #[inline(always)]
    pub(super) fn choose_among(&mut self, row: usize, candidates: Candidates<'_>, offer: Offer) {
        let available = if !self.is_worth(row, offer.value) {
            None
        } else if offer.value < offer.second {
            self.is_available(offer.col).then_some((offer.col, offer.cost))
        } else {
            candidates.available(self, row, offer.value)
        };
        self.choose(row, available, offer.value);
    }
}
