//! Which arcs are candidates: each row's best few, among those whose reduced cost is within *reach*.

use super::basis::{Arc, Basis};
use super::costs::Candidates;
use super::network::{Network, OTHER_NODES};
use super::shortlist::Shortlist;
use super::{COLS, ROWS, quantile};
use crate::demands::roughly;
use crate::error::Fallible;
use crate::exact::Value;
use crate::kernels::LANES;
use crate::runtime::{Arena, Stack};

/// The most new candidates of a row, beyond those that its amount calls for: at first, and in later rounds.
pub(super) const LISTED: usize = 8;
const RELISTED: usize = 4;

/// The candidates that are worth having, for each line of a square.
const CANDIDATES_PER_LINE: f64 = 5.0;

/// Marks a row's column that is no partner.
const CANDIDATE: u32 = 1 << 31;

pub(super) struct Lister<'c, 'm, W: Value> {
    costs: &'c mut dyn Candidates<W>,
    /// The columns' duals when the rows were last listed, padded to whole vectors with -inf.
    pub price: &'m mut [W],
    pub list: Shortlist<'m, W>,
    /// For each row, a value that no column's is under, but for its partners' and its candidates'.
    bounds: &'m mut [Option<W::Compact>],
    /// Each row's partners end at its offset.
    offsets: &'m mut [usize],
    partners: Stack<'m, u32>,
    /// How many more rows may want each column in this pass.
    quotas: &'m mut [u32],
    has_retired: bool,
    /// The full arcs.
    full: usize,
    /// Scratch, with a flag for each node.
    pub marks: &'m mut [u8],
    /// The new candidates of a row, and the pairs that a unit of each side's amounts is likely to be in.
    listed: usize,
    pairs_per_unit: [f64; 2],
    /// Zero where all candidates tie.
    pub reach: W,
}

/// The most candidates that are kept from one round to the next. Exact values leave memory for few.
fn most_kept<W: Value>(lines: u128, full: u128) -> u128 {
    if W::IS_ROUNDED { 7 * lines + full } else { lines }
}

/// A bound on the arcs: those kept, those listed, the full ones and the slack arcs.
pub(super) fn most_arcs<W: Value>([rows, cols]: [u128; 2], pairs: u128) -> u128 {
    let listed = if W::IS_ROUNDED { LISTED } else { RELISTED } as u128 * rows;
    let lines = rows + cols;
    (most_kept::<W>(lines, pairs) + listed + 3 * pairs + lines).min(rows * cols) + lines
}

/// A bound on the pairs and the candidates that are kept.
pub(super) fn most_partners<W: Value>([rows, cols]: [u128; 2], pairs: u128) -> u128 {
    (most_kept::<W>(rows + cols, pairs) + pairs + rows + cols).min(rows * cols)
}

impl<'c, 'm, W: Value> Lister<'c, 'm, W> {
    pub const BYTES_PER_LINE: [usize; 2] = [
        size_of::<Option<W::Compact>>() + size_of::<usize>() + 1,
        size_of::<W>() + Shortlist::<W>::BYTES_PER_COL + size_of::<u32>() + 1,
    ];

    pub fn new(
        network: &Network<'_, W>,
        costs: &'c mut dyn Candidates<W>,
        most_partners: usize,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let (level, rows, cols) = (&network.level, network.rows, network.lines - network.rows);
        let sums = level.sums.map(roughly);
        let moved = level.count.map_or(sums[ROWS].min(sums[COLS]), roughly);
        let pairs =
            |others: usize, sum: f64| moved / roughly(level.per_pair).min(sum / others as f64);
        let listed = (2.0 * room_for_candidates(network) / rows as f64) as usize;
        Ok(Self {
            full: 0,
            costs,
            price: arena.take(cols.next_multiple_of(LANES), -W::INFINITY)?,
            list: Shortlist::new(cols, arena)?,
            bounds: arena.take(rows, None)?,
            offsets: arena.take(rows, 0)?,
            partners: arena.stack(most_partners)?,
            quotas: arena.take(cols, 0)?,
            has_retired: false,
            marks: arena.take(network.basis.root(), 0)?,
            listed: listed.clamp(2, if W::IS_ROUNDED { LISTED } else { RELISTED }),
            pairs_per_unit: [
                pairs(cols, sums[COLS]) / sums[ROWS],
                pairs(rows, sums[ROWS]) / sums[COLS],
            ],
            reach: W::ZERO,
        })
    }

