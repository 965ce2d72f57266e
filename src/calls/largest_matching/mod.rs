//! Hopcroft and Karp's largest matching of allowed pairs, in O(entries x sqrt(lines)).
//!
//! Each phase labels the columns by their distance from the free rows, and then follows the labels
//! along disjoint paths to free columns. Unlike the paper's, a phase does not stop at the nearest
//! free columns. That keeps the bound, since every free column's distance still grows.
//!
//! Where the pairs are too many to list, a row is read only at the columns that are still of use.

mod allowed;
mod pair_list;

use std::ops::ControlFlow;

pub(super) use allowed::Allowed;
pub(super) use pair_list::PairList;

use crate::Cost;
use crate::costs::View;
use crate::engine::{FREE, partner};
use crate::error::Fallible;
use crate::kernels::Kernels;
use crate::runtime::{Arena, Stack, Watch, Work};

const UNREACHED: u32 = u32::MAX;

/// How many rows ahead of the labelling their pairs are fetched.
const LOOK_AHEAD: usize = 8;

/// A row on the path being followed.
#[derive(Clone, Copy)]
struct Visit<T> {
    row: u32,
    /// The pair that it would take, and the place to try after that.
    col: u32,
    cost: T,
    resume: usize,
}

pub(super) struct LargestMatching<'m, T: Cost> {
    pub allowed: Allowed<'m, T>,
    pub col_of_row: &'m mut [u32],
    pub row_of_col: &'m mut [u32],
    /// The cost of each assigned row's pair.
    chosen_costs: &'m mut [T],
    pub size: usize,
    /// Each column's distance from the free rows, in rows passed.
    depth: &'m mut [u32],
    /// The rows that the last labelling reached.
    pub reached: Stack<'m, u32>,
    path: Stack<'m, Visit<T>>,
    /// The labelled columns by depth, and where those of each depth lie that no path has used.
    by_depth: &'m mut [u32],
    layers: Stack<'m, [usize; 2]>,
    watch: &'m Watch<'m>,
}

impl<'m, T: Cost> LargestMatching<'m, T> {
    /// It may not read, and so check, every cost.
    pub fn find(view: View<'m, T>, kernels: Kernels, arena: &mut Arena<'m>) -> Fallible<Self> {
        let (rows, cols) = (view.rows, view.cols);
        let mut matching = Self {
            allowed: Allowed::new(view, kernels, arena)?,
            col_of_row: arena.take(rows, FREE)?,
            row_of_col: arena.take(cols, FREE)?,
            chosen_costs: arena.take(rows, T::default())?,
            size: 0,
            depth: arena.take(cols, UNREACHED)?,
            reached: arena.stack(rows)?,
            path: arena.stack(rows)?,
            by_depth: arena.take(cols + 1, 0)?,
            layers: arena.stack(rows.min(cols) + 1)?,
            watch: arena.watch(),
        };
        if !matching.assigns_every_row_greedily()? {
            matching.allowed.allow(i64::MAX)?;
        }
        matching.grow()?;
        Ok(matching)
    }

    /// It stops at the first row that has no free column. Most costs of a full matrix go unread.
    fn assigns_every_row_greedily(&mut self) -> Fallible<bool> {
        for row in 0..self.col_of_row.len() {
            let mut free = None;
            for start in [row, 0] {
                if free.is_none() {
                    self.allowed.rows.reader.each_from(row, start, |_, col, cost| {
                        free = (self.row_of_col[col] == FREE).then_some((col, cost));
                        if free.is_some() {
                            ControlFlow::Break(())
                        } else {
                            ControlFlow::Continue(())
                        }
                    })?;
                }
            }
            let Some((col, cost)) = free else { return Ok(false) };
            self.assign(row, col as u32, cost);
            self.size += 1;
        }
        Ok(true)
    }

