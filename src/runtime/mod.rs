//! What a solve needs from its host: memory, the clock and threads.

mod arena;
mod heap;
mod room;
mod rounds;
mod select;
mod stack;
mod statistics;
#[cfg(test)]
mod tests;
mod threads;
mod watch;

#[cfg(test)]
pub(crate) use arena::with_test_arena;
pub(crate) use arena::{Arena, Workspace};
pub(crate) use heap::{ARITY, Heap};
pub(crate) use room::make_room;
pub(crate) use rounds::{Dealt, Rounds, share_rounds};
pub(crate) use select::{select, sort};
pub(crate) use stack::Stack;
pub use statistics::Statistics;
pub(crate) use statistics::Work;
pub(crate) use threads::share_work;
#[cfg(feature = "capi")]
pub(crate) use threads::without_thread_cancellation;
pub use watch::Progress;
pub(crate) use watch::{ProgressFn, Watch};
