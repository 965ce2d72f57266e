//! A problem as the solvers see it: perhaps transposed, and with some pairs masked out.

use std::ops::ControlFlow;

use super::{Cost, Entry, Points, Rules, Sparse, Strided};
use crate::error::Stop;

pub(crate) type FillRow<'a, T> = &'a (dyn Fn(usize, &mut [T]) -> ControlFlow<()> + Sync);

#[derive(Clone, Copy)]
pub(crate) enum Storage<'a, T: Cost> {
    Dense(Strided<'a, T>),
    Dense32(Strided<'a, T::Narrow>),
    Sparse(Sparse<'a, T>),
    OnDemand(FillRow<'a, T>),
    Points(Points<'a, T>),
}

impl<T: Cost> Storage<'_, T> {
    #[inline]
    pub fn is_column_major(&self) -> bool {
        match self {
            Self::Dense(cells) => cells.is_column_major(),
            Self::Dense32(cells) => cells.is_column_major(),
            Self::Sparse(_) | Self::OnDemand(_) | Self::Points(_) => false,
        }
    }
}

/// What the lines of one side pay for staying unassigned.
#[derive(Clone, Copy)]
pub(crate) enum Skips<'a, T> {
    /// Every line must be assigned.
    Never,
    Same(T),
    /// Checked beforehand: none is invalid.
    Each(&'a [T]),
    /// The lines whose flag has this value skip for nothing. The others must be assigned.
    Where(&'a [bool], bool),
}

impl<T: Cost> Skips<'_, T> {
    /// `None` if the line must be assigned.
    #[inline]
    pub fn of(&self, line: usize, rules: Rules) -> Option<T> {
        match *self {
            Self::Never => None,
            Self::Same(cost) => Some(cost),
            Self::Each(costs) => match costs[line].meaning(rules) {
                Entry::Allowed(cost) => Some(cost),
                Entry::Forbidden | Entry::Invalid => None,
            },
            Self::Where(flags, skips) => (flags[line] == skips).then(T::default),
        }
    }
}

/// The rows that outnumber the columns which they can use, and those columns.
/// No largest matching gives one of these columns to another row.
#[derive(Clone, Copy)]
pub(crate) struct Blocks<'a> {
    pub crowded_rows: &'a [bool],
    pub scarce_cols: &'a [bool],
}

#[derive(Clone, Copy)]
pub(crate) struct View<'a, T: Cost> {
    pub rows: usize,
    pub cols: usize,
    pub storage: Storage<'a, T>,
    /// The rows here are the user's columns.
    pub transposed: bool,
    pub rules: Rules,
    pub row_skips: Skips<'a, T>,
    pub col_skips: Skips<'a, T>,
    /// The rows' skip cost stands for a cost limit.
    pub limited: bool,
    /// Forbids the pairs whose [`View::badness`] is greater.
    pub worst: Option<i64>,
    /// Forbids the pairs that no largest matching uses.
    pub blocks: Option<Blocks<'a>>,
}

impl<'a, T: Cost> View<'a, T> {
    /// The default problem on these costs: the longer side's lines may stay out, for nothing.
    #[inline(always)]
    pub fn plain([rows, cols]: [usize; 2], storage: Storage<'a, T>) -> Self {
        let skips =
            |side, other| if side > other { Skips::Same(T::default()) } else { Skips::Never };
        Self {
            rows,
            cols,
            storage,
            transposed: false,
            rules: Rules::default(),
            row_skips: skips(rows, cols),
            col_skips: skips(cols, rows),
            limited: false,
            worst: None,
            blocks: None,
        }
    }

    /// Swaps the sides. `storage` is the transpose of the present one.
    pub fn flipped(self, storage: Storage<'a, T>) -> Self {
        debug_assert!(self.blocks.is_none());
        Self {
            rows: self.cols,
            cols: self.rows,
            storage,
            transposed: !self.transposed,
            // Either side can carry a limit, and on the rows it stays out of the prices.
            row_skips: if self.limited { self.row_skips } else { self.col_skips },
            col_skips: if self.limited { self.col_skips } else { self.row_skips },
            ..self
        }
    }

    /// The other way round, if the storage allows that without a copy.
    pub fn transpose(self) -> Option<Self> {
        match self.storage {
            Storage::Dense(cells) => Some(self.flipped(Storage::Dense(cells.transposed()))),
            Storage::Dense32(cells) => Some(self.flipped(Storage::Dense32(cells.transposed()))),
            Storage::Points(points) => Some(self.flipped(Storage::Points(points.transposed()))),
            Storage::Sparse(_) | Storage::OnDemand(_) => None,
        }
    }

    /// Turned, if need be, so that rows lie along memory.
    #[inline]
    pub fn in_memory_order(self) -> Self {
        if self.is_column_major() { self.transpose().unwrap_or(self) } else { self }
    }

    pub fn is_column_major(&self) -> bool {
        self.storage.is_column_major()
    }

    /// Turns a (row, column) pair of this view into the user's, and back.
    pub fn as_given<U>(&self, (of_rows, of_cols): (U, U)) -> (U, U) {
        if self.transposed { (of_cols, of_rows) } else { (of_rows, of_cols) }
    }

    pub fn invalid_cost(&self, row: usize, col: usize) -> Stop {
        let (row, col) = self.as_given((row as u32, col as u32));
        Stop::InvalidCost { row, col }
    }

    /// An integer that grows as a cost gets worse.
    #[inline(always)]
    pub fn badness(&self, cost: T) -> i64 {
        if self.rules.maximize { !cost.rank() } else { cost.rank() }
    }

    /// The cost that has this [`Self::badness`], or NaN if none has.
    #[inline(always)]
    pub fn cost_of_badness(&self, badness: i64) -> T {
        T::from_rank(if self.rules.maximize { !badness } else { badness })
    }

    /// Whether lines of both sides may stay out.
    pub fn is_skipping(&self) -> bool {
        !matches!(self.row_skips, Skips::Never) && !matches!(self.col_skips, Skips::Never)
    }

    /// Whether every line must be assigned.
    pub fn is_perfect(&self) -> bool {
        matches!((self.row_skips, self.col_skips), (Skips::Never, Skips::Never))
    }

    pub fn is_masked(&self) -> bool {
        self.worst.is_some() || self.blocks.is_some()
    }

    #[inline(always)]
    pub fn admits(&self, row: usize, col: usize, cost: T) -> bool {
        self.worst.is_none_or(|worst| self.badness(cost) <= worst)
            && self.blocks.is_none_or(|blocks| blocks.crowded_rows[row] || !blocks.scarce_cols[col])
    }
}
