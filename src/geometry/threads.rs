//! Many queries at the same prices, which threads can share.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::Found;
use crate::error::Fallible;
use crate::runtime::{Arena, Watch, Work, share_work};

/// The queries that a thread claims at a time.
pub(crate) const CLAIM: usize = 64;

pub(crate) const MOST_THREADS: usize = 8;

/// Under this many claims, starting a thread takes longer than it saves.
const CLAIMS_PER_THREAD: usize = 8;

/// Calls `answer` for each claim, with room for `wanted` columns. It returns the distances that it
/// computed, and so does this.
pub(crate) fn share_claims<C>(
    claims: impl ExactSizeIterator<Item = C> + Send,
    wanted: usize,
    threads: usize,
    mut arena: Arena<'_>,
    answer: &(dyn Fn(C, &mut Found<'_>, &Watch) -> Fallible<usize> + Sync),
) -> Fallible<usize> {
    let threads = threads.min(claims.len() / CLAIMS_PER_THREAD).clamp(1, MOST_THREADS);
    let mut rooms = [const { None }; MOST_THREADS];
    for room in &mut rooms[..threads] {
        *room = Some(Found::new(wanted, &mut arena)?);
    }
    let (queue, distances) = (Mutex::new((rooms.iter_mut(), claims)), AtomicUsize::new(0));
    let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let work = |watch: &Watch| {
        let Some(Some(found)) = lock().0.next() else { return };
        let next = || lock().1.next();
        while let Some(Ok(done)) = next().map(|claim| answer(claim, found, watch)) {
            distances.fetch_add(done, Relaxed);
        }
    };
    let watch = arena.watch();
    let helper_watch = watch.for_helpers();
    share_work(threads - 1, &|| work(&helper_watch()), watch, &mut || work(watch));
    watch.count(Work::Distances, distances.load(Relaxed));
    watch.check().map(|()| distances.into_inner())
}
