//! The spanning tree of the network simplex method, with its flows and potentials.
//!
//! The tree is *strongly feasible*: every node can send more flow up to the root. A pivot keeps it
//! so, and so cannot lead back to an earlier tree, however degenerate the problem (Cunningham).

use std::hint::select_unpredictable;

use super::{Amount, ENDLESS};
use crate::error::Fallible;
use crate::exact::Value;
use crate::runtime::{Arena, Watch};

/// Index a link's room.
pub(super) const UP: usize = 0;
pub(super) const DOWN: usize = 1;

const BITS: usize = u64::BITS as usize;

/// Adding to this many potentials in a run takes as long as going from one node to the next.
const POTENTIALS_PER_STEP: usize = 16;

/// An arc outside the tree, in the one direction in which it can take more flow.
#[derive(Clone, Copy)]
pub(super) struct Arc<W: Value> {
    pub from: u32,
    pub to: u32,
    pub cost: W::Compact,
}

impl<W: Value> Arc<W> {
    #[inline(always)]
    pub fn new(from: usize, to: usize, cost: W::Compact) -> Self {
        Self { from: from as u32, to: to as u32, cost }
    }

    #[inline(always)]
    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, cost: -self.cost }
    }
}

/// The arc between a node and its parent.
#[derive(Clone, Copy)]
pub(super) struct Link<W: Value> {
    /// How much more can go each way.
    pub room: [Amount; 2],
    /// Of going up.
    pub cost: W::Compact,
}

#[derive(Clone, Copy)]
struct Place {
    parent: u32,
    /// The active nodes of its subtree.
    size: u32,
}

/// The root is the last node. An arc's *reduced cost* is cost - potential[from] + potential[to].
pub(super) struct Basis<'m, W: Value> {
    /// Each node's potential is at its *slot*. A refresh hands the slots out along the thread, so that
    /// a subtree's potentials lie in a few long *runs*, until pivots have cut those up.
    potentials: &'m mut [W],
    slots: &'m mut [u32],
    node_in_slot: &'m mut [u32],
    /// A bit for each slot at which a run ends.
    run_ends: &'m mut [u64],
    /// The runs that pivots have gone through since the last refresh.
    pub runs: usize,
    pub links: &'m mut [Link<W>],
    /// Pivots touch only these nodes, and leave the others' potentials behind.
    pub is_active: &'m mut [bool],
    /// The size of the largest potential at the last refresh.
    pub largest: W,
    /// The size at which the potentials are then taken to be rounded: the mean, unless a few are far larger.
    pub usual: W,
    places: &'m mut [Place],
    /// The *thread*: a ring of the active nodes in preorder, and where each one's subtree ends in it.
    next: &'m mut [u32],
    previous: &'m mut [u32],
    last: &'m mut [u32],
    /// Every node but the root, children before parents, as they were when threaded.
    upwards: &'m mut [u32],
    /// Scratch for a pivot.
    cycle: &'m mut [u32],
    watch: &'m Watch<'m>,
}

impl<'m, W: Value> Basis<'m, W> {
    pub const BYTES_PER_NODE: usize =
        size_of::<W>() + size_of::<Link<W>>() + 2 + size_of::<Place>() + 7 * size_of::<u32>();

    /// Every node hangs on the root, by a link that costs nothing and has room without end.
    pub fn new(nodes: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        Ok(Self {
            potentials: arena.take(nodes, W::ZERO)?,
            slots: arena.take_with(nodes, |node| node as u32)?,
            node_in_slot: arena.take(nodes, 0)?,
            run_ends: arena.take(nodes.div_ceil(BITS), 0)?,
            runs: 0,
            links: arena.take(nodes, Link { room: [ENDLESS / 2; 2], cost: W::ZERO.compact() })?,
            is_active: arena.take(nodes, false)?,
            largest: W::ZERO,
            usual: W::ZERO,
            places: arena.take(nodes, Place { parent: nodes as u32 - 1, size: 1 })?,
            next: arena.take(nodes, 0)?,
            previous: arena.take(nodes, 0)?,
            last: arena.take(nodes, 0)?,
            cycle: arena.take(nodes + 1, 0)?,
            upwards: arena.take(nodes - 1, 0)?,
            watch: arena.watch(),
        })
    }

