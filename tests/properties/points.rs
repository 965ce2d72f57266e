//! Points give the answers that the matrix of their distances gives.

use std::ops::ControlFlow;

use fastrand::Rng;
use hungarian::{
    Cost, Error, Matrix, Metric, Place, Problem, Solution, Solver, VectorLevel, verify,
};

use crate::common::{in_context, solver, solver_with_threads};

pub const METRICS: [Metric; 4] =
    [Metric::Squared, Metric::Euclidean, Metric::Manhattan, Metric::Chebyshev];

/// The fewest points a side that get a tree, on a line and in the plane.
const TREE: [usize; 2] = [512, 1024];

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Uniform,
    Blobs,
    Lattice,
    Repeated,
    Thin,
    Distant,
    Outliers,
}

pub const SHAPES: [Shape; 7] = [
    Shape::Uniform,
    Shape::Blobs,
    Shape::Lattice,
    Shape::Repeated,
    Shape::Thin,
    Shape::Distant,
    Shape::Outliers,
];

pub fn cloud(rng: &mut Rng, shape: Shape, count: usize, dimensions: usize) -> Vec<f64> {
    let mut coordinates: Vec<f64> = (0..count * dimensions).map(|_| rng.f64()).collect();
    let places = coordinates.clone();
    for (line, point) in coordinates.chunks_mut(dimensions).enumerate() {
        let place = |among: usize| &places[line % among * dimensions..][..dimensions];
        for (axis, along) in point.iter_mut().enumerate() {
            *along = match shape {
                Shape::Uniform => *along,
                Shape::Blobs => place(5)[axis] + 0.1 * (*along - rng.f64()),
                Shape::Lattice => (*along * 32.0).floor() / 32.0,
                Shape::Repeated => place(count.div_ceil(20))[axis],
                Shape::Thin => *along * if axis == 0 { 1.0 } else { 1e-4 },
                Shape::Distant => *along + 100.0,
                Shape::Outliers => *along * if line < 3 { 1e4 } else { 1.0 },
            };
        }
    }
    coordinates
}

fn distances(dimensions: usize, rows: &[f64], cols: &[f64], metric: Metric) -> Vec<f64> {
    let mut costs = Vec::new();
    for from in rows.chunks(dimensions) {
        costs.extend(cols.chunks(dimensions).map(|to| {
            let differences = from.iter().zip(to).map(|(a, b)| (a - b).abs());
            match metric {
                Metric::Squared => differences.map(|along| along * along).sum(),
                Metric::Euclidean => differences.map(|along| along * along).sum::<f64>().sqrt(),
                Metric::Chebyshev => differences.fold(0.0, f64::max),
                _ => differences.sum::<f64>(),
            }
        }));
    }
    costs
}

/// Solves the points, and has the matrix and then the points check the proof.
fn prove<'a, T: Cost>(
    points: Matrix<'a, T>,
    matrix: Matrix<'a, T>,
    ask: impl Fn(Problem<'a, T>) -> Problem<'a, T>,
) -> Solution<T> {
    let [points, matrix] = [points, matrix].map(|costs| ask(Problem::new(costs).with_duals()));
    let solution = solver().solve(&points).unwrap();
    assert_eq!(solution.verify(&matrix), Ok(()));
    assert_eq!(solution.verify(&points), Ok(()));
    solution
}

