//! The main call and the cover, for problems with capacities or a fixed number of pairs.

use super::answer::Duals;
use super::cover::CoverSink;
use super::objective::require_better_with;
use super::{Answer, Need, Sink, Worker, refuse_absurd_size};
use crate::capacities::{Capacities, Count};
use crate::costs::{Hinted, Reader, Skips, Storage, View};
use crate::engine::capacities::{self, Network, Recipient, Shape};
use crate::engine::{self, Assignment, EXACT_INTEGERS, Hardware, OUT, Setback};
use crate::error::{Failure, Fallible, Stop};
use crate::exact;
use crate::exact::{Scale, Value};
use crate::runtime::Arena;
use crate::{Cost, Problem};

impl Worker<'_, '_> {
    /// The checked capacities, unless it is a plain problem.
    #[inline]
    pub(super) fn capacities<'a, T: Cost>(
        &mut self,
        problem: &Problem<'a, T>,
    ) -> Result<Option<Capacities<'a, T>>, Failure> {
        refuse_absurd_size(&problem.matrix, self.workspace)?;
        problem.capacities(self.watch)
    }

    #[inline(never)]
    pub(super) fn assign_within<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        capacities: &Capacities<'_, T>,
        sink: Sink<'_, T>,
    ) -> Result<(), Failure> {
        if problem.smallest_duals {
            return Err(Failure::unsupported(c"there are no smallest duals with capacities"));
        }
        let (view, need) = self.view_and_need(problem, capacities)?;
        let hardware = self.hardware;
        let pairs = capacities.most_pairs();
        self.with_memory(need, |mut arena| {
            let mut arena = arena.scope();
            let view = engine::oriented_for_capacities(view, pairs, &mut arena)?;
            let mut solve = |count, arena: Arena<'_>| {
                solve(problem, &view, capacities, count, hardware, arena, sink)
            };
            let outcome = solve(capacities.count, arena.scope());
            if outcome != Err(Stop::Infeasible) {
                return outcome;
            }
            // An invalid cost is the more useful thing to hear of.
            Reader::new(view, &mut arena.scope())?.check()?;
            if !matches!(capacities.count, Count::Most) {
                return outcome;
            }
            let maxima = |side, line| capacities.bounds(given_side(&view, side), line);
            let size =
                capacities::largest(
                    &view,
                    &maxima,
                    arena.scope(),
                    |network, _| Ok(network.size()),
                )?;
            solve(Count::Exactly(size as u64), arena)
        })
    }

    /// The cover is that of the first demand that cannot be met: the rows' minima, the columns',
    /// or else as many pairs as the maxima allow.
    #[inline(never)]
    pub(super) fn cover_within<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        capacities: &Capacities<'_, T>,
        sink: CoverSink<'_, T>,
    ) -> Result<(), Failure> {
        let (view, need) = self.view_and_need(problem, capacities)?;
        let scarcer = usize::from(capacities.sums[1][1] < capacities.sums[0][1]);
        self.with_memory(need, |mut arena| {
            Reader::new(view, &mut arena.scope())?.check()?;
            for (side, bound) in [(0, 0), (1, 0), (scarcer, 1)] {
                let mut arena = arena.scope();
                let demand = capacities.sums[side][bound];
                // With the demanding lines as rows, none is named that need not be.
                let view = if given_side(&view, 0) == side {
                    view
                } else {
                    engine::turned(view, &mut arena)?
                };
                let maxima = |own, line| {
                    let given = given_side(&view, own);
                    [0, capacities.bounds(given, line)[if given == side { bound } else { 1 }]]
                };
                let mut reader = Reader::new(view, &mut arena)?;
                let explain = |network: &Network<'_, f64>, arena: Arena<'_>| {
                    let explains = bound == 1 || (network.size() as u64) < demand;
                    if explains {
                        report_cover(
                            &mut reader,
                            capacities,
                            &|row| maxima(0, row)[1],
                            network,
                            arena,
                            sink,
                        )?;
                    }
                    Ok(explains)
                };
                if (demand > 0 || bound == 1)
                    && capacities::largest(&view, &maxima, arena, explain)?
                {
                    break;
                }
            }
            Ok(())
        })
    }

    fn view_and_need<'a, T: Cost>(
        &self,
        problem: &Problem<'a, T>,
        capacities: &Capacities<'_, T>,
    ) -> Result<(View<'a, T>, Need), Failure> {
        self.begin()?;
        let mut view = problem.without_capacities().view(self.watch)?;
        if capacities.count != Count::Free {
            (view.row_skips, view.col_skips) =
                (Skips::Same(T::default()), Skips::Same(T::default()));
        }
        let entries = match view.storage {
            Storage::Sparse(sparse) => Some(sparse.entries()),
            _ => None,
        };
        Ok((view, Need::within(&view, capacities, entries).ok_or(Stop::OutOfMemory)?))
    }
}

/// The user's side that is this one of the view.
fn given_side<T: Cost>(view: &View<'_, T>, side: usize) -> usize {
    side ^ usize::from(view.transposed)
}

