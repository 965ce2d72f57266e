//! The bottleneck of points is that of the pairs within any radius that has one. A tree lists those.

use crate::Cost;
use crate::calls::largest_matching::PairList;
use crate::calls::need::most_listed;
use crate::costs::{Points, Storage, View};
use crate::error::{Fallible, Stop};
use crate::geometry::{Index, Wanted};
use crate::kernels::Kernels;
use crate::runtime::{Arena, select};

/// The first radius gives the typical row this many pairs, and each later one twice as many.
const FIRST_PAIRS: usize = 16;
const SAMPLED_ROWS: usize = 33;

/// Takes the pairs up to a badness, and gives `Infeasible` if they are too few.
type Solve<'s, T> = &'s mut dyn FnMut(View<'_, T>, i64, Arena<'_>) -> Fallible;

/// False if the pairs that it needs are too many to list.
pub(super) fn solve<T: Cost>(
    view: &View<'_, T>,
    points: &Points<'_, T>,
    kernels: Kernels,
    mut arena: Arena<'_>,
    solve: Solve<'_, T>,
) -> Fallible<bool> {
    let (mut arena, sign) = (arena.scope(), if view.rules.maximize { -1.0 } else { 1.0 });
    // The tree and the copies of parts take the rest.
    let room = most_listed(view.rows, view.cols, arena.is_placed()) / 3 * 2;
    let mut index =
        Index::new(points, [view.rows, view.cols], (sign, kernels), |_| 0.0, &mut arena)?;
    let mut list = PairList::new(view.rows, room, &mut arena)?;
    let mut pairs = FIRST_PAIRS;
    while pairs * view.rows <= room {
        let mut radii = [0.0; SAMPLED_ROWS];
        for (sample, radius) in radii.iter_mut().enumerate() {
            let found = index
                .query(view.rows / SAMPLED_ROWS * sample, Wanted::best(pairs, f64::INFINITY))?;
            *radius = found.map(|(_, cost)| cost).fold(f64::MIN, f64::max);
        }
        let radius = select(&mut radii, SAMPLED_ROWS / 2);
        list.clear();
        for row in 0..view.rows {
            let found = index.query(row, Wanted::best(view.cols, radius.next_up()))?;
            if list.cols.len() + found.len() > room {
                return Ok(false);
            }
            found.for_each(|(col, cost)| list.push(col, T::from_f64(cost * sign)));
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
