//! The short path: a matrix of up to 64 lines a side is solved on the stack, with no plan and no arena
//! of the solver's. Whatever it cannot vouch for, errors included, it leaves to the engine.

use std::iter::repeat;
use std::mem::MaybeUninit;

use super::objective::require_better;
use super::{Answer, Duals, Sink};
use crate::costs::{Rules, Storage, Stored, Strided};
use crate::engine::{EXACT_INTEGERS, OUT, Sizes, partner};
use crate::error::Fallible;
use crate::exact::{Rounded, Scale};
use crate::kernels::short::{NONE, Short};
use crate::kernels::{Kernels, LANES, Vector, prefetch, vectorized};
use crate::problem::Objective;
use crate::runtime::{Watch, Work, Workspace};
use crate::{Cost, Problem};

const _: () = assert!(NONE == OUT);

pub(super) const LONGEST: usize = 64;

/// How many costs ahead they are fetched: several rows, or the next matrix of a batch.
const LOOKAHEAD: usize = 256;

#[inline]
pub(super) fn serves<T: Cost>(problem: &Problem<'_, T>) -> bool {
    let matrix = &problem.matrix;
    matrix.rows.min(matrix.cols) > 0
        && matrix.rows.max(matrix.cols) <= LONGEST
        && matches!(matrix.storage, Storage::Dense(_) | Storage::Dense32(_))
}

/// False if the sink has had no answer.
#[inline]
pub(super) fn solve<T: Cost>(
    problem: &Problem<'_, T>,
    kernels: Kernels,
    watch: &Watch,
    sink: Sink<'_, T>,
) -> Fallible<bool> {
    let matrix = &problem.matrix;
    let is_plain = problem.hints.is_none() && problem.bounds.is_none() && !problem.smallest_duals;
    let scale = Rounded { factor: if problem.rules.maximize { -1.0 } else { 1.0 } };
    let most = if T::INTEGRAL { EXACT_INTEGERS } else { f64::MAX / 2.0 };
    let limit = match problem.objective() {
        Objective::Full if is_plain => f64::INFINITY,
        Objective::Limit(limit) if is_plain && limit.to_f64().abs() <= most => scale.value(limit),
        _ => return Ok(false),
    };
    let is_turned = matrix.rows > matrix.cols
        || matrix.rows == matrix.cols && matrix.transposed != matrix.storage.is_column_major();
    let call = Call { problem, scale, limit, is_turned, kernels, watch };
    match matrix.rows.max(matrix.cols) {
        ..=8 => call.run::<1>(sink),
        9..=16 => call.run::<2>(sink),
        17..=32 => call.run::<4>(sink),
        _ => call.run::<8>(sink),
    }
}

struct Call<'c, T: Cost> {
    problem: &'c Problem<'c, T>,
    scale: Rounded,
    limit: f64,
    is_turned: bool,
    kernels: Kernels,
    watch: &'c Watch<'c>,
}

/// Room for a square of `V` vectors a row.
#[repr(C, align(64))]
struct Room<const V: usize>([[[[MaybeUninit<u8>; size_of::<Vector>()]; V]; LANES]; V]);

