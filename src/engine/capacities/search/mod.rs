//! The shortest augmenting path, where lines have several partners.
//!
//! The frontier keeps the columns' distances, as in the plain search. What is new is the way on from
//! a column: not to its one row, but to its holders, weakest first, and only as far as the search gets.

mod update;

use super::any_frontier::AnyFrontier;
use super::margins::Margins;
use super::network::{COLS, Line, Network, ROWS};
use super::pairs::{NONE, Pair};
use crate::engine::budgets::{Budget, VISITS_PER_TIED_READ};
use crate::engine::path::Best;
use crate::engine::state::Assignment;
use crate::error::{Fallible, Stop};
use crate::exact::Value;
use crate::runtime::{Arena, Heap, Stack, Watch, Work};

/// In place of what a line was reached from.
const ROOT: u32 = NONE - 1;
const DUMMY: u32 = NONE - 2;
/// Plus a column, it stands for that column's margin.
const MARGIN_OF: u32 = 1 << 31;

/// The events of one distance fall into four classes, which are this far apart in their order.
const CLASS: u32 = 1 << 30;

const REMEMBERED: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Node {
    /// A side, and one of its lines.
    Line(usize, usize),
    Dummy(usize),
}

/// A step that the search has yet to get as far as.
#[derive(Clone, Copy)]
enum Event {
    /// From a column to its weakest holder.
    Holder(u32),
    /// From a column to its margin's leaver, by their pair.
    Leaver(u32),
    /// From the dummy node to a side's line, and back.
    Entry(u8, u32),
    Exit(u8, u32),
}

/// What a search is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// From a line to the nearest end. A dummy node takes any number of places.
    Nearest,
    /// The same, but of ends that tie, any is better than going back to this dummy node.
    AwayFrom(usize),
    /// From a dummy node to a column short of its quota, or to the other node if that is owed.
    Owed,
    /// The same, but on past the ends, until this many paths might have been found.
    Probe(u64),
}

pub(super) struct Search<'s, 'm, W> {
    pub network: Network<'m, W>,
    frontier: &'s mut dyn AnyFrontier<W>,
    is_dense: bool,
    /// By distance, and among equals by the order of [`Self::expect`].
    pending: Heap<'m, (W, u32), Event>,
    turn: u32,
    /// Each row with its offset: its distance less its dual.
    visited: Stack<'m, (u32, W)>,
    /// The pair that each row was reached through.
    row_via: &'m mut [u32],
    /// Each settled column's distance plus its price.
    col_base: &'m mut [W],
    /// Each settled dummy node's distance, and the node before it.
    dummies: [Option<(W, Option<Node>)>; 2],
    margins: Margins<'m, W>,
    /// The pairs that are in neither a heap nor a margin.
    loose: Stack<'m, u32>,
    /// Rows and margins visited so far, in all searches.
    pub visits: usize,
    /// A moving sum of the last [`REMEMBERED`] or so local searches' visits.
    recent_visits: usize,
    /// Prices may fall further than they must.
    pub may_estimate: bool,
    pub watch: &'m Watch<'m>,
}

impl<'s, 'm, W: Value> Search<'s, 'm, W> {
    pub const BYTES_PER_LINE: usize = size_of::<(u32, W)>() + size_of::<u32>();
    pub const BYTES_PER_EVENT: usize = size_of::<((W, u32), Event)>();

