//! Bounds on the work of a ranking, beyond that of finding the optimum.

use fastrand::Rng;
use hungarian::{Matrix, Problem};

use crate::common::families::Family;
use crate::common::solver;

const K: usize = 1000;

/// The rows read, the searches and the visits.
fn work(problem: &Problem<'_, f64>) -> [u64; 3] {
    let mut solver = solver();
    let counts = |solver: &hungarian::Solver<'_>| {
        let statistics = solver.statistics();
        [statistics.rows_read(), statistics.searches(), statistics.visits()]
    };
    // A ranking finds its optimum in the engine, and a small plain solve does not.
    solver.k_best(problem, 1).unwrap();
    let of_optimum = counts(&solver);
    assert_eq!(solver.k_best(problem, K).unwrap().len(), K);
    assert_eq!(solver.statistics().retries(), 0);
    std::array::from_fn(|kind| counts(&solver)[kind] - of_optimum[kind])
}

#[test]
fn a_crowd_is_ranked_by_combining_a_few_cycles() {
    const N: usize = 200;
    let costs = Family::Euclidean.costs(N, N, &mut Rng::with_seed(1));
    let problem = Problem::new(Matrix::row_major(N, N, &costs).unwrap()).cost_limit(0.04);
    let [rows_read, searches, visits] = work(&problem);
    assert!(rows_read <= N as u64, "{rows_read} rows read");
    assert!(searches <= K as u64 / 20, "{searches} searches");
    assert!(visits <= K as u64, "{visits} visits");
}

#[test]
fn most_long_cycles_need_no_search() {
    const N: usize = 100;
    for family in [Family::Uniform, Family::Ties, Family::Product] {
        let costs = family.costs(N, N, &mut Rng::with_seed(2));
        let [rows_read, searches, visits] =
            work(&Problem::new(Matrix::row_major(N, N, &costs).unwrap()));
        assert!(rows_read <= N as u64, "{family:?}: {rows_read} rows read");
        assert!(searches <= K as u64, "{family:?}: {searches} searches");
        assert!(visits <= 20 * K as u64, "{family:?}: {visits} visits");
    }
}

#[test]
fn listing_every_assignment_takes_linear_work() {
    const ALL: usize = 40_320;
    let (costs, mut solver) = (Family::Uniform.costs(8, 8, &mut Rng::with_seed(3)), solver());
    let problem = Problem::new(Matrix::row_major(8, 8, &costs).unwrap());
    assert_eq!(solver.k_best(&problem, 2 * ALL).unwrap().len(), ALL);
    assert!(solver.statistics().visits() <= 8 * ALL as u64, "{}", solver.statistics());
}
