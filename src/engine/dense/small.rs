//! Small problems: a greedy start and whole-row searches, with nothing to set up.
//! A set of columns is one integer.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};

use super::rows::Rows;
use crate::engine::{FREE, Frontier, Matching, complete};
use crate::error::Flow;
use crate::kernels::distances::{Block, SETTLED};
use crate::kernels::{BLOCK, LANES, Priced, bits, scan};
use crate::runtime::{Arena, Stack};

type Columns = u128;

/// The most lines on a side. Up to here, reading a whole row is about as fast as reading a list.
pub(super) const SMALL: usize = Columns::BITS as usize;

/// Checks every cost. Each row takes a best column if one is available.
#[inline(always)]
pub(super) fn sweep<S: Simd>(
    simd: S,
    rows: &mut Rows<'_>,
    matching: &mut Matching<'_, f64>,
) -> Flow {
    for row in 0..matching.rows() {
        let costs = rows.get(row)?;
        let mut best = scan::best_of_short(simd, costs, matching.price);
        // An invalid cost can make the padding look best.
        best.col = best.col.min(costs.len() - 1);
        let col = if !matching.is_worth(row, best.value) {
            None
        } else if matching.is_available(best.col) {
            Some(best.col)
        } else if best.tied {
            first_available(simd, costs, matching, best.value)
        } else {
            None
        };
        matching.choose(row, col.map(|col| (col, costs[col])), best.value);
        if !best.clean {
            rows.check(row)?;
        }
    }
    Ok(())
}

#[inline(always)]
fn first_available<S: Simd>(
    simd: S,
    costs: &[f64],
    matching: &Matching<'_, f64>,
    value: f64,
) -> Option<usize> {
    for block in 0..costs.len().div_ceil(BLOCK) {
        let tied = scan::at_most(simd, Priced::new(costs, matching.price), block, value);
        let mut cols = bits(tied).map(|bit| block * BLOCK + bit);
        if let Some(col) = cols.find(|&col| matching.is_available(col)) {
            return Some(col);
        }
    }
    None
}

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
        current: f64::NEG_INFINITY,
        waiting: 0,
        settled: arena.stack(cols)?,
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
    current: f64,
    /// Settled at `current`, and not yet reported.
    waiting: Columns,
    /// The others, with their distances.
    settled: Stack<'m, (u32, f64)>,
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
                Priced::new(costs, matching.price),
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
            self.settled.push((col as u32, distance));
        }
    }

    #[inline(always)]
    fn nearest(&mut self, matching: &Matching<'_, f64>, limit: f64) -> Flow<Option<(usize, f64)>> {
        while self.waiting == 0 || self.least <= self.current {
            if self.waiting == 0 && (self.least > limit || self.least == f64::INFINITY) {
                return Ok(None);
            }
            let (mut found, mut rest) = (0, f64x8::splat(self.simd, f64::INFINITY));
            for (index, block) in self.blocks.iter_mut().enumerate() {
                let (mask, least) =
                    block.settle(self.simd, self.vectors - index * (BLOCK / LANES), self.least);
                found |= Columns::from(mask) << (index * BLOCK);
                rest = rest.min(least);
            }
            if found != 0 && self.least > self.current {
                self.current = self.least;
            }
            self.least = rest.reduce_min();
            self.waiting |= found;
            while found != 0 {
                if matching.is_available(found.trailing_zeros() as usize) {
                    return Ok(Some((found.trailing_zeros() as usize, self.current)));
                }
                found &= found - 1;
            }
        }
        let col = self.waiting.trailing_zeros();
        self.waiting &= self.waiting - 1;
        self.settled.push((col, self.current));
        Ok(Some((col as usize, self.current)))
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
    fn finish(&mut self, price: &mut [f64], length: f64) -> Flow {
        for &(col, distance) in &*self.settled {
            price[col as usize] -= (length - distance).max(0.0);
        }
        for (index, block) in self.blocks.iter_mut().enumerate() {
            block.reset(self.vectors - index * (BLOCK / LANES));
        }
        self.settled.clear();
        (self.waiting, self.current) = (0, f64::NEG_INFINITY);
        Ok(())
    }
}
