//! Rows with the same costs.
//!
//! Twins tie for each other's columns, so a search that meets one meets them all, and their lists
//! are too short to help. But a row that is reached from its twin has nothing new to offer.

use super::rows::Rows;
use crate::error::Fallible;
use crate::runtime::Arena;

/// The twins found so far, as a union-find forest.
pub(super) struct Twins<'m> {
    parent: &'m mut [u32],
    pub found: usize,
}

/// The parent of a tree's root.
const NONE: u32 = u32::MAX;

impl<'m> Twins<'m> {
    pub fn new(rows: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        Ok(Self { parent: arena.take(rows, NONE)?, found: 0 })
    }

    #[inline(always)]
    fn root(&mut self, row: usize) -> usize {
        let mut root = row;
        while self.parent[root] != NONE {
            root = self.parent[root] as usize;
            self.parent[row] = root as u32;
        }
        root
    }

    #[inline(always)]
    pub fn are_known(&mut self, [a, b]: [usize; 2]) -> bool {
        self.root(a) == self.root(b)
    }

    /// Compares the rows, and remembers if they are twins.
    #[inline(never)]
    pub fn compare(&mut self, rows: &Rows<'_>, pair: [usize; 2]) -> bool {
        let [a, b] = pair.map(|row| self.root(row));
        if a != b && rows.shared().is_some_and(|cells| cells.are_equal(pair)) {
            self.parent[a.max(b)] = a.min(b) as u32;
            self.found += 1;
            return true;
        }
        a == b
    }
}
