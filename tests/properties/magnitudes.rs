//! Costs at the ends of their range.
//!
//! Huge duals prove little about small costs. So each large case here has a tame twin with the same
//! best assignments, whose optimum is proved.

use fastrand::Rng;
use hungarian::{Error, Solution};

use crate::common::certificate::{certified, check_duals};
use crate::common::exhaustive::check_solve;
use crate::common::families::{Family, permutation};
use crate::common::forms::Form;
use crate::common::instance::{Instance, Objective};
use crate::common::number::Number;
use crate::common::{for_both_types, in_context, solver};

for_both_types!(
    small_cases_of_blockers,
    unchosen_blockers_change_nothing,
    unreachable_bargains_change_nothing,
    forced_blockers_are_as_few_as_can_be,
    huge_limits_and_skip_costs_keep_small_costs_apart,
    a_total_that_does_not_fit_overflows,
);

fn blockers<T: Number>() -> [T; 2] {
    [T::of(1e17), T::LARGEST]
}

/// Runs `check` on matrices of several families and sizes.
fn for_samples<T: Number>(seed: u64, mut check: impl FnMut(Instance<T>, &mut Rng)) {
    let mut rng = Rng::with_seed(seed);
    for (family, rows, cols) in [
        (Family::Uniform, 12, 12),
        (Family::Euclidean, 70, 70),
        (Family::Uniform, 200, 200),
        (Family::LowRank, 150, 150),
        (Family::Ties, 135, 160),
        (Family::Shifted, 160, 135),
    ] {
        let instance = Instance::of_family(family, rows, cols, &mut rng);
        in_context(|| format!("{family:?}"), || check(instance, &mut rng));
    }
}

/// Checks that the answer to `extreme`, in either sense, is optimal for the minimisation `twin`.
fn check_twin<T: Number>(extreme: &Instance<T>, twin: &Instance<T>, rng: &mut Rng) {
    let expected = certified(twin, Form::ROW_MAJOR).unwrap();
    // Mirroring an integer moves it by one, which would matter against skip costs.
    let mirror = rng.bool() && !matches!(extreme.objective, Objective::Skips(_));
    let extreme = extreme.clone().mirrored_if(mirror);
    for (form, wants_duals) in
        [(Form::ROW_MAJOR, false), (Form::any(&extreme, rng.bool(), rng), true)]
    {
        form.pose(&extreme, |problem| {
            let solution =
                solver().solve(&if wants_duals { problem.with_duals() } else { problem }).unwrap();
            extreme.check_valid(&solution);
            if wants_duals {
                check_duals(&extreme, &solution);
            }
            let score = twin.score(solution.col_of_row()).unwrap();
            assert_eq!(score.pairs, expected.pairs);
            score.assert_matches::<T>(&expected);
        });
    }
}

fn small_cases_of_blockers<T: Number>() {
    let [a, b, c, d] = [1.25, 2.5, 4.0, 9.0].map(T::of);
    for x in blockers::<T>() {
        let bargain = x.mirrored();
        let no = T::forbidden(false);
        for rows in [
            [[x, a, b], [x, c, d], [a, x, x]],
            [[x, x, x], [a, b, d], [b, d, x]],
            [[x, x, a], [x, x, b], [c, d, x]],
            [[a, bargain, bargain], [no, b, c], [no, c, d]],
            [[x, bargain, a], [bargain, x, b], [x, x, x]],
        ] {
            for objective in [Objective::Full, Objective::Limit(x), Objective::Limit(bargain)] {
                for maximize in [false, true] {
                    check_solve(
                        &Instance::from_rows(&rows).with(objective.clone()).mirrored_if(maximize),
                    );
                }
            }
        }
    }
}

fn unchosen_blockers_change_nothing<T: Number>() {
    for_samples::<T>(37, |instance, rng| {
        for (blocker, share) in blockers::<T>().into_iter().flat_map(|b| [(b, 0.02), (b, 0.95)]) {
            let twin =
                instance.map(|row, col, cost| (row == col || rng.f64() > share).then_some(cost));
            let blocked = instance.map(|row, col, _| twin.cost(row, col).or(Some(blocker)));
            check_twin(&blocked, &twin, rng);
        }
    });
}

/// The first rows need all the first columns, so no other row can have one, however cheap.
fn unreachable_bargains_change_nothing<T: Number>() {
    for_samples::<T>(38, |instance, rng| {
        let (split, is_wide) = (instance.most_pairs() / 3, instance.rows() <= instance.cols);
        let twin = instance.map(|row, col, cost| ((row < split) == (col < split)).then_some(cost));
        let tempting = instance.map(|row, col, _| {
            let is_bargain = (row >= split) == is_wide;
            twin.cost(row, col).or(is_bargain.then(|| T::of(-1e17)))
        });
        check_twin(&tempting, &twin, rng);
    });
}

fn forced_blockers_are_as_few_as_can_be<T: Number>() {
    for_samples::<T>(39, |instance, rng| {
        let longer = instance.rows().max(instance.cols);
        let cheap = instance.map(|_, _, cost| (rng.usize(..longer) < 2).then_some(cost));
        for blocker in blockers::<T>() {
            let blocked = instance.map(|row, col, _| cheap.cost(row, col).or(Some(blocker)));
            // Beside a chosen blocker, the tolerance of floats hides the small costs.
            let small = |cost| if T::is_integer() { cost } else { T::default() };
            let twin =
                instance.map(|row, col, _| cheap.cost(row, col).map(small).or(Some(T::of(1e12))));
            check_twin(&blocked, &twin, rng);
        }
    });
}

