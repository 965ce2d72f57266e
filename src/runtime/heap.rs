//! A min-heap of fixed capacity, in arena memory.

use super::{Arena, Stack};
use crate::error::Fallible;

/// Four children share a cache line, and halve the depth of a binary heap.
pub(crate) const ARITY: usize = 4;

/// Each method calls `moved(item, position)` for what it moves, so that keys can be lowered later.
pub(crate) struct Heap<'m, K, V> {
    entries: Stack<'m, (K, V)>,
}

impl<'m, K: Copy + PartialOrd, V: Copy> Heap<'m, K, V> {
    pub fn new(capacity: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        Ok(Self { entries: arena.stack(capacity)? })
    }

    /// In no particular order, but for the least being first.
    #[inline(always)]
    pub fn entries(&self) -> &[(K, V)] {
        &self.entries
    }

    pub fn clear(&mut self) {
        self.entries.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, key: K, item: V, moved: impl FnMut(V, usize)) {
        self.entries.push((key, item));
        self.lower(self.entries.len() - 1, key, moved);
    }

    #[inline(always)]
    pub fn lower(&mut self, mut at: usize, key: K, mut moved: impl FnMut(V, usize)) {
        let entries = &mut *self.entries;
        let item = entries[at].1;
        while at > 0 && key < entries[(at - 1) / ARITY].0 {
            entries[at] = entries[(at - 1) / ARITY];
            moved(entries[at].1, at);
            at = (at - 1) / ARITY;
        }
        entries[at] = (key, item);
        moved(item, at);
    }

    #[inline(always)]
    pub fn pop(&mut self, mut moved: impl FnMut(V, usize)) -> Option<(K, V)> {
        let last = self.entries.pop()?;
        let entries = &mut *self.entries;
        let Some(&least) = entries.first() else { return Some(last) };
        let mut at = 0;
        loop {
            let first = ARITY * at + 1;
            let lesser = |a: usize, b: usize| {
                std::hint::select_unpredictable(entries[b].0 < entries[a].0, b, a)
            };
            let child = if first + ARITY <= entries.len() {
                Some(lesser(lesser(first, first + 1), lesser(first + 2, first + 3)))
            } else {
                (first..entries.len()).reduce(lesser)
            };
            let Some(child) = child.filter(|&child| entries[child].0 < last.0) else { break };
            entries[at] = entries[child];
            moved(entries[at].1, at);
            at = child;
        }
        entries[at] = last;
        moved(last.1, at);
        Some(least)
    }
}
