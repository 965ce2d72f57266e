//! The published methods, each in a file that can be read beside its source.
//!
//! All work on a [`Board`](board::Board): a copy of the costs as exact integers, minimised, with the
//! shorter side as its rows. So they may test for equality, and floats cannot make them hang.

mod board;
mod dinic_kronrod;
mod kuhn;
mod munkres;
mod potentials;
mod run;

pub(crate) use run::run;

use crate::{Cost, Error, Problem, Solution};

/// A published method, for teaching and for comparison. [`Solver`](crate::Solver) is much faster.
///
/// Each takes dense costs of any shape, minimised or maximised, with forbidden pairs, and always
/// gives duals. It copies the costs as exact integers: 16 bytes for each, or 272 for floats whose
/// bits span more than about 110 binary places.
///
/// ```
/// use hungarian::{Matrix, Method, Problem};
///
/// let ratings = [8, 7, 9, 9, 5, 2, 7, 8, 6, 1, 4, 9, 2, 3, 2, 6];
/// let problem = Problem::new(Matrix::row_major(4, 4, &ratings)?).maximize();
/// let mut bounds = Vec::new();
/// let solution = Method::Kuhn.solve_traced(&problem, |stage| {
///     bounds.push(stage.row_duals.iter().chain(stage.col_duals).sum::<i64>());
/// })?;
/// assert_eq!(bounds, [32, 30, 28, 27]);
/// assert_eq!(solution.total()?, 27);
/// # Ok::<(), hungarian::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Kuhn's Hungarian method of 1955: covers, transfers and essential rows. O(n^4).
    Kuhn,
    /// The matrix form: reduce, cover the zeros with fewest lines, and shift. O(n^4).
    Munkres,
    /// The graph form: potentials, tight edges and the reachable set. O(n^4).
    Potentials,
    /// Dinic and Kronrod's first modification, with linked orderings. O(n^3 log n), and 8 more
    /// bytes for each cost.
    DinicKronrodSorted,
    /// Dinic and Kronrod's second modification, with the vector q. O(n^3).
    DinicKronrod,
}

/// A method's state when it has just set or changed its duals.
///
/// The duals hold for every allowed pair, as in [`Solution::row_duals`], so their sum is a bound on
/// the optimum. One that does not fit `T` is saturated.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stage<'a, T> {
    /// One for each row.
    pub row_duals: &'a [T],
    /// One for each column.
    pub col_duals: &'a [T],
    /// The pairs chosen so far. The cost of each is the sum of its duals.
    pub col_of_row: &'a [Option<usize>],
}

impl Method {
    /// Every method.
    pub const ALL: &'static [Self] = &[
        Self::Kuhn,
        Self::Munkres,
        Self::Potentials,
        Self::DinicKronrodSorted,
        Self::DinicKronrod,
    ];

    /// Finds an optimal assignment and its duals.
    ///
    /// # Errors
    /// [`Error::Unsupported`] for sparse or on-demand costs, a partial assignment, a cost limit,
    /// skip costs or a warm start. Also [`Error::Infeasible`], [`Error::InvalidCost`] and
    /// [`Error::OutOfMemory`].
    pub fn solve<T: Cost>(self, problem: &Problem<'_, T>) -> Result<Solution<T>, Error> {
        self.solution(problem, None)
    }

    /// [`Self::solve`], calling `trace` with the first duals and after each change of them.
    ///
    /// # Errors
    /// As for [`Self::solve`].
    pub fn solve_traced<T: Cost>(
        self,
        problem: &Problem<'_, T>,
        mut trace: impl FnMut(Stage<'_, T>),
    ) -> Result<Solution<T>, Error> {
        self.solution(problem, Some(&mut trace))
    }

    fn solution<T: Cost>(
        self,
        problem: &Problem<'_, T>,
        trace: Option<Trace<'_, T>>,
    ) -> Result<Solution<T>, Error> {
        let mut solution = Solution::default();
        run(self, &problem.with_duals(), trace, &mut |answer| solution.store(answer))?;
        Ok(solution)
    }
}

pub(crate) type Trace<'t, T> = &'t mut dyn FnMut(Stage<'_, T>);
