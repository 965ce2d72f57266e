//! What a search changes: the pairs along its path, the duals, and where the holders wait.

use super::{DUMMY, MARGIN_OF, Node, ROOT, Search};
use crate::engine::capacities::network::{COLS, ROWS};
use crate::engine::capacities::pairs::{NONE, Pair};
use crate::engine::state::Assignment;
use crate::error::Fallible;
use crate::exact::Value;

/// A margin reads this many holders again in the time of one visit.
const READS_PER_VISIT: usize = 4;

impl<W: Value> Search<'_, '_, W> {
    pub(super) fn follow_back(&mut self, end: Node) -> Fallible {
        match end {
            Node::Line(COLS, col) => self.network.take_place(col),
            Node::Line(side, line) => self.network.exit(side, line),
            Node::Dummy(_) => {}
        }
        let mut next = Some(end);
        while let Some(Node::Line(side, line)) = next {
            self.watch.spend_scattered(W::WORK)?;
            next = match if side == ROWS { self.row_via[line] } else { self.frontier.via(line) } {
                ROOT => None,
                DUMMY => {
                    self.network.enter(side, line);
                    let before =
                        self.dummies[self.network.dummy_of(side)].and_then(|(_, before)| before);
                    if let Some(Node::Line(side, line)) = before {
                        self.network.exit(side, line);
                    }
                    before
                }
                pair if side == ROWS => {
                    let &Pair { col, cost, .. } = self.network.pair(pair);
                    let col = col as usize;
                    self.frontier.unbar(line, col, cost, self.network.price());
                    self.network.give_up(pair);
                    if self.margins.pairs(col).contains(&pair) {
                        self.loose.extend(self.margins.pairs(col).iter().copied());
                        self.visits += self.margins.pairs(col).len() / READS_PER_VISIT;
                        self.margins.clear(col);
                    }
                    Some(Node::Line(COLS, col))
                }
                via => {
                    let row = match via.checked_sub(MARGIN_OF) {
                        Some(from) => self.find_mover(from as usize, line)?,
                        None => via as usize,
                    };
                    let cost = self.frontier.cost(row, line)?;
                    let pair = self.choose(row, line, cost)?;
                    self.loose.push(pair);
                    Some(Node::Line(ROWS, row))
                }
            };
        }
        Ok(())
    }

    /// The row in the margin that gave it its transfer to a column. Its dual will rise with those of the visited.
    fn find_mover(&mut self, from: usize, to: usize) -> Fallible<usize> {
        let (mut mover, mut least) = (self.margins.pairs(from)[0], W::INFINITY);
        for &pair in self.margins.pairs(from) {
            let &Pair { row, cost, .. } = self.network.pair(pair);
            let transfer = self.frontier.cost(row as usize, to)? - cost;
            if transfer < least {
                (mover, least) = (pair, transfer);
            }
            if least <= self.margins.transfers(from)[to] {
                break;
            }
        }
        let &Pair { row, cost, .. } = self.network.pair(mover);
        if std::mem::replace(&mut self.row_via[row as usize], mover) == NONE {
            self.visited.push((row, self.col_base[from] - cost));
        }
        Ok(row as usize)
    }

    /// Puts a loose pair in its column's margin if it is among the weakest, and otherwise in the heap.
    #[inline(always)]
    fn put_back(&mut self, pair: u32) -> Fallible {
        let &Pair { row, col, cost, .. } = self.network.pair(pair);
        let (network, row, col) = (&self.network, row as usize, col as usize);
        let is_single = network.lines(ROWS).get(row).is_some_and(|line| line.max == 1);
        if !(is_single && self.margins.has_room(col) && network.is_weakest(pair)) {
            self.network.put_back(pair);
            return Ok(());
        }
        let loss = |pair| {
            let &Pair { row, cost, .. } = network.pair(pair);
            network.skip_cost(ROWS, row as usize) - cost
        };
        let is_leaver = network.exits(ROWS, row) > 0
            && self.margins.leaver(col).is_none_or(|leaver| loss(pair) < loss(leaver));
        self.frontier.cap(row, cost, self.margins.add(col, pair, is_leaver))
    }

    /// Updates the duals for a path of this length, if there is one, and forgets the search.
    pub(super) fn finish(&mut self, length: Option<W>) -> Fallible {
        self.frontier.finish(&mut self.network, length)?;
        for (dummy, settled) in std::mem::take(&mut self.dummies).into_iter().enumerate() {
            if let (Some((distance, _)), Some(length)) = (settled, length)
                && distance < length
            {
                self.network.lower_dummy_price(dummy, length - distance);
            }
        }
        while let Some((row, offset)) = self.visited.pop() {
            self.row_via[row as usize] = NONE;
            if let Some(length) = length {
                self.network.raise_row_dual(row as usize, length - offset);
                self.tighten(row as usize)?;
            }
        }
        while let Some(pair) = self.loose.pop() {
            self.watch.spend_scattered(W::WORK)?;
            self.put_back(pair)?;
        }
        self.pending.clear();
        self.turn = 0;
        Ok(())
    }
}
