//! The spanning tree of the network simplex method, with its flows and potentials.
//!
//! The tree is *strongly feasible*: every node can send more flow up to the root. A pivot keeps it
//! so, and so cannot lead back to an earlier tree, however degenerate the problem (Cunningham).

use super::{Amount, ENDLESS};
use crate::error::Fallible;
use crate::exact::Value;
use crate::runtime::{Arena, Watch};

/// Index a link's room.
pub(super) const UP: usize = 0;
pub(super) const DOWN: usize = 1;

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
    pub potential: &'m mut [W],
    pub links: &'m mut [Link<W>],
    /// Pivots touch only these nodes, and leave the others' potentials behind.
    pub is_active: &'m mut [bool],
    /// The size of the largest potential at the last refresh.
    pub largest: W,
    places: &'m mut [Place],
    /// The *thread*: a ring of the active nodes in preorder, and where each one's subtree ends in it.
    next: &'m mut [u32],
    previous: &'m mut [u32],
    last: &'m mut [u32],
    /// Every node but the root, children before parents, as they were when threaded.
    upwards: &'m mut [u32],
    watch: &'m Watch<'m>,
}

impl<'m, W: Value> Basis<'m, W> {
    pub const BYTES_PER_NODE: usize =
        size_of::<W>() + size_of::<Link<W>>() + 1 + size_of::<Place>() + 4 * size_of::<u32>();

    /// Every node hangs on the root, by a link that costs nothing and has room without end.
    pub fn new(nodes: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        Ok(Self {
            potential: arena.take(nodes, W::ZERO)?,
            links: arena.take(nodes, Link { room: [ENDLESS / 2; 2], cost: W::ZERO.compact() })?,
            is_active: arena.take(nodes, false)?,
            largest: W::ZERO,
            places: arena.take(nodes, Place { parent: nodes as u32 - 1, size: 1 })?,
            next: arena.take(nodes, 0)?,
            previous: arena.take(nodes, 0)?,
            last: arena.take(nodes, 0)?,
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

    /// The tree must be threaded again before the next pivot.
    #[inline(always)]
    pub fn hang(&mut self, node: usize, parent: usize, link: Link<W>) {
        (self.places[node].parent, self.links[node]) = (parent as u32, link);
    }

    #[inline(always)]
    pub fn reduced_cost(&self, arc: &Arc<W>) -> W {
        W::expanded(arc.cost) + self.potential[arc.to as usize] - self.potential[arc.from as usize]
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
    pub fn refresh(&mut self) -> Fallible {
        let mut node = self.root();
        (self.potential[node], self.largest) = (W::ZERO, W::ZERO);
        for turn in 1..self.active_nodes() {
            self.watch.at_turn(turn)?;
            node = self.next[node] as usize;
            self.refresh_one(node);
        }
        Ok(())
    }

    /// The same for the other nodes, after that.
    pub fn refresh_inactive(&mut self) -> Fallible {
        for turn in (0..self.root()).rev() {
            self.watch.at_turn(turn)?;
            let node = self.upwards[turn] as usize;
            if !self.is_active[node] {
                self.refresh_one(node);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn refresh_one(&mut self, node: usize) {
        let potential = self.potential[self.parent(node)] + W::expanded(self.links[node].cost);
        (self.potential[node], self.largest) = (potential, self.largest.greater(potential.size()));
    }

    #[inline(always)]
    fn join(&mut self, before: u32, after: u32) {
        (self.next[before as usize], self.previous[after as usize]) = (after, before);
    }

    /// Sends all that it can round the cycle that the arc closes. Returns the arc that is then outside the
    /// tree, and how many nodes it has touched.
    pub fn pivot(&mut self, arc: Arc<W>, room: Amount) -> (Arc<W>, usize) {
        // The flow goes down from the apex, over the arc, and up again. Of the arcs with least room, the
        // last on that way leaves.
        let (mut ends, mut tightest) = ([arc.to, arc.from], [(Amount::MAX, 0); 2]);
        let mut steps = 0;
        while ends[UP] != ends[DOWN] {
            let [above, below] = ends.map(|node| self.places[node as usize]);
            if below.size < above.size {
                let room = self.links[ends[DOWN] as usize].room[DOWN];
                if room < tightest[DOWN].0 {
                    tightest[DOWN] = (room, ends[DOWN]);
                }
                ends[DOWN] = below.parent;
            } else {
                let room = self.links[ends[UP] as usize].room[UP];
                if room <= tightest[UP].0 {
                    tightest[UP] = (room, ends[UP]);
                }
                ends[UP] = above.parent;
            }
            steps += 1;
        }
        let (apex, amount) = (ends[UP], room.min(tightest[UP].0).min(tightest[DOWN].0));
        if tightest[UP].0 > amount && room == amount {
            self.send::<UP>(arc.to, apex, amount, 0);
            self.send::<DOWN>(arc.from, apex, amount, 0);
            return (arc.reversed(), steps);
        }
        let way = if tightest[UP].0 == amount { UP } else { DOWN };
        let top = tightest[way].1;
        let Place { parent: old_parent, size } = self.places[top as usize];
        let upward = Arc { from: top, to: old_parent, cost: self.links[top as usize].cost };
        // The subtree will hang by this arc.
        let (entering, room, leaving) = if way == UP {
            self.send::<UP>(arc.to, old_parent, amount, 0);
            self.send::<UP>(old_parent, apex, amount, size.wrapping_neg());
            self.send::<DOWN>(arc.from, apex, amount, size);
            (arc.reversed(), [amount, room - amount], upward.reversed())
        } else {
            self.send::<DOWN>(arc.from, old_parent, amount, 0);
            self.send::<DOWN>(old_parent, apex, amount, size.wrapping_neg());
            self.send::<UP>(arc.to, apex, amount, size);
            (arc, [room - amount, amount], upward)
        };
        let change = self.reduced_cost(&entering);
        let link = Link { room, cost: entering.cost };
        self.move_subtree(top, entering.from, entering.to, link);
        (leaving, steps + self.shift(entering.from, change))
    }

    /// Sends an amount along the path from a node up to an ancestor, and adds to the sizes on it.
    #[inline(always)]
    fn send<const WAY: usize>(&mut self, mut node: u32, end: u32, amount: Amount, growth: u32) {
        while node != end {
            let (room, place) =
                (&mut self.links[node as usize].room, &mut self.places[node as usize]);
            room[WAY] -= amount;
            room[1 - WAY] += amount;
            place.size = place.size.wrapping_add(growth);
            node = place.parent;
        }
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
        let (root, end) = (self.root(), self.last[top as usize]);
        let (size, all) = (self.places[top as usize].size, self.places[root].size);
        let drift = self.potential[root] - change;
        let (mut front, mut back, count, change) = if size > all / 2 && drift.size() <= self.largest
        {
            (self.next[end as usize], self.previous[top as usize], all - size, -change)
        } else {
            (top, end, size, change)
        };
        let mut add = |node: u32| {
            let potential = &mut self.potential[node as usize];
            *potential = *potential + change;
        };
        // From both ends at once, since each step waits for the one before.
        for _ in 0..count / 2 {
            add(front);
            add(back);
            (front, back) = (self.next[front as usize], self.previous[back as usize]);
        }
        if count % 2 == 1 {
            add(front);
        }
        count as usize
    }
}
