//! The calls, for one type of cost. `None` means that the costs are of the other, or need converting.

use hungarian::{Error, Method, Problem, Solution, Stage, Statistics, Subsets};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{self, Number};
use crate::calling::{Raised, Settings};
use crate::errors::{exception, unreadable};
use crate::problem::{Costs, Options, optional};
use crate::results::{Work, assignment};

type Any<'py> = Bound<'py, PyAny>;

pub fn ask<'py, T: Number>(
    question: &str,
    costs: &Any<'py>,
    options: &Bound<'py, PyDict>,
    detail: Option<&Any<'py>>,
) -> Option<PyResult<Any<'py>>> {
    let (py, raised) = (costs.py(), &Raised::default());
    let (costs, options) = (Costs::<T>::read(costs, raised)?, Options::read(options)?);
    let (problem, has_amounts) = (options.apply(costs.matrix())?, options.has_amounts());
    let asking = Asking { py, problem, has_amounts, settings: &options.settings, raised };
    Some(match question {
        "solve" => asking.solve(),
        "bottleneck" => asking.bottleneck(),
        "cover" => asking.cover(),
        "k best" => asking.k_best(detail?),
        "subsets" => asking.k_best_subsets(detail?),
        "classic" => asking.classic(detail?),
        "verify" => asking.verify(detail?),
        _ => return None,
    })
}

struct Asking<'a, 'py, T: Number> {
    py: Python<'py>,
    problem: Problem<'a, T>,
    has_amounts: bool,
    settings: &'a Settings,
    raised: &'a Raised,
}

