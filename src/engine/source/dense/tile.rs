//! Rows that run across memory. Reading one fetches a cache line for each cost, and with it the costs
//! of the next rows. So while rows are read in order, a *tile* of them is decoded at once.

use std::ops::Range;

use crate::costs::{Rules, Stored, Strided};
use crate::error::Fallible;
use crate::kernels::prefetch;
use crate::runtime::Arena;

/// The rows in a tile: a cache line of f64.
pub(super) const HEIGHT: usize = 8;

/// Costs are fetched this many columns before their turn.
const LOOKAHEAD: usize = 24;

pub(super) struct Tile<'m> {
    costs: &'m mut [f64],
    held: Range<usize>,
    /// The rows that have just been read one after another.
    run: Range<usize>,
}

impl<'m> Tile<'m> {
    pub fn new(cols: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        Ok(Self { costs: arena.take(HEIGHT * cols, 0.0)?, held: 0..0, run: 0..0 })
    }

    /// The decoded row, unless it is better read alone. `columns` is the transpose.
    #[inline(never)]
    pub fn get<E: Stored>(
        &mut self,
        columns: Strided<'_, E>,
        (scale, rules): (f64, Rules),
        row: usize,
    ) -> Option<&[f64]> {
        let cols = self.costs.len() / HEIGHT;
        self.run = if row == self.run.end { self.run.start..row + 1 } else { row..row + 1 };
        if !self.held.contains(&row) {
            (self.run.len() > 2).then_some(())?;
            // A last short tile overlaps the one before it.
            let first = row.min(columns.contiguous_row(0)?.len().checked_sub(HEIGHT)?);
            let mut lines = self.costs.chunks_exact_mut(cols);
            let mut lines: [&mut [f64]; HEIGHT] =
                std::array::from_fn(|_| &mut lines.next().expect("a tile has its rows")[..cols]);
            for col in 0..cols {
                let ahead = columns.contiguous_row((col + LOOKAHEAD).min(cols - 1))?;
                prefetch(ahead.as_ptr().wrapping_add(first + HEIGHT - 1));
                let cells: &[E; HEIGHT] = columns.contiguous_row(col)?[first..].first_chunk()?;
                for (line, cell) in lines.iter_mut().zip(cells) {
                    line[col] = cell.decoded(scale, rules);
                }
            }
            self.held = first..first + HEIGHT;
        }
        Some(&self.costs[(row - self.held.start) * cols..][..cols])
    }
}
