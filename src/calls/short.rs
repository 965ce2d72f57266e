//! The short path: a small matrix in memory is copied and solved with no plan, and up to 64 lines a side on
//! the stack. Whatever it cannot vouch for, errors included, it leaves to the engine.

use std::mem::MaybeUninit;

use super::objective::require_better;
use super::{Answer, Duals, Sink};
use crate::costs::{Rules, Storage, Stored, Strided};
use crate::engine::{EXACT_INTEGERS, OUT, Sizes, partner};
use crate::error::Fallible;
use crate::exact::{Rounded, Scale};
use crate::kernels::paths::NONE;
use crate::kernels::short::{Packed, Short, WIDEST};
use crate::kernels::{Kernels, LANES, Row, vectorized};
use crate::problem::Objective;
use crate::runtime::{Arena, Watch, Work, Workspace};
use crate::{Cost, Problem};

const _: () = assert!(NONE == OUT);

/// The most lines a side on the stack, and in an arena.
pub(super) const LONGEST: usize = 64;
const LONGEST_IN_ARENA: usize = WIDEST * LANES;

/// Shorter runs of costs are copied without the vector kernel, whose set-up would take longer.
const SHORTEST_RUN: usize = 64;

#[inline]
pub(super) fn serves<T: Cost>(problem: &Problem<'_, T>) -> bool {
    is_within(problem, LONGEST)
}

#[inline(always)]
fn is_within<T: Cost>(problem: &Problem<'_, T>, longest: usize) -> bool {
    let matrix = &problem.matrix;
    matrix.rows.min(matrix.cols) > 0
        && matrix.rows.max(matrix.cols) <= longest
        && matches!(matrix.storage, Storage::Dense(_) | Storage::Dense32(_))
}

/// For a problem that it [`serves`]. False if the sink has had no answer.
#[inline(always)]
pub(super) fn solve<T: Cost>(
    problem: &Problem<'_, T>,
    kernels: Kernels,
    watch: &Watch,
    sink: Sink<'_, T>,
) -> Fallible<bool> {
    let Some(call) = Call::new(problem, kernels, watch) else { return Ok(false) };
    match call.cols {
        ..=LANES if call.rows * call.cols <= 2 * LANES => {
            call.narrowest(&mut [0.0; 3 * LANES], sink)
        }
        ..=LANES => call.narrowest(&mut [0.0; (LANES + 1) * LANES], sink),
        9..=16 => call.on_the_stack::<2, { room(16) }>(sink),
        _ => call.on_the_stack::<WIDEST, { room(LONGEST) }>(sink),
    }
}

/// The same for a problem that is a little too large for the stack.
pub(super) fn solve_in<T: Cost>(
    problem: &Problem<'_, T>,
    kernels: Kernels,
    sink: Sink<'_, T>,
    arena: Arena<'_>,
) -> Fallible<bool> {
    let is_between = is_within(problem, LONGEST_IN_ARENA) && !serves(problem);
    let call = Call::new(problem, kernels, arena.watch()).filter(|_| is_between);
    call.map_or(Ok(false), |call| call.in_arena::<WIDEST>(arena, sink))
}

/// The bytes for a copy of a square, padded and aligned.
const fn room(side: usize) -> usize {
    (side * side + 2 * LANES) * size_of::<f64>()
}

struct Call<'c, T: Cost> {
    problem: &'c Problem<'c, T>,
    /// The shorter side, and the longer.
    rows: usize,
    cols: usize,
    scale: Rounded,
    limit: f64,
    is_turned: bool,
    kernels: Kernels,
    watch: &'c Watch<'c>,
}

impl<'c, T: Cost> Call<'c, T> {
    #[inline(always)]
    fn new(problem: &'c Problem<'c, T>, kernels: Kernels, watch: &'c Watch<'c>) -> Option<Self> {
        let matrix = &problem.matrix;
        let is_plain =
            problem.hints.is_none() && problem.bounds.is_none() && !problem.smallest_duals;
        let scale = Rounded { factor: if problem.rules.maximize { -1.0 } else { 1.0 } };
        let most = if T::INTEGRAL { EXACT_INTEGERS } else { f64::MAX / 2.0 };
        let limit = match problem.objective() {
            Objective::Full if is_plain => f64::INFINITY,
            Objective::Limit(limit) if is_plain && limit.to_f64().abs() <= most => {
                scale.value(limit)
            }
            _ => return None,
        };
        let is_turned = matrix.rows > matrix.cols
            || matrix.rows == matrix.cols && matrix.transposed != matrix.storage.is_column_major();
        let (rows, cols) = (matrix.rows.min(matrix.cols), matrix.rows.max(matrix.cols));
        Some(Self { problem, rows, cols, scale, limit, is_turned, kernels, watch })
    }

    #[inline(never)]
    fn narrowest(&self, costs: &mut [f64], sink: Sink<'_, T>) -> Fallible<bool> {
        self.run::<1>(costs, sink)
    }

    /// Its frame is large, and is gone by the time that the engine needs the stack.
    #[inline(never)]
    fn on_the_stack<const V: usize, const BYTES: usize>(
        &self,
        sink: Sink<'_, T>,
    ) -> Fallible<bool> {
        let mut room = [MaybeUninit::uninit(); BYTES];
        self.in_arena::<V>(Workspace::Borrowed(&mut room).arena(0, self.watch)?, sink)
    }

