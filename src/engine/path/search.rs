//! The search for one shortest augmenting path.
//!
//! From a free row, Dijkstra's method finds the cheapest chain of rows that each take the next
//! one's column and that ends where there is room. Lowering the price of every column nearer than
//! that end by the difference keeps each assigned row at a column of least value.

use super::Frontier;
use crate::engine::budgets::Budget;
use crate::engine::state::{FREE, Matching, OUT, partner};
use crate::error::{Fallible, Stop};
use crate::exact::Value;
use crate::runtime::{Watch, Work};

/// In place of a row on a path: the dummy node.
const DUMMY: u32 = OUT;

/// A link of a path.
#[derive(Clone, Copy)]
enum Step {
    /// This column gets a new holder.
    Take(usize),
    /// This row is left out.
    Leave(usize),
}

struct Search<'s, 'm, F: Frontier> {
    matching: &'s mut Matching<'m, F::Value>,
    frontier: &'s mut F,
    /// The nearest known way into the dummy node.
    to_dummy: Option<Step>,
    dummy_distance: F::Value,
    through_dummy: bool,
    visits: usize,
}

/// Settles the free row `root`, and returns the path's length: the root's value afterwards.
///
/// If there is no path, it gives `Infeasible` and changes nothing. It may give `CutOff` if the length
/// is `most` or more, and leaves the frontier unusable then.
#[inline(always)]
pub(crate) fn augment_under<F: Frontier>(
    most: F::Value,
    matching: &mut Matching<'_, F::Value>,
    frontier: &mut F,
    root: usize,
    watch: &Watch,
) -> Fallible<F::Value> {
    let mut search = Search {
        matching,
        frontier,
        to_dummy: None,
        dummy_distance: F::Value::INFINITY,
        through_dummy: false,
        visits: 0,
    };
    let found = search.find_end(root, most, watch);
    watch.count(Work::Searches, 1);
    watch.count(Work::Visits, search.visits);
    let Some((end, length)) = found? else {
        search.frontier.drain(|_, _| ())?;
        return Err(Stop::Infeasible);
    };
    if !length.is_tame() {
        return Err(Stop::Overflow);
    }
    search.follow_back(end, watch)?;
    search.frontier.finish(length, |col, drop| search.matching.lower_price(col, drop))?;
    if search.through_dummy {
        let drop = length - search.dummy_distance;
        search.matching.set_dummy_price(search.matching.dummy_price() - drop);
    }
    Ok(length)
}

/// Settles every free row.
#[inline(always)]
pub(in crate::engine) fn augment_all<F: Frontier>(
    matching: &mut Matching<'_, F::Value>,
    frontier: &mut F,
    watch: &Watch,
) -> Fallible {
    for row in 0..matching.rows() {
        if matching.col_of_row()[row] == FREE {
            watch.set_progress(row, matching.rows());
            augment_under(F::Value::INFINITY, matching, frontier, row, watch)?;
        }
    }
    Ok(())
}

/// Settles free rows until none is left (true), or until the budget says to stop.
#[inline(always)]
pub(in crate::engine) fn augment_within<F: Frontier>(
    budget: Budget,
    matching: &mut Matching<'_, F::Value>,
    frontier: &mut F,
    watch: &Watch,
) -> Fallible<bool> {
    const REMEMBERED: usize = 8;
    let mut free = matching.free_rows();
    let (mut recent, begun) = (0usize, frontier.work());
    for row in 0..matching.rows() {
        if matching.col_of_row()[row] == FREE {
            if recent.saturating_mul(free) / REMEMBERED > budget.forecast
                || frontier.work() - begun > budget.spent
            {
                return Ok(false);
            }
            watch.set_progress(matching.rows() - free, matching.rows());
            let before = frontier.work();
            augment_under(F::Value::INFINITY, matching, frontier, row, watch)?;
            recent = recent - recent / REMEMBERED + (frontier.work() - before);
            free -= 1;
        }
    }
    Ok(true)
}

