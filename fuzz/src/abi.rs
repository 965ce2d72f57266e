//! hungarian.h, restated. The twins share a layout, so a cost is just its 64 bits here.

use std::ffi::{c_char, c_int, c_void};

// Only for its exported functions.
use hungarian as _;

pub const OK: c_int = 0;
pub const INFEASIBLE: c_int = 1;
pub const INVALID_ARGUMENT: c_int = 2;
pub const INVALID_COST: c_int = 3;
pub const OVERFLOW: c_int = 4;
pub const UNSUPPORTED: c_int = 7;
pub const CUT_OFF: c_int = 10;

pub const MAXIMIZE: u32 = 1;
pub const ONE_BASED: u32 = 2;
pub const PARTIAL: u32 = 4;
pub const COST_LIMIT: u32 = 8;
pub const NAN_FORBIDS: u32 = 16;
pub const BY_COLUMN: u32 = 32;
pub const WARM_START: u32 = 64;
pub const SMALLEST_DUALS: u32 = 128;
pub const FIXED_PAIRS: u32 = 256;
pub const RESUME: u32 = 512;
pub const CUTOFF: u32 = 1024;
pub const FIXED_AMOUNT: u32 = 2048;
pub const KNOWN_FLAGS: u32 = 4095;

pub const SQUARED: i64 = 1;
pub const EUCLIDEAN: i64 = 2;
pub const MANHATTAN: i64 = 3;
pub const CHEBYSHEV: i64 = 4;
pub const COSINE: i64 = 5;
pub const GREAT_CIRCLE: i64 = 6;

pub const STATISTICS_BYTES: usize = 256;

pub type Solver = *mut c_void;

#[repr(C)]
#[derive(Default)]
pub struct Problem {
    pub size: u32,
    pub flags: u32,
    pub shape: [i64; 2],
    pub costs: *const u64,
    pub costs32: *const u32,
    pub strides: [i64; 2],
    pub entries: i64,
    /// The offsets and the indices.
    pub sparse: [*const i64; 2],
    pub sparse32: [*const i32; 2],
    pub fill_row: Option<unsafe extern "C" fn(*const c_void, i64, *mut u64) -> c_int>,
    pub context: *const c_void,
    pub cost_limit: u64,
    pub skip_costs: [*const u64; 2],
    /// For 64-bit costs, and for 32-bit ones.
    pub cost_rows: [*const *const c_void; 2],
    /// Each side's minima and maxima.
    pub bounds: [[*const i64; 2]; 2],
    pub pairs: i64,
    pub points: [*const u64; 2],
    pub points32: [*const u32; 2],
    pub dimensions: i64,
    pub metric: i64,
    pub cutoff: u64,
    pub amounts: [*const u64; 2],
    pub amount: u64,
}

#[repr(C)]
#[derive(Default)]
pub struct Solution {
    pub size: u32,
    pub status: i32,
    pub links: [*mut i64; 2],
    pub duals: [*mut u64; 2],
    pub total: u64,
    pub pairs: i64,
    pub fault: [i64; 2],
    pub reason: *const c_char,
    pub list: [*mut i64; 2],
    pub pair_room: i64,
    pub pair_amounts: *mut u64,
    pub moved: u64,
}

unsafe extern "C" {
    pub fn hungarian_memory_needed(
        rows: i64,
        cols: i64,
        entries: i64,
        k: i64,
        bytes: *mut usize,
    ) -> c_int;
    pub fn hungarian_memory_needed_for_pairs(
        rows: i64,
        cols: i64,
        entries: i64,
        pairs: i64,
        bytes: *mut usize,
    ) -> c_int;
    pub fn hungarian_solver_statistics(solver: Solver, text: *mut c_char, bytes: usize) -> c_int;
    pub fn hungarian_solver_place(memory: *mut c_void, bytes: usize, solver: *mut Solver) -> c_int;
    pub fn hungarian_solver_set_vector_level(solver: Solver, level: c_int) -> c_int;
}

macro_rules! twins {
    ($($name:ident($($parameter:ty),*);)*) => {$(
        pub fn $name(integer: bool) -> unsafe extern "C" fn($($parameter),*) -> c_int {
            unsafe extern "C" {
                #[link_name = concat!("hungarian_", stringify!($name), "_f64")]
                fn for_floats($(_: $parameter),*) -> c_int;
                #[link_name = concat!("hungarian_", stringify!($name), "_i64")]
                fn for_integers($(_: $parameter),*) -> c_int;
            }
            if integer { for_integers } else { for_floats }
        }
    )*};
}

twins! {
    run(Solver, *const Problem, *mut Solution);
    run_batch(Solver, i64, *const Problem, *mut Solution);
    bottleneck(Solver, *const Problem, *mut Solution);
    k_best(Solver, *const Problem, i64, *mut i64, *mut u64, *mut i64);
    k_best_subsets(Solver, *const Problem, i64, *const u64, *const u8, *const u8, i64, *mut i64, *mut i64, *mut u64, *mut i64);
    cover(Solver, *const Problem, *mut Solution, *mut u8, *mut u8);
    verify(*const Problem, *const Solution);
    run_classic(c_int, *const Problem, *mut Solution, *const c_void, *mut c_void);
}
