//! Whole amounts, against the assignment in which each line comes that many times.

use fastrand::Rng;
use hungarian::{Error, Matrix, Place, Problem, Solution, Solver, VectorLevel, verify_plan};

use crate::common::exhaustive::optimum;
use crate::common::families::Family;
use crate::common::forms::Form;
use crate::common::instance::{Instance, Objective, Score};
use crate::common::number::Number;
use crate::common::small::{instances, objectives};
use crate::common::{for_both_types, in_context, solver};

for_both_types!(small_problems_match_exhaustive_search, large_problems_match_repeated_lines);

struct Whole<T> {
    instance: Instance<T>,
    amounts: [Vec<T>; 2],
    /// The line that each unit belongs to.
    units: [Vec<usize>; 2],
}

impl<T: Number> Whole<T> {
    fn new(instance: Instance<T>, most: usize, rng: &mut Rng) -> Self {
        let counts =
            instance.shape().map(|len| Vec::from_iter((0..len).map(|_| rng.usize(..=most))));
        let units = counts.each_ref().map(|counts| {
            counts.iter().enumerate().flat_map(|(line, &count)| vec![line; count]).collect()
        });
        let amounts =
            counts.map(|counts| counts.iter().map(|&count| T::of(count as f64)).collect());
        Self { instance, amounts, units }
    }

    fn repeated(&self) -> Instance<T> {
        let [rows, cols] = &self.units;
        let costs =
            Instance::from_fn(rows.len(), cols.len(), |i, j| self.instance.cost(rows[i], cols[j]));
        let objective = match &self.instance.objective {
            Objective::Skips(sides) => Objective::Skips([0, 1].map(|side| {
                let costs = sides[side].as_ref()?;
                Some(self.units[side].iter().map(|&line| costs[line]).collect())
            })),
            objective => objective.clone(),
        };
        Instance { objective, maximize: self.instance.maximize, ..costs }
    }

    /// That of the plan as an assignment of the units.
    fn score(&self, solution: &Solution<T>) -> Score {
        let mut free = self.units.each_ref().map(|units| Vec::from_iter(units.iter().map(Some)));
        let mut col_of_row = vec![None; free[0].len()];
        for (row, col, amount) in solution.plan() {
            assert!(amount.approximate() >= 1.0 && amount.approximate().fract() == 0.0);
            for _ in 0..amount.approximate() as usize {
                let [i, j] = [(0, row), (1, col)].map(|(side, line)| {
                    let unit = free[side].iter().position(|&unit| unit == Some(&line)).unwrap();
                    free[side][unit] = None;
                    unit
                });
                col_of_row[i] = Some(j);
            }
        }
        self.repeated().score(&col_of_row).expect("a line that must be full is not")
    }

    /// `None` stands for an infeasible problem. The memory that is said to be needed is all that it gets.
    fn check(&self, form: Form, expected: Option<&Score>) {
        let ([rows, cols], partial) = (self.instance.shape(), self.instance.is_partial());
        let entries = 2 * self.instance.entries().count() + rows.max(cols);
        let needed = Solver::memory_needed(rows, cols, entries * usize::from(form.is_sparse()), 0);
        let mut memory = Box::new_uninit_slice(needed.unwrap());
        form.pose(&self.instance, |problem| {
            let problem = problem.amounts(&self.amounts[0], &self.amounts[1]);
            let problem = if partial { problem } else { problem.with_duals() };
            let result = solver().solve(&problem);
            assert!(Solver::with_memory(&mut memory).solve(&problem) == result);
            let Some(expected) = expected else {
                return assert_eq!(result, Err(Error::Infeasible));
            };
            let solution = result.unwrap();
            let score = self.score(&solution);
            score.assert_matches::<T>(expected);
            assert!(!partial || score.pairs == expected.pairs);
            assert_eq!(solution.moved().unwrap().approximate(), score.pairs as f64);
            if solution.row_duals().is_ok() {
                assert_eq!(solution.verify(&problem), Ok(()));
            }
        });
    }
}

