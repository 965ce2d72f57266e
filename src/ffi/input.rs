//! From a C problem to a Rust one.

use std::mem::offset_of;
use std::ops::ControlFlow;

use super::boundary::{
    Shared, array, check_array, count, named, optional_array, read_prefix, require, struct_size,
};
use super::constants::*;
use super::float_mode::FloatMode;
use super::structs::hungarian_problem;
use crate::costs::{Hinted, Number, Sparse, Strided, Values};
use crate::demands::{Bounds, Given, Numbers};
use crate::error::Failure;
use crate::problem::{HintedCols, Hints};
use crate::{Cost, Element, Matrix, Metric, Place, Problem};

pub(super) type RawProblem<T> = hungarian_problem<T, <T as Number>::Narrow>;

/// A cost type whose narrow twin is an element too: both are.
pub(super) trait CCost: Cost + Number<Narrow: Element<Cost = Self>> {}

impl CCost for f64 {}
impl CCost for i64 {}

const KNOWN_FLAGS: u32 = HUNGARIAN_MAXIMIZE
    | HUNGARIAN_ONE_BASED
    | HUNGARIAN_PARTIAL
    | HUNGARIAN_COST_LIMIT
    | HUNGARIAN_NAN_FORBIDS
    | HUNGARIAN_BY_COLUMN
    | HUNGARIAN_WARM_START
    | HUNGARIAN_SMALLEST_DUALS
    | HUNGARIAN_FIXED_PAIRS
    | HUNGARIAN_RESUME
    | HUNGARIAN_CUTOFF
    | HUNGARIAN_FIXED_AMOUNT;

/// A copy of the caller's struct, with the fields that it lacks zero.
pub(super) struct Input<T: CCost> {
    raw: RawProblem<T>,
}

impl<T: CCost> Input<T> {
    /// # Safety
    /// The module's contract holds for the struct and for all that it points at, while this lives.
    #[inline]
    pub(super) unsafe fn read(problem: *const RawProblem<T>) -> Result<Self, Failure> {
        // SAFETY: by the contract.
        unsafe { Ok(Self::read_bytes(problem, Self::size(problem)?)) }
    }

    /// # Safety
    /// As for [`Self::read`], and `bytes` is zero or the struct's [`Self::size`].
    #[inline(always)]
    pub(super) unsafe fn read_bytes(problem: *const RawProblem<T>, bytes: usize) -> Self {
        // SAFETY: by the contract; the struct holds only numbers and nullable pointers.
        Self { raw: unsafe { read_prefix(problem, bytes) } }
    }

    /// # Safety
    /// As for [`Self::read`].
    #[inline]
    pub(super) unsafe fn size(problem: *const RawProblem<T>) -> Result<usize, Failure> {
        // SAFETY: by the contract.
        unsafe { struct_size(problem, offset_of!(RawProblem<T>, costs32)) }
    }

    /// A packed row-major matrix, minimised.
    ///
    /// # Safety
    /// As for [`Self::read`].
    pub(super) unsafe fn packed(rows: i64, cols: i64, costs: *const T) -> Self {
        // SAFETY: the struct holds only numbers and nullable pointers.
        Self { raw: hungarian_problem { rows, cols, costs, ..unsafe { std::mem::zeroed() } } }
    }

    pub(super) fn has(&self, flag: u32) -> bool {
        self.raw.flags & flag != 0
    }

    pub(super) fn has_amounts(&self) -> bool {
        let sides = [self.raw.row_amounts, self.raw.col_amounts];
        sides.iter().any(|amounts| !amounts.is_null()) || self.has(HUNGARIAN_FIXED_AMOUNT)
    }

    /// The first index.
    pub(super) fn base(&self) -> i64 {
        i64::from(self.has(HUNGARIAN_ONE_BASED))
    }

