//! The queue of Dijkstra's method over the nodes of the exchange graph.

use crate::error::Fallible;
use crate::exact::Value;
use crate::runtime::{Arena, Heap, Stack};

/// In place of a node, a cycle or a position in the heap.
pub(super) const NONE: u32 = u32::MAX;
const SETTLED: u32 = u32::MAX - 1;

/// A distance, and the neighbour through which it is reached.
#[derive(Clone, Copy)]
pub(super) struct Label<W> {
    pub distance: W,
    pub via: u32,
}

impl<W: Value> Label<W> {
    pub const UNREACHED: Self = Self { distance: W::INFINITY, via: NONE };
}

pub(super) struct Frontier<'m, W> {
    pub labels: &'m mut [Label<W>],
    positions: &'m mut [u32],
    heap: Heap<'m, W, u32>,
    pub settled: Stack<'m, u32>,
}

impl<'m, W: Value> Frontier<'m, W> {
    pub fn new(nodes: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        Ok(Self {
            labels: arena.take(nodes, Label::UNREACHED)?,
            positions: arena.take(nodes, NONE)?,
            heap: Heap::new(nodes, arena)?,
            settled: arena.stack(nodes)?,
        })
    }

    pub fn clear(&mut self) {
        for &node in self.settled.iter().chain(self.heap.entries().iter().map(|entry| &entry.1)) {
            (self.labels[node as usize], self.positions[node as usize]) = (Label::UNREACHED, NONE);
        }
        self.settled.clear();
        self.heap.clear();
    }

    #[inline(always)]
    pub fn offer(&mut self, node: u32, distance: W, via: u32) {
        let position = self.positions[node as usize];
        if distance < self.labels[node as usize].distance && position != SETTLED {
            self.labels[node as usize] = Label { distance, via };
            let moved = |node: u32, at: usize| self.positions[node as usize] = at as u32;
            if position == NONE {
                self.heap.push(distance, node, moved);
            } else {
                self.heap.lower(position as usize, distance, moved);
            }
        }
    }

    /// No unsettled node is nearer.
    #[inline(always)]
    pub fn radius(&self) -> W {
        self.heap.entries().first().map_or(W::INFINITY, |entry| entry.0)
    }

    pub fn settle_nearest(&mut self) -> Option<(W, u32)> {
        let (distance, node) =
            self.heap.pop(|node, at| self.positions[node as usize] = at as u32)?;
        self.positions[node as usize] = SETTLED;
        self.settled.push(node);
        Some((distance, node))
    }
}
