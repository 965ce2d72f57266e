//! Each start and each retry is taken where it should be, and does no more work than it should.

use fastrand::Rng;
use hungarian::{Matrix, Problem, Solver, Statistics};

use crate::common::families::Family;
use crate::common::{solver, solver_with_threads};

fn costs_of(family: Family, [rows, cols]: [usize; 2]) -> Vec<f64> {
    family.costs(rows, cols, &mut Rng::with_seed(1))
}

fn problem_of([rows, cols]: [usize; 2], costs: &[f64]) -> Problem<'_, f64> {
    Problem::new(Matrix::row_major(rows, cols, costs).unwrap())
}

fn work(problem: Problem<'_, f64>) -> Statistics {
    let mut solver = solver();
    solver.solve(&problem).unwrap();
    solver.statistics()
}

#[test]
fn each_kind_of_costs_gets_its_start() {
    // The start, and the most reads and visits for each line of the longer side.
    let kinds = [
        (Family::ShuffledProduct, [300, 300], "Monge", 2, 0),
        (Family::OnALine, [300, 300], "Monge", 2, 1),
        (Family::Uniform, [300, 300], "lists", 2, 20),
        (Family::Ties, [300, 300], "lists", 3, 20),
        (Family::Euclidean, [300, 300], "lists", 8, 30),
        (Family::DuplicateRows, [300, 300], "repeated lines", 30, 60),
        (Family::Uniform, [100, 400], "greedy", 1, 1),
        (Family::Uniform, [400, 100], "crosswise", 2, 1),
        (Family::LowRank, [300, 300], "column reduction", 20, 30),
        (Family::Shifted, [600, 600], "subsample", 14, 30),
    ];
    for (family, shape, start, reads, visits) in kinds {
        let (work, lines) =
            (work(problem_of(shape, &costs_of(family, shape))), shape[0].max(shape[1]) as u64);
        assert!(work.start() == start && work.retries() == 0, "{family:?}: {work}");
        assert!(
            work.rows_read() <= reads * lines && work.visits() <= visits * lines,
            "{family:?}: {work}"
        );
    }
}

#[test]
fn one_changed_pair_takes_a_warm_start_one_search() {
    let mut costs = costs_of(Family::Euclidean, [300, 300]);
    let before = solver().solve(&problem_of([300, 300], &costs).with_duals()).unwrap();
    costs[before.col_of_row()[0].unwrap()] = f64::INFINITY;
    let work = work(
        problem_of([300, 300], &costs).warm_start(before.col_of_row(), before.col_duals().unwrap()),
    );
    assert!(work.start() == "warm" && work.searches() == 1 && work.bids() == 0, "{work}");
}

#[test]
fn only_costs_that_need_it_get_exact_arithmetic() {
    let route = |costs: &[i64]| {
        let mut solver = Solver::new();
        solver.solve(&Problem::new(Matrix::col_major(2, 2, costs).unwrap())).unwrap();
        let work = solver.statistics();
        (work.transposed(), work.arithmetic(), work.retries() > 0)
    };
    assert_eq!(route(&[1, 1 << 60, 1 << 60, 2]), (true, "f64", false));
    assert_eq!(route(&[1 << 60, 1 << 61, 1 << 61, 1 << 60]), (true, "128-bit integers", true));
}

#[test]
fn a_batch_sums_the_work_of_its_threads() {
    let costs = costs_of(Family::Uniform, [40, 40]);
    let (one, mut solver) = (work(problem_of([40, 40], &costs)), solver_with_threads(3));
    solver.solve_batch(&[problem_of([40, 40], &costs); 200]).unwrap();
    let all = solver.statistics();
    assert_eq!(
        (all.start(), all.rows_read(), all.visits()),
        (one.start(), 200 * one.rows_read(), 200 * one.visits())
    );
}

