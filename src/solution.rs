//! What a call gives back.

use crate::calls::Answer;
use crate::engine::partner;
use crate::error::Fallible;
use crate::runtime::make_room;
use crate::{Cost, Error};

/// An optimal assignment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solution<T> {
    col_of_row: Vec<Option<usize>>,
    row_of_col: Vec<Option<usize>>,
    pair_list: Vec<[u32; 2]>,
    /// Beside the list, with amounts.
    amounts: Vec<T>,
    moved: Option<Result<T, T>>,
    row_duals: Vec<T>,
    col_duals: Vec<T>,
    total: T,
    total_overflows: bool,
    duals_overflow: bool,
    has_duals: bool,
}

impl<T: Cost> Solution<T> {
    /// Each row's column, if it has one. Empty if a row may have several: see [`Self::pairs`].
    pub fn col_of_row(&self) -> &[Option<usize>] {
        &self.col_of_row
    }

    /// Each column's row, if it has one. Empty if a column may have several.
    pub fn row_of_col(&self) -> &[Option<usize>] {
        &self.row_of_col
    }

    /// The chosen (row, column) pairs, by row and then by column.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let linked =
            self.col_of_row.iter().enumerate().filter_map(|(row, col)| Some((row, (*col)?)));
        linked.chain(self.pair_list.iter().map(|&[row, col]| (row as usize, col as usize)))
    }

    /// The chosen pairs, each with the amount that it carries. That is 1, unless the problem has
    /// [`amounts`](crate::Problem::amounts). Then it is over 0, and there are fewer pairs than lines.
    pub fn plan(&self) -> impl Iterator<Item = (usize, usize, T)> {
        let amounts = self.amounts.iter().copied().chain(std::iter::repeat(T::from_f64(1.0)));
        self.pairs().zip(amounts).map(|((row, col), amount)| (row, col, amount))
    }

    /// The sum of the plan's amounts.
    ///
    /// # Errors
    /// [`Error::Overflow`] if it does not fit `T`.
    pub fn moved(&self) -> Result<T, Error> {
        let pairs = || Ok(T::from_f64(self.pairs().count() as f64));
        self.moved.unwrap_or_else(pairs).or(Err(Error::Overflow))
    }

    /// The sum of the chosen pairs' costs, each times its amount, without any limit or skip costs.
    ///
    /// # Errors
    /// [`Error::Overflow`] if it does not fit `T`. The assignment is optimal all the same.
    pub fn total(&self) -> Result<T, Error> {
        if self.total_overflows { Err(Error::Overflow) } else { Ok(self.total) }
    }

    /// The rows' duals `u`. With the columns' duals `v`, when minimising, `u[i] + v[j] <= cost` for
    /// every allowed pair, with equality on chosen pairs. In addition:
    ///
    /// - by default, the longer side's are `<= 0`, and 0 where unassigned;
    /// - under a cost limit, read `cost - limit` for `cost`; all are `<= 0`, and 0 where unassigned;
    /// - under skip costs, each is at most its line's skip cost, and equal to it where unassigned.
    ///
    /// So they sum to the objective. Maximising reverses the inequalities. With capacities or a fixed
    /// number of pairs they have the form that [`verify_pairs`](crate::verify_pairs) describes, and with
    /// amounts that of [`verify_plan`](crate::verify_plan).
    ///
    /// # Errors
    /// [`Error::Unsupported`] if they were not [asked for](crate::Problem::with_duals), and
    /// [`Error::Overflow`] if one does not fit `T`.
    pub fn row_duals(&self) -> Result<&[T], Error> {
        self.duals(&self.row_duals)
    }

    /// The columns' duals.
    ///
    /// # Errors
    /// As for [`Self::row_duals`].
    pub fn col_duals(&self) -> Result<&[T], Error> {
        self.duals(&self.col_duals)
    }

    fn duals<'s>(&self, duals: &'s [T]) -> Result<&'s [T], Error> {
        if !self.has_duals {
            Err(Error::Unsupported("the duals were not asked for"))
        } else if self.duals_overflow {
            Err(Error::Overflow)
        } else {
            Ok(duals)
        }
    }

    /// Changes nothing if it fails.
    pub(crate) fn store(&mut self, answer: &Answer<'_, T>) -> Fallible {
        let (row_duals, col_duals) =
            answer.duals.map_or((&[][..], &[][..]), |duals| (duals.of_rows, duals.of_cols));
        make_room(&mut self.col_of_row, answer.col_of_row.len())?;
        make_room(&mut self.row_of_col, answer.row_of_col.len())?;
        make_room(&mut self.pair_list, answer.pair_list.len())?;
        let amounts = answer.plan.map_or(&[][..], |plan| plan.amounts);
        make_room(&mut self.amounts, amounts.len())?;
        make_room(&mut self.row_duals, row_duals.len())?;
        make_room(&mut self.col_duals, col_duals.len())?;
        refill(&mut self.col_of_row, answer.col_of_row.iter().copied().map(partner));
        refill(&mut self.row_of_col, answer.row_of_col.iter().copied().map(partner));
        refill(&mut self.pair_list, answer.pair_list.iter().copied());
        refill(&mut self.amounts, amounts.iter().copied());
        self.moved = answer.plan.map(|plan| plan.moved);
        refill(&mut self.row_duals, row_duals.iter().copied());
        refill(&mut self.col_duals, col_duals.iter().copied());
        self.total = answer.total.unwrap_or_else(|saturated| saturated);
        self.total_overflows = answer.total.is_err();
        self.has_duals = answer.duals.is_some();
        self.duals_overflow = answer.duals.is_some_and(|duals| duals.overflow);
        Ok(())
    }
}

