//! Reads a problem in the strict form that `_problem.py` brings it to. `None` means that it is in
//! another, so a call that needs no conversion never goes through that module.

use std::ops::ControlFlow;

use hungarian::{Element, Matrix, Metric, PerLine, Problem, SparseIndex};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};

use crate::arrays::{self, Number};
use crate::calling::{Raised, Settings};

type FillRow<'a, T> = Box<dyn Fn(usize, &mut [T]) -> ControlFlow<()> + Sync + 'a>;

pub enum Costs<'a, T: Number> {
    Stored(Matrix<'a, T>),
    OnDemand([usize; 2], FillRow<'a, T>),
}

impl<'a, T: Number> Costs<'a, T> {
    /// An array, or a tuple of the form's name, the shape, and that form's parts.
    pub fn read(costs: &'a Bound<'_, PyAny>, raised: &'a Raised) -> Option<Self> {
        if arrays::plain(costs).is_some() {
            return arrays::matrix::<T>(costs)
                .or_else(|| arrays::matrix::<T::Half>(costs))
                .map(Self::Stored);
        }
        let parts = Parts::read(costs)?;
        if parts.form == "on demand" {
            return parts.on_demand(raised);
        }
        parts.stored::<T>().or_else(|| parts.stored::<T::Half>()).map(Self::Stored)
    }

    pub fn matrix(&self) -> Matrix<'_, T> {
        match self {
            Self::Stored(matrix) => *matrix,
            Self::OnDemand([rows, cols], fill_row) => Matrix::on_demand(*rows, *cols, &**fill_row),
        }
    }
}

/// An item of a tuple, for as long as the tuple.
fn item<'a, 'py>(tuple: &'a Bound<'py, PyAny>, index: usize) -> Option<Borrowed<'a, 'py, PyAny>> {
    tuple.cast::<PyTuple>().ok()?.get_borrowed_item(index).ok()
}

fn slice_in<'a, E: numpy::Element>(tuple: &'a Bound<'_, PyAny>, index: usize) -> Option<&'a [E]> {
    let array = item(tuple, index)?;
    // SAFETY: a tuple cannot let go of its items, so the array lives as long as it does.
    arrays::slice::<E>(&array).map(|cells| unsafe { &*std::ptr::from_ref(cells) })
}

struct Parts<'a, 'py> {
    tuple: &'a Bound<'py, PyAny>,
    form: String,
    shape: [usize; 2],
}

impl<'a, 'py> Parts<'a, 'py> {
    fn read(tuple: &'a Bound<'py, PyAny>) -> Option<Self> {
        Some(Self {
            tuple,
            form: item(tuple, 0)?.extract().ok()?,
            shape: item(tuple, 1)?.extract().ok()?,
        })
    }

    fn stored<E: Element + numpy::Element>(&self) -> Option<Matrix<'a, E::Cost>> {
        let values = slice_in::<E>(self.tuple, 2)?;
        let metric = match self.form.as_str() {
            "csr" | "csc" => {
                return self.sparse::<E, i32>(values).or_else(|| self.sparse::<E, i64>(values));
            }
            "sqeuclidean" => Metric::Squared,
            "euclidean" => Metric::Euclidean,
            "cityblock" => Metric::Manhattan,
            "chebyshev" => Metric::Chebyshev,
            "cosine" => Metric::Cosine,
            "great_circle" => Metric::GreatCircle,
            _ => return None,
        };
        let dimensions = item(self.tuple, 4)?.extract().ok()?;
        Matrix::points(dimensions, values, slice_in(self.tuple, 3)?, metric).ok()
    }

    fn sparse<E: Element, I: SparseIndex + numpy::Element + 'a>(
        &self,
        values: &'a [E],
    ) -> Option<Matrix<'a, E::Cost>> {
        let compressed = if self.form == "csr" { Matrix::csr::<E, I> } else { Matrix::csc::<E, I> };
        Some(compressed(
            self.shape[0],
            self.shape[1],
            slice_in(self.tuple, 3)?,
            slice_in(self.tuple, 4)?,
            values,
        ))
    }

    /// An empty array gives the type.
    fn on_demand<T: Number>(&self, raised: &'a Raised) -> Option<Costs<'a, T>> {
        slice_in::<T>(self.tuple, 2)?;
        let make_row = item(self.tuple, 3)?.to_owned().unbind();
        let fill_row = move |row: usize, out: &mut [T]| {
            raised.attempt(|py| {
                let made = make_row.bind(py).call1((row,))?;
                let costs = arrays::slice(&made).filter(|costs| costs.len() == out.len());
                out.copy_from_slice(costs.ok_or_else(crate::errors::unreadable)?);
                Ok(())
            })
        };
        Some(Costs::OnDemand(self.shape, Box::new(fill_row)))
    }
}

