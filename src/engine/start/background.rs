//! Prices for costs of which most are a term for the row plus a term for the column, as when offsets
//! or weights are put on a constant. At the columns' terms, those costs tie within each row.

use super::spread;
use crate::engine::source::dense::Rows;
use crate::engine::state::WarmStart;
use crate::error::Fallible;
use crate::runtime::Arena;

/// Each column's term is the median of what so many rows say.
const ROWS: usize = 5;

/// Each row's term is the median of what so many columns say.
const COLS: usize = 15;

pub(in crate::engine) fn estimate<'m>(
    rows: &Rows<'_>,
    arena: &mut Arena<'m>,
) -> Fallible<Option<WarmStart<'m>>> {
    let Some(cells) = rows.shared() else { return Ok(None) };
    let first = rows.count / 2;
    let mut asked = [(0, 0.0); ROWS];
    for (slot, row) in asked.iter_mut().zip(spread(ROWS, rows.count)) {
        let rises =
            spread(COLS, rows.cols).map(|col| cells.cost(row, col) - cells.cost(first, col));
        *slot = (row, median::<COLS>(rises));
    }
    let duals = arena.take_with(rows.cols, |col| {
        median::<ROWS>(asked.iter().map(|&(row, term)| cells.cost(row, col) - term))
    })?;
    Ok(Some(WarmStart { col_of_row: &[], duals, of_rows: false, rounding: 0.0 }))
}

/// Of the finite values among up to `N`. Infinite if there is none.
fn median<const N: usize>(values: impl Iterator<Item = f64>) -> f64 {
    let (mut sorted, mut len) = ([f64::INFINITY; N], 0);
    for mut value in values.filter(|value| value.is_finite()) {
        for slot in &mut sorted {
            (*slot, value) = if value < *slot { (value, *slot) } else { (*slot, value) };
        }
        len += 1;
    }
    sorted[len / 2]
}
