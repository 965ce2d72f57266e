//! The second modification: the vector q holds each row's least cost - Δ over the marked columns.
//! Keeping it up to date takes O(n) for each step, so the whole takes O(n^3).

use super::{Basics, Steps};
use crate::error::Fallible;
use crate::exact::Exact;
use crate::runtime::Arena;

pub(in crate::classic) struct Vector<'m, W> {
    /// Each value with the column that gives it. `None` while all are forbidden to the row.
    q: &'m mut [Option<(W, usize)>],
}

impl<'m, W: Exact> Vector<'m, W> {
    pub fn new(rows: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        Ok(Self { q: arena.take(rows, None)? })
    }
}

impl<W: Exact> Steps<W> for Vector<'_, W> {
    fn begin(&mut self, _: &Basics<'_, '_, W>) {
        self.q.fill(None);
    }

    fn mark(&mut self, basics: &Basics<'_, '_, W>, col: usize) {
        for (row, q) in self.q.iter_mut().enumerate() {
            if let Some(value) = basics.reduced(row, col)
                && q.is_none_or(|(least, _)| value < least)
            {
                *q = Some((value, col));
            }
        }
    }

    fn least(&self, basics: &Basics<'_, '_, W>) -> Option<(W, usize, usize)> {
        (0..self.q.len())
            .filter(|&row| basics.alternative[row].is_none())
            .filter_map(|row| self.q[row].map(|(q, col)| (q - basics.minimum[row], row, col)))
            .min()
    }

    fn advance(&mut self, step: W, _: usize) {
        self.q.iter_mut().flatten().for_each(|(q, _)| *q = *q - step);
    }
}
