//! The work that points take for each row stays far under that of reading the row.

use fastrand::Rng;
use hungarian::{Matrix, Metric, Problem, Statistics};

use crate::common::solver;
use crate::points::{METRICS, SHAPES, Shape, cloud};

const COUNT: usize = 4096;

fn solve(problem: Problem<'_, f64>) -> Statistics {
    let mut solver = solver();
    let problem = problem.with_duals();
    assert_eq!(solver.solve(&problem).unwrap().verify(&problem), Ok(()));
    let statistics = solver.statistics();
    assert!(statistics.retries() == 0 && statistics.rows_read() <= 16, "{statistics}");
    statistics
}

/// The bounds are for each row.
fn assert_within(statistics: Statistics, distances: u64, bids: u64, visits: u64) {
    let done = [statistics.distances(), statistics.bids(), statistics.visits()];
    let is_within = |(done, most): (u64, u64)| done <= most * COUNT as u64;
    assert!(done.into_iter().zip([distances, bids, visits]).all(is_within), "{statistics}");
}

#[test]
fn clouds_take_few_distances_and_next_to_no_searching() {
    let rng = &mut Rng::with_seed(1);
    let y = cloud(rng, Shape::Uniform, COUNT, 2);
    for shape in [Shape::Uniform, Shape::Blobs, Shape::Distant, Shape::Outliers] {
        let x = cloud(rng, shape, COUNT, 2);
        let statistics = solve(Problem::new(Matrix::points(2, &x, &y, Metric::Squared).unwrap()));
        assert_within(statistics, 2500, 90, 2);
    }
}

#[test]
fn a_limit_or_a_small_motion_needs_no_auction() {
    let rng = &mut Rng::with_seed(2);
    let (x, y) = (cloud(rng, Shape::Uniform, COUNT, 2), cloud(rng, Shape::Uniform, COUNT, 2));
    let unrelated = Problem::new(Matrix::points(2, &x, &y, Metric::Euclidean).unwrap());
    assert_within(solve(unrelated.cost_limit(0.015)), 150, 0, 4);
    let moved: Vec<f64> = x.iter().map(|along| along + 0.008 * (rng.f64() - 0.5)).collect();
    let next_frame = Problem::new(Matrix::points(2, &x, &moved, Metric::Squared).unwrap());
    assert_within(solve(next_frame), 250, 0, 2);
}

#[test]
fn a_loose_limit_stays_out_of_the_prices() {
    let rng = &mut Rng::with_seed(4);
    let [mut x, mut y] = [0; 2].map(|_| cloud(rng, Shape::Uniform, COUNT, 2));
    // One distant pair, so that the limit does forbid something.
    (x[0], y[0]) = (100.0, 100.0);
    let problem = Problem::new(Matrix::points(2, &x, &y, Metric::Squared).unwrap());
    assert_within(solve(problem.cost_limit(900.0)), 2500, 90, 4);
}

#[test]
fn distant_clusters_need_no_retry() {
    let rng = &mut Rng::with_seed(5);
    let [x, y] = [0; 2].map(|_| {
        let mut points = cloud(rng, Shape::Uniform, COUNT, 2);
        for (line, point) in points.chunks_mut(2).enumerate() {
            point[0] += 1000.0 * (line % 3) as f64;
            point[1] += 3000.0 * (line % 2) as f64;
        }
        points
    });
    let statistics = solve(Problem::new(Matrix::points(2, &x, &y, Metric::Squared).unwrap()));
    assert_within(statistics, 8000, 300, 4);
}

#[test]
fn twins_are_cheap_on_either_side() {
    let rng = &mut Rng::with_seed(6);
    let x = cloud(rng, Shape::Uniform, COUNT, 2);
    let y = cloud(rng, Shape::Uniform, 32, 2).repeat(COUNT / 32);
    for [x, y] in [[&x, &y], [&y, &x]] {
        assert_within(
            solve(Problem::new(Matrix::points(2, x, y, Metric::Squared).unwrap())),
            3000,
            300,
            1,
        );
    }
}

#[test]
fn wide_ties_are_not_read_whole() {
    let rng = &mut Rng::with_seed(7);
    let (x, y) = (cloud(rng, Shape::Uniform, COUNT, 2), cloud(rng, Shape::Distant, COUNT, 2));
    assert_within(
        solve(Problem::new(Matrix::points(2, &x, &y, Metric::Manhattan).unwrap())),
        2000,
        8,
        1,
    );
}

#[test]
fn whole_costs_leave_little_to_search() {
    let rng = &mut Rng::with_seed(8);
    for _ in 0..4 {
        let [x, y] =
            [0; 2].map(|_| (0..2 * COUNT).map(|_| f64::from(rng.u8(..16))).collect::<Vec<_>>());
        assert_within(
            solve(Problem::new(Matrix::points(2, &x, &y, Metric::Manhattan).unwrap())),
            4000,
            120,
            4,
        );
    }
}

