//! The published methods: their stages against worked examples, and their answers against
//! exhaustive search, the fast engine and an independent check of the duals.

#[allow(dead_code, reason = "it is shared with the other tests")]
mod common;

use fastrand::Rng;
use hungarian::{Error, Matrix, Method, Place, Problem, Solution};

use common::certificate::check_certified;
use common::exhaustive::{check_result, optimum};
use common::families::Family;
use common::forms::{Form, Layout};
use common::instance::{Instance, Objective};
use common::number::{Number, magnitude};
use common::{for_both_types, in_context, small, solver};

for_both_types!(
    every_method_matches_exhaustive_search_in_every_dense_form,
    every_method_matches_the_fast_engine,
    every_stage_is_a_tight_matching_under_better_duals,
    stages_are_few_however_wide_the_costs,
    unchosen_blockers_change_nothing,
    a_constant_matrix_gives_the_identity,
);

/// The rows' duals and then the columns', at each stage.
fn stages<T: Number>(method: Method, problem: &Problem<'_, T>) -> (Vec<Vec<T>>, Solution<T>) {
    let mut stages = Vec::new();
    let solution = method
        .solve_traced(problem, |stage| stages.push([stage.row_duals, stage.col_duals].concat()));
    (stages, solution.unwrap())
}

fn square<T: Number>(costs: &[T]) -> Problem<'_, T> {
    let side = costs.len().isqrt();
    Problem::new(Matrix::row_major(side, side, costs).unwrap())
}

fn for_methods(mut check: impl FnMut(Method)) {
    for &method in Method::ALL {
        in_context(|| format!("{method:?}"), || check(method));
    }
}

#[test]
fn kuhn_goes_through_the_four_covers_of_his_paper() {
    let ratings = Instance::from_rows(&[[8, 7, 9, 9], [5, 2, 7, 8], [6, 1, 4, 9], [2, 3, 2, 6]]);
    let printed = [
        [9, 8, 9, 6, 0, 0, 0, 0],
        [8, 7, 8, 5, 0, 0, 1, 1],
        [8, 6, 7, 4, 0, 0, 1, 2],
        [7, 5, 6, 3, 1, 0, 2, 3],
    ];
    for form in [Form::ROW_MAJOR, Form::COL_MAJOR] {
        let (covers, solution) =
            form.pose(&ratings, |problem| stages::<i64>(Method::Kuhn, &problem.maximize()));
        assert_eq!(covers, printed);
        assert_eq!(solution.col_of_row(), [0, 2, 3, 1].map(Some));
        assert_eq!(solution.total(), Ok(27));
    }
}

#[test]
fn kuhn_starts_from_smaller_column_maxima_and_then_takes_case_two() {
    let (covers, _) = stages::<i64>(Method::Kuhn, &square(&[2, 5, 1, 3]).maximize());
    assert_eq!(covers, [[0, 0, 2, 5], [1, 0, 1, 4]]);
}

#[test]
fn kuhn_keeps_the_cover_of_positive_ratings_non_negative() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..500 {
        let (rows, cols, top) = (rng.usize(1..9), rng.usize(1..9), 1 << rng.u32(1..40));
        let ratings: Vec<i64> = (0..rows * cols).map(|_| rng.i64(1..=top)).collect();
        let problem = Problem::new(Matrix::row_major(rows, cols, &ratings).unwrap()).maximize();
        let (covers, _) = stages(Method::Kuhn, &problem);
        assert!(covers.concat().iter().all(|&share| share >= 0), "{ratings:?}: {covers:?}");
    }
}

