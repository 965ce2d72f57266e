//! One read of a matrix: the least that any solver must do.

use std::hint::black_box;

/// Enough independent sums to fill four of the widest vectors, so that no add waits for another.
const SUMS: usize = 32;

/// Sums the costs with the widest vectors that the CPU has.
pub fn read(costs: &[f64]) -> f64 {
    let costs = black_box(costs);
    #[cfg(target_arch = "x86_64")]
    {
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the CPU has the feature.
            return unsafe { sum_avx512(costs) };
        } else if is_x86_feature_detected!("avx2") {
            // SAFETY: the CPU has the feature.
            return unsafe { sum_avx2(costs) };
        }
    }
    sum(costs)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn sum_avx512(costs: &[f64]) -> f64 {
    sum(costs)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn sum_avx2(costs: &[f64]) -> f64 {
    sum(costs)
}

#[inline(always)]
fn sum(costs: &[f64]) -> f64 {
    let (chunks, tail) = costs.as_chunks::<SUMS>();
    let mut sums = [0.0; SUMS];
    for chunk in chunks {
        for (sum, cost) in sums.iter_mut().zip(chunk) {
            *sum += cost;
        }
    }
    black_box(sums).iter().chain(tail).sum()
}
