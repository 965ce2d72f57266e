//! Order statistics. One copy of the standard library's selection, and of its sort, serves all.

/// The value that has `rank` others before it. The values are left partitioned about it.
#[inline(never)]
pub(crate) fn select(values: &mut [f64], rank: usize) -> f64 {
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

/// Sorts by the keys, and equal keys by their numbers.
#[inline(never)]
pub(crate) fn sort(keyed: &mut [(f64, u32)]) {
    keyed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
}