/// The stages were derived from each method's description, not recorded from the code.
#[test]
fn the_other_methods_take_their_own_steps() {
    let duals = |method| stages::<i64>(method, &square(&[1, 2, 3, 2, 4, 6, 3, 6, 9])).0;
    let reduced_and_shifted = [[1, 2, 3, 0, 0, 0], [1, 2, 3, 0, 1, 2], [1, 3, 4, -1, 1, 2]];
    assert_eq!(duals(Method::Munkres), reduced_and_shifted);
    let from_zero = [
        [0, 0, 0, 0, 0, 0],
        [1, 1, 1, 0, 0, 0],
        [1, 2, 2, 0, 0, 0],
        [2, 3, 3, -1, 0, 0],
        [2, 3, 4, -1, 0, 0],
        [2, 4, 5, -2, 0, 0],
        [3, 5, 6, -3, -1, 0],
    ];
    assert_eq!(duals(Method::Potentials), from_zero);
    let raised = [[1, 2, 3, 0, 0, 0], [1, 2, 3, 0, 1, 0], [1, 2, 3, 0, 1, 2], [0, 2, 3, 0, 2, 3]];
    assert_eq!(duals(Method::DinicKronrodSorted), raised);
    assert_eq!(duals(Method::DinicKronrod), raised);
}

#[test]
fn three_workers_cost_six() {
    for_methods(|method| {
        let solution = method.solve(&square::<i64>(&[2, 3, 3, 3, 2, 3, 3, 3, 2])).unwrap();
        assert_eq!(solution.col_of_row(), [0, 1, 2].map(Some));
        assert_eq!(solution.total(), Ok(6));
    });
}

fn small_instances<T: Number>(seed: u64, rounds: usize) -> impl Iterator<Item = Instance<T>> {
    let instances = small::instances::<T>(seed, rounds).into_iter();
    instances.filter(|instance| matches!(instance.objective, Objective::Full))
}

fn every_method_matches_exhaustive_search_in_every_dense_form<T: Number>() {
    let mut infeasible = 0;
    for instance in small_instances::<T>(2, 40) {
        let optimum = optimum(&instance);
        infeasible += usize::from(optimum.is_none());
        for form in Form::all(&instance) {
            let is_dense = !form.is_sparse() && form.layout != Layout::OnDemand;
            form.pose(&instance, |problem| {
                for_methods(|method| match method.solve(&problem) {
                    result if is_dense => check_result(&instance, optimum.as_ref(), &result),
                    result => assert!(matches!(result, Err(Error::Unsupported(_))), "{result:?}"),
                });
            });
        }
    }
    assert!(infeasible > 20);
}

fn every_method_matches_the_fast_engine<T: Number>() {
    let mut rng = Rng::with_seed(3);
    for family in Family::ALL {
        for [rows, cols] in [[45, 45], [20, 50], [50, 20], [31, 32]] {
            let instance = Instance::<T>::of_family(family, rows, cols, &mut rng);
            let instance = instance.mirrored_if(rng.bool());
            Form::ROW_MAJOR.pose(&instance, |problem| {
                let expected = instance.check_valid(&solver().solve(&problem).unwrap());
                for_methods(|method| {
                    let result = method.solve(&problem);
                    check_certified(&instance, &result).unwrap().assert_matches::<T>(&expected);
                    assert_eq!(result.unwrap().verify(&problem), Ok(()), "{family:?}");
                });
            });
        }
    }
}

/// Whole costs, so that the duals of floats are exact too.
fn every_stage_is_a_tight_matching_under_better_duals<T: Number>() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..300 {
        let (rows, cols, holes) = (rng.usize(1..10), rng.usize(1..10), rng.u8(..3));
        let cost = |_, _| (rng.u8(..5) >= holes).then(|| T::of(rng.i32(-20..60).into()));
        let instance = Instance::from_fn(rows, cols, cost).mirrored_if(rng.bool());
        Form::ROW_MAJOR.pose(&instance, |problem| {
            for_methods(|method| check_stages(&instance, &problem, method));
        });
    }
}