/// Each case has a shape, a metric, an objective and a type of its own.
fn check_case(case: usize, dimensions: usize, [rows, cols]: [usize; 2]) {
    let rng = &mut Rng::with_seed(case as u64);
    let shapes = [SHAPES[case % SHAPES.len()], SHAPES[rng.usize(..4)]];
    let (metric, objective) = (METRICS[(case + case / 4) % 4], case % 5);
    let is_whole = metric != Metric::Euclidean && case % 2 == 1;
    let mut side = |shape, count| {
        let points = cloud(rng, shape, count, dimensions).into_iter();
        points.map(|along| if is_whole { (along * 256.0).floor() } else { along }).collect()
    };
    let (x, y): (Vec<f64>, Vec<f64>) = (side(shapes[0], rows), side(shapes[1], cols));
    let costs = distances(dimensions, &x, &y, metric);
    let usual = (0..20).map(|_| costs[rng.usize(..costs.len())]).fold(f64::MAX, f64::min);
    let skips: Vec<f64> = (0..rows + cols).map(|_| usual * rng.f64()).collect();

    fn ask<'a, T: Cost>(
        problem: Problem<'a, T>,
        objective: usize,
        skips: &'a [T],
    ) -> Problem<'a, T> {
        let (of_rows, of_cols) = skips.split_at(problem.matrix().rows());
        match objective {
            0 => problem.maximize(),
            1 => problem.cost_limit(skips[0]),
            2 => problem.skip_costs(Some(of_rows), Some(of_cols)),
            _ => problem,
        }
    }
    let context = || format!("case {case}: {rows} x {cols} x {dimensions}, {shapes:?}, {metric:?}");
    in_context(context, || {
        if is_whole {
            let whole = |values: &[f64]| values.iter().map(|&value| value as i64).collect();
            let [x, y, costs, skips]: [Vec<i64>; 4] = [&x, &y, &costs, &skips].map(|v| whole(v));
            let points = Matrix::points(dimensions, &x, &y, metric).unwrap();
            let matrix = Matrix::row_major(rows, cols, &costs).unwrap();
            prove(points, matrix, |problem| ask(problem, objective, &skips));
        } else {
            let points = Matrix::points(dimensions, &x, &y, metric).unwrap();
            let matrix = Matrix::row_major(rows, cols, &costs).unwrap();
            prove(points, matrix, |problem| ask(problem, objective, &skips));
        }
    });
}

#[test]
fn whole_rows_agree_with_the_matrix() {
    for case in 0..210 {
        let rng = &mut Rng::with_seed(case as u64);
        let most = if case % 11 == 0 { 300 } else { 24 };
        let rows = rng.usize(1..most);
        let cols = if rng.bool() { rows } else { rng.usize(1..most) };
        check_case(case, [1, 2, 3, 9, 40][rng.usize(..5)], [rows, cols]);
    }
}

#[test]
fn a_tree_on_a_line_agrees_with_the_matrix() {
    for case in 0..21 {
        let more = [[0, 0], [0, 0], [0, 37], [200, 3]][case % 4];
        check_case(case, 1, more.map(|more| TREE[0] + more));
    }
}

#[test]
fn a_tree_in_the_plane_agrees_with_the_matrix() {
    for case in 0..15 {
        let more = [[1, 1], [0, 0], [0, 37], [200, 3]][case % 4];
        check_case(case, 2, more.map(|more| TREE[1] + more));
    }
}

/// By Kahan's formula for the angle of two vectors, and Vincenty's for two places.
fn angular_distance(from: &[f64], to: &[f64], metric: Metric) -> f64 {
    if metric == Metric::GreatCircle {
        let [(sin_a, cos_a), (sin_b, cos_b), (sin, cos)] =
            [from[0], to[0], to[1] - from[1]].map(f64::sin_cos);
        return (cos_b * sin)
            .hypot(cos_a * sin_b - sin_a * cos_b * cos)
            .atan2(sin_a * sin_b + cos_a * cos_b * cos);
    }
    let [a, b] =
        [from, to].map(|point| point.iter().fold(0.0, |norm: f64, &along| norm.hypot(along)));
    let [near, far] = [-1.0, 1.0].map(|sign| {
        from.iter().zip(to).fold(0.0, |norm: f64, (x, y)| norm.hypot(x / a + sign * y / b))
    });
    2.0 * near.atan2(far).sin().powi(2)
}

