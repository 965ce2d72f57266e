//! The transportation problem.

mod fractions;
mod whole;
mod work;

use fastrand::Rng;
use hungarian::{Problem, Solution};

use crate::common::solver;

/// Random amounts that sum to about 1.
fn shares(len: usize, rng: &mut Rng, draw: impl Fn(&mut Rng) -> f64) -> Vec<f64> {
    let weights = Vec::from_iter((0..len).map(|_| draw(rng)));
    let sum: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / sum).collect()
}

/// An answer whose duals prove it, and whose plan keeps its promises.
fn proved(problem: Problem<'_, f64>, [rows, cols]: [&[f64]; 2]) -> Solution<f64> {
    let problem = problem.amounts(rows, cols).with_duals();
    let solution = solver().solve(&problem).unwrap();
    assert_eq!(solution.verify(&problem), Ok(()));
    assert!(solution.pairs().is_sorted() && solution.pairs().count() < rows.len() + cols.len());
    let mut left = [rows.to_vec(), cols.to_vec()];
    for (row, col, amount) in solution.plan() {
        assert!(amount > 0.0);
        left[0][row] -= amount;
        left[1][col] -= amount;
    }
    assert!(left.concat().iter().all(|&left| left >= -1e-12 * solution.moved().unwrap()));
    solution
}
