//! Hands the engine's optimum to a sink.

use super::answer::Duals;
use super::{Answer, Sink};
use crate::Cost;
use crate::costs::View;
use crate::engine::{EXACT_INTEGERS, Matching, Recipient, Setback};
use crate::error::Fallible;
use crate::exact::Scale;
use crate::runtime::Arena;

pub(super) struct Report<'r, T: Cost> {
    pub wants_duals: bool,
    pub smallest_duals: bool,
    pub sink: Sink<'r, T>,
}

impl<'r, T: Cost> Report<'r, T> {
    /// Without duals.
    pub fn plain(sink: Sink<'r, T>) -> Self {
        Self { wants_duals: false, smallest_duals: false, sink }
    }
}

impl<T: Cost> Recipient<T> for Report<'_, T> {
    #[inline]
    fn receive<S: Scale<T>>(
        &mut self,
        view: &View<'_, T>,
        scale: S,
        matching: &mut Matching<'_, S::Value>,
        mut arena: Arena<'_>,
    ) -> Fallible<Option<Setback>> {
        let mut answer = Answer::of_matching(view, scale, matching);
        if self.wants_duals {
            // The duals are given relative to the limit, which must then be exact too.
            let is_rounded = |limit: f64| T::INTEGRAL && limit.abs() > EXACT_INTEGERS;
            if view.limited && S::rounded(matching.row_skip_costs().of(0)).is_some_and(is_rounded) {
                return Ok(Some(Setback::Inexact));
            }
            answer.duals =
                Some(Duals::of_matching(view, scale, matching, self.smallest_duals, &mut arena)?);
        }
        (self.sink)(&answer).map(|()| None)
    }
}
