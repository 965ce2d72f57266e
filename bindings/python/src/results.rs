//! The library's answers as the fields of the classes in `_results.py`.

use hungarian::{Error, Matrix, Solution, Statistics};
use numpy::{PyArray1, PyUntypedArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{self, Number};

/// A call's statistics, which are spelt out only if they are asked for.
#[pyclass(frozen, module = "libhungarian._native")]
pub struct Work(pub Statistics);

#[pymethods]
impl Work {
    /// They are pickled as their fields.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        (py.get_type::<PyDict>(), (self.copy(py)?,)).into_bound_py_any(py)
    }

    fn copy<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (work, fields) = (self.0, PyDict::new(py));
        fields.set_item("transposed", work.transposed())?;
        fields.set_item("start", work.start())?;
        fields.set_item("arithmetic", work.arithmetic())?;
        for (name, count) in [
            ("retries", work.retries()),
            ("rows_read", work.rows_read()),
            ("searches", work.searches()),
            ("visits", work.visits()),
            ("bids", work.bids()),
            ("distances", work.distances()),
        ] {
            fields.set_item(name, count)?;
        }
        Ok(fields)
    }
}

pub fn pair_list<'py, T: Number>(
    py: Python<'py>,
    solution: &Solution<T>,
) -> [Bound<'py, PyArray1<i64>>; 2] {
    let count = solution.pairs().count();
    [
        arrays::new(py, count, solution.pairs().map(|pair| pair.0 as i64)),
        arrays::new(py, count, solution.pairs().map(|pair| pair.1 as i64)),
    ]
}

/// The total is `None` if it or a dual does not fit.
pub fn assignment<'py, T: Number>(
    solution: &Solution<T>,
    matrix: &Matrix<'_, T>,
    has_amounts: bool,
    work: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let py = work.py();
    let [rows, cols] = pair_list(py, solution);
    let duals = [solution.row_duals(), solution.col_duals()];
    let total = solution.total().ok().filter(|_| duals[0] != Err(Error::Overflow));
    let [row_duals, col_duals] = duals.map(|duals| Some(arrays::copied(py, duals.ok()?)));
    let amounts =
        has_amounts.then(|| arrays::new(py, rows.len(), solution.plan().map(|pair| pair.2)));
    (rows, cols, total, (matrix.rows(), matrix.cols()), row_duals, col_duals, work, amounts)
        .into_bound_py_any(py)
}
