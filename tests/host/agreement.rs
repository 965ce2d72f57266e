//! The C interface and the Rust API give the same bits for the same arrays.
//! tests/c/transcript.c writes the fields that are read here, in the same order.

use std::ops::ControlFlow;

use hungarian::{Cost, Cover, Element, Error, Matrix, Method, Problem, Solution, Solver};

use crate::toolchain::{FRESH, Link, output};

const MAXIMIZE: i64 = 1;
const ONE_BASED: i64 = 2;
const PARTIAL: i64 = 4;
const COST_LIMIT: i64 = 8;
const NAN_FORBIDS: i64 = 16;
const BY_COLUMN: i64 = 32;

trait Plain: Copy {
    fn from_bytes(bytes: &[u8]) -> Self;
    fn bytes(self) -> Vec<u8>;
}

macro_rules! plain {
    ($($type:ty),*) => {$(
        impl Plain for $type {
            fn from_bytes(bytes: &[u8]) -> Self {
                Self::from_ne_bytes(bytes.try_into().unwrap())
            }

            fn bytes(self) -> Vec<u8> {
                self.to_ne_bytes().to_vec()
            }
        }
    )*};
}

plain!(u8, i32, i64, f32, f64);

fn bits<T: Plain>(values: &[T]) -> Vec<u8> {
    values.iter().flat_map(|value| value.bytes()).collect()
}

struct Transcript<'a>(&'a [u8]);

impl Transcript<'_> {
    fn optional<T: Plain>(&mut self) -> Option<Vec<T>> {
        let length = usize::try_from(i64::from_bytes(self.0.split_off(..8).unwrap())).ok()?;
        let field = self.0.split_off(..length).unwrap();
        Some(field.chunks(size_of::<T>()).map(T::from_bytes).collect())
    }

    fn array<T: Plain, const N: usize>(&mut self) -> [T; N] {
        self.optional().unwrap().try_into().ok().unwrap()
    }

    fn indices(&mut self, narrow: bool, base: i64) -> Option<Vec<i64>> {
        let indices = match narrow {
            true => self.optional::<i32>()?.into_iter().map(i64::from).collect(),
            false => self.optional::<i64>()?,
        };
        Some(indices.into_iter().map(|index| index - base).collect())
    }

    fn links(&mut self, base: i64) -> Option<Vec<Option<usize>>> {
        Some(self.indices(false, base)?.into_iter().map(link).collect())
    }
}

fn link(index: i64) -> Option<usize> {
    (index != -1).then_some(index as usize)
}

type Answer<T> = Result<(Vec<Solution<T>>, Option<Cover<T>>), Error>;

/// `call` is recipe.h's.
fn call_rust<T: Cost>(problem: &Problem<'_, T>, [call, count, method]: [i64; 3]) -> Answer<T> {
    use Method::*;
    let mut solver = Solver::new();
    let solution = match call {
        0 | 5 => solver.solve(problem)?,
        1 => solver.solve_batch(&vec![*problem; count as usize])?.remove(0)?,
        2 => solver.bottleneck(problem)?,
        3 => return Ok((solver.k_best(problem, count as usize)?, None)),
        4 => {
            return solver
                .cover(problem)
                .map(|cover| (vec![cover.matching().clone()], Some(cover)));
        }
        _ => [Kuhn, Munkres, Potentials, DinicKronrodSorted, DinicKronrod][method as usize - 1]
            .solve(problem)?,
    };
    Ok((vec![solution], None))
}

