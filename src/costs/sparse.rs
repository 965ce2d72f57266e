//! Compressed sparse rows. Compressed columns are the same arrays, seen transposed.

use std::ops::Range;

use super::{Cost, Entry, Number, Rules, Stored, Typed, Values};
use crate::Place;
use crate::error::{Failure, Fallible};
use crate::runtime::{Arena, Watch};

/// A type that sparse offsets and indices are stored in: `usize`, `u32`, `i64` or `i32`.
#[expect(
    private_bounds,
    reason = "it seals the trait, and hides the methods from users' generic code"
)]
pub trait SparseIndex: Tagged {}

/// The crate's side of [`SparseIndex`].
pub(crate) trait Tagged: Sized {
    fn tagged(indices: &[Self]) -> Indices<'_>;
}

macro_rules! indices {
    ($($tag:ident: $type:ty),*) => {
        #[derive(Clone, Copy)]
        pub(crate) enum Indices<'a> {
            $($tag(&'a [$type])),*
        }

        impl Indices<'_> {
            fn len(&self) -> usize {
                match self {
                    $(Self::$tag(indices) => indices.len()),*
                }
            }

            /// The index less `base`. A negative one wraps to beyond any size.
            #[inline(always)]
            fn get(&self, at: usize, base: u64) -> u64 {
                match self {
                    $(Self::$tag(indices) => (indices[at] as u64).wrapping_sub(base)),*
                }
            }

            /// Whether those in `span` are from `base` to `last`, by a test that vectorises.
            /// It may fail to see that they are.
            fn are_within(&self, span: Range<usize>, base: u64, last: u64) -> bool {
                match self {
                    $(Self::$tag(indices) => {
                        // Where an index is outside, it or its distance to an end has its top bit set.
                        let (base, last) = (base as $type, last.min(i32::MAX as u64) as $type);
                        let bits = indices[span].iter().fold(0, |bits, &index| {
                            bits | index | index.wrapping_sub(base) | last.wrapping_sub(index)
                        });
                        bits.leading_zeros() > 0
                    }),*
                }
            }

            /// Calls `visit(at, index)` for those in `span`, which are known to reach `base`.
            #[inline(always)]
            fn each(&self, span: Range<usize>, base: u64, mut visit: impl FnMut(usize, usize)) {
                match self {
                    $(Self::$tag(indices) => {
                        span.clone().zip(&indices[span]).for_each(|(at, &index)| visit(at, (index as u64 - base) as usize))
                    }),*
                }
            }

            fn never_fall(&self, span: Range<usize>) -> bool {
                match self {
                    $(Self::$tag(indices) => {
                        let (these, next) = (&indices[span.clone()], &indices[span.start + 1..]);
                        these.iter().zip(next).fold(true, |all, (this, next)| all & (this <= next))
                    }),*
                }
            }

            /// Each less `base`, which they are known to reach.
            fn copied<'m, U: Copy>(
                &self,
                base: u64,
                convert: impl Fn(u64) -> U,
                arena: &mut Arena<'m>,
            ) -> Fallible<&'m [U]> {
                Ok(match self {
                    $(Self::$tag(indices) => arena.take_mapped(indices, |index| convert(index as u64 - base))?),*
                })
            }
        }

        $(impl SparseIndex for $type {}

        impl Tagged for $type {
            fn tagged(indices: &[Self]) -> Indices<'_> {
                Indices::$tag(indices)
            }
        })*
    };
}

indices!(Usize: usize, U32: u32, I64: i64, I32: i32);

/// Only [`Sparse::check`] may be called before it has passed.
#[derive(Clone, Copy)]
pub(crate) struct Sparse<'a, T: Cost> {
    offsets: Indices<'a>,
    indices: Indices<'a>,
    values: Values<'a, T>,
    base: u64,
}

impl<'a, T: Cost> Sparse<'a, T> {
    pub fn new<O: SparseIndex, I: SparseIndex>(
        offsets: &'a [O],
        indices: &'a [I],
        values: Values<'a, T>,
        base: u64,
    ) -> Self {
        Self { offsets: O::tagged(offsets), indices: I::tagged(indices), values, base }
    }

