//! Finds the lines of one side that are the same, or the same but for noise.
//!
//! Nothing rests on it: lines that are wrongly taken for the same only make a poor start.

use crate::engine::budgets::FEWEST_REPEATS;
use crate::engine::source::dense::{Cells, Rows};
use crate::engine::start::{GOLDEN_RATIO, LOOSE_NOISE};
use crate::error::Fallible;
use crate::kernels::{Kernels, LANES, vectorized};
use crate::runtime::{Arena, select, sort};

/// A line must have this many twins, among the first so many lines that tie with it in a few places.
const TWINS: usize = 3;
const FIRST_COMPARED: usize = 4;
const MOST_TIED: usize = 128;
const MOST_COMPARED: usize = 16;

/// One side of a matrix.
#[derive(Clone, Copy)]
pub(super) struct Side<'c> {
    pub cells: &'c dyn Cells,
    pub of_cols: bool,
    pub lines: usize,
    /// The length of a line.
    pub others: usize,
}

/// What a first look has seen of a side that repeats its lines.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    /// The most that twins were seen to differ by.
    pub noise: f64,
    usual_cost: f64,
}

impl Side<'_> {
    fn cost(&self, line: usize, other: usize) -> f64 {
        if self.of_cols { self.cells.cost(other, line) } else { self.cells.cost(line, other) }
    }

    /// The costs that these lines have in one line across them.
    pub fn gather(&self, other: usize, lines: &[u32], out: &mut [f64]) {
        if self.of_cols {
            self.cells.gather(other, lines, out)
        } else {
            self.cells.gather_down(other, lines, out)
        }
    }

    /// Twins tie in every line across them. So it reads one, and compares the lines that are best there.
    pub fn look(&self, mut arena: Arena<'_>) -> Fallible<Option<Evidence>> {
        let across = arena.take(self.lines, 0.0f64)?;
        self.gather(self.others / 3, arena.take_with(self.lines, |line| line as u32)?, across);
        let mut sizes: [f64; 9] =
            std::array::from_fn(|at| across[at * self.lines / 9].abs().min(f64::MAX));
        let usual_cost = Some(select(&mut sizes, 4)).filter(|&size| size < f64::MAX).unwrap_or(0.0);
        let are_near = |a: f64, b: f64| {
            a == b || (a - b).abs() <= LOOSE_NOISE * (a.abs().min(b.abs()) + usual_cost)
        };
        let best =
            across.iter().fold(f64::INFINITY, |best, &cost| if cost < best { cost } else { best });
        let mut tied = (0..self.lines).filter(|&line| are_near(across[line], best)).take(MOST_TIED);
        let Some(anchor) = tied.next() else { return Ok(None) };
        // Where costs have few values, most lines that tie are no twins, and differ almost at once.
        let tied = tied.filter(|&line| {
            (0..FIRST_COMPARED.min(self.others))
                .all(|other| are_near(self.cost(anchor, other), self.cost(line, other)))
        });
        let (mut twins, mut noise) = (0, 0.0f64);
        for line in tied.take(MOST_COMPARED) {
            arena.watch().spend(self.others)?;
            let difference = (0..self.others).try_fold(0.0f64, |most, other| {
                let [a, b] = [anchor, line].map(|line| self.cost(line, other));
                are_near(a, b).then(|| most.max((a - b).abs()))
            });
            let Some(difference) = difference else { continue };
            (twins, noise) = (twins + 1, noise.max(difference));
            if twins == TWINS {
                // Lines that differ here are in different groups, and padding is one group among lone lines.
                let values = arena.take_with(self.lines, |line| (across[line], line as u32))?;
                sort(values);
                let (groups, lone) = (values.chunk_by(|a, b| are_near(a.0, b.0)))
                    .fold((0, 0), |(groups, lone), run| {
                        (groups + 1, lone + usize::from(run.len() == 1))
                    });
                let is_likely = groups * FEWEST_REPEATS <= self.lines && 2 * lone <= groups;
                return Ok(is_likely.then_some(Evidence { noise, usual_cost }));
            }
        }
        Ok(None)
    }
}

/// The lines, with the members of each group next to one another.
pub(super) struct Groups<'m> {
    lines: &'m [(f64, u32)],
    /// Where each group starts, and where the last ends.
    starts: &'m [u32],
}

impl<'m> Groups<'m> {
    /// One pass gives each line a weighted sum of its costs, and sorting brings equal sums together.
    pub fn find(
        rows: &mut Rows<'_>,
        of_cols: bool,
        evidence: Evidence,
        kernels: Kernels,
        arena: &mut Arena<'m>,
    ) -> Fallible<Self> {
        let (lines, others) =
            if of_cols { (rows.cols, rows.count) } else { (rows.count, rows.cols) };
        let (sorted, starts) = (arena.take(lines, (0.0, 0))?, arena.take(lines + 1, 0)?);
        let mut arena = arena.scope();
        let sums = arena.take(lines, 0.0)?;
        let weights = arena.take_with(others, |other| {
            let lot = (other as u32 + 1).wrapping_mul(GOLDEN_RATIO);
            // Squared, or sums of evenly spaced weights would often agree.
            1.0 + (f64::from(lot) / f64::from(u32::MAX)).powi(2)
        })?;
        let forbidden = if evidence.usual_cost > 0.0 {
            std::f64::consts::TAU * evidence.usual_cost
        } else {
            std::f64::consts::E
        };
        let term =
            |cost: f64, weight: f64| weight * if cost == f64::INFINITY { forbidden } else { cost };
        for row in 0..rows.count {
            let costs = rows.get(row)?;
            vectorized!(kernels, _simd => if of_cols {
                let weight = weights[row];
                sums.iter_mut().zip(costs).for_each(|(sum, &cost)| *sum += term(cost, weight));
            } else {
                let mut lanes = [0.0; LANES];
                let (whole, rest) = costs.as_chunks::<LANES>();
                for (costs, weights) in whole.iter().zip(weights.as_chunks::<LANES>().0) {
                    (0..LANES).for_each(|lane| lanes[lane] += term(costs[lane], weights[lane]));
                }
                let rest = rest.iter().zip(&weights[costs.len() - rest.len()..]);
                sums[row] = lanes.into_iter().chain(rest.map(|(&cost, &weight)| term(cost, weight))).sum();
            });
        }
        sorted
            .iter_mut()
            .zip(&*sums)
            .enumerate()
            .for_each(|(line, (entry, &sum))| *entry = (sum, line as u32));
        sort(sorted);
        // Noise and rounding add up as in a random walk. Without noise, twins have the very same sum.
        let spread =
            |sum: f64| 4.0 * (others as f64).sqrt() * (evidence.noise + f64::EPSILON * sum.abs());
        let mut groups = 0;
        for (at, two) in sorted.windows(2).enumerate() {
            if two[1].0 - two[0].0 > if evidence.noise > 0.0 { spread(two[0].0) } else { 0.0 } {
                groups += 1;
                starts[groups] = at as u32 + 1;
            }
        }
        starts[groups + 1] = lines as u32;
        Ok(Self { lines: sorted, starts: &starts[..groups + 2] })
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn size(&self, group: usize) -> usize {
        (self.starts[group + 1] - self.starts[group]) as usize
    }

    pub fn member(&self, group: usize, index: usize) -> usize {
        self.lines[self.starts[group] as usize + index].1 as usize
    }
}
