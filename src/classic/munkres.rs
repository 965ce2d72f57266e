//! The matrix form, known as Munkres' algorithm.
//!
//! Taking a number from a whole line changes every assignment's total alike. So numbers are taken
//! until no cell is negative and a whole assignment lies on zeros. The duals record what was taken.
//!
//! The chosen zeros have *stars*. The fewest lines that cover all zeros are as many as the most
//! stars, and both are found together: a zero that no line covers gets a *prime*, and either moves
//! a line from a column to its row, or starts a chain that gains a star.
//!
//! A rectangle's columns are not reduced, so that unassigned ones keep a dual of 0.

use super::board::{Board, Show, add_where};
use crate::error::{Fallible, Stop};
use crate::exact::Exact;
use crate::runtime::Arena;

struct Munkres<'b, 'm, W> {
    /// Its cells are the reduced costs, and its pairs are the stars.
    board: &'b mut Board<'m, W>,
    /// The column of each row's primed zero. A line covers the rows that have one.
    prime: &'m mut [Option<usize>],
    col_covered: &'m mut [bool],
}

pub(super) fn solve<'m, W: Exact>(
    board: &mut Board<'m, W>,
    arena: &mut Arena<'m>,
    show: Show<'_, W>,
) -> Fallible {
    reduce_rows(board)?;
    show(board);
    if board.is_square() && reduce_cols(board)? {
        show(board);
    }
    let mut munkres = Munkres {
        prime: arena.take(board.rows, None)?,
        col_covered: arena.take(board.cols, false)?,
        board,
    };
    munkres.star_greedily();
    while !munkres.board.is_complete() {
        munkres.cover_starred_cols();
        let (row, col) = loop {
            match munkres.cover_zeros() {
                Some(spare_zero) => break spare_zero,
                None => munkres.shift()?,
            }
            show(munkres.board);
        };
        munkres.gain_star(row, col);
    }
    Ok(())
}

fn reduce_rows<W: Exact>(board: &mut Board<'_, W>) -> Fallible {
    for row in 0..board.rows {
        let least = board.row(row).min().ok_or(Stop::Infeasible)?;
        board.row_duals[row] = least;
        (0..board.cols).for_each(|col| subtract(board, row, col, least));
    }
    Ok(())
}

/// Says whether anything was taken.
fn reduce_cols<W: Exact>(board: &mut Board<'_, W>) -> Fallible<bool> {
    for col in 0..board.cols {
        let least = board.col(col).min().ok_or(Stop::Infeasible)?;
        board.col_duals[col] = least;
        (0..board.rows).for_each(|row| subtract(board, row, col, least));
    }
    Ok(board.col_duals.iter().any(|&taken| taken != W::ZERO))
}

fn subtract<W: Exact>(board: &mut Board<'_, W>, row: usize, col: usize, amount: W) {
    if let Some(cell) = board.cell(row, col) {
        board.set_cell(row, col, cell - amount);
    }
}

impl<W: Exact> Munkres<'_, '_, W> {
    fn is_zero(&self, row: usize, col: usize) -> bool {
        self.board.cell(row, col) == Some(W::ZERO)
    }

    fn star_greedily(&mut self) {
        for row in 0..self.board.rows {
            let is_spare = |&col: &usize| self.board.row_of_col[col].is_none();
            let zero = (0..self.board.cols).filter(is_spare).find(|&col| self.is_zero(row, col));
            if let Some(col) = zero {
                self.board.assign(row, col);
            }
        }
    }

    fn cover_starred_cols(&mut self) {
        self.prime.fill(None);
        for (covered, star) in self.col_covered.iter_mut().zip(&*self.board.row_of_col) {
            *covered = star.is_some();
        }
    }

    /// Moves lines until they cover every zero, or returns an uncovered zero in a row with no star.
    fn cover_zeros(&mut self) -> Option<(usize, usize)> {
        loop {
            let (row, col) = self.uncovered_zero()?;
            let Some(starred) = self.board.col_of_row[row] else { return Some((row, col)) };
            self.prime[row] = Some(col);
            self.col_covered[starred] = false;
        }
    }

    fn uncovered_zero(&self) -> Option<(usize, usize)> {
        (0..self.board.rows).filter(|&row| self.prime[row].is_none()).find_map(|row| {
            let is_wanted = |&col: &usize| !self.col_covered[col] && self.is_zero(row, col);
            Some((row, (0..self.board.cols).find(is_wanted)?))
        })
    }

    /// Takes the least uncovered value from the uncovered cells, and adds it where two lines cross.
    fn shift(&mut self) -> Fallible {
        let row_covered = |row: usize| self.prime[row].is_some();
        let col_covered = |col: usize| self.col_covered[col];
        let cell = |row, col| self.board.cell(row, col);
        let least = self.board.least(|row| !row_covered(row), |col| !col_covered(col), cell);
        let least = least.ok_or(Stop::Infeasible)?;
        self.board.rewrite(|row, col, cell| match (row_covered(row), col_covered(col)) {
            (false, false) => cell - least,
            (true, true) => cell + least,
            _ => cell,
        });
        add_where(self.board.row_duals, least, |row| !row_covered(row));
        add_where(self.board.col_duals, -least, col_covered);
        Ok(())
    }

    /// Stars the zero. The star that it displaces from its column moves to its row's prime, and so
    /// on until a column had none.
    fn gain_star(&mut self, row: usize, col: usize) {
        let mut next = Some((row, col));
        while let Some((row, col)) = next {
            next = self.board.row_of_col[col].and_then(|row| Some((row, self.prime[row]?)));
            self.board.assign(row, col);
        }
    }
}
