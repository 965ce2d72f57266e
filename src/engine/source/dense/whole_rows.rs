//! A search's frontier that reads rows whole: for short rows, and where few are searched.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};

use super::rows::Rows;
use crate::engine::path::{Frontier, augment_under};
use crate::engine::state::Matching;
use crate::error::Fallible;
use crate::kernels::distances::{Block, SETTLED};
use crate::kernels::{BLOCK, Kernels, LANES, Priced, bits, vectorized};
use crate::runtime::{Arena, Stack};

struct WholeRows<'f, 'r, 'm, S> {
    simd: S,
    rows: &'f mut Rows<'r>,
    blocks: &'m mut [Block],
    vectors: usize,
    /// No unsettled column is nearer.
    least: f64,
    current: f64,
    /// Those from `reported` on are settled at `current`, and wait their turn.
    waiting: Stack<'m, u32>,
    reported: usize,
    /// The others, with their distances.
    settled: Stack<'m, (u32, f64)>,
}

impl<'f, 'r, 'm, S> WholeRows<'f, 'r, 'm, S> {
    #[inline(always)]
    fn new(simd: S, rows: &'f mut Rows<'r>, arena: &mut Arena<'m>) -> Fallible<Self> {
        let cols = rows.cols;
        Ok(Self {
            simd,
            rows,
            blocks: arena.take(cols.div_ceil(BLOCK), Block::UNREACHED)?,
            vectors: cols.div_ceil(LANES),
            least: f64::INFINITY,
            current: f64::NEG_INFINITY,
            waiting: arena.stack(cols)?,
            reported: 0,
            settled: arena.stack(cols)?,
        })
    }
}

/// Gives the next free row, and the length at which its search may give up. It is told the last one's length.
pub(crate) type NextRoot<'n> =
    &'n mut dyn FnMut(&Matching<'_, f64>, f64) -> Fallible<Option<(usize, f64)>>;

/// Settles the rows that `next` gives.
#[inline(never)]
pub(crate) fn search_whole_rows(
    (matching, rows): (&mut Matching<'_, f64>, &mut Rows<'_>),
    next: NextRoot<'_>,
    kernels: Kernels,
    mut arena: Arena<'_>,
) -> Fallible {
    let (watch, mut length) = (arena.watch(), 0.0);
    vectorized!(kernels, simd => {
        let frontier = &mut WholeRows::new(simd, rows, &mut arena)?;
        while let Some((root, most)) = next(matching, length)? {
            length = augment_under(most, matching, frontier, root, watch)?;
        }
        Ok(())
    })
}

impl<S: Simd> Frontier for WholeRows<'_, '_, '_, S> {
    type Value = f64;

    #[inline(always)]
    fn relax(&mut self, matching: &Matching<'_, f64>, row: usize, offset: f64) -> Fallible {
        let priced = Priced::new(self.rows.get(row)?, matching.price());
        let mut least = f64x8::splat(self.simd, f64::INFINITY);
        for (index, block) in self.blocks.iter_mut().enumerate() {
            least = least.min(block.relax(self.simd, priced, index, offset, row as u32));
        }
        self.least = least.reduce_min();
        Ok(())
    }

    #[inline(always)]
    fn reach(&mut self, _: &Matching<'_, f64>, col: usize, distance: f64, via: u32) {
        if self.blocks[col / BLOCK].reach(col, distance, via) {
            self.least = self.least.min(distance);
        }
    }

    #[inline(always)]
    fn close(&mut self, col: usize, distance: f64) {
        if !std::mem::replace(self.blocks[col / BLOCK].distance(col), SETTLED).is_nan() {
            self.settled.push((col as u32, distance));
        }
    }

    #[inline(always)]
    fn nearest(
        &mut self,
        matching: &Matching<'_, f64>,
        limit: f64,
    ) -> Fallible<Option<(usize, f64)>> {
        while self.reported == self.waiting.len() || self.least <= self.current {
            if self.least > self.current && (self.least > limit || self.least == f64::INFINITY) {
                return Ok(None);
            }
            let mut rest = f64x8::splat(self.simd, f64::INFINITY);
            let (distance, before) = (self.least.max(self.current), self.waiting.len());
            for (index, block) in self.blocks.iter_mut().enumerate() {
                let (found, least) =
                    block.settle(self.simd, self.vectors - index * (BLOCK / LANES), self.least);
                for col in bits(found).map(|bit| index * BLOCK + bit) {
                    if matching.is_available(col) {
                        return Ok(Some((col, distance)));
                    }
                    self.waiting.push(col as u32);
                }
                rest = rest.min(least);
            }
            self.current = if self.waiting.len() > before { distance } else { self.current };
            self.least = rest.reduce_min();
        }
        let col = self.waiting[self.reported];
        self.reported += 1;
        self.settled.push((col, self.current));
        Ok(Some((col as usize, self.current)))
    }

    #[inline(always)]
    fn via(&self, col: usize) -> u32 {
        self.blocks[col / BLOCK].via(col)
    }

    #[inline(always)]
    fn cost(&mut self, row: usize, col: usize) -> Fallible<f64> {
        self.rows.cost(row, col)
    }

    #[inline(always)]
    fn drain(&mut self, mut settled: impl FnMut(usize, f64)) -> Fallible {
        for &(col, distance) in &*self.settled {
            settled(col as usize, distance);
        }
        for (index, block) in self.blocks.iter_mut().enumerate() {
            block.reset(self.vectors - index * (BLOCK / LANES));
        }
        self.settled.clear();
        self.waiting.clear();
        (self.reported, self.current, self.least) = (0, f64::NEG_INFINITY, f64::INFINITY);
        Ok(())
    }
}
