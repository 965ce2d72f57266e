//! Amounts on a line. Under a convex measure, the sorted rows fill the sorted columns in turn.
//!
//! If one side has a little to spare, as after rounding to 32 bits, its dearest lines keep that. Which those
//! are is guessed from the duals, and then checked by the new ones.

use super::optimum::{Optimum, Pair};
use super::{Amount, COLS, ENDLESS, ROWS, Shape, quantile};
use crate::Cost;
use crate::costs::{Storage, View};
use crate::engine::plan::Start;
use crate::error::Fallible;
use crate::exact::Value;
use crate::metric::Gauge;
use crate::runtime::{Arena, Watch, sort};

/// A bucket with more points is split again, unless that has happened so often already.
const LARGEST_BUCKET: usize = 256;
const MOST_BUCKETINGS: usize = 6;

const MOST_GUESSES: usize = 6;

/// Each array of two is for the rows and the columns, in sorted order.
struct Line<'m> {
    /// Each coordinate, with its line. When maximising the rows' are negated, so that they come in reverse.
    points: [&'m [(f64, u32)]; 2],
    /// What each is to move.
    amounts: [&'m mut [Amount]; 2],
    duals: [&'m mut [f64]; 2],
    /// What rounding has lost of each price, so that errors do not add up along the line.
    lost: &'m mut [f64],
    /// Where each row begins.
    first_cols: &'m mut [u32],
    gauge: Gauge,
    watch: &'m Watch<'m>,
}

/// False if the view is no such line, or its spare amount is not easy to place.
pub(super) fn solve<T: Cost>(
    view: &View<'_, T>,
    scale: f64,
    shape: &Shape<'_>,
    found: &mut Optimum<'_, f64>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    let (Storage::Points(points), Some(count)) = (&view.storage, shape.count) else {
        return Ok(false);
    };
    let (gauge, lines, watch) = (points.gauge(scale), [view.rows, view.cols], arena.watch());
    let is_line = points.dimensions == 1 && points.fit_floats && gauge.measure.is_convex();
    if !is_line || shape.per_pair < ENDLESS || count == 0 {
        return Ok(false);
    }
    let mut sorted = |side: usize, sense: f64| {
        let along = points.coordinates_of(side);
        let keyed = arena.take_with(lines[side], |line| (sense * along(line, 0), line as u32))?;
        sort_by_buckets(keyed, MOST_BUCKETINGS, arena.scope()).map(|()| &*keyed)
    };
    let points = [sorted(ROWS, gauge.factor.signum())?, sorted(COLS, 1.0)?];
    let most_at = |side: usize, at: usize| (shape.bounds)(side, points[side][at].1 as usize)[1];
    let mut amounts = |side: usize| arena.take_with(lines[side], |at| most_at(side, at));
    let amounts = [amounts(ROWS)?, amounts(COLS)?];
    let spare = amounts.each_ref().map(|side| side.iter().sum::<Amount>() - count);
    if spare[ROWS].min(spare[COLS]) > 0 {
        return Ok(false);
    }
    let mut line = Line {
        points,
        amounts,
        duals: [arena.take(view.rows, 0.0)?, arena.take(view.cols, 0.0)?],
        lost: arena.take(view.cols, 0.0)?,
        first_cols: arena.take(view.rows, 0)?,
        gauge,
        watch,
    };
    line.fill_in_turn(found)?;
    if let Some(side) = [ROWS, COLS].into_iter().find(|&side| spare[side] > 0)
        && !line.place_spare(side, spare[side], &|at| most_at(side, at), found, arena)?
    {
        found.pairs.clear();
        return Ok(false);
    }
    for (side, duals) in found.duals.iter_mut().enumerate() {
        let sorted = points[side].iter().zip(&*line.duals[side]);
        sorted.for_each(|(&(_, line), &dual)| duals[line as usize] = dual);
        watch.check()?;
    }
    watch.note_start(Start::Sorted.name());
    Ok(true)
}

impl Line<'_> {
    #[inline(always)]
    fn cost(&self, row: usize, col: usize) -> f64 {
        let from = self.gauge.factor.signum() * self.points[ROWS][row].0;
        self.gauge.cost(std::iter::once(self.points[COLS][col].0), &[from])
    }

    /// Finds the pairs and the duals.
    fn fill_in_turn(&mut self, found: &mut Optimum<'_, f64>) -> Fallible {
        let ([rows, cols], mut left) =
            (self.points, [self.amounts[ROWS][0], self.amounts[COLS][0]]);
        let (mut i, mut j) = (0, 0);
        found.pairs.clear();
        (self.duals[COLS][0], self.lost[0]) = (0.0, 0.0);
        loop {
            self.watch.at_turn(i + j)?;
            let (moved, cost) = (left[ROWS].min(left[COLS]), self.cost(i, j));
            found.add(Pair { row: rows[i].1, col: cols[j].1, amount: moved, cost })?;
            left = left.map(|left| left - moved);
            // After the other side's last line, whatever is left is spare.
            let (has_row, has_col) = (i + 1 < rows.len(), j + 1 < cols.len());
            let goes_down = has_row && (left[ROWS] == 0 || !has_col);
            let goes_across = has_col && (left[COLS] == 0 || !has_row);
            if goes_across {
                let mut rise = self.cost(i, j + 1) - cost;
                if goes_down {
                    // Between these two differences neither of two neighbours would change places.
                    rise = (self.cost(i + 1, j + 1) - self.cost(i + 1, j)).max(0.0).min(rise);
                }
                let price = self.duals[COLS][j];
                let (next, added) = (price + rise, (price + rise) - price);
                self.lost[j + 1] = self.lost[j] + ((price - (next - added)) + (rise - added));
                j += 1;
                (self.duals[COLS][j], left[COLS]) = (next, self.amounts[COLS][j]);
            }
            if goes_down {
                i += 1;
                (self.first_cols[i], left[ROWS]) = (j as u32, self.amounts[ROWS][i]);
            } else if !goes_across {
                break;
            }
        }
        let middle = self.first_cols[rows.len() / 2] as usize;
        let origin = (self.duals[COLS][middle], self.lost[middle]);
        for (price, lost) in self.duals[COLS].iter_mut().zip(&*self.lost) {
            *price = (*price - origin.0) + (lost - origin.1);
        }
        for row in 0..rows.len() {
            self.watch.at_turn(row)?;
            let col = self.first_cols[row] as usize;
            self.duals[ROWS][row] = self.cost(row, col) - self.duals[COLS][col];
        }
        Ok(())
    }

    /// False if no guess holds. `most` takes a place in the side.
    fn place_spare(
        &mut self,
        side: usize,
        spare: Amount,
        most: &dyn Fn(usize) -> Amount,
        found: &mut Optimum<'_, f64>,
        mut arena: Arena<'_>,
    ) -> Fallible<bool> {
        let order = arena.take_with(self.points[side].len(), |at| at as u32)?;
        for _ in 0..MOST_GUESSES {
            // That leaves the dearest lines at the front.
            let last = quantile::weighted(order, |at| -self.duals[side][at], most, spare);
            let mut left = spare;
            for at in order.iter().map(|&at| at as usize) {
                let kept = left.min(most(at));
                (self.amounts[side][at], left) = (most(at) - kept, left - kept);
            }
            self.fill_in_turn(found)?;
            let threshold = self.duals[side][last];
            let is_right = |(at, &dual): (usize, &f64)| {
                let (amount, noise) = (self.amounts[side][at], dual.noise() / 32.0);
                (amount == 0 || dual <= threshold + noise)
                    && (amount == most(at) || dual >= threshold - noise)
            };
            if self.duals[side].iter().enumerate().all(is_right) {
                self.duals[side].iter_mut().for_each(|dual| *dual = (*dual - threshold).min(0.0));
                self.duals[1 - side].iter_mut().for_each(|dual| *dual += threshold);
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Deals the points into buckets of equal width, which leaves little to compare.
fn sort_by_buckets(keyed: &mut [(f64, u32)], bucketings: usize, mut arena: Arena<'_>) -> Fallible {
    let watch = arena.watch();
    if keyed.len() <= LARGEST_BUCKET || bucketings == 0 {
        sort(keyed);
        return watch.spend_scattered(keyed.len());
    }
    let ends = arena.take(keyed.len() / 4, 0u32)?;
    let (low, high) = keyed.iter().fold((f64::MAX, f64::MIN), |(low, high), point| {
        (low.lesser(point.0), high.greater(point.0))
    });
    let (last, per_unit) = (ends.len() - 1, ends.len() as f64 / (high - low));
    let bucket = |point: &(f64, u32)| last.min(((point.0 - low) * per_unit) as u32 as usize);
    keyed.iter().for_each(|point| ends[bucket(point)] += 1);
    ends.iter_mut().fold(0, |sum, end| sum + std::mem::replace(end, sum));
    for (turn, point) in arena.scope().take_mapped(keyed, |point| point)?.iter().enumerate() {
        watch.at_turn(turn)?;
        let end = &mut ends[bucket(point)];
        keyed[*end as usize] = *point;
        *end += 1;
    }
    let bucketings = if low < high { bucketings - 1 } else { 0 };
    let sorted = ends.iter().try_fold(0, |first, &end| {
        sort_by_buckets(&mut keyed[first..end as usize], bucketings, arena.scope())
            .map(|()| end as usize)
    });
    sorted.map(drop)
}