#[test]
fn points_on_a_line_are_only_sorted() {
    let rng = &mut Rng::with_seed(3);
    let (x, y) = (cloud(rng, Shape::Blobs, COUNT, 1), cloud(rng, Shape::Uniform, COUNT, 1));
    let problem = Problem::new(Matrix::points(1, &x, &y, Metric::Squared).unwrap());
    assert_within(solve(problem), 0, 0, 0);
    assert_within(solve(problem.maximize()), 0, 0, 0);
}

#[test]
fn a_line_with_spare_points_needs_no_auction() {
    let rng = &mut Rng::with_seed(9);
    let (x, y) = (cloud(rng, Shape::Blobs, COUNT - 60, 1), cloud(rng, Shape::Uniform, COUNT, 1));
    for [x, y] in [[&x, &y], [&y, &x]] {
        let (problem, mut solver) = (
            Problem::new(Matrix::points(1, x, y, Metric::Squared).unwrap()).with_duals(),
            solver(),
        );
        assert_eq!(solver.solve(&problem).unwrap().verify(&problem), Ok(()));
        assert_within(solver.statistics(), 500, 0, 2);
    }
}

#[test]
fn a_far_point_in_both_clouds_costs_little() {
    let rng = &mut Rng::with_seed(10);
    let [mut x, mut y] = [0; 2].map(|_| cloud(rng, Shape::Uniform, COUNT, 2));
    x[..2].fill(-9999.0);
    y[..2].fill(-9999.0);
    assert_within(
        solve(Problem::new(Matrix::points(2, &x, &y, Metric::Squared).unwrap())),
        3000,
        120,
        4,
    );
}

#[test]
fn the_bottleneck_and_the_smallest_duals_use_the_tree() {
    let rng = &mut Rng::with_seed(11);
    let [x, y] = [0; 2].map(|_| cloud(rng, Shape::Uniform, COUNT, 2));
    let (problem, mut solver) =
        (Problem::new(Matrix::points(2, &x, &y, Metric::Chebyshev).unwrap()), solver());
    solver.bottleneck(&problem).unwrap();
    assert!(
        solver.statistics().distances() > 0 && solver.statistics().distances() < 500 * COUNT as u64,
        "{}",
        solver.statistics()
    );
    solve(problem.smallest_duals());
}

#[test]
fn thin_clouds_that_drift_in_any_direction_get_long_boxes() {
    let rng = &mut Rng::with_seed(20);
    for (cos, sin) in [(1.0, 0.0), (0.0, -1.0), (-0.8, 0.6)] {
        let [x, y] = [0.0, 0.3].map(|shift| {
            let point = |_| {
                let (along, across) = (rng.f64() + shift, rng.f64() / 100.0);
                [along * cos - across * sin, along * sin + across * cos]
            };
            (0..COUNT).flat_map(point).collect::<Vec<f64>>()
        });
        let statistics = solve(Problem::new(Matrix::points(2, &x, &y, Metric::Euclidean).unwrap()));
        assert_within(statistics, 20_000, 250, 4);
    }
}

/// Each side is one shape or two, and then both are stretched, rounded or given a far point.
fn composite_clouds(rng: &mut Rng, [rows, cols]: [usize; 2]) -> [Vec<f64>; 2] {
    let (stretch, is_rounded, has_far_point) =
        ([1.0, 1.0, 30.0][rng.usize(..3)], rng.u8(..4) == 0, rng.u8(..4) == 0);
    [rows, cols].map(|count| {
        let first = if rng.bool() { count } else { rng.usize(1..count) };
        let parts = [first, count - first].map(|count| {
            let shape = SHAPES[rng.usize(..SHAPES.len())];
            cloud(rng, shape, count, 2)
        });
        let mut points = parts.concat();
        points.iter_mut().step_by(2).for_each(|along| *along *= stretch);
        if is_rounded {
            points.iter_mut().for_each(|along| *along = (*along * 255.0).round() / 255.0);
        }
        if has_far_point {
            points[..2].fill(-9999.0);
        }
        points
    })
}

#[test]
fn composite_clouds_are_proved_within_bounded_work() {
    const ROWS: usize = 1500;
    let mut usual = 0;
    for seed in 0..16 {
        let rng = &mut Rng::with_seed(seed);
        let cols = ROWS + [0, 0, 20, 700][rng.usize(..4)];
        let ([x, y], metric) =
            (composite_clouds(rng, [ROWS, cols]), METRICS[rng.usize(..METRICS.len())]);
        let (problem, mut solver) =
            (Problem::new(Matrix::points(2, &x, &y, metric).unwrap()).with_duals(), solver());
        assert_eq!(solver.solve(&problem).unwrap().verify(&problem), Ok(()), "seed {seed}");
        let work = solver.statistics();
        let reads = (work.distances() / cols as u64 + work.rows_read()) / ROWS as u64;
        let steps = (work.bids() + work.visits()) / ROWS as u64;
        assert!(reads <= 250 && steps <= 1000, "seed {seed}, {metric:?}: {work}");
        usual += usize::from(reads <= 20 && steps <= 200);
    }
    assert!(usual >= 11, "{usual}");
}
