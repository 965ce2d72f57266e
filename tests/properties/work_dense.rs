//! Bounds on the work for dense costs with a structure, and proofs of the answers.

use fastrand::Rng;
use hungarian::{Matrix, Problem, Solution, Statistics};

use crate::common::certificate::{certified, check_certified};
use crate::common::families::Family;
use crate::common::forms::{Form, Layout};
use crate::common::instance::{Instance, Objective};
use crate::common::number::Number;
use crate::common::{for_both_types, in_context, solver};

for_both_types!(monge_costs_of_any_shape_need_no_auction, a_huge_limit_needs_no_exact_arithmetic);

fn matrix_of([rows, cols]: [usize; 2], cost: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    (0..rows * cols).map(|cell| cost(cell / cols, cell % cols)).collect()
}

fn numbers(count: usize, rng: &mut Rng) -> Vec<f64> {
    (0..count).map(|_| rng.f64()).collect()
}

fn problem_of([rows, cols]: [usize; 2], costs: &[f64]) -> Problem<'_, f64> {
    Problem::new(Matrix::row_major(rows, cols, costs).unwrap()).with_duals()
}

fn verified(problem: &Problem<'_, f64>) -> (Solution<f64>, Statistics) {
    let mut solver = solver();
    let solution = solver.solve(problem).unwrap();
    assert_eq!(solution.verify(problem), Ok(()));
    (solution, solver.statistics())
}

/// Searches alone must solve it, in so many reads of the matrix.
fn assert_searched(shape: [usize; 2], costs: &[f64], reads: u64) {
    let work = verified(&problem_of(shape, costs)).1;
    assert!(work.bids() == 0 && work.rows_read() <= reads * shape[0] as u64, "{work}");
}

fn work_of<T: Number>(instance: &Instance<T>, form: Form) -> Statistics {
    let mut solver = solver();
    let result = form.pose(instance, |problem| solver.solve(&problem.with_duals()));
    check_certified(instance, &result).unwrap();
    solver.statistics()
}

fn monge_costs_of_any_shape_need_no_auction<T: Number>() {
    let mut rng = Rng::with_seed(1);
    for [rows, cols] in [[199, 200], [200, 197], [150, 220], [220, 150], [130, 300], [300, 130]] {
        let (x, y) = (numbers(rows, &mut rng), numbers(cols, &mut rng));
        let apart =
            |row: usize, col: usize| (1e3 * x[row]).round() + 700.0 - (1e3 * y[col]).round();
        let squares =
            Instance::from_fn(rows, cols, |row, col| Some(T::of(apart(row, col).powi(2))));
        for objective in [Objective::Full, Objective::Limit(T::of(7e5))] {
            let instance = squares.with(objective).mirrored_if(rng.bool());
            let form = if rng.bool() { Form::ROW_MAJOR } else { Form::COL_MAJOR };
            let work = work_of(&instance, form);
            assert!(work.start() == "Monge" && work.searches() <= 2, "{instance}: {work}");
            assert!(work.bids() == 0 && work.rows_read() <= 8 * 300, "{instance}: {work}");
        }
    }
}

#[test]
fn a_limit_that_excludes_nothing_costs_no_work() {
    let shape = [200, 200];
    for family in [Family::Product, Family::LowRank] {
        let costs = family.costs(200, 200, &mut Rng::with_seed(2));
        let (problem, worst) =
            (problem_of(shape, &costs), costs.iter().fold(0.0, |a, &b| b.max(a)));
        assert_eq!(verified(&problem.cost_limit(1.5 * worst)).1, verified(&problem).1);
    }
}

#[test]
fn a_limit_that_binds_only_in_rare_rows_still_binds() {
    for [rows, cols] in [[150, 150], [140, 160], [160, 140]] {
        let mut rng = Rng::with_seed(3);
        let rare_rows = |row, _| Some(rng.f64() + if row % 80 == 1 { 9.0 } else { 0.0 });
        let instance = Instance::from_fn(rows, cols, rare_rows).with(Objective::Limit(5.0));
        let pairs = certified(&instance, Form::ROW_MAJOR).unwrap().pairs;
        assert_eq!(pairs, cols.min(rows - 2));
    }
}

fn a_huge_limit_needs_no_exact_arithmetic<T: Number>() {
    let mut rng = Rng::with_seed(4);
    for form in [Form::ROW_MAJOR, Form::COL_MAJOR, Form::CSR, Form::by_row(Layout::OnDemand)] {
        let rows = rng.usize(140..160);
        let whole = Instance::<T>::of_family(Family::Euclidean, rows, 150, &mut rng);
        let near = T::of(if T::is_integer() { 1e4 } else { 0.1 });
        let gated = whole.map(|_, _, cost| (cost < near).then_some(cost));
        let instance = gated.with(Objective::Limit(T::of(1e18))).mirrored_if(rng.bool());
        let work = work_of(&instance, form);
        assert!(work.retries() == 0 && work.rows_read() <= 4 * 160, "{form:?}: {work}");
    }
}

