//! Dense costs as the kernels read them: contiguous f64 rows, less is better, +inf forbids.

use crate::Cost;
use crate::costs::{Reader, Storage, Stored, Strided, View};
use crate::error::Flow;
use crate::kernels::Kernels;
use crate::runtime::{Arena, Watch};

/// Where rows come from when they cannot be read in place.
trait Source {
    fn decode(&mut self, row: usize, out: &mut [f64]) -> Flow;

    /// One cost, if that is cheaper than its row.
    fn cost(&self, row: usize, col: usize) -> Option<f64>;

    /// Fails with the place of the row's first invalid cost, if it has one.
    fn check(&mut self, row: usize) -> Flow;
}

pub(super) struct Decoder<'m, T: Cost> {
    pub reader: Reader<'m, T>,
    pub scale: f64,
    pub kernels: Kernels,
}

impl<T: Cost> Decoder<'_, T> {
    fn decode_strided<E: Stored>(
        &self,
        cells: Strided<'_, E>,
        row: usize,
        out: &mut [f64],
    ) -> Flow {
        let rules = self.reader.view.rules;
        if let Some(costs) = cells.contiguous_row(row) {
            self.kernels.decode(costs, self.scale, rules, out);
            return Ok(());
        }
        out.iter_mut()
            .zip(cells.row(row))
            .for_each(|(out, cost)| *out = cost.decoded(self.scale, rules));
        self.reader.watch.spend_scattered(out.len())
    }
}

impl<T: Cost> Source for Decoder<'_, T> {
    fn decode(&mut self, row: usize, out: &mut [f64]) -> Flow {
        let View { rules, storage, .. } = self.reader.view;
        let masked = self.reader.view.is_masked();
        match storage {
            Storage::Dense(cells) if !masked => self.decode_strided(cells, row, out),
            Storage::Dense32(cells) if !masked => self.decode_strided(cells, row, out),
            Storage::OnDemand(fill) if !masked => {
                self.kernels.decode(self.reader.filled_row(fill, row)?, self.scale, rules, out);
                Ok(())
            }
            _ => {
                out.fill(f64::INFINITY);
                self.reader.each(row, |col, cost| out[col] = cost.to_f64() * self.scale)
            }
        }
    }

    fn cost(&self, row: usize, col: usize) -> Option<f64> {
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
    pub count: usize,
    pub cols: usize,
    /// The rows, if they can be read as they are.
    in_place: Option<Strided<'m, f64>>,
    source: &'m mut dyn Source,
    /// Holds the row `decoded`.
    buffer: &'m mut [f64],
    decoded: Option<usize>,
    /// Reading one row, in visits of a row's candidates.
    pub scan_work: usize,
    pub watch: &'m Watch<'m>,
}

/// Vector code reads about this many costs in the time of one visit of a row's candidates.
const COSTS_PER_VISIT: usize = 256;

/// How much slower it is to read a row that runs across memory.
const CROSSWISE_SLOWDOWN: usize = 8;

impl<'m> Rows<'m> {
    /// With `copy`, rows that need decoding are decoded once and kept.
    #[inline]
    pub fn new<T: Cost>(
        decoder: &'m mut Decoder<'_, T>,
        copy: bool,
        arena: &mut Arena<'m>,
    ) -> Flow<Self> {
        let view = &decoder.reader.view;
        let (count, cols) = (view.rows, view.cols);
        let slowdown = if view.is_column_major() && !copy { CROSSWISE_SLOWDOWN } else { 1 };
        let plain = decoder.scale == 1.0 && !view.rules.nan_forbids && !view.is_masked();
        let mut in_place = match view.storage {
            Storage::Dense(cells) if plain && cells.contiguous_row(0).is_some() => cells.retyped(),
            _ => None,
        };
        let mut buffer: &mut [f64] = &mut [];
        if in_place.is_none() && copy {
            let cells = arena.take(count * cols, 0.0)?;
            cells
                .chunks_exact_mut(cols)
                .enumerate()
                .try_for_each(|(row, out)| decoder.decode(row, out))?;
            in_place = Strided::new(cells, 0, [count, cols], [cols as isize, 1]).ok();
        } else if in_place.is_none() {
            buffer = arena.take(cols, 0.0)?;
        }
        let scan_work = 2 + slowdown * cols / COSTS_PER_VISIT;
        Ok(Self {
            count,
            cols,
            in_place,
            source: decoder,
            buffer,
            decoded: None,
            scan_work,
            watch: arena.watch(),
        })
    }

    #[inline(always)]
    pub fn get(&mut self, row: usize) -> Flow<&[f64]> {
        self.watch.spend(self.cols)?;
        match self.in_place.and_then(|cells| cells.contiguous_row(row)) {
            Some(costs) => Ok(costs),
            None => self.decode(row),
        }
    }

    #[inline(never)]
    fn decode(&mut self, row: usize) -> Flow<&[f64]> {
        if self.decoded != Some(row) {
            self.source.decode(row, self.buffer)?;
            self.decoded = Some(row);
        }
        Ok(self.buffer)
    }

    /// One cost, if that is cheaper than its row.
    #[inline(always)]
    pub fn cell(&self, row: usize, col: usize) -> Option<f64> {
        self.in_place.map(|cells| cells.get(row, col)).or_else(|| self.source.cost(row, col))
    }

    #[inline(always)]
    pub fn cost(&mut self, row: usize, col: usize) -> Flow<f64> {
        self.cell(row, col).map_or_else(|| Ok(self.get(row)?[col]), Ok)
    }

    /// For a row that a kernel did not find clean.
    #[cold]
    pub fn check(&mut self, row: usize) -> Flow {
        self.source.check(row)
    }
}
