//! Pairs in compressed rows, in the arena.

use std::ops::Range;

use crate::Cost;
use crate::costs::{Sparse, Values};
use crate::error::Fallible;
use crate::kernels::prefetch;
use crate::runtime::{Arena, Stack, Watch};

pub(in crate::calls) struct PairList<'m, T> {
    pub offsets: Stack<'m, usize>,
    pub cols: Stack<'m, u32>,
    pub costs: Stack<'m, T>,
}

impl<'m, T: Cost> PairList<'m, T> {
    /// With no rows yet.
    pub fn new(rows: usize, pairs: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        let mut offsets = arena.stack(rows + 1)?;
        offsets.push(0);
        Ok(Self { offsets, cols: arena.stack(pairs)?, costs: arena.stack(pairs)? })
    }

    pub fn clear(&mut self) {
        self.offsets.truncate(1);
        self.cols.clear();
        self.costs.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, col: usize, cost: T) {
        self.cols.push(col as u32);
        self.costs.push(cost);
    }

    pub fn end_row(&mut self) {
        self.offsets.push(self.cols.len());
    }

    #[inline(always)]
    pub fn span(&self, row: usize) -> Range<usize> {
        self.offsets[row]..self.offsets[row + 1]
    }

    #[inline(always)]
    pub fn of(&self, row: usize) -> impl Iterator<Item = (usize, T)> {
        let pairs = self.cols[self.span(row)].iter().zip(&self.costs[self.span(row)]);
        pairs.map(|(&col, &cost)| (col as usize, cost))
    }

    /// Starts fetching the columns of a row that is read soon, and the place of one that is read later.
    #[inline(always)]
    pub fn prefetch(&self, [soon, later]: [Option<&u32>; 2]) {
        if let (Some(&soon), Some(&later)) = (soon, later) {
            let span = self.span(soon as usize);
            prefetch(self.cols.as_ptr().wrapping_add(span.start));
            prefetch(self.cols.as_ptr().wrapping_add(span.end));
            prefetch(self.offsets.as_ptr().wrapping_add(later as usize));
        }
    }

    /// Moves the pairs that `keep` accepts to the front of their rows, and writes where they end.
    pub fn partition(
        &mut self,
        keep: impl Fn(T) -> bool,
        ends: &mut [usize],
        watch: &Watch,
    ) -> Fallible {
        for (row, end) in ends.iter_mut().enumerate() {
            let span = self.span(row);
            watch.spend_scattered(span.len() + 1)?;
            let (cols, costs, mut kept) =
                (&mut self.cols[span.clone()], &mut self.costs[span.clone()], 0);
            for at in 0..cols.len() {
                let is_kept = keep(costs[at]);
                cols.swap(kept, at);
                costs.swap(kept, at);
                kept += usize::from(is_kept);
            }
            *end = span.start + kept;
        }
        Ok(())
    }

    /// Cuts each row short at its end.
    pub fn cut(&mut self, ends: &[usize], watch: &Watch) -> Fallible {
        let mut kept = 0;
        for (first, &end) in self.offsets.iter_mut().zip(ends) {
            let span = std::mem::replace(first, kept)..end;
            watch.spend_scattered(span.len() + 1)?;
            self.cols.copy_within(span.clone(), kept);
            self.costs.copy_within(span.clone(), kept);
            kept += span.len();
        }
        self.offsets[ends.len()] = kept;
        self.cols.truncate(kept);
        self.costs.truncate(kept);
        Ok(())
    }

    /// The pairs of some rows and some of the `width` columns, numbered afresh and perhaps transposed.
    pub fn block<'b>(
        &self,
        [rows, cols]: [&[u32]; 2],
        width: usize,
        transposed: bool,
        arena: &mut Arena<'b>,
    ) -> Fallible<PairList<'b, T>> {
        const ABSENT: u32 = u32::MAX;
        let (lines, watch) = (if transposed { cols.len() } else { rows.len() }, arena.watch());
        let mut block = PairList::new(lines, self.cols.len(), arena)?;
        let mut arena = arena.scope();
        let numbers = arena.take(width, ABSENT)?;
        cols.iter().zip(0..).for_each(|(&col, number)| numbers[col as usize] = number);
        let kept = |row: u32| {
            let pairs = self.of(row as usize).map(|(col, cost)| (numbers[col], cost));
            let pairs =
                pairs.filter(|pair| pair.0 != ABSENT).map(|(col, cost)| (col as usize, cost));
            watch.spend_scattered(self.span(row as usize).len() + 1).map(|()| pairs)
        };
        if !transposed {
            for &row in rows {
                kept(row)?.for_each(|(col, cost)| block.push(col, cost));
                block.end_row();
            }
            return Ok(block);
        }
        // Each column's count of pairs, and then the place of its next.
        let places = arena.take(cols.len(), 0)?;
        for &row in rows {
            kept(row)?.for_each(|(col, _)| places[col] += 1);
        }
        for place in &mut *places {
            let count = std::mem::replace(place, block.cols.len());
            watch.spend_scattered(count)?;
            (0..count).for_each(|_| block.push(0, T::default()));
            block.end_row();
        }
        for (&row, number) in rows.iter().zip(0..) {
            for (col, cost) in kept(row)? {
                (block.cols[places[col]], block.costs[places[col]]) = (number, cost);
                places[col] += 1;
            }
        }
        Ok(block)
    }

    pub fn as_sparse(&self) -> Sparse<'_, T> {
        Sparse::new(&self.offsets, &self.cols, Values::Full(&self.costs), 0)
    }
}
