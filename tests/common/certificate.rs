//! The oracles for problems of any size: duals prove an optimum, and a cover proves a largest
//! matching.

use hungarian::{Cover, Error, Solution};

use super::forms::Form;
use super::instance::{Instance, Objective, Score};
use super::number::Number;
use super::solver;

/// Each dual is rounded, and so are the sums that check it.
const ERROR_PER_DUAL: f64 = 8.0 * f64::EPSILON;

/// Whether the duals prove the assignment optimal.
///
/// Lowering each dual by its worst violation makes them all feasible. So no assignment beats this
/// one by more than those violations plus the slack of its own pairs and skipped lines.
pub fn proves<T: Number>(
    instance: &Instance<T>,
    col_of_row: &[Option<usize>],
    duals: [&[T]; 2],
) -> Result<(), String> {
    assert_eq!(duals.map(<[T]>::len), instance.shape());
    assert!(duals.concat().iter().all(|dual| dual.approximate().is_finite()), "{duals:?}");
    let sense = if instance.maximize { -1.0 } else { 1.0 };
    let limit = instance.limit();
    let rounding = if T::is_integer() { 0.0 } else { ERROR_PER_DUAL };
    let (mut gap, mut allowance) = (0.0, 0.0);

    for (row, entries) in instance.allowed.iter().enumerate() {
        let mut violation = 0.0_f64;
        for &(col, cost) in entries {
            let excess = sense * T::excess([duals[0][row], duals[1][col], limit], cost);
            violation = violation.max(excess);
            if col_of_row[row] == Some(col) {
                gap += (-excess).max(0.0);
                allowance += T::TOLERANCE * cost.approximate().abs();
            }
        }
        gap += violation;
        allowance += rounding * limit.approximate().abs();
    }
    for (side, links) in [col_of_row, &instance.row_of_col(col_of_row)].into_iter().enumerate() {
        for (line, &dual) in duals[side].iter().enumerate() {
            allowance += rounding * dual.approximate().abs();
            let Some(skip) = instance.skip(side, line) else { continue };
            let excess = sense * T::excess([dual, T::default(), T::default()], skip);
            gap += if links[line].is_none() { excess.abs() } else { excess.max(0.0) };
        }
    }
    if gap <= allowance { Ok(()) } else { Err(format!("the gap is {gap:e}, over {allowance:e}")) }
}

/// Duals may overflow only where the problem's own numbers are near the end of their range.
pub fn check_duals<T: Number>(instance: &Instance<T>, solution: &Solution<T>) {
    match (solution.row_duals(), solution.col_duals()) {
        (Ok(of_rows), Ok(of_cols)) => {
            proves(instance, solution.col_of_row(), [of_rows, of_cols]).unwrap();
        }
        errors => {
            assert_eq!(errors, (Err(Error::Overflow), Err(Error::Overflow)));
            let shape = instance.shape();
            let skips = (0..2).flat_map(|side| {
                (0..shape[side]).filter_map(move |line| instance.skip(side, line))
            });
            let numbers = instance.entries().map(|e| e.2).chain(skips).chain([instance.limit()]);
            let largest = numbers.map(|number| number.approximate().abs()).fold(0.0, f64::max);
            let longest_path = 2.0 * (instance.most_pairs() + 1) as f64;
            assert!(largest > T::LARGEST.approximate() / longest_path, "the duals should fit");
        }
    }
}

/// Returns the size of the matching, which the cover proves to be the largest.
pub fn check_cover<T: Number>(instance: &Instance<T>, cover: &Cover<T>) -> usize {
    let pairs = instance.with(Objective::Partial).check_valid(cover.matching()).pairs;
    assert_eq!([cover.rows().len(), cover.cols().len()], instance.shape());
    let lines = cover.rows().iter().chain(cover.cols()).filter(|&&covered| covered).count();
    assert_eq!(lines, pairs, "the cover and the matching differ in size");
    for (row, col, _) in instance.entries() {
        assert!(cover.rows()[row] || cover.cols()[col], "({row}, {col}) is not covered");
    }
    pairs
}

/// The proved size of a largest matching.
pub fn largest_matching<T: Number>(instance: &Instance<T>, form: Form) -> usize {
    let plain = instance.with(Objective::Full);
    form.pose(&plain, |problem| check_cover(&plain, &solver().cover(&problem).unwrap()))
}

/// Checks by Hall's condition that the lines of one side that must be assigned cannot all be.
/// Where each side's can, both can at once (Mendelsohn and Dulmage).
pub fn check_infeasible<T: Number>(instance: &Instance<T>) {
    let has_violator = |side: usize| {
        let is_required = |line| instance.skip(side, line).is_none();
        let required = instance
            .map(|row, col, cost| is_required([row, col][side]).then_some(cost))
            .with(Objective::Full);
        let cover = Form::CSR.pose(&required, |problem| solver().cover(&problem).unwrap());
        let covered = [cover.rows(), cover.cols()][side];
        let is_crowded = |line: usize| is_required(line) && !covered[line];
        let mut reached = vec![false; instance.shape()[1 - side]];
        for (row, col, _) in instance.entries() {
            reached[[col, row][side]] |= is_crowded([row, col][side]);
        }
        let crowded = (0..covered.len()).filter(|&line| is_crowded(line)).count();
        crowded > reached.iter().filter(|&&reached| reached).count()
    };
    assert!(has_violator(0) || has_violator(1), "nothing shows the problem to be infeasible");
}

/// Checks the result of a call that asked for duals. `None` if the problem is proved infeasible.
pub fn check_certified<T: Number>(
    instance: &Instance<T>,
    result: &Result<Solution<T>, Error>,
) -> Option<Score> {
    if result == &Err(Error::Infeasible) {
        check_infeasible(instance);
        return None;
    }
    let solution = result.as_ref().unwrap();
    let score = instance.check_valid(solution);
    check_duals(instance, solution);
    assert!(solution.row_duals().is_ok(), "without duals nothing is proved");
    Some(score)
}

/// Solves an instance of any size and proves the result.
pub fn certified<T: Number>(instance: &Instance<T>, form: Form) -> Option<Score> {
    if instance.is_partial() {
        return Some(certified_partial(instance, form));
    }
    form.pose(instance, |problem| check_certified(instance, &solver().solve(&problem.with_duals())))
}

/// A partial problem has no duals, but it has the optimum of a limit that no path of costs reaches.
fn certified_partial<T: Number>(instance: &Instance<T>, form: Form) -> Score {
    let largest = instance.entries().map(|e| e.2.approximate().abs()).fold(1.0, f64::max);
    let limit = T::of(largest * 2.0 * (instance.most_pairs() + 1) as f64);
    let limit = if instance.maximize { limit.mirrored() } else { limit };
    let limited = instance.with(Objective::Limit(limit));
    let expected = form.pose(&limited, |problem| {
        let result = solver().solve(&problem.with_duals());
        check_certified(&limited, &result);
        instance.check_valid(&result.unwrap())
    });
    assert_eq!(expected.pairs, largest_matching(instance, form));
    form.pose(instance, |problem| {
        let score = instance.check_valid(&solver().solve(&problem).unwrap());
        assert_eq!(score.pairs, expected.pairs, "more pairs can be had");
        score.assert_matches::<T>(&expected);
        score
    })
}
