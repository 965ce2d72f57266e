//! What every method works on: the costs, the duals and the pairs chosen so far.
//!
//! With fewer rows than columns, a proof also needs the columns' duals to be <= 0, and 0 where
//! unassigned. Each method says how it keeps that, so nothing is padded to a square.

use crate::error::Fallible;
use crate::exact::Exact;
use crate::runtime::Arena;

/// Is called with the first duals and after each change of them.
pub(super) type Show<'s, W> = &'s mut dyn FnMut(&Board<'_, W>);

/// A problem to be minimised, with `rows <= cols`.
pub(super) struct Board<'m, W> {
    pub rows: usize,
    pub cols: usize,
    /// Row by row. `INFINITY` forbids a pair. A method may rewrite the others.
    cells: &'m mut [W],
    pub row_duals: &'m mut [W],
    pub col_duals: &'m mut [W],
    pub col_of_row: &'m mut [Option<usize>],
    pub row_of_col: &'m mut [Option<usize>],
}

impl<'m, W: Exact> Board<'m, W> {
    /// Every pair is forbidden, and every dual is zero.
    pub fn new(rows: usize, cols: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        Ok(Self {
            rows,
            cols,
            cells: arena.take(rows * cols, W::INFINITY)?,
            row_duals: arena.take(rows, W::ZERO)?,
            col_duals: arena.take(cols, W::ZERO)?,
            col_of_row: arena.take(rows, None)?,
            row_of_col: arena.take(cols, None)?,
        })
    }

    pub fn is_square(&self) -> bool {
        self.rows == self.cols
    }

    /// `None` if the pair is forbidden.
    #[inline]
    pub fn cell(&self, row: usize, col: usize) -> Option<W> {
        let value = self.cells[row * self.cols + col];
        (value != W::INFINITY).then_some(value)
    }

    pub fn set_cell(&mut self, row: usize, col: usize, value: W) {
        self.cells[row * self.cols + col] = value;
    }

    /// The allowed cells of a row.
    pub fn row(&self, row: usize) -> impl Iterator<Item = W> {
        (0..self.cols).filter_map(move |col| self.cell(row, col))
    }

    /// The allowed cells of a column.
    pub fn col(&self, col: usize) -> impl Iterator<Item = W> {
        (0..self.rows).filter_map(move |row| self.cell(row, col))
    }

    /// Replaces each allowed cell by `change(row, col, cell)`.
    pub fn rewrite(&mut self, change: impl Fn(usize, usize, W) -> W) {
        for row in 0..self.rows {
            for col in 0..self.cols {
                if let Some(cell) = self.cell(row, col) {
                    self.set_cell(row, col, change(row, col, cell));
                }
            }
        }
    }

    /// The least `value(row, col)` where the wanted rows cross the wanted columns.
    pub fn least(
        &self,
        wanted_row: impl Fn(usize) -> bool,
        wanted_col: impl Fn(usize) -> bool,
        value: impl Fn(usize, usize) -> Option<W>,
    ) -> Option<W> {
        let least_in = |row| {
            (0..self.cols).filter(|&col| wanted_col(col)).filter_map(|col| value(row, col)).min()
        };
        (0..self.rows).filter(|&row| wanted_row(row)).filter_map(least_in).min()
    }

    /// Chooses a pair. Former partners are the caller's to assign anew.
    pub fn assign(&mut self, row: usize, col: usize) {
        self.col_of_row[row] = Some(col);
        self.row_of_col[col] = Some(row);
    }

    pub fn is_complete(&self) -> bool {
        self.col_of_row.iter().all(Option::is_some)
    }
}

/// Adds `amount` to the values of the wanted lines.
pub(super) fn add_where<W: Exact>(values: &mut [W], amount: W, wanted: impl Fn(usize) -> bool) {
    for (_, value) in values.iter_mut().enumerate().filter(|&(line, _)| wanted(line)) {
        *value = *value + amount;
    }
}

pub(super) fn sum<W: Exact>(values: impl Iterator<Item = W>) -> W {
    values.fold(W::ZERO, |sum, value| sum + value)
}
