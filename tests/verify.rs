//! `verify` accepts the library's own proofs, and nothing that exhaustive search can beat.

#[allow(dead_code, reason = "it is shared with the other tests")]
mod common;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fastrand::Rng;
use hungarian::{Error, Matrix, Method, Place, Problem, Solution, verify};

use common::certificate::proves;
use common::exhaustive::{Assignment, ranked};
use common::families::Family;
use common::forms::{Form, in_every_form};
use common::instance::{Instance, Objective};
use common::number::Number;
use common::small::{self, Palette};
use common::{for_both_types, solver};

for_both_types!(
    own_answers_pass_in_every_form_and_objective,
    large_answers_pass_and_fail_once_spoiled,
    just_the_optimal_assignments_pass,
    spoiled_duals_pass_just_where_they_still_prove,
);

/// A solution as plain data, to be spoiled.
#[derive(Clone)]
struct Claim<T> {
    col_of_row: Assignment,
    duals: [Vec<T>; 2],
    total: Option<T>,
}

impl<T: Number> Claim<T> {
    /// `None` if the problem is infeasible or has no duals that fit.
    fn solved(instance: &Instance<T>) -> Option<Self> {
        Self::of(&Form::ROW_MAJOR.pose(instance, |p| solver().solve(&p.with_duals())).ok()?)
    }

    fn of(solution: &Solution<T>) -> Option<Self> {
        let duals = [solution.row_duals().ok()?.to_vec(), solution.col_duals().ok()?.to_vec()];
        Some(Self { col_of_row: solution.col_of_row().to_vec(), duals, total: None })
    }

    fn check(&self, problem: &Problem<'_, T>) -> Result<(), Error> {
        verify(problem, &self.col_of_row, &self.duals[0], &self.duals[1], self.total)
    }

    fn passes(&self, problem: &Problem<'_, T>) -> bool {
        let outcome = self.check(problem);
        assert!(matches!(outcome, Ok(()) | Err(Error::NotOptimal(..))), "{outcome:?}");
        outcome.is_ok()
    }
}

fn nudged<T: Number>(value: T, by: f64) -> T {
    T::of(value.approximate() + by)
}

fn square<T: Number>(costs: &[T]) -> Problem<'_, T> {
    let side = costs.len().isqrt();
    Problem::new(Matrix::row_major(side, side, costs).unwrap())
}

/// Small problems with every objective that has duals, whose arithmetic is exact.
fn tame_instances<T: Number>(seed: u64) -> Vec<(Instance<T>, Claim<T>)> {
    let mut rng = Rng::with_seed(seed);
    let mut found = Vec::new();
    for _ in 0..150 {
        let shape = [rng.usize(1..5), rng.usize(1..5)];
        let palette = if rng.bool() { Palette::Ties } else { Palette::Moderate };
        let matrix = small::matrix::<T>(shape, palette, &mut rng);
        for objective in small::objectives(shape, &mut rng, |rng| palette.draw(rng)) {
            let instance = matrix.with(objective).mirrored_if(rng.bool());
            found.extend(Claim::solved(&instance).map(|claim| (instance, claim)));
        }
    }
    found
}

fn own_answers_pass_in_every_form_and_objective<T: Number>() {
    let mut passed = 0;
    for instance in small::instances::<T>(11, 12) {
        in_every_form(&instance, |problem| {
            let classic = Method::ALL.iter().map(|method| method.solve(&problem));
            for solution in classic.chain([solver().solve(&problem.with_duals())]).flatten() {
                if solution.row_duals().is_ok() {
                    assert_eq!(solution.verify(&problem), Ok(()), "{solution:?}");
                    passed += 1;
                }
            }
        });
    }
    assert!(passed > 10_000);
}

