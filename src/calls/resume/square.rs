//! Resuming a square whose rows lie along memory: the node of a branch and bound.

use super::MOST_READS;
use super::duals::{Bound, inherited_gap, is_usable, still_tight};
use crate::calls::objective::require_better;
use crate::calls::short::as_given;
use crate::calls::{Answer, Duals, Sink};
use crate::costs::{Storage, Stored, Strided};
use crate::engine::Sizes;
use crate::error::{Fallible, Stop};
use crate::exact::{Rounded, Scale};
use crate::kernels::paths::{NONE, Paths, Rows};
use crate::kernels::{BLOCK, Costs, Kernels, LANES, Row, Vector, vectorized, with_costs};
use crate::problem::{Hints, Objective};
use crate::runtime::{Arena, Watch, Work};
use crate::{Cost, Problem};

/// The arena bytes that it needs.
pub(in crate::calls) const fn memory(side: usize) -> usize {
    (side + 16) * 96
}

/// The caller's rows. Those that are packed f64 are read where they lie, and into the next row.
struct InPlace<'r> {
    packed: &'r [f64],
    side: usize,
    row_of: &'r dyn Fn(usize) -> Row<'r>,
    buffer: &'r mut [Vector],
    kernels: Kernels,
    watch: &'r Watch<'r>,
}

impl InPlace<'_> {
    #[inline(never)]
    fn decoded(&mut self, row: usize) -> &[Vector] {
        let out = &mut self.buffer.as_flattened_mut()[..self.side];
        match (self.row_of)(row) {
            Row::Plain(costs) => out.copy_from_slice(costs),
            row => self.kernels.decode(row, out),
        }
        self.buffer
    }

    #[inline(never)]
    fn augment(&mut self, paths: &mut Paths<'_>, root: usize, most: f64) -> Fallible<f64> {
        vectorized!(self.kernels, simd => paths.augment(simd, self, root, [f64::INFINITY, most]))
    }
}

impl Rows for InPlace<'_> {
    #[inline(always)]
    fn row(&mut self, row: usize, width: usize) -> Fallible<&[Vector]> {
        self.watch.spend(self.side)?;
        let first = row * self.side;
        Ok(match self.packed.get(first..first + width * LANES) {
            Some(costs) => costs.as_chunks().0,
            None => self.decoded(row),
        })
    }

    #[inline(always)]
    fn cost(&self, row: usize, col: usize) -> f64 {
        match self.packed.get(row * self.side + col) {
            Some(&cost) => cost,
            None => with_costs!((self.row_of)(row), costs => Costs::get(&costs, col)),
        }
    }
}

/// False if the sink has had no answer.
#[inline]
pub(in crate::calls) fn solve<T: Cost>(
    problem: &Problem<'_, T>,
    kernels: Kernels,
    sink: Sink<'_, T>,
    arena: Arena<'_>,
) -> Fallible<bool> {
    let (matrix, Some(hints)) = (&problem.matrix, &problem.hints) else { return Ok(false) };
    let is_plain = problem.bounds.is_none()
        && !problem.smallest_duals
        && matches!(problem.objective(), Objective::Full);
    if !is_plain || matrix.rows != matrix.cols || matrix.rows == 0 {
        return Ok(false);
    }
    match matrix.storage {
        Storage::Dense(cells) => of_cells(problem, (cells, hints), kernels, sink, arena),
        Storage::Dense32(cells) => of_cells(problem, (cells, hints), kernels, sink, arena),
        _ => Ok(false),
    }
}

