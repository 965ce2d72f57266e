//! Sparse costs: every row's candidates are the whole row.

use super::Task;
use super::graph::{Graph, GraphFrontier};
use super::market::{Candidates, Market};
use super::matching::Matching;
use super::restart::Keeper;
use super::strategy::{self, Budget};
use crate::Cost;
use crate::costs::Reader;
use crate::error::Flow;
use crate::kernels::prefetch;
use crate::runtime::{Arena, Stack, Watch};

/// A copy of the allowed pairs, in the one form that the engine reads.
pub(super) struct Pairs<'m> {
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
    ) -> Flow<Self> {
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
    fn charged(&self, row: usize) -> Flow<Candidates<'_>> {
        let pairs = self.of(row);
        self.watch.spend_scattered(pairs.cols.len() + 1)?;
        Ok(pairs)
    }
}

impl Graph for Pairs<'_> {
    type Value = f64;

    #[inline(always)]
    fn each(&mut self, row: usize, mut visit: impl FnMut(usize, f64)) -> Flow {
        self.charged(row)?.pairs().for_each(|(col, cost)| visit(col, cost));
        Ok(())
    }

    fn cost(&mut self, row: usize, col: usize) -> Flow<f64> {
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

impl Market for GraphFrontier<'_, Pairs<'_>> {
    #[inline(always)]
    fn candidates(&self, row: usize) -> Candidates<'_> {
        self.graph.of(row)
    }

    fn search(&mut self, matching: &mut Matching<'_, f64>, budget: Budget) -> Flow<bool> {
        let watch = self.graph.watch;
        budget.search(matching, self, watch)
    }

    #[inline(always)]
    fn prefetch_place(&self, row: usize) {
        self.graph.prefetch_place(row);
    }
}

pub(super) fn solve(pairs: Pairs<'_>, task: &mut Task<'_, '_>, mut arena: Arena<'_>) -> Flow {
    let (rows, cols) = (task.matching.rows(), task.matching.cols());
    if let Some(restart) = task.restart {
        let price = &mut task.matching.price[..cols];
        if restart.of_rows {
            price.fill(f64::INFINITY);
            for (row, &value) in restart.duals.iter().enumerate().filter(|hint| hint.1.is_finite())
            {
                pairs
                    .charged(row)?
                    .pairs()
                    .for_each(|(col, cost)| price[col] = price[col].min(cost - value));
            }
        } else {
            price.copy_from_slice(restart.duals);
        }
        task.open_at_prices(arena.scope())?;
    } else {
        task.open_cold()?;
    }
    let matching = &mut *task.matching;
    let mut keeper = task.restart.map(|restart| Keeper::new(restart, matching, task.integral));
    for row in 0..rows {
        let candidates = pairs.charged(row)?;
        let offer = candidates.best(matching.price);
        match &mut keeper {
            Some(keeper) => keeper.keep_among(matching, row, candidates, offer.value),
            None => matching.choose_among(row, candidates, offer),
        }
    }
    task.slack = keeper.map_or(0.0, |keeper| keeper.slack);
    let mut arena = arena.scope();
    strategy::finish(&mut GraphFrontier::new(pairs, cols, &mut arena)?, task, arena)
}