/// The last pair can be had only by moving every row to its dear column.
#[test]
fn a_huge_limit_is_worth_a_long_and_dear_path() {
    for dear in [1e2, 1e6, 1e13] {
        let cost = |row, col| if col + 1 == row { Some(1.0) } else { (col == row).then_some(dear) };
        let instance = Instance::from_fn(100, 100, cost).with(Objective::Limit(1e18));
        assert_eq!(certified(&instance, Form::ROW_MAJOR).unwrap().pairs, 100);
    }
}

#[test]
fn deadlines_leave_only_the_late_jobs_to_search_for() {
    let (mut rng, shape) = (Rng::with_seed(5), [400, 400]);
    let jobs: Vec<_> = (0..400).map(|_| (rng.usize(1..10), rng.usize(..400))).collect();
    let costs =
        matrix_of(shape, |job, slot| (jobs[job].0 * slot.saturating_sub(jobs[job].1)) as f64);
    let late = (0..400)
        .map(|slot| jobs.iter().filter(|job| job.1 <= slot).count().saturating_sub(slot + 1));
    let work = verified(&problem_of(shape, &costs)).1;
    assert!(work.bids() == 0 && work.searches() <= late.max().unwrap() as u64 + 20, "{work}");
}

#[test]
fn long_ties_are_searched_from_the_prices_of_a_subsample() {
    let (mut rng, shape) = (Rng::with_seed(6), [529, 529]);
    let (x, y) = (numbers(529, &mut rng), numbers(529, &mut rng));
    let angles = matrix_of(shape, |row, col| 0.5 - (0.5 - (x[row] * x[row] - y[col]).abs()).abs());
    for (rows, reads) in [(529, 20), (500, 30)] {
        let work = verified(&problem_of([rows, 529], &angles[..rows * 529])).1;
        assert!(work.start() == "scarce first" && work.rows_read() <= reads * 529, "{work}");
    }
    let blocks = |row: usize, col: usize| {
        (row / 23).abs_diff(col / 23 + 4) + (row % 23).abs_diff(col % 23 + 4)
    };
    assert_searched(shape, &matrix_of(shape, |row, col| blocks(row, col) as f64), 15);
}

#[test]
fn negated_probabilities_are_searched_from_prices_of_zero() {
    let (mut rng, shape) = (Rng::with_seed(7), [300, 300]);
    let mut logistic = || numbers(8 * 300, &mut rng).iter().map(|p| (p / (1.0 - p)).ln()).collect();
    let [x, y]: [Vec<f64>; 2] = [logistic(), logistic()];
    let score = |row, col| (0..8).map(|at| x[8 * row + at] * y[8 * col + at]).sum::<f64>();
    // Some columns are hubs, which many rows want.
    let weight = |col: usize| if col.is_multiple_of(5) { 2.0 } else { 1.0 };
    let mut costs = matrix_of(shape, |row, col| (weight(col) * score(row, col)).exp());
    for row in costs.chunks_mut(300) {
        let sum: f64 = row.iter().sum();
        row.iter_mut().for_each(|cost| *cost /= -sum);
    }
    assert_searched(shape, &costs, 4);
}

#[test]
fn blockers_are_not_taken_for_saturation() {
    let mut rng = Rng::with_seed(10);
    for blocker in [f64::INFINITY, 1e6] {
        let mut costs = Family::LowRank.costs(300, 300, &mut rng);
        costs.iter_mut().filter(|_| rng.f64() < 0.7).for_each(|cost| *cost = blocker);
        let work = verified(&problem_of([300, 300], &costs)).1;
        assert!(work.start() == "column reduction" && work.visits() <= 20 * 300, "{work}");
    }
}

#[test]
fn stale_hints_cost_little_more_than_none() {
    let mut rng = Rng::with_seed(8);
    for family in [Family::Uniform, Family::Euclidean, Family::ShuffledProduct] {
        for shape @ [rows, cols] in [[100, 100], [250, 250], [150, 250], [400, 140]] {
            let [costs, others] = [0, 1].map(|_| family.costs(rows, cols, &mut rng));
            let problem = problem_of(shape, &costs);
            let ((own, cold), other) =
                (verified(&problem), verified(&problem_of(shape, &others)).0);
            let far_off: Vec<_> =
                own.col_duals().unwrap().iter().map(|dual| 100.0 * dual).collect();
            for (links, duals) in
                [(other.col_of_row(), other.col_duals().unwrap()), (own.col_of_row(), &far_off)]
            {
                let warm = verified(&problem.warm_start(links, duals)).1;
                // The engine counts a small matrix's row as read at each visit too, and the short path does not.
                let effort = |work: &Statistics| {
                    let times = if work.start() == "short path" { 2 } else { 1 };
                    times * (work.rows_read() + work.visits() + work.bids())
                };
                in_context(
                    || format!("{family:?} {shape:?}: {warm}, against {cold}"),
                    || assert!(2 * effort(&warm) <= 3 * effort(&cold)),
                );
            }
        }
    }
}

