//! The k best assignments of one problem.
//!
//! Any assignment is the optimum with some disjoint cycles of exchanges made, and its excess over the
//! optimum is their weight in the graph of [`Exchanges`]. So the [`Cycles`] are listed lightest first, and
//! combined into a [`Ranking`]. Most assignments of a large problem are combinations, and need no search.

use std::iter::repeat_n;

use super::change::Change;
use super::cycles::Cycles;
use super::graph::{Exchanges, Pairs};
use super::sets::{Ranking, Set};
use crate::Cost;
use crate::calls::Answer;
use crate::calls::objective::Score;
use crate::calls::row_reader::RowReader;
use crate::costs::{Entry, Storage, View};
use crate::engine::{EXACT_INTEGERS, Matching, OUT, Recipient, Setback, Sizes, partner, sizes};
use crate::error::{Fallible, Stop};
use crate::exact::{Scale, Value};
use crate::runtime::{Arena, sort};

pub(super) type ScoredSink<'s, T> = &'s mut dyn FnMut(Score, &Answer<'_, T>) -> Fallible;

/// Gives the sink the `k` best that beat `bar`, in order, or else stops with `CutOff`.
pub(super) struct Rank<'r, T: Cost> {
    pub k: usize,
    /// It is added to each objective.
    pub weight: T,
    pub bar: Score,
    pub sink: ScoredSink<'r, T>,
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
        let mut pairs = 0;
        let total = S::sum_in_two(optimum.pairs().map(|(row, _)| {
            pairs += 1;
            optimum.chosen_costs()[row]
        }));
        let objective = if view.limited {
            S::sum_in_two(total.into_iter().chain(repeat_n(-optimum.row_skip_costs().of(0), pairs)))
        } else if view.is_skipping() {
            S::sum_in_two(total.into_iter().chain(skip_costs_paid(optimum)))
        } else {
            total
        };
        let is_exact =
            |term: S::Value| term.rounded().is_none_or(|term| term.abs() <= EXACT_INTEGERS);
        if !objective[0].is_tame()
            || T::INTEGRAL && view.limited && !is_exact(optimum.row_skip_costs().of(0))
        {
            return Ok(Some(Setback::Inexact));
        }
        let score = |change| {
            Score::of_values(scale, [objective[0], objective[1] + change], self.weight, view.rules)
        };
        let best = score(S::Value::ZERO);
        if best >= self.bar {
            return Err(Stop::CutOff);
        } else if self.k == 1 {
            let links = (optimum.col_of_row(), optimum.row_of_col());
            return (self.sink)(best, &Answer::new(view, links, scale.total(total.into_iter())))
                .map(|()| None);
        }
        let size = self.weight.to_f64().abs()
            + scale.cost(objective[0]).map_or(0.0, |sum| sum.to_f64().abs());
        let reach = scale.at_least(self.bar.lead_of::<T>(best, size));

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
        let rounding =
            sizes::<T, S>(optimum, &[], arena.watch())?.map(|sizes| (sizes, T::INTEGRAL));
        rank(optimum, &mut pairs, (self.k, reach), rounding, arena.scope(), &mut |links, change| {
            let score = score(change.total + change.skips);
            let total = scale.total([total[0], total[1] + change.total].into_iter());
            if score < self.bar {
                (self.sink)(score, &Answer::new(view, links, total))
            } else {
                Ok(())
            }
        })
    }
}

fn skip_costs_paid<W: Value>(optimum: &Matching<'_, W>) -> impl Iterator<Item = W> {
    let sides = [
        (optimum.col_of_row(), optimum.row_skip_costs()),
        (optimum.row_of_col(), optimum.col_skip_costs()),
    ];
    sides.into_iter().flat_map(|(links, skip_costs)| {
        (0..links.len()).filter(|&line| links[line] == OUT).map(move |line| skip_costs.of(line))
    })
}

/// Takes the column of each row and the row of each column, and how the sums differ from the optimum's.
type Ranked<'r, W> = &'r mut dyn FnMut((&[u32], &[u32]), &Change<W>) -> Fallible;

/// It need not go as far as an excess of `reach`.
/// `rounding` has the optimum's sizes and whether the costs are integers, unless `W` is exact.
#[inline(never)]
fn rank<'m, W: Value>(
    optimum: &'m Matching<'m, W>,
    pairs: Pairs<'m, W>,
    (k, reach): (usize, W),
    rounding: Option<(Sizes, bool)>,
    mut arena: Arena<'m>,
    report: Ranked<'_, W>,
) -> Fallible<Option<Setback>> {
    let graph = Exchanges::new(optimum, pairs, (k, reach), &mut arena)?;
    let mut ranking = Ranking::new(Cycles::new(graph, k, &mut arena)?, k, &mut arena)?;
    ranking.run()?;
    let (graph, sets) = (&ranking.cycles.graph, &*ranking.sets);
    if graph.has_huge_edge && sets.len() < k {
        return Ok(Some(Setback::Inexact));
    }
    let mut order = arena.stack(sets.len())?;
    for (rank, Set { excess, change, .. }) in sets.iter().enumerate() {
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
    if !order.is_sorted() {
        sort(&mut order);
    }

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
    for &(_, set) in order.iter() {
        let set = set as usize;
        ranking.each_edge(set, |edge| link(edge.from, edge.to, col_of_row, row_of_col));
        report((col_of_row, row_of_col), &sets[set].change)?;
        ranking.each_edge(set, |edge| link(edge.to, edge.to, col_of_row, row_of_col));
    }
    Ok(None)
}