#[test]
fn capacities_take_a_few_visits_for_each_pair() {
    // The bounds of the rows and of the columns, the number of pairs, and the most visits for each.
    let kinds = [
        (Family::Euclidean, [4000, 10], [0, 1], [400, 400], None, 4),
        (Family::Euclidean, [10, 4000], [350, 450], [0, 1], None, 7),
        (Family::Shifted, [400, 400], [2, 2], [2, 2], None, 50),
        (Family::Product, [1000, 100], [0, 1], [10, 10], None, 30),
        (Family::FewValues, [2000, 200], [0, 1], [8, 12], None, 5),
        (Family::Euclidean, [500, 500], [0, 1], [0, 1], Some(350), 12),
        (Family::Uniform, [4000, 5], [0, 2], [0, 1500], Some(7000), 60),
        (Family::FewValues, [500, 500], [0, 1], [0, 1], Some(450), 12),
    ];
    for (family, shape, rows, cols, fixed, visits) in kinds {
        let costs = costs_of(family, shape);
        let problem =
            problem_of(shape, &costs).row_pairs(rows[0], rows[1]).col_pairs(cols[0], cols[1]);
        let work = work(fixed.map_or(problem, |pairs| problem.fixed_pairs(pairs)));
        let pairs = fixed.unwrap_or((shape[0] * rows[1]).min(shape[1] * cols[1])) as u64;
        assert!(
            work.visits() <= visits * pairs && work.retries() == 0,
            "{family:?} {shape:?}: {work}"
        );
    }
}

/// Each student ranks five of the first `wanted` projects, and is indifferent to the rest. The greater
/// the `skew`, the more often they are the same ones.
fn ranked_choices(shape: [usize; 2], wanted: usize, skew: i32) -> Vec<f64> {
    let rng = &mut Rng::with_seed(1);
    let mut costs = vec![1000.0; shape[0] * shape[1]];
    for row in costs.chunks_mut(shape[1]) {
        for rank in 1..=5 {
            row[(rng.f64().powi(skew) * wanted as f64) as usize] = f64::from(rank * rank);
        }
    }
    costs
}

#[test]
fn ranked_choices_need_no_auction() {
    for shape in [[600, 600], [500, 650], [650, 500]] {
        let work = work(problem_of(shape, &ranked_choices(shape, 400, 2)));
        assert!(work.bids() == 0 && work.rows_read() <= 2 * 650, "{work}");
    }
}

#[test]
fn ranked_choices_with_few_seats_are_read_a_few_times() {
    for seats in [2, 4, 6] {
        let projects = 1200 / seats;
        let choices = ranked_choices([1200, projects], projects * 5 / 6, 2);
        let costs: Vec<f64> = choices.iter().flat_map(|&cost| vec![cost; seats]).collect();
        let work = work(problem_of([1200, 1200], &costs));
        assert!(work.rows_read() <= 14 * 1200, "{seats} seats: {work}");
    }
}

#[test]
fn ranked_choices_of_many_columns_are_read_a_few_times() {
    let costs = ranked_choices([2400, 600], 500, 2);
    let work = work(problem_of([2400, 600], &costs).col_pairs(4, 4));
    assert!(work.rows_read() <= 15 * 2400, "{work}");
}

#[test]
fn roomy_columns_need_no_subsample() {
    let costs = costs_of(Family::Uniform, [4000, 160]);
    let work = work(problem_of([4000, 160], &costs).col_pairs(10, 30));
    assert!(work.visits() <= 2 * 4000, "{work}");
}

#[test]
fn searches_over_few_columns_do_not_read_tied_holders_again() {
    let shape = [2500, 100];
    let costs = ranked_choices(shape, 100, 5);
    let work = work(problem_of(shape, &costs).col_pairs(20, 30));
    assert!(work.rows_read() <= 12 * 2500 && work.searches() <= 2500 / 2, "{work}");
}

#[test]
fn capacities_start_warm_from_their_duals() {
    let costs = costs_of(Family::Euclidean, [4000, 10]);
    let problem = problem_of([4000, 10], &costs).col_pairs(400, 400);
    let before = solver().solve(&problem.with_duals()).unwrap();
    let warm = work(
        problem.warm_start_from_duals(before.row_duals().unwrap(), before.col_duals().unwrap()),
    );
    assert!(warm.start() == "warm" && warm.visits() <= 4200, "{warm}");
}
