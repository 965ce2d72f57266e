//! The first tree, from any prices: each row takes what it can of its best columns.

use super::basis::{Arc, Link};
use super::listing::Lister;
use super::network::Network;
use super::{Amount, COLS, ENDLESS, ROWS, quantile};
use crate::demands::roughly;
use crate::error::Fallible;
use crate::exact::Value;
use crate::runtime::{Arena, Stack};

/// What is known of an optimum beforehand.
pub(super) struct Guess<'m, W: Value> {
    pub price: &'m mut [W::Compact],
    /// That of the coarser level, if there was one.
    pub reach: Option<W>,
    /// Its pairs, by row, if its lines stand for neighbours. Among ties, only they show where a row should go.
    pub pairs: Stack<'m, (f64, u32)>,
    /// The lines of each side in one of its own.
    pub groups: [usize; 2],
}

impl<W: Value> Network<'_, W> {
    pub fn open(
        &mut self,
        lister: &mut Lister<'_, '_, W>,
        guess: &Guess<'_, W>,
        mut arena: Arena<'_>,
    ) -> Fallible {
        for (node, &price) in (self.rows..).zip(&*guess.price) {
            let price = Some(W::expanded(price)).filter(|price| price.is_tame()).unwrap_or(W::ZERO);
            self.basis.set_potential(node, -if self.are_whole { price.whole() } else { price });
        }
        self.open_dummy(COLS, arena.scope())?;
        self.list_rows(lister, guess)?;
        self.open_dummy(ROWS, arena.scope())?;
        for line in 0..self.lines {
            self.watch.at_turn(line)?;
            let potential = self.basis.potential(line);
            self.anchor(line, self.level.lines[line].most, potential);
            self.basis.largest = self.basis.largest.greater(potential.size());
        }
        self.basis.usual = self.basis.largest;
        let (listed, tolerance) = (self.arcs.len(), self.tolerance());
        // A slack arc that gains comes before the pairs, and one that ties comes after them.
        for line in 0..self.lines {
            self.watch.at_turn(line)?;
            if self.level.lines[line].slack > 0 {
                let arc = self.slack_arc(line);
                let arc =
                    if self.basis.reduced_cost(&arc) < -tolerance { self.fill(arc).0 } else { arc };
                self.add(arc)?;
            }
        }
        let mut left = self.level.count.unwrap_or(ENDLESS);
        for at in 0..self.arcs.len() {
            self.watch.at_turn(at)?;
            let arc = self.arcs[at];
            let is_empty = arc.from != arc.to && self.sends(arc.from as usize);
            if is_empty && (left > 0 || at >= listed) && self.basis.reduced_cost(&arc) <= tolerance
            {
                let sent;
                (self.arcs[at], sent) = self.fill(arc);
                left -= sent;
            }
        }
        self.arcs.retain(|arc| arc.from != arc.to);
        lister.prune(self)?;
        self.activate()
    }

    /// Gives a side's dummy line the dual at which it just gets its amount. No line that may stay
    /// out altogether is left with a dual over its threshold.
    fn open_dummy(&mut self, side: usize, mut arena: Arena<'_>) -> Fallible {
        let (first, lines) = (side * self.rows, self.level.of_side(side));
        let signed = |value: W| if side == ROWS { value } else { -value };
        let skip_cost = |at: usize| W::expanded(lines[at].skip_cost);
        let mut dual = W::ZERO;
        if let Some(shortfall) = self.level.shortfall(side).filter(|&shortfall| shortfall > 0) {
            let flexible = (0..lines.len() as u32).filter(|&at| lines[at as usize].slack > 0);
            let flexible = arena.take_from(lines.len(), flexible)?;
            let value = |at: usize| skip_cost(at) - signed(self.basis.potential(first + at));
            let last = quantile::weighted(flexible, value, &|at| lines[at].slack, shortfall);
            dual = value(last);
        }
        let amount = self.shortfalls[side].unwrap_or(ENDLESS / 2);
        self.anchor(self.dummy(side), amount, -signed(dual));
        for (at, _) in lines.iter().enumerate().filter(|(_, line)| line.slack == line.most) {
            let own = signed(self.basis.potential(first + at));
            self.basis.set_potential(first + at, signed(own.lesser(skip_cost(at) - dual)));
        }
        Ok(())
    }

    /// Each row's dual is the value of the column at which its amount would run out.
    fn list_rows(&mut self, lister: &mut Lister<'_, '_, W>, guess: &Guess<'_, W>) -> Fallible {
        let (rows, cols) = (self.rows, self.lines - self.rows);
        let (cols_per_unit, mut sent) = (cols as f64 / roughly(self.level.sums[COLS]), 0);
        let window = guess.reach.filter(|_| lister.is_tall());
        let mut guided = &*guess.pairs;
        lister.begin(self, |_| true)?;
        for row in 0..rows {
            let line = self.level.lines[row];
            let is_optional = self.level.count.is_none() && line.slack == line.most;
            let ceiling = if is_optional { W::expanded(line.skip_cost) } else { W::INFINITY };
            // Where all costs tie, each row goes on from the last one's columns.
            let first = (roughly(sent) * cols_per_unit).min(u32::MAX.into()) as usize % cols.max(1);
            sent += line.most;
            let more = lister.expected(self, row).saturating_mul(2);
            lister.list.window = window.filter(|_| more <= 2);
            lister.list_row([row, first], more, [-W::INFINITY, ceiling])?;
            let is_all = !lister.list.is_full() && lister.list.bound == ceiling;
            lister.list.sort();
            let (mut left, mut dual) = (line.most, W::expanded(line.skip_cost));
            lister.adopt(self, row)?;
            for at in 0..lister.list.entries().len() {
                if left > 0 {
                    let entry = &lister.list.entries()[at];
                    let col = entry.col as usize;
                    dual = entry.value;
                    left -= self.level.lines[rows + col].most.min(self.level.per_pair);
                    lister.note_wish(col);
                }
            }
            let group = (row / guess.groups[ROWS]) as f64;
            guided = &guided[guided.iter().take_while(|pair| pair.0 < group).count()..];
            for &(_, others) in guided.iter().take_while(|pair| pair.0 == group) {
                let first = others as usize * guess.groups[COLS];
                for col in first..cols.min(first + guess.groups[COLS]) {
                    if let Some(cost) =
                        lister.cost(row, col).filter(|_| lister.list.taken_by[col] != row as u32)
                    {
                        self.add(Arc::new(row, rows + col, cost.compact()))?;
                    }
                }
            }
            self.basis
                .set_potential(row, if left > 0 && is_all && is_optional { ceiling } else { dual });
            self.watch.spend_scattered((1 + 2 * lister.list.entries().len()) * W::WORK)?;
        }
        lister.list.window = None;
        lister.end(self);
        Ok(())
    }

    /// Sends what it can over an arc, if both of its ends are anchors that lack something. It returns what
    /// is left of the arc, which is a loop if it is now in the tree, and the amount.
    #[inline(always)]
    fn fill(&mut self, arc: Arc<W>) -> (Arc<W>, Amount) {
        let [from, to] = [arc.from as usize, arc.to as usize];
        let root = self.basis.root();
        if self.basis.parent(from) != root || self.basis.parent(to) != root || self.flow(from) == 0
        {
            return (arc, 0);
        }
        let (offered, wanted, room) = (self.flow(from), self.flow(to), self.room(&arc));
        let amount = offered.min(wanted).min(room);
        self.anchor(from, offered - amount, self.basis.potential(from));
        self.anchor(to, wanted - amount, self.basis.potential(to));
        // Each of these links has room upwards, as the tree requires.
        if amount == wanted {
            self.basis.hang(to, from, Link { room: [amount, room - amount], cost: -arc.cost });
        } else if amount < room {
            self.basis.hang(from, to, Link { room: [room - amount, amount], cost: arc.cost });
        } else {
            return (arc.reversed(), amount);
        }
        (Arc { to: arc.from, ..arc }, amount)
    }
}