fn large_answers_pass_and_fail_once_spoiled<T: Number>() {
    let mut rng = Rng::with_seed(12);
    for (family, [rows, cols]) in
        Family::ALL.into_iter().flat_map(|f| [[150, 150], [90, 140], [140, 90]].map(|s| (f, s)))
    {
        let matrix = Instance::<T>::of_family(family, rows, cols, &mut rng);
        let costs: Vec<T> = matrix.entries().map(|(_, _, cost)| cost).collect();
        let objectives =
            small::objectives([rows, cols], &mut rng, |r| costs[r.usize(..costs.len())]);
        for objective in objectives.into_iter().take(6) {
            let instance = matrix.with(objective).mirrored_if(rng.bool());
            Form::any(&instance, rng.bool(), &mut rng).pose(&instance, |problem| {
                let Ok(solution) = solver().solve(&problem.with_duals()) else { return };
                assert_eq!(solution.verify(&problem), Ok(()), "{family:?}");

                let size: f64 = solution.total().unwrap().approximate().abs();
                let error = if T::is_integer() { 1.0 } else { 1e-8 * size.max(1.0) };
                let error = if rng.bool() { error } else { -error };
                let mut claim = Claim::of(&solution).unwrap();
                claim.total = Some(nudged(solution.total().unwrap(), error));
                assert!(!claim.passes(&problem), "{family:?}: a wrong total");
                claim.total = None;
                let side = &mut claim.duals[rng.usize(..2)];
                let line = rng.usize(..side.len());
                // A dual may dwarf the total, and then so does its rounding.
                let largest = side.iter().map(|dual| dual.approximate().abs()).fold(0.0, f64::max);
                let rounding = if T::is_integer() { 0.0 } else { 1e-12 * largest };
                side[line] = nudged(side[line], error + rounding.copysign(error));
                assert!(!claim.passes(&problem), "{family:?}: a wrong dual");
            });
        }
    }
}

/// Optimal duals prove every optimal assignment, and no other.
fn just_the_optimal_assignments_pass<T: Number>() {
    let (mut rng, mut verdicts) = (Rng::with_seed(13), [0, 0]);
    for (instance, mut claim) in tame_instances::<T>(14) {
        let best = ranked(&instance).remove(0).0.objective;
        // These also use forbidden pairs, and leave out lines that must be assigned.
        let anything = Instance::from_fn(instance.rows(), instance.cols, |_, _| Some(T::default()));
        Form::any(&instance, rng.bool(), &mut rng).pose(&instance, |problem| {
            for (_, assignment) in ranked(&anything.with(Objective::Limit(T::default()))) {
                let is_allowed = |(row, col): (usize, &Option<usize>)| {
                    col.is_none_or(|col| instance.cost(row, col).is_some())
                };
                let is_optimal = assignment.iter().enumerate().all(is_allowed)
                    && instance.score(&assignment).is_some_and(|score| score.objective == best);
                claim.col_of_row = assignment;
                assert_eq!(claim.passes(&problem), is_optimal, "{:?}", claim.col_of_row);
                verdicts[usize::from(is_optimal)] += 1;
            }
        });
    }
    assert!(verdicts.iter().all(|&count| count > 1000), "{verdicts:?}");
}

