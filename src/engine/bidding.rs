//! Bidding. A free row takes its best column from whoever holds it, and lowers the price until its
//! second best is as good, and then by a further step.
//!
//! With no step every row stays at a best column, so the matching stays valid, but rows may outbid
//! one another for ever. With a step they cannot, and are only within a few steps of their best.

use super::market::{CACHED_LINES, Market, Offer};
use super::matching::{FREE, Matching, OUT, partner};
use crate::error::{Flow, Stop};
use crate::kernels::prefetch;
use crate::runtime::{Arena, Watch};

/// A row's pairs are fetched this many bids before its turn.
const LOOKAHEAD: usize = 6;

/// A tie is passed along no further than about this; longer paths are the search's business.
const GREATEST_HEIGHT: u8 = 32;

/// The hub passes over this many lines in the time of one bid.
const LINES_PER_BID: usize = 64;

/// The free rows, first in, first out.
struct Waiting<'m> {
    ring: &'m mut [u32],
    first: usize,
    len: usize,
}

impl Waiting<'_> {
    /// Ignores a link that is no row, without branching.
    #[inline(always)]
    fn push(&mut self, row: u32) {
        let at = (self.first + self.len) & (self.ring.len() - 1);
        self.ring[at] = row;
        self.len += usize::from(row < OUT);
    }

    #[inline(always)]
    fn peek(&self, ahead: usize) -> usize {
        self.ring[(self.first + ahead) & (self.ring.len() - 1)] as usize
    }

    #[inline(always)]
    fn pop(&mut self) -> usize {
        let row = self.ring[self.first];
        self.first = (self.first + 1) & (self.ring.len() - 1);
        self.len -= 1;
        row as usize
    }
}

pub(super) struct Bidding<'a, 'm, M> {
    pub market: &'a mut M,
    pub matching: &'a mut Matching<'m, f64>,
    /// No bid lowers a price by more than this and the step, so that a row whose second best is
    /// forbidden or a huge blocker does not put that number into the prices.
    pub most_drop: f64,
    pub watch: &'a Watch<'a>,
    waiting: Waiting<'a>,
    /// For a row that is out, a value under which none of its columns lies.
    forgone: &'a mut [f64],
    /// For each column, an estimate of how many tied rows must move to make room for one more.
    heights: &'a mut [u8],
    /// Bids made, and the hub's passes in the same unit.
    bids: usize,
}

impl<'a, 'm, M: Market> Bidding<'a, 'm, M> {
    pub fn new(
        market: &'a mut M,
        matching: &'a mut Matching<'m, f64>,
        most_drop: f64,
        arena: &mut Arena<'a>,
    ) -> Flow<Self> {
        let rows = matching.rows();
        Ok(Self {
            waiting: Waiting {
                ring: arena.take((rows + 1).next_power_of_two(), 0)?,
                first: 0,
                len: 0,
            },
            forgone: arena.take(if matching.row_fees.exist() { rows } else { 0 }, 0.0)?,
            heights: arena.take(matching.cols(), 0)?,
            bids: 0,
            watch: arena.watch(),
            most_drop,
            market,
            matching,
        })
    }

    /// Must be called first, and again whenever something else has changed the matching.
    pub fn queue_free_rows(&mut self) {
        self.waiting.len = 0;
        for (row, &link) in self.matching.col_of_row.iter().enumerate() {
            self.waiting.push(if link == FREE { row as u32 } else { FREE });
        }
        self.forgone.fill(f64::NEG_INFINITY);
        self.heights.fill(0);
    }

    pub fn waiting(&self) -> usize {
        self.waiting.len
    }

    /// Fetches the prices for a row whose pairs have arrived, and then the holder of its best column.
    #[inline(always)]
    fn prefetch_columns(&self) {
        let Matching { price, row_of_col, .. } = &*self.matching;
        for &col in self.market.candidates(self.waiting.peek(LOOKAHEAD / 2)).cols {
            prefetch(price.as_ptr().wrapping_add(col as usize));
        }
        let likely = self.market.candidates(self.waiting.peek(1)).best(price).col;
        prefetch(row_of_col.as_ptr().wrapping_add(likely));
    }

    /// The next free row and its best column, with staying out counted as a second best.
    #[inline(always)]
    fn next_offer(&mut self, tolerance: f64) -> Flow<(usize, Offer)> {
        let row = self.waiting.pop();
        self.bids += 1;
        if self.waiting.len > 2 * LOOKAHEAD {
            self.market.prefetch_place(self.waiting.peek(2 * LOOKAHEAD));
            self.market.candidates(self.waiting.peek(LOOKAHEAD)).prefetch();
            if self.matching.cols() > CACHED_LINES {
                self.prefetch_columns();
            }
        }
        self.watch.spend_scattered(self.market.candidates(row).cols.len() + 1)?;
        let mut offer = self.market.offer_within(tolerance, row, self.matching)?;
        offer.second = offer.second.max(offer.value).min(self.matching.out_value(row));
        if offer.value.min(offer.second) == f64::INFINITY {
            Err(Stop::Infeasible)
        } else {
            Ok((row, offer))
        }
    }

