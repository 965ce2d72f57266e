//! A partial assignment, and the prices that make it optimal.
//!
//! A row's *value* for a column is cost - price. Each assigned row has a column of least value.
//! Between openings prices only fall, so values only rise.
//!
//! Lines that may stay out trade with the *dummy node*, which stands for all the dummy rows and
//! columns of a padded square matrix and has one price, the *dummy price*:
//!
//! - to a row, staying out has the value skip cost - dummy price;
//! - no column's price exceeds its *cap*, skip cost + dummy price, and one that is out is at it;
//! - the dummy node takes rows for nothing while it has *vacancies*. After that, each row that it
//!   takes must be paid for by a column left out or by another row brought back.

use super::SkipCosts;
use crate::error::Fallible;
use crate::exact::Value;
use crate::kernels::{LANES, prefetch};
use crate::runtime::{Arena, Watch};

/// A line that has yet to get a partner or be left out.
pub(crate) const FREE: u32 = u32::MAX;
/// A line that is left out.
pub(crate) const OUT: u32 = u32::MAX - 1;

// One comparison then tells a partner from no partner, and a free line from one that is out.
const _: () = assert!(FREE > OUT && OUT > i32::MAX as u32);

#[inline(always)]
pub(crate) fn partner(link: u32) -> Option<usize> {
    (link < OUT).then_some(link as usize)
}

pub(crate) struct Matching<'m, W> {
    col_of_row: &'m mut [u32],
    row_of_col: &'m mut [u32],
    /// Padded to whole vectors with -inf.
    price: &'m mut [W],
    /// The cost of each assigned row's pair.
    chosen_costs: &'m mut [W],
    prices_are_flat: bool,
    dummy_price: W,
    /// The extremes of the distances at which searches passed through the dummy node.
    dummy_range: [W; 2],
    vacancies: usize,
    row_skip_costs: SkipCosts<'m, W>,
    col_skip_costs: SkipCosts<'m, W>,
}

impl<'m, W: Value> Matching<'m, W> {
    /// Not ready for a search until it has been opened.
    #[inline]
    pub fn new(
        rows: usize,
        cols: usize,
        [row_skip_costs, col_skip_costs]: [SkipCosts<'m, W>; 2],
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let price = arena.take(cols.next_multiple_of(LANES), W::ZERO)?;
        price[cols..].fill(-W::INFINITY);
        Ok(Self {
            col_of_row: arena.take(rows, FREE)?,
            row_of_col: arena.take(cols, FREE)?,
            price,
            prices_are_flat: false,
            chosen_costs: arena.take(rows, W::ZERO)?,
            dummy_price: W::ZERO,
            dummy_range: [W::ZERO; 2],
            vacancies: 0,
            row_skip_costs,
            col_skip_costs,
        })
    }

    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.col_of_row.len()
    }

    /// Each row's link: a column, `OUT` or `FREE`.
    #[inline(always)]
    pub fn col_of_row(&self) -> &[u32] {
        self.col_of_row
    }

    #[inline(always)]
    pub fn row_of_col(&self) -> &[u32] {
        self.row_of_col
    }

    /// The cost of each assigned row's pair.
    #[inline(always)]
    pub fn chosen_costs(&self) -> &[W] {
        self.chosen_costs
    }

    #[inline(always)]
    pub fn dummy_price(&self) -> W {
        self.dummy_price
    }

    pub fn dummy_range(&self) -> [W; 2] {
        self.dummy_range
    }

    #[inline(always)]
    pub fn vacancies(&self) -> usize {
        self.vacancies
    }

