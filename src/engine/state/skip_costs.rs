//! What lines pay for staying out.

use crate::Cost;
use crate::costs::{Skips, View};
use crate::exact::{Scale, Value};

/// One side's skip costs, as values. Infinity means that the line must be assigned.
/// The longer side of a plain problem skips for 0, and the other never does.
#[derive(Clone, Copy)]
pub(crate) enum SkipCosts<'m, W> {
    Never,
    Same(W),
    Each(&'m dyn Fn(usize) -> W),
}

impl<W: Value> SkipCosts<'_, W> {
    #[inline(always)]
    pub fn of(&self, line: usize) -> W {
        match self {
            Self::Never => W::INFINITY,
            Self::Same(skip_cost) => *skip_cost,
            Self::Each(skip_cost) => skip_cost(line),
        }
    }

    #[inline(always)]
    pub fn exist(&self) -> bool {
        !matches!(self, Self::Never)
    }
}

/// Lends `run` the rows' and the columns' skip costs.
pub(crate) fn with_skip_costs<T: Cost, S: Scale<T>, R>(
    view: &View<'_, T>,
    scale: S,
    run: impl FnOnce([SkipCosts<'_, S::Value>; 2]) -> R,
) -> R {
    let sides = [&view.row_skips, &view.col_skips];
    let each = sides.map(|skips| {
        move |line| skips.of(line, view.rules).map_or(S::Value::INFINITY, |cost| scale.value(cost))
    });
    run([0, 1].map(|side| match *sides[side] {
        Skips::Never => SkipCosts::Never,
        Skips::Same(cost) => SkipCosts::Same(scale.value(cost)),
        Skips::Each(_) | Skips::Where(..) => SkipCosts::Each(&each[side]),
    }))
}
