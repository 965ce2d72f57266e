//! A vector of fixed capacity, in arena memory.

use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};

use crate::error::{Fallible, Stop};

pub(crate) struct Stack<'m, T> {
    /// The first `len` are initialised.
    slots: &'m mut [MaybeUninit<T>],
    len: usize,
}

impl<'m, T: Copy> Stack<'m, T> {
    pub(super) fn new(slots: &'m mut [MaybeUninit<T>]) -> Self {
        Self { slots, len: 0 }
    }

    /// The stack must have room.
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.slots[self.len].write(item);
        self.len += 1;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        let last = *self.last()?;
        self.len -= 1;
        Some(last)
    }

    pub fn is_full(&self) -> bool {
        self.len == self.slots.len()
    }

    pub fn into_slice(self) -> &'m [T] {
        // SAFETY: the first `len` slots are initialised.
        unsafe { std::slice::from_raw_parts(self.slots.as_ptr().cast(), self.len) }
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Pushes copies of an item, if there is room for them.
    pub fn try_fill(&mut self, copies: usize, item: T) -> Fallible {
        let slots = self.slots[self.len..].get_mut(..copies).ok_or(Stop::Cramped)?;
        slots.fill(MaybeUninit::new(item));
        self.len += copies;
        Ok(())
    }

    /// Keeps the items that `keep` approves of, in order. It may change them.
    #[inline]
    pub fn retain(&mut self, mut keep: impl FnMut(&mut T) -> bool) {
        let mut kept = 0;
        for at in 0..self.len {
            let mut item = self[at];
            let is_kept = keep(&mut item);
            self[kept] = item;
            kept += usize::from(is_kept);
        }
        self.len = kept;
    }

    /// Pushes the items whose flag is set, without branching. There must be room for all of them.
    #[inline]
    pub fn extend_where(&mut self, items: impl IntoIterator<Item = (T, bool)>) {
        let mut len = self.len;
        for (item, is_kept) in items {
            self.slots[len].write(item);
            len += usize::from(is_kept);
        }
        self.len = len;
    }

    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) {
        items.into_iter().for_each(|item| self.push(item));
    }
}

impl<T> Deref for Stack<'_, T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the first `len` slots are initialised.
        unsafe { std::slice::from_raw_parts(self.slots.as_ptr().cast(), self.len) }
    }
}

impl<T> DerefMut for Stack<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: the first `len` slots are initialised.
        unsafe { std::slice::from_raw_parts_mut(self.slots.as_mut_ptr().cast(), self.len) }
    }
}
