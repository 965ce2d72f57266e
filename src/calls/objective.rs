//! What an answer is judged by: its total, less the limit for each pair, plus the skip costs that it pays.

use super::Answer;
use crate::costs::Rules;
use crate::engine::partner;
use crate::error::{Fallible, Stop};
use crate::exact::{Rounded, Scale};
use crate::problem::Objective;
use crate::{Cost, Problem};

/// An objective, ordered so that less is better. That of integer costs is exact, at any size.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score(i128);

impl Score {
    /// Worse than any.
    pub const NEVER: Self = Self(i128::MAX);

    /// The sum of some costs, each taken so many times.
    #[inline]
    pub fn of<T: Cost>(terms: impl IntoIterator<Item = (T, i64)>, rules: Rules) -> Self {
        let terms = terms.into_iter();
        let sum = if T::INTEGRAL {
            terms.map(|(cost, times)| i128::from(cost.rank()) * i128::from(times)).sum()
        } else {
            let terms = terms.map(|(cost, times)| cost.to_f64() * times as f64);
            i128::from(T::from_f64(<Rounded as Scale<T>>::sum(terms)).rank())
        };
        Self(if rules.maximize { -sum } else { sum })
    }

    /// `weight` and a sum that the engine holds in two terms.
    #[inline]
    pub fn of_values<T: Cost, S: Scale<T>>(
        scale: S,
        values: [S::Value; 2],
        weight: T,
        rules: Rules,
    ) -> Self {
        if T::INTEGRAL {
            return Self(
                Self::of([(weight, 1)], rules).0 + S::whole(values[0]) + S::whole(values[1]),
            );
        }
        let sum = scale.total(values.into_iter()).unwrap_or_else(|infinite| infinite);
        Self::of([(sum, 1), (weight, 1)], rules)
    }

    /// `Err` holds the saturated value of one that does not fit.
    pub fn cost<T: Cost>(self, rules: Rules) -> Result<T, T> {
        let sum = if rules.maximize { -self.0 } else { self.0 };
        if T::INTEGRAL {
            return T::from_parts(sum, 0);
        }
        let cost = T::from_rank(sum as i64);
        if cost.to_f64().is_finite() { Ok(cost) } else { Err(cost) }
    }

    /// No less than how much worse this is than `better`, however floats were rounded in sums of this `size`.
    pub fn lead_of<T: Cost>(self, better: Self, size: f64) -> f64 {
        const SLACK: f64 = 1e-10;
        if self == Self::NEVER {
            return f64::INFINITY;
        } else if T::INTEGRAL {
            return ((self.0 - better.0) as f64 * (1.0 + f64::EPSILON)).floor();
        }
        let [worse, better] = [self, better].map(|score| T::from_rank(score.0 as i64).to_f64());
        let lead = worse - better + SLACK * (worse.abs() + better.abs() + size);
        if lead.is_nan() { f64::INFINITY } else { lead }
    }

    /// The least that this beats.
    pub fn just_worse(self) -> Self {
        Self(self.0 + 1)
    }

    pub fn of_cutoff<T: Cost>(problem: &Problem<'_, T>) -> Self {
        problem
            .binding_cutoff()
            .map_or(Self::NEVER, |cutoff| Self::of([(cutoff, 1)], problem.rules))
    }
}

/// Stops unless a one-to-one answer beats the problem's cutoff.
#[inline(always)]
pub(super) fn require_better<T: Cost>(
    problem: &Problem<'_, T>,
    answer: &Answer<'_, T>,
) -> Fallible {
    if problem.binding_cutoff().is_none() { Ok(()) } else { require_under_cutoff(problem, answer) }
}

#[inline(never)]
fn require_under_cutoff<T: Cost>(problem: &Problem<'_, T>, answer: &Answer<'_, T>) -> Fallible {
    if let (Objective::Full, Ok(total), Some(cutoff)) =
        (problem.objective(), answer.total, problem.binding_cutoff())
    {
        let is_better = if problem.rules.maximize { total > cutoff } else { total < cutoff };
        return if is_better { Ok(()) } else { Err(Stop::CutOff) };
    }
    let links = [answer.col_of_row, answer.row_of_col];
    let (cutoff, rules) = (Score::of_cutoff(problem), problem.rules);
    let total = match answer.total {
        // It may be any amount better than it says.
        Err(total) if (total < T::default()) != rules.maximize => return Ok(()),
        Ok(total) | Err(total) => [(total, 1)].into_iter(),
    };
    let score = match problem.objective() {
        Objective::Limit(limit) => {
            Score::of(total.chain([(limit, -(answer.pair_count() as i64))]), rules)
        }
        Objective::Skips { rows, cols } => {
            let lines = [rows, cols].into_iter().zip(links);
            let lines =
                lines.flat_map(|(costs, links)| costs.unwrap_or_default().iter().zip(links));
            let paid = lines.filter(|&(_, &link)| partner(link).is_none());
            Score::of(total.chain(paid.map(|(&skip_cost, _)| (skip_cost, 1))), rules)
        }
        _ => Score::of(total, rules),
    };
    if score < cutoff { Ok(()) } else { Err(Stop::CutOff) }
}
