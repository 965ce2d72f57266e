//! The first modification: each iteration sorts every column of gaps, and lists the order in boxes
//! that name a cell's two neighbours. A rise of Δ moves a whole column alike, so the order holds,
//! and deleting a row takes O(1) in each column. The sorting makes the whole O(n^3 log n).

use super::{Basics, Steps};
use crate::error::Fallible;
use crate::exact::Exact;
use crate::runtime::Arena;

/// The paper's information box: the rows before and after a cell in its column's order.
#[derive(Clone, Copy, Default)]
struct Neighbours {
    before: u32,
    after: u32,
}

pub(in crate::classic) struct Orderings<'m, W> {
    rows: usize,
    /// For each column, a ring of one box for each row and a last one that leads to the least.
    /// The last boxes are the paper's row of minima.
    boxes: &'m mut [Neighbours],
    /// One column's (gap, row), while it is sorted.
    sorted: &'m mut [(W, u32)],
}

impl<'m, W: Exact> Orderings<'m, W> {
    pub const BYTES_PER_CELL: usize = size_of::<Neighbours>();

    pub fn new(rows: usize, cols: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        let boxes = arena.take((rows + 1) * cols, Neighbours::default())?;
        Ok(Self { rows, boxes, sorted: arena.take(rows, (W::ZERO, 0))? })
    }
}

impl<W: Exact> Steps<W> for Orderings<'_, W> {
    fn begin(&mut self, basics: &Basics<'_, '_, W>) {
        let head = self.rows as u32;
        for (col, ring) in self.boxes.chunks_exact_mut(self.rows + 1).enumerate() {
            for (row, entry) in self.sorted.iter_mut().enumerate() {
                *entry = (basics.gap(row, col).unwrap_or(W::INFINITY), row as u32);
            }
            self.sorted.sort_unstable();
            let mut before = head;
            for row in self.sorted.iter().map(|&(_, row)| row).chain([head]) {
                ring[before as usize].after = row;
                ring[row as usize].before = before;
                before = row;
            }
        }
    }

    fn mark(&mut self, _: &Basics<'_, '_, W>, _: usize) {}

    fn least(&self, basics: &Basics<'_, '_, W>) -> Option<(W, usize, usize)> {
        // No ring is empty: the basics that share a column are still in R.
        let minima = self.boxes.chunks_exact(self.rows + 1).map(|ring| ring[self.rows].after);
        minima
            .enumerate()
            .filter(|&(col, _)| basics.marked[col])
            .filter_map(|(col, row)| Some((basics.gap(row as usize, col)?, row as usize, col)))
            .min()
    }

    fn advance(&mut self, _: W, row: usize) {
        for ring in self.boxes.chunks_exact_mut(self.rows + 1) {
            let Neighbours { before, after } = ring[row];
            ring[before as usize].after = after;
            ring[after as usize].before = before;
        }
    }
}
