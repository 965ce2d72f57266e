//! The k best over subsets, against the full list of each subset's assignments.

use std::collections::HashSet;

use fastrand::Rng;
use hungarian::{Error, Matrix, Metric, Problem, Subsets};

use crate::common::exhaustive::ranked;
use crate::common::forms::Form;
use crate::common::instance::{Instance, Objective, Score};
use crate::common::number::{Number, magnitude};
use crate::common::small::{self, Palette};
use crate::common::{for_both_types, in_context, solver};

for_both_types!(every_form_and_objective_is_ranked_over_subsets);

fn lines_of(mask: &[bool], subset: usize, lines: usize) -> Vec<usize> {
    (0..lines).filter(|line| mask[subset * lines + line]).collect()
}

fn part<T: Number>(whole: &Instance<T>, lines: &[Vec<usize>; 2]) -> Instance<T> {
    let objective = match &whole.objective {
        Objective::Skips(sides) => Objective::Skips([0, 1].map(|side| {
            sides[side].as_ref().map(|costs| lines[side].iter().map(|&line| costs[line]).collect())
        })),
        objective => objective.clone(),
    };
    let costs = Instance::from_fn(lines[0].len(), lines[1].len(), |i, j| {
        whole.cost(lines[0][i], lines[1][j])
    });
    Instance { maximize: whole.maximize, objective, ..costs }
}

fn every_form_and_objective_is_ranked_over_subsets<T: Number>() {
    let (rng, mut solver) = (&mut Rng::with_seed(1), solver());
    for instance in small::instances::<T>(2, 3) {
        let (count, shape, k) = (rng.usize(1..7), instance.shape(), rng.usize(1..14));
        let masks =
            shape.map(|lines| (0..count * lines).map(|_| rng.u8(..4) > 0).collect::<Vec<_>>());
        let weights: Vec<T> = (0..count).map(|_| Palette::Moderate.draw(rng)).collect();
        let lines = |subset| [0, 1].map(|side| lines_of(&masks[side], subset, shape[side]));
        let weighed = |subset: usize, score: Score| {
            let weight = weights[subset].exact();
            let size = score.size + magnitude(weight.clone()) + magnitude(score.objective.clone());
            Score {
                objective: score.objective + if instance.maximize { -weight } else { weight },
                size,
                ..score
            }
        };
        let of_subset = |subset| {
            ranked(&part(&instance, &lines(subset)))
                .into_iter()
                .map(move |each| weighed(subset, each.0))
        };
        let mut expected: Vec<_> = (0..count).flat_map(of_subset).collect();
        expected.sort();

        let subsets = Subsets::new(count).weights(&weights).rows(&masks[0]).cols(&masks[1]);
        let form = Form::any(&instance, rng.bool(), rng);
        let result = form.pose(&instance, |problem| solver.k_best_subsets(&problem, &subsets, k));
        in_context(
            || format!("{form:?} {instance} {subsets:?} {result:?}"),
            || {
                let Ok(found) = &result else {
                    return assert!(expected.is_empty() && result == Err(Error::Infeasible));
                };
                let distinct: HashSet<_> = found
                    .iter()
                    .map(|each| (each.subset(), each.solution().col_of_row()))
                    .collect();
                assert_eq!([found.len(), distinct.len()], [k.min(expected.len()); 2]);
                // A float objective that overflows has no place in the order.
                if !T::is_integer() && found.iter().any(|each| each.objective().is_err()) {
                    return;
                }
                for (each, expected) in found.iter().zip(&expected) {
                    let (own, links) = (lines(each.subset()), each.solution().col_of_row());
                    assert_eq!(each.solution().row_of_col(), instance.row_of_col(links));
                    let inside: Vec<_> = own[0]
                        .iter()
                        .map(|&row| Some(own[1].binary_search(&links[row]?).unwrap()))
                        .collect();
                    let score =
                        weighed(each.subset(), part(&instance, &own).score(&inside).unwrap());
                    assert_eq!(score.pairs, each.solution().pairs().count());
                    score.assert_matches::<T>(expected);
                    if let Ok(given) = each.objective().map(T::exact) {
                        let objective = if instance.maximize { -given } else { given };
                        Score { objective, ..score.clone() }.assert_matches::<T>(&score);
                    }
                }
            },
        );
    }
}

#[test]
fn points_a_cutoff_and_forbidden_subsets() {
    let problem =
        Problem::new(Matrix::points(1, &[0.0, 10.0], &[1.0, 12.0], Metric::Manhattan).unwrap());
    let masks = [true, false, false, true, true, true];
    let subsets = Subsets::new(3).weights(&[0.5, 0.0, f64::INFINITY]).rows(&masks);
    let best = solver().k_best_subsets(&problem.cutoff(12.5), &subsets, 9).unwrap();
    let found = best.iter().map(|each| (each.subset(), each.objective().unwrap()));
    assert!(found.eq([(0, 1.5), (1, 2.0), (1, 9.0)]));
    assert_eq!(solver().k_best_subsets(&problem.cutoff(1.5), &subsets, 9), Err(Error::CutOff));
    assert_eq!(solver().k_best_subsets(&problem, &Subsets::new(0), 9), Ok(vec![]));
    for bad in [Subsets::new(2).rows(&masks), Subsets::new(1).weights(&[0.0; 2])] {
        assert!(matches!(
            solver().k_best_subsets(&problem, &bad, 1),
            Err(Error::InvalidArgument(..))
        ));
    }
    let nan = Subsets::new(1).weights(&[f64::NAN]);
    assert!(matches!(solver().k_best_subsets(&problem, &nan, 1), Err(Error::InvalidCost(_))));
}
