//! Infeasible problems end, and say so. Solvers that bid or relax without a bound hang on these.

use fastrand::Rng;
use hungarian::Error;

use crate::common::certificate::{certified, check_infeasible};
use crate::common::exhaustive::check_solve;
use crate::common::families::{Family, Graph, permutation};
use crate::common::forms::{Form, in_every_form};
use crate::common::instance::{Instance, Objective};
use crate::common::number::Number;
use crate::common::{for_both_types, in_context, solver};
use crate::large_sparse::graph;

for_both_types!(
    every_call_reports_small_cases,
    dense_rows_that_share_too_few_columns,
    sparse_rows_that_share_too_few_columns,
    required_lines_that_outnumber_the_other_side,
    a_single_feasible_assignment_is_found,
);

type Pattern = fn(usize, usize) -> bool;

/// Allowed pairs that no square of three lines or more can be assigned in.
const HOPELESS: [Pattern; 6] = [
    |_, _| false,
    |row, _| row != 2,
    |_, col| col != 1,
    |row, col| row > 1 || col == 2,
    |row, col| col > 1 || row == 0,
    |row, col| row == 0 || col == 0,
];

fn every_call_reports_small_cases<T: Number>() {
    for (at, allows) in HOPELESS.into_iter().enumerate() {
        for len in [3, 5, 18] {
            let cost = |row, col| allows(row, col).then(|| T::of(((row * 5 + col * 3) % 7) as f64));
            let instance = Instance::from_fn(len, len, cost).mirrored_if(at % 2 == 1);
            check_infeasible(&instance);
            in_every_form(&instance, |problem| {
                let mut solver = solver();
                assert_eq!(solver.solve(&problem), Err(Error::Infeasible));
                assert_eq!(solver.bottleneck(&problem), Err(Error::Infeasible));
                assert_eq!(solver.k_best(&problem, 3), Err(Error::Infeasible));
                assert!(solver.solve(&problem.partial()).unwrap().pairs().count() < len);
            });
        }
    }
}

fn check_infeasible_and_partial<T: Number>(instance: Instance<T>, sparse: bool, rng: &mut Rng) {
    let instance = instance.mirrored_if(rng.bool());
    let form = Form::any(&instance, sparse, rng);
    assert_eq!(certified(&instance, form), None);
    let partial = certified(&instance.with(Objective::Partial), form).unwrap();
    assert!(partial.pairs < instance.most_pairs());
}

/// Confines `crowd` lines of the shorter side to one line fewer of the other.
fn crowded<T: Number>(instance: &Instance<T>, crowd: usize, rng: &mut Rng) -> Instance<T> {
    let order = instance.shape().map(|len| permutation(len, rng));
    let short = usize::from(instance.rows() > instance.cols);
    instance.map(|row, col, cost| {
        let rank = [order[0][row], order[1][col]];
        (rank[short] >= crowd || rank[1 - short] + 1 < crowd).then_some(cost)
    })
}

fn dense_rows_that_share_too_few_columns<T: Number>() {
    let mut rng = Rng::with_seed(34);
    for family in Family::ALL {
        for [rows, cols] in [[50, 50], [180, 180], rng.choice([[140, 170], [170, 140]]).unwrap()] {
            let feasible = Instance::<T>::of_family(family, rows, cols, &mut rng);
            let most = feasible.most_pairs();
            let crowd = rng.choice([1, 2, most / 2, most - 1, most]).unwrap();
            let instance = crowded(&feasible, crowd, &mut rng);
            in_context(
                || format!("{family:?}, a crowd of {crowd}"),
                || check_infeasible_and_partial(instance, false, &mut rng),
            );
        }
    }
}

fn sparse_rows_that_share_too_few_columns<T: Number>() {
    let mut rng = Rng::with_seed(35);
    for kind in Graph::ALL {
        for (len, crowd) in [(5000, 3), (2000, 1000), (2000, 1999)] {
            // No line is empty, so only a search can tell.
            let mut instance = graph::<T>(kind, [len, len], 8, &mut rng);
            for (row, entries) in instance.allowed.iter_mut().enumerate() {
                entries.push((row, T::of(2.0)));
                if row < crowd {
                    entries.iter_mut().for_each(|(col, _)| *col %= crowd - 1);
                }
            }
            instance.allowed[len - 1].push((crowd - 1, T::of(2.0)));
            in_context(
                || format!("{kind:?}, a crowd of {crowd}"),
                || {
                    check_infeasible_and_partial(
                        Instance::from_lists(len, instance.allowed),
                        true,
                        &mut rng,
                    )
                },
            );
        }
    }
}

fn required_lines_that_outnumber_the_other_side<T: Number>() {
    let mut rng = Rng::with_seed(36);
    for [short, long] in [[0, 1], [3, 4], [150, 151]] {
        let required = Some(vec![T::forbidden(false); long]);
        for (rows, cols, skips) in
            [(long, short, [required.clone(), None]), (short, long, [None, required])]
        {
            let instance = Instance::<T>::of_family(Family::Euclidean, rows, cols, &mut rng)
                .with(Objective::Skips(skips));
            for form in [Form::ROW_MAJOR, Form::COL_MAJOR, Form::CSR] {
                assert_eq!(certified(&instance, form), None);
            }
        }
    }
}

/// In a triangle only the diagonal can be assigned, and here it is the dearest of each row.
fn a_single_feasible_assignment_is_found<T: Number>() {
    let triangle = |len| {
        Instance::from_fn(len, len, |row, col| (col <= row).then(|| T::of((col * col) as f64)))
    };
    check_solve(&triangle(5));
    for len in [60, 200] {
        for form in [Form::ROW_MAJOR, Form::COL_MAJOR, Form::CSR] {
            assert!(certified(&triangle(len), form).is_some());
        }
    }
}
