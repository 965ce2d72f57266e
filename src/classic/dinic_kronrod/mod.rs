//! E. A. Dinic and M. A. Kronrod, "An Algorithm for the Solution of the Assignment Problem" (1969).
//!
//! Each column has a number Δ. Each row always has a *basic*: a cell where cost - Δ is least in the
//! row. Basics may share a column, and are optimal once none do. An iteration *marks* a free column
//! and raises its Δ until it ties with some row's basic. That cell is the row's *alternative basic*,
//! and the basic's column is marked too. When a column with two basics is reached, rows change to
//! their alternatives, back to the free column.
//!
//! The paper's two modifications differ only in how they find the step δ: see [`Steps`].
//!
//! On a rectangle, an iteration marks all free columns at once. So they share the greatest Δ, and
//! the duals are given relative to it.

mod orderings;
mod vector;

pub(super) use orderings::Orderings;
pub(super) use vector::Vector;

use super::board::{Board, Show, add_where};
use crate::error::{Fallible, Stop};
use crate::exact::Exact;
use crate::runtime::Arena;

/// A way to find δ: the least [`Basics::gap`] over the marked columns S and the rows R that have no
/// alternative basic.
pub(super) trait Steps<W> {
    /// An iteration begins: S is empty, and every row is in R.
    fn begin(&mut self, basics: &Basics<'_, '_, W>);

    /// `col` has joined S.
    fn mark(&mut self, basics: &Basics<'_, '_, W>, col: usize);

    /// (δ, row, column), or `None` if all such pairs are forbidden.
    fn least(&self, basics: &Basics<'_, '_, W>) -> Option<(W, usize, usize)>;

    /// Δ has risen by `step` on S, and `row` has left R.
    fn advance(&mut self, step: W, row: usize);
}

pub(super) struct Basics<'b, 'm, W> {
    board: &'b mut Board<'m, W>,
    /// The paper's Δ.
    delta: &'m mut [W],
    /// What the free columns of a rectangle have risen to.
    level: W,
    /// The column of each row's basic.
    basic: &'m mut [usize],
    /// For each row, cost - Δ at its basic.
    minimum: &'m mut [W],
    alternative: &'m mut [Option<usize>],
    /// The number of basics in each column.
    load: &'m mut [usize],
    marked: &'m mut [bool],
    /// For a marked column that is not free, the row of its basic.
    owner: &'m mut [Option<usize>],
}

pub(super) fn solve<'m, W: Exact>(
    board: &mut Board<'m, W>,
    mut steps: impl Steps<W>,
    arena: &mut Arena<'m>,
    show: Show<'_, W>,
) -> Fallible {
    let mut basics = Basics {
        delta: arena.take(board.cols, W::ZERO)?,
        level: W::ZERO,
        basic: arena.take(board.rows, 0)?,
        minimum: arena.take(board.rows, W::ZERO)?,
        alternative: arena.take(board.rows, None)?,
        load: arena.take(board.cols, 0)?,
        marked: arena.take(board.cols, false)?,
        owner: arena.take(board.cols, None)?,
        board,
    };
    basics.choose_first()?;
    show(basics.published());
    while basics.load.iter().any(|&load| load > 1) {
        basics.iterate(&mut steps, show)?;
    }
    basics.published();
    Ok(())
}

impl<'m, W: Exact> Basics<'_, 'm, W> {
    /// cost - Δ, or `None` if the pair is forbidden.
    fn reduced(&self, row: usize, col: usize) -> Option<W> {
        Some(self.board.cell(row, col)? - self.delta[col])
    }

    /// The paper's b: how far the column's Δ may rise before this cell ties with the row's basic.
    fn gap(&self, row: usize, col: usize) -> Option<W> {
        Some(self.reduced(row, col)? - self.minimum[row])
    }

    /// Each row's least cost. Ties go to the emptiest column.
    fn choose_first(&mut self) -> Fallible {
        for row in 0..self.board.rows {
            let choice = |col| Some((self.board.cell(row, col)?, self.load[col], col));
            let best = (0..self.board.cols).filter_map(choice).min();
            let (cost, _, col) = best.ok_or(Stop::Infeasible)?;
            (self.basic[row], self.minimum[row]) = (col, cost);
            self.load[col] += 1;
        }
        Ok(())
    }

    /// Brings a basic into a free column, from a column that has several.
    fn iterate(&mut self, steps: &mut impl Steps<W>, show: Show<'_, W>) -> Fallible {
        self.alternative.fill(None);
        self.marked.fill(false);
        self.owner.fill(None);
        steps.begin(self);
        let wanted = if self.board.is_square() { 1 } else { self.board.cols };
        for col in (0..self.board.cols).filter(|&col| self.load[col] == 0).take(wanted) {
            self.marked[col] = true;
            steps.mark(self, col);
        }
        loop {
            let (step, row, col) = steps.least(self).ok_or(Stop::Infeasible)?;
            if step > W::ZERO {
                self.raise_marked(step);
                show(self.published());
            }
            self.alternative[row] = Some(col);
            steps.advance(step, row);
            let next = self.basic[row];
            if self.load[next] > 1 {
                self.change_basics(row);
                return Ok(());
            }
            (self.marked[next], self.owner[next]) = (true, Some(row));
            steps.mark(self, next);
        }
    }

    fn raise_marked(&mut self, step: W) {
        add_where(self.delta, step, |col| self.marked[col]);
        add_where(self.minimum, -step, |row| self.marked[self.basic[row]]);
        if !self.board.is_square() {
            self.level = self.level + step;
        }
    }

    fn change_basics(&mut self, last: usize) {
        let mut next = Some(last);
        while let Some(row) = next
            && let Some(col) = self.alternative[row]
        {
            self.load[self.basic[row]] -= 1;
            self.load[col] += 1;
            self.basic[row] = col;
            next = self.owner[col];
        }
    }

    /// The board, brought up to date. Of the basics that share a column, it has the first.
    fn published(&mut self) -> &Board<'m, W> {
        self.board.col_of_row.fill(None);
        self.board.row_of_col.fill(None);
        for (row, &col) in self.basic.iter().enumerate() {
            self.board.row_duals[row] = self.minimum[row] + self.level;
            if self.board.row_of_col[col].is_none() {
                self.board.assign(row, col);
            }
        }
        for (dual, &delta) in self.board.col_duals.iter_mut().zip(&*self.delta) {
            *dual = delta - self.level;
        }
        self.board
    }
}
