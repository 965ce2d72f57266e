//! Criterion benchmarks of the Rust API. `make bench FILTER=sparse` runs some of them.

mod inputs;

use std::time::Duration;

use criterion::{Bencher, Criterion, SamplingMode, criterion_group, criterion_main};
use fastrand::Rng;
use hungarian::{Cost, Problem, Solution, Solver};
use inputs::families::{Family, Graph, normal, points};
use inputs::{Csr, problem, rng, solver_with_threads};

/// One family that is easy, one geometric and one hard.
const TYPICAL: [Family; 3] = [Family::Uniform, Family::Euclidean, Family::LowRank];

/// Inputs are made inside `run`, so that a filter skips making them too.
fn add(criterion: &mut Criterion, group: &str, name: String, run: impl FnMut(&mut Bencher<'_>)) {
    criterion.benchmark_group(group).sampling_mode(SamplingMode::Flat).bench_function(name, run);
}

fn time_solve<T: Cost>(bencher: &mut Bencher<'_>, problem: &Problem<'_, T>) {
    let (mut solver, mut solution) = (Solver::new(), Solution::default());
    bencher.iter(|| solver.solve_into(problem, &mut solution).unwrap());
}

fn time_batch(bencher: &mut Bencher<'_>, problems: &[Problem<'_, f64>], threads: usize) {
    let mut solver = solver_with_threads(threads);
    bencher.iter(|| inputs::solve_batch(&mut solver, problems));
}

fn add_family(criterion: &mut Criterion, group: &str, family: Family, shape: [usize; 2]) {
    let [rows, cols] = shape;
    add(criterion, group, format!("{family:?} {rows}x{cols}"), |bencher| {
        let costs = family.costs(rows, cols, &mut rng());
        if family.is_integral() {
            let whole: Vec<_> = costs.iter().map(|&cost| cost as i64).collect();
            time_solve(bencher, &problem(shape, &whole));
        } else {
            time_solve(bencher, &problem(shape, &costs));
        }
    });
}

fn dense(criterion: &mut Criterion) {
    for family in Family::ALL {
        for len in [250, 1000] {
            add_family(criterion, "dense", family, [len, len]);
        }
    }
    for family in TYPICAL {
        add_family(criterion, "large", family, [4000, 4000]);
        for shape in [[100, 900], [1000, 1100], [2000, 500]] {
            add_family(criterion, "rectangular", family, shape);
        }
    }
}

fn batches(criterion: &mut Criterion) {
    let mut add_batch = |group, family: Family, len, count, threads| {
        let name = format!("{family:?} {count} of {len}x{len}, threads={threads}");
        add(criterion, group, name, |bencher| {
            let all = inputs::stack(family, len, count);
            let problems: Vec<_> = all.iter().map(|costs| problem([len, len], costs)).collect();
            time_batch(bencher, &problems, threads);
        });
    };
    for family in TYPICAL {
        for (len, count) in [(8, 2000), (32, 400), (100, 50)] {
            add_batch("small", family, len, count, 1);
        }
    }
    for threads in [1, 2] {
        add_batch("threads", Family::Euclidean, 64, 1000, threads);
    }
}

/// 1 - intersection over union, for the boxes of a crowd in two frames. Each frame misses some.
fn overlap_costs([tracks, detections]: [usize; 2], rng: &mut Rng) -> Vec<f64> {
    let people = tracks.max(detections) * 11 / 10 + 1;
    let scene = 50.0 * (people as f64).sqrt();
    let place = |[x, y, w, h]: [f64; 4]| [x * scene, y * scene, 30.0 + 60.0 * w, 30.0 + 60.0 * h];
    let before: Vec<_> = points(people, rng, Rng::f64).into_iter().map(place).collect();
    let mut after: Vec<_> = before.iter().map(|b| b.map(|at| at + 5.0 * normal(rng))).collect();
    rng.shuffle(&mut after);
    let cost = |a: &[f64; 4], b: &[f64; 4]| {
        let along = |i: usize| ((a[i] + a[i + 2]).min(b[i] + b[i + 2]) - a[i].max(b[i])).max(0.0);
        let shared = along(0) * along(1);
        1.0 - shared / (a[2] * a[3] + b[2] * b[3] - shared)
    };
    before[..tracks].iter().flat_map(|a| after[..detections].iter().map(|b| cost(a, b))).collect()
}

fn tracking(criterion: &mut Criterion) {
    for (shape @ [rows, cols], count) in [([30, 33], 500), ([200, 190], 20), ([1000, 1000], 2)] {
        add(criterion, "tracking", format!("{count} of {rows}x{cols}"), |bencher| {
            let mut rng = rng();
            let frames: Vec<_> = (0..count).map(|_| overlap_costs(shape, &mut rng)).collect();
            let problems: Vec<_> =
                frames.iter().map(|costs| problem(shape, costs).cost_limit(0.8)).collect();
            time_batch(bencher, &problems, 1);
        });
    }
}

fn sparse(criterion: &mut Criterion) {
    for graph in Graph::ALL {
        for len in [10_000, 100_000] {
            add(criterion, "sparse", format!("{graph:?} {len}"), |bencher| {
                let csr = Csr::new(graph.lists([len, len], 10, &mut rng()));
                time_solve(bencher, &Problem::new(csr.matrix(len)));
            });
        }
    }
}

fn k_best(criterion: &mut Criterion) {
    for (len, k) in [(20, 200), (60, 200), (300, 20)] {
        add(criterion, "k-best", format!("Euclidean {len}x{len}, k={k}"), |bencher| {
            let costs = Family::Euclidean.costs(len, len, &mut rng());
            let mut solver = Solver::new();
            bencher.iter(|| solver.k_best(&problem([len, len], &costs), k).unwrap());
        });
    }
}

/// Forbids one chosen pair after another, as branch and bound does.
fn warm_starts(criterion: &mut Criterion) {
    const LEN: usize = 500;
    for family in TYPICAL {
        for start in ["cold", "warm"] {
            add(criterion, "warm", format!("{family:?} {LEN}x{LEN}, {start}"), |bencher| {
                let mut costs = family.costs(LEN, LEN, &mut rng());
                let (mut solver, mut child) = (Solver::new(), Solution::default());
                let parent = solver.solve(&problem([LEN, LEN], &costs).with_duals()).unwrap();
                bencher.iter(|| {
                    for (row, col) in parent.pairs().take(10) {
                        let kept = std::mem::replace(&mut costs[row * LEN + col], f64::INFINITY);
                        let cold = problem([LEN, LEN], &costs).with_duals();
                        let warm =
                            cold.warm_start(parent.col_of_row(), parent.col_duals().unwrap());
                        let problem = if start == "warm" { warm } else { cold };
                        solver.solve_into(&problem, &mut child).unwrap();
                        costs[row * LEN + col] = kept;
                    }
                });
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    targets = dense, batches, tracking, sparse, k_best, warm_starts
}
criterion_main!(benches);
