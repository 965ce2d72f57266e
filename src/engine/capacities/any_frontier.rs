//! A frontier behind a pointer, so that the search over capacities is compiled once for all storage.

use fearless_simd::Simd;

use super::network::Network;
use crate::engine::path::{Best, CapacityFrontier};
use crate::error::Fallible;
use crate::exact::Value;

/// See [`CapacityFrontier`].
pub(super) trait AnyFrontier<W> {
    fn relax(&mut self, network: &Network<'_, W>, row: usize, offset: W) -> Fallible;
    fn reach(&mut self, network: &Network<'_, W>, col: usize, distance: W, via: u32);
    fn nearest(&mut self, network: &Network<'_, W>, limit: W) -> Fallible<Option<(usize, W)>>;
    fn via(&self, col: usize) -> u32;
    fn cost(&mut self, row: usize, col: usize) -> Fallible<W>;
    fn is_dense(&self) -> bool;
    fn best(&mut self, network: &Network<'_, W>, row: usize) -> Fallible<Best<W>>;
    fn cap(&mut self, row: usize, own: W, least: &mut [W]) -> Fallible;
    fn relax_costs(&mut self, network: &Network<'_, W>, costs: &[W], offset: W, via: u32);
    fn bar(&mut self, row: usize, col: usize);
    fn unbar(&mut self, row: usize, col: usize, cost: W, price: &[W]);
    fn reconsider(&mut self);
    /// Forgets the search, after the dual update for a path of this length, if there is one.
    fn finish(&mut self, network: &mut Network<'_, W>, length: Option<W>) -> Fallible;
}

/// A frontier, and the instructions that it is compiled for.
pub(super) struct Compiled<S, F>(pub S, pub F);

impl<S: Simd, F: CapacityFrontier> AnyFrontier<F::Value> for Compiled<S, F> {
    fn relax(&mut self, network: &Network<'_, F::Value>, row: usize, offset: F::Value) -> Fallible {
        self.0.vectorize(
            #[inline(always)]
            || self.1.relax(network, row, offset),
        )
    }

    fn reach(&mut self, network: &Network<'_, F::Value>, col: usize, distance: F::Value, via: u32) {
        self.1.reach(network, col, distance, via);
    }

    fn nearest(
        &mut self,
        network: &Network<'_, F::Value>,
        limit: F::Value,
    ) -> Fallible<Option<(usize, F::Value)>> {
        self.0.vectorize(
            #[inline(always)]
            || self.1.nearest(network, limit),
        )
    }

    fn bar(&mut self, row: usize, col: usize) {
        self.1.bar(row, col);
    }

    fn unbar(&mut self, row: usize, col: usize, cost: F::Value, price: &[F::Value]) {
        self.1.unbar(row, col, cost, price);
    }

    fn reconsider(&mut self) {
        self.1.reconsider();
    }

    fn via(&self, col: usize) -> u32 {
        self.1.via(col)
    }

    fn cost(&mut self, row: usize, col: usize) -> Fallible<F::Value> {
        self.1.cost(row, col)
    }

    fn is_dense(&self) -> bool {
        F::IS_DENSE
    }

    fn best(&mut self, network: &Network<'_, F::Value>, row: usize) -> Fallible<Best<F::Value>> {
        self.0.vectorize(
            #[inline(always)]
            || self.1.best(network, row),
        )
    }

    fn cap(&mut self, row: usize, own: F::Value, least: &mut [F::Value]) -> Fallible {
        self.0.vectorize(
            #[inline(always)]
            || self.1.cap(row, own, least),
        )
    }

    fn relax_costs(
        &mut self,
        network: &Network<'_, F::Value>,
        costs: &[F::Value],
        offset: F::Value,
        via: u32,
    ) {
        self.0.vectorize(
            #[inline(always)]
            || self.1.relax_costs(network, costs, offset, via),
        )
    }

    fn finish(
        &mut self,
        network: &mut Network<'_, F::Value>,
        length: Option<F::Value>,
    ) -> Fallible {
        // No column is nearer than this, so no price falls.
        let length = length.unwrap_or(-F::Value::INFINITY);
        self.0.vectorize(
            #[inline(always)]
            || self.1.finish(length, |col, drop| network.lower_price(col, drop)),
        )
    }
}
