//! The smallest duals: those of the longer side, raised together as far towards 0 as they can go.
//!
//! When a line's dual rises, its partner's falls as much. So no line can rise further than 0, or
//! than another's rise plus the reduced cost of its pair with that one's partner. The greatest rises
//! are therefore the lengths of shortest paths over the reduced costs.

use crate::Cost;
use crate::costs::{Points, Reader, Storage, View};
use crate::engine::partner;
use crate::error::Fallible;
use crate::exact::{Scale, Value};
use crate::geometry::{Index, Wanted};
use crate::kernels::Kernels;
use crate::metric::MARGIN;
use crate::runtime::{Arena, Heap};

/// In place of a position in the heap.
const ABSENT: u32 = u32::MAX;

/// So many of a point's pairs are followed before the tree is asked for the rest.
const TIGHTEST: usize = 16;

/// Takes a line of the shorter side and its dual so far, and calls back with the others that may matter.
type SomePairs<'p, W> = &'p mut dyn FnMut(usize, W, &mut dyn FnMut(usize)) -> Fallible;

/// One side of an optimal assignment.
pub(super) struct Side<'s, W> {
    pub links: &'s [u32],
    pub duals: &'s mut [W],
}

/// Turns optimal duals of the default objective into the smallest.
#[inline(never)]
pub(super) fn make_smallest<T: Cost, S: Scale<T>>(
    view: &View<'_, T>,
    scale: S,
    [rows, cols]: [Side<'_, S::Value>; 2],
    mut arena: Arena<'_>,
) -> Fallible {
    let mut arena = arena.scope();
    let rows_are_longer = (view.rows, view.transposed) > (view.cols, false);
    let (short, long) = if rows_are_longer { (cols, rows) } else { (rows, cols) };
    let rise = arena.take(long.duals.len(), S::Value::ZERO)?;
    rise.iter_mut().zip(&*long.duals).for_each(|(rise, &dual)| *rise = -dual);

    let by_short_line = match view.storage {
        _ if !rows_are_longer => Some(*view),
        Storage::Sparse(sparse) => {
            let transposed = sparse.transposed([view.rows, view.cols], &mut arena)?;
            Some(view.flipped(Storage::Sparse(transposed)))
        }
        _ => view.transpose(),
    };
    let reader = Reader::new(by_short_line.unwrap_or(*view), &mut arena)?;
    let mut paths = Paths { reader, scale, short, long, rise };
    if by_short_line.is_some() {
        let points = by_short_line.as_ref().and_then(View::points_for_a_tree);
        match points.zip(scale.factor()) {
            Some((points, factor)) => paths.by_a_tree(points, factor, arena)?,
            None => paths.dijkstra(None, arena)?,
        }
    } else {
        paths.bellman_ford()?
    }

    let Paths { short, long, rise, reader, .. } = paths;
    for (line, &rise) in rise.iter().enumerate() {
        reader.watch.spend_scattered(S::Value::WORK)?;
        long.duals[line] = long.duals[line] + rise;
        if let Some(other) = partner(long.links[line]) {
            short.duals[other] = short.duals[other] - rise;
        }
    }
    Ok(())
}

struct Paths<'m, 's, T: Cost, S: Scale<T>> {
    reader: Reader<'m, T>,
    scale: S,
    short: Side<'s, S::Value>,
    long: Side<'s, S::Value>,
    /// For each line of the longer side, the most that it is yet known to be able to rise.
    rise: &'s mut [S::Value],
}

impl<T: Cost, S: Scale<T>> Paths<'_, '_, T, S> {
    /// First along each row's tightest few pairs, which most paths keep to. Then the tree shows the
    /// pairs that the risen duals would overprice, until there are none.
    fn by_a_tree(&mut self, points: &Points<'_, T>, factor: f64, mut arena: Arena<'_>) -> Fallible {
        let (mut arena, shape) = (arena.scope(), [self.short.links.len(), self.rise.len()]);
        let float = |value| S::rounded(value).unwrap_or_default();
        let mut index = Index::new(
            points,
            shape,
            (factor, Kernels::default()),
            |col| float(self.long.duals[col]),
            &mut arena,
        )?;
        let mut tightest = arena.stack(shape[0] * TIGHTEST)?;
        for line in 0..shape[0] {
            let found = index
                .query(line, Wanted::best(TIGHTEST, f64::INFINITY))?
                .map(|(col, _)| col as u32);
            tightest.extend(found.chain(std::iter::repeat(self.short.links[line])).take(TIGHTEST));
        }
        self.dijkstra(
            Some(&mut |line, _, visit| {
                tightest[line * TIGHTEST..][..TIGHTEST].iter().for_each(|&col| visit(col as usize));
                Ok(())
            }),
            arena.scope(),
        )?;
        index.reprice(|col| float(self.long.duals[col] + self.rise[col]))?;
        self.dijkstra(
            Some(&mut |line, dual, visit| {
                let ceiling = float(dual) + MARGIN * float(dual).abs();
                index
                    .query(line, Wanted::best(shape[1], ceiling.next_up()))?
                    .for_each(|(col, _)| visit(col));
                Ok(())
            }),
            arena,
        )
    }

    /// For a reader of the shorter side's lines. Most paths have no step or one, so every line is
    /// read once in order, and only those that are limited after their turn go through the heap.
    fn dijkstra(
        &mut self,
        mut pairs: Option<SomePairs<'_, S::Value>>,
        mut arena: Arena<'_>,
    ) -> Fallible {
        let Self { reader, scale, short, long, rise } = self;
        let mut heap = Heap::new(short.links.len(), &mut arena)?;
        let positions = arena.take(short.links.len(), ABSENT)?;
        for turn in 0.. {
            let line = if turn < short.links.len() {
                turn
            } else {
                let moved = |line: u32, at: usize| positions[line as usize] = at as u32;
                let Some((_, line)) = heap.pop(moved) else { break };
                line as usize
            };
            positions[line] = ABSENT;
            let (dual, from) = (short.duals[line], rise[short.links[line] as usize]);
            let mut relax = |other: usize, cost| {
                let most = from + reduced(scale.value(cost), dual, long.duals[other]);
                if most < rise[other]
                    && let Some(holder) = partner(long.links[other])
                {
                    rise[other] = most;
                    let position = positions[holder];
                    let moved = |line: u32, at: usize| positions[line as usize] = at as u32;
                    if position != ABSENT {
                        heap.lower(position as usize, most, moved);
                    } else if holder < turn {
                        heap.push(most, holder as u32, moved);
                    }
                }
            };
            match (&mut pairs, reader.view.storage) {
                (Some(pairs), Storage::Points(points)) => {
                    reader.watch.spend_scattered(TIGHTEST)?;
                    pairs(line, dual - from, &mut |other| {
                        points.cost(line, other).into_iter().for_each(|cost| relax(other, cost))
                    })?
                }
                _ => reader.each(line, relax)?,
            }
        }
        Ok(())
    }

    /// For a reader of the longer side's lines, which tells where paths come from and not where
    /// they lead. Passes run up and down in turn, so that ordered costs need few.
    fn bellman_ford(&mut self) -> Fallible {
        let Self { reader, scale, short, long, rise } = self;
        for pass in 0..short.links.len() {
            let mut changed = false;
            for turn in 0..rise.len() {
                let line = if pass % 2 == 0 { turn } else { rise.len() - 1 - turn };
                if partner(long.links[line]).is_none() {
                    continue;
                }
                reader.each(line, |other, cost| {
                    let step = reduced(scale.value(cost), short.duals[other], long.duals[line]);
                    let most = rise[short.links[other] as usize] + step;
                    if most < rise[line] {
                        (rise[line], changed) = (most, true);
                    }
                })?;
            }
            if !changed {
                break;
            }
        }
        Ok(())
    }
}

/// Rounding must not make it negative, or paths would shorten for ever.
#[inline(always)]
fn reduced<W: Value>(cost: W, short_dual: W, long_dual: W) -> W {
    let reduced = cost - long_dual - short_dual;
    if reduced < W::ZERO { W::ZERO } else { reduced }
}
