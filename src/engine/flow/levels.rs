//! Solves ever finer levels, each from the prices of the last, and reads the optimum from the finest.

use super::basis::{Arc, Basis};
use super::costs::Costs;
use super::level::{Level, Line, Side, roughly};
use super::listing::{LISTED, Lister};
use super::network::{Network, OTHER_NODES};
use super::optimum::{Optimum, Pair};
use super::rounds::Numbers;
use super::shortlist::Shortlist;
use super::{COLS, ROWS, Shape};
use crate::engine::plan::Start;
use crate::engine::state::SkipCosts;
use crate::error::{Fallible, Stop};
use crate::exact::Value;
use crate::kernels::LANES;
use crate::runtime::Arena;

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

type Read<'r, W> = &'r mut dyn FnMut(&Network<'_, W>, f64) -> Fallible;

/// The candidates, the full pairs and the slack arcs.
fn most_arcs([rows, cols]: [u128; 2], pairs: u128) -> u128 {
    (LISTED as u128 * rows + 3 * pairs + rows + cols).min(rows * cols) + rows + cols
}

/// The arena bytes for so many lines and pairs, beyond those of the costs.
pub(super) fn memory<W: Value>(lines: [usize; 2], pairs: u64) -> u128 {
    let (lines, pairs) = (lines.map(|lines| lines as u128), u128::from(pairs));
    // Its place in the order and among the flexible lines, its weight, and its dual. The coarser levels add a third.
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
        + most_arcs(lines, pairs) * size_of::<Arc<W>>() as u128
        + pairs * (size_of::<Pair<W>>() + size_of::<u32>()) as u128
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
            let all = 0..found.duals[side].len() as u32;
            let is_open = |line: &u32| (shape.bounds)(side, *line as usize)[1] > 0;
            let open = all.clone().filter(is_open).count();
            let closed = all.clone().filter(|line| !is_open(line)).take(all.len() - open);
            let lines = arena.take_from(all.len(), all.filter(is_open).chain(closed))?;
            let (open_lines, closed_lines) = lines.split_at_mut(open);
            self.costs.arrange(side, open_lines, arena.scope())?;
            self.costs.arrange(side, closed_lines, arena.scope())?;
            *order = (lines, open);
        }
        let open = orders.map(|(lines, open)| &lines[..open]);
        let mut inner = arena.scope();
        let level = Level::finest(open, shape, skip_costs, &mut inner)?;
        let read: Read<'_, W> = &mut |network, slack| read_optimum(network, slack, found);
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
        let most_arcs = most_arcs([rows as u128, cols as u128], self.most_pairs as u128);
        let most_arcs = most_arcs.try_into().unwrap_or(usize::MAX);
        let price = arena.take(cols, W::ZERO.compact())?;
        let opening = self.opening;
        let start = match opening {
            Opening::Estimated if self.estimate(level, price, arena.scope())? => Start::Subsample,
            Opening::Hinted(hint) => {
                let hints = level.sides[COLS].lines.iter().map(|&col| hint(col as usize));
                price.iter_mut().zip(hints).for_each(|(price, hint)| *price = hint.compact());
                Start::Warm
            }
            _ => Start::Greedy,
        };
        arena.watch().note_start(start.name());
        let (most_pairs, mut is_solved) = (self.most_pairs, false);
        self.costs.with_candidates(level.sides, arena, &mut |costs, mut arena| {
            let mut arena = arena.scope();
            let mut network = Network::new(level, most_arcs, numbers.are_whole, &mut arena)?;
            for (potential, &price) in network.basis.potential[rows..].iter_mut().zip(&*price) {
                let price =
                    Some(W::expanded(price)).filter(|price| price.is_tame()).unwrap_or(W::ZERO);
                *potential = -if numbers.are_whole { price.whole() } else { price };
            }
            let mut lister = Lister::new(&network, costs, most_pairs, &mut arena)?;
            let clock = std::time::Instant::now();
            network.open(&mut lister, numbers.largest, arena)?;
            if super::knob("TRACE", 0.0) > 0.0 {
                eprintln!(
                    "open {:.1?} imb {:.2}",
                    clock.elapsed(),
                    roughly(network.imbalance()) / roughly(level.sums[0])
                );
            }
            is_solved = network.solve(&mut lister, numbers, is_rough)?;
            if is_solved { read(&network, lister.slack()) } else { Ok(()) }
        })?;
        Ok(is_solved)
    }

    /// Writes the prices that the next coarser level suggests, if there is one and it has an optimum.
    fn estimate(
        &mut self,
        level: Level<'_, W>,
        price: &mut [W::Compact],
        mut arena: Arena<'_>,
    ) -> Fallible<bool> {
        let mut arena = arena.scope();
        if !self.costs.has_groups() {
            return Ok(false);
        }
        let Some(coarser) = level.coarser(&mut arena)? else { return Ok(false) };
        let rows = coarser.sides[ROWS].len();
        let row_duals = arena.take(rows.next_multiple_of(LANES), -W::INFINITY)?;
        let finer = arena.take(price.len(), W::INFINITY)?;
        let has_same_cols = coarser.sides[COLS].span == level.sides[COLS].span;
        let read: Read<'_, W> = &mut |network, _| {
            let (of_rows, of_cols) = network.basis.potential.split_at(rows);
            row_duals[..rows].copy_from_slice(of_rows);
            let same = finer.iter_mut().zip(of_cols).filter(|_| has_same_cols);
            same.for_each(|(price, &potential)| *price = -potential);
            Ok(())
        };
        match self.solve_level(coarser, true, read, arena.scope()) {
            Ok(true) => {}
            Ok(false) | Err(Stop::Infeasible | Stop::Overflow) => return Ok(false),
            Err(stop) => return Err(stop),
        }
        if !has_same_cols {
            self.costs.price([coarser.sides[ROWS], level.sides[COLS]], row_duals, finer, arena)?;
        }
        price.iter_mut().zip(finer).for_each(|(price, finer)| *price = finer.compact());
        Ok(true)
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
                list.open([at, 0], 1, W::ZERO);
                costs.list(at, price, &mut list)?;
                found.duals[ROWS][row as usize] = list.bound.compact();
            }
            Ok(())
        })
    }
}

