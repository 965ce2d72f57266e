//! The columns that one search has reached. Each kind of storage has its own frontier.

use crate::engine::state::Matching;
use crate::error::Fallible;
use crate::exact::Value;

/// A row's best column.
#[derive(Clone, Copy)]
pub(crate) struct Best {
    pub col: usize,
    pub cost: f64,
    /// Infinite if the row has no pair, and then the rest means nothing.
    pub value: f64,
    /// No other column's value is under this.
    pub second: f64,
}

/// The costs, and the columns' distances in Dijkstra's method.
pub(crate) trait Frontier {
    type Value: Value;

    /// Reaches the row's columns, each at `offset` + its value.
    fn relax(
        &mut self,
        matching: &Matching<'_, Self::Value>,
        row: usize,
        offset: Self::Value,
    ) -> Fallible;

    /// Reaches one column.
    fn reach(
        &mut self,
        matching: &Matching<'_, Self::Value>,
        col: usize,
        distance: Self::Value,
        via: u32,
    );

    /// Settles one column, unless it is settled, without needing to report it.
    fn close(&mut self, col: usize, distance: Self::Value);

    /// Settles and reports the nearest column, if it is no farther than `limit`. The search must end
    /// at an available one. Among ties that comes first; otherwise tied matrices take O(n^3).
    fn nearest(
        &mut self,
        matching: &Matching<'_, Self::Value>,
        limit: Self::Value,
    ) -> Fallible<Option<(usize, Self::Value)>>;

    /// The row from which a column was reached.
    fn via(&self, col: usize) -> u32;

    /// The cost of a pair that was reached.
    fn cost(&mut self, row: usize, col: usize) -> Fallible<Self::Value>;

    /// Calls `settled(col, distance)` for the settled columns, and forgets the search.
    fn drain(&mut self, settled: impl FnMut(usize, Self::Value)) -> Fallible;

    /// The work done so far, in visits of a row.
    fn work(&self) -> usize {
        0
    }

    /// The dual update after a path of this length: calls `lower(col, drop)` for each nearer column.
    #[inline(always)]
    fn finish(
        &mut self,
        length: Self::Value,
        mut lower: impl FnMut(usize, Self::Value),
    ) -> Fallible {
        self.drain(
            #[inline(always)]
            |col, distance| {
                lower(col, if distance < length { length - distance } else { Self::Value::ZERO })
            },
        )
    }
}
