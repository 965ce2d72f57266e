//! The k best assignments, over some subsets of the lines. The plain k best has one subset.
//!
//! Each subset is a part of the problem, which is ranked on its own, best optimum first, but only as far as it can
//! beat the [`leaders`] of those before it.

mod change;
mod cycles;
mod frontier;
mod graph;
mod leaders;
mod overlap;
mod rank;
mod sets;

use leaders::Leaders;
use rank::{Rank, ScoredSink};

use super::assign::refuse_duals_and_hints;
use super::objective::Score;
use super::part::with_part;
use super::partial::with_most_pairs;
use super::{Answer, Worker};
use crate::costs::{Reader, View};
use crate::engine::{self, Hardware, OUT, partner};
use crate::error::{Failure, Fallible, Stop};
use crate::problem::Objective;
use crate::runtime::Arena;
use crate::{Cost, Problem, Subsets};

/// Where an assignment stands.
#[derive(Clone, Copy)]
pub(crate) struct Standing<T> {
    pub rank: usize,
    pub subset: usize,
    /// With the subset's weight. `Err` holds the saturated value.
    pub objective: Result<T, T>,
}

/// Takes each assignment, in order.
pub(crate) type RankSink<'s, T> = &'s mut dyn FnMut(Standing<T>, &Answer<'_, T>) -> Fallible;

/// The whole's line for each of a part's rows, and for each of its columns, as the user sees them.
type Lines<'l> = [&'l [u32]; 2];

impl Worker<'_, '_> {
    pub fn k_best<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        subsets: &Subsets<'_, T>,
        k: usize,
        sink: RankSink<'_, T>,
    ) -> Result<(), Failure> {
        refuse_duals_and_hints(problem)?;
        problem.check_cutoff()?;
        let (rows, cols) = (problem.matrix.rows, problem.matrix.cols);
        subsets.check([rows, cols], problem.rules, self.watch)?;
        let partial = matches!(problem.objective(), Objective::Partial);
        let k = k.min(most_assignments(rows, cols).saturating_mul(subsets.count));
        let (hardware, cutoff) = (self.hardware, Score::of_cutoff(problem));
        self.with_arena(problem, k, partial, |view, mut arena| {
            let (mut arena, whole) = (arena.scope(), &view.in_memory_order());
            // Ranks are numbered in 32 bits. More would need terabytes.
            u32::try_from(k).map_err(|_| Stop::OutOfMemory)?;
            if !subsets.are_whole() {
                Reader::new(*whole, &mut arena.scope())?.check()?;
            }
            Rankings { whole, subsets, partial, hardware, cutoff, k }.run(sink, arena)
        })
    }
}

/// An upper bound, so that "all of them" can be asked of a small problem with a huge `k`.
fn most_assignments(rows: usize, cols: usize) -> usize {
    let choices = rows.max(cols).saturating_add(1);
    choices.saturating_pow(rows.min(cols).min(usize::BITS as usize) as u32)
}

struct Rankings<'r, T: Cost> {
    whole: &'r View<'r, T>,
    subsets: &'r Subsets<'r, T>,
    partial: bool,
    hardware: Hardware,
    cutoff: Score,
    k: usize,
}

