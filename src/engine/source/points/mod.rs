//! Points in the order of their tree, as a source of candidates and as a search's frontier.
//!
//! A visited row reaches its listed columns at once. Only if the search gets as far as its bound is
//! the tree asked for more, among the columns that are not yet settled.

mod lists;
mod regions;

use lists::Lists;
pub(in crate::engine) use lists::list_length;
use regions::Regions;
pub(in crate::engine) use regions::Terms;

use super::{CandidateSource, Candidates};
use crate::engine::attempt::Attempt;
use crate::engine::budgets::Budget;
use crate::engine::path::{Best, Frontier, HeapFrontier, augment_within};
use crate::engine::state::{Matching, partner};
use crate::error::Fallible;
use crate::geometry::Clouds;
use crate::runtime::{Arena, Heap, Stack};

/// Queries compute about this many distances in the time of one visit of a row's candidates.
const DISTANCES_PER_VISIT: usize = 32;

/// A visited row whose other columns are not yet reached.
#[derive(Clone, Copy)]
struct Deferred {
    row: u32,
    /// How often the tree has been asked for them in this search.
    asked: u32,
    offset: f64,
}

pub(in crate::engine) struct PointSource<'m> {
    listed: HeapFrontier<'m, Lists<'m>>,
    /// By the distance of their bounds. Those in `recent` join the heap only when one is needed,
    /// which most searches never come to.
    recent: Stack<'m, (f64, Deferred)>,
    deferred: Heap<'m, f64, Deferred>,
    least_deferred: f64,
    /// The columns that the search has settled. The first `hidden` are hidden in the tree.
    settled: Stack<'m, u32>,
    hidden: usize,
    /// No earlier column is likely to be available.
    spare: usize,
    /// Columns reached other than from a list.
    reached: usize,
    regions: Option<Regions<'m>>,
}

impl<'m> PointSource<'m> {
    /// Lists every row, at the attempt's opening prices.
    pub fn new(
        clouds: Clouds<'m>,
        attempt: &mut Attempt<'_, '_>,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let mut lists = Lists::new(clouds, attempt.hardware, arena)?;
        lists.list_all(attempt, arena.scope())?;
        let (rows, cols) = (clouds.rows, clouds.cols.len());
        Ok(Self {
            listed: HeapFrontier::new(lists, cols, arena)?,
            recent: arena.stack(rows.len())?,
            deferred: Heap::new(rows.len(), arena)?,
            least_deferred: f64::INFINITY,
            settled: arena.stack(2 * cols)?,
            hidden: 0,
            spare: 0,
            reached: 0,
            regions: None,
        })
    }

    /// The same, for an auction.
    pub fn for_bidding(
        clouds: Clouds<'m>,
        attempt: &mut Attempt<'_, '_>,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let mut source = Self::new(clouds, attempt, arena)?;
        source.regions = Regions::new(&source.listed.graph, clouds.cols, attempt.matching, arena)?;
        Ok(source)
    }

    pub fn has_regions(&self) -> bool {
        self.regions.is_some()
    }

    /// Saves a pass over all rows from making its queries one by one.
    pub fn renew_all(&mut self, matching: &Matching<'_, f64>, arena: Arena<'_>) -> Fallible {
        if self.has_regions() {
            self.listed.graph.renew_all(matching.price(), arena)
        } else {
            Ok(())
        }
    }

    /// See [`Regions::bid`]. It does nothing if the problem has no regions.
    pub fn bid_in_regions(
        &mut self,
        matching: &mut Matching<'_, f64>,
        limits: [usize; 2],
        window: &mut dyn FnMut() -> Option<Terms>,
    ) -> Fallible {
        let lists = &mut self.listed.graph;
        self.regions.as_mut().map_or(Ok(()), |regions| regions.bid(lists, matching, limits, window))
    }

    /// Reaches more columns from the deferred row whose bound is nearest.
    #[inline(never)]
    fn relax_deferred(&mut self, matching: &Matching<'_, f64>) -> Fallible {
        self.recent.iter().for_each(|&(key, row)| self.deferred.push(key, row, |_, _| ()));
        self.recent.clear();
        let Some((_, next)) = self.deferred.pop(|_, _| ()) else { return Ok(()) };
        let (lists, price) = (&mut self.listed.graph, matching.price());
        let row = next.row as usize;
        if next.asked > 0 {
            self.settled[self.hidden..].iter().for_each(|&col| lists.tree.hide(col as usize));
            self.hidden = self.settled.len();
            // Rows that tie find the same columns, so each asks for ever more.
            let more = lists.length.saturating_mul(1 << (next.asked - 1).min(24));
            lists.look_further(row, price, more.min(matching.cols()))?;
        } else {
            lists.rebuild(row, price, f64::INFINITY, 0.0)?;
        }
        for at in 0..lists.found.cols().len() {
            let found = &self.listed.graph.found;
            let (col, cost) = (found.cols()[at] as usize, found.costs()[at]);
            self.reach(matching, col, cost - price[col] + next.offset, next.row);
        }
        let beyond = self.listed.graph.found.bound + next.offset;
        self.deferred.push(beyond, Deferred { asked: next.asked + 1, ..next }, |_, _| ());
        self.least_deferred = self.deferred.entries().first().map_or(f64::INFINITY, |next| next.0);
        Ok(())
    }

