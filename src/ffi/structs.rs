//! The structs of the C interface. Fields are only ever appended.

use libc::{c_char, c_int, c_void};

/// Costs, and what is wanted of them: by default, the min(rows, cols) pairs of least total.
/// Zero is the default in every field but size.
///
/// The worst value of the stored type forbids a pair: INFINITY, INT64_MAX or INT32_MAX when
/// minimising, and -INFINITY, INT64_MIN or INT32_MIN when maximising.
///
/// HUNGARIAN_PARTIAL, HUNGARIAN_FIXED_PAIRS, HUNGARIAN_FIXED_AMOUNT, HUNGARIAN_COST_LIMIT and skip
/// costs exclude one another.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct hungarian_problem<T, N> {
    /// sizeof this struct. A larger one is accepted if its unknown tail is zero.
    pub size: u32,
    /// The HUNGARIAN_ flags, combined with |.
    pub flags: u32,
    pub rows: i64,
    pub cols: i64,
    /// Set one of costs, costs32, fill_row, cost_rows, cost_rows32 and the points.
    /// Dense: the first row's first cost. Sparse: `entries` costs.
    pub costs: *const T,
    /// The same in 32 bits. They are summed in 64.
    pub costs32: *const N,
    /// Dense: row i, column j is at [i * row_stride + j * col_stride]. Strides may be negative.
    /// Both 0 means packed row-major.
    pub row_stride: i64,
    pub col_stride: i64,
    /// Sparse: the length of the costs and of the indices.
    pub entries: i64,
    /// Sparse: rows + 1 offsets (cols + 1 under HUNGARIAN_BY_COLUMN), from the first entry to just
    /// past the last. Set offsets and indices, or the 32-bit pair.
    pub offsets: *const i64,
    /// Sparse: each entry's column (or row), in any order. Absent pairs are forbidden, a stored
    /// zero is a cost, and of duplicates the best counts.
    pub indices: *const i64,
    pub offsets32: *const i32,
    pub indices32: *const i32,
    /// Costs on demand: writes all `cols` costs of a row to `out`, and returns 0, or anything else
    /// to cancel. It may be called tens of times for a row, and must give the same costs each time.
    /// Only a batch with several threads calls it from other threads than the caller's.
    pub fill_row:
        Option<unsafe extern "C" fn(context: *mut c_void, row: i64, out: *mut T) -> c_int>,
    /// Passed to fill_row.
    pub context: *mut c_void,
    /// Read under HUNGARIAN_COST_LIMIT only. The infinity that forbids a pair is, as a limit, the
    /// same as HUNGARIAN_PARTIAL.
    pub cost_limit: T,
    /// `rows` skip costs. With either array there may be any number of pairs, and each line left
    /// out adds its skip cost to the objective. A side without an array skips for 0. The value that
    /// forbids a pair means that the line must be assigned.
    pub row_skip_costs: *const T,
    /// `cols` skip costs.
    pub col_skip_costs: *const T,
    /// `rows` pointers, each to the `cols` costs of its row. This is as fast as a packed matrix.
    pub cost_rows: *const *const T,
    pub cost_rows32: *const *const N,
    /// Capacities: `rows` elements each, the least and the most pairs that each row is in. NULL means
    /// all 0, and all 1. A maximum beyond `cols` counts as `cols`. Each pair is chosen at most once.
    ///
    /// The default number of pairs is then the lesser of the two sides' sums of maxima. Under skip
    /// costs, each place left empty under a line's maximum pays the line's skip cost.
    pub row_min_pairs: *const i64,
    pub row_max_pairs: *const i64,
    /// The same for the columns.
    pub col_min_pairs: *const i64,
    pub col_max_pairs: *const i64,
    /// Read under HUNGARIAN_FIXED_PAIRS only.
    pub pairs: i64,
    /// Points: the cost of a pair is the distance between its row's point and its column's.
    /// rows x dimensions and cols x dimensions coordinates, one point after another.
    pub row_points: *const T,
    pub col_points: *const T,
    /// The same in 32 bits. They are widened before they are subtracted.
    pub row_points32: *const N,
    pub col_points32: *const N,
    pub dimensions: i64,
    /// A HUNGARIAN_METRIC_.
    pub metric: i64,
    /// Read under HUNGARIAN_CUTOFF only.
    pub cutoff: T,
    /// Amounts, for the transportation problem: `rows` and `cols` elements, both or neither, each finite
    /// and at least 0. A row sends at most its amount, a column takes at most its own, and a pair may
    /// carry any part. By default the lesser of the two sums is moved, at the least sum of cost x amount.
    /// Limits and skip costs are for each unit. Integers are exact, and float amounts are met within 1e-12
    /// of what is moved. The answer is the pair list, with pair_amounts. Not with capacities.
    pub row_amounts: *const T,
    pub col_amounts: *const T,
    /// Read under HUNGARIAN_FIXED_AMOUNT only.
    pub amount: T,
}

/// Where an answer goes. The caller owns the arrays, and any may be NULL.
///
/// When minimising, the duals u and v have u[i] + v[j] <= cost for every allowed pair, with
/// equality on chosen pairs, and they sum to the objective. In addition:
/// - by default, the longer side's are <= 0, and 0 where unassigned;
/// - under a limit, read cost - cost_limit for cost; all are <= 0, and 0 where unassigned;
/// - under skip costs, each is at most its line's skip cost, and equal to it where unassigned.
///
/// With capacities or HUNGARIAN_FIXED_PAIRS, u[i] + v[j] is at least the cost for a chosen pair, and at
/// most the cost for any other. A line with room has a dual of at least its threshold, and a line over
/// its minimum has one of at most that. The threshold is 0 under a limit, the skip cost under skip
/// costs, and otherwise any one number for each side.
///
/// With amounts, u[i] + v[j] <= cost for every allowed pair, with equality on chosen pairs. A line with
/// room has a dual of at least its threshold, and a line that moves anything has one of at most that.
///
/// Maximising reverses the inequalities.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct hungarian_solution<T> {
    /// sizeof this struct. A larger one is accepted if its unknown tail is zero.
    pub size: u32,
    /// What the call returned for this problem.
    pub status: i32,
    /// `rows` elements: each row's column, or "none". It must be NULL if a row may have several.
    pub col_of_row: *mut i64,
    /// `cols` elements: each column's row, or "none". It must be NULL if a column may have several.
    pub row_of_col: *mut i64,
    /// `rows` elements.
    pub row_duals: *mut T,
    /// `cols` elements.
    pub col_duals: *mut T,
    /// The sum of the chosen pairs' costs, each times its amount, without any limit or skip costs.
    pub total: T,
    /// The number of chosen pairs.
    pub pairs: i64,
    /// Where the input is at fault, or "none": a bad cost's row and column, a bad skip cost's line,
    /// or the line whose sparse offsets or indices are malformed.
    pub fault_row: i64,
    pub fault_col: i64,
    /// Static English text that names the cause of any other status than HUNGARIAN_OK, and NULL after
    /// that. Its wording may change.
    pub reason: *const c_char,
    /// `pair_room` elements each: the chosen pairs, by row and then by column. Too little room is
    /// HUNGARIAN_INVALID_ARGUMENT, with the number needed in `pairs`.
    pub pair_rows: *mut i64,
    pub pair_cols: *mut i64,
    pub pair_room: i64,
    /// `pair_room` elements: what each of those pairs carries. With amounts that is over 0, and there are
    /// fewer than rows + cols pairs. Otherwise it is 1.
    pub pair_amounts: *mut T,
    /// Their sum.
    pub moved: T,
}
