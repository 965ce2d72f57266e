//! A dense matrix with its candidate lists, as the strategy sees it.

use super::frontier::{ListFrontier, Queue};
use super::lists::Lists;
use super::rows::Rows;
use crate::engine::Matching;
use crate::engine::market::{Candidates, Market};
use crate::engine::strategy::Budget;
use crate::error::Flow;
use crate::kernels::{Kernels, vectorized};
use crate::runtime::Arena;

/// A sample of lists may overlap this many times more than expected without meaning anything.
const NOISE: f64 = 32.0;

/// Twins outbid one another until their lists are used up, so an auction reads each this often.
const READS_PER_TWIN: usize = 20;

pub(super) struct Dense<'m> {
    pub rows: Rows<'m>,
    pub lists: Lists<'m>,
    queue: Queue<'m>,
    kernels: Kernels,
}

impl<'m> Dense<'m> {
    pub fn new(rows: Rows<'m>, kernels: Kernels, arena: &mut Arena<'m>) -> Flow<Self> {
        let lists = Lists::new(rows.count, rows.cols, kernels, arena)?;
        Ok(Self { queue: Queue::new(rows.count, rows.cols, arena)?, lists, rows, kernels })
    }

    /// So many rows' lists overlap about a hundred times by chance, whatever the size.
    fn sample(&self) -> impl ExactSizeIterator<Item = usize> + use<> {
        (0..self.rows.count).step_by(self.rows.count.div_ceil(self.rows.cols.isqrt()))
    }

    /// The share of a sample of rows whose best column is also an earlier one's.
    pub fn rivalry(&mut self, matching: &Matching<'_, f64>, mut arena: Arena<'_>) -> Flow<f64> {
        let wanted = arena.take(self.rows.cols, false)?;
        let mut rivals = 0.0;
        for row in self.sample() {
            let best = self.offer(row, matching)?;
            if best.value < best.second && std::mem::replace(&mut wanted[best.col], true) {
                rivals += 1.0;
            }
        }
        Ok(rivals / self.sample().len() as f64)
    }

    /// How many times as often as by chance a sample of lists overlaps. That is well over 1 where
    /// some columns are cheap for everyone.
    pub fn crowding(&mut self, matching: &Matching<'_, f64>, mut arena: Arena<'_>) -> Flow<f64> {
        let listings = arena.take(self.rows.cols, 0u32)?;
        let (mut listed, mut overlaps) = (0.0, 0.0);
        for row in self.sample() {
            self.refresh(row, matching)?;
            let candidates = self.lists.of(row);
            if candidates.best(matching.price).value == candidates.bound {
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

    /// Where most of a row ties, any available column will do, listed or not. Gives the row one if
    /// only `rounding` keeps it from the `best` value, and returns how far it is behind.
    #[inline(always)]
    pub fn try_spare(
        &mut self,
        matching: &mut Matching<'_, f64>,
        row: usize,
        best: f64,
        rounding: f64,
    ) -> f64 {
        let col = self.queue.next_spare(matching);
        let cost = self.rows.cell(row, col).unwrap_or(f64::INFINITY);
        let (value, size) = (cost - matching.price[col], cost.abs() + matching.price[col].abs());
        if value - best <= rounding * size
            && matching.is_worth(row, value)
            && matching.is_available(col)
        {
            matching.assign(row, col, cost);
            return (value - best).max(0.0);
        }
        0.0
    }
}

impl Market for Dense<'_> {
    #[inline(always)]
    fn candidates(&self, row: usize) -> Candidates<'_> {
        self.lists.of(row)
    }

    fn refresh(&mut self, row: usize, matching: &Matching<'_, f64>) -> Flow {
        self.lists.rebuild(&mut self.rows, row, matching)
    }

    fn search(&mut self, matching: &mut Matching<'_, f64>, budget: Budget) -> Flow<bool> {
        let Self { rows, lists, queue, kernels } = self;
        let watch = rows.watch;
        queue.spare = 0;
        loop {
            let twins = queue.twins.found;
            let budget = Budget(budget.0.saturating_add(twins * READS_PER_TWIN * rows.scan_work()));
            let done = vectorized!(*kernels, simd => budget.search(matching, &mut ListFrontier { simd, rows, lists, queue }, watch))?;
            // While twins keep turning up, the last searches say little about the next.
            if done || queue.twins.found <= twins + twins / 8 {
                return Ok(done);
            }
        }
    }

    fn extra_work(&self) -> usize {
        self.lists.scans * self.rows.scan_work()
    }

    fn scan_work(&self) -> usize {
        self.rows.scan_work()
    }

    fn work_to_list_all(&self) -> usize {
        self.lists.heads.iter().filter(|head| head.is_empty()).count() * self.rows.scan_work()
    }

    fn round_bounds(&mut self) {
        self.lists.heads.iter_mut().for_each(|head| head.bound = head.bound.ceil());
    }
}
