//! The native half of the Python package. `libhungarian/_native.pyi` describes it.

mod arrays;
mod calling;
mod errors;
mod problem;
mod questions;
mod results;

#[pyo3::pymodule]
mod _native {
    use hungarian::{Error, Problem, Solver};
    use pyo3::IntoPyObjectExt;
    use pyo3::exceptions::PyValueError;
    use pyo3::prelude::*;
    use pyo3::types::PyDict;

    use crate::calling::{LEVELS, Raised, Settings};
    #[pymodule_export]
    use crate::results::Work;
    use crate::{arrays, errors, questions, results};

    type Any<'py> = Bound<'py, PyAny>;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn vector_level() -> Option<&'static str> {
        LEVELS.iter().find(|level| level.1 == Solver::new().vector_level()).map(|level| level.0)
    }

    #[pyfunction]
    #[pyo3(signature = (question, costs, options, detail = None, /))]
    fn ask<'py>(
        question: &str,
        costs: &Any<'py>,
        options: &Bound<'py, PyDict>,
        detail: Option<&Any<'py>>,
    ) -> PyResult<Option<Any<'py>>> {
        questions::ask::<f64>(question, costs, options, detail)
            .or_else(|| questions::ask::<i64>(question, costs, options, detail))
            .transpose()
    }

    #[pyfunction]
    fn solve_batch<'py>(
        py: Python<'py>,
        problems: Vec<(Any<'py>, Bound<'py, PyDict>)>,
    ) -> PyResult<Vec<Any<'py>>> {
        questions::solve_batch::<f64>(py, &problems)
            .or_else(|| questions::solve_batch::<i64>(py, &problems))
            .ok_or_else(errors::unreadable)?
    }

    /// Stands in for ``scipy.optimize.linear_sum_assignment``.
    ///
    /// Gives the rows, in order, and the columns of the min(rows, cols) pairs of least total, or with
    /// `maximize` of greatest. Infinity forbids a pair. Among ties it may choose otherwise than SciPy.
    ///
    /// >>> from libhungarian import linear_sum_assignment
    /// >>> linear_sum_assignment([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
    /// (array([0, 1, 2]), array([1, 0, 2]))
    #[pyfunction]
    #[pyo3(signature = (cost_matrix, maximize = None), text_signature = "(cost_matrix, maximize=False)")]
    fn linear_sum_assignment<'py>(
        cost_matrix: &Any<'py>,
        maximize: Option<&Any<'py>>,
    ) -> PyResult<Any<'py>> {
        let py = cost_matrix.py();
        let converted;
        let matrix = match arrays::matrix::<f64>(cost_matrix)
            .or_else(|| arrays::matrix::<f32>(cost_matrix))
        {
            Some(matrix) => matrix,
            None => {
                converted = py
                    .import("libhungarian._stand_ins")?
                    .call_method1("as_doubles", (cost_matrix,))?;
                arrays::matrix::<f64>(&converted).ok_or_else(errors::unreadable)?
            }
        };
        let maximize = maximize.map_or(Ok(false), |maximize| maximize.is_truthy())?;
        let problem = if maximize { Problem::new(matrix).maximize() } else { Problem::new(matrix) };
        let costs = matrix.rows().saturating_mul(matrix.cols());
        match Settings::default()
            .call(py, costs, &Raised::default(), |solver| solver.solve(&problem))?
            .0
        {
            Ok(solution) => <(_, _)>::from(results::pair_list(py, &solution)).into_bound_py_any(py),
            Err(Error::Infeasible) => Err(PyValueError::new_err("cost matrix is infeasible")),
            Err(Error::InvalidCost(_)) => {
                Err(PyValueError::new_err("matrix contains invalid numeric entries"))
            }
            Err(error) => Err(errors::exception(py, error)),
        }
    }
}
