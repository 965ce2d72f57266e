//! Candidate lists that a tree fills. As in a dense list, no other column's value is under the bound,
//! or only by the tree's slack.

use crate::engine::attempt::{Attempt, Hardware};
use crate::engine::path::{Best, Graph};
use crate::engine::source::Candidates;
use crate::error::Fallible;
use crate::geometry::{CLAIM, Cloud, Clouds, Found, Tree, Wanted, share_claims};
use crate::kernels::prefetch;
use crate::runtime::{Arena, Dealt, Watch, Work};

/// The floors are raised whenever queries have computed this many distances for each column, and
/// every few times also reshaped. That keeps their upkeep a small part of the work.
const DISTANCES_PER_RAISE: usize = 48;
const RAISES_PER_FIT: usize = 8;

/// The share of a bid's tolerance that its query may use. The rest lets the list outlast the bid.
const QUERY_SHARE: f64 = 0.75;

/// Whole values that differ by no more than this are equal.
const HARMLESS_TO_INTEGERS: f64 = 0.25;

/// With more dimensions a column has more neighbours, and a query costs more.
pub(in crate::engine) fn list_length(dimensions: usize) -> usize {
    if dimensions <= 2 { 16 } else { 24 }
}

#[derive(Clone, Copy)]
struct Head {
    bound: f64,
    len: usize,
}

/// Where one row's list goes.
struct Slot<'s> {
    head: &'s mut Head,
    cols: &'s mut [u32],
    costs: &'s mut [f64],
}

impl Slot<'_> {
    #[inline(always)]
    fn best(&self, price: &[f64]) -> Best {
        let Head { bound, len } = *self.head;
        Candidates { cols: &self.cols[..len], costs: &self.costs[..len], bound }.best(price)
    }

    fn fill(
        &mut self,
        tree: &Tree<'_>,
        point: &[f64],
        price: &[f64],
        mut wanted: Wanted,
        found: &mut Found<'_>,
    ) {
        let Self { head, cols, costs } = self;
        if head.len == cols.len() {
            // The new list is no worse than the old one.
            let values = cols.iter().zip(&**costs).map(|(&col, cost)| cost - price[col as usize]);
            let worst =
                values.fold(f64::MIN, |worst, value| if value > worst { value } else { worst });
            wanted.ceiling = wanted.ceiling.min(worst.next_up());
        }
        tree.query(point, price, wanted, found);
        **head = Head { bound: found.bound, len: found.cols().len() };
        cols[..head.len].copy_from_slice(found.cols());
        costs[..head.len].copy_from_slice(found.costs());
    }
}

/// The lists, while each row is in the hands of one thread.
pub(super) struct DealtLists<'s> {
    rows: Cloud<'s>,
    tree: &'s Tree<'s>,
    length: usize,
    heads: Dealt<'s, Head>,
    cols: Dealt<'s, u32>,
    costs: Dealt<'s, f64>,
}

impl DealtLists<'_> {
    #[inline(always)]
    pub fn prefetch(&self, row: usize) {
        prefetch(self.heads.address(row));
        prefetch(self.cols.address(row * self.length));
        (0..self.length)
            .step_by(8)
            .for_each(|at| prefetch(self.costs.address(row * self.length + at)));
    }

    /// A column within `tolerance` of the row's best, and the distances that it took to find.
    ///
    /// # Safety
    /// No other thread has the row.
    #[inline(always)]
    pub unsafe fn best_within(
        &self,
        tolerance: f64,
        row: usize,
        price: &[f64],
        found: &mut Found<'_>,
    ) -> (Best, usize) {
        let span = row * self.length..(row + 1) * self.length;
        // SAFETY: these are the row's alone.
        let mut slot = unsafe {
            let head = &mut self.heads.part(row..row + 1)[0];
            Slot { head, cols: self.cols.part(span.clone()), costs: self.costs.part(span) }
        };
        let best = slot.best(price);
        if best.value <= slot.head.bound + tolerance {
            return (best, 0);
        }
        let wanted = Wanted {
            tolerance: tolerance * QUERY_SHARE,
            ..Wanted::best(self.length, f64::INFINITY)
        };
        slot.fill(self.tree, self.rows.point(row), price, wanted, found);
        (slot.best(price), found.distances)
    }
}

