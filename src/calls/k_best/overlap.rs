//! Which of the listed cycles pass through which nodes.
//!
//! Where a ranking takes in most assignments of a small problem, nearly all cycles overlap, and
//! testing each set against each would take quadratic time. But few sets then differ in their nodes,
//! so what one has found out serves the others.

use crate::error::Fallible;
use crate::runtime::{Arena, Stack};

/// Cycles are tested a word at a time, with a bit for each.
pub(super) const WORD: usize = u64::BITS as usize;

/// A bit for each node, in the order in which cycles first met them.
pub(super) type Footprint = u64;

/// The bit that all the later nodes share.
const OTHERS: Footprint = 1 << (WORD - 1);

/// There is room to remember one run for every so many sets.
const SETS_PER_RUN: usize = 8;

/// Words all of whose cycles overlap a footprint.
#[derive(Clone, Copy, Default)]
struct Run {
    footprint: Footprint,
    start: u32,
    end: u32,
}

pub(super) struct Overlaps<'m> {
    /// For each word and node, the cycles that pass through it.
    through: Stack<'m, u64>,
    bit_of_node: &'m mut [Footprint],
    next_bit: Footprint,
    runs: &'m mut [Run],
}

impl<'m> Overlaps<'m> {
    pub fn new(k: usize, nodes: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        Ok(Self {
            through: arena.stack(k.div_ceil(WORD) * nodes)?,
            bit_of_node: arena.take(nodes, 0)?,
            next_bit: 1,
            runs: arena.take(k.div_ceil(SETS_PER_RUN), Run::default())?,
        })
    }

    pub fn clear(&mut self) {
        self.through.clear();
        self.runs.fill(Run::default());
    }

    /// Records the next cycle. Returns its footprint, and the cycles of the first word that overlap it.
    #[inline(always)]
    pub fn add(&mut self, cycle: usize, nodes: impl Iterator<Item = usize>) -> (Footprint, u64) {
        let (width, mut footprint, mut overlapping) = (self.bit_of_node.len(), 0, 0);
        if cycle.is_multiple_of(WORD) {
            self.through.extend((0..width).map(|_| 0));
        }
        for node in nodes {
            if self.bit_of_node[node] == 0 {
                self.bit_of_node[node] = self.next_bit;
                self.next_bit = self.next_bit.saturating_mul(2).min(OTHERS);
            }
            footprint |= self.bit_of_node[node];
            overlapping |= self.through[node];
            self.through[cycle / WORD * width + node] |= 1 << (cycle % WORD);
        }
        (footprint, overlapping)
    }

    /// For each node, the word's cycles that pass through it.
    #[inline(always)]
    pub fn word(&self, word: u32) -> &[u64] {
        &self.through[word as usize * self.bit_of_node.len()..]
    }

    /// The first word from `start` on that is not known to overlap the footprint wholly.
    #[inline(always)]
    pub fn skip(&self, footprint: Footprint, start: u32) -> u32 {
        let run = self.runs[self.slot(footprint, start)];
        if (run.footprint, run.start) == (footprint, start) { run.end } else { start }
    }

    #[inline(always)]
    pub fn remember(&mut self, footprint: Footprint, start: u32, end: u32) {
        if footprint < OTHERS && end > self.skip(footprint, start) {
            self.runs[self.slot(footprint, start)] = Run { footprint, start, end };
        }
    }

    #[inline(always)]
    fn slot(&self, footprint: Footprint, start: u32) -> usize {
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        let hash = (footprint ^ u64::from(start) << 32).wrapping_mul(GOLDEN_RATIO);
        (((hash >> 32) * self.runs.len() as u64) >> 32) as usize
    }
}
