//! A search's frontier as a heap: for sparse costs, and for any costs in exact arithmetic.

use super::Frontier;
use crate::Cost;
use crate::costs::Reader;
use crate::engine::budgets::NEARBY_ROWS;
use crate::engine::state::{FREE, Matching};
use crate::error::Fallible;
use crate::exact::{Scale, Value};
use crate::kernels::prefetch;
use crate::runtime::{ARITY, Arena, Heap, Stack, Watch};

/// Allowed pairs, listed row by row.
pub(crate) trait Graph {
    type Value: Value;

    /// Calls `visit(col, cost)` for each of the row's pairs.
    fn each(&mut self, row: usize, visit: impl FnMut(usize, Self::Value)) -> Fallible;

    /// The best cost of a listed pair.
    fn cost(&mut self, row: usize, col: usize) -> Fallible<Self::Value>;

    /// Starts fetching the record of where a row's pairs lie, and later the pairs.
    #[inline(always)]
    fn prefetch_place(&self, _row: usize) {}

    #[inline(always)]
    fn prefetch_pairs(&self, _row: usize) {}

    /// A row's columns, if they are at hand.
    #[inline(always)]
    fn cols(&self, _row: usize) -> &[u32] {
        &[]
    }
}

/// The caller's costs, converted as they are read.
pub(crate) struct ConvertedCosts<'m, T: Cost, S> {
    pub reader: Reader<'m, T>,
    pub scale: S,
}

impl<T: Cost, S: Scale<T>> Graph for ConvertedCosts<'_, T, S> {
    type Value = S::Value;

    #[inline]
    fn each(&mut self, row: usize, mut visit: impl FnMut(usize, S::Value)) -> Fallible {
        let mut pairs = 0;
        self.reader.each(row, |col, cost| {
            pairs += 1;
            visit(col, self.scale.value(cost));
        })?;
        self.reader.watch.spend_scattered(pairs * (S::Value::WORK - 1))
    }

    fn cost(&mut self, row: usize, col: usize) -> Fallible<S::Value> {
        // Only a callback that changes its costs can make the pair vanish.
        let cost = self.reader.cost(row, col)?;
        cost.map(|cost| self.scale.value(cost)).ok_or(self.reader.view.invalid_cost(row, col))
    }
}

/// In place of a position in the heap.
const UNREACHED: u32 = u32::MAX;
const SETTLED: u32 = u32::MAX - 1;

#[derive(Clone, Copy)]
struct Label<W> {
    distance: W,
    via: u32,
    position: u32,
}

/// What one search knows of the columns.
struct Labels<'m, W> {
    of_col: &'m mut [Label<W>],
    heap: Heap<'m, W, u32>,
    /// Those from `reported` on are at distance `current` and wait their turn, first in, first out.
    settled: Stack<'m, u32>,
    reported: usize,
    closed: Stack<'m, u32>,
    current: W,
    /// The nearest available column. Nothing as far away is worth a label.
    end: u32,
    end_via: u32,
    end_distance: W,
}

impl<W: Value> Labels<'_, W> {
    const BLANK: Label<W> = Label { distance: W::INFINITY, via: FREE, position: UNREACHED };

    #[inline(always)]
    fn reach(&mut self, matching: &Matching<'_, W>, col: usize, distance: W, via: u32) {
        if !(distance <= self.end_distance && distance < self.of_col[col].distance) {
            return;
        }
        let position = self.of_col[col].position;
        if matching.is_available(col) {
            // The first of equals, so that equal costs give the identity in whatever order they come.
            if position != SETTLED && (distance < self.end_distance || (col as u32) < self.end) {
                (self.end, self.end_via, self.end_distance) = (col as u32, via, distance);
            }
            return;
        }
        if position == SETTLED || distance == self.end_distance {
            return;
        }
        // Rounding can make a distance fall, and errors must not add up along a path.
        let distance = if distance < self.current { self.current } else { distance };
        self.of_col[col] = Label { distance, via, position };
        if position == UNREACHED && distance == self.current {
            self.of_col[col].position = SETTLED;
            self.settled.push(col as u32);
            return;
        }
        let moved = |col: u32, at: usize| self.of_col[col as usize].position = at as u32;
        if position == UNREACHED {
            self.heap.push(distance, col as u32, moved);
        } else {
            self.heap.lower(position as usize, distance, moved);
        }
    }
}

pub(crate) struct HeapFrontier<'m, G: Graph> {
    pub graph: G,
    labels: Labels<'m, G::Value>,
    /// Rows relaxed so far, in all searches.
    visits: usize,
    last_row: usize,
    watch: &'m Watch<'m>,
}