#[test]
fn a_narrow_matrix_is_read_once_and_checked() {
    let (rows, cols) = (3000, 12);
    let mut rng = Rng::with_seed(9);
    let mut costs: Vec<f32> = (0..rows * cols).map(|_| rng.f32()).collect();
    let mut solver = solver();
    let problem = Problem::new(Matrix::row_major(rows, cols, &costs).unwrap()).with_duals();
    assert_eq!(solver.solve(&problem).unwrap().verify(&problem), Ok(()));
    assert!(solver.statistics().rows_read() <= (rows + 50) as u64, "{}", solver.statistics());
    for invalid in [f32::NAN, f32::NEG_INFINITY] {
        costs[2500 * cols + 7] = invalid;
        let result = solver.solve(&Problem::new(Matrix::row_major(rows, cols, &costs).unwrap()));
        let place = hungarian::Place { row: Some(2500), col: Some(7) };
        assert_eq!(result.unwrap_err(), hungarian::Error::InvalidCost(place));
    }
}

/// A square with `core` in its top left, and these costs beside it, below it and in the corner.
fn padded(core: &[f64], [rows, cols]: [usize; 2], side: usize, padding: [f64; 3]) -> Vec<f64> {
    matrix_of([side; 2], |row, col| match (row < rows, col < cols) {
        (true, true) => core[row * cols + col],
        (true, false) => padding[0],
        (false, true) => padding[1],
        (false, false) => padding[2],
    })
}

#[test]
fn padding_adds_a_few_passes_to_the_work_of_its_core() {
    // The core, the square's side, the padding, and the limit that it stands for.
    let kinds = [
        ([300, 300], 340, [50.0; 3], None),
        ([300, 300], 340, [1e9, 1e9, 0.0], None),
        ([300, 260], 330, [1e6; 3], None),
        ([260, 300], 330, [1e6; 3], None),
        ([300, 200], 300, [0.0; 3], None),
        ([220, 200], 420, [0.05, 0.05, 0.0], Some(0.1)),
    ];
    for (shape @ [rows, cols], side, padding, limit) in kinds {
        let rng = &mut Rng::with_seed(1);
        let [x, y, u, v] = [rows, rows, cols, cols].map(|lines| numbers(lines, rng));
        let core = matrix_of(shape, |row, col| (x[row] - u[col]).hypot(y[row] - v[col]));
        let plain = problem_of(shape, &core);
        let alone = verified(&limit.map_or(plain, |limit| plain.cost_limit(limit))).1;
        let work = verified(&problem_of([side; 2], &padded(&core, shape, side, padding))).1;
        let context = format!("{shape:?} {padding:?}: {work}\n{alone}");
        assert!(work.start() == "padding" && work.retries() == 0, "{context}");
        assert!(work.rows_read() <= alone.rows_read() + 4 * side as u64, "{context}");
        assert!(work.visits() <= alone.visits() + side as u64, "{context}");
    }
}

#[test]
fn padding_within_padding_is_solved() {
    let core = Family::Euclidean.costs(200, 200, &mut Rng::with_seed(1));
    let inner = padded(&core, [200; 2], 230, [1e7; 3]);
    let work = verified(&problem_of([260; 2], &padded(&inner, [230; 2], 260, [1e8; 3]))).1;
    assert_eq!(work.start(), "padding");
}

#[test]
fn long_lists_save_reading_rows_that_share_their_ties() {
    let (rng, side) = (&mut Rng::with_seed(1), 600);
    let jobs = Vec::from_iter((0..side).map(|_| (rng.usize(1..100), rng.usize(..side * 9 / 10))));
    let costs = matrix_of([side; 2], |row, col| f64::from(col > jobs[row].1) * jobs[row].0 as f64);
    let work = verified(&problem_of([side; 2], &costs)).1;
    assert!(work.rows_read() <= work.visits() * 3 / 5, "{work}");
}

#[test]
fn columns_that_stand_out_for_every_row_become_the_rows() {
    let (rng, side) = (&mut Rng::with_seed(1), 250);
    let (weights, noise) = (numbers(side, rng), numbers(side * side, rng));
    let score = |row: usize, col: usize| 12.0 * weights[col] + 8.0 * noise[row * side + col];
    let work =
        verified(&problem_of([side; 2], &matrix_of([side; 2], |row, col| -score(row, col).exp())))
            .1;
    assert!(work.transposed() && work.visits() <= 10 * side as u64, "{work}");
}
