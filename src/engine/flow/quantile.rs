//! Order statistics of numbered items, in any arithmetic.

use std::cmp::Ordering;

use super::Amount;
use crate::engine::start::spread;
use crate::exact::Value;

const MOST_SAMPLED: usize = 256;

/// A sample has about this many values under the one that is wanted, if it can.
const SAMPLED_BELOW: f64 = 12.0;

/// The item at which the weights reach `target`, in the order of the keys. There is at least one.
pub(super) fn weighted<W: Value>(
    items: &mut [u32],
    key: impl Fn(usize) -> W,
    weight: &dyn Fn(usize) -> Amount,
    target: Amount,
) -> usize {
    let order =
        |a: u32, b: u32| key(a as usize).partial_cmp(&key(b as usize)).unwrap_or(Ordering::Equal);
    bisect(items, &order, weight, target)
}

#[inline(never)]
fn bisect(
    mut items: &mut [u32],
    order: &dyn Fn(u32, u32) -> Ordering,
    weight: &dyn Fn(usize) -> Amount,
    mut target: Amount,
) -> usize {
    while items.len() > 1 {
        let half = items.len() / 2;
        items.select_nth_unstable_by(half, |&a, &b| order(a, b));
        let (lower, upper) = items.split_at_mut(half);
        let below: Amount = lower.iter().map(|&item| weight(item as usize)).sum();
        (items, target) = if below >= target { (lower, target) } else { (upper, target - below) };
    }
    items[0] as usize
}

/// A value that has about this share of the others under it, from a sample of those over `floor`.
pub(super) fn sampled<W: Value>(
    len: usize,
    value: impl Fn(usize) -> W,
    floor: W,
    share: f64,
) -> Option<W> {
    let count = ((SAMPLED_BELOW / share.clamp(0.0, 0.4)) as usize).min(MOST_SAMPLED).min(len);
    let (mut sample, mut kept) = ([W::ZERO.compact(); MOST_SAMPLED], 0);
    for value in spread(count, len).map(value) {
        (sample[kept], kept) = (value.compact(), kept + usize::from(value > floor));
    }
    let rank = ((share * kept as f64) as usize).min(kept.checked_sub(1)?);
    let order = |a: &W::Compact, b: &W::Compact| {
        W::expanded(*a).partial_cmp(&W::expanded(*b)).unwrap_or(Ordering::Equal)
    };
    Some(W::expanded(*sample[..kept].select_nth_unstable_by(rank, order).1))
}