    /// Whether the search came to the row from one at the same place, which has reached all that it can.
    #[inline(always)]
    fn follows_its_twin(&self, matching: &Matching<'_, f64>, row: usize) -> bool {
        let rows = &self.listed.graph.rows;
        partner(matching.link_of_row(row))
            .and_then(|col| partner(self.via(col)))
            .is_some_and(|before| rows.point(before) == rows.point(row))
    }
}

impl Frontier for PointSource<'_> {
    type Value = f64;

    #[inline(always)]
    fn relax(&mut self, matching: &Matching<'_, f64>, row: usize, offset: f64) -> Fallible {
        let lists = &self.listed.graph;
        if self.follows_its_twin(matching, row) {
            self.reached += 1;
            return lists.watch.spend_scattered(1);
        }
        let beyond = lists.of(row).bound + offset;
        self.recent.push((beyond, Deferred { row: row as u32, asked: 0, offset }));
        self.least_deferred =
            if beyond < self.least_deferred { beyond } else { self.least_deferred };
        self.listed.relax(matching, row, offset)
    }

    #[inline(never)]
    fn reach(&mut self, matching: &Matching<'_, f64>, col: usize, distance: f64, via: u32) {
        self.reached += 1;
        self.listed.reach(matching, col, distance, via);
    }

    fn close(&mut self, col: usize, distance: f64) {
        self.settled.push(col as u32);
        self.listed.close(col, distance);
    }

    #[inline(always)]
    fn nearest(
        &mut self,
        matching: &Matching<'_, f64>,
        limit: f64,
    ) -> Fallible<Option<(usize, f64)>> {
        loop {
            let nearest = self.listed.nearest(matching, limit.min(self.least_deferred))?;
            self.settled.extend(nearest.map(|(col, _)| col as u32));
            if nearest.is_some() || self.least_deferred >= limit {
                return Ok(nearest);
            }
            self.relax_deferred(matching)?;
        }
    }

    fn via(&self, col: usize) -> u32 {
        self.listed.via(col)
    }

    fn cost(&mut self, row: usize, col: usize) -> Fallible<f64> {
        self.listed.cost(row, col)
    }

    #[inline(always)]
    fn drain(&mut self, settled: impl FnMut(usize, f64)) -> Fallible {
        self.recent.clear();
        self.deferred.clear();
        self.settled[..self.hidden]
            .iter()
            .for_each(|&col| self.listed.graph.tree.show(col as usize));
        self.settled.clear();
        self.hidden = 0;
        self.least_deferred = f64::INFINITY;
        self.listed.drain(settled)
    }

    fn work(&self) -> usize {
        self.listed.work() + self.reached / 4 + self.extra_work()
    }
}

impl CandidateSource for PointSource<'_> {
    #[inline(always)]
    fn candidates(&self, row: usize) -> Candidates<'_> {
        self.listed.graph.of(row)
    }

    fn refresh(&mut self, row: usize, matching: &Matching<'_, f64>) -> Fallible {
        self.listed.graph.rebuild(row, matching.price(), matching.ceiling(row), 0.0)
    }

    #[inline(always)]
    fn best_within(
        &mut self,
        tolerance: f64,
        row: usize,
        matching: &Matching<'_, f64>,
    ) -> Fallible<Best> {
        let (candidates, ceiling) = (self.candidates(row), matching.ceiling(row));
        let best = candidates.best(matching.price());
        if best.value <= candidates.bound + tolerance || ceiling <= candidates.bound {
            return Ok(best);
        }
        self.listed.graph.renew(row, matching.price(), ceiling, tolerance)?;
        Ok(self.candidates(row).best(matching.price()))
    }

    fn search(&mut self, matching: &mut Matching<'_, f64>, budget: Budget) -> Fallible<bool> {
        let watch = self.listed.graph.watch;
        augment_within(budget, matching, self, watch)
    }

    fn spare(&mut self, row: usize, matching: &Matching<'_, f64>) -> Option<(usize, f64)> {
        while self.spare + 1 < matching.cols() && !matching.is_available(self.spare) {
            self.spare += 1;
        }
        Some((self.spare, self.listed.cost(row, self.spare).ok()?))
    }

    #[inline(always)]
    fn is_local(&self) -> bool {
        true
    }

    fn slack(&self) -> f64 {
        self.listed.graph.tree.slack
    }

    fn extra_work(&self) -> usize {
        self.listed.graph.distances / DISTANCES_PER_VISIT
    }

    fn round_bounds(&mut self) {
        self.listed.graph.round_bounds();
    }
}