    pub fn entries(&self) -> usize {
        self.values.len()
    }

    /// `transposed` says that the lines are the user's columns.
    pub fn check(
        &self,
        [lines, width]: [usize; 2],
        transposed: bool,
        watch: &Watch,
    ) -> Result<(), Failure> {
        if self.offsets.len().checked_sub(1) != Some(lines) {
            return Err(Failure::invalid(c"there must be one more offset than lines"));
        }
        if self.indices.len() != self.entries() {
            return Err(Failure::invalid(c"the indices and the costs differ in length"));
        }
        let fault = |reason, line: usize| {
            let place = Place { row: (line < lines).then_some(line), col: None };
            Err(Failure::invalid(reason).at(place.transposed_if(transposed)))
        };
        let offset = |line| self.offsets.get(line, self.base);
        if offset(0) != 0 {
            return fault(c"the offsets do not start at the first entry", 0);
        }
        if offset(lines) == self.entries() as u64
            && holds(lines, watch, |span| self.offsets.never_fall(span))?
            && let Some(last) = (width as u64).checked_sub(1)
            && holds(self.entries(), watch, |span| {
                self.indices.are_within(span, self.base, last.saturating_add(self.base))
            })?
        {
            return Ok(());
        }
        for line in 0..lines {
            if offset(line + 1) < offset(line) || offset(line + 1) > self.entries() as u64 {
                return fault(c"an offset is out of order or beyond the entries", line);
            }
            watch.spend(self.span(line).len() + 1)?;
            if self.span(line).any(|at| self.indices.get(at, self.base) >= width as u64) {
                return fault(c"an index is outside the matrix", line);
            }
        }
        if offset(lines) != self.entries() as u64 {
            return fault(c"the offsets do not end after the last entry", lines.saturating_sub(1));
        }
        Ok(())
    }

    #[inline(always)]
    pub fn span(&self, line: usize) -> Range<usize> {
        self.offsets.get(line, self.base) as usize..self.offsets.get(line + 1, self.base) as usize
    }

    #[inline(always)]
    pub fn entry(&self, at: usize, rules: Rules) -> (usize, Entry<T>) {
        let entry = match self.values {
            Values::Full(values) => values[at].meaning(rules),
            Values::Narrow(values) => values[at].meaning(rules),
        };
        (self.indices.get(at, self.base) as usize, entry)
    }

    /// Calls `visit(at, index)` for each entry of a line.
    #[inline(always)]
    pub fn each_index(&self, line: usize, visit: impl FnMut(usize, usize)) {
        self.indices.each(self.span(line), self.base, visit)
    }

    /// The offsets and the indices, from 0. Indices of 32 bits that start there are not copied.
    pub fn pattern(&self, arena: &mut Arena<'a>) -> Fallible<(&'a [usize], &'a [u32])> {
        let indices = match (self.indices, self.base) {
            (Indices::U32(indices), 0) => indices,
            // SAFETY: the two types have the same layout, and any bits are a `u32`.
            (Indices::I32(indices), 0) => unsafe {
                std::slice::from_raw_parts(indices.as_ptr().cast(), indices.len())
            },
            (indices, base) => indices.copied(base, |index| index as u32, arena)?,
        };
        Ok((self.offsets.copied(self.base, |offset| offset as usize, arena)?, indices))
    }

