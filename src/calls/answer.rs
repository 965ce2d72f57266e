//! From a finished matching to what the user asked for.

use crate::Cost;
use crate::costs::View;
use crate::engine::{Assignment, Matching, OUT, SkipCosts, partner};
use crate::error::Fallible;
use crate::exact::{Scale, Value};
use crate::runtime::Arena;

/// In the user's orientation. Read the links with [`partner`].
pub(crate) struct Answer<'m, T> {
    pub col_of_row: &'m [u32],
    pub row_of_col: &'m [u32],
    /// `Err` holds the saturated total.
    pub total: Result<T, T>,
    pub duals: Option<Duals<'m, T>>,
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
        Self { col_of_row, row_of_col, total, duals: None }
    }

    /// By row and then by column.
    #[inline]
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.col_of_row.iter().enumerate().filter_map(|(row, &link)| Some((row, partner(link)?)))
    }

    #[inline]
    pub fn pair_count(&self) -> usize {
        self.pairs().count()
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
    /// The values and prices, shifted so that the dummy price is zero.
    pub fn of_matching<S: Scale<T>>(
        view: &View<'_, T>,
        scale: S,
        matching: &Matching<'_, S::Value>,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let watch = arena.watch();
        let mut overflow = false;
        let mut side = |links: &[u32],
                        skip_costs: SkipCosts<'_, S::Value>,
                        dual: &dyn Fn(usize) -> S::Value|
         -> Fallible<&'m [T]> {
            let duals = arena.take(links.len(), T::default())?;
            for (line, slot) in duals.iter_mut().enumerate() {
                watch.spend_scattered(S::Value::WORK)?;
                let (skip_cost, dual) = (skip_costs.of(line), dual(line));
                // The skip cost itself, where rounding may have left the dual a little off it.
                let dual = if links[line] == OUT || dual > skip_cost { skip_cost } else { dual };
                let cost = scale.cost(if view.limited { dual - skip_cost } else { dual });
                overflow |= cost.is_err();
                *slot = cost.unwrap_or_else(|saturated| saturated);
            }
            Ok(duals)
        };
        let of_rows = side(matching.col_of_row(), matching.row_skip_costs(), &|row| {
            matching.row_dual(row) + matching.dummy_price()
        })?;
        let of_cols = side(matching.row_of_col(), matching.col_skip_costs(), &|col| {
            matching.price()[col] - matching.dummy_price()
        })?;
        let (of_rows, of_cols) = view.as_given((of_rows, of_cols));
        Ok(Self { of_rows, of_cols, overflow })
    }
}
