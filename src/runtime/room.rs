//! Memory for results, which outlive the arena.

use crate::error::{Fallible, Stop};

/// Growing a `Vec` in the ordinary way aborts when memory runs out.
pub(crate) fn make_room<U>(vector: &mut Vec<U>, len: usize) -> Fallible {
    vector.try_reserve(len.saturating_sub(vector.len())).map_err(|_| Stop::OutOfMemory)
}
