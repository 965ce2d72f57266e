//! Makes the call.

use std::ffi::c_int;
use std::ptr::null_mut;

use crate::abi::{self, Solver};
use crate::case::{Call, Case};

const UNWRITTEN: i64 = 0x5a5a_5a5a;

/// In each pair of fields, the rows' comes first. A ranking has all its links in `links[0]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Outputs {
    pub links: [Vec<i64>; 2],
    pub duals: [Vec<u64>; 2],
    pub in_cover: [Vec<u8>; 2],
    pub totals: Vec<u64>,
    /// The number of pairs, or of ranked assignments.
    pub count: i64,
}

impl Outputs {
    pub fn unwritten(case: &Case) -> Self {
        let ranks = if let Call::KBest(k) = case.call { k } else { 1 };
        Self {
            links: [ranks * case.shape[0], case.shape[1]].map(|len| vec![UNWRITTEN; len]),
            duals: case.shape.map(|len| vec![UNWRITTEN as u64; len]),
            in_cover: case.shape.map(|len| vec![UNWRITTEN as u8; len]),
            totals: vec![UNWRITTEN as u64; ranks],
            count: UNWRITTEN,
        }
    }

    fn solution(&mut self, wants_duals: bool) -> abi::Solution {
        abi::Solution {
            size: size_of::<abi::Solution>() as u32,
            links: self.links.each_mut().map(Vec::as_mut_ptr),
            duals: if wants_duals {
                self.duals.each_mut().map(Vec::as_mut_ptr)
            } else {
                [null_mut(); 2]
            },
            total: self.totals[0],
            pairs: self.count,
            ..abi::Solution::default()
        }
    }

    /// Gives the status and the place of the fault.
    pub fn call(&mut self, case: &Case, solver: Solver) -> (c_int, [i64; 2]) {
        let (problem, integer) = (&case.problem(), case.kind.integer);
        let mut solution = self.solution(case.wants_duals);
        let [rows, cols] = self.in_cover.each_mut().map(Vec::as_mut_ptr);
        // SAFETY: every array has the length that the header asks for, and the solver is live or NULL.
        let status = unsafe {
            match case.call {
                Call::Run => abi::run(integer)(solver, problem, &mut solution),
                Call::Batch => abi::run_batch(integer)(solver, 1, problem, &mut solution),
                Call::Bottleneck => abi::bottleneck(integer)(solver, problem, &mut solution),
                Call::Cover => abi::cover(integer)(solver, problem, &mut solution, rows, cols),
                Call::Classic(method) => abi::run_classic(integer)(
                    method,
                    problem,
                    &mut solution,
                    null_mut(),
                    null_mut(),
                ),
                Call::KBest(k) => {
                    let (links, totals) = (solution.links[0], self.totals.as_mut_ptr());
                    let found = &mut self.count;
                    return (
                        abi::k_best(integer)(solver, problem, k as i64, links, totals, found),
                        [0; 2],
                    );
                }
            }
        };
        assert_eq!(solution.status, status);
        (self.totals[0], self.count) = (solution.total, solution.pairs);
        (status, solution.fault)
    }

    /// The same in exactly as much of the caller's memory as the library asks for.
    pub fn call_in_place(&mut self, case: &Case, vector_level: c_int) -> c_int {
        let (problem, mut bytes, mut solver) = (case.problem(), 0, null_mut());
        let ([rows, cols], k) = (problem.shape, if let Call::KBest(k) = case.call { k } else { 0 });
        let mut memory = Vec::<u8>::new();
        // SAFETY: the memory has that many bytes, and outlives the solver's use.
        unsafe {
            assert_eq!(
                abi::hungarian_memory_needed(rows, cols, problem.entries, k as i64, &mut bytes),
                abi::OK
            );
            memory.reserve_exact(bytes);
            assert_eq!(
                abi::hungarian_solver_place(memory.as_mut_ptr().cast(), bytes, &mut solver),
                abi::OK
            );
            abi::hungarian_solver_set_vector_level(solver, vector_level);
        }
        self.call(case, solver).0
    }

    pub fn verify(&mut self, case: &Case) -> c_int {
        // SAFETY: as in `call`.
        unsafe { abi::verify(case.kind.integer)(&case.problem(), &self.solution(true)) }
    }
}
