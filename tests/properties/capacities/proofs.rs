//! What `verify` refutes, and what `cover` explains.

use fastrand::Rng;
use hungarian::{Error, Matrix, Problem, verify_pairs};

use super::oracle::{Blame, Bounded, Pair, TAME, small_problems};
use crate::common::forms::Form;
use crate::common::number::Number;
use crate::common::{for_both_types, solver};

for_both_types!(only_optimal_pairs_pass_with_optimal_duals, each_condition_is_checked);

/// Optimal duals prove every optimum, and nothing else.
fn only_optimal_pairs_pass_with_optimal_duals<T: Number>() {
    let (mut rng, mut verdicts) = (Rng::with_seed(120), [0; 2]);
    // In these, different objectives differ by far more than any rounding.
    for bounded in small_problems::<T>(121, 2, &TAME[..2]) {
        let Some(optimum) = bounded.optimum().filter(|_| !bounded.instance.is_partial()) else {
            continue;
        };
        let mut choices = bounded.choices();
        rng.shuffle(&mut choices);
        bounded.pose(Form::any(&bounded.instance, rng.bool(), &mut rng), |problem| {
            let solution = solver().solve(&problem.with_duals()).unwrap();
            let (u, v) = (solution.row_duals().unwrap(), solution.col_duals().unwrap());
            for pairs in choices.iter().take(100) {
                let is_optimal =
                    bounded.score(pairs).is_some_and(|score| score.objective == optimum.objective);
                match verify_pairs(&problem, pairs.iter().rev().copied(), u, v, None) {
                    Ok(()) => assert!(is_optimal, "{pairs:?} passes"),
                    Err(error) => assert!(
                        !is_optimal && matches!(error, Error::NotOptimal(..)),
                        "{pairs:?}: {error}"
                    ),
                }
                verdicts[usize::from(is_optimal)] += 1;
            }
        });
    }
    assert!(verdicts[0] > 1000 && verdicts[1] > 100, "{verdicts:?}");
}

/// Each spoiled claim breaks one condition and keeps all the others.
fn each_condition_is_checked<T: Number>() {
    let mut costs = [1.0, 2.0, 9.0, 5.0, 7.0, 0.0].map(T::of);
    costs[5] = T::forbidden(false);
    let plain = Problem::new(Matrix::row_major(2, 3, &costs).unwrap());
    let problem = plain.row_pairs(0, 2).fixed_pairs(2);
    let check =
        |problem: Problem<'_, T>, pairs: &[Pair], u: [f64; 2], v: [f64; 3], total: Option<f64>| {
            verify_pairs(
                &problem,
                pairs.iter().copied(),
                &u.map(T::of),
                &v.map(T::of),
                total.map(T::of),
            )
        };
    let (best, u, v) = (&[(0, 0), (0, 1)][..], [3.0, 3.0], [0.0; 3]);
    let (limited, zeros) = (problem.cost_limit(T::of(3.0)), [0.0; 2]);
    let skips = [T::of(3.0); 2];
    let skipping = problem.skip_costs(Some(&skips), None);
    assert_eq!(check(problem, best, u, v, Some(3.0)), Ok(()));
    assert_eq!(check(limited, best, zeros, v, None), Ok(()));
    assert_eq!(check(skipping, best, u, v, None), Ok(()));

    let generous = [20.0; 2];
    let open = plain.row_pairs(0, 3).col_pairs(0, 2);
    let allowed = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1)];
    let with_forbidden = [&allowed[..], &[(1, 2)]].concat();
    assert_eq!(check(open.fixed_pairs(5), &allowed, generous, v, None), Ok(()));
    for (flaw, verdict) in [
        ("the total", check(problem, best, u, v, Some(4.0))),
        ("the count", check(problem.fixed_pairs(1), best, u, v, None)),
        ("a maximum", check(problem.row_pairs(0, 1), best, u, v, None)),
        ("a minimum", check(problem.col_pairs(&[0, 0, 1], 1), best, u, v, None)),
        ("a pair twice", check(open.fixed_pairs(2), &[(0, 0); 2], [1.0; 2], v, None)),
        ("a pair outside", check(problem, &[(0, 0), (0, 3)], u, v, None)),
        ("a forbidden pair", check(open, &with_forbidden, generous, v, None)),
        ("a pair left out", check(problem, best, [3.0, 6.0], v, None)),
        ("a chosen pair", check(problem, best, [1.0, 3.0], v, None)),
        ("the rows' threshold", check(problem, best, [4.0, 3.0], v, None)),
        ("the columns' threshold", check(problem, best, u, [1.0, 0.0, 0.0], None)),
        ("room under a limit", check(limited, best, [0.0, -1.0], v, None)),
        ("a pair under a limit", check(limited, best, [1.0, 0.0], v, None)),
        ("room with skip costs", check(skipping, best, [3.0, 2.0], v, None)),
        ("a pair with skip costs", check(skipping, best, [4.0, 3.0], v, None)),
    ] {
        assert!(matches!(verdict, Err(Error::NotOptimal(..))), "{flaw}: {verdict:?}");
    }
    assert!(matches!(check(problem.partial(), best, u, v, None), Err(Error::Unsupported(_))));
}

#[test]
fn the_cover_explains_each_kind_of_infeasibility() {
    let (mut rng, mut blamed) = (Rng::with_seed(122), Vec::new());
    for bounded in small_problems::<i64>(123, 10, &TAME) {
        bounded.pose(Form::any(&bounded.instance, rng.bool(), &mut rng), |problem| {
            let cover = solver().cover(&problem).unwrap();
            let blame = bounded.blame(&cover);
            blamed.extend(blame);
            if blame.is_some() {
                assert_eq!(bounded.optimum(), None, "{blame:?}");
            } else if bounded.optimum().is_none() {
                // No line is to blame if the minima only call for more pairs than were asked for.
                let most = cover.matching().pairs().count();
                assert!(bounded.fixed.is_some_and(|pairs| pairs < most));
                assert!(Bounded { fixed: Some(most), ..bounded.clone() }.optimum().is_some());
            }
        });
    }
    for kind in [Blame::Minima { side: 0 }, Blame::Minima { side: 1 }, Blame::Count] {
        assert!(blamed.contains(&kind), "{kind:?}");
    }
}
