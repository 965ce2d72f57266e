//! The simple cycles of the exchange graph, lightest first, by Yen's method for paths.
//!
//! A cycle's *root* is its highest node. The cycles not yet listed are divided into *parts*, each of
//! which waits under a lower bound. A root that has had a cycle keeps a tree of the shortest ways
//! back to it. That makes the bounds tight, and mostly gives a part's best cycle without a search.

use std::ops::Range;

use super::frontier::{Frontier, Label, NONE};
use super::graph::{Edge, Exchanges};
use crate::error::Fallible;
use crate::exact::Value;
use crate::runtime::{Arena, Heap, Stack, Work};

/// The nodes that a part's first search may settle once another part looks better. It then waits
/// again, and each later search may settle four times as many.
const FIRST_PATIENCE: usize = 16;

/// The least and the most nodes that a tree settles, unless it is the dummy's. Cycles seldom stray farther.
const TREE_SIZES: [usize; 2] = [32, 512];

/// Within those, it settles this many for each cycle that its root can expect.
const TREE_PER_CYCLE: usize = 16;

/// The cycles that share the first `shared` edges of listed cycle `parent` and not the next. With no
/// parent, all the cycles whose root is `shared`.
#[derive(Clone, Copy)]
pub(super) struct Part {
    parent: u32,
    shared: u32,
    /// The node to which the bound goes on, if the tree may lead back from there.
    next: u32,
    searches: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Cycle<W> {
    pub weight: W,
    /// The part that it is the best of.
    part: Part,
    /// Where its edges lie, from the root on.
    edges: [usize; 2],
    /// Where its root's tree lies.
    tree: [usize; 2],
}

pub(super) struct Cycles<'m, W> {
    pub graph: Exchanges<'m, W>,
    pub listed: Stack<'m, Cycle<W>>,
    edges: Stack<'m, Edge<W>>,
    trees: Stack<'m, Label<W>>,
    parts: Heap<'m, W, Part>,
    frontier: Frontier<'m, W>,
    /// The heads of the edges that follow the shared ones.
    path: Stack<'m, u32>,
    /// A node is on the present part's path if its mark is `stamp`, and banned as the next if one less.
    marks: &'m mut [u64],
    stamp: u64,
    most: usize,
    roots_listed: usize,
}

/// Where the cycles of a part go their own ways.
struct Fork<W> {
    root: u32,
    node: u32,
    /// The weight from the root to here.
    so_far: W,
    shared: Range<usize>,
    tree: Range<usize>,
}

enum Outcome<W> {
    Found(W),
    /// Infinite if the part is empty.
    AtLeast(W),
}

impl<'m, W: Value> Cycles<'m, W> {
    /// With room for `most` cycles.
    pub fn new(graph: Exchanges<'m, W>, most: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        let (rows, cols) = (graph.optimum.rows(), graph.optimum.cols());
        // All the pairs, a line of each side that is left out, and the dummy.
        let (nodes, longest) = (graph.col_of_node.len(), rows.min(cols) + 3);
        Ok(Self {
            graph,
            listed: arena.stack(most)?,
            edges: arena.stack(most * longest)?,
            trees: arena.stack(most.min(longest) * rows + nodes)?,
            parts: Heap::new((most + 1) * longest, arena)?,
            frontier: Frontier::new(nodes, arena)?,
            path: arena.stack(nodes)?,
            marks: arena.take(nodes, 0)?,
            stamp: 0,
            most,
            roots_listed: 0,
        })
    }

