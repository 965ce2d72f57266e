//! The two questions that the simplex method asks of the costs, in each form of storage.

use fearless_simd::Simd;

use super::level::Side;
use super::shortlist::Shortlist;
use super::{COLS, ROWS};
use crate::engine::attempt::Hardware;
use crate::engine::path::Graph;
use crate::engine::source::dense::{Rows, Scanner};
use crate::engine::start::centroids;
use crate::error::Fallible;
use crate::exact::Value;
use crate::geometry::{Cloud, Clouds, Found, Tree, Wanted};
use crate::kernels::{BLOCK, Kernels, LANES, Priced, Row, bits, scan, vectorized};
use crate::runtime::{Arena, Watch, Work};

/// Between the groups of two sides. Prices are padded to whole vectors with -inf.
pub(super) trait Candidates<W: Value> {
    /// Comes before the rows are listed at these prices.
    fn reprice(&mut self, _price: &[W]) -> Fallible {
        Ok(())
    }

    /// The cost of a pair, if a group's is at its centre.
    fn cost(&self, _row: usize, _col: usize) -> Option<W> {
        None
    }

    /// Whether a row may offer a column twice.
    fn has_twins(&self) -> bool {
        false
    }

    /// The column's price has become -inf.
    fn retire(&mut self, _col: usize) {}

    /// A column that is better by no more than this may be missed.
    fn slack(&self) -> f64 {
        0.0
    }

    /// Offers at least the columns that the list wants.
    fn list(&mut self, row: usize, price: &[W], list: &mut Shortlist<'_, W>) -> Fallible;
}

pub(super) type WithCandidates<'r, W> =
    &'r mut dyn FnMut(&mut dyn Candidates<W>, Arena<'_>) -> Fallible;

/// What the costs of a group of lines are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Groups {
    Unknown,
    /// Those of one of its lines.
    Sampled,
    /// The same, where most costs are their row's worst. A sample then lacks the few good ones.
    Saturated,
    /// Those of its centre.
    Centred,
}

pub(super) trait Costs<W: Value> {
    fn groups(&self) -> Groups;

    /// Brings lines that are alike together, if it can tell.
    fn arrange(&self, _side: usize, _lines: &mut [u32], _arena: Arena<'_>) -> Fallible {
        Ok(())
    }

    fn with_candidates(
        &mut self,
        sides: [Side<'_>; 2],
        arena: Arena<'_>,
        run: WithCandidates<'_, W>,
    ) -> Fallible;

    /// Lowers each price to the highest that the rows' duals allow, or just sets it so. Those are padded with -inf.
    fn price(
        &mut self,
        sides: [Side<'_>; 2],
        row_duals: &[W],
        price: &mut [W],
        arena: Arena<'_>,
    ) -> Fallible;
}

/// Costs that are read a pair at a time: sparse ones, and any in exact arithmetic.
pub(super) struct OfGraph<G> {
    pub graph: G,
    pub cols: usize,
}

struct GraphCandidates<'a, G> {
    graph: &'a mut G,
    rows: Side<'a>,
    node_of_col: &'a [u32],
}

impl<G: Graph> OfGraph<G> {
    fn candidates<'a, 'm: 'a>(
        &'a mut self,
        [rows, cols]: [Side<'a>; 2],
        arena: &mut Arena<'m>,
    ) -> Fallible<GraphCandidates<'a, G>> {
        let node_of_col = arena.take(self.cols, u32::MAX)?;
        (0..).zip(cols.lines).for_each(|(node, &col)| node_of_col[col as usize] = node);
        Ok(GraphCandidates { graph: &mut self.graph, rows, node_of_col })
    }
}

impl<G: Graph> Candidates<G::Value> for GraphCandidates<'_, G> {
    fn has_twins(&self) -> bool {
        true
    }

    fn list(
        &mut self,
        row: usize,
        price: &[G::Value],
        list: &mut Shortlist<'_, G::Value>,
    ) -> Fallible {
        self.graph.each(self.rows.leader(row), |col, cost| {
            let node = self.node_of_col[col] as usize;
            if let Some(&price) = price.get(node).filter(|&&price| price > -G::Value::INFINITY) {
                list.offer(node, cost, cost - price);
            }
        })
    }
}

impl<G: Graph> Costs<G::Value> for OfGraph<G> {
    fn groups(&self) -> Groups {
        Groups::Unknown
    }

