//! Cost limits and skip costs that users pass to mean "none".
//!
//! A limit that excludes nothing hides a plain problem, for which the engine has better starts.
//! A huge one gets into the prices, where it drowns the costs. So an easier problem is solved in its
//! place, and the answer is passed on only with a proof that it holds under the real limit too.

use std::ops::ControlFlow;

use super::{Answer, Duals, Sink};
use crate::Cost;
use crate::costs::{Reader, Skips, Storage, View};
use crate::engine::{EXACT_INTEGERS, partner};
use crate::error::{Fallible, Stop};
use crate::problem::Hints;
use crate::runtime::Arena;

/// The costs are judged by so many rows.
const SAMPLED_ROWS: usize = 8;

/// A limit under this size is taken at its word as soon as it is seen to bind, and in a problem of
/// few lines unseen: trackers would feel the look.
const ORDINARY: f64 = 1000.0;
const FEW_LINES: usize = 256;

/// Prices this many times a row's best cost still leave f64 the digits that it needs.
const MODEST: f64 = 2048.0;

/// Integers have digits to spare up to here.
const MODEST_INTEGER: f64 = EXACT_INTEGERS / 1024.0;

/// A stand-in limit that proves too strict grows by this, a few times.
const GROWTH: f64 = 16.0;
const MOST_STAND_INS: usize = 4;

/// Solves a view from some hints, with the duals or without.
pub(super) type Solve<'s, T> =
    &'s dyn Fn(&View<'_, T>, Option<Hints<'_, T>>, bool, Sink<'_, T>, Arena<'_>) -> Fallible;

pub(super) struct Limited<'l, T: Cost> {
    pub view: &'l View<'l, T>,
    pub hints: Option<Hints<'l, T>>,
    pub wants_duals: bool,
    pub solve: Solve<'l, T>,
}

/// What some rows show.
struct Sample {
    /// Every pair is allowed, and within the limit.
    is_open: bool,
    /// The usual size of a chosen cost, roughly.
    size: f64,
}

