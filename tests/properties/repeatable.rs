//! The same call gives the same answer on every run, vector level and thread count.

use fastrand::Rng;
use hungarian::{Problem, Solver, VectorLevel};

use crate::common::certificate::check_certified;
use crate::common::families::{Family, Graph};
use crate::common::forms::Form;
use crate::common::instance::{Instance, Objective};
use crate::common::number::Number;
use crate::common::{for_both_types, in_context, solver, solver_with_threads};
use crate::large_sparse::graph;

for_both_types!(
    dense_solves_repeat,
    solves_on_threads_repeat,
    sparse_solves_repeat,
    the_other_calls_repeat
);

/// One solver for each vector level and some thread counts. They are kept from problem to problem,
/// so that anything left in their memory shows.
struct Panel(Vec<Solver<'static>>);

impl Panel {
    fn new() -> Self {
        let at_level = |level| {
            let mut solver = solver();
            solver.set_vector_level(level).unwrap();
            assert_eq!(solver.vector_level(), level);
            solver
        };
        Self(
            VectorLevel::available().map(at_level).chain([2, 3].map(solver_with_threads)).collect(),
        )
    }

    fn agree<R: PartialEq>(&mut self, call: impl Fn(&mut Solver<'static>) -> R) -> R {
        let expected = call(&mut solver());
        for solver in &mut self.0 {
            assert!(call(solver) == expected, "{solver:?} gives another answer");
        }
        expected
    }

    fn agree_on_optimum<T: Number>(&mut self, instance: &Instance<T>, form: Form) {
        form.pose(instance, |problem| {
            let problem = problem.with_duals();
            self.agree(|solver| {
                let result = solver.solve(&problem);
                if solver.vector_level() == VectorLevel::Portable {
                    assert!(check_certified(instance, &result).is_some());
                }
                result.unwrap().col_of_row().to_vec()
            });
        });
    }
}

fn dense_solves_repeat<T: Number>() {
    let (mut rng, mut panel) = (Rng::with_seed(30), Panel::new());
    for family in Family::ALL {
        for lens in [6..20, 20..128, 129..200] {
            let [rows, cols] = [(); 2].map(|()| rng.usize(lens.clone()));
            for cols in [rows, cols] {
                let mut instance = Instance::<T>::of_family(family, rows, cols, &mut rng);
                if rng.u8(..4) == 0 {
                    instance.objective = Objective::Limit(
                        instance.allowed[rows / 2].first().map_or(T::default(), |e| e.1),
                    );
                }
                let instance = instance.mirrored_if(rng.bool());
                let forms = [Form::ROW_MAJOR, Form::any(&instance, false, &mut rng)];
                let form = rng.choice(forms).unwrap();
                in_context(|| format!("{family:?}"), || panel.agree_on_optimum(&instance, form));
            }
        }
    }
}

/// Large enough for one solve to be shared among threads.
fn solves_on_threads_repeat<T: Number>() {
    let (mut rng, mut panel) = (Rng::with_seed(31), Panel::new());
    for (family, [rows, cols]) in [
        (Family::Ties, [1500, 1500]),
        (Family::Euclidean, [450, 450]),
        (Family::ShuffledProduct, [300, 300]),
        (Family::FewValues, [4000, 300]),
    ] {
        let instance = Instance::<T>::of_family(family, rows, cols, &mut rng);
        in_context(|| format!("{family:?}"), || panel.agree_on_optimum(&instance, Form::ROW_MAJOR));
    }
}

fn sparse_solves_repeat<T: Number>() {
    let (mut rng, mut panel) = (Rng::with_seed(32), Panel::new());
    for kind in Graph::ALL {
        for shape in [[40, 40], [1200, 1200], [700, 650]] {
            let instance = graph::<T>(kind, shape, 9, &mut rng);
            panel.agree_on_optimum(&instance, Form::any(&instance, true, &mut rng));
        }
    }
}

fn the_other_calls_repeat<T: Number>() {
    let (mut rng, mut panel) = (Rng::with_seed(33), Panel::new());
    for family in [Family::Ties, Family::FewValues, Family::DuplicateRows, Family::Banded] {
        for [rows, cols] in [[19, 19], [133, 141]] {
            let instance = Instance::<T>::of_family(family, rows, cols, &mut rng);
            let stale = Instance::<T>::of_family(family, rows, cols, &mut rng);
            let hint = Form::ROW_MAJOR.pose(&stale, |p| solver().solve(&p.with_duals()).unwrap());
            Form::ROW_MAJOR.pose(&instance, |problem: Problem<'_, T>| {
                let warm = problem.warm_start(hint.col_of_row(), hint.col_duals().unwrap());
                panel.agree(|solver| {
                    let mut found = solver.k_best(&problem, 4).unwrap();
                    found.push(solver.bottleneck(&problem).unwrap());
                    found.push(solver.solve(&warm).unwrap());
                    found.push(solver.solve(&problem.partial()).unwrap());
                    found.push(solver.cover(&problem).unwrap().matching().clone());
                    found.iter().map(|each| each.col_of_row().to_vec()).collect::<Vec<_>>()
                });
            });
        }
    }
}

#[test]
fn the_default_level_is_the_best_and_missing_ones_are_refused() {
    let available: Vec<_> = VectorLevel::available().collect();
    assert_eq!(available[0], VectorLevel::Portable);
    assert_eq!(Some(&solver().vector_level()), available.last());
    for level in [VectorLevel::Sse2, VectorLevel::Avx512, VectorLevel::Neon] {
        assert_eq!(solver().set_vector_level(level).is_ok(), available.contains(&level));
    }
}
