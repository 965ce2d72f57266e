//! From an open network to a balanced one.
//!
//! A search from a line stays local, since a dummy node takes whatever place comes to it. The dummy
//! nodes then pass on their excess. A search from one of them is global, so they *lend* in bulk: the
//! node lowers its price as far as a probe shows that it must, and each line that this makes worth
//! entering searches for itself.

use super::network::{COLS, ROWS};
use super::search::{Goal, Node, Search};
use crate::engine::budgets::{Budget, FEW_COLS, FEWEST_LENT, MOST_DOUBLINGS, TIMID};
use crate::error::Fallible;
use crate::exact::Value;

impl<W: Value> Search<'_, '_, W> {
    /// Checks the costs of the rows that may have pairs. False if it has given up, over budget.
    pub fn balance(&mut self, budget: Budget) -> Fallible<bool> {
        let rows = self.network.lines(ROWS).len();
        for row in 0..rows {
            let line = self.network.lines(ROWS)[row];
            self.watch.set_progress(row, rows);
            self.watch.at_turn(row)?;
            if line.min == 0 && line.max > 0 {
                self.tighten(row)?;
            }
            for _ in 0..line.min {
                self.augment_row(row)?;
            }
            if self.would_exceed(budget, (rows - row) * line.min as usize) {
                return Ok(false);
            }
        }
        if self.network.dummy_of(COLS) == COLS {
            // No row is over its minimum, so their dummy node may start wherever none is worth entering.
            let costs = (0..rows).filter_map(|row| self.network.entry_cost(ROWS, row));
            let least = costs.reduce(|least, cost| if cost < least { cost } else { least });
            self.network.lower_dummy_price(ROWS, least.unwrap_or(W::ZERO));
        } else if !self.lend(ROWS, &mut 0, budget)? {
            return Ok(false);
        }
        self.pass_on_excess(budget)
    }

    fn total_excess(&self) -> i64 {
        self.network.excess(ROWS).max(0) + self.network.excess(COLS).max(0)
    }

    /// Each plain search lessens the excess, and lending waits until it is less than at the last
    /// time, so this ends. Where lending gains little, it waits ever longer.
    fn pass_on_excess(&mut self, budget: Budget) -> Fallible<bool> {
        let (mut lend_at, mut wait, mut cursor) = (i64::MAX, 1, 0);
        let has_few_cols = self.network.lines(COLS).len() <= FEW_COLS;
        let mut doublings = 0;
        while let Some(dummy) =
            [ROWS, COLS].into_iter().find(|&dummy| self.network.excess(dummy) > 0)
        {
            let (excess, before) = (self.network.excess(dummy), self.total_excess());
            if self.visits > budget.forecast {
                return Ok(false);
            }
            let is_global_cheap = dummy == COLS && has_few_cols;
            if excess < FEWEST_LENT || is_global_cheap || before > lend_at {
                self.augment(Node::Dummy(dummy), Goal::Owed)?;
                continue;
            }
            let drop = self.probe(dummy, excess as u64)?;
            if drop > W::ZERO {
                self.network
                    .lower_dummy_price(dummy, (0..doublings).fold(drop, |drop, _| drop + drop));
            }
            if !self.lend(dummy, &mut cursor, budget)? {
                return Ok(false);
            }
            wait =
                if before - self.total_excess() < FEWEST_LENT { before.min(2 * wait) } else { 1 };
            lend_at = before - wait;
            // Where the lines that enter mostly displace one another, the probe's bound is far too low.
            // Going too far is cheap to undo only with few columns.
            let is_timid = (1..=before / TIMID).contains(&(before - self.total_excess()));
            doublings = if is_timid && has_few_cols && self.may_estimate {
                MOST_DOUBLINGS.min(doublings + 1)
            } else {
                doublings.saturating_sub(1)
            };
        }
        debug_assert!(self.network.is_balanced());
        Ok(true)
    }

    /// Takes every entry from the node whose reduced cost is negative, as the invariant demands.
    /// Those of cost 0 are tried while it has an excess, from line `cursor` on, and until the searches
    /// that only led back have cost as much as a global one.
    fn lend(&mut self, dummy: usize, cursor: &mut usize, budget: Budget) -> Fallible<bool> {
        let [rows, cols] = [ROWS, COLS].map(|side| self.network.lines(side).len());
        let (first, mut wasted) = (*cursor, 0);
        for at in (first..rows + cols).chain(0..first) {
            let (side, line) = if at < rows { (ROWS, at) } else { (COLS, at - rows) };
            self.watch.spend_scattered(W::WORK)?;
            while self.network.dummy_of(side) == dummy
                && let Some(cost) = self.network.entry_cost(side, line)
            {
                let (excess, visits) = (self.network.excess(dummy), self.visits);
                let is_forced = cost < W::ZERO;
                if !(is_forced || cost == W::ZERO && excess > 0 && wasted <= rows + cols) {
                    break;
                }
                self.network.enter(side, line);
                let root = Node::Line(side, line);
                let end = if is_forced && side == ROWS {
                    self.augment_row(line)?
                } else {
                    self.augment(
                        root,
                        if is_forced { Goal::Nearest } else { Goal::AwayFrom(dummy) },
                    )?
                };
                if side == ROWS && self.would_exceed(budget, rows - line) {
                    return Ok(false);
                }
                if !is_forced && self.network.excess(dummy) == excess {
                    (wasted, *cursor) = (wasted + self.visits - visits, at);
                    break;
                }
                // It went straight back. A column that was short of its quota has kept the place.
                if end == root && self.network.excess(dummy) == excess {
                    break;
                }
            }
        }
        Ok(true)
    }
}
