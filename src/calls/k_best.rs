//! Murty's ranking.
//!
//! The assignments that remain beside a ranked one are split by the first row at which they differ
//! from it. The best of such a part is one shortest path away, given the ranked one's prices. A part
//! first waits under a cheap lower bound, so most are never solved.

use super::assign::{prepared, refuse_duals_and_hints};
use super::optimum::{self, Sequel, sizes};
use super::precision::EXACT_INTEGERS;
use super::{Answer, Worker};
use crate::costs::{Reader, View};
use crate::engine::{Graph, GraphFrontier, Matching, OUT, Scaled, augment, partner};
use crate::error::{Flow, Stop};
use crate::exact::{Scale, Value};
use crate::problem::Objective;
use crate::runtime::{Arena, Heap, Stack, Watch};
use crate::{Cost, Error, Problem};

/// Takes each assignment with its rank, in order.
pub(crate) type RankSink<'s, T> = &'s mut dyn FnMut(usize, &Answer<'_, T>) -> Flow;

impl Worker<'_, '_> {
    pub fn k_best<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        k: usize,
        sink: RankSink<'_, T>,
    ) -> Result<(), Error> {
        refuse_duals_and_hints(problem)?;
        let partial = matches!(problem.objective(), Objective::Partial);
        let k = k.min(most_assignments(problem.matrix.rows, problem.matrix.cols));
        let tools = self.tools;
        self.with_arena(problem, k, |view, mut arena| {
            let mut arena = arena.scope();
            let view = prepared(view, partial, &mut arena)?;
            optimum::find(&view, None, tools, arena, &mut Rank { view: &view, k, sink })
        })
    }
}

/// An upper bound, so that "all of them" can be asked of a small problem with a huge `k`.
fn most_assignments(rows: usize, cols: usize) -> usize {
    let choices = rows.max(cols).saturating_add(1);
    choices.saturating_pow(rows.min(cols).min(usize::BITS as usize) as u32)
}

struct Rank<'r, T: Cost> {
    view: &'r View<'r, T>,
    k: usize,
    sink: RankSink<'r, T>,
}

impl<T: Cost> Sequel<T> for Rank<'_, T> {
    fn run<S: Scale<T>>(
        &mut self,
        scale: S,
        matching: &mut Matching<'_, S::Value>,
        mut arena: Arena<'_>,
    ) -> Flow {
        if self.k == 0 {
            return Ok(());
        }
        let mut arena = arena.scope();
        let costs = Scaled { reader: Reader::new(*self.view, &mut arena)?, scale };
        let mut ranking = Ranking::new(costs, self.k, matching, &mut arena)?;
        ranking.run(matching, |matching, excess| {
            // Running sums of integers must stay exact as well.
            let too_far =
                S::rounded(excess).is_some_and(|excess| T::INTEGRAL && excess > EXACT_INTEGERS);
            // Floats are ordered by their excess, whose rounding may dwarf this one's own costs.
            let slack = S::rounded(excess).map_or(0.0, |excess| excess.abs() * f64::EPSILON);
            !too_far && sizes::<T, S>(matching, &[]).is_none_or(|sizes| sizes.are_safe::<T>(slack))
        })?;

        // Rounding may have swapped near ties, and the totals must not contradict the order.
        let mut order = arena.stack(ranking.ranked.nodes.len())?;
        for node in 0..ranking.ranked.nodes.len() {
            ranking.ranked.restore(node, matching, arena.watch())?;
            order.push((objective::<T, S>(matching), node));
        }
        if !T::INTEGRAL {
            order.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(a.1.cmp(&b.1)));
        }
        for (rank, &(_, node)) in order.iter().enumerate() {
            // The outputs are being written, so it is too late to cancel.
            ranking.ranked.restore(node, matching, &Watch::default())?;
            (self.sink)(rank, &Answer::of_matching(self.view, scale, matching))?;
        }
        Ok(())
    }
}

/// The chosen costs and the fees that are paid.
fn objective<T: Cost, S: Scale<T>>(matching: &Matching<'_, S::Value>) -> S::Value {
    let of_rows = (0..matching.rows()).map(|row| {
        if matching.col_of_row[row] == OUT { matching.row_fees.of(row) } else { matching.paid[row] }
    });
    let cols_out = (0..matching.cols()).filter(|&col| matching.row_of_col[col] == OUT);
    S::sum(of_rows.chain(cols_out.map(|col| matching.col_fees.of(col))))
}

