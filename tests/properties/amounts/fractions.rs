//! Float amounts as users have them: rounded, of any size, and on points.

use fastrand::Rng;
use hungarian::{Error, Matrix, Metric, Problem};

use super::{proved, shares};
use crate::common::families::{Family, normal};
use crate::common::{in_context, solver};

/// Each side's amounts, of one kind.
fn masses(kind: usize, shape: [usize; 2], rng: &mut Rng) -> [Vec<f64>; 2] {
    shape.map(|len| match kind {
        0 => vec![1.0 / len as f64; len],
        1 => shares(len, rng, Rng::f64).iter().map(|&share| f64::from(share as f32)).collect(),
        2 => shares(len, rng, |rng| 10f64.powf(-30.0 * rng.f64())),
        3 => shares(len, rng, |rng| (rng.f64() - 0.3).max(0.0)),
        _ => (0..len).map(|_| 1e200 * rng.f64()).collect(),
    })
}

fn assert_near(actual: f64, expected: f64, share: f64) {
    assert!((actual - expected).abs() <= share * expected.abs(), "{actual}, not {expected}");
}

#[test]
fn every_kind_of_mass_is_proved() {
    let mut rng = Rng::with_seed(230);
    for (turn, family) in Family::ALL.into_iter().enumerate() {
        for shape @ [rows, cols] in [[130, 131], [5, 700], [300, 100]] {
            let costs = family.costs(rows, cols, &mut rng);
            let costs = Vec::from_iter(costs.iter().map(|cost| cost.min(1e32)));
            let [a, b] = masses((turn + rows) % 5, shape, &mut rng);
            let problem = Problem::new(Matrix::row_major(rows, cols, &costs).unwrap());
            let solution =
                in_context(|| format!("{family:?}, {shape:?}"), || proved(problem, [&a, &b]));
            assert_near(
                solution.moved().unwrap(),
                a.iter().sum::<f64>().min(b.iter().sum()),
                1e-12,
            );
        }
    }
}

/// The sums of the two blocks differ in the last bits.
#[test]
fn rounding_is_neither_infeasible_nor_sent_over_a_blocker() {
    let (rows, cols) = ([0.1, 0.2, 0.7], [0.3, 0.35, 0.35]);
    for apart in [f64::INFINITY, 1e32] {
        let costs = [1.0, apart, apart, 1.0, apart, apart, apart, 1.0, 1.0];
        let problem = Problem::new(Matrix::row_major(3, 3, &costs).unwrap());
        for problem in [
            problem,
            problem.fixed_amount(1.0),
            problem.skip_costs(Some(&[f64::INFINITY; 3]), None),
        ] {
            assert_near(proved(problem, [&rows, &cols]).total().unwrap(), 1.0, 1e-12);
        }
        let short = problem.amounts(&rows, &[0.3 - 1e-9, 0.35, 0.35 + 1e-9]);
        let total = solver().solve(&short).and_then(|solution| solution.total());
        assert!(total.map_or_else(|error| error == Error::Infeasible, |total| total > 1e22));
    }
}

#[test]
fn a_tiny_amount_is_moved_where_it_is_all_that_can_be() {
    let costs = [f64::INFINITY, f64::INFINITY, f64::INFINITY, 2.0];
    let problem = Problem::new(Matrix::row_major(2, 2, &costs).unwrap());
    for tiny in [0.3e-20, 0.3e-200, 5e-324] {
        let problem = problem.amounts(&[1e100, 1.0], &[1.0, 1.0]);
        let cols = [1.0, tiny];
        for problem in [problem.partial(), problem.cost_limit(3.0), problem.fixed_amount(tiny)] {
            let solution = solver().solve(&problem.amounts(&[1e100, 1.0], &cols)).unwrap();
            assert_near(solution.total().unwrap(), 2.0 * tiny, 1e-12);
        }
        let cover = solver().cover(&problem.amounts(&[1e100, 1.0], &cols)).unwrap();
        assert_near(cover.matching().moved().unwrap(), tiny, 1e-12);
    }
}

#[test]
fn no_mass_is_no_plan() {
    let problem = Problem::new(Matrix::row_major(2, 2, &[1.0, -2.0, 3.0, 4.0]).unwrap());
    for rows in [[0.0, 0.0], [1.0, 0.0]] {
        assert_eq!(proved(problem, [&rows, &[0.0, -0.0]]).moved(), Ok(0.0));
    }
}

#[test]
fn points_agree_with_their_matrix() {
    let mut rng = Rng::with_seed(231);
    let kinds = [(1, [600, 520]), (1, [40, 30]), (2, [1300, 1150]), (12, [60, 200])];
    for (turn, (dimensions, shape @ [rows, cols])) in kinds.into_iter().cycle().take(16).enumerate()
    {
        let metric = [Metric::Squared, Metric::Euclidean, Metric::Manhattan][turn % 3];
        // Every other cloud has ties and repeated points.
        let mut along =
            |_| if turn % 8 < 4 { normal(&mut rng) } else { (4.0 * normal(&mut rng)).round() };
        let [x, y] = shape.map(|len| Vec::from_iter((0..len * dimensions).map(&mut along)));
        let cost = |cell: usize| {
            let ends = x[cell / cols * dimensions..].iter().zip(&y[cell % cols * dimensions..]);
            let gaps = ends.take(dimensions).map(|(a, b)| (a - b).abs());
            match metric {
                Metric::Manhattan => gaps.sum(),
                Metric::Squared => gaps.map(|gap| gap * gap).sum(),
                _ => gaps.map(|gap| gap * gap).sum::<f64>().sqrt(),
            }
        };
        let costs = Vec::from_iter((0..rows * cols).map(cost));
        let [a, b] = masses(turn % 5, shape, &mut rng);
        let [of_points, of_matrix] =
            [Matrix::points(dimensions, &x, &y, metric), Matrix::row_major(rows, cols, &costs)]
                .map(|matrix| {
                    let problem = Problem::new(matrix.unwrap());
                    let problem = if turn % 7 == 0 { problem.maximize() } else { problem };
                    in_context(
                        || format!("turn {turn}"),
                        || proved(problem, [&a, &b]).total().unwrap(),
                    )
                });
        assert_near(of_points, of_matrix, 1e-10);
    }
}

#[test]
fn hints_never_change_the_optimum() {
    let (mut rng, shape) = (Rng::with_seed(232), [150, 140]);
    let costs = Family::Euclidean.costs(shape[0], shape[1], &mut rng);
    let problem = Problem::new(Matrix::row_major(shape[0], shape[1], &costs).unwrap());
    let [a, b] = masses(3, shape, &mut rng);
    let cold = proved(problem, [&a, &b]);
    let junk = Vec::from_iter((0..shape[0]).map(|_| f64::from_bits(rng.u64(..))));
    for hints in [cold.col_duals().unwrap(), &junk, &[1e200; 7]] {
        let warm = proved(problem.warm_start_from_duals(hints, hints), [&a, &b]);
        assert_near(warm.total().unwrap(), cold.total().unwrap(), 1e-11);
    }
}