impl<T: Cost> Rankings<'_, T> {
    fn run(&self, sink: RankSink<'_, T>, mut arena: Arena<'_>) -> Fallible {
        let (mut arena, rules) = (arena.scope(), self.whole.rules);
        if self.subsets.count == 1 && self.subsets.are_whole() {
            // There is nothing to merge, so nothing is kept.
            let mut ranks = 0..;
            return self.rank(0, self.k, self.cutoff, arena, &mut |_, score, answer| {
                let rank = ranks.next().unwrap_or_default();
                sink(Standing { rank, subset: 0, objective: score.cost(rules) }, answer)
            });
        } else if self.k == 0 {
            return Ok(());
        }
        let (rows, cols) = self.whole.as_given((self.whole.rows, self.whole.cols));
        let (hopeful, cutoff) = self.hopeful_subsets(&mut arena)?;
        let mut leaders = Leaders::new(self.k, cutoff, &mut arena)?;
        let (mut kept, mut links) = (arena.stack(self.k)?, arena.stack(self.k * rows)?);
        for (done, &(optimum, subset)) in hopeful.iter().enumerate() {
            if optimum >= leaders.bar() {
                break;
            }
            arena.watch().set_outer_progress(done, hopeful.len());
            // The optima before it are all among the leaders.
            let outcome = self.rank(
                subset,
                self.k - done,
                leaders.bar(),
                arena.scope(),
                &mut |lines, score, answer| {
                    let Some(slot) = leaders.offer(score) else { return Ok(()) };
                    if slot == kept.len() {
                        kept.push((subset, answer.total));
                        links.extend(std::iter::repeat_n(OUT, rows));
                    }
                    kept[slot] = (subset, answer.total);
                    let links = &mut links[slot * rows..][..rows];
                    links.fill(OUT);
                    for (&row, &link) in lines[0].iter().zip(answer.col_of_row) {
                        links[row as usize] = lines[1].get(link as usize).copied().unwrap_or(OUT);
                    }
                    Ok(())
                },
            );
            outcome.or_else(|stop| if stop == Stop::CutOff { Ok(()) } else { Err(stop) })?;
        }
        let row_of_col = arena.take(cols, OUT)?;
        for (rank, &(score, slot)) in leaders.sorted(&mut arena)?.iter().enumerate() {
            let ((subset, total), col_of_row) =
                (kept[slot as usize], &links[slot as usize * rows..][..rows]);
            row_of_col.fill(OUT);
            for (row, col) in
                (0..).zip(col_of_row).filter_map(|(row, &link)| Some((row, partner(link)?)))
            {
                row_of_col[col] = row;
            }
            let answer =
                Answer { col_of_row, row_of_col, pair_list: &[], plan: None, total, duals: None };
            sink(Standing { rank, subset, objective: score.cost(rules) }, &answer)?;
        }
        Ok(())
    }

    /// The k subsets with the best optima, best first, and a score that the k best assignments beat.
    fn hopeful_subsets<'m>(
        &self,
        arena: &mut Arena<'m>,
    ) -> Fallible<(&'m [(Score, usize)], Score)> {
        let room = self.k.min(self.subsets.count);
        let (mut leaders, subset_in) =
            (Leaders::new(room, self.cutoff, arena)?, arena.take(room, 0)?);
        let mut failure = Stop::Infeasible;
        for subset in 0..self.subsets.count {
            arena.watch().set_outer_progress(subset, self.subsets.count);
            match self.rank(subset, 1, leaders.bar(), arena.scope(), &mut |_, score, _| {
                leaders.offer(score).inspect(|&slot| subset_in[slot] = subset);
                Ok(())
            }) {
                Ok(()) | Err(Stop::Infeasible) => {}
                Err(Stop::CutOff) => failure = Stop::CutOff,
                Err(stop) => return Err(stop),
            }
        }
        let best = leaders.sorted(arena)?;
        let (last, _) = best.last().ok_or(failure)?;
        let bar =
            if best.len() == self.k { last.just_worse().min(self.cutoff) } else { self.cutoff };
        Ok((arena.take_mapped(best, |(score, slot)| (score, subset_in[slot as usize]))?, bar))
    }

    /// Gives `sink` up to `k` of the subset's best that beat `bar`, in the subset's own lines.
    fn rank(
        &self,
        subset: usize,
        k: usize,
        bar: Score,
        mut arena: Arena<'_>,
        sink: &mut dyn FnMut(Lines<'_>, Score, &Answer<'_, T>) -> Fallible,
    ) -> Fallible {
        arena.watch().spend_scattered(self.whole.rows + self.whole.cols + 1)?;
        let weight = self.subsets.weight(subset, self.whole.rules).ok_or(Stop::Infeasible)?;
        let (whole, mut arena) = (self.whole, arena.scope());
        let masks = whole.as_given(self.subsets.masks.into());
        let (mut rows, mut cols) = (arena.stack(whole.rows)?, arena.stack(whole.cols)?);
        masks.0.list(subset, whole.rows, &mut rows);
        masks.1.list(subset, whole.cols, &mut cols);
        let lines = whole.as_given((&*rows, &*cols)).into();
        with_part(whole, [&rows, &cols], arena, &mut |part, mut arena| {
            let k = k.min(most_assignments(part.rows, part.cols));
            let part = engine::oriented(part, &mut arena)?;
            let part =
                if self.partial { with_most_pairs(part, self.hardware, &mut arena)? } else { part };
            let sink: ScoredSink<'_, T> = &mut |score, answer| sink(lines, score, answer);
            engine::solve(&part, None, self.hardware, arena, &mut Rank { k, weight, bar, sink })
        })
    }
}