    /// Lends `call` the problem, without duals or hints. `HUNGARIAN_WARM_START` gives empty hints.
    #[inline]
    pub(super) fn with_problem<R, E: From<Failure>>(
        &self,
        host: FloatMode,
        call: impl FnOnce(&mut Problem<'_, T>) -> Result<R, E>,
    ) -> Result<R, E> {
        let raw = &self.raw;
        require(raw.flags & !KNOWN_FLAGS == 0, c"a flag is unknown")?;
        let (rows, cols) =
            (count(raw.rows, c"rows is negative")?, count(raw.cols, c"cols is negative")?);
        let by_rows = [!raw.cost_rows.is_null(), !raw.cost_rows32.is_null()];
        let points = [
            !raw.row_points.is_null() || !raw.col_points.is_null(),
            !raw.row_points32.is_null() || !raw.col_points32.is_null(),
        ];
        let sources = [
            !raw.costs.is_null(),
            !raw.costs32.is_null(),
            raw.fill_row.is_some(),
            by_rows[0],
            by_rows[1],
            points[0],
            points[1],
        ];
        require(sources.into_iter().filter(|&set| set).count() <= 1, c"the costs are given twice")?;
        let strided = raw.row_stride != 0 || raw.col_stride != 0;
        let sparse = self.has_index_pair().contains(&true);
        require(
            sparse || raw.entries == 0 && !self.has(HUNGARIAN_BY_COLUMN),
            c"sparse fields without offsets",
        )?;

        let (callback, context, base) = (raw.fill_row, Shared(raw.context), self.base());
        let fill_row = move |row: usize, out: &mut [T]| {
            // SAFETY: `out` holds `cols` costs, as the callback was promised.
            let call = |fill: unsafe extern "C" fn(_, _, _) -> _| unsafe {
                fill(context.get(), row as i64 + base, out.as_mut_ptr())
            };
            if host.during(|| callback.map(call)) == Some(0) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let matrix = if points.contains(&true) || raw.dimensions != 0 || raw.metric != 0 {
            require(
                !sparse && !strided && (points.contains(&true) || !sources.contains(&true)),
                c"points, dimensions or a metric with other costs, sparse arrays or strides",
            )?;
            if points[1] {
                self.points([raw.row_points32, raw.col_points32], rows, cols)?
            } else {
                self.points([raw.row_points, raw.col_points], rows, cols)?
            }
        } else if callback.is_some() {
            require(!sparse && !strided, c"fill_row with sparse arrays or strides")?;
            Matrix::on_demand(rows, cols, &fill_row)
        } else if by_rows.contains(&true) {
            require(!sparse && !strided, c"row pointers with sparse arrays or strides")?;
            if by_rows[0] {
                self.by_rows(raw.cost_rows, rows, cols)?
            } else {
                self.by_rows(raw.cost_rows32, rows, cols)?
            }
        } else if sparse {
            require(!strided, c"sparse costs with strides")?;
            self.sparse(rows, cols)?
        } else if raw.costs32.is_null() {
            self.dense(raw.costs, rows, cols)?
        } else {
            self.dense(raw.costs32, rows, cols)?
        };
        // In place, since moving it would take a tenth of the time of a small problem.
        let mut problem = Problem::new(matrix);
        self.set_options(&mut problem)?;
        call(&mut problem)
    }

    fn points<E: Element<Cost = T>>(
        &self,
        [row_points, col_points]: [*const E; 2],
        rows: usize,
        cols: usize,
    ) -> Result<Matrix<'_, T>, Failure> {
        let metric = match self.raw.metric.try_into() {
            Ok(HUNGARIAN_METRIC_SQUARED) => Metric::Squared,
            Ok(HUNGARIAN_METRIC_EUCLIDEAN) => Metric::Euclidean,
            Ok(HUNGARIAN_METRIC_MANHATTAN) => Metric::Manhattan,
            Ok(HUNGARIAN_METRIC_CHEBYSHEV) => Metric::Chebyshev,
            Ok(HUNGARIAN_METRIC_COSINE) => Metric::Cosine,
            Ok(HUNGARIAN_METRIC_GREAT_CIRCLE) => Metric::GreatCircle,
            _ => return Err(Failure::invalid(c"the metric is unknown")),
        };
        require(self.raw.dimensions > 0, c"points need at least one dimension")?;
        let dimensions = count(self.raw.dimensions, c"dimensions is too large")?;
        // SAFETY: the contract covers the coordinates of each line.
        let sides = unsafe {
            [
                array(row_points, rows.saturating_mul(dimensions), named!("row_points"))?,
                array(col_points, cols.saturating_mul(dimensions), named!("col_points"))?,
            ]
        };
        Ok(Matrix::of_points(dimensions, sides, metric))
    }

    fn by_rows<E: Element<Cost = T>>(
        &self,
        pointers: *const *const E,
        rows: usize,
        cols: usize,
    ) -> Result<Matrix<'_, T>, Failure> {
        // SAFETY: the contract covers one pointer for each row.
        let pointers = unsafe { array(pointers, rows, named!("cost_rows")) }?;
        for (row, &costs) in pointers.iter().enumerate() {
            check_array(costs, cols, named!("a row of cost_rows"))
                .map_err(|failure| failure.at(Place::row(row)))?;
        }
        // SAFETY: each pointer is checked, and the contract covers its cells.
        Ok(Matrix::dense(rows, cols, unsafe { Strided::from_pointers(pointers, cols) }))
    }

