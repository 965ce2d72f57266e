//! What is read from a balanced network: its duals, and whether f64 was good enough for them.

use super::network::{COLS, Line, Network, ROWS};
use crate::engine::precision::Sizes;
use crate::error::Fallible;
use crate::exact::Value;
use crate::runtime::Watch;

impl<W: Value> Network<'_, W> {
    /// How many pairs a row (side 0) or a column is in, and the most that it may be in.
    pub fn pairs_and_places(&self, side: usize, line: usize) -> [usize; 2] {
        let Line { count, max, .. } = self.lines(side)[line];
        [count as usize, max as usize]
    }

    /// The number of pairs.
    pub fn size(&self) -> usize {
        self.lines(COLS).iter().map(|col| col.count as usize).sum()
    }

    /// The rows' threshold in the proof, less their skip cost.
    pub fn row_premium(&self) -> W {
        self.dummy_price(COLS) - self.dummy_price(ROWS)
    }

    /// A line's dual in the proof, and its skip cost. The columns' threshold is their skip cost.
    pub fn final_dual(&self, side: usize, line: usize) -> [W; 2] {
        let (shift, skip_cost) = (self.dummy_price(COLS), self.skip_cost(side, line));
        let Line { min, max, count, .. } = self.lines(side)[line];
        let (dual, threshold) = if side == COLS {
            (Some(self.dual(COLS, line) - shift), skip_cost)
        } else {
            // The least that will do. The searches' own may be a blocker's size, or infinite.
            let values = self.pairs_of(line).map(|(col, cost)| cost - self.dual(COLS, col) + shift);
            (
                values.reduce(|most, value| if value > most { value } else { most }),
                skip_cost + self.row_premium(),
            )
        };
        // Rounding may have left it a little on the wrong side of its threshold.
        let dual = match dual {
            Some(dual) if !(count < max && dual < threshold || count > min && dual > threshold) => {
                dual
            }
            // No chosen cost would excuse the rounding of a dual as large as a closed row's costs.
            None if max == 0 && self.dual(ROWS, line) < threshold - shift => {
                self.dual(ROWS, line) + shift
            }
            _ => threshold,
        };
        [dual, skip_cost]
    }
}

impl Network<'_, f64> {
    /// `opening` are the first prices.
    pub(super) fn sizes(&self, opening: &[f64], integral: bool, watch: &Watch) -> Fallible<Sizes> {
        let (mut sizes, dummy_price) = (Sizes::default(), self.largest_dummy_price());
        sizes.add_pair(0.0, [dummy_price; 3]);
        for row in 0..self.lines(ROWS).len() {
            watch.spend_scattered(1 + self.lines(ROWS)[row].count as usize)?;
            for (col, cost) in self.pairs_of(row) {
                sizes.add_pair(cost, [opening[col], self.dual(COLS, col), dummy_price]);
            }
        }
        for (side, lines) in [ROWS, COLS].map(|side| (side, self.lines(side))) {
            for (line, Line { count, max, .. }) in lines.iter().enumerate() {
                watch.at_turn(line)?;
                if integral && count < max {
                    sizes.add_skip_cost(self.skip_cost(side, line));
                }
                // No pair has vouched for this line's dual.
                if *count == 0 && (side == COLS || *max == 0) {
                    let dual = self.final_dual(side, line)[0];
                    let first = if side == COLS { opening[line] } else { 0.0 };
                    let is_weighed = integral || side == COLS && *max > 0;
                    sizes.add_pair(0.0, [if is_weighed { dual } else { 0.0 }, first, 0.0]);
                }
            }
        }
        Ok(sizes)
    }
}
