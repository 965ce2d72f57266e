//! Judges assignments in exact arithmetic: by exhaustive search if there are few, and otherwise by
//! looking for a cycle of changes that would improve them.

use std::collections::VecDeque;
use std::fmt::Debug;
use std::iter::{Sum, repeat_n};
use std::ops::{Add, Neg, Shl, Shr};

use crate::case::cells;
use crate::meaning::{Binary, Count, Statement};

/// A whole number that is wide enough for the case.
pub trait Whole:
    Clone
    + Debug
    + Default
    + Ord
    + From<i128>
    + Sum
    + Add<Output = Self>
    + Neg<Output = Self>
    + Shl<i32, Output = Self>
    + Shr<i32, Output = Self>
{
    fn size(self) -> Self {
        self.clone().max(-self)
    }
}

impl Whole for i128 {}
impl Whole for num_bigint::BigInt {}

/// The chosen [row, column] pairs, in order.
pub type Assignment = [[usize; 2]];

/// A number of pairs for each row, and for each column.
pub type Places = [Vec<usize>; 2];

/// Every number is a multiple of 2^`low`, and under 2^`high`.
#[derive(Clone, Copy)]
pub struct Span {
    pub low: i32,
    pub high: i32,
}

impl Span {
    /// Room above `high` for the sum of a whole assignment.
    pub const SUMS: i32 = 19;

    pub fn of(statement: &Statement) -> Self {
        let costs = statement.pairs.iter().map(|pair| &pair.2);
        let numbers =
            costs.chain(statement.fees.iter().flatten()).filter(|number| number.mantissa != 0);
        let spans = numbers.map(|&Binary { mantissa, exponent }| Self {
            low: exponent,
            high: exponent + 1 + mantissa.abs().ilog2() as i32,
        });
        let both = |a: Self, b: Self| Self { low: a.low.min(b.low), high: a.high.max(b.high) };
        spans.reduce(both).unwrap_or(Self { low: 0, high: 0 })
    }

    pub fn whole<W: Whole>(self, Binary { mantissa, exponent }: Binary) -> W {
        if mantissa == 0 { W::default() } else { W::from(mantissa) << (exponent - self.low) }
    }
}

/// Every goal, as fees for empty places and perhaps a number of pairs.
#[derive(Clone)]
pub struct Oracle<W> {
    shape: [usize; 2],
    /// `None` is forbidden.
    costs: Vec<Option<W>>,
    fees: [Vec<W>; 2],
    pub minima: Places,
    pub maxima: Places,
    count: Option<usize>,
}

impl<W: Whole> Oracle<W> {
    pub fn new(statement: &Statement, shape: [usize; 2], span: Span) -> Self {
        let mut costs = vec![None::<W>; shape[0] * shape[1]];
        for &(row, col, cost) in &statement.pairs {
            let cell = &mut costs[row * shape[1] + col];
            *cell = cell.take().into_iter().chain([span.whole(cost)]).min();
        }
        let mut fees: [Vec<W>; 2] =
            statement.fees.each_ref().map(|fees| fees.iter().map(|&fee| span.whole(fee)).collect());
        if statement.count == Count::Most {
            let dearer_than_all = W::from(1) << (span.high - span.low + Span::SUMS);
            fees[0].fill(dearer_than_all);
        }
        let [minima, maxima] = [0, 1].map(|end| {
            statement.bounds.each_ref().map(|side| side.iter().map(|ends| ends[end]).collect())
        });
        let count = if let Count::Exactly(count) = statement.count { Some(count) } else { None };
        Self { shape, costs, fees, minima, maxima, count }
    }

    /// With all other pairs forbidden.
    pub fn keeping(&self, keep: impl Fn(&W) -> bool) -> Self {
        let costs = self.costs.iter().map(|cost| cost.clone().filter(&keep)).collect();
        Self { costs, ..self.clone() }
    }

    /// With all other pairs, and all other fees, forbidden.
    pub fn paying(&self, keep: impl Fn(&W) -> bool) -> Self {
        let mut kept = self.keeping(&keep);
        for side in 0..2 {
            for line in (0..self.shape[side]).filter(|&line| !keep(&self.fees[side][line])) {
                kept.minima[side][line] = self.maxima[side][line];
            }
        }
        kept
    }

    /// The fees of the lines that are in no pair.
    pub fn paid(&self, assignment: &Assignment) -> impl Iterator<Item = W> {
        let lines = self.taken(assignment).into_iter().flatten().zip(self.fees.iter().flatten());
        lines.filter(|&(taken, _)| taken == 0).map(|(_, fee)| fee.clone())
    }

    pub fn cost(&self, row: usize, col: usize) -> Option<&W> {
        self.costs[row * self.shape[1] + col].as_ref()
    }

    pub fn chosen(&self, assignment: &Assignment) -> impl Iterator<Item = W> {
        assignment
            .iter()
            .map(|&[row, col]| self.cost(row, col).expect("the pair is allowed").clone())
    }

    /// How many pairs each line is in.
    pub fn taken(&self, assignment: &Assignment) -> Places {
        let mut taken = self.shape.map(|lines| vec![0; lines]);
        for &[row, col] in assignment {
            taken[0][row] += 1;
            taken[1][col] += 1;
        }
        taken
    }

    /// `None` if it breaks a bound, or has the wrong number of pairs.
    pub fn objective(&self, assignment: &Assignment) -> Option<W> {
        let mut objective: W = self.chosen(assignment).sum();
        for (side, taken) in self.taken(assignment).iter().enumerate() {
            for (line, &taken) in taken.iter().enumerate() {
                taken.checked_sub(self.minima[side][line])?;
                let empty = self.maxima[side][line].checked_sub(taken)?;
                objective = objective + repeat_n(self.fees[side][line].clone(), empty).sum();
            }
        }
        self.count.is_none_or(|count| count == assignment.len()).then_some(objective)
    }

