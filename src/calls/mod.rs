//! The calls behind both public interfaces. Each hands its answer to a sink, once all has gone well.

mod answer;
mod assign;
mod bottleneck;
mod cover;
mod flow;
mod k_best;
mod largest_matching;
mod limit;
mod need;
mod objective;
mod part;
mod partial;
mod plan;
mod report;
mod resume;
mod row_reader;
mod session;
mod short;
mod smallest_duals;

pub(crate) use answer::{Answer, Duals, Sink};
pub(crate) use k_best::Standing;
pub(crate) use need::{Need, refuse_absurd_size};
pub(crate) use session::{Memory, Session, Settings, Worker};
