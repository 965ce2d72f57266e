//! Amounts on a line. Under a convex measure, the sorted rows fill the sorted columns in turn.

use super::optimum::{Optimum, Pair};
use super::{COLS, ENDLESS, ROWS, Shape};
use crate::Cost;
use crate::costs::{Storage, View};
use crate::engine::plan::Start;
use crate::error::Fallible;
use crate::runtime::{Arena, Watch, sort};

/// The most points that are sorted without a look at the watch.
const SORTED_AT_ONCE: usize = 1 << 16;

/// False unless the view is such a line, and every line must move its whole amount.
pub(super) fn solve<T: Cost>(
    view: &View<'_, T>,
    scale: f64,
    shape: &Shape<'_>,
    found: &mut Optimum<'_, f64>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    let Storage::Points(points) = &view.storage else { return Ok(false) };
    let (gauge, lines, watch) = (points.gauge(scale), [view.rows, view.cols], arena.watch());
    let is_line = points.dimensions == 1 && points.fit_floats && gauge.measure.is_convex();
    let is_fixed = |side: usize| {
        (0..lines[side])
            .all(|line| matches!((shape.bounds)(side, line), [least, most] if least == most))
    };
    if !is_line
        || shape.per_pair < ENDLESS
        || lines.contains(&0)
        || !is_fixed(ROWS)
        || !is_fixed(COLS)
    {
        return Ok(false);
    }
    watch.note_start(Start::Sorted.name());
    // When maximising, the rows come in reverse.
    let sense = gauge.factor.signum();
    let mut sorted = |side: usize, sense: f64| {
        let along = points.coordinates_of(side);
        let keyed = arena.take_with(lines[side], |line| (sense * along(line, 0), line as u32))?;
        sort_in_parts(keyed, watch).map(|()| &*keyed)
    };
    let (rows, cols) = (sorted(ROWS, sense)?, sorted(COLS, 1.0)?);
    let cost = |i: usize, j: usize| gauge.cost([cols[j].0].into_iter(), &[sense * rows[i].0]);
    let amount = |side, (_, line): (f64, u32)| (shape.bounds)(side, line as usize)[1];

    // Each price follows from the last. With it goes what rounding has lost of it, so that errors do not add up.
    let price = arena.take(cols.len(), [0.0; 2])?;
    let first_col = arena.take(rows.len(), 0u32)?;
    let (mut i, mut j, mut left) = (0, 0, [amount(ROWS, rows[0]), amount(COLS, cols[0])]);
    loop {
        watch.at_turn(i + j)?;
        let (moved, here) = (left[ROWS].min(left[COLS]), cost(i, j));
        found.add(Pair { row: rows[i].1, col: cols[j].1, amount: moved, cost: here })?;
        left = left.map(|left| left - moved);
        let goes_down = left[ROWS] == 0 && i + 1 < rows.len();
        let goes_across = left[COLS] == 0 && j + 1 < cols.len();
        if goes_across {
            let mut rise = cost(i, j + 1) - here;
            if goes_down {
                // Between these two differences neither of two neighbours would change places.
                rise = (cost(i + 1, j + 1) - cost(i + 1, j)).max(0.0).min(rise);
            }
            let [sum, lost] = price[j];
            let (next, added) = (sum + rise, (sum + rise) - sum);
            j += 1;
            price[j] = [next, lost + ((sum - (next - added)) + (rise - added))];
            left[COLS] = amount(COLS, cols[j]);
        }
        if goes_down {
            i += 1;
            (first_col[i], left[ROWS]) = (j as u32, amount(ROWS, rows[i]));
        } else if !goes_across {
            break;
        }
    }
    let middle = price[first_col[rows.len() / 2] as usize];
    for (&(_, col), price) in cols.iter().zip(&*price) {
        found.duals[COLS][col as usize] = (price[0] - middle[0]) + (price[1] - middle[1]);
    }
    for (i, (&(_, row), &j)) in rows.iter().zip(&*first_col).enumerate() {
        watch.at_turn(i)?;
        let j = j as usize;
        found.duals[ROWS][row as usize] = cost(i, j) - found.duals[COLS][cols[j].1 as usize];
    }
    Ok(true)
}

fn sort_in_parts(keyed: &mut [(f64, u32)], watch: &Watch) -> Fallible {
    if keyed.len() <= SORTED_AT_ONCE {
        sort(keyed);
        return watch.spend_scattered(keyed.len());
    }
    let half = keyed.len() / 2;
    keyed.select_nth_unstable_by(half, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    watch.check()?;
    let (lower, upper) = keyed.split_at_mut(half);
    sort_in_parts(lower, watch).and_then(|()| sort_in_parts(upper, watch))
}
