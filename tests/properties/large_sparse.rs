//! Large sparse problems, proved by their duals.

use fastrand::Rng;

use crate::common::certificate::certified;
use crate::common::families::Graph;
use crate::common::forms::Form;
use crate::common::instance::{Instance, Objective};
use crate::common::number::Number;
use crate::common::{for_both_types, in_context, small};

for_both_types!(every_graph_in_every_shape, every_objective, the_largest_size, one_long_path);

pub fn graph<T: Number>(
    kind: Graph,
    shape: [usize; 2],
    degree: usize,
    rng: &mut Rng,
) -> Instance<T> {
    // Thirds make floats round.
    let entry = |(col, cost): (usize, f64)| {
        (col, T::of(if kind == Graph::Tied { cost } else { cost / 3.0 }))
    };
    let lists = kind.lists(shape, degree, rng).map(|list| list.into_iter().map(entry).collect());
    Instance::from_lists(shape[1], lists.collect())
}

fn is_feasible<T: Number>(instance: Instance<T>, rng: &mut Rng) -> bool {
    let instance = instance.mirrored_if(rng.bool());
    certified(&instance, Form::any(&instance, true, rng)).is_some()
}

fn every_graph_in_every_shape<T: Number>() {
    let mut rng = Rng::with_seed(27);
    for kind in Graph::ALL {
        for shape in [[2000, 2000], [1500, 1530], [1530, 1500], [300, 4000], [4000, 300]] {
            for degree in [1, 3, 12] {
                let instance = graph::<T>(kind, shape, degree, &mut rng);
                in_context(
                    || format!("{kind:?} {degree}"),
                    || assert!(is_feasible(instance, &mut rng)),
                );
            }
        }
    }
}

fn every_objective<T: Number>() {
    let mut rng = Rng::with_seed(28);
    for kind in Graph::ALL {
        for (shape, kept) in
            [([900, 900], 1.0), ([900, 900], 0.4), ([700, 900], 0.6), ([900, 700], 0.6)]
        {
            let matrix = graph::<T>(kind, shape, 7, &mut rng)
                .map(|_, _, cost| (rng.f64() < kept).then_some(cost));
            let costs: Vec<_> = matrix.entries().map(|(_, _, cost)| cost).collect();
            for objective in small::objectives(shape, &mut rng, |rng| *rng.choice(&costs).unwrap())
            {
                in_context(
                    || format!("{kind:?}"),
                    || is_feasible(matrix.with(objective), &mut rng),
                );
            }
        }
    }
}

fn the_largest_size<T: Number>() {
    let mut rng = Rng::with_seed(29);
    for kind in [Graph::Random, Graph::Nearby] {
        let instance = graph::<T>(kind, [20_000, 20_000], 8, &mut rng);
        in_context(|| format!("{kind:?}"), || assert!(is_feasible(instance, &mut rng)));
    }
}

/// Every row prefers the next row's column, and the last has only its own. A recursive search
/// would overflow the stack.
fn one_long_path<T: Number>() {
    const LEN: usize = 20_000;
    let list = |row: usize| vec![(row, T::of(5.0)), ((row + 1).min(LEN - 1), T::of(1.0))];
    let instance = Instance::from_lists(LEN, (0..LEN).map(list).collect());
    for objective in [Objective::Full, Objective::Partial] {
        assert_eq!(certified(&instance.with(objective), Form::CSR).unwrap().pairs, LEN);
    }
}
