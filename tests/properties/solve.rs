//! One solve of a small problem, against exhaustive search.

use fastrand::Rng;
use hungarian::{Error, Matrix, Problem, Solution};

use crate::common::exhaustive::{check_result, check_solve, optimum};
use crate::common::forms::Form;
use crate::common::instance::{Instance, Objective};
use crate::common::number::Number;
use crate::common::{for_both_types, small, solver};

for_both_types!(
    every_form_and_objective_is_optimal,
    many_matrices_are_optimal_in_a_reused_solution,
    the_longer_side_gives_up_its_dearest_lines,
    a_limit_is_not_a_filter,
    partial_chooses_which_rows_stay_out,
    a_stored_zero_is_a_cost,
);

fn every_form_and_objective_is_optimal<T: Number>() {
    small::instances::<T>(1, 4).iter().for_each(check_solve);
}

fn many_matrices_are_optimal_in_a_reused_solution<T: Number>() {
    let (mut rng, mut solver) = (Rng::with_seed(2), solver());
    let mut solution = Solution::default();
    for instance in small::instances::<T>(3, 40) {
        let before = solution.clone();
        Form::any(&instance, rng.u8(..4) == 0, &mut rng).pose(&instance, |problem| {
            let wants_duals = !instance.is_partial() && rng.bool();
            let problem = if wants_duals { problem.with_duals() } else { problem };
            let result = solver.solve_into(&problem, &mut solution).map(|()| solution.clone());
            check_result(&instance, optimum(&instance).as_ref(), &result);
            match result {
                Ok(_) => assert_eq!(
                    matches!(solution.col_duals(), Err(Error::Unsupported(_))),
                    !wants_duals
                ),
                Err(_) => assert_eq!(solution, before, "a failed call changed the solution"),
            }
        });
    }
}

fn solved<T: Number, const COLS: usize>(
    rows: &[[f64; COLS]],
    objective: Objective<T>,
) -> Vec<Option<usize>> {
    let rows: Vec<_> = rows.iter().map(|row| row.map(T::of)).collect();
    let instance = Instance::from_rows(&rows).with(objective);
    check_solve(&instance);
    Form::ROW_MAJOR.pose(&instance, |p| solver().solve(&p).unwrap().col_of_row().to_vec())
}

fn the_longer_side_gives_up_its_dearest_lines<T: Number>() {
    let wide = [[9.0, 8.0, 1.0, 2.0], [9.0, 8.0, 2.0, 7.0]];
    assert_eq!(solved::<T, 4>(&wide, Objective::Full), [Some(3), Some(2)]);
    let tall = [[9.0, 9.0], [8.0, 8.0], [1.0, 2.0], [2.0, 7.0]];
    assert_eq!(solved::<T, 2>(&tall, Objective::Full), [None, None, Some(1), Some(0)]);
}

fn a_limit_is_not_a_filter<T: Number>() {
    // The best full assignment is 6 + 6, and both of its pairs are under the limit.
    let costs = [[1.0, 6.0], [6.0, 20.0]];
    assert_eq!(solved(&costs, Objective::Limit(T::of(7.0))), [Some(0), None]);
}

fn partial_chooses_which_rows_stay_out<T: Number>() {
    let no = f64::INFINITY;
    let costs = [[5.0, no, no], [3.0, no, no], [1.0, 90.0, no]];
    assert_eq!(solved::<T, 3>(&costs, Objective::Partial), [None, Some(0), Some(1)]);
}

fn a_stored_zero_is_a_cost<T: Number>() {
    let costs = [0.0, 4.0, 0.0].map(T::of);
    let matrix = Matrix::csr(2, 2, &[0, 1, 3], &[1, 1, 0], &costs);
    assert_eq!(solver().solve(&Problem::new(matrix)).unwrap().col_of_row(), [Some(1), Some(0)]);
}
