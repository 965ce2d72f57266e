//! A problem as plain data, and what makes an assignment a valid answer to it.

use std::fmt;

use fastrand::Rng;
use hungarian::{Error, Matrix, Problem, Solution};

use super::families::Family;
use super::number::{Exact, Number, magnitude};

/// Turns a family's fractions into integers that still fit 32 bits.
const INTEGER_SCALE: f64 = 1e5;

#[derive(Clone, Debug)]
pub enum Objective<T> {
    Full,
    Partial,
    Limit(T),
    /// For the rows, and for the columns.
    Skips([Option<Vec<T>>; 2]),
}

#[derive(Clone)]
pub struct Instance<T> {
    pub cols: usize,
    /// Each row's allowed (column, cost), in order of columns.
    pub allowed: Vec<Vec<(usize, T)>>,
    pub maximize: bool,
    pub objective: Objective<T>,
}

/// How good an assignment is.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// With the limit or the skip costs, and negated when maximising: less is better.
    pub objective: Exact,
    /// The sum of the chosen |costs|.
    pub size: Exact,
    pub pairs: usize,
}

impl Score {
    pub fn assert_matches<T: Number>(&self, expected: &Score) {
        let gap = magnitude(&self.objective - &expected.objective);
        let tolerance = T::tolerance((&self.size).max(&expected.size));
        let (gap_bits, tolerance_bits) = (gap.bits(), tolerance.bits());
        assert!(gap <= tolerance, "off by {gap_bits} bits, where {tolerance_bits} are allowed");
    }
}

impl<T: Number> Instance<T> {
    /// A minimisation of the default objective. `None` forbids the pair.
    pub fn from_fn(
        rows: usize,
        cols: usize,
        mut cost: impl FnMut(usize, usize) -> Option<T>,
    ) -> Self {
        let row = |row| (0..cols).filter_map(|col| Some((col, cost(row, col)?))).collect();
        Self::from_lists(cols, (0..rows).map(row).collect())
    }

    pub fn from_lists(cols: usize, mut allowed: Vec<Vec<(usize, T)>>) -> Self {
        for row in &mut allowed {
            row.sort_by_key(|&(col, _)| col);
            row.dedup_by_key(|&mut (col, _)| col);
        }
        Self { cols, allowed, maximize: false, objective: Objective::Full }
    }

    pub fn from_rows<const COLS: usize>(rows: &[[T; COLS]]) -> Self {
        let cost = |row: usize, col| Some(rows[row][col]).filter(|&c| c != T::forbidden(false));
        Self::from_fn(rows.len(), COLS, cost)
    }

    pub fn of_family(family: Family, rows: usize, cols: usize, rng: &mut Rng) -> Self {
        let costs = family.costs(rows, cols, rng);
        let scale = if T::is_integer() && !family.is_integral() { INTEGER_SCALE } else { 1.0 };
        Self::from_fn(rows, cols, |row, col| {
            let cost = costs[row * cols + col];
            cost.is_finite().then(|| T::of(cost * scale))
        })
    }

    pub fn with(&self, objective: Objective<T>) -> Self {
        Self { objective, ..self.clone() }
    }

    /// Replaces each allowed cost, or forbids its pair.
    pub fn map(&self, mut change: impl FnMut(usize, usize, T) -> Option<T>) -> Self {
        let mut changed = self.clone();
        for (row, entries) in changed.allowed.iter_mut().enumerate() {
            entries.retain_mut(|(col, cost)| change(row, *col, *cost).map(|c| *cost = c).is_some());
        }
        changed
    }

    /// The like problem in the other sense, if `mirror`.
    pub fn mirrored_if(self, mirror: bool) -> Self {
        if !mirror {
            return self;
        }
        let side = |costs: Vec<T>| costs.into_iter().map(T::mirrored).collect();
        let objective = match self.objective.clone() {
            Objective::Limit(limit) => Objective::Limit(limit.mirrored()),
            Objective::Skips(sides) => Objective::Skips(sides.map(|costs| costs.map(side))),
            objective => objective,
        };
        Self { maximize: !self.maximize, objective, ..self.map(|_, _, cost| Some(cost.mirrored())) }
    }

    pub fn rows(&self) -> usize {
        self.allowed.len()
    }

    pub fn shape(&self) -> [usize; 2] {
        [self.rows(), self.cols]
    }

    pub fn most_pairs(&self) -> usize {
        self.rows().min(self.cols)
    }

    pub fn is_partial(&self) -> bool {
        matches!(self.objective, Objective::Partial)
    }

    pub fn prices_skipping(&self) -> bool {
        matches!(self.objective, Objective::Limit(_) | Objective::Skips(_))
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, T)> {
        let rows = self.allowed.iter().enumerate();
        rows.flat_map(|(row, entries)| entries.iter().map(move |&(col, cost)| (row, col, cost)))
    }