    /// Whether anything of the 64-bit and of the 32-bit sparse arrays is set.
    fn has_index_pair(&self) -> [bool; 2] {
        let raw = &self.raw;
        [
            !raw.offsets.is_null() || !raw.indices.is_null(),
            !raw.offsets32.is_null() || !raw.indices32.is_null(),
        ]
    }

    #[inline]
    fn dense<E: Element<Cost = T>>(
        &self,
        costs: *const E,
        rows: usize,
        cols: usize,
    ) -> Result<Matrix<'_, T>, Failure> {
        let too_large = Failure::invalid(c"the matrix is larger than the address space");
        self.raw.rows.checked_mul(self.raw.cols).ok_or(too_large)?;
        let (down, across) = match (self.raw.row_stride, self.raw.col_stride) {
            (0, 0) => (self.raw.cols, 1),
            strides => strides,
        };
        let strides = [
            isize::try_from(down).or(Err(too_large))?,
            isize::try_from(across).or(Err(too_large))?,
        ];
        Strided::<E>::extent([rows, cols], strides)?;
        check_array(costs, rows.min(cols).min(1), named!("costs"))?;
        // SAFETY: the extent and the alignment are checked, and the contract covers the cells.
        Ok(Matrix::dense(rows, cols, unsafe { Strided::from_raw(costs, [rows, cols], strides) }))
    }

    fn sparse(&self, rows: usize, cols: usize) -> Result<Matrix<'_, T>, Failure> {
        let raw = &self.raw;
        let [wide, narrow] = self.has_index_pair();
        require(wide != narrow, c"the sparse arrays are given twice")?;
        let by_column = self.has(HUNGARIAN_BY_COLUMN);
        let (lines, width) = if by_column { (cols, rows) } else { (rows, cols) };
        let (entries, ends, base) = (
            count(raw.entries, c"entries is negative")?,
            lines.saturating_add(1),
            self.base() as u64,
        );
        // SAFETY: the contract covers each array for these lengths.
        let sparse = unsafe {
            let values = if raw.costs32.is_null() {
                Values::Full(array(raw.costs, entries, named!("costs"))?)
            } else {
                Values::Narrow(array(raw.costs32, entries, named!("costs32"))?)
            };
            if wide {
                Sparse::new(
                    array(raw.offsets, ends, named!("offsets"))?,
                    array(raw.indices, entries, named!("indices"))?,
                    values,
                    base,
                )
            } else {
                Sparse::new(
                    array(raw.offsets32, ends, named!("offsets32"))?,
                    array(raw.indices32, entries, named!("indices32"))?,
                    values,
                    base,
                )
            }
        };
        let matrix = Matrix::sparse(lines, width, sparse);
        Ok(if by_column { matrix.transpose() } else { matrix })
    }

    #[inline(never)]
    fn bounds(&self, rows: usize, cols: usize) -> Result<[Bounds<'_>; 2], Failure> {
        let raw = &self.raw;
        let read = |numbers, lines, faults, default| {
            // SAFETY: the contract covers one bound for each line.
            unsafe { optional_array(numbers, lines, faults) }
                .map(|numbers| numbers.map_or(default, Numbers::Signed))
        };
        let Bounds { min, max } = Bounds::PLAIN;
        Ok([
            Bounds {
                min: read(raw.row_min_pairs, rows, named!("row_min_pairs"), min)?,
                max: read(raw.row_max_pairs, rows, named!("row_max_pairs"), max)?,
            },
            Bounds {
                min: read(raw.col_min_pairs, cols, named!("col_min_pairs"), min)?,
                max: read(raw.col_max_pairs, cols, named!("col_max_pairs"), max)?,
            },
        ])
    }

    #[inline(always)]
    fn set_options<'p>(&'p self, problem: &mut Problem<'p, T>) -> Result<(), Failure> {
        let raw = &self.raw;
        // SAFETY: the contract covers one skip cost for each line.
        let (row_skips, col_skips) = unsafe {
            (
                optional_array(raw.row_skip_costs, problem.matrix.rows, named!("row_skip_costs"))?,
                optional_array(raw.col_skip_costs, problem.matrix.cols, named!("col_skip_costs"))?,
            )
        };
        let skips = row_skips.is_some() || col_skips.is_some();
        let objectives = raw.flags
            & (HUNGARIAN_PARTIAL
                | HUNGARIAN_FIXED_PAIRS
                | HUNGARIAN_FIXED_AMOUNT
                | HUNGARIAN_COST_LIMIT);
        match (objectives, skips) {
            (0, false) => {}
            (HUNGARIAN_PARTIAL, false) => *problem = problem.partial(),
            (HUNGARIAN_FIXED_PAIRS, false) => {
                *problem = problem.fixed_pairs(count(raw.pairs, c"pairs is negative")?)
            }
            (HUNGARIAN_FIXED_AMOUNT, false) => *problem = problem.fixed_amount(raw.amount),
            (HUNGARIAN_COST_LIMIT, false) => *problem = problem.cost_limit(raw.cost_limit),
            (0, true) => *problem = problem.skip_costs(row_skips, col_skips),
            _ => {
                return Err(Failure::invalid(
                    c"PARTIAL, FIXED_PAIRS, FIXED_AMOUNT, COST_LIMIT and skip costs exclude one another",
                ));
            }
        };
        if ![raw.row_min_pairs, raw.row_max_pairs, raw.col_min_pairs, raw.col_max_pairs]
            .iter()
            .all(|bounds| bounds.is_null())
        {
            let bounds = self.bounds(problem.matrix.rows, problem.matrix.cols)?;
            problem.bounds = Some(Given::Capacities(bounds));
        }
        if self.has_amounts() {
            // SAFETY: the contract covers one amount for each line.
            *problem = unsafe {
                problem.amounts(
                    array(raw.row_amounts, problem.matrix.rows, named!("row_amounts"))?,
                    array(raw.col_amounts, problem.matrix.cols, named!("col_amounts"))?,
                )
            };
        }
        problem.smallest_duals = self.has(HUNGARIAN_SMALLEST_DUALS);
        problem.rules.maximize = self.has(HUNGARIAN_MAXIMIZE);
        problem.rules.nan_forbids = self.has(HUNGARIAN_NAN_FORBIDS);
        if self.has(HUNGARIAN_WARM_START | HUNGARIAN_RESUME) {
            let (col_of_row, none) = (HintedCols::Options(&[]), Hinted::new(&[]));
            problem.hints = Some(Hints { col_of_row, row_duals: none, col_duals: none });
            problem.resumes = self.has(HUNGARIAN_RESUME);
        }
        if self.has(HUNGARIAN_CUTOFF) {
            problem.cutoff = Some(raw.cutoff);
        }
        Ok(())
    }
}
