//! Bounds on the work that sparse costs take. Every answer is also proved by its duals.

use fastrand::Rng;
use hungarian::{Solution, Statistics};

use crate::common::certificate::check_certified;
use crate::common::families::Graph;
use crate::common::forms::Form;
use crate::common::instance::Instance;
use crate::common::solver;
use crate::large_sparse::graph;

const N: usize = 4000;

type Hints<'h> = Option<(&'h [Option<usize>], &'h [f64])>;

fn solved(instance: &Instance<f64>, hints: Hints<'_>) -> (Solution<f64>, Statistics) {
    let mut solver = solver();
    let result = Form::CSR.pose(instance, |problem| {
        let problem = problem.with_duals();
        solver.solve(&hints.map_or(problem, |(cols, duals)| problem.warm_start(cols, duals)))
    });
    check_certified(instance, &result).unwrap();
    (result.unwrap(), solver.statistics())
}

fn statistics(instance: &Instance<f64>) -> Statistics {
    let statistics = solved(instance, None).1;
    assert_eq!(statistics.retries(), 0, "{statistics}");
    statistics
}

fn work(statistics: Statistics) -> usize {
    (statistics.visits() + statistics.bids()) as usize
}

#[test]
fn a_dominant_diagonal_takes_one_pass_over_the_callers_arrays() {
    let list = |row: usize| vec![((row + N - 1) % N, 0.7), (row, 0.0), ((row + 1) % N, 1.3)];
    let statistics = statistics(&Instance::from_lists(N, (0..N).map(list).collect()));
    assert_eq!((statistics.rows_read(), work(statistics)), (0, 0), "{statistics}");
}

/// Each state of an optimal-control problem ties between two constraints, and one state must take
/// its own diagonal. So the total is tiny, and every price on the chain is as large as it.
#[test]
fn a_chain_of_ties_takes_one_search_in_f64() {
    const STEPS: usize = 12_000;
    let mut rng = Rng::with_seed(1);
    let states = (0..=STEPS).map(|state| {
        let constraints = [state.max(1), STEPS.min(state + 1)].map(|step| (STEPS + step, 0.0));
        [(state, 9.0 * rng.f64())].into_iter().chain(constraints).collect()
    });
    let constraints = (0..STEPS).map(|step| vec![(step, 0.0), (step + 1, 0.0)]);
    let lists = states.chain(constraints).collect();
    let statistics = statistics(&Instance::from_lists(2 * STEPS + 1, lists));
    assert!(statistics.searches() == 1 && work(statistics) <= 2 * STEPS + 1, "{statistics}");
}

/// The rivals at the end make the greedy pass give up, so that the chain is left to bidding.
#[test]
fn a_chain_of_ties_is_walked_without_a_search() {
    let mut lists: Vec<_> = (0..N - 1).map(|row| vec![(row, 0.5), (row + 1, 0.5)]).collect();
    lists.push(vec![(0, 0.5)]);
    for pair in (N..N + 100).step_by(2) {
        lists.extend([0.3, 0.7].map(|second| vec![(pair, 0.1), (pair + 1, second)]));
    }
    let statistics = statistics(&Instance::from_lists(N + 100, lists));
    assert!(statistics.searches() == 0 && work(statistics) <= 3 * N, "{statistics}");
}

#[test]
fn a_ladder_of_equal_costs_takes_one_search() {
    let list = |row| if row < N - 1 { vec![(row, 1.0), (row + 1, 1.0)] } else { vec![(0, 1.0)] };
    let statistics = statistics(&Instance::from_lists(N, (0..N).map(list).collect()));
    assert!(statistics.searches() == 1 && work(statistics) <= N, "{statistics}");
}

#[test]
fn small_blocks_of_ties_need_no_auction() {
    const BLOCK: usize = 100;
    let mut rng = Rng::with_seed(2);
    let mut lists = Vec::new();
    for first in (0..N).step_by(BLOCK) {
        let block = Graph::Tied.lists([BLOCK; 2], 4, &mut rng);
        let moved = |(col, cost): (usize, f64)| (first + col, cost * 0.7);
        lists.extend(block.map(|list| list.into_iter().map(moved).collect::<Vec<_>>()));
    }
    let statistics = statistics(&Instance::from_lists(N, lists));
    assert!(statistics.bids() < 2 * N as u64 && work(statistics) < 6 * N, "{statistics}");
}

#[test]
fn ties_in_one_large_block_do_not_put_off_the_auction() {
    let plain = graph::<f64>(Graph::Random, [2 * N; 2], 10, &mut Rng::with_seed(5));
    for unit in [1.0, 0.1] {
        let statistics = statistics(&plain.map(|_, _, cost| Some((cost / 333.0).floor() * unit)));
        assert!(statistics.visits() < 6 * 2 * N as u64, "{statistics}");
    }
}

#[test]
fn a_huge_limit_costs_what_a_modest_one_does() {
    let mut rng = Rng::with_seed(6);
    let whole = graph::<f64>(Graph::Random, [N / 2; 2], 10, &mut rng);
    let short = whole.map(|_, _, cost| (rng.u8(..3) == 0).then_some(cost));
    let limited = |limit| {
        let mut solver = solver();
        Form::CSR.pose(&short, |problem| solver.solve(&problem.cost_limit(limit)).unwrap());
        solver.statistics()
    };
    let (modest, huge) = (limited(1e7), limited(1e18));
    assert!(huge.arithmetic() == "f64" && work(huge) < 2 * work(modest), "{huge}\n{modest}");
}

#[test]
fn offsets_of_either_side_add_little_work() {
    let mut rng = Rng::with_seed(3);
    let plain = graph::<f64>(Graph::Random, [N, N], 10, &mut rng);
    let offsets: Vec<_> = (0..N).map(|_| 1e7 * rng.f64()).collect();
    for [of_row, of_col] in [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]] {
        let moved = |row: usize, col: usize, cost| {
            Some(cost + of_row * offsets[row] + of_col * offsets[col])
        };
        let statistics = statistics(&plain.map(moved));
        assert!(work(statistics) < 20 * N, "{of_row} {of_col}: {statistics}");
    }
}

#[test]
fn good_hints_save_work_and_bad_ones_add_little() {
    let mut rng = Rng::with_seed(4);
    for (kind, shape) in
        [(Graph::Random, [N, N]), (Graph::Nearby, [N, N]), (Graph::Random, [N, N + 40])]
    {
        let instance = graph::<f64>(kind, shape, 8, &mut rng);
        let (own, cold) = solved(&instance, None);
        let other = solved(&graph(kind, shape, 8, &mut rng), None).0;
        let duals = own.col_duals().unwrap();
        let hinted = |cols, duals: &[f64]| solved(&instance, Some((cols, duals))).1;
        assert!(work(hinted(own.col_of_row(), duals)) < work(cold) / 10);

        let mut noisy = |size: f64| duals.iter().map(|dual| dual - size * rng.f64()).collect();
        let unrelated = other.col_duals().unwrap().to_vec();
        for duals in [unrelated, noisy(30.0), noisy(1e3), noisy(1e5), noisy(1e12)] {
            let warm = hinted(own.col_of_row(), &duals);
            assert!(warm.retries() == 0 && work(warm) < work(cold) * 3 / 2, "{warm}\n{cold}");
        }
    }
}
