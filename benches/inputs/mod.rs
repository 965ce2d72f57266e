//! What the benchmark programs share.

#[allow(dead_code, reason = "no one program uses every family")]
#[path = "../../tests/common/families.rs"]
pub mod families;

use std::num::NonZeroUsize;

use families::Family;
use fastrand::Rng;
use hungarian::{Cost, Matrix, Problem, Solver};

pub fn rng() -> Rng {
    Rng::with_seed(1)
}

pub fn solver_with_threads(threads: usize) -> Solver<'static> {
    let mut solver = Solver::new();
    solver.set_threads(NonZeroUsize::new(threads).unwrap()).unwrap();
    solver
}

pub fn problem<T: Cost>([rows, cols]: [usize; 2], costs: &[T]) -> Problem<'_, T> {
    Problem::new(Matrix::row_major(rows, cols, costs).unwrap())
}

/// Different square matrices of one family.
pub fn stack(family: Family, len: usize, count: usize) -> Vec<Vec<f64>> {
    let mut rng = rng();
    (0..count).map(|_| family.costs(len, len, &mut rng)).collect()
}

pub fn solve_batch(solver: &mut Solver<'_>, problems: &[Problem<'_, f64>]) {
    assert!(solver.solve_batch(problems).unwrap().iter().all(Result::is_ok));
}

pub struct Csr {
    pub offsets: Vec<u32>,
    pub indices: Vec<u32>,
    pub costs: Vec<f64>,
}

impl Csr {
    pub fn new(lists: impl Iterator<Item = Vec<(usize, f64)>>) -> Self {
        let mut csr = Self { offsets: vec![0], indices: Vec::new(), costs: Vec::new() };
        for list in lists {
            csr.indices.extend(list.iter().map(|&(col, _)| col as u32));
            csr.costs.extend(list.iter().map(|&(_, cost)| cost));
            csr.offsets.push(csr.costs.len() as u32);
        }
        csr
    }

    pub fn matrix(&self, cols: usize) -> Matrix<'_, f64> {
        Matrix::csr(self.offsets.len() - 1, cols, &self.offsets, &self.indices, &self.costs)
    }
}
