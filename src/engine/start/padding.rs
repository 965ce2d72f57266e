//! A guess for a rectangle that was padded to a square with constant rows and columns.
//!
//! Every search would go through all the padding, where the dummy node does its work at once. So the
//! rectangle, or *core*, is solved alone, and its answer is treated as a hint.

use crate::Cost;
use crate::costs::{Skips, Storage, View};
use crate::engine::attempt::Attempt;
use crate::engine::plan::{Setback, is_worth_turning};
use crate::engine::source::dense::Rows;
use crate::engine::state::{FREE, Matching, ROUNDING, SkipCosts, WarmStart, partner};
use crate::error::{Fallible, Stop};
use crate::exact::Value;
use crate::kernels::{Kernels, vectorized};
use crate::runtime::Arena;

/// The arena bytes that the core takes, beyond its lists and a copy.
pub(in crate::engine) fn memory(side: usize) -> usize {
    side.saturating_mul(128)
}

/// Less padding than this does no harm.
const FEWEST_LINES: usize = 4;

/// Where the padding is cheaper than the core, each spare line of it undoes a pair, by a long search.
const FEW_TEMPTED: usize = 8;

/// `solve` makes one attempt on the core.
pub(in crate::engine) fn guess<'m, T: Cost>(
    view: &View<'_, T>,
    rows: &mut Rows<'_>,
    whole: &Attempt<'_, '_>,
    arena: &mut Arena<'m>,
    solve: impl Fn(&View<'_, T>, &mut Attempt<'_, '_>, Arena<'_>) -> Fallible<Option<Setback>>,
) -> Fallible<Option<WarmStart<'m>>> {
    if view.is_masked()
        || view.is_column_major()
        || !matches!(view.storage, Storage::Dense(_) | Storage::Dense32(_))
    {
        return Ok(None);
    }
    let Some(padding) = Padding::find(rows, whole.hardware.kernels)? else { return Ok(None) };
    let storage = match view.storage {
        Storage::Dense(cells) => Storage::Dense(cells.top_left(padding.core)),
        Storage::Dense32(cells) => Storage::Dense32(cells.top_left(padding.core)),
        _ => return Ok(None),
    };
    let mut core = View { rules: view.rules, ..View::plain(padding.core, storage) };
    if padding.limit.is_some() {
        (core.row_skips, core.col_skips) = (Skips::Same(T::default()), Skips::Same(T::default()));
    }
    let (col_of_row, price) = (arena.take(view.rows, FREE)?, arena.take(view.cols, 0.0)?);
    for is_turned in [padding.limit.is_none() && is_worth_turning(core.rows, core.cols), true] {
        let core = core.transpose().filter(|_| is_turned).unwrap_or(core);
        let skip_costs =
            [(core.row_skips, padding.limit), (core.col_skips, None)].map(|side| match side {
                (Skips::Never, _) => SkipCosts::Never,
                (_, skip_cost) => SkipCosts::Same(skip_cost.unwrap_or(0.0)),
            });
        let mut arena = arena.scope();
        let matching = &mut Matching::new(core.rows, core.cols, skip_costs, &mut arena)?;
        let opening = arena.take(core.cols, 0.0)?;
        match solve(&core, &mut Attempt { matching, opening, ..*whole }, arena) {
            Ok(Some(_)) => continue,
            // What is wrong with the whole, if anything, is for its own solve to find.
            Err(Stop::Infeasible | Stop::Overflow | Stop::InvalidCost { .. }) => break,
            outcome => outcome?,
        };
        padding.extend(matching, is_turned, col_of_row, price);
        return Ok(Some(WarmStart {
            col_of_row,
            duals: price,
            of_rows: false,
            rounding: 4.0 * ROUNDING,
        }));
    }
    Ok(None)
}

struct Padding {
    core: [usize; 2],
    /// The costs beside the core, below it, and in the corner.
    beside: f64,
    below: f64,
    corner: f64,
    /// The cost limit that it stands for, if that binds and there is room for the whole core to stay out.
    limit: Option<f64>,
}

