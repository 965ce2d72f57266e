//! One call and its arrays, right or wrong.

use std::ffi::{c_int, c_void};

use crate::abi::{
    self, BY_COLUMN, COST_LIMIT, CUTOFF, FIXED_AMOUNT, FIXED_PAIRS, KNOWN_FLAGS, MAXIMIZE,
    ONE_BASED, PARTIAL, RESUME, SMALLEST_DUALS, WARM_START,
};
use crate::amounts::Amounts;
use crate::bounds::Bounds;
use crate::points;
use crate::source::{Kind, Source, Structure};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    Run,
    Batch,
    Bottleneck,
    KBest(usize),
    Cover,
    Classic(c_int),
}

#[derive(Debug)]
pub enum Layout {
    /// `origin` is the first cost's place. The strides may be zero or make cells overlap.
    Dense {
        origin: usize,
        strides: [i64; 2],
    },
    Sparse {
        arrays: [Vec<i64>; 2],
        arrays32: Option<[Vec<i32>; 2]>,
    },
    OnDemand,
    /// They point into the costs, whose last row comes first.
    RowPointers(Vec<*const c_void>),
    /// The costs are the rows' coordinates and then the columns'.
    Points {
        dimensions: usize,
        metric: i64,
    },
}

/// In each pair of fields, the rows' comes first.
#[derive(Debug)]
pub struct Case {
    pub call: Call,
    pub kind: Kind,
    pub flags: u32,
    pub shape: [usize; 2],
    pub layout: Layout,
    pub costs: Vec<u64>,
    costs32: Vec<u32>,
    pub limit: u64,
    pub cutoff: u64,
    pub skips: [Option<Vec<u64>>; 2],
    pub bounds: Bounds,
    pub fixed_pairs: i64,
    pub amounts: Option<Amounts>,
    pub wants_duals: bool,
    pub wants_list: bool,
    pub wants_links: [bool; 2],
}

/// Up to here each cost has bytes of its own.
const SPELLED: usize = 12;

fn shape(source: &mut Source<'_>, call: Call) -> [usize; 2] {
    let longest = match (source.byte(), call) {
        (0..170, _) => 5,
        (170..220, _) | (_, Call::Classic(_)) => SPELLED,
        (220..240, _) => 70,
        (240..252, _) | (_, Call::KBest(_)) => 170,
        _ => 400,
    };
    let mut side = || longest - source.below(longest + 1);
    let shape = [side(), side()];
    match source.below(8) {
        0..3 => [shape[0].max(shape[1]); 2],
        3 if longest > SPELLED => [shape[0], 1 + source.below(6)],
        4 if longest > SPELLED => [1 + source.below(6), shape[1]],
        _ => shape,
    }
}

impl Case {
    pub fn new(source: &mut Source<'_>) -> Self {
        let call = match source.below(12) {
            0 => Call::Batch,
            1 => Call::Bottleneck,
            2 | 3 => Call::KBest(1 + source.below(12)),
            4 => Call::Cover,
            5 => Call::Classic(1 + source.below(5) as c_int),
            _ => Call::Run,
        };
        let (shape, form, goal) = (shape(source, call), source.below(9), source.below(7));
        let main_call = matches!(call, Call::Run | Call::Batch);
        let mut flags = u32::from(source.byte()) & (MAXIMIZE | ONE_BASED | abi::NAN_FORBIDS);
        let bounded = source.one_in(if main_call || call == Call::Cover { 2 } else { 32 });
        let bounds = if bounded { Bounds::new(source, shape) } else { Bounds::default() };
        let takes_amounts = !bounded && (main_call || call == Call::Cover);
        let has_amounts = source.one_in(if takes_amounts { 2 } else { 32 });
        let fixed = if has_amounts { FIXED_AMOUNT } else { FIXED_PAIRS };
        flags |= [PARTIAL, COST_LIMIT, 0, fixed, 0][goal.min(4)];
        flags |= if main_call && !bounded && !has_amounts && goal > 3 && source.one_in(3) {
            SMALLEST_DUALS
        } else {
            0
        };
        flags |= if form == 1 { BY_COLUMN } else { 0 };
        flags |= if main_call && source.one_in(3) { WARM_START } else { 0 };
        flags ^= if source.one_in(32) { (1 << source.below(14)) & !(RESUME | CUTOFF) } else { 0 };
        let (integer, narrow) = (source.one_in(2), form != 2 && source.one_in(4));
        let kind = Kind { integer, narrow, maximize: flags & MAXIMIZE != 0 };
        // Without lines, the flag alone makes it a problem with amounts.
        let has_amounts = has_amounts || flags & FIXED_AMOUNT != 0 && shape == [0, 0];
        let amounts = has_amounts.then(|| Amounts::new(source, shape, integer));
        let may_have_duals = (main_call || matches!(call, Call::Classic(_))) && goal != 0;
        let wants_duals = source.one_in(if may_have_duals { 2 } else { 64 });

        let structure = (shape[0].max(shape[1]) > SPELLED || source.one_in(16))
            .then(|| Structure::new(source, shape[0] + shape[1] + 1, integer));
        let cost = |source: &mut Source<'_>, kind: Kind, row, col| match &structure {
            Some(structure) => kind.store(structure.cost(row, col)),
            None => source.number(kind),
        };
        let fee = |source: &mut Source<'_>, line| cost(source, kind.wide(), line, 0);
        let limit = fee(source, 0);
        let sides = if goal == 2 { 1 + source.below(3) } else { 0 };
        let skips = [0, 1].map(|side| {
            (sides >> side & 1 != 0)
                .then(|| (0..shape[side]).map(|line| fee(source, line)).collect())
        });

