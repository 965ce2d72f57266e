//! The few pairs that the best assignments can use.
//!
//! At the optimum's prices, each pair is some way behind its row's best, and an assignment's excess
//! over the optimum is at least the sum of those. So if no pair that is left out is less than `reach`
//! behind, the assignments found among the rest are rightly ranked up to an excess of `reach`.

use crate::engine::{Assignment, Graph, Matching};
use crate::error::Fallible;
use crate::exact::Value;
use crate::runtime::{Arena, Stack, Watch};

/// The reach is as great as it can be with no more than this many pairs in any row.
const MOST_PER_ROW: usize = 12;

pub(super) struct Shortlist<'m, G: Graph> {
    all: G,
    /// Empty if all pairs are in use.
    offsets: Stack<'m, usize>,
    cols: Stack<'m, u32>,
    costs: Stack<'m, G::Value>,
    pub reach: G::Value,
    watch: &'m Watch<'m>,
}

impl<'m, G: Graph> Shortlist<'m, G> {
    pub fn new(all: G, optimum: &Matching<'_, G::Value>, arena: &mut Arena<'m>) -> Fallible<Self> {
        // Exact values are too large to keep a dozen for each row.
        let rows = if size_of::<G::Value>() == size_of::<f64>() { optimum.rows() } else { 0 };
        let most = rows * MOST_PER_ROW.min(optimum.cols());
        let (offsets, cols, costs) =
            (arena.stack(rows + 1)?, arena.stack(most)?, arena.stack(most)?);
        let mut shortlist =
            Self { all, offsets, cols, costs, reach: G::Value::INFINITY, watch: arena.watch() };
        if rows > 0 {
            shortlist.fill(optimum)?;
        }
        Ok(shortlist)
    }

    fn fill(&mut self, optimum: &Matching<'_, G::Value>) -> Fallible {
        let room = MOST_PER_ROW.min(optimum.cols());
        self.offsets.push(0);
        for row in 0..optimum.rows() {
            // The row's best pairs so far as (how far behind, column, cost), with one place to spare.
            let mut best = [(G::Value::INFINITY, 0, G::Value::ZERO); MOST_PER_ROW + 1];
            let (value, reach) = (optimum.row_dual(row), self.reach);
            self.all.each(row, |col, cost| {
                let behind = cost - optimum.price()[col] - value;
                if behind <= reach && behind < best[room].0 {
                    let at = best.partition_point(|pair| pair.0 <= behind);
                    best.copy_within(at..room, at + 1);
                    best[at] = (behind, col as u32, cost);
                }
            })?;
            if best[room].0 < self.reach {
                self.reach = best[room].0;
            }
            for &(_, col, cost) in
                best[..room].iter().take_while(|pair| pair.0 < G::Value::INFINITY)
            {
                self.cols.push(col);
                self.costs.push(cost);
            }
            self.offsets.push(self.cols.len());
        }
        Ok(())
    }

    /// Brings all pairs into use. False if they were.
    pub fn widen(&mut self) -> bool {
        let narrow = self.reach < G::Value::INFINITY;
        self.offsets.clear();
        self.reach = G::Value::INFINITY;
        narrow
    }
}

impl<G: Graph> Graph for Shortlist<'_, G> {
    type Value = G::Value;

    #[inline]
    fn each(&mut self, row: usize, mut visit: impl FnMut(usize, G::Value)) -> Fallible {
        let Some(&[first, end]) = self.offsets.get(row..row + 2) else {
            return self.all.each(row, visit);
        };
        self.cols[first..end]
            .iter()
            .zip(&self.costs[first..end])
            .for_each(|(&col, &cost)| visit(col as usize, cost));
        self.watch.spend_scattered(end - first + 1)
    }

    fn cost(&mut self, row: usize, col: usize) -> Fallible<G::Value> {
        // The list is in order, so the first of duplicates is the best.
        let span = self.offsets.get(row..row + 2).map_or(0..0, |ends| ends[0]..ends[1]);
        match span.into_iter().find(|&at| self.cols[at] as usize == col) {
            Some(at) => Ok(self.costs[at]),
            None => self.all.cost(row, col),
        }
    }
}
