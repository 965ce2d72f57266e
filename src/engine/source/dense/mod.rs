//! Dense costs, stored or made on demand, with their candidate lists.

mod distances;
mod list_frontier;
mod lists;
mod long_lists;
mod mask;
mod rows;
mod scanner;
#[cfg(test)]
mod tests;
mod tile;
mod whole_rows;

use list_frontier::{ListFrontier, Queue};
use lists::Lists;
pub(in crate::engine) use lists::memory;
pub(crate) use rows::{Cells, Rows, with_rows};
pub(in crate::engine) use scanner::Scanner;
pub(crate) use whole_rows::search_whole_rows;

use super::{CandidateSource, Candidates};
use crate::engine::budgets::Budget;
use crate::engine::path::augment_within;
use crate::engine::state::Matching;
use crate::error::Fallible;
use crate::kernels::{Kernels, vectorized};
use crate::runtime::Arena;

/// A sample of lists may overlap this many times more than expected without meaning anything.
const NOISE: f64 = 32.0;

pub(in crate::engine) struct DenseSource<'m> {
    rows: Rows<'m>,
    lists: Lists<'m>,
    queue: Queue<'m>,
    kernels: Kernels,
}

impl<'m> DenseSource<'m> {
    pub fn new(rows: Rows<'m>, kernels: Kernels, arena: &mut Arena<'m>) -> Fallible<Self> {
        let lists = Lists::new(rows.count, rows.cols, kernels, arena)?;
        Ok(Self { queue: Queue::new(rows.count, rows.cols, arena)?, lists, rows, kernels })
    }

    pub fn rows(&mut self) -> &mut Rows<'m> {
        &mut self.rows
    }

    /// For setting new prices, which may be higher and so void the lists.
    pub fn rows_without_lists(&mut self) -> &mut Rows<'m> {
        self.lists.forget();
        &mut self.rows
    }

    /// Makes the missing lists on several threads, if that is worth it and they can share the rows.
    pub fn list_on_threads(
        &mut self,
        matching: &Matching<'_, f64>,
        threads: usize,
        arena: Arena<'_>,
    ) -> Fallible {
        self.lists.prebuild(&self.rows, matching, threads, arena)
    }

    /// So many rows' lists overlap about a hundred times by chance, whatever the size.
    fn sample(&self) -> impl ExactSizeIterator<Item = usize> + use<> {
        (0..self.rows.count).step_by(self.rows.count.div_ceil(self.rows.cols.isqrt()))
    }

    /// Whether most rows tie for best between more columns than their lists hold.
    pub fn ties_outrun_lists(&mut self, matching: &Matching<'_, f64>) -> Fallible<bool> {
        let mut outrun = 0;
        for row in self.sample() {
            let best = self.best(row, matching)?;
            outrun += usize::from(self.lists.heads[row].is_all_ties && best.value == best.second);
        }
        Ok(2 * outrun > self.sample().len())
    }

    /// How many times as often as by chance a sample of lists overlaps. That is well over 1 where
    /// some columns are cheap for everyone.
    pub fn crowding(
        &mut self,
        matching: &Matching<'_, f64>,
        mut arena: Arena<'_>,
    ) -> Fallible<f64> {
        let listings = arena.take(self.rows.cols, 0u32)?;
        let (mut listed, mut overlaps) = (0.0, 0.0);
        for row in self.sample() {
            self.refresh(row, matching)?;
            let candidates = self.lists.of(row);
            if candidates.best(matching.price()).value == candidates.bound {
                // A few of many ties say nothing.
                continue;
            }
            for &col in candidates.cols {
                listed += 1.0;
                overlaps += f64::from(listings[col as usize]);
                listings[col as usize] += 1;
            }
        }
        let by_chance = listed * listed / (2.0 * self.rows.cols as f64);
        Ok(if overlaps > NOISE { (overlaps - NOISE) / by_chance } else { 0.0 })
    }
}

impl CandidateSource for DenseSource<'_> {
    #[inline(always)]
    fn candidates(&self, row: usize) -> Candidates<'_> {
        self.lists.of(row)
    }

    fn refresh(&mut self, row: usize, matching: &Matching<'_, f64>) -> Fallible {
        self.lists.rebuild(&mut self.rows, row, matching)
    }

    fn search(&mut self, matching: &mut Matching<'_, f64>, budget: Budget) -> Fallible<bool> {
        let (watch, Self { rows, lists, queue, kernels }) = (self.rows.watch, self);
        queue.spare = 0;
        vectorized!(kernels, simd => {
            augment_within(budget, matching, &mut ListFrontier { simd, rows, lists, queue }, watch)
        })
    }

    #[inline(always)]
    fn spare(&mut self, row: usize, matching: &Matching<'_, f64>) -> Option<(usize, f64)> {
        let col = self.queue.next_spare(matching);
        Some((col, self.rows.cell(row, col)?))
    }

    fn next_value(&mut self, row: usize, value: f64, price: &[f64]) -> Fallible<f64> {
        let values = self.rows.get(row)?.iter().zip(price).map(|(cost, price)| cost - price);
        Ok(values.filter(|&next| next > value).fold(f64::INFINITY, f64::min))
    }

    fn extra_work(&self) -> usize {
        self.lists.scans * self.rows.scan_work()
    }

    fn scan_work(&self) -> usize {
        self.rows.scan_work()
    }

    fn work_to_list_all(&self) -> usize {
        self.lists.unlisted().saturating_mul(self.rows.scan_work())
    }

    fn round_bounds(&mut self) {
        self.lists.heads.iter_mut().for_each(|head| head.bound = head.bound.ceil());
    }
}
