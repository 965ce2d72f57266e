//! The allowed pairs up to some badness: listed where they are few, and otherwise read in place.

use super::PairList;
use crate::Cost;
use crate::calls::need::most_listed;
use crate::calls::row_reader::RowReader;
use crate::costs::{Entry, Storage, View};
use crate::error::Fallible;
use crate::kernels::{BLOCK, Kernels, bits, vectorized};
use crate::runtime::Arena;

/// The worst cost that is allowed. Comparing with it takes one instruction.
#[derive(Clone, Copy)]
pub(super) struct Threshold<T> {
    pub badness: i64,
    cost: T,
    maximize: bool,
}

impl<T: Cost> Threshold<T> {
    /// `badness` is no less than that of some cost.
    fn at(badness: i64, view: &View<'_, T>) -> Self {
        let badness = badness.min(view.badness(T::forbidden(view.rules)) - 1);
        Self { badness, cost: view.cost_of_badness(badness), maximize: view.rules.maximize }
    }

    #[inline(always)]
    pub fn admits(self, cost: T) -> bool {
        if self.maximize { cost >= self.cost } else { cost <= self.cost }
    }

    /// An invalid cost is never excluded.
    #[inline(always)]
    fn excludes(self, cost: T) -> bool {
        if self.maximize { cost < self.cost } else { cost > self.cost }
    }
}

pub(in crate::calls) struct Allowed<'m, T: Cost> {
    pub(super) rows: RowReader<'m, T>,
    pub(super) threshold: Threshold<T>,
    list: PairList<'m, T>,
    /// Where each row's allowed pairs end, while the list has others too.
    ends: &'m mut [usize],
    room: usize,
    /// The list has every pair up to this badness.
    listed: Option<i64>,
    /// The least badness up to which the pairs were found too many to list.
    too_many: i64,
    kernels: Kernels,
}

impl<'m, T: Cost> Allowed<'m, T> {
    /// Nothing is listed yet.
    pub fn new(view: View<'m, T>, kernels: Kernels, arena: &mut Arena<'m>) -> Fallible<Self> {
        let room = match view.storage {
            Storage::Sparse(sparse) => sparse.entries(),
            _ => most_listed(view.rows, view.cols, arena.is_placed()),
        };
        Ok(Self {
            rows: RowReader::new(view, arena)?,
            threshold: Threshold::at(i64::MAX, &view),
            list: PairList::new(view.rows, room, arena)?,
            ends: arena.take(view.rows, 0)?,
            room,
            listed: None,
            too_many: i64::MAX,
            kernels,
        })
    }

