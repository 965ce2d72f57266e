//! Points on a line. Under a convex measure the optimum keeps them in sorted order, or in the reverse
//! order when maximising.

use super::monge::{self, Order};
use crate::engine::attempt::Attempt;
use crate::engine::source::dense::Cells;
use crate::engine::state::{Matching, WarmStart};
use crate::error::{Fallible, Stop};
use crate::exact::Value;
use crate::geometry::Clouds;
use crate::kernels::{Kernels, Row};
use crate::runtime::Arena;

/// Where some lines stay out, the alignment says which.
pub(in crate::engine) fn guess<'m>(
    clouds: Clouds<'_>,
    matching: &Matching<'_, f64>,
    arena: &mut Arena<'m>,
) -> Fallible<Option<WarmStart<'m>>> {
    let order = if clouds.gauge.factor < 0.0 { Order::RowsReversed } else { Order::AsGiven };
    monge::guess(&Line(clouds), Some(order), matching, arena)
}

struct Line<'m>(Clouds<'m>);

impl Cells for Line<'_> {
    fn get<'r>(&'r self, row: usize, buffer: &'r mut [f64], _: Kernels) -> Row<'r> {
        buffer.iter_mut().enumerate().for_each(|(col, out)| *out = self.cost(row, col));
        Row::Plain(buffer)
    }

    #[inline(always)]
    fn cost(&self, row: usize, col: usize) -> f64 {
        let Clouds { rows, cols, gauge } = self.0;
        gauge.cost(std::iter::once(cols.point(col)[0]), &rows.point(row)[..1])
    }
}

/// Settles every row of sorted clouds of one size.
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
