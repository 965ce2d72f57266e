//! Dense costs as the kernels read them: contiguous f64 rows, less is better, +inf forbids.

use std::ops::Range;

use super::distances::Distances;
use super::mask::Mask;
use super::tile::Tile;
use crate::Cost;
use crate::costs::{Reader, Rules, Storage, Stored, Strided, View};
use crate::engine::budgets::SHORT_ROW;
use crate::error::Fallible;
use crate::kernels::{Kernels, Row};
use crate::runtime::{Arena, Watch, Work};

/// Vector code reads about this many costs in the time of one visit of a row's candidates.
const COSTS_PER_VISIT: usize = 256;

/// How much slower it is to read a row that runs across memory.
const CROSSWISE_SLOWDOWN: usize = 8;

/// A matrix in memory, which any thread can read in any order.
pub(crate) trait Cells: Sync {
    /// The row in place if these kernels can read it so, and otherwise decoded into `buffer`.
    fn get<'r>(&'r self, row: usize, buffer: &'r mut [f64], kernels: Kernels) -> Row<'r>;

    fn cost(&self, row: usize, col: usize) -> f64;

    /// Writes the row's costs of these columns to the start of `out`.
    fn gather(&self, row: usize, cols: &[u32], out: &mut [f64]) {
        out.iter_mut().zip(cols).for_each(|(out, &col)| *out = self.cost(row, col as usize));
    }

    /// Some rows as one, if they lie so in memory.
    fn packed(&self, _rows: Range<usize>) -> Option<Row<'_>> {
        None
    }

    /// [`Self::gather`] for a column.
    fn gather_down(&self, col: usize, rows: &[u32], out: &mut [f64]) {
        out.iter_mut().zip(rows).for_each(|(out, &row)| *out = self.cost(row as usize, col));
    }
}

/// Costs of any kind, a row at a time.
trait Source {
    /// The row as it is stored, or `None` if it has been decoded into `buffer`.
    fn get(&mut self, row: usize, buffer: &mut [f64]) -> Fallible<Option<Row<'_>>>;

    /// Fails with the place of the row's first invalid cost, if it has one.
    fn check(&mut self, row: usize) -> Fallible;

    fn cells(&self) -> Option<&dyn Cells>;
}

#[derive(Clone, Copy)]
struct StoredCells<'m, E> {
    cells: Strided<'m, E>,
    scale: f64,
    rules: Rules,
}

impl<E: Stored> StoredCells<'_, E> {
    fn stored(&self, row: usize, buffer: &mut [f64]) -> Option<Row<'_>> {
        let costs = self.cells.contiguous_row(row);
        if costs.is_none() {
            let Self { cells, scale, rules } = *self;
            cells.with_known_spacing(
                #[inline(always)]
                |cells| {
                    buffer
                        .iter_mut()
                        .zip(cells.row(row))
                        .for_each(|(out, cost)| *out = cost.decoded(scale, rules))
                },
            );
        }
        Some(Row::new(costs?, self.scale, self.rules))
    }
}

impl<E: Stored> Cells for StoredCells<'_, E> {
    fn get<'r>(&'r self, row: usize, buffer: &'r mut [f64], kernels: Kernels) -> Row<'r> {
        match self.stored(row, buffer) {
            Some(costs) if kernels.reads_any_type() => return costs,
            Some(costs) => kernels.decode(costs, buffer),
            None => {}
        }
        Row::Plain(buffer)
    }

    fn cost(&self, row: usize, col: usize) -> f64 {
        self.cells.get(row, col).decoded(self.scale, self.rules)
    }

    fn gather(&self, row: usize, cols: &[u32], out: &mut [f64]) {
        let Self { cells, scale, rules } = *self;
        if let Some(costs) = cells.contiguous_row(row) {
            let out = out.iter_mut().zip(cols);
            return out.for_each(|(out, &col)| *out = costs[col as usize].decoded(scale, rules));
        }
        cells.with_known_spacing(
            #[inline(always)]
            |cells| {
                out.iter_mut().zip(cols).for_each(|(out, &col)| {
                    *out = cells.get(row, col as usize).decoded(scale, rules)
                })
            },
        )
    }

    fn gather_down(&self, col: usize, rows: &[u32], out: &mut [f64]) {
        Self { cells: self.cells.transposed(), ..*self }.gather(col, rows, out)
    }

    fn packed(&self, rows: Range<usize>) -> Option<Row<'_>> {
        Some(Row::new(self.cells.packed_rows(rows)?, self.scale, self.rules))
    }
}