/// The assignments that agree with ranked node `parent` before `row`, and differ from it there.
#[derive(Clone, Copy)]
struct Part {
    parent: usize,
    row: u32,
    /// Its key is its best assignment's excess, not just a bound.
    solved: bool,
}

/// A ranked assignment.
#[derive(Clone, Copy)]
struct Node<W> {
    /// The part that it is the best of. The optimum has none.
    part: Option<Part>,
    /// Its objective less the optimum's.
    excess: W,
    level: W,
}

/// The ranked assignments, each with its whole matching.
struct Ranked<'m, W> {
    nodes: Stack<'m, Node<W>>,
    rows: usize,
    links: Stack<'m, u32>,
    /// Each node's paid costs and then its prices.
    values: Stack<'m, W>,
}

impl<W: Value> Ranked<'_, W> {
    fn push(&mut self, part: Option<Part>, excess: W, matching: &Matching<'_, W>) {
        self.nodes.push(Node { part, excess, level: matching.level });
        self.links.extend(matching.col_of_row.iter().copied());
        self.values.extend(matching.paid.iter().chain(&matching.price[..matching.cols()]).copied());
    }

    fn links(&self, node: usize) -> &[u32] {
        &self.links[node * self.rows..][..self.rows]
    }

    fn restore(&self, node: usize, matching: &mut Matching<'_, W>, watch: &Watch) -> Flow {
        let lines = self.rows + matching.cols();
        let (paid, price) = self.values[node * lines..][..lines].split_at(self.rows);
        matching.paid.copy_from_slice(paid);
        matching.price[..price.len()].copy_from_slice(price);
        matching.col_of_row.copy_from_slice(self.links(node));
        matching.row_of_col.fill(OUT);
        for (row, &link) in self.links(node).iter().enumerate() {
            if let Some(col) = partner(link) {
                matching.row_of_col[col] = row as u32;
            }
        }
        (matching.level, matching.vacancies) = (self.nodes[node].level, 0);
        watch.spend_scattered(lines * W::WORK)
    }

    /// The choices that the part's row may not make: its parent's, and those of the ancestors that
    /// were split at the same row. Bans on earlier rows are implied, since those rows are fixed.
    fn bans(&self, part: Part) -> impl Iterator<Item = u32> {
        let same_row =
            move |part: &Part| self.nodes[part.parent].part.filter(|older| older.row == part.row);
        std::iter::successors(Some(part), same_row)
            .map(|part| self.links(part.parent)[part.row as usize])
    }
}

/// The pairs of one part.
struct Restricted<'m, G> {
    costs: G,
    /// Earlier rows are fixed: they have no pairs, so a path that meets one ends there.
    row: usize,
    /// For each column, and last for staying out, whether `row` is banned from it.
    banned: &'m mut [bool],
}

impl<G: Graph> Restricted<'_, G> {
    fn set_bans(&mut self, part: Part, ranked: &Ranked<'_, G::Value>, banned: bool) {
        self.row = part.row as usize;
        let staying_out = self.banned.len() - 1;
        ranked
            .bans(part)
            .for_each(|link| self.banned[partner(link).unwrap_or(staying_out)] = banned);
    }
}

impl<G: Graph> Graph for Restricted<'_, G> {
    type Value = G::Value;

    #[inline]
    fn each(&mut self, row: usize, mut visit: impl FnMut(usize, G::Value)) -> Flow {
        if row < self.row {
            return Ok(());
        }
        self.costs.each(row, |col, cost| {
            if row > self.row || !self.banned[col] {
                visit(col, cost);
            }
        })
    }

    fn cost(&mut self, row: usize, col: usize) -> Flow<G::Value> {
        self.costs.cost(row, col)
    }

    fn may_stay_out(&self, row: usize) -> bool {
        row > self.row || row == self.row && self.banned.last() == Some(&false)
    }
}

struct Ranking<'m, G: Graph> {
    k: usize,
    ranked: Ranked<'m, G::Value>,
    frontier: GraphFrontier<'m, Restricted<'m, G>>,
    parts: Heap<'m, G::Value, Part>,
    /// The k least excesses known, negated so that the greatest is first.
    known: Heap<'m, G::Value, ()>,
    watch: &'m Watch<'m>,
}