impl<T: Cost> Call<'_, T> {
    /// Its frame is large, and is gone by the time that the engine needs the stack.
    #[inline(never)]
    fn run<const V: usize>(&self, sink: Sink<'_, T>) -> Fallible<bool> {
        let Self { problem, limit, kernels, watch, .. } = *self;
        let matrix = &problem.matrix;
        let (rows, cols) = (matrix.rows.min(matrix.cols), matrix.rows.max(matrix.cols));
        let mut room = Room::<V>([[[[MaybeUninit::uninit(); _]; V]; LANES]; V]);
        let mut room =
            Workspace::Borrowed(room.0.as_flattened_mut().as_flattened_mut().as_flattened_mut());
        let costs = room.arena(0, watch)?.take_from(rows, repeat([[f64::INFINITY; LANES]; V]))?;
        self.copy([cols, V * LANES], costs.as_flattened_mut().as_flattened_mut());
        watch.spend(rows * cols)?;
        let mut short = Short::<V>::new();
        if !search(kernels, &mut short, costs, cols, limit) {
            return Ok(false);
        }
        watch.count(Work::Searches, short.searches);
        watch.count(Work::Visits, short.visits);
        let [col_of_row, row_of_col] = short.links();
        let links = [&col_of_row[..rows], &row_of_col[..cols]];
        self.report((costs.as_flattened().as_flattened(), V * LANES), links, short.prices(), sink)
    }

    #[inline(never)]
    fn copy(&self, lengths: [usize; 2], out: &mut [f64]) {
        let Problem { matrix, rules, .. } = self.problem;
        let how = (self.is_turned != matrix.transposed, self.scale.factor, *rules, self.kernels);
        match matrix.storage {
            Storage::Dense(cells) => copy(cells, how, lengths, out),
            Storage::Dense32(cells) => copy(cells, how, lengths, out),
            _ => unreachable!("it serves only stored costs"),
        }
    }

    /// The rows of `costs` are `width` apart.
    #[inline(never)]
    fn report(
        &self,
        (costs, width): (&[f64], usize),
        links: [&[u32]; 2],
        [opening, price]: [&[f64]; 2],
        sink: Sink<'_, T>,
    ) -> Fallible<bool> {
        let Self { problem, scale, limit, watch, is_turned, .. } = *self;
        let choices = links[0]
            .iter()
            .enumerate()
            .map(|(row, &link)| partner(link).map(|col| (col, costs[row * width + col])));
        let mut sizes = Sizes::default();
        let total = scale.total(choices.clone().flatten().map(|(col, cost)| {
            sizes.add_pair(cost, [opening[col], price[col], 0.0]);
            cost
        }));
        if !sizes.are_safe::<T>(0.0) {
            return Ok(false);
        }
        watch.note_orientation(is_turned);
        watch.note_start("short path");
        watch.note_arithmetic("f64");
        watch.count(Work::RowsRead, links[0].len());

        let [col_of_row, row_of_col] = as_given(is_turned, links);
        let mut answer =
            Answer { col_of_row, row_of_col, pair_list: &[], plan: None, total, duals: None };
        require_better(problem, &answer)?;
        let mut room = [MaybeUninit::uninit(); (2 * LONGEST + 2 * LANES) * size_of::<f64>()];
        let mut room = Workspace::Borrowed(&mut room);
        if problem.wants_duals {
            // The limit is the rows' skip cost, and is no part of their duals.
            let base = if limit < f64::INFINITY { limit } else { 0.0 };
            let values =
                choices.map(|choice| choice.map_or(limit, |(col, cost)| cost - price[col]));
            let (mut arena, dual) =
                (room.arena(0, watch)?, |value| T::from_f64(value * scale.factor));
            let of_rows = arena
                .take_from(links[0].len(), values.map(|value| dual(value.min(limit) - base)))?;
            let of_cols = arena.take_from(links[1].len(), price.iter().copied().map(dual))?;
            let [of_rows, of_cols] = as_given(is_turned, [&*of_rows, &*of_cols]);
            answer.duals = Some(Duals { of_rows, of_cols, overflow: false });
        }
        sink(&answer).map(|()| true)
    }
}

pub(super) fn as_given<U>(is_turned: bool, [of_rows, of_cols]: [U; 2]) -> [U; 2] {
    if is_turned { [of_cols, of_rows] } else { [of_rows, of_cols] }
}

/// Both cost types share it.
#[inline(never)]
fn search<const V: usize>(
    kernels: Kernels,
    short: &mut Short<V>,
    costs: &[[Vector; V]],
    cols: usize,
    limit: f64,
) -> bool {
    vectorized!(kernels, simd => short.solve(simd, costs, cols, limit))
}

/// Writes rows of `cols` costs, `width` apart.
#[inline(always)]
fn copy<E: Stored>(
    cells: Strided<'_, E>,
    (transposes, scale, rules, kernels): (bool, f64, Rules, Kernels),
    [cols, width]: [usize; 2],
    out: &mut [f64],
) {
    let cells = if transposes { cells.transposed() } else { cells };
    if cols >= LANES && cells.contiguous_row(0).is_some() {
        return copy_by_vectors(cells, (scale, rules, kernels), width, out);
    }
    cells.with_known_spacing(
        #[inline(always)]
        |cells| {
            for (row, out) in out.chunks_mut(width).enumerate() {
                out.iter_mut()
                    .zip(cells.row(row))
                    .for_each(|(out, cost)| *out = cost.decoded(scale, rules));
            }
        },
    )
}

#[inline(never)]
fn copy_by_vectors<E: Stored>(
    cells: Strided<'_, E>,
    (scale, rules, kernels): (f64, Rules, Kernels),
    width: usize,
    out: &mut [f64],
) {
    vectorized!(kernels, _simd => for (row, out) in out.chunks_exact_mut(width).enumerate() {
        let stored = cells.contiguous_row(row).unwrap_or_default();
        for first in (0..stored.len()).step_by(LANES) {
            prefetch(stored.as_ptr().wrapping_add(first + LOOKAHEAD));
            // A last short vector overlaps the one before it.
            let first = first.min(stored.len() - LANES);
            let (costs, mut decoded) = (&stored[first..first + LANES], [0.0; LANES]);
            (0..LANES).for_each(|lane| decoded[lane] = costs[lane].decoded(scale, rules));
            out[first..first + LANES].copy_from_slice(&decoded);
        }
    })
}
