//! Turns stored costs into the f64 that the other kernels read. See [`Stored::decoded`].

use super::{Kernels, vectorized};
use crate::costs::{Rules, Stored};

impl Kernels {
    pub fn decode<E: Stored>(self, costs: &[E], scale: f64, rules: Rules, out: &mut [f64]) {
        vectorized!(self, _simd => {
            for (out, cost) in out.iter_mut().zip(costs) {
                *out = cost.decoded(scale, rules);
            }
        });
    }
}