enum Form<'m, T: Cost> {
    Full(StoredCells<'m, T>),
    Narrow(StoredCells<'m, T::Narrow>),
    Points(Distances<'m>),
    /// Made on demand, or with a mask that only the reader can apply.
    Read,
}

struct Masked<'m, T: Cost> {
    form: Form<'m, T>,
    mask: Option<Mask<'m>>,
}

impl<T: Cost> Masked<'_, T> {
    fn unmasked(&self) -> Option<&dyn Cells> {
        match &self.form {
            Form::Full(cells) => Some(cells),
            Form::Narrow(cells) => Some(cells),
            Form::Points(distances) => Some(distances),
            Form::Read => None,
        }
    }

    /// Masks the row if there is a mask. `None` if it is then in `buffer`, as it may be to begin with.
    fn apply<'r>(
        &self,
        row: usize,
        stored: Option<Row<'r>>,
        buffer: &mut [f64],
    ) -> Option<Row<'r>> {
        let Some(mask) = self.mask else { return stored };
        mask.apply(row, stored, buffer);
        None
    }

    fn in_memory(&self, row: usize, buffer: &mut [f64]) -> Option<Row<'_>> {
        let stored = match &self.form {
            Form::Full(cells) => cells.stored(row, buffer),
            Form::Narrow(cells) => cells.stored(row, buffer),
            Form::Points(distances) => {
                distances.fill_row(row, buffer);
                None
            }
            Form::Read => None,
        };
        self.apply(row, stored, buffer)
    }
}

/// Lent only where there are both cells and a mask.
impl<T: Cost> Cells for Masked<'_, T> {
    fn get<'r>(&'r self, row: usize, buffer: &'r mut [f64], _: Kernels) -> Row<'r> {
        self.in_memory(row, buffer).unwrap_or(Row::Plain(buffer))
    }

    fn cost(&self, row: usize, col: usize) -> f64 {
        let both = self.mask.zip(self.unmasked());
        both.map_or(f64::INFINITY, |(mask, cells)| mask.cost(row, col, cells.cost(row, col)))
    }
}

struct Decoder<'r, 'm, T: Cost> {
    reader: &'r mut Reader<'m, T>,
    scale: f64,
    costs: Masked<'m, T>,
    tile: Option<Tile<'m>>,
}

impl<'r, 'm, T: Cost> Decoder<'r, 'm, T> {
    #[inline(always)]
    fn new(reader: &'r mut Reader<'m, T>, (scale, kernels): (f64, Kernels)) -> Self {
        let rules = reader.view.rules;
        let mask = Mask::of(&reader.view, scale, kernels);
        let form = match reader.view.storage {
            _ if reader.view.is_masked() && mask.is_none() => Form::Read,
            Storage::Dense(cells) => Form::Full(StoredCells { cells, scale, rules }),
            Storage::Dense32(cells) => Form::Narrow(StoredCells { cells, scale, rules }),
            _ => Form::Read,
        };
        Self { reader, scale, costs: Masked { form, mask }, tile: None }
    }

    /// The cells themselves, if they need no decoding.
    #[inline]
    fn plain(&self) -> Option<Strided<'m, f64>> {
        let Masked { form: Form::Full(StoredCells { cells, scale, rules }), mask: None } =
            self.costs
        else {
            return None;
        };
        cells.retyped().filter(|_| {
            matches!(
                cells.contiguous_row(0).map(|row| Row::new(row, scale, rules)),
                Some(Row::Plain(_))
            )
        })
    }
}

