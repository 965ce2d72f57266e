//! Judges assignments in exact arithmetic: by exhaustive search if there are few, and otherwise by
//! looking for a cycle of changes that would improve them.

use std::collections::VecDeque;
use std::fmt::Debug;
use std::iter::Sum;
use std::ops::{Add, Neg, Shl, Shr};

use crate::case::cells;
use crate::meaning::{Binary, Goal, Statement};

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

/// Each row's column.
pub type Assignment = [Option<usize>];

/// Every number is a multiple of 2^`low`, and under 2^`high`.
#[derive(Clone, Copy)]
pub struct Span {
    pub low: i32,
    pub high: i32,
}

impl Span {
    /// Room above `high` for the sum of a whole assignment.
    pub const SUMS: i32 = 11;

    pub fn of(statement: &Statement) -> Self {
        let fees = if let Goal::Priced(fees) = &statement.goal { &fees[..] } else { &[] };
        let costs = statement.pairs.iter().map(|pair| &pair.2);
        let numbers =
            costs.chain(fees.iter().flatten().flatten()).filter(|number| number.mantissa != 0);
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

/// Every goal, as skip costs. `None` is forbidden.
#[derive(Clone)]
pub struct Oracle<W> {
    shape: [usize; 2],
    costs: Vec<Option<W>>,
    fees: [Vec<Option<W>>; 2],
}

impl<W: Whole> Oracle<W> {
    pub fn new(statement: &Statement, shape: [usize; 2], span: Span) -> Self {
        let mut costs = vec![None::<W>; shape[0] * shape[1]];
        for &(row, col, cost) in &statement.pairs {
            let cell = &mut costs[row * shape[1] + col];
            *cell = cell.take().into_iter().chain([span.whole(cost)]).min();
        }
        let fees = match &statement.goal {
            Goal::Priced(fees) => fees
                .each_ref()
                .map(|fees| fees.iter().map(|fee| fee.map(|fee| span.whole(fee))).collect()),
            Goal::Partial => {
                let dearer_than_all = W::from(1) << (span.high - span.low + Span::SUMS);
                [vec![Some(dearer_than_all); shape[0]], vec![Some(W::default()); shape[1]]]
            }
        };
        Self { shape, costs, fees }
    }

    pub fn cost(&self, row: usize, col: usize) -> Option<&W> {
        self.costs[row * self.shape[1] + col].as_ref()
    }

    /// The same problem with only some of its pairs.
    pub fn keeping(&self, keep: impl Fn(&W) -> bool) -> Self {
        Self {
            costs: self.costs.iter().map(|cost| cost.clone().filter(&keep)).collect(),
            ..self.clone()
        }
    }

    pub fn chosen(&self, assignment: &Assignment) -> impl Iterator<Item = W> {
        let pairs = assignment.iter().enumerate().filter_map(|(row, col)| Some((row, (*col)?)));
        pairs.map(|(row, col)| self.cost(row, col).expect("the pair is allowed").clone())
    }

    pub fn inverse(&self, assignment: &Assignment) -> Vec<Option<usize>> {
        let mut row_of_col = vec![None; self.shape[1]];
        for (row, col) in assignment.iter().enumerate() {
            assert!(
                col.is_none_or(|col| row_of_col[col].replace(row).is_none()),
                "a column is shared"
            );
        }
        row_of_col
    }

    /// `None` if it leaves out a line that must be assigned.
    pub fn objective(&self, assignment: &Assignment) -> Option<W> {
        let inverse = self.inverse(assignment);
        let lines = assignment.iter().chain(&inverse).zip(self.fees.iter().flatten());
        let fees = lines.filter(|(partner, _)| partner.is_none()).map(|(_, fee)| fee.clone());
        fees.chain(self.chosen(assignment).map(Some)).sum()
    }

    /// The objective and the number of pairs of every feasible assignment, best first.
    pub fn exhaust(&self) -> Vec<(W, usize)> {
        let mut all = vec![Vec::new()];
        for row in 0..self.shape[0] {
            let choices = (0..self.shape[1]).filter(|&col| self.cost(row, col).is_some()).map(Some);
            let extensions = |start: Vec<Option<usize>>| {
                let unused = choices.clone().filter(|col| !start.contains(col)).chain([None]);
                unused.map(|col| [&start[..], &[col]].concat()).collect::<Vec<_>>()
            };
            all = all.into_iter().flat_map(extensions).collect();
        }
        let judged =
            |links: &Vec<_>| Some((self.objective(links)?, links.iter().flatten().count()));
        let mut objectives: Vec<_> = all.iter().filter_map(judged).collect();
        objectives.sort();
        objectives
    }

    /// The most of these lines of one side that can be assigned at once.
    pub fn most_assigned(&self, side: usize, lines: impl Iterator<Item = usize>) -> usize {
        let mut holder = vec![None; self.shape[1 - side]];
        lines
            .filter(|&line| self.claim(side, line, &mut vec![false; holder.len()], &mut holder))
            .count()
    }

    fn claim(
        &self,
        side: usize,
        line: usize,
        seen: &mut [bool],
        holder: &mut [Option<usize>],
    ) -> bool {
        let cost = |other| if side == 0 { self.cost(line, other) } else { self.cost(other, line) };
        let mut allowed = (0..holder.len()).filter(|&other| cost(other).is_some());
        let won = allowed.clone().find(|&other| holder[other].is_none()).or_else(|| {
            allowed.find(|&other| {
                !std::mem::replace(&mut seen[other], true)
                    && holder[other].is_some_and(|rival| self.claim(side, rival, seen, holder))
            })
        });
        won.map(|other| holder[other] = Some(line)).is_some()
    }

    /// If each side's obligations can be met, both can (Mendelsohn and Dulmage).
    pub fn is_feasible(&self) -> bool {
        (0..2).all(|side| {
            let obliged = (0..self.shape[side]).filter(|&line| self.fees[side][line].is_none());
            self.most_assigned(side, obliged.clone()) == obliged.count()
        })
    }

    /// Whether some cycle of changes gains more than `slack` for each step, by Bellman and Ford.
    /// The nodes are the rows, the columns, and one for being left out.
    pub fn can_improve(&self, assignment: &Assignment, slack: &W) -> bool {
        let [rows, cols] = self.shape;
        let (out, inverse) = (rows + cols, self.inverse(assignment));
        let mut arcs = vec![Vec::new(); out + 1];
        let mut join = |from: usize, to: usize, cost: Option<&W>, in_use: bool| match cost.cloned()
        {
            Some(cost) if in_use => arcs[to].push((from, -cost + slack.clone())),
            Some(cost) => arcs[from].push((to, cost + slack.clone())),
            None => {}
        };
        for (row, col) in cells(self.shape) {
            join(row, rows + col, self.cost(row, col), assignment[row] == Some(col));
        }
        (0..rows)
            .for_each(|row| join(row, out, self.fees[0][row].as_ref(), assignment[row].is_none()));
        (0..cols).for_each(|col| {
            join(out, rows + col, self.fees[1][col].as_ref(), inverse[col].is_none())
        });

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
