//! The sets of disjoint cycles, lightest first.
//!
//! Each set is a lighter one, its *parent*, and one cycle that was listed before all of the parent's.
//! So every ranked set goes once through the earlier cycles, and waits with the next that fits.

use super::change::Change;
use super::cycles::Cycles;
use super::graph::Edge;
use super::overlap::{Footprint, Overlaps, WORD};
use crate::error::Fallible;
use crate::exact::Value;
use crate::runtime::{Arena, Heap, Stack, Work};

#[derive(Clone, Copy)]
pub(super) struct Set<W> {
    /// Its objective less the optimum's.
    pub excess: W,
    pub change: Change<W>,
    parent: u32,
    cycle: u32,
    footprint: Footprint,
    /// The cycles of the first word that it can take.
    first_fitting: u64,
    /// Those of word `word` that it has yet to take.
    fitting: u64,
    word: u32,
}

pub(super) struct Ranking<'m, W> {
    k: usize,
    pub cycles: Cycles<'m, W>,
    /// The first is the empty set: the optimum.
    pub sets: Stack<'m, Set<W>>,
    /// For each cycle, the rank of the set that has no other.
    singles: Stack<'m, u32>,
    overlaps: Overlaps<'m>,
    waiting: Heap<'m, W, u32>,
}

impl<'m, W: Value> Ranking<'m, W> {
    pub fn new(cycles: Cycles<'m, W>, k: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        Ok(Self {
            k,
            sets: arena.stack(k)?,
            singles: arena.stack(k)?,
            overlaps: Overlaps::new(k, cycles.graph.col_of_node.len(), arena)?,
            waiting: Heap::new(k, arena)?,
            cycles,
        })
    }

    pub fn run(&mut self) -> Fallible {
        loop {
            self.rank_within_reach()?;
            if self.sets.len() == self.k || !self.cycles.graph.widen() {
                return Ok(());
            }
        }
    }

    /// Ranks from the optimum on, as far as the graph's edges are known to be enough.
    fn rank_within_reach(&mut self) -> Fallible {
        self.cycles.rewind()?;
        self.sets.clear();
        self.singles.clear();
        self.overlaps.clear();
        self.waiting.clear();
        self.sets.push(Set {
            excess: W::ZERO,
            change: Change::NONE,
            parent: 0,
            cycle: 0,
            footprint: 0,
            first_fitting: 0,
            fitting: 0,
            word: 0,
        });
        let (watch, reach) = (self.cycles.graph.watch, self.cycles.graph.reach);
        while self.sets.len() < self.k {
            watch.set_outer_progress(self.sets.len(), self.k);
            watch.spend_scattered(4 * W::WORK)?;
            let of_sets = self.waiting.entries().first().map_or(W::INFINITY, |set| set.0);
            let of_cycles = self.cycles.bound();
            if of_sets < of_cycles && of_sets <= reach {
                self.extend_lightest()?;
            } else if of_cycles > reach || of_cycles == W::INFINITY {
                break;
            } else if self.cycles.advance(if of_sets < reach { of_sets } else { reach })? {
                self.rank_new_cycle();
            }
        }
        Ok(())
    }

    fn rank_new_cycle(&mut self) {
        let (cycle, graph) = (self.singles.len(), &self.cycles.graph);
        let edges = self.cycles.edges_of(cycle);
        let nodes =
            edges.iter().filter(|edge| edge.to != graph.dummy()).map(|edge| edge.to as usize);
        let (footprint, overlapping) = self.overlaps.add(cycle, nodes);
        self.singles.push(self.sets.len() as u32);
        let (excess, change) = (self.cycles.listed[cycle].weight, Change::of(edges, graph));
        self.rank(0, cycle, excess, change, (footprint, !overlapping & before(cycle, 0)));
    }

    #[inline(always)]
    fn extend_lightest(&mut self) -> Fallible {
        let Some((excess, rank)) = self.waiting.pop(|_, _| ()) else { return Ok(()) };
        let set = &mut self.sets[rank as usize];
        if set.fitting == 0 {
            return self.test_more_words(rank);
        }
        let cycle = set.word as usize * WORD + set.fitting.trailing_zeros() as usize;
        set.fitting &= set.fitting - 1;
        self.wait(rank);
        let (set, single) = (&self.sets[rank as usize], &self.sets[self.singles[cycle] as usize]);
        let overlap = (set.footprint | single.footprint, set.first_fitting & single.first_fitting);
        self.rank(rank, cycle, excess, set.change.and(&single.change), overlap);
        Ok(())
    }

    /// Stops at a cycle that fits, or once it has doubled the words that the set has tested.
    fn test_more_words(&mut self, rank: u32) -> Fallible {
        let Set { word, cycle, footprint, .. } = self.sets[rank as usize];
        let (start, own_word, watch) = (word + 1, cycle / WORD as u32, self.cycles.graph.watch);
        let mut word = self.overlaps.skip(footprint, start).min(own_word);
        let last = own_word.min(2 * word);
        let fitting = loop {
            let through = self.overlaps.word(word);
            let (mut fitting, mut edges) = (before(cycle as usize, word as usize), 0);
            self.each_edge(rank as usize, |edge| {
                fitting &= !through[edge.to as usize];
                edges += 1;
            });
            watch.count(Work::Visits, 1);
            watch.spend_scattered(edges)?;
            if fitting != 0 || word == last {
                break fitting;
            }
            word += 1;
        };
        self.overlaps.remember(footprint, start, word);
        let set = &mut self.sets[rank as usize];
        (set.word, set.fitting) = (word, fitting);
        self.wait(rank);
        Ok(())
    }

    #[inline(always)]
    fn rank(
        &mut self,
        parent: u32,
        cycle: usize,
        excess: W,
        change: Change<W>,
        (footprint, fitting): (Footprint, u64),
    ) {
        let (cycle, first_fitting) = (cycle as u32, fitting);
        self.sets.push(Set {
            excess,
            change,
            parent,
            cycle,
            footprint,
            first_fitting,
            fitting,
            word: 0,
        });
        self.wait(self.sets.len() as u32 - 1);
    }

    /// Queues the set with the next cycle that fits it, or else the next that has yet to be tested.
    #[inline(always)]
    fn wait(&mut self, rank: u32) {
        let set = &self.sets[rank as usize];
        let next = set.word as usize * WORD + set.fitting.trailing_zeros() as usize;
        if next < set.cycle as usize {
            self.waiting.push(set.excess + self.cycles.listed[next].weight, rank, |_, _| ());
        }
    }

    /// Visits the edges of a ranked set's cycles.
    #[inline(always)]
    pub fn each_edge(&self, mut rank: usize, mut visit: impl FnMut(&Edge<W>)) {
        while rank != 0 {
            let set = &self.sets[rank];
            self.cycles.edges_of(set.cycle as usize).iter().for_each(&mut visit);
            rank = set.parent as usize;
        }
    }
}

/// The bits of a word whose cycles were listed before `cycle`.
#[inline(always)]
fn before(cycle: usize, word: usize) -> u64 {
    !u64::MAX.unbounded_shl((cycle - word * WORD).min(WORD) as u32)
}