/// `slack` is what the candidates may have missed.
fn read_optimum<W: Value>(
    network: &Network<'_, W>,
    slack: f64,
    found: &mut Optimum<'_, W>,
) -> Fallible {
    let (sides, basis) = (network.level.sides, &network.basis);
    for (turn, pair) in network.pairs().enumerate() {
        network.watch.at_turn(turn)?;
        let (row, col) =
            (sides[ROWS].lines[pair.row as usize], sides[COLS].lines[pair.col as usize]);
        found.add(Pair { row, col, ..pair })?;
    }
    let (of_rows, of_cols) = basis.potential.split_at(network.rows);
    for (&row, potential) in sides[ROWS].lines.iter().zip(of_rows) {
        found.duals[ROWS][row as usize] = potential.compact();
    }
    for (&col, &potential) in sides[COLS].lines.iter().zip(of_cols) {
        found.duals[COLS][col as usize] = (-potential).compact();
    }
    // Without a fixed count, a better plan could move more: as much as the lines of the arcs that miss.
    let (mut worst, mut more) = (slack, 0.0);
    for arc in &network.arcs[network.dormant..] {
        let miss = -basis.reduced_cost(arc).rounded().unwrap_or(0.0);
        worst = worst.max(miss + slack);
        if miss > 0.0 && network.level.count.is_none() {
            more += miss * roughly(network.level.lines[arc.from.min(arc.to) as usize].most);
        }
    }
    found.gap = Some(2.0 * worst + more / roughly(found.moved().max(1)));
    Ok(())
}