    #[inline(always)]
    pub fn root(&self) -> usize {
        self.places.len() - 1
    }

    #[inline(always)]
    pub fn parent(&self, node: usize) -> usize {
        self.places[node].parent as usize
    }

    #[inline(always)]
    pub fn potential(&self, node: usize) -> W {
        self.potentials[self.slots[node] as usize]
    }

    /// It holds until the next refresh.
    #[inline(always)]
    pub fn set_potential(&mut self, node: usize, potential: W) {
        self.potentials[self.slots[node] as usize] = potential;
    }

    /// The tree must be threaded again before the next pivot.
    #[inline(always)]
    pub fn hang(&mut self, node: usize, parent: usize, link: Link<W>) {
        (self.places[node].parent, self.links[node]) = (parent as u32, link);
    }

    #[inline(always)]
    pub fn reduced_cost(&self, arc: &Arc<W>) -> W {
        W::expanded(arc.cost) + self.potential(arc.to as usize) - self.potential(arc.from as usize)
    }

    /// The first of the arcs with the least reduced cost, if that is under `least`.
    ///
    /// # Safety
    /// Every arc's ends are nodes. Checking that here would add a tenth to a solve's instructions.
    #[inline(always)]
    pub unsafe fn best_of(&self, arcs: &[Arc<W>], mut least: W) -> Option<usize> {
        let (potentials, slots, mut best) = (&*self.potentials, &*self.slots, usize::MAX);
        // SAFETY: each node has a slot, and only the numbers of potentials are handed out as slots.
        let potential = |node: u32| unsafe {
            *potentials.get_unchecked(*slots.get_unchecked(node as usize) as usize)
        };
        for (at, arc) in arcs.iter().enumerate() {
            let reduced = W::expanded(arc.cost) + potential(arc.to) - potential(arc.from);
            if reduced < least {
                (best, least) = (at, reduced);
            }
        }
        (best < arcs.len()).then_some(best)
    }

    pub fn active_nodes(&self) -> usize {
        self.places[self.root()].size as usize
    }

    /// The root's next child, or with the root its first.
    #[inline(always)]
    pub fn top_after(&self, node: usize) -> Option<usize> {
        let end = if node == self.root() { node } else { self.last[node] as usize };
        Some(self.next[end] as usize).filter(|&next| next != self.root())
    }

    /// Every node but the root, parents before children. It holds until the next pivot.
    pub fn downwards(&self) -> impl Iterator<Item = usize> {
        self.upwards.iter().rev().map(|&node| node as usize)
    }

    /// Threads the active nodes. Their ancestors and the root's children become active too.
    /// A refresh must come before the next pivot.
    pub fn thread(&mut self) -> Fallible {
        let (root, children) = (self.root(), &mut *self.previous);
        children.fill(0);
        for (node, (place, last)) in self.places.iter_mut().zip(&mut *self.last).enumerate() {
            (place.size, *last) = (1, node as u32);
            children[place.parent as usize] += 1;
        }
        let mut listed = 0;
        for first in 0..root {
            self.watch.at_turn(first)?;
            let mut node = first;
            while node <= first && children[node] == 0 {
                self.upwards[listed] = node as u32;
                listed += 1;
                let Place { parent, size } = self.places[node];
                let parent = parent as usize;
                if self.is_active[node] || parent == root {
                    (self.is_active[node], self.is_active[parent]) = (true, true);
                    self.places[parent].size += size;
                    self.last[parent] = self.last[node];
                }
                children[parent] -= 1;
                node = parent;
            }
        }
        self.join(root as u32, root as u32);
        for turn in (0..root).rev() {
            self.watch.at_turn(turn)?;
            let node = self.upwards[turn];
            if self.is_active[node as usize] {
                let parent = self.places[node as usize].parent;
                self.join(node, self.next[parent as usize]);
                self.join(parent, node);
            }
        }
        Ok(())
    }