    /// The objective and the number of pairs of every feasible one-to-one assignment, best first.
    pub fn exhaust(&self) -> Vec<(W, usize)> {
        let mut all = vec![Vec::new()];
        for (row, col) in cells(self.shape).filter(|&(row, col)| self.cost(row, col).is_some()) {
            let has_room =
                |start: &&Vec<[usize; 2]>| start.iter().all(|&[r, c]| r != row && c != col);
            let longer =
                all.iter().filter(has_room).map(|start| [start, &[[row, col]][..]].concat());
            all.extend(longer.collect::<Vec<_>>());
        }
        let judged = |pairs: &Vec<_>| Some((self.objective(pairs)?, pairs.len()));
        let mut objectives: Vec<_> = all.iter().filter_map(judged).collect();
        objectives.sort();
        objectives
    }

    /// The most pairs that these places allow, by Ford and Fulkerson.
    pub fn most_pairs(&self, [of_rows, of_cols]: [&[usize]; 2]) -> usize {
        let (mut holders, mut pairs) = (vec![Vec::new(); self.shape[1]], 0);
        let unseen = || self.shape.map(|lines| vec![false; lines]);
        for (row, &places) in of_rows.iter().enumerate() {
            pairs += (0..places)
                .take_while(|_| self.claim(row, of_cols, &mut unseen(), &mut holders))
                .count();
        }
        pairs
    }

    /// Gets the row one more column, if need be from a rival who gets another.
    fn claim(
        &self,
        row: usize,
        places: &[usize],
        seen: &mut [Vec<bool>; 2],
        holders: &mut [Vec<usize>],
    ) -> bool {
        let is_open = |col: usize, holders: &[Vec<usize>]| {
            self.cost(row, col).is_some() && !holders[col].contains(&row)
        };
        seen[0][row] = true;
        let mut cols = 0..places.len();
        if let Some(col) =
            cols.find(|&col| holders[col].len() < places[col] && is_open(col, holders))
        {
            holders[col].push(row);
            return true;
        }
        for col in 0..places.len() {
            if seen[1][col] || !is_open(col, holders) {
                continue;
            }
            seen[1][col] = true;
            for seat in 0..holders[col].len() {
                let rival = holders[col][seat];
                if !seen[0][rival] && self.claim(rival, places, seen, holders) {
                    holders[col][seat] = row;
                    return true;
                }
            }
        }
        false
    }

    /// The first side whose minima cannot be met: its minima, and the other side's maxima.
    pub fn unmet_minima(&self) -> Option<[&[usize]; 2]> {
        let of_side =
            |side| [0, 1].map(|of| &if of == side { &self.minima } else { &self.maxima }[of][..]);
        let is_unmet =
            |&side: &usize| self.most_pairs(of_side(side)) < self.minima[side].iter().sum();
        (0..2).find(is_unmet).map(of_side)
    }

    /// If each side's minima can be met, both can (Mendelsohn and Dulmage). The fewest pairs that do
    /// so are those that serve a minimum on both sides as often as they can.
    pub fn is_feasible(&self) -> bool {
        let most = |places: &Places| self.most_pairs([&places[0], &places[1]]);
        let fewest = || self.minima.iter().flatten().sum::<usize>() - most(&self.minima);
        self.unmet_minima().is_none()
            && self.count.is_none_or(|count| (fewest()..=most(&self.maxima)).contains(&count))
    }

    /// Whether some cycle of changes gains more than `slack` for each step, by Bellman and Ford.
    /// The nodes are the rows, the columns, and one for the empty places of each side, or of both if
    /// the number of pairs may change.
    pub fn can_improve(&self, assignment: &Assignment, slack: &W) -> bool {
        let ([rows, cols], taken) = (self.shape, self.taken(assignment));
        let (first, out) = (rows + cols, rows + cols + usize::from(self.count.is_some()));
        let mut arcs = vec![Vec::new(); out + 1];
        let mut join = |[from, to]: [usize; 2], cost: &W, [may_add, may_drop]: [bool; 2]| {
            arcs[from].extend(may_add.then(|| (to, cost.clone() + slack.clone())));
            arcs[to].extend(may_drop.then(|| (from, -cost.clone() + slack.clone())));
        };
        for (row, col) in cells(self.shape) {
            if let Some(cost) = self.cost(row, col) {
                let is_chosen = assignment.binary_search(&[row, col]).is_ok();
                join([row, rows + col], cost, [!is_chosen, is_chosen]);
            }
        }
        for (side, taken) in taken.iter().enumerate() {
            for (line, &taken) in taken.iter().enumerate() {
                let changes = [taken > self.minima[side][line], taken < self.maxima[side][line]];
                join([[line, first], [out, rows + line]][side], &self.fees[side][line], changes);
            }
        }

        let (mut distance, mut steps) = (vec![W::default(); out + 1], vec![0; out + 1]);
        let (mut queue, mut queued) = (VecDeque::from_iter(0..=out), vec![true; out + 1]);
        while let Some(from) = queue.pop_front() {
            queued[from] = false;
            for &(to, ref cost) in &arcs[from] {
                let through = distance[from].clone() + cost.clone();
                if through < distance[to] {
                    (distance[to], steps[to]) = (through, steps[from] + 1);
                    if steps[to] > out {
                        return true;
                    }
                    if !std::mem::replace(&mut queued[to], true) {
                        queue.push_back(to);
                    }
                }
            }
        }
        false
    }
}
