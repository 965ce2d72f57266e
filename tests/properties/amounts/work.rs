//! Bounds on the work of amounts.

use fastrand::Rng;
use hungarian::{Matrix, Metric, Problem, Statistics};

use super::shares;
use crate::common::families::{Family, normal};
use crate::common::solver;

fn work(matrix: Matrix<'_, f64>, [rows, cols]: [&[f64]; 2]) -> Statistics {
    let mut solver = solver();
    solver.solve(&Problem::new(matrix).amounts(rows, cols)).unwrap();
    assert_eq!(solver.statistics().retries(), 0, "{}", solver.statistics());
    solver.statistics()
}

#[test]
fn every_family_takes_a_few_reads_and_pivots_for_each_line() {
    const N: usize = 500;
    let mut rng = Rng::with_seed(240);
    for family in Family::ALL {
        let costs = Vec::from_iter(family.costs(N, N, &mut rng).iter().map(|cost| cost.min(1e9)));
        let [a, b] = [(); 2].map(|()| shares(N, &mut rng, Rng::f64));
        let work = work(Matrix::row_major(N, N, &costs).unwrap(), [&a, &b]);
        assert!(
            work.rows_read() <= 45 * N as u64 && work.visits() <= 40 * N as u64,
            "{family:?}: {work}"
        );
    }
}

/// The optimum costs nothing, so only duals of zero prove it in f64.
#[test]
fn zeros_and_ones_need_no_exact_arithmetic() {
    let mut rng = Rng::with_seed(243);
    let costs = Vec::from_iter((0..300 * 300).map(|_| f64::from(rng.u8(..12).min(1))));
    let [a, b] = [(); 2].map(|()| shares(300, &mut rng, Rng::f64));
    assert_eq!(work(Matrix::row_major(300, 300, &costs).unwrap(), [&a, &b]).arithmetic(), "f64");
}

#[test]
fn a_line_is_a_sort_even_after_rounding_to_32_bits() {
    let mut rng = Rng::with_seed(241);
    for metric in [Metric::Squared, Metric::Euclidean] {
        let [x, y] = [6000, 5900].map(|len| Vec::from_iter((0..len).map(|_| normal(&mut rng))));
        let [a, b] = [6000, 5900].map(|len| {
            Vec::from_iter(
                shares(len, &mut rng, Rng::f64).iter().map(|&share| f64::from(share as f32)),
            )
        });
        assert_eq!(work(Matrix::points(1, &x, &y, metric).unwrap(), [&a, &b]).start(), "sorted");
    }
}

#[test]
fn images_compute_few_distances() {
    const SIDE: usize = 40;
    let pixels =
        Vec::from_iter((0..SIDE * SIDE).flat_map(|at| [(at / SIDE) as f64, (at % SIDE) as f64]));
    let image = |[x, y]: [f64; 2]| {
        let light = |pixel: &[f64]| 0.05 + (-(pixel[0] - x).hypot(pixel[1] - y) / 8.0).exp();
        let sum: f64 = pixels.chunks(2).map(light).sum();
        Vec::from_iter(pixels.chunks(2).map(|pixel| light(pixel) / sum))
    };
    let matrix = Matrix::points(2, &pixels, &pixels, Metric::Squared).unwrap();
    let work = work(matrix, [&image([10.0, 12.0]), &image([30.0, 20.0])]);
    assert!(work.distances() <= 1500 * 1600 && work.visits() <= 15 * 1600, "{work}");
}

/// The prices are then thousands of times the mean cost.
#[test]
fn nearly_equal_histograms_need_no_exact_arithmetic() {
    let mut rng = Rng::with_seed(242);
    let points = Vec::from_iter((0..2400).map(|_| rng.f64()));
    let a = shares(1200, &mut rng, Rng::f64);
    let b = Vec::from_iter(a.iter().map(|share| share * (1.0 + 1e-5 * (rng.f64() - 0.5))));
    let work = work(Matrix::points(2, &points, &points, Metric::Squared).unwrap(), [&a, &b]);
    assert_eq!(work.arithmetic(), "f64");
}