/// One dual rises and another falls, so their sum gives nothing away.
fn spoiled_duals_pass_just_where_they_still_prove<T: Number>() {
    let (mut rng, mut verdicts) = (Rng::with_seed(15), [0, 0]);
    for (instance, claim) in tame_instances::<T>(16) {
        for sparse in [false, true].repeat(4) {
            let (mut claim, step) = (claim.clone(), f64::from(rng.i32(1..20)));
            for step in [step, -step] {
                let side = &mut claim.duals[rng.usize(..2)];
                let line = rng.usize(..side.len());
                side[line] = nudged(side[line], step);
            }
            let [u, v] = &claim.duals;
            let expected = proves(&instance, &claim.col_of_row, [u, v]).is_ok();
            Form::any(&instance, sparse, &mut rng).pose(&instance, |problem| {
                assert_eq!(claim.passes(&problem), expected, "{:?}", claim.duals);
            });
            verdicts[usize::from(expected)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 500), "{verdicts:?}");
}

const DIAGONAL: [Option<usize>; 2] = [Some(0), Some(1)];

/// The diagonal is worse than the optimum by `loss`, out of 2.
fn near_tie(loss: f64) -> [f64; 4] {
    [1.0, 1.0 - loss, 1.0, 1.0]
}

#[test]
fn the_tolerance_is_as_stated_at_any_scale() {
    for scale in [1e-290, 1e-20, 1.0, 1e20, 8e307] {
        for (loss, passes) in [(1.9e-10, true), (2.1e-10, false)] {
            let costs = near_tie(loss).map(|cost| cost * scale);
            let outcome = verify(&square(&costs), &DIAGONAL, &[scale; 2], &[0.0; 2], None);
            assert_eq!(outcome.is_ok(), passes, "{loss} at {scale}");
        }
    }
}

#[test]
fn small_misses_add_up() {
    let side = 100;
    let diagonal: Vec<_> = (0..side).map(Some).collect();
    let mut costs = vec![1.0; side * side];
    let check = |costs: &[f64]| verify(&square(costs), &diagonal, &[1.0; 100], &[0.0; 100], None);
    costs[1] -= 1e-9;
    assert_eq!(check(&costs), Ok(()));
    (1..side).for_each(|row| costs[row * side + (row + 1) % side] -= 1e-9);
    assert!(check(&costs).is_err());
}

#[test]
fn huge_unchosen_costs_loosen_nothing() {
    let diagonal = [0, 1, 2].map(Some);
    for huge in [1e17, f64::MAX] {
        let [a, b, c, d] = near_tie(1e-8);
        let costs = [a, b, huge, c, d, huge, huge, huge, 1.0];
        for shift in [0.0, 1e9, 1e16, huge] {
            let (u, v) = ([1.0 + shift; 3], [-shift; 3]);
            assert!(verify(&square(&costs), &diagonal, &u, &v, None).is_err(), "{huge}, {shift}");
        }
    }
}

#[test]
fn huge_duals_pass_only_where_they_are_exact() {
    for shift in [1e17, 1e300, f64::MAX] {
        let (u, v) = ([shift; 2], [-shift; 2]);
        assert!(verify(&square(&[9.0, 1.0, 1.0, 9.0]), &DIAGONAL, &u, &v, None).is_err());
        assert_eq!(verify(&square(&[0.0, 1.0, 1.0, 0.0]), &DIAGONAL, &u, &v, None), Ok(()));
    }
}

#[test]
fn a_huge_bargain_excuses_the_rounding_of_the_duals_that_it_forces_and_no_other() {
    let no = f64::INFINITY;
    let costs = [
        [1.5, -1e17, no, no], //
        [no, 2.5, no, no],
        [no, no, 1.0, 2.0],
        [no, no, 2.0, 1.0],
    ];
    let problem = square(costs.as_flattened()).with_duals();
    let mut claim = Claim::of(&solver().solve(&problem).unwrap()).unwrap();
    assert_eq!(claim.check(&problem), Ok(()));
    claim.duals[0][2..].fill(1.0);
    claim.duals[1][2..].fill(0.0);
    assert_eq!(claim.check(&problem), Ok(()));
    claim.col_of_row.swap(2, 3);
    assert!(!claim.passes(&problem));
}

#[test]
fn duals_and_totals_that_are_not_finite_fail() {
    let problem = square(&[1.0, 2.0, 2.0, 1.0]);
    let good =
        Claim { col_of_row: DIAGONAL.into(), duals: [vec![1.0; 2], vec![0.0; 2]], total: None };
    assert!(good.passes(&problem));
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        assert!(!Claim { total: Some(bad), ..good.clone() }.passes(&problem));
        for (side, line) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let mut claim = good.clone();
            claim.duals[side][line] = bad;
            assert!(!claim.passes(&problem));
        }
    }
}

