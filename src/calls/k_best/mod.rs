//! The k best assignments.

mod parts;
mod ranking;
mod shortlist;

use ranking::Ranking;

use super::assign::{prepared, refuse_duals_and_hints};
use super::optimum::{self, Sequel, sizes};
use super::precision::EXACT_INTEGERS;
use super::{Answer, Worker};
use crate::costs::{Reader, View};
use crate::engine::{Matching, OUT, Scaled};
use crate::error::Flow;
use crate::exact::Scale;
use crate::problem::Objective;
use crate::runtime::{Arena, Watch};
use crate::{Cost, Error, Problem};

/// Takes each assignment with its rank, in order.
pub(crate) type RankSink<'s, T> = &'s mut dyn FnMut(usize, &Answer<'_, T>) -> Flow;

impl Worker<'_, '_> {
    pub fn k_best<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        k: usize,
        sink: RankSink<'_, T>,
    ) -> Result<(), Error> {
        refuse_duals_and_hints(problem)?;
        let partial = matches!(problem.objective(), Objective::Partial);
        let k = k.min(most_assignments(problem.matrix.rows, problem.matrix.cols));
        let tools = self.tools;
        self.with_arena(problem, k, |view, mut arena| {
            let mut arena = arena.scope();
            let view = prepared(view, partial, &mut arena)?;
            optimum::find(&view, None, tools, arena, &mut Rank { view: &view, k, sink })
        })
    }
}

/// An upper bound, so that "all of them" can be asked of a small problem with a huge `k`.
fn most_assignments(rows: usize, cols: usize) -> usize {
    let choices = rows.max(cols).saturating_add(1);
    choices.saturating_pow(rows.min(cols).min(usize::BITS as usize) as u32)
}

struct Rank<'r, T: Cost> {
    view: &'r View<'r, T>,
    k: usize,
    sink: RankSink<'r, T>,
}

impl<T: Cost> Sequel<T> for Rank<'_, T> {
    fn run<S: Scale<T>>(
        &mut self,
        scale: S,
        matching: &mut Matching<'_, S::Value>,
        mut arena: Arena<'_>,
    ) -> Flow {
        if self.k == 0 {
            return Ok(());
        }
        let mut arena = arena.scope();
        let costs = Scaled { reader: Reader::new(*self.view, &mut arena)?, scale };
        let mut ranking = Ranking::new(costs, self.k, matching, &mut arena)?;
        ranking.run(matching, |matching, excess| {
            // Running sums of integers must stay exact as well.
            let too_far =
                S::rounded(excess).is_some_and(|excess| T::INTEGRAL && excess > EXACT_INTEGERS);
            // Floats are ordered by their excess, whose rounding may dwarf this one's own costs.
            let slack = S::rounded(excess).map_or(0.0, |excess| excess.abs() * f64::EPSILON);
            let sizes = sizes::<T, S>(matching, &[], arena.watch())?;
            Ok(!too_far && sizes.is_none_or(|sizes| sizes.are_safe::<T>(slack)))
        })?;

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
            (self.sink)(rank, &Answer::of_matching(self.view, scale, matching))?;
        }
        Ok(())
    }
}

/// The chosen costs and the fees that are paid.
fn objective<T: Cost, S: Scale<T>>(matching: &Matching<'_, S::Value>) -> S::Value {
    let of_rows = (0..matching.rows()).map(|row| {
        if matching.col_of_row[row] == OUT { matching.row_fees.of(row) } else { matching.paid[row] }
    });
    let cols_out = (0..matching.cols()).filter(|&col| matching.row_of_col[col] == OUT);
    S::sum(of_rows.chain(cols_out.map(|col| matching.col_fees.of(col))))
}
