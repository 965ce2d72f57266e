//! Bounds on the work of bottleneck and partial problems.

use fastrand::Rng;
use hungarian::{Matrix, Problem};

use crate::common::certificate::largest_matching;
use crate::common::families::Family;
use crate::common::forms::Form;
use crate::common::instance::{Instance, Objective};
use crate::common::solver;

#[test]
fn a_bottleneck_among_few_pairs_reads_the_matrix_a_few_times() {
    const N: usize = 600;
    let mut solver = solver();
    for (family, passes) in [(Family::Uniform, 4), (Family::Euclidean, 8)] {
        let costs = family.costs(N, N, &mut Rng::with_seed(1));
        solver.bottleneck(&Problem::new(Matrix::row_major(N, N, &costs).unwrap())).unwrap();
        let statistics = solver.statistics();
        assert!(statistics.rows_read() <= passes * N as u64, "{family:?}: {statistics}");
    }
}

#[test]
fn a_caliper_reads_the_matrix_once() {
    const SHAPE: [usize; 2] = [300, 900];
    let mut rng = Rng::with_seed(2);
    let [cases, controls] = SHAPE.map(|n| Vec::from_iter((0..n).map(|_| rng.f64().powi(2))));
    let gap = |row: usize, col: usize| (1.0 - cases[row] - controls[col]).abs();
    let instance = Instance::from_fn(SHAPE[0], SHAPE[1], |row, col| {
        Some(gap(row, col)).filter(|&gap| gap < 0.02)
    })
    .with(Objective::Partial);
    let mut solver = solver();
    let solution = Form::ROW_MAJOR.pose(&instance, |problem| solver.solve(&problem)).unwrap();
    let (pairs, statistics) = (instance.check_valid(&solution).pairs, solver.statistics());
    assert!(pairs < SHAPE[0] && pairs == largest_matching(&instance, Form::CSR), "{pairs} pairs");
    // The lists of the two blocks may be read once more.
    assert!(statistics.rows_read() <= 2 * SHAPE[0] as u64, "{statistics}");
}

#[test]
fn a_sparse_problem_that_falls_just_short_costs_what_its_blocks_do() {
    const N: usize = 10_000;
    let mut rng = Rng::with_seed(3);
    let row = |row: usize| {
        let width = if row < N / 2 { N / 2 - N / 300 } else { N };
        Vec::from_iter((0..10).map(|_| (rng.usize(..width), rng.i64(1..100_000))))
    };
    let instance = Instance::from_lists(N, (0..N).map(row).collect()).with(Objective::Partial);
    let mut solver = solver();
    Form::CSR.pose(&instance, |problem| solver.solve(&problem)).unwrap();
    let statistics = solver.statistics();
    assert!(statistics.visits() + statistics.bids() <= 30 * N as u64, "{statistics}");
}
