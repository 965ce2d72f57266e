//! An optimum in the view's own lines, and whether f64 was good enough for it.

use super::basis::Arc;
use super::listing::Lister;
use super::network::Network;
use super::{Amount, COLS, ROWS};
use crate::Cost;
use crate::demands::roughly;
use crate::engine::plan::{Plan, Setback};
use crate::engine::precision::{Sizes, TOLERANCE};
use crate::error::{Fallible, Stop};
use crate::exact::{Rounded, Scale, Value};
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
    /// `None` if the plan needs no duals to prove it.
    misses: Option<Misses>,
}

/// Two bounds on how much better an optimum could be, for each unit moved.
#[derive(Clone, Copy)]
struct Misses {
    /// Beyond the rounding at the size of the prices.
    computed: f64,
    /// With the rounding as it really is, and beyond a share of the costs.
    measured: f64,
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
            misses: None,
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

    /// That of a solved network at the finest level.
    pub(super) fn read(
        &mut self,
        network: &Network<'_, W>,
        lister: &Lister<'_, '_, W>,
    ) -> Fallible {
        let ([rows, cols], basis) = (network.level.sides.map(|side| side.lines), &network.basis);
        for (turn, pair) in network.pairs().enumerate() {
            network.watch.at_turn(turn)?;
            self.add(Pair { row: rows[pair.row as usize], col: cols[pair.col as usize], ..pair })?;
        }
        // Rounding may have left it a little off zero.
        let origin = network.origin().map_or(W::ZERO, |dummy| basis.potential(dummy));
        for (node, &row) in rows.iter().enumerate() {
            self.duals[ROWS][row as usize] = (basis.potential(node) - origin).compact();
        }
        for (node, &col) in (network.rows..).zip(cols) {
            self.duals[COLS][col as usize] = (origin - basis.potential(node)).compact();
        }
        if W::IS_ROUNDED {
            self.misses = Some(Misses::of(network, lister, self.moved())?);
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

impl Misses {
    fn of<W: Value>(
        network: &Network<'_, W>,
        lister: &Lister<'_, '_, W>,
        moved: Amount,
    ) -> Fallible<Self> {
        let (basis, is_free) = (&network.basis, network.level.count.is_none());
        let float = |value: W| value.rounded().unwrap_or(0.0);
        let (mut worst, mut more, mut excess, mut has_gains) = (0.0f64, 0.0, 0.0f64, is_free);
        let mut measure = |arc: Arc<W>, is_link: bool| {
            let [from, to] = [arc.from, arc.to].map(|node| float(basis.potential(node as usize)));
            let cost = float(W::expanded(arc.cost));
            has_gains |= if network.sends(arc.from as usize) { cost < 0.0 } else { cost > 0.0 };
            let reduced = <Rounded as Scale<f64>>::sum([cost, to, -from].into_iter());
            let excused =
                (TOLERANCE / 4.0 * cost.abs()).lesser(2.0 * f64::EPSILON * (from.abs() + to.abs()));
            excess = excess.greater(if is_link { reduced.abs() } else { -reduced } - excused);
        };
        for (turn, &arc) in network.candidates().iter().enumerate() {
            network.watch.at_turn(turn)?;
            let reduced = float(basis.reduced_cost(&arc));
            worst = worst.greater(-reduced);
            // Without a fixed count, a better plan could move more: as much as the lines of the arcs that miss.
            if reduced < 0.0 && is_free {
                more -= reduced * roughly(network.level.lines[arc.from.min(arc.to) as usize].most);
            }
            if reduced <= float(basis.largest.noise()) {
                measure(arc, false);
            }
        }
        let mut hidden = 0.0f64;
        for node in (0..basis.root()).filter(|&node| basis.parent(node) != basis.root()) {
            network.watch.at_turn(node)?;
            measure(Arc::new(node, basis.parent(node), basis.links[node].cost), true);
        }
        for row in 0..network.rows {
            // Rounding may hide a better column among those that tie with the end of a list.
            let dual = float(basis.potential(row));
            let rounding = 2.0 * f64::EPSILON * dual.abs();
            if let Some(short) = lister.bound(row).map(|bound| dual - float(bound))
                && short >= -rounding
            {
                (worst, hidden) = (worst.greater(short), hidden.greater(short + rounding));
            }
        }
        let origin = network.origin().map_or(0.0, |dummy| float(basis.potential(dummy)));
        let slack = 2.0 * (lister.slack() + origin.abs());
        Ok(Self {
            computed: 2.0 * worst + slack + more / roughly(moved.max(1)),
            // Costs of both signs could be far larger in another plan than in this one.
            measured: if has_gains { f64::INFINITY } else { 2.0 * (excess + hidden) + slack },
        })
    }
}

impl Optimum<'_, f64> {
    /// What must change, if f64 was not good enough. For floats the means over the units moved count,
    /// and for integers the largest numbers.
    pub(super) fn setback<T: Cost>(&self, plan: Plan, watch: &Watch) -> Fallible<Option<Setback>> {
        let (share, mut chosen, mut prices) = (roughly(self.moved()).recip(), 0.0, 0.0);
        for (turn, pair) in self.pairs.iter().enumerate() {
            watch.at_turn(turn)?;
            let weight = roughly(pair.amount) * share;
            chosen = if T::INTEGRAL {
                pair.cost.abs().max(chosen)
            } else {
                chosen + weight * pair.cost.abs()
            };
            if self.misses.is_some() {
                prices += weight * self.duals[COLS][pair.col as usize].abs();
            }
        }
        let duals = || self.duals.iter().flat_map(|duals| duals.iter());
        if !duals().all(|dual| dual.is_tame()) {
            return Err(Stop::Overflow);
        }
        if T::INTEGRAL {
            prices = duals().fold(0.0, |largest: f64, dual| largest.greater(dual.abs()));
        }
        let judge = |prices, gap| Sizes::of_sums(chosen, prices).setback::<T>(gap, plan);
        Ok(match self.misses {
            Some(Misses { measured, .. })
                if !T::INTEGRAL && judge(0.0, 2.0 * measured).is_none() =>
            {
                None
            }
            misses => judge(prices, misses.map_or(0.0, |misses| misses.computed)),
        })
    }
}
