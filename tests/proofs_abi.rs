//! What only the C side of the classic methods and of verify has: index bases, optional fields and
//! the trace's raw arrays. Costs are [1 5; 4 9; 2 8], whose best pairs are (0, 1) and (2, 0).

#![cfg(feature = "capi")]

use std::ffi::{c_int, c_void};
use std::mem::offset_of;
use std::ptr::null_mut;

use hungarian as _;

const OK: c_int = 0;
const INVALID_ARGUMENT: c_int = 2;
const UNSUPPORTED: c_int = 7;
const NOT_OPTIMAL: c_int = 8;
const ONE_BASED: u32 = 2;
const PARTIAL: u32 = 4;
const WARM_START: u32 = 64;

static COSTS: [i64; 6] = [1, 5, 4, 9, 2, 8];

/// The leading fields, which are all that a packed matrix needs.
#[repr(C)]
struct Problem {
    size: u32,
    flags: u32,
    shape: [i64; 2],
    costs: *const i64,
}

#[repr(C)]
struct Solution {
    size: u32,
    status: i32,
    /// `col_of_row`, `row_of_col`, `row_duals` and `col_duals`.
    arrays: [*mut i64; 4],
    total: i64,
    pairs: i64,
    fault: [i64; 2],
}

type Trace = unsafe extern "C" fn(*mut c_void, *const i64, *const i64, *const i64);

unsafe extern "C" {
    fn hungarian_verify_i64(problem: &Problem, solution: &Solution) -> c_int;
    fn hungarian_run_classic_i64(
        method: c_int,
        problem: &Problem,
        solution: &mut Solution,
        trace: Option<Trace>,
        context: *mut c_void,
    ) -> c_int;
}

/// An empty array is passed as NULL.
#[derive(Clone, Debug, PartialEq)]
struct Answer {
    flags: u32,
    size: usize,
    arrays: [Vec<i64>; 4],
    total: i64,
    pairs: i64,
}

type Stages = Vec<[Vec<i64>; 3]>;

unsafe extern "C" fn record(stages: *mut c_void, u: *const i64, v: *const i64, links: *const i64) {
    // SAFETY: the context is the caller's list, and the arrays have one element for each line.
    unsafe {
        let copy = |(array, len)| std::slice::from_raw_parts(array, len).to_vec();
        (*stages.cast::<Stages>()).push([(u, 3), (v, 2), (links, 3)].map(copy));
    }
}

impl Answer {
    fn blank(flags: u32) -> Self {
        let arrays = [3, 2, 3, 2].map(|len| vec![-77; len]);
        Self { flags, size: size_of::<Solution>(), arrays, total: 0, pairs: 0 }
    }

    fn structs(&mut self) -> (Problem, Solution) {
        let Self { flags, size, total, pairs, .. } = *self;
        let arrays =
            self.arrays.each_mut().map(|a| if a.is_empty() { null_mut() } else { a.as_mut_ptr() });
        (
            Problem {
                size: size_of::<Problem>() as u32,
                flags,
                shape: [3, 2],
                costs: COSTS.as_ptr(),
            },
            Solution { size: size as u32, status: -1, arrays, total, pairs, fault: [0; 2] },
        )
    }

    fn solve(&mut self, method: c_int) -> (c_int, Stages) {
        let ((problem, mut solution), mut stages) = (self.structs(), Stages::new());
        let context = (&raw mut stages).cast();
        // SAFETY: every pointer is valid for the problem's shape.
        let status = unsafe {
            hungarian_run_classic_i64(method, &problem, &mut solution, Some(record), context)
        };
        assert_eq!(solution.status, status);
        (self.total, self.pairs) = (solution.total, solution.pairs);
        (status, stages)
    }

    fn verify_after(&self, change: impl FnOnce(&mut Self)) -> c_int {
        let mut changed = self.clone();
        change(&mut changed);
        let (problem, solution) = changed.structs();
        // SAFETY: every pointer is NULL or valid for the problem's shape.
        unsafe { hungarian_verify_i64(&problem, &solution) }
    }
}

#[test]
fn the_trace_has_the_callers_sides_and_index_base() {
    for (method, base) in (1..=5).flat_map(|method| [(method, 0), (method, 1)]) {
        let mut answer = Answer::blank(base as u32 * ONE_BASED);
        let (status, stages) = answer.solve(method);
        assert_eq!((status, answer.total, answer.pairs), (OK, 7, 2));
        assert_eq!(answer.arrays[0], [1, -1, 0].map(|col| col + base));
        assert_eq!(stages.last().unwrap()[..2], answer.arrays[2..]);
        let mut pairs_seen = 0;
        for [u, v, links] in stages {
            for (row, link) in links.into_iter().enumerate().filter(|&(_, link)| link != base - 1) {
                let col = (link - base) as usize;
                assert_eq!(u[row] + v[col], COSTS[2 * row + col]);
                pairs_seen += 1;
            }
        }
        assert!(pairs_seen > 0);
    }
}

#[test]
fn an_unknown_method_writes_and_traces_nothing() {
    for method in [0, 6, -1] {
        let mut answer = Answer::blank(0);
        assert_eq!(answer.solve(method), (INVALID_ARGUMENT, Stages::new()));
        assert_eq!(answer, Answer::blank(0));
    }
}

#[test]
fn verify_checks_each_field_that_is_given() {
    for flags in [0, ONE_BASED] {
        let mut answer = Answer::blank(flags);
        answer.solve(1);
        assert_eq!(answer.verify_after(|_| {}), OK);
        assert_eq!(answer.verify_after(|a| a.flags |= WARM_START), OK);
        assert_eq!(answer.verify_after(|a| a.flags |= PARTIAL), UNSUPPORTED);
        assert_eq!(answer.verify_after(|a| a.flags ^= ONE_BASED), NOT_OPTIMAL);

        assert_eq!(answer.verify_after(|a| a.total = 0), NOT_OPTIMAL);
        let without_total = offset_of!(Solution, total);
        assert_eq!(answer.verify_after(|a| (a.size, a.total, a.pairs) = (without_total, 0, 9)), OK);
        for (pairs, status) in [(0, OK), (1, NOT_OPTIMAL), (3, NOT_OPTIMAL), (-2, NOT_OPTIMAL)] {
            assert_eq!(answer.verify_after(|a| a.pairs = pairs), status);
        }

        for side in 0..2 {
            assert_eq!(answer.verify_after(|a| a.arrays[side].clear()), OK);
            assert_eq!(answer.verify_after(|a| a.arrays[side].reverse()), NOT_OPTIMAL);
            assert_eq!(answer.verify_after(|a| a.arrays[2 + side].clear()), INVALID_ARGUMENT);
            for junk in [-2, 4, i64::MIN, i64::MAX] {
                assert_eq!(answer.verify_after(|a| a.arrays[side][1] = junk), NOT_OPTIMAL);
            }
        }
        assert_eq!(answer.verify_after(|a| a.arrays[..2].fill(Vec::new())), INVALID_ARGUMENT);
    }
}
