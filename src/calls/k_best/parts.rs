//! The ranked assignments, and the parts into which they split the rest.

use crate::engine::{Assignment, Graph, Matching, partner};
use crate::error::Fallible;
use crate::exact::Value;
use crate::runtime::{Arena, Stack, Watch};

/// The assignments that agree with ranked node `parent` before `row`, and differ from it there.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub parent: usize,
    pub row: u32,
    /// Its key is its best assignment's excess, not just a bound.
    pub solved: bool,
}

/// A ranked assignment.
#[derive(Clone, Copy)]
pub(super) struct Node<W> {
    /// The part that it is the best of. The optimum has none.
    part: Option<Part>,
    /// Its objective less the optimum's.
    pub excess: W,
    dummy_price: W,
}

/// The ranked assignments, each with its whole matching.
pub(super) struct Ranked<'m, W> {
    pub nodes: Stack<'m, Node<W>>,
    rows: usize,
    links: Stack<'m, u32>,
    /// Each node's chosen costs and then its prices.
    values: Stack<'m, W>,
}

impl<'m, W: Value> Ranked<'m, W> {
    pub fn new(k: usize, rows: usize, cols: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        Ok(Self {
            nodes: arena.stack(k)?,
            rows,
            links: arena.stack(k * rows)?,
            values: arena.stack(k * (rows + cols))?,
        })
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
        self.links.clear();
        self.values.clear();
    }

    pub fn push(&mut self, part: Option<Part>, excess: W, matching: &Matching<'_, W>) {
        self.nodes.push(Node { part, excess, dummy_price: matching.dummy_price() });
        self.links.extend(matching.col_of_row().iter().copied());
        self.values.extend(
            matching.chosen_costs().iter().chain(&matching.price()[..matching.cols()]).copied(),
        );
    }

    fn links(&self, node: usize) -> &[u32] {
        &self.links[node * self.rows..][..self.rows]
    }

    pub fn restore(&self, node: usize, matching: &mut Matching<'_, W>, watch: &Watch) -> Fallible {
        let lines = self.rows + matching.cols();
        let (chosen_costs, price) = self.values[node * lines..][..lines].split_at(self.rows);
        matching.restore(self.links(node), chosen_costs, price, self.nodes[node].dummy_price);
        watch.spend_scattered(lines * W::WORK)
    }

    /// The choices that the part's row may not make: its parent's, and those of the ancestors that
    /// were split at the same row. Bans on earlier rows are implied, since those rows are fixed.
    fn bans(&self, part: Part) -> impl Iterator<Item = u32> {
        let same_row =
            move |part: &Part| self.nodes[part.parent].part.filter(|older| older.row == part.row);
        std::iter::successors(Some(part), same_row)
            .map(|part| self.links(part.parent)[part.row as usize])
    }
}

/// The pairs of one part.
pub(super) struct Restricted<'m, G> {
    pub costs: G,
    /// Earlier rows are fixed: they have no pairs, so a path that meets one ends there.
    row: usize,
    /// For each column, and last for staying out, whether `row` is banned from it.
    banned: &'m mut [bool],
}

impl<'m, G: Graph> Restricted<'m, G> {
    pub fn new(costs: G, cols: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        Ok(Self { costs, row: 0, banned: arena.take(cols + 1, false)? })
    }

    pub fn set_bans(&mut self, part: Part, ranked: &Ranked<'_, G::Value>, banned: bool) {
        self.row = part.row as usize;
        let staying_out = self.banned.len() - 1;
        ranked
            .bans(part)
            .for_each(|link| self.banned[partner(link).unwrap_or(staying_out)] = banned);
    }
}

impl<G: Graph> Graph for Restricted<'_, G> {
    type Value = G::Value;

    #[inline]
    fn each(&mut self, row: usize, mut visit: impl FnMut(usize, G::Value)) -> Fallible {
        if row < self.row {
            return Ok(());
        }
        self.costs.each(row, |col, cost| {
            if row > self.row || !self.banned[col] {
                visit(col, cost);
            }
        })
    }

    fn cost(&mut self, row: usize, col: usize) -> Fallible<G::Value> {
        self.costs.cost(row, col)
    }

    fn may_stay_out(&self, row: usize) -> bool {
        row > self.row || row == self.row && self.banned.last() == Some(&false)
    }
}
