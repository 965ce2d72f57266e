//! An optimum in the view's own lines, and whether f64 was good enough for it.

use super::level::roughly;
use super::{Amount, COLS, ROWS};
use crate::Cost;
use crate::engine::precision::Sizes;
use crate::error::{Fallible, Stop};
use crate::exact::Value;
use crate::runtime::{Arena, Stack, Watch};

#[derive(Clone, Copy)]
pub(crate) struct Pair<W: Value> {
    pub row: u32,
    pub col: u32,
    pub amount: Amount,
    pub cost: W::Compact,
}

pub(crate) struct Optimum<'m, W: Value> {
    /// In no order. Each carries something.
    pub pairs: Stack<'m, Pair<W>>,
    /// The threshold of a side with a choice is its skip cost. If both have one, that holds for the columns.
    pub duals: [&'m mut [W::Compact]; 2],
    /// How much better an optimum could be for each unit moved, beyond the rounding of the duals.
    /// `None` if the plan needs no duals to prove it.
    pub(super) gap: Option<f64>,
}

impl<'m, W: Value> Optimum<'m, W> {
    pub(super) fn new(
        lines: [usize; 2],
        most_pairs: usize,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let zero = W::ZERO.compact();
        Ok(Self {
            pairs: arena.stack(most_pairs)?,
            duals: [arena.take(lines[ROWS], zero)?, arena.take(lines[COLS], zero)?],
            gap: None,
        })
    }

    #[inline]
    pub(super) fn add(&mut self, pair: Pair<W>) -> Fallible {
        if pair.amount > 0 {
            if self.pairs.is_full() {
                return Err(Stop::Cramped);
            }
            self.pairs.push(pair);
        }
        Ok(())
    }

    pub fn moved(&self) -> Amount {
        self.pairs.iter().map(|pair| pair.amount).sum()
    }

    pub fn dual(&self, side: usize, line: usize) -> W {
        W::expanded(self.duals[side][line])
    }
}

impl Optimum<'_, f64> {
    /// For floats the means over the units moved, and for integers the largest.
    pub(super) fn sizes<T: Cost>(&self, watch: &Watch) -> Fallible<Sizes> {
        let (share, mut chosen, mut prices) = (roughly(self.moved()).recip(), 0.0, 0.0);
        for (turn, pair) in self.pairs.iter().enumerate() {
            watch.at_turn(turn)?;
            if T::INTEGRAL {
                chosen = pair.cost.abs().max(chosen);
            } else {
                let weight = roughly(pair.amount) * share;
                chosen += weight * pair.cost.abs();
                prices += weight * self.duals[COLS][pair.col as usize].abs();
            }
        }
        let duals = self.duals.iter().flat_map(|duals| duals.iter());
        let largest = duals.fold(0.0, |largest: f64, dual| largest.greater(dual.abs()));
        if !largest.is_tame() {
            return Err(Stop::Overflow);
        }
        let is_weighed = !T::INTEGRAL && !self.pairs.is_empty();
        let prices = if is_weighed {
            prices
        } else if T::INTEGRAL {
            largest
        } else {
            0.0
        };
        Ok(Sizes::of_sums(chosen, if self.gap.is_some() || T::INTEGRAL { prices } else { 0.0 }))
    }
}
