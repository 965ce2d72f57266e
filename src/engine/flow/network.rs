//! The network of one level, and the pivots on its candidate arcs.
//!
//! Its nodes are the rows, the columns, a dummy row, a dummy column and the tree's root. What a line stays
//! short of its most goes by its *slack arc*, from the dummy row or to the dummy column. The root's children
//! are *anchors*. Each one's link carries what the lines under it have still to send or to get, at a penalty.

use super::basis::{Arc, Basis, DOWN, Link, UP};
use super::level::{Level, Line};
use super::optimum::Pair;
use super::{Amount, COLS, ENDLESS, ROWS};
use crate::error::{Fallible, Stop};
use crate::exact::Value;
use crate::runtime::{Arena, Stack, Watch, Work};

/// The dummy lines and the root.
pub(super) const OTHER_NODES: usize = 3;

pub(super) struct Network<'m, W: Value> {
    pub level: Level<'m, W>,
    pub rows: usize,
    pub lines: usize,
    pub basis: Basis<'m, W>,
    /// Every full arc, reversed, and the candidates among the empty ones.
    pub arcs: Stack<'m, Arc<W>>,
    /// So many arcs at the front are full, and too far from entering to be looked at.
    pub dormant: usize,
    /// What the lines of each side stay short of in all, where a dummy line must have exactly that.
    /// Otherwise the dummy is *tied*: an anchor that takes any amount, at no penalty.
    pub shortfalls: [Option<Amount>; 2],
    pub are_whole: bool,
    /// Nothing can pass the root any more, and what the anchors carried is forgotten.
    is_sealed: bool,
    cursor: usize,
    pub watch: &'m Watch<'m>,
}

impl<'m, W: Value> Network<'m, W> {
    /// Its tree is not ready until it has been opened.
    pub fn new(
        level: Level<'m, W>,
        most_arcs: usize,
        are_whole: bool,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        // With the count fixed, one side's shortfall follows from the other's.
        let is_free = level.count.is_none() || level.shortfall(COLS) == Some(0);
        Ok(Self {
            level,
            rows: level.sides[ROWS].len(),
            lines: level.lines.len(),
            basis: Basis::new(level.lines.len() + OTHER_NODES, arena)?,
            arcs: arena.stack(most_arcs)?,
            dormant: 0,
            shortfalls: [level.shortfall(ROWS).filter(|&short| short > 0 && !is_free), None],
            are_whole,
            is_sealed: false,
            cursor: 0,
            watch: arena.watch(),
        })
    }

    /// The node that makes up for the lines of this side.
    #[inline(always)]
    pub fn dummy(&self, side: usize) -> usize {
        self.lines + side
    }

    /// The dummy from whose potential the duals are counted, if any line has a choice.
    pub fn origin(&self) -> Option<usize> {
        let side = [COLS, ROWS].into_iter().find(|&side| self.level.shortfall(side) != Some(0));
        side.map(|side| self.dummy(side))
    }

    #[inline(always)]
    pub fn side_of(&self, line: usize) -> usize {
        usize::from(line >= self.rows)
    }

    /// Whether it is a row or the dummy row, from which arcs lead away.
    #[inline(always)]
    pub fn sends(&self, node: usize) -> bool {
        node < self.rows || node == self.dummy(COLS)
    }

    #[inline(always)]
    pub fn is_tied(&self, node: usize) -> bool {
        node >= self.lines && self.shortfalls[node - self.lines].is_none()
    }

    #[inline(always)]
    pub fn add(&mut self, arc: Arc<W>) -> Fallible {
        if self.arcs.is_full() {
            return Err(Stop::Cramped);
        }
        self.arcs.push(arc);
        Ok(())
    }

    /// Of an arc outside the tree. A bound that the lines' own would enforce anyway is left out, since it
    /// would only add degenerate pivots.
    #[inline(always)]
    pub fn room(&self, arc: &Arc<W>) -> Amount {
        let (low, high) = (arc.from.min(arc.to) as usize, arc.from.max(arc.to) as usize);
        let (Line { most, slack, .. }, per_pair) = (self.level.lines[low], self.level.per_pair);
        match self.level.lines.get(high) {
            Some(col) if most > per_pair && col.most > per_pair => per_pair,
            None if slack < most => slack,
            _ => ENDLESS,
        }
    }

    #[inline(always)]
    pub fn slack_arc(&self, line: usize) -> Arc<W> {
        let (cost, dummy) = (self.level.lines[line].skip_cost, self.dummy(self.side_of(line)));
        if line < self.rows { Arc::new(line, dummy, cost) } else { Arc::new(dummy, line, cost) }
    }

    /// Hangs a node on the root, by a link that carries this amount and gives it this potential.
    #[inline(always)]
    pub fn anchor(&mut self, node: usize, amount: Amount, potential: W) {
        let room =
            if self.sends(node) { [ENDLESS - amount, amount] } else { [amount, ENDLESS - amount] };
        self.basis.hang(node, self.basis.root(), Link { room, cost: potential.compact() });
        self.basis.set_potential(node, potential);
    }

    /// What a node's link carries.
    #[inline(always)]
    pub fn flow(&self, node: usize) -> Amount {
        self.basis.links[node].room[if self.sends(node) { DOWN } else { UP }]
    }

    /// What the anchors carry at a penalty.
    pub fn imbalance(&self) -> Amount {
        let first = self.basis.top_after(self.basis.root()).filter(|_| !self.is_sealed);
        let anchors = std::iter::successors(first, |&node| self.basis.top_after(node));
        anchors.filter(|&node| !self.is_tied(node)).map(|node| self.flow(node)).sum()
    }

