//! Every way of storing an instance's costs.

use std::ops::ControlFlow;

use fastrand::Rng;
use hungarian::{Element, Matrix, Problem, SparseIndex};

use super::in_context;
use super::instance::Instance;
use super::number::Number;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    Packed,
    /// Gaps after each line.
    Padded,
    /// Gaps between all cells.
    Spread,
    LinesReversed,
    AllReversed,
    /// One line, with a stride of zero.
    Repeated,
    /// Each line in a vector of its own.
    Separate,
    OnDemand,
    Sparse(IndexType),
    /// Unsorted, with worse duplicates and with forbidden pairs stored.
    Untidy(IndexType),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum IndexType {
    Usize,
    U32,
    I64,
    I32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Form {
    pub layout: Layout,
    /// The stored lines are the columns.
    pub by_column: bool,
    /// The costs have 32 bits.
    pub half: bool,
}

impl Form {
    pub const ROW_MAJOR: Self = Self::by_row(Layout::Packed);
    pub const COL_MAJOR: Self = Self { by_column: true, ..Self::ROW_MAJOR };
    pub const CSR: Self = Self::by_row(Layout::Sparse(IndexType::I32));

    pub const fn by_row(layout: Layout) -> Self {
        Self { layout, by_column: false, half: false }
    }

    /// The forms that can hold the instance.
    pub fn all<T: Number>(instance: &Instance<T>) -> Vec<Self> {
        use {IndexType::*, Layout::*};
        let dense =
            [Packed, Padded, Spread, LinesReversed, AllReversed, Repeated, Separate, OnDemand];
        let sparse = [Usize, U32, I64, I32].map(|index| [Sparse(index), Untidy(index)]);
        let can_halve = instance.entries().all(|(_, _, cost)| cost.halved().is_some());
        let is_repeated = [
            instance.allowed.windows(2).all(|rows| rows[0] == rows[1]),
            instance.allowed.iter().all(|row| {
                [0, instance.cols].contains(&row.len()) && row.iter().all(|e| e.1 == row[0].1)
            }),
        ];
        let mut forms = Vec::new();
        for &layout in dense.iter().chain(sparse.as_flattened()) {
            for (by_column, half) in [(false, false), (true, false), (false, true), (true, true)] {
                if (!half || can_halve && layout != OnDemand)
                    && (layout != Repeated || is_repeated[usize::from(by_column)])
                {
                    forms.push(Self { layout, by_column, half });
                }
            }
        }
        forms
    }

    /// Dense and sparse forms are equally likely to be stored by row or by column.
    pub fn any<T: Number>(instance: &Instance<T>, sparse: bool, rng: &mut Rng) -> Self {
        let mut forms = Self::all(instance);
        forms.retain(|form| form.is_sparse() == sparse);
        rng.choice(forms).unwrap()
    }

    pub fn is_sparse(self) -> bool {
        matches!(self.layout, Layout::Sparse(_) | Layout::Untidy(_))
    }

    pub fn store<T: Number>(self, instance: &Instance<T>) -> Box<dyn Storage<T>> {
        let maximize = instance.maximize;
        if self.half {
            let convert = |cost: T| cost.halved().unwrap_or_else(|| T::half_forbidden(!maximize));
            let ends = [T::half_forbidden(maximize), T::half_forbidden(!maximize)];
            self.store_as(Lines::new(instance, self, convert, ends))
        } else {
            let ends = [T::forbidden(maximize), T::forbidden(!maximize)];
            let lines = Lines::new(instance, self, |cost| cost, ends);
            match self.layout {
                Layout::OnDemand => Box::new(OnDemand::new(lines)),
                _ => self.store_as(lines),
            }
        }
    }

    fn store_as<E: Element>(self, lines: Lines<E>) -> Box<dyn Storage<E::Cost>> {
        if self.layout == Layout::Separate {
            return Box::new(Separate::new(lines));
        }
        let (Layout::Sparse(index) | Layout::Untidy(index)) = self.layout else {
            return Box::new(Dense::new(lines, self.layout));
        };
        match index {
            IndexType::Usize => Box::new(Sparse::new(lines, |index| index)),
            IndexType::U32 => Box::new(Sparse::new(lines, |index| index as u32)),
            IndexType::I64 => Box::new(Sparse::new(lines, |index| index as i64)),
            IndexType::I32 => Box::new(Sparse::new(lines, |index| index as i32)),
        }
    }

    /// Hands `check` the instance as a problem in this form.
    pub fn pose<T: Number, R>(
        self,
        instance: &Instance<T>,
        check: impl FnOnce(Problem<'_, T>) -> R,
    ) -> R {
        let storage = self.store(instance);
        in_context(|| format!("{self:?}, {instance}"), || check(instance.problem(storage.matrix())))
    }
}

pub fn in_every_form<T: Number>(instance: &Instance<T>, mut check: impl FnMut(Problem<'_, T>)) {
    Form::all(instance).into_iter().for_each(|form| form.pose(instance, &mut check));
}

pub trait Storage<T: hungarian::Cost> {
    fn matrix(&self) -> Matrix<'_, T>;
}

/// The entries in the order in which they will be stored.
struct Lines<E> {
    entries: Vec<Vec<(usize, E)>>,
    width: usize,
    by_column: bool,
    forbidden: E,
    /// Fills the gaps. It is invalid or unbeatable, so reading it shows.
    poison: E,
}

impl<E: Copy> Lines<E> {
    fn new<T: Number>(
        instance: &Instance<T>,
        Form { layout, by_column, .. }: Form,
        convert: impl Fn(T) -> E,
        [forbidden, poison]: [E; 2],
    ) -> Self {
        let turned = |row, col| if by_column { (col, row) } else { (row, col) };
        let (count, width) = turned(instance.rows(), instance.cols);
        let mut lines = vec![Vec::new(); count];
        for (row, col, cost) in instance.entries() {
            let (line, at) = turned(row, col);
            lines[line].push((at, cost));
        }
        let mut rng = Rng::with_seed((count + width) as u64);
        let stored = |line: &Vec<(usize, T)>| {
            let mut stored: Vec<_> = line.iter().map(|&(at, cost)| (at, convert(cost))).collect();
            if matches!(layout, Layout::Untidy(_)) && width > 0 {
                for &(at, cost) in line {
                    let (_, other) = line[rng.usize(..line.len())];
                    if !instance.is_worse(cost, other) {
                        stored.push((at, convert(other)));
                    }
                }
                stored.push((rng.usize(..width), forbidden));
                rng.shuffle(&mut stored);
            }
            stored
        };
        Self { entries: lines.iter().map(stored).collect(), width, by_column, forbidden, poison }
    }
}

struct Dense<E> {
    shape: [usize; 2],
    by_column: bool,
    layout: Layout,
    cells: Vec<E>,
    origin: usize,
    strides: [isize; 2],
}

impl<E: Copy> Dense<E> {
    fn new(lines: Lines<E>, layout: Layout) -> Self {
        let shape = [lines.entries.len(), lines.width];
        let [count, width] = shape.map(|len| len as isize);
        let (len, origin, strides) = match layout {
            Layout::Padded => (count * (width + 3) + 1, 1, [width + 3, 1]),
            Layout::Spread => (count * (2 * width + 1), 0, [2 * width + 1, 2]),
            Layout::LinesReversed => (count * width, (count - 1) * width, [-width, 1]),
            Layout::AllReversed => (count * width, count * width - 1, [-width, -1]),
            Layout::Repeated => (width, 0, [0, 1]),
            _ => (count * width, 0, [width, 1]),
        };
        let mut cells = vec![lines.poison; len as usize];
        for (line, entries) in lines.entries.iter().enumerate() {
            let cell =
                |at| (origin + line as isize * strides[0] + at as isize * strides[1]) as usize;
            (0..lines.width).for_each(|at| cells[cell(at)] = lines.forbidden);
            entries.iter().for_each(|&(at, cost)| cells[cell(at)] = cost);
        }
        let origin = origin.max(0) as usize;
        Self { shape, by_column: lines.by_column, layout, cells, origin, strides }
    }
}

impl<E: Element> Storage<E::Cost> for Dense<E> {
    fn matrix(&self) -> Matrix<'_, E::Cost> {
        let ([count, width], [down, across]) = (self.shape, self.strides);
        match (self.layout, self.by_column) {
            (Layout::Packed, false) => Matrix::row_major(count, width, &self.cells),
            (Layout::Packed, true) => Matrix::col_major(width, count, &self.cells),
            (_, false) => Matrix::strided(count, width, &self.cells, self.origin, [down, across]),
            (_, true) => Matrix::strided(width, count, &self.cells, self.origin, [across, down]),
        }
        .unwrap()
    }
}

struct Separate<E> {
    width: usize,
    by_column: bool,
    lines: Vec<Vec<E>>,
}

impl<E: Copy> Separate<E> {
    fn new(lines: Lines<E>) -> Self {
        let Dense { shape: [count, width], by_column, cells, .. } =
            Dense::new(lines, Layout::Packed);
        let lines = (0..count).map(|line| cells[line * width..][..width].to_vec()).collect();
        Self { width, by_column, lines }
    }
}

impl<E: Element> Storage<E::Cost> for Separate<E> {
    fn matrix(&self) -> Matrix<'_, E::Cost> {
        let matrix = Matrix::from_rows(self.width, &self.lines).unwrap();
        if self.by_column { matrix.transpose() } else { matrix }
    }
}

struct Sparse<E, I> {
    width: usize,
    by_column: bool,
    offsets: Vec<I>,
    indices: Vec<I>,
    costs: Vec<E>,
}

impl<E, I> Sparse<E, I> {
    fn new(lines: Lines<E>, index: fn(usize) -> I) -> Self {
        let (mut offsets, mut indices, mut costs) = (vec![index(0)], Vec::new(), Vec::new());
        for entries in lines.entries {
            for (at, cost) in entries {
                indices.push(index(at));
                costs.push(cost);
            }
            offsets.push(index(costs.len()));
        }
        Self { width: lines.width, by_column: lines.by_column, offsets, indices, costs }
    }
}

impl<E: Element, I: SparseIndex> Storage<E::Cost> for Sparse<E, I> {
    fn matrix(&self) -> Matrix<'_, E::Cost> {
        let Self { width, offsets, indices, costs, .. } = self;
        if self.by_column {
            Matrix::csc(*width, offsets.len() - 1, offsets, indices, costs)
        } else {
            Matrix::csr(offsets.len() - 1, *width, offsets, indices, costs)
        }
    }
}

type FillRow<T> = dyn Fn(usize, &mut [T]) -> ControlFlow<()> + Sync;

struct OnDemand<T> {
    shape: [usize; 2],
    by_column: bool,
    fill_row: Box<FillRow<T>>,
}

impl<T: Number> OnDemand<T> {
    fn new(lines: Lines<T>) -> Self {
        let Dense { shape, by_column, cells, .. } = Dense::new(lines, Layout::Packed);
        let fill_row = move |row: usize, out: &mut [T]| {
            assert!(row < shape[0], "row {row} is asked for");
            out.copy_from_slice(&cells[row * shape[1]..][..shape[1]]);
            ControlFlow::Continue(())
        };
        Self { shape, by_column, fill_row: Box::new(fill_row) }
    }
}

impl<T: Number> Storage<T> for OnDemand<T> {
    fn matrix(&self) -> Matrix<'_, T> {
        let matrix = Matrix::on_demand(self.shape[0], self.shape[1], &*self.fill_row);
        if self.by_column { matrix.transpose() } else { matrix }
    }
}
