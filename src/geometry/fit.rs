//! Least squares with a handful of unknowns.

use super::MOST_DIMENSIONS;

/// A constant, a slope for each axis, and a curvature.
pub(super) const MOST_TERMS: usize = MOST_DIMENSIONS + 2;

/// A term is dropped if the earlier ones explain all but this share of it.
const DEPENDENT: f64 = 1e-9;

/// The upper half of the normal equations. The right-hand side is in the column after the last term.
pub(super) struct Fit {
    terms: usize,
    sums: [[f64; MOST_TERMS + 1]; MOST_TERMS],
}

impl Fit {
    pub fn new(terms: usize) -> Self {
        Self { terms, sums: [[0.0; MOST_TERMS + 1]; MOST_TERMS] }
    }

    /// The values of the terms at one point, and then the height to be fitted there.
    #[inline(always)]
    pub fn add(&mut self, sample: &[f64; MOST_TERMS + 1]) {
        for (sums, &term) in self.sums[..self.terms].iter_mut().zip(sample) {
            sums.iter_mut().zip(sample).for_each(|(sum, other)| *sum += term * other);
        }
    }

    /// The weight of each term. That of the last is at least `least_last`.
    pub fn solve(mut self, least_last: f64) -> [f64; MOST_TERMS] {
        let Self { terms, ref mut sums } = self;
        let whole: [f64; MOST_TERMS] = std::array::from_fn(|term| sums[term][term]);
        let mut inverses = [0.0; MOST_TERMS];
        for term in 0..terms {
            let pivot = sums[term];
            if pivot[term] > DEPENDENT * whole[term] {
                inverses[term] = 1.0 / pivot[term];
                for later in term + 1..terms {
                    let share = pivot[later] * inverses[term];
                    sums[later].iter_mut().zip(pivot).for_each(|(sum, part)| *sum -= share * part);
                }
            }
        }
        let mut weights = [0.0; MOST_TERMS];
        for term in (0..terms).rev() {
            let known: f64 =
                (term + 1..terms).map(|later| sums[term][later] * weights[later]).sum();
            let weight = (sums[term][terms] - known) * inverses[term];
            weights[term] = if term + 1 == terms { weight.max(least_last) } else { weight };
        }
        weights
    }
}