impl Padding {
    /// Where there is none it reads three rows or so.
    fn find(rows: &mut Rows<'_>, kernels: Kernels) -> Fallible<Option<Self>> {
        let are_all = |costs: &[f64], same: f64| vectorized!(kernels, _simd => costs.iter().fold(true, |all, &cost| all & (cost == same)));
        let (side, last) = (rows.cols, rows.get(rows.cols - 1)?);
        let (below, corner) = (last[0], last[side - 1]);
        let split = last.iter().position(|&cost| cost != below).unwrap_or(side);
        let mut height = side;
        while height > 0 && {
            let (left, right) = rows.get(height - 1)?.split_at(split);
            are_all(left, below) && are_all(right, corner)
        } {
            height -= 1;
        }
        let first = rows.get(0)?;
        let beside = first[side - 1];
        let of_core = || first.iter().copied().filter(|&cost| cost != beside);
        let (least, worst) =
            (of_core().fold(f64::MAX, f64::min), of_core().fold(f64::MIN, f64::max));
        let (mut width, mut row) = (0, 0);
        while row < height && width < side {
            let rest = &rows.get(row)?[width..];
            if !are_all(rest, beside) {
                width += rest.iter().rposition(|&cost| cost != beside).map_or(0, |at| at + 1);
            }
            row += 1;
        }
        // The core's last lines may happen to look like padding, but not the other way round.
        let width = if split < side && height < side && width <= split { split } else { width };
        let limit = beside + below - corner;
        let is_padded = height.min(width) > 0
            && height + width + FEWEST_LINES <= 2 * side
            && (height == side || split == side || split == width)
            && (width == side || beside.is_tame())
            && (height == side || below.is_tame() && corner.is_tame());
        let spare = side - height.max(width);
        let is_tempting = limit <= least && height + width > side && spare > FEW_TEMPTED;
        let limit = (height + width <= side && limit < worst).then_some(limit);
        Ok((is_padded && !is_tempting).then_some(Self {
            core: [height, width],
            beside,
            below,
            corner,
            limit,
        }))
    }

    /// From the core's answer to pairs and prices for the square.
    fn extend(
        &self,
        core: &Matching<'_, f64>,
        is_turned: bool,
        col_of_row: &mut [u32],
        price: &mut [f64],
    ) {
        let [height, width] = self.core;
        let mut links = [core.col_of_row(), core.row_of_col()];
        links.rotate_left(usize::from(is_turned));
        let dual = |of_cols: bool, line: usize| match of_cols == is_turned {
            true => core.row_dual(line) + core.dummy_price(),
            false => core.price()[line] - core.dummy_price(),
        };
        let greatest =
            |of_cols, lines| (0..lines).map(|line| dual(of_cols, line)).fold(f64::MIN, f64::max);
        // No row of the core may prefer the padding's columns. Its own rows must be content with them,
        // and with the core's columns that are out.
        let highest = self.beside - greatest(false, height);
        let lowest = self.corner - self.below + greatest(true, width);
        let of_padding = highest.min(match core.pairs().count() {
            pairs if pairs < height => highest,
            pairs if pairs < width => lowest,
            _ => lowest.max(0.0),
        });
        for (col, price) in price.iter_mut().enumerate() {
            *price = if col < width { dual(true, col) } else { of_padding };
        }
        let mut padding_cols = width as u32..price.len() as u32;
        for (col, &link) in col_of_row.iter_mut().zip(links[0]) {
            *col = partner(link).map_or_else(|| padding_cols.next().unwrap_or(FREE), |_| link);
        }
        let left_out = (0..width as u32).filter(|&col| partner(links[1][col as usize]).is_none());
        col_of_row[height..]
            .iter_mut()
            .zip(left_out.chain(padding_cols))
            .for_each(|(link, col)| *link = col);
    }
}