fn small_problems_match_exhaustive_search<T: Number>() {
    let (mut rng, mut checked) = (Rng::with_seed(220), 0);
    for instance in instances::<T>(221, 6) {
        let whole = Whole::new(instance, 2, &mut rng);
        if whole.units.iter().all(|units| units.len() <= 5) {
            let form = Form::any(&whole.instance, rng.bool(), &mut rng);
            let expected = optimum(&whole.repeated());
            in_context(|| format!("{:?}", whole.amounts), || whole.check(form, expected.as_ref()));
            checked += 1;
        }
    }
    assert!(checked > 500, "{checked}");
}

fn large_problems_match_repeated_lines<T: Number>() {
    let mut rng = Rng::with_seed(222);
    for family in Family::ALL {
        for shape in [[110, 120], [400, 7], [6, 300]] {
            let costs = Instance::<T>::of_family(family, shape[0], shape[1], &mut rng);
            let some = Vec::from_iter(costs.entries().map(|entry| entry.2));
            let mut all = objectives(shape, &mut rng, |rng| *rng.choice(&some).unwrap());
            all.extend([Objective::Full, Objective::Full, Objective::Full]);
            let instance = costs.with(rng.choice(all).unwrap()).mirrored_if(rng.bool());
            let whole = Whole::new(instance, 3, &mut rng);
            let repeated = whole.repeated();
            let plain = Form::ROW_MAJOR.pose(&repeated, |problem| solver().solve(&problem));
            let expected = plain.ok().map(|plain| repeated.check_valid(&plain));
            let form = Form::any(&whole.instance, rng.u8(..4) == 0, &mut rng);
            in_context(|| format!("{family:?}"), || whole.check(form, expected.as_ref()));
        }
    }
}

#[test]
fn a_fixed_amount_is_a_fixed_number_of_repeated_pairs() {
    let mut rng = Rng::with_seed(223);
    for family in [Family::Ties, Family::Euclidean, Family::Product] {
        let whole = Whole::new(Instance::<i64>::of_family(family, 30, 40, &mut rng), 4, &mut rng);
        for amount in [0, 1, 25, whole.units[0].len().min(whole.units[1].len()), 1000] {
            let total = |problem: Problem<'_, i64>| solver().solve(&problem)?.total();
            let moved = Form::CSR.pose(&whole.instance, |problem| {
                total(
                    problem
                        .amounts(&whole.amounts[0], &whole.amounts[1])
                        .fixed_amount(amount as i64),
                )
            });
            let paired = Form::ROW_MAJOR
                .pose(&whole.repeated(), |problem| total(problem.fixed_pairs(amount)));
            assert_eq!(moved, paired);
        }
    }
}

#[test]
fn the_greatest_integers_are_exact() {
    const MOST: i64 = i64::MAX;
    let costs = [MOST - 1, 0, 0, -(MOST - 1)];
    let problem = Problem::new(Matrix::row_major(2, 2, &costs).unwrap());
    // The products cancel, and the amounts sum to more than fits.
    let solution =
        solver().solve(&problem.amounts(&[MOST, MOST], &[MOST, MOST]).maximize()).unwrap();
    assert_eq!((solution.total(), solution.moved()), (Ok(0), Err(Error::Overflow)));
    let solution = solver().solve(&problem.amounts(&[MOST, 1], &[MOST - 1, 2])).unwrap();
    assert_eq!(
        (solution.total(), solution.plan().map(|pair| pair.2 as u64).sum()),
        (Err(Error::Overflow), 1u64 << 63)
    );
}

