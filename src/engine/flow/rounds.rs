//! From the first tree to an optimum of one level. Each *round* pivots on the candidates, and lists new ones.
//!
//! No penalty starts out huge. Each *stage* raises them by a *step* that doubles, until the anchors carry
//! nothing. So the potentials stay near those at which the candidates were listed, and the tree stays in
//! small pieces, where pivots are cheap.

use super::level::roughly;
use super::listing::Lister;
use super::network::Network;
use super::{COLS, ROWS, knob, quantile};
use crate::engine::precision::EXACT_INTEGERS;
use crate::error::{Fallible, Stop};
use crate::exact::Value;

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
        let is_rounded = W::ZERO.rounded().is_some();
        let mut step = self.first_step(numbers);
        let (first, mut stalls) = (self.imbalance(), 0);
        let mut least = first;
        let mut may_grow = false;
        self.basis.refresh()?;
        let trace = knob("TRACE", 0.0) > 0.0;
        for round in 0..if is_rounded { MOST_ROUNDS + self.lines } else { usize::MAX } {
            let (clock, before) = (std::time::Instant::now(), self.watch.statistics());
            let most_pivots = MOST_PIVOTS_PER_ARC.saturating_mul(self.arcs.len() + 1);
            let mut imbalance = self.imbalance();
            for _ in 0..64 {
                if imbalance > self.level.crumbs {
                    self.penalise(step, numbers.largest)?;
                    if may_grow || step < numbers.doubled(lister.reach, knob("CAP", 1.0) as usize) {
                        step = numbers.doubled(step, knob("GROW", 1.0) as usize);
                    }
                }
                if !self.optimise(if is_rounded { most_pivots } else { usize::MAX })? {
                    return Ok(false);
                }
                imbalance = self.imbalance();
                if imbalance <= self.level.crumbs
                    || numbers.doubled(step, knob("C1", 0.0) as usize)
                        >= numbers.doubled(lister.reach, knob("C2", 1.0) as usize)
                {
                    break;
                }
            }
            let is_balanced = imbalance <= self.level.crumbs;
            if !self.settle(is_balanced)? {
                return Ok(false);
            }
            if trace {
                let after = self.watch.statistics();
                eprint!(
                    "{}x{} r{round} arcs {} act {} stages {} pivots {} touch {} {:.1?} imb {:.1e} step {:.1e} reach {:.1e} big {:.1e}",
                    self.rows,
                    self.lines - self.rows,
                    self.arcs.len() - self.dormant,
                    self.basis.active_nodes(),
                    after.searches() - before.searches(),
                    after.visits() - before.visits(),
                    64 * (after.bids() - before.bids()) / (1 + after.visits() - before.visits()),
                    clock.elapsed(),
                    roughly(imbalance) / roughly(self.level.sums[0]),
                    step.rounded().unwrap_or(0.0),
                    lister.reach.rounded().unwrap_or(0.0),
                    self.basis.largest.rounded().unwrap_or(0.0)
                );
            }
            let clock = std::time::Instant::now();
            stalls = if is_balanced || imbalance < least { 0 } else { stalls + 1 };
            least = least.min(imbalance);
            if stalls >= SUSPICIOUS_STALLS {
                step = step.greater(self.least_crossing(lister)?).lesser(numbers.largest);
            }
            let done = 1.0 - roughly(imbalance) / roughly(first.max(1));
            self.watch.set_progress((done * self.rows as f64) as usize, self.rows);
            if is_rough
                && roughly(imbalance) <= knob("ROUGH", 0.002) * roughly(first)
                && self.are_few_violated(round)
            {
                if trace {
                    eprintln!();
                }
                return Ok(true);
            }
            let far = if is_balanced { lister.reach } else { lister.reach.greater(step) };
            lister.relist(
                self,
                numbers.doubled(far.greater(self.tolerance()), knob("FAR", 2.0) as usize),
            )?;
            let (tolerance, arcs) = (self.tolerance(), self.arcs[self.dormant..].iter());
            let violated = arcs.filter(|arc| self.basis.reduced_cost(arc) < -tolerance).count();
            if trace {
                eprintln!(" | list {:.1?} viol {violated}", clock.elapsed());
            }
            self.violated = violated;
            let far_off = self.arcs[self.dormant..]
                .iter()
                .filter(|arc| {
                    self.basis.reduced_cost(arc) + step < W::ZERO
                        || self.basis.reduced_cost(arc) + self.basis.reduced_cost(arc) + step
                            < W::ZERO
                })
                .count();
            may_grow = stalls > 0 || (far_off as f64) <= knob("TRUST", 1e9) * self.lines as f64;
            if is_balanced && violated == 0 {
                return Ok(true);
            }
            self.activate()?;
        }
        Ok(false)
    }

    fn are_few_violated(&self, round: usize) -> bool {
        round >= knob("RR", 0.0) as usize
            && self.violated as f64 <= knob("RV", 0.5) * self.lines as f64
    }

    fn first_step(&self, numbers: Numbers<W>) -> W {
        let (arcs, tolerance) = (&self.arcs[self.dormant..], self.tolerance());
        let gap = |at: usize| self.basis.reduced_cost(&arcs[at]);
        let least = || (0..arcs.len()).map(gap).filter(|&gap| gap > tolerance).reduce(W::lesser);
        let typical = quantile::sampled(arcs.len(), gap, tolerance, knob("Q", 0.12));
        let step = typical.filter(|_| !numbers.are_timid).or_else(least);
        let tied = if self.basis.largest > W::ZERO { self.basis.largest } else { numbers.unit };
        step.unwrap_or(tied).lesser(numbers.largest)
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
        let (rows, potential) = (self.rows, &*self.basis.potential);
        let flexible = [COLS, ROWS].into_iter().find(|&side| self.level.shortfall(side) != Some(0));
        let origin = match flexible {
            _ if !is_balanced => None,
            Some(side) => Some(potential[self.dummy(side)]),
            None => {
                quantile::sampled(self.lines - rows, |col| potential[rows + col], -W::INFINITY, 0.5)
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
                lister.list_row([row, 0], 0, W::INFINITY)?;
                for entry in lister.list.entries() {
                    least = least.lesser(entry.value - self.basis.potential[row]);
                }
                self.watch.spend_scattered((1 + lister.list.taken) * W::WORK)?;
            }
        }
        lister.marks = kinds;
        lister.end(self);
        // No row's bound holds any more.
        self.basis.is_active.fill(true);
        if least < W::INFINITY { Ok(least) } else { Err(Stop::Infeasible) }
    }
}