    /// Computes the active nodes' potentials afresh from the links, which undoes the pivots' rounding.
    /// It spoils the others'.
    pub fn refresh(&mut self) -> Fallible {
        let (mut node, count) = (self.root(), self.active_nodes());
        (self.slots[node], self.node_in_slot[0], self.potentials[0]) = (0, node as u32, W::ZERO);
        (self.largest, self.runs) = (W::ZERO, 0);
        for slot in 1..count {
            self.watch.at_turn(slot)?;
            node = self.next[node] as usize;
            self.refresh_one(node, slot);
        }
        self.usual = W::usual_size(&self.potentials[..count], self.largest);
        self.run_ends[..count.div_ceil(BITS)].fill(0);
        self.run_ends[(count - 1) / BITS] = 1 << ((count - 1) % BITS);
        Ok(())
    }

    /// The same for the other nodes, after that.
    pub fn refresh_inactive(&mut self) -> Fallible {
        let mut slot = self.active_nodes();
        for turn in (0..self.root()).rev() {
            self.watch.at_turn(turn)?;
            let node = self.upwards[turn] as usize;
            if !self.is_active[node] {
                self.refresh_one(node, slot);
                slot += 1;
            }
        }
        self.usual = W::usual_size(self.potentials, self.largest);
        Ok(())
    }

    #[inline(always)]
    fn refresh_one(&mut self, node: usize, slot: usize) {
        let potential = self.potential(self.parent(node)) + W::expanded(self.links[node].cost);
        (self.slots[node], self.node_in_slot[slot]) = (slot as u32, node as u32);
        (self.potentials[slot], self.largest) = (potential, self.largest.greater(potential.size()));
    }

    #[inline(always)]
    fn join(&mut self, before: u32, after: u32) {
        (self.next[before as usize], self.previous[after as usize]) = (after, before);
        let slot = self.slots[before as usize] as usize;
        self.run_ends[slot / BITS] |= 1 << (slot % BITS);
    }

    /// Sends all that it can round the cycle that the arc closes. Returns the arc that is then outside the
    /// tree, and how many steps it has taken.
    pub fn pivot(&mut self, arc: Arc<W>, room: Amount) -> (Arc<W>, usize) {
        // The flow goes down from the apex, over the arc, and up again. Of the arcs with least room, the
        // last on that way leaves.
        let cycle = std::mem::take(&mut self.cycle);
        let paths = self.paths_to_apex([arc.to, arc.from], cycle);
        let steps = paths[UP].len() + paths[DOWN].len();
        let (mut amount, mut tightest) = (Amount::MAX, None);
        for (at, &node) in paths[DOWN].iter().enumerate() {
            if let room = self.links[node as usize].room[DOWN]
                && room < amount
            {
                (amount, tightest) = (room, Some((DOWN, at)));
                if room == 0 {
                    break;
                }
            }
        }
        // No link lacks room upwards.
        if amount > 0 {
            if room <= amount {
                (amount, tightest) = (room, None);
            }
            for (at, &node) in paths[UP].iter().enumerate() {
                if let room = self.links[node as usize].room[UP]
                    && room <= amount
                {
                    (amount, tightest) = (room, Some((UP, at)));
                }
            }
            for (way, path) in paths.iter().enumerate() {
                for &node in *path {
                    self.links[node as usize].room[way] -= amount;
                    self.links[node as usize].room[1 - way] += amount;
                }
            }
        }
        let Some((way, at)) = tightest else {
            self.cycle = cycle;
            return (arc.reversed(), steps);
        };
        let top = paths[way][at];
        let Place { parent, size } = self.places[top as usize];
        paths[way][at + 1..].iter().for_each(|&node| self.places[node as usize].size -= size);
        paths[1 - way].iter().for_each(|&node| self.places[node as usize].size += size);
        self.cycle = cycle;
        // The subtree will hang by the entering arc.
        let upward = Arc { from: top, to: parent, cost: self.links[top as usize].cost };
        let (entering, room, leaving) = if way == UP {
            (arc.reversed(), [amount, room - amount], upward.reversed())
        } else {
            (arc, [room - amount, amount], upward)
        };
        let change = self.reduced_cost(&entering);
        let link = Link { room, cost: entering.cost };
        self.move_subtree(top, entering.from, entering.to, link);
        (leaving, steps + self.shift(entering.from, change))
    }

