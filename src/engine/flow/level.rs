//! A problem as the simplex method sees it, and the coarser ones that give it its first prices.

use super::{Amount, COLS, ENDLESS, ROWS, Shape};
use crate::demands::roughly;
use crate::engine::start::GOLDEN_RATIO;
use crate::engine::state::SkipCosts;
use crate::error::Fallible;
use crate::exact::Value;
use crate::runtime::Arena;

/// So many neighbours become one line of the next coarser level.
const GROUP: usize = 4;

/// A side is not made coarser than about this.
const FEWEST_LINES: usize = 24;

/// Some of a view's rows or columns. Each `span` of them in turn are one *group*, and one node.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub lines: &'a [u32],
    /// Each line's amount, roughly. Only groups of several read it.
    pub weights: &'a [f64],
    pub span: usize,
}

impl<'a> Side<'a> {
    pub fn of(lines: &'a [u32]) -> Self {
        Self { lines, weights: &[], span: 1 }
    }

    pub fn len(&self) -> usize {
        self.lines.len().div_ceil(self.span)
    }

    /// Its places in `lines`.
    pub fn members(&self, group: usize) -> std::ops::Range<usize> {
        group * self.span..self.lines.len().min((group + 1) * self.span)
    }

    /// The line that stands for a group: a heavy one, and of equals any.
    #[inline]
    pub fn leader(&self, group: usize) -> usize {
        if self.span == 1 {
            return self.lines[group] as usize;
        }
        let claim = |at: usize| {
            let lot = f64::from((at as u32).wrapping_mul(GOLDEN_RATIO)) / f64::from(u32::MAX);
            self.weights[at] * (1.0 + lot)
        };
        let best = self.members(group).max_by(|&a, &b| claim(a).total_cmp(&claim(b)));
        self.lines[best.unwrap_or_default()] as usize
    }
}

#[derive(Clone, Copy)]
pub(super) struct Line<W: Value> {
    pub most: Amount,
    /// How far short of that it may stay, paying its skip cost for each unit.
    pub slack: Amount,
    pub skip_cost: W::Compact,
}

#[derive(Clone, Copy)]
pub(super) struct Level<'a, W: Value> {
    pub sides: [Side<'a>; 2],
    /// The rows' and then the columns'. None has a most of 0.
    pub lines: &'a [Line<W>],
    /// Of each side's most.
    pub sums: [Amount; 2],
    pub count: Option<Amount>,
    pub per_pair: Amount,
    pub crumbs: Amount,
}

impl<'a, W: Value> Level<'a, W> {
    pub fn finest(
        lines: [&'a [u32]; 2],
        shape: &Shape<'_>,
        skip_costs: [SkipCosts<'_, W>; 2],
        arena: &mut Arena<'a>,
    ) -> Fallible<Self> {
        let rows = lines[ROWS].len();
        let all = &*arena.take_with(rows + lines[COLS].len(), |node| {
            let (side, at) = if node < rows { (ROWS, node) } else { (COLS, node - rows) };
            let line = lines[side][at] as usize;
            let [least, most] = (shape.bounds)(side, line);
            let skip_cost = if least < most { skip_costs[side].of(line) } else { W::ZERO };
            Line { most, slack: most - least, skip_cost: skip_cost.compact() }
        })?;
        let (of_rows, of_cols) = arena.take_mapped(all, |line| roughly(line.most))?.split_at(rows);
        let sides = [(ROWS, of_rows), (COLS, of_cols)].map(|(side, weights)| Side {
            lines: lines[side],
            weights,
            span: 1,
        });
        let Shape { count, per_pair, crumbs, .. } = *shape;
        let sums = [&all[..rows], &all[rows..]].map(|side| side.iter().map(|line| line.most).sum());
        Ok(Self { sides, lines: all, sums, count, per_pair, crumbs })
    }

    /// What the side's lines stay short of in all, if the count is fixed.
    pub fn shortfall(&self, side: usize) -> Option<Amount> {
        self.count.map(|count| self.sums[side] - count)
    }

    pub fn of_side(&self, side: usize) -> &'a [Line<W>] {
        let (rows, cols) = self.lines.split_at(self.sides[ROWS].len());
        [rows, cols][side]
    }

    /// Merges the groups of each side that is not far shorter than the other, unless both are short.
    pub fn coarser<'m>(&self, arena: &mut Arena<'m>) -> Fallible<Option<Level<'m, W>>>
    where
        'a: 'm,
    {
        let lengths = self.sides.map(|side| side.len());
        let factors = [ROWS, COLS].map(|side| {
            let is_long = lengths[side] >= GROUP * FEWEST_LINES;
            if is_long && lengths[side] * GROUP > lengths[1 - side] { GROUP } else { 1 }
        });
        if factors == [1; 2] {
            return Ok(None);
        }
        let sides = [ROWS, COLS]
            .map(|side| Side { span: self.sides[side].span * factors[side], ..self.sides[side] });
        let merged = |side: usize| {
            self.of_side(side).chunks(factors[side]).map(|group| Line {
                most: group.iter().map(|line| line.most).sum(),
                slack: group.iter().map(|line| line.slack).sum(),
                ..*group.iter().find(|line| line.slack > 0).unwrap_or(&group[0])
            })
        };
        arena.watch().spend_scattered(self.lines.len())?;
        let lines = arena
            .take_from(sides[ROWS].len() + sides[COLS].len(), merged(ROWS).chain(merged(COLS)))?;
        let per_pair =
            self.per_pair.saturating_mul((factors[ROWS] * factors[COLS]) as Amount).min(ENDLESS);
        Ok(Some(Level { sides, lines, per_pair, ..*self }))
    }
}
