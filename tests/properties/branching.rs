//! Resuming and cutoffs, against exhaustive search and dual certificates.

use fastrand::Rng;
use hungarian::{Error, Solution};

use crate::common::certificate::check_certified;
use crate::common::exhaustive::{check_result, optimum, ranked};
use crate::common::families::Family;
use crate::common::forms::Form;
use crate::common::instance::{Instance, Objective};
use crate::common::number::Number;
use crate::common::small::{self, Palette};
use crate::common::{for_both_types, in_context, solver};

for_both_types!(
    small_dives_stay_optimal,
    large_dives_are_proved_and_read_little,
    false_promises_give_valid_assignments,
    a_cutoff_divides_the_objectives_exactly,
    a_cutoff_shortens_the_search,
);

/// Makes some costs worse, or replaces a row, whose link it then takes from the hints.
fn branch<T: Number>(
    parent: &Instance<T>,
    links: &mut [Option<usize>],
    rng: &mut Rng,
    draw: impl Fn(&mut Rng) -> T,
) -> Instance<T> {
    let (row, col) = (rng.usize(..parent.rows()), rng.usize(..parent.cols));
    let chosen = links[row];
    match rng.u8(..4) {
        0 => parent.map(|i, j, cost| (i != row || Some(j) != chosen).then_some(cost)),
        1 => parent.map(|i, j, cost| (i != row || j == col).then_some(cost)),
        2 => parent.map(|i, j, cost| {
            let other = if i == row || j == col { draw(rng) } else { cost };
            Some(if parent.is_worse(other, cost) { other } else { cost })
        }),
        _ => {
            links[row] = None;
            let mut child = parent.clone();
            child.allowed[row] = (0..parent.cols).map(|col| (col, draw(rng))).collect();
            child
        }
    }
}

fn resumed<T: Number>(
    (instance, form): (&Instance<T>, Form),
    (links, parent): (&[Option<usize>], &Solution<T>),
    cutoff: Option<T>,
) -> (Result<Solution<T>, Error>, hungarian::Statistics) {
    let mut solver = solver();
    let result = form.pose(instance, |problem| {
        let problem =
            problem.resume(links, parent.row_duals().unwrap(), parent.col_duals().unwrap());
        solver.solve(&cutoff.map_or(problem, |cutoff| problem.cutoff(cutoff)))
    });
    (result, solver.statistics())
}

fn with_duals<T: Number>(instance: &Instance<T>) -> Option<Solution<T>> {
    let solution = Form::ROW_MAJOR.pose(instance, |problem| solver().solve(&problem.with_duals()));
    solution.ok().filter(|solution| solution.row_duals().is_ok())
}

/// For whole numbers of a modest size.
fn objective<T: Number>(instance: &Instance<T>, links: &[Option<usize>]) -> f64 {
    let whole = instance.score(links).unwrap().objective / T::of(1.0).exact();
    f64::from(i32::try_from(whole).unwrap()) * if instance.maximize { -1.0 } else { 1.0 }
}

fn small_dives_stay_optimal<T: Number>() {
    let rng = &mut Rng::with_seed(1);
    for mut instance in small::instances::<T>(2, 6).into_iter().filter(|each| each.most_pairs() > 0)
    {
        let mut parent = with_duals(&instance);
        for _ in 0..4 {
            let Some(earlier) = parent.filter(|parent| parent.row_duals().is_ok()) else { break };
            let mut links = earlier.col_of_row().to_vec();
            instance = branch(&instance, &mut links, rng, |rng| Palette::Moderate.draw(rng));
            let form = Form::any(&instance, rng.bool(), rng);
            let result = resumed((&instance, form), (&links, &earlier), None).0;
            in_context(
                || format!("{form:?} {instance} from {earlier:?} as {links:?}"),
                || check_result(&instance, optimum(&instance).as_ref(), &result),
            );
            parent = result.ok();
        }
    }
}

fn large_dives_are_proved_and_read_little<T: Number>() {
    let (rng, mut read, mut all, mut fallbacks) = (&mut Rng::with_seed(3), 0, 0, 0);
    let draw = |rng: &mut Rng| T::of(rng.u16(..3000).into());
    for [rows, cols] in [[9, 9], [20, 20], [33, 33], [64, 64], [40, 90], [90, 70], [200, 200]] {
        let plain = Instance::from_fn(rows, cols, |_, _| Some(draw(rng)));
        for goal in small::objectives([rows, cols], rng, |rng| T::of(rng.u16(..200).into())) {
            let mut instance = plain.with(goal).mirrored_if(rng.bool());
            let Some(mut parent) = with_duals(&instance) else { continue };
            for step in 0..8 {
                let mut links = parent.col_of_row().to_vec();
                let sense = instance.maximize;
                instance = branch(&instance, &mut links, rng, |rng| {
                    if sense { draw(rng).mirrored() } else { draw(rng) }
                });
                let form = if step % 2 == 0 {
                    Form::ROW_MAJOR
                } else {
                    Form::any(&instance, rng.bool(), rng)
                };
                let (result, work) = resumed((&instance, form), (&links, &parent), None);
                in_context(
                    || format!("{form:?} {instance}"),
                    || check_certified(&instance, &result),
                );
                let Ok(child) = result else { break };
                fallbacks += usize::from(work.start() != "resumed");
                (read, all) = (read + work.visits(), all + rows as u64);

                let (best, worse) =
                    (objective(&instance, child.col_of_row()), if sense { -1.0 } else { 1.0 });
                let [at, beyond] = [best, best + worse].map(|cutoff| {
                    resumed((&instance, form), (&links, &parent), Some(T::of(cutoff))).0
                });
                assert_eq!(
                    (at, beyond.as_ref()),
                    (Err(Error::CutOff), Ok(&child)),
                    "{form:?} {instance}"
                );
                parent = child;
            }
        }
    }
    assert!(read < all && fallbacks < 30, "{read} of {all}, and {fallbacks} warm starts");
}

