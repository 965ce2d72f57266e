//! One attempt in f64, and the ways to open it.

use super::state::{Matching, WarmStart};
use crate::error::{Fallible, Stop};
use crate::exact::Value;
use crate::kernels::Kernels;
use crate::runtime::{Arena, select};

/// What the engine may use of the machine.
#[derive(Clone, Copy)]
pub(crate) struct Hardware {
    pub kernels: Kernels,
    pub threads: usize,
}

pub(super) struct Attempt<'t, 'm> {
    pub matching: &'t mut Matching<'m, f64>,
    /// Gets the first prices, which are the highest.
    pub opening: &'t mut [f64],
    pub warm_start: Option<WarmStart<'t>>,
    /// Prices may be estimated, and may fall further than they must.
    pub may_estimate: bool,
    /// It is on some of the lines, and has only the memory that the whole has to spare.
    pub is_part: bool,
    /// The costs are whole numbers, and the prices must end so.
    pub integral: bool,
    pub hardware: Hardware,
    /// How far from optimal the answer has knowingly been left.
    pub optimality_gap: f64,
}

impl Attempt<'_, '_> {
    #[inline]
    pub fn open_cold(&mut self) -> Fallible {
        let feasible = self.matching.open_cold();
        self.note_opening(feasible)
    }

    /// Opens at the prices that `set` writes, of which those that are not tame are unknown.
    #[inline(always)]
    pub fn open_at_prices(
        &mut self,
        mut arena: Arena<'_>,
        set: impl FnOnce(&mut [f64]) -> Fallible,
    ) -> Fallible {
        let (rows, cols) = (self.matching.rows(), self.matching.cols());
        let (row_skip_costs, col_skip_costs) =
            (self.matching.row_skip_costs(), self.matching.col_skip_costs());
        let feasible = self.matching.open_at(|price| {
            set(price)?;
            let mut headroom = arena.stack(cols)?;
            for (col, price) in price[..cols].iter_mut().enumerate() {
                let skip_cost = col_skip_costs.of(col);
                if !price.is_tame() {
                    *price = if skip_cost < f64::INFINITY { skip_cost } else { 0.0 };
                }
                if skip_cost < f64::INFINITY {
                    headroom.push(skip_cost - *price);
                }
            }
            // The dummy price falls until enough columns are out.
            let last_out = cols.checked_sub(rows + 1).filter(|&last| last < headroom.len());
            let dummy_price = last_out.map_or(0.0, |last| -select(&mut headroom, last));
            let dummy_price =
                if row_skip_costs.exist() { dummy_price.min(0.0) } else { dummy_price };
            Ok(dummy_price.is_tame().then_some(dummy_price))
        })?;
        self.note_opening(feasible)
    }

    /// Opens at the hinted prices. For hinted duals of the rows, `cap(row, row_dual, price)` lowers
    /// each price until its column is worth no less than that to the row.
    #[inline]
    pub fn open_warm(
        &mut self,
        warm_start: WarmStart<'_>,
        arena: Arena<'_>,
        mut cap: impl FnMut(usize, f64, &mut [f64]) -> Fallible,
    ) -> Fallible {
        let cols = self.matching.cols();
        self.open_at_prices(arena, |price| {
            if !warm_start.of_rows {
                price[..cols].copy_from_slice(warm_start.duals);
                return Ok(());
            }
            price[..cols].fill(f64::INFINITY);
            let mut known = warm_start.duals.iter().enumerate().filter(|hint| hint.1.is_finite());
            known.try_for_each(|(row, &row_dual)| cap(row, row_dual, price))
        })
    }

    /// Where only rows stay out, the dummy price is free to start where just the surplus of them want to.
    /// `best` gives a row's least value.
    #[inline(always)]
    pub fn find_dummy_price(
        &mut self,
        mut arena: Arena<'_>,
        mut best: impl FnMut(&Matching<'_, f64>, usize) -> Fallible<f64>,
    ) -> Fallible {
        let matching = &mut *self.matching;
        if !matching.col_skip_costs().exist() && matching.vacancies() > 0 {
            let mut losses = arena.stack(matching.rows())?;
            for row in 0..matching.rows() {
                losses.push(best(matching, row)? - matching.row_skip_costs().of(row));
            }
            let dummy_price = -select(&mut losses, matching.cols() - 1);
            matching.set_dummy_price(if dummy_price.is_tame() { dummy_price } else { 0.0 });
        }
        Ok(())
    }

    #[inline]
    fn note_opening(&mut self, feasible: bool) -> Fallible {
        self.optimality_gap = 0.0;
        self.opening.copy_from_slice(&self.matching.price()[..self.opening.len()]);
        if !feasible {
            Err(Stop::Infeasible)
        } else if self.opening.iter().fold(true, |tame, price| tame & price.is_tame()) {
            Ok(())
        } else {
            Err(Stop::Overflow)
        }
    }
}
