//! The chosen pairs. Each is in its row's list and in its column's heap of holders.

use crate::error::{Fallible, Stop};
use crate::exact::Value;
use crate::runtime::Stack;

/// In place of a pair's number.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Pair<W> {
    pub cost: W,
    /// The row's dual less the cost, when the pair joined its heap. Duals only rise, so the true key
    /// is no less.
    pub key: W,
    /// `NONE` once the pair is given up.
    pub row: u32,
    pub col: u32,
    /// The row's next pair, in order of columns; or the next unused one.
    next: u32,
    /// Of equal keys the one that has waited longest comes first, so that searches among ties do not
    /// keep trying the holders that led nowhere.
    arrival: u32,
    child: u32,
    sibling: u32,
}

/// The heaps are pairing heaps, since no column's size is known beforehand.
pub(super) struct Pairs<'m, W> {
    pool: Stack<'m, Pair<W>>,
    unused: u32,
    arrivals: u32,
}

impl<W> std::ops::Index<u32> for Pairs<'_, W> {
    type Output = Pair<W>;

    #[inline(always)]
    fn index(&self, pair: u32) -> &Pair<W> {
        &self.pool[pair as usize]
    }
}

impl<'m, W: Value> Pairs<'m, W> {
    pub fn new(pool: Stack<'m, Pair<W>>) -> Self {
        Self { pool, unused: NONE, arrivals: 0 }
    }

    pub fn clear(&mut self) {
        self.pool.clear();
        self.unused = NONE;
    }

    #[inline(always)]
    fn at(&mut self, pair: u32) -> &mut Pair<W> {
        &mut self.pool[pair as usize]
    }

    /// The list that starts at `first`.
    #[inline(always)]
    pub fn list(&self, first: u32) -> impl Iterator<Item = &Pair<W>> {
        std::iter::successors(self.pool.get(first as usize), |pair| {
            self.pool.get(pair.next as usize)
        })
    }

    /// Puts a new pair in its row's list, and in no heap.
    pub fn insert(&mut self, first: &mut u32, row: u32, col: u32, cost: W) -> Fallible<u32> {
        let (before, next) = self.place(*first, col);
        let new = Pair { cost, key: cost, row, col, next, arrival: 0, child: NONE, sibling: NONE };
        let pair = if self.unused != NONE {
            let pair = self.unused;
            self.unused = std::mem::replace(self.at(pair), new).next;
            pair
        } else if self.pool.is_full() {
            return Err(Stop::Cramped);
        } else {
            self.pool.push(new);
            self.pool.len() as u32 - 1
        };
        *(if before == NONE { first } else { &mut self.at(before).next }) = pair;
        Ok(pair)
    }

    /// Takes a pair that is in no heap out of its row's list. It is kept until [`Self::recycle`].
    pub fn remove(&mut self, first: &mut u32, pair: u32) {
        let Pair { col, next, .. } = self[pair];
        let (before, found) = self.place(*first, col);
        debug_assert!(found == pair);
        *(if before == NONE { first } else { &mut self.at(before).next }) = next;
        self.at(pair).row = NONE;
    }

    pub fn recycle(&mut self, pair: u32) {
        self.at(pair).next = std::mem::replace(&mut self.unused, pair);
    }

    /// The list's last pair before the column, and the one after that.
    fn place(&self, first: u32, col: u32) -> (u32, u32) {
        let (mut before, mut next) = (NONE, first);
        while next != NONE && self[next].col < col {
            (before, next) = (next, self[next].next);
        }
        (before, next)
    }

    #[inline]
    pub fn push(&mut self, top: &mut u32, pair: u32, key: W) {
        self.arrivals = self.arrivals.wrapping_add(1);
        let entry = &mut self.pool[pair as usize];
        (entry.key, entry.arrival, entry.child) = (key, self.arrivals, NONE);
        *top = self.meld(*top, pair);
    }

    /// Takes the pair of least key out of a heap that has one.
    pub fn pop(&mut self, top: &mut u32) -> u32 {
        // The children are melded two by two, and then from the last to the first.
        let (mut next, mut melded) = (self[*top].child, NONE);
        while next != NONE {
            let (first, second) = (next, self[next].sibling);
            next = if second == NONE { NONE } else { self[second].sibling };
            let both = self.meld(second, first);
            self.at(both).sibling = std::mem::replace(&mut melded, both);
        }
        let mut rest = NONE;
        while melded != NONE {
            let next = self[melded].sibling;
            (rest, melded) = (self.meld(rest, melded), next);
        }
        std::mem::replace(top, rest)
    }

    /// Only `first` may be empty.
    #[inline(always)]
    fn meld(&mut self, first: u32, second: u32) -> u32 {
        if first == NONE {
            return second;
        }
        let (top, below) =
            if (self[second].key, self[second].arrival) < (self[first].key, self[first].arrival) {
                (second, first)
            } else {
                (first, second)
            };
        self.at(below).sibling = std::mem::replace(&mut self.at(top).child, below);
        top
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::with_test_arena;

    #[test]
    fn lists_are_in_order_and_heaps_give_the_least_key() {
        with_test_arena(|mut arena| {
            let mut rng = fastrand::Rng::with_seed(1);
            let mut pairs = Pairs::new(arena.stack(50).unwrap());
            let (mut first, mut top, mut model) = (NONE, NONE, Vec::new());
            for turn in 0..2000 {
                if model.len() < 50 && rng.u32(..5) < 3 {
                    let (col, key) = (turn * 7919 % 2003, f64::from(rng.u32(..30)));
                    let pair = pairs.insert(&mut first, 0, col, 0.0).unwrap();
                    pairs.push(&mut top, pair, key);
                    model.push((col, key));
                } else if !model.is_empty() {
                    let pair = pairs.pop(&mut top);
                    assert!(model.iter().all(|other| pairs[pair].key <= other.1));
                    model.retain(|other| other.0 != pairs[pair].col);
                    pairs.remove(&mut first, pair);
                    pairs.recycle(pair);
                }
                model.sort_by_key(|pair| pair.0);
                assert!(
                    pairs.list(first).map(|pair| (pair.col, pair.key)).eq(model.iter().copied())
                );
            }
        });
    }

    #[test]
    fn a_full_pool_asks_for_more_memory() {
        with_test_arena(|mut arena| {
            let (mut pairs, mut first) = (Pairs::new(arena.stack(1).unwrap()), NONE);
            assert_eq!(pairs.insert(&mut first, 0, 0, 0.0), Ok(0));
            assert_eq!(pairs.insert(&mut first, 0, 1, 0.0), Err(Stop::Cramped));
        });
    }
}
