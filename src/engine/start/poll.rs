//! Which columns a sample of rows would choose at some prices: a cheap test of those prices.

use super::spread;
use crate::engine::source::dense::Rows;
use crate::engine::state::{Matching, ROUNDING, partner};
use crate::error::Fallible;
use crate::kernels::{Kernels, scan, vectorized};
use crate::runtime::Arena;

/// If so many rows in a row are content, the others are not asked.
const UNANIMOUS: usize = 6;

/// Shares of the rows that were asked.
pub(in crate::engine) struct Poll {
    /// Their only best column is also an earlier one's.
    pub rivals: f64,
    /// Their hinted choice is a best one.
    pub content: f64,
}

impl Poll {
    /// At the matching's prices. `hinted` is a link for each row, or empty.
    pub fn take(
        rows: &mut Rows<'_>,
        matching: &Matching<'_, f64>,
        hinted: &[u32],
        kernels: Kernels,
        mut arena: Arena<'_>,
    ) -> Fallible<Self> {
        let (wanted, price) = (arena.take(rows.cols, false)?, matching.price());
        // So few rows seldom choose alike by chance, whatever the size.
        let asked = rows.cols.isqrt().min(rows.count.div_ceil(4));
        let (mut rivals, mut content) = (0, 0);
        for (turn, row) in spread(asked, rows.count).enumerate() {
            let costs = rows.get(row)?;
            let best = vectorized!(kernels, simd => scan::best_of_short(simd, costs, price));
            if !best.clean {
                rows.check(row)?;
                continue;
            }
            let choice = best.value.min(matching.out_value(row));
            let is_best = |&link: &u32| match partner(link) {
                Some(col) => {
                    let size = choice.abs() + price[col].abs();
                    costs[col] - price[col] - choice <= 4.0 * ROUNDING * size
                }
                None => matching.out_value(row) <= choice,
            };
            content += usize::from(hinted.get(row).is_some_and(is_best));
            if content == UNANIMOUS && content > turn {
                return Ok(Self { rivals: 0.0, content: 1.0 });
            }
            if !best.tied && matching.is_worth(row, best.value) {
                rivals += usize::from(std::mem::replace(&mut wanted[best.col], true));
            }
        }
        Ok(Self { rivals: rivals as f64 / asked as f64, content: content as f64 / asked as f64 })
    }
}