fn check_stages<T: Number>(instance: &Instance<T>, problem: &Problem<'_, T>, method: Method) {
    let sense = if instance.maximize { -1.0 } else { 1.0 };
    let (mut last, mut bound) = (Vec::new(), f64::NEG_INFINITY);
    let result = method.solve_traced(problem, |stage| {
        let duals = [stage.row_duals, stage.col_duals];
        assert_eq!(duals.map(<[T]>::len), instance.shape());
        let mut tight = 0;
        for (row, col, cost) in instance.entries() {
            let excess = sense * T::excess([duals[0][row], duals[1][col], T::default()], cost);
            assert!(excess <= 0.0, "({row}, {col}) beats its duals");
            tight += usize::from(excess == 0.0 && stage.col_of_row[row] == Some(col));
        }
        assert_eq!(tight, instance.row_of_col(stage.col_of_row).iter().flatten().count());
        last = duals.concat();
        let sum = sense * last.iter().map(|dual| dual.approximate()).sum::<f64>();
        assert!(sum > bound, "a change of the duals gained nothing");
        bound = sum;
    });
    if check_certified(instance, &result).is_some() {
        let solution = result.unwrap();
        assert_eq!(last, [solution.row_duals().unwrap(), solution.col_duals().unwrap()].concat());
    }
}

/// A method whose steps depended on the size of the costs would take billions of stages here.
fn stages_are_few_however_wide_the_costs<T: Number>() {
    let mut rng = Rng::with_seed(5);
    let widest = if T::is_integer() { 55 } else { 900 };
    for (side, holes) in [(6, 0), (6, 5), (25, 0), (25, 7)].repeat(6) {
        let cost = |row, col| {
            let cost = T::of((rng.f64() - 0.3) * 2f64.powi(rng.i32(0..widest)));
            (row == col || rng.u8(..10) >= holes).then_some(cost)
        };
        let instance = Instance::from_fn(side, side, cost).mirrored_if(rng.bool());
        Form::ROW_MAJOR.pose(&instance, |problem| {
            for_methods(|method| {
                let (stages, solution) = stages(method, &problem);
                assert!(stages.len() <= side * side, "{} stages", stages.len());
                assert_eq!(solution.verify(&problem), Ok(()));
                check_certified(&instance, &Ok(solution));
            });
        });
    }
}

fn unchosen_blockers_change_nothing<T: Number>() {
    let mut rng = Rng::with_seed(6);
    for blocker in [T::of(1e17), T::LARGEST] {
        for [rows, cols] in [[24, 24], [15, 24], [24, 15]] {
            let plain = Instance::<T>::of_family(Family::Uniform, rows, cols, &mut rng);
            let twin = plain.map(|row, col, cost| (row == col || rng.bool()).then_some(cost));
            let blocked = plain.map(|row, col, _| twin.cost(row, col).or(Some(blocker)));
            let expected = Form::ROW_MAJOR.pose(&twin, |problem| solver().solve(&problem).unwrap());
            let expected = twin.check_valid(&expected);
            Form::ROW_MAJOR.pose(&blocked, |problem| {
                for_methods(|method| {
                    let solution = method.solve(&problem).unwrap();
                    twin.check_valid(&solution).assert_matches::<T>(&expected);
                    assert_eq!(solution.verify(&problem), Ok(()));
                });
            });
        }
    }
}

fn a_constant_matrix_gives_the_identity<T: Number>() {
    for [rows, cols] in [[0, 0], [0, 3], [3, 0], [1, 1], [9, 9], [4, 7], [7, 4]] {
        for (value, maximize) in [(0.0, false), (-3.0, false), (5.0, false), (5.0, true)] {
            let instance = Instance::from_fn(rows, cols, |_, _| Some(T::of(value)));
            let identity: Vec<_> = (0..rows).map(|row| (row < cols).then_some(row)).collect();
            Form::COL_MAJOR.pose(&instance.mirrored_if(maximize), |problem| {
                for_methods(|method| {
                    assert_eq!(method.solve(&problem).unwrap().col_of_row(), identity);
                });
            });
        }
    }
}

