//! Points as a dense matrix, whose rows are computed as they are read.
//!
//! In many dimensions a row is dear, and most of that is streaming the columns through the cache. So
//! as many rows are kept as the coordinates' memory allows, and the others are computed in batches.

use std::ops::Range;

use super::rows::Cells;
use crate::Cost;
use crate::costs::{Storage, View};
use crate::engine::budgets::SHORT_ROW;
use crate::error::Fallible;
use crate::geometry::{Cloud, Packed};
use crate::kernels::{Kernels, Row};
use crate::runtime::Arena;

/// Under this many dimensions, computing a row is about as fast as copying it.
const MANY_DIMENSIONS: usize = 8;

/// The costs that are kept, for each coordinate.
const KEPT_PER_COORDINATE: usize = 3;

/// The rows that are computed together, once they are being read in order.
const BATCH: usize = 8;

pub(super) struct Distances<'m> {
    rows: Cloud<'m>,
    cols: Packed<'m>,
    kernels: Kernels,
    /// The first rows.
    kept: &'m [f64],
    /// The rows `batched`, and the row that was read last.
    batch: &'m mut [f64],
    batched: Range<usize>,
    last: usize,
}

impl<'m> Distances<'m> {
    /// `None` where the costs must be read one by one, or the padding would outweigh the points.
    #[inline(never)]
    pub fn new<T: Cost>(
        view: &View<'_, T>,
        scale: f64,
        kernels: Kernels,
        arena: &mut Arena<'m>,
    ) -> Fallible<Option<Self>> {
        let Storage::Points(points) = &view.storage else { return Ok(None) };
        let is_tiny = view.rows.min(view.cols) == 0 || view.rows + view.cols < Packed::PADDING / 2;
        if !points.fit_floats || is_tiny {
            return Ok(None);
        }
        let coordinate = points.coordinates_of(1);
        let gauge = points.gauge(scale);
        let rows = Cloud::read(points, 0, view.rows, arena)?;
        let cols = Packed::new(view.cols, points.dimensions, gauge, &coordinate, arena)?;
        // Small problems are copied whole.
        let has_room = points.dimensions >= MANY_DIMENSIONS && view.rows.max(view.cols) > SHORT_ROW;
        let room =
            if has_room { points.coordinates() / view.cols * KEPT_PER_COORDINATE } else { 0 };
        let batch = arena.take(room.min(BATCH) * view.cols, 0.0)?;
        let kept = arena.take(room.saturating_sub(BATCH).min(view.rows) * view.cols, 0.0)?;
        for (first, out) in (0..).step_by(BATCH).zip(kept.chunks_mut(BATCH * view.cols)) {
            arena.watch().spend(out.len().saturating_mul(points.dimensions))?;
            cols.fill_rows(kernels, rows.points(first..first + out.len() / view.cols), out);
        }
        Ok(Some(Self { rows, cols, kernels, kept, batch, batched: 0..0, last: 0 }))
    }

    /// Computes a batch from this row on, if rows are being read in order and it is not at hand.
    pub fn prepare(&mut self, row: usize) {
        let is_next = row == std::mem::replace(&mut self.last, row) + 1;
        if is_next && !self.batch.is_empty() && self.at_hand(row).is_none() {
            self.batched = row..self.rows.len().min(row + BATCH);
            self.cols.fill_rows(self.kernels, self.rows.points(self.batched.clone()), self.batch);
        }
    }

    fn at_hand(&self, row: usize) -> Option<&[f64]> {
        let (costs, place) = if self.batched.contains(&row) {
            (&*self.batch, row - self.batched.start)
        } else {
            (self.kept, row)
        };
        costs.chunks_exact(self.cols.count).nth(place)
    }

    pub fn fill_row(&self, row: usize, out: &mut [f64]) {
        match self.at_hand(row) {
            Some(costs) => out.copy_from_slice(costs),
            None => self.cols.fill_rows(self.kernels, self.rows.point(row), out),
        }
    }
}

impl Cells for Distances<'_> {
    fn get<'r>(&'r self, row: usize, buffer: &'r mut [f64], _: Kernels) -> Row<'r> {
        self.fill_row(row, buffer);
        Row::Plain(buffer)
    }

    fn cost(&self, row: usize, col: usize) -> f64 {
        self.cols.cost(self.rows.point(row), col)
    }
}
