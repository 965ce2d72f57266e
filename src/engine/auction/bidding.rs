//! Bidding. A free row takes its best column from whoever holds it, and lowers the price until its
//! second best is as good, and then by a further epsilon.
//!
//! With no epsilon every row stays at a best column, so the matching stays valid, but rows may outbid
//! one another for ever. With an epsilon they cannot, and are only within a few epsilons of their best.

use super::market::Market;
use crate::engine::budgets::Budget;
use crate::engine::path::Best;
use crate::engine::source::CandidateSource;
use crate::engine::state::{EarlierChoices, FREE, Matching, OUT};
use crate::error::{Fallible, Stop};
use crate::exact::Value;
use crate::kernels::{CACHED_LINES, prefetch};
use crate::runtime::{Arena, Watch, Work};

/// A row's pairs are fetched this many bids before its turn.
const LOOKAHEAD: usize = 6;

/// The dummy node passes over this many lines in the time of one bid.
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

/// The market of a one-to-one matching.
pub(in crate::engine) struct Bidding<'a, 'm, M> {
    pub(super) source: &'a mut M,
    pub(super) matching: &'a mut Matching<'m, f64>,
    /// All costs are whole numbers.
    integral: bool,
    most_drop: f64,
    watch: &'a Watch<'a>,
    /// Each row's choice at the end of the last phase.
    earlier: &'a mut [u32],
    waiting: Waiting<'a>,
    /// For a row that is out, a value under which none of its columns lies.
    forgone: &'a mut [f64],
    /// Bids made, and the dummy node's passes in the same unit.
    bids: usize,
}

impl<'a, 'm, M: CandidateSource> Bidding<'a, 'm, M> {
    pub(super) fn new(
        source: &'a mut M,
        matching: &'a mut Matching<'m, f64>,
        integral: bool,
        arena: &mut Arena<'a>,
    ) -> Fallible<Self> {
        let rows = matching.rows();
        Ok(Self {
            waiting: Waiting {
                ring: arena.take((rows + 1).next_power_of_two(), 0)?,
                first: 0,
                len: 0,
            },
            forgone: arena.take(if matching.row_skip_costs().exist() { rows } else { 0 }, 0.0)?,
            bids: 0,
            watch: arena.watch(),
            earlier: arena.take(rows, 0)?,
            most_drop: 0.0,
            integral,
            source,
            matching,
        })
    }

    /// Fetches the prices for a row whose pairs have arrived, and then the holder of its best column.
    #[inline(always)]
    fn prefetch_columns(&self) {
        let (price, row_of_col) = (self.matching.price(), self.matching.row_of_col());
        for &col in self.source.candidates(self.waiting.peek(LOOKAHEAD / 2)).cols {
            prefetch(price.as_ptr().wrapping_add(col as usize));
        }
        let likely = self.source.candidates(self.waiting.peek(1)).best(price).col;
        prefetch(row_of_col.as_ptr().wrapping_add(likely));
    }

    /// The next free row and its best column, with staying out counted as a second best.
    #[inline(always)]
    fn next_bidder(&mut self, tolerance: f64) -> Fallible<(usize, Best)> {
        let row = self.waiting.pop();
        self.bids += 1;
        self.watch.count(Work::Bids, 1);
        if self.waiting.len > 2 * LOOKAHEAD {
            self.source.prefetch_place(self.waiting.peek(2 * LOOKAHEAD));
            self.source.candidates(self.waiting.peek(LOOKAHEAD)).prefetch();
            if self.matching.cols() > CACHED_LINES && !self.source.is_local() {
                self.prefetch_columns();
            }
        }
        self.watch.spend_scattered(self.source.candidates(row).cols.len() + 1)?;
        let mut best = self.source.best_within(tolerance, row, self.matching)?;
        best.second = best.second.max(best.value).min(self.matching.out_value(row));
        if best.value.min(best.second) == f64::INFINITY {
            Err(Stop::Infeasible)
        } else {
            Ok((row, best))
        }
    }

    #[inline(always)]
    fn take(&mut self, row: usize, best: Best, epsilon: f64) {
        let drop = (best.second - best.value).min(self.most_drop) + epsilon;
        self.waiting.push(self.matching.outbid(row, best.col, best.cost, drop));
    }

    /// The dummy node's own bid, when it is full and still wanted. It lowers the dummy price an epsilon below where
    /// it gains a vacancy, then takes the columns and sends back the rows that the dummy price has passed.
    #[inline(never)]
    fn bid_as_dummy(&mut self, epsilon: f64) -> Fallible {
        let Self { matching, waiting, forgone, watch, .. } = self;
        let cols = if matching.col_skip_costs().exist() { matching.cols() } else { 0 };
        self.bids += 1 + (cols + forgone.len()) / LINES_PER_BID;
        let of_cols = (0..cols).filter(|&col| matching.row_of_col()[col] != OUT);
        let of_rows = (0..forgone.len()).filter(|&row| matching.col_of_row()[row] == OUT);
        let thresholds = (of_cols
            .map(|col| matching.price()[col] - matching.col_skip_costs().of(col)))
        .chain(of_rows.map(|row| matching.row_skip_costs().of(row) - forgone[row]));
        watch.spend_scattered(cols + forgone.len())?;
        let highest = (thresholds.enumerate())
            .try_fold(f64::NEG_INFINITY, |highest, (turn, next)| {
                watch.at_turn(turn).map(|()| highest.max(next))
            })?;
        let present = matching.dummy_price();
        matching.set_dummy_price(highest.max(present - self.most_drop).min(present) - epsilon);
        for col in 0..cols {
            watch.at_turn(col)?;
            waiting.push(matching.enforce_cap(col));
        }
        for (row, &forgone) in forgone.iter().enumerate() {
            watch.at_turn(row)?;
            if matching.col_of_row()[row] == OUT && matching.is_worth(row, forgone) {
                matching.release(row);
                waiting.push(row as u32);
            }
        }
        Ok(())
    }
}

