//! How many pairs each line may be in.

use super::{Amount, Count, Demands, Kind};
use crate::costs::{Entry, Rules};
use crate::error::Failure;
use crate::runtime::Watch;
use crate::{Cost, Place};

/// A number of pairs for each line of one side: a `usize` for all alike, or a slice with one each.
#[derive(Clone, Copy, Debug)]
pub struct PerLine<'a>(pub(crate) Numbers<'a>);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Numbers<'a> {
    Same(usize),
    Each(&'a [usize]),
    #[cfg(feature = "capi")]
    Signed(&'a [i64]),
}

impl From<usize> for PerLine<'_> {
    fn from(pairs: usize) -> Self {
        Self(Numbers::Same(pairs))
    }
}

impl<'a, S: AsRef<[usize]> + ?Sized> From<&'a S> for PerLine<'a> {
    fn from(pairs: &'a S) -> Self {
        Self(Numbers::Each(pairs.as_ref()))
    }
}

impl Numbers<'_> {
    #[inline]
    fn of(self, line: usize) -> i128 {
        match self {
            Self::Same(pairs) => pairs as i128,
            Self::Each(pairs) => pairs[line] as i128,
            #[cfg(feature = "capi")]
            Self::Signed(pairs) => pairs[line].into(),
        }
    }

    fn len(self) -> Option<usize> {
        match self {
            Self::Same(_) => None,
            Self::Each(pairs) => Some(pairs.len()),
            #[cfg(feature = "capi")]
            Self::Signed(pairs) => Some(pairs.len()),
        }
    }
}

/// The least and the most pairs of one side's lines, as the user gave them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds<'a> {
    pub min: Numbers<'a>,
    pub max: Numbers<'a>,
}

impl Bounds<'_> {
    pub const PLAIN: Self = Self { min: Numbers::Same(0), max: Numbers::Same(1) };
}

/// Checked bounds.
#[derive(Clone, Copy)]
pub(crate) struct Capacities<'a, T> {
    given: [Bounds<'a>; 2],
    lines: [usize; 2],
    /// A line whose skip cost forbids skipping must be full.
    skip_costs: [Option<&'a [T]>; 2],
    rules: Rules,
    /// Some line needs more partners than the other side has lines.
    pub(super) is_beyond_reach: bool,
}

impl<'a, T: Cost> Capacities<'a, T> {
    /// `None` if they ask for nothing that a plain problem does not.
    pub fn check(
        given: [Bounds<'a>; 2],
        lines: [usize; 2],
        count: Count,
        skip_costs: [Option<&'a [T]>; 2],
        rules: Rules,
        watch: &Watch,
    ) -> Result<Option<Demands<'a, T>>, Failure> {
        let mut checked = Self { given, lines, skip_costs, rules, is_beyond_reach: false };
        let (mut sums, mut allows_several) = ([[0; 2]; 2], [false; 2]);
        let mut is_plain = !matches!(count, Count::Exactly(_));
        for (side, place) in [Place::row, Place::col].into_iter().enumerate() {
            let Bounds { min, max } = given[side];
            if [min.len(), max.len()].into_iter().flatten().any(|len| len != lines[side]) {
                return Err(Failure::invalid(c"there must be one bound for each line"));
            }
            // Where the lines are all alike, the first stands for them all.
            let are_alike = min.len().or(max.len()).is_none() && skip_costs[side].is_none();
            let (read, copies) = if are_alike {
                (lines[side].min(1), lines[side] as Amount)
            } else {
                (lines[side], 1)
            };
            for line in 0..read {
                watch.at_turn(line)?;
                let (min, max) = (min.of(line), max.of(line));
                if min.min(max) < 0 {
                    return Err(Failure::invalid(c"a line's bound on its pairs is negative")
                        .at(place(line)));
                }
                if min > max {
                    return Err(Failure::invalid(c"a line's minimum of pairs is over its maximum")
                        .at(place(line)));
                }
                is_plain &= (min, max) == (0, 1);
                let [min, max] = checked.bounds(side, line);
                sums[side][0] += copies * Amount::from(min);
                sums[side][1] += copies * Amount::from(max);
                allows_several[side] |= max > 1;
                checked.is_beyond_reach |= min > max;
            }
        }
        let kind = Kind::Capacities(checked);
        Ok((!is_plain).then_some(Demands { kind, lines, count, sums, allows_several }))
    }

    /// The least and the most. A minimum that is beyond the other side's length stays so.
    #[inline]
    pub(super) fn bounds(&self, side: usize, line: usize) -> [u32; 2] {
        let (Bounds { min, max }, others) = (&self.given[side], self.lines[1 - side] as u64);
        // Neither is negative.
        let (min, max) = (
            (min.of(line) as u64).min(others + 1) as u32,
            (max.of(line) as u64).min(others) as u32,
        );
        let skip_cost = self.skip_costs[side].and_then(|costs| costs.get(line));
        let must_be_full =
            skip_cost.is_some_and(|cost| cost.meaning(self.rules) == Entry::Forbidden);
        [if must_be_full { min.max(max) } else { min }, max]
    }
}
