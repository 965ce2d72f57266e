//! The library's errors as the exceptions of `_errors.py`.

use hungarian::Error;
use pyo3::exceptions::{PyMemoryError, PyTypeError};
use pyo3::prelude::*;

#[cold]
pub fn exception(py: Python<'_>, error: Error) -> PyErr {
    let (class, reason) = match error {
        Error::OutOfMemory => {
            return PyMemoryError::new_err("the problem needs more memory than there is");
        }
        Error::Infeasible => ("InfeasibleError", "the allowed pairs admit no such assignment"),
        Error::InvalidArgument(reason, _) => ("InvalidArgumentError", reason),
        Error::InvalidCost(place) if place.row.is_some() != place.col.is_some() => (
            "InvalidCostError",
            "a skip cost is NaN or infinitely good, or a point is not finite, is a zero vector \
             under the cosine, or is a place that is not in radians",
        ),
        Error::InvalidCost(_) => ("InvalidCostError", "a cost is NaN or infinitely good"),
        Error::Cancelled => ("TimeLimitError", "the time limit stopped the call"),
        Error::Unsupported(reason) => ("UnsupportedError", reason),
        Error::NotOptimal(reason, _) => ("NotOptimalError", reason),
        Error::CutOff => ("CutOffError", "no assignment is better than the cutoff"),
        Error::Overflow => ("TotalOverflowError", "a total or a dual does not fit the cost type"),
        _ => ("AssignmentError", "the call failed"),
    };
    let arguments = (reason, error.place().row, error.place().col);
    let made =
        py.import("libhungarian._errors").and_then(|errors| errors.call_method1(class, arguments));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

#[cold]
pub fn unreadable() -> PyErr {
    PyTypeError::new_err("an array is not of the type or the shape that it was")
}
