//! How an assignment's sums differ from the optimum's.

use super::graph::{Edge, Exchanges};
use crate::engine::partner;
use crate::exact::Value;

#[derive(Clone, Copy)]
pub(super) struct Change<W> {
    /// Of the chosen costs.
    pub total: W,
    /// Of the skip costs that are paid.
    pub skips: W,
    /// Of the chosen |costs|, if they are rounded.
    pub chosen: f64,
    /// The sum of the |duals| that went into its weight, if they are rounded.
    pub duals: f64,
}

impl<W: Value> Change<W> {
    pub const NONE: Self = Self { total: W::ZERO, skips: W::ZERO, chosen: 0.0, duals: 0.0 };

    #[inline(always)]
    pub fn of(cycle: &[Edge<W>], graph: &Exchanges<'_, W>) -> Self {
        let size = |value: W| value.rounded().map_or(0.0, f64::abs);
        let (optimum, dummy, mut change) = (graph.optimum, graph.dummy(), Self::NONE);
        for &Edge { cost, from, to, .. } in cycle {
            let (row, mut made, mut undone) = (from as usize, cost, W::ZERO);
            if from == dummy || to == dummy {
                (change.skips, made) = (change.skips + cost, W::ZERO);
                change.duals += size(cost) + size(optimum.dummy_price());
            }
            if let Some(col) = optimum.col_of_row().get(row).copied().and_then(partner) {
                undone = optimum.chosen_costs()[row];
                change.duals += size(undone) + size(optimum.price()[col]);
            }
            change.total = change.total + (made - undone);
            change.chosen += size(made) - size(undone);
        }
        change
    }

    #[inline(always)]
    pub fn and(&self, other: &Self) -> Self {
        Self {
            total: self.total + other.total,
            skips: self.skips + other.skips,
            chosen: self.chosen + other.chosen,
            duals: self.duals + other.duals,
        }
    }
}