    fn with_candidates(
        &mut self,
        sides: [Side<'_>; 2],
        mut arena: Arena<'_>,
        run: WithCandidates<'_, G::Value>,
    ) -> Fallible {
        run(&mut self.candidates(sides, &mut arena)?, arena)
    }

    fn price(
        &mut self,
        sides: [Side<'_>; 2],
        row_duals: &[G::Value],
        price: &mut [G::Value],
        mut arena: Arena<'_>,
    ) -> Fallible {
        let GraphCandidates { graph, rows, node_of_col } = self.candidates(sides, &mut arena)?;
        rows.lines.iter().zip(row_duals).try_for_each(|(&row, &dual)| {
            graph.each(row as usize, |col, cost| {
                if let Some(price) = price.get_mut(node_of_col[col] as usize)
                    && cost - dual < *price
                {
                    *price = cost - dual;
                }
            })
        })
    }
}

/// Costs that are read a row at a time. A group has its leader's.
pub(super) struct OfRows<'m> {
    pub rows: Rows<'m>,
    pub kernels: Kernels,
    pub is_saturated: bool,
}

/// Up to this many columns, vector code does not pay.
const SCALAR: usize = 16;

/// A scanner finds enough columns for a list of up to this many, with those that are taken.
const SCANNED: usize = 16;

/// Where under one column in this many is wanted, picking the costs out beats reading the row.
const PICKED_ONE_IN: usize = 8;

struct RowCandidates<'a, 'm> {
    source: &'a mut OfRows<'m>,
    rows: &'a [u32],
    /// Empty where they are all the columns, in order.
    cols: &'a [u32],
    gathered: &'a mut [f64],
    scanner: Scanner<'a>,
    scanned: (&'a mut [u32], &'a mut [f64]),
    /// Every price is zero.
    flat: bool,
}

impl<'m> OfRows<'m> {
    fn candidates<'a>(
        &'a mut self,
        [rows, cols]: [Side<'_>; 2],
        arena: &mut Arena<'a>,
    ) -> Fallible<RowCandidates<'a, 'm>> {
        let picked =
            if cols.len() == self.rows.cols && cols.lines.is_sorted() { 0 } else { cols.len() };
        Ok(RowCandidates {
            rows: arena.take_with(rows.len(), |row| rows.leader(row) as u32)?,
            cols: arena.take_with(picked, |col| cols.leader(col) as u32)?,
            gathered: arena.take(picked, 0.0)?,
            scanner: Scanner::new(cols.len(), self.kernels, arena)?.brief(),
            scanned: (arena.take(BLOCK, 0)?, arena.take(BLOCK, 0.0)?),
            flat: false,
            source: self,
        })
    }
}

/// A row's costs of these columns, or of all if there are none.
#[inline(always)]
fn read<'r>(
    rows: &'r mut Rows<'_>,
    row: usize,
    cols: &[u32],
    out: &'r mut [f64],
) -> Fallible<&'r [f64]> {
    if cols.is_empty() {
        return rows.get(row);
    }
    if let Some(cells) = rows.shared().filter(|_| cols.len() * PICKED_ONE_IN < rows.cols) {
        cells.gather(row, cols, out);
        rows.watch.spend_scattered(cols.len())?;
    } else {
        let costs = rows.get(row)?;
        out.iter_mut().zip(cols).for_each(|(out, &col)| *out = costs[col as usize]);
    }
    Ok(out)
}

impl Candidates<f64> for RowCandidates<'_, '_> {
    fn reprice(&mut self, price: &[f64]) -> Fallible {
        let cols = if self.cols.is_empty() { self.source.rows.cols } else { self.cols.len() };
        self.flat = price.iter().take(cols).all(|&price| price == 0.0);
        Ok(())
    }

    fn retire(&mut self, _: usize) {
        self.flat = false;
    }

