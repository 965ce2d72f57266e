//! A search's frontier over candidate lists.
//!
//! A visited row reaches its listed columns at once, and the rest only if the search gets as far as
//! its bound. Distances are a plain array with a minimum for each block, not a heap. That makes
//! reading a whole row one vector loop, so where lists fail this is the dense O(n^2) search.

use fearless_simd::Simd;
use fearless_simd::prelude::*;

use super::lists::Lists;
use super::rows::Rows;
use crate::engine::path::Frontier;
use crate::engine::source::Candidates;
use crate::engine::state::{FREE, Matching};
use crate::error::Fallible;
use crate::kernels::distances::{self, Block, SETTLED};
use crate::kernels::{BLOCK, LANES, Priced, bits};
use crate::runtime::{Arena, Heap, Stack};

/// A list that was used this often before it missed was worth making.
const USES_THAT_PAY: u8 = 2;

/// A row whose lists keep failing at once is given a new one ever more rarely, down to this.
const MOST_PATIENCE: u8 = 64;

/// From here on it gets a long list.
const PATIENCE_FOR_LONG_LIST: u8 = 8;

/// With more unsettled columns than this on its long list, a row is read whole.
const MOST_UNSETTLED: usize = 64;

/// Fetching so many costs for a long list takes as long as a visit.
const GATHERED_PER_VISIT: usize = 4;

/// (distance of the bound, turn) and (row, offset). The latest of equals comes first, since it is
/// the likeliest to lead somewhere new.
type Deferred = ((f64, u32), (u32, f64));

/// What one search knows. It is empty between searches.
pub(super) struct Queue<'m> {
    blocks: &'m mut [Block],
    /// Each block's least unsettled distance, padded to whole vectors.
    minima: &'m mut [f64],
    /// For each block, a bit for each column that is known to be settled.
    done: &'m mut [u64],
    /// (column, distance). Those from `reported` on wait their turn, first in, first out.
    settled: Stack<'m, (u32, f64)>,
    reported: usize,
    closed: Stack<'m, (u32, f64)>,
    current: f64,
    /// An available column among them, which is reported out of turn.
    end: Option<usize>,
    /// The least distance reached since columns were last settled.
    least_reached: f64,
    /// The rows whose unlisted columns are not yet reached. Those in `recent` join the heap only
    /// when one has to be read, which most searches never come to.
    recent: Stack<'m, Deferred>,
    deferred: Heap<'m, (f64, u32), (u32, f64)>,
    least_deferred: f64,
    /// No earlier column is likely to be available.
    pub spare: usize,
    /// Rows visited so far in all searches, and the work on long lists in the same unit.
    pub visits: usize,
}

impl<'m> Queue<'m> {
    pub fn new(rows: usize, cols: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        Ok(Self {
            blocks: arena.take(cols.div_ceil(BLOCK), Block::UNREACHED)?,
            minima: arena.take(cols.div_ceil(BLOCK).next_multiple_of(LANES), f64::INFINITY)?,
            done: arena.take(cols.div_ceil(BLOCK), 0)?,
            settled: arena.stack(cols)?,
            reported: 0,
            closed: arena.stack(cols)?,
            current: f64::NEG_INFINITY,
            end: None,
            least_reached: f64::INFINITY,
            recent: arena.stack(rows)?,
            deferred: Heap::new(rows, arena)?,
            least_deferred: f64::INFINITY,
            spare: 0,
            visits: 0,
        })
    }

    /// An available column, or else the last.
    #[inline(always)]
    pub fn next_spare(&mut self, matching: &Matching<'_, f64>) -> usize {
        while self.spare + 1 < matching.cols() && !matching.is_available(self.spare) {
            self.spare += 1;
        }
        self.spare
    }

