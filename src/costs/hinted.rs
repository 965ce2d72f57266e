//! An array of hints. In C it is also where the answer goes, so no reference to it may exist.

use std::marker::PhantomData;

/// Reads like a slice, and allows its memory to be written between reads.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hinted<'a, T> {
    first: *const T,
    len: usize,
    lifetime: PhantomData<&'a [T]>,
}

// SAFETY: it only reads, and nothing writes during a read.
unsafe impl<T: Sync> Send for Hinted<'_, T> {}
// SAFETY: likewise.
unsafe impl<T: Sync> Sync for Hinted<'_, T> {}

impl<'a, T: Copy> Hinted<'a, T> {
    pub fn new(items: &'a [T]) -> Self {
        Self { first: items.as_ptr(), len: items.len(), lifetime: PhantomData }
    }

    /// NULL gives no hints.
    ///
    /// # Safety
    /// Otherwise `first` is aligned and has `len` items for `'a`. Those that get read are
    /// initialised, and are not being written at that moment.
    #[cfg(feature = "capi")]
    pub unsafe fn from_raw(first: *const T, len: usize) -> Self {
        Self { first, len: if first.is_null() { 0 } else { len }, lifetime: PhantomData }
    }

    pub fn len(self) -> usize {
        self.len
    }

    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    pub fn get(self, at: usize) -> Option<T> {
        // SAFETY: it is within the array, which either constructor has vouched for.
        (at < self.len).then(|| unsafe { self.first.add(at).read() })
    }

    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = T> {
        // SAFETY: as in `get`.
        (0..self.len).map(move |at| unsafe { self.first.add(at).read() })
    }
}
