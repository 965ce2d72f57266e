//! From a finished matching to what the user asked for.

use super::smallest_duals::{Side, make_smallest};
use crate::Cost;
use crate::costs::View;
use crate::engine::{Matching, OUT, partner};
use crate::error::Fallible;
use crate::exact::{Scale, Value};
use crate::runtime::Arena;

/// In the user's orientation. Read the links with [`partner`].
pub(crate) struct Answer<'m, T> {
    pub col_of_row: &'m [u32],
    pub row_of_col: &'m [u32],
    /// A side whose lines may have several partners has no links. For the rows, this stands in.
    pub pair_list: &'m [[u32; 2]],
    pub plan: Option<Plan<'m, T>>,
    /// `Err` holds the saturated total.
    pub total: Result<T, T>,
    pub duals: Option<Duals<'m, T>>,
}

/// What the listed pairs carry, where the problem has amounts.
#[derive(Clone, Copy)]
pub(crate) struct Plan<'m, T> {
    pub amounts: &'m [T],
    pub moved: Result<T, T>,
}

#[derive(Clone, Copy)]
pub(crate) struct Duals<'m, T> {
    pub of_rows: &'m [T],
    pub of_cols: &'m [T],
    /// Some are saturated.
    pub overflow: bool,
}

pub(crate) type Sink<'s, T> = &'s mut dyn FnMut(&Answer<'_, T>) -> Fallible;

impl<'m, T: Cost> Answer<'m, T> {
    /// `links` are the view's column of each row and row of each column.
    #[inline]
    pub fn new(view: &View<'_, T>, links: (&'m [u32], &'m [u32]), total: Result<T, T>) -> Self {
        let (col_of_row, row_of_col) = view.as_given(links);
        Self { col_of_row, row_of_col, pair_list: &[], plan: None, total, duals: None }
    }

    /// By row and then by column.
    #[inline]
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let linked = self
            .col_of_row
            .iter()
            .enumerate()
            .filter_map(|(row, &link)| Some((row, partner(link)?)));
        linked.chain(self.pair_list.iter().map(|&[row, col]| (row as usize, col as usize)))
    }

    #[inline]
    pub fn pair_count(&self) -> usize {
        let linked = self.col_of_row.iter().fold(0, |count, &link| count + u32::from(link < OUT));
        linked as usize + self.pair_list.len()
    }

    #[inline]
    pub fn of_matching<S: Scale<T>>(
        view: &View<'_, T>,
        scale: S,
        matching: &'m Matching<'_, S::Value>,
    ) -> Self {
        let total = scale.total(matching.pairs().map(|(row, _)| matching.chosen_costs()[row]));
        Self::new(view, (matching.col_of_row(), matching.row_of_col()), total)
    }
}

impl<'m, T: Cost> Duals<'m, T> {
    /// The values and prices, shifted so that the dummy price is zero, and perhaps made `smallest`.
    pub fn of_matching<S: Scale<T>>(
        view: &View<'_, T>,
        scale: S,
        matching: &Matching<'_, S::Value>,
        smallest: bool,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let (row_links, col_links) = (matching.col_of_row(), matching.row_of_col());
        let (row_skip_costs, col_skip_costs) =
            (matching.row_skip_costs(), matching.col_skip_costs());
        let dummy_price = matching.dummy_price();
        let of_row = |row| {
            capped(matching.row_dual(row) + dummy_price, row_links[row], row_skip_costs.of(row))
        };
        let of_col = |col| {
            capped(matching.price()[col] - dummy_price, col_links[col], col_skip_costs.of(col))
        };
        // A limit is the rows' skip cost, and is no part of their duals.
        let limit = if view.limited { row_skip_costs.of(0) } else { S::Value::ZERO };
        if !smallest && matching.is_perfect() {
            // The usual case, which is much of the time of an easy sparse problem.
            let (chosen, price) = (matching.chosen_costs(), matching.price());
            let of_row = |row: usize| chosen[row] - price[row_links[row] as usize] + dummy_price;
            return Self::new(view, scale, of_row, |col| price[col] - dummy_price, arena);
        }
        if !smallest {
            return Self::new(view, scale, |row| of_row(row) - limit, of_col, arena);
        }
        let rows = arena.take_with(view.rows, of_row)?;
        let cols = arena.take_with(view.cols, of_col)?;
        let sides =
            [Side { links: row_links, duals: rows }, Side { links: col_links, duals: cols }];
        make_smallest(view, scale, sides, arena.scope())?;
        Self::new(view, scale, |row| rows[row], |col| cols[col], arena)
    }

    /// From those of the view's rows and columns, as values.
    #[inline]
    pub fn new<S: Scale<T>>(
        view: &View<'_, T>,
        scale: S,
        of_row: impl Fn(usize) -> S::Value,
        of_col: impl Fn(usize) -> S::Value,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let mut overflow = false;
        let mut cost = |dual| {
            let cost = scale.cost(dual);
            overflow |= cost.is_err();
            cost.unwrap_or_else(|saturated| saturated)
        };
        let of_rows = arena.take_with(view.rows, |row| cost(of_row(row)))?;
        let of_cols = arena.take_with(view.cols, |col| cost(of_col(col)))?;
        let (of_rows, of_cols) = view.as_given((&*of_rows, &*of_cols));
        Ok(Self { of_rows, of_cols, overflow })
    }
}

/// The skip cost itself, where rounding may have left the dual a little off it.
#[inline(always)]
fn capped<W: Value>(dual: W, link: u32, skip_cost: W) -> W {
    if link == OUT || dual > skip_cost { skip_cost } else { dual }
}
