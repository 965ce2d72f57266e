//! Candidate lists: for each row its few best columns, and a *bound* under which no other column's
//! value lies. Values only rise, so a bound stays true. An answer from the list that is within the
//! bound is therefore exact, and only otherwise is the row read again.

use std::sync::{Mutex, PoisonError};

use super::long_lists::{self, LongLists};
use super::rows::Rows;
use super::scanner::{Head, Scanner, Slot, shape};
use super::tile;
use crate::engine::source::Candidates;
use crate::engine::state::Matching;
use crate::error::Fallible;
use crate::kernels::{Kernels, Priced};
use crate::runtime::{Arena, Watch, Work, share_work};

/// Reading is limited by memory, which more threads than this do not speed up.
const MOST_THREADS: usize = 8;

/// Under this many costs, starting a thread takes longer than it saves.
const COSTS_PER_THREAD: usize = 1 << 19;

/// The rows that a thread claims at a time.
const ROWS_PER_CLAIM: usize = 32;

/// The lists, a tile, and each thread's row and block minima.
pub(in crate::engine) fn memory(rows: usize, cols: usize) -> usize {
    let lists = rows.saturating_mul(shape(cols).0 * (size_of::<u32>() + size_of::<f64>()));
    let per_col = MOST_THREADS * (size_of::<f64>() + 2) + tile::HEIGHT * size_of::<f64>();
    lists
        .saturating_add(long_lists::memory(rows, cols))
        .saturating_add(cols.saturating_mul(per_col))
}

pub(super) struct Lists<'m> {
    pub heads: &'m mut [Head],
    pub long: LongLists<'m>,
    cols: &'m mut [u32],
    costs: &'m mut [f64],
    capacity: usize,
    scanner: Scanner<'m>,
    /// Rows read so far.
    pub scans: usize,
}

impl<'m> Lists<'m> {
    pub fn new(
        rows: usize,
        cols: usize,
        kernels: Kernels,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let capacity = shape(cols).0;
        Ok(Self {
            heads: arena.take(rows, Head::EMPTY)?,
            long: LongLists::new(rows, cols, arena)?,
            cols: arena.take(rows * capacity, 0)?,
            costs: arena.take(rows * capacity, 0.0)?,
            capacity,
            scanner: Scanner::new(cols, kernels, arena)?,
            scans: 0,
        })
    }

    #[inline(always)]
    pub fn of(&self, row: usize) -> Candidates<'_> {
        let Head { bound, len, .. } = self.heads[row];
        let span = row * self.capacity..row * self.capacity + usize::from(len);
        Candidates { cols: &self.cols[span.clone()], costs: &self.costs[span], bound }
    }

    pub fn unlisted(&self) -> usize {
        self.heads.iter().filter(|head| head.is_empty()).count()
    }

    /// For when prices have risen, which voids the bounds.
    pub fn forget(&mut self) {
        self.heads.fill(Head::EMPTY);
        self.long.forget();
    }

    /// Makes the row's list afresh, and checks its costs.
    #[inline(never)]
    pub fn rebuild(
        &mut self,
        rows: &mut Rows<'_>,
        row: usize,
        matching: &Matching<'_, f64>,
    ) -> Fallible {
        self.scans += 1;
        let span = row * self.capacity..(row + 1) * self.capacity;
        let slot = Slot {
            row,
            head: &mut self.heads[row],
            cols: &mut self.cols[span.clone()],
            costs: &mut self.costs[span],
        };
        let costs = rows.stored(row)?;
        let priced = Priced { costs, price: matching.price(), flat: matching.prices_are_flat() };
        if self.scanner.fill(slot, priced, matching.ceiling(row)) {
            Ok(())
        } else {
            rows.check(row)
        }
    }

    /// Makes on several threads the lists that [`Self::rebuild`] would make for a problem in which
    /// only one side has skip costs. It may leave any empty, and does so where a cost needs checking.
    pub fn prebuild(
        &mut self,
        rows: &Rows<'_>,
        matching: &Matching<'_, f64>,
        threads: usize,
        mut arena: Arena<'_>,
    ) -> Fallible {
        let threads =
            threads.min(MOST_THREADS).min(rows.count.saturating_mul(rows.cols) / COSTS_PER_THREAD);
        let Some(shared) = rows.shared().filter(|_| threads > 1) else { return Ok(()) };
        let (watch, capacity, cols) = (rows.watch, self.capacity, rows.cols);
        let (price, flat) = (matching.price(), matching.prices_are_flat());
        let kernels = self.scanner.kernels;
        let mut tools = [const { None }; MOST_THREADS];
        for tools in &mut tools[..threads] {
            *tools = Some((Scanner::new(cols, kernels, &mut arena)?, arena.take(cols, 0.0)?));
        }
        let unlisted = self.unlisted();
        let lists = self.cols.chunks_exact_mut(capacity).zip(self.costs.chunks_exact_mut(capacity));
        let slots = self.heads.iter_mut().zip(lists).enumerate();
        let slots = slots.map(|(row, (head, (cols, costs)))| Slot { row, head, cols, costs });
        let queue =
            Mutex::new((tools.into_iter().flatten(), slots.filter(|slot| slot.head.is_empty())));
        let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let work = |watch: &Watch| {
            let Some((mut scanner, buffer)) = lock().0.next() else { return };
            loop {
                let claimed: [_; ROWS_PER_CLAIM] = {
                    let mut queue = lock();
                    std::array::from_fn(|_| queue.1.next())
                };
                for slot in claimed {
                    let Some(Slot { row, head, cols, costs }) =
                        slot.filter(|_| watch.spend(price.len()).is_ok())
                    else {
                        return;
                    };
                    let priced = Priced { costs: shared.get(row, buffer, kernels), price, flat };
                    if !scanner.fill(Slot { row, head, cols, costs }, priced, f64::INFINITY) {
                        *head = Head::EMPTY;
                    }
                }
            }
        };
        let helper_watch = watch.for_helpers();
        share_work(threads - 1, &|| work(&helper_watch()), watch, &mut || work(watch));
        let listed = unlisted - self.unlisted();
        self.scans += listed;
        watch.count(Work::RowsRead, listed);
        watch.check()
    }
}
