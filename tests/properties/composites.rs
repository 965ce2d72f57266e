//! Costs as users compose them: a family, and then weights, rounding, repeats, blockers and padding.
//! The duals prove each answer, and a bound on the work counted shows up a cliff without a clock.

use std::collections::BTreeSet;

use fastrand::Rng;
use hungarian::{Matrix, Problem, Statistics};

use crate::common::families::{Family, normal, permutation};
use crate::common::{in_context, solver};

const DRAWS: u64 = 300;

/// For each line of the longer side: in any one problem, and in the geometric mean.
const MOST_STEPS: f64 = 700.0;
const USUAL_STEPS: f64 = 14.0;

struct Costs {
    shape: [usize; 2],
    cells: Vec<f64>,
}

impl Costs {
    fn remade(&self, shape: [usize; 2], mut cost: impl FnMut(usize, usize) -> f64) -> Self {
        let cells = (0..shape[0] * shape[1]).map(|at| cost(at / shape[1], at % shape[1])).collect();
        Self { shape, cells }
    }

    fn at(&self, row: usize, col: usize) -> f64 {
        self.cells[row * self.shape[1] + col]
    }

    fn changed(&self, mut change: impl FnMut(usize, usize, f64) -> f64) -> Self {
        self.remade(self.shape, |row, col| change(row, col, self.at(row, col)))
    }

    /// Of a sample of the allowed costs.
    fn quantile(&self, share: f64) -> f64 {
        let allowed = self.cells.iter().filter(|cost| cost.is_finite());
        let mut sample: Vec<_> = allowed.step_by(37).copied().collect();
        sample.sort_by(f64::total_cmp);
        sample[(share * (sample.len() - 1) as f64) as usize]
    }

    /// A number for each cell that depends on its row, on its column, or on both.
    fn per_line(&self, rng: &mut Rng) -> impl Fn(usize, usize) -> f64 + use<> {
        let weights = [[1.0, 0.0], [0.0, 1.0], [1.0, 1.0]][rng.usize(..3)];
        let [down, across] = self.shape.map(|n| (0..n).map(|_| normal(rng)).collect::<Vec<_>>());
        move |row, col| weights[0] * down[row] + weights[1] * across[col]
    }
}

type Change = fn(&Costs, &mut Rng) -> Costs;

const CHANGES: [(&str, Change); 9] = [
    ("clipped", |costs, rng| {
        let gate = costs.quantile(0.3 * rng.f64());
        costs.changed(|_, _, cost| cost.min(gate))
    }),
    ("negated", |costs, _| costs.changed(|_, _, cost| if cost.is_finite() { -cost } else { cost })),
    ("weighted", |costs, rng| {
        let term = costs.per_line(rng);
        costs.changed(|row, col, cost| cost * term(row, col).exp())
    }),
    ("offset", |costs, rng| {
        let (term, size) = (costs.per_line(rng), costs.quantile(0.5).abs());
        costs.changed(|row, col, cost| cost + size * term(row, col))
    }),
    ("rounded", |costs, rng| {
        let range = (costs.quantile(1.0) - costs.quantile(0.0)).max(1e-3);
        let step = range / [2.0, 10.0, 300.0][rng.usize(..3)];
        costs.changed(|_, _, cost| (cost / step).round())
    }),
    ("repeated", |costs, rng| {
        let (side, times) = (rng.bool(), rng.usize(2..20));
        let twin = |line: usize, repeats| if repeats { line / times } else { line };
        let usual = costs.quantile(0.9);
        // Repeats of forbidden pairs could leave no assignment.
        let allowed = |cost: f64| if cost.is_finite() { cost } else { usual };
        costs.changed(|row, col, _| allowed(costs.at(twin(row, side), twin(col, !side))))
    }),
    ("blocked", |costs, rng| {
        let (gate, blocker) = (costs.quantile(rng.f64()), 1e6 * (1.0 + costs.quantile(1.0).abs()));
        costs.changed(|_, _, cost| if cost > gate { blocker } else { cost })
    }),
    ("padded", |costs, rng| {
        let [rows, cols] = costs.shape;
        let side = rows.max(cols) + rng.usize(..2) * rows / 8;
        let padding = [0.0, costs.quantile(1.0), 1e9][rng.usize(..3)];
        costs.remade(
            [side; 2],
            |row, col| if row < rows && col < cols { costs.at(row, col) } else { padding },
        )
    }),
    ("shuffled", |costs, rng| {
        let [down, across] = costs.shape.map(|n| permutation(n, rng));
        costs.changed(|row, col, _| costs.at(down[row], across[col]))
    }),
];

