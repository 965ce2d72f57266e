//! What is asked about a matrix.

use crate::costs::{Entry, Hinted, Rules, Skips, Storage, View};
use crate::demands::{Amounts, Bounds, Capacities, Count, Demands, Given};
use crate::error::{Failure, Stop};
pub(crate) use crate::objective::Objective;
use crate::runtime::Watch;
use crate::{Cost, Matrix, PerLine, Place};

/// Costs, and what is wanted of them. The default is the min(rows, cols) pairs of least total.
///
/// [`partial`](Self::partial), [`fixed_pairs`](Self::fixed_pairs), [`fixed_amount`](Self::fixed_amount),
/// [`cost_limit`](Self::cost_limit) and [`skip_costs`](Self::skip_costs) each let lines stay unassigned; the last one set counts.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Problem<'a, T: Cost> {
    pub(crate) matrix: Matrix<'a, T>,
    pub(crate) rules: Rules,
    objective: Objective<'a, T>,
    pub(crate) wants_duals: bool,
    pub(crate) smallest_duals: bool,
    /// The caller has an array for the one partner of each row, and of each column.
    pub(crate) wants_links: [bool; 2],
    pub(crate) hints: Option<Hints<'a, T>>,
    /// The hints are an optimum of costs that were no worse.
    pub(crate) resumes: bool,
    pub(crate) cutoff: Option<T>,
    /// The lines' capacities or amounts.
    pub(crate) bounds: Option<Given<'a, T>>,
}