    /// Returns the distance if that was an improvement, and else infinity.
    #[inline(always)]
    fn reach(&mut self, col: usize, distance: f64, via: u32) -> f64 {
        let closer = self.blocks[col / BLOCK].reach(col, distance, via);
        let reached = f64::from_bits(std::hint::select_unpredictable(
            closer,
            distance.to_bits(),
            f64::INFINITY.to_bits(),
        ));
        let minimum = &mut self.minima[col / BLOCK];
        *minimum = if reached < *minimum { reached } else { *minimum };
        reached
    }

    /// Takes the deferred row whose bound is nearest, with its offset.
    #[inline(never)]
    fn next_deferred(&mut self) -> Option<(u32, f64)> {
        let Self { recent, deferred, least_deferred, .. } = self;
        recent.iter().for_each(|&(key, item)| deferred.push(key, item, |_, _| ()));
        recent.clear();
        let nearest = deferred.pop(|_, _| ());
        *least_deferred = deferred.entries().first().map_or(f64::INFINITY, |next| next.0.0);
        Some(nearest?.1)
    }

    /// Reaches all columns. Among long ties whole blocks are soon settled, and are passed over.
    #[inline(never)]
    fn relax<S: Simd>(&mut self, simd: S, row: Priced<'_, &[f64]>, offset: f64, via: u32) {
        self.least_reached = f64::NEG_INFINITY;
        let (minima, done, blocks) = (&mut *self.minima, &*self.done, &mut *self.blocks);
        simd.vectorize(
            #[inline(always)]
            move || {
                let row = Priced::new(row.costs, row.price);
                for (index, block) in blocks.iter_mut().enumerate() {
                    if done[index] != u64::MAX {
                        minima[index] = block.relax(simd, row, index, offset, via).reduce_min();
                    }
                }
            },
        );
    }

    /// Reaches a row's candidates, and defers its other columns.
    #[inline(always)]
    fn reach_all(
        &mut self,
        matching: &Matching<'_, f64>,
        candidates: Candidates<'_>,
        offset: f64,
        via: u32,
    ) {
        let mut least = self.least_reached;
        for (col, cost) in candidates.pairs() {
            let distance = cost - matching.price()[col] + offset;
            if distance <= self.current {
                self.settle_tied(matching, col, via);
            } else {
                let reached = self.reach(col, distance, via);
                least = if reached < least { reached } else { least };
            }
        }
        self.least_reached = least;
        let beyond = candidates.bound + offset;
        self.recent.push(((beyond, !(self.visits as u32)), (via, offset)));
        self.least_deferred =
            if beyond < self.least_deferred { beyond } else { self.least_deferred };
        self.visits += 1;
    }

    /// Settles a column that is reached at the current distance, with no pass over its block.
    #[inline(always)]
    fn settle_tied(&mut self, matching: &Matching<'_, f64>, col: usize, via: u32) {
        let block = &mut self.blocks[col / BLOCK];
        if block.reach(col, self.current, via) {
            *block.distance(col) = SETTLED;
            self.done[col / BLOCK] |= 1 << (col % BLOCK);
            self.settled.push((col as u32, self.current));
            if matching.is_available(col) {
                self.end = Some(col);
            }
        }
    }
}

pub(super) struct ListFrontier<'f, 'm, S> {
    pub simd: S,
    pub rows: &'f mut Rows<'m>,
    pub lists: &'f mut Lists<'m>,
    pub queue: &'f mut Queue<'m>,
}

impl<S: Simd> ListFrontier<'_, '_, S> {
    /// False if the row has no long list, or one that would save nothing.
    #[inline(always)]
    fn relax_long_list(
        &mut self,
        matching: &Matching<'_, f64>,
        row: usize,
        offset: f64,
    ) -> Fallible<bool> {
        let list = self.lists.long.of(row).filter(|list| list.1 + offset > self.queue.current);
        let (Some((words, bound)), Some(cells)) = (list, self.rows.shared()) else {
            return Ok(false);
        };
        let (mut cols, mut costs, mut len) = ([0; MOST_UNSETTLED], [0.0; MOST_UNSETTLED], 0);
        for (block, (word, done)) in words.iter().zip(&*self.queue.done).enumerate() {
            for bit in bits(word & !done) {
                let Some(col) = cols.get_mut(len) else { return Ok(false) };
                (*col, len) = ((block * BLOCK + bit) as u32, len + 1);
            }
        }
        self.rows.watch.spend_scattered(words.len() + len)?;
        self.queue.visits += len / GATHERED_PER_VISIT;
        cells.gather(row, &cols[..len], &mut costs);
        let candidates = Candidates { cols: &cols[..len], costs: &costs[..len], bound };
        self.queue.reach_all(matching, candidates, offset, row as u32);
        Ok(true)
    }

