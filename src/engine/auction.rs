//! Bidding. A free row takes its best column from whoever holds it, and lowers the price until its
//! second best is as good, and then by a further step.
//!
//! With no step every row stays at a best column, so the matching stays valid, but rows may outbid
//! one another for ever. With a step the bidding moves prices across the whole matrix quickly, and
//! leaves them nearly optimal. Such an auction is run for its prices only, so it may be cut short.

use super::knob;
use super::market::{Market, Offer};
use super::matching::{FREE, Matching, OUT, partner};
use super::restart::Keeper;
use super::strategy::Budget;
use crate::error::{Flow, Stop};
use crate::exact::Value;
use crate::runtime::{Arena, Watch};

const MOST_DROP: f64 = 16.0;
const LOOKAHEAD: usize = 4;

/// The free rows, first in, first out.
struct Waiting<'m> {
    ring: &'m mut [u32],
    first: usize,
    len: usize,
}

impl Waiting<'_> {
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

pub(super) struct Auction<'a, 'm, M> {
    pub market: &'a mut M,
    pub matching: &'a mut Matching<'m, f64>,
    waiting: Waiting<'a>,
    /// For a row that is out, a value under which none of its columns lies.
    forgone: &'a mut [f64],
    earlier: &'a mut [u32],
    heights: &'a mut [u8],
    pub gap: f64,
    step: f64,
    windows: usize,
    integral: bool,
    /// No bid lowers a price by more than this and the step, so that a row whose second best is
    /// forbidden or a huge blocker does not put that number into the prices.
    most_drop: f64,
    /// Bids, and the hub's passes in the same unit.
    work: usize,
    watch: &'a Watch<'a>,
}

impl<'a, 'm, M: Market> Auction<'a, 'm, M> {
    pub fn new(
        market: &'a mut M,
        matching: &'a mut Matching<'m, f64>,
        integral: bool,
        arena: &mut Arena<'a>,
    ) -> Flow<Self> {
        let rows = matching.rows();
        let gap = typical_gap(market, matching)?.unwrap_or(0.0);
        Ok(Self {
            waiting: Waiting {
                ring: arena.take((rows + 1).next_power_of_two(), 0)?,
                first: 0,
                len: 0,
            },
            forgone: arena.take(if matching.row_fees.exist() { rows } else { 0 }, 0.0)?,
            heights: arena.take(matching.cols(), 0)?,
            earlier: arena.take(rows, FREE)?,
            gap,
            integral,
            most_drop: knob("MD", MOST_DROP) * gap,
            step: knob("E0", 0.3) * gap,
            windows: knob("WINDOWS", 400.0) as usize,
            work: 0,
            watch: arena.watch(),
            market,
            matching,
        })
    }

    fn queue_free_rows(&mut self) {
        self.waiting.len = 0;
        for (row, &link) in self.matching.col_of_row.iter().enumerate() {
            self.waiting.push(if link == FREE { row as u32 } else { FREE });
        }
        // Nothing is known yet of what the rows that are out have forgone.
        self.forgone.fill(f64::NEG_INFINITY);
    }

    fn work(&self) -> usize {
        self.work + self.market.extra_work()
    }