    /// The nodes from each end up to their common ancestor, which is left out.
    #[inline(always)]
    fn paths_to_apex<'c>(&self, mut ends: [u32; 2], cycle: &'c mut [u32]) -> [&'c [u32]; 2] {
        let (mut front, mut back) = (0, cycle.len() - 1);
        // Which end is lower cannot be predicted.
        while ends[0] != ends[1] {
            let [first, second] = ends.map(|node| self.places[node as usize]);
            let is_second = second.size < first.size;
            (cycle[front], cycle[back]) = (ends[0], ends[1]);
            (front, back) = (front + usize::from(!is_second), back - usize::from(is_second));
            ends = [
                select_unpredictable(is_second, ends[0], first.parent),
                select_unpredictable(is_second, second.parent, ends[1]),
            ];
        }
        cycle[back + 1..].reverse();
        [&cycle[..front], &cycle[back + 1..]]
    }

    /// Cuts off `top`'s subtree, turns it so that `inner` is its top, and hangs it on `outer`.
    #[inline(always)]
    fn move_subtree(&mut self, top: u32, inner: u32, outer: u32, mut link: Link<W>) {
        let Place { parent: old_parent, size } = self.places[top as usize];
        let (before, old_end) = (self.previous[top as usize], self.last[top as usize]);
        let after = self.next[old_end as usize];

        // Each node of the stem is followed by what it had before its stem child, and then by what it had after.
        let (mut node, mut parent, mut below) = (inner, outer, 0);
        let mut end = self.last[inner as usize];
        let (mut gap_start, mut gap_end) = (self.previous[inner as usize], end);
        let mut beyond = self.next[end as usize];
        loop {
            let old = self.places[node as usize];
            self.places[node as usize] = Place { parent, size: size - below };
            let Link { room: [up, down], cost } =
                std::mem::replace(&mut self.links[node as usize], link);
            if node == top {
                break;
            }
            link = Link { room: [down, up], cost: -cost };
            (parent, node, below) = (node, old.parent, old.size);
            let (own_start, own_end) = (self.previous[node as usize], self.last[node as usize]);
            self.join(end, node);
            end = gap_start;
            if own_end != gap_end {
                let rest = std::mem::replace(&mut beyond, self.next[own_end as usize]);
                self.join(end, rest);
                end = own_end;
            }
            (gap_start, gap_end) = (own_start, own_end);
        }
        while node != outer {
            self.last[node as usize] = end;
            node = self.places[node as usize].parent;
        }

        self.join(before, after);
        self.replace_last(old_parent, old_end, before);
        self.join(end, self.next[outer as usize]);
        self.join(outer, inner);
        self.replace_last(outer, outer, end);
    }

    /// For a node and its ancestors, as far as their subtrees end at `old`.
    #[inline(always)]
    fn replace_last(&mut self, mut node: u32, old: u32, new: u32) {
        while self.last[node as usize] == old {
            self.last[node as usize] = new;
            node = self.places[node as usize].parent;
        }
    }

    /// Adds to the potentials of a subtree, or takes as much from the others if they are fewer.
    #[inline(always)]
    fn shift(&mut self, top: u32, change: W) -> usize {
        let (size, all) = (self.places[top as usize].size as usize, self.active_nodes());
        let drift = self.potential(self.root()) - change;
        let (mut node, count, change) = if size > all / 2 && drift.size() <= self.usual {
            (self.next[self.last[top as usize] as usize], all - size, -change)
        } else {
            (top, size, change)
        };
        let (mut left, mut runs) = (count, 0);
        while left > 0 {
            let first = self.slots[node as usize] as usize;
            let (mut word, mut ends) =
                (first / BITS, self.run_ends[first / BITS] >> (first % BITS) << (first % BITS));
            while ends == 0 && (word + 1) * BITS < first + left {
                word += 1;
                ends = self.run_ends[word];
            }
            let end = (first + left).min(word * BITS + ends.trailing_zeros() as usize + 1);
            match &mut self.potentials[first..end] {
                [only] => *only = *only + change,
                run => run.iter_mut().for_each(|potential| *potential = *potential + change),
            }
            node = self.next[self.node_in_slot[end - 1] as usize];
            (left, runs) = (left - (end - first), runs + 1);
        }
        self.runs += runs - 1;
        runs + count / POTENTIALS_PER_STEP
    }
}
