//! Time and memory on large problems, as Markdown tables.
//!
//! `make scale FILTER=sparse` runs the rows whose table or name contains the filter. Memory is the
//! peak that a fresh solver and its solution allocate, so it leaves out the costs.

#[path = "../inputs/mod.rs"]
mod inputs;
mod memory;
mod read;

use std::cell::LazyCell;
use std::hint::black_box;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use hungarian::{Error, Matrix, Metric, Problem, Solver};
use inputs::families::{Family, Graph, distance, points};
use inputs::{Csr, problem, rng, solver_with_threads};

/// A call is repeated for this long, and its best time counts.
const REPEAT_FOR: Duration = Duration::from_millis(700);

/// Prints its heading before its first row, if the filter lets one through.
struct Table<'a> {
    title: &'a str,
    columns: &'a [&'a str],
    filter: &'a str,
    is_started: bool,
}

impl<'a> Table<'a> {
    fn new(title: &'a str, columns: &'a [&'a str], filter: &'a str) -> Self {
        Self { title, columns, filter, is_started: false }
    }

    fn row(&mut self, name: &str, cells: impl FnOnce() -> Vec<String>) {
        if !format!("{} {name}", self.title).to_lowercase().contains(&self.filter.to_lowercase()) {
            return;
        }
        if !std::mem::replace(&mut self.is_started, true) {
            println!("\n### {}\n\n| {} |", self.title, self.columns.join(" | "));
            println!("|---|{}", "---:|".repeat(self.columns.len() - 1));
        }
        println!("| {name} | {} |", cells().join(" | "));
    }
}

fn best_seconds<R>(mut call: impl FnMut() -> R) -> f64 {
    let (start, mut best) = (Instant::now(), Duration::MAX);
    while start.elapsed() < REPEAT_FOR {
        let before = Instant::now();
        black_box(call());
        best = best.min(before.elapsed());
    }
    best.as_secs_f64()
}

struct Measured {
    seconds: f64,
    bytes: usize,
    pairs: Result<usize, Error>,
}

fn measure(problem: &Problem<'_, f64>, threads: usize) -> Measured {
    let (mut pairs, mut bytes) = (Ok(0), 0);
    let seconds = best_seconds(|| {
        let solution;
        (solution, bytes) = memory::peak_of(|| solver_with_threads(threads).solve(problem));
        pairs = solution.map(|solution| solution.pairs().count());
    });
    Measured { seconds, bytes, pairs }
}

fn measure_feasible(problem: &Problem<'_, f64>, threads: usize) -> Measured {
    let measured = measure(problem, threads);
    assert_eq!(measured.pairs, Ok(problem.matrix().rows()));
    measured
}

fn time(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.2} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}

fn megabytes(bytes: usize) -> String {
    format!("{:.1} MB", bytes as f64 / 1e6)
}

fn growth(filter: &str) {
    let columns =
        ["Costs", "One read", "One thread", "In reads", "Two threads", "In reads", "Memory"];
    let mut table = Table::new("Growth", &columns, filter);
    for family in [Family::Uniform, Family::Euclidean] {
        for len in [1000, 2000, 4000, 7000, 10_000] {
            table.row(&format!("{family:?}, n = {len}"), || {
                let costs = family.costs(len, len, &mut rng());
                let read = best_seconds(|| read::read(&costs));
                let runs =
                    [1, 2].map(|threads| measure_feasible(&problem([len, len], &costs), threads));
                let mut cells = vec![time(read)];
                for run in &runs {
                    cells.extend([time(run.seconds), format!("{:.1}", run.seconds / read)]);
                }
                cells.push(megabytes(runs[0].bytes.max(runs[1].bytes)));
                cells
            });
        }
    }
}

fn layouts(filter: &str) {
    const LEN: usize = 10_000;
    let mut table = Table::new("Layouts at n = 10,000", &["Costs", "Time", "Memory"], filter);
    for family in [Family::Uniform, Family::Euclidean] {
        let costs = LazyCell::new(|| family.costs(LEN, LEN, &mut rng()));
        for (layout, by_column) in [("row-major", false), ("column-major", true)] {
            for (sense, maximize) in [("minimised", false), ("maximised", true)] {
                table.row(&format!("{family:?}, {layout}, {sense}"), || {
                    let stored = if by_column { Matrix::col_major } else { Matrix::row_major };
                    let problem = Problem::new(stored(LEN, LEN, &costs[..]).unwrap());
                    let run =
                        measure_feasible(&if maximize { problem.maximize() } else { problem }, 1);
                    vec![time(run.seconds), megabytes(run.bytes)]
                });
            }
        }
    }
}

