//! Murty's ranking.
//!
//! The assignments that remain beside a ranked one are split by the first row at which they differ
//! from it. The best of such a part is one shortest path away, given the ranked one's prices. A part
//! first waits under a cheap lower bound, so most are never solved.

use super::parts::{Part, Ranked, Restricted};
use super::shortlist::Shortlist;
use crate::engine::{Assignment, Graph, HeapFrontier, Matching, augment};
use crate::error::{Fallible, Stop};
use crate::exact::Value;
use crate::runtime::{Arena, Heap, Watch};

pub(super) struct Ranking<'m, G: Graph> {
    k: usize,
    pub ranked: Ranked<'m, G::Value>,
    frontier: HeapFrontier<'m, Restricted<'m, Shortlist<'m, G>>>,
    parts: Heap<'m, G::Value, Part>,
    /// The k least excesses known, negated so that the greatest is first.
    known: Heap<'m, G::Value, ()>,
    watch: &'m Watch<'m>,
}

impl<'m, G: Graph> Ranking<'m, G> {
    pub fn new(
        costs: G,
        k: usize,
        matching: &Matching<'_, G::Value>,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let (rows, cols) = (matching.rows(), matching.cols());
        let restricted = Restricted::new(Shortlist::new(costs, matching, arena)?, cols, arena)?;
        Ok(Self {
            k,
            ranked: Ranked::new(k, rows, cols, arena)?,
            frontier: HeapFrontier::new(restricted, cols, arena)?,
            parts: Heap::new(k * rows, arena)?,
            known: Heap::new(k + 1, arena)?,
            watch: arena.watch(),
        })
    }

    /// `is_safe(matching, excess)` says whether the arithmetic was good enough for an assignment.
    /// Returns whether it was for all.
    pub fn run(
        &mut self,
        matching: &mut Matching<'_, G::Value>,
        is_safe: impl Fn(&Matching<'_, G::Value>, G::Value) -> Fallible<bool>,
    ) -> Fallible<bool> {
        if !self.rank_within_reach(matching, &is_safe)? {
            return Ok(false);
        }
        if self.ranked.nodes.len() < self.k && self.frontier.graph.costs.widen() {
            self.ranked.restore(0, matching, self.watch)?;
            self.ranked.clear();
            self.parts.clear();
            self.known.clear();
            return self.rank_within_reach(matching, &is_safe);
        }
        Ok(true)
    }

    /// Ranks from the optimum in `matching` on, as far as the shortlist is known to be enough.
    fn rank_within_reach(
        &mut self,
        matching: &mut Matching<'_, G::Value>,
        is_safe: &impl Fn(&Matching<'_, G::Value>, G::Value) -> Fallible<bool>,
    ) -> Fallible<bool> {
        self.note(G::Value::ZERO);
        self.rank(None, G::Value::ZERO, matching)?;
        while self.ranked.nodes.len() < self.k
            && let Some((_, part)) = self.parts.pop(|_, _| ())
        {
            let Some(excess) = self.solve(part, matching)? else { continue };
            if !part.solved {
                self.note(excess);
                if self.parts.entries().first().is_some_and(|next| next.0 < excess) {
                    self.parts.push(excess, Part { solved: true, ..part }, |_, _| ());
                    continue;
                }
            }
            if excess > self.frontier.graph.costs.reach {
                break;
            }
            if !is_safe(matching, excess)? {
                return Ok(false);
            }
            self.rank(Some(part), excess, matching)?;
        }
        Ok(true)
    }

    fn note(&mut self, excess: G::Value) {
        self.known.push(-excess, (), |(), _| ());
        if self.known.entries().len() > self.k {
            self.known.pop(|(), _| ());
        }
    }

    /// No greater excess can be among the k best.
    fn cutoff(&self) -> Option<G::Value> {
        (self.known.entries().len() == self.k).then(|| -self.known.entries()[0].0)
    }

    /// Leaves the part's best assignment in `matching` and returns its excess, unless it has none
    /// that could be ranked.
    fn solve(
        &mut self,
        part: Part,
        matching: &mut Matching<'_, G::Value>,
    ) -> Fallible<Option<G::Value>> {
        self.ranked.restore(part.parent, matching, self.watch)?;
        let (row, excess) = (part.row as usize, self.ranked.nodes[part.parent].excess);
        let value = matching.row_dual(row);
        let limit = self
            .cutoff()
            .filter(|_| !part.solved)
            .map_or(G::Value::INFINITY, |most| most - excess + value);
        matching.release(row);
        self.frontier.graph.set_bans(part, &self.ranked, true);
        let outcome = augment(matching, &mut self.frontier, row, limit, self.watch);
        self.frontier.graph.set_bans(part, &self.ranked, false);
        match outcome {
            Err(Stop::Infeasible) => Ok(None),
            outcome => Ok(Some(excess + (outcome? - value))),
        }
    }

    /// Ranks the assignment in `matching`, and splits what is left of its part.
    fn rank(
        &mut self,
        part: Option<Part>,
        excess: G::Value,
        matching: &Matching<'_, G::Value>,
    ) -> Fallible {
        let parent = self.ranked.nodes.len();
        self.ranked.push(part, excess, matching);
        self.watch.set_outer_progress(parent + 1, self.k);
        if parent + 1 == self.k {
            return Ok(());
        }
        for row in part.map_or(0, |part| part.row)..matching.rows() as u32 {
            let part = Part { parent, row, solved: false };
            if let Some(detour) = self.least_detour(part, matching)?
                && self.cutoff().is_none_or(|cutoff| excess + detour < cutoff)
            {
                self.parts.push(excess + detour, part, |_, _| ());
            }
        }
        Ok(())
    }

    /// What the part's row loses by its best other choice: the first step of any path.
    fn least_detour(
        &mut self,
        part: Part,
        matching: &Matching<'_, G::Value>,
    ) -> Fallible<Option<G::Value>> {
        let (graph, row) = (&mut self.frontier.graph, part.row as usize);
        graph.set_bans(part, &self.ranked, true);
        let mut least =
            if graph.may_stay_out(row) { matching.out_value(row) } else { G::Value::INFINITY };
        graph.each(row, |col, cost| {
            let value = cost - matching.price()[col];
            if value < least && matching.row_of_col()[col] >= part.row {
                least = value;
            }
        })?;
        graph.set_bans(part, &self.ranked, false);
        Ok((least < G::Value::INFINITY).then(|| least - matching.row_dual(row)))
    }
}
