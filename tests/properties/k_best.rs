//! Rankings, against the full list of assignments.

use std::collections::HashSet;

use fastrand::Rng;
use hungarian::{Error, Solution};

use crate::common::exhaustive::ranked;
use crate::common::families::permutation;
use crate::common::forms::{Form, in_every_form};
use crate::common::instance::{Instance, Objective, Score};
use crate::common::number::{Exact, Number};
use crate::common::small::{self, Palette};
use crate::common::{for_both_types, in_context, solver};

for_both_types!(
    every_form_and_objective_is_ranked,
    a_long_ranking_lists_every_assignment,
    large_problems_of_independent_blocks_are_ranked,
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
