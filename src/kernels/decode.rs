//! Turns stored costs into the f64 that the other kernels read. See [`Stored::decoded`].

use super::{Kernels, LANES, vectorized};
use crate::costs::{Rules, Stored, Strided};

impl Kernels {
    pub fn decode<E: Stored>(self, costs: &[E], scale: f64, rules: Rules, out: &mut [f64]) {
        vectorized!(self, _simd => {
            for (out, cost) in out.iter_mut().zip(costs) {
                *out = cost.decoded(scale, rules);
            }
        });
    }

    /// Decodes rows whose cells are not adjacent, from `first` on, as many as fill `out`.
    pub fn gather<E: Stored>(
        self,
        cells: Strided<'_, E>,
        first: usize,
        scale: f64,
        rules: Rules,
        out: &mut [f64],
    ) {
        let cols = cells.cols();
        let count = out.len() / cols;
        // In strips, so that each cache line is used up while it is at hand.
        vectorized!(self, _simd => {
            for start in (0..cols / LANES).map(|strip| strip * LANES) {
                for row in 0..count {
                    let costs = cells.run::<LANES>(first + row, start);
                    for (out, cost) in out[row * cols + start..][..LANES].iter_mut().zip(costs) {
                        *out = cost.decoded(scale, rules);
                    }
                }
            }
        });
        for col in cols - cols % LANES..cols {
            for row in 0..count {
                out[row * cols + col] = cells.get(first + row, col).decoded(scale, rules);
            }
        }
    }
}
