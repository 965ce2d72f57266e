//! H. W. Kuhn, "The Hungarian Method for the Assignment Problem" (1955), section 4.
//!
//! It maximises positive *ratings* r. A *cover* is non-negative u and v with u + v >= r, and a *1*
//! is a pair with equality. The chosen 1s have *stars*. Routine I looks for a *transfer* of stars
//! that makes room for one more. Where there is none, Routine II lowers the cover.
//!
//! Departures from the paper:
//! - Routine I does not enter a row that it has found essential. The paper lists every transfer,
//!   which reaches the same rows but can take exponential time.
//! - A rectangle's first cover is on its shorter side, so that unassigned columns keep v = 0.
//! - A forbidden pair is never a 1.
//!
//! The ratings are high enough that Routine II always moves by the whole of d (see [`rate`]). So it
//! makes a new row essential or a new star possible, and runs at most n^2 times whatever the costs.

use super::board::{Board, Show, add_where, sum};
use crate::error::{Fallible, Stop};
use crate::exact::Exact;
use crate::runtime::{Arena, Stack};

struct Kuhn<'b, 'm, W> {
    /// Its cells are the ratings, and its pairs are the stars.
    board: &'b mut Board<'m, W>,
    u: &'m mut [W],
    v: &'m mut [W],
    /// What a cost and its rating add up to, as the shares of a row's and a column's dual.
    lift: (W, W),
    /// The 1s of the transfer being tried. Each but the first is in the column of the star that
    /// shares a row with the one before.
    sequence: Stack<'m, (usize, usize)>,
    /// The rows that some transfer moves.
    essential: &'m mut [bool],
}

pub(super) fn solve<'m, W: Exact>(
    board: &mut Board<'m, W>,
    arena: &mut Arena<'m>,
    show: Show<'_, W>,
) -> Fallible {
    let mut kuhn = Kuhn {
        u: arena.take(board.rows, W::ZERO)?,
        v: arena.take(board.cols, W::ZERO)?,
        lift: (rate(board), W::ZERO),
        sequence: arena.stack(board.rows)?,
        essential: arena.take(board.rows, false)?,
        board,
    };
    kuhn.first_cover()?;
    loop {
        kuhn.show_cover(show);
        while kuhn.routine_one() {}
        if kuhn.board.is_complete() {
            return Ok(());
        }
        kuhn.routine_two()?;
    }
}

/// Turns each cost into the positive rating lift - cost, and returns the lift.
///
/// Without forbidden pairs, d is less than any u or v that it is taken from, because that line has
/// a positive rating against a line whose share is still 0. With them, the steps add up to at most
/// 2n times the spread of the costs, so the ratings are made higher than that.
fn rate<W: Exact>(board: &mut Board<'_, W>) -> W {
    let costs = || (0..board.rows).flat_map(|row| board.row(row));
    let (Some(best), Some(worst)) = (costs().min(), costs().max()) else { return W::ZERO };
    let spreads = if costs().count() < board.rows * board.cols { 2 * board.rows } else { 0 };
    let least_rating = W::shifted(1, 0) + sum(std::iter::repeat_n(worst - best, spreads));
    let lift = (worst + least_rating).max(W::ZERO);
    board.rewrite(|_, _, cost| lift - cost);
    lift
}

impl<W: Exact> Kuhn<'_, '_, W> {
    /// u + v - r, or `None` if the pair is forbidden.
    fn excess(&self, row: usize, col: usize) -> Option<W> {
        Some(self.u[row] + self.v[col] - self.board.cell(row, col)?)
    }

    fn is_one(&self, row: usize, col: usize) -> bool {
        self.excess(row, col) == Some(W::ZERO)
    }

