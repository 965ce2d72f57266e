//! How much memory a call needs. Most of it is reserved and never touched.

use crate::costs::{Storage, View};
use crate::demands::{Count, Demands, Kind};
use crate::engine::flow;
use crate::error::{Fallible, Stop};
use crate::exact::Wide;
use crate::runtime::{Watch, Workspace};
use crate::{Cost, Matrix, engine};

/// Lines are numbered in 32 bits, with a few values set aside.
const MOST_LINES: usize = i32::MAX as usize;

/// Each piece of the arena is aligned, and some are padded to whole vector blocks.
const PADDING: usize = 16 << 10;

/// For each line: links, prices, labels, queues and outputs, in f64 or i128, and a largest matching.
const USUAL_PER_LINE: usize = 300;

/// The same where a column's price, distance and heap key are each a [`Wide`].
const WORST_PER_LINE: usize = 3 * size_of::<Wide>() + 120;

/// For each sparse entry: a largest matching's copy, that of a block, and the engine's own. A transposed
/// copy, or a point's coordinate, needs no more.
const PER_ENTRY: usize = 36;
const PER_ENTRY_OF_A_SUBSET: usize = 12;

/// The most allowed pairs of costs that are not sparse that a largest matching copies to a list.
/// Beyond an eighth of the cells, vector code reads a whole row about as fast.
/// In the caller's memory it keeps within 1 KiB a line and 4 MiB, like everything else.
pub(super) fn most_listed(rows: usize, cols: usize, is_placed: bool) -> usize {
    let (per_line, fixed) = if is_placed { (20, 115_000) } else { (24, 1 << 20) };
    let affordable = rows.saturating_add(cols).saturating_mul(per_line).saturating_add(fixed);
    affordable.min(rows.saturating_mul(cols) / 8)
}

/// Costs that are listed are solved as sparse ones, so the list takes the place of the `engine`'s memory.
#[inline]
fn with_list(engine: usize, rows: usize, cols: usize, is_placed: bool) -> usize {
    engine.max(most_listed(rows, cols, is_placed).saturating_mul(PER_ENTRY))
}

/// How many pairs of each row a ranking of `k` keeps at hand. It uses about log k.
pub(super) fn shortlisted_per_row(k: usize) -> usize {
    (2 * k.max(1).ilog2() as usize).max(8)
}

/// What a ranking of `k` needs for each line, where a value takes this many bytes.
fn ranking_per_line(k: usize, value: usize) -> Option<usize> {
    let graph = 7 * value + 192 + 80 * shortlisted_per_row(k);
    // Each assignment may add a cycle, a part for each of its edges, and a tree, and may lead.
    if k == 0 { Some(0) } else { k.checked_mul(3 * value + 56)?.checked_add(graph) }
}

/// Under a limit the number of pairs is not known. The arena grows if this is too few.
const LIKELY_PAIRS_PER_LINE: u64 = 4;

/// Up to here the worst case is reserved at once, so that no later costs can cause an allocation.
const ALWAYS_AFFORDABLE: usize = 64 << 20;

/// Stands for a worst case that no block can hold. On 32-bit targets the usual case may still fit.
const BEYOND_ANY_BLOCK: usize = isize::MAX as usize;

/// Allocators keep a freed block up to about this size, and give the pages of a larger one back.
const KEPT_BY_ALLOCATORS: usize = 31 << 20;

/// Up to this many lines, checking an array with an item for each takes milliseconds at most.
const QUICKLY_CHECKED: usize = 1 << 20;

/// No call reserves less than this for each line, and none gets by with less than a link.
const LEAST_RESERVED_PER_LINE: usize = 64;
const LEAST_USED_PER_LINE: usize = size_of::<u32>();

/// Refuses more lines than there is memory for. A call's whole need is known only once its bounds,
/// offsets and skip costs have been read, which for such a size would take many seconds.
#[inline]
pub(crate) fn refuse_absurd_size<T: Cost>(
    matrix: &Matrix<'_, T>,
    workspace: &mut Workspace<'_>,
) -> Fallible {
    let lines = matrix.rows.saturating_add(matrix.cols);
    if lines <= QUICKLY_CHECKED {
        return Ok(());
    }
    if matrix.rows.max(matrix.cols) > MOST_LINES {
        return Err(Stop::OutOfMemory);
    }
    let is_placed = matches!(workspace, Workspace::Borrowed(_));
    let per_line = if is_placed { LEAST_USED_PER_LINE } else { LEAST_RESERVED_PER_LINE };
    let bytes = lines.saturating_mul(per_line);
    let has_room = workspace.arena(bytes, &Watch::default())?.free_bytes() >= bytes;
    if has_room { Ok(()) } else { Err(Stop::OutOfMemory) }
}

#[derive(Clone, Copy)]
pub(crate) struct Need {
    /// Enough unless float costs need more than 128 bits to be told apart.
    usual: usize,
    pub worst: usize,
    most_at_first: usize,
}

impl Need {
    /// `lists_pairs` says that the call finds a largest matching, which may list the allowed pairs.
    #[inline]
    pub fn of<T: Cost>(matrix: &Matrix<'_, T>, k: usize, lists_pairs: bool) -> Option<Self> {
        let across = matrix.transposed != matrix.storage.is_column_major();
        let (rows, cols) =
            if across { (matrix.cols, matrix.rows) } else { (matrix.rows, matrix.cols) };
        let or_list =
            |engine| if lists_pairs { with_list(engine, rows, cols, false) } else { engine };
        match &matrix.storage {
            Storage::Sparse(sparse) => Self::new(rows, cols, sparse.entries(), k, || 0),
            Storage::Points(points) => {
                let engine = || or_list(engine::memory(rows.min(cols), rows.max(cols)));
                let need = Self::new(rows, cols, points.coordinates(), k, engine)?;
                let tree = engine::memory_for_a_tree([rows, cols], points.dimensions);
                Some(Self {
                    usual: tree.filter(|_| k == 0 && !lists_pairs).unwrap_or(need.usual),
                    ..need
                })
            }
            _ => Self::new(rows, cols, 0, k, || or_list(engine::memory(rows, cols))),
        }
    }

