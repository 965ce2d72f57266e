//! The route of a solve, as a value: which way round, from which start, and in which arithmetic.

use super::budgets::{FEW_SAMPLED_TWINS, MOST_COPIED, SHORT_ROW, TALL_BY_ONE_IN};
use crate::Cost;
use crate::costs::{Storage, View};
use crate::error::Fallible;
use crate::exact::Rounded;
use crate::runtime::Arena;

/// Scales costs near `f64::MAX` down until sums of them are tame: 2^-192.
const SHRINK: f64 = f64::from_bits((1023 - 192) << 52);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Plan {
    /// The rows are the view's columns, and so run across memory.
    pub turned: bool,
    pub may_turn: bool,
    pub prices: Prices,
    pub arithmetic: Arithmetic,
}

/// Where the prices may come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Prices {
    /// An earlier answer.
    Hinted,
    /// Whatever estimate is likely to be fastest.
    Estimated,
    /// Zero, from where they fall no further than they must.
    Zero,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arithmetic {
    Float,
    /// In f64, with the costs scaled down.
    Shrunk,
    /// In integers, from the prices that f64 arrived at.
    Exact,
}

/// A way to the first prices and pairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Start {
    /// Each row keeps its hinted column if that is still best.
    Warm,
    /// One pass at prices of zero, which builds nothing.
    Greedy,
    /// The same in memory order, for rows that run across memory.
    Crosswise,
    /// The same, and every row is listed.
    Lists,
    /// Both sides are sorted.
    Monge,
    /// A padded square's core is solved alone.
    Padding,
    /// Repeated lines are merged.
    Repeats,
    /// Each column's price is its usual cost.
    Background,
    /// Each column's price is its least cost.
    ColumnReduction,
    /// The prices come from the same problem on some of the lines.
    Subsample,
    /// Tied rows take the columns that the fewest want.
    ScarceFirst,
    /// Points on a line are paired in order.
    Sorted,
    /// The prices come from the same problem on the centroids of small groups of points.
    Centroids,
}

/// Why an attempt gave no answer, where another plan will.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setback {
    /// The columns would make better rows.
    WrongWayRound,
    /// The hints are worse than none.
    StaleHints,
    /// The prices dwarf the chosen costs.
    Imprecise,
    /// The chosen costs are too large, or sums might have overflowed.
    Overflow,
    /// Only exact arithmetic will do.
    Inexact,
}

/// The view with its rows along memory. Of points and sparse costs the rows are the shorter side,
/// for which sparse costs are copied.
#[inline]
pub(crate) fn oriented<'m, T: Cost>(
    view: View<'m, T>,
    arena: &mut Arena<'m>,
) -> Fallible<View<'m, T>> {
    Ok(match view.storage {
        Storage::Sparse(sparse) if view.rows > view.cols => {
            view.flipped(Storage::Sparse(sparse.transposed([view.rows, view.cols], arena)?))
        }
        Storage::Points(_) if view.rows > view.cols || has_twins_in_cols(&view) => {
            view.transpose().unwrap_or(view)
        }
        _ => view.in_memory_order(),
    })
}

/// Of a square for a tree. Twins in the rows share one query, while in the columns they fill every list.
#[inline(never)]
fn has_twins_in_cols<T: Cost>(view: &View<'_, T>) -> bool {
    view.points_for_a_tree().filter(|_| view.rows == view.cols).is_some_and(|points| {
        let [in_rows, in_cols] = [0, 1].map(|side| points.twins_in_sample(side, view.rows));
        in_cols > in_rows + FEW_SAMPLED_TWINS
    })
}

/// The view the other way round, unless its rows are made on demand. Sparse costs are copied.
pub(crate) fn turned<'m, T: Cost>(
    view: View<'m, T>,
    arena: &mut Arena<'m>,
) -> Fallible<View<'m, T>> {
    Ok(match view.storage {
        Storage::Sparse(sparse) => {
            view.flipped(Storage::Sparse(sparse.transposed([view.rows, view.cols], arena)?))
        }
        _ => view.transpose().unwrap_or(view),
    })
}

/// Whether it is solved without lists.
pub(super) fn is_small(rows: usize, cols: usize) -> bool {
    rows.max(cols) <= SHORT_ROW
}

/// Whether it pays to make the rows the side that is all assigned, though they run across memory.
pub(super) fn is_worth_turning(rows: usize, cols: usize) -> bool {
    let is_copied = rows.saturating_mul(cols) <= MOST_COPIED;
    rows > cols + if is_copied { 0 } else { cols / TALL_BY_ONE_IN }
}

impl Plan {
    /// For an [`oriented`] view.
    #[inline]
    pub fn first<T: Cost>(view: &View<'_, T>, hinted: bool, may_turn: bool) -> Self {
        let may_turn = may_turn && !view.is_skipping() && view.transpose().is_some();
        Self {
            // Hints are checked row by row, which is slow across memory.
            turned: may_turn && !hinted && is_worth_turning(view.rows, view.cols),
            may_turn,
            prices: if hinted { Prices::Hinted } else { Prices::Estimated },
            arithmetic: Arithmetic::Float,
        }
    }

    /// Each setback takes a step that is never taken back, and exact arithmetic has no setbacks.
    #[cold]
    pub fn after<T: Cost>(self, setback: Setback, view: &View<'_, T>) -> Self {
        match (setback, self.prices) {
            (Setback::WrongWayRound, _) => Self { turned: true, ..self },
            (Setback::StaleHints | Setback::Imprecise | Setback::Overflow, Prices::Hinted) => {
                Self::first(view, false, self.may_turn)
            }
            // Under a limit it is nearly always the limit itself that has made the prices large.
            (Setback::Imprecise, Prices::Estimated) if !view.limited => {
                Self { prices: Prices::Zero, ..self }
            }
            (Setback::Overflow, _) if !T::INTEGRAL && self.arithmetic == Arithmetic::Float => {
                Self { arithmetic: Arithmetic::Shrunk, ..self }
            }
            _ => Self { arithmetic: Arithmetic::Exact, ..self },
        }
    }

    pub fn float_name(self) -> &'static str {
        if self.arithmetic == Arithmetic::Shrunk { "scaled f64" } else { "f64" }
    }

    /// What turns a cost into an f64 value.
    #[inline]
    pub fn scale(self, maximize: bool) -> Rounded {
        let size = if self.arithmetic == Arithmetic::Shrunk { SHRINK } else { 1.0 };
        Rounded { factor: if maximize { -size } else { size } }
    }
}

impl Start {
    /// Whether it guesses the whole answer.
    pub fn is_a_guess(self) -> bool {
        matches!(self, Self::Monge | Self::Repeats | Self::Padding)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Warm => "warm",
            Self::Monge => "Monge",
            Self::Padding => "padding",
            Self::Repeats => "repeated lines",
            Self::Greedy => "greedy",
            Self::Crosswise => "crosswise",
            Self::Background => "background",
            Self::Lists => "lists",
            Self::ColumnReduction => "column reduction",
            Self::Subsample => "subsample",
            Self::ScarceFirst => "scarce first",
            Self::Sorted => "sorted",
            Self::Centroids => "centroids",
        }
    }
}