/// The keyword arguments. It holds the arrays among them.
#[derive(Default)]
pub struct Options<'py, T> {
    pub settings: Settings,
    maximize: bool,
    nan_forbids: bool,
    partial: bool,
    duals: bool,
    smallest_duals: bool,
    resumes: bool,
    cost_limit: Option<T>,
    cutoff: Option<T>,
    fixed_pairs: Option<usize>,
    fixed_amount: Option<T>,
    /// For the rows and for the columns.
    skip_costs: [Option<Bound<'py, PyAny>>; 2],
    amounts: [Option<Bound<'py, PyAny>>; 2],
    bounds: [[Option<Bound<'py, PyAny>>; 2]; 2],
    hinted_duals: [Option<Bound<'py, PyAny>>; 2],
    hinted_cols: Option<Vec<Option<usize>>>,
}

impl<'py, T: Number> Options<'py, T> {
    pub fn read(keywords: &Bound<'py, PyDict>) -> Option<Self> {
        let mut options = Self::default();
        for (name, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
            match name.cast::<PyString>().ok()?.to_str().ok()? {
                "maximize" => options.maximize = value.extract().ok()?,
                "nan_forbids" => options.nan_forbids = value.extract().ok()?,
                "partial" => options.partial = value.extract().ok()?,
                "duals" => options.duals = value.extract().ok()?,
                "smallest_duals" => options.smallest_duals = value.extract().ok()?,
                "cost_limit" => options.cost_limit = Some(T::read(&value)?),
                "cutoff" => options.cutoff = Some(T::read(&value)?),
                "checked resume" => options.resumes = value.extract().ok()?,
                "fixed_pairs" => options.fixed_pairs = Some(value.extract().ok()?),
                "fixed_amount" => options.fixed_amount = Some(T::read(&value)?),
                "row_amounts" => options.amounts[0] = Some(value),
                "col_amounts" => options.amounts[1] = Some(value),
                "row_skip_costs" => options.skip_costs[0] = Some(value),
                "col_skip_costs" => options.skip_costs[1] = Some(value),
                "row_min_pairs" => options.bounds[0][0] = Some(value),
                "row_max_pairs" => options.bounds[0][1] = Some(value),
                "col_min_pairs" => options.bounds[1][0] = Some(value),
                "col_max_pairs" => options.bounds[1][1] = Some(value),
                "hinted row duals" => options.hinted_duals[0] = Some(value),
                "hinted col duals" => options.hinted_duals[1] = Some(value),
                "hinted cols" => {
                    let cols = arrays::slice::<i64>(&value)?.iter();
                    options.hinted_cols = Some(cols.map(|&col| col.try_into().ok()).collect());
                }
                name => options.settings.read(name, value)?,
            }
        }
        let skips = options.skip_costs.iter().any(Option::is_some);
        let objectives = [
            options.partial,
            options.cost_limit.is_some(),
            options.fixed_pairs.is_some(),
            options.fixed_amount.is_some(),
            skips,
        ];
        (objectives.iter().filter(|&&is_set| is_set).count() <= 1).then_some(options)
    }

    pub fn has_amounts(&self) -> bool {
        self.amounts.iter().any(Option::is_some)
    }

    pub fn apply<'a>(&'a self, matrix: Matrix<'a, T>) -> Option<Problem<'a, T>> {
        let mut problem = Problem::new(matrix);
        let flags: [(bool, fn(_) -> _); _] = [
            (self.maximize, Problem::maximize),
            (self.nan_forbids, Problem::nan_forbids),
            (self.partial, Problem::partial),
            (self.duals, Problem::with_duals),
            (self.smallest_duals, Problem::smallest_duals),
        ];
        for (_, set) in flags.into_iter().filter(|flag| flag.0) {
            problem = set(problem);
        }
        if let Some(limit) = self.cost_limit {
            problem = problem.cost_limit(limit);
        }
        if let Some(cutoff) = self.cutoff {
            problem = problem.cutoff(cutoff);
        }
        if let Some(pairs) = self.fixed_pairs {
            problem = problem.fixed_pairs(pairs);
        }
        if let Some(amount) = self.fixed_amount {
            problem = problem.fixed_amount(amount);
        }
        if self.has_amounts() {
            problem = problem.amounts(optional(&self.amounts[0])??, optional(&self.amounts[1])??);
        }
        if let sides @ ([Some(_), _] | [_, Some(_)]) = &self.skip_costs {
            problem = problem.skip_costs(optional(&sides[0])?, optional(&sides[1])?);
        }
        for (side, [min, max]) in self.bounds.iter().enumerate() {
            if min.is_some() || max.is_some() {
                let (min, max) = (per_line(min, 0)?, per_line(max, 1)?);
                problem = if side == 0 {
                    problem.row_pairs(min, max)
                } else {
                    problem.col_pairs(min, max)
                };
            }
        }
        let [of_rows, of_cols] =
            [optional(&self.hinted_duals[0])?, optional(&self.hinted_duals[1])?];
        Some(match (&self.hinted_cols, of_rows, of_cols) {
            (Some(cols), Some(of_rows), Some(of_cols)) if self.resumes => {
                problem.resume(cols, of_rows, of_cols)
            }
            (Some(cols), _, Some(of_cols)) => problem.warm_start(cols, of_cols),
            (None, Some(of_rows), Some(of_cols)) => problem.warm_start_from_duals(of_rows, of_cols),
            _ => problem,
        })
    }
}

pub fn optional<'a, T: numpy::Element>(
    array: &'a Option<Bound<'_, PyAny>>,
) -> Option<Option<&'a [T]>> {
    array.as_ref().map_or(Some(None), |array| arrays::slice(array).map(Some))
}

fn per_line<'a>(bound: &'a Option<Bound<'_, PyAny>>, default: usize) -> Option<PerLine<'a>> {
    match bound {
        None => Some(default.into()),
        Some(each) if arrays::plain(each).is_some() => {
            arrays::slice::<usize>(each).map(PerLine::from)
        }
        Some(all) => all.extract::<usize>().ok().map(PerLine::from),
    }
}
