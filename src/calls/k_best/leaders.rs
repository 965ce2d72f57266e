//! The best few of what has been offered, each in a slot of the caller's arrays.

use std::cmp::Reverse;

use crate::calls::objective::Score;
use crate::error::Fallible;
use crate::runtime::{Arena, Heap};

pub(super) struct Leaders<'m> {
    heap: Heap<'m, Reverse<Score>, u32>,
    room: usize,
    cutoff: Score,
}

impl<'m> Leaders<'m> {
    /// For up to `room` that are better than `cutoff`.
    pub fn new(room: usize, cutoff: Score, arena: &mut Arena<'m>) -> Fallible<Self> {
        Ok(Self { heap: Heap::new(room, arena)?, room, cutoff })
    }

    pub fn len(&self) -> usize {
        self.heap.entries().len()
    }

    /// What an offer must beat.
    pub fn bar(&self) -> Score {
        let worst = self.heap.entries().first().filter(|_| self.len() == self.room);
        worst.map_or(self.cutoff, |worst| worst.0.0)
    }

    /// The slot that it gets, if it is good enough.
    pub fn offer(&mut self, score: Score) -> Option<usize> {
        if score >= self.bar() {
            return None;
        }
        let slot =
            if self.len() < self.room { self.len() as u32 } else { self.heap.pop(|_, _| ())?.1 };
        self.heap.push(Reverse(score), slot, |_, _| ());
        Some(slot as usize)
    }

    /// Their scores and slots, best first.
    pub fn sorted<'a>(mut self, arena: &mut Arena<'a>) -> Fallible<&'a [(Score, u32)]> {
        let sorted = arena.take(self.len(), (Score::NEVER, 0))?;
        for (turn, place) in sorted.iter_mut().rev().enumerate() {
            arena.watch().at_turn(turn)?;
            *place =
                self.heap.pop(|_, _| ()).map_or(*place, |(Reverse(score), slot)| (score, slot));
        }
        Ok(sorted)
    }
}
