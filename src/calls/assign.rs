//! The main call: one optimal assignment.

use std::mem::MaybeUninit;

use super::limit::{Limited, Solve};
use super::objective::require_better;
use super::report::Report;
use super::{Answer, Need, Sink, Worker, partial, resume, short};
use crate::costs::Storage;
use crate::engine;
use crate::error::{Failure, Fallible};
use crate::kernels::Kernels;
use crate::problem::Objective;
use crate::runtime::{Watch, Workspace};
use crate::{Cost, Problem};

impl Worker<'_, '_> {
    #[inline]
    pub fn assign<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        sink: Sink<'_, T>,
    ) -> Result<(), Failure> {
        self.begin()?;
        problem.check_cutoff()?;
        if short::serves(problem) {
            // Later costs of this size may need the engine, and must then find its memory ready.
            self.reserve(Need::at_most_for_short(problem.matrix.rows + problem.matrix.cols))?;
            let solve = if problem.resumes { resume_on_the_stack } else { short::solve };
            if solve(problem, self.hardware.kernels, self.watch, sink)? {
                return Ok(());
            }
        }
        self.assign_by_engine(problem, sink)
    }

    #[inline(never)]
    fn assign_by_engine<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        sink: Sink<'_, T>,
    ) -> Result<(), Failure> {
        let partial = matches!(problem.objective(), Objective::Partial);
        if partial && problem.wants_duals {
            return Err(Failure::unsupported(c"a partial assignment has no duals"));
        }
        let Problem { hints, wants_duals, smallest_duals, .. } = *problem;
        if smallest_duals && !matches!(problem.objective(), Objective::Full) {
            return Err(Failure::unsupported(c"only the default objective has smallest duals"));
        }
        if let Some(demands) = self.demands(problem)? {
            return self.assign_within(problem, demands, sink);
        }
        let sink: Sink<'_, T> = &mut |answer: &Answer<'_, T>| {
            require_better(problem, answer)?;
            sink(answer)
        };
        let hardware = self.hardware;
        let solve: Solve<'_, T> = &|view, hints, wants_duals, sink, arena| {
            let mut report = Report { wants_duals, smallest_duals, sink };
            engine::solve(view, hints, hardware, arena, &mut report)
        };
        // Points forbid no pair, so their shorter side can always be assigned.
        let partial = partial && !matches!(problem.matrix.storage, Storage::Points(_));
        self.with_arena(problem, 0, partial, |view, mut arena| {
            let mut arena = arena.scope();
            if partial {
                return partial::solve(view, None, hints, hardware, arena, sink);
            }
            if let Some(hints) = hints.filter(|_| problem.resumes) {
                if !short::serves(problem)
                    && resume::square::solve(problem, hardware.kernels, sink, arena.scope())?
                {
                    return Ok(());
                }
                let report = &mut Report { wants_duals, smallest_duals, sink };
                let given = (hints, problem.binding_cutoff());
                if resume::general::solve(view, given, hardware.kernels, report, arena.scope())? {
                    return Ok(());
                }
            }
            if short::solve_in(problem, hardware.kernels, sink, arena.scope())? {
                return Ok(());
            }
            let view = &engine::oriented(view, &mut arena)?;
            let limited = Limited { view, hints, wants_duals, solve };
            if limited.solve_without_limit(sink, arena.scope())? {
                return Ok(());
            }
            solve(view, hints, wants_duals, sink, arena)
        })
    }
}

#[inline(never)]
fn resume_on_the_stack<T: Cost>(
    problem: &Problem<'_, T>,
    kernels: Kernels,
    watch: &Watch,
    sink: Sink<'_, T>,
) -> Fallible<bool> {
    let mut room = [MaybeUninit::uninit(); resume::square::memory(short::LONGEST)];
    resume::square::solve(problem, kernels, sink, Workspace::Borrowed(&mut room).arena(0, watch)?)
}

/// For the calls that neither give duals nor take hints.
pub(super) fn refuse_duals_and_hints<T: Cost>(problem: &Problem<'_, T>) -> Result<(), Failure> {
    if problem.wants_duals || problem.smallest_duals {
        Err(Failure::unsupported(c"this call gives no duals"))
    } else if problem.hints.is_some() {
        Err(Failure::unsupported(c"this call takes no warm start"))
    } else {
        Ok(())
    }
}

/// For the calls that take the most pairs, and so have no use for a price on leaving lines out.
pub(super) fn refuse_skipping<T: Cost>(problem: &Problem<'_, T>) -> Result<(), Failure> {
    match problem.objective() {
        Objective::Limit(_) | Objective::Skips { .. } => {
            Err(Failure::unsupported(c"this call takes no cost limit or skip costs"))
        }
        _ => Ok(()),
    }
}
