//! Prices from subsamples of the rows.
//!
//! A quarter of the rows, with a quarter of each column's places, has nearly the whole's prices. At
//! those prices all but a few rows take their best column, and the searches for the rest are short.
//! A column that is left with no place is priced out by the searches that come to it.

use super::Shape;
use super::margins::Margins;
use super::network::{COLS, ROWS};
use super::search::Search;
use crate::engine::budgets::{
    Budget, FEW_PARTNERS, FEWEST_SAMPLED, FEWEST_SAMPLED_PER_COL, SAMPLING_RATIO, SHORT_ROW,
    VISITS_BEFORE_SUBSAMPLE, VISITS_WHEN_SATURATED, VISITS_WITH_SUBSAMPLE,
};
use crate::engine::plan::Prices;
use crate::engine::start::GOLDEN_RATIO;
use crate::error::{Fallible, Stop};

/// What the searches may take from the opening prices, before those give way to a subsample's.
/// `None` if they are not worth a try.
pub(super) fn budget_before(
    shape: &Shape<'_>,
    prices: Prices,
    is_saturated: bool,
) -> Option<Budget> {
    if prices == Prices::Zero || first_spacing(shape) == 1 {
        return Some(Budget::UNLIMITED);
    }
    let is_hinted = prices == Prices::Hinted;
    let is_cheap = has_many_holders(shape) && (is_hinted || Margins::<f64>::pay(shape.lines));
    let visits = match (is_cheap, is_saturated && !is_hinted) {
        (true, true) => return None,
        (true, false) if !is_hinted && shape.lines[COLS] <= SHORT_ROW => return None,
        (true, false) => VISITS_WITH_SUBSAMPLE,
        (false, false) => VISITS_BEFORE_SUBSAMPLE,
        (false, true) => VISITS_WHEN_SATURATED,
    };
    // Under a limit the maxima may allow far more pairs than will be made.
    let pairs =
        shape.count.unwrap_or(shape.most_pairs.min(FEW_PARTNERS * shape.lines[ROWS] as u64));
    Some(Budget::of_visits(usize::try_from(pairs).unwrap_or(usize::MAX).saturating_mul(visits)))
}

/// One row in this many is in the first sample, which is the smallest. 1 if there are too few.
fn first_spacing(shape: &Shape<'_>) -> usize {
    let rows = shape.most_pairs.min(shape.lines[ROWS] as u64);
    let fewest = if has_many_holders(shape) {
        FEWEST_SAMPLED_PER_COL * shape.lines[COLS] as u64
    } else {
        FEWEST_SAMPLED
    };
    SAMPLING_RATIO.pow((rows / fewest.max(1)).max(1).ilog(SAMPLING_RATIO as u64))
}

/// With few rows for each column a sample's prices are rough, and help only where they have far to move.
fn has_many_holders(shape: &Shape<'_>) -> bool {
    let rows = shape.most_pairs.min(shape.lines[ROWS] as u64);
    rows >= SAMPLING_RATIO as u64 * FEWEST_SAMPLED_PER_COL * shape.lines[COLS] as u64
}

/// Leaves the prices of the last sample in the network.
pub(super) fn estimate(search: &mut Search<'_, '_, f64>, shape: &Shape<'_>) -> Fallible {
    let rows = shape.lines[ROWS];
    let places = |row| u64::from((shape.bounds)(ROWS, row)[1]);
    let all: u64 = (0..rows).map(places).sum();
    let mut spacing = first_spacing(shape);
    while spacing > 1 {
        // Evenly spread, but with no period that the rows' order could share.
        let is_sampled =
            |row: usize| (row as u32).wrapping_mul(GOLDEN_RATIO) <= u32::MAX / spacing as u32;
        let share =
            (0..rows).filter(|&row| is_sampled(row)).map(places).sum::<u64>() as f64 / all as f64;
        // Rounding the running sums keeps the totals in proportion.
        let scaled = |places: u64| (places as f64 * share).round() as u64;
        let mut sums = [0, 0];
        search.open(shape.count.map(scaled), |side, line| {
            if side == ROWS {
                return if is_sampled(line) { (shape.bounds)(side, line) } else { [0; 2] };
            }
            let [min, max] = (shape.bounds)(side, line);
            let [min, room] = [(0, min), (1, max - min)].map(|(which, places)| {
                sums[which] += u64::from(places);
                (scaled(sums[which]) - scaled(sums[which] - u64::from(places))) as u32
            });
            [min, min + room]
        });
        match search.balance(Budget::UNLIMITED) {
            // The prices that it got to are still an estimate.
            Ok(_) | Err(Stop::Infeasible) => spacing /= SAMPLING_RATIO,
            Err(stop) => return Err(stop),
        }
    }
    Ok(())
}
