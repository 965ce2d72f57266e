//! All of a solve's memory is one block, obtained before any work and handed out in pieces.
//! So there is one allocation that can fail, and the caller can supply the block instead.

use std::mem::MaybeUninit;

use super::{Stack, Watch};
use crate::error::{Fallible, Stop};

/// Pieces start on a cache line, so that no vector load straddles two.
const ALIGNMENT: usize = 64;

/// Touching fresh pages is slow, so long pieces are filled in steps of this many bytes.
const FILL_STEP: usize = 1 << 18;

/// The same in items, where each has to be computed.
const MAKE_STEP: usize = 1 << 11;

pub(crate) enum Workspace<'a> {
    /// Only the capacity is used.
    Heap(Vec<u8>),
    Borrowed(&'a mut [MaybeUninit<u8>]),
}

impl Default for Workspace<'_> {
    fn default() -> Self {
        Self::Heap(Vec::new())
    }
}

impl Workspace<'_> {
    /// The size to try after this one has proved too small, unless it cannot grow or has `most`.
    pub fn next_size(&self, most: usize) -> Option<usize> {
        const GROWTH: usize = 8;
        let Self::Heap(block) = self else { return None };
        (block.capacity() < most).then(|| most.min(block.capacity().saturating_mul(GROWTH)))
    }

    /// Grows a heap block to `bytes`. A borrowed one may prove too small later, in [`Arena::take`].
    pub fn arena<'m>(&'m mut self, bytes: usize, watch: &'m Watch<'m>) -> Fallible<Arena<'m>> {
        let is_placed = matches!(self, Self::Borrowed(_));
        let free = match self {
            Self::Heap(block) => {
                if block.capacity() < bytes {
                    // A new block, so that the old contents are not copied.
                    *block = Vec::new();
                    block.try_reserve_exact(bytes).map_err(|_| Stop::OutOfMemory)?;
                    prefer_huge_pages(block.spare_capacity_mut());
                }
                block.spare_capacity_mut()
            }
            Self::Borrowed(block) => block,
        };
        Ok(Arena { free, watch, is_placed })
    }
}

/// Large sparse problems jump about in memory, and spend a third of their time on page faults and
/// address translation unless the pages are huge. This is only advice to the kernel.
#[cfg(target_os = "linux")]
fn prefer_huge_pages(block: &mut [MaybeUninit<u8>]) {
    const HUGE_PAGE: usize = 2 << 20;
    // From here on glibc gives a block a mapping of its own, so the advice ends with it.
    const OWN_MAPPING: usize = 32 << 20;
    if block.len() >= OWN_MAPPING {
        let start = block.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        let pages = &mut block[start..];
        // SAFETY: the range is ours, and this advice does not change its contents.
        unsafe {
            libc::madvise(
                pages.as_mut_ptr().cast(),
                pages.len() / HUGE_PAGE * HUGE_PAGE,
                libc::MADV_HUGEPAGE,
            )
        };
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_huge_pages(_: &mut [MaybeUninit<u8>]) {}

pub(crate) struct Arena<'m> {
    free: &'m mut [MaybeUninit<u8>],
    watch: &'m Watch<'m>,
    is_placed: bool,
}

impl<'m> Arena<'m> {
    pub fn watch(&self) -> &'m Watch<'m> {
        self.watch
    }

    pub fn free_bytes(&self) -> usize {
        self.free.len()
    }

    /// Whether the block is the caller's.
    pub fn is_placed(&self) -> bool {
        self.is_placed
    }

    /// An arena whose pieces are given back when it is dropped.
    pub fn scope(&mut self) -> Arena<'_> {
        Arena { free: self.free, watch: self.watch, is_placed: self.is_placed }
    }

    #[inline]
    fn take_uninit<T: Copy>(&mut self, len: usize) -> Fallible<&'m mut [MaybeUninit<T>]> {
        const { assert!(align_of::<T>() <= ALIGNMENT) };
        let padding = self.free.as_ptr().addr().wrapping_neg() % ALIGNMENT;
        let bytes = len.saturating_mul(size_of::<T>()).saturating_add(padding);
        let piece = self.free.split_off_mut(..bytes).ok_or(Stop::Cramped)?;
        // SAFETY: after the padding the piece is aligned, holds `len` items, and is ours for `'m`.
        Ok(unsafe { std::slice::from_raw_parts_mut(piece.as_mut_ptr().add(padding).cast(), len) })
    }

    /// `len` copies of `fill`.
    #[inline]
    pub fn take<T: Copy>(&mut self, len: usize, fill: T) -> Fallible<&'m mut [T]> {
        let piece = self.take_uninit(len)?;
        for (step, part) in piece.chunks_mut(FILL_STEP / size_of::<T>()).enumerate() {
            if step > 0 {
                self.watch.check()?;
            }
            part.fill(MaybeUninit::new(fill));
        }
        // SAFETY: every item has just been written.
        Ok(unsafe { std::slice::from_raw_parts_mut(piece.as_mut_ptr().cast(), len) })
    }

    /// `item(index)` for each index under `len`.
    #[inline(always)]
    pub fn take_with<T: Copy>(
        &mut self,
        len: usize,
        mut item: impl FnMut(usize) -> T,
    ) -> Fallible<&'m mut [T]> {
        let piece = self.take_uninit(len)?;
        for (step, part) in piece.chunks_mut(MAKE_STEP).enumerate() {
            if step > 0 {
                self.watch.check()?;
            }
            for (index, slot) in (step * MAKE_STEP..).zip(part) {
                slot.write(item(index));
            }
        }
        // SAFETY: every item has just been written.
        Ok(unsafe { std::slice::from_raw_parts_mut(piece.as_mut_ptr().cast(), len) })
    }

    /// The first `len` items, or all if there are fewer.
    #[inline(always)]
    pub fn take_from<T: Copy>(
        &mut self,
        len: usize,
        items: impl Iterator<Item = T>,
    ) -> Fallible<&'m mut [T]> {
        let piece = self.take_uninit(len)?;
        let len = piece.iter_mut().zip(items).fold(0, |len, (slot, item)| {
            slot.write(item);
            len + 1
        });
        // SAFETY: so many items have just been written.
        Ok(unsafe { std::slice::from_raw_parts_mut(piece.as_mut_ptr().cast(), len) })
    }

    /// `convert(item)` for each item.
    #[inline(always)]
    pub fn take_mapped<S: Copy, T: Copy>(
        &mut self,
        items: &[S],
        convert: impl Fn(S) -> T,
    ) -> Fallible<&'m mut [T]> {
        self.take_with(items.len(), |index| convert(items[index]))
    }

    /// An empty stack. Its pages are touched only as it grows.
    #[inline]
    pub fn stack<T: Copy>(&mut self, capacity: usize) -> Fallible<Stack<'m, T>> {
        self.take_uninit(capacity).map(Stack::new)
    }
}

/// Lends `run` an arena of 1 MiB.
#[cfg(test)]
pub(crate) fn with_test_arena<R>(run: impl FnOnce(Arena<'_>) -> R) -> R {
    run(Workspace::default().arena(1 << 20, &Watch::default()).unwrap())
}
