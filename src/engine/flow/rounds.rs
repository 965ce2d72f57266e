//! From the first tree to an optimum of one level. Each *round* pivots on the candidates, and lists new ones.
//!
//! No penalty starts out huge. Each *stage* raises them by a *step*, which grows until the anchors carry
//! nothing. So the potentials stay near those at which the candidates were listed, and the tree stays in
//! small pieces, where pivots are cheap.

use super::listing::Lister;
use super::network::Network;
use super::{Amount, COLS, ROWS, quantile};
use crate::demands::roughly;
use crate::engine::precision::EXACT_INTEGERS;
use crate::error::{Fallible, Stop};
use crate::exact::Value;

/// The share of the candidates whose reduced costs are under the first step.
const FIRST_SHARE: f64 = 0.125;

/// A step was too long if it has left an arc that gains as much for one line in this many.
const OVERSHOT_ONE_IN: usize = 32;

/// Of one round.
const MOST_STAGES: usize = 64;

/// A rough optimum may leave this part of the first imbalance.
const ROUGH_ONE_IN: Amount = 512;

/// After so many rounds in a row that leave as much on the anchors, there may be no plan.
const SUSPICIOUS_STALLS: usize = 2;

/// In f64: the pivots of one stage for each arc, and the rounds. Beyond those, rounding has misled it.
const MOST_PIVOTS_PER_ARC: usize = 32;
const MOST_ROUNDS: usize = 1000;

/// What the arithmetic is like.
#[derive(Clone, Copy)]
pub(super) struct Numbers<W> {
    /// The step where all costs tie.
    pub unit: W,
    /// A penalty of this size is never worth paying.
    pub largest: W,
    /// Steps and potentials are whole numbers, and every gain counts.
    pub are_whole: bool,
    /// The first step is the least that makes a difference.
    pub are_timid: bool,
}

impl<W: Value> Numbers<W> {
    fn doubled(&self, value: W, times: usize) -> W {
        (0..times).fold(value.lesser(self.largest), |value, _| (value + value).lesser(self.largest))
    }
}

/// The kinds of anchor, in the order of their penalties: flow must go from a later kind to an earlier.
const LACKING: u8 = 0;
const TIED: u8 = 2;
const SENDING: u8 = 4;

