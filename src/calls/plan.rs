//! From the optimum of a flow to what the user asked for.

use super::answer::{Duals, Plan};
use super::{Answer, Sink};
use crate::costs::{Entry, View};
use crate::demands::{Amount, Demands, Kind};
use crate::engine::flow::{Optimum, Pair, Recipient};
use crate::engine::{EXACT_INTEGERS, OUT, Setback};
use crate::error::{Fallible, Stop};
use crate::exact::{Scale, Value, sum_of_products};
use crate::problem::Objective;
use crate::runtime::{Arena, Watch};
use crate::{Cost, Problem};

/// The user's side that is this one of the view.
pub(super) fn given_side<T: Cost>(view: &View<'_, T>, side: usize) -> usize {
    side ^ usize::from(view.transposed)
}

fn saturated<T>(outcome: Result<T, T>) -> T {
    outcome.unwrap_or_else(|saturated| saturated)
}

pub(super) struct Report<'r, 'a, T: Cost> {
    pub problem: &'r Problem<'r, T>,
    pub view: &'r View<'r, T>,
    pub demands: &'r Demands<'a, T>,
    pub sink: Sink<'r, T>,
    /// If there are any, the sink has had no answer, since the units were too coarse for it.
    pub refined: Option<Demands<'a, T>>,
}

impl<T: Cost> Recipient<T> for Report<'_, '_, T> {
    fn receive<S: Scale<T>>(
        &mut self,
        scale: S,
        optimum: &Optimum<'_, S::Value>,
        mut arena: Arena<'_>,
    ) -> Fallible<Option<Setback>> {
        let (view, pairs) = (self.view, &*optimum.pairs);
        self.refined = self.demands.refined(optimum.moved(), arena.watch())?;
        if self.refined.is_some() {
            return Ok(None);
        }
        let cost = &|at: usize| saturated(scale.cost(S::Value::expanded(pairs[at].cost)));
        let mut answer = answer(view, self.demands, pairs, cost, &mut arena)?;
        if let Some(cutoff) = self.problem.binding_cutoff() {
            let carried = &|at: usize| (pairs[at].row, pairs[at].col, pairs[at].amount);
            self.require_better(cutoff, pairs.len(), carried, cost, arena.scope())?;
        }
        if self.problem.wants_duals {
            // The duals are given relative to the limit, which must then be exact too.
            let limit = view.limited.then(|| view.row_skips.of(0, view.rules)).flatten();
            let limit = limit.map_or(S::Value::ZERO, |limit| scale.value(limit));
            if T::INTEGRAL && S::rounded(limit).is_some_and(|limit| limit.abs() > EXACT_INTEGERS) {
                return Ok(Some(Setback::Inexact));
            }
            let (of_row, of_col) = (|row| optimum.dual(0, row) - limit, |col| optimum.dual(1, col));
            answer.duals = Some(Duals::new(view, scale, of_row, of_col, &mut arena)?);
        }
        (self.sink)(&answer).map(|()| None)
    }
}