    /// The row maxima or the column maxima, whichever sum to less, and the first stars.
    fn first_cover(&mut self) -> Fallible {
        let (rows, cols) = (self.board.rows, self.board.cols);
        for row in 0..rows {
            self.u[row] = self.board.row(row).max().ok_or(Stop::Infeasible)?;
        }
        if self.board.is_square() {
            for col in 0..cols {
                self.v[col] = self.board.col(col).max().ok_or(Stop::Infeasible)?;
            }
        }
        let a_minus_b = || sum(self.u.iter().zip(&*self.v).map(|(&a, &b)| a - b));
        if self.board.is_square() && a_minus_b() > W::ZERO {
            self.u.fill(W::ZERO);
            self.lift = (self.lift.1, self.lift.0);
            for col in 0..cols {
                (0..rows).for_each(|row| self.star_if_independent(row, col));
            }
        } else {
            self.v.fill(W::ZERO);
            for row in 0..rows {
                (0..cols).for_each(|col| self.star_if_independent(row, col));
            }
        }
        Ok(())
    }

    fn star_if_independent(&mut self, row: usize, col: usize) {
        let starless = self.board.col_of_row[row].or(self.board.row_of_col[col]).is_none();
        if starless && self.is_one(row, col) {
            self.board.assign(row, col);
        }
    }

    /// True if it adds a star (Alternative Ia). Otherwise it has found the essential rows (Ib).
    fn routine_one(&mut self) -> bool {
        self.essential.fill(false);
        (0..self.board.cols).any(|col| self.board.row_of_col[col].is_none() && self.transfer(col))
    }

    /// Tries the transfers that start at an *eligible* column: one without a star.
    fn transfer(&mut self, eligible: usize) -> bool {
        self.sequence.clear();
        let (mut from, mut col) = (0, eligible);
        loop {
            let one = (from..self.board.rows).find(|&i| !self.essential[i] && self.is_one(i, col));
            let Some(row) = one else {
                // The column has no further 1, so the search goes on below the last one recorded.
                let Some((last_row, last_col)) = self.sequence.pop() else { return false };
                (from, col) = (last_row + 1, last_col);
                continue;
            };
            self.sequence.push((row, col));
            let Some(starred) = self.board.col_of_row[row] else {
                self.sequence.iter().for_each(|&(row, col)| self.board.assign(row, col));
                return true;
            };
            // Recorded on the way in, which also keeps the rows of the sequence distinct.
            self.essential[row] = true;
            (from, col) = (0, starred);
        }
    }

    /// Lowers the cover's sum, until a new 1 appears outside the essential lines.
    fn routine_two(&mut self) -> Fallible {
        let essential_row = |row: usize| self.essential[row];
        let essential_col =
            |col: usize| self.board.row_of_col[col].is_some_and(|row| !essential_row(row));
        let inessential_row = |row| !essential_row(row);
        let inessential_col = |col| !essential_col(col);
        let d =
            self.board.least(inessential_row, inessential_col, |row, col| self.excess(row, col));
        let d = d.ok_or(Stop::Infeasible)?;

        let least_u = (0..self.board.rows).filter(|&i| inessential_row(i)).map(|i| self.u[i]).min();
        if let Some(least_u) = least_u.filter(|&u| u > W::ZERO) {
            // Case 1.
            let m = d.min(least_u);
            debug_assert!(m == d);
            add_where(self.u, -m, inessential_row);
            add_where(self.v, m, essential_col);
        } else {
            // Case 2.
            let cols = (0..self.board.cols).filter(|&col| inessential_col(col));
            let m = cols.map(|col| self.v[col]).fold(d, W::min);
            debug_assert!(m == d);
            add_where(self.u, m, essential_row);
            add_where(self.v, -m, inessential_col);
        }
        Ok(())
    }

    /// Restates the cover as duals of the costs.
    fn show_cover(&mut self, show: Show<'_, W>) {
        for (dual, &u) in self.board.row_duals.iter_mut().zip(&*self.u) {
            *dual = self.lift.0 - u;
        }
        for (dual, &v) in self.board.col_duals.iter_mut().zip(&*self.v) {
            *dual = self.lift.1 - v;
        }
        show(self.board);
    }
}
