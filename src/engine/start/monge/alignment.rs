//! The best assignment that keeps both sides in a given order: an alignment, as of two sequences.
//!
//! Hirschberg's halving finds it in linear memory. Where only one side may stay out, it reads just
//! a band of the matrix, as wide as the two sides differ.

use std::ops::Range;

use crate::engine::source::dense::Cells;
use crate::error::Fallible;
use crate::runtime::{Arena, Watch, Work};

/// A side whose skip cost is infinite is all assigned. Writes only the assigned rows' columns.
pub(super) fn align(
    cells: &dyn Cells,
    [rows, cols]: [&[u32]; 2],
    skip_costs: [f64; 2],
    col_of_row: &mut [u32],
    mut arena: Arena<'_>,
) -> Fallible {
    let [rows_skip, cols_skip] = skip_costs.map(f64::is_finite);
    let mut take = || arena.take(cols.len() + 1, 0.0);
    let (costs, totals) = (take()?, [take()?, take()?]);
    let mut alignment = Alignment {
        cells,
        rows_skip,
        cols_skip,
        saving: if rows_skip && cols_skip { skip_costs[0] + skip_costs[1] } else { 0.0 },
        costs,
        totals,
        col_of_row,
        cells_read: 0,
        watch: arena.watch(),
    };
    alignment.pair(rows, cols)?;
    arena.watch().count(Work::RowsRead, alignment.cells_read / cols.len());
    Ok(())
}

struct Alignment<'a> {
    cells: &'a dyn Cells,
    rows_skip: bool,
    cols_skip: bool,
    /// What a pair saves in skip costs, where the number of pairs can vary.
    saving: f64,
    costs: &'a mut [f64],
    /// By the number of columns that they may use: the best total of the first half of the rows,
    /// and of the second.
    totals: [&'a mut [f64]; 2],
    col_of_row: &'a mut [u32],
    cells_read: usize,
    watch: &'a Watch<'a>,
}

impl Alignment<'_> {
    fn pair(&mut self, rows: &[u32], cols: &[u32]) -> Fallible {
        let both_skip = self.rows_skip && self.cols_skip;
        if cols.is_empty() || rows.len() == cols.len() && !both_skip {
            rows.iter().zip(cols).for_each(|(&row, &col)| self.col_of_row[row as usize] = col);
            return Ok(());
        }
        if let [row] = *rows {
            self.read(row, cols)?;
            let best = least(0..cols.len(), |at| self.costs[at]);
            if !both_skip || self.costs[best] < self.saving {
                self.col_of_row[row as usize] = cols[best];
            }
            return Ok(());
        }
        let (early, late) = rows.split_at(rows.len() / 2);
        self.find_totals(false, early, cols, rows.len())?;
        self.find_totals(true, late, cols, rows.len())?;
        let [before, after] = &self.totals;
        let band = self.band(early.len(), [rows.len(), cols.len()]);
        let split = least(band, |used| before[used] + after[cols.len() - used]);
        self.pair(early, &cols[..split])?;
        self.pair(late, &cols[split..])
    }

    /// The numbers of columns that the first `done` rows can have passed.
    fn band(&self, done: usize, [rows, cols]: [usize; 2]) -> Range<usize> {
        match (self.rows_skip, self.cols_skip) {
            (true, true) => 0..cols + 1,
            (true, false) => done.saturating_sub(rows - cols)..done.min(cols) + 1,
            (false, _) => done..done + (cols - rows) + 1,
        }
    }

    fn find_totals(&mut self, backward: bool, half: &[u32], cols: &[u32], rows: usize) -> Fallible {
        let side = usize::from(backward);
        self.totals[side][..=cols.len()].fill(if self.cols_skip { 0.0 } else { f64::INFINITY });
        self.totals[side][0] = 0.0;
        for done in 0..half.len() {
            let band = self.band(done + 1, [rows, cols.len()]);
            let (first, last) = (band.start.max(1), band.end - 1);
            if backward {
                self.read(
                    half[half.len() - 1 - done],
                    &cols[cols.len() - last..=cols.len() - first],
                )?;
                self.costs[..=last - first].reverse();
            } else {
                self.read(half[done], &cols[first - 1..last])?;
            }
            let (mut diagonal, mut left) = (self.totals[side][first - 1], f64::INFINITY);
            for (total, cost) in self.totals[side][first..=last].iter_mut().zip(&*self.costs) {
                let (paired, above) = (diagonal + (cost - self.saving), *total);
                let best = if self.rows_skip && above < paired { above } else { paired };
                left = if self.cols_skip && left < best { left } else { best };
                (diagonal, *total) = (above, left);
            }
        }
        Ok(())
    }

    fn read(&mut self, row: u32, cols: &[u32]) -> Fallible {
        self.cells.gather(row as usize, cols, self.costs);
        self.cells_read = self.cells_read.saturating_add(cols.len());
        self.watch.spend_scattered(cols.len())
    }
}

/// The first place of least `value`.
fn least(places: Range<usize>, value: impl Fn(usize) -> f64) -> usize {
    let first = (places.start, f64::INFINITY);
    places.fold(first, |best, at| if value(at) < best.1 { (at, value(at)) } else { best }).0
}
