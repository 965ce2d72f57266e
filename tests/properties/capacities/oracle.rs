//! A problem with capacities as plain data, and what proves an answer to it.

use std::fmt;

use fastrand::Rng;
use hungarian::{Cover, Error, Matrix, Problem, Solution};

use crate::common::forms::Form;
use crate::common::instance::{Instance, Objective, Score};
use crate::common::number::{Exact, Number, magnitude};
use crate::common::small::{self, Palette};
use crate::common::{in_context, solver};

pub type Pair = (usize, usize);

/// Each dual is rounded, and so are the sums that check it.
const ERROR_PER_DUAL: f64 = 8.0 * f64::EPSILON;

/// In each array of two, the rows' comes first.
#[derive(Clone)]
pub struct Bounded<T> {
    pub instance: Instance<T>,
    pub minima: [Vec<usize>; 2],
    pub maxima: [Vec<usize>; 2],
    /// In place of the default objective's number of pairs.
    pub fixed: Option<usize>,
}

/// The demand that a cover shows to be too great.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Blame {
    Minima { side: usize },
    Count,
}

impl<T: Number> Bounded<T> {
    /// All lines of a side have the same [minimum, maximum].
    pub fn uniform(instance: Instance<T>, bounds: [[usize; 2]; 2]) -> Self {
        let [minima, maxima] =
            [0, 1].map(|end| [0, 1].map(|side| vec![bounds[side][end]; instance.shape()[side]]));
        Self { instance, minima, maxima, fixed: None }
    }

    pub fn problem<'a>(&'a self, matrix: Matrix<'a, T>) -> Problem<'a, T> {
        let problem = self
            .instance
            .problem(matrix)
            .row_pairs(&self.minima[0], &self.maxima[0])
            .col_pairs(&self.minima[1], &self.maxima[1]);
        self.fixed.map_or(problem, |pairs| problem.fixed_pairs(pairs))
    }

