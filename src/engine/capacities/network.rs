//! The state of a problem with capacities: a flow that is optimal, but not yet balanced.
//!
//! Each side has a dummy node, which grants each line a *quota* of pairs within its bounds. Where the
//! number of pairs is free, the two are one node. A line's *threshold* is the dual at which one
//! place more or less makes no difference. The invariant is complementary slackness:
//!
//! - cost - row dual - price is at most 0 for a chosen pair, and at least 0 for any other;
//! - a line's dual is at most its threshold if its quota is over its minimum, and at least that if
//!   its quota is under its maximum.
//!
//! Prices only fall and row duals only rise, so the candidate lists' bounds hold here too.

use super::pairs::{NONE, Pair, Pairs};
use crate::engine::state::{Assignment, FREE, OUT, SkipCosts};
use crate::error::Fallible;
use crate::exact::Value;
use crate::kernels::LANES;
use crate::runtime::{Arena, Stack};

/// Indexes the arrays of two.
pub(super) const ROWS: usize = 0;
pub(super) const COLS: usize = 1;

#[derive(Clone, Copy, Default)]
pub(super) struct Line {
    pub min: u32,
    pub max: u32,
    pub quota: u32,
    /// The pairs that it is in.
    pub count: u32,
    /// The head of a row's list, or the top of a column's heap.
    first: u32,
}