    /// The next free row and its best column, with staying out counted as a second best.
    #[inline(always)]
    fn next_offer(&mut self) -> Flow<(usize, Offer)> {
        let row = self.waiting.pop();
        self.work += 1;
        super::count(2, 30);
        if self.waiting.len > 2 * LOOKAHEAD {
            self.market.prefetch(self.waiting.peek(2 * LOOKAHEAD), true);
            self.market.prefetch(self.waiting.peek(LOOKAHEAD), false);
        }
        self.watch.spend_scattered(self.market.candidates(row).cols.len() + 1)?;
        let mut offer = self.market.offer(row, self.matching)?;
        offer.second = offer.second.min(self.matching.out_value(row));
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

    pub fn search(&mut self, budget: Budget) -> Flow<bool> {
        self.market.search(self.matching, budget)
    }

    /// Bids without a step, for as long as that pays. The matching stays valid for a search.
    pub fn bid_exactly(&mut self) -> Flow {
        self.queue_free_rows();
        self.heights.fill(0);
        if self.integral {
            self.most_drop = self.most_drop.ceil();
        }
        loop {
            let (before, end) = (
                self.waiting.len,
                self.work() + (knob("XW", 0.5) * self.matching.rows() as f64) as usize + 32,
            );
            while self.waiting.len > 0 && self.work() < end {
                let (row, offer) = self.next_offer()?;
                let hub_is_full =
                    self.matching.row_of_col[offer.col] == OUT && self.matching.vacancies == 0;
                if offer.value < offer.second && !hub_is_full {
                    self.take(row, offer, 0.0);
                } else {
                    self.break_tie(row, offer.value);
                }
            }
            if self.waiting.len as f64 >= knob("XA", 0.85) * before as f64 {
                return Ok(());
            }
        }
    }

    /// A row with several best choices has no price to lower. If none is available it takes the
    /// lowest, and raises that above the next: the push-relabel method, on the tied pairs alone.
    fn break_tie(&mut self, row: usize, value: f64) {
        let candidates = self.market.candidates(row);
        self.matching.choose_among(row, candidates, value);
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
        if let Some((col, cost)) = lowest.filter(|_| height < knob("H", 32.0) as u8) {
            self.heights[col] = next.saturating_add(1);
            self.take(row, Offer { col, cost, value, second: value }, 0.0);
        }
    }

    /// Bids until at most `left` rows are free (true), or the budget of work is spent.
    fn bid(&mut self, left: usize, budget: usize) -> Flow<bool> {
        let step = self.step;
        let end = self.work + budget;
        while self.waiting.len > left {
            if self.work >= end {
                return Ok(false);
            }
            let (row, offer) = self.next_offer()?;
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
        Ok(true)
    }

    /// The hub's own bid, when it is full and still wanted. It lowers the level a step below where
    /// it gains a vacancy, then takes the columns and sends back the rows that the level has passed.
    #[inline(never)]
    fn lower_level(&mut self, step: f64) -> Flow {
        let Self { matching, waiting, forgone, .. } = self;
        let cols = if matching.col_fees.exist() { matching.cols() } else { 0 };
        self.work += 1 + (cols + forgone.len()) / 64;
        super::count(2, 2 * (cols + forgone.len()));
        self.watch.spend_scattered(cols + forgone.len())?;
        let of_cols = (0..cols).filter(|&col| matching.row_of_col[col] != OUT);
        let of_rows = (0..forgone.len()).filter(|&row| matching.col_of_row[row] == OUT);
        let thresholds = (of_cols.map(|col| matching.price[col] - matching.col_fees.of(col)))
            .chain(of_rows.map(|row| matching.row_fees.of(row) - forgone[row]));
        let highest = thresholds.fold(f64::NEG_INFINITY, f64::max);
        matching.level = highest.clamp(matching.level - self.most_drop, matching.level) - step;
        for col in 0..cols {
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
            if matching.col_of_row[row] == OUT && matching.is_worth(row, forgone) {
                matching.release(row);
                waiting.push(row as u32);
            }
        }
        Ok(())
    }

    /// Frees every row and bids until few are left. Wherever a window of bids leaves more than
    /// `expected` of the rows that it began with, the step is too small and is raised.
    fn phase(&mut self, expected: f64) -> Flow {
        let rows = self.matching.rows();
        let left = (knob("LEFT", 0.1) * (rows as f64).sqrt()) as usize;
        let window = (knob("WIN", 0.5) * rows as f64) as usize + 32;
        self.watch.set_progress(0, rows);
        self.queue_free_rows();
        let (w, e) = (self.work, self.market.extra_work());
        let (mut stalled, mut stuck) = (0, 0);
        while self.windows > 0 {
            let before = self.waiting.len;
            if self.bid(left, window)? {
                break;
            }
            self.windows -= 1;
            stalled += 1;
            if self.waiting.len as f64 > expected * before as f64 + knob("NOISE", 4.0)
                || stalled > knob("STALL", 30.0) as usize
            {
                trace!("  raise at step {:.3} left {}", self.step / self.gap, self.waiting.len);
                self.step = (self.step * knob("UP", 2.0)).min(1e260);
                self.most_drop = self.most_drop.max(knob("DROP", 4.0) * self.step);
                stalled = 0;
                if self.waiting.len as f64 > 0.95 * before as f64 {
                    stuck += 1;
                    if stuck % 4 == 0 {
                        self.market.search(self.matching, Budget(0))?;
                        self.queue_free_rows();
                    }
                }
            }
        }
        trace!(
            "  step {:.4} bids {:.1} extra {:.1} left {}",
            self.step / self.gap,
            (self.work - w) as f64 / rows as f64,
            (self.market.extra_work() - e) as f64 / rows as f64,
            self.waiting.len
        );
        Ok(())
    }

    pub fn raise_step(&mut self) -> Flow {
        self.phase(knob("ALPHA", 0.8))
    }

    /// Runs phases until the step is down to `last`. True if there is no use in a smaller one.
    pub fn lower_step(&mut self, last: f64, divisor: f64) -> Flow<bool> {
        loop {
            let finest = self.finest_step();
            let last = last.max(finest);
            if self.step <= 1.5 * last || self.windows == 0 {
                return Ok(last <= finest || self.windows == 0);
            }
            self.windows -= 1;
            self.step = (self.step / divisor).max(last);
            self.matching.reopen();
            self.phase(f64::INFINITY)?;
        }
    }

    /// Integer prices are rounded afterwards. Floats stop where the step is within the tolerance.
    fn finest_step(&self) -> f64 {
        if self.integral {
            return knob("EI", 0.1);
        }
        let matching = &*self.matching;
        let sizes = matching.pairs().map(|(row, col)| {
            2e-13 * matching.paid[row].abs() + 2.0 * f64::EPSILON * matching.price[col].abs()
        });
        sizes.sum::<f64>() / matching.rows() as f64
    }

    /// Frees the rows that are only nearly at their best. After the `finest` step, near is enough for
    /// floats, and the sum of what the rows are behind by is returned.
    pub fn rematch(&mut self, finest: bool) -> Flow<f64> {
        let cols = self.matching.cols();
        if !self.matching.price[..cols].iter().all(|price| price.is_tame()) {
            return Err(Stop::TooLarge);
        }
        if self.integral {
            self.matching.price.iter_mut().for_each(|price| *price = price.floor());
            self.matching.level = self.matching.level.floor();
            self.market.round_bounds();
        }
        let allowance = if finest && !self.integral { 3.0 * self.finest_step() } else { 0.0 };
        self.earlier.copy_from_slice(self.matching.col_of_row);
        self.matching.reopen();
        let mut keeper = Keeper::allowing(self.earlier, allowance);
        for row in 0..self.matching.rows() {
            self.watch.spend_scattered(self.market.candidates(row).cols.len() + 1)?;
            let best = self.market.offer(row, self.matching)?.value;
            let cost = self.matching.paid[row];
            keeper.keep(self.matching, row, cost, best);
        }
        Ok(keeper.slack)
    }
}

/// How many rows are sampled for [`typical_gap`].
const SAMPLED_ROWS: usize = 32;

/// The median spacing of a row's best few distinct values. It takes no notice of blockers or other
/// outliers. `None` if there is no such thing, as when all costs tie.
fn typical_gap<M: Market>(market: &mut M, matching: &Matching<'_, f64>) -> Flow<Option<f64>> {
    let (mut gaps, mut found) = ([0.0; SAMPLED_ROWS], 0);
    for row in (0..matching.rows()).step_by(matching.rows().div_ceil(SAMPLED_ROWS)) {
        let best = market.offer(row, matching)?.value;
        let candidates = market.candidates(row);
        let after = |last: f64| {
            // Closer than this, two values are the same but for rounding.
            let same = last + 1e-12 * last.abs();
            let values = candidates
                .pairs()
                .map(|(col, cost)| cost - matching.price[col])
                .chain([candidates.bound]);
            values.filter(|&value| value > same).fold(f64::INFINITY, f64::min)
        };
        let second = after(best);
        let fourth = after(after(second));
        let gap = if fourth - best < 1000.0 * (second - best) {
            (fourth - best) / 3.0
        } else {
            second - best
        };
        if gap.is_tame() {
            gaps[found] = gap;
            found += 1;
        }
    }
    Ok((found > 0).then(|| *gaps[..found].select_nth_unstable_by(found / 2, f64::total_cmp).1))
}
