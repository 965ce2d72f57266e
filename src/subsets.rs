//! Parts of one problem, to be ranked together.

use crate::Cost;
use crate::costs::{Entry, Rules};
use crate::error::Failure;
use crate::runtime::{Stack, Watch};

/// Subsets of a problem's rows and columns, each with a weight, for
/// [`Solver::k_best_subsets`](crate::Solver::k_best_subsets).
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Subsets<'a, T> {
    pub(crate) count: usize,
    pub(crate) weights: Option<&'a [T]>,
    /// For the rows and for the columns.
    pub(crate) masks: [Mask<'a>; 2],
}

/// A flag for each line of each subset.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Mask<'a> {
    All,
    Flags(&'a [bool]),
    #[cfg(feature = "capi")]
    Bytes(&'a [u8]),
}

impl<'a, T: Cost> Subsets<'a, T> {
    /// So many subsets, each with all the lines and a weight of 0.
    pub fn new(count: usize) -> Self {
        Self { count, weights: None, masks: [Mask::All; 2] }
    }

    /// One for each subset, added to the objective of each of its assignments.
    /// The value that forbids a pair forbids the subset.
    pub fn weights(mut self, weights: &'a [T]) -> Self {
        self.weights = Some(weights);
        self
    }

    /// Subset `s` has row `i` if `row_in_subset[s * rows + i]`.
    pub fn rows(mut self, row_in_subset: &'a [bool]) -> Self {
        self.masks[0] = Mask::Flags(row_in_subset);
        self
    }

    /// Subset `s` has column `j` if `col_in_subset[s * cols + j]`.
    pub fn cols(mut self, col_in_subset: &'a [bool]) -> Self {
        self.masks[1] = Mask::Flags(col_in_subset);
        self
    }

    pub(crate) fn check(
        &self,
        lines: [usize; 2],
        rules: Rules,
        watch: &Watch,
    ) -> Result<(), Failure> {
        let fits = |side: usize| {
            self.masks[side]
                .len()
                .is_none_or(|len| Some(len) == self.count.checked_mul(lines[side]))
        };
        if !fits(0) || !fits(1) {
            return Err(Failure::invalid(c"a mask must have a flag for each line of each subset"));
        } else if self.weights.is_some_and(|weights| weights.len() != self.count) {
            return Err(Failure::invalid(c"there must be one weight for each subset"));
        }
        for (turn, weight) in self.weights.unwrap_or_default().iter().enumerate() {
            watch.at_turn(turn)?;
            if weight.meaning(rules) == Entry::Invalid {
                return Err(Failure::invalid_cost(c"a subset's weight is NaN or infinitely good"));
            }
        }
        Ok(())
    }

    /// `None` if the subset is forbidden.
    pub(crate) fn weight(&self, subset: usize, rules: Rules) -> Option<T> {
        match self.weights.map(|weights| weights[subset].meaning(rules)) {
            Some(Entry::Allowed(weight)) => Some(weight),
            Some(_) => None,
            None => Some(T::default()),
        }
    }

    pub(crate) fn are_whole(&self) -> bool {
        matches!(self.masks, [Mask::All, Mask::All])
    }
}

impl Mask<'_> {
    fn len(self) -> Option<usize> {
        match self {
            Self::All => None,
            Self::Flags(flags) => Some(flags.len()),
            #[cfg(feature = "capi")]
            Self::Bytes(bytes) => Some(bytes.len()),
        }
    }

    /// Appends the subset's lines, of so many.
    pub fn list(self, subset: usize, lines: usize, out: &mut Stack<'_, u32>) {
        let all = 0..lines as u32;
        match self {
            Self::All => out.extend(all),
            Self::Flags(flags) => {
                out.extend_where(all.zip(flags[subset * lines..].iter().copied()))
            }
            #[cfg(feature = "capi")]
            Self::Bytes(bytes) => {
                out.extend_where(all.zip(bytes[subset * lines..].iter().map(|&byte| byte != 0)))
            }
        }
    }
}