pub(super) struct Lists<'m> {
    pub rows: Cloud<'m>,
    pub tree: Tree<'m>,
    /// What the last query found.
    pub found: Found<'m>,
    pub length: usize,
    /// For each row, the first of the run of *twins* that it is in: rows at the same place.
    first_twin: &'m [u32],
    heads: &'m mut [Head],
    cols: &'m mut [u32],
    costs: &'m mut [f64],
    /// Computed so far, and at the last raise.
    pub distances: usize,
    raised_at: usize,
    raises: usize,
    pub threads: usize,
    pub watch: &'m Watch<'m>,
}

impl<'m> Lists<'m> {
    pub fn new(clouds: Clouds<'m>, hardware: Hardware, arena: &mut Arena<'m>) -> Fallible<Self> {
        let Clouds { rows, cols, gauge } = clouds;
        let tree = Tree::new(cols, gauge, hardware.kernels, arena)?;
        let length = list_length(rows.dimensions);
        let first_twin = arena.take_with(rows.len(), |row| row as u32)?;
        for row in 1..rows.len() {
            arena.watch().at_turn(row)?;
            if rows.point(row) == rows.point(row - 1) {
                first_twin[row] = first_twin[row - 1];
            }
        }
        Ok(Self {
            first_twin,
            found: Found::new(tree.cols.count.max(length), arena)?,
            heads: arena.take(rows.len(), Head { bound: f64::NEG_INFINITY, len: 0 })?,
            cols: arena.take(rows.len() * length, 0)?,
            costs: arena.take(rows.len() * length, 0.0)?,
            watch: arena.watch(),
            distances: 0,
            raised_at: 0,
            raises: 0,
            threads: hardware.threads,
            rows,
            tree,
            length,
        })
    }

