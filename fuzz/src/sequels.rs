//! Further calls on a case whose answer has been judged: under a cutoff, without its plan, and over subsets.

use std::ptr::{null, null_mut};

use crate::abi::{self, COST_LIMIT, CUT_OFF, CUTOFF, OK, OVERFLOW};
use crate::case::Case;
use crate::outputs::{Outputs, Placed};
use crate::source::{Kind, Source};

/// As a float in which less is better.
fn value(bits: u64, kind: Kind) -> f64 {
    let value = if kind.integer { bits as i64 as f64 } else { f64::from_bits(bits) };
    if kind.maximize { -value } else { value }
}

pub fn is_worse(cost: u64, other: u64, kind: Kind) -> bool {
    match (kind.integer, kind.maximize) {
        (true, false) => cost as i64 > other as i64,
        (true, true) => (cost as i64) < other as i64,
        (false, _) => value(cost, kind) > value(other, kind),
    }
}

/// The call either gives the same answer, or gives up and writes nothing.
pub fn cut_off(case: &mut Case, source: &mut Source<'_>, before: &Outputs, answer: &Outputs) {
    let (kind, total) = (case.kind, answer.totals[0]);
    let near = total.wrapping_add(source.below(3) as u64).wrapping_sub(1);
    case.cutoff = if source.one_in(2) { near } else { source.number(kind.wide()) };
    case.flags |= CUTOFF;
    let mut outputs = before.clone();
    let status = outputs.call(case, null_mut()).0;
    case.flags &= !CUTOFF;
    if value(case.cutoff, kind).is_nan() {
        return assert_eq!(status, abi::INVALID_ARGUMENT);
    }
    assert!(status == OK && outputs == *answer || status == CUT_OFF && outputs == *before);
    if !case.has(COST_LIMIT) && case.skips.iter().all(Option::is_none) {
        assert_eq!(status == OK, is_worse(case.cutoff, total, kind));
    }
}

pub fn without_the_plan(case: &mut Case, before: &Outputs, answer: &Outputs) {
    let mut outputs = before.clone();
    case.wants_list = false;
    assert_eq!(outputs.call(case, null_mut()).0, OK);
    case.wants_list = true;
    assert_eq!((&outputs.totals, outputs.moved), (&answer.totals, answer.moved));
}

/// The last subset is the whole, so there are no fewer assignments than the plain ranking found.
pub fn over_subsets(case: &Case, source: &mut Source<'_>, k: usize, plain: &Outputs) {
    let ([rows, cols], count, base) = (case.shape, 1 + source.below(5), case.base());
    let masks = [rows, cols].map(|lines| {
        let flag = |at| u8::from(at >= (count - 1) * lines || !source.one_in(4)) * 3;
        (0..count * lines).map(flag).collect::<Vec<_>>()
    });
    let weight = |_| case.kind.wide().store(source.below(9) as f64);
    let weights: Vec<_> = (0..count).map(weight).collect();
    let (mut subsets, mut links, mut objectives, mut found) =
        (vec![0; k], vec![0; k * rows], vec![0; k], 0);
    let placed = Placed::for_case(case);
    // SAFETY: every array has the length that the header asks for.
    let status = unsafe {
        abi::k_best_subsets(case.kind.integer)(
            placed.solver,
            &case.problem(),
            count as i64,
            if source.one_in(4) { null() } else { weights.as_ptr() },
            masks[0].as_ptr(),
            masks[1].as_ptr(),
            k as i64,
            subsets.as_mut_ptr(),
            links.as_mut_ptr(),
            objectives.as_mut_ptr(),
            &mut found,
        )
    };
    assert!(status == OK || status == OVERFLOW, "status {status}");
    assert!((plain.count..=k as i64).contains(&found));
    let ranked = |rank: usize| ((subsets[rank] - base) as usize, &links[rank * rows..][..rows]);
    for rank in 0..found as usize {
        assert!(
            rank == 0 || !is_worse(objectives[rank - 1], objectives[rank], case.kind),
            "out of order"
        );
        assert!((0..rank).all(|other| ranked(other) != ranked(rank)), "rank {rank} is a repeat");
        let (subset, links) = ranked(rank);
        for (row, col) in links.iter().enumerate().filter(|link| *link.1 >= base) {
            assert!(
                masks[0][subset * rows + row] > 0
                    && masks[1][subset * cols + (col - base) as usize] > 0
            );
        }
    }
}
