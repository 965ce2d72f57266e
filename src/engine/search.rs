//! The shortest augmenting path. It alone decides the answer; all else only prepares prices for it.
//!
//! From a free row, Dijkstra's method finds the cheapest chain of rows that each take the next
//! one's column and that ends where there is room. Lowering the price of every column nearer than
//! that end by the difference keeps each assigned row at a column of least value.

use super::matching::{FREE, Matching, OUT, partner};
use crate::error::{Flow, Stop};
use crate::exact::Value;
use crate::runtime::Watch;

/// In place of a row on a path: the hub.
const HUB: u32 = OUT;

/// The costs, and the distances of the columns that one search has reached.
pub(crate) trait Frontier {
    type Value: Value;

    /// Reaches the row's columns, each at `offset` + its value.
    fn relax(
        &mut self,
        matching: &Matching<'_, Self::Value>,
        row: usize,
        offset: Self::Value,
    ) -> Flow;

    /// Reaches one column.
    fn offer(
        &mut self,
        matching: &Matching<'_, Self::Value>,
        col: usize,
        distance: Self::Value,
        via: u32,
    );

    /// Settles one column, unless it is settled, without needing to report it.
    fn close(&mut self, col: usize, distance: Self::Value);

    /// Settles and reports the nearest column, if it is no farther than `limit`.
    /// Among ties an available column comes first; without that, tied matrices take O(n^3).
    fn nearest(
        &mut self,
        matching: &Matching<'_, Self::Value>,
        limit: Self::Value,
    ) -> Flow<Option<(usize, Self::Value)>>;

    /// The row from which a column was reached.
    fn via(&self, col: usize) -> u32;

    /// The cost of a pair that was reached.
    fn cost(&mut self, row: usize, col: usize) -> Flow<Self::Value>;

    /// Lowers the settled columns' prices for a path of this length, and forgets the search.
    fn finish(&mut self, price: &mut [Self::Value], length: Self::Value) -> Flow;

    /// The work done so far, in visits of a row.
    fn work(&self) -> usize {
        0
    }

    /// A further ban on staying out.
    #[inline(always)]
    fn may_stay_out(&self, _row: usize) -> bool {
        true
    }
}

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
    /// The nearest known way into the hub.
    to_hub: Option<Step>,
    hub_distance: F::Value,
    through_hub: bool,
}

/// Settles the free row `root`, and returns the path's length: the root's value afterwards.
///
/// If no path is as short as `limit`, it gives `Infeasible` and leaves the prices of no use.
#[inline(always)]
pub(crate) fn augment<F: Frontier>(
    matching: &mut Matching<'_, F::Value>,
    frontier: &mut F,
    root: usize,
    limit: F::Value,
    watch: &Watch,
) -> Flow<F::Value> {
    let mut search = Search {
        matching,
        frontier,
        to_hub: None,
        hub_distance: F::Value::INFINITY,
        through_hub: false,
    };
    let Some((end, length)) = search.find_end(root, limit, watch)? else {
        search.frontier.finish(search.matching.price, F::Value::ZERO)?;
        return Err(Stop::Infeasible);
    };
    if !length.is_tame() {
        return Err(Stop::TooLarge);
    }
    search.follow_back(end, watch)?;
    search.frontier.finish(search.matching.price, length)?;
    if search.through_hub {
        search.matching.level = search.matching.level - (length - search.hub_distance);
    }
    Ok(length)
}

impl<F: Frontier> Search<'_, '_, F> {
    #[inline(always)]
    fn find_end(
        &mut self,
        root: usize,
        limit: F::Value,
        watch: &Watch,
    ) -> Flow<Option<(Step, F::Value)>> {
        self.visit(root, F::Value::ZERO)?;
        loop {
            let hub_is_near =
                !self.through_hub && self.to_hub.is_some() && self.hub_distance <= limit;
            match self
                .frontier
                .nearest(self.matching, if hub_is_near { self.hub_distance } else { limit })?
            {
                Some((col, distance)) if self.matching.is_available(col) => {
                    return Ok(Some((Step::Take(col), distance)));
                }
                Some((col, distance)) => match partner(self.matching.row_of_col[col]) {
                    Some(row) => {
                        let value = self.matching.paid[row] - self.matching.price[col];
                        self.visit(row, distance - value)?;
                    }
                    None if self.through_hub => {}
                    None => {
                        (self.to_hub, self.hub_distance) = (Some(Step::Take(col)), distance);
                        self.pass_through_hub(watch)?;
                    }
                },
                None if !hub_is_near => return Ok(None),
                None if self.matching.vacancies > 0 => {
                    return Ok(self.to_hub.map(|step| (step, self.hub_distance)));
                }
                None => self.pass_through_hub(watch)?,
            }
        }
    }

    #[inline(always)]
    fn visit(&mut self, row: usize, offset: F::Value) -> Flow {
        if !offset.is_tame() {
            return Err(Stop::TooLarge);
        }
        if self.matching.row_fees.exist() && !self.through_hub && self.frontier.may_stay_out(row) {
            let value = self.matching.out_value(row);
            if value < F::Value::INFINITY && offset + value < self.hub_distance {
                (self.to_hub, self.hub_distance) = (Some(Step::Leave(row)), offset + value);
            }
        }
        self.frontier.relax(self.matching, row, offset)
    }

    /// The hub is full, so it must leave out another column or bring back a row.
    #[inline(always)]
    fn pass_through_hub(&mut self, watch: &Watch) -> Flow {
        self.through_hub = true;
        let (distance, level) = (self.hub_distance, self.matching.level);
        if !distance.is_tame() {
            return Err(Stop::TooLarge);
        }
        self.matching.note_at_hub(distance);
        if self.matching.col_fees.exist() {
            for col in 0..self.matching.cols() {
                watch.spend_scattered(F::Value::WORK)?;
                let fee = self.matching.col_fees.of(col);
                if self.matching.row_of_col[col] == OUT {
                    self.frontier.close(col, distance);
                } else if fee < F::Value::INFINITY {
                    self.frontier.offer(
                        self.matching,
                        col,
                        distance + (fee + level - self.matching.price[col]),
                        HUB,
                    );
                }
            }
        }
        if self.matching.row_fees.exist() {
            watch.spend(self.matching.rows())?;
            for row in 0..self.matching.rows() {
                if self.matching.col_of_row[row] == OUT {
                    self.visit(row, distance - self.matching.out_value(row))?;
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn follow_back(&mut self, end: Step, watch: &Watch) -> Flow {
        let matching = &mut *self.matching;
        if !matches!(end, Step::Take(col) if matching.row_of_col[col] == FREE) {
            matching.vacancies -= 1;
        }
        let mut next = Some(end);
        for turn in 0.. {
            let Some(step) = next else { break };
            watch.at_turn(turn)?;
            let given_up = match step {
                Step::Leave(row) => std::mem::replace(&mut matching.col_of_row[row], OUT),
                Step::Take(col) => {
                    matching.row_of_col[col] = self.frontier.via(col);
                    match partner(matching.row_of_col[col]) {
                        Some(row) => {
                            matching.paid[row] = self.frontier.cost(row, col)?;
                            std::mem::replace(&mut matching.col_of_row[row], col as u32)
                        }
                        None => HUB,
                    }
                }
            };
            next = match given_up {
                FREE => None,
                HUB => self.to_hub,
                col => Some(Step::Take(col as usize)),
            };
        }
        Ok(())
    }
}
