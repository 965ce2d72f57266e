//! What a sample of dense costs tells about them. Nothing rests on it but time.

use super::source::dense::{DenseSource, Rows};
use super::start::{LOOSE_NOISE, NOISE, spread};
use super::state::Matching;
use crate::error::Fallible;
use crate::kernels::{Kernels, scan, vectorized};
use crate::runtime::{Arena, select};

const ROWS: usize = 8;
const COLS: usize = 24;

/// Lists that overlap this many times as often as by chance are crowded.
const CROWDED: f64 = 1.5;

/// Piecewise linear costs tie in a tenth or more of their swaps, and integers up to 100 in 0.7%.
const MANY_TIES: f64 = 0.03;

/// A cost is near an end of its row's range if it is within this share of it.
const NEAR: f64 = 1.0 / 16.0;

/// More costs than this near a row's best are a problem of their own, and the rest are blockers.
const FEW_GOOD: usize = 32;

/// Two rises are alike if they differ by under this share.
const ALIKE: f64 = 1e-3;

/// Ties agree with any order, so this many of the tested pairs must be in a strict one.
/// One outlier among equal costs gives `COLS - 1`.
const LEAST_EVIDENCE: i32 = 4 * COLS as i32;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Survey {
    /// The lines have an order in which uncrossing two pairs never costs more.
    pub is_monge: bool,
    /// Many columns cost nearly every row the same, as padding does, and the rows are not so.
    pub has_flat_cols: bool,
    /// Most costs are a term for the row plus one for the column, and the columns' terms differ.
    pub has_background: bool,
    /// Some columns are among the best of most rows.
    pub is_crowded: bool,
    /// In most rows a few costs stand out, and most are nearly the worst.
    pub is_saturated: bool,
    /// Two rows can often swap their columns at no cost. This is then the usual size of a cost.
    pub long_ties: Option<f64>,
}

impl Survey {
    /// Lists a few rows, at the matching's prices.
    pub fn take(
        source: &mut DenseSource<'_>,
        matching: &Matching<'_, f64>,
        kernels: Kernels,
        arena: Arena<'_>,
    ) -> Fallible<Self> {
        let sample = Sample::take(source.rows())?;
        Ok(Self {
            is_monge: sample.is_monge(),
            has_flat_cols: sample.has_flat_cols(),
            has_background: sample.has_background(),
            is_crowded: source.crowding(matching, arena)? > CROWDED,
            is_saturated: sample.is_saturated(source.rows(), kernels)?,
            long_ties: sample.long_ties(),
        })
    }
}

/// A submatrix of evenly spread lines.
pub(super) struct Sample([[f64; COLS]; ROWS]);

impl Sample {
    pub fn take(rows: &mut Rows<'_>) -> Fallible<Self> {
        let (mut sample, mut cols) = ([[0.0; COLS]; ROWS], [0; COLS]);
        cols.iter_mut().zip(spread(COLS, rows.cols)).for_each(|(slot, col)| *slot = col as u32);
        for (costs, row) in sample.iter_mut().zip(spread(ROWS, rows.count)) {
            match rows.shared() {
                Some(cells) => cells.gather(row, &cols, costs),
                None => *costs = rows.get(row).map(|whole| cols.map(|col| whole[col as usize]))?,
            }
        }
        Ok(Self(sample))
    }

    /// In a Monge matrix, every two rows agree on the order of the columns, or reverse it.
    fn is_monge(&self) -> bool {
        let mut evidence = 0;
        for rows in self.0.windows(3) {
            let mut sense = 0;
            for (a, b) in (0..COLS).flat_map(|a| (0..a).map(move |b| (a, b))) {
                // A forbidden pair makes the noise infinite, and so says nothing.
                let order = |p: &[f64], q: &[f64]| {
                    let twist = (p[a] - p[b]) + (q[b] - q[a]);
                    let noise = LOOSE_NOISE * (p[a].abs() + p[b].abs() + q[a].abs() + q[b].abs());
                    i32::from(twist > noise) - i32::from(twist < -noise)
                };
                let relation = order(&rows[0], &rows[1]) * order(&rows[1], &rows[2]);
                if relation * sense < 0 {
                    return false;
                }
                sense += relation;
            }
            evidence += sense.abs();
        }
        evidence >= LEAST_EVIDENCE
    }

