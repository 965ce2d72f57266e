//! Problems that are large enough for lists, subsamples and lending, proved by their duals.

use fastrand::Rng;
use hungarian::{Solution, VectorLevel};

use super::oracle::Bounded;
use crate::common::families::Family;
use crate::common::forms::Form;
use crate::common::instance::{Instance, Objective};
use crate::common::number::Number;
use crate::common::small::skip_costs;
use crate::common::{for_both_types, in_context, solver};

for_both_types!(every_shape_and_objective_is_proved, warm_starts_are_proved);

/// A shape, the [minimum, maximum] of its rows and of its columns, and a fixed number of pairs.
type Layout = ([usize; 2], [[usize; 2]; 2], Option<usize>);

pub const LAYOUTS: [Layout; 11] = [
    ([900, 4], [[1, 1], [0, 230]], None),
    ([60, 140], [[3, 3], [1, 2]], None),
    ([600, 7], [[0, 2], [80, 110]], None),
    ([3, 700], [[100, 200], [0, 1]], None),
    ([5, 300], [[0, 120], [0, 3]], Some(450)),
    ([135, 140], [[0, 1], [0, 1]], Some(100)),
    ([131, 133], [[0, 3], [1, 4]], Some(260)),
    ([30, 35], [[5, 20], [0, 15]], None),
    ([129, 132], [[10, 30], [0, 20]], None),
    ([600, 130], [[0, 1], [3, 6]], None),
    ([400, 12], [[0, 1], [10, 40]], Some(300)),
];

const FAMILIES: [Family; 8] = {
    use Family::*;
    [Uniform, Ties, FewValues, Euclidean, Product, DuplicateRows, MostlyForbidden, MostlyBlockers]
};

pub fn laid_out<T: Number>(
    (shape, bounds, fixed): Layout,
    family: Family,
    rng: &mut Rng,
) -> Bounded<T> {
    let instance = Instance::of_family(family, shape[0], shape[1], rng);
    Bounded { fixed, ..Bounded::uniform(instance, bounds) }
}

/// Gives some lines more places, some none, and the problem an objective.
fn vary<T: Number>(bounded: &mut Bounded<T>, rng: &mut Rng) {
    for side in (0..2).filter(|_| bounded.fixed.is_none()) {
        let lines = bounded.minima[side].iter_mut().zip(&mut bounded.maxima[side]);
        for (min, max) in lines.take(rng.usize(..3) * 20) {
            *max = *max * rng.usize(..5) / 2;
            *min = (*min).min(*max);
        }
    }
    let costs: Vec<_> = bounded.instance.entries().map(|entry| entry.2).collect();
    let draw = |rng: &mut Rng| *rng.choice(&costs).unwrap();
    bounded.instance.objective = match rng.u8(..4) {
        0 if bounded.fixed.is_none() => Objective::Limit(draw(rng)),
        1 if bounded.fixed.is_none() => Objective::Skips(
            bounded.instance.shape().map(|lines| skip_costs(lines, 0.02, rng, draw)),
        ),
        _ => Objective::Full,
    };
    bounded.instance = bounded.instance.clone().mirrored_if(rng.bool());
}

fn every_shape_and_objective_is_proved<T: Number>() {
    let (mut rng, mut solved) = (Rng::with_seed(130), 0);
    for layout in LAYOUTS {
        for family in FAMILIES {
            let mut bounded = laid_out::<T>(layout, family, &mut rng);
            vary(&mut bounded, &mut rng);
            let form = Form::any(&bounded.instance, rng.u8(..4) == 0, &mut rng);
            solved +=
                in_context(|| format!("{family:?}"), || bounded.certified(form)).iter().count();
        }
    }
    assert!(solved > 40, "only {solved} are feasible");
}

/// The partial optimum is that of as many pairs as the cover allows.
#[test]
fn partial_problems_get_the_most_pairs() {
    let mut rng = Rng::with_seed(131);
    for (shape, bounds, _) in LAYOUTS {
        let full =
            laid_out::<i64>((shape, bounds.map(|[_, max]| [0, max]), None), Family::Ties, &mut rng);
        // Most rows may have only the first third of the columns.
        let instance = full
            .instance
            .map(|row, col, cost| (row % 5 == 0 || col < shape[1] / 3).then_some(cost));
        let partial = Bounded { instance: instance.with(Objective::Partial), ..full.clone() };
        let form = Form::any(&instance, rng.bool(), &mut rng);
        let (score, cover) = partial.pose(form, |problem| {
            (
                partial.check_valid(&solver().solve(&problem).unwrap()),
                solver().cover(&problem).unwrap(),
            )
        });
        assert_eq!(partial.blame(&cover), None);
        let fixed = Bounded { instance, fixed: Some(cover.matching().pairs().count()), ..full };
        assert_eq!(score, fixed.check_valid(&fixed.certified(form).unwrap()));
    }
}