    fn list(&mut self, row: usize, price: &[f64], list: &mut Shortlist<'_, f64>) -> Fallible {
        let (OfRows { rows, kernels, .. }, row) = (&mut *self.source, self.rows[row] as usize);
        if list.wanted + list.taken <= SCANNED && price.len() > SCALAR {
            let costs = match self.cols {
                [] => rows.stored(row)?,
                cols => Row::Plain(read(rows, row, cols, self.gathered)?),
            };
            let (cols, found) = (&mut *self.scanned.0, &mut *self.scanned.1);
            let priced = Priced { costs, price, flat: self.flat };
            let (len, bound, is_clean) = self.scanner.best(priced, list.first, (cols, found));
            if !is_clean {
                rows.check(row)?;
            }
            let found = || {
                cols[..len]
                    .iter()
                    .zip(&*found)
                    .map(|(&col, &cost)| (col as usize, cost, cost - price[col as usize]))
            };
            let is_wanted = |(col, _, value)| value < list.floor && !list.is_taken(col);
            if bound >= list.floor || list.floor < f64::INFINITY && found().any(is_wanted) {
                if list.window.is_some() {
                    list.narrow(
                        found().fold(f64::INFINITY, |best, (.., value)| best.lesser(value)),
                    );
                }
                found().for_each(|(col, cost, value)| list.offer(col, cost, value));
                list.bound = list.bound.lesser(bound);
                return Ok(());
            }
        }
        let costs = read(rows, row, self.cols, self.gathered)?;
        let is_clean = if costs.len() <= SCALAR {
            offer_few(costs, price, list)
        } else {
            vectorized!(*kernels, simd => offer_all(simd, costs, price, list))
        };
        if is_clean { Ok(()) } else { rows.check(row) }
    }
}

/// Returns whether every cost is valid.
#[inline(always)]
fn offer_few(costs: &[f64], price: &[f64], list: &mut Shortlist<'_, f64>) -> bool {
    let (mut best, mut is_clean) = (f64::INFINITY, true);
    let values = || costs.iter().zip(price).map(|(cost, price)| cost - price);
    values().for_each(|value| {
        (best, is_clean) = (best.lesser(value), is_clean & (value > f64::NEG_INFINITY))
    });
    list.narrow(best);
    let near = values().rev().fold(0, |near, value| near << 1 | u64::from(value < list.bound));
    bits(near).for_each(|col| list.offer(col, costs[col], costs[col] - price[col]));
    is_clean
}

/// The same in the order that settles ties, so that none displaces another.
#[inline(always)]
fn offer_all<S: Simd>(
    simd: S,
    costs: &[f64],
    price: &[f64],
    list: &mut Shortlist<'_, f64>,
) -> bool {
    let (blocks, first) = (costs.len().div_ceil(BLOCK), list.first / BLOCK);
    let from_first = u64::MAX << (list.first % BLOCK);
    // The first block comes twice: from the first column on, and at the end for what lies before it.
    for step in 0..=blocks {
        let block = if first + step < blocks { first + step } else { first + step - blocks };
        let part = if step == 0 {
            from_first
        } else if step == blocks {
            !from_first
        } else {
            u64::MAX
        };
        for bit in bits(
            scan::at_most(simd, Priced::new(costs, price), block, list.bound.next_down()) & part,
        ) {
            let col = (block * BLOCK + bit).min(costs.len() - 1);
            list.offer(col, costs[col], costs[col] - price[col]);
        }
    }
    costs.iter().fold(true, |is_clean, &cost| is_clean & (cost > f64::NEG_INFINITY))
}

impl Costs<f64> for OfRows<'_> {
    fn groups(&self) -> Groups {
        if self.is_saturated { Groups::Saturated } else { Groups::Sampled }
    }

    fn with_candidates(
        &mut self,
        sides: [Side<'_>; 2],
        mut arena: Arena<'_>,
        run: WithCandidates<'_, f64>,
    ) -> Fallible {
        let mut arena = arena.scope();
        run(&mut self.candidates(sides, &mut arena)?, arena)
    }

    fn price(
        &mut self,
        sides: [Side<'_>; 2],
        row_duals: &[f64],
        price: &mut [f64],
        mut arena: Arena<'_>,
    ) -> Fallible {
        let mut arena = arena.scope();
        let RowCandidates { source, rows, cols, gathered, .. } =
            self.candidates(sides, &mut arena)?;
        for (&row, &dual) in rows.iter().zip(row_duals) {
            let (costs, mut is_clean) =
                (read(&mut source.rows, row as usize, cols, gathered)?, true);
            vectorized!(source.kernels, _simd => for (price, &cost) in price.iter_mut().zip(costs) {
                is_clean &= cost > f64::NEG_INFINITY;
                // Adding zero keeps the compiler from making this a masked store.
                *price = price.lesser(cost - dual) + 0.0;
            });
            if !is_clean {
                source.rows.check(row as usize)?;
            }
        }
        Ok(())
    }
}

/// Points for a tree. A group is at its members' centre of mass.
pub(super) struct OfPoints<'m> {
    pub clouds: Clouds<'m>,
    pub hardware: Hardware,
    pub are_whole: bool,
}

