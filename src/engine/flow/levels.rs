//! Solves ever finer levels, each from the prices of the last, and reads the optimum from the finest.

use super::basis::{Arc, Basis};
use super::costs::{Costs, Groups};
use super::level::{Level, Line, Side};
use super::listing::{LISTED, Lister, most_arcs, most_partners};
use super::network::{Network, OTHER_NODES};
use super::opening::Guess;
use super::optimum::{Optimum, Pair};
use super::rounds::Numbers;
use super::shortlist::Shortlist;
use super::{COLS, ROWS, Shape, quantile};
use crate::engine::plan::Start;
use crate::engine::state::SkipCosts;
use crate::error::{Fallible, Stop};
use crate::exact::Value;
use crate::kernels::LANES;
use crate::runtime::{Arena, sort};

/// Where the first prices come from.
#[derive(Clone, Copy)]
pub(super) enum Opening<'a, W> {
    Zero,
    /// The coarser levels.
    Estimated,
    /// One for each of the view's columns.
    Hinted(&'a dyn Fn(usize) -> W),
}

/// One solve.
pub(super) struct Levels<'a, W> {
    pub costs: &'a mut dyn Costs<W>,
    pub numbers: Numbers<W>,
    pub opening: Opening<'a, W>,
    /// The room for pairs.
    pub most_pairs: usize,
}