    /// Lowers potentials that are larger than the flow calls for, once. A link that carries nothing may have
    /// brought a blocker's size into them. They start again from zero, and pivots then move them no
    /// further than they must. False if there is no need.
    pub fn seal_if_inflated(&mut self) -> Fallible<bool> {
        let (root, mut needed) = (self.basis.root(), W::ZERO);
        let used = (0..root).filter(|&node| self.basis.parent(node) != root && self.flow(node) > 0);
        let full = self.arcs.iter().filter(|arc| self.sends(arc.to as usize));
        let mut costs =
            used.map(|node| self.basis.links[node].cost).chain(full.map(|arc| arc.cost));
        let is_needed = |cost| {
            needed = needed + W::expanded(cost).size();
            needed + needed >= self.basis.largest
        };
        if self.is_sealed || self.basis.largest == W::ZERO || costs.any(is_needed) {
            return Ok(false);
        }
        let cost = W::ZERO.compact();
        for node in 0..root {
            self.watch.at_turn(node)?;
            if self.basis.parent(node) == root || self.sends(node) && self.flow(node) == 0 {
                self.basis.hang(node, root, Link { room: [ENDLESS, 0], cost });
            }
        }
        if self.level.count.is_none() {
            let link = Link { room: [ENDLESS / 2; 2], cost };
            self.basis.hang(self.dummy(ROWS), self.dummy(COLS), link);
        }
        self.is_sealed = true;
        Ok(true)
    }

    /// Gives each anchor the potential `moved(self, anchor, potential)`.
    pub fn move_anchors(&mut self, moved: impl Fn(&Self, usize, W) -> W) -> Fallible {
        let mut node = self.basis.root();
        while let Some(anchor) = self.basis.top_after(node) {
            let potential = moved(self, anchor, W::expanded(self.basis.links[anchor].cost));
            self.basis.links[anchor].cost = potential.compact();
            node = anchor;
        }
        self.basis.refresh()
    }

    /// Those in the tree, even if they carry nothing, and the full ones. Columns are numbered from 0.
    #[inline]
    pub fn pairs(&self) -> impl Iterator<Item = Pair<W>> {
        let (lines, rows) = (self.lines, self.rows);
        let pair = move |arc: Arc<W>, amount| {
            let Arc { from, to, cost } = if arc.from < arc.to { arc } else { arc.reversed() };
            Pair { row: from, col: to - rows as u32, amount, cost }
        };
        let linked = (0..lines).filter(move |&node| self.basis.parent(node) < lines);
        let linked = linked.map(move |node| {
            let arc = Arc::new(node, self.basis.parent(node), self.basis.links[node].cost);
            pair(arc, self.flow(node))
        });
        let full = self.arcs.iter().filter(move |arc| arc.to < arc.from && arc.from < lines as u32);
        linked.chain(full.map(move |&arc| pair(arc, self.level.per_pair)))
    }

    /// An arc enters the tree only if it gains more than this.
    #[inline(always)]
    pub fn tolerance(&self) -> W {
        if self.are_whole { W::ZERO } else { self.basis.usual.noise() }
    }

    /// Those that are not dormant.
    #[inline(always)]
    pub fn candidates(&self) -> &[Arc<W>] {
        &self.arcs[self.dormant..]
    }

    /// Threads the nodes that the candidates touch.
    pub fn activate(&mut self) -> Fallible {
        self.basis.is_active.fill(false);
        for (turn, arc) in self.arcs[self.dormant..].iter().enumerate() {
            self.watch.at_turn(turn)?;
            self.basis.is_active[arc.from as usize] = true;
            self.basis.is_active[arc.to as usize] = true;
        }
        self.basis.thread()
    }

    /// The best arc of the next block that has one worth entering.
    #[inline(always)]
    fn entering(&mut self, block: usize) -> Fallible<Option<usize>> {
        let (arcs, least) = (&self.arcs[self.dormant..], -self.tolerance());
        let (mut best, mut seen) = (None, 0);
        while best.is_none() && seen < arcs.len() {
            let first = if self.cursor < arcs.len() { self.cursor } else { 0 };
            self.cursor = arcs.len().min(first + block);
            seen += self.cursor - first;
            // SAFETY: `activate` has indexed the nodes by every candidate's ends, and those that pivots have
            // put in since were links of the tree.
            best = unsafe { self.basis.best_of(&arcs[first..self.cursor], least) };
            best = best.map(|at| self.dormant + first + at);
            self.watch.spend(4 * block * W::WORK)?;
        }
        Ok(best)
    }

    /// Pivots until no candidate is worth entering. False if it has not, after `most_pivots`.
    pub fn optimise(&mut self, most_pivots: usize) -> Fallible<bool> {
        let block = (self.arcs.len() - self.dormant).isqrt() / 2 + 8;
        // The steps that about the last sixteen pivots took.
        let (mut recent, mut refreshed_at) = (0, 0);
        self.watch.count(Work::Searches, 1);
        for pivots in 0..most_pivots {
            // Dear pivots are worth choosing with more care.
            let Some(at) = self.entering(block + recent / 8)? else {
                self.watch.count(Work::Visits, pivots);
                return Ok(true);
            };
            let arc = self.arcs[at];
            let (leaving, taken) = self.basis.pivot(arc, self.room(&arc));
            self.arcs[at] = leaving;
            // An anchor that has gone is not needed again.
            if leaving.from.max(leaving.to) as usize == self.basis.root() {
                self.arcs[at] = self.arcs[self.arcs.len() - 1];
                self.arcs.pop();
            }
            recent = recent - recent / 16 + taken;
            self.watch.spend_scattered(taken * W::WORK)?;
            if 2 * self.basis.runs + (pivots - refreshed_at) > self.basis.active_nodes() {
                self.basis.refresh()?;
                refreshed_at = pivots;
            }
        }
        Ok(false)
    }
}