    /// Whether lines of both sides are left out.
    pub fn is_short(&self) -> bool {
        self.size < self.col_of_row.len().min(self.row_of_col.len())
    }

    /// Writes down each row's link and cost.
    pub fn save(&self, saved: &mut Stack<'_, (u32, T)>) {
        saved.clear();
        saved.extend(self.col_of_row.iter().copied().zip(self.chosen_costs.iter().copied()));
    }

    /// Becomes a largest matching of the pairs up to `badness`, starting from those of a saved one.
    pub fn restrict(&mut self, badness: i64, saved: &[(u32, T)]) -> Fallible {
        self.allowed.allow(badness)?;
        self.col_of_row.fill(FREE);
        self.row_of_col.fill(FREE);
        self.size = 0;
        for (row, &(col, cost)) in saved.iter().enumerate() {
            if col != FREE && self.allowed.threshold.admits(cost) {
                self.assign(row, col, cost);
                self.size += 1;
            }
        }
        self.grow()
    }

    /// The badness of its worst pair.
    pub fn worst(&self) -> i64 {
        let chosen = self.col_of_row.iter().zip(&*self.chosen_costs).filter(|pair| *pair.0 != FREE);
        chosen.map(|(_, &cost)| self.allowed.view().badness(cost)).max().unwrap_or(i64::MIN)
    }

    fn assign(&mut self, row: usize, col: u32, cost: T) {
        (self.col_of_row[row], self.row_of_col[col as usize]) = (col, row as u32);
        self.chosen_costs[row] = cost;
    }

    fn grow(&mut self) -> Fallible {
        while self.label()? {
            let before = self.size;
            self.unlabel_dead_ends()?;
            for row in 0..self.col_of_row.len() {
                if self.col_of_row[row] == FREE {
                    self.watch.set_progress(self.size, self.col_of_row.len());
                    self.follow_labels(row as u32)?;
                }
            }
            // Only a callback that changes its costs can make a phase fruitless.
            if self.size == before {
                break;
            }
        }
        Ok(())
    }

    /// Whether it reached a free column.
    fn label(&mut self) -> Fallible<bool> {
        let (rows, cols) = (self.col_of_row.len() as u32, self.row_of_col.len() as u32);
        self.watch.spend(rows as usize + cols as usize)?;
        self.depth.fill(UNREACHED);
        self.reached.clear();
        self.reached.extend((0..rows).filter(|&row| self.col_of_row[row as usize] == FREE));
        self.by_depth.iter_mut().zip(0..).for_each(|(slot, col)| *slot = col);
        self.layers.clear();
        let (mut done, mut labelled, mut found) = (0, 0, false);
        while done < self.reached.len() {
            let (first, depth) = (labelled, self.layers.len() as u32);
            for at in std::mem::replace(&mut done, self.reached.len())..done {
                labelled = self.label_from(at, depth, labelled)?;
            }
            self.layers.push([first, labelled]);
            for &col in &self.by_depth[first..labelled] {
                match self.row_of_col[col as usize] {
                    FREE => found = true,
                    holder => self.reached.push(holder),
                }
            }
        }
        self.watch.count(Work::Visits, done);
        Ok(found)
    }

    /// Labels the new columns of the `at`th row that was reached, and counts them in.
    #[inline(always)]
    fn label_from(&mut self, at: usize, depth: u32, mut labelled: usize) -> Fallible<usize> {
        let row = self.reached[at] as usize;
        if let Some(list) = self.allowed.listed() {
            list.prefetch([1, 2].map(|far| self.reached.get(at + far * LOOK_AHEAD)));
            self.watch.spend_scattered(list.span(row).len() + 1)?;
            // Which columns are new cannot be predicted, so it runs without branching on that.
            for &col in self.allowed.listed_cols(row) {
                let known = &mut self.depth[col as usize];
                self.by_depth[labelled] = col;
                labelled += usize::from(*known == UNREACHED);
                *known = depth.min(*known);
            }
            return Ok(labelled);
        }
        let (mut tried, cols) = (labelled, self.depth.len());
        while let Some((place, _)) = self.allowed.first_among(row, &self.by_depth[tried..cols])? {
            self.by_depth.swap(labelled, tried + place);
            self.depth[self.by_depth[labelled] as usize] = depth;
            (labelled, tried) = (labelled + 1, tried + place + 1);
        }
        Ok(labelled)
    }

