//! The ways to describe costs.

use std::fmt;
use std::ops::ControlFlow;

use crate::costs::{Points, Sparse, Storage, Strided};
use crate::{Cost, Element, Error, Metric, Place, SparseIndex};

/// Borrowed costs, in any layout. They are never written.
///
/// A pair is forbidden by the worst value of the stored type: infinity or `MAX` when minimising,
/// minus infinity or `MIN` when maximising.
#[derive(Clone, Copy)]
pub struct Matrix<'a, T: Cost> {
    pub(crate) rows: usize,
    pub(crate) cols: usize,
    pub(crate) storage: Storage<'a, T>,
    /// The storage holds the transpose.
    pub(crate) transposed: bool,
}

impl<'a, T: Cost> Matrix<'a, T> {
    /// One row after another.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] unless there are `rows * cols` costs.
    pub fn row_major<E: Element<Cost = T>>(
        rows: usize,
        cols: usize,
        costs: &'a [E],
    ) -> Result<Self, Error> {
        if rows.checked_mul(cols) != Some(costs.len()) {
            return Err(Error::invalid("there must be rows x cols costs"));
        }
        Self::strided(rows, cols, costs, 0, [cols as isize, 1])
    }

    /// One column after another.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] unless there are `rows * cols` costs.
    pub fn col_major<E: Element<Cost = T>>(
        rows: usize,
        cols: usize,
        costs: &'a [E],
    ) -> Result<Self, Error> {
        Self::row_major(cols, rows, costs).map(Self::transpose)
    }

    /// The cost of row `i` and column `j` is `costs[origin + i * strides[0] + j * strides[1]]`.
    /// Strides may be negative or zero.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] if a cell lies outside `costs`.
    pub fn strided<E: Element<Cost = T>>(
        rows: usize,
        cols: usize,
        costs: &'a [E],
        origin: usize,
        strides: [isize; 2],
    ) -> Result<Self, Error> {
        Ok(Self::dense(rows, cols, Strided::new(costs, origin, [rows, cols], strides)?))
    }

    /// Each row in a place of its own, as in a `Vec<Vec<f64>>`. It is as fast as one slice.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`], with the row, unless each has `cols` costs.
    pub fn from_rows<E: Element<Cost = T>>(
        cols: usize,
        rows: &'a [impl AsRef<[E]> + Sync],
    ) -> Result<Self, Error> {
        match rows.iter().position(|row| row.as_ref().len() != cols) {
            Some(row) => Err(Error::InvalidArgument("a row has the wrong length", Place::row(row))),
            None => Ok(Self::dense(rows.len(), cols, Strided::from_rows(rows, cols))),
        }
    }

    pub(crate) fn dense<E: Element<Cost = T>>(
        rows: usize,
        cols: usize,
        cells: Strided<'a, E>,
    ) -> Self {
        let storage = cells.retyped().map(Storage::Dense).or(cells.retyped().map(Storage::Dense32));
        Self {
            rows,
            cols,
            storage: storage.expect("an element is its cost type, wide or narrow"),
            transposed: false,
        }
    }

    /// Compressed sparse rows: row `i` has the entries `offsets[i]..offsets[i + 1]`, and `indices`
    /// gives their columns, in any order. Absent pairs are forbidden. Of duplicates the best counts.
    ///
    /// The arrays are checked when they are used: malformed ones give [`Error::InvalidArgument`].
    pub fn csr<E: Element<Cost = T>, I: SparseIndex>(
        rows: usize,
        cols: usize,
        offsets: &'a [I],
        indices: &'a [I],
        costs: &'a [E],
    ) -> Self {
        Self::sparse(rows, cols, Sparse::new(offsets, indices, E::tagged(costs), 0))
    }

    /// Compressed sparse columns: [`Self::csr`] with the sides exchanged.
    pub fn csc<E: Element<Cost = T>, I: SparseIndex>(
        rows: usize,
        cols: usize,
        offsets: &'a [I],
        indices: &'a [I],
        costs: &'a [E],
    ) -> Self {
        Self::csr(cols, rows, offsets, indices, costs).transpose()
    }

    pub(crate) fn sparse(rows: usize, cols: usize, sparse: Sparse<'a, T>) -> Self {
        Self { rows, cols, storage: Storage::Sparse(sparse), transposed: false }
    }

    /// Costs that are computed when needed: `fill_row(i, out)` writes all `cols` costs of row `i`,
    /// or breaks to cancel. It may be called tens of times for a row, and must give the same costs each
    /// time. With fewer rows than columns or as many, it is called least.
    pub fn on_demand(
        rows: usize,
        cols: usize,
        fill_row: &'a (dyn Fn(usize, &mut [T]) -> ControlFlow<()> + Sync),
    ) -> Self {
        Self { rows, cols, storage: Storage::OnDemand(fill_row), transposed: false }
    }

    /// The distances between two sets of points. Each slice holds one point after another, with
    /// `dimensions` coordinates each. 32-bit coordinates are widened before they are subtracted.
    /// In a few dimensions most distances are never computed: see `docs/points.md`.
    ///
    /// ```
    /// use hungarian::{Matrix, Metric, Problem, Solver};
    ///
    /// let (taxis, riders) = ([0.0, 0.0, 5.0, 5.0], [5.0, 4.0, 3.0, 4.0]);
    /// let costs = Matrix::points(2, &taxis, &riders, Metric::Euclidean)?;
    /// let solution = Solver::new().solve(&Problem::new(costs))?;
    /// assert_eq!(solution.col_of_row(), [Some(1), Some(0)]);
    /// assert_eq!(solution.total(), Ok(6.0));
    /// # Ok::<(), hungarian::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] if `dimensions` is 0, or does not divide a slice's length.
    /// The coordinates are checked when they are used: one that is not finite, a point that the metric
    /// does not take, or a distance that does not fit the cost type, gives [`Error::InvalidCost`].
    pub fn points<E: Element<Cost = T>>(
        dimensions: usize,
        row_points: &'a [E],
        col_points: &'a [E],
        metric: Metric,
    ) -> Result<Self, Error> {
        let lengths = [row_points.len(), col_points.len()];
        if dimensions == 0 || !lengths.iter().all(|length| length.is_multiple_of(dimensions)) {
            return Err(Error::invalid(
                "each point must have `dimensions` coordinates, at least 1",
            ));
        }
        Ok(Self::of_points(dimensions, [row_points, col_points], metric))
    }

    pub(crate) fn of_points<E: Element<Cost = T>>(
        dimensions: usize,
        sides: [&'a [E]; 2],
        metric: Metric,
    ) -> Self {
        let [rows, cols] = sides.map(|side| side.len() / dimensions);
        let storage = Storage::Points(Points::new(sides.map(E::tagged), dimensions, metric));
        Self { rows, cols, storage, transposed: false }
    }

    /// The same costs with rows and columns exchanged. Nothing is copied.
    #[must_use]
    pub fn transpose(self) -> Self {
        Self { rows: self.cols, cols: self.rows, transposed: !self.transposed, ..self }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }
}

impl<T: Cost> fmt::Debug for Matrix<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matrix")
            .field("rows", &self.rows)
            .field("cols", &self.cols)
            .finish_non_exhaustive()
    }
}
