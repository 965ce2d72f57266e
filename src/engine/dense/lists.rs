//! Candidate lists: for each row its few best columns, and a *bound* under which no other column's
//! value lies. Values only rise, so a bound stays true. An answer from the list that is within the
//! bound is therefore exact, and only otherwise is the row read again.

use std::sync::{Mutex, PoisonError};

use fearless_simd::Simd;

use super::rows::Rows;
use crate::engine::Matching;
use crate::engine::market::Candidates;
use crate::error::Flow;
use crate::kernels::{BLOCK, Costs, Kernels, Priced, Row, Vector, scan, vectorized, with_costs};
use crate::runtime::{Arena, Watch, share_work};

/// Reading is limited by memory, which more threads than this do not speed up.
const MOST_THREADS: usize = 8;

/// Under this many costs, starting a thread takes longer than it saves.
const COSTS_PER_THREAD: usize = 1 << 19;

/// The rows that a thread claims at a time.
const ROWS_PER_CLAIM: usize = 32;

/// A row whose best value is tied more often than its list is long gets this many of the ties.
const LISTED_TIES: usize = 16;

/// From here on a row costs so much to read again that longer lists pay.
const LONG_ROW: usize = 3000;

/// The longest list, and the rank of the class minimum that is its threshold.
/// On random costs the two ranks give lists of about 17 and 38 columns.
fn shape(cols: usize) -> (usize, usize) {
    if cols < LONG_ROW { (cols.min(32), 10) } else { (64, 14) }
}

/// The lists, and each thread's row and block minima.
pub(super) fn memory(rows: usize, cols: usize) -> usize {
    let lists = rows.saturating_mul(shape(cols).0 * (size_of::<u32>() + size_of::<f64>()));
    lists.saturating_add(cols.saturating_mul(MOST_THREADS * (size_of::<f64>() + 2)))
}

#[derive(Clone, Copy)]
pub(super) struct Head {
    pub bound: f64,
    len: u8,
    /// Searches that the list has entered, and those that then had to read the row anyway.
    pub uses: u8,
    pub misses: u8,
    /// How many misses call for a new list.
    pub patience: u8,
}

impl Head {
    const EMPTY: Self = Self { bound: f64::NEG_INFINITY, len: 0, uses: 0, misses: 0, patience: 1 };

    pub fn is_empty(&self) -> bool {
        self.bound == f64::NEG_INFINITY
    }
}

/// Where one list goes.
struct Slot<'s> {
    row: usize,
    head: &'s mut Head,
    cols: &'s mut [u32],
    costs: &'s mut [f64],
}

/// What one thread makes lists with.
struct Scanner<'m> {
    kernels: Kernels,
    rank: usize,
    block_minima: &'m mut [Vector],
    hits: &'m mut [scan::Hits],
}

impl<'m> Scanner<'m> {
    fn new(cols: usize, kernels: Kernels, arena: &mut Arena<'m>) -> Flow<Self> {
        let blocks = cols.div_ceil(BLOCK);
        let block_minima = arena.take(blocks, Vector::default())?;
        Ok(Self {
            kernels,
            rank: shape(cols).1,
            block_minima,
            hits: arena.take(blocks, scan::Hits::default())?,
        })
    }

    /// No column whose value is over `ceiling` is wanted. Returns whether the row is clean.
    fn fill(
        &mut self,
        slot: Slot<'_>,
        Priced { costs, price, flat }: Priced<'_, Row<'_>>,
        ceiling: f64,
    ) -> bool {
        with_costs!(costs, costs => self.fill_from(slot, Priced { costs, price, flat }, ceiling))
    }

    #[inline(always)]
    fn fill_from(&mut self, slot: Slot<'_>, row: Priced<'_, impl Costs>, ceiling: f64) -> bool {
        let (len, bound, clean) = vectorized!(self.kernels, simd => {
            let survey = scan::survey(simd, row, self.block_minima);
            let (len, bound) = self.select(simd, &survey, row, (ceiling, slot.row), slot.cols);
            (len, bound, survey.clean)
        });
        for (cost, &col) in slot.costs.iter_mut().zip(&slot.cols[..len]) {
            *cost = row.costs.get(col as usize);
        }
        *slot.head = Head { bound, len: len as u8, uses: 0, misses: 0, ..*slot.head };
        clean
    }

