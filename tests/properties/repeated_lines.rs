//! Repeated lines and padding: the answers are proved, and the work is that of the smaller problem.

use fastrand::Rng;
use hungarian::{Error, Matrix, Place, Problem, Statistics};

use crate::common::certificate::check_certified;
use crate::common::families::{Family, permutation};
use crate::common::forms::Form;
use crate::common::instance::{Instance, Objective};
use crate::common::number::Number;
use crate::common::{for_both_types, solver};

for_both_types!(seats_in_any_order_are_merged, padding_costs_little_work);

fn proved<T: Number>(instance: &Instance<T>, form: Form) -> Statistics {
    let mut solver = solver();
    let result = form.pose(instance, |problem| solver.solve(&problem.with_duals()));
    check_certified(instance, &result);
    solver.statistics()
}

/// Each of ten columns of a family, many times over and shuffled.
fn seats<T: Number>(family: Family, [rows, cols]: [usize; 2], rng: &mut Rng) -> Instance<T> {
    let (distinct, order) =
        (Instance::<T>::of_family(family, rows, 10, rng), permutation(cols, rng));
    Instance::from_fn(rows, cols, |row, col| distinct.cost(row, order[col] % 10))
}

fn seats_in_any_order_are_merged<T: Number>() {
    let mut rng = Rng::with_seed(1);
    for shape in [[200, 200], [170, 200], [200, 150]] {
        for form in [Form::ROW_MAJOR, Form::COL_MAJOR] {
            let instance = seats::<T>(Family::Euclidean, shape, &mut rng).mirrored_if(rng.bool());
            let work = proved(&instance, form);
            // With seats to spare, a few searches may do.
            let is_merged = work.start() == "repeated lines";
            assert!((is_merged || shape[0] != shape[1]) && work.bids() == 0, "{shape:?}: {work}");
            assert!(work.visits() <= 10 * 200, "{shape:?}: {work}");
        }
    }
}

#[test]
fn noise_on_the_seats_changes_nothing() {
    let mut rng = Rng::with_seed(2);
    let exact = seats::<f64>(Family::Euclidean, [200, 200], &mut rng);
    let noisy = exact.map(|_, _, cost| Some(cost * (1.0 + 1e-13 * rng.f64())));
    for form in [Form::ROW_MAJOR, Form::COL_MAJOR] {
        let work = proved(&noisy, form);
        assert!(work.start() == "repeated lines" && work.bids() + work.retries() == 0, "{work}");
    }
}

#[test]
fn lines_that_only_seem_repeated_are_told_apart() {
    let mut rng = Rng::with_seed(3);
    for family in [Family::Euclidean, Family::Ties, Family::MostlyForbidden, Family::Gated] {
        let exact = seats::<f64>(family, [180, 180], &mut rng);
        let nearly =
            exact.map(|_, _, cost| Some(if rng.u32(..2000) == 0 { cost / 2.0 } else { cost }));
        let limit = Objective::Limit(exact.entries().map(|entry| entry.2).sum::<f64>() / 40_000.0);
        for instance in [exact.with(limit.clone()), nearly.with(limit), exact, nearly] {
            proved(&instance, Form::ROW_MAJOR);
            proved(&instance, Form::COL_MAJOR);
        }
    }
}

fn padding_costs_little_work<T: Number>() {
    let mut rng = Rng::with_seed(4);
    let real = Instance::<T>::of_family(Family::Euclidean, 200, 140, &mut rng);
    let pads: [fn(usize) -> f64; 3] = [|_| 0.0, |_| 1e9, |row| (row % 7) as f64];
    for (pad, form) in
        pads.into_iter().flat_map(|pad| [(pad, Form::ROW_MAJOR), (pad, Form::COL_MAJOR)])
    {
        let cost = |row, col| if col < 140 { real.cost(row, col) } else { Some(T::of(pad(row))) };
        let work = proved(&Instance::from_fn(200, 200, cost).mirrored_if(rng.bool()), form);
        assert!(work.rows_read() <= 20 * 200 && work.visits() + work.bids() <= 40 * 200, "{work}");
    }
}

#[test]
fn an_invalid_cost_is_placed_in_the_whole() {
    let distinct = Family::Euclidean.costs(200, 200, &mut Rng::with_seed(5));
    let layouts: [fn(usize) -> usize; 2] = [|col| col % 10, |col| col.min(150)];
    for (layout, (row, col)) in
        layouts.into_iter().flat_map(|layout| [(layout, (7, 3)), (layout, (9, 180))])
    {
        let mut costs: Vec<_> =
            (0..200 * 200).map(|at| distinct[at - at % 200 + layout(at % 200)]).collect();
        costs[row * 200 + col] = f64::NAN;
        let outcome = solver().solve(&Problem::new(Matrix::row_major(200, 200, &costs).unwrap()));
        assert_eq!(outcome, Err(Error::InvalidCost(Place { row: Some(row), col: Some(col) })));
    }
}