fn solve<T: Cost>(
    problem: &Problem<'_, T>,
    view: &View<'_, T>,
    capacities: &Capacities<'_, T>,
    count: Count,
    hardware: Hardware,
    arena: Arena<'_>,
    sink: Sink<'_, T>,
) -> Fallible {
    let count = match count {
        Count::Free => None,
        Count::Full | Count::Most => Some(capacities.most_pairs()),
        Count::Exactly(count) => Some(count),
    };
    if !capacities.could_make(count) {
        return Err(Stop::Infeasible);
    }
    let bounds = |side, line| capacities.bounds_for(count, given_side(view, side), line);
    let shape = Shape {
        lines: [view.rows, view.cols],
        bounds: &bounds,
        count,
        most_pairs: count.unwrap_or(capacities.most_pairs()),
    };
    let hints = problem
        .hints
        .map_or(Hinted::new(&[]), |hints| view.as_given((hints.row_duals, hints.col_duals)).1);
    let mut report = Report { problem, view, capacities, sink };
    capacities::solve(view, &shape, hints, hardware, arena, &mut report)
}

struct Report<'r, T: Cost> {
    problem: &'r Problem<'r, T>,
    view: &'r View<'r, T>,
    capacities: &'r Capacities<'r, T>,
    sink: Sink<'r, T>,
}

impl<T: Cost> Recipient<T> for Report<'_, T> {
    fn receive<S: Scale<T>>(
        &mut self,
        scale: S,
        network: &Network<'_, S::Value>,
        mut arena: Arena<'_>,
    ) -> Fallible<Option<Setback>> {
        let view = self.view;
        let total =
            scale.total((0..view.rows).flat_map(|row| network.pairs_of(row)).map(|(_, cost)| cost));
        let mut answer = answer(view, self.capacities, network, total, &mut arena)?;
        require_better_with(self.problem, &answer, &|side, line| {
            let pairs = network.pairs_and_places(given_side(view, side), line)[0];
            i64::from(self.capacities.bounds(side, line)[1]) - pairs as i64
        })?;
        if self.problem.wants_duals {
            // The duals are given relative to the limit, which must then be exact too.
            let limit = view.limited.then(|| view.row_skips.of(0, view.rules)).flatten();
            if T::INTEGRAL
                && limit
                    .and_then(|limit| S::rounded(scale.value(limit)))
                    .is_some_and(|limit| limit.abs() > EXACT_INTEGERS)
            {
                return Ok(Some(Setback::Inexact));
            }
            let dual = |side, line| {
                let [dual, skip_cost] = network.final_dual(side, line);
                if view.limited { dual - skip_cost } else { dual }
            };
            answer.duals =
                Some(Duals::new(view, scale, |row| dual(0, row), |col| dual(1, col), &mut arena)?);
        }
        (self.sink)(&answer).map(|()| None)
    }
}

/// A side has links if its lines have one partner at most. Otherwise the rows' have a list.
fn answer<'m, T: Cost, W: Value>(
    view: &View<'_, T>,
    capacities: &Capacities<'_, T>,
    network: &Network<'_, W>,
    total: Result<T, T>,
    arena: &mut Arena<'m>,
) -> Fallible<Answer<'m, T>> {
    let several = capacities.allows_several;
    let (rows, cols) = view.as_given((view.rows, view.cols));
    let col_of_row = arena.take(if several[0] { 0 } else { rows }, OUT)?;
    let row_of_col = arena.take(if several[1] { 0 } else { cols }, OUT)?;
    let pair_list = arena.take(if several[0] { network.size() } else { 0 }, [0; 2])?;
    // Where each row's next pair goes. They come in order of columns either way round.
    let places = arena.take(if several[0] { rows } else { 0 }, 0u32)?;
    let mut listed = 0;
    for (row, place) in places.iter_mut().enumerate() {
        *place = listed;
        listed += network.pairs_and_places(given_side(view, 0), row)[0] as u32;
    }
    for line in 0..view.rows {
        arena.watch().spend_scattered(1 + network.pairs_and_places(0, line)[0])?;
        for (other, _) in network.pairs_of(line) {
            let (row, col) = view.as_given((line, other));
            if several[0] {
                pair_list[places[row] as usize] = [row as u32, col as u32];
                places[row] += 1;
            } else {
                col_of_row[row] = col as u32;
            }
            if !several[1] {
                row_of_col[col] = row as u32;
            }
        }
    }
    Ok(Answer { col_of_row, row_of_col, pair_list, total, duals: None })
}

/// The scarce columns, and the rows that are full and hold none of them. A row whose `demand` is
/// beyond the number of columns is never full.
fn report_cover<T: Cost>(
    reader: &mut Reader<'_, T>,
    capacities: &Capacities<'_, T>,
    demand: &dyn Fn(usize) -> u32,
    network: &Network<'_, f64>,
    mut arena: Arena<'_>,
    sink: CoverSink<'_, T>,
) -> Fallible {
    let view = reader.view;
    let (rows, cols) = (arena.take(view.rows, false)?, arena.take(view.cols, false)?);
    cols.iter_mut().zip(network.price()).for_each(|(is_scarce, &price)| *is_scarce = price < 0.0);
    let mut chosen = arena.stack(network.size())?;
    for (row, is_covered) in rows.iter_mut().enumerate() {
        let is_full = network.pairs_and_places(0, row)[0] == demand(row) as usize;
        *is_covered = is_full && network.pairs_of(row).all(|(col, _)| !cols[col]);
        for (col, _) in network.pairs_of(row) {
            chosen.push(reader.cost(row, col)?.ok_or(view.invalid_cost(row, col))?);
        }
    }
    let (rows, cols) = view.as_given((rows, cols));
    sink(&answer(&view, capacities, network, exact::total(&chosen), &mut arena)?, rows, cols)
}
