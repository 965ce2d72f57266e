//! The sizes at which the method changes, and how much work each phase may do before the next takes
//! over, where several modules share them or a route turns on them. All count work and none counts time, so a problem takes the same route on every machine.

/// The work that searches may do, in visits of a row.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// What the remaining ones may be expected to take, at the price of the last few.
    pub forecast: usize,
    /// What they may have taken.
    pub spent: usize,
}

impl Budget {
    pub const UNLIMITED: Self = Self::of_visits(usize::MAX);

    /// Searches that keep looking affordable are stopped at four times as much.
    pub const fn of_visits(visits: usize) -> Self {
        Self { forecast: visits, spent: visits.saturating_mul(4) }
    }

    /// So many reads of so many rows, which can be more work than 32 bits hold.
    pub fn of_reads(reads: usize, rows: usize, scan_work: usize) -> Self {
        Self::of_visits(reads.saturating_mul(rows).saturating_mul(scan_work))
    }

    /// For where a burst of long searches says little about the rest.
    pub fn without_forecast(spent: usize) -> Self {
        Self { forecast: usize::MAX, spent }
    }
}

/// Up to this many columns, reading a whole row is about as fast as reading a list.
pub(super) const SHORT_ROW: usize = 128;

/// With this many times as many columns as rows, few rows want the same column.
pub(super) const ROOMY: usize = 2;

/// The most costs that are copied to be read faster: 2 MiB. The fuzzer gets the routes of larger
/// matrices at its own sizes.
pub(super) const MOST_COPIED: usize = if cfg!(fuzzing) { 1 << 15 } else { 1 << 18 };

/// The reads of each row that searches may take where rows run across memory.
pub(super) const CROSSWISE_READS: usize = 2;

/// A matrix too large to copy is solved as its transpose if it has one row in this many to spare.
pub(super) const TALL_BY_ONE_IN: usize = 4;

/// A greedy pass gives up once it has left so many rows free, and besides those one in so many.
#[derive(Clone, Copy)]
pub(super) struct Misses {
    first: usize,
    one_in: usize,
}

impl Misses {
    #[inline(always)]
    pub fn is_exceeded(self, misses: usize, rows_seen: usize) -> bool {
        misses > self.first + rows_seen / self.one_in
    }
}

/// Where there is room, searches are short enough for more.
pub(super) const TIGHT_MISSES: Misses = Misses { first: 3, one_in: 12 };
pub(super) const ROOMY_MISSES: Misses = Misses { first: 24, one_in: 3 };
pub(super) const ANY_MISSES: Misses = Misses { first: SHORT_ROW, one_in: 1 };
pub(super) const SPARSE_MISSES: Misses = Misses { first: 8, one_in: 1024 };

/// After a greedy pass over sparse costs, searches may take a visit for one row in this many.
pub(super) const VISITS_AFTER_GREEDY_ONE_IN: usize = 2;

/// Sides that differ by under one line in this many leave a Monge matrix little to choose.
pub(super) const NEARLY_SQUARE: usize = 16;

/// With a spare column for one row in this many, reducing the columns prices too many that stay out.
pub(super) const SPARE_ONE_IN: usize = 3;

/// Hints that content this share of the rows are used.
pub(super) const FRESH: f64 = 0.9;

/// Where no line stays out, so are those that content this share, unless the rows are rivals.
pub(super) const USEFUL: f64 = 0.25;

/// If under this share of rows has a rival at prices of zero, there is little for prices to do.
pub(super) const SPREAD_OUT: f64 = 0.15;

/// The reads of the whole matrix that searches may be expected to take on saturated costs, and on long
/// ties. An auction is slow on both.
pub(super) const READS_WHEN_SATURATED: usize = 100;
pub(super) const READS_WHEN_TIED: usize = 45;

/// Where ties leave over this share of the rows free, the prices have far to move, and searches get fewer.
pub(super) const MANY_TIED: f64 = 0.3;
pub(super) const READS_WHEN_MANY_TIED: usize = 3;

/// Long ties that leave under one row in this many free need no better prices.
pub(super) const FEW_AMONG_TIES: usize = 16;

