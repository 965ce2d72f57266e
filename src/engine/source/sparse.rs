//! Sparse costs: every row's candidates are the whole row.

use super::{CandidateSource, Candidates};
use crate::Cost;
use crate::costs::Reader;
use crate::engine::budgets::Budget;
use crate::engine::path::{Graph, HeapFrontier, augment_within};
use crate::engine::state::Matching;
use crate::error::Fallible;
use crate::kernels::prefetch;
use crate::runtime::{Arena, Stack, Watch};

/// A copy of the allowed pairs, in the one form that the engine reads.
pub(in crate::engine) struct Pairs<'m> {
    offsets: Stack<'m, usize>,
    cols: Stack<'m, u32>,
    costs: Stack<'m, f64>,
    watch: &'m Watch<'m>,
}

impl<'m> Pairs<'m> {
    /// Checks every cost.
    pub fn read<T: Cost>(
        reader: &mut Reader<'_, T>,
        entries: usize,
        scale: f64,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let rows = reader.view.rows;
        let (mut offsets, mut cols, mut costs) =
            (arena.stack(rows + 1)?, arena.stack(entries)?, arena.stack(entries)?);
        offsets.push(0);
        for row in 0..rows {
            reader.each(row, |col, cost| {
                cols.push(col as u32);
                costs.push(cost.to_f64() * scale);
            })?;
            offsets.push(cols.len());
        }
        Ok(Self { offsets, cols, costs, watch: arena.watch() })
    }

    #[inline(always)]
    fn of(&self, row: usize) -> Candidates<'_> {
        let span = self.offsets[row]..self.offsets[row + 1];
        Candidates {
            cols: &self.cols[span.clone()],
            costs: &self.costs[span],
            bound: f64::INFINITY,
        }
    }

    #[inline(always)]
    pub fn charged(&self, row: usize) -> Fallible<Candidates<'_>> {
        let pairs = self.of(row);
        self.watch.spend_scattered(pairs.cols.len() + 1)?;
        Ok(pairs)
    }
}

impl Graph for Pairs<'_> {
    type Value = f64;

    #[inline(always)]
    fn each(&mut self, row: usize, mut visit: impl FnMut(usize, f64)) -> Fallible {
        self.charged(row)?.pairs().for_each(|(col, cost)| visit(col, cost));
        Ok(())
    }

    fn cost(&mut self, row: usize, col: usize) -> Fallible<f64> {
        Ok(self.of(row).cost(col))
    }

    #[inline(always)]
    fn prefetch_place(&self, row: usize) {
        prefetch(self.offsets.as_ptr().wrapping_add(row));
    }

    #[inline(always)]
    fn prefetch_pairs(&self, row: usize) {
        self.of(row).prefetch();
    }

    #[inline(always)]
    fn cols(&self, row: usize) -> &[u32] {
        self.of(row).cols
    }
}

impl CandidateSource for HeapFrontier<'_, Pairs<'_>> {
    #[inline(always)]
    fn candidates(&self, row: usize) -> Candidates<'_> {
        self.graph.of(row)
    }

    fn search(&mut self, matching: &mut Matching<'_, f64>, budget: Budget) -> Fallible<bool> {
        let watch = self.graph.watch;
        augment_within(budget, matching, self, watch)
    }

    #[inline(always)]
    fn prefetch_place(&self, row: usize) {
        self.graph.prefetch_place(row);
    }
}
