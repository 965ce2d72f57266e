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
use crate::runtime::Arena;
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
        if let Kind::Amounts(amounts) = &self.demands.kind {
            self.refined = amounts.refined(optimum.moved(), arena.watch())?;
            if self.refined.is_some() {
                return Ok(None);
            }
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
        let amount = |at: usize, sign: Amount| saturated(demands.given(sign * carried(at).2));
        let of_pairs =
            (0..pairs).flat_map(|at| [[cost(at), amount(at, 1)], [limit, amount(at, -1)]]);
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
    let ends = &|at: usize| view.as_given((pairs[at].row, pairs[at].col)).into();
    listed(demands, pairs.len(), ends, &|at| pairs[at].amount, cost, arena)
}

#[inline(never)]
fn listed<'m, T: Cost>(
    demands: &Demands<'_, T>,
    pairs: usize,
    ends: &dyn Fn(usize) -> [u32; 2],
    amount: &dyn Fn(usize) -> Amount,
    cost: &dyn Fn(usize) -> T,
    arena: &mut Arena<'m>,
) -> Fallible<Answer<'m, T>> {
    let ([rows, cols], several, watch) = (demands.lines, demands.allows_several, arena.watch());
    let col_of_row = arena.take(if several[0] { 0 } else { rows }, OUT)?;
    let row_of_col = arena.take(if several[1] { 0 } else { cols }, OUT)?;
    // Each row's pairs end at its place, as a column and a number.
    let (places, keys) = (arena.take(rows, 0)?, arena.take(pairs, 0u64)?);
    (0..pairs).for_each(|at| places[ends(at)[0] as usize] += 1);
    places.iter_mut().fold(0, |sum, place| sum + std::mem::replace(place, sum));
    for at in 0..pairs {
        watch.at_turn(at)?;
        let [row, col] = ends(at);
        keys[places[row as usize]] = u64::from(col) << u32::BITS | at as u64;
        places[row as usize] += 1;
        col_of_row.get_mut(row as usize).map(|link| *link = col);
        row_of_col.get_mut(col as usize).map(|link| *link = row);
    }
    let mut pair_list = arena.stack(if several[0] { pairs } else { 0 })?;
    for (row, &end) in places.iter().enumerate().filter(|_| several[0]) {
        let own = &mut keys[pair_list.len()..end];
        watch.spend_scattered(1 + own.len())?;
        own.sort_unstable();
        pair_list.extend(own.iter().map(|key| [row as u32, (key >> u32::BITS) as u32]));
    }
    let amounts =
        &*arena.take_mapped(keys, |key| saturated(demands.given(amount(key as u32 as usize))))?;
    let terms = keys.iter().zip(amounts).map(|(&key, &amount)| [cost(key as u32 as usize), amount]);
    let plan = matches!(demands.kind, Kind::Amounts(_))
        .then(|| Plan { amounts, moved: demands.given((0..pairs).map(amount).sum()) });
    let (pair_list, total) = (pair_list.into_slice(), sum_of_products(terms));
    Ok(Answer { col_of_row, row_of_col, pair_list, plan, total, duals: None })
}