#[test]
fn angles_agree_with_the_matrix() {
    let rng = &mut Rng::with_seed(8);
    let cases =
        [(Metric::GreatCircle, 2, 2048), (Metric::Cosine, 2, 1024), (Metric::Cosine, 33, 150)];
    for (metric, dimensions, most) in cases {
        for (rows, maximize) in [(9, false), (most, false), (most + 20, true)] {
            let cols = rows.min(most);
            let [x, y] = [(Shape::Uniform, rows), (Shape::Blobs, cols)].map(|(shape, count)| {
                let points = cloud(rng, shape, count, dimensions).into_iter().enumerate();
                points.map(|(at, along)| (along - 0.5) * [2.5, 7.0][at % 2]).collect::<Vec<_>>()
            });
            let pairs = x
                .chunks(dimensions)
                .flat_map(|from| y.chunks(dimensions).map(move |to| (from, to)));
            let costs: Vec<_> =
                pairs.map(|(from, to)| angular_distance(from, to, metric)).collect();
            let points = Matrix::points(dimensions, &x, &y, metric).unwrap();
            let matrix = Matrix::row_major(rows, cols, &costs).unwrap();
            prove(points, matrix, |problem| if maximize { problem.maximize() } else { problem });
        }
    }
}

#[test]
fn points_with_no_angle_are_refused_at_their_line() {
    let (good, degrees, zero) = ([0.5, 1.0], [0.1, 0.2, 48.9, 2.4], [1.0, 1.0, 0.0, -0.0]);
    for (bad, metric) in [(degrees, Metric::GreatCircle), (zero, Metric::Cosine)] {
        let outcome =
            solver().solve(&Problem::new(Matrix::points(2, &good, &bad, metric).unwrap()));
        assert!(
            matches!(outcome, Err(Error::InvalidCost(place)) if (place.row, place.col) == (None, Some(1)))
        );
        let outcome =
            solver().solve(&Problem::new(Matrix::points(2, &[1, 1], &[1, 0], metric).unwrap()));
        assert!(matches!(outcome, Err(Error::Unsupported(_))));
    }
    let flat = Problem::new(Matrix::points(1, &good, &good, Metric::GreatCircle).unwrap());
    assert!(matches!(solver().solve(&flat), Err(Error::InvalidArgument(..))));
}

#[test]
fn a_trees_bottleneck_and_smallest_duals_are_the_matrixs() {
    let rng = &mut Rng::with_seed(9);
    let (rows, cols) = (TREE[1], TREE[1] + 30);
    for (metric, shape) in
        METRICS.into_iter().zip([Shape::Uniform, Shape::Blobs, Shape::Lattice, Shape::Uniform])
    {
        let (x, y) = (cloud(rng, shape, rows, 2), cloud(rng, Shape::Uniform, cols, 2));
        let costs = distances(2, &x, &y, metric);
        let skips: Vec<f64> = (0..cols).map(|_| 0.3 * rng.f64().powi(4)).collect();
        let forms = [Matrix::points(2, &x, &y, metric), Matrix::row_major(rows, cols, &costs)];
        let [of_points, of_matrix] = forms.map(|form| {
            let problem = Problem::new(form.unwrap());
            let smallest = solver().solve(&problem.smallest_duals().with_duals()).unwrap();
            let mut figures = vec![smallest.row_duals().unwrap().iter().sum::<f64>()];
            for (problem, weight) in
                [(problem, 0.0), (problem.skip_costs(Some(&skips[..rows]), Some(&skips)), 1.0)]
            {
                let best = solver().bottleneck(&problem).unwrap();
                let of_rows = best
                    .col_of_row()
                    .iter()
                    .enumerate()
                    .map(|(row, col)| col.map_or(skips[row], |col| costs[row * cols + col]));
                let of_cols = best
                    .row_of_col()
                    .iter()
                    .zip(&skips)
                    .map(|(row, skip)| row.map_or(weight * skip, |_| 0.0));
                let paid: Vec<f64> = of_rows.chain(of_cols).collect();
                figures.extend([paid.iter().copied().fold(0.0, f64::max), paid.iter().sum()]);
            }
            figures
        });
        let agree = of_points.iter().zip(&of_matrix).all(|(a, b)| (a - b).abs() <= 1e-9 * b);
        assert!(agree, "{metric:?}: {of_points:?} {of_matrix:?}");
    }
}

