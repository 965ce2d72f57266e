//! Candidate lists: for each row its few best columns, and a *bound* under which no other column's
//! value lies. Values only rise, so a bound stays true. An answer from the list that is within the
//! bound is therefore exact, and only otherwise is the row read again.

use fearless_simd::Simd;

use super::rows::Rows;
use crate::engine::knob;
use crate::error::Flow;
use crate::kernels::{BLOCK, Kernels, Vector, scan, vectorized};
use crate::runtime::Arena;

/// The longest list, and the rank of the class minimum that is the threshold.
pub(super) fn shape(cols: usize) -> (usize, usize) {
    let _ = cols;
    (knob("CAP", 32.0) as usize, knob("RANK", 10.0) as usize)
}

pub(super) fn bytes_per_row(cols: usize) -> usize {
    shape(cols).0 * (size_of::<u32>() + size_of::<f64>())
}

#[derive(Clone, Copy)]
pub(super) struct Head {
    pub bound: f64,
    len: u8,
    /// Searches that the list has entered, and those that then had to read the row anyway.
    pub uses: u8,
    pub misses: u8,
    /// How many misses call for a new list.
    pub patience: u8,
}

impl Head {
    const EMPTY: Self = Self { bound: f64::NEG_INFINITY, len: 0, uses: 0, misses: 0, patience: 1 };
}

pub(super) struct Lists<'m> {
    pub heads: &'m mut [Head],
    cols: &'m mut [u32],
    costs: &'m mut [f64],
    capacity: usize,
    rank: usize,
    pub block_minima: &'m mut [Vector],
    hits: &'m mut [scan::Hits],
    pub kernels: Kernels,
    /// Rows read so far.
    pub scans: usize,
}

impl<'m> Lists<'m> {
    pub fn new(rows: usize, cols: usize, kernels: Kernels, arena: &mut Arena<'m>) -> Flow<Self> {
        let (capacity, rank) = shape(cols);
        Ok(Self {
            heads: arena.take(rows, Head::EMPTY)?,
            cols: arena.take(rows * capacity, 0)?,
            costs: arena.take(rows * capacity, 0.0)?,
            capacity,
            rank,
            block_minima: arena.take(cols.div_ceil(BLOCK), Vector::default())?,
            hits: arena.take(cols.div_ceil(BLOCK), scan::Hits::default())?,
            kernels,
            scans: 0,
        })
    }

    #[inline(always)]
    pub fn of(&self, row: usize) -> (&[u32], &[f64]) {
        let (start, len) = (row * self.capacity, usize::from(self.heads[row].len));
        (&self.cols[start..][..len], &self.costs[start..][..len])
    }

    /// For when prices have risen, which voids the bounds.
    pub fn forget(&mut self) {
        self.heads.fill(Head::EMPTY);
    }

    /// Makes the row's list afresh, and checks its costs.
    #[inline(never)]
    pub fn rebuild(&mut self, rows: &mut Rows<'_>, row: usize, price: &[f64]) -> Flow {
        self.scans += 1;
        crate::engine::count(
            1,
            170 + rows.cols * if rows.count * rows.cols > 3000000 { 7 } else { 2 } / 10,
        );
        let costs = rows.get(row)?;
        let clean = vectorized!(self.kernels, simd => self.fill(simd, row, costs, price));
        if clean { Ok(()) } else { rows.check(row) }
    }

    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, row: usize, costs: &[f64], price: &[f64]) -> bool {
        let survey = scan::survey(simd, (costs, price), self.block_minima);
        let cols = &mut self.cols[row * self.capacity..][..self.capacity];
        let mut rank = self.rank;
        let (len, bound) = loop {
            let bound = survey.threshold(simd, rank);
            if bound > survey.best && rank > 0 {
                let scratch = (&*self.block_minima, &mut *self.hits);
                match scan::collect(simd, (costs, price), scratch, bound.next_down(), cols) {
                    Some(len) => break (len, bound),
                    None => rank /= 2,
                }
            } else {
                // Too many ties for best. Each row starts from its own number, so that lists differ.
                let mut len = 0;
                let from = (survey.best.min(f64::MAX), row % costs.len());
                scan::find(simd, (costs, price), self.block_minima, from, |col| {
                    cols[len] = col as u32;
                    len += 1;
                    len == cols.len()
                });
                break (len, survey.best);
            }
        };
        for (cost, &col) in self.costs[row * self.capacity..][..len].iter_mut().zip(&*cols) {
            *cost = costs[col as usize];
        }
        self.heads[row] = Head { bound, len: len as u8, uses: 0, misses: 0, ..self.heads[row] };
        survey.clean
    }
}
