//! The greedy start for rows that tie between many columns. Each takes the one that the fewest rows
//! tie for, which leaves the others' choices open. Where the rows' ties are nested, as with
//! deadlines, no assignment of tied pairs is larger.

use crate::engine::attempt::Attempt;
use crate::engine::source::dense::Rows;
use crate::engine::state::ROUNDING;
use crate::error::Fallible;
use crate::kernels::{BLOCK, LANES, Priced, Vector, columns, scan, vectorized};
use crate::runtime::Arena;

/// Starts afresh at the prices that there are. The costs have been checked.
pub(in crate::engine) fn choose(
    rows: &mut Rows<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    let (matching, cols) = (&mut *attempt.matching, rows.cols);
    matching.reopen();
    let block_minima = arena.take(cols.div_ceil(BLOCK), Vector::default())?;
    let least_values = arena.take(rows.count, 0.0)?;
    // A column's key is the number of its ties, with its own number as the last digit.
    let (keys, base) = (arena.take(cols.next_multiple_of(LANES), 0.0)?, cols as f64);
    keys.iter_mut().enumerate().for_each(|(col, key)| *key = col as f64);
    // Prices that come from other prices have been rounded several times.
    let rounding = if attempt.integral { 0.0 } else { 4.0 * ROUNDING };
    let usual_price = matching.price()[..cols].iter().map(|price| price.abs()).sum::<f64>() / base;
    let tied_up_to = |best: f64| f64::MAX.min(best + rounding * (best.abs() + usual_price));

    attempt.optimality_gap = vectorized!(attempt.hardware.kernels, simd => {
        for (row, best) in least_values.iter_mut().enumerate() {
            let priced = Priced::new(rows.get(row)?, matching.price());
            *best = scan::survey(simd, priced, block_minima).best;
            columns::add_where_within(simd, priced, tied_up_to(*best), base, keys);
        }
        let mut gap = 0.0;
        for (row, &best) in least_values.iter().enumerate() {
            let costs = rows.get(row)?;
            let priced = Priced::new(costs, matching.price());
            let key = columns::least_where_within(simd, priced, tied_up_to(best), keys);
            let col = (key as u64 % cols as u64) as usize;
            let value = costs[col] - matching.price()[col];
            if value <= tied_up_to(best) && matching.is_worth(row, value) && matching.is_available(col) {
                matching.assign(row, col, costs[col]);
                (keys[col], gap) = (f64::INFINITY, gap + (value - best));
            } else {
                matching.choose(row, None, best);
            }
        }
        Fallible::Ok(gap)
    })?;
    Ok(())
}