#[test]
fn the_other_calls_take_points() {
    let rng = &mut Rng::with_seed(1);
    let (x, y) = (cloud(rng, Shape::Uniform, 30, 3), cloud(rng, Shape::Blobs, 21, 3));
    for metric in METRICS {
        let costs = distances(3, &x, &y, metric);
        let forms = [Matrix::points(3, &x, &y, metric), Matrix::row_major(30, 21, &costs)];
        let [of_points, of_matrix] = forms.map(|costs| {
            let problem = Problem::new(costs.unwrap());
            let mut answers = solver().k_best(&problem, 5).unwrap();
            answers.push(solver().bottleneck(&problem).unwrap());
            answers.push(solver().solve(&problem.partial()).unwrap());
            answers.push(solver().solve(&Problem::new(costs.unwrap().transpose())).unwrap());
            answers.iter().map(|answer| answer.total().unwrap()).collect::<Vec<_>>()
        });
        assert!(of_points.iter().zip(&of_matrix).all(|(a, b)| (a - b).abs() <= 1e-12 * b));
    }
}

#[test]
fn pruned_verification_finds_one_wrong_pair() {
    let rng = &mut Rng::with_seed(2);
    let (x, y) = (cloud(rng, Shape::Blobs, TREE[1], 2), cloud(rng, Shape::Uniform, TREE[1], 2));
    for (metric, maximize) in
        METRICS.into_iter().flat_map(|metric| [(metric, false), (metric, true)])
    {
        let problem = Problem::new(Matrix::points(2, &x, &y, metric).unwrap()).with_duals();
        let problem = if maximize { problem.maximize() } else { problem };
        let solution = solver().solve(&problem).unwrap();
        let costs = distances(2, &x, &y, metric);
        let sign = if maximize { -1.0 } else { 1.0 };
        // The row's chosen pair stays tight, and its second best is exceeded by a hair.
        let row = rng.usize(..TREE[1]);
        let own = solution.col_of_row()[row].unwrap();
        let (mut u, mut v) =
            (solution.row_duals().unwrap().to_vec(), solution.col_duals().unwrap().to_vec());
        let slacks = (0..TREE[1]).filter(|&col| col != own);
        let slacks = slacks.map(|col| sign * (costs[row * TREE[1] + col] - u[row] - v[col]));
        let shift = sign * (slacks.fold(f64::MAX, f64::min) + 1e-9 * solution.total().unwrap());
        (u[row], v[own]) = (u[row] + shift, v[own] - shift);
        let verdict = verify(&problem, solution.col_of_row(), &u, &v, None);
        assert!(
            matches!(verdict, Err(Error::NotOptimal(_, place)) if place.row == Some(row)),
            "{verdict:?}"
        );
    }
}

#[test]
fn warm_starts_keep_the_optimum() {
    let rng = &mut Rng::with_seed(3);
    for (rows, cols) in [(TREE[1], TREE[1]), (TREE[1] + 90, TREE[1])] {
        let (mut x, y) = (cloud(rng, Shape::Uniform, rows, 2), cloud(rng, Shape::Uniform, cols, 2));
        let first = Problem::new(Matrix::points(2, &x, &y, Metric::Squared).unwrap()).with_duals();
        let first = solver().solve(&first).unwrap();
        x[..4].fill(0.5);
        let costs = distances(2, &x, &y, Metric::Squared);
        let points = Matrix::points(2, &x, &y, Metric::Squared).unwrap();
        let matrix = Matrix::row_major(rows, cols, &costs).unwrap();
        let nonsense: Vec<f64> = (0..cols).map(|col| [f64::NAN, 1e9, -3.0][col % 3]).collect();
        for duals in [first.col_duals().unwrap(), &nonsense, &[]] {
            prove(points, matrix, |problem| problem.warm_start(first.col_of_row(), duals));
        }
        let mut solver = solver();
        let hinted =
            Problem::new(points).warm_start(first.col_of_row(), first.col_duals().unwrap());
        solver.solve(&hinted).unwrap();
        assert_eq!(solver.statistics().start(), "warm");
    }
}

