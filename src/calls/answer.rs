//! From a finished matching to what the user asked for.

use crate::Cost;
use crate::costs::View;
use crate::engine::{Fees, Matching, OUT};
use crate::error::Flow;
use crate::exact::{Scale, Value};
use crate::runtime::Arena;

/// In the user's orientation. Read the links with [`partner`](crate::engine::partner).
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

pub(crate) type Sink<'s, T> = &'s mut dyn FnMut(&Answer<'_, T>) -> Flow;

impl<'m, T: Cost> Answer<'m, T> {
    /// `links` are the view's column of each row and row of each column.
    #[inline]
    pub fn new(view: &View<'_, T>, links: (&'m [u32], &'m [u32]), total: Result<T, T>) -> Self {
        let (col_of_row, row_of_col) = view.as_given(links);
        Self { col_of_row, row_of_col, total, duals: None }
    }

    #[inline]
    pub fn of_matching<S: Scale<T>>(
        view: &View<'_, T>,
        scale: S,
        matching: &'m Matching<'_, S::Value>,
    ) -> Self {
        let total = scale.total(matching.pairs().map(|(row, _)| matching.paid[row]));
        Self::new(view, (matching.col_of_row, matching.row_of_col), total)
    }
}

impl<'m, T: Cost> Duals<'m, T> {
    /// The values and prices, shifted so that the level is zero.
    pub fn of_matching<S: Scale<T>>(
        view: &View<'_, T>,
        scale: S,
        matching: &Matching<'_, S::Value>,
        arena: &mut Arena<'m>,
    ) -> Flow<Self> {
        let watch = arena.watch();
        let mut overflow = false;
        let mut side = |links: &[u32],
                        fees: Fees<'_, S::Value>,
                        dual: &dyn Fn(usize) -> S::Value|
         -> Flow<&'m [T]> {
            let duals = arena.take(links.len(), T::default())?;
            for (line, slot) in duals.iter_mut().enumerate() {
                watch.spend_scattered(S::Value::WORK)?;
                let (fee, dual) = (fees.of(line), dual(line));
                // The fee itself, where rounding may have left the dual a little off it.
                let dual = if links[line] == OUT || dual > fee { fee } else { dual };
                let cost = scale.cost(if view.limited { dual - fee } else { dual });
                overflow |= cost.is_err();
                *slot = cost.unwrap_or_else(|saturated| saturated);
            }
            Ok(duals)
        };
        let of_rows = side(matching.col_of_row, matching.row_fees, &|row| {
            matching.value(row) + matching.level
        })?;
        let of_cols = side(matching.row_of_col, matching.col_fees, &|col| {
            matching.price[col] - matching.level
        })?;
        let (of_rows, of_cols) = view.as_given((of_rows, of_cols));
        Ok(Self { of_rows, of_cols, overflow })
    }
}
