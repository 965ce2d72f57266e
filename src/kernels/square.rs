//! One shortest augmenting path in a square of any size, straight from the stored rows.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, i64x8};

use super::distances::{SETTLED, equal};
use super::{
    BLOCK, Costs, Kernels, LANES, Row, bits, each_vector, infinite, lesser, load, store,
    vectorized, with_costs,
};
use crate::error::{Fallible, Stop};
use crate::exact::Value;
use crate::runtime::{Arena, Stack, Watch};

/// The link of a line that has yet to get a partner.
pub(crate) const FREE: u32 = u32::MAX;

pub(crate) struct Square<'m> {
    pub col_of_row: &'m mut [u32],
    pub row_of_col: &'m mut [u32],
    /// Padded to whole vectors with -inf.
    pub price: &'m mut [f64],
    /// The cost of each assigned row's pair.
    pub chosen: &'m mut [f64],
    distance: &'m mut [f64],
    via: &'m mut [[i64; LANES]],
    settled: Stack<'m, (u32, f64)>,
}

impl<'m> Square<'m> {
    /// With no pairs.
    #[inline(always)]
    pub fn new(
        side: usize,
        price: impl Iterator<Item = f64>,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let padded = side.next_multiple_of(LANES);
        let (col_of_row, row_of_col) = arena.take(2 * side, FREE)?.split_at_mut(side);
        let (own, rest) = arena.take(3 * padded, f64::NEG_INFINITY)?.split_at_mut(padded);
        let (distance, chosen) = rest.split_at_mut(padded);
        own[..side].iter_mut().zip(price).for_each(|(own, price)| *own = price);
        let (via, settled) = (arena.take(padded / LANES, [0; LANES])?, arena.stack(side)?);
        Ok(Self {
            col_of_row,
            row_of_col,
            price: own,
            chosen: &mut chosen[..side],
            distance,
            via,
            settled,
        })
    }

    /// Settles `root`. Gives the path's length, or `CutOff` if that is `most` or more, and the rows read.
    #[inline(never)]
    pub fn augment<'r>(
        &mut self,
        kernels: Kernels,
        row_of: &dyn Fn(usize) -> Row<'r>,
        root: usize,
        most: f64,
        watch: &Watch,
    ) -> (Fallible<f64>, usize) {
        self.settled.clear();
        let end = vectorized!(kernels, simd => self.find_end(simd, row_of, root, most, watch));
        let length = end.map(|(mut col, length)| {
            for &(col, distance) in &*self.settled {
                self.price[col as usize] -= length - distance;
            }
            while col != FREE {
                let row = self.via.as_flattened()[col as usize] as usize;
                self.chosen[row] =
                    with_costs!(row_of(row), costs => Costs::get(&costs, col as usize));
                self.row_of_col[col as usize] = row as u32;
                col = std::mem::replace(&mut self.col_of_row[row], col);
            }
            length
        });
        (length, self.settled.len() + 1)
    }

    #[inline(always)]
    fn find_end<'r, S: Simd>(
        &mut self,
        simd: S,
        row_of: &dyn Fn(usize) -> Row<'r>,
        root: usize,
        most: f64,
        watch: &Watch,
    ) -> Fallible<(u32, f64)> {
        self.distance
            .as_chunks_mut()
            .0
            .iter_mut()
            .for_each(|vector| infinite(simd).store_array(vector));
        let (mut row, mut offset, mut current) = (root, 0.0, f64::NEG_INFINITY);
        loop {
            watch.spend(self.distance.len())?;
            let least = with_costs!(row_of(row), costs => self.relax(simd, costs, row, offset));
            // Rounding can make a distance fall, and errors must not add up along a path.
            current = if least < current { current } else { least };
            if current >= most && most < f64::INFINITY {
                return Err(Stop::CutOff);
            } else if !least.is_tame() {
                // The general path tells an infeasible problem from one whose numbers are too large.
                return Err(Stop::Overflow);
            }
            let mut nearest = usize::MAX;
            for (block, distances) in self.distance.chunks(BLOCK).enumerate() {
                for col in bits(equal(simd, distances, least)).map(|bit| block * BLOCK + bit) {
                    if self.row_of_col[col] == FREE {
                        return Ok((col as u32, current));
                    }
                    nearest = nearest.min(col);
                }
            }
            self.distance[nearest] = SETTLED;
            self.settled.push((nearest as u32, current));
            row = self.row_of_col[nearest] as usize;
            offset = current - (self.chosen[row] - self.price[nearest]);
        }
    }

    /// Gives the least unsettled distance.
    #[inline(always)]
    fn relax<S: Simd>(&mut self, simd: S, costs: impl Costs, row: usize, offset: f64) -> f64 {
        let (price, distance) = (self.price.as_chunks().0, self.distance.as_chunks_mut().0);
        let (mut least, from) = (infinite(simd), i64x8::splat(simd, row as i64));
        each_vector(
            simd,
            costs,
            0,
            #[inline(always)]
            |at, costs| {
                let (old, new) =
                    (load(simd, &distance[at]), costs - load(simd, &price[at]) + offset);
                let closer = new.simd_lt(old);
                store(closer.select(new, old), &mut distance[at]);
                closer
                    .select(from, i64x8::load_array_ref(simd, &self.via[at]))
                    .store_array(&mut self.via[at]);
                least = lesser(least, closer.select(new, old));
            },
        );
        least.reduce_min()
    }
}
