//! A constant matrix gives the identity.

use fastrand::Rng;

use crate::common::forms::Form;
use crate::common::instance::{Instance, Objective};
use crate::common::number::Number;
use crate::common::{for_both_types, solver};

for_both_types!(small_matrices_give_the_identity, large_matrices_give_the_identity);

fn check_identity<T: Number>(instance: &Instance<T>, form: Form) {
    let identity: Vec<_> =
        (0..instance.rows()).map(|row| (row < instance.cols).then_some(row)).collect();
    form.pose(instance, |problem| {
        let mut solver = solver();
        for problem in [problem, problem.partial(), problem.with_duals()] {
            assert_eq!(solver.solve(&problem).unwrap().col_of_row(), identity);
        }
    });
}

fn constants<T: Number>() -> Vec<T> {
    [[0.0, 7.0, -0.1].map(T::of).as_slice(), T::EXTREMES].concat()
}

fn constant<T: Number>([rows, cols]: [usize; 2], value: T, maximize: bool) -> Instance<T> {
    Instance::from_fn(rows, cols, |_, _| Some(value)).with(Objective::Full).mirrored_if(maximize)
}

fn small_matrices_give_the_identity<T: Number>() {
    for shape in [[1, 1], [4, 4], [3, 7], [7, 3], [1, 9], [9, 1], [17, 17]] {
        for (at, value) in constants::<T>().into_iter().enumerate() {
            let instance = constant(shape, value, at % 2 == 1);
            Form::all(&instance).into_iter().for_each(|form| check_identity(&instance, form));
        }
    }
}

fn large_matrices_give_the_identity<T: Number>() {
    let mut rng = Rng::with_seed(20);
    for shape in [[64, 64], [129, 129], [301, 301], [140, 150], [150, 140], [20, 500], [500, 20]] {
        for value in [T::default(), T::of(-3.0), rng.choice(constants()).unwrap()] {
            let instance = constant(shape, value, rng.bool());
            let others = [false, false, true].map(|sparse| Form::any(&instance, sparse, &mut rng));
            for form in [Form::ROW_MAJOR, Form::COL_MAJOR].into_iter().chain(others) {
                check_identity(&instance, form);
            }
        }
    }
}
