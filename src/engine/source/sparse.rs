//! Sparse costs: every row's candidates are the whole row.

use super::{CandidateSource, Candidates};
use crate::Cost;
use crate::costs::{Reader, Storage};
use crate::engine::budgets::{Budget, SPARSE_IMPATIENCE, UNCACHED_THOROUGHNESS};
use crate::engine::path::{Graph, HeapFrontier, augment_within};
use crate::engine::state::Matching;
use crate::error::Fallible;
use crate::kernels::{CACHED_LINES, prefetch};
use crate::runtime::{Arena, Watch};

/// A pass over all the pairs looks at the watch after this many.
const RUN: usize = 1 << 12;

/// The allowed pairs, in the one form that the engine reads. The columns and the costs are the
/// caller's own arrays where those have that form already.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Pairs<'m> {
    offsets: &'m [usize],
    cols: &'m [u32],
    costs: &'m [f64],
    watch: &'m Watch<'m>,
}

impl<'m> Pairs<'m> {
    /// Checks every cost.
    pub fn read<T: Cost>(
        reader: &mut Reader<'m, T>,
        entries: usize,
        scale: f64,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let (view, watch) = (reader.view, arena.watch());
        if let Storage::Sparse(stored) = view.storage
            && !view.is_masked()
            && let Some(costs) = stored.all_allowed(scale, view.rules, arena)?
        {
            let (offsets, cols) = stored.pattern(arena)?;
            return Ok(Self { offsets, cols, costs, watch });
        }
        let (mut offsets, mut cols, mut costs) =
            (arena.stack(view.rows + 1)?, arena.stack(entries)?, arena.stack(entries)?);
        offsets.push(0);
        for row in 0..view.rows {
            reader.each(row, |col, cost| {
                cols.push(col as u32);
                costs.push(cost.to_f64() * scale);
            })?;
            offsets.push(cols.len());
        }
        let (offsets, cols, costs) = (offsets.into_slice(), cols.into_slice(), costs.into_slice());
        Ok(Self { offsets, cols, costs, watch })
    }

    /// Hands over all the pairs, many at a time and with no regard to rows.
    #[inline(always)]
    pub fn in_runs(&self, mut visit: impl FnMut(Candidates<'_>)) -> Fallible {
        self.cols.chunks(RUN).zip(self.costs.chunks(RUN)).try_for_each(|(cols, costs)| {
            visit(Candidates { cols, costs, bound: f64::INFINITY });
            self.watch.spend_scattered(cols.len())
        })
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
        // A loop, since `for_each` is left as a call.
        for (col, cost) in self.charged(row)?.pairs() {
            visit(col, cost);
        }
        Ok(())
    }

    #[inline(always)]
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
    const IMPATIENCE: usize = SPARSE_IMPATIENCE;

    fn thoroughness(&self) -> f64 {
        if self.graph.offsets.len() > CACHED_LINES { UNCACHED_THOROUGHNESS } else { 1.0 }
    }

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