impl<'m, G: Graph> HeapFrontier<'m, G> {
    pub fn new(graph: G, cols: usize, arena: &mut Arena<'m>) -> Fallible<Self> {
        let labels = Labels {
            of_col: arena.take(cols, Labels::BLANK)?,
            heap: Heap::new(cols, arena)?,
            settled: arena.stack(cols)?,
            reported: 0,
            closed: arena.stack(cols)?,
            current: -G::Value::INFINITY,
            end: FREE,
            end_via: FREE,
            end_distance: G::Value::INFINITY,
        };
        Ok(Self { graph, labels, visits: 0, last_row: 0, watch: arena.watch() })
    }

    /// Asks at once for all that a visit will read, where its branches would wait for each in turn.
    #[inline(always)]
    fn prefetch(&self, matching: &Matching<'_, G::Value>, row: usize) {
        for &col in self.graph.cols(row) {
            matching.prefetch_col(col as usize);
            prefetch(&self.labels.of_col[col as usize]);
        }
        // The heap's top is likely to be visited next, and one of its children after that.
        for (at, &(_, col)) in self.labels.heap.entries().iter().take(1 + ARITY).enumerate() {
            let Some(row) = matching.holder(col as usize) else { continue };
            if at == 0 {
                self.graph.prefetch_pairs(row);
            } else {
                self.graph.prefetch_place(row);
                matching.prefetch_row(row);
                matching.prefetch_col(col as usize);
                prefetch(&self.labels.of_col[col as usize]);
            }
        }
    }
}

impl<G: Graph> Frontier for HeapFrontier<'_, G> {
    type Value = G::Value;

    #[inline(always)]
    fn relax(
        &mut self,
        matching: &Matching<'_, G::Value>,
        row: usize,
        offset: G::Value,
    ) -> Fallible {
        self.visits += 1;
        // A search that stays among nearby rows finds them in the cache.
        if std::mem::replace(&mut self.last_row, row).abs_diff(row) > NEARBY_ROWS {
            self.prefetch(matching, row);
        }
        self.graph.each(
            row,
            #[inline(always)]
            |col, cost| {
                self.labels.reach(matching, col, cost - matching.price()[col] + offset, row as u32);
            },
        )
    }

    fn reach(
        &mut self,
        matching: &Matching<'_, G::Value>,
        col: usize,
        distance: G::Value,
        via: u32,
    ) {
        self.labels.reach(matching, col, distance, via);
    }

    fn close(&mut self, col: usize, distance: G::Value) {
        let labels = &mut self.labels;
        let label = &mut labels.of_col[col];
        if label.position != SETTLED {
            // If it is in the heap it stays there, under its old key.
            label.distance = distance;
            labels.closed.push(col as u32);
        }
    }

    #[inline(always)]
    fn nearest(
        &mut self,
        _: &Matching<'_, G::Value>,
        limit: G::Value,
    ) -> Fallible<Option<(usize, G::Value)>> {
        let labels = &mut self.labels;
        loop {
            let waiting = labels.settled.get(labels.reported).map(|&col| col as usize);
            let next = waiting.map(|_| labels.current).or(labels
                .heap
                .entries()
                .first()
                .map(|entry| entry.0));
            if next.is_none_or(|next| labels.end_distance <= next) {
                let ends = labels.end != FREE && labels.end_distance <= limit;
                return Ok(ends.then_some((labels.end as usize, labels.end_distance)));
            }
            if next.is_some_and(|next| next > limit) {
                return Ok(None);
            }
            if let Some(col) = waiting {
                labels.reported += 1;
                return Ok(Some((col, labels.of_col[col].distance)));
            }
            if let Some((distance, col)) =
                labels.heap.pop(|col, at| labels.of_col[col as usize].position = at as u32)
            {
                labels.current = distance;
                labels.of_col[col as usize].position = SETTLED;
                labels.settled.push(col);
            }
        }
    }

    fn work(&self) -> usize {
        self.visits
    }

    fn via(&self, col: usize) -> u32 {
        if col as u32 == self.labels.end {
            self.labels.end_via
        } else {
            self.labels.of_col[col].via
        }
    }

    fn cost(&mut self, row: usize, col: usize) -> Fallible<G::Value> {
        self.graph.cost(row, col)
    }

    #[inline(always)]
    fn drain(&mut self, mut settled: impl FnMut(usize, G::Value)) -> Fallible {
        let labels = &mut self.labels;
        for &col in labels.settled.iter().chain(&*labels.closed) {
            self.watch.spend_scattered(G::Value::WORK)?;
            let distance =
                std::mem::replace(&mut labels.of_col[col as usize], Labels::BLANK).distance;
            settled(col as usize, distance);
        }
        for &(_, col) in labels.heap.entries() {
            self.watch.spend_scattered(G::Value::WORK)?;
            labels.of_col[col as usize] = Labels::BLANK;
        }
        labels.heap.clear();
        labels.settled.clear();
        labels.closed.clear();
        (labels.reported, labels.current) = (0, -G::Value::INFINITY);
        (labels.end, labels.end_distance) = (FREE, G::Value::INFINITY);
        Ok(())
    }
}
