//! What a frontier needs to know of an assignment, whether lines take one partner or several.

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

    /// The row's only column, `FREE` if it is in want of one, and otherwise `OUT`.
    fn link_of_row(&self, row: usize) -> u32;

    /// The row that holds the column, where there can be only one.
    fn sole_holder(&self, col: usize) -> Option<usize>;

    /// The columns that a search must not reach from this row, since each pair is chosen once.
    /// A row's only column need not be named: the search came to the row through it.
    #[inline(always)]
    fn barred(&self, _row: usize) -> impl Iterator<Item = usize> {
        std::iter::empty()
    }

    /// Whether the column is among the row's [`Self::barred`].
    #[inline(always)]
    fn is_barred(&self, _row: usize, _col: usize) -> bool {
        false
    }

    /// Whether a search should read a row for unlisted columns that would only tie with its limit.
    /// That is in vain where the limit is an end.
    #[inline(always)]
    fn looks_into_ties(&self) -> bool {
        false
    }

    /// Starts fetching what a search will read of a line.
    #[inline(always)]
    fn prefetch_col(&self, _col: usize) {}

    #[inline(always)]
    fn prefetch_row(&self, _row: usize) {}
}
