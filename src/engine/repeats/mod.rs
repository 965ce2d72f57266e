//! A start for repeated lines: a column for each seat, or a row for each unit of a supply.
//!
//! Twins tie wherever a search goes, and outbid one another to no purpose. So they are merged into one
//! line with a capacity. That problem's answer is then treated as a hint, which checks it in one pass.

mod groups;

use std::ops::ControlFlow;

use groups::{Groups, Side};

use super::attempt::Attempt;
use super::budgets::FEWEST_REPEATS;
use super::flow::{self, Shape};
use super::source::dense::Rows;
use super::start::NOISE;
use super::state::{OUT, ROUNDING, SkipCosts, WarmStart};
use crate::costs::{Storage, View};
use crate::demands::Amount;
use crate::error::{Fallible, Stop};
use crate::runtime::Arena;

/// The arena bytes that the merged problem may take, beyond a copy.
pub(super) fn memory(rows: usize, cols: usize) -> usize {
    const BYTES_PER_LINE: usize = 480;
    rows.saturating_add(cols).saturating_mul(BYTES_PER_LINE)
}

/// `memory` is what the arena is sure to have, so that the route does not depend on its size.
#[inline(never)]
pub(super) fn guess<'m>(
    rows: &mut Rows<'_>,
    attempt: &Attempt<'_, '_>,
    memory: usize,
    arena: &mut Arena<'m>,
) -> Fallible<Option<WarmStart<'m>>> {
    let skip_costs = [attempt.matching.row_skip_costs(), attempt.matching.col_skip_costs()];
    if skip_costs.iter().any(|side| matches!(side, SkipCosts::Each(_))) {
        return Ok(None);
    }
    // Trackers' problems take little more than one pass, so only the cheapest look is taken at them.
    let is_skipping = skip_costs.iter().all(SkipCosts::exist);
    for &of_cols in &[true, false][..if is_skipping { 1 } else { 2 }] {
        let Some(side) = side_of(rows, of_cols) else { return Ok(None) };
        let Some(evidence) = side.look(arena.scope())? else { continue };
        let (col_of_row, price) = (arena.take(rows.count, OUT)?, arena.take(rows.cols, 0.0)?);
        let mut arena = arena.scope();
        let groups = Groups::find(rows, of_cols, evidence, attempt.hardware.kernels, &mut arena)?;
        let Some(side) =
            side_of(rows, of_cols).filter(|side| is_worth_merging(side, &groups, memory))
        else {
            continue;
        };
        return match solve_merged(side, &groups, attempt, (col_of_row, price), arena) {
            // What is wrong with the whole, if anything, is for its own solve to find.
            Err(Stop::Infeasible | Stop::Overflow | Stop::InvalidCost { .. }) => Ok(None),
            outcome => {
                let rounding = if evidence.noise > 0.0 {
                    2.0 * NOISE
                } else {
                    ROUNDING * (groups.len() as f64).sqrt()
                };
                outcome.map(|()| {
                    Some(WarmStart { col_of_row, duals: price, of_rows: false, rounding })
                })
            }
        };
    }
    Ok(None)
}

fn side_of<'r>(rows: &'r Rows<'_>, of_cols: bool) -> Option<Side<'r>> {
    let (lines, others) = if of_cols { (rows.cols, rows.count) } else { (rows.count, rows.cols) };
    Some(Side { cells: rows.shared()?, of_cols, lines, others })
}

fn is_worth_merging(side: &Side<'_>, groups: &Groups<'_>, memory: usize) -> bool {
    let pairs = side.lines.min(side.others) as u64;
    // Equal costs are solved in one pass as they are.
    groups.len() > 1
        && groups.len() * FEWEST_REPEATS <= side.lines
        && flow::memory::<f64>([side.others, groups.len()], pairs) <= memory as u128
}

/// The merged problem's rows are the other side's lines, and its columns are the groups.
fn solve_merged(
    side: Side<'_>,
    groups: &Groups<'_>,
    attempt: &Attempt<'_, '_>,
    (col_of_row, price): (&mut [u32], &mut [f64]),
    mut arena: Arena<'_>,
) -> Fallible {
    let Side { of_cols, lines, others, .. } = side;
    let leaders = &*arena.take_with(groups.len(), |group| groups.member(group, 0) as u32)?;
    let dealt = arena.take(groups.len(), 0u32)?;
    let fill_row = |other: usize, out: &mut [f64]| {
        side.gather(other, leaders, out);
        ControlFlow::Continue(())
    };
    let view = View::plain([others, groups.len()], Storage::OnDemand(&fill_row));
    let [row_skip_costs, col_skip_costs] =
        [attempt.matching.row_skip_costs(), attempt.matching.col_skip_costs()];
    let skip_costs =
        if of_cols { [row_skip_costs, col_skip_costs] } else { [col_skip_costs, row_skip_costs] };
    let places = |side: usize, line| if side == 0 { 1 } else { groups.size(line) as Amount };
    let most_pairs = lines.min(others) as u64;
    let count = (!skip_costs.iter().all(SkipCosts::exist)).then_some(most_pairs.into());
    let bounds = &|side: usize, line| {
        [if skip_costs[side].exist() { 0 } else { places(side, line) }, places(side, line)]
    };
    let shape = Shape { bounds, count, per_pair: 1, crumbs: 0, most_pairs };
    let optimum = flow::estimate(&view, &shape, skip_costs, attempt.hardware, &mut arena)?;
    for pair in optimum.pairs.iter() {
        let (other, group) = (pair.row as usize, pair.col as usize);
        let line = groups.member(group, dealt[group] as usize);
        dealt[group] += 1;
        let (row, col) = if of_cols { (other, line) } else { (line, other) };
        col_of_row[row] = col as u32;
    }
    if of_cols {
        for group in 0..groups.len() {
            let members = (0..groups.size(group)).map(|index| groups.member(group, index));
            members.for_each(|col| price[col] = optimum.dual(1, group));
        }
    } else {
        price[..others].copy_from_slice(optimum.duals[0]);
    }
    Ok(())
}