fn capacities(filter: &str) {
    const CLUSTERS: usize = 100;
    let mut table =
        Table::new("Capacities: 100 equal clusters", &["Points", "Time", "Memory"], filter);
    for len in [10_000, 100_000, 1_000_000] {
        table.row(&len.to_string(), || {
            let costs = Family::Euclidean.costs(len, CLUSTERS, &mut rng());
            let size = len / CLUSTERS;
            let run = measure_feasible(
                &problem([len, CLUSTERS], &costs).col_pairs(size, size).with_duals(),
                1,
            );
            vec![time(run.seconds), megabytes(run.bytes)]
        });
    }
}

fn row_pointers(filter: &str) {
    const LEN: usize = 1000;
    let columns = ["Costs", "Packed", "Row pointers", "Ratio"];
    let mut table = Table::new("Row pointers at n = 1000", &columns, filter);
    for family in Family::ALL {
        table.row(&format!("{family:?}"), || {
            let costs = family.costs(LEN, LEN, &mut rng());
            let rows: Vec<_> = costs.chunks(LEN).map(<[f64]>::to_vec).collect();
            let forms =
                [problem([LEN, LEN], &costs), Problem::new(Matrix::from_rows(LEN, &rows).unwrap())];
            let [packed, apart] = forms.map(|problem| measure(&problem, 1).seconds);
            vec![time(packed), time(apart), format!("{:.2}", apart / packed)]
        });
    }
}

fn sparse(filter: &str) {
    const LEN: usize = 1_000_000;
    let columns = ["Problem", "Pairs", "Time", "Memory", "Bytes for each entry"];
    let mut table = Table::new("Sparse: a million rows of ten entries", &columns, filter);
    // The first `crowd` rows share one column too few. The larger crowd is the harder to find.
    for (name, crowd, partial) in [
        ("feasible", 0, false),
        ("infeasible in 100 rows", 100, false),
        ("infeasible in half of the rows", LEN / 2, false),
        ("partial, of the latter", LEN / 2, true),
    ] {
        table.row(name, || {
            let mut csr = Csr::new(Graph::Random.lists([LEN, LEN], 10, &mut rng()));
            let crowded = csr.offsets[crowd] as usize;
            csr.indices[..crowded].iter_mut().for_each(|col| *col %= crowd as u32 - 1);
            let problem = Problem::new(csr.matrix(LEN));
            let run = measure(&if partial { problem.partial() } else { problem }, 1);
            assert_eq!(run.pairs.err(), (crowd > 0 && !partial).then_some(Error::Infeasible));
            vec![
                run.pairs.map_or("none".into(), |pairs| pairs.to_string()),
                time(run.seconds),
                megabytes(run.bytes),
                format!("{:.0}", run.bytes as f64 / csr.costs.len() as f64),
            ]
        });
    }
}

fn on_demand(filter: &str) {
    let columns = ["Costs", "Time", "Memory", "Calls for each row"];
    let mut table = Table::new("On demand", &columns, filter);
    for len in [5000, 50_000] {
        table.row(&format!("Euclidean, {len} x {len}"), || {
            let mut rng = rng();
            let [from, to] = [(); 2].map(|()| points::<2>(len, &mut rng, fastrand::Rng::f64));
            let calls = AtomicUsize::new(0);
            let fill_row = |row: usize, out: &mut [f64]| {
                calls.fetch_add(1, Relaxed);
                let point = from[row];
                out.iter_mut().zip(&to).for_each(|(cost, &other)| *cost = distance(point, other));
                ControlFlow::Continue(())
            };
            let problem = Problem::new(Matrix::on_demand(len, len, &fill_row));
            let start = Instant::now();
            let (solution, bytes) = memory::peak_of(|| Solver::new().solve(&problem).unwrap());
            let seconds = start.elapsed().as_secs_f64();
            assert_eq!(solution.pairs().count(), len);
            vec![
                time(seconds),
                megabytes(bytes),
                format!("{:.1}", calls.into_inner() as f64 / len as f64),
            ]
        });
    }
}