/// If this share of rows has a rival for its best column, the prices are far off.
pub(super) const LOPSIDED: f64 = 0.3;

/// With no more rows free than these, searching is tried at once.
pub(super) const FEW: Misses = Misses { first: 24, one_in: 4 };

/// What an auction costs whatever its size, in visits of a row.
pub(super) const AUCTION_SET_UP: usize = 2000;

/// The most bids that one row sets off at once. Longer chains are price wars.
pub(super) const LONGEST_CHAIN: usize = 16;

/// The pairs of a row this near to the last one are likely to be in the cache.
pub(super) const NEARBY_ROWS: usize = 1 << 14;

/// For so few rows, searching is tried before any more bidding.
pub(super) const FEW_LEFT: usize = 64;

/// Where ties have left sparse rows free, searches may take so many visits for each row, or so many in all.
/// An auction takes about as long.
pub(super) const VISITS_AMONG_TIES: usize = 8;
pub(super) const LEAST_VISITS_AMONG_TIES: usize = 16_000;

/// On sparse costs an auction is cheap, and the last searches of a perfect problem take several
/// times what the first foretell. So the searches get only this part of their usual budget.
pub(super) const SPARSE_IMPATIENCE: usize = 4;

/// A start on sparse costs that leaves under one row in this many free goes straight to the searches.
pub(super) const FEW_FREE_ONE_IN: usize = 64;

/// Beyond the cache a search's visit takes as long as six bids, whose rows are fetched ahead.
pub(super) const UNCACHED_THOROUGHNESS: f64 = 4.0;

/// How long an auction is put off.
pub(super) struct Patience {
    /// The searches' budget.
    pub visits_per_row: usize,
    /// Augmenting row reduction goes on while each round leaves less than this share of its rows.
    pub worthwhile: f64,
}

/// The last searches of a square problem are far longer than the first, so it gives up early.
pub(super) const PERFECT: Patience = Patience { visits_per_row: 1, worthwhile: 0.7 };

/// Where lines may stay out, searches stay short and auctions are slower.
pub(super) const WITH_DUMMY: Patience = Patience { visits_per_row: 3, worthwhile: 0.85 };

/// The epsilon, in spacings, at which an auction pauses, and the reads of the whole matrix that searches may
/// then take. The first nearly always ends it. The others are for costs that tie at the optimum:
/// an auction turns their ties into near ties, on which searches are at their slowest.
pub(super) const STAGES: [(f64, usize); 3] = [(0.02, 20), (0.001, 100), (0.0, 0)];

/// The reads of the whole matrix that searches may take when an auction is stuck on a few rows.
pub(super) const READS_WHEN_STUCK: usize = 5;

/// Bounds the whole auction at O(rows) bids, and so keeps the solve in O(n^3).
pub(super) const MOST_WINDOWS: usize = 400;

/// Up to this many lines, exact arithmetic starts from zero, which gives the smallest duals.
pub(super) const FEW_LINES: usize = 128;

/// With capacities, a row that has more partners than this is better made a column.
pub(super) const FEW_PARTNERS: u64 = 8;

/// The searches' budget on points, before they get prices from their centroids. That costs about as much.
pub(super) const NEARBY_VISITS_PER_ROW: usize = 32;

/// Clouds change sides if a sample of the columns has over this many more twins than one of the rows.
pub(super) const FEW_SAMPLED_TWINS: usize = 4;

/// Repeated lines are merged if they come this many times on average. With fewer, an auction is as fast.
pub(super) const FEWEST_REPEATS: usize = 6;

/// On a line, an alignment reads so many columns for each row in about the time of a quick auction.
pub(super) const WIDEST_BAND: usize = 4096;

#[cfg(test)]
mod tests {
    use super::Budget;

    #[test]
    fn a_budget_beyond_usize_is_unlimited() {
        let side = 1 << (usize::BITS / 2 - 1);
        assert_eq!(Budget::of_reads(3, side, side).forecast, 3 * side * side);
        assert_eq!(Budget::of_reads(100, side, side).forecast, usize::MAX);
    }
}