fn false_promises_give_valid_assignments<T: Number>() {
    let rng = &mut Rng::with_seed(4);
    for round in 0..400 {
        let rows = rng.usize(1..if round % 8 == 0 { 100 } else { 20 });
        let shape = [rows, if rng.bool() { rows } else { rng.usize(1..2 * rows + 1) }];
        let plain = Instance::<T>::of_family(Family::Uniform, shape[0], shape[1], rng);
        let instance =
            plain.with(if round % 3 == 0 { Objective::Limit(T::of(0.5)) } else { Objective::Full });
        let links: Vec<_> = (0..rows).map(|_| rng.usize(..=shape[1]).checked_sub(1)).collect();
        let [of_rows, of_cols] = shape.map(|lines| {
            let dual = |_| if round % 4 == 0 { T::junk(rng) } else { T::of(rng.i32(-9..9).into()) };
            (0..lines).map(dual).collect::<Vec<_>>()
        });
        Form::any(&instance, rng.bool(), rng).pose(&instance, |problem| {
            instance
                .check_valid(&solver().solve(&problem.resume(&links, &of_rows, &of_cols)).unwrap());
        });
    }
}

fn a_cutoff_divides_the_objectives_exactly<T: Number>() {
    let (rng, mut solver) = (&mut Rng::with_seed(5), solver());
    for _ in 0..150 {
        let shape = [rng.usize(..5), rng.usize(..5)];
        let plain = small::matrix::<T>(shape, Palette::Ties, rng);
        for goal in small::objectives(shape, rng, |rng| Palette::Ties.draw(rng)) {
            let instance = plain.with(goal).mirrored_if(rng.bool());
            let all: Vec<_> =
                ranked(&instance).iter().map(|each| objective(&instance, &each.1)).collect();
            let Some(&near) = rng.choice(&all[..all.len().min(6)]) else { continue };
            let cutoff = T::of(near + f64::from(rng.i8(-1..=1)));
            let better = all.iter().filter(|&&each| instance.is_worse(cutoff, T::of(each))).count();
            Form::any(&instance, rng.bool(), rng).pose(&instance, |problem| {
                let expected = if better > 0 { Ok(better) } else { Err(Error::CutOff) };
                let problem = problem.cutoff(cutoff);
                assert_eq!(
                    solver.k_best(&problem, 999).map(|all| all.len()),
                    expected,
                    "{instance}"
                );
                assert_eq!(solver.solve(&problem).map(|_| better), expected, "{instance}");
                assert!(matches!(solver.bottleneck(&problem), Err(Error::Unsupported(_))));
            });
        }
    }
}

fn a_cutoff_shortens_the_search<T: Number>() {
    let rng = &mut Rng::with_seed(6);
    let instance = Instance::from_fn(300, 300, |_, _| Some(T::of(rng.u32(..1_000_000).into())));
    let parent = with_duals(&instance).unwrap();
    let (links, mut visits) = (parent.col_of_row(), [0; 2]);
    for row in 0..20 {
        let child = instance.map(|i, j, cost| (i != row || Some(j) != links[i]).then_some(cost));
        for (visits, cutoff) in
            visits.iter_mut().zip([None, Some(T::of(objective(&instance, links) + 1.0))])
        {
            *visits += resumed((&child, Form::ROW_MAJOR), (links, &parent), cutoff).1.visits();
        }
    }
    assert!(2 * visits[1] < visits[0], "{visits:?}");
}

#[test]
fn capacities_count_their_empty_places() {
    let costs = hungarian::Matrix::row_major(1, 3, &[1, 2, 50]).unwrap();
    let problem =
        hungarian::Problem::new(costs).row_pairs(0, 3).skip_costs(Some(&[7]), Some(&[0, 0, 4]));
    assert_eq!(solver().solve(&problem.cutoff(1 + 2 + 7 + 4)), Err(Error::CutOff));
    assert_eq!(solver().solve(&problem.cutoff(1 + 2 + 7 + 5)).unwrap().total(), Ok(3));
}

#[test]
fn nan_is_refused_as_a_cutoff_and_in_a_changed_row() {
    for side in [3, 100] {
        let mut costs = vec![1.0; side * side];
        costs[side + 2] = f64::NAN;
        let problem =
            hungarian::Problem::new(hungarian::Matrix::row_major(side, side, &costs).unwrap());
        assert!(matches!(
            solver().solve(&problem.cutoff(f64::NAN)),
            Err(Error::InvalidArgument(..))
        ));
        let links: Vec<_> = (0..side).map(|row| (row != 1).then_some(row)).collect();
        let outcome = solver().solve(&problem.resume(&links, &vec![1.0; side], &vec![0.0; side]));
        assert_eq!(outcome.unwrap_err().place(), hungarian::Place { row: Some(1), col: Some(2) });
    }
}