    pub fn view(&self) -> &View<'m, T> {
        &self.rows.reader.view
    }

    /// The list, if it has all the allowed pairs. Every cost has then been checked.
    #[inline(always)]
    pub fn listed(&self) -> Option<&PairList<'m, T>> {
        (self.listed >= Some(self.threshold.badness)).then_some(&self.list)
    }

    /// The row's allowed columns, if they are [`Self::listed`].
    #[inline(always)]
    pub(super) fn listed_cols(&self, row: usize) -> &[u32] {
        let span = self.list.span(row);
        let end = if self.lists_others() { self.ends[row] } else { span.end };
        &self.list.cols[span.start..end]
    }

    #[inline(always)]
    fn lists_others(&self) -> bool {
        self.listed > Some(self.threshold.badness)
    }

    /// Fails with the place of the first invalid cost, if there is one.
    pub fn check(&mut self) -> Fallible {
        if self.listed.is_some() { Ok(()) } else { self.rows.reader.check() }
    }

    /// Allows just the pairs up to `badness`, and lists them if they are few.
    pub fn allow(&mut self, badness: i64) -> Fallible {
        self.threshold = Threshold::at(badness, self.view());
        let badness = self.threshold.badness;
        if self.lists_others() {
            let threshold = self.threshold;
            self.list.partition(
                |cost| threshold.admits(cost),
                self.ends,
                self.rows.reader.watch,
            )?;
        } else if self.listed().is_none() && badness < self.too_many {
            self.listed = self.try_listing()?.then_some(badness);
            if self.listed.is_none() {
                self.too_many = badness;
            }
        }
        Ok(())
    }

    /// Shortens the list to the allowed pairs. No others may be allowed again.
    pub fn forget_the_rest(&mut self) -> Fallible {
        if self.lists_others() {
            self.listed = Some(self.threshold.badness);
            self.list.cut(self.ends, self.rows.reader.watch)?;
        }
        Ok(())
    }

    fn try_listing(&mut self) -> Fallible<bool> {
        let (view, list, threshold) = (self.rows.reader.view, &mut self.list, self.threshold);
        list.clear();
        for row in 0..view.rows {
            if let Storage::Sparse(_) = view.storage {
                self.rows.reader.each(row, |col, cost| {
                    if threshold.admits(cost) {
                        list.push(col, cost);
                    }
                })?;
                list.end_row();
                continue;
            }
            // It gives up as soon as the rows so far have taken well over their share.
            let most = self.room.min((self.room / view.rows + 1) * row + self.room / 8 + view.cols);
            let costs = self.rows.counted(row)?;
            let fits = vectorized!(self.kernels, _simd => {
                for (block, cells) in costs.chunks(BLOCK).enumerate() {
                    let hits = match cells.first_chunk::<BLOCK>() {
                        Some(cells) => not_excluded(cells, threshold),
                        None => not_excluded(cells, threshold),
                    };
                    for col in bits(hits).map(|bit| block * BLOCK + bit) {
                        match costs[col].meaning(view.rules) {
                            Entry::Allowed(_) if list.cols.len() >= most => return Ok(false),
                            Entry::Allowed(cost) => list.push(col, cost),
                            Entry::Forbidden => {}
                            Entry::Invalid => return Err(view.invalid_cost(row, col)),
                        }
                    }
                }
                Ok(true)
            });
            if !fits? {
                return Ok(false);
            }
            list.end_row();
        }
        Ok(true)
    }

    /// The place among `cols` of the first that the row may have, and its cost. For unlisted pairs.
    #[inline]
    pub(super) fn first_among(&mut self, row: usize, cols: &[u32]) -> Fallible<Option<(usize, T)>> {
        if cols.is_empty() {
            return Ok(None);
        }
        let (threshold, costs) = (self.threshold, self.rows.get(row)?);
        let place = cols.iter().position(|&col| threshold.admits(costs[col as usize]));
        Ok(place.map(|place| (place, costs[cols[place] as usize])))
    }

    /// Lowers each column's least badness by the row's pairs, whatever the threshold, and returns the
    /// row's own. Pairs beyond `horizon` may be passed over.
    pub fn lower_minima(&mut self, row: usize, horizon: i64, minima: &mut [i64]) -> Fallible<i64> {
        let view = *self.view();
        if self.listed >= Some(horizon) {
            self.rows.reader.watch.spend_scattered(self.list.span(row).len() + 1)?;
            return Ok(self.list.of(row).fold(i64::MAX, |least, (col, cost)| {
                minima[col] = minima[col].min(view.badness(cost));
                least.min(view.badness(cost))
            }));
        }
        let (horizon, costs) = (Threshold::at(horizon, &view), self.rows.counted(row)?);
        Ok(vectorized!(self.kernels, _simd => {
            let mut least = i64::MAX;
            for (of_col, &cost) in minima.iter_mut().zip(costs) {
                let badness = if horizon.admits(cost) { view.badness(cost) } else { i64::MAX };
                (*of_col, least) = (badness.min(*of_col), badness.min(least));
            }
            least
        }))
    }
}

/// A bit for each cost.
#[inline(always)]
fn not_excluded<T: Cost>(costs: &[T], threshold: Threshold<T>) -> u64 {
    let mut mask = 0;
    for (bit, &cost) in costs.iter().enumerate() {
        mask |= u64::from(!threshold.excludes(cost)) << bit;
    }
    mask
}