fn draw(rng: &mut Rng) -> (String, Costs) {
    let long = if rng.u8(..12) == 0 { rng.usize(520..620) } else { rng.usize(130..300) };
    let mut shape = [long, long * [20, 20, 20, 19, 13, 9, 3][rng.usize(..7)] / 20];
    rng.shuffle(&mut shape);
    let family = Family::ALL[rng.usize(..Family::ALL.len())];
    let mut costs = Costs { shape, cells: family.costs(shape[0], shape[1], rng) };
    let mut words = format!("{family:?} {shape:?}");
    for (name, change) in CHANGES {
        if rng.u8(..5) == 0 {
            (costs, words) = (change(&costs, rng), format!("{words}, {name}"));
        }
    }
    (words, costs)
}

fn proved(problem: Problem<'_, f64>) -> Statistics {
    let (problem, mut solver) = (problem.with_duals(), solver());
    assert_eq!(solver.solve(&problem).unwrap().verify(&problem), Ok(()));
    solver.statistics()
}

fn steps(work: &Statistics, lines: usize) -> f64 {
    (work.rows_read() + work.visits() + work.bids()) as f64 / lines as f64
}

#[test]
fn composites_are_proved_and_have_no_cliffs() {
    let (mut logarithms, mut starts) = (0.0, BTreeSet::new());
    for seed in 0..DRAWS {
        let rng = &mut Rng::with_seed(seed);
        let (words, Costs { shape: [rows, cols], cells }) = draw(rng);
        let narrow: Vec<_> = cells.iter().map(|&cost| cost as f32).collect();
        let matrix = match rng.u8(..5) {
            0 => Matrix::row_major(rows, cols, &narrow),
            _ => Matrix::row_major(rows, cols, &cells),
        };
        let context = || format!("seed {seed}: {words}");
        let work = in_context(context, || proved(Problem::new(matrix.unwrap())));
        let steps = steps(&work, rows.max(cols));
        assert!(steps <= MOST_STEPS, "{}: {work}", context());
        logarithms += steps.ln();
        starts.insert(work.start());
    }
    let usual = (logarithms / DRAWS as f64).exp();
    assert!(usual <= USUAL_STEPS, "{usual}");
    assert!(starts.len() >= 10, "some dense start is never taken: {starts:?}");
}

#[test]
fn tight_deadlines_take_no_more_steps_a_row_as_they_grow() {
    for side in [300, 1200] {
        let rng = &mut Rng::with_seed(1);
        let jobs: Vec<_> = (0..side).map(|_| (rng.usize(1..10), rng.usize(..side / 2))).collect();
        let late = |(weight, due): (usize, usize)| {
            (0..side).map(move |slot| (weight * slot.saturating_sub(due)) as f64)
        };
        let costs: Vec<_> = jobs.into_iter().flat_map(late).collect();
        let work = proved(Problem::new(Matrix::row_major(side, side, &costs).unwrap()));
        assert!(steps(&work, side) <= 150.0, "{side}: {work}");
    }
}

#[test]
fn whole_floats_that_sum_to_zero_need_no_exact_arithmetic() {
    let rng = &mut Rng::with_seed(2);
    let costs: Vec<_> = (0..300 * 150).map(|_| f64::from(2 * rng.u8(..2))).collect();
    let work = proved(Problem::new(Matrix::row_major(300, 150, &costs).unwrap()).cost_limit(1.0));
    assert!(work.arithmetic() == "f64" && work.retries() == 0, "{work}");
}

#[test]
fn skip_costs_that_no_line_would_pay_cost_no_work() {
    for [rows, cols] in [[200, 200], [150, 200], [200, 150]] {
        let costs = Family::Euclidean.costs(rows, cols, &mut Rng::with_seed(3));
        let plain = Problem::new(Matrix::row_major(rows, cols, &costs).unwrap());
        for (of_rows, of_cols) in [(1e9, 1e9), (1e9, 0.0), (-5.0, 1e4)] {
            let skips = [vec![of_rows; rows], vec![of_cols; cols]];
            assert_eq!(proved(plain.skip_costs(Some(&skips[0]), Some(&skips[1]))), proved(plain));
        }
    }
}
