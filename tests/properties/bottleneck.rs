//! The least worst pair, and then the best total.

use fastrand::Rng;
use hungarian::Error;

use crate::common::certificate::{certified, largest_matching};
use crate::common::exhaustive::{check_result, ranked};
use crate::common::families::Family;
use crate::common::forms::{Form, in_every_form};
use crate::common::instance::{Instance, Objective};
use crate::common::number::Number;
use crate::common::{for_both_types, in_context, small, solver};

for_both_types!(
    every_form_and_objective_is_optimal_or_refused,
    large_problems_are_proved,
    large_problems_with_skip_costs_are_proved
);

/// The worst of the chosen costs and the skip costs paid.
fn worst_paid<T: Number>(instance: &Instance<T>, col_of_row: &[Option<usize>]) -> Option<T> {
    let rows = (0..instance.rows()).filter(|&row| col_of_row[row].is_none()).map(|row| (0, row));
    let cols =
        (0..instance.cols).filter(|&col| !col_of_row.contains(&Some(col))).map(|col| (1, col));
    let paid = rows
        .chain(cols)
        .filter(|_| instance.prices_skipping())
        .filter_map(|(side, line)| instance.skip(side, line));
    paid.chain(instance.worst(col_of_row))
        .reduce(|a, b| if instance.is_worse(a, b) { a } else { b })
}

fn every_form_and_objective_is_optimal_or_refused<T: Number>() {
    let mut solver = solver();
    for instance in small::instances::<T>(16, 8) {
        if matches!(instance.objective, Objective::Limit(_)) {
            in_every_form(&instance, |problem| {
                assert!(matches!(solver.bottleneck(&problem), Err(Error::Unsupported(_))));
            });
            continue;
        }
        let candidates = ranked(&instance)
            .into_iter()
            .map(|(score, cols)| (worst_paid(&instance, &cols), score));
        let best = candidates.reduce(|best, next| match (best.0, next.0) {
            (Some(old), Some(new)) if instance.is_worse(old, new) => next,
            _ => best,
        });
        in_every_form(&instance, |problem| {
            let result = solver.bottleneck(&problem);
            check_result(&instance, best.as_ref().map(|best| &best.1), &result);
            let worst = result.ok().map(|solution| worst_paid(&instance, solution.col_of_row()));
            assert_eq!(worst, best.as_ref().map(|best| best.0));
        });
    }
}

fn check_large<T: Number>(instance: &Instance<T>, form: Form) {
    let solution = form.pose(instance, |problem| solver().bottleneck(&problem).unwrap());
    let score = instance.check_valid(&solution);
    assert_eq!(score.pairs, largest_matching(instance, form));

    let worst = instance.worst(solution.col_of_row()).unwrap();
    let better = instance.map(|_, _, cost| instance.is_worse(worst, cost).then_some(cost));
    assert!(largest_matching(&better, Form::CSR) < score.pairs, "the worst pair can be better");
    let no_worse = instance.map(|_, _, cost| (!instance.is_worse(cost, worst)).then_some(cost));
    score.assert_matches::<T>(&certified(&no_worse, Form::CSR).unwrap());
}

fn large_problems_are_proved<T: Number>() {
    let mut rng = Rng::with_seed(17);
    let shapes = [[150, 150], [33, 33], [131, 170], [170, 131], [20, 300]];
    for (at, family) in Family::ALL.into_iter().enumerate() {
        let [rows, cols] = shapes[at % shapes.len()];
        let full = Instance::<T>::of_family(family, rows, cols, &mut rng).mirrored_if(rng.bool());
        let crowded = full
            .map(|row, col, cost| (row > rows / 2 || col < cols.min(rows) / 4).then_some(cost))
            .with(Objective::Partial);
        for instance in [full, crowded] {
            let form = Form::any(&instance, rng.u8(..4) == 0, &mut rng);
            in_context(
                || format!("{family:?}, {form:?}, {instance}"),
                || check_large(&instance, form),
            );
        }
    }
}

fn large_problems_with_skip_costs_are_proved<T: Number>() {
    let mut rng = Rng::with_seed(18);
    for family in Family::ALL {
        let (rows, cols) = (rng.usize(100..220), rng.usize(100..220));
        let full = Instance::<T>::of_family(family, rows, cols, &mut rng).mirrored_if(rng.bool());
        // Each is the best of a few costs, so that some lines are worth assigning and some are not.
        let tries = rng.usize(1..40);
        let mut skip_cost = |_| {
            let costs = (0..tries).filter_map(|_| full.cost(rng.usize(..rows), rng.usize(..cols)));
            costs.reduce(|a, b| if full.is_worse(a, b) { b } else { a }).unwrap_or_default()
        };
        let skips: [Vec<T>; 2] = [rows, cols].map(|lines| (0..lines).map(&mut skip_cost).collect());
        let instance = full.clone().with(Objective::Skips(skips.clone().map(Some)));
        let form = Form::any(&instance, false, &mut rng);
        let solution = form.pose(&instance, |problem| solver().bottleneck(&problem).unwrap());
        let worst = worst_paid(&instance, solution.col_of_row()).unwrap();
        let optimum = |allows: &dyn Fn(T) -> bool| {
            let or_never =
                |&cost: &T| if allows(cost) { cost } else { T::forbidden(full.maximize) };
            let skips = skips.each_ref().map(|side| Some(side.iter().map(or_never).collect()));
            certified(
                &full.map(|_, _, cost| allows(cost).then_some(cost)).with(Objective::Skips(skips)),
                Form::CSR,
            )
        };
        in_context(
            || format!("{family:?}, {form:?}"),
            || {
                assert!(
                    optimum(&|cost| full.is_worse(worst, cost)).is_none(),
                    "the worst can be better"
                );
                instance
                    .check_valid(&solution)
                    .assert_matches::<T>(&optimum(&|cost| !full.is_worse(cost, worst)).unwrap());
            },
        );
    }
}