    /// Whether most rows need no candidates.
    pub fn is_tall(&self) -> bool {
        self.listed < LISTED
    }

    /// The cost of a pair, if that is quick to find.
    pub fn cost(&self, row: usize, col: usize) -> Option<W> {
        self.costs.cost(row, col)
    }

    /// A value that the row's unlisted columns are not under, if there are any.
    pub fn bound(&self, row: usize) -> Option<W> {
        self.bounds[row].map(W::expanded)
    }

    /// What a query of the costs may have missed.
    pub fn slack(&self) -> f64 {
        self.costs.slack()
    }

    /// The partners that a line would have, if the lines of the other side were alike.
    #[inline(always)]
    pub fn expected(&self, network: &Network<'_, W>, line: usize) -> usize {
        (roughly(network.level.lines[line].most) * self.pairs_per_unit[network.side_of(line)])
            as usize
    }

    /// Starts a pass over the rows, at the prices of the columns that are `wanted`.
    pub fn begin(&mut self, network: &Network<'_, W>, wanted: impl Fn(usize) -> bool) -> Fallible {
        for (col, node) in (network.rows..network.lines).enumerate() {
            network.watch.at_turn(col)?;
            self.price[col] =
                if wanted(node) { -network.basis.potential(node) } else { -W::INFINITY };
            let share = self.listed.saturating_add(self.expected(network, node));
            self.quotas[col] = share.saturating_mul(2).try_into().unwrap_or(u32::MAX);
        }
        self.has_retired = false;
        self.list.taken_by.fill(u32::MAX);
        self.costs.reprice(self.price)
    }

    /// Ends a pass in which every column was wanted.
    pub fn end(&mut self, network: &Network<'_, W>) {
        let prices = self.price.iter_mut().zip(network.rows..network.lines);
        prices.for_each(|(price, node)| *price = -network.basis.potential(node));
    }

    /// Lists up to `more` columns beyond the usual number. Ties go to those from `first` on.
    /// `range` is the list's floor and its first bound.
    #[inline(always)]
    pub fn list_row(&mut self, [row, first]: [usize; 2], more: usize, range: [W; 2]) -> Fallible {
        self.list.open([row, first], self.listed.saturating_add(more), range);
        if self.quotas.is_empty() {
            return Ok(());
        }
        self.costs.list(row, self.price, &mut self.list)?;
        let is_known = !self.has_retired && self.list.bound < W::INFINITY;
        self.bounds[row] = is_known.then(|| self.list.bound.compact());
        Ok(())
    }

