//! The main call and the cover, for problems with capacities, amounts or a fixed number of pairs.

use super::cover::CoverSink;
use super::plan::{Report, answer, given_side};
use super::{Need, Sink, Worker, refuse_absurd_size};
use crate::costs::{Hinted, Reader, Skips, Storage, View};
use crate::demands::{Amount, Count, Demands, Kind};
use crate::engine::flow::{self, Optimum, Pair, Shape};
use crate::engine::{self, Hardware};
use crate::error::{Failure, Fallible, Stop};
use crate::runtime::Arena;
use crate::{Cost, Problem};

impl Worker<'_, '_> {
    /// The checked demands, unless it is a plain problem.
    #[inline]
    pub(super) fn demands<'a, T: Cost>(
        &mut self,
        problem: &Problem<'a, T>,
    ) -> Result<Option<Demands<'a, T>>, Failure> {
        refuse_absurd_size(&problem.matrix, self.workspace)?;
        problem.demands(self.watch)
    }

    #[inline(never)]
    pub(super) fn assign_within<'a, T: Cost>(
        &mut self,
        problem: &Problem<'a, T>,
        demands: Demands<'a, T>,
        sink: Sink<'_, T>,
    ) -> Result<(), Failure> {
        if problem.smallest_duals {
            return Err(Failure::unsupported(
                c"there are no smallest duals with capacities or amounts",
            ));
        }
        let (view, need) = self.view_and_need(problem, &demands)?;
        let hardware = self.hardware;
        self.with_memory(need, |mut arena| {
            let mut arena = arena.scope();
            let view = flow::oriented(view, demands.most_pairs(), &mut arena)?;
            let mut next = Some(demands);
            while let Some(demands) = next {
                next = match solve(problem, &view, &demands, hardware, arena.scope(), sink) {
                    // An invalid cost is the more useful thing to hear of.
                    Err(Stop::Infeasible) if !matches!(view.storage, Storage::Points(_)) => {
                        Reader::new(view, &mut arena.scope())?.check().and(Err(Stop::Infeasible))?
                    }
                    outcome => outcome?,
                };
            }
            Ok(())
        })
    }

    /// The cover is that of the first demand that cannot be met: the rows' minima, the columns',
    /// or else as much as the maxima allow.
    #[inline(never)]
    pub(super) fn cover_within<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        demands: &Demands<'_, T>,
        sink: CoverSink<'_, T>,
    ) -> Result<(), Failure> {
        let (view, need) = self.view_and_need(problem, demands)?;
        self.with_memory(need, |mut arena| {
            Reader::new(view, &mut arena.scope())?.check()?;
            let mut next = Some(*demands);
            while let Some(demands) = next {
                next = cover(view, &demands, arena.scope(), sink)?;
            }
            Ok(())
        })
    }

    fn view_and_need<'a, T: Cost>(
        &self,
        problem: &Problem<'a, T>,
        demands: &Demands<'_, T>,
    ) -> Result<(View<'a, T>, Need), Failure> {
        self.begin()?;
        let mut view = problem.without_demands().view(self.watch)?;
        if demands.count != Count::Free {
            (view.row_skips, view.col_skips) =
                (Skips::Same(T::default()), Skips::Same(T::default()));
        }
        Ok((view, Need::within(&view, demands).ok_or(Stop::OutOfMemory)?))
    }
}

/// No more than there are entries.
pub(super) fn most_pairs<T: Cost>(view: &View<'_, T>, demands: &Demands<'_, T>) -> u64 {
    match &view.storage {
        Storage::Sparse(sparse) => demands.most_pairs().min(sparse.entries() as u64),
        _ => demands.most_pairs(),
    }
}

fn largest<'m, T: Cost>(
    view: &View<'_, T>,
    demands: &Demands<'_, T>,
    most: &dyn Fn(usize, usize) -> Amount,
    arena: &mut Arena<'m>,
) -> Fallible<Optimum<'m, f64>> {
    let (bounds, per_pair) = (&|side, line| [0, most(side, line)], demands.per_pair());
    let most_pairs = most_pairs(view, demands);
    flow::largest(view, &Shape { bounds, count: None, per_pair, crumbs: 0, most_pairs }, arena)
}

/// Hands over the optimum, or else returns the demands in the smaller units that it needs.
fn solve<'a, T: Cost>(
    problem: &Problem<'_, T>,
    view: &View<'_, T>,
    demands: &Demands<'a, T>,
    hardware: Hardware,
    mut arena: Arena<'_>,
    sink: Sink<'_, T>,
) -> Fallible<Option<Demands<'a, T>>> {
    let hints = problem
        .hints
        .map_or(Hinted::new(&[]), |hints| view.as_given((hints.row_duals, hints.col_duals)).1);
    let mut solve_for = |count, arena: Arena<'_>| {
        let settled = demands.settled(count).ok_or(Stop::Infeasible)?;
        let shape = Shape {
            bounds: &|side, line| settled.bounds(given_side(view, side), line),
            count: settled.count,
            per_pair: demands.per_pair(),
            crumbs: settled.crumbs,
            most_pairs: most_pairs(view, demands),
        };
        let mut report = Report { problem, view, demands, sink, refined: None };
        flow::solve(view, &shape, hints, hardware, arena, &mut report).map(|()| report.refined)
    };
    // Dense costs most often allow all that the maxima do.
    if demands.count != Count::Most || !matches!(view.storage, Storage::Sparse(_)) {
        match solve_for(demands.count, arena.scope()) {
            Err(Stop::Infeasible) if demands.count == Count::Most => {}
            outcome => return outcome,
        }
    }
    let most = |side, line| demands.bounds(given_side(view, side), line)[1];
    let moved = largest(view, demands, &most, &mut arena.scope())?.moved();
    solve_for(Count::Exactly(moved), arena)
}

