//! The conditions for a list of pairs, whose lines may have several partners.
//!
//! Any other choice within the bounds drops some of these pairs, takes some others, and changes some
//! lines' numbers of pairs. The conditions say that none of those steps gains anything.

use super::{Claim, Ledger, PLACE_OF, PairList, float, integer, refute, skip_cost};
use crate::costs::{Reader, View};
use crate::demands::{Amount, Count, Demands};
use crate::error::Stop;
use crate::runtime::{Watch, Workspace, make_room};
use crate::{Cost, Error, Place, Problem};

#[derive(Clone, Copy)]
pub(super) struct Listed<T> {
    /// Its row and its column.
    pub ends: [usize; 2],
    pub amount: T,
}

/// Distinct pairs inside the matrix.
pub(super) struct SortedPairs<T> {
    pub pairs: Vec<Listed<T>>,
    /// How many each line is in.
    counts: [Vec<u32>; 2],
}

pub(super) fn filled<U: Clone>(len: usize, fill: U) -> Result<Vec<U>, Error> {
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
        list: Option<PairList<'_, T>>,
        by_col: bool,
    ) -> Result<SortedPairs<T>, Error> {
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
        let mut of_links = linked(usize::from(self.partners[0].is_none()))
            .map(|(row, col)| (row, col, T::from_f64(1.0)));
        let mut counts = [filled(shape[0], 0u32)?, filled(shape[1], 0u32)?];
        let mut pairs = Vec::new();
        for (row, col, amount) in list.map_or(&mut of_links as PairList<'_, T>, |list| list) {
            if row >= shape[0] || col >= shape[1] {
                return refute("a pair is outside the matrix", Place::default());
            }
            pairs.try_reserve(1).or(Err(Stop::OutOfMemory))?;
            pairs.push(Listed { ends: [row, col], amount });
            for (counts, line) in counts.iter_mut().zip([row, col]) {
                counts[line] = counts[line].saturating_add(1);
            }
        }
        let order = |[row, col]: [usize; 2]| if by_col { (col, row) } else { (row, col) };
        let key = |pair: &Listed<T>| order(pair.ends);
        pairs.sort_unstable_by_key(key);
        if let Some([Listed { ends: [row, col], .. }, _]) =
            pairs.windows(2).find(|two| two[0].ends == two[1].ends)
        {
            return refute("a pair is chosen twice", Place::cell(*row, *col));
        }
        for side in (0..2).filter(|&side| self.partners[side].is_some()) {
            let is_listed =
                |(row, col)| pairs.binary_search_by_key(&order([row, col]), key).is_ok();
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
        chosen: &SortedPairs<T>,
    ) -> Result<(), Error> {
        let mut col_of_row = filled(problem.matrix.rows, None)?;
        for &Listed { ends: [row, col], .. } in &chosen.pairs {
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
        demands: &Demands<'_, T>,
        chosen: &SortedPairs<T>,
        limit: T,
    ) -> Result<(), Error> {
        let maximize = view.rules.maximize;
        let (mut exact, mut tolerant) =
            (integer::Exact::new(maximize, limit), float::Tolerant::new(maximize, limit));
        if T::INTEGRAL {
            self.audit_with(problem, view, demands, chosen, &mut exact)
        } else {
            self.audit_with(problem, view, demands, chosen, &mut tolerant)
        }
    }

    fn audit_with(
        &self,
        problem: &Problem<'_, T>,
        view: View<'_, T>,
        demands: &Demands<'_, T>,
        chosen: &SortedPairs<T>,
        ledger: &mut impl Ledger<T>,
    ) -> Result<(), Error> {
        self.audit_list(view, &chosen.pairs, ledger, |ledger, _, cost, duals, place| {
            ledger.held(cost, duals, place)
        })?;
        let wanted = match demands.count {
            Count::Exactly(count) => count,
            Count::Full | Count::Most => demands.most(),
            Count::Free => chosen.pairs.len() as Amount,
        };
        if wanted != chosen.pairs.len() as Amount {
            return refute("the number of pairs is not the one asked for", Place::default());
        }
        for (side, counts) in chosen.counts.iter().enumerate() {
            let spare = |line: usize| {
                let ([min, max], count) = (demands.bounds(side, line), Amount::from(counts[line]));
                [count - min, max - count]
            };
            if let Some(line) =
                (0..counts.len()).find(|&line| spare(line).iter().any(|&spare| spare < 0))
            {
                return refute(
                    "a line's number of pairs is outside its bounds",
                    PLACE_OF[side](line),
                );
            }
            let freedom = &|line| spare(line).map(|spare| spare > 0);
            self.audit_thresholds(problem, demands.count == Count::Free, side, freedom, ledger)?;
        }
        ledger.verdict(view.rows + view.cols + chosen.pairs.len())?;
        if self.total.is_some_and(|total| !ledger.has_total(total)) {
            return refute("the total is not the sum of the chosen costs", Place::default());
        }
        Ok(())
    }

    /// The one pass, in the order that the costs are stored in, which is that of the pairs.
    /// `enter` gets each of those with its number, its cost, its duals and its place.
    pub(super) fn audit_list<L: Ledger<T>>(
        &self,
        view: View<'_, T>,
        pairs: &[Listed<T>],
        ledger: &mut L,
        mut enter: impl FnMut(&mut L, usize, T, [T; 2], Place),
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
            let (own, first);
            first = pairs.len() - later.len();
            (own, later) = later.split_at(later.partition_point(|pair| pair.ends[side] == line));
            own.iter().for_each(|pair| held[pair.ends[1 - side]] = Some(None));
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
            for (at, other) in (first..).zip(own.iter().map(|pair| pair.ends[1 - side])) {
                match held[other].take().flatten() {
                    Some(cost) => {
                        enter(ledger, at, cost, [dual, self.duals[1 - side][other]], place(other))
                    }
                    None => {
                        outcome = outcome.and(refute("a chosen pair is forbidden", place(other)))
                    }
                }
            }
        }
        outcome
    }

    /// `freedom(line)` says whether it could move less, and whether it could move more.
    pub(super) fn audit_thresholds(
        &self,
        problem: &Problem<'_, T>,
        is_count_free: bool,
        side: usize,
        freedom: &dyn Fn(usize) -> [bool; 2],
        ledger: &mut impl Ledger<T>,
    ) -> Result<(), Error> {
        let duals = self.duals[side];
        let is_under = |a: T, b: T| if problem.rules.maximize { a > b } else { a < b };
        let with_room = (0..duals.len()).filter(|&line| freedom(line)[1]).map(|line| duals[line]);
        let common =
            with_room.reduce(|least, dual| if is_under(dual, least) { dual } else { least });
        for (line, &dual) in duals.iter().enumerate() {
            let ([is_over_min, has_room], place) = (freedom(line), PLACE_OF[side](line));
            if !dual.to_f64().is_finite() {
                return refute("a dual is not finite", place);
            }
            if !is_count_free {
                if let Some(common) = common.filter(|&common| is_over_min && is_under(common, dual))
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
                let is_missed = if is_under(dual, threshold) { has_room } else { is_over_min };
                ledger.skip(threshold, if is_missed { dual } else { threshold }, true, place);
            }
        }
        Ok(())
    }
}
