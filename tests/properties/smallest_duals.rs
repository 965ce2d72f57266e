//! The smallest duals, against Bellman and Ford's method in exact arithmetic.

use fastrand::Rng;
use hungarian::{Error, Problem, Solution};

use crate::common::certificate::check_duals;
use crate::common::families::{Family, Graph};
use crate::common::forms::{Form, in_every_form};
use crate::common::instance::{Instance, Objective};
use crate::common::number::{Exact, Number, magnitude};
use crate::common::small::{self, Palette};
use crate::common::{for_both_types, solver};
use crate::large_sparse::graph;

for_both_types!(
    small_problems_in_every_form,
    prices_that_an_auction_or_a_hint_has_moved,
    other_objectives_and_calls_refuse,
);

/// The longer side's greatest duals at or under 0, negated when maximising.
fn bellman_ford<T: Number>(instance: &Instance<T>, solution: &Solution<T>) -> Vec<Exact> {
    let tall = instance.rows() > instance.cols;
    let signed = |cost: T| if instance.maximize { -cost.exact() } else { cost.exact() };
    let steps: Vec<_> = (instance.entries())
        .map(|(row, col, cost)| {
            let (own_row, own_col) = match tall {
                true => (solution.row_of_col()[col].unwrap(), col),
                false => (row, solution.col_of_row()[row].unwrap()),
            };
            let length = signed(cost) - signed(instance.cost(own_row, own_col).unwrap());
            if tall { (own_row, row, length) } else { (own_col, col, length) }
        })
        .collect();
    let mut duals = vec![Exact::ZERO; instance.rows().max(instance.cols)];
    for _ in 0..instance.most_pairs() {
        let mut changed = false;
        for (from, to, length) in &steps {
            let dual = &duals[*from] + length;
            if dual < duals[*to] {
                (duals[*to], changed) = (dual, true);
            }
        }
        if !changed {
            break;
        }
    }
    duals
}

fn check<T: Number>(instance: &Instance<T>, problem: Problem<'_, T>) {
    let solution = match solver().solve(&problem.smallest_duals()) {
        Err(Error::Infeasible) => return,
        outcome => outcome.unwrap(),
    };
    let size = instance.check_valid(&solution).size;
    check_duals(instance, &solution);
    let tall = instance.rows() > instance.cols;
    let Ok(duals) = (if tall { solution.row_duals() } else { solution.col_duals() }) else {
        return;
    };
    for (&dual, expected) in duals.iter().zip(bellman_ford(instance, &solution)) {
        let dual = if instance.maximize { -dual.exact() } else { dual.exact() };
        assert!(dual <= Exact::ZERO, "a dual has the wrong sign");
        let tolerance = T::tolerance(&(&size + magnitude(expected.clone())));
        assert!(magnitude(dual - expected) <= tolerance, "{duals:?} are not the smallest");
    }
}

fn small_problems_in_every_form<T: Number>() {
    let mut rng = Rng::with_seed(131);
    for palette in [Palette::Ties, Palette::Moderate, Palette::Fine, Palette::Spiked, Palette::Wild]
    {
        for shape in [[0, 2], [1, 1], [3, 3], [6, 6], [3, 6], [6, 3], [5, 6], [6, 5]].repeat(3) {
            let instance = small::matrix::<T>(shape, palette, &mut rng).mirrored_if(rng.bool());
            in_every_form(&instance, |problem| check(&instance, problem));
        }
    }
}

fn prices_that_an_auction_or_a_hint_has_moved<T: Number>() {
    let mut rng = Rng::with_seed(132);
    let mut instances = Vec::new();
    for shape in [[600, 600], [300, 310], [310, 300]] {
        instances.extend(Graph::ALL.map(|kind| (graph::<T>(kind, shape, 5, &mut rng), true)));
    }
    for [rows, cols] in [[130, 130], [20, 140], [140, 20]] {
        let family = rng.choice(Family::ALL).unwrap();
        instances.push((Instance::of_family(family, rows, cols, &mut rng), false));
    }
    for (instance, sparse) in instances {
        let instance = instance.mirrored_if(rng.bool());
        let hints: Vec<_> = (0..instance.cols).map(|_| T::of(rng.i32(-99..99).into())).collect();
        Form::any(&instance, sparse, &mut rng).pose(&instance, |problem| {
            check(&instance, if rng.bool() { problem.warm_start(&[], &hints) } else { problem })
        });
    }
}

fn other_objectives_and_calls_refuse<T: Number>() {
    let instance = Instance::from_rows(&[[1.0, 2.0].map(T::of), [4.0, 3.0].map(T::of)]);
    let refuses = |error| assert!(matches!(error, Some(Error::Unsupported(_))), "{error:?}");
    for objective in
        [Objective::Partial, Objective::Limit(T::of(9.0)), Objective::Skips([None, None])]
    {
        Form::ROW_MAJOR.pose(&instance.with(objective), |problem| {
            refuses(solver().solve(&problem.smallest_duals()).err())
        });
    }
    Form::ROW_MAJOR
        .pose(&instance, |problem| refuses(solver().bottleneck(&problem.smallest_duals()).err()));
}