    /// Goes back to before the lightest cycle.
    pub fn rewind(&mut self) -> Fallible {
        self.listed.clear();
        self.edges.clear();
        self.trees.clear();
        self.parts.clear();
        self.roots_listed = 0;
        let optimum = self.graph.optimum;
        for root in optimum.pairs().map(|(row, _)| row as u32).chain([self.graph.dummy()]) {
            let lighter = |least: W, (weight, node): (W, u32)| {
                if node < root && weight < least { weight } else { least }
            };
            let first = self.graph.edges_from(root)?.iter().map(|edge| (edge.weight, edge.to));
            let first = first.fold(W::INFINITY, lighter);
            let last = self.graph.edges_into(root);
            let last =
                last.map_or(W::ZERO, |edges| edges.iter().copied().fold(W::INFINITY, lighter));
            if first < W::INFINITY && last < W::INFINITY {
                self.wait(
                    first + last,
                    Part { parent: NONE, shared: root, next: NONE, searches: 0 },
                );
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub fn edges_of(&self, cycle: usize) -> &[Edge<W>] {
        let [first, end] = self.listed[cycle].edges;
        &self.edges[first..end]
    }

    /// No cycle that has yet to be listed is lighter.
    #[inline(always)]
    pub fn bound(&self) -> W {
        self.parts.entries().first().map_or(W::INFINITY, |part| part.0)
    }

    fn wait(&mut self, bound: W, part: Part) {
        self.parts.push(bound, part, |_, _| ());
    }

    /// Works on the part of least bound. True if that has listed a cycle, which is then no heavier
    /// than `limit`.
    #[inline(never)]
    pub fn advance(&mut self, limit: W) -> Fallible<bool> {
        let Some((bound, part)) = self.parts.pop(|_, _| ()) else { return Ok(false) };
        let horizon = if self.bound() < limit { self.bound() } else { limit };
        let fork = self.enter(part);
        let outcome = if self.follow_tree(&fork, part.next) {
            Outcome::Found(bound)
        } else {
            self.search(
                &fork,
                horizon,
                FIRST_PATIENCE.saturating_mul(4usize.saturating_pow(part.searches)),
            )?
        };
        match outcome {
            Outcome::Found(weight) if weight <= horizon => {
                self.list(part, fork, if weight > bound { weight } else { bound })?;
                return Ok(true);
            }
            Outcome::Found(bound) | Outcome::AtLeast(bound) if bound < W::INFINITY => {
                self.wait(bound, Part { next: NONE, searches: part.searches + 1, ..part });
            }
            _ => {}
        }
        Ok(false)
    }

    /// Marks the nodes that the part's cycles may not go on to.
    #[inline(always)]
    fn enter(&mut self, part: Part) -> Fork<W> {
        self.stamp += 2;
        let Some(parent) = self.listed.get(part.parent as usize) else {
            let root = part.shared;
            return Fork { root, node: root, so_far: W::ZERO, shared: 0..0, tree: 0..0 };
        };
        let shared = parent.edges[0]..parent.edges[0] + part.shared as usize;
        let mut so_far = W::ZERO;
        for edge in &self.edges[shared.clone()] {
            so_far = so_far + edge.weight;
            self.marks[edge.to as usize] = self.stamp;
        }
        // Each ancestor that forked at the same place has taken one way on.
        let mut ancestor = Some(parent);
        while let Some(Cycle { edges, part: older, .. }) = ancestor {
            self.marks[self.edges[edges[0] + shared.len()].to as usize] = self.stamp - 1;
            ancestor =
                self.listed.get(older.parent as usize).filter(|_| older.shared == part.shared);
        }
        let (root, node) = (self.edges[shared.start].from, self.edges[shared.end].from);
        Fork { root, node, so_far, shared, tree: parent.tree[0]..parent.tree[1] }
    }

    /// Makes the path the tree's from `node` on. False if that does not lead freely to the root.
    #[inline(always)]
    fn follow_tree(&mut self, fork: &Fork<W>, mut node: u32) -> bool {
        let tree = &self.trees[fork.tree.clone()];
        self.path.clear();
        while node != fork.root {
            match tree.get(node as usize) {
                Some(label) if self.marks[node as usize] != self.stamp => {
                    self.path.push(node);
                    node = label.via;
                }
                _ => return false,
            }
        }
        self.path.push(node);
        true
    }

    /// A* search, which ends at the first node from which the tree leads freely to the root.
    fn search(&mut self, fork: &Fork<W>, horizon: W, patience: usize) -> Fallible<Outcome<W>> {
        self.graph.watch.count(Work::Searches, 1);
        self.frontier.clear();
        let (mut node, mut so_far, mut barred) = (fork.node, fork.so_far, self.stamp - 1);
        let mut weight;
        loop {
            let tree = &self.trees[fork.tree.clone()];
            let mut best = self.frontier.labels[fork.root as usize].distance;
            for edge in self.graph.edges_from(node)? {
                let ahead = distance_back(tree, fork.root, edge.to);
                if ahead < W::INFINITY && self.marks[edge.to as usize] < barred {
                    let estimate = so_far + edge.weight + ahead;
                    if estimate < best {
                        self.frontier.offer(edge.to, estimate, node);
                        best = if edge.to == fork.root { estimate } else { best };
                    }
                }
            }
            let radius = self.frontier.radius();
            if radius == W::INFINITY || radius > horizon && self.frontier.settled.len() >= patience
            {
                return Ok(Outcome::AtLeast(radius));
            }
            let nearest = if best > radius { self.frontier.settle_nearest() } else { None };
            (weight, node) = nearest.unwrap_or((best, fork.root));
            (so_far, barred) = (weight - distance_back(tree, fork.root, node), self.stamp);
            if self.follow_tree(fork, node) {
                break;
            }
        }
        self.path.reverse();
        loop {
            node = self.frontier.labels[node as usize].via;
            if node == fork.node {
                self.path.reverse();
                return Ok(Outcome::Found(weight));
            }
            self.path.push(node);
        }
    }

    /// Lists the cycle that ends with the path, and divides what is left of its part.
    #[inline(always)]
    fn list(&mut self, part: Part, fork: Fork<W>, weight: W) -> Fallible {
        let Fork { root, mut node, mut so_far, shared, mut tree } = fork;
        if part.parent == NONE {
            tree = self.grow_tree(root)?;
        }
        let (parent, first) = (self.listed.len() as u32, self.edges.len());
        shared.for_each(|at| self.edges.push(self.edges[at]));
        let (labels, mut barred) = (&self.trees[tree.clone()], self.stamp - 1);
        for &head in &*self.path {
            // Only a callback that changes its costs can make the edge vanish.
            let mut taken = Edge { weight: W::ZERO, cost: W::ZERO, from: node, to: head };
            let mut other = Label::UNREACHED;
            for edge in self.graph.edges_from(node)? {
                let ahead = distance_back(labels, root, edge.to);
                if edge.to == head {
                    taken = *edge;
                } else if ahead < W::INFINITY
                    && self.marks[edge.to as usize] < barred
                    && edge.weight + ahead < other.distance
                {
                    other = Label { distance: edge.weight + ahead, via: edge.to };
                }
            }
            if other.via != NONE {
                let (shared, bound) = ((self.edges.len() - first) as u32, so_far + other.distance);
                let part = Part { parent, shared, next: other.via, searches: 0 };
                self.parts.push(if bound > weight { bound } else { weight }, part, |_, _| ());
            }
            self.edges.push(taken);
            (node, so_far, barred) = (head, so_far + taken.weight, self.stamp);
            self.marks[node as usize] = self.stamp;
        }
        let (edges, tree) = ([first, self.edges.len()], [tree.start, tree.end]);
        self.listed.push(Cycle { weight, part, edges, tree });
        Ok(())
    }

    /// Labels each node up to the root with a bound on its way back, and the nearest with the way.
    #[inline(never)]
    fn grow_tree(&mut self, root: u32) -> Fallible<Range<usize>> {
        let (frontier, first) = (&mut self.frontier, self.trees.len());
        self.roots_listed += 1;
        let size = (self.most / self.roots_listed)
            .saturating_mul(TREE_PER_CYCLE)
            .clamp(TREE_SIZES[0], TREE_SIZES[1]);
        frontier.clear();
        frontier.offer(root, W::ZERO, NONE);
        while (frontier.settled.len() < size || root == self.graph.dummy())
            && let Some((distance, node)) = frontier.settle_nearest()
        {
            let Some(edges) = self.graph.edges_into(node) else { return Ok(0..0) };
            self.graph.watch.count(Work::Visits, 1);
            self.graph.watch.spend_scattered(edges.len() + 1)?;
            for &(weight, tail) in edges.iter().filter(|edge| edge.1 < root) {
                frontier.offer(tail, distance + weight, node);
            }
        }
        self.graph.watch.spend(root as usize)?;
        self.trees.extend((0..=root).map(|_| Label { distance: frontier.radius(), via: NONE }));
        for &node in &*frontier.settled {
            self.trees[first + node as usize] = frontier.labels[node as usize];
        }
        Ok(first..self.trees.len())
    }
}

/// A lower bound.
#[inline(always)]
fn distance_back<W: Value>(tree: &[Label<W>], root: u32, node: u32) -> W {
    match tree.get(node as usize) {
        Some(label) => label.distance,
        None if node > root => W::INFINITY,
        None => W::ZERO,
    }
}
