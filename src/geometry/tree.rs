//! A tree of boxes over the columns, each with a *floor*: a simple surface under its columns' values.
//!
//! A box's highest price alone would say little, since prices slope steeply wherever the points have
//! far to go. So the floor follows them. With t a column's offset from the box's lowest corner,
//!
//! ```text
//! own(t) - price >= base + slope . t + curve |t|^2
//! ```
//!
//! where own(t) is the part of a squared distance that is the same for every row, |t|^2. For other
//! metrics it and the curve are zero. Prices only fall, so a floor stays true, and merely gets loose.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x8};

use super::fit::{Fit, MOST_TERMS};
use super::{Cloud, Packed};
use crate::Cost;
use crate::costs::{Points, Storage, View};
use crate::error::Fallible;
use crate::kernels::{Kernels, LANES, vectorized};
use crate::metric::{Extents, Floors, Gauge, MARGIN, Measure};
use crate::runtime::{Arena, Watch};

/// Beyond this a box is so near to all others that a tree skips next to nothing.
pub(crate) const MOST_DIMENSIONS: usize = 8;

/// A tree beats whole rows from this many points a side, doubled for each dimension. The fuzzer gets
/// one at its own sizes.
const FEWEST_POINTS: usize = if cfg!(fuzzing) { 16 } else { 256 };

/// The vectors of columns in a leaf.
pub(super) const LEAF: usize = 2;

/// Enough for 2^31 columns, with eight boxes in each larger one.
pub(super) const MOST_LEVELS: usize = 9;

/// A floor is fitted to about this many of its columns.
const SAMPLES: usize = 64;

/// Level 0 has the leaves. Boxes are kept in *families* of eight, and the top level is one family.
pub(crate) struct Tree<'m> {
    /// In the order of the tree.
    pub cols: Packed<'m>,
    /// A query may miss a column that is better by no more than this.
    pub slack: f64,
    pub(super) kernels: Kernels,
    pub(super) levels: usize,
    /// The first family of each level.
    pub(super) firsts: [usize; MOST_LEVELS],
    pub(super) extents: &'m mut [Extents],
    pub(super) floors: &'m mut [Floors],
    /// A bit for each column of a leaf, and for each box of a family, that is hidden altogether.
    pub(super) hidden_cols: &'m mut [u16],
    pub(super) hidden_boxes: &'m mut [u8],
}

/// The columns in a box of that level.
fn span(level: usize) -> usize {
    (LEAF * LANES).saturating_mul(LANES.pow(level as u32))
}

impl<T: Cost> View<'_, T> {
    /// The points, if there are so many for their dimensions that a tree beats whole rows.
    #[inline]
    pub fn points_for_a_tree(&self) -> Option<&Points<'_, T>> {
        let Storage::Points(points) = &self.storage else { return None };
        let pays = Tree::pays([self.rows, self.cols], points.dimensions);
        (pays && points.fit_floats && !self.is_masked()).then_some(points)
    }
}

impl<'m> Tree<'m> {
    pub fn pays([rows, cols]: [usize; 2], dimensions: usize) -> bool {
        dimensions <= MOST_DIMENSIONS && rows.min(cols) >= FEWEST_POINTS << dimensions
    }

    /// Over points in the order of the tree. Not ready for a query until it has been [fitted](Self::fit).
    pub fn new(
        cloud: Cloud<'_>,
        gauge: Gauge,
        kernels: Kernels,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let coordinate = |col, axis| cloud.point(col)[axis];
        let cols = Packed::new(cloud.len(), cloud.dimensions, gauge, &coordinate, arena)?;
        let (mut firsts, mut levels, mut families) = ([0; MOST_LEVELS], 0, 0);
        while levels == 0 || span(levels) < cols.count {
            firsts[levels] = families;
            levels += 1;
            families += cols.count.div_ceil(span(levels));
        }
        let extents = arena.take(families * cols.dimensions, Extents::default())?;
        let no_box = Floors { highest_price: [f64::NEG_INFINITY; LANES], ..Floors::default() };
        let floors = arena.take(families, no_box)?;
        let hidden_cols = arena.take(cols.count.div_ceil(span(0)), 0)?;
        let hidden_boxes = arena.take(families, 0)?;
        let mut tree = Self {
            cols,
            slack: 0.0,
            kernels,
            levels,
            firsts,
            extents,
            floors,
            hidden_cols,
            hidden_boxes,
        };
        tree.each_box(arena.watch(), &|node| node.enclose())?;
        Ok(tree)
    }

    /// Shapes every floor to the prices, which are padded with -inf. They may have risen.
    pub fn fit(&mut self, price: &[f64], watch: &Watch) -> Fallible {
        self.each_box(watch, &|node| node.shape(price))?;
        self.raise(price, watch)
    }

    /// Raises every floor as far as the prices allow, and keeps its shape.
    pub fn raise(&mut self, price: &[f64], watch: &Watch) -> Fallible {
        let kernels = self.kernels;
        self.each_box(watch, &|node| vectorized!(kernels, simd => node.raise(simd, price)))
    }