impl<T: Cost> Limited<'_, T> {
    /// False if it has no answer for the sink, and the view must be solved as it is.
    #[inline]
    pub fn solve_without_limit(&self, sink: Sink<'_, T>, arena: Arena<'_>) -> Fallible<bool> {
        match self.view.row_skips {
            Skips::Same(limit) if self.view.limited => {
                let is_ordinary = limit.to_f64().abs() < ORDINARY;
                Ok(!(is_ordinary && self.view.rows + self.view.cols <= FEW_LINES)
                    && self.try_stand_ins(limit, sink, arena)?)
            }
            _ if self.view.is_skipping() && self.view.rows + self.view.cols > FEW_LINES => {
                self.try_without_skipping(sink, arena)
            }
            _ => Ok(false),
        }
    }

    /// Skip costs that are the same for all the lines of a side amount to a limit of their sum.
    #[inline(never)]
    fn try_without_skipping(&self, sink: Sink<'_, T>, mut arena: Arena<'_>) -> Fallible<bool> {
        let View { rows, cols, rules, row_skips, col_skips, .. } = *self.view;
        let same = |skips: Skips<'_, T>, lines: usize| {
            let first = (lines > 0).then(|| skips.of(0, rules))??;
            (1..lines).all(|line| skips.of(line, rules) == Some(first)).then_some(first)
        };
        let (Some(of_rows), Some(of_cols)) = (same(row_skips, rows), same(col_skips, cols)) else {
            return Ok(false);
        };
        let Ok(limit) = shifted(of_rows, of_cols, T::default()) else { return Ok(false) };
        Ok(self.hints.is_none()
            && self.sample(limit, arena.scope())?.is_some_and(|sample| sample.is_open)
            && self.try_plain(limit, Some(self.view.as_given((of_rows, of_cols))), sink, arena)?)
    }

    #[inline(never)]
    fn try_stand_ins(&self, limit: T, sink: Sink<'_, T>, mut arena: Arena<'_>) -> Fallible<bool> {
        let Some(sample) = self.sample(limit, arena.scope())? else { return Ok(false) };
        let (rows, cols) = self.view.as_given((self.view.rows, self.view.cols));
        // A tall problem's hints are in other terms than the plain one's.
        if sample.is_open
            && (self.hints.is_none() || rows <= cols)
            && self.try_plain(limit, None, sink, arena.scope())?
        {
            return Ok(true);
        }
        // Points forbid no pair, and have too many to look through.
        if matches!(self.view.storage, Storage::Points(_)) {
            return Ok(false);
        }
        let mut size = (MODEST * sample.size).max(if T::INTEGRAL { MODEST_INTEGER } else { 0.0 });
        for _ in 0..MOST_STAND_INS {
            if self.value(limit) <= 2.0 * size {
                break;
            }
            let stand_in = T::from_f64(if self.view.rules.maximize { -size } else { size });
            let Some(blocking) = self.try_limit([stand_in, limit], sink, arena.scope())? else {
                return Ok(true);
            };
            size = GROWTH * size.max(blocking);
        }
        Ok(false)
    }

    /// Less is better.
    fn value(&self, cost: T) -> f64 {
        if self.view.rules.maximize { -cost.to_f64() } else { cost.to_f64() }
    }

    fn is_worse(&self, cost: T, other: T) -> bool {
        self.view.badness(cost) > self.view.badness(other)
    }

    /// `None` for an ordinary limit that binds.
    fn sample(&self, limit: T, mut arena: Arena<'_>) -> Fallible<Option<Sample>> {
        let View { rows, cols, storage, .. } = *self.view;
        let is_ordinary = limit.to_f64().abs() < ORDINARY;
        let mut arena = arena.scope();
        let mut reader = Reader::new(*self.view, &mut arena)?;
        let mut is_open = !matches!(storage, Storage::Sparse(_));
        let (mut best_sizes, mut rows_seen, mut largest) = (0.0, 0.0, 0.0f64);
        for row in (0..rows).step_by(rows.div_ceil(SAMPLED_ROWS).max(1)) {
            let (mut best, mut within, mut binds) = (f64::INFINITY, 0, false);
            reader.each_from(row, 0, |_, _, cost| {
                if self.is_worse(cost, limit) {
                    binds = is_ordinary;
                } else {
                    within += 1;
                    if cost != limit {
                        best = best.min(self.value(cost));
                        largest = largest.max(cost.to_f64().abs());
                    }
                }
                if binds { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
            if binds {
                return Ok(None);
            }
            is_open &= within == cols;
            if best < f64::INFINITY {
                (best_sizes, rows_seen) = (best_sizes + best.abs(), rows_seen + 1.0);
            }
        }
        let size = [best_sizes / rows_seen, largest].into_iter().find(|&size| size > 0.0);
        Ok(Some(Sample { is_open, size: size.unwrap_or(1.0) }))
    }

    /// The plain optimum holds if no row's dual and column's dual sum to more than the limit.
    fn try_plain(
        &self,
        limit: T,
        skip_costs: Option<(T, T)>,
        sink: Sink<'_, T>,
        mut arena: Arena<'_>,
    ) -> Fallible<bool> {
        let View { rows, cols, .. } = *self.view;
        let longer =
            |side, other| if side > other { Skips::Same(T::default()) } else { Skips::Never };
        let (row_skips, col_skips) = (longer(rows, cols), longer(cols, rows));
        let plain = View { row_skips, col_skips, limited: false, ..*self.view };
        let (room, mut holds) = (arena.take(rows + cols, T::default())?, false);
        let mut pass_on = |answer: &Answer<'_, T>| {
            let Some(duals) = answer.duals.filter(|duals| !duals.overflow) else { return Ok(()) };
            let [Some(of_row), Some(of_col)] = [duals.of_rows, duals.of_cols]
                .map(|side| side.iter().copied().max_by_key(|&dual| self.view.badness(dual)))
            else {
                return Ok(());
            };
            let zero = T::default();
            holds = shifted(of_row, of_col, limit).is_ok_and(|over| !self.is_worse(over, zero));
            // The side that is all assigned carries the limit.
            let shifts = match (duals.of_rows.len() > duals.of_cols.len(), skip_costs) {
                (true, None) => [(zero, of_row), (of_row, limit)],
                (false, None) => [(of_col, limit), (zero, of_col)],
                (true, Some((skip_cost, _))) => [(skip_cost, of_row), (of_row, skip_cost)],
                (false, Some((_, skip_cost))) => [(of_col, skip_cost), (skip_cost, of_col)],
            };
            if holds { self.pass_on(answer, |side, _| shifts[side], room, sink) } else { Ok(()) }
        };
        match (self.solve)(&plain, self.hints, true, &mut pass_on, arena) {
            Ok(()) | Err(Stop::Infeasible) => Ok(holds),
            Err(stop) => Err(stop),
        }
    }

    /// An optimum under a stricter limit holds if no assignment has more pairs. Otherwise this
    /// returns the size of a cost on the way to one.
    fn try_limit(
        &self,
        [stand_in, limit]: [T; 2],
        sink: Sink<'_, T>,
        mut arena: Arena<'_>,
    ) -> Fallible<Option<f64>> {
        let View { rows, cols, .. } = *self.view;
        let stricter = View { row_skips: Skips::Same(stand_in), ..*self.view };
        let is_modest = |dual: T| dual.to_f64().abs() <= stand_in.to_f64().abs();
        let hints = self.hints.filter(|hints| hints.col_duals.iter().all(is_modest));
        let room = arena.take(if self.wants_duals { rows + cols } else { 0 }, T::default())?;
        let (covered_rows, covered_cols) = (arena.take(rows, true)?, arena.take(cols, false)?);
        let mut arena = arena.scope();
        let (mut waiting, mut reader) = (arena.stack(rows)?, Reader::new(*self.view, &mut arena)?);
        let mut blocking = None;
        let mut pass_on = |answer: &Answer<'_, T>| {
            // König's cover: the columns that the rows left out can reach, and the rows they cannot.
            let (col_of_row, row_of_col) =
                self.view.as_given((answer.col_of_row, answer.row_of_col));
            if answer.pair_count() == cols && cols < rows {
                covered_rows.fill(false);
                covered_cols.fill(true);
            } else {
                let left_out = (0..rows).filter(|&row| partner(col_of_row[row]).is_none());
                left_out.for_each(|row| waiting.push(row as u32));
            }
            for turn in 0.. {
                let Some(&row) = waiting.get(turn) else { break };
                covered_rows[row as usize] = false;
                reader.each(row as usize, |col, cost| {
                    if self.is_worse(limit, cost)
                        && !std::mem::replace(&mut covered_cols[col], true)
                    {
                        match partner(row_of_col[col]) {
                            Some(holder) => waiting.push(holder as u32),
                            None => blocking = Some(cost.to_f64().abs()),
                        }
                    }
                })?;
                if blocking.is_some() {
                    return Ok(());
                }
            }
            // It has one line of each pair, which carries the rest of the limit.
            let covered: [&[bool]; 2] = self.view.as_given((&*covered_rows, &*covered_cols)).into();
            let shift = |side: usize, line: usize| {
                if covered[side][line] { (stand_in, limit) } else { Default::default() }
            };
            self.pass_on(answer, shift, room, sink)
        };
        (self.solve)(&stricter, hints, self.wants_duals, &mut pass_on, arena)?;
        Ok(blocking)
    }

    /// `shift(side, line)` says what to add to a dual and what to take from it.
    fn pass_on(
        &self,
        answer: &Answer<'_, T>,
        shift: impl Fn(usize, usize) -> (T, T),
        room: &mut [T],
        sink: Sink<'_, T>,
    ) -> Fallible {
        let duals = answer.duals.filter(|_| self.wants_duals).map(|duals| {
            let (of_rows, of_cols) = room.split_at_mut(duals.of_rows.len());
            let mut overflow = duals.overflow;
            let sides = [(&mut *of_rows, duals.of_rows), (&mut *of_cols, duals.of_cols)];
            for (side, (new, old)) in sides.into_iter().enumerate() {
                for (line, (new, &old)) in new.iter_mut().zip(old).enumerate() {
                    let (plus, minus) = shift(side, line);
                    let dual = shifted(old, plus, minus);
                    overflow |= dual.is_err();
                    *new = dual.unwrap_or_else(|saturated| saturated);
                }
            }
            Duals { of_rows, of_cols, overflow }
        });
        sink(&Answer { duals, ..*answer })
    }
}

/// `Err` holds the saturated value of one that does not fit.
fn shifted<T: Cost>(dual: T, plus: T, minus: T) -> Result<T, T> {
    if T::INTEGRAL {
        let [dual, plus, minus] = [dual, plus, minus].map(|term| i128::from(term.to_parts().0));
        return T::from_parts(dual + plus - minus, 0);
    }
    let sum = dual.to_f64() + plus.to_f64() - minus.to_f64();
    if sum.is_finite() { Ok(T::from_f64(sum)) } else { Err(T::from_f64(sum)) }
}