fn of_cells<T: Cost, E: Stored<Wide = T>>(
    problem: &Problem<'_, T>,
    (cells, hints): (Strided<'_, E>, &Hints<'_, T>),
    kernels: Kernels,
    sink: Sink<'_, T>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    let (side, rules, watch) = (problem.matrix.rows, problem.rules, arena.watch());
    let is_turned = problem.matrix.transposed != cells.is_column_major();
    let cells = if cells.is_column_major() { cells.transposed() } else { cells };
    let scale = Rounded { factor: if rules.maximize { -1.0 } else { 1.0 } };
    let [of_rows, of_cols] = as_given(is_turned, [hints.row_duals, hints.col_duals]);
    if cells.contiguous_row(0).is_none() || of_rows.len().min(of_cols.len()) < side {
        return Ok(false);
    }
    let width = side.div_ceil(LANES);
    let mut vectors = arena.take(7 * width * LANES, 0.0)?.as_chunks_mut().0;
    let mut take = |count| vectors.split_off_mut(..count).unwrap_or_default();
    let (price, held, distance, values, buffer) =
        (take(width), take(width), take(width), take(width), take(width));
    let (col_of_row, rest) = arena.take(3 * side, NONE)?.split_at_mut(side);
    let (row_of_col, roots) = rest.split_at_mut(side);
    let free_cols = arena.take(side.div_ceil(BLOCK), 0)?;
    price[width - 1] = [f64::NEG_INFINITY; LANES];
    let [prices, chosen] =
        [&mut *price, &mut *held].map(|each| &mut each.as_flattened_mut()[..side]);
    let values = &mut values.as_flattened_mut()[..side];
    // The sum of all duals, and those of the sizes of the rows' and of the columns'.
    let (mut sum, mut values_size, mut prices_size) = (0.0, 0.0, 0.0);
    for (price, dual) in prices.iter_mut().zip(of_cols.iter()) {
        *price = scale.value(dual);
        (sum, prices_size) = (sum + *price, prices_size + price.abs());
    }

    // The rows that have changed come first among the roots, and those whose pairs have come last.
    let (mut changed, mut first_loose, mut gap, mut is_sound) = (0, side, 0.0, true);
    let packed = cells.packed_rows(0..side).unwrap_or_default();
    let (hinted, factor) = (hints.col_of_row, scale.factor);
    for line in 0..side {
        let Some(other) = hinted.get(line).filter(|&other| other < side) else {
            let is_valid = |cost: E| cost.decoded(scale.factor, rules) > f64::NEG_INFINITY;
            is_sound &= !is_turned && cells.row(line).all(is_valid);
            (roots[changed], changed) = (line as u32, changed + 1);
            gap += inherited_gap::<T>(scale.value(of_rows.get(line).unwrap_or_default()));
            continue;
        };
        let [row, col] = as_given(is_turned, [line, other]);
        is_sound &= (col_of_row[row] == NONE) & (row_of_col[col] == NONE);
        (col_of_row[row], row_of_col[col]) = (col as u32, row as u32);
        let value = scale.value(of_rows.get(row).unwrap_or_default());
        (values[row], sum, values_size) = (value, sum + value, values_size + value.abs());
        let cost = packed.get(row * side + col).copied().unwrap_or_else(|| cells.get(row, col));
        // Most are just as they were.
        chosen[col] = cost.widened().to_f64() * factor;
        if chosen[col] - prices[col] == value && (!T::INTEGRAL || cost != E::forbidden(rules)) {
            continue;
        }
        chosen[col] = cost.decoded(scale.factor, rules);
        if let Some(behind) = still_tight::<T>(chosen[col], prices[col], value) {
            gap += behind;
        } else {
            first_loose -= 1;
            roots[first_loose] = row as u32;
            free_cols[col / BLOCK] |= 1 << (col % BLOCK);
            is_sound &= !chosen[col].is_nan();
        }
    }
    roots[first_loose..].iter().for_each(|&row| col_of_row[row as usize] = NONE);
    for col in (0..if changed > 0 { side } else { 0 }).filter(|&col| row_of_col[col] == NONE) {
        free_cols[col / BLOCK] |= 1 << (col % BLOCK);
    }
    let sums = [sum, values_size + prices_size];
    if !is_sound || !is_usable::<T>(sums[1]) {
        return Ok(false);
    }

    watch.note_orientation(is_turned);
    watch.note_start("resumed");
    watch.note_arithmetic("f64");
    let cutoff = problem.binding_cutoff().map(|cutoff| scale.value(cutoff));
    let mut bound = Bound::new::<T>(cutoff, sums, 2 * side, changed);
    let row_of =
        &move |row| Row::new(cells.contiguous_row(row).unwrap_or_default(), scale.factor, rules);
    let packed = match Row::new(packed, scale.factor, rules) {
        Row::Plain(all) => all,
        _ => &[],
    };
    let mut rows = InPlace { packed, side, row_of, buffer, kernels, watch };
    let labels = vectors.as_chunks_mut().0;
    let mut paths =
        Paths { col_of_row, row_of_col, free_cols, price, held, distance, labels, visits: 0 };
    for &root in roots[..changed].iter().chain(roots[first_loose..].iter().rev()) {
        let (most, before) = (bound.before_search(values[root as usize]), paths.visits);
        let outcome = rows.augment(&mut paths, root as usize, most);
        [Work::RowsRead, Work::Visits]
            .into_iter()
            .for_each(|kind| watch.count(kind, paths.visits - before));
        watch.count(Work::Searches, 1);
        match outcome {
            // The general path tells an infeasible problem from one whose numbers are too large.
            Err(Stop::Overflow) => return Ok(false),
            Ok(_) if paths.visits > MOST_READS * side => return Ok(false),
            outcome => bound.after_search(outcome?),
        }
    }

    paths.price.as_flattened_mut()[side..].fill(0.0);
    let (chosen, price) = (&paths.held.as_flattened()[..side], &paths.price.as_flattened()[..side]);
    let sizes = Sizes::of_sums(size(paths.held), prices_size + size(paths.price));
    if !sizes.are_safe::<T>(gap + inherited_gap::<T>(values_size)) {
        return Ok(false);
    }
    let dual = |value: f64| T::from_f64(value * scale.factor);
    let of_rows =
        paths.col_of_row.iter().map(|&col| dual(chosen[col as usize] - price[col as usize]));
    let of_cols = price.iter().map(|&price| dual(price));
    let [of_rows, of_cols] =
        as_given(is_turned, [&*arena.take_from(side, of_rows)?, &*arena.take_from(side, of_cols)?]);
    let total = scale.total(chosen.iter().copied());
    let [col_of_row, row_of_col] = as_given(is_turned, [&*paths.col_of_row, &*paths.row_of_col]);
    let duals = Some(Duals { of_rows, of_cols, overflow: false });
    let answer = Answer { col_of_row, row_of_col, pair_list: &[], plan: None, total, duals };
    require_better(problem, &answer)?;
    sink(&answer).map(|()| true)
}

/// The sum of the absolute values. In lanes, since one sum would wait for each addition.
#[inline(always)]
fn size(vectors: &[Vector]) -> f64 {
    let add =
        |sums: Vector, vector: &Vector| std::array::from_fn(|lane| sums[lane] + vector[lane].abs());
    let [a, b, c, d, e, f, g, h] = vectors.iter().fold([0.0; LANES], add);
    ((a + c) + (e + g)) + ((b + d) + (f + h))
}
