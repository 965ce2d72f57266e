//! Dense problems beyond exhaustive search, proved by their duals. The sizes and families are
//! spread so that each of the engine's strategies is taken.

use fastrand::Rng;

use crate::common::certificate::certified;
use crate::common::families::Family;
use crate::common::forms::Form;
use crate::common::instance::{Instance, Objective};
use crate::common::number::Number;
use crate::common::{for_both_types, in_context, small};

for_both_types!(
    awkward_lengths,
    every_family_in_every_shape,
    every_family_in_32_bits,
    every_family_with_every_objective,
    every_form,
    the_largest_sizes,
);

/// Solves the family in either sense and in any dense form, packed ones most often.
fn check<T: Number>(family: Family, [rows, cols]: [usize; 2], rng: &mut Rng) {
    let mut instance = Instance::<T>::of_family(family, rows, cols, rng).mirrored_if(rng.bool());
    // The family's other extreme is a problem of another character.
    instance.maximize ^= rng.u8(..4) == 0;
    let forms = [Form::ROW_MAJOR, Form::COL_MAJOR, Form::any(&instance, false, rng)];
    let form = rng.choice(forms).unwrap();
    in_context(|| format!("{family:?}"), || assert!(certified(&instance, form).is_some()));
}

/// Integers are compared unconverted, against a limit that has been converted instead.
#[test]
fn limits_at_the_ends_of_32_bits() {
    let mut rng = Rng::with_seed(27);
    let (least, most) = (i64::from(i32::MIN), i64::from(i32::MAX));
    for (base, half) in
        [least + 2, -2, most - 5].into_iter().flat_map(|base| [(base, false), (base, true)])
    {
        let cost = |_, _| (rng.u8(..60) == 0).then(|| base + rng.i64(0..4));
        let matrix = Instance::<i64>::from_fn(131, 150, cost);
        for (limit, mirror) in (base..base + 7).flat_map(|limit| [(limit, false), (limit, true)]) {
            let instance = matrix.with(Objective::Limit(limit)).mirrored_if(mirror);
            assert!(certified(&instance, Form { half, ..Form::ROW_MAJOR }).is_some());
        }
    }
}

fn awkward_lengths<T: Number>() {
    let mut rng = Rng::with_seed(21);
    let around = [48, 64, 96, 128, 144, 192, 256].map(|len| [len - 1, len, len + 1]);
    for len in (6..=41).chain(around.into_iter().flatten()) {
        let other = rng.usize(1..len);
        for shape in [[len, len], [len, len], [other, len], [len, other]] {
            check::<T>(rng.choice(Family::ALL).unwrap(), shape, &mut rng);
        }
    }
}

fn every_family_in_every_shape<T: Number>() {
    let mut rng = Rng::with_seed(22);
    for family in Family::ALL {
        for [short, long] in [[100, 100], [210, 210], [199, 217], [90, 333], [7, 2050]] {
            check::<T>(family, [short, long], &mut rng);
            check::<T>(family, [long, short], &mut rng);
        }
    }
}

fn every_family_in_32_bits<T: Number>() {
    let mut rng = Rng::with_seed(23);
    let narrowed = |cost: T| T::of(f64::from(cost.approximate().min(2e9) as f32));
    for family in Family::ALL {
        for ([rows, cols], by_column) in
            [([57, 57], false), ([163, 163], true), ([185, 141], false)]
        {
            let instance = Instance::<T>::of_family(family, rows, cols, &mut rng)
                .map(|_, _, cost| Some(narrowed(cost)))
                .mirrored_if(rng.bool());
            let form = Form { by_column, half: true, ..Form::ROW_MAJOR };
            in_context(|| format!("{family:?}"), || assert!(certified(&instance, form).is_some()));
        }
    }
}

fn every_family_with_every_objective<T: Number>() {
    let mut rng = Rng::with_seed(24);
    let shapes = [[160, 160], [140, 175], [175, 140], [45, 52], [260, 40]];
    for family in Family::ALL {
        for shape @ [rows, cols] in rng.choose_multiple(shapes, 2) {
            let matrix = Instance::<T>::of_family(family, rows, cols, &mut rng);
            // The best of a few costs, so that some lines are worth skipping and some are not.
            let costs: Vec<_> = matrix.entries().map(|(_, _, cost)| cost).collect();
            let tries = rng.choice([1, 10, 100]).unwrap();
            let draw = |rng: &mut Rng| {
                let samples = (0..tries).map(|_| costs[rng.usize(..costs.len())]);
                samples.reduce(|a, b| if b < a { b } else { a }).unwrap()
            };
            for objective in small::objectives(shape, &mut rng, draw) {
                let instance = matrix.with(objective).mirrored_if(rng.bool());
                let form = Form::any(&instance, rng.u8(..5) == 0, &mut rng);
                in_context(|| format!("{family:?}"), || certified(&instance, form));
            }
        }
    }
}

fn every_form<T: Number>() {
    let mut rng = Rng::with_seed(25);
    let product = Instance::<T>::of_family(Family::ShuffledProduct, 135, 135, &mut rng);
    let ties = Instance::<T>::of_family(Family::Ties, 150, 131, &mut rng).mirrored_if(true);
    let equal_rows = Instance::from_fn(133, 140, |_, col| Some(T::of((col * 37 % 101) as f64)));
    let equal_cols = Instance::from_fn(140, 133, |row, _| Some(T::of((row * 37 % 101) as f64)));
    for instance in [product, ties, equal_rows, equal_cols] {
        for form in Form::all(&instance) {
            assert!(certified(&instance, form).is_some());
        }
    }
}

fn the_largest_sizes<T: Number>() {
    let mut rng = Rng::with_seed(26);
    for family in Family::ALL {
        let shapes = [[520, 520], [701, 701], [513, 560], [640, 575]];
        check::<T>(family, rng.choice(shapes).unwrap(), &mut rng);
    }
}