struct PointCandidates<'m> {
    rows: Cloud<'m>,
    tree: Tree<'m>,
    found: Found<'m>,
    are_whole: bool,
    watch: &'m Watch<'m>,
}

impl OfPoints<'_> {
    fn cloud<'m>(&self, of: usize, side: Side<'_>, arena: &mut Arena<'m>) -> Fallible<Cloud<'m>> {
        let given = [self.clouds.rows, self.clouds.cols][of];
        let along = |at: usize, axis: usize| given.point(side.lines[at] as usize)[axis];
        let centre = |group: usize, axis: usize| {
            let (members, first) = (side.members(group), along(group * side.span, axis));
            if side.span == 1 {
                return first;
            }
            let share = side.weights[members.clone()].iter().sum::<f64>().recip();
            members
                .fold(first, |sum, at| sum + (along(at, axis) - first) * (side.weights[at] * share))
        };
        Cloud::new(side.len(), given.dimensions, &centre, arena)
    }

    fn clouds<'m>(&self, sides: [Side<'_>; 2], arena: &mut Arena<'m>) -> Fallible<Clouds<'m>> {
        let (rows, cols) =
            (self.cloud(ROWS, sides[ROWS], arena)?, self.cloud(COLS, sides[COLS], arena)?);
        Ok(Clouds { rows, cols, gauge: self.clouds.gauge })
    }
}

impl Candidates<f64> for PointCandidates<'_> {
    fn reprice(&mut self, price: &[f64]) -> Fallible {
        (0..self.tree.cols.count).step_by(LANES).for_each(|col| self.tree.show(col));
        self.tree.fit(price, self.watch)?;
        // Whole values differ by 1 or not at all.
        let most = if self.are_whole { 0.25 } else { f64::INFINITY };
        let is_asked = self.rows.len() > 0 && self.tree.cols.count > 0;
        self.tree.allow_slack(
            if is_asked { most } else { 0.0 },
            self.rows,
            price,
            &mut self.found,
            self.watch,
        )
    }

    fn cost(&self, row: usize, col: usize) -> Option<f64> {
        Some(self.tree.cols.cost(self.rows.point(row), col))
    }

    fn retire(&mut self, col: usize) {
        self.tree.hide(col);
    }

    fn slack(&self) -> f64 {
        if self.are_whole { 0.0 } else { self.tree.slack }
    }

    fn list(&mut self, row: usize, price: &[f64], list: &mut Shortlist<'_, f64>) -> Fallible {
        let count = self.tree.cols.count.min(list.wanted + list.taken);
        let wanted = Wanted { only_visible: true, ..Wanted::best(count, list.bound) };
        self.tree.query(self.rows.point(row), price, wanted, &mut self.found);
        for (&col, &cost) in self.found.cols().iter().zip(self.found.costs()) {
            list.offer(col as usize, cost, cost - price[col as usize]);
        }
        self.watch.count(Work::Distances, self.found.charge(self.watch)?);
        Ok(())
    }
}

impl Costs<f64> for OfPoints<'_> {
    fn groups(&self) -> Groups {
        Groups::Centred
    }

    fn arrange(&self, side: usize, lines: &mut [u32], mut arena: Arena<'_>) -> Fallible {
        let given = &*arena.take_mapped(lines, |line| line)?;
        let (_, order) =
            self.cloud(side, Side::of(given), &mut arena)?.in_tree_order(&mut arena)?;
        lines.iter_mut().zip(order).for_each(|(line, &at)| *line = given[at as usize]);
        Ok(())
    }

    fn with_candidates(
        &mut self,
        sides: [Side<'_>; 2],
        mut arena: Arena<'_>,
        run: WithCandidates<'_, f64>,
    ) -> Fallible {
        let Clouds { rows, cols, gauge } = self.clouds(sides, &mut arena)?;
        let tree = Tree::new(cols, gauge, self.hardware.kernels, &mut arena)?;
        let found = Found::new(cols.len().max(LANES), &mut arena)?;
        run(
            &mut PointCandidates {
                rows,
                tree,
                found,
                are_whole: self.are_whole,
                watch: arena.watch(),
            },
            arena,
        )
    }

    fn price(
        &mut self,
        sides: [Side<'_>; 2],
        row_duals: &[f64],
        price: &mut [f64],
        mut arena: Arena<'_>,
    ) -> Fallible {
        let clouds = self.clouds(sides, &mut arena)?;
        centroids::prices_for(clouds, (row_duals, 1), self.hardware, price, arena)
    }
}
