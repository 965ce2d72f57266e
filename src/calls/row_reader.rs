//! Whole rows of costs that are not sparse, in the cost type itself, for loops that must not round.

use crate::Cost;
use crate::costs::{Reader, Storage, Stored, View};
use crate::error::Fallible;
use crate::runtime::{Arena, Work};

pub(super) struct RowReader<'m, T: Cost> {
    pub reader: Reader<'m, T>,
    buffer: &'m mut [T],
    buffered: Option<usize>,
}

impl<'m, T: Cost> RowReader<'m, T> {
    pub fn new(view: View<'m, T>, arena: &mut Arena<'m>) -> Fallible<Self> {
        let is_sparse = matches!(view.storage, Storage::Sparse(_));
        let buffer = arena.take(if is_sparse { 0 } else { view.cols }, T::default())?;
        Ok(Self { reader: Reader::new(view, arena)?, buffer, buffered: None })
    }

    /// The costs may be invalid, and the view must have no mask.
    #[inline(never)]
    pub fn get(&mut self, row: usize) -> Fallible<&[T]> {
        let View { storage, rules, cols, .. } = self.reader.view;
        self.reader.watch.spend(cols)?;
        match storage {
            Storage::OnDemand(fill) => return self.reader.filled_row(fill, row),
            Storage::Dense(cells) => {
                if let Some(costs) = cells.contiguous_row(row) {
                    return Ok(costs);
                }
            }
            _ => {}
        }
        if self.buffered.replace(row) != Some(row) {
            let narrow = if let Storage::Dense32(cells) = storage {
                cells.contiguous_row(row)
            } else {
                None
            };
            if let Some(costs) = narrow {
                for (wide, &cost) in self.buffer.iter_mut().zip(costs) {
                    let is_forbidden = cost == T::Narrow::forbidden(rules);
                    *wide = if is_forbidden { T::forbidden(rules) } else { cost.widened() };
                }
            } else {
                self.buffer.fill(T::forbidden(rules));
                self.reader.each(row, |col, cost| self.buffer[col] = cost)?;
            }
        }
        Ok(self.buffer)
    }

    /// The same, counted as a row read.
    pub fn counted(&mut self, row: usize) -> Fallible<&[T]> {
        self.reader.watch.count(Work::RowsRead, 1);
        self.get(row)
    }
}