    /// Keeps a column out of the queries that ask for that.
    pub fn hide(&mut self, col: usize) {
        let mut index = col / span(0);
        self.hidden_cols[index] |= 1 << (col % span(0));
        let mut is_whole = self.hidden_cols[index] == u16::MAX;
        for first in &self.firsts[..self.levels] {
            let family = &mut self.hidden_boxes[first + index / LANES];
            *family |= u8::from(is_whole) << (index % LANES);
            (index, is_whole) = (index / LANES, *family == u8::MAX);
        }
    }

    /// Undoes [`Self::hide`], for the column and for some of those near it.
    pub fn show(&mut self, col: usize) {
        let mut index = col / span(0);
        self.hidden_cols[index] = 0;
        for first in &self.firsts[..self.levels] {
            index /= LANES;
            self.hidden_boxes[first + index] = 0;
        }
    }

    fn each_box(&mut self, watch: &Watch, visit: &dyn Fn(&mut Node<'_>)) -> Fallible {
        let Packed { count, dimensions, .. } = self.cols;
        for level in 0..self.levels {
            for (index, first) in (0..count).step_by(span(level)).enumerate() {
                let (family, len) = (self.firsts[level] + index / LANES, count - first);
                watch.spend(len.min(span(level)) * dimensions + SAMPLES * MOST_TERMS)?;
                visit(&mut Node {
                    cols: &self.cols,
                    members: first..first + len.min(span(level)),
                    lane: index % LANES,
                    extents: &mut self.extents[family * dimensions..][..dimensions],
                    floors: &mut self.floors[family],
                });
            }
        }
        Ok(())
    }
}

/// One box.
struct Node<'n> {
    cols: &'n Packed<'n>,
    members: std::ops::Range<usize>,
    lane: usize,
    extents: &'n mut [Extents],
    floors: &'n mut Floors,
}

impl Node<'_> {
    fn enclose(&mut self) {
        for (axis, extents) in self.extents.iter_mut().enumerate() {
            let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
            for eight in self.members.start / LANES..self.members.end.div_ceil(LANES) {
                for along in self.cols.axes(eight)[axis] {
                    low = if along < low { along } else { low };
                    high = if along > high { along } else { high };
                }
            }
            (extents.low[self.lane], extents.high[self.lane]) = (low, high);
        }
    }

    /// The weight of |t|^2 in own(t).
    fn own(&self) -> f64 {
        if self.cols.gauge.measure == Measure::Squared { self.cols.gauge.factor } else { 0.0 }
    }

    /// Fits the slopes and the curve. Any would be true; good ones make the floor tight.
    fn shape(&mut self, price: &[f64]) {
        let (lane, dimensions, own) = (self.lane, self.extents.len(), self.own());
        let size = self.extents.iter().fold(0.0f64, |size, e| size.max(e.high[lane] - e.low[lane]));
        // Offsets are fitted as shares of the box, so that their powers cannot overflow.
        let shrink = 1.0 / size;
        let terms = 1 + dimensions + usize::from(own != 0.0);
        let mut fit = Fit::new(terms);
        let spacing = (self.members.len() / SAMPLES) | 1;
        for col in self.members.clone().step_by(spacing) {
            let (mut sample, mut square) = ([1.0; MOST_TERMS + 1], 0.0);
            for ((term, along), extents) in
                sample[1..].iter_mut().zip(self.cols.point(col)).zip(&*self.extents)
            {
                *term = (along - extents.low[lane]) * shrink;
                square += *term * *term;
            }
            sample[1 + dimensions] = square;
            sample[terms] = own * square * size * size - (price[col] - price[self.members.start]);
            fit.add(&sample);
        }
        let weights = fit.solve(if own == 0.0 { f64::NEG_INFINITY } else { 0.0 });
        let finite = |weight: f64| if weight.is_finite() { weight } else { 0.0 };
        for (extents, weight) in self.extents.iter_mut().zip(&weights[1..]) {
            extents.slope[lane] = finite(weight * shrink);
        }
        let curve = finite(weights[1 + dimensions] * shrink * shrink);
        self.floors.curve[lane] = curve;
        self.floors.vertex[lane] = (-0.5 / curve.abs()).max(f64::MIN);
    }

    #[inline(always)]
    fn raise<S: Simd>(&mut self, simd: S, price: &[f64]) {
        let (lane, own) = (self.lane, self.own());
        let curve = self.floors.curve[lane];
        let mut base = f64x8::splat(simd, f64::INFINITY);
        let mut highest = f64x8::splat(simd, f64::NEG_INFINITY);
        let first = self.members.start / LANES;
        let prices = &price.as_chunks::<LANES>().0[first..self.members.end.div_ceil(LANES)];
        for (eight, price) in (first..).zip(prices) {
            let price = f64x8::load_array_ref(simd, price);
            let mut height = -price;
            for (along, extents) in self.cols.axes(eight).iter().zip(&*self.extents) {
                let offset = f64x8::load_array_ref(simd, along) - extents.low[lane];
                height += (offset * (own - curve) - extents.slope[lane]) * offset;
            }
            base = height.simd_lt(base).select(height, base);
            highest = price.simd_gt(highest).select(price, highest);
        }
        let base = base.reduce_min();
        let size = self.extents.iter().fold(base.abs(), |size, extents| {
            let width = extents.high[lane] - extents.low[lane];
            size + ((own.abs() + curve) * width + extents.slope[lane].abs()) * width
        });
        self.floors.base[lane] = base - MARGIN * size;
        self.floors.highest_price[lane] = highest.reduce_max();
    }
}