    /// Writes the list's columns, and returns their number and the bound.
    #[inline(always)]
    fn select<S: Simd>(
        &mut self,
        simd: S,
        survey: &scan::Survey<S>,
        row: Priced<'_, impl Costs>,
        (ceiling, number): (f64, usize),
        cols: &mut [u32],
    ) -> (usize, f64) {
        let mut rank = self.rank;
        while rank > 0 {
            let (limit, bound) =
                if rank == self.rank && survey.classes_within(ceiling.min(f64::MAX)) <= rank {
                    (ceiling.min(f64::MAX), ceiling)
                } else {
                    match survey.threshold(simd, rank) {
                        bound if bound > survey.best => (bound.next_down(), bound),
                        _ => break,
                    }
                };
            match scan::collect(simd, row, (self.block_minima, self.hits), limit, cols) {
                Some(len) => return (len, bound),
                None => rank = rank * 2 / 3,
            }
        }
        let start = number % row.costs.cells().len();
        // Many columns tie for best. Each row starts from its own number, so that lists differ.
        let mut len = 0;
        scan::find(simd, row, self.block_minima, (survey.best.min(f64::MAX), start), |col| {
            cols[len] = col as u32;
            len += 1;
            len == LISTED_TIES
        });
        (len, survey.best)
    }
}

pub(super) struct Lists<'m> {
    pub heads: &'m mut [Head],
    cols: &'m mut [u32],
    costs: &'m mut [f64],
    capacity: usize,
    scanner: Scanner<'m>,
    /// Set only while all prices are equal.
    pub flat: bool,
    /// Rows read so far.
    pub scans: usize,
}

impl<'m> Lists<'m> {
    pub fn new(rows: usize, cols: usize, kernels: Kernels, arena: &mut Arena<'m>) -> Flow<Self> {
        let capacity = shape(cols).0;
        Ok(Self {
            heads: arena.take(rows, Head::EMPTY)?,
            cols: arena.take(rows * capacity, 0)?,
            costs: arena.take(rows * capacity, 0.0)?,
            capacity,
            scanner: Scanner::new(cols, kernels, arena)?,
            flat: false,
            scans: 0,
        })
    }

    #[inline(always)]
    pub fn of(&self, row: usize) -> Candidates<'_> {
        let Head { bound, len, .. } = self.heads[row];
        let span = row * self.capacity..row * self.capacity + usize::from(len);
        Candidates { cols: &self.cols[span.clone()], costs: &self.costs[span], bound }
    }

    /// For when prices have risen, which voids the bounds.
    pub fn forget(&mut self) {
        self.heads.fill(Head::EMPTY);
    }

    /// Makes the row's list afresh, and checks its costs.
    #[inline(never)]
    pub fn rebuild(
        &mut self,
        rows: &mut Rows<'_>,
        row: usize,
        matching: &Matching<'_, f64>,
    ) -> Flow {
        self.scans += 1;
        let span = row * self.capacity..(row + 1) * self.capacity;
        let slot = Slot {
            row,
            head: &mut self.heads[row],
            cols: &mut self.cols[span.clone()],
            costs: &mut self.costs[span],
        };
        if self.scanner.fill(
            slot,
            Priced { costs: rows.stored(row)?, price: matching.price, flat: self.flat },
            matching.ceiling(row),
        ) {
            Ok(())
        } else {
            rows.check(row)
        }
    }

    /// Makes on several threads the lists that [`Self::rebuild`] would make for a problem in which
    /// only one side has fees. It may leave any empty, and does so where a cost needs checking.
    pub fn prebuild(
        &mut self,
        rows: &Rows<'_>,
        price: &[f64],
        threads: usize,
        mut arena: Arena<'_>,
    ) -> Flow {
        let threads =
            threads.min(MOST_THREADS).min(rows.count.saturating_mul(rows.cols) / COSTS_PER_THREAD);
        let Some(shared) = rows.shared().filter(|_| threads > 1) else { return Ok(()) };
        let (watch, capacity, cols, flat) = (rows.watch, self.capacity, rows.cols, self.flat);
        let mut tools = [const { None }; MOST_THREADS];
        for tools in &mut tools[..threads] {
            *tools = Some((
                Scanner::new(cols, self.scanner.kernels, &mut arena)?,
                arena.take(cols, 0.0)?,
            ));
        }
        self.scans += self.heads.iter().filter(|head| head.is_empty()).count();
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
                    if !scanner.fill(
                        Slot { row, head, cols, costs },
                        Priced { costs: shared.get(row, buffer), price, flat },
                        f64::INFINITY,
                    ) {
                        *head = Head::EMPTY;
                    }
                }
            }
        };
        let helper_watch = watch.for_helpers();
        share_work(threads - 1, &|| work(&helper_watch()), watch, &mut || work(watch));
        self.scans -= self.heads.iter().filter(|head| head.is_empty()).count();
        watch.check()
    }
}
