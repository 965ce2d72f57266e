//! What a frontier needs to know of an assignment.

use crate::exact::Value;

pub(crate) trait Assignment {
    type Value: Value;

    fn cols(&self) -> usize;

    /// Padded to whole vectors with -inf.
    fn price(&self) -> &[Self::Value];

    /// True only if all prices are equal.
    fn prices_are_flat(&self) -> bool;

    /// Whether a row can have the column without displacing anything.
    fn is_available(&self, col: usize) -> bool;

    /// The row has little use for a column whose value is over this.
    fn ceiling(&self, row: usize) -> Self::Value;

    /// The row's column, `FREE` or `OUT`.
    fn link_of_row(&self, row: usize) -> u32;

    /// The row that holds the column.
    fn sole_holder(&self, col: usize) -> Option<usize>;

    /// Starts fetching what a search will read of a line.
    fn prefetch_col(&self, col: usize);

    fn prefetch_row(&self, row: usize);
}
