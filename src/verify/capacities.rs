//! The conditions for a list of pairs, whose lines may have several partners.
//!
//! Any other choice within the bounds drops some of these pairs, takes some others, and changes some
//! lines' numbers of pairs. The conditions say that none of those steps gains anything.

use super::{Claim, Ledger, PLACE_OF, PairList, float, integer, refute, skip_cost};
use crate::capacities::{Capacities, Count};
use crate::costs::{Reader, View};
use crate::error::Stop;
use crate::runtime::{Watch, Workspace, make_room};
use crate::{Cost, Error, Place, Problem};

/// Distinct pairs inside the matrix, each as [row, column].
pub(super) struct SortedPairs {
    pairs: Vec<[usize; 2]>,
    /// How many each line is in.
    counts: [Vec<u32>; 2],
}

fn filled<U: Clone>(len: usize, fill: U) -> Result<Vec<U>, Error> {
    i32::try_from(len).or(Err(Stop::OutOfMemory))?;
    let mut items = Vec::new();
    make_room(&mut items, len)?;
    items.resize(len, fill);
    Ok(items)
}

impl<T: Cost> Claim<'_, T> {
    /// From the list, or else from one side's partners. They are sorted by row, or `by_col`.
    pub(super) fn sorted_pairs(
        &self,
        shape: [usize; 2],
        list: Option<PairList<'_>>,
        by_col: bool,
    ) -> Result<SortedPairs, Error> {
        let linked = |side: usize| {
            let pair = move |line| Some((line, self.partners[side]?(line)?));
            (0..shape[side])
                .filter_map(pair)
                .map(move |(line, other)| if side == 0 { (line, other) } else { (other, line) })
        };
        let has_source = list.is_some() || self.partners.iter().any(Option::is_some);
        if !has_source && !shape.contains(&0) {
            return Err(Error::invalid("there is no assignment to verify"));
        }
        let mut of_links = linked(usize::from(self.partners[0].is_none()));
        let mut counts = [filled(shape[0], 0u32)?, filled(shape[1], 0u32)?];
        let mut pairs = Vec::new();
        for (row, col) in list.map_or(&mut of_links as PairList<'_>, |list| list) {
            if row >= shape[0] || col >= shape[1] {
                return refute("a pair is outside the matrix", Place::default());
            }
            pairs.try_reserve(1).or(Err(Stop::OutOfMemory))?;
            pairs.push([row, col]);
            for (counts, line) in counts.iter_mut().zip([row, col]) {
                counts[line] = counts[line].saturating_add(1);
            }
        }
        let key = |&[row, col]: &[usize; 2]| if by_col { (col, row) } else { (row, col) };
        pairs.sort_unstable_by_key(key);
        if let Some(twice) = pairs.windows(2).find(|two| two[0] == two[1]) {
            return refute("a pair is chosen twice", Place::cell(twice[0][0], twice[0][1]));
        }
        for side in (0..2).filter(|&side| self.partners[side].is_some()) {
            let is_listed = |(row, col)| pairs.binary_search_by_key(&key(&[row, col]), key).is_ok();
            if linked(side).count() != pairs.len() || !linked(side).all(is_listed) {
                return refute("the partners disagree with the pairs", Place::default());
            }
        }
        if self.pairs.is_some_and(|count| count != pairs.len()) {
            return refute("the number of pairs is wrong", Place::default());
        }
        Ok(SortedPairs { pairs, counts })
    }

    /// For a problem without capacities.
    pub(super) fn check_plain_list(
        &self,
        problem: &Problem<'_, T>,
        chosen: &SortedPairs,
    ) -> Result<(), Error> {
        let mut col_of_row = filled(problem.matrix.rows, None)?;
        for &[row, col] in &chosen.pairs {
            if col_of_row[row].replace(col).is_some() {
                return refute("a row has several partners", Place::row(row));
            }
        }
        Claim { partners: [Some(&|row| col_of_row[row]), None], ..*self }.check(problem, None)
    }

    pub(super) fn audit_within(
        &self,
        problem: &Problem<'_, T>,
        view: View<'_, T>,
        capacities: &Capacities<'_, T>,
        chosen: &SortedPairs,
        limit: T,
    ) -> Result<(), Error> {
        let maximize = view.rules.maximize;
        let (mut exact, mut tolerant) =
            (integer::Exact::new(maximize, limit), float::Tolerant::new(maximize, limit));
        if T::INTEGRAL {
            self.audit_with(problem, view, capacities, chosen, &mut exact)
        } else {
            self.audit_with(problem, view, capacities, chosen, &mut tolerant)
        }
    }

    fn audit_with(
        &self,
        problem: &Problem<'_, T>,
        view: View<'_, T>,
        capacities: &Capacities<'_, T>,
        chosen: &SortedPairs,
        ledger: &mut impl Ledger<T>,
    ) -> Result<(), Error> {
        self.audit_list(view, &chosen.pairs, ledger)?;
        let wanted = match capacities.count {
            Count::Exactly(count) => count,
            Count::Full | Count::Most => capacities.most_pairs(),
            Count::Free => chosen.pairs.len() as u64,
        };
        if wanted != chosen.pairs.len() as u64 {
            return refute("the number of pairs is not the one asked for", Place::default());
        }
        for side in 0..2 {
            self.audit_lines(problem, capacities, side, &chosen.counts[side], ledger)?;
        }
        ledger.verdict(view.rows + view.cols + chosen.pairs.len())?;
        if self.total.is_some_and(|total| !ledger.has_total(total)) {
            return refute("the total is not the sum of the chosen costs", Place::default());
        }
        Ok(())
    }

    /// The one pass, in the order that the costs are stored in, which is that of the pairs.
    fn audit_list(
        &self,
        view: View<'_, T>,
        pairs: &[[usize; 2]],
        ledger: &mut impl Ledger<T>,
    ) -> Result<(), Error> {
        let view = view.in_memory_order();
        let (watch, mut workspace) = (Watch::default(), Workspace::default());
        let mut reader =
            Reader::new(view, &mut workspace.arena(Reader::<T>::memory(view.cols), &watch)?)?;
        let side = usize::from(view.transposed);
        // For each of the line's chosen pairs, its best cost so far.
        let mut held: Vec<Option<Option<T>>> = filled(view.cols, None)?;
        // Kept for the end, so that an invalid cost is reported wherever it is.
        let (mut outcome, mut later) = (Ok(()), pairs);
        for (line, &dual) in self.duals[side].iter().enumerate() {
            let place = |other| Place::cell(line, other).transposed_if(view.transposed);
            let own;
            (own, later) = later.split_at(later.partition_point(|pair| pair[side] == line));
            own.iter().for_each(|pair| held[pair[1 - side]] = Some(None));
            reader.each(line, |other, cost| match &mut held[other] {
                Some(best) if best.is_none_or(|best| view.badness(cost) < view.badness(best)) => {
                    *best = Some(cost)
                }
                Some(_) => {}
                None => {
                    // The line might take any number of them, so each miss counts.
                    ledger.pair(cost, [dual, self.duals[1 - side][other]], || place(other));
                    ledger.end_line();
                }
            })?;
            for other in own.iter().map(|pair| pair[1 - side]) {
                match held[other].take().flatten() {
                    Some(cost) => {
                        ledger.held(cost, [dual, self.duals[1 - side][other]], place(other))
                    }
                    None => {
                        outcome = outcome.and(refute("a chosen pair is forbidden", place(other)))
                    }
                }
            }
        }
        outcome
    }

    fn audit_lines(
        &self,
        problem: &Problem<'_, T>,
        capacities: &Capacities<'_, T>,
        side: usize,
        counts: &[u32],
        ledger: &mut impl Ledger<T>,
    ) -> Result<(), Error> {
        let duals = self.duals[side];
        let is_under = |a: T, b: T| if problem.rules.maximize { a > b } else { a < b };
        let has_room = |line: &usize| counts[*line] < capacities.bounds(side, *line)[1];
        let with_room = (0..counts.len()).filter(has_room).map(|line| duals[line]);
        let common =
            with_room.reduce(|least, dual| if is_under(dual, least) { dual } else { least });
        for (line, (&count, &dual)) in counts.iter().zip(duals).enumerate() {
            let ([min, max], place) = (capacities.bounds(side, line), PLACE_OF[side](line));
            if !dual.to_f64().is_finite() {
                return refute("a dual is not finite", place);
            }
            if count < min || count > max {
                return refute("a line's number of pairs is outside its bounds", place);
            }
            if capacities.count != Count::Free {
                if let Some(common) = common.filter(|&common| count > min && is_under(common, dual))
                {
                    if T::INTEGRAL {
                        return refute(
                            "a line with room has a better dual than one over its minimum",
                            place,
                        );
                    }
                    // As a difference, so that a huge threshold excuses nothing.
                    ledger.skip(
                        T::default(),
                        T::from_f64(dual.to_f64() - common.to_f64()),
                        false,
                        place,
                    );
                }
            } else if let Some(threshold) = skip_cost(problem, side, line) {
                let is_missed = if is_under(dual, threshold) { count < max } else { count > min };
                ledger.skip(threshold, if is_missed { dual } else { threshold }, true, place);
            }
        }
        Ok(())
    }
}
