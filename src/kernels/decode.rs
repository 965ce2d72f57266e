//! Rows of stored costs, read as f64 in which less is better and +inf forbids.
//! An invalid cost reads as NaN or -inf.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x8, f32x16, f64x8, i32x8, i64x8};

use super::{BLOCK, Kernels, LANES, each_vector, infinite, load, prefetch_ahead, vectorized};
use crate::costs::{Rules, Stored, Typed};

/// A row that the kernels can read.
pub(crate) trait Costs: Copy {
    type Cell: Copy;

    fn cells(&self) -> &[Self::Cell];

    fn vector<S: Simd>(&self, simd: S, cells: &[Self::Cell; LANES]) -> f64x8<S>;

    fn get(&self, col: usize) -> f64;

    /// Bits for at least those of the block's costs that are not over `limit`, if there is a
    /// quicker way to them than through [`Self::vector`].
    #[inline(always)]
    fn not_over<S: Simd>(&self, _simd: S, _block: usize, _limit: f64) -> Option<u64> {
        None
    }
}

impl Costs for &[f64] {
    type Cell = f64;

    #[inline(always)]
    fn cells(&self) -> &[f64] {
        self
    }

    #[inline(always)]
    fn vector<S: Simd>(&self, simd: S, cells: &[f64; LANES]) -> f64x8<S> {
        load(simd, cells)
    }

    #[inline(always)]
    fn get(&self, col: usize) -> f64 {
        self[col]
    }
}

/// Costs that are read as [`Stored::decoded`] reads them.
#[derive(Clone, Copy)]
pub(crate) struct Coded<'r, E> {
    pub cells: &'r [E],
    pub scale: f64,
    pub rules: Rules,
}

impl<E> Coded<'_, E> {
    #[inline(always)]
    fn floats<S: Simd>(&self, simd: S, costs: f64x8<S>) -> f64x8<S> {
        let nan = f64x8::splat(simd, if self.rules.nan_forbids { f64::INFINITY } else { f64::NAN });
        costs.simd_eq(costs).select(costs * self.scale, nan)
    }

    #[inline(always)]
    fn integers<S: Simd>(&self, simd: S, costs: i64x8<S>, [least, most]: [i64; 2]) -> f64x8<S> {
        let forbidden = costs.simd_eq(if self.rules.maximize { least } else { most });
        forbidden.select(infinite(simd), costs.to_float::<f64x8<S>>() * self.scale)
    }
}

macro_rules! coded_rows {
    ($($tag:ident($type:ty) => |$this:ident, $simd:ident, $cells:ident| $vector:expr $(; $more:item)?,)*) => {
        /// A row of any stored type.
        #[derive(Clone, Copy)]
        pub(crate) enum Row<'r> {
            Plain(&'r [f64]),
            $($tag(Coded<'r, $type>)),*
        }

        $(impl Costs for Coded<'_, $type> {
            type Cell = $type;

            #[inline(always)]
            fn cells(&self) -> &[$type] {
                self.cells
            }

            #[inline(always)]
            fn vector<S: Simd>(&$this, $simd: S, $cells: &[$type; LANES]) -> f64x8<S> {
                $vector
            }

            #[inline(always)]
            fn get(&self, col: usize) -> f64 {
                self.cells[col].decoded(self.scale, self.rules)
            }

            $($more)?
        })*
    };
}

coded_rows! {
    F64(f64) => |self, simd, cells| self.floats(simd, load(simd, cells)),
    F32(f32) => |self, simd, cells| {
        let (low, high) = f32x8::load_array_ref(simd, cells).widen();
        self.floats(simd, low.combine(high))
    };
    /// Trackers' costs are often f32, and comparing them unwidened takes a quarter of the work.
    #[inline(always)]
    fn not_over<S: Simd>(&self, simd: S, block: usize, limit: f64) -> Option<u64> {
        let cells = self.cells[block * BLOCK..].first_chunk::<BLOCK>()?;
        (self.scale.abs() == 1.0 && !self.rules.nan_forbids).then_some(())?;
        let mut mask = 0;
        for (index, cells) in cells.as_chunks::<{ 2 * LANES }>().0.iter().enumerate() {
            // Rounding the limit to the nearest f32 puts no f32 on the wrong side but itself.
            let over = (f32x16::load_array_ref(simd, cells) * self.scale as f32).simd_gt(limit as f32);
            mask |= (!over).to_bitmask() << (index * 2 * LANES);
        }
        Some(mask)
    },
    I64(i64) => |self, simd, cells| self.integers(simd, i64x8::load_array_ref(simd, cells), [i64::MIN, i64::MAX]),
    I32(i32) => |self, simd, cells| {
        let (low, high) = i32x8::load_array_ref(simd, cells).widen();
        self.integers(simd, low.combine(high), [i32::MIN.into(), i32::MAX.into()])
    },
}

/// Runs `$body` with `$costs` as the row's own [`Costs`] type.
macro_rules! with_costs {
    ($row:expr, $costs:ident => $body:expr) => {
        match $row {
            $crate::kernels::Row::Plain($costs) => $body,
            $crate::kernels::Row::F64($costs) => $body,
            $crate::kernels::Row::F32($costs) => $body,
            $crate::kernels::Row::I64($costs) => $body,
            $crate::kernels::Row::I32($costs) => $body,
        }
    };
}
pub(crate) use with_costs;

impl<'r> Row<'r> {
    #[inline]
    pub fn new<E: Stored>(cells: &'r [E], scale: f64, rules: Rules) -> Self {
        match E::typed(cells) {
            Typed::F64(cells) if scale == 1.0 && !rules.nan_forbids => Self::Plain(cells),
            Typed::F64(cells) => Self::F64(Coded { cells, scale, rules }),
            Typed::F32(cells) => Self::F32(Coded { cells, scale, rules }),
            Typed::I64(cells) => Self::I64(Coded { cells, scale, rules }),
            Typed::I32(cells) => Self::I32(Coded { cells, scale, rules }),
        }
    }
}

impl Kernels {
    /// `out` is as long as the row.
    pub fn decode(self, row: Row<'_>, out: &mut [f64]) {
        with_costs!(row, costs => self.decode_costs(costs, out));
    }

    fn decode_costs(self, costs: impl Costs, out: &mut [f64]) {
        let (whole, rest) = out.as_chunks_mut::<LANES>();
        vectorized!(self, simd => each_vector(simd, costs, 0, #[inline(always)] |index, vector| {
            prefetch_ahead(costs.cells(), index * LANES);
            match whole.get_mut(index) {
                Some(out) => vector.store_array(out),
                None => rest.copy_from_slice(&vector.as_slice()[..rest.len()]),
            }
        }));
    }
}