    /// Makes the entries of the row's list candidates, unless they are already.
    #[inline(always)]
    pub fn adopt(&mut self, network: &mut Network<'_, W>, row: usize) -> Fallible {
        for at in self.span(row).filter(|&at| self.partners[at] & CANDIDATE != 0) {
            self.list.taken_by[(self.partners[at] ^ CANDIDATE) as usize] = row as u32;
        }
        let first = network.arcs.len();
        for at in 0..self.list.entries().len() {
            let entry = self.list.entries()[at];
            let arc = Arc::new(row, network.rows + entry.col as usize, entry.cost);
            if std::mem::replace(&mut self.list.taken_by[entry.col as usize], row as u32)
                != row as u32
            {
                network.add(arc)?;
            } else if self.costs.has_twins()
                && let Some(twin) = network.arcs[first..].iter_mut().find(|twin| twin.to == arc.to)
            {
                twin.cost = W::expanded(twin.cost).lesser(W::expanded(arc.cost)).compact();
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn span(&self, row: usize) -> std::ops::Range<usize> {
        row.checked_sub(1).map_or(0, |earlier| self.offsets[earlier])..self.offsets[row]
    }

    /// A column that too many rows want is *retired* for the rest of the pass. Otherwise rows that are alike
    /// would all list the same few.
    #[inline(always)]
    pub fn note_wish(&mut self, col: usize) {
        self.quotas[col] = self.quotas[col].saturating_sub(1);
        if self.quotas[col] == 0 {
            (self.price[col], self.has_retired) = (-W::INFINITY, true);
            self.costs.retire(col);
        }
    }

    /// Finds each row's partners, and marks the lines whose slack arcs are in the tree or full.
    pub fn find_partners(&mut self, network: &Network<'_, W>) -> Fallible {
        self.offsets.fill(0);
        let (rows, lines) = (network.rows as u32, network.lines as u32);
        let pairs = || {
            let candidates = network.arcs.iter().filter(|arc| arc.from < rows && arc.to < lines);
            let candidates = candidates.map(|arc| (arc.from as usize, (arc.to - rows) | CANDIDATE));
            network.pairs().map(|pair| (pair.row as usize, pair.col)).chain(candidates)
        };
        pairs().for_each(|(row, _)| self.offsets[row] += 1);
        let mut sum = 0;
        self.offsets.iter_mut().for_each(|offset| (*offset, sum) = (sum, sum + *offset));
        network.watch.check()?;
        self.partners.clear();
        self.partners.try_fill(sum, 0)?;
        pairs().for_each(|(row, col)| {
            self.partners[self.offsets[row]] = col;
            self.offsets[row] += 1;
        });
        self.marks.fill(0);
        let (lines, root) = (network.lines, network.basis.root());
        let links = (0..root).map(|node| [node, network.basis.parent(node)]);
        let arcs = network.arcs.iter().map(|arc| [arc.from as usize, arc.to as usize]);
        links
            .chain(arcs)
            .for_each(|[a, b]| self.marks[a.min(b)] |= u8::from((lines..root).contains(&a.max(b))));
        network.watch.check()
    }

    /// Keeps the row's partners out of its list.
    #[inline(always)]
    pub fn bar_partners(&mut self, row: usize) {
        self.list.taken = 0;
        for &col in self.partners[self.span(row)].iter().take_while(|&&col| col & CANDIDATE == 0) {
            self.list.taken_by[col as usize] = row as u32;
            self.list.taken += 1;
        }
    }

    /// Drops the candidates that are neither full nor within reach.
    pub fn forget(&mut self, network: &mut Network<'_, W>) -> Fallible {
        let (rows, dummy_row) = (network.rows as u32, network.dummy(COLS) as u32);
        let (basis, reach) = (&network.basis, self.reach.greater(network.tolerance()));
        let mut room = most_kept::<W>(network.lines as u128, self.full as u128) as u64;
        (self.full, self.listed) = (0, self.listed.min(RELISTED));
        network.arcs.retain(|arc| {
            let is_full = (arc.to < rows) | (arc.to == dummy_row);
            let is_kept = !is_full & (room > 0) & (basis.reduced_cost(arc) <= reach);
            self.full += usize::from(is_full & (arc.from.max(arc.to) < dummy_row - 1));
            room -= u64::from(is_kept);
            if !(is_full | is_kept) {
                set_aside(self.bounds, basis, arc);
            }
            is_full | is_kept
        });
        network.dormant = 0;
        self.find_partners(network)
    }

    /// For when the rows' bounds no longer hold.
    pub fn forget_bounds(&mut self) {
        self.bounds.fill(None);
    }

    /// Adds the candidates that are best at the present potentials, up to a reduced cost of `far`. A row is not
    /// read if it can have none under `near`.
    pub fn relist(&mut self, network: &mut Network<'_, W>, [near, far]: [W; 2]) -> Fallible {
        let (rows, cols) = (network.rows, network.lines - network.rows);
        let changes = (0..cols).map(|col| -network.basis.potential(rows + col) - self.price[col]);
        let rise = changes.reduce(W::greater).unwrap_or(W::ZERO);
        let (rise, tolerance) = (rise + rise.noise(), network.tolerance());
        self.bounds
            .iter_mut()
            .flatten()
            .for_each(|bound| *bound = (W::expanded(*bound) - rise).compact());
        self.forget(network)?;
        self.begin(network, |_| true)?;
        for row in 0..rows {
            let dual = network.basis.potential(row);
            if self.bound(row).is_some_and(|bound| bound >= dual + near + tolerance) {
                network.watch.at_turn(row)?;
                continue;
            }
            self.bar_partners(row);
            let first = (row as u64 * cols as u64 / rows as u64) as usize;
            let more = self.expected(network, row).max(self.list.taken.saturating_sub(2));
            self.list_row([row, first], more, [dual - tolerance, dual + far])?;
            self.adopt(network, row)?;
            for at in 0..self.list.entries().len() {
                let entry = &self.list.entries()[at];
                if entry.value + tolerance < dual {
                    self.note_wish(entry.col as usize);
                }
            }
            network
                .watch
                .spend_scattered((1 + self.list.taken + self.list.entries().len()) * W::WORK)?;
        }
        self.end(network);
        for line in (0..network.lines).filter(|&line| self.marks[line] == 0) {
            if network.level.lines[line].slack > 0
                && let arc = network.slack_arc(line)
                && network.basis.reduced_cost(&arc) < far
            {
                network.add(arc)?;
            }
        }
        self.prune(network)
    }

    /// Sets the reach so that a good number of arcs are within it, and sets the others aside.
    pub fn prune(&mut self, network: &mut Network<'_, W>) -> Fallible {
        /// The reach leaves out the farthest few in any case, since those may be blockers.
        const MOST_WITHIN: f64 = 0.9;
        let (arcs, tolerance) = (&network.arcs, network.tolerance());
        let share = (room_for_candidates(network) + self.full as f64) / arcs.len().max(1) as f64;
        let reduced = |at: usize| network.basis.reduced_cost(&arcs[at]);
        let reach = quantile::sampled(arcs.len(), reduced, tolerance, share.min(MOST_WITHIN));
        self.reach = reach.unwrap_or(W::ZERO);
        let (mut kept, mut dormant) = (0, 0);
        for at in (0..arcs.len()).take_while(|_| share < 1.0) {
            network.watch.at_turn(at)?;
            let arc = network.arcs[at];
            if network.basis.reduced_cost(&arc) <= reach.unwrap_or(tolerance) {
                (network.arcs[kept], kept) = (arc, kept + 1);
            } else if network.sends(arc.to as usize) {
                network.arcs[kept] = network.arcs[dormant];
                network.arcs[dormant] = arc;
                (kept, dormant) = (kept + 1, dormant + 1);
            } else {
                set_aside(self.bounds, &network.basis, &arc);
            }
        }
        if share < 1.0 {
            network.arcs.truncate(kept);
            network.dormant = dormant;
        }
        Ok(())
    }
}

/// Lowers a row's bound for an arc that is no longer its candidate.
#[inline(always)]
fn set_aside<W: Value>(bounds: &mut [Option<W::Compact>], basis: &Basis<'_, W>, arc: &Arc<W>) {
    if let Some(Some(bound)) = bounds.get_mut(arc.from as usize)
        && (arc.to as usize) < basis.root() + 1 - OTHER_NODES
    {
        let value = W::expanded(arc.cost) + basis.potential(arc.to as usize);
        *bound = W::expanded(*bound).lesser(value).compact();
    }
}

/// How many candidates are worth having. Where one side is far longer, most of its lines need none.
fn room_for_candidates<W: Value>(network: &Network<'_, W>) -> f64 {
    let (rows, cols) = (network.rows as f64, (network.lines - network.rows) as f64);
    2.0 * CANDIDATES_PER_LINE * (rows * cols).sqrt()
}