    /// `events` is the most that can be pending. `network` is made last, and is given the room for
    /// the loose pairs, so that it can take the rest of the arena.
    pub fn new(
        frontier: &'s mut dyn AnyFrontier<W>,
        [rows, cols]: [usize; 2],
        events: usize,
        arena: &mut Arena<'m>,
        network: impl FnOnce(&mut Arena<'m>) -> Fallible<(Network<'m, W>, Stack<'m, u32>)>,
    ) -> Fallible<Self> {
        let (pending, visited) = (Heap::new(events, arena)?, arena.stack(rows)?);
        let (row_via, col_base) = (arena.take(rows, NONE)?, arena.take(cols, W::ZERO)?);
        let has_margins = frontier.is_dense() && Margins::<W>::pay([rows, cols]);
        let margins = Margins::new(if has_margins { cols } else { 0 }, arena)?;
        let (network, loose) = network(arena)?;
        Ok(Self {
            network,
            is_dense: frontier.is_dense(),
            frontier,
            pending,
            turn: 0,
            visited,
            row_via,
            col_base,
            dummies: [None; 2],
            margins,
            loose,
            visits: 0,
            recent_visits: 0,
            may_estimate: false,
            watch: arena.watch(),
        })
    }

    /// Whether so many more searches, at the price of the last few, would exceed the budget.
    pub fn would_exceed(&self, budget: Budget, searches: usize) -> bool {
        self.visits.saturating_add(searches.saturating_mul(self.recent_visits) / REMEMBERED)
            > budget.forecast
    }

    /// Forgets all pairs, and keeps the prices. See [`Network::open`].
    pub fn open(&mut self, count: Option<u64>, bounds: impl FnMut(usize, usize) -> [u32; 2]) {
        (0..self.col_base.len()).for_each(|col| self.margins.clear(col));
        for row in 0..self.row_via.len() {
            for (col, cost) in self.network.pairs_of(row) {
                self.frontier.unbar(row, col, cost, self.network.price());
            }
        }
        self.network.open(count, bounds);
    }

    /// Raises the row's dual as far as the invariant is known to allow, so that searches come to it late.
    #[inline]
    pub fn tighten(&mut self, row: usize) -> Fallible {
        self.focus(row);
        let best = self.frontier.best(&self.network, row)?;
        // A row's only column is not barred, which saves copying the row.
        let own = self.network.pairs_of(row).next().map(|(col, _)| col);
        let is_known = best.value < best.second && own != Some(best.col);
        self.network.tighten(row, if is_known { best.value } else { best.second });
        Ok(())
    }

    /// [`Self::augment`] from a row to the nearest end. That is mostly its best column, with no search.
    #[inline]
    pub fn augment_row(&mut self, row: usize) -> Fallible<Node> {
        if self.network.end_searches_at(true, true) {
            self.frontier.reconsider();
        }
        self.focus(row);
        let Best { col, cost, value, second } = self.frontier.best(&self.network, row)?;
        let is_best = value <= second && value < self.network.exit_value(row);
        if !(is_best && value.is_tame() && self.network.is_available(col)) {
            return self.augment(Node::Line(ROWS, row), Goal::Nearest);
        }
        self.network.take_place(col);
        let pair = self.choose(row, col, cost)?;
        self.network.tighten(row, second);
        self.network.put_back(pair);
        self.count_visits(1);
        self.remember_visits(1);
        self.watch.spend_scattered(W::WORK + self.network.lines(ROWS)[row].count as usize)?;
        Ok(Node::Line(COLS, col))
    }

    #[inline(always)]
    fn focus(&mut self, row: usize) {
        if !self.is_dense {
            self.network.focus(row);
        }
    }

    #[inline(always)]
    fn choose(&mut self, row: usize, col: usize, cost: W) -> Fallible<u32> {
        self.frontier.bar(row, col);
        self.network.choose(row, col, cost)
    }

    #[inline(always)]
    fn count_visits(&mut self, visits: usize) {
        self.visits += visits;
        self.watch.count(Work::Visits, visits);
    }

    fn remember_visits(&mut self, visits: usize) {
        self.recent_visits += visits;
        self.recent_visits -= self.recent_visits / REMEMBERED;
    }

    /// Moves one place from the root along a shortest path. Returns the last line on it.
    pub fn augment(&mut self, root: Node, goal: Goal) -> Fallible<Node> {
        let before = self.visits;
        let found = self.find_end(root, goal)?;
        if let Some((end, length)) = found {
            if !length.is_tame() {
                return Err(Stop::Overflow);
            }
            self.follow_back(end)?;
        }
        if goal != Goal::Owed {
            self.remember_visits(self.visits - before);
        }
        self.finish(found.map(|(_, length)| length))?;
        found.map(|(end, _)| end).ok_or(Stop::Infeasible)
    }

    /// A length that the last of so many paths from the dummy node cannot be under.
    pub fn probe(&mut self, dummy: usize, paths: u64) -> Fallible<W> {
        let found = self.find_end(Node::Dummy(dummy), Goal::Probe(paths))?;
        self.finish(None)?;
        let (_, length) = found.ok_or(Stop::Infeasible)?;
        if length.is_tame() { Ok(length) } else { Err(Stop::Overflow) }
    }

    fn is_end(&self, dummy: usize, goal: Goal) -> bool {
        matches!(goal, Goal::Nearest | Goal::AwayFrom(_)) || self.network.excess(dummy) < 0
    }

    /// The path's last line, and its length.
    fn find_end(&mut self, root: Node, goal: Goal) -> Fallible<Option<(Node, W)>> {
        self.watch.count(Work::Searches, 1);
        let of_cols = self.network.dummy_of(COLS);
        let paths = if let Goal::Probe(paths) = goal { paths } else { 0 };
        let is_shunned = goal == Goal::AwayFrom(of_cols) || matches!(root, Node::Line(COLS, _));
        if self
            .network
            .end_searches_at(paths == 0, paths == 0 && !is_shunned && self.is_end(of_cols, goal))
        {
            self.frontier.reconsider();
        }
        match root {
            Node::Line(ROWS, row) => self.visit(row, W::ZERO, ROOT, goal)?,
            Node::Line(_, col) => self.frontier.reach(&self.network, col, W::ZERO, ROOT),
            Node::Dummy(dummy) => self.settle_dummy(dummy, W::ZERO, None, goal)?,
        }
        // Each path needs a way out of the root and an end, and a probe counts both.
        let (mut starts, mut ends) = (0, 0);
        let mut patience = VISITS_PER_TIED_READ;
        loop {
            let (next, order) =
                self.pending.entries().first().map_or((W::INFINITY, 0), |next| next.0);
            // Tied holders are cheaper than a row that must be read, but may be thousands and lead nowhere.
            self.network.looks_into_ties = order >= CLASS && self.visited.len() > patience;
            if self.network.looks_into_ties {
                patience += VISITS_PER_TIED_READ;
            }
            let (node, distance) = if let Some((col, distance)) =
                self.frontier.nearest(&self.network, next)?
            {
                if self.network.is_available(col) {
                    return Ok(Some((Node::Line(COLS, col), distance)));
                }
                let Line { quota, count, .. } = self.network.lines(COLS)[col];
                ends += u64::from(quota.saturating_sub(count));
                self.settle_col(col, distance, goal)?;
                (Node::Line(COLS, col), distance)
            } else {
                let Some(((distance, _), event)) = self.pending.pop(|_, _| ()) else {
                    return Ok(None);
                };
                self.watch.spend_scattered(4 * W::WORK)?;
                match event {
                    Event::Holder(col) => self.follow_holder(col as usize, goal)?,
                    Event::Leaver(pair) => self.visit_holder(pair, goal)?,
                    Event::Entry(side, line) => {
                        let (side, line) = (usize::from(side), line as usize);
                        if root == Node::Dummy(self.network.dummy_of(side)) {
                            starts += u64::from(self.network.entries(side, line));
                        }
                        self.follow_entry(side, line, distance, goal)?;
                    }
                    Event::Exit(side, line) => {
                        let (side, line) = (usize::from(side), line as usize);
                        let dummy = self.network.dummy_of(side);
                        if !self.is_end(dummy, goal) {
                            self.settle_dummy(dummy, distance, Some(Node::Line(side, line)), goal)?;
                        } else if paths == 0 {
                            return Ok(Some((Node::Line(side, line), distance)));
                        } else {
                            ends += u64::from(self.network.exits(side, line));
                        }
                    }
                }
                (root, distance)
            };
            if paths > 0 && starts.min(ends) >= paths {
                return Ok(Some((node, distance)));
            }
        }
    }

    /// Of events that tie, an exit comes first unless the goal shuns it, and then the earliest.
    #[inline(always)]
    fn expect(&mut self, event: Event, distance: W, goal: Goal) {
        let class = match event {
            Event::Exit(side, _) if goal == Goal::AwayFrom(self.network.dummy_of(side.into())) => 3,
            Event::Exit(..) => 0,
            // A column costs next to nothing to reach, and the more are reached the nearer an end.
            Event::Entry(side, _) if usize::from(side) == COLS => 1,
            Event::Holder(_) | Event::Leaver(_) | Event::Entry(..) => 2,
        };
        self.turn = (self.turn + 1) % CLASS;
        self.pending.push((distance, class * CLASS + self.turn), event, |_, _| ());
    }

    #[inline(always)]
    fn expect_exit(&mut self, side: usize, line: usize, base: W, goal: Goal) {
        if self.network.exits(side, line) > 0 && self.dummies[self.network.dummy_of(side)].is_none()
        {
            let threshold = self.network.threshold(side, line);
            let distance = if side == ROWS { base + threshold } else { base - threshold };
            self.expect(Event::Exit(side as u8, line as u32), distance, goal);
        }
    }

    #[inline(always)]
    fn expect_holder(&mut self, col: usize, goal: Goal) {
        if let Some(key) = self.network.weakest_key(col) {
            self.expect(Event::Holder(col as u32), self.col_base[col] + key, goal);
        }
    }

    fn settle_col(&mut self, col: usize, distance: W, goal: Goal) -> Fallible {
        let base = distance + self.network.price()[col];
        self.col_base[col] = base;
        self.expect_exit(COLS, col, base, goal);
        self.expect_holder(col, goal);
        if self.margins.pairs(col).is_empty() {
            return Ok(());
        }
        if !base.is_tame() {
            return Err(Stop::Overflow);
        }
        self.count_visits(1);
        let transfers = &self.margins.transfers(col)[..self.col_base.len()];
        self.frontier.relax_costs(&self.network, transfers, base, MARGIN_OF + col as u32);
        self.watch.spend(transfers.len())?;
        if let Some(pair) = self.margins.leaver(col) {
            let &Pair { row, cost, .. } = self.network.pair(pair);
            let distance = base - cost + self.network.threshold(ROWS, row as usize);
            self.expect(Event::Leaver(pair), distance, goal);
        }
        Ok(())
    }

    fn settle_dummy(
        &mut self,
        dummy: usize,
        distance: W,
        before: Option<Node>,
        goal: Goal,
    ) -> Fallible {
        if self.dummies[dummy].is_some() {
            return Ok(());
        }
        self.dummies[dummy] = Some((distance, before));
        for side in [ROWS, COLS] {
            let lines = if self.network.dummy_of(side) == dummy {
                self.network.lines(side).len()
            } else {
                0
            };
            for line in 0..lines {
                self.watch.spend_scattered(W::WORK)?;
                if let Some(cost) = self.network.entry_cost(side, line) {
                    self.expect(Event::Entry(side as u8, line as u32), distance + cost, goal);
                }
            }
        }
        Ok(())
    }

    fn follow_holder(&mut self, col: usize, goal: Goal) -> Fallible {
        let weakest = self.network.take_weakest(col);
        self.expect_holder(col, goal);
        let Some(pair) = weakest else { return Ok(()) };
        self.loose.push(pair);
        self.visit_holder(pair, goal)
    }

    #[inline(always)]
    fn visit_holder(&mut self, pair: u32, goal: Goal) -> Fallible {
        let &Pair { row, col, cost, .. } = self.network.pair(pair);
        self.visit(row as usize, self.col_base[col as usize] - cost, pair, goal)
    }

    fn follow_entry(&mut self, side: usize, line: usize, distance: W, goal: Goal) -> Fallible {
        if side == COLS {
            self.frontier.reach(&self.network, line, distance, DUMMY);
            return Ok(());
        }
        let from = self.dummies[ROWS].map_or(W::ZERO, |(distance, _)| distance);
        self.visit(line, from - self.network.threshold(ROWS, line), DUMMY, goal)
    }

    fn visit(&mut self, row: usize, offset: W, via: u32, goal: Goal) -> Fallible {
        if self.row_via[row] != NONE {
            return Ok(());
        }
        if !offset.is_tame() {
            return Err(Stop::Overflow);
        }
        self.row_via[row] = via;
        self.visited.push((row as u32, offset));
        self.count_visits(1);
        self.expect_exit(ROWS, row, offset, goal);
        self.focus(row);
        self.watch.spend_scattered(self.network.lines(ROWS)[row].count as usize)?;
        self.frontier.relax(&self.network, row, offset)
    }
}
