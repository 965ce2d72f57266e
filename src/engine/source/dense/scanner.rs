//! Makes one row's candidate list.

use fearless_simd::Simd;

use crate::error::Fallible;
use crate::kernels::{BLOCK, Costs, Kernels, Priced, Row, Vector, scan, vectorized, with_costs};
use crate::runtime::Arena;

/// A row whose best value is tied more often than its list is long gets this many of the ties.
const LISTED_TIES: usize = 16;

/// From here on a row costs so much to read again that longer lists pay.
const LONG_ROW: usize = 3000;

/// The longest list, and the rank of the class minimum that is its threshold.
/// On random costs the two ranks give lists of about 17 and 38 columns.
pub(super) fn shape(cols: usize) -> (usize, usize) {
    if cols < LONG_ROW { (cols.min(32), 10) } else { (64, 14) }
}

#[derive(Clone, Copy)]
pub(super) struct Head {
    pub bound: f64,
    pub len: u8,
    /// Searches that the list has entered, and those that then had to read the row anyway.
    pub uses: u8,
    pub misses: u8,
    /// How many misses call for a new list.
    pub patience: u8,
    /// The list is a few of many ties, and a new one would be no better.
    pub is_all_ties: bool,
}

impl Head {
    pub const EMPTY: Self = Self {
        bound: f64::NEG_INFINITY,
        len: 0,
        uses: 0,
        misses: 0,
        patience: 1,
        is_all_ties: false,
    };

    pub fn is_empty(&self) -> bool {
        self.bound == f64::NEG_INFINITY
    }
}

/// Where one list goes.
pub(super) struct Slot<'s> {
    pub row: usize,
    pub head: &'s mut Head,
    pub cols: &'s mut [u32],
    pub costs: &'s mut [f64],
}

/// What one thread makes lists with.
pub(in crate::engine) struct Scanner<'m> {
    pub kernels: Kernels,
    rank: usize,
    block_minima: &'m mut [Vector],
    hits: &'m mut [scan::Hits],
}

impl<'m> Scanner<'m> {
    pub fn new(cols: usize, kernels: Kernels, arena: &mut Arena<'m>) -> Fallible<Self> {
        let blocks = cols.div_ceil(BLOCK);
        let block_minima = arena.take(blocks, Vector::default())?;
        Ok(Self {
            kernels,
            rank: shape(cols).1,
            block_minima,
            hits: arena.take(blocks, scan::Hits::default())?,
        })
    }

    /// For lists of about a dozen columns.
    pub fn brief(self) -> Self {
        Self { rank: 8, ..self }
    }

    /// No column whose value is over `ceiling` is needed. Returns whether the row is clean.
    pub(super) fn fill(&mut self, slot: Slot<'_>, row: Priced<'_, Row<'_>>, ceiling: f64) -> bool {
        let Priced { costs, price, flat } = row;
        with_costs!(costs, costs => self.fill_from(slot, Priced { costs, price, flat }, ceiling))
    }

    /// For a caller that keeps no lists. Ties go to the columns from `first` on. Returns the list's length,
    /// a value that no other column's is under, and whether the row is clean.
    pub fn best(
        &mut self,
        row: Priced<'_, Row<'_>>,
        first: usize,
        (cols, costs): (&mut [u32], &mut [f64]),
    ) -> (usize, f64, bool) {
        let mut head = Head::EMPTY;
        let is_clean =
            self.fill(Slot { row: first, head: &mut head, cols, costs }, row, f64::INFINITY);
        (head.len.into(), head.bound, is_clean)
    }

    #[inline(always)]
    fn fill_from<C: Costs>(&mut self, slot: Slot<'_>, row: Priced<'_, C>, ceiling: f64) -> bool {
        vectorized!(self.kernels, reading C, simd => {
            // A row that has had a list already has too many columns under its ceiling.
            let is_first_under_ceiling = ceiling < f64::INFINITY && slot.head.is_empty();
            let filtered = if is_first_under_ceiling { scan::filter(simd, row, self.hits, ceiling, slot.cols) } else { None };
            let (len, bound, mut clean) = match filtered {
                Some(len) => (len, ceiling, true),
                None => self.select(simd, row, slot.row, slot.cols),
            };
            let last = row.costs.cells().len() - 1;
            for (cost, &col) in slot.costs.iter_mut().zip(&slot.cols[..len]) {
                *cost = row.costs.get(last.min(col as usize));
                clean &= *cost > f64::NEG_INFINITY;
            }
            let is_all_ties = len == LISTED_TIES && slot.costs[0] - row.price[last.min(slot.cols[0] as usize)] >= bound;
            *slot.head = Head { bound, len: len as u8, uses: 0, misses: 0, is_all_ties, ..*slot.head };
            clean
        })
    }

    /// Writes the best columns. Returns their number, the bound, and whether the row is clean.
    #[inline(always)]
    fn select<S: Simd>(
        &mut self,
        simd: S,
        row: Priced<'_, impl Costs>,
        number: usize,
        cols: &mut [u32],
    ) -> (usize, f64, bool) {
        let survey = scan::survey(simd, row, self.block_minima);
        let mut rank = self.rank;
        while rank > 0
            && let bound = survey.threshold(simd, rank)
            && bound > survey.best
        {
            match scan::collect(simd, row, (self.block_minima, self.hits), bound.next_down(), cols)
            {
                Some(len) => return (len, bound, survey.clean),
                None => rank = rank * 2 / 3,
            }
        }
        // Many columns tie for best. Each row starts from its own number, so that lists differ.
        let mut len = 0;
        let from = (survey.best.min(f64::MAX), number % row.costs.cells().len());
        scan::find(simd, row, self.block_minima, from, |col| {
            cols[len] = col as u32;
            len += 1;
            len == LISTED_TIES
        });
        (len, survey.best, survey.clean)
    }
}
