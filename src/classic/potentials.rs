//! The graph form.
//!
//! The duals are a *potential* y, with y(row) + y(col) <= cost. An edge with equality is *tight*.
//! Chosen edges point from columns to rows, and other tight edges from rows to columns. Z is what
//! can be reached from the unassigned rows. If it holds an unassigned column, the path there is
//! reversed. If not, y moves by the largest step delta that it can, and Z grows.
//!
//! y starts at 0, but for a row with a negative cost, which starts at its least. Only assigned
//! columns ever fall, so a rectangle needs nothing more.

use super::board::{Board, Show, add_where};
use crate::error::{Fallible, Stop};
use crate::exact::Exact;
use crate::runtime::{Arena, Stack};

/// The set Z.
struct Reachable<'m> {
    /// In the order found.
    rows: Stack<'m, usize>,
    /// For each column in Z, the row that it was reached from.
    reached_from: &'m mut [Option<usize>],
}

pub(super) fn solve<'m, W: Exact>(
    board: &mut Board<'m, W>,
    arena: &mut Arena<'m>,
    show: Show<'_, W>,
) -> Fallible {
    let mut z =
        Reachable { rows: arena.stack(board.rows)?, reached_from: arena.take(board.cols, None)? };
    for row in 0..board.rows {
        board.row_duals[row] = board.row(row).fold(W::ZERO, W::min);
    }
    show(board);
    while !board.is_complete() {
        if let Some(col) = z.search(board) {
            z.reverse_path(board, col);
        } else {
            z.move_potential(board)?;
            show(board);
        }
    }
    Ok(())
}

/// How far an edge is from tight, or `None` if there is no such edge.
fn slack<W: Exact>(board: &Board<'_, W>, row: usize, col: usize) -> Option<W> {
    Some(board.cell(row, col)? - board.row_duals[row] - board.col_duals[col])
}

impl Reachable<'_> {
    /// Finds Z breadth first, but stops at an unassigned column and returns it.
    fn search<W: Exact>(&mut self, board: &Board<'_, W>) -> Option<usize> {
        self.reached_from.fill(None);
        self.rows.clear();
        self.rows.extend((0..board.rows).filter(|&row| board.col_of_row[row].is_none()));
        let mut visited = 0;
        while let Some(&row) = self.rows.get(visited) {
            visited += 1;
            for col in 0..board.cols {
                if self.reached_from[col].is_none() && slack(board, row, col) == Some(W::ZERO) {
                    self.reached_from[col] = Some(row);
                    let Some(partner) = board.row_of_col[col] else { return Some(col) };
                    self.rows.push(partner);
                }
            }
        }
        None
    }

    fn reverse_path<W: Exact>(&self, board: &mut Board<'_, W>, end: usize) {
        let mut next = Some(end);
        while let Some(col) = next
            && let Some(row) = self.reached_from[col]
        {
            next = board.col_of_row[row];
            board.assign(row, col);
        }
    }

    /// Delta is the least slack of the edges that leave Z. The rows in Z rise by it, and the
    /// columns in Z fall.
    fn move_potential<W: Exact>(&self, board: &mut Board<'_, W>) -> Fallible {
        let col_in_z = |col: usize| self.reached_from[col].is_some();
        let row_in_z = |row: usize| board.col_of_row[row].is_none_or(col_in_z);
        let delta = board.least(row_in_z, |col| !col_in_z(col), |row, col| slack(board, row, col));
        let delta = delta.ok_or(Stop::Infeasible)?;
        add_where(board.row_duals, delta, row_in_z);
        add_where(board.col_duals, -delta, col_in_z);
        Ok(())
    }
}