    #[inline(never)]
    fn in_arena<const V: usize>(&self, mut arena: Arena<'_>, sink: Sink<'_, T>) -> Fallible<bool> {
        self.watch.spend(self.rows * self.cols)?;
        self.run::<V>(arena.take(self.rows * self.cols + LANES, 0.0)?, sink)
    }

    #[inline(always)]
    fn run<const V: usize>(&self, costs: &mut [f64], sink: Sink<'_, T>) -> Fallible<bool> {
        let Self { problem, rows, cols, scale, limit, kernels, watch, is_turned } = *self;
        self.copy(&mut costs[..rows * cols]);
        let mut short = Short::<V>::new();
        if !search(kernels, &mut short, &Packed { costs, rows, cols }, limit) {
            return Ok(false);
        }
        watch.count(Work::Searches, short.searches as usize);
        watch.count(Work::Visits, short.visits);
        let [held, opening, price] =
            [&short.held, &short.opening, &short.price].map(|each| &each.as_flattened()[..cols]);
        let mut sizes = Sizes::default();
        let total = scale.total((0..cols).map(|col| {
            sizes.add_pair(held[col], [opening[col], price[col], 0.0]);
            held[col]
        }));
        if !sizes.are_safe::<T>(0.0) {
            return Ok(false);
        }
        watch.note_orientation(is_turned);
        watch.note_start("short path");
        watch.note_arithmetic("f64");
        watch.count(Work::RowsRead, rows);

        let links =
            [&short.col_of_row.as_flattened()[..rows], &short.row_of_col.as_flattened()[..cols]];
        let [col_of_row, row_of_col] = as_given(is_turned, links);
        let answer =
            Answer { col_of_row, row_of_col, pair_list: &[], plan: None, total, duals: None };
        require_better(problem, &answer)?;
        if problem.wants_duals {
            self.with_duals(answer, [held, price], sink)
        } else {
            sink(&answer)
        }
        .map(|()| true)
    }

    #[inline(never)]
    fn copy(&self, out: &mut [f64]) {
        let Problem { matrix, rules, .. } = self.problem;
        match &matrix.storage {
            Storage::Dense(cells) => self.copy_from(cells, *rules, out),
            Storage::Dense32(cells) => self.copy_from(cells, *rules, out),
            _ => unreachable!("it serves only stored costs"),
        }
    }

    #[inline(always)]
    fn copy_from<E: Stored>(&self, cells: &Strided<'_, E>, rules: Rules, out: &mut [f64]) {
        let Self { rows, cols, kernels, scale: Rounded { factor }, .. } = *self;
        let cells = if self.is_turned != self.problem.matrix.transposed {
            cells.transposed()
        } else {
            *cells
        };
        let copy = |run: &[E], out: &mut [f64]| match Row::new(run, factor, rules) {
            Row::Plain(run) => out.copy_from_slice(run),
            row if run.len() >= SHORTEST_RUN => kernels.decode(row, out),
            _ => out.iter_mut().zip(run).for_each(|(out, cost)| *out = cost.decoded(factor, rules)),
        };
        if let Some(all) = cells.packed_rows(0..rows) {
            return copy(all, out);
        }
        cells.with_known_spacing(
            #[inline(always)]
            |cells| {
                for row in 0..rows {
                    let out = &mut out[row * cols..][..cols];
                    match cells.contiguous_row(row) {
                        Some(run) => copy(run, out),
                        None => out
                            .iter_mut()
                            .zip(cells.row(row))
                            .for_each(|(out, cost)| *out = cost.decoded(factor, rules)),
                    }
                }
            },
        )
    }

    #[inline(never)]
    fn with_duals(
        &self,
        answer: Answer<'_, T>,
        [held, price]: [&[f64]; 2],
        sink: Sink<'_, T>,
    ) -> Fallible {
        let Self { rows, cols, scale, limit, watch, is_turned, .. } = *self;
        let mut room = [MaybeUninit::uninit(); 2 * (LONGEST_IN_ARENA + LANES) * size_of::<f64>()];
        let mut room = Workspace::Borrowed(&mut room);
        let (mut arena, dual) = (room.arena(0, watch)?, |value| T::from_f64(value * scale.factor));
        // The limit is the rows' skip cost, and is no part of their duals.
        let base = if limit < f64::INFINITY { limit } else { 0.0 };
        let [links, _] = as_given(is_turned, [answer.col_of_row, answer.row_of_col]);
        let values =
            links.iter().map(|&link| partner(link).map_or(limit, |col| held[col] - price[col]));
        let of_rows = arena.take_from(
            rows,
            values.map(|value| dual(if value < limit { value } else { limit } - base)),
        )?;
        let of_cols = arena.take_from(cols, price.iter().copied().map(dual))?;
        let [of_rows, of_cols] = as_given(is_turned, [&*of_rows, &*of_cols]);
        sink(&Answer { duals: Some(Duals { of_rows, of_cols, overflow: false }), ..answer })
    }
}

#[inline(always)]
pub(super) fn as_given<U>(is_turned: bool, [of_rows, of_cols]: [U; 2]) -> [U; 2] {
    if is_turned { [of_cols, of_rows] } else { [of_rows, of_cols] }
}

/// Both cost types share it.
#[inline(never)]
fn search<const V: usize>(
    kernels: Kernels,
    short: &mut Short<V>,
    costs: &Packed<'_>,
    limit: f64,
) -> bool {
    vectorized!(kernels, simd => short.solve(simd, *costs, limit))
}