    #[inline(always)]
    fn take(&mut self, row: usize, offer: Offer, step: f64) {
        let holder = self.matching.row_of_col[offer.col];
        if let Some(holder) = partner(holder) {
            self.matching.col_of_row[holder] = FREE;
        }
        self.waiting.push(holder);
        self.matching.price[offer.col] -= (offer.second - offer.value).min(self.most_drop) + step;
        self.matching.assign(row, offer.col, offer.cost);
    }

    /// Bids without a step, until no row waits or about `work` is done. Some rows stop waiting
    /// and stay free.
    pub fn bid_exactly(&mut self, work: usize) -> Flow {
        let done = |this: &Self| this.bids + this.market.extra_work();
        let end = done(self) + work;
        while self.waiting.len > 0 && done(self) < end {
            let (row, offer) = self.next_offer(0.0)?;
            let hub_is_full =
                self.matching.row_of_col[offer.col] == OUT && self.matching.vacancies == 0;
            if offer.value < offer.second && !hub_is_full {
                self.take(row, offer, 0.0);
            } else {
                self.break_tie(row, offer);
            }
        }
        Ok(())
    }

    /// A row with several best choices has no price to lower. If none is available it takes the
    /// lowest, and raises that above the next: the push-relabel method, on the tied pairs alone.
    fn break_tie(&mut self, row: usize, offer: Offer) {
        let (candidates, value) = (self.market.candidates(row), offer.value);
        self.matching.choose_among(row, candidates, offer);
        if self.matching.col_of_row[row] != FREE || !self.matching.is_worth(row, value) {
            return;
        }
        let (mut lowest, mut height, mut next) = (None, u8::MAX, u8::MAX);
        for (col, cost) in candidates.pairs() {
            if cost - self.matching.price[col] <= value && self.matching.row_of_col[col] != OUT {
                next = next.min(self.heights[col].max(height));
                if self.heights[col] < height {
                    (lowest, height) = (Some((col, cost)), self.heights[col]);
                }
            }
        }
        if let Some((col, cost)) = lowest.filter(|_| height < GREATEST_HEIGHT) {
            self.heights[col] = next.saturating_add(1);
            self.take(row, Offer { col, cost, value, second: value }, 0.0);
        }
    }

    /// Bids until at most `left` rows wait, or about `bids` have been made.
    /// See [`Market::offer_within`] for `tolerance`.
    pub fn bid(&mut self, step: f64, tolerance: f64, left: usize, bids: usize) -> Flow {
        let end = self.bids + bids;
        while self.waiting.len > left && self.bids < end {
            let (row, offer) = self.next_offer(tolerance)?;
            let stays_out = !self.matching.is_worth(row, offer.value);
            if self.matching.vacancies == 0
                && (stays_out || self.matching.row_of_col[offer.col] == OUT)
            {
                self.waiting.push(row as u32);
                self.lower_level(step)?;
            } else if stays_out {
                self.forgone[row] = offer.value.min(self.market.candidates(row).bound);
                self.matching.choose(row, None, offer.value);
            } else {
                self.take(row, offer, step);
            }
        }
        Ok(())
    }

    /// The hub's own bid, when it is full and still wanted. It lowers the level a step below where
    /// it gains a vacancy, then takes the columns and sends back the rows that the level has passed.
    #[inline(never)]
    fn lower_level(&mut self, step: f64) -> Flow {
        let Self { matching, waiting, forgone, watch, .. } = self;
        let cols = if matching.col_fees.exist() { matching.cols() } else { 0 };
        self.bids += 1 + (cols + forgone.len()) / LINES_PER_BID;
        let of_cols = (0..cols).filter(|&col| matching.row_of_col[col] != OUT);
        let of_rows = (0..forgone.len()).filter(|&row| matching.col_of_row[row] == OUT);
        let thresholds = (of_cols.map(|col| matching.price[col] - matching.col_fees.of(col)))
            .chain(of_rows.map(|row| matching.row_fees.of(row) - forgone[row]));
        watch.spend_scattered(cols + forgone.len())?;
        let highest = (thresholds.enumerate())
            .try_fold(f64::NEG_INFINITY, |highest, (turn, next)| {
                watch.at_turn(turn).map(|()| highest.max(next))
            })?;
        matching.level = highest.clamp(matching.level - self.most_drop, matching.level) - step;
        for col in 0..cols {
            watch.at_turn(col)?;
            let (cap, holder) =
                (matching.col_fees.of(col) + matching.level, matching.row_of_col[col]);
            if holder == OUT || matching.price[col] >= cap {
                matching.price[col] = cap;
                matching.row_of_col[col] = OUT;
                matching.vacancies += usize::from(holder != OUT);
                partner(holder).inspect(|&holder| matching.col_of_row[holder] = FREE);
                waiting.push(holder);
            }
        }
        for (row, &forgone) in forgone.iter().enumerate() {
            watch.at_turn(row)?;
            if matching.col_of_row[row] == OUT && matching.is_worth(row, forgone) {
                matching.release(row);
                waiting.push(row as u32);
            }
        }
        Ok(())
    }
}