impl<T: Cost> Report<'_, '_, T> {
    /// Stops unless the objective beats the cutoff.
    #[inline(never)]
    fn require_better(
        &self,
        cutoff: T,
        pairs: usize,
        carried: &dyn Fn(usize) -> (u32, u32, Amount),
        cost: &dyn Fn(usize) -> T,
        mut arena: Arena<'_>,
    ) -> Fallible {
        let (demands, rules) = (self.demands, self.problem.rules);
        let (limit, skip_costs) = match self.problem.objective() {
            Objective::Limit(limit) => (limit, [None; 2]),
            Objective::Skips { rows, cols } => (T::default(), [rows, cols]),
            _ => (T::default(), [None; 2]),
        };
        let moved = [arena.take(demands.lines[0], 0)?, arena.take(demands.lines[1], 0)?];
        for (row, col, amount) in (0..pairs).map(carried) {
            let (row, col) = self.view.as_given((row as usize, col as usize));
            moved[0][row] += amount;
            moved[1][col] += amount;
        }
        let amount = |at: usize| saturated(demands.given(carried(at).2));
        let negated = |amount: T| {
            if T::INTEGRAL { T::from_rank(-amount.rank()) } else { T::from_f64(-amount.to_f64()) }
        };
        let of_pairs =
            (0..pairs).flat_map(|at| [[cost(at), amount(at)], [limit, negated(amount(at))]]);
        let paid = |side: usize| {
            let (moved, lines) =
                (&*moved[side], skip_costs[side].unwrap_or_default().iter().enumerate());
            let lines = lines.filter(move |(_, cost)| cost.meaning(rules) != Entry::Forbidden);
            lines.map(move |(line, &cost)| [cost, demands.room(side, line, moved[line])])
        };
        let is_better = match sum_of_products(of_pairs.chain(paid(0)).chain(paid(1))) {
            Ok(objective) => self.view.badness(objective) < self.view.badness(cutoff),
            Err(beyond) => (beyond < T::default()) != rules.maximize,
        };
        if is_better { Ok(()) } else { Err(Stop::CutOff) }
    }
}

/// A side has links if its lines have one partner at most. Otherwise the rows' have a list.
pub(super) fn answer<'m, T: Cost, W: Value>(
    view: &View<'_, T>,
    demands: &Demands<'_, T>,
    pairs: &[Pair<W>],
    cost: &dyn Fn(usize) -> T,
    arena: &mut Arena<'m>,
) -> Fallible<Answer<'m, T>> {
    let ([rows, cols], several, watch) = (demands.lines, demands.allows_several, arena.watch());
    let (of_amounts, ends) = (matches!(demands.kind, Kind::Amounts(_)), |pair: &Pair<W>| {
        view.as_given((pair.row, pair.col))
    });
    let amounts = arena.take_mapped(pairs, |pair| saturated(demands.given(pair.amount)))?;
    let total = sum_of_products((0..pairs.len()).map(|at| [cost(at), amounts[at]]));
    let col_of_row = arena.take(if several[0] { 0 } else { rows }, OUT)?;
    let row_of_col = arena.take(if several[1] { 0 } else { cols }, OUT)?;
    // Each row's pairs end at its place.
    let places = arena.take(if several[0] { rows } else { 0 }, 0u32)?;
    let sorted = arena.take(if several[0] { pairs.len() } else { 0 }, ([0; 2], T::default()))?;
    pairs.iter().filter(|_| several[0]).for_each(|pair| places[ends(pair).0 as usize] += 1);
    places.iter_mut().fold(0, |sum, place| sum + std::mem::replace(place, sum));
    for (at, (row, col)) in pairs.iter().map(ends).enumerate() {
        watch.at_turn(at)?;
        if let Some(place) = places.get_mut(row as usize) {
            sorted[*place as usize] = ([row, col], amounts[at]);
            *place += 1;
        } else {
            col_of_row[row as usize] = col;
        }
        if let Some(link) = row_of_col.get_mut(col as usize) {
            *link = row;
        }
    }
    sort_rows(sorted, places, watch)?;
    amounts.iter_mut().zip(&*sorted).for_each(|(amount, pair)| *amount = pair.1);
    let moved = demands.given(pairs.iter().map(|pair| pair.amount).sum());
    let (pair_list, plan) =
        (arena.take_mapped(sorted, |pair| pair.0)?, of_amounts.then_some(Plan { amounts, moved }));
    Ok(Answer { col_of_row, row_of_col, pair_list, plan, total, duals: None })
}

fn sort_rows<T>(pairs: &mut [([u32; 2], T)], ends: &[u32], watch: &Watch) -> Fallible {
    ends.iter()
        .try_fold(0, |first, &end| {
            let own = &mut pairs[first..end as usize];
            own.sort_unstable_by_key(|pair| pair.0[1]);
            watch.spend_scattered(1 + own.len()).map(|()| end as usize)
        })
        .map(drop)
}