/// Hands over the cover, or else returns the demands in the smaller units that it needs.
fn cover<'a, T: Cost>(
    view: View<'_, T>,
    demands: &Demands<'a, T>,
    mut arena: Arena<'_>,
    sink: CoverSink<'_, T>,
) -> Fallible<Option<Demands<'a, T>>> {
    let scarcer = usize::from(demands.sums[1][1] < demands.sums[0][1]);
    for (side, bound) in [(0, 0), (1, 0), (scarcer, 1)] {
        let (mut arena, demand) = (arena.scope(), demands.sums[side][bound]);
        if demand == 0 && bound == 0 {
            continue;
        }
        // With the demanding lines as rows, none is named that need not be.
        let is_turned = given_side(&view, 0) != side;
        let view = if is_turned { engine::turned(view, &mut arena)? } else { view };
        let most = |own, line| {
            let given = given_side(&view, own);
            demands.bounds(given, line)[if given == side { bound } else { 1 }]
        };
        let largest = largest(&view, demands, &most, &mut arena)?;
        if bound == 1 || largest.moved() + demands.crumbs(demand) / 2 < demand {
            let refined = demands.refined(largest.moved(), arena.watch())?;
            if refined.is_none() {
                report_cover(&view, demands, &|row| most(0, row), &largest, arena, sink)?;
            }
            return Ok(refined);
        }
    }
    Ok(None)
}

/// The *scarce* columns are all that a row with room could get, directly or by displacing others.
/// The rows that are not among those are in the cover too.
fn report_cover<T: Cost>(
    view: &View<'_, T>,
    demands: &Demands<'_, T>,
    demand: &dyn Fn(usize) -> Amount,
    largest: &Optimum<'_, f64>,
    mut arena: Arena<'_>,
    sink: CoverSink<'_, T>,
) -> Fallible {
    const END: u32 = u32::MAX;
    let mut arena = arena.scope();
    let (mut reader, pairs) = (Reader::new(*view, &mut arena)?, &*largest.pairs);
    let (rows, cols) = (arena.take(view.rows, true)?, arena.take(view.cols, false)?);
    // Each line's pairs, as a chain.
    let mut firsts = [arena.take(view.rows, END)?, arena.take(view.cols, END)?];
    let (nexts, room) = (arena.take(pairs.len(), [END; 2])?, arena.take_with(view.rows, demand)?);
    for (at, &Pair { row, col, amount, .. }) in pairs.iter().enumerate() {
        arena.watch().at_turn(at)?;
        room[row as usize] -= amount;
        nexts[at] = [(0, row), (1, col)]
            .map(|(side, line)| std::mem::replace(&mut firsts[side][line as usize], at as u32));
    }
    let (firsts, nexts) = (&firsts, &*nexts);
    let chain = |side: usize, line: usize| {
        let link = |at: u32| (at != END).then_some(at as usize);
        std::iter::successors(link(firsts[side][line]), move |&at| link(nexts[at][side]))
    };
    let (mut waiting, crumbs) = (arena.stack(view.rows)?, demands.crumbs(largest.moved()) / 4);
    for row in (0..view.rows).filter(|&row| room[row] > crumbs) {
        rows[row] = false;
        waiting.push(row);
    }
    // For the row in hand, its pair with each column.
    let held = arena.take(view.cols, END)?;
    let is_held = |held: &[u32], row: usize, col: usize| {
        pairs.get(held[col] as usize).is_some_and(|pair| pair.row as usize == row)
    };
    while let Some(row) = waiting.pop() {
        chain(0, row).for_each(|at| held[pairs[at].col as usize] = at as u32);
        reader.each(row, |col, _| {
            let is_full = matches!(demands.kind, Kind::Capacities(_)) && is_held(held, row, col);
            if !is_full && !std::mem::replace(&mut cols[col], true) {
                let holders = chain(1, col).map(|at| pairs[at].row as usize);
                waiting.extend(holders.filter(|&holder| std::mem::take(&mut rows[holder])));
            }
        })?;
    }
    let costs = arena.take(pairs.len(), None)?;
    for row in (0..view.rows).filter(|&row| firsts[0][row] != END) {
        chain(0, row).for_each(|at| held[pairs[at].col as usize] = at as u32);
        reader.each(row, |col, cost| {
            if let Some(best) =
                costs.get_mut(held[col] as usize).filter(|_| is_held(held, row, col))
                && best.is_none_or(|best| view.badness(cost) < view.badness(best))
            {
                *best = Some(cost);
            }
        })?;
    }
    let (rows, cols) = view.as_given((rows, cols));
    let cost = &|at: usize| costs[at].unwrap_or_default();
    sink(&answer(view, demands, pairs, cost, &mut arena)?, rows, cols)
}
