//! Cost matrices of the kinds that users bring. The benchmarks use them too.

use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Uniform,
    /// Integers from 0 to 99.
    Ties,
    /// Three distinct values.
    FewValues,
    Euclidean,
    /// Squared distances between two clouds that lie apart.
    Shifted,
    LowRank,
    /// i x j, Machol and Wien's hard case.
    Product,
    ShuffledProduct,
    /// Integers from 0 to i x j.
    RandomProduct,
    DuplicateRows,
    /// The same, but for about one cost in every third row.
    NearDuplicates,
    /// |x - y|, whose order shows only between two points.
    OnALine,
    /// Distances rounded to a few whole numbers, but for a handful.
    NearlyWhole,
    /// Distances, or [`BLOCKER`] where they are not short.
    Gated,
    Clusters,
    HeavyTails,
    /// a[i] + b[j], so that all assignments of a square tie but for rounding.
    RoundingTies,
    /// Pairs far from the diagonal are forbidden.
    Banded,
    MostlyForbidden,
    /// Most pairs cost [`BLOCKER`].
    MostlyBlockers,
}

pub const BLOCKER: f64 = 1e9;

type Costs = Box<dyn FnMut(usize, usize, &mut Rng) -> f64>;

impl Family {
    pub const ALL: [Self; 20] = [
        Self::Uniform,
        Self::Ties,
        Self::FewValues,
        Self::Euclidean,
        Self::Shifted,
        Self::LowRank,
        Self::Product,
        Self::ShuffledProduct,
        Self::RandomProduct,
        Self::DuplicateRows,
        Self::NearDuplicates,
        Self::OnALine,
        Self::NearlyWhole,
        Self::Gated,
        Self::Clusters,
        Self::HeavyTails,
        Self::RoundingTies,
        Self::Banded,
        Self::MostlyForbidden,
        Self::MostlyBlockers,
    ];

    pub fn is_integral(self) -> bool {
        use Family::*;
        matches!(
            self,
            Ties | FewValues | Product | ShuffledProduct | RandomProduct | MostlyBlockers
        )
    }

    /// A row-major matrix in which infinity forbids. It is always feasible.
    pub fn costs(self, rows: usize, cols: usize, rng: &mut Rng) -> Vec<f64> {
        let mut cost = self.rule([rows, cols], rng);
        let mut costs = Vec::with_capacity(rows * cols);
        (0..rows).for_each(|row| costs.extend((0..cols).map(|col| cost(row, col, rng))));
        costs
    }

    fn rule(self, shape: [usize; 2], rng: &mut Rng) -> Costs {
        let [rows, cols] = shape;
        let longer = rows.max(cols);
        match self {
            Self::Uniform => Box::new(|_, _, rng| rng.f64()),
            Self::Ties => Box::new(|_, _, rng| rng.u32(..100).into()),
            Self::FewValues => Box::new(|_, _, rng| [0.0, 7.0, 50.0][rng.usize(..200).min(2)]),
            Self::Euclidean => between(shape.map(|n| points::<2>(n, rng, Rng::f64)), distance),
            Self::Shifted => {
                let far = points::<3>(cols, rng, |rng| 2.0 + 0.5 * normal(rng));
                between([points(rows, rng, normal), far], |a, b| distance(a, b).powi(2))
            }
            Self::LowRank => between(shape.map(|n| points::<4>(n, rng, Rng::f64)), |a, b| {
                a.iter().zip(b).map(|(a, b)| a * b).sum()
            }),
            Self::Product => Box::new(|row, col, _| ((row + 1) * (col + 1)) as f64),
            Self::ShuffledProduct => {
                let [down, across] = shape.map(|n| permutation(n, rng));
                Box::new(move |row, col, _| ((down[row] + 1) * (across[col] + 1)) as f64)
            }
            Self::RandomProduct => {
                Box::new(|row, col, rng| rng.usize(..=(row + 1) * (col + 1)) as f64)
            }
            Self::DuplicateRows => {
                let kinds = points::<8>(cols, rng, Rng::f64);
                Box::new(move |row, col, _| kinds[col][row % 8])
            }
            Self::NearDuplicates => {
                let mut usual = Self::DuplicateRows.rule(shape, rng);
                Box::new(
                    move |row, col, rng| {
                        if rng.usize(..3 * cols) == 0 { 0.0 } else { usual(row, col, rng) }
                    },
                )
            }
            Self::OnALine => between(shape.map(|n| points::<1>(n, rng, normal)), distance),
            Self::NearlyWhole => {
                let mut exact = Self::Euclidean.rule(shape, rng);
                Box::new(move |row, col, rng| {
                    let cost = 8.0 * exact(row, col, rng);
                    if rng.usize(..4 * cols) == 0 { cost } else { cost.round() }
                })
            }
            Self::Gated => {
                let gate = 1.3 / (longer as f64).sqrt();
                between(shape.map(|n| points::<2>(n, rng, Rng::f64)), move |a, b| {
                    if distance(a, b) < gate { distance(a, b) } else { BLOCKER }
                })
            }
            Self::Clusters => {
                let centres = points::<2>(6, rng, Rng::f64);
                let mut near = |_| centres[rng.usize(..6)].map(|at| at + 0.01 * normal(rng));
                between(shape.map(|n| (0..n).map(&mut near).collect()), distance)
            }
            Self::HeavyTails => Box::new(|_, _, rng| (3.0 * normal(rng)).exp()),
            Self::RoundingTies => {
                between(shape.map(|n| points::<1>(n, rng, Rng::f64)), |a, b| a[0] + b[0])
            }
            Self::Banded => Box::new(move |row, col, rng| {
                let in_band = (row * cols).abs_diff(col * rows) <= 10 * longer;
                if in_band { rng.f64() } else { f64::INFINITY }
            }),
            Self::MostlyForbidden => {
                let hidden = permutation(longer, rng);
                Box::new(move |row, col, rng| {
                    let on_hidden =
                        if rows <= cols { hidden[row] == col } else { hidden[col] == row };
                    if on_hidden || rng.usize(..longer) < 5 { rng.f64() } else { f64::INFINITY }
                })
            }
            // So few are cheap that some blockers must be chosen.
            Self::MostlyBlockers => {
                Box::new(
                    move |_, _, rng| {
                        if rng.usize(..longer) < 3 { rng.u32(..1000).into() } else { BLOCKER }
                    },
                )
            }
        }
    }
}

