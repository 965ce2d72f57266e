//! The exchange graph of an optimum, whose sets of disjoint cycles are the other assignments.
//!
//! Each row is a node, together with its column if it has one. So is each column that is left out,
//! and the last node is the dummy. An edge says that one node's row takes the other's column, and
//! weighs that pair's reduced cost. An edge into the dummy leaves a row out or lets a column be
//! used, and one from it does the reverse. Any number of cycles may share the dummy.

use crate::calls::need::shortlisted_per_row;
use crate::engine::{Matching, OUT, partner};
use crate::error::Fallible;
use crate::exact::Value;
use crate::runtime::{Arena, Stack, Watch, Work};

#[derive(Clone, Copy)]
pub(super) struct Edge<W> {
    pub weight: W,
    /// The new pair's cost, or at the dummy the change in the skip costs.
    pub cost: W,
    pub from: u32,
    pub to: u32,
}

/// Given a row and a bound, calls back with (column, cost, reduced cost) for the pairs within it.
pub(super) type Pairs<'p, W> = &'p mut dyn FnMut(usize, W, &mut dyn FnMut(usize, W, W)) -> Fallible;

/// At first it holds a *shortlist* of the lightest edges. Once widened, it reads rows as they are needed.
pub(super) struct Exchanges<'m, W> {
    pub optimum: &'m Matching<'m, W>,
    pairs: Pairs<'m, W>,
    node_of_col: &'m mut [u32],
    /// `OUT` if it has none.
    pub col_of_node: Stack<'m, u32>,
    /// The shortlist by tail, or else the edges of the node read last.
    edges: Stack<'m, Edge<W>>,
    /// Where in `edges` each node was last a head, so that duplicates can be merged.
    last_seen: &'m mut [usize],
    /// Where each node's edges start. Empty once widened.
    outgoing: &'m mut [usize],
    /// The same for `tails`, which has the shortlist by head.
    incoming: &'m mut [usize],
    tails: &'m mut [(W, u32)],
    /// No edge that the shortlist lacks is lighter.
    pub reach: W,
    /// No edge of this weight or more is of any use.
    farthest: W,
    /// An edge was passed over because sums with it could overflow.
    pub has_huge_edge: bool,
    pub watch: &'m Watch<'m>,
}

impl<'m, W: Value> Exchanges<'m, W> {
    pub fn new(
        optimum: &'m Matching<'m, W>,
        pairs: Pairs<'m, W>,
        (k, farthest): (usize, W),
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let (rows, cols) = (optimum.rows(), optimum.cols());
        let node_of_col = arena.take(cols, 0)?;
        let mut col_of_node = arena.stack(rows + cols + 1)?;
        col_of_node.extend(optimum.col_of_row().iter().copied());
        for (col, node) in node_of_col.iter_mut().enumerate() {
            *node = optimum.row_of_col()[col];
            if *node == OUT {
                *node = col_of_node.len() as u32;
                col_of_node.push(col as u32);
            }
        }
        col_of_node.push(OUT);
        let nodes = col_of_node.len();
        // The widest numbers are too large to keep.
        let is_narrow = size_of::<W>() <= size_of::<i128>();
        let room = if is_narrow { rows * shortlisted_per_row(k).min(cols + 1) } else { 0 };
        let mut graph = Self {
            optimum,
            pairs,
            node_of_col,
            col_of_node,
            edges: arena.stack(room + nodes)?,
            last_seen: arena.take(nodes, usize::MAX)?,
            outgoing: &mut [],
            incoming: &mut [],
            tails: &mut [],
            reach: farthest,
            farthest,
            has_huge_edge: false,
            watch: arena.watch(),
        };
        if room > 0 {
            graph.shortlist(room, arena)?;
        }
        Ok(graph)
    }

    pub fn dummy(&self) -> u32 {
        self.col_of_node.len() as u32 - 1
    }

    /// Keeps up to `room` edges of the rows, and those of the other nodes.
    fn shortlist(&mut self, room: usize, arena: &mut Arena<'m>) -> Fallible {
        let nodes = self.col_of_node.len();
        for node in 0..nodes {
            self.read(node as u32)?;
            while node < self.optimum.rows() && self.edges.len() > room {
                self.halve()?;
            }
        }
        (self.outgoing, self.incoming) = (arena.take(nodes + 1, 0)?, arena.take(nodes + 1, 0)?);
        self.tails = arena.take(self.edges.len(), (W::ZERO, 0))?;
        for (turn, edge) in self.edges.iter().enumerate() {
            self.watch.at_turn(turn)?;
            self.outgoing[edge.from as usize + 1] += 1;
            self.incoming[edge.to as usize] += 1;
        }
        for node in 0..nodes {
            self.outgoing[node + 1] += self.outgoing[node];
            self.incoming[node + 1] += self.incoming[node];
        }
        for (turn, edge) in self.edges.iter().enumerate() {
            self.watch.at_turn(turn)?;
            let slot = &mut self.incoming[edge.to as usize];
            *slot -= 1;
            self.tails[*slot] = (edge.weight, edge.from);
        }
        Ok(())
    }

