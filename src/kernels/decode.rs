//! Rows of stored costs, read as f64 in which less is better and +inf forbids.
//! An invalid cost reads as NaN or -inf.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x8, f32x16, f64x8, i32x8, i64x8};

use super::{BLOCK, Kernels, LANES, infinite, load, prefetch_ahead, vectorized};
use crate::costs::{Rules, Stored, Typed};

/// A row that the kernels can read.
pub(crate) trait Costs: Copy {
    type Cell: Copy;
    /// The cells are f64 values as they are.
    const IS_PLAIN: bool = false;

    fn cells(&self) -> &[Self::Cell];

    fn vector<S: Simd>(&self, simd: S, cells: &[Self::Cell; LANES]) -> f64x8<S>;

    fn get(&self, col: usize) -> f64;

    /// A bit for each cost that is not over `limit`, if there is a quicker way to them than through
    /// [`Self::vector`].
    #[inline(always)]
    fn not_over<S: Simd>(&self, _: S, _cells: &[Self::Cell; BLOCK], _limit: f64) -> Option<u64> {
        None
    }

    /// The lanes' least costs in the even vectors and in the odd, if there is a quicker way to them
    /// and no cost is NaN.
    #[inline(always)]
    fn least<S: Simd>(&self, _: S, _cells: &[Self::Cell; BLOCK]) -> Option<[f64x8<S>; 2]> {
        None
    }
}

impl Costs for &[f64] {
    type Cell = f64;
    const IS_PLAIN: bool = true;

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

    #[inline(always)]
    fn not_over<S: Simd>(&self, simd: S, cells: &[f64; BLOCK], limit: f64) -> Option<u64> {
        let mut over = 0;
        for (index, cells) in cells.as_chunks().0.iter().enumerate() {
            over |= load(simd, cells).simd_gt(limit).to_bitmask() << (index * LANES);
        }
        Some(!over)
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

/// Integers are compared as they are stored, since converting them is most of the work of a pass.
macro_rules! integer_shortcuts {
    ($type:ty, $vector:ident) => {
        #[inline(always)]
        fn not_over<S: Simd>(&self, simd: S, cells: &[$type; BLOCK], limit: f64) -> Option<u64> {
            // Within this, the limit is exact in every type and forbidden pairs are beyond it.
            (limit.abs() < f64::from(i32::MAX - 1) && self.scale.abs() == 1.0).then_some(())?;
            // When maximising, the cells wanted are those over -limit - 1.
            let flip = -<$type>::from(self.rules.maximize);
            let pivot = $vector::splat(simd, limit.floor() as $type ^ flip);
            let mut over = 0;
            for (index, cells) in cells.as_chunks().0.iter().enumerate() {
                let mask = $vector::load_array_ref(simd, cells).simd_gt(pivot);
                over |= mask.to_bitmask() << (index * LANES);
            }
            Some(if self.rules.maximize { over } else { !over })
        }

        #[inline(always)]
        fn least<S: Simd>(&self, simd: S, cells: &[$type; BLOCK]) -> Option<[f64x8<S>; 2]> {
            let vectors = cells.as_chunks().0;
            let mut least = [infinite(simd); 2];
            for (first, least) in least.iter_mut().enumerate() {
                let mut best = $vector::load_array_ref(simd, &vectors[first]);
                for later in 1..vectors.len() / 2 {
                    let next = $vector::load_array_ref(simd, &vectors[first + 2 * later]);
                    best = if self.rules.maximize { best.max(next) } else { best.min(next) };
                }
                *least = self.vector(simd, &best.to_array());
            }
            Some(least)
        }
    };
}

macro_rules! coded_rows {
    ($($tag:ident($type:ty) => |$this:ident, $simd:ident, $cells:ident| $vector:expr $(; { $($more:tt)* })?,)*) => {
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

            $($($more)*)?
        })*
    };
}

coded_rows! {
    F64(f64) => |self, simd, cells| self.floats(simd, load(simd, cells)),
    F32(f32) => |self, simd, cells| {
        let (low, high) = f32x8::load_array_ref(simd, cells).widen();
        self.floats(simd, low.combine(high))
    }; {
        /// Trackers' costs are often f32, and comparing them unwidened takes a quarter of the work.
        #[inline(always)]
        fn not_over<S: Simd>(&self, simd: S, cells: &[f32; BLOCK], limit: f64) -> Option<u64> {
            (self.scale.abs() == 1.0 && !self.rules.nan_forbids).then_some(())?;
            let nearest = limit as f32;
            let limit = if f64::from(nearest) > limit { nearest.next_down() } else { nearest };
            let mut over = 0;
            for (index, cells) in cells.as_chunks().0.iter().enumerate() {
                let mask = (f32x16::load_array_ref(simd, cells) * self.scale as f32).simd_gt(limit);
                over |= mask.to_bitmask() << (index * 2 * LANES);
            }
            Some(!over)
        }

        #[inline(always)]
        fn least<S: Simd>(&self, simd: S, cells: &[f32; BLOCK]) -> Option<[f64x8<S>; 2]> {
            let vectors = cells.as_chunks().0;
            let [a, b, c, d] = [0, 1, 2, 3].map(#[inline(always)] |at| f32x16::load_array_ref(simd, &vectors[at]));
            let sum = (a + b) + (c + d);
            sum.simd_eq(sum).all_true().then_some(())?;
            let best = if self.scale < 0.0 { a.max(b).max(c.max(d)) } else { a.min(b).min(c.min(d)) };
            let (even, odd) = best.split();
            Some([self.vector(simd, &even.to_array()), self.vector(simd, &odd.to_array())])
        }
    },
    I64(i64) => |self, simd, cells| {
        self.integers(simd, i64x8::load_array_ref(simd, cells), [i64::MIN, i64::MAX])
    }; { integer_shortcuts!(i64, i64x8); },
    I32(i32) => |self, simd, cells| {
        let (low, high) = i32x8::load_array_ref(simd, cells).widen();
        self.integers(simd, low.combine(high), [i32::MIN.into(), i32::MAX.into()])
    }; { integer_shortcuts!(i32, i32x8); },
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
        vectorized!(self, simd => {
            let (cells, (whole, _)) = (costs.cells(), out.as_chunks_mut::<LANES>());
            for (index, (out, vector)) in whole.iter_mut().zip(cells.as_chunks().0).enumerate() {
                prefetch_ahead(cells, index * LANES);
                costs.vector(simd, vector).store_array(out);
            }
            // A last short vector overlaps the one before it.
            match (cells.last_chunk(), out.last_chunk_mut()) {
                (Some(vector), Some(out)) => costs.vector(simd, vector).store_array(out),
                _ => out.iter_mut().enumerate().for_each(|(col, out)| *out = costs.get(col)),
            }
        });
    }
}
