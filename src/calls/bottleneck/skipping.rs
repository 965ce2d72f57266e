//! The bottleneck under skip costs: the worst of the chosen costs and the skip costs paid.
//!
//! A threshold can be kept if the lines whose skip costs are worse can all be assigned within it. By
//! Mendelsohn and Dulmage's theorem each side can be asked on its own.

use super::least_worst;
use crate::Cost;
use crate::calls::largest_matching::{Allowed, LargestMatching};
use crate::calls::part::with_part;
use crate::calls::report::Report;
use crate::calls::{Answer, Sink};
use crate::costs::{Skips, Storage, View};
use crate::engine::{self, Hardware};
use crate::error::{Fallible, Stop};
use crate::runtime::Arena;

/// The badness of a skip cost that forbids skipping. No cost has it.
const NEVER: i64 = i64::MAX;

/// `Infeasible` if the least badness is over `most`. The costs must have been checked.
pub(super) fn solve<T: Cost>(
    view: View<'_, T>,
    most: i64,
    hardware: Hardware,
    mut arena: Arena<'_>,
    sink: Sink<'_, T>,
) -> Fallible {
    let (view, mut arena) = (view.in_memory_order(), arena.scope());
    let mut worst = i64::MIN;
    for side in 0..2 {
        worst = Side::with(&view, side, hardware, &mut arena.scope(), |side, arena| {
            side.least_worst([worst, most], arena)
        })?;
        if worst > most.min(NEVER - 1) {
            return Err(Stop::Infeasible);
        }
    }
    let mut within = |skips: Skips<'_, T>, lines| {
        let allowed = |line| skips.of(line, view.rules).filter(|&cost| view.badness(cost) <= worst);
        arena
            .take_with(lines, |line| allowed(line).unwrap_or(T::forbidden(view.rules)))
            .map(|costs| Skips::Each(costs))
    };
    let view = View {
        row_skips: within(view.row_skips, view.rows)?,
        col_skips: within(view.col_skips, view.cols)?,
        ..view
    };
    // Sparse costs take no mask.
    if let Storage::Sparse(_) = view.storage {
        let mut allowed = Allowed::new(view, hardware.kernels, &mut arena)?;
        allowed.allow(worst)?;
        let storage =
            allowed.listed().map_or(view.storage, |list| Storage::Sparse(list.as_sparse()));
        let mut arena = arena.scope();
        let listed = engine::oriented(View { storage, ..view }, &mut arena)?;
        return engine::solve(&listed, None, hardware, arena, &mut Report::plain(sink));
    }
    let view = engine::oriented(view, &mut arena)?;
    // A tree takes no mask, but most often the best objective needs none.
    if let Some(points) = view.points_for_a_tree() {
        let mut holds = false;
        let mut pass_on = |answer: &Answer<'_, T>| {
            let mut costs = answer
                .pairs()
                .map(|pair| view.as_given(pair))
                .map(|(row, col)| points.cost(row, col));
            holds = costs.all(|cost| cost.is_some_and(|cost| view.badness(cost) <= worst));
            if holds { sink(answer) } else { Ok(()) }
        };
        engine::solve(&view, None, hardware, arena.scope(), &mut Report::plain(&mut pass_on))?;
        if holds {
            return Ok(());
        }
    }
    let worst = (view.rows + view.cols > 0).then_some(worst);
    engine::solve(&View { worst, ..view }, None, hardware, arena, &mut Report::plain(sink))
}

struct Side<'s, T: Cost> {
    view: &'s View<'s, T>,
    /// 0 for the view's rows.
    side: usize,
    /// Its lines, with the worst skip costs first, and all those of the other side.
    lines: [&'s [u32]; 2],
    hardware: Hardware,
}

impl<T: Cost> Side<'_, T> {
    fn with<R>(
        view: &View<'_, T>,
        side: usize,
        hardware: Hardware,
        arena: &mut Arena<'_>,
        run: impl FnOnce(&Side<'_, T>, Arena<'_>) -> Fallible<R>,
    ) -> Fallible<R> {
        let counts = [view.rows, view.cols];
        let own = arena.take_with(counts[side], |line| line as u32)?;
        let others = arena.take_with(counts[1 - side], |line| line as u32)?;
        own.sort_unstable_by_key(|&line| (!skip_badness(view, side, line), line));
        run(&Side { view, side, lines: [own, others], hardware }, arena.scope())
    }

    fn skip(&self, rank: usize) -> i64 {
        skip_badness(self.view, self.side, self.lines[0][rank])
    }

    /// The least badness, from `known` on, within which the side's lines can be assigned or skipped.
    /// It may give `NEVER` for one over `of_interest`.
    fn least_worst(&self, [known, of_interest]: [i64; 2], mut arena: Arena<'_>) -> Fallible<i64> {
        // So many of the first lines are worth assigning: those that can be within the last one's skip cost.
        let (mut worth, mut most) =
            (0, (0..self.lines[0].len()).take_while(|&rank| self.skip(rank) > known).count());
        while worth < most {
            // Few trials, and the early ones small: often only a few lines matter.
            let trial = (2 * worth + 1).min(worth + (most - worth).div_ceil(2));
            let fits = self.with_first(trial, arena.scope(), &|largest, mut arena| {
                let mut saved = arena.stack(largest.col_of_row.len())?;
                largest.save(&mut saved);
                largest.restrict(self.skip(trial - 1), &saved)?;
                Ok(i64::from(largest.size == trial))
            })?;
            if fits == 0 && self.skip(trial - 1) > of_interest {
                return Ok(NEVER);
            }
            (worth, most) = if fits == 1 { (trial, most) } else { (worth, trial - 1) };
        }
        let assigned = self.with_first(worth, arena, &|largest, arena| {
            Ok(least_worst(largest, arena)?.unwrap_or(i64::MIN))
        })?;
        let skipped = if worth < self.lines[0].len() { self.skip(worth) } else { i64::MIN };
        Ok(known.max(assigned).max(skipped))
    }

    /// Asks about a largest matching of the first lines.
    fn with_first(
        &self,
        count: usize,
        arena: Arena<'_>,
        ask: &dyn Fn(&mut LargestMatching<'_, T>, Arena<'_>) -> Fallible<i64>,
    ) -> Fallible<i64> {
        let (mut lines, mut answer) = ([&self.lines[0][..count], self.lines[1]], 0);
        lines.rotate_left(self.side);
        with_part(self.view, lines, arena, &mut |part, mut arena| {
            let mut largest = LargestMatching::find(part, self.hardware.kernels, &mut arena)?;
            ask(&mut largest, arena).map(|found| answer = found)
        })?;
        Ok(answer)
    }
}

fn skip_badness<T: Cost>(view: &View<'_, T>, side: usize, line: u32) -> i64 {
    let skip_cost = [view.row_skips, view.col_skips][side].of(line as usize, view.rules);
    skip_cost.map_or(NEVER, |cost| view.badness(cost))
}
