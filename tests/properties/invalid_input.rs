//! Bad input gets an error that names its cause and place.

use std::ops::ControlFlow;

use fastrand::Rng;
use hungarian::{Error, Matrix, Place, Problem, SparseIndex, VectorLevel};

use crate::common::certificate::check_certified;
use crate::common::families::Family;
use crate::common::forms::{Form, Layout};
use crate::common::instance::{Instance, Objective};
use crate::common::solver;

fn place(row: Option<usize>, col: Option<usize>) -> Place {
    Place { row, col }
}

/// The error of each call.
fn errors(problem: &Problem<'_, f64>) -> [Option<Error>; 6] {
    let mut solver = solver();
    [
        solver.solve(problem).err(),
        solver.solve(&problem.warm_start(&[Some(0)], &[0.0])).err(),
        solver.solve_batch(&[*problem]).unwrap()[0].clone().err(),
        solver.k_best(problem, 2).err(),
        solver.bottleneck(problem).err(),
        solver.cover(problem).err(),
    ]
}

/// The forms that store each cost once. The 32-bit ones turn NaN into an invalid infinity.
fn tidy_forms(valid: &Instance<f64>) -> impl Iterator<Item = Form> {
    Form::all(valid)
        .into_iter()
        .filter(|f| !matches!(f.layout, Layout::Untidy(_) | Layout::Repeated))
}

#[test]
fn every_call_places_an_invalid_cost_in_every_form() {
    let mut rng = Rng::with_seed(47);
    for [rows, cols] in [[1, 1], [4, 4], [3, 19], [19, 3], [131, 133]] {
        let valid = Instance::<f64>::of_family(Family::Ties, rows, cols, &mut rng);
        for form in tidy_forms(&valid) {
            let (row, col) = (rng.usize(..rows), rng.usize(..cols));
            let mut instance = valid.clone();
            instance.allowed[row][col].1 = rng.choice([f64::NAN, f64::NEG_INFINITY]).unwrap();
            let expected = Some(Error::InvalidCost(place(Some(row), Some(col))));
            form.pose(&instance.mirrored_if(rng.bool()), |problem| {
                assert_eq!(errors(&problem), [expected; 6]);
                for problem in
                    [problem.partial(), problem.cost_limit(0.0), problem.skip_costs(None, None)]
                {
                    assert_eq!(solver().solve(&problem).err(), expected);
                }
            });
        }
    }
}

/// A vector minimum drops NaN in some lanes and at some levels, and a row's tail is read apart.
#[test]
fn nan_is_seen_in_every_lane_at_every_level() {
    let mut rng = Rng::with_seed(48);
    for [rows, cols] in [[21, 21], [131, 131], [135, 67]] {
        let mut costs = Family::Uniform.costs(rows, cols, &mut rng);
        for level in VectorLevel::available() {
            let mut solver = solver();
            solver.set_vector_level(level).unwrap();
            for col in 0..cols {
                let row = rng.usize(..rows);
                let kept = std::mem::replace(&mut costs[row * cols + col], f64::NAN);
                let halves: Vec<_> = costs.iter().map(|&cost| cost as f32).collect();
                for matrix in
                    [Matrix::row_major(rows, cols, &costs), Matrix::row_major(rows, cols, &halves)]
                {
                    let error = solver.solve(&Problem::new(matrix.unwrap())).err();
                    assert_eq!(
                        error,
                        Some(Error::InvalidCost(place(Some(row), Some(col)))),
                        "{level:?}"
                    );
                }
                costs[row * cols + col] = kept;
            }
        }
    }
}

#[test]
fn an_invalid_cost_is_reported_before_infeasibility() {
    for len in [3, 150] {
        let cost =
            |row, col| (row > 0).then_some(if row + col == 2 * len - 2 { f64::NAN } else { 1.0 });
        let expected = Some(Error::InvalidCost(place(Some(len - 1), Some(len - 1))));
        for form in [Form::ROW_MAJOR, Form::COL_MAJOR, Form::CSR] {
            form.pose(&Instance::from_fn(len, len, cost), |p| {
                assert_eq!(errors(&p), [expected; 6])
            });
        }
    }
}

#[test]
fn nan_forbids_when_asked_to() {
    let mut rng = Rng::with_seed(49);
    for [rows, cols] in [[2, 2], [6, 9], [37, 37], [150, 150], [160, 130]] {
        let full = Instance::<f64>::of_family(Family::Euclidean, rows, cols, &mut rng);
        for objective in [Objective::Full, Objective::Limit(0.2)] {
            let instance = full
                .map(|_, _, cost| rng.bool().then_some(cost))
                .with(objective)
                .mirrored_if(rng.bool());
            let mut with_nans = instance.clone();
            with_nans.allowed =
                full.map(|row, col, _| instance.cost(row, col).or(Some(f64::NAN))).allowed;
            for form in tidy_forms(&full) {
                form.pose(&with_nans, |problem| {
                    check_certified(&instance, &solver().solve(&problem.nan_forbids().with_duals()))
                });
            }
        }
    }
    let halves = [f32::NAN, 2.0, 3.0, -f32::NAN];
    let problem = Problem::new(Matrix::row_major(2, 2, &halves).unwrap());
    assert_eq!(solver().solve(&problem).err().map(|error| error.place().row.is_some()), Some(true));
    assert_eq!(solver().solve(&problem.nan_forbids()).unwrap().total(), Ok(5.0));
}