        let cell = |source: &mut Source<'_>, row, col| cost(source, kind, row, col);
        let (mut layout, mut costs) = match form {
            0 | 1 => sparse(source, shape, flags, cell),
            2 => (Layout::OnDemand, dense(source, shape, [0, 0], cell).1),
            3 => (
                Layout::RowPointers(Vec::new()),
                dense(source, shape, [-(shape[1] as i64), 1], cell).1,
            ),
            4 | 5 => {
                let choices = if integer && !source.one_in(16) { 3 } else { 6 };
                let metric = points::METRICS[source.below(choices)];
                let dimensions = [1, 2, 2, 3, 5, 17][source.below(6)];
                let dimensions = if metric == abi::GREAT_CIRCLE { 2 } else { dimensions };
                (
                    Layout::Points { dimensions, metric },
                    points::coordinates(source, shape, (dimensions, metric), kind),
                )
            }
            _ => {
                let strides = strides(source, shape);
                dense(source, shape, strides, cell)
            }
        };
        let is_made_up = structure.is_some() || matches!(layout, Layout::Points { .. });
        while is_made_up && !costs.is_empty() && source.one_in(3) {
            let at = source.below(costs.len());
            costs[at] = source.number(kind);
        }
        if !integer && matches!(layout, Layout::Points { metric: abi::EUCLIDEAN, .. }) {
            points::flush(&mut costs);
        }
        // Without spare capacity, so that the sanitizer sees a read past the end.
        costs.shrink_to_fit();
        let costs32: Vec<_> = costs.iter().map(|&cost| kind.narrowed(cost)).collect();
        if let Layout::RowPointers(pointers) = &mut layout {
            let row = |at: usize| {
                if narrow { costs32[at..].as_ptr().cast() } else { costs[at..].as_ptr().cast() }
            };
            *pointers = (0..shape[0]).rev().map(|before| row(before * shape[1])).collect();
        }
        let mut case = Self {
            call,
            kind,
            flags,
            shape,
            layout,
            costs,
            costs32,
            limit,
            cutoff: 0,
            skips,
            bounds,
            fixed_pairs: 0,
            amounts,
            wants_duals,
            wants_list: bounded || has_amounts || source.one_in(2),
            wants_links: [true; 2],
        };
        case.wants_links = [0, 1].map(|side| !case.allows_several(side) || source.one_in(64));
        case.fixed_pairs = match source.below(32) {
            0 => [-1, i64::MAX, 1 << 32][source.below(3)],
            _ => (case.most_pairs() + 1 - source.below(case.most_pairs() + 2)) as i64,
        };
        case
    }

    pub fn set_cost(&mut self, at: usize, cost: u64) {
        (self.costs[at], self.costs32[at]) = (cost, self.kind.narrowed(cost));
    }

    /// Each line's bounds as given.
    pub fn bounds_of(&self, side: usize) -> impl Iterator<Item = [i64; 2]> {
        (0..self.shape[side]).map(move |line| self.bounds.of(side, line))
    }

    fn maxima(&self, side: usize) -> impl Iterator<Item = usize> {
        self.bounds_of(side).map(move |[_, max]| max.clamp(0, self.shape[1 - side] as i64) as usize)
    }

    pub fn allows_several(&self, side: usize) -> bool {
        self.amounts.is_some() || self.maxima(side).any(|max| max > 1)
    }

    /// The lesser of the two sides' sums of maxima. A plan has fewer pairs than lines.
    pub fn most_pairs(&self) -> usize {
        if self.amounts.is_some() {
            return (self.shape[0] + self.shape[1]).saturating_sub(1);
        }
        self.maxima(0).sum::<usize>().min(self.maxima(1).sum())
    }

    pub fn has_capacities(&self) -> bool {
        self.has(FIXED_PAIRS) || (0..2).any(|side| self.bounds_of(side).any(|ends| ends != [0, 1]))
    }

    pub fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    pub fn base(&self) -> i64 {
        self.has(ONE_BASED).into()
    }

    /// Each stored cost with its row and column, or `None` if the arguments are malformed.
    /// Points store none.
    pub fn entries(&self) -> Option<Vec<(usize, usize, u64)>> {
        let skipping = self.skips.iter().any(Option::is_some);
        let goals = (self.flags & (PARTIAL | COST_LIMIT | FIXED_PAIRS | FIXED_AMOUNT)).count_ones();
        if self.has(!KNOWN_FLAGS) || goals + u32::from(skipping) > 1 {
            return None;
        }
        let [rows, cols] = self.shape;
        let (origin, strides) = match &self.layout {
            Layout::Sparse { arrays, .. } => return self.sparse_entries(arrays),
            _ if self.has(BY_COLUMN) => return None,
            Layout::Points { .. } => return Some(Vec::new()),
            Layout::Dense { origin, strides } => (*origin, *strides),
            Layout::RowPointers(_) => (rows.saturating_sub(1) * cols, [-(cols as i64), 1]),
            Layout::OnDemand => (0, [0, 0]),
        };
        let cost = |row, col| self.costs[place(self.shape, origin, strides, row, col)];
        Some(cells(self.shape).map(|(row, col)| (row, col, cost(row, col))).collect())
    }

    fn sparse_entries(
        &self,
        [offsets, indices]: &[Vec<i64>; 2],
    ) -> Option<Vec<(usize, usize, u64)>> {
        let by_column = self.has(BY_COLUMN);
        let unbased = |index: &i64| usize::try_from(index.checked_sub(self.base())?).ok();
        let offsets = offsets.iter().map(unbased).collect::<Option<Vec<_>>>()?;
        if offsets[0] != 0 || offsets.last() != Some(&indices.len()) || !offsets.is_sorted() {
            return None;
        }
        let mut entries = Vec::new();
        for (line, ends) in offsets.windows(2).enumerate() {
            for (index, &cost) in indices.iter().zip(&self.costs).take(ends[1]).skip(ends[0]) {
                let other =
                    unbased(index).filter(|&other| other < self.shape[usize::from(!by_column)])?;
                entries.push(if by_column { (other, line, cost) } else { (line, other, cost) });
            }
        }
        Some(entries)
    }

    /// It points into `self`.
    pub fn problem(&self) -> abi::Problem {
        let mut problem = abi::Problem {
            size: size_of::<abi::Problem>() as u32,
            flags: self.flags,
            shape: self.shape.map(|side| side as i64),
            cost_limit: self.limit,
            cutoff: self.cutoff,
            skip_costs: self
                .skips
                .each_ref()
                .map(|skips| skips.as_ref().map_or(std::ptr::null(), Vec::as_ptr)),
            bounds: self.bounds.pointers(),
            pairs: self.fixed_pairs,
            ..abi::Problem::default()
        };
        if let Some(amounts) = &self.amounts {
            (problem.amounts, problem.amount) =
                (amounts.given.each_ref().map(Vec::as_ptr), amounts.fixed);
        }
        let mut first = 0;
        match &self.layout {
            Layout::OnDemand => {
                return abi::Problem {
                    fill_row: Some(fill_row),
                    context: (&raw const *self).cast(),
                    ..problem
                };
            }
            Layout::RowPointers(pointers) => {
                problem.cost_rows[usize::from(self.kind.narrow)] = pointers.as_ptr();
                return problem;
            }
            &Layout::Points { dimensions, metric } => {
                let starts = [0, self.shape[0] * dimensions];
                if self.kind.narrow {
                    problem.points32 = starts.map(|at| self.costs32[at..].as_ptr());
                } else {
                    problem.points = starts.map(|at| self.costs[at..].as_ptr());
                }
                return abi::Problem { dimensions: dimensions as i64, metric, ..problem };
            }
            Layout::Dense { origin, strides } => (first, problem.strides) = (*origin, *strides),
            Layout::Sparse { arrays, arrays32 } => {
                problem.entries = self.costs.len() as i64;
                match arrays32 {
                    Some(arrays) => problem.sparse32 = arrays.each_ref().map(Vec::as_ptr),
                    None => problem.sparse = arrays.each_ref().map(Vec::as_ptr),
                }
            }
        }
        if self.kind.narrow {
            problem.costs32 = self.costs32.as_ptr().wrapping_add(first);
        } else {
            problem.costs = self.costs.as_ptr().wrapping_add(first);
        }
        problem
    }
}