fn replay<T, E>(from: &mut Transcript<'_>, shape: [i64; 11], name: &str)
where
    T: Cost + Plain,
    E: Element<Cost = T> + Plain,
{
    let [indices32, call, count, method, flags, rows, cols, origin, down, across, on_demand] =
        shape;
    let (rows, cols, base) = (rows as usize, cols as usize, i64::from(flags & ONE_BASED != 0));
    let costs = from.optional::<E>().unwrap();
    let sparse = from.indices(indices32 != 0, base).zip(from.indices(indices32 != 0, base));
    let [limit] = from.array();
    let (row_skips, col_skips) = (from.optional(), from.optional());
    let (hinted_cols, hinted_duals) = (from.links(base), from.optional());

    let [status, has_faults, fault_row, fault_col] = from.array::<i64, 4>();
    let (col_of_row, totals) = (from.links(base).unwrap(), from.optional::<T>().unwrap());
    let row_of_col = from.links(base);
    let duals = from.optional::<u8>().zip(from.optional::<u8>());
    let in_cover = from.optional::<u8>().zip(from.optional::<u8>());

    let stored = bits(&costs);
    let fill_row = |row: usize, out: &mut [T]| {
        let costs = stored[8 * row * cols..].chunks(8).map(T::from_bytes);
        out.iter_mut().zip(costs).for_each(|(out, cost)| *out = cost);
        ControlFlow::Continue(())
    };
    let strides = [down as isize, across as isize];
    let mut problem = Problem::new(match &sparse {
        Some((ends, at)) if flags & BY_COLUMN != 0 => Matrix::csc(rows, cols, ends, at, &costs),
        Some((ends, at)) => Matrix::csr(rows, cols, ends, at, &costs),
        None if on_demand != 0 => Matrix::on_demand(rows, cols, &fill_row),
        None if strides == [0, 0] => Matrix::row_major(rows, cols, &costs).unwrap(),
        None => Matrix::strided(rows, cols, &costs, origin as usize, strides).unwrap(),
    });
    let skipping = row_skips.is_some() || col_skips.is_some();
    let hinted_duals = hinted_duals.unwrap_or_default();
    problem = if flags & MAXIMIZE != 0 { problem.maximize() } else { problem };
    problem = if flags & NAN_FORBIDS != 0 { problem.nan_forbids() } else { problem };
    problem = if flags & PARTIAL != 0 { problem.partial() } else { problem };
    problem = if flags & COST_LIMIT != 0 { problem.cost_limit(limit) } else { problem };
    if skipping {
        problem = problem.skip_costs(row_skips.as_deref(), col_skips.as_deref());
    }
    problem = if duals.is_some() { problem.with_duals() } else { problem };
    problem = hinted_cols.as_ref().map_or(problem, |cols| problem.warm_start(cols, &hinted_duals));

    let (ranked, cover) = match call_rust(&problem, [call, count, method]) {
        Ok(answer) => answer,
        Err(error) => {
            let agreed =
                matches!((error, status), (Error::Infeasible, 1) | (Error::InvalidCost(_), 3));
            assert!(agreed, "{error}, but status {status}: {name}");
            let place = [link(fault_row - base), link(fault_col - base)];
            assert!(has_faults == 0 || place == [error.place().row, error.place().col], "{name}");
            return;
        }
    };
    assert!(ranked.iter().flat_map(Solution::col_of_row).eq(&col_of_row), "{name}");
    assert!(row_of_col.is_none_or(|links| links == ranked[0].row_of_col()), "{name}");
    assert_eq!(ranked.len(), totals.len(), "{name}");
    let mut overflows = false;
    for (solution, total) in ranked.iter().zip(totals) {
        overflows |=
            solution.total().map(|own| assert_eq!(own.bytes(), total.bytes(), "{name}")).is_err();
    }
    if let Some(duals) = duals {
        match (ranked[0].row_duals(), ranked[0].col_duals()) {
            (Ok(of_rows), Ok(of_cols)) => {
                assert!((bits(of_rows), bits(of_cols)) == duals, "{name}")
            }
            _ => overflows = true,
        }
    }
    assert_eq!(status, if overflows { 4 } else { 0 }, "{name}");
    let bytes = |flags: &[bool]| flags.iter().copied().map(u8::from).collect();
    assert_eq!(cover.map(|cover| (bytes(cover.rows()), bytes(cover.cols()))), in_cover, "{name}");
}

#[test]
fn c_and_rust_give_the_same_bits() {
    let written = output(&mut FRESH.command(&[], "transcript", Link::Static, 1));
    let (mut from, mut cases) = (Transcript(&written), 0);
    while !from.0.is_empty() {
        let name = String::from_utf8(from.optional().unwrap()).unwrap();
        let [integer, costs32, shape @ ..] = from.array::<i64, 13>();
        match (integer, costs32) {
            (0, 0) => replay::<f64, f64>(&mut from, shape, &name),
            (0, _) => replay::<f64, f32>(&mut from, shape, &name),
            (_, 0) => replay::<i64, i64>(&mut from, shape, &name),
            _ => replay::<i64, i32>(&mut from, shape, &name),
        }
        cases += 1;
    }
    assert!(cases > 500, "only {cases} cases");
}