    #[inline(always)]
    pub fn row_skip_costs(&self) -> SkipCosts<'m, W> {
        self.row_skip_costs
    }

    #[inline(always)]
    pub fn col_skip_costs(&self) -> SkipCosts<'m, W> {
        self.col_skip_costs
    }

    /// Whether every line must be assigned.
    #[inline(always)]
    pub fn is_perfect(&self) -> bool {
        !self.row_skip_costs.exist() && !self.col_skip_costs.exist()
    }

    #[inline(always)]
    pub fn both_sides_skip(&self) -> bool {
        self.row_skip_costs.exist() && self.col_skip_costs.exist()
    }

    /// Lets `set` write any prices, padding included, and then opens at the dummy price that it
    /// returns. Where that fails it opens cold, and false means infeasible.
    #[inline(always)]
    pub fn open_at(&mut self, set: impl FnOnce(&mut [W]) -> Fallible<Option<W>>) -> Fallible<bool> {
        let dummy_price = set(self.price)?;
        Ok(dummy_price.is_some_and(|dummy_price| self.open(dummy_price)) || self.open_cold())
    }

    /// Opens at these prices and a dummy price of zero. False, and not ready, if that fails.
    #[must_use]
    pub fn open_with(&mut self, price: &[W]) -> bool {
        self.price[..price.len()].copy_from_slice(price);
        self.open(W::ZERO)
    }

    /// Frees every row, caps the prices for `dummy price`, and leaves out the columns at their cap.
    /// False, and not ready, if the columns still free outnumber the rows.
    #[must_use]
    fn open(&mut self, dummy_price: W) -> bool {
        self.dummy_price = dummy_price;
        self.col_of_row.fill(FREE);
        self.row_of_col.fill(FREE);
        let mut free_cols = self.cols();
        if self.col_skip_costs.exist() {
            for (col, (price, link)) in self.price.iter_mut().zip(&mut *self.row_of_col).enumerate()
            {
                let skip_cost = self.col_skip_costs.of(col);
                if skip_cost < W::INFINITY && *price >= skip_cost + dummy_price {
                    (*price, *link) = (skip_cost + dummy_price, OUT);
                    free_cols -= 1;
                }
            }
        }
        let (first, cols) = (self.price.first().copied(), self.cols());
        self.prices_are_flat = self.price[..cols].iter().all(|&price| Some(price) == first);
        self.vacancies = self.rows().saturating_sub(free_cols);
        free_cols <= self.rows()
    }

    /// Opens at prices of zero, or at its cap for a column that has one. False means infeasible.
    #[must_use]
    pub fn open_cold(&mut self) -> bool {
        let cols = self.cols();
        let (price, link, free_cols) = match self.col_skip_costs {
            SkipCosts::Never => (W::ZERO, FREE, cols),
            SkipCosts::Same(skip_cost) => (skip_cost, OUT, 0),
            SkipCosts::Each(skip_cost) => {
                for (col, price) in self.price[..cols].iter_mut().enumerate() {
                    let skip_cost = skip_cost(col);
                    *price = if skip_cost < W::INFINITY { skip_cost } else { W::ZERO };
                }
                return self.open(W::ZERO);
            }
        };
        self.price[..cols].fill(price);
        self.col_of_row.fill(FREE);
        self.row_of_col.fill(link);
        (self.dummy_price, self.vacancies) = (W::ZERO, self.rows().saturating_sub(free_cols));
        self.prices_are_flat = true;
        free_cols <= self.rows()
    }

    /// Frees every row, and keeps the prices and the dummy price.
    pub fn reopen(&mut self) {
        for (price, _) in self.price.iter_mut().zip(&*self.row_of_col).filter(|col| *col.1 == OUT) {
            // Rounding may have left it just under its cap.
            *price = W::INFINITY;
        }
        let opened = self.open(self.dummy_price);
        debug_assert!(opened, "as many columns are out as before");
    }

    /// Records a number that took part in the dummy node's arithmetic.
    pub fn note_at_dummy(&mut self, value: W) {
        let [low, high] = &mut self.dummy_range;
        (*low, *high) =
            (if value < *low { value } else { *low }, if value > *high { value } else { *high });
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

    /// Gives a free row an available column.
    #[inline(always)]
    pub fn assign(&mut self, row: usize, col: usize, cost: W) {
        debug_assert!(self.col_of_row[row] == FREE && self.is_available(col));
        self.vacancies -= usize::from(self.row_of_col[col] == OUT);
        (self.col_of_row[row], self.row_of_col[col], self.chosen_costs[row]) =
            (col as u32, row as u32, cost);
    }

    /// Gives a free row a column whoever holds it, and lowers its price by `drop`.
    /// Returns the link that the column had. If that is a row, it is now free.
    #[inline(always)]
    pub fn outbid(&mut self, row: usize, col: usize, cost: W, drop: W) -> u32 {
        let holder = self.row_of_col[col];
        if let Some(holder) = partner(holder) {
            (self.col_of_row[holder], self.row_of_col[col]) = (FREE, FREE);
        }
        self.lower_price(col, drop);
        self.assign(row, col, cost);
        holder
    }

    #[inline(always)]
    pub fn lower_price(&mut self, col: usize, drop: W) {
        debug_assert!(drop.partial_cmp(&W::ZERO).is_none_or(|order| order.is_ge()));
        self.price[col] = self.price[col] - drop;
        self.prices_are_flat = false;
    }

    /// The caller restores the invariant: by opening, by a search, or by [`Self::enforce_cap`].
    #[inline(always)]
    pub fn set_dummy_price(&mut self, dummy_price: W) {
        self.dummy_price = dummy_price;
    }

    /// After the dummy price has fallen, leaves the column out if it is at or over its cap.
    /// Returns the link that it then had, and otherwise `FREE`.
    #[inline(always)]
    pub fn enforce_cap(&mut self, col: usize) -> u32 {
        let (cap, holder) = (self.col_skip_costs.of(col) + self.dummy_price, self.row_of_col[col]);
        if holder != OUT && self.price[col] < cap {
            return FREE;
        }
        (self.price[col], self.row_of_col[col], self.prices_are_flat) = (cap, OUT, false);
        self.vacancies += usize::from(holder != OUT);
        if let Some(holder) = partner(holder) {
            self.col_of_row[holder] = FREE;
        }
        holder
    }

    /// The last link of an augmenting path: `None` for the dummy node, or an available column.
    #[inline(always)]
    pub fn begin_augmenting(&mut self, end: Option<usize>) {
        self.vacancies -= usize::from(end.is_none_or(|col| self.row_of_col[col] != FREE));
    }

    /// One link of an augmenting path, which is followed back from its end: the row takes a
    /// (column, cost), or stays out. Returns the link that it gives up.
    #[inline(always)]
    pub fn switch(&mut self, row: usize, to: Option<(usize, W)>) -> u32 {
        let link = to.map_or(OUT, |(col, cost)| {
            (self.row_of_col[col], self.chosen_costs[row]) = (row as u32, cost);
            col as u32
        });
        std::mem::replace(&mut self.col_of_row[row], link)
    }

    /// A link of an augmenting path in which the dummy node takes the column.
    #[inline(always)]
    pub fn switch_out(&mut self, col: usize) {
        self.row_of_col[col] = OUT;
    }

    /// Becomes `finished`, a matching of the same problem in another order. `orders` has this one's
    /// line for each of its rows and each of its columns.
    pub fn copy_reordered(
        &mut self,
        finished: &Matching<'_, W>,
        orders: [&[u32]; 2],
        watch: &Watch,
    ) -> Fallible {
        let renamed = |link, order: &[u32]| partner(link).map_or(link, |line| order[line]);
        for (place, &row) in orders[0].iter().enumerate() {
            watch.at_turn(place)?;
            self.col_of_row[row as usize] = renamed(finished.col_of_row[place], orders[1]);
            self.chosen_costs[row as usize] = finished.chosen_costs[place];
        }
        for (place, &col) in orders[1].iter().enumerate() {
            watch.at_turn(place)?;
            self.row_of_col[col as usize] = renamed(finished.row_of_col[place], orders[0]);
            self.price[col as usize] = finished.price[place];
        }
        (self.dummy_price, self.dummy_range) = (finished.dummy_price, finished.dummy_range);
        (self.vacancies, self.prices_are_flat) = (finished.vacancies, finished.prices_are_flat);
        Ok(())
    }

    /// Whether the two sides' links agree, and the vacancies with them.
    pub fn is_consistent(&self) -> bool {
        let count = |links: &[u32], wanted| links.iter().filter(|&&link| link == wanted).count();
        let assigned_cols = self.row_of_col.iter().filter_map(|&link| partner(link)).count();
        self.pairs().all(|(row, col)| self.row_of_col[col] == row as u32)
            && self.pairs().count() == assigned_cols
            && self.free_rows() == count(self.row_of_col, FREE) + self.vacancies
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
        let skip_cost = self.row_skip_costs.of(row);
        if skip_cost < W::INFINITY { skip_cost - self.dummy_price } else { skip_cost }
    }

    /// The value of the choice of a row that has made one.
    #[inline(always)]
    pub fn row_dual(&self, row: usize) -> W {
        match partner(self.col_of_row[row]) {
            Some(col) => self.chosen_costs[row] - self.price[col],
            None => self.out_value(row),
        }
    }

    /// The assigned (row, column) pairs.
    #[inline]
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.col_of_row.iter().enumerate().filter_map(|(row, &link)| Some((row, partner(link)?)))
    }
}