/// Unlike the fast engine's, these answers have no tolerance.
#[test]
fn floats_are_solved_exactly() {
    for instance in small_instances::<f64>(7, 40) {
        let Some(optimum) = optimum(&instance) else { continue };
        Form::ROW_MAJOR.pose(&instance, |problem| {
            for_methods(|method| {
                let score = instance.check_valid(&method.solve(&problem).unwrap());
                assert_eq!(magnitude(score.objective - &optimum.objective).bits(), 0);
            });
        });
    }
}

#[test]
fn only_what_does_not_fit_overflows() {
    let (most, least) = (i64::MAX - 1, i64::MIN);
    for_methods(|method| {
        let solution = method.solve(&square(&[most, most - 1, most - 1, most])).unwrap();
        assert_eq!(solution.col_of_row(), [Some(1), Some(0)]);
        assert_eq!(solution.total(), Err(Error::Overflow));

        // The columns' duals are 2^64 - 2 apart, so they fit only if centred on zero.
        let costs = [least, most, least, most];
        let solution = method.solve(&square(&costs)).unwrap();
        assert_eq!(solution.total(), Ok(-2));
        assert_eq!(solution.verify(&square(&costs)), Ok(()));

        // Each column's dual must exceed the next one's by 2^62.
        let cost = |row, col| (row == col).then_some(0).or((row + 1 == col).then_some(least / 2));
        let chain = Instance::from_fn(6, 6, cost);
        let solution = Form::ROW_MAJOR.pose(&chain, |problem| method.solve(&problem).unwrap());
        assert_eq!((solution.total(), solution.row_duals()), (Ok(0), Err(Error::Overflow)));
    });
}

#[test]
fn nan_is_invalid_unless_it_forbids() {
    let costs = [1.0, 9.0, f64::NAN, 2.0, 3.0, 4.0];
    let problem = Problem::new(Matrix::row_major(3, 2, &costs).unwrap());
    for_methods(|method| {
        let place = Place { row: Some(1), col: Some(0) };
        assert_eq!(method.solve(&problem), Err(Error::InvalidCost(place)));
        assert_eq!(method.solve(&problem.nan_forbids()).unwrap().total(), Ok(3.0));
    });
}

#[test]
fn other_objectives_and_hints_are_unsupported() {
    let plain = square::<i64>(&[1, 2, 3, 4]);
    let skips = plain.skip_costs(Some(&[1, 1]), None);
    for problem in [plain.partial(), plain.cost_limit(3), skips, plain.warm_start(&[], &[])] {
        for_methods(|method| assert!(matches!(method.solve(&problem), Err(Error::Unsupported(_)))));
    }
}

#[test]
fn absurd_sizes_are_refused_before_any_cost_is_read() {
    for [rows, cols] in [[1 << 28, 1 << 28], [(1 << 31) - 1; 2], [1, 1 << 31], [usize::MAX, 0]] {
        let problem = Problem::new(Matrix::strided(rows, cols, &[f64::NAN], 0, [0, 0]).unwrap());
        for_methods(|method| assert_eq!(method.solve(&problem), Err(Error::OutOfMemory)));
    }
}

/// Memory is reserved by a formula, which the longest and thinnest shapes would show to be short.
#[test]
fn thin_shapes_have_room() {
    for blocker in [9.0, f64::MAX] {
        for [rows, cols] in [[1, 3000], [3000, 2]] {
            let mut costs = vec![blocker; rows * cols];
            (costs[0], costs[rows * cols - 1]) = (0.5, 0.25);
            let problem = Problem::new(Matrix::row_major(rows, cols, &costs).unwrap());
            let total = if rows == 1 { 0.25 } else { 0.75 };
            for_methods(|method| assert_eq!(method.solve(&problem).unwrap().total(), Ok(total)));
        }
    }
}