fn duals<T: Number>(solution: &Solution<T>) -> [Vec<T>; 2] {
    [solution.row_duals(), solution.col_duals()].map(|duals| duals.unwrap().to_vec())
}

fn warm_starts_are_proved<T: Number>() {
    let mut rng = Rng::with_seed(132);
    for layout in LAYOUTS {
        let [bounded, other] = [(); 2].map(|()| laid_out::<T>(layout, Family::Euclidean, &mut rng));
        let [good, stale] =
            [&bounded, &other].map(|of| duals(&of.certified(Form::ROW_MAJOR).unwrap()));
        let junk = layout.0.map(|lines| (0..lines).map(|_| T::junk(&mut rng)).collect());
        bounded.pose(Form::any(&bounded.instance, rng.bool(), &mut rng), |problem| {
            for [of_rows, of_cols] in &[good, stale, junk] {
                let problem = problem.with_duals().warm_start_from_duals(of_rows, of_cols);
                let solution = solver().solve(&problem).unwrap();
                bounded.check_valid(&solution);
                bounded.check_duals(&solution);
            }
        });
    }
}

/// A hinted price that is too low gives its column places that it must give back, filled or not.
#[test]
fn hints_that_promise_too_many_places_are_corrected() {
    let mut rng = Rng::with_seed(135);
    for round in 0..200 {
        let instance = Instance::from_fn(12, 12, |_, _| Some(rng.i64(0..5)));
        let mut bounded = Bounded::uniform(instance, [[0, 1], [0, 12]]);
        bounded.maxima[1].fill_with(|| [0, 1, 2, 12][rng.usize(..4)]);
        bounded.fixed = Some(rng.usize(..=bounded.most_pairs()));
        let hints = [(); 2].map(|()| [(); 12].map(|()| rng.i64(-6..3)));
        bounded.pose([Form::ROW_MAJOR, Form::CSR][round % 2], |problem| {
            let problem = problem.with_duals().warm_start_from_duals(&hints[0], &hints[1]);
            let solution = solver().solve(&problem).unwrap();
            bounded.check_valid(&solution);
            bounded.check_duals(&solution);
        });
    }
}

/// Students rank projects, and agree on which are good. Prices from a subsample then promise the
/// unpopular projects more students than they get.
#[test]
fn tied_ranks_with_minima_are_proved() {
    let mut rng = Rng::with_seed(136);
    for _ in 0..40 {
        let appeal = [(); 20].map(|()| 3.0 * rng.f64());
        let wishes = |_| {
            let liking = appeal.map(|appeal| appeal - (-rng.f64().ln()).ln());
            let rank = |own: &f64| liking.iter().filter(|&other| other >= own).count() as i64;
            liking
                .iter()
                .map(rank)
                .map(|rank| if rank <= 4 { rank } else { 100 })
                .enumerate()
                .collect()
        };
        let instance = Instance::from_lists(appeal.len(), (0..320).map(wishes).collect());
        assert!(Bounded::uniform(instance, [[0, 1], [8, 20]]).certified(Form::ROW_MAJOR).is_some());
    }
}

/// As in a round of k-means, which moves the centres a little.
#[test]
fn a_warm_start_from_a_similar_problem_saves_work() {
    let mut rng = Rng::with_seed(133);
    let before =
        laid_out::<f64>(([2000, 10], [[1, 1], [0, 200]], None), Family::Euclidean, &mut rng);
    let [of_rows, of_cols] = duals(&before.certified(Form::ROW_MAJOR).unwrap());
    let instance = before.instance.map(|_, _, cost| Some(cost + 1e-4 * rng.f64()));
    Bounded { instance, ..before }.pose(Form::ROW_MAJOR, |problem| {
        let [cold, warm] =
            [problem, problem.warm_start_from_duals(&of_rows, &of_cols)].map(|problem| {
                let mut solver = solver();
                solver.solve(&problem).unwrap();
                solver.statistics()
            });
        assert!(warm.visits() < cold.visits(), "{warm}, against {cold}");
    });
}

#[test]
fn every_vector_level_gives_the_same_pairs() {
    let mut rng = Rng::with_seed(134);
    for layout in LAYOUTS {
        for family in [Family::FewValues, Family::Ties] {
            let bounded = laid_out::<i64>(layout, family, &mut rng);
            bounded.pose(Form::any(&bounded.instance, false, &mut rng), |problem| {
                let expected = solver().solve(&problem).unwrap();
                for level in VectorLevel::available() {
                    let mut solver = solver();
                    solver.set_vector_level(level).unwrap();
                    assert!(solver.solve(&problem).unwrap() == expected, "{level:?} differs");
                }
            });
        }
    }
}