unsafe extern "C" fn fill_row(case: *const c_void, row: i64, out: *mut u64) -> c_int {
    // SAFETY: the context is the case, and the header promises room for one row.
    unsafe {
        let case = &*case.cast::<Case>();
        let cols = case.shape[1];
        out.copy_from(case.costs[(row - case.base()) as usize * cols..][..cols].as_ptr(), cols);
    }
    0
}

pub fn cells([rows, cols]: [usize; 2]) -> impl Iterator<Item = (usize, usize)> {
    (0..rows).flat_map(move |row| (0..cols).map(move |col| (row, col)))
}

fn strides(source: &mut Source<'_>, shape: [usize; 2]) -> [i64; 2] {
    let [rows, cols] = shape.map(|side| side as i64);
    let (gap, signs) = (source.below(3) as i64, source.below(8));
    let [down, across] = match source.below(6) {
        0 => [0, 0],
        1 => [cols + gap, 1],
        2 | 3 => [1, rows + gap],
        4 => [2 * cols + gap, 2],
        _ => [source.below(8) as i64, source.below(8) as i64],
    };
    [if signs & 5 == 5 { -down } else { down }, if signs & 6 == 6 { -across } else { across }]
}

fn place(shape: [usize; 2], origin: usize, strides: [i64; 2], row: usize, col: usize) -> usize {
    let [down, across] = if strides == [0, 0] { [shape[1] as i64, 1] } else { strides };
    (origin as i64 + row as i64 * down + col as i64 * across) as usize
}

