//! Makes the call.

use std::collections::BTreeSet;
use std::ffi::{CStr, c_int};
use std::ptr::null_mut;
use std::sync::Mutex;

use crate::abi::{self, Solver};
use crate::case::{Call, Case, Layout};

const UNWRITTEN: i64 = 0x5a5a_5a5a;

/// In each pair of fields, the rows' comes first. A ranking has all its links in `links[0]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Outputs {
    pub links: [Vec<i64>; 2],
    pub list: [Vec<i64>; 2],
    /// What the list's pairs carry, and its sum.
    pub amounts: Vec<u64>,
    pub moved: u64,
    pub duals: [Vec<u64>; 2],
    pub in_cover: [Vec<u8>; 2],
    pub totals: Vec<u64>,
    /// The number of pairs, or of ranked assignments.
    pub count: i64,
}

fn is_one_line(text: &CStr) -> bool {
    text.to_str().is_ok_and(|text| !text.is_empty() && !text.contains('\n'))
}

impl Outputs {
    pub fn unwritten(case: &Case) -> Self {
        let ranks = if let Call::KBest(k) = case.call { k } else { 1 };
        Self {
            links: [ranks * case.shape[0], case.shape[1]].map(|len| vec![UNWRITTEN; len]),
            list: [(); 2].map(|()| vec![UNWRITTEN; case.most_pairs()]),
            amounts: vec![UNWRITTEN as u64; case.most_pairs()],
            moved: UNWRITTEN as u64,
            duals: case.shape.map(|len| vec![UNWRITTEN as u64; len]),
            in_cover: case.shape.map(|len| vec![UNWRITTEN as u8; len]),
            totals: vec![UNWRITTEN as u64; ranks],
            count: UNWRITTEN,
        }
    }

    fn solution(&mut self, case: &Case) -> abi::Solution {
        fn wanted<T>(arrays: &mut [Vec<T>; 2], wants: [bool; 2]) -> [*mut T; 2] {
            [0, 1].map(|side| if wants[side] { arrays[side].as_mut_ptr() } else { null_mut() })
        }
        abi::Solution {
            size: size_of::<abi::Solution>() as u32,
            links: wanted(&mut self.links, case.wants_links),
            duals: wanted(&mut self.duals, [case.wants_duals; 2]),
            list: wanted(&mut self.list, [case.wants_list; 2]),
            pair_room: self.list[0].len() as i64,
            pair_amounts: if case.wants_list { self.amounts.as_mut_ptr() } else { null_mut() },
            moved: self.moved,
            total: self.totals[0],
            pairs: self.count,
            ..abi::Solution::default()
        }
    }

    /// Gives the status and the place of the fault.
    pub fn call(&mut self, case: &Case, solver: Solver) -> (c_int, [i64; 2]) {
        let (problem, integer) = (&case.problem(), case.kind.integer);
        let mut solution = self.solution(case);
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
                    let (links, totals) = (self.links[0].as_mut_ptr(), self.totals.as_mut_ptr());
                    let found = &mut self.count;
                    return (
                        abi::k_best(integer)(solver, problem, k as i64, links, totals, found),
                        [0; 2],
                    );
                }
            }
        };
        assert_eq!(solution.status, status);
        assert_eq!(solution.reason.is_null(), status == abi::OK, "status {status}");
        // SAFETY: a reason is static text.
        assert!(status == abi::OK || is_one_line(unsafe { CStr::from_ptr(solution.reason) }));
        (self.totals[0], self.count, self.moved) = (solution.total, solution.pairs, solution.moved);
        (status, solution.fault)
    }

    /// The same in a [`Placed`] solver.
    pub fn call_in_place(&mut self, case: &Case, vector_level: c_int) -> c_int {
        let placed = Placed::for_case(case);
        let solver = placed.solver;
        // SAFETY: the solver is live.
        unsafe { abi::hungarian_solver_set_vector_level(solver, vector_level) };
        let status = self.call(case, solver).0;
        // With room to spare, so that it shows if the promised room is too little.
        let mut text = [1_u8; 2 * abi::STATISTICS_BYTES];
        // SAFETY: the solver is live, and the text has that many bytes.
        let written = unsafe {
            abi::hungarian_solver_statistics(solver, text.as_mut_ptr().cast(), text.len())
        };
        assert_eq!(written, abi::OK);
        let line = CStr::from_bytes_until_nul(&text[..abi::STATISTICS_BYTES]).unwrap();
        assert!(is_one_line(line));
        print_if_new(line.to_str().unwrap());
        status
    }

    /// With one place too few in the list, only the number needed is written.
    pub fn check_short_list(mut self, case: &Case, needed: i64) {
        self.list.iter_mut().for_each(|lines| lines.truncate(needed as usize - 1));
        let expected = Self { count: needed, ..self.clone() };
        assert_eq!(self.call(case, null_mut()).0, abi::INVALID_ARGUMENT);
        assert_eq!(self, expected);
    }

    pub fn verify(&mut self, case: &Case) -> c_int {
        // SAFETY: as in `call`.
        unsafe { abi::verify(case.kind.integer)(&case.problem(), &self.solution(case)) }
    }
}

/// A solver in exactly as much of the caller's memory as the library asks for.
pub struct Placed {
    pub solver: Solver,
    _memory: Vec<u8>,
}

impl Placed {
    pub fn for_case(case: &Case) -> Self {
        let (problem, mut bytes, mut solver) = (case.problem(), 0, null_mut());
        let ([rows, cols], k) = (problem.shape, if let Call::KBest(k) = case.call { k } else { 0 });
        let entries = match case.layout {
            Layout::Points { .. } => case.costs.len() as i64,
            _ => problem.entries,
        };
        let mut memory = Vec::<u8>::new();
        // SAFETY: the memory has that many bytes, and outlives the solver's use.
        unsafe {
            let status = if case.has_capacities() {
                let pairs = case.most_pairs() as i64;
                abi::hungarian_memory_needed_for_pairs(rows, cols, entries, pairs, &mut bytes)
            } else {
                abi::hungarian_memory_needed(rows, cols, entries, k as i64, &mut bytes)
            };
            assert_eq!(status, abi::OK);
            memory.reserve_exact(bytes);
            assert_eq!(
                abi::hungarian_solver_place(memory.as_mut_ptr().cast(), bytes, &mut solver),
                abi::OK
            );
        }
        Self { solver, _memory: memory }
    }
}

/// Names each start and each arithmetic when it is first met, to show what a run has reached.
fn print_if_new(statistics: &str) {
    static SEEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    for field in statistics.split(", ").skip(1).take(2) {
        if SEEN.lock().unwrap().insert(field.to_owned()) {
            eprintln!("reached {field}");
        }
    }
}
