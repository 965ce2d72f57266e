//! Resuming a square whose rows lie along memory: the node of a branch and bound.

use super::MOST_READS;
use super::duals::{Bound, inherited_gap, is_usable, still_tight, sum_and_size};
use crate::calls::objective::require_better;
use crate::calls::short::as_given;
use crate::calls::{Answer, Duals, Sink};
use crate::costs::{Storage, Stored, Strided};
use crate::engine::Sizes;
use crate::error::{Fallible, Stop};
use crate::exact::{Rounded, Scale};
use crate::kernels::square::{FREE, Square};
use crate::kernels::{Kernels, Row};
use crate::problem::{Hints, Objective};
use crate::runtime::{Arena, Work};
use crate::{Cost, Problem};

/// The arena bytes that it needs.
pub(in crate::calls) const fn memory(side: usize) -> usize {
    (side + 16) * 96
}

/// False if the sink has had no answer.
#[inline]
pub(in crate::calls) fn solve<T: Cost>(
    problem: &Problem<'_, T>,
    kernels: Kernels,
    sink: Sink<'_, T>,
    arena: Arena<'_>,
) -> Fallible<bool> {
    let (matrix, Some(hints)) = (&problem.matrix, problem.hints) else { return Ok(false) };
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
    (cells, hints): (Strided<'_, E>, Hints<'_, T>),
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
    let mut square = Square::new(side, of_cols.iter().map(|dual| scale.value(dual)), &mut arena)?;
    let values = arena.take_from(side, of_rows.iter().map(|dual| scale.value(dual)))?;
    let (mut changed, mut gap) = (arena.stack(side)?, 0.0);
    let [links, back] = as_given(is_turned, [&mut *square.col_of_row, &mut *square.row_of_col]);
    hints.col_of_row.read_into(links, FREE);
    let mut is_sound = true;
    for (line, &other) in (0..).zip(&*links) {
        match back.get_mut(other as usize) {
            Some(back) => is_sound &= std::mem::replace(back, line) == FREE,
            None if other == FREE && !is_turned => {
                changed.push(line);
                gap += inherited_gap::<T>(std::mem::take(&mut values[line as usize]));
            }
            None => return Ok(false),
        }
    }
    let mut kept = side - changed.len();
    cells.with_known_spacing(
        #[inline(always)]
        |cells| {
            let rows =
                square.col_of_row.iter_mut().zip(&mut *square.chosen).zip(&*values).enumerate();
            for (row, ((link, chosen), &value)) in rows {
                let Some(&price) = square.price[..side].get(*link as usize) else { continue };
                let cost = cells.get(row, *link as usize);
                // Most are just as they were.
                *chosen = cost.widened().to_f64() * scale.factor;
                if *chosen - price == value && cost != E::forbidden(rules) {
                    continue;
                }
                *chosen = cost.decoded(scale.factor, rules);
                if let Some(behind) = still_tight::<T>(*chosen, price, value) {
                    gap += behind;
                } else {
                    square.row_of_col[std::mem::replace(link, FREE) as usize] = FREE;
                    (kept, is_sound) = (kept - 1, is_sound && !chosen.is_nan());
                }
            }
        },
    );
    let [of_values, of_prices] = [sum_and_size(values), sum_and_size(&square.price[..side])];
    let sums = [of_values[0] + of_prices[0], of_values[1] + of_prices[1]];
    let row_of = |row| Row::new(cells.contiguous_row(row).unwrap_or_default(), scale.factor, rules);
    let is_valid = |&row: &u32| {
        cells.row(row as usize).all(|cost| cost.decoded(scale.factor, rules) > f64::NEG_INFINITY)
    };
    if !is_sound || !is_usable::<T>(sums[1]) || !changed.iter().all(is_valid) {
        return Ok(false);
    }

    watch.note_orientation(is_turned);
    watch.note_start("resumed");
    watch.note_arithmetic("f64");
    let cutoff = problem.binding_cutoff().map(|cutoff| scale.value(cutoff));
    let mut bound = Bound::new::<T>(cutoff, sums, 2 * side, changed.len());
    let (mut next, mut visits) = (0, 0);
    for _ in kept..side {
        let root = changed.pop().map_or_else(
            || {
                next += square.col_of_row[next..].iter().take_while(|&&link| link != FREE).count();
                next
            },
            |row| row as usize,
        );
        let most = bound.before_search(values[root]);
        let (outcome, read) = square.augment(kernels, &row_of, root, most, watch);
        [Work::RowsRead, Work::Visits].into_iter().for_each(|kind| watch.count(kind, read));
        watch.count(Work::Searches, 1);
        visits += read;
        match outcome {
            Err(Stop::Overflow) => return Ok(false),
            Ok(_) if visits > MOST_READS * side => return Ok(false),
            outcome => bound.after_search(outcome?),
        }
    }

    let Square { price, chosen, col_of_row, row_of_col, .. } = square;
    let sizes =
        Sizes::of_sums(sum_and_size(chosen)[1], of_prices[1] + sum_and_size(&price[..side])[1]);
    if !sizes.are_safe::<T>(gap + inherited_gap::<T>(of_values[1])) {
        return Ok(false);
    }
    let dual = |value: f64| T::from_f64(value * scale.factor);
    let of_rows =
        chosen.iter().zip(&*col_of_row).map(|(cost, &col)| dual(cost - price[col as usize]));
    let of_cols = price.iter().map(|&price| dual(price));
    let [of_rows, of_cols] =
        as_given(is_turned, [&*arena.take_from(side, of_rows)?, &*arena.take_from(side, of_cols)?]);
    let [col_of_row, row_of_col] = as_given(is_turned, [&*col_of_row, &*row_of_col]);
    let (total, duals) =
        (scale.total(chosen.iter().copied()), Some(Duals { of_rows, of_cols, overflow: false }));
    let answer = Answer { col_of_row, row_of_col, pair_list: &[], plan: None, total, duals };
    require_better(problem, &answer)?;
    sink(&answer).map(|()| true)
}