impl<'py, T: Number> Asking<'_, 'py, T> {
    /// Also gives the call's statistics.
    fn call<R: Send>(
        &self,
        costs: usize,
        call: impl FnOnce(&mut hungarian::Solver<'_>, &Problem<'_, T>) -> Result<R, Error> + Send,
    ) -> PyResult<(R, Any<'py>)> {
        let problem = &self.problem;
        let (outcome, work) =
            self.settings.call(self.py, costs, self.raised, |solver| call(solver, problem))?;
        Ok((
            outcome.map_err(|error| exception(self.py, error))?,
            Work(work).into_bound_py_any(self.py)?,
        ))
    }

    fn fields(&self, solution: &Solution<T>, work: &Any<'py>) -> PyResult<Any<'py>> {
        assignment(solution, self.problem.matrix(), self.has_amounts, work)
    }

    fn one(&self, (solution, work): (Solution<T>, Any<'py>)) -> PyResult<Any<'py>> {
        self.fields(&solution, &work)
    }

    fn solve(&self) -> PyResult<Any<'py>> {
        let matrix = self.problem.matrix();
        let costs = matrix.rows().saturating_mul(matrix.cols());
        self.one(self.call(costs, |solver, problem| solver.solve(problem))?)
    }

    fn bottleneck(&self) -> PyResult<Any<'py>> {
        self.one(self.call(usize::MAX, |solver, problem| solver.bottleneck(problem))?)
    }

    fn cover(&self) -> PyResult<Any<'py>> {
        let (cover, work) = self.call(usize::MAX, |solver, problem| solver.cover(problem))?;
        let [rows, cols] = [cover.rows(), cover.cols()].map(|flags| arrays::copied(self.py, flags));
        (self.fields(cover.matching(), &work)?, rows, cols).into_bound_py_any(self.py)
    }

    fn k_best(&self, k: &Any<'py>) -> PyResult<Any<'py>> {
        let k = k.extract()?;
        let (ranked, work) = self.call(usize::MAX, |solver, problem| solver.k_best(problem, k))?;
        let ranked = ranked.iter().map(|solution| self.fields(solution, &work));
        ranked.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(self.py)
    }

    /// Gives each assignment's subset, objective and fields. An objective that does not fit is `None`.
    fn k_best_subsets(&self, detail: &Any<'py>) -> PyResult<Any<'py>> {
        let (k, weights, rows, cols): (usize, Any<'py>, Option<Any<'py>>, Option<Any<'py>>) =
            detail.extract()?;
        let (Some(weights), Some(rows), Some(cols)) =
            (arrays::slice::<T>(&weights), optional(&rows), optional(&cols))
        else {
            return Err(unreadable());
        };
        let subsets = Subsets::new(weights.len()).weights(weights);
        let subsets = rows.map_or(subsets, |rows| subsets.rows(rows));
        let subsets = cols.map_or(subsets, |cols| subsets.cols(cols));
        let (ranked, work) =
            self.call(usize::MAX, |solver, problem| solver.k_best_subsets(problem, &subsets, k))?;
        let ranked = ranked.iter().map(|each| {
            Ok((each.subset(), each.objective().ok(), self.fields(each.solution(), &work)?))
        });
        ranked.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(self.py)
    }

    fn classic(&self, detail: &Any<'py>) -> PyResult<Any<'py>> {
        let (method, trace): (usize, Option<Py<PyAny>>) = detail.extract()?;
        let (method, raised) = (*Method::ALL.get(method).ok_or_else(unreadable)?, self.raised);
        self.one(self.call(usize::MAX, |_, problem| match &trace {
            None => method.solve(problem),
            // These methods cannot be stopped, so after an exception they run on untraced.
            Some(trace) => method.solve_traced(problem, |stage| {
                let _ = raised.attempt(|py| show(trace.bind(py), stage));
            }),
        })?)
    }

    fn verify(&self, claim: &Any<'py>) -> PyResult<Any<'py>> {
        let [rows, cols, amounts, row_duals, col_duals, total]: [Any<'py>; 6] = claim.extract()?;
        let (Some(rows), Some(cols), Some(amounts), Some(row_duals), Some(col_duals)) = (
            arrays::slice::<usize>(&rows),
            arrays::slice::<usize>(&cols),
            arrays::slice::<T>(&amounts),
            arrays::slice::<T>(&row_duals),
            arrays::slice::<T>(&col_duals),
        ) else {
            return Err(unreadable());
        };
        let plan = rows.iter().zip(cols).zip(amounts);
        let (plan, total) =
            (plan.map(|((&row, &col), &amount)| (row, col, amount)), T::read(&total));
        self.call(usize::MAX, |_, problem| {
            hungarian::verify_plan(problem, plan, row_duals, col_duals, total)
        })?;
        true.into_bound_py_any(self.py)
    }
}

fn show<T: Number>(trace: &Any<'_>, stage: Stage<'_, T>) -> PyResult<()> {
    let (py, links) = (trace.py(), stage.col_of_row);
    let col_of_row =
        arrays::new(py, links.len(), links.iter().map(|col| col.map_or(-1, |col| col as i64)));
    trace
        .call1((
            arrays::copied(py, stage.row_duals),
            arrays::copied(py, stage.col_duals),
            col_of_row,
        ))
        .map(drop)
}

/// A 3-D array stands for its matrices. Each gets its fields or its exception. The settings are the
/// first's, and all have amounts if it has.
pub fn solve_batch<'py, T: Number>(
    py: Python<'py>,
    given: &[(Any<'py>, Bound<'py, PyDict>)],
) -> Option<PyResult<Vec<Any<'py>>>> {
    let (raised, mut parts) = (&Raised::default(), Vec::new());
    for (costs, options) in given {
        let costs = match arrays::stack::<T>(costs).or_else(|| arrays::stack::<T::Half>(costs)) {
            Some(matrices) => matrices.into_iter().map(Costs::Stored).collect(),
            None => vec![Costs::read(costs, raised)?],
        };
        parts.push((costs, Options::<T>::read(options)?));
    }
    let problems = parts
        .iter()
        .flat_map(|(costs, options)| costs.iter().map(|costs| options.apply(costs.matrix())));
    let problems: Vec<_> = problems.collect::<Option<_>>()?;
    let first = &parts.first()?.1;
    let outcome =
        first.settings.call(py, usize::MAX, raised, |solver| solver.solve_batch(&problems));
    Some(
        outcome.and_then(|(results, work)| {
            each_result(py, &problems, first.has_amounts(), results, work)
        }),
    )
}

fn each_result<'py, T: Number>(
    py: Python<'py>,
    problems: &[Problem<'_, T>],
    has_amounts: bool,
    results: Result<Vec<Result<Solution<T>, Error>>, Error>,
    work: Statistics,
) -> PyResult<Vec<Any<'py>>> {
    let (results, work) =
        (results.map_err(|error| exception(py, error))?, Work(work).into_bound_py_any(py)?);
    let converted = results.into_iter().zip(problems).map(|(result, problem)| match result {
        Ok(solution) => assignment(&solution, problem.matrix(), has_amounts, &work),
        Err(error) => exception(py, error).into_bound_py_any(py),
    });
    converted.collect()
}