#[test]
fn threads_and_vector_levels_give_one_answer() {
    let rng = &mut Rng::with_seed(4);
    let (x, y) = (cloud(rng, Shape::Lattice, 1100, 2), cloud(rng, Shape::Uniform, 1100, 2));
    for metric in METRICS {
        let problem = Problem::new(Matrix::points(2, &x, &y, metric).unwrap());
        let expected = solver().solve(&problem).unwrap();
        for (threads, level) in (2..).zip(VectorLevel::available().step_by(2)) {
            let mut solver = solver_with_threads(threads);
            solver.set_vector_level(level).unwrap();
            assert_eq!(solver.solve(&problem).unwrap().col_of_row(), expected.col_of_row());
        }
    }
}

/// Large enough for the bidding to be divided into regions.
#[test]
fn threads_share_an_auction_and_change_nothing() {
    let rng = &mut Rng::with_seed(21);
    for (shape, dimensions, metric, maximize) in [
        (Shape::Uniform, 2, Metric::Euclidean, false),
        (Shape::Blobs, 3, Metric::Squared, false),
        (Shape::Outliers, 2, Metric::Squared, true),
    ] {
        let [x, y] = [shape, Shape::Uniform].map(|shape| cloud(rng, shape, 8300, dimensions));
        let problem =
            Problem::new(Matrix::points(dimensions, &x, &y, metric).unwrap()).with_duals();
        let problem = if maximize { problem.maximize() } else { problem };
        let [one, more] = [1, rng.usize(2..10)].map(|threads| {
            let mut solver = solver_with_threads(threads);
            (solver.solve(&problem).unwrap(), solver.statistics().to_string())
        });
        assert_eq!(one.0.verify(&problem), Ok(()));
        assert!(one == more, "{shape:?}: {} and {}", one.1, more.1);
    }
}

#[test]
fn equal_distances_give_the_identity() {
    let ring = [[3, 4], [-5, 0], [4, -3], [0, 5], [-3, -4]];
    for count in [7, 200, TREE[1]] {
        let cols: Vec<i32> = (0..count + 2).flat_map(|col| ring[col % ring.len()]).collect();
        let rows = vec![0; 2 * count];
        let problem = Problem::new(Matrix::points(2, &rows, &cols, Metric::Squared).unwrap());
        let solution = solver().solve(&problem).unwrap();
        assert!(solution.col_of_row().iter().copied().eq((0..count).map(Some)));
    }
}

#[test]
fn the_size_of_the_coordinates_does_not_matter() {
    let rng = &mut Rng::with_seed(5);
    for count in [5, TREE[1]] {
        let sides = [0; 2].map(|_| cloud(rng, Shape::Lattice, count, 2));
        let total = |metric, change: &dyn Fn(f64) -> f64| {
            let [x, y] = sides
                .each_ref()
                .map(|side| side.iter().map(|&along| change(along)).collect::<Vec<_>>());
            let problem = Problem::new(Matrix::points(2, &x, &y, metric).unwrap());
            solver().solve(&problem).unwrap().total().unwrap()
        };
        let plain = total(Metric::Euclidean, &|along| along);
        for scale in [2f64.powi(-900), 2f64.powi(900)] {
            let scaled = total(Metric::Euclidean, &|along| along * scale) / scale;
            assert!((scaled - plain).abs() <= 1e-11 * plain);
        }
        let [x, y] = sides.each_ref().map(|side| {
            side.iter().map(|&along| (along * 32.0) as i64 + (1 << 62)).collect::<Vec<_>>()
        });
        let far = Problem::new(Matrix::points(2, &x, &y, Metric::Squared).unwrap());
        let near = total(Metric::Squared, &|along| along * 32.0);
        assert_eq!(solver().solve(&far).unwrap().total(), Ok(near as i64));
    }
    let (x, y) = ([0, (1i64 << 61) + 1], [1 << 61, 3]);
    let problem = Problem::new(Matrix::points(1, &x, &y, Metric::Manhattan).unwrap());
    assert_eq!(solver().solve(&problem).unwrap().total(), Ok(4));
}

