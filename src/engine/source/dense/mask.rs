//! A view's masks, applied to decoded rows, so that masked costs keep the vector kernels.

use crate::Cost;
use crate::costs::{Blocks, View};
use crate::kernels::{Kernels, Row, vectorized};

/// Whole numbers under this are exact in f64.
const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

#[derive(Clone, Copy)]
pub(super) struct Mask<'m> {
    /// Greater costs are forbidden.
    most: f64,
    blocks: Option<Blocks<'m>>,
    kernels: Kernels,
}

impl<'m> Mask<'m> {
    /// `None` if the view has no mask, or if decoding would blur it.
    #[inline]
    pub fn of<T: Cost>(view: &View<'m, T>, scale: f64, kernels: Kernels) -> Option<Self> {
        let worst = view.worst.map(|badness| view.cost_of_badness(badness).to_f64());
        let is_sharp = |worst: f64| scale.abs() == 1.0 && (!T::INTEGRAL || worst.abs() < EXACT);
        let most = worst.map_or(f64::INFINITY, |worst| worst * scale);
        (view.is_masked() && worst.is_none_or(is_sharp)).then_some(Self {
            most,
            blocks: view.blocks,
            kernels,
        })
    }

    /// The columns that the row may not have at any cost.
    fn barred(&self, row: usize) -> Option<&'m [bool]> {
        self.blocks.filter(|blocks| !blocks.crowded_rows[row]).map(|blocks| blocks.scarce_cols)
    }

    /// An invalid cost stays so.
    #[inline(always)]
    fn masked(&self, cost: f64, is_barred: bool) -> f64 {
        cost + if (cost > self.most) | is_barred { f64::INFINITY } else { 0.0 }
    }

    #[inline]
    pub fn cost(&self, row: usize, col: usize, cost: f64) -> f64 {
        self.masked(cost, self.barred(row).is_some_and(|barred| barred[col]))
    }

    /// Leaves the masked row in `costs`, where it is already if it is not `stored`.
    #[inline(never)]
    pub fn apply(self, row: usize, stored: Option<Row<'_>>, costs: &mut [f64]) {
        if let Some(stored) = stored {
            self.kernels.decode(stored, costs);
        }
        vectorized!(self.kernels, _simd => match self.barred(row) {
            Some(barred) => {
                costs.iter_mut().zip(barred).for_each(|(cost, &bar)| *cost = self.masked(*cost, bar));
            }
            None => costs.iter_mut().for_each(|cost| *cost = self.masked(*cost, false)),
        });
    }
}