    /// The costs times `scale`, unless one is forbidden or invalid. Those that need no change are not copied.
    pub fn all_allowed(
        &self,
        scale: f64,
        rules: Rules,
        arena: &mut Arena<'a>,
    ) -> Fallible<Option<&'a [f64]>> {
        match self.values {
            Values::Full(values) => all_allowed(values, scale, rules, arena),
            Values::Narrow(values) => all_allowed(values, scale, rules, arena),
        }
    }

    /// A copy of the entries of these rows and columns, which are numbered anew.
    pub fn part<'m>(
        &self,
        kept: [&[u32]; 2],
        width: usize,
        arena: &mut Arena<'m>,
    ) -> Fallible<Sparse<'m, T>> {
        match self.values {
            Values::Full(values) => self.part_of(values, kept, width, arena),
            Values::Narrow(values) => self.part_of(values, kept, width, arena),
        }
    }

    fn part_of<'m, E: Stored<Wide = T>>(
        &self,
        values: &[E],
        [rows, cols]: [&[u32]; 2],
        width: usize,
        arena: &mut Arena<'m>,
    ) -> Fallible<Sparse<'m, T>> {
        const DROPPED: u32 = u32::MAX;
        let renamed = arena.take(width, DROPPED)?;
        (0..).zip(cols).for_each(|(new, &col)| renamed[col as usize] = new);
        let offsets = arena.take(rows.len() + 1, 0usize)?;
        let (mut indices, mut moved) = (arena.stack(values.len())?, arena.stack(values.len())?);
        for (end, &row) in offsets[1..].iter_mut().zip(rows) {
            arena.watch().spend_scattered(self.span(row as usize).len() + 1)?;
            self.each_index(row as usize, |at, col| {
                let col = renamed[col];
                indices.extend_where([(col, col != DROPPED)]);
                moved.extend_where([(values[at], col != DROPPED)]);
            });
            *end = indices.len();
        }
        Ok(Sparse::new(offsets, indices.into_slice(), E::tagged(moved.into_slice()), 0))
    }

    /// A copy whose lines run the other way.
    pub fn transposed<'m>(
        &self,
        shape: [usize; 2],
        arena: &mut Arena<'m>,
    ) -> Fallible<Sparse<'m, T>> {
        match self.values {
            Values::Full(values) => self.transpose(values, shape, arena),
            Values::Narrow(values) => self.transpose(values, shape, arena),
        }
    }

    fn transpose<'m, E: Stored<Wide = T>>(
        &self,
        values: &[E],
        [lines, width]: [usize; 2],
        arena: &mut Arena<'m>,
    ) -> Fallible<Sparse<'m, T>> {
        let watch = arena.watch();
        let offsets = arena.take(width + 1, 0usize)?;
        let indices = arena.take(values.len(), 0usize)?;
        let moved = match values.first() {
            Some(&any) => arena.take(values.len(), any)?,
            None => &mut [],
        };
        let index = |at| self.indices.get(at, self.base) as usize;
        for line in 0..lines {
            watch.spend_scattered(self.span(line).len() + 1)?;
            self.span(line).for_each(|at| offsets[index(at)] += 1);
        }
        for line in 1..=width {
            offsets[line] += offsets[line - 1];
        }
        // Each offset now marks its line's end, and counts down to its start.
        for line in (0..lines).rev() {
            watch.spend_scattered(self.span(line).len() + 1)?;
            for at in self.span(line).rev() {
                let slot = &mut offsets[index(at)];
                *slot -= 1;
                (indices[*slot], moved[*slot]) = (line, values[at]);
            }
        }
        Ok(Sparse::new(offsets, indices, E::tagged(moved), 0))
    }
}

fn all_allowed<'m, E: Stored>(
    values: &'m [E],
    scale: f64,
    rules: Rules,
    arena: &mut Arena<'m>,
) -> Fallible<Option<&'m [f64]>> {
    let is_allowed = |value: &E| match E::Wide::INTEGRAL {
        true => *value != E::forbidden(rules),
        false => value.widened().to_f64().abs() < f64::INFINITY,
    };
    let are_allowed =
        |span: Range<usize>| values[span].iter().fold(true, |all, value| all & is_allowed(value));
    if !holds(values.len(), arena.watch(), are_allowed)? {
        return Ok(None);
    }
    Ok(Some(match E::typed(values) {
        Typed::F64(values) if scale == 1.0 => values,
        _ => arena.take_mapped(values, |value| value.widened().to_f64() * scale)?,
    }))
}

/// Whether `test` holds for each of the spans that `len` items are cut into.
fn holds(len: usize, watch: &Watch, test: impl Fn(Range<usize>) -> bool) -> Fallible<bool> {
    const SPAN: usize = 1 << 14;
    for start in (0..len).step_by(SPAN) {
        let span = start..len.min(start + SPAN);
        watch.spend(span.len())?;
        if !test(span) {
            return Ok(false);
        }
    }
    Ok(true)
}
