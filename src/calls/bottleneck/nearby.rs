//! The bottleneck of all the pairs is that of those within any radius that has one.

use crate::Cost;
use crate::calls::largest_matching::PairList;
use crate::calls::need::most_listed;
use crate::costs::{Reader, Storage, View};
use crate::error::{Fallible, Stop};
use crate::geometry::{Index, Wanted};
use crate::kernels::Kernels;
use crate::runtime::{Arena, select};

/// The first radius gives the typical row this many pairs, and each later one twice as many.
const FIRST_PAIRS: usize = 8;
const SAMPLED_ROWS: usize = 33;

/// Takes the pairs up to a badness, and gives `Infeasible` if they are too few.
type Solve<'s, T> = &'s mut dyn FnMut(View<'_, T>, i64, Arena<'_>) -> Fallible;

/// Where pairs come from. A radius is a cost as a float, negated when maximising.
enum Finder<'m, T: Cost> {
    Tree(Index<'m>),
    Rows(Reader<'m, T>),
}

impl<T: Cost> Finder<'_, T> {
    /// Visits at least the `wanted` best of a row's pairs within the radius.
    fn each(
        &mut self,
        row: usize,
        (wanted, radius): (usize, f64),
        sign: f64,
        visit: &mut dyn FnMut(usize, T),
    ) -> Fallible {
        match self {
            Self::Tree(index) => {
                let found = index.query(row, Wanted::best(wanted, radius.next_up()))?;
                found.for_each(|(col, cost)| visit(col, T::from_f64(cost * sign)));
                Ok(())
            }
            Self::Rows(reader) => reader.each(row, |col, cost| {
                if cost.to_f64() * sign <= radius {
                    visit(col, cost);
                }
            }),
        }
    }
}

/// False if the pairs that it needs are too many to list, or listing them would not help.
pub(super) fn solve<T: Cost>(
    view: &View<'_, T>,
    kernels: Kernels,
    mut arena: Arena<'_>,
    solve: Solve<'_, T>,
) -> Fallible<bool> {
    let (mut arena, sign) = (arena.scope(), if view.rules.maximize { -1.0 } else { 1.0 });
    // The tree and the copies of parts take the rest.
    let room = most_listed(view.rows, view.cols, arena.is_placed()) / 3 * 2;
    // The tree's costs are floats.
    let mut finder = match view
        .points_for_a_tree()
        .filter(|points| !T::INTEGRAL || points.are_whole_floats)
    {
        Some(points) => Finder::Tree(Index::new(
            points,
            [view.rows, view.cols],
            (sign, kernels),
            |_| 0.0,
            &mut arena,
        )?),
        // Without skip costs, the bisection keeps a list of its own.
        None if !view.is_skipping() || matches!(view.storage, Storage::Sparse(_)) || room == 0 => {
            return Ok(false);
        }
        None => Finder::Rows(Reader::new(*view, &mut arena)?),
    };
    let (mut list, mut sizes) =
        (PairList::new(view.rows, room, &mut arena)?, arena.stack(view.cols)?);
    let mut pairs = FIRST_PAIRS;
    while pairs <= room / view.rows {
        let mut radii = [f64::MAX; SAMPLED_ROWS];
        for (sample, radius) in radii.iter_mut().enumerate() {
            let row = (view.rows as u64 * sample as u64 / SAMPLED_ROWS as u64) as usize;
            sizes.clear();
            finder.each(row, (pairs, f64::MAX), sign, &mut |_, cost| {
                sizes.push(cost.to_f64() * sign)
            })?;
            if sizes.len() >= pairs {
                *radius = select(&mut sizes, pairs - 1);
            }
        }
        let radius = select(&mut radii, SAMPLED_ROWS / 2);
        list.clear();
        for row in 0..view.rows {
            finder.each(row, (view.cols, radius), sign, &mut |col, cost| {
                if list.cols.len() < room {
                    list.push(col, cost);
                }
            })?;
            if list.cols.len() == room {
                return Ok(false);
            }
            list.end_row();
        }
        let listed = View { storage: Storage::Sparse(list.as_sparse()), ..*view };
        match solve(listed, view.badness(T::from_f64(radius * sign)), arena.scope()) {
            Err(Stop::Infeasible) => pairs *= 2,
            outcome => return outcome.map(|()| true),
        }
    }
    Ok(false)
}
