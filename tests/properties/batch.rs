//! Batches of mixed shapes, forms and objectives.

use fastrand::Rng;
use hungarian::{Error, Matrix, Problem};

use crate::common::certificate::check_certified;
use crate::common::exhaustive::{check_result, optimum};
use crate::common::families::Family;
use crate::common::forms::Form;
use crate::common::instance::Instance;
use crate::common::number::Number;
use crate::common::{for_both_types, in_context, small, solver, solver_with_threads};

for_both_types!(every_form_and_objective_is_optimal, large_and_small_problems_mix);

fn every_form_and_objective_is_optimal<T: Number>() {
    let instances = small::instances::<T>(4, 2);
    let optima: Vec<_> = instances.iter().map(optimum).collect();
    let mut members = Vec::new();
    for (at, instance) in instances.iter().enumerate() {
        members
            .extend(Form::all(instance).into_iter().map(|form| (at, form, form.store(instance))));
    }
    Rng::with_seed(5).shuffle(&mut members);
    let problems: Vec<_> =
        members.iter().map(|(at, _, storage)| instances[*at].problem(storage.matrix())).collect();

    let results = solver().solve_batch(&problems).unwrap();
    assert_eq!(results.len(), problems.len());
    for ((at, form, _), result) in members.iter().zip(&results) {
        in_context(
            || format!("{form:?}, {}", instances[*at]),
            || check_result(&instances[*at], optima[*at].as_ref(), result),
        );
    }
    for threads in [2, 5] {
        let shared = solver_with_threads(threads).solve_batch(&problems).unwrap();
        assert!(shared == results, "{threads} threads changed a result");
    }
}

fn large_and_small_problems_mix<T: Number>() {
    let mut rng = Rng::with_seed(6);
    let instances = Family::ALL.map(|family| {
        let [rows, cols] = [(); 2].map(|()| rng.choice([3, 20, 70, 150, 200]).unwrap());
        Instance::<T>::of_family(family, rows, cols, &mut rng).mirrored_if(rng.bool())
    });
    let stored = instances.each_ref().map(|i| Form::any(i, rng.bool(), &mut rng).store(i));
    let problems: Vec<_> =
        instances.iter().zip(&stored).map(|(i, s)| i.problem(s.matrix()).with_duals()).collect();
    let alone: Vec<_> = problems.iter().map(|problem| solver().solve(problem)).collect();
    for (instance, result) in instances.iter().zip(&alone) {
        assert!(check_certified(instance, result).is_some());
    }
    for threads in [1, 2, 64] {
        let mut solver = solver_with_threads(threads);
        for count in [problems.len(), 1, 0, 3] {
            let results = solver.solve_batch(&problems[..count]).unwrap();
            assert!(results == alone[..count], "{count} problems on {threads} threads");
        }
    }
}

#[test]
fn each_problem_gets_its_own_status() {
    let costs = [[2.0], [f64::NAN], [f64::INFINITY], [3.0]];
    let problems =
        costs.each_ref().map(|cost| Problem::new(Matrix::row_major(1, 1, cost).unwrap()));
    let results = solver_with_threads(2).solve_batch(&problems).unwrap();
    let totals: Vec<_> = results.into_iter().map(|result| result?.total()).collect();
    assert!(
        matches!(
            totals[..],
            [Ok(2.0), Err(Error::InvalidCost(_)), Err(Error::Infeasible), Ok(3.0)]
        ),
        "{totals:?}"
    );
}
