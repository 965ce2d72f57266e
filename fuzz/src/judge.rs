//! Whether the outputs of a well-formed call keep the library's promises.

use std::ffi::c_int;

use crate::abi::{INFEASIBLE, OK, OVERFLOW};
use crate::case::{Call, Case, cells};
use crate::meaning::{Binary, Goal, Statement};
use crate::oracle::{Assignment, Oracle, Span, Whole};
use crate::outputs::Outputs;

/// The longest side that is searched exhaustively.
const FEW: usize = 5;

/// 2^-36 is the promised 1e-11, rounded up.
const TOLERANCE_BITS: i32 = 36;

struct Judge<'a, W> {
    case: &'a Case,
    outputs: &'a Outputs,
    span: Span,
    oracle: Oracle<W>,
}

pub fn judge<W: Whole>(
    case: &Case,
    statement: &Statement,
    span: Span,
    outputs: &Outputs,
    status: c_int,
) {
    let judge =
        Judge::<W> { case, outputs, span, oracle: Oracle::new(statement, case.shape, span) };
    if !judge.oracle.is_feasible() {
        return assert_eq!(status, INFEASIBLE);
    }
    assert!(status == OK || status == OVERFLOW, "status {status}");
    let found = if let Call::KBest(_) = case.call { outputs.count as usize } else { 1 };
    let links = |rank| judge.links(&outputs.links[0][rank * case.shape[0]..][..case.shape[0]]);
    let ranked: Vec<_> = (0..found).map(links).collect();
    let totals = ranked.iter().zip(&outputs.totals);
    let misfits = totals.filter(|&(links, &total)| !judge.total_fits(links, total, status)).count();
    assert!(status == OK || misfits > 0 || case.wants_duals, "nothing overflows");

    let best = &ranked[0];
    if !matches!(case.call, Call::KBest(_)) {
        assert_eq!(judge.links(&outputs.links[1]), judge.oracle.inverse(best));
        assert_eq!(outputs.count as usize, best.iter().flatten().count());
    }
    match case.call {
        Call::Cover => judge.cover(),
        Call::Bottleneck => judge.bottleneck(best),
        Call::KBest(k) => {
            judge.ranking(&judge.oracle, &ranked, k, matches!(statement.goal, Goal::Partial))
        }
        _ => judge.ranking(&judge.oracle, &ranked, 1, false),
    }
}

impl<W: Whole> Judge<'_, W> {
    fn links(&self, indices: &[i64]) -> Vec<Option<usize>> {
        let unbased = indices.iter().map(|index| index - self.case.base());
        unbased.map(|line| (line != -1).then_some(line as usize)).collect()
    }

    fn tolerance(&self, assignment: &Assignment) -> W {
        let size = || self.oracle.chosen(assignment).map(W::size).sum::<W>();
        if self.case.kind.integer { W::default() } else { size() >> TOLERANCE_BITS }
    }

    /// Checks the total, and says whether it is safely within its type's range.
    fn total_fits(&self, assignment: &Assignment, total: u64, status: c_int) -> bool {
        let (kind, sum) = (self.case.kind, self.oracle.chosen(assignment).sum::<W>());
        let fits = if kind.integer {
            let signed = if kind.maximize { -sum.clone() } else { sum.clone() };
            (W::from(i64::MIN.into())..=W::from(i64::MAX.into())).contains(&signed)
        } else {
            // Under 2^1023. Above that, rounding may tip it either way.
            let bits = 1023 - self.span.low;
            self.span.high + Span::SUMS < 1023 || sum.clone().size() >> bits == W::default()
        };
        if fits || status == OK {
            let error = self.span.whole::<W>(Binary::of(total, kind)) + -sum;
            assert!(error.size() <= self.tolerance(assignment), "the total is wrong");
        }
        fits
    }

    /// With `most_pairs`, only the assignments that have the most pairs are ranked.
    fn ranking(
        &self,
        oracle: &Oracle<W>,
        ranked: &[Vec<Option<usize>>],
        k: usize,
        most_pairs: bool,
    ) {
        let objective =
            |links| oracle.objective(links).expect("no line that must be assigned is left out");
        let objectives: Vec<_> = ranked.iter().map(|links| objective(links)).collect();
        // Two that are nearly tied may change places, by the tolerance of either.
        let slack =
            ranked.iter().map(|links| self.tolerance(links)).scan(W::default(), |most, own| {
                *most = own.max(most.clone());
                Some(most.clone())
            });
        let slack: Vec<_> = slack.collect();
        assert!(!oracle.can_improve(&ranked[0], &slack[0]), "it is not optimal");
        for rank in 1..ranked.len() {
            assert!(!ranked[..rank].contains(&ranked[rank]), "rank {rank} is a repeat");
            let allowed = objectives[rank].clone() + slack[rank].clone();
            assert!(objectives[rank - 1] <= allowed, "rank {rank} is out of order");
        }
        if self.case.shape.iter().all(|&side| side <= FEW) {
            let mut all = oracle.exhaust();
            let pairs = all[0].1;
            all.retain(|other| !most_pairs || other.1 == pairs);
            assert_eq!(ranked.len(), k.min(all.len()));
            for (rank, (objective, slack)) in objectives.into_iter().zip(slack).enumerate() {
                assert!(objective <= all[rank].0.clone() + slack, "rank {rank} has a better rival");
            }
        }
    }

    fn bottleneck(&self, best: &Assignment) {
        let most_pairs = |oracle: &Oracle<W>| oracle.most_assigned(0, 0..self.case.shape[0]);
        let pairs = most_pairs(&self.oracle);
        assert_eq!(self.outputs.count as usize, pairs);
        if let Some(worst) = self.oracle.chosen(best).max() {
            assert!(most_pairs(&self.oracle.keeping(|cost| *cost < worst)) < pairs);
            self.ranking(&self.oracle.keeping(|cost| *cost <= worst), &[best.to_vec()], 1, false);
        }
    }

    /// A matching and a cover of one size prove each other.
    fn cover(&self) {
        let [rows, cols] = &self.outputs.in_cover;
        assert_eq!(
            rows.iter().chain(cols).map(|&flag| i64::from(flag)).sum::<i64>(),
            self.outputs.count
        );
        for (row, col) in cells(self.case.shape) {
            assert!(rows[row] + cols[col] > 0 || self.oracle.cost(row, col).is_none());
        }
    }
}