    pub fn cost(&self, row: usize, col: usize) -> Option<T> {
        let at = self.allowed[row].binary_search_by_key(&col, |&(col, _)| col).ok()?;
        Some(self.allowed[row][at].1)
    }

    pub fn is_worse(&self, cost: T, other: T) -> bool {
        if self.maximize { cost < other } else { cost > other }
    }

    pub fn worst(&self, col_of_row: &[Option<usize>]) -> Option<T> {
        self.chosen(col_of_row).reduce(|a, b| if self.is_worse(a, b) { a } else { b })
    }

    pub fn limit(&self) -> T {
        if let Objective::Limit(limit) = self.objective { limit } else { T::default() }
    }

    /// What leaving out a row (side 0) or a column (side 1) costs; `None` if it must be assigned.
    pub fn skip(&self, side: usize, line: usize) -> Option<T> {
        match &self.objective {
            Objective::Full if self.shape()[side] == self.most_pairs() => None,
            Objective::Skips(sides) => Some(sides[side].as_ref().map_or(T::default(), |s| s[line]))
                .filter(|&cost| cost != T::forbidden(self.maximize)),
            _ => Some(T::default()),
        }
    }

    pub fn problem<'a>(&'a self, matrix: Matrix<'a, T>) -> Problem<'a, T> {
        let problem = Problem::new(matrix);
        let problem = if self.maximize { problem.maximize() } else { problem };
        match &self.objective {
            Objective::Full => problem,
            Objective::Partial => problem.partial(),
            Objective::Limit(limit) => problem.cost_limit(*limit),
            Objective::Skips([rows, cols]) => problem.skip_costs(rows.as_deref(), cols.as_deref()),
        }
    }

    fn chosen(&self, col_of_row: &[Option<usize>]) -> impl Iterator<Item = T> {
        let pairs = col_of_row.iter().enumerate().filter_map(|(row, col)| Some((row, (*col)?)));
        pairs.map(|(row, col)| self.cost(row, col).expect("a forbidden pair is chosen"))
    }

    pub fn row_of_col(&self, col_of_row: &[Option<usize>]) -> Vec<Option<usize>> {
        assert_eq!(col_of_row.len(), self.rows());
        let mut row_of_col = vec![None; self.cols];
        for (row, col) in col_of_row.iter().enumerate() {
            if let Some(col) = *col {
                assert_eq!(row_of_col[col].replace(row), None, "column {col} is used twice");
            }
        }
        row_of_col
    }

    /// `None` if a line that must be assigned is not.
    pub fn score(&self, col_of_row: &[Option<usize>]) -> Option<Score> {
        let mut objective = Exact::ZERO;
        for (side, links) in [col_of_row, &self.row_of_col(col_of_row)].into_iter().enumerate() {
            for line in (0..links.len()).filter(|&line| links[line].is_none()) {
                objective += self.skip(side, line)?.exact();
            }
        }
        let (mut size, mut pairs) = (Exact::ZERO, 0);
        for cost in self.chosen(col_of_row).map(T::exact) {
            objective += &cost;
            size += magnitude(cost);
            pairs += 1;
        }
        objective -= self.limit().exact() * pairs;
        Some(Score { objective: if self.maximize { -objective } else { objective }, size, pairs })
    }

    /// Checks all but optimality: the two maps, the lines that must be assigned, and the total.
    pub fn check_valid(&self, solution: &Solution<T>) -> Score {
        let col_of_row = solution.col_of_row();
        assert_eq!(solution.row_of_col(), self.row_of_col(col_of_row), "the two maps disagree");
        let score = self.score(col_of_row).expect("a line that must be assigned is left out");
        assert!(solution.pairs().all(|(row, col)| col_of_row[row] == Some(col)));
        assert_eq!(solution.pairs().count(), score.pairs);

        let total: Exact = self.chosen(col_of_row).map(T::exact).sum();
        let tolerance = T::tolerance(&score.size);
        match solution.total() {
            Ok(given) => assert!(magnitude(given.exact() - total) <= tolerance, "total {given:?}"),
            Err(error) => {
                assert_eq!(error, Error::Overflow);
                let [least, most] = [f64::MIN, f64::MAX].map(|end| T::of(end).exact());
                assert!(&total - &tolerance < least || total + tolerance > most, "the total fits");
            }
        }
        score
    }
}

impl<T: Number> fmt::Display for Instance<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} x {}, maximize: {}, ", self.rows(), self.cols, self.maximize)?;
        match &self.objective {
            objective if self.rows() + self.cols <= 20 => {
                write!(f, "{objective:?}, (column, cost) by row: {:?}", self.allowed)
            }
            Objective::Skips(_) => f.write_str("Skips"),
            objective => write!(f, "{objective:?}"),
        }
    }
}