impl<'m, G: Graph> Ranking<'m, G> {
    fn new(
        costs: G,
        k: usize,
        matching: &Matching<'_, G::Value>,
        arena: &mut Arena<'m>,
    ) -> Flow<Self> {
        let (rows, cols) = (matching.rows(), matching.cols());
        let restricted = Restricted { costs, row: 0, banned: arena.take(cols + 1, false)? };
        Ok(Self {
            k,
            ranked: Ranked {
                nodes: arena.stack(k)?,
                rows,
                links: arena.stack(k * rows)?,
                values: arena.stack(k * (rows + cols))?,
            },
            frontier: GraphFrontier::new(restricted, cols, arena)?,
            parts: Heap::new(k * rows, arena)?,
            known: Heap::new(k + 1, arena)?,
            watch: arena.watch(),
        })
    }

    /// `is_safe(matching, excess)` says whether the arithmetic was good enough for an assignment.
    fn run(
        &mut self,
        matching: &mut Matching<'_, G::Value>,
        is_safe: impl Fn(&Matching<'_, G::Value>, G::Value) -> bool,
    ) -> Flow {
        self.note(G::Value::ZERO);
        self.rank(None, G::Value::ZERO, matching)?;
        while self.ranked.nodes.len() < self.k
            && let Some((_, part)) = self.parts.pop(|_, _| ())
        {
            let Some(excess) = self.solve(part, matching)? else { continue };
            if !part.solved {
                self.note(excess);
                if self.parts.entries().first().is_some_and(|next| next.0 < excess) {
                    self.parts.push(excess, Part { solved: true, ..part }, |_, _| ());
                    continue;
                }
            }
            if !is_safe(matching, excess) {
                return Err(Stop::TooLarge);
            }
            self.rank(Some(part), excess, matching)?;
        }
        Ok(())
    }

    fn note(&mut self, excess: G::Value) {
        self.known.push(-excess, (), |(), _| ());
        if self.known.entries().len() > self.k {
            self.known.pop(|(), _| ());
        }
    }

    /// No greater excess can be among the k best.
    fn cutoff(&self) -> Option<G::Value> {
        (self.known.entries().len() == self.k).then(|| -self.known.entries()[0].0)
    }

    /// Leaves the part's best assignment in `matching` and returns its excess, unless it has none
    /// that could be ranked.
    fn solve(
        &mut self,
        part: Part,
        matching: &mut Matching<'_, G::Value>,
    ) -> Flow<Option<G::Value>> {
        self.ranked.restore(part.parent, matching, self.watch)?;
        let (row, excess) = (part.row as usize, self.ranked.nodes[part.parent].excess);
        let value = matching.value(row);
        let limit = self
            .cutoff()
            .filter(|_| !part.solved)
            .map_or(G::Value::INFINITY, |most| most - excess + value);
        matching.release(row);
        self.frontier.graph.set_bans(part, &self.ranked, true);
        let outcome = augment(matching, &mut self.frontier, row, limit, self.watch);
        self.frontier.graph.set_bans(part, &self.ranked, false);
        match outcome {
            Err(Stop::Infeasible) => Ok(None),
            outcome => Ok(Some(excess + (outcome? - value))),
        }
    }

    /// Ranks the assignment in `matching`, and splits what is left of its part.
    fn rank(
        &mut self,
        part: Option<Part>,
        excess: G::Value,
        matching: &Matching<'_, G::Value>,
    ) -> Flow {
        let parent = self.ranked.nodes.len();
        self.ranked.push(part, excess, matching);
        self.watch.set_outer_progress(parent + 1, self.k);
        if parent + 1 == self.k {
            return Ok(());
        }
        for row in part.map_or(0, |part| part.row)..matching.rows() as u32 {
            let part = Part { parent, row, solved: false };
            if let Some(detour) = self.least_detour(part, matching)?
                && self.cutoff().is_none_or(|cutoff| excess + detour < cutoff)
            {
                self.parts.push(excess + detour, part, |_, _| ());
            }
        }
        Ok(())
    }

    /// What the part's row loses by its best other choice: the first step of any path.
    fn least_detour(
        &mut self,
        part: Part,
        matching: &Matching<'_, G::Value>,
    ) -> Flow<Option<G::Value>> {
        let (graph, row) = (&mut self.frontier.graph, part.row as usize);
        graph.set_bans(part, &self.ranked, true);
        let mut least =
            if graph.may_stay_out(row) { matching.out_value(row) } else { G::Value::INFINITY };
        graph.each(row, |col, cost| {
            let value = cost - matching.price[col];
            if value < least && matching.row_of_col[col] >= part.row {
                least = value;
            }
        })?;
        graph.set_bans(part, &self.ranked, false);
        Ok((least < G::Value::INFINITY).then(|| least - matching.value(row)))
    }
}