impl<F: Frontier> Search<'_, '_, F> {
    #[inline(always)]
    fn find_end(
        &mut self,
        root: usize,
        most: F::Value,
        watch: &Watch,
    ) -> Fallible<Option<(Step, F::Value)>> {
        // The frontier's code is large, so there is one place from which rows are visited.
        let (mut next, mut brought_back) = (Some((root, F::Value::ZERO)), 0..0);
        loop {
            while let Some((row, offset)) = next.take().or_else(|| {
                let row = brought_back.find(|&row| self.matching.col_of_row()[row] == OUT)?;
                Some((row, self.dummy_distance - self.matching.out_value(row)))
            }) {
                self.visit(row, offset)?;
            }
            let dummy_is_near = !self.through_dummy && self.to_dummy.is_some();
            let limit = if dummy_is_near { self.dummy_distance } else { F::Value::INFINITY };
            match self.frontier.nearest(self.matching, limit)? {
                Some((_, distance)) if distance >= most => return Err(Stop::CutOff),
                Some((col, distance)) if self.matching.is_available(col) => {
                    return Ok(Some((Step::Take(col), distance)));
                }
                Some((col, distance)) => match partner(self.matching.row_of_col()[col]) {
                    Some(row) => {
                        let value = self.matching.chosen_costs()[row] - self.matching.price()[col];
                        next = Some((row, distance - value));
                        continue;
                    }
                    None if self.through_dummy => continue,
                    None => {
                        (self.to_dummy, self.dummy_distance) = (Some(Step::Take(col)), distance)
                    }
                },
                None if !dummy_is_near => return Ok(None),
                None if self.matching.vacancies() > 0 => {
                    return Ok(self.to_dummy.map(|step| (step, self.dummy_distance)));
                }
                None => {}
            }
            self.pass_through_dummy(watch)?;
            if self.matching.row_skip_costs().exist() {
                watch.spend(self.matching.rows())?;
                brought_back = 0..self.matching.rows();
            }
        }
    }

    #[inline(always)]
    fn visit(&mut self, row: usize, offset: F::Value) -> Fallible {
        if !offset.is_tame() {
            return Err(Stop::Overflow);
        }
        if self.matching.row_skip_costs().exist() && !self.through_dummy {
            let value = self.matching.out_value(row);
            if value < F::Value::INFINITY && offset + value < self.dummy_distance {
                (self.to_dummy, self.dummy_distance) = (Some(Step::Leave(row)), offset + value);
            }
        }
        self.visits += 1;
        self.frontier.relax(self.matching, row, offset)
    }

    /// The dummy node is full, so it must leave out another column, or else bring back a row.
    #[inline(always)]
    fn pass_through_dummy(&mut self, watch: &Watch) -> Fallible {
        self.through_dummy = true;
        let (distance, dummy_price) = (self.dummy_distance, self.matching.dummy_price());
        if !distance.is_tame() {
            return Err(Stop::Overflow);
        }
        self.matching.note_at_dummy(distance);
        if self.matching.col_skip_costs().exist() {
            for col in 0..self.matching.cols() {
                watch.spend_scattered(F::Value::WORK)?;
                let skip_cost = self.matching.col_skip_costs().of(col);
                if self.matching.row_of_col()[col] == OUT {
                    self.frontier.close(col, distance);
                } else if skip_cost < F::Value::INFINITY {
                    self.frontier.reach(
                        self.matching,
                        col,
                        distance + (skip_cost + dummy_price - self.matching.price()[col]),
                        DUMMY,
                    );
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn follow_back(&mut self, end: Step, watch: &Watch) -> Fallible {
        let matching = &mut *self.matching;
        matching.begin_augmenting(if let Step::Take(col) = end { Some(col) } else { None });
        let mut next = Some(end);
        for turn in 0.. {
            let Some(step) = next else { break };
            watch.at_turn(turn)?;
            let given_up = match step {
                Step::Leave(row) => matching.switch(row, None),
                Step::Take(col) => match partner(self.frontier.via(col)) {
                    Some(row) => matching.switch(row, Some((col, self.frontier.cost(row, col)?))),
                    None => {
                        matching.switch_out(col);
                        DUMMY
                    }
                },
            };
            next = match given_up {
                FREE => None,
                DUMMY => self.to_dummy,
                col => Some(Step::Take(col as usize)),
            };
        }
        Ok(())
    }
}
