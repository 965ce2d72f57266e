//! Resuming for any storage, shape and skip costs, by the engine's search.

use std::ops::Range;

use super::MOST_READS;
use super::duals::{Bound, inherited_gap, is_usable, still_tight, sum_and_size};
use crate::Cost;
use crate::calls::report::Report;
use crate::costs::{Reader, Storage, View};
use crate::engine::{
    self, ConvertedCosts, FREE, HeapFrontier, Matching, Recipient, augment_under, partner,
    search_whole_rows, sizes, with_rows, with_skip_costs,
};
use crate::error::{Fallible, Stop};
use crate::exact::{Rounded, Scale};
use crate::kernels::Kernels;
use crate::problem::Hints;
use crate::runtime::{Arena, Watch};

/// In place of a link: the row had no column, so it may have changed in any way.
const CHANGED: u32 = FREE;

/// False if the report has had no answer.
pub(in crate::calls) fn solve<T: Cost>(
    view: View<'_, T>,
    (hints, cutoff): (Hints<'_, T>, Option<T>),
    kernels: Kernels,
    report: &mut Report<'_, T>,
    mut arena: Arena<'_>,
) -> Fallible<bool> {
    let (watch, mut arena) = (arena.watch(), arena.scope());
    if view.rows == 0 || view.cols == 0 || matches!(view.storage, Storage::Points(_)) {
        return Ok(false);
    }
    // A row that may have changed must be a row here. Otherwise the order in memory decides.
    let mut view = view.in_memory_order();
    if view.transposed && (0..view.cols).any(|row| hints.col_of_row.get(row).is_none()) {
        view = engine::turned(view, &mut arena)?;
        if view.transposed {
            return Ok(false);
        }
    }
    watch.note_orientation(view.transposed);
    watch.note_start("resumed");
    watch.note_arithmetic("f64");
    let scale = Rounded { factor: if view.rules.maximize { -1.0 } else { 1.0 } };
    let Some(earlier) = Earlier::read(&view, scale, hints, &mut arena)? else { return Ok(false) };
    with_skip_costs(&view, scale, |skip_costs| {
        let mut arena = arena.scope();
        let matching = &mut Matching::new(view.rows, view.cols, skip_costs, &mut arena)?;
        if !matching.open_with(earlier.price) {
            return Ok(false);
        }
        let bound = earlier.bound::<T>(matching, cutoff.map(|cutoff| scale.value(cutoff)));
        let mut roots = Roots::new(&earlier, bound, watch);
        let outcome = if let Storage::Sparse(_) = view.storage {
            let mut arena = arena.scope();
            let graph = ConvertedCosts { reader: Reader::new(view, &mut arena)?, scale };
            let mut frontier = HeapFrontier::new(graph, view.cols, &mut arena)?;
            let reader = &mut frontier.graph.reader;
            let gap = earlier.keep::<T>(matching, watch, |row, col| {
                Ok(reader.cost(row, col)?.map_or(f64::INFINITY, |cost| scale.value(cost)))
            })?;
            let mut settle = || {
                let mut length = 0.0;
                while let Some((root, most)) = roots.next(matching, length)? {
                    length = augment_under(most, matching, &mut frontier, root, watch)?;
                }
                Ok(gap)
            };
            settle()
        } else {
            with_rows(&view, (scale.factor, kernels), false, arena.scope(), |mut rows, arena| {
                let gap = earlier.keep::<T>(matching, watch, |row, col| rows.cost(row, col))?;
                for row in (0..view.rows).filter(|&row| earlier.links[row] == CHANGED) {
                    if !rows
                        .get(row)?
                        .iter()
                        .fold(true, |all, &cost| all & (cost > f64::NEG_INFINITY))
                    {
                        rows.check(row)?;
                    }
                }
                let next = &mut |matching: &Matching<'_, f64>, length| roots.next(matching, length);
                search_whole_rows((matching, &mut rows), next, kernels, arena).map(|()| gap)
            })
        };
        let gap = match outcome {
            Err(Stop::Overflow) => return Ok(false),
            outcome => {
                outcome?
                    + hints
                        .row_duals
                        .iter()
                        .map(|dual| inherited_gap::<T>(dual.to_f64()))
                        .sum::<f64>()
            }
        };
        let sizes = sizes::<T, Rounded>(matching, earlier.price, watch)?.unwrap_or_default();
        Ok(sizes.are_safe::<T>(gap) && report.receive(&view, scale, matching, arena)?.is_none())
    })
}

/// The earlier optimum, in the engine's orientation and units.
struct Earlier<'m> {
    /// A column, which may be another row's too, `OUT` or [`CHANGED`].
    links: &'m [u32],
    /// No choice is worth less to its row. It means nothing for a row that has changed.
    values: &'m [f64],
    price: &'m [f64],
    /// The rows' values count it, and the objective does not.
    limit: f64,
}

