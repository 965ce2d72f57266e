//! The conditions for a plan. They are those of an assignment, for each unit that is moved.

use super::capacities::{SortedPairs, filled};
use super::{Claim, Ledger, PLACE_OF, float, integer, points, refute, skip_cost};
use crate::costs::View;
use crate::exact::sum_of_products;
use crate::problem::Objective;
use crate::{Cost, Error, Place, Problem};

/// Float amounts are met within this share of what is moved.
const SLACK: f64 = 1e-12;

/// A sum of amounts, which is exact for integers.
#[derive(Clone, Copy, Default)]
struct Tally {
    whole: i128,
    float: float::Sum,
}

impl Tally {
    fn of<T: Cost>(amounts: &[T]) -> Self {
        amounts.iter().copied().fold(Self::default(), Self::plus)
    }

    fn plus<T: Cost>(self, amount: T) -> Self {
        if T::INTEGRAL {
            Self { whole: self.whole + i128::from(amount.rank()), ..self }
        } else {
            Self { float: self.float.plus(amount.to_f64()), ..self }
        }
    }

    /// Between integers it is 0 only if they are equal.
    fn less(self, other: Self) -> f64 {
        let [own, others] = [self, other].map(|tally| tally.float.value().min(f64::MAX));
        (self.whole - other.whole) as f64 + (own - others)
    }
}

impl<T: Cost> Claim<'_, T> {
    pub(super) fn audit_plan(
        &self,
        problem: &Problem<'_, T>,
        view: View<'_, T>,
        (given, plan): ([&[T]; 2], &SortedPairs<T>),
        limit: T,
    ) -> Result<(), Error> {
        let maximize = view.rules.maximize;
        if T::INTEGRAL {
            return self.audit_units(
                problem,
                view,
                given,
                plan,
                integer::Exact::new(maximize, limit),
            );
        }
        let ledger = || float::Tolerant::new(maximize, limit).for_each_unit();
        // That settles nearly every right answer, without a look at each of its ties.
        if view.points_for_a_tree().is_some()
            && self.audit_units(problem, view, given, plan, ledger().assuming_misses()).is_ok()
        {
            return Ok(());
        }
        self.audit_units(problem, view, given, plan, ledger())
    }

    fn audit_units(
        &self,
        problem: &Problem<'_, T>,
        view: View<'_, T>,
        given: [&[T]; 2],
        plan: &SortedPairs<T>,
        mut ledger: impl Ledger<T>,
    ) -> Result<(), Error> {
        let amounts = || plan.pairs.iter().map(|pair| pair.amount);
        let (mut costs, mut moved) = (filled(plan.pairs.len(), T::default())?, Tally::default());
        let mut of_lines = [filled(given[0].len(), moved)?, filled(given[1].len(), moved)?];
        for pair in &plan.pairs {
            let [row, col] = pair.ends;
            if !(pair.amount.to_f64() > 0.0 && pair.amount.to_f64().is_finite()) {
                return refute("a pair's amount is not a number over 0", Place::cell(row, col));
            }
            moved = moved.plus(pair.amount);
            of_lines[0][row] = of_lines[0][row].plus(pair.amount);
            of_lines[1][col] = of_lines[1][col].plus(pair.amount);
        }
        let size = moved.less(Tally::default());
        let mean = |costs: &[T]| {
            let terms = costs.iter().zip(amounts());
            terms.map(|(cost, amount)| cost.to_f64().abs() * (amount.to_f64() / size)).sum::<f64>()
        };
        let is_finite = |duals: &&[T]| duals.iter().all(|dual| dual.to_f64().is_finite());
        if let Some(points) = view.points_for_a_tree().filter(|_| self.duals.iter().all(is_finite))
        {
            for (cost, pair) in costs.iter_mut().zip(&plan.pairs) {
                let ([row, col], (own, other)) = (pair.ends, view.as_given(pair.ends.into()));
                *cost = points.cost(own, other).ok_or(view.invalid_cost(own, other))?;
                ledger.chosen(
                    *cost,
                    [self.duals[0][row], self.duals[1][col]],
                    Place::cell(row, col),
                );
            }
            ledger.set_mean(mean(&costs));
            let duals = view.as_given(self.duals.into()).into();
            points::audit_pairs(
                &view,
                points,
                &[],
                (duals, super::limit_of(problem)),
                &mut ledger,
            )?;
        } else {
            self.audit_list(view, &plan.pairs, &mut ledger, |ledger, at, cost, duals, place| {
                costs[at] = cost;
                ledger.chosen(cost, duals, place);
            })?;
            ledger.set_mean(mean(&costs));
        }

        let slack = if T::INTEGRAL { 0.0 } else { SLACK * size };
        let [of_rows, of_cols] = given.map(Tally::of);
        let wanted = match problem.objective() {
            Objective::Limit(_) | Objective::Skips { .. } => None,
            Objective::FixedAmount(amount) => Some(Tally::of(&[amount])),
            _ => Some(if of_rows.less(of_cols) < 0.0 { of_rows } else { of_cols }),
        };
        if wanted.is_some_and(|wanted| moved.less(wanted).abs() > slack) {
            return refute("what is moved is not what was asked for", Place::default());
        }
        for side in 0..2 {
            let room =
                |line: usize| Tally::of(&given[side][line..=line]).less(of_lines[side][line]);
            for line in 0..given[side].len() {
                let must_be_full = wanted.is_none() && skip_cost(problem, side, line).is_none();
                if room(line) < -slack || must_be_full && room(line) > slack {
                    return refute("a line does not keep to its amount", PLACE_OF[side](line));
                }
            }
            let freedom = &|line: usize| {
                [of_lines[side][line].less(Tally::default()) > 0.0, room(line) > slack]
            };
            self.audit_thresholds(problem, wanted.is_none(), side, freedom, &mut ledger)?;
        }
        ledger.verdict(view.rows + view.cols)?;

        let is_near = |claimed: Option<T>, actual: Result<T, T>, slack: f64| {
            let actual = actual.unwrap_or_else(|saturated| saturated);
            claimed.is_none_or(|claimed| {
                claimed == actual
                    || !T::INTEGRAL && (claimed.to_f64() - actual.to_f64()).abs() <= slack
            })
        };
        let total =
            sum_of_products(costs.iter().zip(amounts()).map(|(&cost, amount)| [cost, amount]));
        if !is_near(self.total, total, float::TOLERANCE * mean(&costs) * size) {
            return refute("the total is not the sum of cost x amount", Place::default());
        }
        if !is_near(
            self.moved,
            sum_of_products(amounts().map(|amount| [amount, T::from_f64(1.0)])),
            slack,
        ) {
            return refute(
                "what is said to be moved is not the sum of the amounts",
                Place::default(),
            );
        }
        Ok(())
    }
}
