//! König's cover.

use fastrand::Rng;
use hungarian::Error;

use crate::common::certificate::{check_cover, largest_matching};
use crate::common::exhaustive::optimum;
use crate::common::forms::{Form, in_every_form};
use crate::common::instance::{Instance, Objective};
use crate::common::number::Number;
use crate::common::{for_both_types, small, solver};

for_both_types!(
    every_form_and_objective_is_covered_or_refused,
    large_graphs_are_covered,
    the_crowded_rows_are_left_outside,
);

fn every_form_and_objective_is_covered_or_refused<T: Number>() {
    let mut solver = solver();
    for instance in small::instances::<T>(18, 5) {
        let most = (!instance.prices_skipping())
            .then(|| optimum(&instance.with(Objective::Partial)).unwrap().pairs);
        in_every_form(&instance, |problem| match (solver.cover(&problem), most) {
            (Ok(cover), Some(most)) => assert_eq!(check_cover(&instance, &cover), most),
            (Err(Error::Unsupported(_)), None) => {}
            (result, _) => panic!("{result:?}"),
        });
    }
}

fn large_graphs_are_covered<T: Number>() {
    let mut rng = Rng::with_seed(19);
    for [rows, cols] in [[65, 63], [300, 300], [150, 400], [400, 150]] {
        for degree in [1, 2, 3, 40] {
            let cost = |_, _| (rng.usize(..cols) < degree).then(|| T::of(rng.f64() * 100.0));
            let instance = Instance::from_fn(rows, cols, cost).mirrored_if(rng.bool());
            let [dense, sparse] = [false, true]
                .map(|sparse| largest_matching(&instance, Form::any(&instance, sparse, &mut rng)));
            assert_eq!(dense, sparse);
        }
    }
}

fn the_crowded_rows_are_left_outside<T: Number>() {
    let is_crowded = [true, false, true, false, true];
    let allowed = |row: usize, col| (!is_crowded[row] || col % 3 == 1).then(T::default);
    in_every_form(&Instance::from_fn(5, 5, allowed), |problem| {
        let cover = solver().cover(&problem).unwrap();
        assert_eq!(cover.rows(), is_crowded.map(|crowded| !crowded));
        assert_eq!(cover.cols(), [false, true, false, false, true]);
    });
}
