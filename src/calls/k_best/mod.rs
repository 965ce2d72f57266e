//! The k best assignments.

mod parts;
mod ranking;
mod shortlist;

use ranking::Ranking;

use super::assign::{prepared, refuse_duals_and_hints};
use super::{Answer, Worker};
use crate::costs::{Reader, View};
use crate::engine::{
    self, Assignment, ConvertedCosts, EXACT_INTEGERS, Matching, OUT, Recipient, Setback, sizes,
};
use crate::error::{Failure, Fallible};
use crate::exact::Scale;
use crate::problem::Objective;
use crate::runtime::{Arena, Watch};
use crate::{Cost, Problem};

/// Takes each assignment with its rank, in order.
pub(crate) type RankSink<'s, T> = &'s mut dyn FnMut(usize, &Answer<'_, T>) -> Fallible;

impl Worker<'_, '_> {
    pub fn k_best<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        k: usize,
        sink: RankSink<'_, T>,
    ) -> Result<(), Failure> {
        refuse_duals_and_hints(problem)?;
        let partial = matches!(problem.objective(), Objective::Partial);
        let k = k.min(most_assignments(problem.matrix.rows, problem.matrix.cols));
        let hardware = self.hardware;
        self.with_arena(problem, k, |view, mut arena| {
            let mut arena = arena.scope();
            let view = prepared(view, partial, &mut arena)?;
            engine::solve(&view, None, hardware, arena, &mut Rank { k, sink })
        })
    }
}

/// An upper bound, so that "all of them" can be asked of a small problem with a huge `k`.
fn most_assignments(rows: usize, cols: usize) -> usize {
    let choices = rows.max(cols).saturating_add(1);
    choices.saturating_pow(rows.min(cols).min(usize::BITS as usize) as u32)
}

struct Rank<'r, T: Cost> {
    k: usize,
    sink: RankSink<'r, T>,
}

impl<T: Cost> Recipient<T> for Rank<'_, T> {
    fn receive<S: Scale<T>>(
        &mut self,
        view: &View<'_, T>,
        scale: S,
        matching: &mut Matching<'_, S::Value>,
        mut arena: Arena<'_>,
    ) -> Fallible<Option<Setback>> {
        if self.k == 0 {
            return Ok(None);
        }
        let mut arena = arena.scope();
        let costs = ConvertedCosts { reader: Reader::new(*view, &mut arena)?, scale };
        let mut ranking = Ranking::new(costs, self.k, matching, &mut arena)?;
        let is_precise = ranking.run(matching, |matching, excess| {
            // Running sums of integers must stay exact as well.
            let too_far =
                S::rounded(excess).is_some_and(|excess| T::INTEGRAL && excess > EXACT_INTEGERS);
            // Floats are ordered by their excess, whose rounding may dwarf this one's own costs.
            let optimality_gap =
                S::rounded(excess).map_or(0.0, |excess| excess.abs() * f64::EPSILON);
            let sizes = sizes::<T, S>(matching, &[], arena.watch())?;
            Ok(!too_far && sizes.is_none_or(|sizes| sizes.are_safe::<T>(optimality_gap)))
        })?;
        if !is_precise {
            return Ok(Some(Setback::Inexact));
        }

        // Rounding may have swapped near ties, and the totals must not contradict the order.
        let mut order = arena.stack(ranking.ranked.nodes.len())?;
        for node in 0..ranking.ranked.nodes.len() {
            ranking.ranked.restore(node, matching, arena.watch())?;
            order.push((objective::<T, S>(matching), node));
        }
        if !T::INTEGRAL {
            order.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(a.1.cmp(&b.1)));
        }
        for (rank, &(_, node)) in order.iter().enumerate() {
            // The outputs are being written, so it is too late to cancel.
            ranking.ranked.restore(node, matching, &Watch::default())?;
            (self.sink)(rank, &Answer::of_matching(view, scale, matching))?;
        }
        Ok(None)
    }
}

/// The chosen costs and the skip costs that are paid.
fn objective<T: Cost, S: Scale<T>>(matching: &Matching<'_, S::Value>) -> S::Value {
    let of_rows = (0..matching.rows()).map(|row| {
        if matching.col_of_row()[row] == OUT {
            matching.row_skip_costs().of(row)
        } else {
            matching.chosen_costs()[row]
        }
    });
    let cols_out = (0..matching.cols()).filter(|&col| matching.row_of_col()[col] == OUT);
    S::sum(of_rows.chain(cols_out.map(|col| matching.col_skip_costs().of(col))))
}