fn clouds(filter: &str) {
    let columns = [
        "Points a side",
        "One thread",
        "Two threads",
        "Speed-up",
        "Memory",
        "Distances for each point",
        "Verifying",
    ];
    let mut table = Table::new("Points in a square, squared distances", &columns, filter);
    for len in [10_000, 30_000, 100_000, 200_000, 1_000_000] {
        table.row(&format!("n = {len}"), || {
            let mut rng = rng();
            let [from, to] = [(); 2].map(|()| points::<2>(len, &mut rng, fastrand::Rng::f64));
            let costs = Matrix::points(2, from.as_flattened(), to.as_flattened(), Metric::Squared);
            let problem = Problem::new(costs.unwrap()).with_duals();
            let mut last = None;
            let seconds = best_seconds(|| {
                let mut solver = Solver::new();
                let (solution, bytes) = memory::peak_of(|| solver.solve(&problem).unwrap());
                last = Some((solution, bytes, solver.statistics().distances()));
            });
            let (solution, bytes, distances) = last.unwrap();
            let verifying = best_seconds(|| solution.verify(&problem).unwrap());
            let per_point = distances / len as u64;
            let shared = best_seconds(|| solver_with_threads(2).solve(&problem).unwrap());
            vec![
                time(seconds),
                time(shared),
                format!("{:.2}", seconds / shared),
                megabytes(bytes),
                per_point.to_string(),
                time(verifying),
            ]
        });
    }
}

fn images(filter: &str) {
    let columns = ["Pixels", "Time", "Memory", "Their matrix"];
    let mut table = Table::new("Amounts: two images, squared distances", &columns, filter);
    for side in [32, 64, 128, 256] {
        table.row(&format!("{side} x {side}"), || {
            let pixels =
                Vec::from_iter((0..side * side).map(|at| [at / side, at % side].map(f64::from)));
            let mut rng = rng();
            let [from, to] = [(); 2].map(|()| {
                let lamps = points::<2>(6, &mut rng, |rng| rng.f64() * f64::from(side));
                let glow =
                    |pixel, lamp| (-(6.0 * distance(pixel, lamp) / f64::from(side)).powi(2)).exp();
                let light =
                    |&pixel| 0.05 + lamps.iter().map(|&lamp| glow(pixel, lamp)).sum::<f64>();
                let sum: f64 = pixels.iter().map(light).sum();
                Vec::from_iter(pixels.iter().map(|pixel| light(pixel) / sum))
            });
            let costs =
                Matrix::points(2, pixels.as_flattened(), pixels.as_flattened(), Metric::Squared);
            let run = measure(&Problem::new(costs.unwrap()).amounts(&from, &to).with_duals(), 1);
            assert!(run.pairs.is_ok());
            let matrix = pixels.len() * pixels.len() * size_of::<f64>();
            vec![time(run.seconds), megabytes(run.bytes), megabytes(matrix)]
        });
    }
}

fn batches(filter: &str) {
    let columns = ["Problems", "One thread", "Two threads", "Speed-up"];
    let mut table = Table::new("Batch", &columns, filter);
    for (count, len) in [(50_000, 8), (5000, 32), (500, 100), (40, 500)] {
        table.row(&format!("{count} Euclidean, {len} x {len}"), || {
            let all = inputs::stack(Family::Euclidean, len, count);
            let problems: Vec<_> = all.iter().map(|costs| problem([len, len], costs)).collect();
            let [one, two] = [1, 2].map(|threads| {
                let mut solver = solver_with_threads(threads);
                best_seconds(|| inputs::solve_batch(&mut solver, &problems))
            });
            vec![time(one), time(two), format!("{:.2}", one / two)]
        });
    }
}

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs this program too, without the flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return;
    }
    let filter = arguments.iter().find(|argument| !argument.starts_with("--"));
    println!("Vector level: {:?}", Solver::new().vector_level());
    for table in
        [growth, layouts, row_pointers, capacities, images, sparse, on_demand, clouds, batches]
    {
        table(filter.map_or("", String::as_str));
    }
}
