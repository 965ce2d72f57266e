//! A guess for costs that are one-dimensional in disguise: products a[i] x b[j], convex functions
//! of x[i] - y[j], and so on (Monge matrices, in any order of rows and columns).
//!
//! There the optimum keeps both sides in sorted order, and each price follows from its neighbour's.
//! Bidding is at its slowest on them, since every price depends on all the others. The guess is
//! treated as any other hint, so a wrong one costs only time.

mod alignment;
mod order;

use alignment::align;

use super::{LOOSE_NOISE, spread};
use crate::engine::source::dense::Cells;
use crate::engine::state::{Matching, OUT, ROUNDING, SkipCosts, WarmStart, partner};
use crate::error::Fallible;
use crate::exact::Value;
use crate::runtime::Arena;

/// The guess is tested on so many rows and columns.
const TESTED: usize = 12;

#[derive(Clone, Copy)]
pub(in crate::engine) enum Order {
    AsGiven,
    RowsReversed,
}

pub(in crate::engine) fn guess<'m>(
    cells: &dyn Cells,
    known_order: Option<Order>,
    matching: &Matching<'_, f64>,
    arena: &mut Arena<'m>,
) -> Fallible<Option<WarmStart<'m>>> {
    let (rows, cols, watch) = (matching.rows(), matching.cols(), arena.watch());
    let skip_costs = [matching.row_skip_costs(), matching.col_skip_costs()];
    if skip_costs.iter().any(|side| matches!(side, SkipCosts::Each(_))) {
        return Ok(None);
    }
    let skip_costs @ [row_skip_cost, col_skip_cost] = skip_costs.map(|side| side.of(0));
    let highest = if matching.is_perfect() { 0.0 } else { col_skip_cost };
    let (col_of_row, price) = (arena.take(rows, OUT)?, arena.take(cols, highest)?);
    let mut arena = arena.scope();
    let (row_order, col_order) =
        (arena.take_with(rows, |row| row as u32)?, arena.take_with(cols, |col| col as u32)?);
    match known_order {
        Some(Order::AsGiven) => {}
        Some(Order::RowsReversed) => row_order.reverse(),
        None => {
            let keys = arena.take(rows.max(cols), (0.0, 0))?;
            let Some(()) = order::find(cells, [row_order, col_order], keys) else {
                return Ok(None);
            };
        }
    }
    align(cells, [row_order, col_order], skip_costs, col_of_row, arena)?;

    let row_dual = |row: usize, price: &[f64]| {
        partner(col_of_row[row]).map_or(row_skip_cost, |col| cells.cost(row, col) - price[col])
    };
    // The highest prices at which no row prefers its neighbour's column, on one side and the other.
    for _ in 0..2 {
        let mut neighbour = 0;
        for (rank, &row) in row_order.iter().enumerate() {
            watch.at_turn(rank)?;
            let Some(col) = partner(col_of_row[row as usize]) else { continue };
            for &rival in &row_order[std::mem::replace(&mut neighbour, rank)..rank] {
                let rival = rival as usize;
                price[col] = price[col].min(cells.cost(rival, col) - row_dual(rival, price));
            }
        }
        row_order.reverse();
    }
    // Errors add up along the chain, as in a random walk.
    let [rounding, noise] = [ROUNDING, LOOSE_NOISE].map(|error| error * (rows as f64).sqrt());
    // Heavy ties can hide the order. Then rows prefer other columns than their own.
    let is_content = |row: usize| {
        let own = row_dual(row, price);
        spread(TESTED, cols).all(|col| {
            let cost = cells.cost(row, col);
            own - (cost - price[col]) <= noise * (own.abs() + price[col].abs() + cost.abs())
        })
    };
    let holds = price.iter().all(|price| price.is_tame()) && spread(TESTED, rows).all(is_content);
    Ok(holds.then_some(WarmStart { col_of_row, duals: price, of_rows: false, rounding }))
}
