//! Points on a line, as many on each side. Every metric is convex in the difference, so the optimum
//! pairs them in sorted order, or in the reverse order when maximising.

use crate::engine::attempt::Attempt;
use crate::error::{Fallible, Stop};
use crate::exact::Value;
use crate::geometry::Clouds;
use crate::runtime::Arena;

/// Settles every row of sorted clouds.
pub(in crate::engine) fn pair_in_order(
    clouds: Clouds<'_>,
    attempt: &mut Attempt<'_, '_>,
    mut arena: Arena<'_>,
) -> Fallible {
    let (count, watch) = (clouds.rows.len(), arena.watch());
    let row_of = |col: usize| if clouds.gauge.factor < 0.0 { count - 1 - col } else { col };
    attempt.open_at_prices(arena.scope(), |price| {
        // What rounding has lost of the last price, so that errors do not add up along the line.
        let mut lost = 0.0;
        price[0] = 0.0;
        for col in 1..count {
            watch.at_turn(col)?;
            // Between these two differences neither of two neighbours would change places.
            let rise = |row| clouds.cost(row, col) - clouds.cost(row, col - 1);
            let step = rise(row_of(col)).max(0.0).min(rise(row_of(col - 1))) + lost;
            price[col] = price[col - 1] + step;
            lost = step - (price[col] - price[col - 1]);
        }
        // A price that is not tame would be taken for unknown.
        price[..count].iter().all(|price| price.is_tame()).then_some(()).ok_or(Stop::Overflow)
    })?;
    for col in 0..count {
        watch.at_turn(col)?;
        attempt.matching.assign(row_of(col), col, clouds.cost(row_of(col), col));
    }
    Ok(())
}
