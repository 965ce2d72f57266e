//! Lets a search go from column to column, where there are few columns and each has many holders.
//!
//! Search after search would visit the same weak holders. So once visited, a holder that has no other
//! column leaves the heap for its column's *margin*. For each other column the margin knows its
//! *transfer*: the least that it costs to move one of its holders there. That does not depend on the
//! prices, so it holds until a holder leaves, and a search reads the transfers in place of all the rows.

use super::pairs::NONE;
use crate::engine::budgets::{FEWEST_HOLDERS, MARGIN, MOST_COLS_WITH_MARGINS};
use crate::error::Fallible;
use crate::exact::Value;
use crate::kernels::LANES;
use crate::runtime::Arena;

#[derive(Clone, Copy)]
struct Margin {
    len: usize,
    pairs: [u32; MARGIN],
    /// The pair whose row loses least by staying out, if any may.
    leaver: u32,
}

pub(super) struct Margins<'m, W> {
    /// Empty where margins would not pay.
    of_col: &'m mut [Margin],
    /// A row of whole vectors for each column.
    transfers: &'m mut [W],
    width: usize,
}

impl<'m, W: Value> Margins<'m, W> {
    pub fn pay([rows, cols]: [usize; 2]) -> bool {
        cols <= MOST_COLS_WITH_MARGINS && rows >= FEWEST_HOLDERS * cols
    }

    /// Enough for these lines, or for fewer.
    pub fn memory([rows, cols]: [usize; 2]) -> usize {
        let cols = cols.min(MOST_COLS_WITH_MARGINS).min(rows / FEWEST_HOLDERS);
        cols * (size_of::<Margin>() + cols.next_multiple_of(LANES) * size_of::<W>())
    }

    /// With no columns, there is never room for a holder.
    pub fn new(cols: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        let width = cols.next_multiple_of(LANES);
        Ok(Self {
            of_col: arena.take(cols, Margin { len: 0, pairs: [NONE; MARGIN], leaver: NONE })?,
            transfers: arena.take(cols * width, W::INFINITY)?,
            width,
        })
    }

    #[inline(always)]
    pub fn pairs(&self, col: usize) -> &[u32] {
        self.of_col.get(col).map_or(&[], |margin| &margin.pairs[..margin.len])
    }

    #[inline(always)]
    pub fn has_room(&self, col: usize) -> bool {
        self.of_col.get(col).is_some_and(|margin| margin.len < MARGIN)
    }

    #[inline(always)]
    pub fn transfers(&self, col: usize) -> &[W] {
        &self.transfers[col * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn leaver(&self, col: usize) -> Option<u32> {
        Some(self.of_col[col].leaver).filter(|&pair| pair != NONE)
    }

    /// Returns the transfers, for the caller to lower to the new holder's.
    #[inline(always)]
    pub fn add(&mut self, col: usize, pair: u32, is_leaver: bool) -> &mut [W] {
        let margin = &mut self.of_col[col];
        margin.pairs[margin.len] = pair;
        margin.len += 1;
        if is_leaver {
            margin.leaver = pair;
        }
        &mut self.transfers[col * self.width..][..self.width]
    }

    pub fn clear(&mut self, col: usize) {
        if !self.pairs(col).is_empty() {
            (self.of_col[col].len, self.of_col[col].leaver) = (0, NONE);
            self.transfers[col * self.width..][..self.width].fill(W::INFINITY);
        }
    }
}