    #[inline(always)]
    pub fn of(&self, row: usize) -> Candidates<'_> {
        let Head { bound, len } = self.heads[row];
        let span = row * self.length..row * self.length + len;
        Candidates { cols: &self.cols[span.clone()], costs: &self.costs[span], bound }
    }

    /// Lists every row, at the attempt's opening prices.
    pub fn list_all(&mut self, attempt: &mut Attempt<'_, '_>, arena: Arena<'_>) -> Fallible {
        let matching = &*attempt.matching;
        let price = matching.price();
        self.tree.fit(price, self.watch)?;
        // Where few pairs may be made, their costs would not cover every row's slack.
        let may_miss = attempt.may_estimate && !matching.row_skip_costs().exist();
        let most = if attempt.integral { HARMLESS_TO_INTEGERS } else { f64::INFINITY };
        self.tree.allow_slack(
            if may_miss { most } else { 0.0 },
            self.rows,
            price,
            &mut self.found,
            self.watch,
        )?;
        if !attempt.integral {
            attempt.optimality_gap += self.tree.slack * self.rows.len() as f64;
        }
        // The ceilings travel in the heads, since other threads may not look at the matching.
        for (row, head) in self.heads.iter_mut().enumerate() {
            *head = Head { bound: matching.ceiling(row), len: 0 };
        }
        self.renew_all(price, arena)?;
        self.raised_at = self.distances;
        Ok(())
    }

    /// Fills the lists that are empty, up to their bounds, and those that may have lost their best columns.
    pub fn renew_all(&mut self, price: &[f64], arena: Arena<'_>) -> Fallible {
        let (tree, rows, length) = (&self.tree, self.rows, self.length);
        let lists = self.cols.chunks_mut(CLAIM * length).zip(self.costs.chunks_mut(CLAIM * length));
        let claims = self.heads.chunks_mut(CLAIM).zip(lists).enumerate();
        self.distances += share_claims(
            claims,
            length,
            self.threads,
            arena,
            &|(claim, (heads, (cols, costs))), found, watch| {
                let lists = cols.chunks_mut(length).zip(costs.chunks_mut(length));
                let mut distances = 0;
                for (row, (head, (cols, costs))) in
                    (claim * CLAIM..).zip(heads.iter_mut().zip(lists))
                {
                    let ceiling = if head.len == 0 { head.bound } else { f64::INFINITY };
                    let mut slot = Slot { head, cols, costs };
                    watch.set_progress(row, rows.len());
                    watch.spend_scattered(length)?;
                    if slot.head.len == 0 || slot.best(price).value > slot.head.bound {
                        slot.fill(
                            tree,
                            rows.point(row),
                            price,
                            Wanted::best(length, ceiling),
                            found,
                        );
                        distances += found.charge(watch)?;
                    }
                }
                Ok(distances)
            },
        )?;
        Ok(())
    }

    /// Gives the row a list that holds a column within `tolerance` of its best. One query serves all
    /// twins until they have outbid one another for its columns.
    #[inline(never)]
    pub fn renew(&mut self, row: usize, price: &[f64], ceiling: f64, tolerance: f64) -> Fallible {
        let (first, length) = (self.first_twin[row] as usize, self.length);
        let shared = self.of(first);
        if first == row || shared.best(price).value > shared.bound + tolerance {
            self.rebuild(first, price, ceiling, tolerance * QUERY_SHARE)?;
        }
        if first != row {
            self.heads[row] = self.heads[first];
            self.cols.copy_within(first * length..(first + 1) * length, row * length);
            self.costs.copy_within(first * length..(first + 1) * length, row * length);
        }
        Ok(())
    }

    /// Makes the row's list afresh.
    #[inline(never)]
    pub fn rebuild(&mut self, row: usize, price: &[f64], ceiling: f64, tolerance: f64) -> Fallible {
        let wanted = Wanted { tolerance, ..Wanted::best(self.length, ceiling) };
        let span = row * self.length..(row + 1) * self.length;
        let (cols, costs) = (&mut self.cols[span.clone()], &mut self.costs[span]);
        let mut slot = Slot { head: &mut self.heads[row], cols, costs };
        slot.fill(&self.tree, self.rows.point(row), price, wanted, &mut self.found);
        self.after_query(price)
    }

    /// Finds the row's best columns among those that are not hidden.
    pub fn look_further(&mut self, row: usize, price: &[f64], count: usize) -> Fallible {
        let wanted = Wanted { only_visible: true, ..Wanted::best(count, f64::INFINITY) };
        self.tree.query(self.rows.point(row), price, wanted, &mut self.found);
        self.after_query(price)
    }

    fn after_query(&mut self, price: &[f64]) -> Fallible {
        self.keep_up(self.found.charge(self.watch)?, price)
    }

    pub fn dealt(&mut self) -> DealtLists<'_> {
        let (heads, cols, costs) =
            (Dealt::new(self.heads), Dealt::new(self.cols), Dealt::new(self.costs));
        DealtLists { rows: self.rows, tree: &self.tree, length: self.length, heads, cols, costs }
    }

    pub fn are_mostly_twins(&self) -> bool {
        2 * self.first_twin.chunk_by(|a, b| a == b).count() < self.rows.len()
    }

    pub fn distances_until_raise(&self) -> usize {
        (DISTANCES_PER_RAISE * self.tree.cols.count).saturating_sub(self.distances - self.raised_at)
    }

    /// Counts the distances that queries have computed, and sees to the floors if that is due.
    pub fn keep_up(&mut self, distances: usize, price: &[f64]) -> Fallible {
        self.watch.count(Work::Distances, distances);
        self.distances += distances;
        if self.distances_until_raise() > 0 {
            return Ok(());
        }
        (self.raised_at, self.raises) = (self.distances, self.raises + 1);
        if self.raises.is_multiple_of(RAISES_PER_FIT) {
            self.tree.fit(price, self.watch)
        } else {
            self.tree.raise(price, self.watch)
        }
    }

    pub fn round_bounds(&mut self) {
        self.heads.iter_mut().for_each(|head| head.bound = (head.bound - self.tree.slack).ceil());
    }
}

impl Graph for Lists<'_> {
    type Value = f64;

    #[inline(always)]
    fn each(&mut self, row: usize, mut visit: impl FnMut(usize, f64)) -> Fallible {
        self.of(row).pairs().for_each(|(col, cost)| visit(col, cost));
        self.watch.spend_scattered(self.length)
    }

    fn cost(&mut self, row: usize, col: usize) -> Fallible<f64> {
        Ok(self.tree.cols.cost(self.rows.point(row), col))
    }

    #[inline(always)]
    fn prefetch_pairs(&self, row: usize) {
        self.of(row).prefetch();
    }
}
