//! No hint changes the optimum.

use fastrand::Rng;
use hungarian::Solution;

use crate::common::certificate::{certified, check_certified};
use crate::common::exhaustive::{Assignment, check_result, optimum};
use crate::common::families::Family;
use crate::common::forms::{Form, in_every_form};
use crate::common::instance::{Instance, Objective};
use crate::common::number::Number;
use crate::common::small::{self, Palette};
use crate::common::{for_both_types, in_context, solver};

for_both_types!(
    every_form_and_objective_takes_any_hint,
    a_chain_of_changes_stays_optimal,
    large_problems_take_junk,
);

type Hint<T> = (Assignment, Vec<T>);

fn hint_of<T: Number>(solution: &Solution<T>) -> Hint<T> {
    (solution.col_of_row().to_vec(), solution.col_duals().unwrap_or_default().to_vec())
}

/// The instance's own answer, or no hint if it has none.
fn answer<T: Number>(instance: &Instance<T>) -> Hint<T> {
    Form::ROW_MAJOR.pose(instance, |problem| {
        let problem = if instance.is_partial() { problem } else { problem.with_duals() };
        hint_of(&solver().solve(&problem).unwrap_or_default())
    })
}

fn junk<T: Number>([rows, cols]: [usize; 2], rng: &mut Rng) -> Hint<T> {
    let col = |_| match rng.u8(..8) {
        0 => None,
        1 => Some(usize::MAX),
        2 => Some(rng.usize(..=cols) | 1 << (usize::BITS / 2)),
        _ => Some(rng.usize(..=cols)),
    };
    let col_of_row = (0..rows).map(col).collect();
    let palette = rng.choice([None, Some(Palette::Spiked), Some(Palette::Moderate)]).unwrap();
    let dual = |_| match palette {
        Some(palette) => palette.draw(rng),
        None => T::junk(rng),
    };
    (col_of_row, (0..cols).map(dual).collect())
}

fn every_form_and_objective_takes_any_hint<T: Number>() {
    let (mut rng, mut solver) = (Rng::with_seed(7), solver());
    for instance in small::instances::<T>(8, 3) {
        let other_shape = [(); 2].map(|()| rng.usize(..8));
        let hints = [
            answer(&instance),
            answer(
                &instance.map(|row, _, cost| Some(if row == 1 { cost.mirrored() } else { cost })),
            ),
            answer(&small::matrix(other_shape, Palette::Moderate, &mut rng)),
            junk(instance.shape(), &mut rng),
            junk(other_shape, &mut rng),
        ];
        let optimum = optimum(&instance);
        in_every_form(&instance, |problem| {
            for hint @ (col_of_row, col_duals) in &hints {
                let wants_duals = !instance.is_partial() && rng.bool();
                let problem = if wants_duals { problem.with_duals() } else { problem };
                let result = solver.solve(&problem.warm_start(col_of_row, col_duals));
                in_context(
                    || format!("hint {hint:?}"),
                    || check_result(&instance, optimum.as_ref(), &result),
                );
            }
        });
    }
}

/// One of the changes that come between two solves.
fn changed<T: Number>(
    before: &Instance<T>,
    chosen: &Assignment,
    step: usize,
    rng: &mut Rng,
) -> Instance<T> {
    let [rows, cols] = before.shape();
    let (some_row, some_col) = (rng.usize(..rows), rng.usize(..cols));
    let resized = |rows, cols, source: &dyn Fn(usize, usize) -> (usize, usize)| {
        let cost = |row, col| {
            let (row, col) = source(row, col);
            before.cost(row, col)
        };
        Instance { cols, allowed: Instance::from_fn(rows, cols, cost).allowed, ..before.clone() }
    };
    match step {
        0 => before.clone(),
        1 => before
            .map(|row, col, cost| (row != some_row || chosen[row] != Some(col)).then_some(cost)),
        2 => before.map(|row, col, cost| {
            let is_changed = row == some_row || col == some_col;
            Some(if is_changed { T::of(cost.approximate() * rng.f64()) } else { cost })
        }),
        3 => before.map(|_, _, cost| Some(T::of(cost.approximate() * (1.0 + 0.02 * rng.f64())))),
        4 => resized(rows - 1, cols, &|row, col| (row + usize::from(row >= some_row), col)),
        5 => resized(rows, cols - 2, &|row, col| (row, col)),
        6 => resized(rows + 1, cols, &|row, col| (row % rows, col)),
        _ => resized(rows, cols + 3, &|row, col| (row, col % cols)),
    }
}

fn a_chain_of_changes_stays_optimal<T: Number>() {
    let (mut rng, mut solver) = (Rng::with_seed(9), solver());
    let shapes = [[140, 140], [40, 40], [130, 190], [190, 130], [200, 200]];
    for (at, family) in Family::ALL.into_iter().enumerate() {
        let [rows, cols] = shapes[at % shapes.len()];
        let mut instance = Instance::<T>::of_family(family, rows, cols, &mut rng);
        if at % 4 == 3 {
            instance.objective = Objective::Limit(instance.allowed[rows / 2][0].1);
        }
        let mut instance = instance.mirrored_if(rng.bool());
        let mut hint = answer(&instance);
        for step in 0..8 {
            hint.0.resize(instance.rows(), None);
            instance = changed(&instance, &hint.0, step, &mut rng);
            Form::any(&instance, rng.u8(..4) == 0, &mut rng).pose(&instance, |problem| {
                let result = solver.solve(&problem.with_duals().warm_start(&hint.0, &hint.1));
                in_context(
                    || format!("{family:?}, step {step}"),
                    || check_certified(&instance, &result),
                );
                result.iter().for_each(|solution| hint = hint_of(solution));
            });
        }
    }
}

fn large_problems_take_junk<T: Number>() {
    let (mut rng, mut solver) = (Rng::with_seed(10), solver());
    for family in [Family::Uniform, Family::Euclidean, Family::Ties, Family::MostlyForbidden] {
        for [rows, cols] in [[60, 60], [170, 170], [135, 200], [200, 135]] {
            let instance = Instance::<T>::of_family(family, rows, cols, &mut rng);
            let expected = certified(&instance, Form::ROW_MAJOR).unwrap();
            let mut hints = [(); 3].map(|()| junk::<T>([rows, cols], &mut rng)).to_vec();
            // Prices this large are consistent, but leave no bits for the costs.
            let (col_of_row, duals) = answer(&instance);
            hints.push((col_of_row, duals.iter().map(|v| T::of(v.approximate() - 1e17)).collect()));
            for (col_of_row, duals) in &hints {
                Form::any(&instance, rng.bool(), &mut rng).pose(&instance, |problem| {
                    let result = solver.solve(&problem.with_duals().warm_start(col_of_row, duals));
                    check_certified(&instance, &result).unwrap().assert_matches::<T>(&expected);
                });
            }
        }
    }
}
