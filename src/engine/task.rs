//! One run of the engine, and the ways to open it.

use super::Tools;
use super::matching::Matching;
use super::restart::Restart;
use crate::error::{Flow, Stop};
use crate::exact::Value;
use crate::runtime::Arena;

pub(super) struct Task<'t, 'm> {
    pub matching: &'t mut Matching<'m, f64>,
    /// Gets the first prices, which are the highest.
    pub opening: &'t mut [f64],
    pub restart: Option<Restart<'t>>,
    /// Prices may be estimated, and may fall further than they must.
    pub may_bid: bool,
    /// The costs are whole numbers, and the prices must end so.
    pub integral: bool,
    pub tools: Tools,
    /// How far from optimal the answer has knowingly been left.
    pub slack: f64,
}

impl Task<'_, '_> {
    /// Whether every line must be assigned.
    pub fn is_square(&self) -> bool {
        !self.matching.row_fees.exist() && !self.matching.col_fees.exist()
    }

    #[inline]
    pub fn open_cold(&mut self) -> Flow {
        let feasible = self.matching.open_cold();
        self.note_opening(feasible)
    }

    /// Opens at the prices that are there, of which those that are not tame are unknown.
    #[inline]
    pub fn open_at_prices(&mut self, mut arena: Arena<'_>) -> Flow {
        let matching = &mut *self.matching;
        let mut headroom = arena.stack(matching.cols())?;
        for col in 0..matching.cols() {
            let (fee, price) = (matching.col_fees.of(col), &mut matching.price[col]);
            if !price.is_tame() {
                *price = if fee < f64::INFINITY { fee } else { 0.0 };
            }
            if fee < f64::INFINITY {
                headroom.push(fee - *price);
            }
        }
        // The level falls until enough columns are out.
        let last_out =
            matching.cols().checked_sub(matching.rows() + 1).filter(|&last| last < headroom.len());
        let mut level =
            last_out.map_or(0.0, |last| -*headroom.select_nth_unstable_by(last, f64::total_cmp).1);
        if matching.row_fees.exist() {
            level = level.min(0.0);
        }
        let feasible = level.is_tame() && matching.open(level) || matching.open_cold();
        self.note_opening(feasible)
    }

    /// Where only rows stay out, the level is free to start where just the surplus of them want to.
    /// `best` gives a row's least value.
    #[inline(always)]
    pub fn find_level(
        &mut self,
        mut arena: Arena<'_>,
        mut best: impl FnMut(&Matching<'_, f64>, usize) -> Flow<f64>,
    ) -> Flow {
        let matching = &mut *self.matching;
        if !matching.col_fees.exist() && matching.vacancies > 0 {
            let mut losses = arena.stack(matching.rows())?;
            for row in 0..matching.rows() {
                losses.push(best(matching, row)? - matching.row_fees.of(row));
            }
            let level = -*losses.select_nth_unstable_by(matching.cols() - 1, f64::total_cmp).1;
            matching.level = if level.is_tame() { level } else { 0.0 };
        }
        Ok(())
    }

    #[inline]
    fn note_opening(&mut self, feasible: bool) -> Flow {
        self.opening.copy_from_slice(&self.matching.price[..self.opening.len()]);
        if !feasible {
            Err(Stop::Infeasible)
        } else if self.opening.iter().fold(true, |tame, price| tame & price.is_tame()) {
            Ok(())
        } else {
            Err(Stop::TooLarge)
        }
    }
}
