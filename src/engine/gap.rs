//! Measures how far a finished matching of floats is from the optimum, in one pass.
//!
//! The sizes of the prices only bound the rounding. Where costs lie on a grid, or many columns share
//! one price, there is far less of it or none.

use super::source::dense::with_rows;
use super::source::sparse::Pairs;
use super::state::{Matching, OUT, partner};
use crate::Cost;
use crate::costs::{Reader, Storage, View};
use crate::error::Fallible;
use crate::kernels::{Kernels, LANES, vectorized};
use crate::runtime::Arena;

#[derive(Clone, Copy, Default)]
pub(super) struct Gap {
    /// The objective is no more than this over the optimum.
    pub behind: f64,
    /// What the duals lose by being rounded.
    pub rounding: f64,
    /// The sizes of the rows' least costs that are under zero. Prices may have to be as large.
    pub bargains: f64,
}

/// The sum, and what rounding took from it (Knuth).
#[inline(always)]
fn two_sum(a: f64, b: f64) -> [f64; 2] {
    let sum = a + b;
    let added = sum - a;
    [sum, (a - (sum - added)) + (b - added)]
}

/// How much better than the row's `dual` a choice is. It passes over a forbidden one.
#[inline(always)]
fn note_gain(most: &mut f64, [dual, lost]: [f64; 2], cost: f64, price: f64) {
    let [tight, also_lost] = two_sum(dual, price);
    let gain = (tight - cost) + (lost + also_lost);
    *most = if gain > *most { gain } else { *most };
}

/// `None` for points in a tree, where a pass would take longer than a solve.
#[cold]
pub(super) fn measure<T: Cost>(
    view: &View<'_, T>,
    (scale, kernels): (f64, Kernels),
    matching: &Matching<'_, f64>,
    mut arena: Arena<'_>,
) -> Fallible<Option<Gap>> {
    let (price, mut arena) = (matching.price(), arena.scope());
    if let Storage::Sparse(stored) = view.storage {
        let pairs =
            Pairs::read(&mut Reader::new(*view, &mut arena)?, stored.entries(), scale, &mut arena)?;
        return sum_over_lines(matching, &mut |row, dual| {
            let (mut most, mut least) = (0.0, 0.0f64);
            for (col, cost) in pairs.charged(row)?.pairs() {
                note_gain(&mut most, dual, cost, price[col]);
                least = least.min(cost);
            }
            Ok([most, least])
        });
    }
    if view.points_for_a_tree().is_some() || view.rows.min(view.cols) == 0 {
        return Ok(None);
    }
    with_rows(view, (scale, kernels), false, arena, |mut rows, _| {
        sum_over_lines(matching, &mut |row, dual| {
            Ok(read_row(kernels, rows.get(row)?, price, dual))
        })
    })
}

fn read_row(kernels: Kernels, costs: &[f64], price: &[f64], dual: [f64; 2]) -> [f64; 2] {
    vectorized!(kernels, simd => {
        let (mut most, (whole, rest)) = ([0.0; LANES], costs.as_chunks::<LANES>());
        for (costs, price) in whole.iter().zip(price.as_chunks::<LANES>().0) {
            (0..LANES).for_each(|lane| note_gain(&mut most[lane], dual, costs[lane], price[lane]));
        }
        for (&cost, &price) in rest.iter().zip(&price[costs.len() - rest.len()..]) {
            note_gain(&mut most[0], dual, cost, price);
        }
        [most.into_iter().fold(0.0, f64::max), crate::kernels::scan::least(simd, costs).min(0.0)]
    })
}

/// `read(row, dual)` gives the row's greatest gain and its least cost.
fn sum_over_lines(
    matching: &Matching<'_, f64>,
    read: &mut dyn FnMut(usize, [f64; 2]) -> Fallible<[f64; 2]>,
) -> Fallible<Option<Gap>> {
    let (mut gap, price, dummy_price) = (Gap::default(), matching.price(), matching.dummy_price());
    for (row, &link) in matching.col_of_row().iter().enumerate() {
        let skip_cost = matching.row_skip_costs().of(row);
        let dual = match partner(link) {
            Some(col) => two_sum(matching.chosen_costs()[row], -price[col]),
            None => two_sum(skip_cost, -dummy_price),
        };
        let [mut most, least] = read(row, dual)?;
        note_gain(&mut most, dual, skip_cost, dummy_price);
        gap.behind += most;
        gap.rounding += dual[1].abs() + two_sum(dual[0], dummy_price)[1].abs();
        gap.bargains -= least;
    }
    for (col, &link) in matching.row_of_col().iter().enumerate() {
        let [dual, lost] = two_sum(price[col], -dummy_price);
        let over = (dual - matching.col_skip_costs().of(col)) + lost;
        gap.behind += if link == OUT { over.abs() } else { over.max(0.0) };
        gap.rounding += lost.abs();
    }
    Ok(Some(gap))
}