impl<T: Cost> Source for Decoder<'_, '_, T> {
    fn get(&mut self, row: usize, buffer: &mut [f64]) -> Fallible<Option<Row<'_>>> {
        if let Form::Points(distances) = &mut self.costs.form {
            distances.prepare(row);
        }
        let view = &self.reader.view;
        let decoding = (self.scale, view.rules);
        if let Some(costs) = self.tile.as_mut().and_then(|tile| match view.storage {
            Storage::Dense(cells) => tile.get(cells.transposed(), decoding, row),
            Storage::Dense32(cells) => tile.get(cells.transposed(), decoding, row),
            _ => None,
        }) {
            return Ok(self.costs.apply(row, Some(Row::Plain(costs)), buffer));
        }
        let (rules, is_left_to_reader) =
            (view.rules, view.is_masked() && self.costs.mask.is_none());
        Ok(match (&self.costs.form, view.storage) {
            (Form::Full(_) | Form::Narrow(_) | Form::Points(_), _) => {
                self.costs.in_memory(row, buffer)
            }
            (Form::Read, Storage::OnDemand(fill)) if !is_left_to_reader => {
                let stored = Row::new(self.reader.filled_row(fill, row)?, self.scale, rules);
                self.costs.apply(row, Some(stored), buffer)
            }
            (Form::Read, _) => {
                buffer.fill(f64::INFINITY);
                self.reader.each(row, |col, cost| buffer[col] = cost.to_f64() * self.scale)?;
                None
            }
        })
    }

    fn check(&mut self, row: usize) -> Fallible {
        self.reader.each(row, |_, _| ())
    }

    fn cells(&self) -> Option<&dyn Cells> {
        let unmasked = self.costs.unmasked()?;
        Some(if self.costs.mask.is_some() { &self.costs } else { unmasked })
    }
}

pub(crate) struct Rows<'m> {
    pub count: usize,
    pub cols: usize,
    /// They take the memory that is set aside for a copy.
    pub is_copy: bool,
    /// The rows, if they can be read as they are.
    in_place: Option<Strided<'m, f64>>,
    source: &'m mut dyn Source,
    buffer: &'m mut [f64],
    kernels: Kernels,
    /// Reading one row, in costs read along memory.
    effort: usize,
    pub watch: &'m Watch<'m>,
}

/// Lends `run` the view's rows, times `scale`. With `copy`, those that need decoding are decoded
/// once and kept.
#[inline]
pub(crate) fn with_rows<T: Cost, R>(
    view: &View<'_, T>,
    (scale, kernels): (f64, Kernels),
    copy: bool,
    mut arena: Arena<'_>,
    run: impl for<'m> FnOnce(Rows<'m>, Arena<'m>) -> Fallible<R>,
) -> Fallible<R> {
    let mut arena = arena.scope();
    let mut reader = Reader::new(*view, &mut arena)?;
    let mut decoder = Decoder::new(&mut reader, (scale, kernels));
    if matches!(view.storage, Storage::Points(_))
        && (!view.is_masked() || decoder.costs.mask.is_some())
        && let Some(distances) = Distances::new(view, scale, kernels, &mut arena)?
    {
        decoder.costs.form = Form::Points(distances);
    }
    if view.is_column_major() && view.cols > SHORT_ROW && !matches!(decoder.costs.form, Form::Read)
    {
        decoder.tile = Some(Tile::new(view.cols, &mut arena)?);
    }
    let mut arena = arena.scope();
    run(Rows::new(&mut decoder, copy, kernels, &mut arena)?, arena)
}

impl<'m> Rows<'m> {
    #[inline]
    fn new<T: Cost>(
        decoder: &'m mut Decoder<'_, '_, T>,
        copy: bool,
        kernels: Kernels,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let view = &decoder.reader.view;
        let (count, cols) = (view.rows, view.cols);
        let effort = match &view.storage {
            Storage::Points(points) if !copy => cols.saturating_mul(points.dimensions.div_ceil(2)),
            _ if view.is_column_major() && !copy => CROSSWISE_SLOWDOWN * cols,
            _ => cols,
        };
        let mut in_place = decoder.plain();
        let mut buffer: &mut [f64] = &mut [];
        if in_place.is_none() && copy {
            let cells = arena.take(count * cols, 0.0)?;
            for (row, out) in cells.chunks_exact_mut(cols).enumerate() {
                if let Some(costs) = decoder.get(row, out)? {
                    kernels.decode(costs, out);
                }
            }
            in_place = Strided::new(cells, 0, [count, cols], [cols as isize, 1]).ok();
        } else if in_place.is_none() {
            buffer = arena.take(cols, 0.0)?;
        }
        Ok(Self {
            count,
            cols,
            is_copy: copy,
            in_place,
            source: decoder,
            buffer,
            kernels,
            effort,
            watch: arena.watch(),
        })
    }

