//! Long lists, for rows that tie between more columns than a candidate list holds.
//!
//! Such rows mostly tie for the same columns, which a search settles once. A long list has a bit for
//! each column under its bound, so the few that are still unsettled are found without reading the row.

use crate::error::Fallible;
use crate::kernels::BLOCK;
use crate::runtime::{Arena, Stack};

/// Keeps the memory linear. Of longer rows, only the first that ask get a list.
const MOST_WORDS_PER_ROW: usize = 32;

pub(super) fn memory(rows: usize, cols: usize) -> usize {
    words(rows, cols).saturating_mul(size_of::<u64>()).saturating_add(rows * size_of::<Head>())
}

fn words(rows: usize, cols: usize) -> usize {
    rows.saturating_mul(cols.div_ceil(BLOCK).min(MOST_WORDS_PER_ROW))
}

#[derive(Clone, Copy)]
struct Head {
    bound: f64,
    slot: Option<u32>,
}

pub(super) struct LongLists<'m> {
    heads: &'m mut [Head],
    words: Stack<'m, u64>,
    blocks: usize,
}

impl<'m> LongLists<'m> {
    pub fn new(rows: usize, cols: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        Ok(Self {
            heads: arena.take(rows, Head { bound: f64::NEG_INFINITY, slot: None })?,
            words: arena.stack(words(rows, cols))?,
            blocks: cols.div_ceil(BLOCK),
        })
    }

    /// For when prices have risen, which voids the bounds.
    pub fn forget(&mut self) {
        self.heads.iter_mut().for_each(|head| head.bound = f64::NEG_INFINITY);
    }

    /// The row's bits, and a value under which no other column lies.
    #[inline(always)]
    pub fn of(&self, row: usize) -> Option<(&[u64], f64)> {
        let Head { bound, slot } = self.heads[row];
        Some((&self.words[slot? as usize * self.blocks..][..self.blocks], bound))
    }

    /// The place for the row's bits and its bound, if there is room.
    pub fn slot(&mut self, row: usize) -> Option<(&mut [u64], &mut f64)> {
        let room = words(self.heads.len(), self.blocks * BLOCK) - self.words.len();
        let head = &mut self.heads[row];
        if head.slot.is_none() && room >= self.blocks {
            head.slot = Some((self.words.len() / self.blocks) as u32);
            (0..self.blocks).for_each(|_| self.words.push(0));
        }
        Some((&mut self.words[head.slot? as usize * self.blocks..][..self.blocks], &mut head.bound))
    }
}
