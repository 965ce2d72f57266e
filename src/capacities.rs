//! How many pairs each line may be in.

use crate::costs::{Entry, Rules};
use crate::error::{Failure, Stop};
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

/// How many pairs are wanted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Count {
    /// As many as the maxima of one side add up to.
    Full,
    /// As many as there can be.
    Most,
    Exactly(u64),
    /// As many as are worth it, under a limit or skip costs.
    Free,
}

/// Checked bounds. Each array of two is for the user's rows and then columns.
pub(crate) struct Capacities<'a, T> {
    given: [Bounds<'a>; 2],
    pub lines: [usize; 2],
    pub count: Count,
    /// A line whose skip cost forbids skipping must be full.
    skip_costs: [Option<&'a [T]>; 2],
    rules: Rules,
    /// Each side's sum of minima, and of maxima.
    pub sums: [[u64; 2]; 2],
    /// Some line of the side may be in more than one pair.
    pub allows_several: [bool; 2],
    /// Some line needs more partners than the other side has lines.
    is_beyond_reach: bool,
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
    ) -> Result<Option<Self>, Failure> {
        if lines.iter().any(|&lines| lines > i32::MAX as usize) {
            return Err(Stop::OutOfMemory.into());
        }
        let mut checked = Self {
            given,
            lines,
            count,
            skip_costs,
            rules,
            sums: [[0; 2]; 2],
            allows_several: [false; 2],
            is_beyond_reach: false,
        };
        let mut is_plain = !matches!(count, Count::Exactly(_));
        for (side, place) in [Place::row, Place::col].into_iter().enumerate() {
            let Bounds { min, max } = given[side];
            if [min.len(), max.len()].into_iter().flatten().any(|len| len != lines[side]) {
                return Err(Failure::invalid(c"there must be one bound for each line"));
            }
            // Where the lines are all alike, the first stands for them all.
            let are_alike = min.len().or(max.len()).is_none() && skip_costs[side].is_none();
            let (read, copies) =
                if are_alike { (lines[side].min(1), lines[side] as u64) } else { (lines[side], 1) };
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
                checked.sums[side] = [
                    checked.sums[side][0] + copies * u64::from(min),
                    checked.sums[side][1] + copies * u64::from(max),
                ];
                checked.allows_several[side] |= max > 1;
                checked.is_beyond_reach |= min > max;
            }
        }
        Ok((!is_plain).then_some(checked))
    }

    /// The least and the most. A minimum that is beyond the other side's length stays so.
    pub fn bounds(&self, side: usize, line: usize) -> [u32; 2] {
        let (Bounds { min, max }, others) = (self.given[side], self.lines[1 - side] as i128);
        let (min, max) = (min.of(line).min(others + 1) as u32, max.of(line).min(others) as u32);
        let skip_cost = self.skip_costs[side].and_then(|costs| costs.get(line));
        let must_be_full =
            skip_cost.is_some_and(|cost| cost.meaning(self.rules) == Entry::Forbidden);
        [if must_be_full { min.max(max) } else { min }, max]
    }

    /// [`Self::bounds`], closed up where this number of pairs leaves the side no choice.
    pub fn bounds_for(&self, count: Option<u64>, side: usize, line: usize) -> [u32; 2] {
        let bounds = self.bounds(side, line);
        self.sums[side]
            .iter()
            .position(|&sum| Some(sum) == count)
            .map_or(bounds, |bound| [bounds[bound]; 2])
    }

    /// How many lines may have more than one number of pairs.
    pub fn flexible_lines(&self) -> usize {
        let is_full =
            |side: usize| self.count == Count::Full && self.sums[side][1] == self.most_pairs();
        (0..2).filter(|&side| !is_full(side)).map(|side| self.lines[side]).sum()
    }

    pub fn most_pairs(&self) -> u64 {
        self.sums[0][1].min(self.sums[1][1])
    }

    /// Whether the bounds alone allow this number of pairs, or any.
    pub fn could_make(&self, count: Option<u64>) -> bool {
        let least = self.sums[0][0].max(self.sums[1][0]);
        !self.is_beyond_reach && (least..=self.most_pairs()).contains(&count.unwrap_or(least))
    }
}
