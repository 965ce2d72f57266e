//! The route that a call took, and the work that it did.

use std::fmt;

/// What [`Statistics`] counts.
#[derive(Clone, Copy)]
pub(crate) enum Work {
    RowsRead,
    Searches,
    Visits,
    Bids,
    Distances,
}

pub(super) const KINDS_OF_WORK: usize = Work::Distances as usize + 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Route {
    pub transposed: bool,
    pub start: &'static str,
    pub arithmetic: &'static str,
    pub retries: u64,
}

impl Default for Route {
    fn default() -> Self {
        Self { transposed: false, start: "none", arithmetic: "none", retries: 0 }
    }
}

/// The route that a call took and the work that it did, for finding out why it was slow.
///
/// It prints as one line, to paste into a bug report. The wording, the names and the counts may
/// change in any release. After a batch the counts are sums, and the route is that of one problem.
///
/// ```
/// use hungarian::{Matrix, Problem, Solver};
///
/// let mut solver = Solver::new();
/// solver.solve(&Problem::new(Matrix::row_major(2, 2, &[1, 2, 2, 5])?))?;
/// assert_eq!(solver.statistics().retries(), 0);
/// println!("{}", solver.statistics());
/// # Ok::<(), hungarian::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    pub(super) route: Route,
    pub(super) work: [u64; KINDS_OF_WORK],
}

impl Statistics {
    /// Whether the solver's rows were the problem's columns.
    pub fn transposed(&self) -> bool {
        self.route.transposed
    }

    /// The name of the method that gave the first prices and pairs.
    pub fn start(&self) -> &'static str {
        self.route.start
    }

    /// The name of the numbers in which the answer was found.
    pub fn arithmetic(&self) -> &'static str {
        self.route.arithmetic
    }

    /// How often the solve began again, with another orientation, start or arithmetic.
    pub fn retries(&self) -> u64 {
        self.route.retries
    }

    /// How often a whole line of the costs was read.
    pub fn rows_read(&self) -> u64 {
        self.work[Work::RowsRead as usize]
    }

    /// The searches for a shortest augmenting path.
    pub fn searches(&self) -> u64 {
        self.work[Work::Searches as usize]
    }

    /// The rows that those searches visited.
    pub fn visits(&self) -> u64 {
        self.work[Work::Visits as usize]
    }

    /// The bids of rows for columns, which prepare the prices for the searches.
    pub fn bids(&self) -> u64 {
        self.work[Work::Bids as usize]
    }

    /// The distances that a tree over points computed, to points and to its boxes.
    pub fn distances(&self) -> u64 {
        self.work[Work::Distances as usize]
    }

    /// Adds the work of another thread.
    pub(crate) fn absorb(&mut self, other: Self) {
        let retries = self.route.retries + other.route.retries;
        let route = if self.route == Route::default() { other.route } else { self.route };
        self.route = Route { retries, ..route };
        self.work.iter_mut().zip(other.work).for_each(|(own, other)| *own += other);
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "orientation: {}, start: {}, arithmetic: {}, retries: {}, rows read: {}, searches: {}, visits: {}, bids: {}, distances: {}",
            if self.transposed() { "transposed" } else { "as given" },
            self.start(),
            self.arithmetic(),
            self.retries(),
            self.rows_read(),
            self.searches(),
            self.visits(),
            self.bids(),
            self.distances(),
        )
    }
}