fn dense(
    source: &mut Source<'_>,
    shape: [usize; 2],
    strides: [i64; 2],
    cost: impl Fn(&mut Source<'_>, usize, usize) -> u64,
) -> (Layout, Vec<u64>) {
    let behind = |side: usize| (shape[side] - 1) * (-strides[side]).max(0) as usize;
    let origin = if shape.contains(&0) { 0 } else { behind(0) + behind(1) };
    let mut costs = Vec::new();
    for (row, col) in cells(shape) {
        let at = place(shape, origin, strides, row, col);
        costs.resize(costs.len().max(at + 1), u64::MAX);
        costs[at] = cost(source, row, col);
    }
    (Layout::Dense { origin, strides }, costs)
}

fn sparse(
    source: &mut Source<'_>,
    shape: [usize; 2],
    flags: u32,
    cost: impl Fn(&mut Source<'_>, usize, usize) -> u64,
) -> (Layout, Vec<u64>) {
    let (by_column, base) = (flags & BY_COLUMN != 0, i64::from(flags & ONE_BASED != 0));
    let [lines, width] = if by_column { [shape[1], shape[0]] } else { shape };
    let (most, diagonal, narrow) = (1 + source.below(20), source.one_in(2), source.one_in(2));
    let (mut arrays, mut costs) = ([vec![base], Vec::new()], Vec::new());
    for line in 0..lines {
        let count = if width == 0 { 0 } else { usize::from(diagonal) + source.below(most) };
        for slot in 0..count {
            let other = if diagonal && slot == 0 { line % width } else { source.below(width) };
            arrays[1].push(other as i64 + base);
            costs.push(if by_column {
                cost(source, other, line)
            } else {
                cost(source, line, other)
            });
        }
        arrays[0].push(costs.len() as i64 + base);
    }
    if let array = &mut arrays[source.below(2)]
        && !array.is_empty()
        && source.one_in(12)
    {
        let at = source.below(array.len());
        array[at] = source.number(Kind { integer: true, narrow, maximize: false }) as i64;
    }
    arrays.iter_mut().for_each(Vec::shrink_to_fit);
    let arrays32 =
        narrow.then(|| arrays.each_ref().map(|array| array.iter().map(|&at| at as i32).collect()));
    (Layout::Sparse { arrays, arrays32 }, costs)
}
