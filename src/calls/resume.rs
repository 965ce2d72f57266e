//! Solving again from an optimum of earlier costs, which have since only got worse.
//!
//! The earlier duals are then still feasible. So each row whose pair is still tight keeps it, and each
//! other row needs one search. Whatever this cannot vouch for, it leaves to a warm start.

use super::report::Report;
use crate::Cost;
use crate::costs::{Reader, Storage, View};
use crate::engine::{
    self, Assignment, ConvertedCosts, EXACT_INTEGERS, FREE, Frontier, HeapFrontier, Matching,
    ROUNDING, Recipient, TOLERANCE, WholeRows, augment_under, partner, sizes, with_rows,
    with_skip_costs,
};
use crate::error::{Fallible, Stop};
use crate::exact::{Rounded, Scale, Value};
use crate::kernels::{Kernels, vectorized};
use crate::problem::Hints;
use crate::runtime::{Arena, Watch};

/// Once the searches have read each row this often, a warm start is the quicker way.
const MOST_READS: u64 = 8;

/// In place of a link: the row had no column, so it may have changed in any way.
const CHANGED: u32 = FREE;

/// False if the report has had no answer.
pub(super) fn solve<T: Cost>(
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
    let bound = Bound::new::<T>(&earlier, cutoff.map(|cutoff| scale.value(cutoff)));
    with_skip_costs(&view, scale, |skip_costs| {
        let mut arena = arena.scope();
        let matching = &mut Matching::new(view.rows, view.cols, skip_costs, &mut arena)?;
        if !matching.open_with(earlier.price) {
            return Ok(false);
        }
        let searches = Searches { earlier: &earlier, bound, watch };
        let outcome = if let Storage::Sparse(_) = view.storage {
            let mut arena = arena.scope();
            let graph = ConvertedCosts { reader: Reader::new(view, &mut arena)?, scale };
            let mut frontier = HeapFrontier::new(graph, view.cols, &mut arena)?;
            let reader = &mut frontier.graph.reader;
            let gap = earlier.keep::<T>(matching, watch, |row, col| {
                Ok(reader.cost(row, col)?.map_or(f64::INFINITY, |cost| scale.value(cost)))
            })?;
            searches.settle(matching, &mut frontier).map(|()| gap)
        } else {
            with_rows(
                &view,
                (scale.factor, kernels),
                false,
                arena.scope(),
                |mut rows, mut arena| {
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
                    searches.settle_by_whole_rows(matching, rows, kernels, &mut arena).map(|()| gap)
                },
            )
        };
        let gap = match outcome {
            Err(Stop::Overflow) => return Ok(false),
            outcome => outcome?,
        };
        let sizes = sizes::<T, Rounded>(matching, earlier.price, watch)?.unwrap_or_default();
        Ok(sizes.are_safe::<T>(gap) && report.receive(&view, scale, matching, arena)?.is_none())
    })
}

/// The earlier optimum, in the engine's orientation and units.
struct Earlier<'m> {
    /// A column, which may be another row's too, `OUT` or [`CHANGED`].
    links: &'m [u32],
    /// No column is worth less to its row. It means nothing for a row that has changed.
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
            if links[row] == CHANGED { 0.0 } else { value(of_rows.get(row)) + limit }
        })?;
        let price = arena.take_with(view.cols, |col| value(of_cols.get(col)))?;
        let is_usable =
            |value: f64| if T::INTEGRAL { value.abs() <= EXACT_INTEGERS } else { value.is_tame() };
        let are_usable =
            |values: &[f64]| values.iter().fold(true, |all, &value| all & is_usable(value));
        let is_sound = is_usable(limit) && are_usable(values) && are_usable(price);
        Ok(is_sound.then_some(Self { links, values, price, limit }))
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
        let (rounding, mut gap) = (if T::INTEGRAL { 0.0 } else { ROUNDING }, 0.0);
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
            let behind = cost - price - value.min(matching.out_value(row));
            if behind <= rounding * (value.abs() + price.abs()) && matching.is_available(col) {
                matching.assign(row, col, cost);
                gap += behind.max(0.0);
            }
        }
        Ok(gap)
    }
}

/// How far the duals are from showing that the cutoff cannot be beaten.
#[derive(Clone, Copy)]
struct Bound {
    /// The cutoff, less the duals of the columns and of the rows that have not changed.
    slack: f64,
    /// The share of each further dual by which rounding may have raised it.
    doubt: f64,
}

impl Bound {
    #[inline]
    fn new<T: Cost>(earlier: &Earlier<'_>, cutoff: Option<f64>) -> Self {
        let Some(cutoff) = cutoff else { return Self { slack: f64::INFINITY, doubt: 0.0 } };
        let limits = earlier.limit * earlier.values.len() as f64;
        let duals = earlier.values.iter().chain(earlier.price);
        let (sum, size) = duals
            .fold((-limits, limits.abs() + cutoff.abs()), |(sum, size), dual| {
                (sum + dual, size + dual.abs())
            });
        let lines = (earlier.values.len() + earlier.price.len()) as f64;
        let is_exact = T::INTEGRAL && size <= EXACT_INTEGERS;
        let doubt = if is_exact { 0.0 } else { 2.0 * TOLERANCE + lines * f64::EPSILON };
        Self { slack: cutoff - sum + doubt * size, doubt }
    }
}

struct Searches<'s> {
    earlier: &'s Earlier<'s>,
    bound: Bound,
    watch: &'s Watch<'s>,
}

impl Searches<'_> {
    /// Both cost types share it.
    #[inline(never)]
    fn settle_by_whole_rows(
        &self,
        matching: &mut Matching<'_, f64>,
        mut rows: engine::Rows<'_>,
        kernels: Kernels,
        arena: &mut Arena<'_>,
    ) -> Fallible {
        vectorized!(kernels, simd => self.settle(matching, &mut WholeRows::new(simd, &mut rows, arena)?))
    }

    /// A search raises the sum of the duals by what it raises its row's. Rows that have changed have no
    /// dual yet, so they come first. `Overflow` stands for anything that a warm start does better.
    #[inline(always)]
    fn settle(
        &self,
        matching: &mut Matching<'_, f64>,
        frontier: &mut impl Frontier<Value = f64>,
    ) -> Fallible {
        let (Earlier { links, values, .. }, Bound { mut slack, doubt }) =
            (self.earlier, self.bound);
        let rows = matching.rows();
        let most_visits = self.watch.statistics().visits() + MOST_READS * rows as u64;
        let mut unbounded = links.iter().filter(|&&link| link == CHANGED).count();
        let changed =
            (0..if unbounded > 0 { rows } else { 0 }).filter(|&row| links[row] == CHANGED);
        for row in changed.chain(0..rows) {
            if matching.col_of_row()[row] != FREE {
                continue;
            } else if self.watch.statistics().visits() > most_visits {
                return Err(Stop::Overflow);
            }
            unbounded = unbounded.saturating_sub(1);
            slack += values[row];
            let most = if unbounded > 0 { f64::INFINITY } else { slack + doubt * slack.abs() };
            self.watch.set_progress(row, rows);
            let length = augment_under(most, matching, frontier, row, self.watch)?;
            slack -= length - doubt * length.abs();
        }
        Ok(())
    }
}
