//! A problem as the solvers see it: perhaps transposed, and with some pairs masked out.

use std::ops::ControlFlow;

use super::{Cost, Entry, Rules, Sparse, Stored, Strided};
use crate::error::{Flow, Stop};
use crate::runtime::{Arena, Watch};

pub(crate) type FillRow<'a, T> = &'a (dyn Fn(usize, &mut [T]) -> ControlFlow<()> + Sync);

#[derive(Clone, Copy)]
pub(crate) enum Storage<'a, T: Cost> {
    Dense(Strided<'a, T>),
    Dense32(Strided<'a, T::Narrow>),
    Sparse(Sparse<'a, T>),
    OnDemand(FillRow<'a, T>),
}

impl<T: Cost> Storage<'_, T> {
    #[inline]
    pub fn is_column_major(&self) -> bool {
        match self {
            Self::Dense(cells) => cells.is_column_major(),
            Self::Dense32(cells) => cells.is_column_major(),
            Self::Sparse(_) | Self::OnDemand(_) => false,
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

    /// Whether lines of both sides may stay out.
    pub fn is_skipping(&self) -> bool {
        !matches!(self.row_skips, Skips::Never) && !matches!(self.col_skips, Skips::Never)
    }

    pub fn is_masked(&self) -> bool {
        self.worst.is_some() || self.blocks.is_some()
    }

    #[inline(always)]
    fn admits(&self, row: usize, col: usize, cost: T) -> bool {
        self.worst.is_none_or(|worst| self.badness(cost) <= worst)
            && self.blocks.is_none_or(|blocks| blocks.crowded_rows[row] || !blocks.scarce_cols[col])
    }
}

/// Reads the allowed pairs of any storage form, one at a time.
pub(crate) struct Reader<'m, T: Cost> {
    pub view: View<'m, T>,
    pub watch: &'m Watch<'m>,
    /// The row last made on demand, and its costs.
    filled: Option<usize>,
    buffer: &'m mut [T],
}

impl<'m, T: Cost> Reader<'m, T> {
    pub fn new(view: View<'m, T>, arena: &mut Arena<'m>) -> Flow<Self> {
        let buffer = match view.storage {
            Storage::OnDemand(_) => arena.take(view.cols, T::default())?,
            _ => &mut [],
        };
        Ok(Self { view, watch: arena.watch(), filled: None, buffer })
    }

    /// Has `fill` make the row, unless it is the one made last.
    pub fn filled_row(&mut self, fill: FillRow<'_, T>, row: usize) -> Flow<&[T]> {
        if self.filled != Some(row) {
            self.filled = None;
            if fill(row, self.buffer).is_break() {
                return Err(Stop::Cancelled);
            }
            self.filled = Some(row);
            // The callback may have taken any time at all.
            self.watch.check()?;
        }
        Ok(self.buffer)
    }

    /// Calls `visit(col, cost)` for each allowed pair of the row. Costs are as stored, not negated.
    #[inline]
    pub fn each(&mut self, row: usize, mut visit: impl FnMut(usize, T)) -> Flow {
        let visit_all = |_, col, cost| {
            visit(col, cost);
            ControlFlow::Continue(())
        };
        self.each_from(row, 0, visit_all)
    }

    /// Like [`Self::each`], from the row's `start`th stored entry until `visit` breaks.
    /// Its first argument is the entry's position.
    #[inline]
    pub fn each_from(
        &mut self,
        row: usize,
        start: usize,
        mut visit: impl FnMut(usize, usize, T) -> ControlFlow<()>,
    ) -> Flow {
        let (view, watch) = (self.view, self.watch);
        let rules = view.rules;
        let mut step = |at, (col, entry)| match entry {
            Entry::Allowed(cost) if view.admits(row, col, cost) => {
                visit(at, col, cost).map_break(Ok)
            }
            Entry::Invalid => ControlFlow::Break(Err(view.invalid_cost(row, col))),
            _ => ControlFlow::Continue(()),
        };
        let (len, walked) = match view.storage {
            Storage::Dense(cells) => (view.cols, walk_strided(cells, row, start, rules, step)),
            Storage::Dense32(cells) => (view.cols, walk_strided(cells, row, start, rules, step)),
            Storage::OnDemand(fill) => {
                (view.cols, walk_slice(self.filled_row(fill, row)?, start, rules, step))
            }
            Storage::Sparse(sparse) => {
                let span = sparse.span(row);
                (
                    span.len(),
                    (start..span.len())
                        .try_for_each(|at| step(at, sparse.entry(span.start + at, rules))),
                )
            }
        };
        walked.break_value().unwrap_or(Ok(()))?;
        watch.spend_scattered(len + 1)
    }

    /// Fails with the place of the first invalid cost, if there is one.
    pub fn check(&mut self) -> Flow {
        (0..self.view.rows).try_for_each(|row| self.each(row, |_, _| ()))
    }

    /// The cost of a pair, or `None` if it is forbidden. Of duplicate entries the best counts.
    pub fn cost(&mut self, row: usize, col: usize) -> Flow<Option<T>> {
        let view = self.view;
        let sparse = matches!(view.storage, Storage::Sparse(_));
        let mut best = None;
        self.each_from(row, if sparse { 0 } else { col }, |_, other, cost| {
            if other == col && best.is_none_or(|best| view.badness(cost) < view.badness(best)) {
                best = Some(cost);
            }
            if sparse { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok(best)
    }
}

#[inline(always)]
fn walk_strided<E: Stored, B>(
    cells: Strided<'_, E>,
    row: usize,
    start: usize,
    rules: Rules,
    mut step: impl FnMut(usize, (usize, Entry<E::Wide>)) -> ControlFlow<B>,
) -> ControlFlow<B> {
    match cells.contiguous_row(row) {
        Some(costs) => walk_slice(costs, start, rules, step),
        None => cells
            .row(row)
            .enumerate()
            .skip(start)
            .try_for_each(|(col, cost)| step(col, (col, cost.meaning(rules)))),
    }
}

/// Passes over runs of forbidden pairs at the speed of vector code.
#[inline(always)]
fn walk_slice<E: Stored, B>(
    costs: &[E],
    start: usize,
    rules: Rules,
    mut step: impl FnMut(usize, (usize, Entry<E::Wide>)) -> ControlFlow<B>,
) -> ControlFlow<B> {
    const RUN: usize = 16;
    let forbidden = E::forbidden(rules);
    for first in (start..costs.len()).step_by(RUN) {
        let rest = &costs[first..];
        if !rest
            .first_chunk::<RUN>()
            .is_some_and(|run| run.iter().fold(true, |all, &cost| all & (cost == forbidden)))
        {
            (first..)
                .zip(rest.iter().take(RUN))
                .try_for_each(|(col, cost)| step(col, (col, cost.meaning(rules))))?;
        }
    }
    ControlFlow::Continue(())
}