    /// Unlabels the listed columns that lead to no free one. Paths would find that out one cache
    /// miss at a time.
    fn unlabel_dead_ends(&mut self) -> Fallible {
        let Some(list) = self.allowed.listed() else { return Ok(()) };
        for (at, &row) in self.reached.iter().enumerate().rev() {
            let Some(own) = partner(self.col_of_row[row as usize]) else { break };
            list.prefetch([1, 2].map(|far| self.reached.get(at.wrapping_sub(far * LOOK_AHEAD))));
            let (cols, next) = (self.allowed.listed_cols(row as usize), self.depth[own] + 1);
            self.watch.spend_scattered(cols.len() + 1)?;
            let leads_on =
                cols.iter().fold(false, |any, &col| any | (self.depth[col as usize] == next));
            self.depth[own] = if leads_on { next - 1 } else { UNREACHED };
        }
        Ok(())
    }

    fn follow_labels(&mut self, root: u32) -> Fallible {
        let arrival = |row| Visit { row, col: FREE, cost: T::default(), resume: 0 };
        self.path.push(arrival(root));
        while let Some(visit) = self.path.pop() {
            let Some(visit) = self.go_on(visit, self.path.len())? else { continue };
            self.path.push(visit);
            match self.row_of_col[visit.col as usize] {
                FREE => {
                    while let Some(Visit { row, col, cost, .. }) = self.path.pop() {
                        self.assign(row as usize, col, cost);
                    }
                    self.size += 1;
                }
                holder => self.path.push(arrival(holder)),
            }
        }
        Ok(())
    }

    /// Uses up the row's next column of this depth.
    #[inline(always)]
    fn go_on(&mut self, visit: Visit<T>, depth: usize) -> Fallible<Option<Visit<T>>> {
        let Visit { row, resume, .. } = visit;
        if let Some(list) = self.allowed.listed() {
            let cols = &self.allowed.listed_cols(row as usize)[resume..];
            let place = cols.iter().position(|&col| self.depth[col as usize] == depth as u32);
            self.watch.spend_scattered(place.unwrap_or(cols.len()) + 1)?;
            return Ok(place.map(|place| {
                let (col, cost) =
                    (cols[place], list.costs[list.offsets[row as usize] + resume + place]);
                self.depth[col as usize] = UNREACHED;
                Visit { row, col, cost, resume: resume + place + 1 }
            }));
        }
        let Some([first, end]) = self.layers.get_mut(depth) else { return Ok(None) };
        let tried = resume.max(*first);
        let hit = self.allowed.first_among(row as usize, &self.by_depth[tried..*end])?;
        Ok(hit.map(|(place, cost)| {
            let col = self.by_depth[tried + place];
            self.by_depth.swap(*first, tried + place);
            *first += 1;
            Visit { row, col, cost, resume: tried + place + 1 }
        }))
    }

    /// Whether a crowded row can use the column.
    pub fn is_scarce(&self, col: usize) -> bool {
        self.depth[col] != UNREACHED
    }

    /// Marks the rows that some largest matching leaves out, and the columns that they can use.
    pub fn mark_crowding(&self, crowded_rows: &mut [bool], scarce_cols: &mut [bool]) {
        crowded_rows.fill(false);
        self.reached.iter().for_each(|&row| crowded_rows[row as usize] = true);
        scarce_cols.iter_mut().enumerate().for_each(|(col, scarce)| *scarce = self.is_scarce(col));
    }
}
