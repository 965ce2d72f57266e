//! The columns that one search has reached. Each kind of storage has its own frontier.

use crate::engine::state::Assignment;
use crate::error::Fallible;
use crate::exact::Value;

/// A row's best column.
#[derive(Clone, Copy)]
pub(crate) struct Best<W = f64> {
    pub col: usize,
    pub cost: W,
    /// Infinite if the row has no pair, and then the rest means nothing.
    pub value: W,
    /// No other column's value is under this.
    pub second: W,
}

impl<W: Value> Best<W> {
    /// Before any pair has been considered, where no pair that will not be has a value under `bound`.
    #[inline(always)]
    pub fn none(bound: W) -> Self {
        Self { col: 0, cost: W::INFINITY, value: W::INFINITY, second: bound }
    }

    /// Of equals it keeps an available one.
    #[inline(always)]
    pub fn consider(&mut self, assignment: &impl Assignment<Value = W>, col: usize, cost: W) {
        let value = cost - assignment.price()[col];
        if value > self.second && value > self.value {
            return;
        }
        let loser = if value < self.value { self.value } else { value };
        if loser < self.second {
            self.second = loser;
        }
        if value < self.value || value == self.value && !assignment.is_available(self.col) {
            (self.col, self.cost, self.value) = (col, cost, value);
        }
    }
}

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

/// What a search needs besides where lines have several partners.
pub(crate) trait CapacityFrontier: Frontier {
    /// Whether it reads whole rows, and so never asks [`Assignment::is_barred`].
    const IS_DENSE: bool;

    /// The row's best column that is not barred. If `second` is under `value`, a better one may have been
    /// missed, since it would be dear to find. It may be asked in the middle of a search.
    fn best(
        &mut self,
        assignment: &impl Assignment<Value = Self::Value>,
        row: usize,
    ) -> Fallible<Best<Self::Value>>;

    /// Lowers each column's entry of `least` to the row's cost there, less `own`.
    fn cap(&mut self, _row: usize, _own: Self::Value, _least: &mut [Self::Value]) -> Fallible {
        unreachable!("only a dense frontier is asked")
    }

    /// [`Frontier::relax`] for costs that are no row's. They come from `via`, and bar nothing.
    fn relax_costs(
        &mut self,
        _: &impl Assignment<Value = Self::Value>,
        _costs: &[Self::Value],
        _offset: Self::Value,
        _via: u32,
    ) {
        unreachable!("only a dense frontier is asked")
    }

    /// The row has taken the column, or has given it up. `cost` is theirs.
    fn bar(&mut self, _row: usize, _col: usize) {}
    fn unbar(&mut self, _row: usize, _col: usize, _cost: Self::Value, _price: &[Self::Value]) {}

    /// Columns that were not available may have become so.
    fn reconsider(&mut self) {}
}
