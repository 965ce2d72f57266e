//! A tree that is asked, and answers, in the caller's own numbers for the lines.

use super::{Cloud, Clouds, Found, Tree, Wanted};
use crate::Cost;
use crate::costs::Points;
use crate::error::Fallible;
use crate::kernels::{Kernels, LANES};
use crate::runtime::{Arena, Watch, Work};

pub(crate) struct Index<'m> {
    rows: Cloud<'m>,
    tree: Tree<'m>,
    /// The column at each place in the tree.
    col_order: &'m [u32],
    price: &'m mut [f64],
    found: Found<'m>,
    watch: &'m Watch<'m>,
}

impl<'m> Index<'m> {
    /// The distances are multiplied by `scale`.
    pub fn new<T: Cost>(
        points: &Points<'_, T>,
        shape: [usize; 2],
        (scale, kernels): (f64, Kernels),
        price_of: impl Fn(usize) -> f64,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let clouds = Clouds::read(points, shape, scale, arena)?;
        let (cols, col_order) = clouds.cols.in_tree_order(arena)?;
        let price = arena.take(shape[1].next_multiple_of(LANES), f64::NEG_INFINITY)?;
        let (tree, found) =
            (Tree::new(cols, clouds.gauge, kernels, arena)?, Found::new(shape[1], arena)?);
        let mut index =
            Self { rows: clouds.rows, tree, col_order, price, found, watch: arena.watch() };
        index.reprice(price_of).map(|()| index)
    }

    pub fn rows_in_order<'a>(&self, arena: &mut Arena<'a>) -> Fallible<&'a [u32]> {
        self.rows.in_tree_order(arena).map(|(_, order)| order)
    }

    /// The columns that are wanted, with their costs.
    pub fn query(
        &mut self,
        row: usize,
        wanted: Wanted,
    ) -> Fallible<impl ExactSizeIterator<Item = (usize, f64)>> {
        self.tree.query(self.rows.point(row), self.price, wanted, &mut self.found);
        self.watch.count(Work::Distances, self.found.charge(self.watch)?);
        let cols = self.found.cols().iter().map(|&place| self.col_order[place as usize] as usize);
        Ok(cols.zip(self.found.costs().iter().copied()))
    }

    /// Gives every column a new price.
    pub fn reprice(&mut self, price_of: impl Fn(usize) -> f64) -> Fallible {
        self.price
            .iter_mut()
            .zip(self.col_order)
            .for_each(|(price, &col)| *price = price_of(col as usize));
        self.tree.fit(self.price, self.watch)
    }
}
