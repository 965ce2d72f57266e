//! Order statistics. One copy of the standard library's selection serves all.

/// The value that has `rank` others before it. The values are left partitioned about it.
#[inline(never)]
pub(crate) fn select(values: &mut [f64], rank: usize) -> f64 {
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}
