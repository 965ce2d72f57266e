//! The numbers of the C interface. None is ever changed or reused.

use libc::c_int;

/// Status: success.
pub const HUNGARIAN_OK: c_int = 0;
/// Status: the allowed pairs admit no such assignment. hungarian_cover_f64 shows why.
pub const HUNGARIAN_INFEASIBLE: c_int = 1;
/// Status: a NULL or misaligned pointer, an impossible size, an unknown flag, fields that contradict
/// each other, malformed sparse arrays, or a solver that is in use.
pub const HUNGARIAN_INVALID_ARGUMENT: c_int = 2;
/// Status: a cost or skip cost is NaN, or the infinity that would be infinitely good.
pub const HUNGARIAN_INVALID_COST: c_int = 3;
/// Status: the total, `moved` or a requested dual does not fit, and is saturated. The assignment is
/// written, and optimal.
pub const HUNGARIAN_OVERFLOW: c_int = 4;
/// Status: an allocation failed, the caller's memory is too small, or a side exceeds 2^31 - 1.
pub const HUNGARIAN_OUT_OF_MEMORY: c_int = 5;
/// Status: a callback or the time limit stopped the call.
pub const HUNGARIAN_CANCELLED: c_int = 6;
/// Status: the call does not take this combination of options.
pub const HUNGARIAN_UNSUPPORTED: c_int = 7;
/// Status: the assignment and the duals do not prove each other.
pub const HUNGARIAN_NOT_OPTIMAL: c_int = 8;
/// Status: a bug in the library. Please report it.
pub const HUNGARIAN_INTERNAL_ERROR: c_int = 9;
/// Status: under HUNGARIAN_CUTOFF, no assignment is better than the cutoff.
pub const HUNGARIAN_CUT_OFF: c_int = 10;

/// Flag: find the greatest total.
pub const HUNGARIAN_MAXIMIZE: u32 = 1;
/// Flag: every index in and out starts at 1, and 0 means "none". That includes sparse offsets,
/// fill_row's row, hints and faults. Otherwise they start at 0, and -1 means "none".
pub const HUNGARIAN_ONE_BASED: u32 = 2;
/// Flag: as many pairs or as great an amount as possible, and then the best total. Infeasible only if
/// a line's minimum cannot be met. It has no duals: asking for them is HUNGARIAN_UNSUPPORTED.
pub const HUNGARIAN_PARTIAL: u32 = 4;
/// Flag: any number of pairs, with the best sum of (cost - cost_limit).
pub const HUNGARIAN_COST_LIMIT: u32 = 8;
/// Flag: NaN forbids a pair.
pub const HUNGARIAN_NAN_FORBIDS: u32 = 16;
/// Flag: the sparse arrays are compressed columns (CSC). For sparse costs only.
pub const HUNGARIAN_BY_COLUMN: u32 = 32;
/// Flag: the solution's col_of_row and col_duals are first read as hints. They change the time and
/// the choice among ties, never the optimum, whatever they hold. The duals are what saves time.
/// With capacities, amounts or HUNGARIAN_FIXED_PAIRS the hints are row_duals and col_duals.
pub const HUNGARIAN_WARM_START: u32 = 64;
/// Flag: of all optimal duals, those of the longer side (the columns of a square) are at most 0, or
/// at least 0 when maximising, and each is as near 0 as it can be. For the default objective only.
pub const HUNGARIAN_SMALLEST_DUALS: u32 = 128;
/// Flag: exactly `pairs` pairs, with the best total.
pub const HUNGARIAN_FIXED_PAIRS: u32 = 256;
/// Flag: solve again, reading only the chosen costs and the rows that the searches visit. The caller
/// promises that the solution's col_of_row, row_duals and col_duals hold an optimum of earlier costs,
/// which have since only got worse or become forbidden. A row whose col_of_row is "none" may have changed
/// in any way. A broken promise can cost the optimum, which hungarian_verify_f64 then shows, and nothing
/// else. With points, capacities, amounts or HUNGARIAN_FIXED_PAIRS it is a warm start.
pub const HUNGARIAN_RESUME: u32 = 512;
/// Flag: HUNGARIAN_CUT_OFF unless the objective can be better than `cutoff`. The objective is the total,
/// less the limit for each pair, plus the skip costs that are paid. An infeasible problem may give either
/// status. The k best stop before the first assignment that is no better.
pub const HUNGARIAN_CUTOFF: u32 = 1024;
/// Flag: with amounts, move exactly `amount`, at the best total.
pub const HUNGARIAN_FIXED_AMOUNT: u32 = 2048;

/// Metric: the sum of the squared differences of the coordinates.
pub const HUNGARIAN_METRIC_SQUARED: c_int = 1;
/// Metric: the straight-line distance. HUNGARIAN_UNSUPPORTED for integers.
pub const HUNGARIAN_METRIC_EUCLIDEAN: c_int = 2;
/// Metric: the sum of the absolute differences of the coordinates.
pub const HUNGARIAN_METRIC_MANHATTAN: c_int = 3;
/// Metric: the largest absolute difference of a coordinate.
pub const HUNGARIAN_METRIC_CHEBYSHEV: c_int = 4;
/// Metric: 1 less the cosine of the angle between two vectors. A zero vector is HUNGARIAN_INVALID_COST.
/// HUNGARIAN_UNSUPPORTED for integers.
pub const HUNGARIAN_METRIC_COSINE: c_int = 5;
/// Metric: the angle between two places on a sphere. Each has two dimensions, latitude and longitude, and
/// all are in radians. A latitude beyond a right angle is HUNGARIAN_INVALID_COST. HUNGARIAN_UNSUPPORTED
/// for integers.
pub const HUNGARIAN_METRIC_GREAT_CIRCLE: c_int = 6;

/// Enough for the text of hungarian_solver_statistics.
pub const HUNGARIAN_STATISTICS_BYTES: c_int = 256;

/// Classic method: Kuhn's of 1955, with covers, transfers and essential rows. O(n^4).
pub const HUNGARIAN_METHOD_KUHN: c_int = 1;
/// Classic method: the matrix form. Reduce, cover the zeros with fewest lines, and shift. O(n^4).
pub const HUNGARIAN_METHOD_MUNKRES: c_int = 2;
/// Classic method: the graph form, with potentials, tight edges and the reachable set. O(n^4).
pub const HUNGARIAN_METHOD_POTENTIALS: c_int = 3;
/// Classic method: Dinic and Kronrod's first modification, with linked orderings. O(n^3 log n), and
/// 8 more bytes for each cost.
pub const HUNGARIAN_METHOD_DINIC_KRONROD_SORTED: c_int = 4;
/// Classic method: Dinic and Kronrod's second modification, with the vector q. O(n^3).
pub const HUNGARIAN_METHOD_DINIC_KRONROD: c_int = 5;

/// Vector level: plain code, for any CPU.
pub const HUNGARIAN_VECTOR_PORTABLE: c_int = 1;
/// Vector level: any x86-64 CPU.
pub const HUNGARIAN_VECTOR_SSE2: c_int = 2;
/// Vector level: x86-64-v2.
pub const HUNGARIAN_VECTOR_SSE42: c_int = 3;
/// Vector level: x86-64-v3.
pub const HUNGARIAN_VECTOR_AVX2: c_int = 4;
/// Vector level: Ice Lake, Zen 4 and later.
pub const HUNGARIAN_VECTOR_AVX512: c_int = 5;
/// Vector level: any ARM64 CPU.
pub const HUNGARIAN_VECTOR_NEON: c_int = 6;