    /// A bound on [`Self::of`] for the matrices of the short path, which takes no time to work out.
    pub fn at_most_for_short(lines: usize) -> usize {
        2 * PADDING + lines * WORST_PER_LINE
    }

    /// With capacities or amounts.
    pub fn within<T: Cost>(view: &View<'_, T>, demands: &Demands<'_, T>) -> Option<Self> {
        let most = super::flow::most_pairs(view, demands);
        let likely = match (&demands.kind, demands.count) {
            (Kind::Capacities(_), Count::Exactly(pairs)) => pairs as u64,
            (Kind::Capacities(_), Count::Free) => {
                LIKELY_PAIRS_PER_LINE * (view.rows as u64 + view.cols as u64)
            }
            _ => most,
        };
        let stored = match &view.storage {
            Storage::Points(points) => points.coordinates(),
            Storage::Sparse(sparse) => sparse.entries(),
            _ => 0,
        };
        let is_turned = flow::is_worth_turning(view, demands.most_pairs());
        let lines = if is_turned { [view.cols, view.rows] } else { [view.rows, view.cols] };
        Some(Self {
            most_at_first: usize::MAX,
            usual: Self::with_entries(flow::memory::<f64>(lines, likely.min(most)), stored)?,
            worst: Self::for_flow([view.rows, view.cols], stored, most).unwrap_or(BEYOND_ANY_BLOCK),
        })
    }

    /// Enough for any call with capacities whose maxima allow this many pairs.
    pub fn for_pairs(rows: usize, cols: usize, entries: usize, pairs: u64) -> Option<usize> {
        Some(Self::for_any(rows, cols, entries, 0)?.max(Self::for_flow(
            [rows, cols],
            entries,
            pairs,
        )?))
    }

    fn for_flow([rows, cols]: [usize; 2], entries: usize, pairs: u64) -> Option<usize> {
        let either_way = [[rows, cols], [cols, rows]].map(|lines| {
            let exact = flow::memory::<i128>(lines, pairs).max(flow::memory::<Wide>(lines, pairs));
            flow::memory::<f64>(lines, pairs).max(exact)
        });
        Self::with_entries(either_way[0].max(either_way[1]), entries)
    }

    fn with_entries(bytes: u128, entries: usize) -> Option<usize> {
        let bytes = bytes + entries as u128 * PER_ENTRY as u128 + PADDING as u128;
        isize::try_from(bytes).ok().map(|bytes| bytes as usize)
    }

    /// Enough for any call without capacities.
    pub fn for_any(rows: usize, cols: usize, entries: usize, k: usize) -> Option<usize> {
        let plain = Self::for_plain(rows, cols, entries, k)?;
        Some(plain.max(Self::for_flow([rows, cols], entries, rows as u64 + cols as u64)?))
    }

    fn for_plain(rows: usize, cols: usize, entries: usize, k: usize) -> Option<usize> {
        let either_way = || engine::memory(rows, cols).max(engine::memory(cols, rows));
        Self::new(rows, cols, entries, k, || with_list(either_way(), rows, cols, true))
            .map(|need| need.worst)
            .filter(|&bytes| bytes < BEYOND_ANY_BLOCK)
    }

    #[inline]
    fn new(
        rows: usize,
        cols: usize,
        entries: usize,
        k: usize,
        engine: impl FnOnce() -> usize,
    ) -> Option<Self> {
        if rows.max(cols) > MOST_LINES {
            return None;
        }
        let lines = rows.checked_add(cols)?;
        let per_entry = PER_ENTRY + if k == 0 { 0 } else { PER_ENTRY_OF_A_SUBSET };
        let shared = entries.checked_mul(per_entry)?.checked_add(PADDING)?;
        let usual = lines.checked_mul(USUAL_PER_LINE)?.checked_add(engine())?;
        let worst = lines.saturating_mul(WORST_PER_LINE).max(usual);
        let total = |solve: usize, value: usize| {
            let bytes = ranking_per_line(k, value)?
                .checked_mul(lines.checked_add(8)?)?
                .checked_add(solve)?
                .checked_add(shared)?;
            (bytes <= isize::MAX as usize).then_some(bytes)
        };
        Some(Self {
            most_at_first: usize::MAX,
            usual: total(usual, size_of::<i128>())?,
            worst: total(worst, size_of::<Wide>()).unwrap_or(BEYOND_ANY_BLOCK),
        })
    }

    /// For a solver that is freed after the call. Fresh pages can cost an easy sparse problem as much as its
    /// solve, and it needs about half of the usual.
    pub fn lean(self) -> Self {
        let is_near = self.usual / 2 <= KEPT_BY_ALLOCATORS;
        Self { most_at_first: if is_near { KEPT_BY_ALLOCATORS } else { usize::MAX }, ..self }
    }

    pub fn first_try(self) -> usize {
        self.most_at_first.min(if self.worst <= ALWAYS_AFFORDABLE {
            self.worst
        } else {
            self.usual
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_bound_covers_every_short_shape() {
        for (rows, cols) in (1..=64).flat_map(|rows| (1..=64).map(move |cols| (rows, cols))) {
            let need = Need::for_plain(rows, cols, 0, 0).unwrap();
            assert!(need <= Need::at_most_for_short(rows + cols), "{rows} x {cols}: {need}");
        }
    }
}