    /// The search has come to the row's bound, at `distance`.
    #[inline(always)]
    fn relax_whole(
        &mut self,
        matching: &Matching<'_, f64>,
        row: usize,
        offset: f64,
        distance: f64,
    ) -> Fallible {
        self.lists.scans += 1;
        let head = &mut self.lists.heads[row];
        if head.misses == 0 {
            head.patience = if head.uses > USES_THAT_PAY || head.uses == 0 {
                1
            } else if head.is_all_ties {
                MOST_PATIENCE
            } else {
                MOST_PATIENCE.min(2 * head.patience)
            };
        }
        head.misses = head.misses.saturating_add(1);
        let wants_long_list =
            head.patience >= PATIENCE_FOR_LONG_LIST && self.rows.shared().is_some();
        let scan_work = self.rows.scan_work_along_memory();
        let priced = Priced::new(self.rows.get(row)?, matching.price());
        self.queue.relax(self.simd, priced, offset, row as u32);
        if wants_long_list && let Some((marks, bound)) = self.lists.long.slot(row) {
            *bound = distances::mark_near(self.simd, self.queue.blocks, priced, distance, marks);
            self.queue.visits += scan_work;
        }
        Ok(())
    }

    /// Where most of a row ties, any available column is as near as its bound. Reaching just one of
    /// them then ends the search without reading the row, or wandering among the ties.
    #[inline(always)]
    fn try_shortcut(&mut self, matching: &Matching<'_, f64>, row: usize, offset: f64) {
        let queue = &mut *self.queue;
        let col = queue.next_spare(matching);
        if let Some(cost) = self.rows.cell(row, col) {
            let reached = queue.reach(col, cost - matching.price()[col] + offset, row as u32);
            queue.least_reached = queue.least_reached.min(reached);
        }
    }

    /// Settles every column at `distance`. Stops at an available one, and returns it.
    #[inline(always)]
    fn settle(&mut self, matching: &Matching<'_, f64>, distance: f64) -> Option<usize> {
        let queue = &mut *self.queue;
        // Rounding can make a distance fall, and errors must not add up along a path.
        queue.current = queue.current.max(distance);
        for first in (0..queue.minima.len()).step_by(BLOCK) {
            for index in bits(distances::equal(self.simd, &queue.minima[first..], distance)) {
                let index = first + index;
                let (mask, least) = queue.blocks[index].settle(self.simd, BLOCK / LANES, distance);
                queue.minima[index] = least.reduce_min();
                queue.done[index] |= mask;
                for col in bits(mask).map(|bit| index * BLOCK + bit) {
                    if matching.is_available(col) {
                        // Marks the block for clearing, since not all that it settled is recorded.
                        queue.minima[index] = distance;
                        return Some(col);
                    }
                    queue.settled.push((col as u32, queue.current));
                }
            }
        }
        None
    }
}

impl<S: Simd> Frontier for ListFrontier<'_, '_, S> {
    type Value = f64;

