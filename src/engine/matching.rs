//! The state that every phase works on: a partial assignment, and prices that make it optimal.
//!
//! A row's *value* for a column is cost - price. Each assigned row has a column of least value.
//! Prices only fall, so values only rise.
//!
//! Lines that may stay unassigned trade with the *hub*, which stands for all the dummy rows and
//! columns of a padded square matrix and has one price, the *level*:
//!
//! - to a row, staying out has the value fee - level;
//! - no column's price exceeds fee + level, and a column that stays out has exactly that price;
//! - the hub takes rows for nothing while it has *vacancies*. After that, each row that it takes
//!   must be paid for by a column left out or by another row brought back.
//!
//! A fee is a skip cost. The longer side of a plain problem has fees of 0, and the other has none.

use crate::Cost;
use crate::costs::{Skips, View};
use crate::error::Flow;
use crate::exact::{Scale, Value};
use crate::kernels::LANES;
use crate::runtime::Arena;

/// A line that has yet to get a partner or be left out.
pub(crate) const FREE: u32 = u32::MAX;
/// A line that is left out.
pub(crate) const OUT: u32 = u32::MAX - 1;

#[inline(always)]
pub(crate) fn partner(link: u32) -> Option<usize> {
    (link < OUT).then_some(link as usize)
}

/// One side's skip costs, as values. Infinity means that the line must be assigned.
#[derive(Clone, Copy)]
pub(crate) enum Fees<'m, W> {
    Never,
    Same(W),
    Each(&'m dyn Fn(usize) -> W),
}

impl<W: Value> Fees<'_, W> {
    #[inline(always)]
    pub fn of(&self, line: usize) -> W {
        match self {
            Self::Never => W::INFINITY,
            Self::Same(fee) => *fee,
            Self::Each(fee) => fee(line),
        }
    }

    #[inline(always)]
    pub fn exist(&self) -> bool {
        !matches!(self, Self::Never)
    }
}