#[test]
fn bad_points_are_refused_with_their_line() {
    fn refusal<T: Cost>(costs: Result<Matrix<'_, T>, Error>) -> Error {
        costs.and_then(|costs| solver().solve(&Problem::new(costs))).unwrap_err()
    }
    let at = |row, col| Error::InvalidCost(Place { row, col });
    let (good, bad) = ([0.0; 4], [0.0, 0.0, 0.0, f64::INFINITY]);
    assert_eq!(refusal(Matrix::points(2, &bad, &good, Metric::Squared)), at(Some(1), None));
    assert_eq!(refusal(Matrix::points(1, &good, &bad, Metric::Squared)), at(None, Some(3)));
    let turned = Matrix::points(2, &bad, &good, Metric::Squared).map(Matrix::transpose);
    assert_eq!(refusal(turned), at(None, Some(1)));
    assert_eq!(
        refusal(Matrix::points(1, &[0.0], &[0.0, 1e200], Metric::Squared)),
        at(Some(0), Some(1))
    );
    assert_eq!(
        refusal(Matrix::points(1, &[0, i32::MIN], &[i32::MAX], Metric::Squared)),
        at(Some(1), Some(0))
    );
    assert_eq!(
        refusal(Matrix::points(1, &[0], &[i64::MAX], Metric::Manhattan)),
        at(Some(0), Some(0))
    );
    assert!(matches!(
        refusal(Matrix::points(1, &[0], &[1], Metric::Euclidean)),
        Error::Unsupported(_)
    ));
    for dimensions in [0, 3] {
        let error = refusal(Matrix::points(dimensions, &good, &good, Metric::Squared));
        assert!(matches!(error, Error::InvalidArgument(..)));
    }
}

#[test]
fn the_stated_memory_is_enough() {
    let rng = &mut Rng::with_seed(6);
    for (rows, cols, dimensions) in
        [(1, 1, 5000), (15, 1, 5000), (129, 130, 30), (600, 20_000, 1), (1024, 1024, 2)]
    {
        let (x, y) = (
            cloud(rng, Shape::Blobs, rows, dimensions),
            cloud(rng, Shape::Uniform, cols, dimensions),
        );
        let bytes = Solver::memory_needed(rows, cols, x.len() + y.len(), 0).unwrap();
        let mut memory = Box::new_uninit_slice(bytes);
        let problem =
            Problem::new(Matrix::points(dimensions, &x, &y, Metric::Squared).unwrap()).with_duals();
        assert_eq!(
            Solver::with_memory(&mut memory).solve(&problem).unwrap().verify(&problem),
            Ok(())
        );
        let (problem, skips) = (Problem::new(*problem.matrix()), vec![0.01; rows]);
        for problem in [problem, problem.skip_costs(Some(&skips), None)] {
            assert_eq!(
                Solver::with_memory(&mut memory).bottleneck(&problem),
                solver().bottleneck(&problem)
            );
        }
    }
}

#[test]
fn a_tree_reports_progress_and_stops() {
    let rng = &mut Rng::with_seed(7);
    let (x, y) = (cloud(rng, Shape::Blobs, 20_000, 2), cloud(rng, Shape::Uniform, 20_000, 2));
    let problem = Problem::new(Matrix::points(2, &x, &y, Metric::Squared).unwrap());
    let stop_once_under_way = |progress: hungarian::Progress| match progress.done {
        0 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };
    let mut solver = Solver::new();
    solver.set_progress(Some(&stop_once_under_way));
    assert_eq!(solver.solve(&problem).unwrap_err(), Error::Cancelled);
}
