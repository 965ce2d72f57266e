//! The oracle for small problems: every assignment, scored exactly.

use hungarian::{Error, Solution};

use super::certificate::check_duals;
use super::forms::in_every_form;
use super::instance::{Instance, Score};
use super::number::Number;
use super::solver;

pub type Assignment = Vec<Option<usize>>;

/// All valid assignments, best first. Of a partial problem, those with the most pairs.
pub fn ranked<T: Number>(instance: &Instance<T>) -> Vec<(Score, Assignment)> {
    let mut found = Vec::new();
    extend(instance, &mut Vec::new(), &mut found);
    if instance.is_partial() {
        let most = found.iter().map(|(score, _)| score.pairs).max();
        found.retain(|(score, _)| Some(score.pairs) == most);
    }
    found.sort();
    found
}

fn extend<T: Number>(
    instance: &Instance<T>,
    prefix: &mut Assignment,
    found: &mut Vec<(Score, Assignment)>,
) {
    let row = prefix.len();
    if row == instance.rows() {
        found.extend(instance.score(prefix).map(|score| (score, prefix.clone())));
        return;
    }
    let cols = instance.allowed[row].iter().map(|&(col, _)| Some(col));
    for choice in cols.chain(instance.skip(0, row).map(|_| None)) {
        if choice.is_none() || !prefix.contains(&choice) {
            prefix.push(choice);
            extend(instance, prefix, found);
            prefix.pop();
        }
    }
}

/// `None` if the problem is infeasible.
pub fn optimum<T: Number>(instance: &Instance<T>) -> Option<Score> {
    ranked(instance).into_iter().next().map(|(score, _)| score)
}

/// Checks that `result` reaches `optimum`, and that its duals, if it has any, prove it.
pub fn check_result<T: Number>(
    instance: &Instance<T>,
    optimum: Option<&Score>,
    result: &Result<Solution<T>, Error>,
) {
    let Some(optimum) = optimum else { return assert_eq!(result, &Err(Error::Infeasible)) };
    let solution = result.as_ref().expect("the problem is feasible");
    let score = instance.check_valid(solution);
    if instance.is_partial() {
        assert_eq!(score.pairs, optimum.pairs, "more pairs can be had");
    }
    // The promise is relative to the costs that were chosen, however large the optimum's are.
    score.assert_matches::<T>(&Score { size: score.size.clone(), ..optimum.clone() });
    if !matches!(solution.row_duals(), Err(Error::Unsupported(_))) {
        check_duals(instance, solution);
    }
}

/// Solves a small instance in every form, with and without duals.
pub fn check_solve<T: Number>(instance: &Instance<T>) {
    let (optimum, mut solver) = (optimum(instance), solver());
    in_every_form(instance, |problem| {
        check_result(instance, optimum.as_ref(), &solver.solve(&problem));
        let result = solver.solve(&problem.with_duals());
        if instance.is_partial() {
            assert!(matches!(result, Err(Error::Unsupported(_))), "{result:?}");
        } else {
            check_result(instance, optimum.as_ref(), &result);
            result.iter().for_each(|solution| check_duals(instance, solution));
        }
    });
}