impl<W: Value> Network<'_, W> {
    /// False if rounding has misled it. A `rough` optimum may leave a few better arcs out.
    pub fn solve(
        &mut self,
        lister: &mut Lister<'_, '_, W>,
        numbers: Numbers<W>,
        is_rough: bool,
    ) -> Fallible<bool> {
        let (first, mut step) = (self.imbalance(), self.first_step(numbers));
        let (mut least, mut stalls, mut violated) = (first, 0, 0);
        for _ in 0..if W::IS_ROUNDED { MOST_ROUNDS + self.lines } else { usize::MAX } {
            if !self.run_stages(&mut step, lister.reach, numbers)? {
                return Ok(false);
            }
            let imbalance = self.imbalance();
            let is_balanced = imbalance <= self.level.crumbs;
            if !self.settle(is_balanced)? {
                return Ok(false);
            }
            if is_rough && imbalance <= first / ROUGH_ONE_IN && violated <= self.lines / 2 {
                return Ok(true);
            }
            let done = 1.0 - roughly(imbalance) / roughly(first.max(1));
            self.watch.set_progress((done * self.rows as f64) as usize, self.rows);
            stalls = if is_balanced || imbalance < least { 0 } else { stalls + 1 };
            let is_slow = imbalance > least / 4 * 3;
            least = least.min(imbalance);
            if stalls >= SUSPICIOUS_STALLS {
                step = step.greater(self.least_crossing(lister)?).lesser(numbers.largest);
            }
            let near = if is_balanced { W::ZERO } else { lister.reach };
            let far =
                numbers.doubled(if is_balanced { lister.reach } else { near.greater(step) }, 2);
            lister
                .relist(self, [near, if lister.reach > W::ZERO { far } else { numbers.largest }])?;
            let (tolerance, arcs) = (self.tolerance(), self.candidates().iter());
            violated = arcs.filter(|arc| self.basis.reduced_cost(arc) < -tolerance).count();
            if is_balanced && violated == 0 {
                if !self.seal_if_inflated()? {
                    return Ok(true);
                }
                lister.forget_bounds();
            }
            let is_too_long = self.has_overshot(step, numbers);
            let doublings =
                if is_too_long { usize::from(stalls > 0) } else { 1 + usize::from(is_slow) };
            step = numbers.doubled(step, doublings).greater(self.first_step(numbers));
            self.activate()?;
        }
        Ok(false)
    }

    /// One stage, and more while the candidates reach further than a step. False if rounding has misled it.
    fn run_stages(&mut self, step: &mut W, reach: W, numbers: Numbers<W>) -> Fallible<bool> {
        let most_pivots = MOST_PIVOTS_PER_ARC.saturating_mul(self.arcs.len() + 1);
        for _ in 0..MOST_STAGES {
            if self.imbalance() > self.level.crumbs {
                self.penalise(*step, numbers.largest)?;
            } else {
                self.basis.refresh()?;
            }
            if !self.optimise(if W::IS_ROUNDED { most_pivots } else { usize::MAX })? {
                return Ok(false);
            } else if *step + *step >= reach || self.imbalance() <= self.level.crumbs {
                break;
            }
            *step = numbers.doubled(*step, 1);
        }
        Ok(true)
    }

    /// Whether many arcs that were no candidates gain about a step. The potentials have then moved further than
    /// the lists allow for, and a longer step would only lead the flow further astray.
    fn has_overshot(&self, step: W, numbers: Numbers<W>) -> bool {
        let most = numbers.doubled(step, 3);
        let gains = self.candidates().iter().map(|arc| -self.basis.reduced_cost(arc));
        gains.filter(|&gain| gain + gain > step && gain <= most).count()
            > self.lines / OVERSHOT_ONE_IN
    }

    /// A step that brings some of the candidates in. Where they all tie, any does.
    fn first_step(&self, numbers: Numbers<W>) -> W {
        let (arcs, tolerance) = (self.candidates(), self.tolerance());
        let gap = |at: usize| self.basis.reduced_cost(&arcs[at]);
        let least = || (0..arcs.len()).map(gap).filter(|&gap| gap > tolerance).reduce(W::lesser);
        let typical = quantile::sampled(arcs.len(), gap, tolerance, FIRST_SHARE);
        let step = typical.filter(|_| !numbers.are_timid).or_else(least).unwrap_or(numbers.unit);
        step.greater(numbers.doubled(tolerance, 4)).lesser(numbers.largest)
    }

    fn penalise(&mut self, step: W, largest: W) -> Fallible {
        self.move_anchors(|network, anchor, potential| {
            if network.is_tied(anchor) {
                potential
            } else if network.sends(anchor) {
                (potential + step).lesser(largest)
            } else {
                (potential - step).greater(-largest)
            }
        })
    }

    /// Brings every potential up to date. Those of a balanced network are shifted so that a tied dummy's
    /// is zero, or else a typical column's. False if they are too large to stay whole.
    fn settle(&mut self, is_balanced: bool) -> Fallible<bool> {
        self.basis.refresh()?;
        self.basis.refresh_inactive()?;
        let (rows, potential) = (self.rows, |node| self.basis.potential(node));
        let origin = match self.origin() {
            _ if !is_balanced => None,
            Some(dummy) => Some(potential(dummy)),
            None => {
                quantile::sampled(self.lines - rows, |col| potential(rows + col), -W::INFINITY, 0.5)
            }
        };
        if let Some(origin) = origin.filter(|&origin| origin != W::ZERO) {
            let unused = [ROWS, COLS]
                .map(|side| (self.level.shortfall(side) == Some(0)).then(|| self.dummy(side)));
            self.move_anchors(|_, anchor, potential| {
                if unused.contains(&Some(anchor)) { W::ZERO } else { potential - origin }
            })?;
            self.basis.refresh_inactive()?;
        }
        if !self.basis.largest.is_tame() {
            return Err(Stop::Overflow);
        }
        Ok(!self.are_whole
            || self.basis.largest.rounded().is_none_or(|size| size <= EXACT_INTEGERS))
    }

    /// The least reduced cost of any arc that higher penalties would bring in. If there is none, then
    /// nothing more can get from the lines with too much to those with too little.
    fn least_crossing(&mut self, lister: &mut Lister<'_, '_, W>) -> Fallible<W> {
        lister.forget(self)?;
        self.activate()?;
        // The lowest bit stays the mark of a slack arc that is in use.
        for node in self.basis.downwards() {
            lister.marks[node] |= match self.basis.parent(node) {
                parent if parent != self.basis.root() => lister.marks[parent] & !1,
                _ if self.is_tied(node) => TIED,
                _ if self.sends(node) => SENDING,
                _ => LACKING,
            };
        }
        let kinds = std::mem::take(&mut lister.marks);
        let kind = |node: usize| kinds[node] & !1;
        let unused = (0..self.lines)
            .filter(|&line| self.level.lines[line].slack > 0 && kinds[line] & 1 == 0);
        let others = self.arcs.iter().copied().chain(unused.map(|line| self.slack_arc(line)));
        let crossing = others.filter(|arc| kind(arc.from as usize) > kind(arc.to as usize));
        let mut least =
            crossing.fold(W::INFINITY, |least, arc| least.lesser(self.basis.reduced_cost(&arc)));
        for from in [SENDING, TIED] {
            let mut rows = (0..self.rows).filter(|&row| kind(row) == from).peekable();
            if rows.peek().is_some() {
                lister.begin(self, |col| kind(col) < from)?;
            }
            for row in rows {
                lister.bar_partners(row);
                lister.list_row([row, 0], 0, [W::INFINITY; 2])?;
                for entry in lister.list.entries() {
                    least = least.lesser(entry.value - self.basis.potential(row));
                }
                self.watch.spend_scattered((1 + lister.list.taken) * W::WORK)?;
            }
        }
        lister.marks = kinds;
        lister.end(self);
        lister.forget_bounds();
        if least < W::INFINITY { Ok(least) } else { Err(Stop::Infeasible) }
    }
}