#[test]
fn mistakes_are_named() {
    let problem = Problem::new(Matrix::row_major(2, 2, &[1, 2, 2, 5]).unwrap());
    let moving = problem.amounts(&[2, 1], &[1, 2]);
    let place = |problem: Problem<'_, i64>| match solver().solve(&problem) {
        Err(Error::InvalidArgument(_, place)) => (place.row, place.col),
        other => panic!("{other:?}"),
    };
    assert_eq!(place(problem.amounts(&[1, 1], &[1, -1])), (None, Some(1)));
    for problem in
        [problem.amounts(&[1], &[1, 1]), problem.fixed_amount(1), moving.fixed_amount(-1)]
    {
        assert_eq!(place(problem), (Place::default().row, None));
    }
    for outcome in [
        solver().solve(&moving.row_pairs(0, 2)).err(),
        solver().solve(&moving.fixed_pairs(1)).err(),
        solver().solve(&moving.smallest_duals()).err(),
        solver().bottleneck(&moving).err(),
        solver().k_best(&moving, 2).err(),
    ] {
        assert!(matches!(outcome, Some(Error::Unsupported(_))), "{outcome:?}");
    }
}

#[test]
fn verify_refuses_each_kind_of_wrong_plan() {
    let problem =
        Problem::new(Matrix::row_major(2, 2, &[1, 2, 2, 5]).unwrap()).amounts(&[3, 2], &[2, 4]);
    let (plan, u, v) = ([(0, 1, 3), (1, 0, 2)], [2, 5], [-3, 0]);
    assert_eq!(verify_plan(&problem, plan, &u, &v, Some(10)), Ok(()));
    for outcome in [
        verify_plan(&problem, plan, &u, &v, Some(11)),
        verify_plan(&problem, plan, &[2, 6], &[-4, 0], None),
        // The duals are feasible, but make the column with room the better one.
        verify_plan(&problem, [(0, 0, 1), (0, 1, 2), (1, 1, 2)], &[1, 4], &[0, 1], None),
        verify_plan(&problem, [(0, 1, 2), (1, 0, 2)], &u, &v, None),
        verify_plan(&problem, [(0, 1, 4), (1, 0, 1)], &u, &v, None),
        verify_plan(&problem, [(0, 1, 3), (1, 0, 2), (1, 1, 0)], &u, &v, None),
    ] {
        assert!(matches!(outcome, Err(Error::NotOptimal(..))), "{outcome:?}");
    }
}

#[test]
fn a_cutoff_counts_each_unit() {
    let problem =
        Problem::new(Matrix::row_major(2, 2, &[1, 2, 2, 5]).unwrap()).amounts(&[3, 2], &[2, 4]);
    let skip_costs = [Some(&[4, 1][..]), Some(&[0, 2][..])];
    for (problem, objective) in [
        (problem, 10),
        (problem.cost_limit(3), -5),
        (problem.skip_costs(skip_costs[0], skip_costs[1]), 10),
    ] {
        assert_eq!(solver().solve(&problem.cutoff(objective)), Err(Error::CutOff));
        assert!(solver().solve(&problem.cutoff(objective + 1)).is_ok());
    }
}

#[test]
fn the_cover_names_the_lines_that_cannot_be_served() {
    const NO: i64 = i64::MAX;
    let costs = [1, NO, NO, 2, NO, NO, 1, 1, 1];
    let problem =
        Problem::new(Matrix::row_major(3, 3, &costs).unwrap()).amounts(&[4, 3, 2], &[5, 6, 6]);
    assert_eq!(solver().solve(&problem), Err(Error::Infeasible));
    let cover = solver().cover(&problem).unwrap();
    assert_eq!(
        (cover.rows(), cover.cols()),
        (&[false, false, true][..], &[true, false, false][..])
    );
    assert_eq!(cover.matching().moved(), Ok(7));
}

#[test]
fn every_vector_level_gives_the_same_plan() {
    let mut rng = Rng::with_seed(224);
    for family in [Family::FewValues, Family::Ties, Family::DuplicateRows] {
        let whole = Whole::new(Instance::<f64>::of_family(family, 230, 200, &mut rng), 9, &mut rng);
        Form::ROW_MAJOR.pose(&whole.instance, |problem| {
            let problem = problem.amounts(&whole.amounts[0], &whole.amounts[1]);
            let expected = solver().solve(&problem).unwrap();
            for level in VectorLevel::available() {
                let mut solver = solver();
                solver.set_vector_level(level).unwrap();
                assert!(solver.solve(&problem).unwrap() == expected, "{level:?} differs");
            }
        });
    }
}