pub(crate) struct Network<'m, W> {
    lines: [&'m mut [Line]; 2],
    /// The rows' duals, and the prices. A row's is infinite if no path can ever lead on from it.
    /// The prices are padded to whole vectors with -inf.
    duals: [&'m mut [W]; 2],
    pairs: Pairs<'m, W>,
    skip_costs: [SkipCosts<'m, W>; 2],
    /// Which dummy node serves each side.
    dummy_of: [usize; 2],
    dummy_price: [W; 2],
    /// The places that each dummy node has yet to pass on. Negative for those that it is owed.
    excess: [i64; 2],
    /// The greatest size that a dummy price has had.
    largest_dummy_price: W,
    prices_are_flat: bool,
    /// For each column, the last row that was in focus while it held the column.
    held_by: &'m mut [u32],
    /// Which columns end a search at once: those short of their quota, and those that the dummy node
    /// would grant another place for nothing.
    ends_at: (bool, bool),
    /// See [`Assignment::looks_into_ties`].
    pub(super) looks_into_ties: bool,
}

impl<'m, W: Value> Network<'m, W> {
    pub const BYTES_PER_LINE: usize = size_of::<Line>() + size_of::<W>() + size_of::<u32>();

    /// Not ready until it has been opened. `pool` may take what is left of the arena.
    pub(super) fn new(
        [rows, cols]: [usize; 2],
        skip_costs: [SkipCosts<'m, W>; 2],
        is_count_free: bool,
        arena: &mut Arena<'m>,
        pool: impl FnOnce(&mut Arena<'m>) -> Fallible<Stack<'m, Pair<W>>>,
    ) -> Fallible<Self> {
        let price = arena.take(cols.next_multiple_of(LANES), -W::INFINITY)?;
        let mut network = Self {
            lines: [
                arena.take(rows, Line { first: NONE, ..Line::default() })?,
                arena.take(cols, Line::default())?,
            ],
            duals: [arena.take(rows, W::ZERO)?, price],
            held_by: arena.take(cols, NONE)?,
            pairs: Pairs::new(pool(arena)?),
            skip_costs,
            dummy_of: [ROWS, if is_count_free { ROWS } else { COLS }],
            dummy_price: [W::ZERO; 2],
            excess: [0; 2],
            largest_dummy_price: W::ZERO,
            prices_are_flat: !matches!(skip_costs[COLS], SkipCosts::Each(_)),
            ends_at: (true, true),
            looks_into_ties: false,
        };
        (0..cols).for_each(|col| network.duals[COLS][col] = network.threshold(COLS, col));
        Ok(network)
    }

    /// Before any row has been read.
    pub(super) fn set_price(&mut self, col: usize, price: W) {
        (self.duals[COLS][col], self.prices_are_flat) = (price, false);
    }

    /// Forgets all pairs, and keeps the prices. `bounds(side, line)` gives the least and the most.
    pub(super) fn open(
        &mut self,
        count: Option<u64>,
        mut bounds: impl FnMut(usize, usize) -> [u32; 2],
    ) {
        self.pairs.clear();
        self.ends_at = (false, false);
        self.held_by.fill(NONE);
        self.duals[ROWS].fill(-W::INFINITY);
        self.excess = count.map_or([0; 2], |count| [count as i64, -(count as i64)]);
        for side in [ROWS, COLS] {
            for line in 0..self.lines[side].len() {
                let [min, max] = bounds(side, line);
                let is_wanted = side == COLS && self.duals[COLS][line] < self.threshold(COLS, line);
                let quota = if is_wanted { max } else { min };
                self.lines[side][line] = Line { min, max, quota, count: 0, first: NONE };
                self.excess[self.dummy_of[side]] +=
                    if side == ROWS { -i64::from(quota) } else { quota.into() };
            }
        }
    }

    #[inline(always)]
    pub(super) fn lines(&self, side: usize) -> &[Line] {
        self.lines[side]
    }

    #[inline(always)]
    pub(super) fn dual(&self, side: usize, line: usize) -> W {
        self.duals[side][line]
    }

    #[inline(always)]
    pub(super) fn dummy_of(&self, side: usize) -> usize {
        self.dummy_of[side]
    }

    #[inline(always)]
    pub(super) fn excess(&self, dummy: usize) -> i64 {
        self.excess[dummy]
    }

    pub(super) fn dummy_price(&self, side: usize) -> W {
        self.dummy_price[self.dummy_of[side]]
    }

    pub(super) fn largest_dummy_price(&self) -> W {
        self.largest_dummy_price
    }

    /// A line that may not skip has equal bounds, and so no use for its skip cost.
    #[inline(always)]
    pub(super) fn skip_cost(&self, side: usize, line: usize) -> W {
        let skip_cost = self.skip_costs[side].of(line);
        if skip_cost < W::INFINITY { skip_cost } else { W::ZERO }
    }

    #[inline(always)]
    pub(super) fn threshold(&self, side: usize, line: usize) -> W {
        let (skip_cost, dummy_price) = (self.skip_cost(side, line), self.dummy_price(side));
        if side == ROWS { skip_cost - dummy_price } else { skip_cost + dummy_price }
    }

    /// How many times a path can come from the dummy node to the line: a row gains a place by it,
    /// and a column loses one.
    #[inline(always)]
    pub(super) fn entries(&self, side: usize, line: usize) -> u32 {
        let Line { min, max, quota, .. } = self.lines[side][line];
        if side == ROWS { max - quota } else { quota - min }
    }

    /// How many times a path can go from the line to the dummy node, which does the reverse.
    #[inline(always)]
    pub(super) fn exits(&self, side: usize, line: usize) -> u32 {
        let Line { min, max, .. } = self.lines[side][line];
        max - min - self.entries(side, line)
    }

    /// The reduced cost of an entry, if there is one that leads anywhere.
    #[inline(always)]
    pub(super) fn entry_cost(&self, side: usize, line: usize) -> Option<W> {
        let dual = self.duals[side][line];
        (self.entries(side, line) > 0 && dual < W::INFINITY).then(|| {
            let threshold = self.threshold(side, line);
            if side == ROWS { dual - threshold } else { threshold - dual }
        })
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, side: usize, line: usize) {
        debug_assert!(self.entries(side, line) > 0);
        let quota = &mut self.lines[side][line].quota;
        *quota = if side == ROWS { *quota + 1 } else { *quota - 1 };
        self.excess[self.dummy_of[side]] -= 1;
    }

    #[inline(always)]
    pub(super) fn exit(&mut self, side: usize, line: usize) {
        debug_assert!(self.exits(side, line) > 0);
        let quota = &mut self.lines[side][line].quota;
        *quota = if side == ROWS { *quota - 1 } else { *quota + 1 };
        self.excess[self.dummy_of[side]] += 1;
    }

    #[inline(always)]
    pub(super) fn lower_price(&mut self, col: usize, drop: W) {
        self.duals[COLS][col] = self.duals[COLS][col] - drop;
        self.prices_are_flat &= drop == W::ZERO;
    }

    /// The caller restores the invariant of the node's entries.
    pub(super) fn lower_dummy_price(&mut self, dummy: usize, drop: W) {
        let price = self.dummy_price[dummy] - drop;
        self.dummy_price[dummy] = price;
        let size = if price < W::ZERO { -price } else { price };
        if size > self.largest_dummy_price {
            self.largest_dummy_price = size;
        }
    }

    #[inline(always)]
    pub(super) fn raise_row_dual(&mut self, row: usize, dual: W) {
        if dual > self.duals[ROWS][row] {
            self.duals[ROWS][row] = dual;
        }
    }

    /// The value to the row of giving a place back, or infinity if it may not.
    #[inline(always)]
    pub(super) fn exit_value(&self, row: usize) -> W {
        if self.exits(ROWS, row) > 0 { self.threshold(ROWS, row) } else { W::INFINITY }
    }

    /// `least` is no more than the row's value for any column that it does not hold.
    #[inline(always)]
    pub(super) fn tighten(&mut self, row: usize, least: W) {
        let exit = self.exit_value(row);
        self.raise_row_dual(row, if exit < least { exit } else { least });
    }

    /// Makes room at an available column: its quota grows, unless it is short of that.
    #[inline(always)]
    pub(super) fn take_place(&mut self, col: usize) {
        let Line { quota, count, .. } = self.lines[COLS][col];
        if count >= quota {
            self.exit(COLS, col);
        }
    }

    /// Returns whether that is a change.
    pub(super) fn end_searches_at(&mut self, short_of_quota: bool, with_free_place: bool) -> bool {
        std::mem::replace(&mut self.ends_at, (short_of_quota, with_free_place)) != self.ends_at
    }

    /// Must come before [`Assignment::is_barred`] is asked about the row.
    #[inline(always)]
    pub(super) fn focus(&mut self, row: usize) {
        for pair in self.pairs.list(self.lines[ROWS][row].first) {
            self.held_by[pair.col as usize] = row as u32;
        }
    }

    #[inline(always)]
    pub(super) fn pair(&self, pair: u32) -> &Pair<W> {
        &self.pairs[pair]
    }

    /// The row's (column, cost) pairs, in order.
    #[inline(always)]
    pub fn pairs_of(&self, row: usize) -> impl Iterator<Item = (usize, W)> {
        self.pairs.list(self.lines[ROWS][row].first).map(|pair| (pair.col as usize, pair.cost))
    }

    /// The new pair is loose: it is in no heap until [`Self::put_back`].
    #[inline(always)]
    pub(super) fn choose(&mut self, row: usize, col: usize, cost: W) -> Fallible<u32> {
        self.lines[COLS][col].count += 1;
        let line = &mut self.lines[ROWS][row];
        line.count += 1;
        self.pairs.insert(&mut line.first, row as u32, col as u32, cost)
    }

    /// The pair must be loose.
    #[inline(always)]
    pub(super) fn give_up(&mut self, pair: u32) {
        let Pair { row, col, .. } = self.pairs[pair];
        self.held_by[col as usize] = NONE;
        self.lines[COLS][col as usize].count -= 1;
        let line = &mut self.lines[ROWS][row as usize];
        line.count -= 1;
        self.pairs.remove(&mut line.first, pair);
    }

    /// The key of the column's holder that would lose least by leaving it.
    #[inline(always)]
    pub(super) fn weakest_key(&self, col: usize) -> Option<W> {
        let top = self.lines[COLS][col].first;
        (top != NONE).then(|| self.pairs[top].key)
    }

    /// Makes that holder's pair loose, unless its key was out of date.
    #[inline(always)]
    pub(super) fn take_weakest(&mut self, col: usize) -> Option<u32> {
        let pair = self.pairs.pop(&mut self.lines[COLS][col].first);
        let Pair { row, cost, key, .. } = self.pairs[pair];
        let dual = self.duals[ROWS][row as usize];
        if dual < W::INFINITY && dual - cost <= key {
            return Some(pair);
        }
        self.put_back(pair);
        None
    }

    /// For a loose pair, whether or not it is still chosen.
    #[inline(always)]
    pub(super) fn put_back(&mut self, pair: u32) {
        let Pair { row, col, cost, .. } = self.pairs[pair];
        match self.duals[ROWS].get(row as usize) {
            None => self.pairs.recycle(pair),
            Some(&dual) if dual < W::INFINITY => {
                self.pairs.push(&mut self.lines[COLS][col as usize].first, pair, dual - cost)
            }
            Some(_) => {}
        }
    }

    /// Whether no holder in the heap of a chosen pair's column is weaker, and a path may lead on from it.
    #[inline(always)]
    pub(super) fn is_weakest(&self, pair: u32) -> bool {
        let Pair { row, col, cost, .. } = self.pairs[pair];
        let dual = self.duals[ROWS][row as usize];
        dual < W::INFINITY && self.weakest_key(col as usize).is_none_or(|key| dual - cost <= key)
    }

    /// Whether every line has its quota, and the dummy nodes nothing left over.
    pub(super) fn is_balanced(&self) -> bool {
        self.excess == [0; 2]
            && self.lines.iter().all(|side| side.iter().all(|line| line.count == line.quota))
    }
}

impl<W: Value> Assignment for Network<'_, W> {
    type Value = W;

    #[inline(always)]
    fn cols(&self) -> usize {
        self.held_by.len()
    }

    #[inline(always)]
    fn price(&self) -> &[W] {
        self.duals[COLS]
    }

    #[inline(always)]
    fn prices_are_flat(&self) -> bool {
        self.prices_are_flat
    }

    #[inline(always)]
    fn is_available(&self, col: usize) -> bool {
        let Line { max, quota, count, .. } = self.lines[COLS][col];
        if count < quota {
            return self.ends_at.0;
        }
        self.ends_at.1 && quota < max && self.duals[COLS][col] <= self.threshold(COLS, col)
    }

    #[inline(always)]
    fn ceiling(&self, row: usize) -> W {
        let may_skip = self.dummy_of[COLS] == ROWS && self.lines[ROWS][row].min == 0;
        if may_skip { self.threshold(ROWS, row) } else { W::INFINITY }
    }

    #[inline(always)]
    fn link_of_row(&self, row: usize) -> u32 {
        let Line { quota, count, .. } = self.lines[ROWS][row];
        if count < quota { FREE } else { OUT }
    }

    #[inline(always)]
    fn sole_holder(&self, _: usize) -> Option<usize> {
        None
    }

    #[inline(always)]
    fn barred(&self, row: usize) -> impl Iterator<Item = usize> {
        let Line { max, first, .. } = self.lines[ROWS][row];
        self.pairs.list(if max > 1 { first } else { NONE }).map(|pair| pair.col as usize)
    }

    #[inline(always)]
    fn looks_into_ties(&self) -> bool {
        self.looks_into_ties
    }

    #[inline(always)]
    fn is_barred(&self, row: usize, col: usize) -> bool {
        self.held_by[col] == row as u32
    }
}
