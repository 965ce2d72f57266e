//! Random problems that are small enough for exhaustive search.

use fastrand::Rng;

use super::instance::{Instance, Objective};
use super::number::Number;

const LONGEST_SIDE: usize = 5;

/// The kinds of value that one instance's costs, limit and skip costs are drawn from.
#[derive(Clone, Copy)]
pub enum Palette {
    Ties,
    /// Fits 32 bits.
    Moderate,
    /// Uses every bit of a float.
    Fine,
    /// Small values among extreme ones.
    Spiked,
    /// Anything finite.
    Wild,
}

impl Palette {
    const ALL: [Self; 5] = [Self::Ties, Self::Moderate, Self::Fine, Self::Spiked, Self::Wild];

    pub fn draw<T: Number>(self, rng: &mut Rng) -> T {
        match self {
            Self::Ties => T::of(rng.i32(-1..=2).into()),
            Self::Moderate => T::of(f64::from(rng.i32(-400..=1200)) / 8.0),
            Self::Fine => T::of((rng.f64() - 0.25) * 1e9),
            Self::Spiked if rng.u8(..3) == 0 => *rng.choice(T::EXTREMES).unwrap(),
            Self::Spiked => T::of(rng.f64() * 20.0),
            Self::Wild => {
                Some(T::junk(rng)).filter(|cost| cost.approximate().is_finite()).unwrap_or_default()
            }
        }
    }
}

/// Skip costs for one side, of which the share `required` forbid skipping.
pub fn skip_costs<T: Number>(
    lines: usize,
    required: f64,
    rng: &mut Rng,
    draw: impl Fn(&mut Rng) -> T,
) -> Option<Vec<T>> {
    let cost = |_| if rng.f64() < required { T::forbidden(false) } else { draw(rng) };
    Some((0..lines).map(cost).collect())
}

/// One objective of each kind, for a minimisation.
pub fn objectives<T: Number>(
    [rows, cols]: [usize; 2],
    rng: &mut Rng,
    draw: impl Fn(&mut Rng) -> T,
) -> Vec<Objective<T>> {
    let mut objectives = vec![Objective::Full, Objective::Partial, Objective::Limit(draw(rng))];
    for required in [
        [Some(0.0), None],
        [None, Some(0.0)],
        [Some(0.0), Some(0.0)],
        [Some(0.5), None],
        [Some(0.0), Some(0.5)],
        [Some(0.4), Some(0.4)],
    ] {
        let side = |side: usize| skip_costs([rows, cols][side], required[side]?, rng, &draw);
        objectives.push(Objective::Skips([0, 1].map(side)));
    }
    objectives
}

/// For each of `rounds`, a matrix of every shape, with every objective. Palettes, senses and the
/// share of forbidden pairs vary among them.
pub fn instances<T: Number>(seed: u64, rounds: usize) -> Vec<Instance<T>> {
    let mut rng = Rng::with_seed(seed);
    let mut instances = Vec::new();
    let sides = 0..=LONGEST_SIDE;
    let shapes = sides.clone().flat_map(|rows| sides.clone().map(move |cols| [rows, cols]));
    for round in 0..rounds {
        // One round is enough for the shapes that leave no choice.
        for shape in shapes.clone().filter(|&[rows, cols]| round == 0 || rows.min(cols) > 1) {
            let palette = rng.choice(Palette::ALL).unwrap();
            let matrix = matrix(shape, palette, &mut rng);
            for objective in objectives(shape, &mut rng, |rng| palette.draw(rng)) {
                instances.push(matrix.with(objective).mirrored_if(rng.bool()));
            }
        }
    }
    instances
}

pub fn matrix<T: Number>([rows, cols]: [usize; 2], palette: Palette, rng: &mut Rng) -> Instance<T> {
    let forbidden = rng.choice([0.0, 0.0, 0.25, 0.6]).unwrap();
    let draw = |_| (rng.f64() >= forbidden).then(|| palette.draw(rng));
    let cells: Vec<_> = (0..rows * cols).map(draw).collect();
    // Equal rows or columns can be stored with a stride of zero.
    let [down, across] =
        [[0, 1], [cols, 0], [0, 0]].get(rng.usize(..16)).unwrap_or(&[cols, 1]).to_owned();
    Instance::from_fn(rows, cols, |row, col| cells[row * down + col * across])
}