fn huge_limits_and_skip_costs_keep_small_costs_apart<T: Number>() {
    for_samples::<T>(40, |instance, rng| {
        let [rows, cols] = instance.shape();
        let crowded =
            instance.map(|row, col, cost| (row > rows / 2 || col < cols / 5).then_some(cost));
        for matrix in [instance, crowded] {
            let twin = matrix.with(Objective::Partial);
            for huge in blockers::<T>() {
                let skips = Objective::Skips([
                    Some(vec![huge; rows]),
                    rng.bool().then(|| vec![huge; cols]),
                ]);
                check_twin(&matrix.with(Objective::Limit(huge)), &twin, rng);
                check_twin(&matrix.with(skips), &twin, rng);
            }
        }
    });
}

fn solved<T: Number>(instance: &Instance<T>) -> Solution<T> {
    check_solve(instance);
    Form::ROW_MAJOR.pose(instance, |problem| solver().solve(&problem.with_duals()).unwrap())
}

fn a_total_that_does_not_fit_overflows<T: Number>() {
    let (most, nearly) = (T::LARGEST, T::of(T::LARGEST.approximate() * 0.75));
    for maximize in [false, true] {
        let solution =
            solved(&Instance::from_rows(&[[most, nearly], [nearly, most]]).mirrored_if(maximize));
        assert_eq!(solution.col_of_row(), [Some(1), Some(0)]);
        assert_eq!(solution.total(), Err(Error::Overflow));
    }
    // Only a sum taken in this order leaves the range.
    let diagonal = [nearly, nearly, nearly.mirrored(), nearly.mirrored()];
    let instance = Instance::from_fn(4, 4, |row, col| (row == col).then_some(diagonal[row]));
    assert!(solved(&instance).total().is_ok());
}

#[test]
fn duals_that_cannot_fit_overflow_alone() {
    // Each column's dual must exceed the next one's by 2^62.
    let cost = |row, col| (row == col).then_some(0).or((row + 1 == col).then_some(-1_i64 << 62));
    let solution = solved(&Instance::from_fn(6, 6, cost));
    assert_eq!(solution.total(), Ok(0));
    assert_eq!(solution.row_duals(), Err(Error::Overflow));
}

#[test]
fn an_infinite_limit_is_partial() {
    for_samples::<f64>(41, |instance, rng| {
        let crowded = instance.map(|row, col, cost| (row > 5 || col < 2).then_some(cost));
        let expected = certified(&crowded.with(Objective::Partial), Form::ROW_MAJOR).unwrap();
        Form::any(&crowded, false, rng).pose(&crowded, |problem| {
            let solution = solver().solve(&problem.cost_limit(f64::INFINITY)).unwrap();
            crowded
                .with(Objective::Partial)
                .check_valid(&solution)
                .assert_matches::<f64>(&expected);
        });
    });
}

#[test]
fn floats_are_solved_at_any_scale() {
    for_samples::<f64>(42, |instance, rng| {
        for scale in [1e-300, 1e-30, 1e30, 1e300, 1e306] {
            check_twin(&instance.map(|_, _, cost| Some(cost * scale)), &instance, rng);
        }
        let whole = instance.map(|_, _, cost| Some((cost * 1e4).round()));
        check_twin(&whole.map(|_, _, cost| Some(cost * 5e-324)), &whole, rng);
    });
}

/// Tiny costs decide, and the largest floats lie all around them.
#[test]
fn floats_span_their_whole_range_in_one_matrix() {
    for_samples::<f64>(43, |instance, rng| {
        let (split, is_wide) = (instance.most_pairs() / 2, instance.rows() <= instance.cols);
        let twin = instance.map(|row, col, cost| ((row < split) == (col < split)).then_some(cost));
        let spanning = instance.map(|row, col, _| {
            let outside = if (row >= split) == is_wide { -1e300 } else { f64::MAX };
            Some(twin.cost(row, col).map_or(outside, |cost| cost * 1e-300))
        });
        check_twin(&spanning, &twin, rng);
    });
}

#[test]
fn integers_differ_by_one_beyond_two_to_the_53() {
    for_samples::<i64>(44, |instance, rng| {
        for base in [1 << 53, i64::MAX - (1 << 30), i64::MIN] {
            check_twin(
                &instance.map(|_, _, cost| Some(base + cost % 50)),
                &instance.map(|_, _, cost| Some(cost % 50)),
                rng,
            );
        }
    });
}

/// A constant added to a line that is always assigned changes no choice.
#[test]
fn integers_span_their_whole_range_in_one_matrix() {
    for_samples::<i64>(45, |instance, rng| {
        let offsets = instance.shape().map(|len| {
            let is_assigned = len == instance.most_pairs();
            let offset =
                |_| if is_assigned { rng.i64(i64::MIN / 2..i64::MAX / 2 - (1 << 30)) } else { 0 };
            (0..len).map(offset).collect::<Vec<_>>()
        });
        let spanning =
            instance.map(|row, col, cost| Some(cost + offsets[0][row] + offsets[1][col]));
        check_twin(&spanning, &instance, rng);
    });
}

#[test]
fn integers_of_sixty_random_bits_are_proved() {
    let mut rng = Rng::with_seed(46);
    for [rows, cols] in [[30, 30], [170, 170], [140, 200], [200, 140]] {
        let order = permutation(cols, &mut rng);
        let cost =
            |row: usize, col: usize| Some(((row * order[col]) as i64) << 44 | rng.i64(0..1 << 44));
        let instance = Instance::from_fn(rows, cols, cost).mirrored_if(rng.bool());
        for sparse in [false, true] {
            assert!(certified(&instance, Form::any(&instance, sparse, &mut rng)).is_some());
        }
    }
}