    /// Two rows mostly rise alike from one column to the next.
    fn has_background(&self) -> bool {
        let (mut alike, mut compared) = (0, 0);
        for (above, below) in self.0.iter().zip(&self.0[ROWS / 2..]) {
            for col in 1..COLS {
                let [one, other] = [above, below].map(|row| row[col] - row[col - 1]);
                alike += usize::from((one - other).abs() < ALIKE * one.abs());
                compared += usize::from((one - other).is_finite());
            }
        }
        2 * alike > compared
    }

    /// More columns are flat than rows are, and more than the ties within rows would explain.
    fn has_flat_cols(&self) -> bool {
        let ties =
            |row: &[f64; COLS]| row.iter().zip(&row[COLS / 2..]).filter(|(a, b)| a == b).count();
        let uneven = || self.0.iter().filter(|row| ties(row) < COLS / 2);
        let (rows, Some(first)) = (uneven().count(), uneven().next()) else { return false };
        let flat = (0..COLS).filter(|&col| uneven().all(|row| row[col] == first[col])).count();
        let tied = uneven().map(ties).sum::<usize>() as f64 / (rows * COLS / 2) as f64;
        flat as f64 > (2 + 3 * (ROWS - rows)) as f64 + tied * tied * COLS as f64
    }

    pub fn is_saturated(&self, rows: &mut Rows<'_>, kernels: Kernels) -> Fallible<bool> {
        let mut plain = 0;
        for (sample, row) in self.0.iter().zip(spread(ROWS, rows.count)) {
            let (costs, worst) = (rows.get(row)?, worst_allowed(sample));
            let (near, good) = vectorized!(kernels, simd => {
                let best = scan::least(simd, costs);
                let near = NEAR * (worst - best);
                (near, costs.iter().filter(|&&cost| cost <= best + near).count())
            });
            let [poor, allowed] = [worst - near, f64::MIN]
                .map(|least| sample.iter().filter(|cost| (least..=worst).contains(cost)).count());
            // A row may have no good cost at all.
            plain += usize::from(
                near != 0.0 && (2 * poor <= allowed || good > FEW_GOOD || allowed < COLS / 4),
            );
            if 2 * plain >= ROWS {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The size is the median of the costs that are neither zero nor their row's worst.
    fn long_ties(&self) -> Option<f64> {
        let (mut sizes, mut sized) = ([0.0; ROWS * COLS], 0);
        let (mut above, mut ties) = ([f64::NAN; COLS], 0);
        for row in &self.0 {
            let worst = worst_allowed(row);
            // Blockers tie too, but rows keep away from them.
            let costs =
                row.map(|cost| if cost.is_finite() && cost < worst { cost } else { f64::NAN });
            for cost in costs {
                sizes[sized] = cost.abs();
                sized += usize::from(cost.abs() > 0.0);
            }
            let rises: [f64; COLS] = std::array::from_fn(|at| costs[at] - above[at]);
            for (at, rise) in rises.iter().enumerate() {
                let noise = NOISE * (costs[at].abs() + above[at].abs());
                ties += rises[..at].iter().filter(|&other| (rise - other).abs() <= noise).count();
            }
            above = costs;
        }
        let swaps = (ROWS - 1) * COLS * (COLS - 1) / 2;
        let usual = || if sized > 0 { select(&mut sizes[..sized], sized / 2) } else { 0.0 };
        (ties as f64 > MANY_TIES * swaps as f64).then(usual)
    }
}

fn worst_allowed(costs: &[f64]) -> f64 {
    let allowed = costs.iter().filter(|&&cost| cost < f64::INFINITY);
    allowed.fold(f64::NEG_INFINITY, |worst, &cost| if cost > worst { cost } else { worst })
}