    /// Lowers the reach to about the median. Of its ties the first rows keep theirs, and so their cycles.
    fn halve(&mut self) -> Fallible {
        const SAMPLES: usize = 15;
        self.watch.spend_scattered(self.edges.len())?;
        let half = self.edges.len() / 2;
        let sample: [W; SAMPLES] =
            std::array::from_fn(|at| self.edges[half + at * half / SAMPLES].weight);
        for weight in sample {
            let no_heavier = sample.iter().filter(|&&other| other <= weight).count();
            if no_heavier > SAMPLES / 2 && weight < self.reach {
                self.reach = weight;
            }
        }
        let mut kept = 0;
        for at in 0..self.edges.len() {
            let edge = self.edges[at];
            self.edges[kept] = edge;
            kept +=
                usize::from((edge.weight < self.reach) | (edge.weight == self.reach) & (at < half));
        }
        self.edges.truncate(kept);
        Ok(())
    }

    /// Appends the node's edges that are lighter than the reach.
    #[inline(never)]
    fn read(&mut self, from: u32) -> Fallible {
        let (optimum, dummy, first) = (self.optimum, self.dummy(), self.edges.len());
        let mut add = |to: u32, cost: W, weight: W| {
            if !weight.is_tame() {
                self.has_huge_edge = true;
            } else if weight < self.reach && to != from {
                // Rounding may have left it a little under zero.
                let weight = if weight > W::ZERO { weight } else { W::ZERO };
                let (edge, seen) = (Edge { weight, cost, from, to }, self.last_seen[to as usize]);
                match self.edges.get_mut(seen).filter(|twin| seen >= first && twin.to == to) {
                    Some(twin) if cost < twin.cost => *twin = edge,
                    Some(_) => {}
                    None => {
                        self.last_seen[to as usize] = self.edges.len();
                        self.edges.push(edge);
                    }
                }
            }
        };
        let (row, link) = (from as usize, self.col_of_node[from as usize]);
        if from == dummy {
            self.watch.spend_scattered(optimum.rows() * W::WORK)?;
            for (row, &link) in optimum.col_of_row().iter().enumerate() {
                match partner(link).map(|col| (col, optimum.col_skip_costs().of(col))) {
                    None => add(row as u32, -optimum.row_skip_costs().of(row), W::ZERO),
                    Some((col, skip_cost)) if skip_cost < W::INFINITY => {
                        add(
                            row as u32,
                            skip_cost,
                            skip_cost + optimum.dummy_price() - optimum.price()[col],
                        );
                    }
                    Some(_) => {}
                }
            }
        } else if row >= optimum.rows() {
            add(dummy, -optimum.col_skip_costs().of(link as usize), W::ZERO);
        } else {
            let skip_cost = optimum.row_skip_costs().of(row);
            if link != OUT && skip_cost < W::INFINITY {
                add(dummy, skip_cost, optimum.out_value(row) - optimum.row_dual(row));
            }
            (self.pairs)(row, self.reach, &mut |col, cost, weight| {
                add(self.node_of_col[col], cost, weight);
            })?;
        }
        Ok(())
    }

    /// Brings all useful edges into use. False if they were.
    pub fn widen(&mut self) -> bool {
        (self.outgoing, self.incoming) = (&mut [], &mut []);
        std::mem::replace(&mut self.reach, self.farthest) < self.farthest
    }

    #[inline(always)]
    pub fn edges_from(&mut self, node: u32) -> Fallible<&[Edge<W>]> {
        let span = if let Some(&[first, end]) = self.outgoing.get(node as usize..node as usize + 2)
        {
            first..end
        } else {
            self.edges.clear();
            self.read(node)?;
            0..self.edges.len()
        };
        self.watch.count(Work::Visits, 1);
        self.watch.spend_scattered((span.len() + 1) * W::WORK)?;
        Ok(&self.edges[span])
    }

    /// Their weights and tails. Only a shortlist knows them.
    #[inline(always)]
    pub fn edges_into(&self, node: u32) -> Option<&[(W, u32)]> {
        let ends = self.incoming.get(node as usize..node as usize + 2)?;
        Some(&self.tails[ends[0]..ends[1]])
    }
}
