//! Small problems against exhaustive search, and bad bounds.

use fastrand::Rng;
use hungarian::{Error, Matrix, Place, Problem};

use super::oracle::{Bounded, EXTREME, TAME, small_problems};
use crate::common::forms::Form;
use crate::common::instance::Instance;
use crate::common::number::Number;
use crate::common::{for_both_types, in_context, solver, solver_with_threads};

for_both_types!(
    every_form_and_objective_is_optimal,
    extreme_costs_are_optimal,
    hints_never_change_the_optimum,
    batches_are_optimal_on_any_threads,
);

fn every_form_and_objective_is_optimal<T: Number>() {
    let (mut solver, mut outcomes) = (solver(), [0; 2]);
    for bounded in small_problems::<T>(110, 1, &TAME) {
        let optimum = bounded.optimum();
        outcomes[usize::from(optimum.is_some())] += 1;
        for form in Form::all(&bounded.instance) {
            bounded.pose(form, |problem| {
                let result = solver.solve(&bounded.with_proof(problem));
                bounded.check_result(optimum.as_ref(), &result);
                if let (Ok(solution), false) = (result, bounded.instance.is_partial()) {
                    assert_eq!(solution.verify(&problem), Ok(()));
                }
            });
        }
    }
    assert!(outcomes[0] > 20 && outcomes[1] > 50, "{outcomes:?}");
}

fn extreme_costs_are_optimal<T: Number>() {
    let (mut rng, mut solver) = (Rng::with_seed(111), solver());
    for bounded in small_problems::<T>(112, 8, &EXTREME) {
        let optimum = bounded.optimum();
        bounded.pose(Form::any(&bounded.instance, rng.bool(), &mut rng), |problem| {
            bounded.check_result(optimum.as_ref(), &solver.solve(&problem));
            let result = solver.solve(&bounded.with_proof(problem));
            bounded.check_result(optimum.as_ref(), &result);
            if let Some(solution) = result.ok().filter(|solution| solution.row_duals().is_ok()) {
                assert_eq!(solution.verify(&problem), Ok(()));
            }
        });
    }
}

fn hints_never_change_the_optimum<T: Number>() {
    let (mut rng, mut solver) = (Rng::with_seed(113), solver());
    for bounded in small_problems::<T>(114, 4, &[&TAME[..], &EXTREME].concat()) {
        let optimum = bounded.optimum();
        bounded.pose(Form::any(&bounded.instance, rng.bool(), &mut rng), |problem| {
            let problem = bounded.with_proof(problem);
            let cold = solver.solve(&problem).unwrap_or_default();
            let good = [cold.row_duals(), cold.col_duals()].map(|d| d.unwrap_or_default().to_vec());
            let junk = [(); 2].map(|()| (0..rng.usize(..8)).map(|_| T::junk(&mut rng)).collect());
            let stale = [(); 2].map(|()| (0..5).map(|_| TAME[1].draw(&mut rng)).collect());
            for hints @ [of_rows, of_cols] in &[good, junk, stale] {
                let result = solver.solve(&problem.warm_start_from_duals(of_rows, of_cols));
                in_context(
                    || format!("{hints:?}"),
                    || bounded.check_result(optimum.as_ref(), &result),
                );
            }
        });
    }
}

/// A column that takes no pair still has a dual, which a large hint would round away.
#[test]
fn a_closed_column_gets_a_precise_dual_from_any_hint() {
    let instance = Instance::from_rows(&[[3e-20, 4e-20, 1e-20], [5e-20, 7e-20, 9e-20], [6e-20; 3]]);
    let mut bounded = Bounded::uniform(instance, [[1, 1], [0, 2]]);
    bounded.maxima[1][2] = 0;
    bounded.pose(Form::ROW_MAJOR, |problem| {
        let problem = problem.with_duals().warm_start_from_duals(&[], &[0.0, 0.0, 3.0]);
        bounded.check_result(bounded.optimum().as_ref(), &solver().solve(&problem));
    });
}

