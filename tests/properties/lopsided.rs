//! Large problems in which most rows want the same few columns. Their prices are first estimated
//! from a miniature, which may be unlike the whole.

use std::mem::MaybeUninit;

use fastrand::Rng;
use hungarian::{Error, Matrix, Place, Problem, Solver};

use crate::common::certificate::certified;
use crate::common::families::Family;
use crate::common::forms::{Form, Layout};
use crate::common::instance::Instance;
use crate::common::number::Number;
use crate::common::{for_both_types, solver};

for_both_types!(in_each_kind_of_storage, with_pairs_that_a_miniature_lacks);

const SIDE: usize = 530;

fn in_each_kind_of_storage<T: Number>() {
    let mut rng = Rng::with_seed(61);
    for form in [Form::ROW_MAJOR, Form::COL_MAJOR, Form::by_row(Layout::OnDemand)] {
        let instance = Instance::<T>::of_family(Family::LowRank, SIDE, SIDE, &mut rng);
        assert!(certified(&instance.mirrored_if(rng.bool()), form).is_some());
    }
}

/// Some rows have only one good column, and a sample is unlikely to hold it for each of them.
fn with_pairs_that_a_miniature_lacks<T: Number>() {
    let mut rng = Rng::with_seed(62);
    let whole = Instance::<T>::of_family(Family::Shifted, SIDE, SIDE, &mut rng);
    for elsewhere in [None, Some(T::of(1e17))] {
        let is_bad = |row, col| row % 15 == 0 && col != row + 2;
        let instance =
            whole.map(|row, col, cost| if is_bad(row, col) { elsewhere } else { Some(cost) });
        assert!(certified(&instance, Form::ROW_MAJOR).is_some());
    }
}

#[test]
fn an_invalid_cost_is_placed_in_the_whole() {
    let mut costs = Family::Shifted.costs(SIDE, SIDE, &mut Rng::with_seed(63));
    // A patch that any even sample hits.
    let patch = (301..313).flat_map(|row| (100..112).map(move |col| row * SIDE + col));
    patch.for_each(|cell| costs[cell] = f64::NAN);
    let problem = Problem::new(Matrix::row_major(SIDE, SIDE, &costs).unwrap());
    let Err(Error::InvalidCost(Place { row: Some(row), col: Some(col) })) =
        solver().solve(&problem)
    else {
        panic!("no invalid cost was reported");
    };
    assert!(costs[row * SIDE + col].is_nan());
}

#[test]
fn the_largest_miniature_fits_the_promised_memory_and_a_small_stack() {
    const LARGE: usize = 1800;
    let costs = Family::LowRank.costs(LARGE, LARGE, &mut Rng::with_seed(64));
    let problem = Problem::new(Matrix::row_major(LARGE, LARGE, &costs).unwrap()).with_duals();
    let mut memory =
        vec![MaybeUninit::uninit(); Solver::memory_needed(LARGE, LARGE, 0, 0).unwrap()];
    let solution = std::thread::scope(|scope| {
        let solve = || Solver::with_memory(&mut memory).solve(&problem);
        let thread = std::thread::Builder::new().stack_size(64 << 10);
        thread.spawn_scoped(scope, solve).unwrap().join().unwrap()
    });
    assert_eq!(solution.unwrap().verify(&problem), Ok(()));
}
