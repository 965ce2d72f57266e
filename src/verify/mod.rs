//! Checks that an assignment and its duals prove each other, in one pass over the costs.
//!
//! If the duals of every pair sum to at most its cost, and no line's exceeds what it would pay to
//! stay out, then no assignment pays less than the sum of all duals. If equality holds wherever this
//! assignment pays, it pays just that sum.
//!
//! It shares the reading of costs with the solvers, and nothing else. This file says which
//! conditions there are; a [`Ledger`] does the arithmetic and decides what is near enough.

mod amounts;
mod capacities;
mod float;
mod integer;
mod points;

use crate::costs::{Entry, Reader, View};
use crate::demands::{Demands, Kind};
use crate::error::Stop;
use crate::problem::Objective;
use crate::runtime::{Watch, Workspace, make_room};
use crate::{Cost, Error, Place, Problem, Solution};

/// Checks that an assignment and its duals prove each other optimal, whichever solver they are from.
///
/// The duals must have the form that [`Solution::row_duals`] describes. `total`, if given, must be
/// the sum of the chosen pairs' costs.
///
/// Integers are checked exactly. Floats may miss by 1e-10 times the sum of the chosen |costs| in
/// all, beyond the rounding of the duals. Large duals excuse no more rounding than the costs call
/// for. `docs/proofs.md` has the whole rule.
///
/// ```
/// use hungarian::{Error, Matrix, Problem, verify};
///
/// let problem = Problem::new(Matrix::row_major(2, 2, &[1, 2, 2, 5])?);
/// let (u, v) = ([2, 3], [-1, 0]);
/// assert_eq!(verify(&problem, &[Some(1), Some(0)], &u, &v, Some(4)), Ok(()));
/// let worse = verify(&problem, &[Some(0), Some(1)], &u, &v, None);
/// assert!(matches!(worse, Err(Error::NotOptimal(..))));
/// # Ok::<(), Error>(())
/// ```
///
/// # Errors
/// [`Error::NotOptimal`], with the reason and the place, if they do not.
/// [`Error::InvalidArgument`] if a slice has the wrong length, and [`Error::Unsupported`] for a
/// [`partial`](Problem::partial) problem, which has no duals. A bad problem gives the error that
/// solving it would.
pub fn verify<T: Cost>(
    problem: &Problem<'_, T>,
    col_of_row: &[Option<usize>],
    row_duals: &[T],
    col_duals: &[T],
    total: Option<T>,
) -> Result<(), Error> {
    if col_of_row.len() != problem.matrix.rows {
        return Err(Error::invalid("the assignment must have one entry for each row"));
    }
    let partners = [Some::<Partners<'_>>(&|row| col_of_row[row]), None];
    Claim { partners, duals: [row_duals, col_duals], total, pairs: None, moved: None }
        .check(problem, None)
}

/// [`verify`] for a list of (row, column) pairs in any order, as problems with capacities need.
///
/// With capacities or a fixed number of pairs, and when minimising, the duals `u` and `v` must have
/// `u[i] + v[j] >= cost` for each chosen pair and `<= cost` for any other, less any limit. A line with
/// room must have a dual of at least its *threshold*, and a line over its minimum one of at most that.
/// The threshold is 0 under a limit, the line's skip cost under skip costs, and otherwise any one
/// number for each side.
///
/// # Errors
/// As for [`verify`].
pub fn verify_pairs<T: Cost>(
    problem: &Problem<'_, T>,
    pairs: impl IntoIterator<Item = (usize, usize)>,
    row_duals: &[T],
    col_duals: &[T],
    total: Option<T>,
) -> Result<(), Error> {
    let plan = pairs.into_iter().map(|(row, col)| (row, col, T::from_f64(1.0)));
    verify_plan(problem, plan, row_duals, col_duals, total)
}

/// [`verify`] for a plan of (row, column, amount) in any order, as problems with amounts need.
///
/// When minimising, the duals `u` and `v` must have `u[i] + v[j] <= cost` for every allowed pair, less any
/// limit, with equality on the plan's. A line with room must have a dual of at least its
/// [threshold](verify_pairs), and a line that moves anything one of at most that. Floats may miss each
/// condition by 1e-10 times the mean |cost| of a unit moved, and the amounts by 1e-12 of what is moved.
///
/// # Errors
/// As for [`verify`].
pub fn verify_plan<T: Cost>(
    problem: &Problem<'_, T>,
    plan: impl IntoIterator<Item = (usize, usize, T)>,
    row_duals: &[T],
    col_duals: &[T],
    total: Option<T>,
) -> Result<(), Error> {
    let duals = [row_duals, col_duals];
    Claim { partners: [None; 2], duals, total, pairs: None, moved: None }
        .check(problem, Some(&mut plan.into_iter()))
}

impl<T: Cost> Solution<T> {
    /// [`verify`] for this solution.
    ///
    /// # Errors
    /// As for [`verify`] and for [`Self::row_duals`].
    pub fn verify(&self, problem: &Problem<'_, T>) -> Result<(), Error> {
        let (row_duals, col_duals) = (self.row_duals()?, self.col_duals()?);
        if problem.demands(&Watch::default())?.is_some() {
            return verify_plan(problem, self.plan(), row_duals, col_duals, self.total().ok());
        }
        verify(problem, self.col_of_row(), row_duals, col_duals, self.total().ok())
    }
}

/// Each line's partner, which may be out of range.
pub(crate) type Partners<'a> = &'a dyn Fn(usize) -> Option<usize>;

/// (row, column, amount), which may be out of range.
pub(crate) type PairList<'a, T> = &'a mut dyn Iterator<Item = (usize, usize, T)>;

/// An answer to be checked. Each array of two is for the user's rows and then columns.
pub(crate) struct Claim<'a, T> {
    /// Either side will do. Where both are given, they must agree.
    pub partners: [Option<Partners<'a>>; 2],
    pub duals: [&'a [T]; 2],
    pub total: Option<T>,
    pub pairs: Option<usize>,
    pub moved: Option<T>,
}

/// Keeps account of how far the conditions are missed. Each says that the duals `[u, v]` sum to at
/// most a price, or to at least it when maximising.
trait Ledger<T> {
    /// `limit` is to be taken from the cost of every pair.
    fn new(maximize: bool, limit: T) -> Self;

    /// An allowed pair of the present line.
    fn pair(&mut self, cost: T, duals: [T; 2], place: impl FnOnce() -> Place);

    /// The present line's chosen pair, which needs equality.
    fn chosen(&mut self, cost: T, duals: [T; 2], place: Place);

    /// A chosen pair of a line with capacities, whose duals sum to at least its cost.
    fn held(&mut self, cost: T, duals: [T; 2], place: Place);

    fn end_line(&mut self);

    /// With amounts, the mean |cost| of a unit moved. It comes after the chosen pairs.
    fn set_mean(&mut self, _mean: f64) {}

    /// A line that may stay out. If it does, it is `paid` for and needs equality.
    fn skip(&mut self, cost: T, dual: T, paid: bool, place: Place);

    /// A pair that misses by less than this need not be entered, in any of so many lines.
    /// It is asked once, after the chosen pairs.
    fn least_miss(&mut self, lines: usize) -> f64;

    /// Whether the verdict is sure to be against, once every chosen pair has been entered.
    fn is_refuted(&self) -> bool;

    /// `lines` is rows + cols.
    fn verdict(&self, lines: usize) -> Result<(), Error>;

    /// Whether the chosen costs sum to this. A sum that does not fit is saturated.
    fn has_total(&self, total: T) -> bool;
}

const PAIR_EXCEEDED: &str = "a pair is better than its duals allow";
const CHOSEN_UNEQUAL: &str = "a chosen pair's duals do not sum to its cost";
const HELD_EXCEEDED: &str = "a chosen pair is worse than its duals allow";
const SKIP_EXCEEDED: &str = "leaving a line out is better than its dual allows";
const SKIP_UNEQUAL: &str = "a line's dual is not its skip cost";

const PLACE_OF: [fn(usize) -> Place; 2] = [Place::row, Place::col];

type Pairing = [Vec<Option<usize>>; 2];

fn refute<U>(reason: &'static str, place: Place) -> Result<U, Error> {
    Err(Error::NotOptimal(reason, place))
}

pub(crate) fn refuse_partial<T: Cost>(problem: &Problem<'_, T>) -> Result<(), Error> {
    match problem.objective() {
        Objective::Partial => Err(Error::Unsupported("a proof of a partial assignment")),
        _ => Ok(()),
    }
}

impl<T: Cost> Claim<'_, T> {
    /// `list`, if there is one, must agree with the partners.
    pub fn check(
        &self,
        problem: &Problem<'_, T>,
        list: Option<PairList<'_, T>>,
    ) -> Result<(), Error> {
        let watch = Watch::default();
        let demands = problem.demands(&watch)?;
        let view = problem.without_demands().view(&watch)?;
        refuse_partial(problem)?;
        let limit = limit_of(problem);
        let shape = [problem.matrix.rows, problem.matrix.cols];
        if self.duals.map(<[T]>::len) != shape {
            return Err(Error::invalid("there must be one dual for each line"));
        }
        if demands.is_some() || list.is_some() {
            let pairs = self.sorted_pairs(shape, list, view.in_memory_order().transposed)?;
            return match demands {
                Some(Demands { kind: Kind::Amounts(amounts), .. }) => {
                    self.audit_plan(problem, view, (amounts.given, &pairs), limit)
                }
                _ if pairs.pairs.iter().any(|pair| pair.amount.to_f64() != 1.0) => {
                    refute("without amounts, each pair carries 1", Place::default())
                }
                Some(demands) => self.audit_within(problem, view, &demands, &pairs, limit),
                None => self.check_plain_list(problem, &pairs),
            };
        }
        let pairing = self.pairing(shape)?;
        if T::INTEGRAL {
            self.audit(problem, view, &pairing, integer::Exact::new(view.rules.maximize, limit))
        } else {
            let ledger = || float::Tolerant::new(view.rules.maximize, limit);
            // That settles nearly every right answer, without a look at each of its ties.
            if view.points_for_a_tree().is_some()
                && self.audit(problem, view, &pairing, ledger().assuming_misses()).is_ok()
            {
                return Ok(());
            }
            self.audit(problem, view, &pairing, ledger())
        }
    }

    /// Both sides' partners, if they describe one assignment.
    fn pairing(&self, shape: [usize; 2]) -> Result<Pairing, Error> {
        let mut pairing = Pairing::default();
        for (partners, lines) in pairing.iter_mut().zip(shape) {
            i32::try_from(lines).or(Err(Stop::OutOfMemory))?;
            make_room(partners, lines)?;
            partners.resize(lines, None);
        }
        let (side, partner_of, second) = match self.partners {
            [Some(of_rows), of_cols] => (0, of_rows, of_cols),
            [None, Some(of_cols)] => (1, of_cols, None),
            [None, None] if shape.contains(&0) => (0, &(|_| None) as Partners<'_>, None),
            [None, None] => return Err(Error::invalid("there is no assignment to verify")),
        };
        for line in 0..shape[side] {
            let Some(partner) = partner_of(line) else { continue };
            match pairing[1 - side].get_mut(partner) {
                Some(slot @ None) => *slot = Some(line),
                Some(Some(_)) => return refute("two lines share a partner", PLACE_OF[side](line)),
                None => return refute("a partner is outside the matrix", PLACE_OF[side](line)),
            }
            pairing[side][line] = Some(partner);
        }
        let differs = |of_cols: Partners<'_>| (0..shape[1]).find(|&j| of_cols(j) != pairing[1][j]);
        if let Some(col) = second.and_then(differs) {
            return refute("row_of_col disagrees with col_of_row", Place::col(col));
        }
        if self.pairs.is_some_and(|pairs| pairs != pairing[0].iter().flatten().count()) {
            return refute("the number of pairs is wrong", Place::default());
        }
        Ok(pairing)
    }

    fn audit(
        &self,
        problem: &Problem<'_, T>,
        view: View<'_, T>,
        pairing: &Pairing,
        mut ledger: impl Ledger<T>,
    ) -> Result<(), Error> {
        if let Some(points) = view.points_for_a_tree() {
            let (side, limit) = (usize::from(view.transposed), limit_of(problem));
            let duals = [self.duals[side], self.duals[1 - side]];
            if duals.iter().all(|duals| duals.iter().all(|dual| dual.to_f64().is_finite())) {
                points::audit_pairs(&view, points, &pairing[side], (duals, limit), &mut ledger)?;
            }
        } else {
            self.audit_pairs(view, pairing, &mut ledger)?;
        }
        for side in 0..2 {
            for (line, &dual) in self.duals[side].iter().enumerate() {
                let (place, is_out) = (PLACE_OF[side](line), pairing[side][line].is_none());
                if !dual.to_f64().is_finite() {
                    return refute("a dual is not finite", place);
                }
                match skip_cost(problem, side, line) {
                    Some(cost) => ledger.skip(cost, dual, is_out, place),
                    None if is_out => return refute("a line that must be assigned is not", place),
                    None => {}
                }
            }
        }
        ledger.verdict(view.rows + view.cols)?;
        if self.total.is_some_and(|total| !ledger.has_total(total)) {
            return refute("the total is not the sum of the chosen costs", Place::default());
        }
        Ok(())
    }

    /// The one pass, in the order that the costs are stored in.
    fn audit_pairs(
        &self,
        view: View<'_, T>,
        pairing: &Pairing,
        ledger: &mut impl Ledger<T>,
    ) -> Result<(), Error> {
        let view = view.in_memory_order();
        let (watch, mut workspace) = (Watch::default(), Workspace::default());
        let bytes = Reader::<T>::memory(view.cols);
        let mut reader = Reader::new(view, &mut workspace.arena(bytes, &watch)?)?;
        let side = usize::from(view.transposed);
        let (of_lines, across) = (self.duals[side], self.duals[1 - side]);
        let is_better = |a: T, b: T| if view.rules.maximize { a > b } else { a < b };
        // Kept for the end, so that an invalid cost is reported wherever it is.
        let mut outcome = Ok(());
        for (line, (&dual, &partner)) in of_lines.iter().zip(&pairing[side]).enumerate() {
            let place = |other| Place::cell(line, other).transposed_if(view.transposed);
            let mut chosen = None;
            reader.each(line, |other, cost| {
                ledger.pair(cost, [dual, across[other]], || place(other));
                if Some(other) == partner && chosen.is_none_or(|best| is_better(cost, best)) {
                    chosen = Some(cost);
                }
            })?;
            match (partner, chosen) {
                (Some(other), Some(cost)) => {
                    ledger.chosen(cost, [dual, across[other]], place(other))
                }
                (Some(other), None) => {
                    outcome = outcome.and(refute("a chosen pair is forbidden", place(other)));
                }
                (None, _) => {}
            }
            ledger.end_line();
        }
        outcome
    }
}

/// What is taken from the cost of every pair.
fn limit_of<T: Cost>(problem: &Problem<'_, T>) -> T {
    match problem.objective() {
        Objective::Limit(limit) => limit,
        _ => T::default(),
    }
}

/// What a line pays for staying out, or `None` if it may not.
fn skip_cost<T: Cost>(problem: &Problem<'_, T>, side: usize, line: usize) -> Option<T> {
    let shape = [problem.matrix.rows, problem.matrix.cols];
    match problem.objective() {
        Objective::Full | Objective::Partial | Objective::Fixed(_) | Objective::FixedAmount(_) => {
            (shape[side] > shape[1 - side]).then(T::default)
        }
        Objective::Limit(_) => Some(T::default()),
        Objective::Skips { rows, cols } => {
            match [rows, cols][side].map(|costs| costs[line].meaning(problem.rules)) {
                None => Some(T::default()),
                Some(Entry::Allowed(cost)) => Some(cost),
                Some(Entry::Forbidden | Entry::Invalid) => None,
            }
        }
    }
}
