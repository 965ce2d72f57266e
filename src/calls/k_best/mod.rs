//! The k best assignments.
//!
//! Any assignment is the optimum with some disjoint cycles of exchanges made, and its excess over the
//! optimum is their weight in the [`graph`]. So the [`cycles`] are listed lightest first, and combined
//! into [`sets`]. Most assignments of a large problem are combinations, and need no search.

mod change;
mod cycles;
mod frontier;
mod graph;
mod overlap;
mod sets;

use cycles::Cycles;
use graph::Exchanges;
use sets::Ranking;

use super::assign::refuse_duals_and_hints;
use super::partial::with_most_pairs;
use super::row_reader::RowReader;
use super::{Answer, Worker};
use crate::costs::{Entry, Storage, View};
use crate::engine::{self, Assignment, Matching, OUT, Recipient, Setback, Sizes, partner, sizes};
use crate::error::{Failure, Fallible, Stop};
use crate::exact::{Scale, Value};
use crate::problem::Objective;
use crate::runtime::{Arena, sort};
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
        self.with_arena(problem, k, partial, |view, mut arena| {
            let mut arena = arena.scope();
            let view = engine::oriented(view, &mut arena)?;
            let view = if partial { with_most_pairs(view, hardware, &mut arena)? } else { view };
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
        let (optimum, mut arena) = (&*matching, arena.scope());
        let mut rows = RowReader::new(*view, &mut arena)?;
        let is_whole = !view.is_masked() && !matches!(view.storage, Storage::Sparse(_));
        let mut pairs = |row, bound, visit: &mut dyn FnMut(usize, S::Value, S::Value)| {
            let (row_dual, price) = (optimum.row_dual(row), optimum.price());
            let mut offer = |col: usize, cost: T| {
                let cost = scale.value(cost);
                let reduced = cost - price[col] - row_dual;
                if reduced <= bound {
                    visit(col, cost, reduced);
                }
            };
            rows.reader.watch.spend_scattered(view.cols * (S::Value::WORK - 1))?;
            if !is_whole {
                return rows.reader.each(row, offer);
            }
            for (col, cost) in rows.counted(row)?.iter().enumerate() {
                if let Entry::Allowed(cost) = cost.meaning(view.rules) {
                    offer(col, cost);
                }
            }
            Ok(())
        };
        // In two terms, since neither a float nor a sum of integers need fit in one.
        let paid = || optimum.pairs().map(|(row, _)| optimum.chosen_costs()[row]);
        let total = S::sum(paid());
        let rest = S::sum(paid().chain([-total]));
        let sizes = sizes::<T, S>(optimum, &[], arena.watch())?;
        rank(
            optimum,
            &mut pairs,
            self.k,
            sizes.map(|sizes| (sizes, T::INTEGRAL)),
            arena.scope(),
            &mut |rank, links, change| {
                let total = scale.total([total, rest + change].into_iter());
                (self.sink)(rank, &Answer::new(view, links, total))
            },
        )
    }
}

/// Takes a rank, the column of each row and the row of each column, and the change in the total.
type Ranked<'r, W> = &'r mut dyn FnMut(usize, (&[u32], &[u32]), W) -> Fallible;

/// `rounding` has the optimum's sizes and whether the costs are integers, unless `W` is exact.
#[inline(never)]
fn rank<'m, W: Value>(
    optimum: &'m Matching<'m, W>,
    pairs: graph::Pairs<'m, W>,
    k: usize,
    rounding: Option<(Sizes, bool)>,
    mut arena: Arena<'m>,
    report: Ranked<'_, W>,
) -> Fallible<Option<Setback>> {
    // Ranks are numbered in 32 bits. More would need terabytes.
    u32::try_from(k).map_err(|_| Stop::OutOfMemory)?;
    let graph = Exchanges::new(optimum, pairs, k, &mut arena)?;
    let mut ranking = Ranking::new(Cycles::new(graph, k, &mut arena)?, k, &mut arena)?;
    ranking.run()?;
    let (graph, sets) = (&ranking.cycles.graph, &*ranking.sets);
    if graph.has_huge_edge && sets.len() < k {
        return Ok(Some(Setback::Inexact));
    }
    let mut order = arena.stack(sets.len())?;
    for (rank, sets::Set { excess, change, .. }) in sets.iter().enumerate() {
        let mut objective = 0.0;
        if let (Some((sizes, integral)), Some(excess)) = (rounding, excess.rounded()) {
            if !sizes.are_safe_after(integral, excess, change.chosen, change.duals) {
                return Ok(Some(Setback::Inexact));
            }
            objective = (change.total + change.skips).rounded().unwrap_or_default();
        }
        order.push((objective, rank as u32));
    }
    // Rounding may have swapped near ties, and the totals must not contradict the order.
    sort(&mut order);

    let (col_of_row, row_of_col) =
        (arena.take(optimum.rows(), OUT)?, arena.take(optimum.cols(), OUT)?);
    col_of_row.copy_from_slice(optimum.col_of_row());
    row_of_col.copy_from_slice(optimum.row_of_col());
    let link = |from: u32, to: u32, col_of_row: &mut [u32], row_of_col: &mut [u32]| {
        let col = graph.col_of_node[to as usize];
        let row = col_of_row.get_mut(from as usize).map(|link| *link = col).map_or(OUT, |()| from);
        if let Some(col) = partner(col) {
            row_of_col[col] = row;
        }
    };
    for (rank, &(_, set)) in order.iter().enumerate() {
        let set = set as usize;
        ranking.each_edge(set, |edge| link(edge.from, edge.to, col_of_row, row_of_col));
        report(rank, (col_of_row, row_of_col), sets[set].change.total)?;
        ranking.each_edge(set, |edge| link(edge.to, edge.to, col_of_row, row_of_col));
    }
    Ok(None)
}
