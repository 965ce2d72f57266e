//! Dense costs as the kernels read them: contiguous f64 rows, less is better, +inf forbids.

use crate::Cost;
use crate::costs::{Reader, Storage, Stored, Strided, View};
use crate::error::Flow;
use crate::kernels::Kernels;
use crate::runtime::{Arena, Watch};

/// Rows that run across memory are gathered this many at a time, to use whole cache lines.
pub(super) const PANEL: usize = 16;

/// Where rows come from when they cannot be read in place.
pub(super) trait Source {
    /// Writes rows from `first` on, as many as fill `out`.
    fn decode(&mut self, first: usize, out: &mut [f64]) -> Flow;

    /// One cost, if that is cheaper than its row.
    fn cost(&mut self, row: usize, col: usize) -> Option<f64>;

    /// Fails with the place of the row's first invalid cost, if it has one.
    fn check(&mut self, row: usize) -> Flow;
}

pub(super) struct Decoder<'m, T: Cost> {
    pub reader: Reader<'m, T>,
    pub scale: f64,
    pub kernels: Kernels,
}

impl<T: Cost> Decoder<'_, T> {
    fn decode_strided<E: Stored>(&self, cells: Strided<'_, E>, first: usize, out: &mut [f64]) {
        let View { cols, rules, .. } = self.reader.view;
        if cells.contiguous_row(first).is_some() {
            for (row, out) in (first..).zip(out.chunks_exact_mut(cols)) {
                self.kernels.decode(
                    cells.contiguous_row(row).unwrap_or_default(),
                    self.scale,
                    rules,
                    out,
                );
            }
        } else {
            self.kernels.gather(cells, first, self.scale, rules, out);
        }
    }
}

impl<T: Cost> Source for Decoder<'_, T> {
    fn decode(&mut self, first: usize, out: &mut [f64]) -> Flow {
        let View { cols, rules, storage, .. } = self.reader.view;
        match storage {
            Storage::Dense(cells) if !self.reader.view.is_masked() => {
                self.decode_strided(cells, first, out)
            }
            Storage::Dense32(cells) if !self.reader.view.is_masked() => {
                self.decode_strided(cells, first, out)
            }
            Storage::OnDemand(fill) if !self.reader.view.is_masked() => {
                for (row, out) in (first..).zip(out.chunks_exact_mut(cols)) {
                    self.kernels.decode(self.reader.filled_row(fill, row)?, self.scale, rules, out);
                }
            }
            _ => {
                out.fill(f64::INFINITY);
                for (row, out) in (first..).zip(out.chunks_exact_mut(cols)) {
                    self.reader.each(row, |col, cost| out[col] = cost.to_f64() * self.scale)?;
                }
            }
        }
        Ok(())
    }

    fn cost(&mut self, row: usize, col: usize) -> Option<f64> {
        let view = &self.reader.view;
        match view.storage {
            Storage::Dense(cells) if !view.is_masked() => {
                Some(cells.get(row, col).decoded(self.scale, view.rules))
            }
            Storage::Dense32(cells) if !view.is_masked() => {
                Some(cells.get(row, col).decoded(self.scale, view.rules))
            }
            _ => None,
        }
    }

    fn check(&mut self, row: usize) -> Flow {
        self.reader.each(row, |_, _| ())
    }
}

pub(super) struct Rows<'m> {
    pub cols: usize,
    count: usize,
    /// The rows, if they can be read as they are.
    in_place: Option<Strided<'m, f64>>,
    source: Option<&'m mut dyn Source>,
    /// Holds the rows `decoded`.
    buffer: &'m mut [f64],
    decoded: std::ops::Range<usize>,
    /// The rows run across memory, so that one alone is slow to read.
    pub crosswise: bool,
    pub watch: &'m Watch<'m>,
}

impl<'m> Rows<'m> {
    /// With `copy`, rows that need decoding are decoded once and kept.
    #[inline]
    pub fn new<T: Cost>(
        decoder: &'m mut Decoder<'_, T>,
        copy: bool,
        arena: &mut Arena<'m>,
    ) -> Flow<Self> {
        let view = &decoder.reader.view;
        let (count, cols, mut crosswise) = (view.rows, view.cols, view.is_column_major());
        let plain = decoder.scale == 1.0 && !view.rules.nan_forbids && !view.is_masked();
        let mut in_place = match view.storage {
            Storage::Dense(cells) if plain && cells.contiguous_row(0).is_some() => cells.retyped(),
            _ => None,
        };
        let mut buffer: &mut [f64] = &mut [];
        if in_place.is_none() && copy {
            let cells = arena.take(count * cols, 0.0)?;
            decoder.decode(0, cells)?;
            (in_place, crosswise) =
                (Strided::new(cells, 0, [count, cols], [cols as isize, 1]).ok(), false);
        } else if in_place.is_none() {
            buffer = arena.take(if crosswise { PANEL } else { 1 } * cols, 0.0)?;
        }
        Ok(Self {
            cols,
            count,
            in_place,
            source: Some(decoder),
            buffer,
            decoded: 0..0,
            crosswise,
            watch: arena.watch(),
        })
    }

    /// Packed rows of the engine's own, which have been checked or soon will be.
    pub fn packed(cells: &'m [f64], cols: usize, watch: &'m Watch<'m>) -> Self {
        let count = cells.len() / cols;
        let in_place = Strided::new(cells, 0, [count, cols], [cols as isize, 1]).ok();
        Self {
            cols,
            count,
            in_place,
            source: None,
            buffer: &mut [],
            decoded: 0..0,
            crosswise: false,
            watch,
        }
    }

    /// Reading one row, in visits of a row's candidates.
    #[inline(always)]
    pub fn scan_work(&self) -> usize {
        (2 + self.cols / 256) * if self.crosswise { 8 } else { 1 }
    }

    #[inline(always)]
    pub fn get(&mut self, row: usize) -> Flow<&[f64]> {
        self.fetch(row, 1)
    }

    /// [`Self::get`], in a pass that will want the following rows too.
    #[inline(always)]
    pub fn next(&mut self, row: usize) -> Flow<&[f64]> {
        self.fetch(row, PANEL)
    }

    #[inline(always)]
    fn fetch(&mut self, row: usize, wanted: usize) -> Flow<&[f64]> {
        self.watch.spend(self.cols)?;
        match self.in_place.and_then(|cells| cells.contiguous_row(row)) {
            Some(costs) => Ok(costs),
            None => self.decode(row, wanted),
        }
    }

    #[inline(never)]
    fn decode(&mut self, row: usize, wanted: usize) -> Flow<&[f64]> {
        if let Some(source) = self.source.as_mut().filter(|_| !self.decoded.contains(&row)) {
            let count = if self.crosswise { wanted.min(self.count - row) } else { 1 };
            if self.crosswise {
                self.watch.spend_scattered(self.cols)?;
            }
            source.decode(row, &mut self.buffer[..count * self.cols])?;
            self.decoded = row..row + count;
        }
        Ok(&self.buffer[(row - self.decoded.start) * self.cols..][..self.cols])
    }

    #[inline(always)]
    pub fn cost(&mut self, row: usize, col: usize) -> Flow<f64> {
        if let Some(cells) = self.in_place {
            return Ok(cells.get(row, col));
        }
        match self.source.as_mut().and_then(|source| source.cost(row, col)) {
            Some(cost) => Ok(cost),
            None => Ok(self.get(row)?[col]),
        }
    }

    /// For a row that a kernel did not find clean.
    #[cold]
    pub fn check(&mut self, row: usize) -> Flow {
        self.source.as_mut().map_or(Ok(()), |source| source.check(row))
    }
}