type Read<'r, W> = &'r mut dyn FnMut(&Network<'_, W>, &Lister<'_, '_, W>) -> Fallible;

/// On saturated costs, a sample helps only where a column has this many rows.
const HOLDERS_WHEN_SATURATED: usize = 64;

/// A sample's prices help if they spread over this many times the reach. Otherwise they are mostly noise.
const TELLING_SPREAD: usize = 2;

/// The arena bytes for so many lines and pairs, beyond those of the costs.
pub(super) fn memory<W: Value>(lines: [usize; 2], pairs: u64) -> u128 {
    let (lines, pairs) = (lines.map(|lines| lines as u128), u128::from(pairs));
    // Its places in the order and in a selection, its weight, and its dual.
    let shared = 3 * size_of::<u32>()
        + size_of::<f64>()
        + size_of::<W::Compact>()
        + size_of::<Line<W>>()
        + Basis::<W>::BYTES_PER_NODE;
    let of_sides = [ROWS, COLS].map(|side| {
        (lines[side] + (OTHER_NODES + LANES + LISTED) as u128)
            * (shared + Lister::<W>::BYTES_PER_LINE[side]) as u128
    });
    of_sides[ROWS]
        + of_sides[COLS]
        + most_partners::<W>(lines, pairs) * size_of::<u32>() as u128
        + most_arcs::<W>(lines, pairs) * size_of::<Arc<W>>() as u128
        + pairs * size_of::<Pair<W>>() as u128
}

impl<W: Value> Levels<'_, W> {
    /// False if rounding has misled it.
    pub fn solve(
        &mut self,
        shape: &Shape<'_>,
        skip_costs: [SkipCosts<'_, W>; 2],
        found: &mut Optimum<'_, W>,
        mut arena: Arena<'_>,
    ) -> Fallible<bool> {
        let mut arena = arena.scope();
        // Each side's open lines, and then the closed ones, which can move nothing.
        let mut orders: [(&[u32], usize); 2] = [(&[], 0); 2];
        for (side, order) in orders.iter_mut().enumerate() {
            let lines = arena.take(found.duals[side].len(), 0)?;
            let mut open = 0;
            for line in 0..lines.len() {
                arena.watch().at_turn(line)?;
                let is_open = (shape.bounds)(side, line)[1] > 0;
                lines[if is_open { open } else { lines.len() - 1 - (line - open) }] = line as u32;
                open += usize::from(is_open);
            }
            let (open_lines, closed_lines) = lines.split_at_mut(open);
            self.costs.arrange(side, open_lines, arena.scope())?;
            self.costs.arrange(side, closed_lines, arena.scope())?;
            *order = (lines, open);
        }
        let open = orders.map(|(lines, open)| &lines[..open]);
        let mut inner = arena.scope();
        let level = Level::finest(open, shape, skip_costs, &mut inner)?;
        let read: Read<'_, W> = &mut |network, lister| found.read(network, lister);
        if !self.solve_level(level, false, read, inner)? {
            return Ok(false);
        }
        self.price_closed_lines(orders, found, arena).map(|()| true)
    }

    fn solve_level(
        &mut self,
        level: Level<'_, W>,
        is_rough: bool,
        read: Read<'_, W>,
        mut arena: Arena<'_>,
    ) -> Fallible<bool> {
        let mut arena = arena.scope();
        let [rows, cols] = level.sides.map(|side| side.len());
        let numbers = Numbers { are_whole: self.numbers.are_whole && !is_rough, ..self.numbers };
        let [most_arcs, most_partners] = [most_arcs::<W>, most_partners::<W>].map(|most| {
            most([rows as u128, cols as u128], self.most_pairs as u128)
                .try_into()
                .unwrap_or(usize::MAX)
        });
        let guided = if self.costs.groups() == Groups::Centred { (rows + cols) / 4 + 2 } else { 0 };
        let (price, pairs) = (arena.take(cols, W::ZERO.compact())?, arena.stack(guided)?);
        let (mut guess, opening) =
            (Guess { price, reach: None, pairs, groups: [1; 2] }, self.opening);
        let start = match opening {
            Opening::Estimated if self.estimate(level, &mut guess, arena.scope())? => {
                if guided > 0 { Start::Centroids } else { Start::Subsample }
            }
            Opening::Hinted(hint) => {
                let hints = level.sides[COLS].lines.iter().map(|&col| hint(col as usize));
                guess.price.iter_mut().zip(hints).for_each(|(price, hint)| *price = hint.compact());
                Start::Warm
            }
            _ => Start::Greedy,
        };
        arena.watch().note_start(start.name());
        let mut is_solved = false;
        self.costs.with_candidates(level.sides, arena, &mut |costs, mut arena| {
            let mut arena = arena.scope();
            let mut network = Network::new(level, most_arcs, numbers.are_whole, &mut arena)?;
            let mut lister = Lister::new(&network, costs, most_partners, &mut arena)?;
            network.open(&mut lister, &guess, arena)?;
            is_solved = network.solve(&mut lister, numbers, is_rough)?;
            if is_solved { read(&network, &lister) } else { Ok(()) }
        })?;
        Ok(is_solved)
    }

    /// Makes the guess that the next coarser level suggests, if there is one and it suggests any.
    fn estimate(
        &mut self,
        level: Level<'_, W>,
        guess: &mut Guess<'_, W>,
        mut arena: Arena<'_>,
    ) -> Fallible<bool> {
        let (mut arena, groups) = (arena.scope(), self.costs.groups());
        let [rows, cols] = level.sides.map(|side| side.len());
        let is_misleading = groups == Groups::Saturated && rows / HOLDERS_WHEN_SATURATED < cols;
        if !W::IS_ROUNDED || groups == Groups::Unknown || is_misleading {
            return Ok(false);
        }
        let Some(coarser) = level.coarser(&mut arena)? else { return Ok(false) };
        let [rows, cols] = coarser.sides.map(|side| side.len());
        let row_duals = arena.take(rows.next_multiple_of(LANES), -W::INFINITY)?;
        let finer = arena.take(guess.price.len(), W::INFINITY)?;
        guess.groups = [ROWS, COLS].map(|side| coarser.sides[side].span / level.sides[side].span);
        let (has_same_cols, mut is_telling) = (guess.groups[COLS] == 1, false);
        let read: Read<'_, W> = &mut |network, lister| {
            let price = |col: usize| -network.basis.potential(rows + col);
            (0..rows).for_each(|row| row_duals[row] = network.basis.potential(row));
            (0..cols).filter(|_| has_same_cols).for_each(|col| finer[col] = price(col));
            let [low, high] = [0.1, 0.9].map(|share| {
                quantile::sampled(cols, price, -W::INFINITY, share).unwrap_or(W::ZERO)
            });
            let noise = (0..TELLING_SPREAD).fold(W::ZERO, |sum, _| sum + lister.reach);
            is_telling = has_same_cols || groups == Groups::Centred || high - low > noise;
            guess.reach = Some(lister.reach).filter(|_| is_telling);
            for pair in network.pairs().filter(|pair| pair.amount > 0) {
                if !guess.pairs.is_full() {
                    guess.pairs.push((pair.row.into(), pair.col));
                }
            }
            Ok(())
        };
        match self.solve_level(coarser, true, read, arena.scope()) {
            Ok(_) | Err(Stop::Infeasible | Stop::Overflow) => {}
            Err(stop) => return Err(stop),
        }
        if is_telling {
            if !has_same_cols {
                self.costs.price(
                    [coarser.sides[ROWS], level.sides[COLS]],
                    row_duals,
                    finer,
                    arena,
                )?;
            }
            guess.price.iter_mut().zip(finer).for_each(|(price, finer)| *price = finer.compact());
            sort(&mut guess.pairs);
        }
        Ok(is_telling)
    }

    /// Gives each closed line the dual nearest to zero that no pair is better than. That checks its costs.
    fn price_closed_lines(
        &mut self,
        [(rows, open_rows), (cols, open_cols)]: [(&[u32], usize); 2],
        found: &mut Optimum<'_, W>,
        mut arena: Arena<'_>,
    ) -> Fallible {
        let mut arena = arena.scope();
        let mut padded = |side: usize, lines: &[u32]| {
            arena.take_with(lines.len().next_multiple_of(LANES), |at| {
                lines.get(at).map_or(-W::INFINITY, |&line| found.dual(side, line as usize))
            })
        };
        if (open_rows, open_cols) == (rows.len(), cols.len()) || cols.is_empty() {
            return Ok(());
        }
        let (row_duals, price) = (padded(ROWS, &rows[..open_rows])?, padded(COLS, cols)?);
        if open_rows > 0 && open_cols < cols.len() {
            let (sides, closed) = ([&rows[..open_rows], &cols[open_cols..]], open_cols..cols.len());
            self.costs.price(
                sides.map(Side::of),
                row_duals,
                &mut price[closed.clone()],
                arena.scope(),
            )?;
            for at in closed {
                price[at] = price[at].lesser(W::ZERO);
                found.duals[COLS][cols[at] as usize] = price[at].compact();
            }
        }
        let closed = &rows[open_rows..];
        self.costs.with_candidates([closed, cols].map(Side::of), arena, &mut |costs, mut arena| {
            let mut list = Shortlist::new(cols.len(), &mut arena)?;
            costs.reprice(price)?;
            for (at, &row) in closed.iter().enumerate() {
                list.open([at, 0], 1, [W::INFINITY, W::ZERO]);
                costs.list(at, price, &mut list)?;
                found.duals[ROWS][row as usize] = list.bound.compact();
            }
            Ok(())
        })
    }
}