#[test]
fn sums_neither_wrap_nor_overflow() {
    // These duals sum to the costs only modulo 2^64.
    assert!(verify(&square(&[0]), &[Some(0)], &[i64::MIN], &[i64::MIN], None).is_err());
    assert!(verify(&square(&[f64::MAX]), &[Some(0)], &[f64::MAX], &[f64::MAX], None).is_err());

    let most = i64::MAX - 1;
    let check = |total| verify(&square(&[most; 4]), &DIAGONAL, &[most; 2], &[0; 2], Some(total));
    assert_eq!(check(i64::MAX), Ok(()));
    assert!(check(most.wrapping_add(most)).is_err() && check(most).is_err());

    let rows = [f64::MAX, f64::MAX, f64::MIN];
    let costs = rows.map(|cost| [cost; 3]);
    let problem = square(costs.as_flattened());
    let check = |total| verify(&problem, &[0, 1, 2].map(Some), &rows, &[0.0; 3], Some(total));
    assert_eq!(check(f64::MAX), Ok(()));
    assert!(check(f64::INFINITY).is_err() && check(0.0).is_err());
}

#[test]
fn a_failure_says_where() {
    let place = |row, col| Place { row, col };
    let costs: [i64; 6] = [1, 5, 5, 5, 2, 1];
    let transposed = [1, 5, 5, 2, 5, 1];
    for matrix in [Matrix::row_major(2, 3, &costs), Matrix::col_major(2, 3, &transposed)] {
        let problem = Problem::new(matrix.unwrap());
        let fault = |links: [Option<usize>; 2], u: [i64; 2], v: [i64; 3]| match verify(
            &problem, &links, &u, &v, None,
        ) {
            Err(Error::NotOptimal(_, place)) => place,
            outcome => panic!("{outcome:?}"),
        };
        assert_eq!(fault(DIAGONAL, [1, 2], [0; 3]), place(Some(1), Some(2)));
        assert_eq!(fault(DIAGONAL, [1, 2], [0, 0, -1]), place(None, Some(2)));
        assert_eq!(fault([Some(0), Some(0)], [1, 1], [0; 3]), place(Some(1), None));
        assert_eq!(fault([Some(3), Some(2)], [1, 1], [0; 3]), place(Some(0), None));
        assert_eq!(fault([Some(0), None], [1, 0], [0; 3]), place(Some(1), None));
    }
}

#[test]
fn bad_arguments_are_not_called_suboptimal() {
    let problem = square(&[1.0, 2.0, 2.0, 1.0]);
    let (u, v) = ([1.0; 2], [0.0; 2]);
    for outcome in [
        verify(&problem, &DIAGONAL[..1], &u, &v, None),
        verify(&problem, &DIAGONAL, &u[..1], &v, None),
        verify(&problem, &DIAGONAL, &u, &[0.0; 3], None),
        verify(&Problem::new(Matrix::csr(2, 2, &[0, 1, 2], &[0, 2], &u)), &DIAGONAL, &u, &v, None),
    ] {
        assert!(matches!(outcome, Err(Error::InvalidArgument(..))), "{outcome:?}");
    }
    let outcome = verify(&problem.partial(), &DIAGONAL, &u, &v, None);
    assert!(matches!(outcome, Err(Error::Unsupported(_))));

    let problem = square(&[1.0, 2.0, f64::NAN, 1.0]);
    let invalid = Error::InvalidCost(Place { row: Some(1), col: Some(0) });
    assert_eq!(verify(&problem, &DIAGONAL, &[7.0; 2], &v, None), Err(invalid));
    assert_eq!(verify(&problem.nan_forbids(), &DIAGONAL, &u, &v, None), Ok(()));
}

#[test]
fn each_row_is_made_once_and_may_cancel() {
    let calls = AtomicUsize::new(0);
    let fill_row = |row: usize, out: &mut [i64]| {
        out.fill(row as i64);
        if calls.fetch_add(1, Relaxed) < 2 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    let problem = Problem::new(Matrix::on_demand(2, 2, &fill_row));
    assert_eq!(verify(&problem, &DIAGONAL, &[0, 1], &[0, 0], Some(1)), Ok(()));
    assert_eq!(calls.load(Relaxed), 2);
    assert_eq!(verify(&problem, &DIAGONAL, &[0, 1], &[0, 0], Some(1)), Err(Error::Cancelled));
}
