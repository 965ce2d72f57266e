//! Whether the outputs of a well-formed call keep the library's promises.

use std::ffi::c_int;

use crate::abi::{INFEASIBLE, OK, OVERFLOW, SMALLEST_DUALS};
use crate::case::{Call, Case, cells};
use crate::meaning::{Binary, Count, Statement};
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

/// A call that `is_misled` by a false promise need not find the optimum.
pub fn judge<W: Whole>(
    case: &Case,
    statement: &Statement,
    span: Span,
    outputs: &Outputs,
    status: c_int,
    is_misled: bool,
) {
    let judge =
        Judge::<W> { case, outputs, span, oracle: Oracle::new(statement, case.shape, span) };
    if case.call != Call::Cover && !judge.oracle.is_feasible() {
        return assert_eq!(status, INFEASIBLE);
    }
    assert!(status == OK || status == OVERFLOW, "status {status}");
    let ranked = if let Call::KBest(_) = case.call {
        let links = |rank| &outputs.links[0][rank * case.shape[0]..][..case.shape[0]];
        (0..outputs.count as usize).map(|rank| judge.linked(0, links(rank))).collect()
    } else {
        vec![judge.pairs()]
    };
    let totals = ranked.iter().zip(&outputs.totals);
    let misfits = totals.filter(|&(links, &total)| !judge.total_fits(links, total, status)).count();
    assert!(status == OK || misfits > 0 || case.wants_duals, "nothing overflows");

    let best = &ranked[0];
    if is_misled {
        return assert!(judge.oracle.objective(best).is_some(), "it breaks the bounds");
    }
    let is_skipping = statement.count != Count::Most && case.skips.iter().any(Option::is_some);
    match case.call {
        Call::Cover => judge.cover(best),
        Call::Bottleneck if is_skipping => judge.bottleneck_with_fees(best),
        Call::Bottleneck => judge.bottleneck(best),
        Call::KBest(k) => judge.ranking(&judge.oracle, &ranked, k, statement.count == Count::Most),
        _ => judge.ranking(&judge.oracle, &ranked, 1, false),
    }
    if status == OK && case.has(SMALLEST_DUALS) && case.wants_duals {
        judge.smallest_duals(best);
    }
}

impl<W: Whole> Judge<'_, W> {
    /// The pairs that one side's links stand for.
    fn linked(&self, side: usize, links: &[i64]) -> Vec<[usize; 2]> {
        let unbased = links.iter().map(|index| index - self.case.base()).enumerate();
        let pair = |(line, other)| [[line, other as usize], [other as usize, line]][side];
        let mut pairs: Vec<_> = unbased.filter(|link| link.1 != -1).map(pair).collect();
        pairs.sort_unstable();
        pairs
    }

    /// The list and both sides' links, as far as they were asked for, say the same.
    fn pairs(&self) -> Vec<[usize; 2]> {
        let (case, Outputs { links, list, count, .. }) = (self.case, self.outputs);
        let listed =
            |at| list.each_ref().map(|lines: &Vec<i64>| (lines[at] - case.base()) as usize);
        let pairs: Vec<_> = if case.wants_list {
            (0..*count as usize).map(|at: usize| listed(at)).collect()
        } else {
            self.linked(0, &links[0])
        };
        assert!(pairs.is_sorted_by(|a, b| a < b), "the list is out of order");
        assert_eq!(pairs.len(), *count as usize);
        let whole = |number: usize| crate::amounts::kind(case.kind.integer).store(number as f64);
        assert_eq!(self.outputs.moved, whole(pairs.len()));
        let carried = &self.outputs.amounts[..pairs.len()];
        assert!(!case.wants_list || carried.iter().all(|&amount| amount == whole(1)));
        for side in (0..2).filter(|&side| case.wants_links[side]) {
            assert_eq!(self.linked(side, &links[side]), pairs);
        }
        pairs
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
    fn ranking(&self, oracle: &Oracle<W>, ranked: &[Vec<[usize; 2]>], k: usize, most_pairs: bool) {
        let objective =
            |links| oracle.objective(links).expect("it keeps the bounds and the number of pairs");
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
        if !self.case.has_capacities() && self.case.shape.iter().all(|&side| side <= FEW) {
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
        let most_pairs =
            |oracle: &Oracle<W>| oracle.most_pairs([&oracle.maxima[0], &oracle.maxima[1]]);
        let pairs = most_pairs(&self.oracle);
        assert_eq!(self.outputs.count as usize, pairs);
        if let Some(worst) = self.oracle.chosen(best).max() {
            assert!(most_pairs(&self.oracle.keeping(|cost| *cost < worst)) < pairs);
            self.ranking(&self.oracle.keeping(|cost| *cost <= worst), &[best.to_vec()], 1, false);
        }
    }

    fn bottleneck_with_fees(&self, best: &Assignment) {
        if let Some(worst) = self.oracle.chosen(best).chain(self.oracle.paid(best)).max() {
            assert!(
                !self.oracle.paying(|cost| *cost < worst).is_feasible(),
                "the worst can be less"
            );
            self.ranking(&self.oracle.paying(|cost| *cost <= worst), &[best.to_vec()], 1, false);
        }
    }

    /// A matching and a cover of one size prove each other. A line counts for its places, and an
    /// allowed pair that is not covered for one.
    fn cover(&self, matching: &Assignment) {
        let (oracle, covered) = (&self.oracle, &self.outputs.in_cover);
        let places = oracle.unmet_minima().unwrap_or([&oracle.maxima[0], &oracle.maxima[1]]);
        let mut size = 0;
        for (side, taken) in oracle.taken(matching).iter().enumerate() {
            for (line, &taken) in taken.iter().enumerate() {
                assert!(taken <= places[side][line], "a line has too many pairs");
                size += usize::from(covered[side][line]) * places[side][line];
            }
        }
        let is_open = |&(row, col): &(usize, usize)| {
            covered[0][row] + covered[1][col] == 0 && oracle.cost(row, col).is_some()
        };
        let open = cells(self.case.shape).filter(is_open).count();
        assert!(open == 0 || self.case.has_capacities(), "a pair is not covered");
        assert_eq!(size + open, matching.len(), "the cover and the matching differ in size");
    }

    /// No dual of the longer side can rise: it is 0, or a tight pair ties it to one that cannot.
    /// Floats are rounded, so only their sign is judged.
    fn smallest_duals(&self, best: &Assignment) {
        let long = usize::from(self.case.shape[1] >= self.case.shape[0]);
        let dual = |side: usize, line: usize| {
            Binary::of(self.outputs.duals[side][line], self.case.kind).mantissa
        };
        let lines = 0..self.case.shape[long];
        assert!(lines.clone().all(|line| dual(long, line) <= 0), "a dual has the wrong sign");
        let mut held: Vec<_> = lines.clone().filter(|&line| dual(long, line) == 0).collect();
        let mut next = 0;
        while let Some(&line) = held.get(next) {
            next += 1;
            let Some(&(mut pair)) = best.iter().find(|pair| pair[long] == line) else { continue };
            for other in lines.clone() {
                pair[long] = other;
                let sum = W::from(dual(0, pair[0]) + dual(1, pair[1]));
                if self.oracle.cost(pair[0], pair[1]) == Some(&sum) && !held.contains(&other) {
                    held.push(other);
                }
            }
        }
        assert!(!self.case.kind.integer || held.len() == lines.len(), "a dual could be nearer 0");
    }
}
