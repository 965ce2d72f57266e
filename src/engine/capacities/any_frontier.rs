//! A frontier behind a pointer, so that the search over capacities is compiled once for all storage.

use fearless_simd::Simd;

use super::network::Network;
use crate::engine::path::Frontier;
use crate::error::Fallible;
use crate::exact::Value;

/// See [`Frontier`].
pub(super) trait AnyFrontier<W> {
    fn relax(&mut self, network: &Network<'_, W>, row: usize, offset: W) -> Fallible;
    fn reach(&mut self, network: &Network<'_, W>, col: usize, distance: W, via: u32);
    fn nearest(&mut self, network: &Network<'_, W>, limit: W) -> Fallible<Option<(usize, W)>>;
    fn via(&self, col: usize) -> u32;
    fn cost(&mut self, row: usize, col: usize) -> Fallible<W>;
    fn least_value(&mut self, network: &Network<'_, W>, row: usize) -> Fallible<W>;
    fn reconsider(&mut self);
    /// Forgets the search, after the dual update for a path of this length, if there is one.
    fn finish(&mut self, network: &mut Network<'_, W>, length: Option<W>) -> Fallible;
}

/// A frontier, and the instructions that it is compiled for.
pub(super) struct Compiled<S, F>(pub S, pub F);

impl<S: Simd, F: Frontier> AnyFrontier<F::Value> for Compiled<S, F> {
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

    fn reconsider(&mut self) {
        self.1.reconsider();
    }

    fn via(&self, col: usize) -> u32 {
        self.1.via(col)
    }

    fn cost(&mut self, row: usize, col: usize) -> Fallible<F::Value> {
        self.1.cost(row, col)
    }

    fn least_value(&mut self, network: &Network<'_, F::Value>, row: usize) -> Fallible<F::Value> {
        self.0.vectorize(
            #[inline(always)]
            || self.1.least_value(network, row),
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
