//! Reads the allowed pairs of any storage form, one at a time.

use std::ops::{ControlFlow, Range};

use super::view::FillRow;
use super::{Cost, Entry, Storage, Stored, Strided, View};
use crate::error::{Fallible, Stop};
use crate::runtime::{Arena, Stack, Watch, Work};

/// Pairs are read about this many at a time, so that the code for all the storage forms exists once
/// and not in every loop over pairs. A run of this many forbidden or masked ones is passed over in
/// one step.
const RUN: usize = 16;

#[derive(Clone, Copy)]
struct Pair<T> {
    /// Its position in the row's storage.
    at: usize,
    col: usize,
    cost: T,
}

pub(crate) struct Reader<'m, T: Cost> {
    pub view: View<'m, T>,
    pub watch: &'m Watch<'m>,
    pairs: Stack<'m, Pair<T>>,
    /// The row last made on demand, and its costs.
    filled: Option<usize>,
    buffer: &'m mut [T],
}

impl<'m, T: Cost> Reader<'m, T> {
    #[inline]
    pub fn new(view: View<'m, T>, arena: &mut Arena<'m>) -> Fallible<Self> {
        let buffer = match view.storage {
            Storage::OnDemand(_) => arena.take(view.cols, T::default())?,
            _ => &mut [],
        };
        Ok(Self { view, watch: arena.watch(), pairs: arena.stack(2 * RUN)?, filled: None, buffer })
    }

    /// The arena bytes that one needs, with room for alignment.
    pub fn memory(cols: usize) -> usize {
        cols.saturating_mul(size_of::<T>()).saturating_add(4 * RUN * size_of::<Pair<T>>())
    }