    #[inline(always)]
    fn relax(&mut self, matching: &Matching<'_, f64>, row: usize, offset: f64) -> Fallible {
        if self.relax_long_list(matching, row, offset)? {
            return Ok(());
        }
        let head = self.lists.heads[row];
        if head.misses >= head.patience {
            self.lists.rebuild(self.rows, row, matching)?;
        }
        let candidates = self.lists.of(row);
        self.rows.watch.spend_scattered(candidates.cols.len() + self.queue.minima.len() / LANES)?;
        self.queue.reach_all(matching, candidates, offset, row as u32);
        let listed = !candidates.cols.is_empty();
        let head = &mut self.lists.heads[row];
        head.uses = head.uses.saturating_add(u8::from(listed));
        let beyond = head.bound + offset;
        if beyond <= self.queue.current || matching.link_of_row(row) == FREE {
            self.try_shortcut(matching, row, offset);
        }
        Ok(())
    }

    #[inline(always)]
    fn reach(&mut self, _: &Matching<'_, f64>, col: usize, distance: f64, via: u32) {
        self.queue.least_reached =
            self.queue.reach(col, distance, via).min(self.queue.least_reached);
    }

    #[inline(always)]
    fn close(&mut self, col: usize, distance: f64) {
        // The block's minimum may now be too low, which costs one empty round of settling.
        if !std::mem::replace(self.queue.blocks[col / BLOCK].distance(col), SETTLED).is_nan() {
            self.queue.closed.push((col as u32, distance));
        }
    }

    #[inline(always)]
    fn nearest(
        &mut self,
        matching: &Matching<'_, f64>,
        limit: f64,
    ) -> Fallible<Option<(usize, f64)>> {
        if let Some(col) = self.queue.end.take() {
            return Ok(Some((col, self.queue.current)));
        }
        loop {
            let waiting = self.queue.settled.get(self.queue.reported).copied();
            if waiting.is_none() || self.queue.least_reached <= self.queue.current {
                self.queue.least_reached = f64::INFINITY;
                let least = distances::least(self.simd, self.queue.minima);
                let horizon = if waiting.is_some() {
                    self.queue.current
                } else {
                    self.queue.least_deferred.min(limit).min(f64::MAX)
                };
                if least <= horizon {
                    match self.settle(matching, least) {
                        Some(col) => return Ok(Some((col, self.queue.current))),
                        None => continue,
                    }
                }
            }
            if let Some((col, distance)) = waiting {
                self.queue.reported += 1;
                return Ok(Some((col as usize, distance)));
            }
            if self.queue.least_deferred >= limit {
                return Ok(None);
            }
            let distance = self.queue.least_deferred;
            if let Some((row, offset)) = self.queue.next_deferred() {
                self.relax_whole(matching, row as usize, offset, distance)?;
            }
        }
    }

    #[inline(always)]
    fn work(&self) -> usize {
        self.queue.visits + self.lists.scans * self.rows.scan_work()
    }

    #[inline(always)]
    fn via(&self, col: usize) -> u32 {
        self.queue.blocks[col / BLOCK].via(col)
    }

    #[inline(always)]
    fn cost(&mut self, row: usize, col: usize) -> Fallible<f64> {
        let Candidates { cols, costs, .. } = self.lists.of(row);
        match cols.iter().position(|&listed| listed as usize == col) {
            Some(at) => Ok(costs[at]),
            None => self.rows.cost(row, col),
        }
    }

    #[inline(always)]
    fn drain(&mut self, mut settled: impl FnMut(usize, f64)) -> Fallible {
        let queue = &mut *self.queue;
        for &(col, distance) in queue.settled.iter().chain(&*queue.closed) {
            settled(col as usize, distance);
            *queue.blocks[col as usize / BLOCK].distance(col as usize) = f64::INFINITY;
        }
        for (block, minimum) in queue.blocks.iter_mut().zip(&mut *queue.minima) {
            if std::mem::replace(minimum, f64::INFINITY) < f64::INFINITY {
                block.reset(BLOCK / LANES);
            }
        }
        queue.done.fill(0);
        queue.settled.clear();
        queue.closed.clear();
        queue.recent.clear();
        queue.deferred.clear();
        queue.end = None;
        (queue.reported, queue.current) = (0, f64::NEG_INFINITY);
        (queue.least_reached, queue.least_deferred) = (f64::INFINITY, f64::INFINITY);
        Ok(())
    }
}