/// An earlier answer, in the user's orientation. Memory safety and termination never rest on it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hints<'a, T> {
    pub col_of_row: HintedCols<'a>,
    /// Only capacities and resuming have a use for these.
    pub row_duals: Hinted<'a, T>,
    pub col_duals: Hinted<'a, T>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum HintedCols<'a> {
    Options(&'a [Option<usize>]),
    /// Indices that start at the given base.
    #[cfg(feature = "capi")]
    Based(Hinted<'a, i64>, i64),
}

impl HintedCols<'_> {
    #[inline(always)]
    pub fn get(&self, row: usize) -> Option<usize> {
        match *self {
            Self::Options(cols) => *cols.get(row)?,
            #[cfg(feature = "capi")]
            Self::Based(cols, base) => usize::try_from(cols.get(row)?.checked_sub(base)?).ok(),
        }
    }
}

impl<'a, T: Cost> Problem<'a, T> {
    /// Asks for the min(rows, cols) pairs of least total.
    pub fn new(matrix: Matrix<'a, T>) -> Self {
        Self {
            matrix,
            rules: Rules::default(),
            objective: Objective::Full,
            wants_duals: false,
            smallest_duals: false,
            wants_links: [false; 2],
            hints: None,
            resumes: false,
            cutoff: None,
            bounds: None,
        }
    }

    /// Asks for the greatest total.
    pub fn maximize(mut self) -> Self {
        self.rules.maximize = true;
        self
    }

    /// Makes NaN forbid a pair. Otherwise it is an [`Error::InvalidCost`](crate::Error::InvalidCost).
    pub fn nan_forbids(mut self) -> Self {
        self.rules.nan_forbids = true;
        self
    }

    /// Asks for as many pairs as possible, and among those the best total.
    /// It is infeasible only if a line's minimum of pairs cannot be met.
    pub fn partial(mut self) -> Self {
        self.objective = Objective::Partial;
        self
    }

    /// Asks for any number of pairs, with the best sum of (cost - `limit`).
    /// The infinity that forbids a pair is, as a limit, the same as [`partial`](Self::partial).
    pub fn cost_limit(mut self, limit: T) -> Self {
        self.objective = Objective::Limit(limit);
        self
    }

    /// Asks for any number of pairs; each line left out adds its own skip cost to the objective.
    /// A side given as `None` skips for 0. The value that forbids a pair forbids skipping.
    pub fn skip_costs(mut self, rows: Option<&'a [T]>, cols: Option<&'a [T]>) -> Self {
        self.objective = Objective::Skips { rows, cols };
        self
    }

    /// Asks for exactly this many pairs, with the best total.
    pub fn fixed_pairs(mut self, pairs: usize) -> Self {
        self.objective = Objective::Fixed(pairs);
        self
    }

    /// Puts each row in at least `min` and at most `max` pairs, in place of 0 and 1. Each is one number
    /// for all rows, or a slice. A maximum beyond the number of columns counts as that number, and each
    /// pair is chosen at most once.
    ///
    /// The default number of pairs is then the lesser of the two sides' sums of maxima. Under skip
    /// costs, each place left empty under a line's maximum pays the line's skip cost.
    ///
    /// ```
    /// use hungarian::{Matrix, Problem, Solver};
    ///
    /// // Each of two papers gets two reviewers, and each of three reviewers one paper or two.
    /// let costs = Matrix::row_major(2, 3, &[1, 2, 9, 1, 2, 3])?;
    /// let solution = Solver::new().solve(&Problem::new(costs).row_pairs(2, 2).col_pairs(1, 2))?;
    /// assert!(solution.pairs().eq([(0, 0), (0, 1), (1, 0), (1, 2)]));
    /// # Ok::<(), hungarian::Error>(())
    /// ```
    pub fn row_pairs(self, min: impl Into<PerLine<'a>>, max: impl Into<PerLine<'a>>) -> Self {
        self.with_bounds(0, Bounds { min: min.into().0, max: max.into().0 })
    }

    /// [`Self::row_pairs`] for the columns.
    pub fn col_pairs(self, min: impl Into<PerLine<'a>>, max: impl Into<PerLine<'a>>) -> Self {
        self.with_bounds(1, Bounds { min: min.into().0, max: max.into().0 })
    }

    pub(crate) fn with_bounds(mut self, side: usize, bounds: Bounds<'a>) -> Self {
        match self.bounds.get_or_insert(Given::Capacities([Bounds::PLAIN; 2])) {
            Given::Capacities(sides) => sides[side] = bounds,
            other => *other = Given::Both,
        }
        self
    }

    /// Makes it a transportation problem. Each row sends at most its amount, each column takes at most its
    /// own, and a pair may carry any part. By default the lesser of the two sums is moved, at the least sum
    /// of cost x amount. Limits and skip costs are for each unit. The answer is a [`plan`](crate::Solution::plan).
    ///
    /// Integers are exact, and float amounts are met within 1e-12 of what is moved.
    /// It cannot be combined with capacities.
    ///
    /// ```
    /// use hungarian::{Matrix, Problem, Solver};
    ///
    /// // Two depots hold 30 and 20 tonnes, and three shops want 15 each.
    /// let costs = Matrix::row_major(2, 3, &[1, 2, 6, 4, 3, 1])?;
    /// let solution = Solver::new().solve(&Problem::new(costs).amounts(&[30, 20], &[15, 15, 15]))?;
    /// assert!(solution.plan().eq([(0, 0, 15), (0, 1, 15), (1, 2, 15)]));
    /// assert_eq!((solution.total()?, solution.moved()?), (60, 45));
    /// # Ok::<(), hungarian::Error>(())
    /// ```
    pub fn amounts(mut self, rows: &'a [T], cols: &'a [T]) -> Self {
        self.bounds = Some(match self.bounds {
            None | Some(Given::Amounts(_)) => Given::Amounts([rows, cols]),
            Some(_) => Given::Both,
        });
        self
    }

    /// With [`amounts`](Self::amounts), asks for exactly this much to be moved, at the best total.
    pub fn fixed_amount(mut self, amount: T) -> Self {
        self.objective = Objective::FixedAmount(amount);
        self
    }

    /// Asks for the duals, which prove the answer and make the next warm start fast.
    /// See [`Solution::row_duals`](crate::Solution::row_duals). Not with [`partial`](Self::partial).
    pub fn with_duals(mut self) -> Self {
        self.wants_duals = true;
        self
    }

    /// Asks for the one set of duals in which those of the longer side (the columns of a square) are
    /// at most 0, or at least 0 when maximising, and each is as near 0 as it can be.
    /// Only for the default objective, without capacities or amounts.
    pub fn smallest_duals(mut self) -> Self {
        self.smallest_duals = true;
        self.with_duals()
    }

    /// Starts from the answer to a similar problem. Hints change the time and the choice among
    /// ties, never the optimum, whatever they hold and however long they are.
    pub fn warm_start(mut self, col_of_row: &'a [Option<usize>], col_duals: &'a [T]) -> Self {
        let [row_duals, col_duals] = [&[], col_duals].map(Hinted::new);
        self.hints =
            Some(Hints { col_of_row: HintedCols::Options(col_of_row), row_duals, col_duals });
        self.resumes = false;
        self
    }

    /// With capacities, amounts or a fixed number of pairs, starts from the duals of a similar problem.
    /// Which side's are of use depends on the problem, so give both.
    pub fn warm_start_from_duals(mut self, row_duals: &'a [T], col_duals: &'a [T]) -> Self {
        let [row_duals, col_duals] = [row_duals, col_duals].map(Hinted::new);
        self.hints = Some(Hints { col_of_row: HintedCols::Options(&[]), row_duals, col_duals });
        self.resumes = false;
        self
    }

    /// Solves again from an optimum of earlier costs, and reads only the chosen costs and the rows
    /// that its searches visit. It asks for the duals, so that the answer can be resumed from in turn.
    ///
    /// The caller promises that costs have only got worse or become forbidden since, but for the rows
    /// that have no column here, which may have changed in any way. A broken promise can cost the
    /// optimum, which [`verify`](crate::verify) then shows, and nothing else.
    ///
    /// With points, capacities, amounts or a fixed number of pairs it is a warm start.
    ///
    /// ```
    /// use hungarian::{Error, Matrix, Problem, Solver};
    ///
    /// let (mut solver, mut costs) = (Solver::new(), [1, 5, 3, 2]);
    /// let parent = solver.solve(&Problem::new(Matrix::row_major(2, 2, &costs)?).with_duals())?;
    /// costs[0] = i64::MAX;
    /// let child = Problem::new(Matrix::row_major(2, 2, &costs)?)
    ///     .resume(parent.col_of_row(), parent.row_duals()?, parent.col_duals()?);
    /// assert_eq!(solver.solve(&child)?.total()?, 8);
    /// assert_eq!(solver.solve(&child.cutoff(8)), Err(Error::CutOff));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn resume(
        mut self,
        col_of_row: &'a [Option<usize>],
        row_duals: &'a [T],
        col_duals: &'a [T],
    ) -> Self {
        let [row_duals, col_duals] = [row_duals, col_duals].map(Hinted::new);
        self.hints =
            Some(Hints { col_of_row: HintedCols::Options(col_of_row), row_duals, col_duals });
        self.resumes = true;
        self.with_duals()
    }

    /// Gives [`Error::CutOff`](crate::Error::CutOff) unless the objective can be better than `cutoff`.
    /// The objective is the total, less the limit for each pair, plus the skip costs that are paid.
    /// The k best stop before the first assignment that is no better.
    pub fn cutoff(mut self, cutoff: T) -> Self {
        self.cutoff = Some(cutoff);
        self
    }

    /// The costs.
    pub fn matrix(&self) -> &Matrix<'a, T> {
        &self.matrix
    }

    /// The objective, with an unlimited limit resolved.
    pub(crate) fn objective(&self) -> Objective<'a, T> {
        match self.objective {
            Objective::Limit(limit)
                if !T::INTEGRAL
                    && limit.meaning(Rules { nan_forbids: false, ..self.rules })
                        == Entry::Forbidden =>
            {
                Objective::Partial
            }
            objective => objective,
        }
    }

    /// The cutoff, unless nothing could reach it.
    #[inline]
    pub(crate) fn binding_cutoff(&self) -> Option<T> {
        self.cutoff.filter(|cutoff| T::INTEGRAL || cutoff.meaning(self.rules) != Entry::Forbidden)
    }

    #[inline]
    pub(crate) fn check_cutoff(&self) -> Result<(), Failure> {
        let is_nan = self.cutoff.is_some_and(|cutoff| cutoff.to_f64().is_nan());
        if is_nan { Err(Failure::invalid(c"the cutoff is NaN")) } else { Ok(()) }
    }

    /// For the calls whose answer is not the optimum of an objective.
    pub(crate) fn refuse_cutoff(&self) -> Result<(), Failure> {
        if self.cutoff.is_some() {
            Err(Failure::unsupported(c"this call takes no cutoff"))
        } else {
            Ok(())
        }
    }

    #[inline]
    fn is_fixed(&self) -> bool {
        matches!(self.objective, Objective::Fixed(_) | Objective::FixedAmount(_))
    }

    /// The checked capacities or amounts, unless it is a plain problem.
    #[inline]
    pub(crate) fn demands(&self, watch: &Watch) -> Result<Option<Demands<'a, T>>, Failure> {
        if self.bounds.is_none() && !self.is_fixed() {
            Ok(None)
        } else {
            self.checked_demands(watch)
        }
    }

    #[inline(never)]
    fn checked_demands(&self, watch: &Watch) -> Result<Option<Demands<'a, T>>, Failure> {
        let (lines, objective) = ([self.matrix.rows, self.matrix.cols], self.objective());
        if lines.iter().any(|&lines| lines > i32::MAX as usize) {
            return Err(Stop::OutOfMemory.into());
        }
        let checked =
            match (self.bounds.unwrap_or(Given::Capacities([Bounds::PLAIN; 2])), objective) {
                (Given::Both, _) | (Given::Amounts(_), Objective::Fixed(_)) => {
                    return Err(Failure::unsupported(
                        c"amounts do not go with capacities or a fixed number of pairs",
                    ));
                }
                (Given::Amounts(given), _) => {
                    Some(Amounts::check(given, lines, objective, self.rules, watch)?)
                }
                (Given::Capacities(bounds), _) => {
                    let (count, skip_costs) = match objective {
                        Objective::Full => (Count::Full, [None; 2]),
                        Objective::Partial => (Count::Most, [None; 2]),
                        Objective::Fixed(pairs) => (Count::Exactly(pairs as i128), [None; 2]),
                        Objective::Limit(_) => (Count::Free, [None; 2]),
                        Objective::Skips { rows, cols } => (Count::Free, [rows, cols]),
                        Objective::FixedAmount(_) => {
                            return Err(Failure::invalid(
                                c"a fixed amount needs the lines' amounts",
                            ));
                        }
                    };
                    Capacities::check(bounds, lines, count, skip_costs, self.rules, watch)?
                }
            };
        let several = checked.as_ref().map_or([false; 2], |checked| checked.allows_several);
        match [0, 1].map(|side| several[side] && self.wants_links[side]) {
            [true, _] => {
                Err(Failure::invalid(c"col_of_row is set, but a row may have several columns"))
            }
            [_, true] => {
                Err(Failure::invalid(c"row_of_col is set, but a column may have several rows"))
            }
            _ => Ok(checked),
        }
    }

    pub(crate) fn without_demands(&self) -> Self {
        let objective = if self.is_fixed() { Objective::Full } else { self.objective };
        Self { bounds: None, objective, ..*self }
    }

    /// For the calls that take no amounts, before anything else can be found wrong with them.
    fn refuse_amounts(&self) -> Result<(), Failure> {
        match self.bounds {
            Some(Given::Amounts(_) | Given::Both) => {
                Err(Failure::unsupported(c"this call takes no amounts"))
            }
            _ => Ok(()),
        }
    }

    /// Checks all but the costs themselves. The view's rows are the storage's.
    pub(crate) fn view(&self, watch: &Watch) -> Result<View<'a, T>, Failure> {
        self.refuse_amounts()?;
        if self.demands(watch)?.is_some() {
            return Err(Failure::unsupported(
                c"this call takes no capacities or fixed number of pairs",
            ));
        }
        let mut view = self.plain_view();
        let (shape, transposed) = ([view.rows, view.cols], view.transposed);
        match &mut view.storage {
            Storage::Sparse(sparse) => sparse.check(shape, transposed, watch)?,
            Storage::Points(points) => points.check(shape, transposed, watch)?,
            _ => {}
        }
        match self.objective() {
            Objective::Full | Objective::Partial => {}
            Objective::Fixed(_) | Objective::FixedAmount(_) => {}
            Objective::Limit(limit) if limit.to_f64().is_finite() => {
                (view.row_skips, view.col_skips) = (Skips::Same(limit), Skips::Same(T::default()));
                view.limited = true;
            }
            Objective::Limit(_) => {
                return Err(Failure::invalid(c"the cost limit is NaN or infinitely strict"));
            }
            Objective::Skips { rows, cols } => {
                let of_rows = self.checked_skips(rows, self.matrix.rows, Place::row, watch)?;
                let of_cols = self.checked_skips(cols, self.matrix.cols, Place::col, watch)?;
                (view.row_skips, view.col_skips) = view.as_given((of_rows, of_cols));
            }
        }
        Ok(view)
    }

    /// The view for the default objective, with nothing checked.
    #[inline(always)]
    pub(crate) fn plain_view(&self) -> View<'a, T> {
        let Matrix { rows, cols, storage, transposed } = self.matrix;
        let shape = if transposed { [cols, rows] } else { [rows, cols] };
        View { transposed, rules: self.rules, ..View::plain(shape, storage) }
    }

    fn checked_skips(
        &self,
        costs: Option<&'a [T]>,
        lines: usize,
        place: fn(usize) -> Place,
        watch: &Watch,
    ) -> Result<Skips<'a, T>, Failure> {
        let Some(costs) = costs else { return Ok(Skips::Same(T::default())) };
        if costs.len() != lines {
            return Err(Failure::invalid(c"there must be one skip cost for each line"));
        }
        for (line, cost) in costs.iter().enumerate() {
            watch.at_turn(line)?;
            if cost.meaning(self.rules) == Entry::Invalid {
                let failure = Failure::invalid_cost(c"a skip cost is NaN or infinitely good");
                return Err(failure.at(place(line)));
            }
        }
        Ok(Skips::Each(costs))
    }
}