    /// Hands `check` the problem in this form.
    pub fn pose<R>(&self, form: Form, check: impl FnOnce(Problem<'_, T>) -> R) -> R {
        let storage = form.store(&self.instance);
        in_context(|| format!("{form:?}, {self}"), || check(self.problem(storage.matrix())))
    }

    /// With duals, if it has any.
    pub fn with_proof<'a>(&self, problem: Problem<'a, T>) -> Problem<'a, T> {
        if self.instance.is_partial() { problem } else { problem.with_duals() }
    }

    /// The price of an empty place, or `None` if the line must be full.
    fn skip_cost(&self, side: usize, line: usize) -> Option<T> {
        let has_skips = matches!(self.instance.objective, Objective::Skips(_));
        if has_skips { self.instance.skip(side, line) } else { Some(T::default()) }
    }

    /// The least and the most pairs that the line can have, in the end.
    fn range(&self, side: usize, line: usize) -> [usize; 2] {
        let others = self.instance.shape()[1 - side];
        let (min, max) =
            (self.minima[side][line].min(others + 1), self.maxima[side][line].min(others));
        [if self.skip_cost(side, line).is_some() { min } else { min.max(max) }, max]
    }

    fn lines(&self, side: usize) -> std::ops::Range<usize> {
        0..self.instance.shape()[side]
    }

    pub fn most_pairs(&self) -> usize {
        let sum = |side| self.lines(side).map(|line| self.range(side, line)[1]).sum::<usize>();
        sum(0).min(sum(1))
    }

    /// The number of pairs, if that is given.
    fn count(&self) -> Option<usize> {
        matches!(self.instance.objective, Objective::Full)
            .then(|| self.fixed.unwrap_or(self.most_pairs()))
    }

    /// How many pairs each line is in.
    fn taken(&self, pairs: &[Pair]) -> [Vec<usize>; 2] {
        let mut taken = self.instance.shape().map(|lines| vec![0; lines]);
        for &(row, col) in pairs {
            taken[0][row] += 1;
            taken[1][col] += 1;
        }
        taken
    }

    /// `None` if the pairs are no valid answer.
    pub fn score(&self, pairs: &[Pair]) -> Option<Score> {
        self.count().is_none_or(|count| count == pairs.len()).then_some(())?;
        let mut objective = Exact::ZERO;
        for (side, taken) in self.taken(pairs).iter().enumerate() {
            for (line, &taken) in taken.iter().enumerate() {
                let [min, max] = self.range(side, line);
                (min..=max).contains(&taken).then_some(())?;
                objective += self.skip_cost(side, line).unwrap_or_default().exact() * (max - taken);
            }
        }
        let mut size = Exact::ZERO;
        for &(row, col) in pairs {
            let cost = self.instance.cost(row, col)?.exact();
            objective += &cost;
            size += magnitude(cost);
        }
        objective -= self.instance.limit().exact() * pairs.len();
        let objective = if self.instance.maximize { -objective } else { objective };
        Some(Score { objective, size, pairs: pairs.len() })
    }

    /// Every set of allowed pairs that keeps the maxima.
    pub fn choices(&self) -> Vec<Vec<Pair>> {
        let mut all = vec![Vec::new()];
        for (row, col, _) in self.instance.entries() {
            let has_room = |start: &&Vec<Pair>| {
                start.iter().filter(|pair| pair.0 == row).count() < self.maxima[0][row]
                    && start.iter().filter(|pair| pair.1 == col).count() < self.maxima[1][col]
            };
            let longer =
                all.iter().filter(has_room).map(|start| [start, &[(row, col)][..]].concat());
            all.extend(longer.collect::<Vec<_>>());
        }
        all
    }

    /// By exhaustive search. `None` if the problem is infeasible.
    pub fn optimum(&self) -> Option<Score> {
        let choices = self.choices();
        let missing =
            |score: &Score| if self.instance.is_partial() { usize::MAX - score.pairs } else { 0 };
        let scores = choices.iter().filter_map(|pairs| self.score(pairs));
        scores.min_by(|a, b| (missing(a), a).cmp(&(missing(b), b)))
    }

    /// Checks all but optimality: the list, the links, the bounds and the total.
    pub fn check_valid(&self, solution: &Solution<T>) -> Score {
        let pairs: Vec<_> = solution.pairs().collect();
        assert!(pairs.is_sorted_by(|a, b| a < b), "{pairs:?} is out of order");
        for (side, links) in [solution.col_of_row(), solution.row_of_col()].into_iter().enumerate()
        {
            let mut expected = Vec::new();
            if self.lines(side).all(|line| self.range(side, line)[1] <= 1) {
                expected.resize(self.lines(side).len(), None);
                pairs
                    .iter()
                    .for_each(|&(row, col)| expected[[row, col][side]] = Some([col, row][side]));
            }
            assert_eq!(links, expected);
        }
        let score = self.score(&pairs).unwrap_or_else(|| panic!("{pairs:?} is no valid answer"));
        let cost = |&(row, col): &Pair| self.instance.cost(row, col).unwrap().exact();
        let (total, tolerance) = (pairs.iter().map(cost).sum::<Exact>(), T::tolerance(&score.size));
        match solution.total() {
            Ok(given) => assert!(magnitude(given.exact() - total) <= tolerance, "total {given:?}"),
            Err(_) => assert!(magnitude(total) + tolerance > T::LARGEST.exact(), "the total fits"),
        }
        score
    }

    /// Checks that `result` reaches `optimum`, and that its duals, if it has any, prove it.
    pub fn check_result(&self, optimum: Option<&Score>, result: &Result<Solution<T>, Error>) {
        let Some(optimum) = optimum else { return assert_eq!(result, &Err(Error::Infeasible)) };
        let solution = result.as_ref().expect("the problem is feasible");
        let score = self.check_valid(solution);
        assert!(!self.instance.is_partial() || score.pairs == optimum.pairs, "more can be had");
        score.assert_matches::<T>(&Score { size: score.size.clone(), ..optimum.clone() });
        if solution.row_duals().is_ok() {
            self.check_duals(solution);
        }
    }

    /// Complementary slackness: no pair gains by being taken or dropped, and no line by a change in
    /// its number of pairs. What is missed, beyond rounding, bounds the distance from the optimum.
    pub fn check_duals(&self, solution: &Solution<T>) {
        let duals = [solution.row_duals().unwrap(), solution.col_duals().unwrap()];
        let (pairs, zero) = (solution.pairs().collect::<Vec<_>>(), T::default());
        let sense = if self.instance.maximize { -1.0 } else { 1.0 };
        let rounding = if T::is_integer() { 0.0 } else { ERROR_PER_DUAL };
        let miss = |terms: [T; 3], bound: T, side: f64| {
            assert!(terms.iter().all(|term| term.approximate().is_finite()), "{terms:?}");
            let excuse: f64 = terms.iter().map(|term| rounding * term.approximate().abs()).sum();
            (side * sense * T::excess(terms, bound) - excuse).max(0.0)
        };
        let (mut gap, mut allowance) = (0.0, 0.0);
        for (row, col, cost) in self.instance.entries() {
            let is_chosen = pairs.binary_search(&(row, col)).is_ok();
            let terms = [duals[0][row], duals[1][col], self.instance.limit()];
            gap += miss(terms, cost, if is_chosen { -1.0 } else { 1.0 });
            allowance += if is_chosen { T::TOLERANCE * cost.approximate().abs() } else { 0.0 };
        }
        for (side, taken) in self.taken(&pairs).iter().enumerate() {
            let has_room = |line: &usize| taken[*line] < self.range(side, *line)[1];
            let with_room = self.lines(side).filter(has_room).map(|line| duals[side][line]);
            let common = with_room.reduce(|a, b| if self.instance.is_worse(a, b) { b } else { a });
            for line in self.lines(side) {
                let threshold =
                    if self.count().is_some() { common } else { self.skip_cost(side, line) };
                let Some(threshold) = threshold else { continue };
                let ([min, max], terms) = (self.range(side, line), [duals[side][line], zero, zero]);
                gap += if taken[line] > min { miss(terms, threshold, 1.0) } else { 0.0 };
                gap += if taken[line] < max { miss(terms, threshold, -1.0) } else { 0.0 };
            }
        }
        assert!(gap <= allowance, "the gap is {gap:e}, over {allowance:e}");
    }

    /// The places of the covered lines on the sides that count, and the allowed pairs left open.
    fn supply(&self, cover: &Cover<T>, counts: impl Fn(usize) -> bool) -> usize {
        let covered = [cover.rows(), cover.cols()];
        let open =
            self.instance.entries().filter(|&(row, col, _)| !covered[0][row] && !covered[1][col]);
        let places = |side: usize| {
            let lines = self.lines(side).filter(|&line| covered[side][line]);
            lines.map(|line| self.range(side, line)[1]).sum::<usize>()
        };
        open.count() + (0..2).filter(|&side| counts(side)).map(places).sum::<usize>()
    }

    /// What the cover proves cannot be had, if anything.
    pub fn blame(&self, cover: &Cover<T>) -> Option<Blame> {
        let is_short = |&side: &usize| {
            let outside =
                self.lines(side).filter(|&line| ![cover.rows(), cover.cols()][side][line]);
            let demand: usize = outside.map(|line| self.range(side, line)[0]).sum();
            demand > self.supply(cover, |of| of != side)
        };
        if let Some(side) = (0..2).find(is_short) {
            return Some(Blame::Minima { side });
        }
        let most = self.supply(cover, |_| true);
        assert_eq!(
            cover.matching().pairs().count(),
            most,
            "the cover and the matching differ in size"
        );
        self.count().is_some_and(|count| count > most).then_some(Blame::Count)
    }

    /// Solves a problem of any size and proves the result. `None` if it is proved infeasible.
    pub fn certified(&self, form: Form) -> Option<Solution<T>> {
        self.pose(form, |problem| match solver().solve(&problem.with_duals()) {
            Ok(solution) => {
                self.check_valid(&solution);
                self.check_duals(&solution);
                assert_eq!(solution.verify(&problem), Ok(()));
                Some(solution)
            }
            Err(error) => {
                assert_eq!(error, Error::Infeasible);
                assert!(self.blame(&solver().cover(&problem).unwrap()).is_some());
                None
            }
        })
    }
}

