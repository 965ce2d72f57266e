//! König's cover: the scarce columns, and the rows that are not crowded.

use super::assign::{refuse_duals_and_hints, refuse_skipping};
use super::largest_matching::LargestMatching;
use super::{Answer, Worker};
use crate::costs::Reader;
use crate::engine::partner;
use crate::error::{Failure, Fallible};
use crate::exact;
use crate::problem::Objective;
use crate::{Cost, Problem};

/// Takes the matching, and whether each row and each column is in the cover.
pub(crate) type CoverSink<'s, T> = &'s mut dyn FnMut(&Answer<'_, T>, &[bool], &[bool]) -> Fallible;

impl Worker<'_, '_> {
    pub fn cover<T: Cost>(
        &mut self,
        problem: &Problem<'_, T>,
        sink: CoverSink<'_, T>,
    ) -> Result<(), Failure> {
        refuse_duals_and_hints(problem)?;
        problem.refuse_cutoff()?;
        if let Some(demands) = self.demands(problem)? {
            // A fixed amount would set the units, and the cover is of all that can be moved.
            let whole =
                matches!(problem.objective(), Objective::FixedAmount(_)).then(|| problem.partial());
            let demands =
                whole.map_or(Ok(None), |whole| whole.demands(self.watch))?.unwrap_or(demands);
            return self.cover_within(problem, &demands, sink);
        }
        refuse_skipping(problem)?;
        let kernels = self.hardware.kernels;
        self.with_arena(problem, 0, true, |view, mut arena| {
            let mut arena = arena.scope();
            let view = view.in_memory_order();
            let mut reader = Reader::new(view, &mut arena)?;
            let mut largest = LargestMatching::find(view, kernels, &mut arena)?;
            largest.allowed.check()?;
            let (rows, cols) = (arena.take(view.rows, false)?, arena.take(view.cols, false)?);
            largest.mark_crowding(rows, cols);
            rows.iter_mut().for_each(|crowded| *crowded = !*crowded);

            let mut chosen = arena.stack(largest.size)?;
            for row in 0..view.rows {
                if let Some(col) = partner(largest.col_of_row[row]) {
                    chosen.push(reader.cost(row, col)?.ok_or(view.invalid_cost(row, col))?);
                }
            }
            let total = exact::total(&chosen);
            let (rows, cols) = view.as_given((rows, cols));
            sink(&Answer::new(&view, (largest.col_of_row, largest.row_of_col), total), rows, cols)
        })
    }
}