/// One of the k best assignments over [`Subsets`](crate::Subsets).
#[derive(Clone, Debug, PartialEq)]
pub struct Ranked<T> {
    pub(crate) subset: usize,
    pub(crate) objective: Result<T, T>,
    pub(crate) solution: Solution<T>,
}

impl<T: Cost> Ranked<T> {
    /// The subset that it is an assignment of.
    pub fn subset(&self) -> usize {
        self.subset
    }

    /// The subset's weight and the total, less the limit for each pair, plus the skip costs that the
    /// subset's lines pay.
    ///
    /// # Errors
    /// [`Error::Overflow`] if it does not fit `T`.
    pub fn objective(&self) -> Result<T, Error> {
        self.objective.map_err(|_| Error::Overflow)
    }

    /// The assignment, in the lines of the whole problem.
    pub fn solution(&self) -> &Solution<T> {
        &self.solution
    }
}

/// A largest matching of allowed pairs, and as many lines that cover every allowed pair.
///
/// The rows *outside* the cover can use only the columns *inside* it. Where they outnumber those
/// columns, they are the rows that compete for too few.
///
/// With capacities, the lines of one side that are outside the cover need more pairs than the other
/// side's lines inside it can take, together with the allowed pairs that it leaves uncovered.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cover<T> {
    matching: Solution<T>,
    rows: Vec<bool>,
    cols: Vec<bool>,
}

impl<T: Cost> Cover<T> {
    /// A largest matching. Its costs played no part in choosing it.
    pub fn matching(&self) -> &Solution<T> {
        &self.matching
    }

    /// Whether each row is in the cover.
    pub fn rows(&self) -> &[bool] {
        &self.rows
    }

    /// Whether each column is in the cover.
    pub fn cols(&self) -> &[bool] {
        &self.cols
    }

    pub(crate) fn new(answer: &Answer<'_, T>, rows: &[bool], cols: &[bool]) -> Fallible<Self> {
        let mut cover = Self::default();
        cover.matching.store(answer)?;
        for (copy, flags) in [(&mut cover.rows, rows), (&mut cover.cols, cols)] {
            make_room(copy, flags.len())?;
            copy.extend(flags);
        }
        Ok(cover)
    }
}

fn refill<U>(vector: &mut Vec<U>, items: impl Iterator<Item = U>) {
    vector.clear();
    vector.extend(items);
}
