//! Hopcroft and Karp's largest matching of allowed pairs, in O(entries x sqrt(lines)).
//!
//! Each phase labels the columns by their distance from the free rows, and then follows the labels
//! along disjoint paths to free columns. Unlike the paper's, a phase does not stop at the nearest
//! free columns. That keeps the bound, since every free column's distance still grows.

use std::ops::ControlFlow;

use crate::Cost;
use crate::costs::Reader;
use crate::engine::{FREE, partner};
use crate::error::Fallible;
use crate::runtime::{Arena, Stack};

const UNREACHED: u32 = u32::MAX;

/// A row on the path being followed.
#[derive(Clone, Copy)]
struct Visit {
    row: u32,
    /// The column that it would take, and the entry to try after that.
    col: u32,
    resume: usize,
}

pub(super) struct LargestMatching<'m, T: Cost> {
    pub reader: Reader<'m, T>,
    pub col_of_row: &'m mut [u32],
    pub row_of_col: &'m mut [u32],
    pub size: usize,
    /// Each column's distance from the free rows, in rows passed.
    depth: &'m mut [u32],
    /// The rows that the last labelling reached.
    reached: Stack<'m, u32>,
    path: Stack<'m, Visit>,
}

impl<'m, T: Cost> LargestMatching<'m, T> {
    /// It may not read, and so check, every cost.
    pub fn find(reader: Reader<'m, T>, arena: &mut Arena<'m>) -> Fallible<Self> {
        let (rows, cols) = (reader.view.rows, reader.view.cols);
        let mut matching = Self {
            reader,
            col_of_row: arena.take(rows, FREE)?,
            row_of_col: arena.take(cols, FREE)?,
            size: 0,
            depth: arena.take(cols, UNREACHED)?,
            reached: arena.stack(rows)?,
            path: arena.stack(rows)?,
        };
        for row in 0..rows {
            let mut first_free = None;
            // In a full matrix the row's own number is free, and nothing more need be read.
            for start in [row, 0] {
                matching.reader.each_from(row, start, |_, col, _| {
                    first_free = first_free.or((matching.row_of_col[col] == FREE).then_some(col));
                    if first_free.is_some() {
                        ControlFlow::Break(())
                    } else {
                        ControlFlow::Continue(())
                    }
                })?;
            }
            if let Some(col) = first_free {
                (matching.col_of_row[row], matching.row_of_col[col]) = (col as u32, row as u32);
                matching.size += 1;
            }
        }
        matching.grow()?;
        Ok(matching)
    }

    /// Makes the matching largest again.
    pub fn grow(&mut self) -> Fallible {
        while self.label()? {
            let before = self.size;
            for row in 0..self.col_of_row.len() {
                if self.col_of_row[row] == FREE {
                    self.reader.watch.set_progress(self.size, self.col_of_row.len());
                    self.follow_labels(row)?;
                }
            }
            // Only a callback that changes its costs can make a phase fruitless.
            if self.size == before {
                break;
            }
        }
        Ok(())
    }

    pub fn unassign(&mut self, row: usize, col: usize) {
        (self.col_of_row[row], self.row_of_col[col]) = (FREE, FREE);
        self.size -= 1;
    }

    /// Whether it reached a free column.
    fn label(&mut self) -> Fallible<bool> {
        self.depth.fill(UNREACHED);
        self.reached.clear();
        self.reached.extend(
            (0..self.col_of_row.len() as u32).filter(|&row| self.col_of_row[row as usize] == FREE),
        );
        let (mut next, mut found) = (0, false);
        while let Some(&row) = self.reached.get(next) {
            next += 1;
            let depth = partner(self.col_of_row[row as usize]).map_or(0, |col| self.depth[col] + 1);
            self.reader.each(row as usize, |col, _| {
                if self.depth[col] == UNREACHED {
                    self.depth[col] = depth;
                    match self.row_of_col[col] {
                        FREE => found = true,
                        holder => self.reached.push(holder),
                    }
                }
            })?;
        }
        Ok(found)
    }

    fn follow_labels(&mut self, root: usize) -> Fallible {
        self.path.push(Visit { row: root as u32, col: FREE, resume: 0 });
        while let Some(Visit { row, resume, .. }) = self.path.pop() {
            let (depth, mut onward) = (self.path.len() as u32, None);
            self.reader.each_from(row as usize, resume, |at, col, _| {
                if self.depth[col] != depth {
                    return ControlFlow::Continue(());
                }
                onward = Some(Visit { row, col: col as u32, resume: at + 1 });
                ControlFlow::Break(())
            })?;
            let Some(visit) = onward else { continue };
            self.depth[visit.col as usize] = UNREACHED;
            self.path.push(visit);
            match self.row_of_col[visit.col as usize] {
                FREE => {
                    while let Some(Visit { row, col, .. }) = self.path.pop() {
                        (self.col_of_row[row as usize], self.row_of_col[col as usize]) = (col, row);
                    }
                    self.size += 1;
                }
                holder => self.path.push(Visit { row: holder, col: FREE, resume: 0 }),
            }
        }
        Ok(())
    }

    /// Marks the rows that some largest matching leaves out, and the columns that they can use.
    pub fn mark_crowding(&self, crowded_rows: &mut [bool], scarce_cols: &mut [bool]) {
        crowded_rows.fill(false);
        self.reached.iter().for_each(|&row| crowded_rows[row as usize] = true);
        scarce_cols
            .iter_mut()
            .zip(&*self.depth)
            .for_each(|(scarce, &depth)| *scarce = depth != UNREACHED);
    }
}
