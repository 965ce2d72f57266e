//! Rankings, against the full list of assignments.

use std::collections::HashSet;

use fastrand::Rng;
use hungarian::{Error, Solution};

use crate::common::exhaustive::ranked;
use crate::common::families::{Family, permutation};
use crate::common::forms::{Form, in_every_form};
use crate::common::instance::{Instance, Objective, Score};
use crate::common::number::{Exact, Number};
use crate::common::small::{self, Palette};
use crate::common::{for_both_types, in_context, solver};

for_both_types!(
    every_form_and_objective_is_ranked,
    a_long_ranking_lists_every_assignment,
    large_problems_of_independent_blocks_are_ranked,
    thousands_of_overlapping_assignments_are_ranked,
    every_family_is_ranked_as_by_murtys_method,
);

fn scores<T: Number>(instance: &Instance<T>) -> Vec<Score> {
    ranked(instance).into_iter().map(|(score, _)| score).collect()
}

fn check_ranking<T: Number>(
    instance: &Instance<T>,
    expected: &[Score],
    k: usize,
    result: Result<Vec<Solution<T>>, Error>,
) {
    if expected.is_empty() {
        return assert_eq!(result, Err(Error::Infeasible));
    }
    let found = result.unwrap();
    assert_eq!(found.len(), k.min(expected.len()));
    let distinct: HashSet<_> = found.iter().map(Solution::col_of_row).collect();
    assert_eq!(distinct.len(), found.len(), "an assignment is listed twice");
    for (rank, (solution, expected)) in found.iter().zip(expected).enumerate() {
        in_context(
            || format!("rank {rank} of {k}: {:?}", solution.col_of_row()),
            || {
                let score = instance.check_valid(solution);
                assert!(!instance.is_partial() || score.pairs == expected.pairs);
                score.assert_matches::<T>(expected);
            },
        );
    }
}

fn every_form_and_objective_is_ranked<T: Number>() {
    let (mut rng, mut solver) = (Rng::with_seed(11), solver());
    for instance in small::instances::<T>(12, 2) {
        let expected = scores(&instance);
        in_every_form(&instance, |problem| {
            let k = rng.usize(0..=8);
            check_ranking(&instance, &expected, k, solver.k_best(&problem, k));
        });
    }
}

fn a_long_ranking_lists_every_assignment<T: Number>() {
    let (mut rng, mut solver) = (Rng::with_seed(13), solver());
    for instance in small::instances::<T>(14, 4) {
        let expected = scores(&instance);
        let k = if expected.len() > 250 { 60 } else { expected.len() + 2 };
        Form::any(&instance, rng.bool(), &mut rng).pose(&instance, |problem| {
            check_ranking(&instance, &expected, k, solver.k_best(&problem, k));
        });
    }
}

/// The best scores of two problems side by side.
fn best_sums(left: &[Score], right: &[Score], k: usize) -> Vec<Score> {
    let sum = |a: &Score, b: &Score| Score {
        objective: &a.objective + &b.objective,
        size: &a.size + &b.size,
        pairs: a.pairs + b.pairs,
    };
    let mut sums = Vec::new();
    for (rank, a) in left.iter().enumerate() {
        sums.extend(right.iter().take(k / (rank + 1)).map(|b| sum(a, b)));
    }
    sums.sort();
    sums.truncate(k);
    sums
}

/// Blocks that share no line are searched one by one, which ranks a problem of any size.
fn large_problems_of_independent_blocks_are_ranked<T: Number>() {
    const K: usize = 25;
    let mut rng = Rng::with_seed(15);
    for (blocks, [height, width]) in [(6, [4, 4]), (20, [3, 4]), (50, [3, 3]), (45, [4, 3])] {
        for objective in [Objective::Full, Objective::Limit(T::of(4e8))] {
            let (rows, cols) =
                (permutation(blocks * height, &mut rng), permutation(blocks * width, &mut rng));
            let mut lists = vec![Vec::new(); rows.len()];
            let mut expected = vec![Score { objective: Exact::ZERO, size: Exact::ZERO, pairs: 0 }];
            for at in 0..blocks {
                let block =
                    Instance::from_fn(height, width, |_, _| Some(Palette::Fine.draw(&mut rng)));
                for (row, col, cost) in block.entries() {
                    lists[rows[at * height + row]].push((cols[at * width + col], cost));
                }
                expected = best_sums(&expected, &scores(&block.with(objective.clone())), K);
            }
            let sparse = Instance::from_lists(cols.len(), lists).with(objective.clone());
            let too_dear = |row, col| sparse.cost(row, col).or(Some(T::of(1e11)));
            let dense = Instance::from_fn(rows.len(), cols.len(), too_dear).with(objective);
            for (instance, is_sparse) in [(&sparse, true), (&sparse, false), (&dense, false)] {
                Form::any(instance, is_sparse, &mut rng).pose(instance, |problem| {
                    check_ranking(instance, &expected, K, solver().k_best(&problem, K));
                });
            }
        }
    }
}

fn thousands_of_overlapping_assignments_are_ranked<T: Number>() {
    let mut rng = Rng::with_seed(18);
    for (family, [rows, cols], objective) in [
        (Family::Uniform, [7, 7], Objective::Full),
        (Family::Product, [4, 8], Objective::Full),
        (Family::Ties, [5, 5], Objective::Limit(T::of(60.0))),
    ] {
        let instance = Instance::<T>::of_family(family, rows, cols, &mut rng).with(objective);
        let expected = scores(&instance);
        Form::ROW_MAJOR.pose(&instance, |problem| {
            check_ranking(&instance, &expected, 6000, solver().k_best(&problem, 6000));
        });
    }
}

/// Murty's method for a square problem, with every part solved afresh.
fn by_murtys_method<T: Number>(instance: &Instance<T>, k: usize) -> Vec<Score> {
    let mut solver = solver();
    let mut best_of = |part: Instance<T>| {
        let solution = Form::CSR.pose(&part, |problem| solver.solve(&problem)).ok()?;
        Some((part.check_valid(&solution), solution, part))
    };
    let (mut parts, mut found) = (Vec::from_iter(best_of(instance.clone())), Vec::new());
    while found.len() < k && !parts.is_empty() {
        parts.sort_by(|a, b| b.0.cmp(&a.0));
        let (score, solution, mut rest) = parts.pop().unwrap();
        found.push(score);
        for (row, col) in solution.pairs() {
            if rest.allowed[row].len() > 1 {
                let mut part = rest.clone();
                part.allowed[row].retain(|pair| pair.0 != col);
                parts.extend(best_of(part));
                rest.allowed[row].retain(|pair| pair.0 == col);
            }
        }
    }
    found
}

/// The rows are longer than the shortlist. In the last problem its pairs are in no assignment.
fn every_family_is_ranked_as_by_murtys_method<T: Number>() {
    const K: usize = 30;
    let mut rng = Rng::with_seed(19);
    let families = Family::ALL.map(|family| Instance::<T>::of_family(family, 18, 18, &mut rng));
    let triangle = Instance::from_fn(30, 30, |row, col| {
        Some(T::of(if row <= col { 0.0 } else { rng.u32(100..200).into() }))
    });
    for instance in families.into_iter().chain([triangle]) {
        let (expected, form) =
            (by_murtys_method(&instance, K), Form::any(&instance, false, &mut rng));
        in_context(
            || format!("{form:?}, {instance}"),
            || {
                let result = form.pose(&instance, |problem| solver().k_best(&problem, K));
                check_ranking(&instance, &expected, K, result);
            },
        );
    }
}