    /// Has `fill` make the row, unless it is the one made last.
    pub fn filled_row(&mut self, fill: FillRow<'_, T>, row: usize) -> Fallible<&[T]> {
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
    pub fn each(&mut self, row: usize, mut visit: impl FnMut(usize, T)) -> Fallible {
        self.watch.count(Work::RowsRead, 1);
        self.each_from(row, 0, |_, col, cost| {
            visit(col, cost);
            ControlFlow::Continue(())
        })
    }

    /// Like [`Self::each`], from the row's `start`th stored entry until `visit` breaks.
    /// Its first argument is the entry's position.
    #[inline]
    pub fn each_from(
        &mut self,
        row: usize,
        start: usize,
        mut visit: impl FnMut(usize, usize, T) -> ControlFlow<()>,
    ) -> Fallible {
        let mut next = Some(start);
        while let Some(start) = next {
            next = self.read(row, start)?;
            if self.pairs.iter().try_for_each(|pair| visit(pair.at, pair.col, pair.cost)).is_break()
            {
                break;
            }
        }
        Ok(())
    }

    /// Fails with the place of the first invalid cost, if there is one.
    pub fn check(&mut self) -> Fallible {
        (0..self.view.rows).try_for_each(|row| self.each(row, |_, _| ()))
    }

    /// The cost of a pair, or `None` if it is forbidden. Of duplicate entries the best counts.
    pub fn cost(&mut self, row: usize, col: usize) -> Fallible<Option<T>> {
        let mut best = None;
        let view @ View { storage: Storage::Sparse(sparse), .. } = &self.view else {
            self.each_from(row, col, |_, other, cost| {
                best = (other == col).then_some(cost);
                ControlFlow::Break(())
            })?;
            return Ok(best);
        };
        self.watch.spend(sparse.span(row).len() + 1)?;
        let mut is_valid = true;
        sparse.each_index(row, |at, other| {
            match (other == col).then(|| sparse.entry(at, view.rules).1) {
                Some(Entry::Allowed(cost)) if view.admits(row, col, cost) => {
                    best = best
                        .filter(|&best| view.badness(best) <= view.badness(cost))
                        .or(Some(cost));
                }
                Some(Entry::Invalid) => is_valid = false,
                _ => {}
            }
        });
        if is_valid { Ok(best) } else { Err(view.invalid_cost(row, col)) }
    }

    /// Reads the next few pairs, and says where to go on unless the row has ended.
    #[inline(never)]
    fn read(&mut self, row: usize, start: usize) -> Fallible<Option<usize>> {
        let len = match self.view.storage {
            Storage::Sparse(sparse) => sparse.span(row).len(),
            Storage::OnDemand(fill) => self.filled_row(fill, row)?.len(),
            Storage::Dense(_) | Storage::Dense32(_) | Storage::Points(_) => self.view.cols,
        };
        self.pairs.clear();
        let mut run = Run { view: &self.view, row, pairs: &mut self.pairs };
        let mut at = start;
        while at < len && run.pairs.len() < RUN {
            let span = at..len.min(at + RUN);
            at = span.end;
            match &self.view.storage {
                Storage::Dense(cells) => run.of_strided(cells, span)?,
                Storage::Dense32(cells) => run.of_strided(cells, span)?,
                Storage::OnDemand(_) => run.of_slice(self.buffer, span)?,
                Storage::Points(points) => {
                    self.watch.spend(span.len() * points.dimensions)?;
                    for col in span {
                        let entry = points.cost(row, col).map_or(Entry::Invalid, Entry::Allowed);
                        run.add(col, (col, entry))?;
                    }
                }
                Storage::Sparse(sparse) => {
                    let first = sparse.span(row).start;
                    span.into_iter().try_for_each(|at| {
                        run.add(at, sparse.entry(first + at, self.view.rules))
                    })?;
                }
            }
        }
        self.watch.spend_scattered(at - start + 1)?;
        Ok((at < len).then_some(at))
    }
}

/// Part of a row, being read.
struct Run<'r, 'm, T: Cost> {
    view: &'r View<'m, T>,
    row: usize,
    pairs: &'r mut Stack<'m, Pair<T>>,
}

impl<T: Cost> Run<'_, '_, T> {
    #[inline(always)]
    fn add(&mut self, at: usize, (col, entry): (usize, Entry<T>)) -> Fallible {
        match entry {
            Entry::Allowed(cost) if self.view.admits(self.row, col, cost) => {
                self.pairs.push(Pair { at, col, cost })
            }
            Entry::Invalid => return Err(self.view.invalid_cost(self.row, col)),
            _ => {}
        }
        Ok(())
    }

    /// Whether all are forbidden or masked, by a test that vectorises. It may fail to see that they are.
    #[inline(always)]
    fn are_all_out<E: Stored<Wide = T>>(&self, costs: &[E; RUN]) -> bool {
        let View { rules, worst, .. } = *self.view;
        let all =
            |is_out: &dyn Fn(E) -> bool| costs.iter().fold(true, |all, &cost| all & is_out(cost));
        match worst {
            None => all(&|cost| cost == E::forbidden(rules)),
            Some(worst) if rules.maximize => all(&|cost| cost.widened() < T::from_rank(!worst)),
            Some(worst) => all(&|cost| cost.widened() > T::from_rank(worst)),
        }
    }

    #[inline(always)]
    fn of_slice<E: Stored<Wide = T>>(&mut self, costs: &[E], mut span: Range<usize>) -> Fallible {
        let rules = self.view.rules;
        if costs[span.start..].first_chunk().is_some_and(|costs| self.are_all_out(costs)) {
            return Ok(());
        }
        span.try_for_each(|col| self.add(col, (col, costs[col].meaning(rules))))
    }

    #[inline(always)]
    fn of_strided<E: Stored<Wide = T>>(
        &mut self,
        cells: &Strided<'_, E>,
        mut span: Range<usize>,
    ) -> Fallible {
        match cells.contiguous_row(self.row) {
            Some(costs) => self.of_slice(costs, span),
            None => span.try_for_each(|col| {
                self.add(col, (col, cells.get(self.row, col).meaning(self.view.rules)))
            }),
        }
    }
}