    pub fn lend(&mut self) -> Rows<'_> {
        Rows { source: self.source, buffer: self.buffer, ..*self }
    }

    /// Reading one row, in visits of a row's candidates.
    #[inline(always)]
    pub fn scan_work(&self) -> usize {
        2 + self.effort / COSTS_PER_VISIT
    }

    /// The same for a row that is at hand.
    #[inline(always)]
    pub fn scan_work_along_memory(&self) -> usize {
        2 + self.cols / COSTS_PER_VISIT
    }

    #[inline(always)]
    fn charge(&self) -> Fallible {
        self.watch.count(Work::RowsRead, 1);
        self.watch.spend(self.effort)
    }

    /// The row in whatever type it is stored, for the kernel that is worth compiling for each.
    #[inline(always)]
    pub fn stored(&mut self, row: usize) -> Fallible<Row<'_>> {
        self.charge()?;
        match self.in_place.and_then(|cells| cells.contiguous_row(row)) {
            Some(costs) => Ok(Row::Plain(costs)),
            None if !self.kernels.reads_any_type() => self.decode(row).map(Row::Plain),
            None => Ok(self.source.get(row, self.buffer)?.unwrap_or(Row::Plain(self.buffer))),
        }
    }

    /// The row as f64.
    #[inline(always)]
    pub fn get(&mut self, row: usize) -> Fallible<&[f64]> {
        self.charge()?;
        match self.in_place.and_then(|cells| cells.contiguous_row(row)) {
            Some(costs) => Ok(costs),
            None => self.decode(row),
        }
    }

    /// Some rows as one: a single row, or several that are [`Cells::packed`].
    #[inline(always)]
    pub fn get_run<'r>(
        &'r mut self,
        rows: Range<usize>,
        buffer: &'r mut [f64],
    ) -> Fallible<&'r [f64]> {
        if rows.len() == 1 {
            return self.get(rows.start);
        }
        self.watch.count(Work::RowsRead, rows.len());
        self.watch.spend(buffer.len())?;
        match self.shared().and_then(|cells| cells.packed(rows)) {
            Some(Row::Plain(costs)) => return Ok(costs),
            Some(costs) => self.kernels.decode(costs, buffer),
            None => unreachable!("the rows are packed"),
        }
        Ok(buffer)
    }

    #[inline(never)]
    fn decode(&mut self, row: usize) -> Fallible<&[f64]> {
        match self.source.get(row, self.buffer)? {
            Some(Row::Plain(costs)) => return Ok(costs),
            Some(costs) => self.kernels.decode(costs, self.buffer),
            None => {}
        }
        Ok(self.buffer)
    }

    /// The matrix, if it is in memory.
    pub fn shared(&self) -> Option<&dyn Cells> {
        self.source.cells()
    }

    /// One cost, if that is cheaper than its row.
    #[inline(always)]
    pub fn cell(&self, row: usize, col: usize) -> Option<f64> {
        self.in_place
            .map(|cells| cells.get(row, col))
            .or_else(|| Some(self.shared()?.cost(row, col)))
    }

    #[inline(always)]
    pub fn cost(&mut self, row: usize, col: usize) -> Fallible<f64> {
        self.cell(row, col).map_or_else(|| Ok(self.get(row)?[col]), Ok)
    }

    /// For a row that a kernel did not find clean.
    #[cold]
    pub fn check(&mut self, row: usize) -> Fallible {
        self.source.check(row)
    }
}