impl<'m> Earlier<'m> {
    /// `None` if it is no answer to a problem of this shape, or its numbers are too large.
    #[inline]
    fn read<T: Cost>(
        view: &View<'_, T>,
        scale: Rounded,
        hints: Hints<'_, T>,
        arena: &mut Arena<'m>,
    ) -> Fallible<Option<Self>> {
        let (given_rows, given_cols) = view.as_given((view.rows, view.cols));
        let links = arena.take(view.rows, if view.transposed { engine::OUT } else { CHANGED })?;
        for given_row in 0..given_rows {
            match hints.col_of_row.get(given_row) {
                Some(given_col) if given_col >= given_cols => return Ok(None),
                Some(given_col) => {
                    let (row, col) = view.as_given((given_row, given_col));
                    links[row] = col as u32;
                }
                None => {}
            }
        }
        let limit = view.row_skips.of(0, view.rules).filter(|_| view.limited);
        let limit = limit.map_or(0.0, |limit| scale.value(limit));
        let (of_rows, of_cols) = view.as_given((hints.row_duals, hints.col_duals));
        let value = |dual: Option<T>| dual.map_or(f64::NAN, |dual| scale.value(dual));
        let values = arena.take_with(view.rows, |row| {
            if links[row] == CHANGED {
                return 0.0;
            }
            let skip_cost =
                view.row_skips.of(row, view.rules).map_or(f64::INFINITY, |cost| scale.value(cost));
            let value = value(of_rows.get(row)) + limit;
            if skip_cost < value { skip_cost } else { value }
        })?;
        let price = arena.take_with(view.cols, |col| value(of_cols.get(col)))?;
        let are_usable =
            |duals: &[f64]| duals.iter().fold(true, |all, &dual| all & is_usable::<T>(dual));
        let is_sound = is_usable::<T>(limit) && are_usable(values) && are_usable(price);
        Ok(is_sound.then_some(Self { links, values, price, limit }))
    }

    #[inline]
    fn bound<T: Cost>(&self, opened: &Matching<'_, f64>, cutoff: Option<f64>) -> Bound {
        let limits = self.limit * self.values.len() as f64;
        let duals = [self.values, &opened.price()[..opened.cols()]];
        let sums = cutoff.map_or([0.0; 2], |_| {
            let [of_rows, of_cols] = duals.map(sum_and_size);
            [of_rows[0] + of_cols[0] - limits, of_rows[1] + of_cols[1] + limits.abs()]
        });
        let changed_rows = self.links.iter().filter(|&&link| link == CHANGED).count();
        Bound::new::<T>(cutoff, sums, self.values.len() + opened.cols(), changed_rows)
    }

    /// Gives rows their choices back where those are no worse than they were, but for rounding.
    /// Returns the sum of what they may be behind by.
    #[inline(always)]
    fn keep<T: Cost>(
        &self,
        matching: &mut Matching<'_, f64>,
        watch: &Watch,
        mut cost: impl FnMut(usize, usize) -> Fallible<f64>,
    ) -> Fallible<f64> {
        let mut gap = 0.0;
        for (row, (&link, &value)) in self.links.iter().zip(self.values).enumerate() {
            watch.at_turn(row)?;
            let Some(col) = partner(link) else {
                if link != CHANGED {
                    matching.choose(row, None, value);
                }
                continue;
            };
            let (cost, price) = (cost(row, col)?, matching.price()[col]);
            if cost.is_nan() || cost == f64::NEG_INFINITY {
                return Err(Stop::Overflow);
            }
            if let Some(behind) = still_tight::<T>(cost, price, value)
                && matching.is_available(col)
            {
                matching.assign(row, col, cost);
                gap += behind;
            }
        }
        Ok(gap)
    }
}

/// The free rows, in the order in which they are searched from.
struct Roots<'s> {
    earlier: &'s Earlier<'s>,
    bound: Bound,
    /// Counts the rows twice, since those that have changed come first.
    turns: Range<usize>,
    most_visits: u64,
    watch: &'s Watch<'s>,
}

impl<'s> Roots<'s> {
    fn new(earlier: &'s Earlier<'s>, bound: Bound, watch: &'s Watch<'s>) -> Self {
        let rows = earlier.links.len();
        let turns = if bound.changed_rows > 0 { 0 } else { rows }..2 * rows;
        Self {
            earlier,
            bound,
            turns,
            most_visits: watch.statistics().visits() + (MOST_READS * rows) as u64,
            watch,
        }
    }

    /// Takes the length of the last search, or 0. Gives a row, and the length at which its search may
    /// give up. `Overflow` stands for anything that a warm start does better.
    fn next(
        &mut self,
        matching: &Matching<'_, f64>,
        length: f64,
    ) -> Fallible<Option<(usize, f64)>> {
        let (Earlier { links, values, .. }, rows) = (self.earlier, matching.rows());
        self.bound.after_search(length);
        let Some(row) = self.turns.find_map(|turn| match turn.checked_sub(rows) {
            None => (links[turn] == CHANGED).then_some(turn),
            Some(row) => (matching.col_of_row()[row] == FREE).then_some(row),
        }) else {
            return Ok(None);
        };
        if self.watch.statistics().visits() > self.most_visits {
            return Err(Stop::Overflow);
        }
        self.watch.set_progress(row, rows);
        Ok(Some((row, self.bound.before_search(values[row]))))
    }
}
