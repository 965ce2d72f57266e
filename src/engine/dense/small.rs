//! Small problems: a greedy start and whole-row searches, with nothing to set up.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};

use super::rows::Rows;
use crate::engine::{FREE, Frontier, Matching, complete};
use crate::error::Flow;
use crate::kernels::distances::{Block, SETTLED};
use crate::kernels::{BLOCK, LANES, bits};
use crate::runtime::{Arena, Stack};

/// Settles every free row.
#[inline(always)]
pub(super) fn search<S: Simd>(
    simd: S,
    rows: &mut Rows<'_>,
    matching: &mut Matching<'_, f64>,
    mut arena: Arena<'_>,
) -> Flow {
    if !matching.col_of_row.contains(&FREE) {
        return Ok(());
    }
    let (cols, watch) = (rows.cols, rows.watch);
    let mut frontier = WholeRows {
        simd,
        rows,
        blocks: arena.take(cols.div_ceil(BLOCK), Block::UNREACHED)?,
        vectors: cols.div_ceil(LANES),
        least: f64::INFINITY,
        settled: arena.stack(cols)?,
        reported: 0,
        closed: arena.stack(cols)?,
    };
    complete(matching, &mut frontier, watch)
}

struct WholeRows<'f, 'r, 'm, S> {
    simd: S,
    rows: &'f mut Rows<'r>,
    blocks: &'m mut [Block],
    vectors: usize,
    /// No unsettled column is nearer.
    least: f64,
    /// (column, distance). Those from `reported` on wait their turn.
    settled: Stack<'m, (u32, f64)>,
    reported: usize,
    closed: Stack<'m, (u32, f64)>,
}

impl<S: Simd> Frontier for WholeRows<'_, '_, '_, S> {
    type Value = f64;

    #[inline(always)]
    fn relax(&mut self, matching: &Matching<'_, f64>, row: usize, offset: f64) -> Flow {
        let costs = self.rows.get(row)?;
        let mut least = f64x8::splat(self.simd, f64::INFINITY);
        for (index, block) in self.blocks.iter_mut().enumerate() {
            least = least.min(block.relax(
                self.simd,
                (costs, matching.price),
                index,
                offset,
                row as u32,
            ));
        }
        self.least = least.reduce_min();
        Ok(())
    }

    #[inline(always)]
    fn offer(&mut self, _: &Matching<'_, f64>, col: usize, distance: f64, via: u32) {
        if self.blocks[col / BLOCK].offer(col, distance, via) {
            self.least = self.least.min(distance);
        }
    }

    #[inline(always)]
    fn close(&mut self, col: usize, distance: f64) {
        if !std::mem::replace(self.blocks[col / BLOCK].distance(col), SETTLED).is_nan() {
            self.closed.push((col as u32, distance));
        }
    }

    #[inline(always)]
    fn nearest(&mut self, matching: &Matching<'_, f64>, limit: f64) -> Flow<Option<(usize, f64)>> {
        loop {
            let waiting = self.settled.get(self.reported).copied();
            let distance = self.least;
            if let Some((col, current)) = waiting.filter(|waiting| waiting.1 < distance) {
                self.reported += 1;
                return Ok(Some((col as usize, current)));
            }
            if distance > limit || distance == f64::INFINITY {
                return Ok(None);
            }
            let mut rest = f64x8::splat(self.simd, f64::INFINITY);
            for (index, block) in self.blocks.iter_mut().enumerate() {
                let (mask, least) =
                    block.settle(self.simd, self.vectors - index * (BLOCK / LANES), distance);
                rest = rest.min(least);
                for col in bits(mask).map(|bit| index * BLOCK + bit) {
                    if matching.is_available(col) {
                        return Ok(Some((col, distance)));
                    }
                    self.settled.push((col as u32, distance));
                }
            }
            self.least = rest.reduce_min();
        }
    }

    #[inline(always)]
    fn via(&self, col: usize) -> u32 {
        self.blocks[col / BLOCK].via(col)
    }

    #[inline(always)]
    fn cost(&mut self, row: usize, col: usize) -> Flow<f64> {
        self.rows.cost(row, col)
    }

    #[inline(always)]
    fn finish(&mut self, price: &mut [f64], length: f64) {
        for &(col, distance) in self.settled.iter().chain(&*self.closed) {
            price[col as usize] -= (length - distance).max(0.0);
        }
        for (index, block) in self.blocks.iter_mut().enumerate() {
            block.reset(self.vectors - index * (BLOCK / LANES));
        }
        self.settled.clear();
        self.closed.clear();
        self.reported = 0;
    }
}