impl<T: Number> fmt::Display for Bounded<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [minima, maxima] = [&self.minima, &self.maxima]
            .map(|sides| sides.each_ref().map(|side| &side[..side.len().min(6)]));
        write!(
            f,
            "{}, fixed: {:?}, minima from {minima:?}, maxima from {maxima:?}",
            self.instance, self.fixed
        )
    }
}

fn small_bounds(lines: usize, rng: &mut Rng) -> (Vec<usize>, Vec<usize>) {
    let maxima: &[usize] = [&[1][..], &[2], &[0, 1, 2, 3], &[1, 2, usize::MAX]][rng.usize(..4)];
    let minima: &[usize] =
        [&[0][..], &[0], &[0, 0, 1], &[0, 1, 1, 1, 2, 2, usize::MAX]][rng.usize(..4)];
    let line = |_| {
        let max = *rng.choice(maxima).unwrap();
        (max.min(*rng.choice(minima).unwrap()), max)
    };
    (0..lines).map(line).unzip()
}

/// For each of `rounds`, a matrix of every shape up to twelve cells with every objective, each with
/// bounds of its own. None is a plain problem.
pub fn small_problems<T: Number>(
    seed: u64,
    rounds: usize,
    palettes: &[Palette],
) -> Vec<Bounded<T>> {
    const TRIVIAL: [[usize; 2]; 6] = [[0, 0], [0, 2], [3, 0], [1, 1], [1, 4], [4, 1]];
    const SHAPES: [[usize; 2]; 7] = [[2, 2], [2, 3], [2, 5], [5, 2], [3, 3], [3, 4], [4, 3]];
    let (mut rng, mut problems) = (Rng::with_seed(seed), Vec::new());
    for shape in TRIVIAL.into_iter().chain(SHAPES.repeat(rounds)) {
        let palette = *rng.choice(palettes).unwrap();
        let matrix = small::matrix(shape, palette, &mut rng);
        let mut objectives = small::objectives(shape, &mut rng, |rng| palette.draw(rng));
        objectives.extend([Objective::Full, Objective::Full, Objective::Full]);
        for objective in objectives {
            let (of_rows, of_cols) =
                (small_bounds(shape[0], &mut rng), small_bounds(shape[1], &mut rng));
            let is_fixed = matches!(objective, Objective::Full) && rng.bool();
            let mut bounded = Bounded {
                instance: matrix.with(objective).mirrored_if(rng.bool()),
                minima: [of_rows.0, of_cols.0],
                maxima: [of_rows.1, of_cols.1],
                fixed: None,
            };
            bounded.fixed = is_fixed.then(|| rng.usize(..=bounded.most_pairs() + 1));
            let is_all =
                |sides: &[Vec<usize>; 2], value| sides.concat().iter().all(|&n| n == value);
            if is_fixed || !is_all(&bounded.minima, 0) || !is_all(&bounded.maxima, 1) {
                problems.push(bounded);
            }
        }
    }
    problems
}

pub const TAME: [Palette; 3] = [Palette::Ties, Palette::Moderate, Palette::Fine];
pub const EXTREME: [Palette; 2] = [Palette::Spiked, Palette::Wild];