/// Lends `run` the rows' and the columns' fees.
pub(crate) fn with_fees<T: Cost, S: Scale<T>, R>(
    view: &View<'_, T>,
    scale: S,
    run: impl FnOnce([Fees<'_, S::Value>; 2]) -> R,
) -> R {
    let sides = [&view.row_skips, &view.col_skips];
    let each = sides.map(|skips| {
        move |line| skips.of(line, view.rules).map_or(S::Value::INFINITY, |cost| scale.value(cost))
    });
    run([0, 1].map(|side| match *sides[side] {
        Skips::Never => Fees::Never,
        Skips::Same(cost) => Fees::Same(scale.value(cost)),
        Skips::Each(_) | Skips::Where(..) => Fees::Each(&each[side]),
    }))
}

pub(crate) struct Matching<'m, W> {
    pub col_of_row: &'m mut [u32],
    pub row_of_col: &'m mut [u32],
    /// Padded to whole vectors with -inf.
    pub price: &'m mut [W],
    /// The cost of each assigned row's pair.
    pub paid: &'m mut [W],
    pub level: W,
    /// The extremes of the distances at which searches passed through the hub.
    pub hub_range: [W; 2],
    pub vacancies: usize,
    pub row_fees: Fees<'m, W>,
    pub col_fees: Fees<'m, W>,
}

impl<'m, W: Value> Matching<'m, W> {
    /// Not ready for a search until it has been opened.
    #[inline]
    pub fn new(
        rows: usize,
        cols: usize,
        [row_fees, col_fees]: [Fees<'m, W>; 2],
        arena: &mut Arena<'m>,
    ) -> Flow<Self> {
        let price = arena.take(cols.next_multiple_of(LANES), W::ZERO)?;
        price[cols..].fill(-W::INFINITY);
        Ok(Self {
            col_of_row: arena.take(rows, FREE)?,
            row_of_col: arena.take(cols, FREE)?,
            price,
            paid: arena.take(rows, W::ZERO)?,
            level: W::ZERO,
            hub_range: [W::ZERO; 2],
            vacancies: 0,
            row_fees,
            col_fees,
        })
    }

    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.col_of_row.len()
    }

    #[inline(always)]
    pub fn cols(&self) -> usize {
        self.row_of_col.len()
    }

    /// Frees every row, caps the prices for `level`, and leaves out the columns at their cap.
    /// False, and not ready, if the columns still free outnumber the rows.
    #[must_use]
    pub fn open(&mut self, level: W) -> bool {
        self.level = level;
        self.col_of_row.fill(FREE);
        self.row_of_col.fill(FREE);
        let mut free_cols = self.cols();
        if self.col_fees.exist() {
            for (col, (price, link)) in self.price.iter_mut().zip(&mut *self.row_of_col).enumerate()
            {
                let fee = self.col_fees.of(col);
                if fee < W::INFINITY && *price >= fee + level {
                    (*price, *link) = (fee + level, OUT);
                    free_cols -= 1;
                }
            }
        }
        self.vacancies = self.rows().saturating_sub(free_cols);
        free_cols <= self.rows()
    }

    /// [`Self::open`] with every column that can be left out at its cap. False means infeasible.
    #[must_use]
    pub fn open_cold(&mut self) -> bool {
        if let Fees::Same(fee) = self.col_fees {
            // The usual case, which small problems feel.
            self.price[..self.row_of_col.len()].fill(fee);
            self.col_of_row.fill(FREE);
            self.row_of_col.fill(OUT);
            (self.level, self.vacancies) = (W::ZERO, self.rows());
            return true;
        }
        for (col, price) in self.price[..self.row_of_col.len()].iter_mut().enumerate() {
            let fee = self.col_fees.of(col);
            *price = if fee < W::INFINITY { fee } else { W::ZERO };
        }
        self.open(W::ZERO)
    }

    /// Frees every row, and keeps the prices and the level.
    pub fn reopen(&mut self) {
        for (price, _) in self.price.iter_mut().zip(&*self.row_of_col).filter(|col| *col.1 == OUT) {
            // Rounding may have left it just under its cap.
            *price = W::INFINITY;
        }
        let opened = self.open(self.level);
        debug_assert!(opened, "as many columns are out as before");
    }

    /// Records a number that took part in the hub's arithmetic.
    pub fn note_at_hub(&mut self, value: W) {
        let [low, high] = &mut self.hub_range;
        (*low, *high) =
            (if value < *low { value } else { *low }, if value > *high { value } else { *high });
    }

    pub fn prices_are_flat(&self) -> bool {
        self.price[..self.cols()].iter().all(|&price| price == self.price[0])
    }

    pub fn free_rows(&self) -> usize {
        self.col_of_row.iter().filter(|&&link| link == FREE).count()
    }

    /// Whether a column of this value is as good to the row as staying out.
    #[inline(always)]
    pub fn is_worth(&self, row: usize, value: W) -> bool {
        value < W::INFINITY && value <= self.out_value(row)
    }

    /// Settles a free row if that displaces nothing. `best` is its least value for a column, and
    /// `available` is a (column, cost) of that value that is worth having.
    #[inline(always)]
    pub fn choose(&mut self, row: usize, available: Option<(usize, W)>, best: W) {
        if let Some((col, cost)) = available {
            self.assign(row, col, cost);
        } else if self.vacancies > 0
            && self.out_value(row) <= best
            && self.out_value(row) < W::INFINITY
        {
            self.col_of_row[row] = OUT;
            self.vacancies -= 1;
        }
    }

    /// Whether a row can have the column without displacing anything.
    #[inline(always)]
    pub fn is_available(&self, col: usize) -> bool {
        self.row_of_col[col] >= if self.vacancies > 0 { OUT } else { FREE }
    }

    /// Gives a free row an available column.
    #[inline(always)]
    pub fn assign(&mut self, row: usize, col: usize, cost: W) {
        self.vacancies -= usize::from(self.row_of_col[col] == OUT);
        (self.col_of_row[row], self.row_of_col[col], self.paid[row]) =
            (col as u32, row as u32, cost);
    }

    /// Undoes the choice of a row that has made one.
    pub fn release(&mut self, row: usize) {
        match partner(std::mem::replace(&mut self.col_of_row[row], FREE)) {
            Some(col) => self.row_of_col[col] = FREE,
            None => self.vacancies += 1,
        }
    }

    /// The value to the row of staying out.
    #[inline(always)]
    pub fn out_value(&self, row: usize) -> W {
        let fee = self.row_fees.of(row);
        if fee < W::INFINITY { fee - self.level } else { fee }
    }

    /// The value of the choice of a row that has made one.
    #[inline(always)]
    pub fn value(&self, row: usize) -> W {
        match partner(self.col_of_row[row]) {
            Some(col) => self.paid[row] - self.price[col],
            None => self.out_value(row),
        }
    }

    /// The assigned (row, column) pairs.
    #[inline]
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.col_of_row.iter().enumerate().filter_map(|(row, &link)| Some((row, partner(link)?)))
    }
}