impl Matching<'_, f64> {
    /// For integer costs, whose prices must end as whole numbers. Where no line may stay out, all are
    /// first lowered by `shift`.
    pub fn round_prices_down(&mut self, shift: f64) {
        let shift = if self.is_perfect() { shift } else { 0.0 };
        self.price.iter_mut().for_each(|price| *price = (*price - shift).floor());
        self.dummy_price = self.dummy_price.floor();
    }
}

/// What a frontier needs to know.
impl<W: Value> Matching<'_, W> {
    #[inline(always)]
    pub fn cols(&self) -> usize {
        self.row_of_col.len()
    }

    /// Padded to whole vectors with -inf.
    #[inline(always)]
    pub fn price(&self) -> &[W] {
        self.price
    }

    /// True only if all prices are equal.
    #[inline(always)]
    pub fn prices_are_flat(&self) -> bool {
        self.prices_are_flat
    }

    /// Whether a row can have the column without displacing anything.
    #[inline(always)]
    pub fn is_available(&self, col: usize) -> bool {
        self.row_of_col[col] >= if self.vacancies > 0 { OUT } else { FREE }
    }

    /// Where both sides may stay out, the dummy price rarely moves, so a row has little use for
    /// columns that are worse than staying out.
    #[inline(always)]
    pub fn ceiling(&self, row: usize) -> W {
        if self.col_skip_costs.exist() { self.out_value(row) } else { W::INFINITY }
    }

    /// The row's column, `FREE` or `OUT`.
    #[inline(always)]
    pub fn link_of_row(&self, row: usize) -> u32 {
        self.col_of_row[row]
    }

    #[inline(always)]
    pub fn holder(&self, col: usize) -> Option<usize> {
        partner(self.row_of_col[col])
    }

    /// Starts fetching what a search will read of a line.
    #[inline(always)]
    pub fn prefetch_col(&self, col: usize) {
        prefetch(self.price.as_ptr().wrapping_add(col));
        prefetch(self.row_of_col.as_ptr().wrapping_add(col));
    }

    #[inline(always)]
    pub fn prefetch_row(&self, row: usize) {
        prefetch(self.chosen_costs.as_ptr().wrapping_add(row));
    }
}