#[test]
fn bad_limits_and_skip_costs_are_refused() {
    let costs = [1.0; 6];
    for matrix in [Matrix::row_major(2, 3, &costs), Matrix::col_major(2, 3, &costs)] {
        let problem = Problem::new(matrix.unwrap());
        let error = |problem| solver().solve(&problem).unwrap_err();
        for bad in [
            problem.cost_limit(f64::NAN),
            problem.cost_limit(f64::NEG_INFINITY),
            problem.maximize().cost_limit(f64::INFINITY),
            problem.skip_costs(Some(&[0.0; 3]), None),
            problem.skip_costs(None, Some(&[0.0; 2])),
        ] {
            assert!(matches!(error(bad), Error::InvalidArgument(..)), "{bad:?}");
        }
        let bad_row = problem.skip_costs(Some(&[0.0, f64::NAN]), None);
        assert_eq!(error(bad_row), Error::InvalidCost(place(Some(1), None)));
        let bad_col = problem.skip_costs(None, Some(&[0.0, 0.0, f64::NEG_INFINITY]));
        assert_eq!(error(bad_col), Error::InvalidCost(place(None, Some(2))));
    }
}

#[test]
fn a_matrix_must_lie_inside_its_slice() {
    let costs = [0_i64; 6];
    for result in [
        Matrix::row_major(2, 2, &costs),
        Matrix::col_major(2, 4, &costs),
        Matrix::row_major(usize::MAX / 2 + 4, 2, &costs),
        Matrix::strided(2, 3, &costs, 1, [3, 1]),
        Matrix::strided(2, 3, &costs, 2, [-3, 1]),
        Matrix::strided(2, 3, &costs, usize::MAX, [3, 1]),
        Matrix::strided(3, 3, &costs, 0, [isize::MIN, isize::MAX]),
    ] {
        assert!(matches!(result, Err(Error::InvalidArgument(..))), "{result:?}");
    }
}

/// Three lines of width four, with five costs.
fn check_malformed<I: SparseIndex>(index: fn(i64) -> I) {
    let costs = [1.0; 5];
    let cases: [(&[i64], &[i64], Option<usize>); 11] = [
        (&[], &[0, 1, 1, 2, 3], None),
        (&[0, 2, 5], &[0, 1, 1, 2, 3], None),
        (&[0, 2, 3, 5], &[0, 1, 1, 2], None),
        (&[1, 2, 3, 5], &[0, 1, 1, 2, 3], Some(0)),
        (&[0, -1, 3, 5], &[0, 1, 1, 2, 3], Some(0)),
        (&[0, 3, 2, 5], &[0, 1, 1, 2, 3], Some(1)),
        (&[0, 2, 3, 6], &[0, 1, 1, 2, 3], Some(2)),
        (&[0, 2, 3, 4], &[0, 1, 1, 2, 3], Some(2)),
        (&[0, 2, 3, 5], &[0, 1, 4, 2, 3], Some(1)),
        (&[0, 2, 3, 5], &[0, 1, 1, 2, -1], Some(2)),
        (&[0, 2, 3, 5], &[0, i32::MAX as i64, 1, 2, 3], Some(0)),
    ];
    for (offsets, indices, line) in cases {
        let stored =
            [offsets, indices].map(|array| array.iter().map(|&i| index(i)).collect::<Vec<_>>());
        for (matrix, expected) in [
            (Matrix::csr(3, 4, &stored[0], &stored[1], &costs), place(line, None)),
            (Matrix::csc(4, 3, &stored[0], &stored[1], &costs), place(None, line)),
        ] {
            for error in errors(&Problem::new(matrix)) {
                assert!(
                    matches!(error, Some(Error::InvalidArgument(_, at)) if at == expected),
                    "{offsets:?}, {indices:?}: {error:?}"
                );
            }
        }
    }
}

#[test]
fn malformed_sparse_arrays_are_placed() {
    check_malformed(|index| index);
    check_malformed(|index| index as i32);
    check_malformed(|index| index as u32);
    check_malformed(|index| index as usize);
}

#[test]
fn a_row_that_cannot_be_filled_cancels() {
    let fill_row = |row: usize, out: &mut [f64]| {
        out.fill(1.0);
        if row == 2 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    for [rows, cols] in [[3, 3], [200, 200], [200, 5]] {
        let problem = Problem::new(Matrix::on_demand(rows, cols, &fill_row));
        assert_eq!(errors(&problem), [Some(Error::Cancelled); 6]);
    }
}

#[test]
fn options_that_a_call_cannot_honour_are_refused() {
    let problem = Problem::new(Matrix::row_major(1, 1, &[1.0]).unwrap());
    for problem in [problem.with_duals(), problem.warm_start(&[], &[])] {
        let [solve, _, _, others @ ..] = errors(&problem);
        assert_eq!(solve, None);
        assert!(
            others.iter().all(|error| matches!(error, Some(Error::Unsupported(_)))),
            "{others:?}"
        );
    }
}

#[test]
fn messages_name_the_cause_and_the_place() {
    let message = |matrix| solver().solve(&Problem::new(matrix)).unwrap_err().to_string();
    assert_eq!(
        message(Matrix::row_major(2, 3, &[0.0, 0.0, 0.0, 0.0, 0.0, f64::NAN]).unwrap()),
        "a cost is NaN or infinitely good at row 1, column 2"
    );
    assert_eq!(
        message(Matrix::row_major(1, 1, &[f64::INFINITY]).unwrap()),
        "the allowed pairs admit no such assignment"
    );
    let outside = Matrix::csr(2, 2, &[0, 1, 2], &[0, 2], &[1.0, 1.0]);
    assert_eq!(message(outside), "invalid argument: an index is outside the matrix at row 1");
    assert_eq!(
        message(outside.transpose()),
        "invalid argument: an index is outside the matrix at column 1"
    );
}