fn between<const D: usize>(
    [of_rows, of_cols]: [Vec<[f64; D]>; 2],
    cost: impl Fn([f64; D], [f64; D]) -> f64 + 'static,
) -> Costs {
    Box::new(move |row, col, _| cost(of_rows[row], of_cols[col]))
}

pub fn points<const D: usize>(
    count: usize,
    rng: &mut Rng,
    draw: impl Fn(&mut Rng) -> f64,
) -> Vec<[f64; D]> {
    (0..count).map(|_| [(); D].map(|()| draw(rng))).collect()
}

pub fn distance<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

/// By the Box-Muller transform.
pub fn normal(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos()
}

pub fn permutation(len: usize, rng: &mut Rng) -> Vec<usize> {
    let mut order: Vec<_> = (0..len).collect();
    rng.shuffle(&mut order);
    order
}

/// Sparse problems with integer costs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Graph {
    Random,
    /// Three distinct costs.
    Tied,
    /// Points and their displaced copies, with distances as costs. Paths are long here.
    Nearby,
}

impl Graph {
    pub const ALL: [Self; 3] = [Self::Random, Self::Tied, Self::Nearby];

    /// Each row's `degree` (column, cost), which may repeat a column. The first ones hold a hidden
    /// assignment of the shorter side.
    pub fn lists(
        self,
        [rows, cols]: [usize; 2],
        degree: usize,
        rng: &mut Rng,
    ) -> impl Iterator<Item = Vec<(usize, f64)>> {
        let (hidden, label) = (permutation(rows.max(cols), rng), permutation(cols, rng));
        let grid_width = cols.isqrt();
        let mut site =
            |at: usize| [at % grid_width, at / grid_width].map(|x| x as f64 + 3.0 * rng.f64());
        let sites: [Vec<_>; 2] = [(); 2].map(|()| (0..cols).map(&mut site).collect());
        (0..rows).map(move |row| {
            let own = hidden[row] % cols;
            let entry = |nth| {
                let other = match self {
                    _ if nth == 0 => own,
                    Self::Nearby => {
                        let step = rng.isize(-2..=2) * grid_width as isize + rng.isize(-2..=2);
                        own.saturating_add_signed(step).min(cols - 1)
                    }
                    _ => rng.usize(..cols),
                };
                let cost = match self {
                    Self::Random => rng.u32(1..100_000).into(),
                    Self::Tied => rng.u32(..3).into(),
                    Self::Nearby => (1e3 * distance(sites[0][own], sites[1][other])).round(),
                };
                (label[other], cost)
            };
            (0..degree).map(entry).collect()
        })
    }
}
