//! The starts. Each sets the first prices, or settles the rows that need no search at them.
//! A poor start costs time, and never the optimum.

pub(super) mod background;
pub(super) mod centroids;
pub(super) mod column_reduction;
pub(super) mod crosswise;
pub(super) mod greedy;
pub(super) mod line;
pub(super) mod monge;
pub(super) mod padding;
pub(super) mod poll;
pub(super) mod scarce_first;
pub(super) mod sparse;
pub(super) mod subsample;

/// 2^32 over the golden ratio. Its multiples spread evenly, with no period.
pub(super) const GOLDEN_RATIO: u32 = 0x9E37_79B9;

/// Differences under this share of the costs are taken for rounding.
pub(super) const NOISE: f64 = 1e-12;

/// The same where the costs may have passed through 32 bits.
pub(super) const LOOSE_NOISE: f64 = 2.0 * f32::EPSILON as f64;

/// One of the `lines` from each of `count` equal stretches, at uneven places, so that a periodic
/// pattern is not missed.
pub(super) fn spread(count: usize, lines: usize) -> impl Iterator<Item = usize> {
    let (count, lines) = (count as u64, lines as u64);
    (0..count).map(move |index| {
        let within =
            (u64::from((index as u32 + 1).wrapping_mul(GOLDEN_RATIO)) * lines) >> u32::BITS;
        ((index * lines + within) / count) as usize
    })
}
