//! A row's best few columns, out of any number that are offered in any order.

use crate::error::Fallible;
use crate::exact::Value;
use crate::runtime::{Arena, Stack};

#[derive(Clone, Copy)]
pub(super) struct Entry<W: Value> {
    /// The cost less the column's price.
    pub value: W,
    pub cost: W::Compact,
    pub col: u32,
    /// Its place in the order that settles ties.
    turn: u32,
}

impl<W: Value> Entry<W> {
    #[inline(always)]
    fn is_worse(&self, other: &Self) -> bool {
        if self.turn == other.turn {
            // Sparse costs may name a column twice, and rounding may have made the values equal.
            return W::expanded(self.cost) > W::expanded(other.cost);
        }
        (self.value > other.value) | (self.value == other.value) & (self.turn > other.turn)
    }
}

pub(super) struct Shortlist<'m, W: Value> {
    /// Once there are as many as are wanted, a heap with the worst on top.
    entries: Stack<'m, Entry<W>>,
    pub wanted: usize,
    /// No column that is left out has a lower value, unless it is taken.
    pub bound: W,
    /// The bound must not be lowered under this, unless the list is full or has a lower value.
    pub floor: W,
    /// Columns that are this far behind the best may be left out, by lowering the bound.
    pub window: Option<W>,
    /// Ties go to the columns from this one on. Each row has its own, so that their lists differ.
    pub first: usize,
    /// The columns that hold this row's number are not wanted: it has a pair with them already.
    pub taken_by: &'m mut [u32],
    pub taken: usize,
    row: u32,
}

impl<'m, W: Value> Shortlist<'m, W> {
    /// A list holds every column, unless its values are so wide that this would outweigh all else.
    const SHARE: usize = if W::WORK > 1 { 16 } else { 1 };
    pub const BYTES_PER_COL: usize = size_of::<Entry<W>>() / Self::SHARE + size_of::<u32>() + 1;

    fn longest(cols: usize) -> usize {
        cols.min(cols / Self::SHARE + super::listing::LISTED).max(1)
    }

    pub fn new(cols: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        Ok(Self {
            entries: arena.stack(Self::longest(cols))?,
            taken_by: arena.take(cols, u32::MAX)?,
            wanted: 0,
            bound: W::ZERO,
            floor: W::INFINITY,
            window: None,
            first: 0,
            taken: 0,
            row: 0,
        })
    }

    /// Starts a list of at least one column, and of values under `ceiling`.
    #[inline(always)]
    pub fn open(&mut self, [row, first]: [usize; 2], wanted: usize, [floor, ceiling]: [W; 2]) {
        self.entries.clear();
        (self.row, self.first, self.floor, self.bound) = (row as u32, first, floor, ceiling);
        self.wanted = wanted.min(Self::longest(self.taken_by.len()));
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.entries.len() == self.wanted
    }

    #[inline(always)]
    pub fn is_taken(&self, col: usize) -> bool {
        self.taken_by[col] == self.row
    }

    #[inline(always)]
    pub fn offer(&mut self, col: usize, cost: W, value: W) {
        if value <= self.bound && !self.is_taken(col) {
            let turn = (col as u32).wrapping_sub(self.first as u32);
            self.consider(Entry { value, cost: cost.compact(), col: col as u32, turn });
        }
    }

    /// Lowers the bound to the end of the window, if there is one.
    #[inline(always)]
    pub fn narrow(&mut self, best: W) {
        if let Some(end) = self.window.map(|window| best + window).filter(|&end| end > best) {
            self.bound = self.bound.lesser(end);
        }
    }

    #[inline]
    fn consider(&mut self, entry: Entry<W>) {
        if self.is_full() {
            if self.entries[0].is_worse(&entry) {
                sink(&mut self.entries, 0, entry);
                self.bound = self.entries[0].value;
            }
        } else if entry.value < self.bound {
            self.entries.push(entry);
            if self.is_full() {
                self.make_heap();
                self.bound = self.entries[0].value;
            }
        }
    }

    fn make_heap(&mut self) {
        for at in (0..self.entries.len() / 2).rev() {
            let entry = self.entries[at];
            sink(&mut self.entries, at, entry);
        }
    }

    /// In no order. Sparse costs may name a column twice.
    #[inline(always)]
    pub fn entries(&self) -> &[Entry<W>] {
        &self.entries
    }

    /// Puts the best first. No more may be offered.
    pub fn sort(&mut self) {
        if self.entries.len() < 2 {
            return;
        } else if !self.is_full() {
            self.make_heap();
        }
        for end in (1..self.entries.len()).rev() {
            let worst = self.entries[0];
            let entry = std::mem::replace(&mut self.entries[end], worst);
            sink(&mut self.entries[..end], 0, entry);
        }
    }
}

/// Puts the entry in the place `at` of a heap, or further down.
#[inline(always)]
fn sink<W: Value>(heap: &mut [Entry<W>], mut at: usize, entry: Entry<W>) {
    while let mut child = 2 * at + 1
        && child < heap.len()
    {
        child += usize::from(heap[(child + 1).min(heap.len() - 1)].is_worse(&heap[child]));
        if !heap[child].is_worse(&entry) {
            break;
        }
        (heap[at], at) = (heap[child], child);
    }
    heap[at] = entry;
}
