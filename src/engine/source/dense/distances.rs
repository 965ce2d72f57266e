//! Points as a dense matrix, whose rows are computed as they are read.

use super::rows::Cells;
use crate::Cost;
use crate::costs::{Storage, View};
use crate::error::Fallible;
use crate::geometry::{Cloud, Gauge, Packed};
use crate::kernels::{Kernels, Row};
use crate::runtime::Arena;

pub(super) struct Distances<'m> {
    rows: Cloud<'m>,
    cols: Packed<'m>,
    kernels: Kernels,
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
        let coordinate = |col, axis| points.coordinate(1, col, axis);
        let gauge = Gauge::new(points, scale);
        Ok(Some(Self {
            rows: Cloud::read(points, 0, view.rows, arena)?,
            cols: Packed::new(view.cols, points.dimensions, gauge, &coordinate, arena)?,
            kernels,
        }))
    }

    pub fn fill_row(&self, row: usize, out: &mut [f64]) {
        self.cols.fill_row(self.kernels, self.rows.point(row), out);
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

    fn are_equal(&self, [one, other]: [usize; 2]) -> bool {
        self.rows.point(one) == self.rows.point(other)
    }
}