impl<M: CandidateSource> Market for Bidding<'_, '_, M> {
    type Source = M;

    fn source(&self) -> &M {
        self.source
    }

    fn rows(&self) -> usize {
        self.matching.rows()
    }

    fn rows_may_stay_out(&self) -> bool {
        self.matching.row_skip_costs().exist()
    }

    fn reopen(&mut self) {
        self.matching.reopen();
    }

    fn most_drop(&mut self) -> &mut f64 {
        &mut self.most_drop
    }

    fn queue_free_rows(&mut self) {
        self.waiting.len = 0;
        for (row, &link) in self.matching.col_of_row().iter().enumerate() {
            self.waiting.push(if link == FREE { row as u32 } else { FREE });
        }
        self.forgone.fill(f64::NEG_INFINITY);
    }

    fn waiting(&self) -> usize {
        self.waiting.len
    }

    fn reduce_rows(&mut self, work: usize) -> Fallible {
        let done = |this: &Self| this.bids + this.source.extra_work();
        let end = done(self) + work;
        while self.waiting.len > 0 && done(self) < end {
            let (row, best) = self.next_bidder(0.0)?;
            let dummy_is_full =
                self.matching.row_of_col()[best.col] == OUT && self.matching.vacancies() == 0;
            if best.value < best.second && !dummy_is_full {
                self.take(row, best, 0.0);
            } else {
                // With several best choices it has no price to lower.
                self.source.candidates(row).choose(self.matching, row, best);
            }
        }
        Ok(())
    }

    fn bid(&mut self, epsilon: f64, tolerance: f64, left: usize, bids: usize) -> Fallible {
        let (end, rows) = (self.bids + bids, self.rows());
        self.watch.set_progress(rows - self.waiting.len, rows);
        while self.waiting.len > left && self.bids < end {
            let (row, best) = self.next_bidder(tolerance)?;
            let stays_out = !self.matching.is_worth(row, best.value);
            if self.matching.vacancies() == 0
                && (stays_out || self.matching.row_of_col()[best.col] == OUT)
            {
                self.waiting.push(row as u32);
                self.bid_as_dummy(epsilon)?;
            } else if stays_out {
                self.forgone[row] = best.value.min(self.source.candidates(row).bound);
                self.matching.choose(row, None, best.value);
            } else {
                self.take(row, best, epsilon);
            }
        }
        Ok(())
    }

    fn search(&mut self, budget: Budget) -> Fallible<bool> {
        self.source.search(self.matching, budget)
    }

    fn mean_sizes(&self) -> Fallible<[f64; 2]> {
        let (matching, mut sums) = (&*self.matching, [0.0; 2]);
        for (turn, (row, col)) in matching.pairs().enumerate() {
            self.watch.at_turn(turn)?;
            sums = [
                sums[0] + matching.chosen_costs()[row].abs(),
                sums[1] + matching.price()[col].abs(),
            ];
        }
        Ok(sums.map(|sum| sum / matching.rows() as f64))
    }

    fn round_prices(&mut self, keeps_ties: bool) {
        self.matching.round_prices_down(if keeps_ties {
            rarest_fraction(self.matching.price())
        } else {
            0.0
        });
        if self.integral {
            self.source.round_bounds();
        }
    }

    fn rematch(&mut self, allowance: f64) -> Fallible<f64> {
        let Self { source, matching, watch, earlier, .. } = self;
        if !matching.price()[..matching.cols()].iter().all(|price| price.is_tame()) {
            return Err(Stop::Overflow);
        }
        earlier.copy_from_slice(matching.col_of_row());
        matching.reopen();
        let mut earlier = EarlierChoices::allowing(earlier, allowance);
        for row in 0..matching.rows() {
            watch.spend_scattered(source.candidates(row).cols.len() + 1)?;
            let (cost, best) = (matching.chosen_costs()[row], source.best(row, matching)?.value);
            earlier.keep(matching, row, cost, best);
        }
        Ok(earlier.optimality_gap)
    }
}

/// Among whole costs, prices that tie have nearly the same fractional part. Rounding at a rare one
/// keeps them together.
fn rarest_fraction(prices: &[f64]) -> f64 {
    const BINS: usize = 16;
    let mut counts = [0usize; BINS];
    for price in prices {
        counts[((price - price.floor()) * BINS as f64) as usize % BINS] += 1;
    }
    let around = |edge: usize| {
        (edge + BINS - 2..edge + BINS + 2).map(|bin| counts[bin % BINS]).sum::<usize>()
    };
    (0..BINS).min_by_key(|&edge| around(edge)).unwrap_or(0) as f64 / BINS as f64
}