fn batches_are_optimal_on_any_threads<T: Number>() {
    let (mut rng, all) = (Rng::with_seed(115), small_problems::<T>(116, 2, &TAME));
    let store =
        |each: &Bounded<T>| Form::any(&each.instance, rng.bool(), &mut rng).store(&each.instance);
    let stored: Vec<_> = all.iter().map(store).collect();
    let problems: Vec<_> =
        all.iter().zip(&stored).map(|(each, s)| each.problem(s.matrix())).collect();
    let results = solver().solve_batch(&problems).unwrap();
    for (bounded, result) in all.iter().zip(&results) {
        in_context(
            || bounded.to_string(),
            || bounded.check_result(bounded.optimum().as_ref(), result),
        );
    }
    assert!(solver_with_threads(3).solve_batch(&problems).unwrap() == results);
}

#[test]
fn a_constant_matrix_gives_the_identity() {
    for (lines, pairs) in [(3, 3), (5, 2), (40, 40), (40, 25), (150, 150), (150, 100)] {
        let instance = Instance::from_fn(lines, lines, |_, _| Some(7.0));
        let fixed =
            Bounded { fixed: Some(pairs), ..Bounded::uniform(instance.clone(), [[0, 1]; 2]) };
        let with_minima = Bounded::uniform(instance.clone(), [[1, 1]; 2]);
        for (bounded, pairs) in [(fixed, pairs), (with_minima, lines)] {
            for form in [Form::ROW_MAJOR, Form::COL_MAJOR, Form::CSR] {
                let found: Vec<_> = bounded.certified(form).unwrap().pairs().collect();
                assert_eq!(found, Vec::from_iter((0..pairs).map(|line| (line, line))), "{form:?}");
            }
        }
    }
}

#[test]
fn one_number_stands_for_all_lines_and_huge_ones_overflow_nothing() {
    let problem = Problem::new(Matrix::row_major(2, 3, &[1, 2, 9, 1, 2, 3]).unwrap());
    let total = |problem: Problem<'_, i64>| solver().solve(&problem)?.total();
    let huge = usize::MAX;
    assert_eq!(total(problem.row_pairs(0, huge)), Ok(6));
    assert_eq!(total(problem.col_pairs(0, huge)), Ok(2));
    assert_eq!(total(problem.row_pairs(0, huge).col_pairs(0, huge)), Ok(18));
    assert_eq!(total(problem.row_pairs(0, huge).col_pairs(0, huge).fixed_pairs(5)), Ok(9));
    assert_eq!(total(problem.row_pairs(huge, huge).col_pairs(huge, huge)), Err(Error::Infeasible));
    assert_eq!(total(problem.row_pairs(4, 4).col_pairs(0, 2).partial()), Err(Error::Infeasible));
    assert_eq!(total(problem.fixed_pairs(huge)), Err(Error::Infeasible));
}

#[test]
fn bad_bounds_are_refused_with_their_line() {
    let at = |row, col| Place { row, col };
    let costs = [1.0; 6];
    for matrix in [Matrix::row_major(2, 3, &costs), Matrix::col_major(2, 3, &costs)] {
        let problem = Problem::new(matrix.unwrap());
        for (problem, place) in [
            (problem.row_pairs(&[1, 3], 2), at(Some(1), None)),
            (problem.col_pairs(1, &[1, 1, 0]), at(None, Some(2))),
            (problem.col_pairs(usize::MAX, usize::MAX - 1), at(None, Some(0))),
            (problem.row_pairs(0, &[1, 1, 1]), at(None, None)),
            (problem.col_pairs(&[0, 0], 1), at(None, None)),
        ] {
            for error in [solver().solve(&problem).err(), solver().cover(&problem).err()] {
                assert!(
                    matches!(error, Some(Error::InvalidArgument(_, at)) if at == place),
                    "{error:?}"
                );
            }
        }
    }
}

/// Even in a line that may have no pair, and in a problem that is infeasible anyway.
#[test]
fn an_invalid_cost_is_found_wherever_it_is() {
    let closed = [0, 2, 1];
    for cell in 0..9 {
        let mut costs = [1.0; 9];
        costs[cell] = f64::NAN;
        let problem = Problem::new(Matrix::row_major(3, 3, &costs).unwrap());
        let place = Place { row: Some(cell / 3), col: Some(cell % 3) };
        for problem in [
            problem.row_pairs(0, &closed),
            problem.col_pairs(0, &closed),
            problem.fixed_pairs(0),
            problem.fixed_pairs(4),
        ] {
            assert_eq!(solver().solve(&problem), Err(Error::InvalidCost(place)));
        }
    }
}
