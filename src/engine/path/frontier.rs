//! The columns that one search has reached. Each kind of storage has its own frontier.

use crate::engine::state::Assignment;
use crate::error::Fallible;
use crate::exact::Value;

/// The costs, and the columns' distances in Dijkstra's method.
pub(crate) trait Frontier {
    type Value: Value;

    /// Reaches the row's columns, but for the barred ones, each at `offset` + its value.
    fn relax(
        &mut self,
        assignment: &impl Assignment<Value = Self::Value>,
        row: usize,
        offset: Self::Value,
    ) -> Fallible;

    /// Reaches one column.
    fn reach(
        &mut self,
        assignment: &impl Assignment<Value = Self::Value>,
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
        assignment: &impl Assignment<Value = Self::Value>,
        limit: Self::Value,
    ) -> Fallible<Option<(usize, Self::Value)>>;

    /// The row from which a column was reached.
    fn via(&self, col: usize) -> u32;

    /// The cost of a pair that was reached.
    fn cost(&mut self, row: usize, col: usize) -> Fallible<Self::Value>;

    /// No column that is not barred has a value under this, to the row. It is the least such value
    /// where that is cheap to find. It may be asked in the middle of a search.
    fn least_value(
        &mut self,
        assignment: &impl Assignment<Value = Self::Value>,
        row: usize,
    ) -> Fallible<Self::Value>;

    /// Calls `settled(col, distance)` for the settled columns, and forgets the search.
    fn drain(&mut self, settled: impl FnMut(usize, Self::Value)) -> Fallible;

    /// Columns that were not available may have become so.
    fn reconsider(&mut self) {}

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
