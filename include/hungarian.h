/*
 * libhungarian: matches rows to columns at least cost (the linear assignment problem).
 *
 *     const double costs[2 * 3] = {4, 1, 3,
 *                                  2, 0, 5};
 *     int64_t col_of_row[2];
 *     double total;
 *     int status = hungarian_solve_f64(2, 3, costs, col_of_row, &total);
 *     if (status != HUNGARIAN_OK)
 *         fprintf(stderr, "%s\n", hungarian_status_message(status));
 *
 * For anything more, fill in a hungarian_problem_f64 and call hungarian_run_f64.
 * Each _f64 item has an _i64 twin for integer costs.
 *
 * Memory. The caller owns every array, and the library keeps no pointer to one after a call.
 * Inputs are never written. After any status but HUNGARIAN_OK and HUNGARIAN_OVERFLOW the output
 * arrays are as they were. A pointer to zero elements may be NULL.
 *
 * Answers. Integer results are exact. Float results are within 1e-11 times the sum of the chosen
 * |costs| of the optimum. The same call always gives the same assignment.
 *
 * The host. No call aborts or keeps global state. Nothing is printed, but for the message of a bug
 * that ends in HUNGARIAN_INTERNAL_ERROR. The floating-point mode (traps, rounding,
 * flush to zero) does not affect a call, and is the caller's own in callbacks and on return.
 * Callbacks must return: no longjmp and no exceptions. Different solvers may run at once.
 * pthread_cancel takes effect only after the call has returned.
 *
 * Licence: MIT OR Apache-2.0. Generated from src/ffi by `make header`; do not edit.
 */

#ifndef LIBHUNGARIAN_H
#define LIBHUNGARIAN_H

#include <stddef.h>
#include <stdint.h>

/** The version of this header. hungarian_version gives the library's. */
#define HUNGARIAN_VERSION "0.1.0"
#define HUNGARIAN_VERSION_MAJOR 0
#define HUNGARIAN_VERSION_MINOR 1
#define HUNGARIAN_VERSION_PATCH 0

/** Initialisers that set `size` and leave the rest at the defaults:
 *  hungarian_problem_f64 problem = HUNGARIAN_PROBLEM_F64_INIT; */
#define HUNGARIAN_PROBLEM_F64_INIT \
    {sizeof(hungarian_problem_f64), 0, 0, 0, NULL, NULL, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, \
     NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, NULL, NULL, 0, 0, 0, \
     NULL, NULL, 0}
#define HUNGARIAN_PROBLEM_I64_INIT \
    {sizeof(hungarian_problem_i64), 0, 0, 0, NULL, NULL, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, \
     NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, NULL, NULL, 0, 0, 0, \
     NULL, NULL, 0}
#define HUNGARIAN_SOLUTION_F64_INIT \
    {sizeof(hungarian_solution_f64), 0, NULL, NULL, NULL, NULL, 0, 0, 0, 0, NULL, NULL, NULL, 0, \
     NULL, 0}
#define HUNGARIAN_SOLUTION_I64_INIT \
    {sizeof(hungarian_solution_i64), 0, NULL, NULL, NULL, NULL, 0, 0, 0, 0, NULL, NULL, NULL, 0, \
     NULL, 0}

#ifdef __cplusplus
extern "C" {
#endif

/**
 * Status: success.
 */
#define HUNGARIAN_OK 0

/**
 * Status: the allowed pairs admit no such assignment. hungarian_cover_f64 shows why.
 */
#define HUNGARIAN_INFEASIBLE 1

/**
 * Status: a NULL or misaligned pointer, an impossible size, an unknown flag, fields that contradict
 * each other, malformed sparse arrays, or a solver that is in use.
 */
#define HUNGARIAN_INVALID_ARGUMENT 2

/**
 * Status: a cost or skip cost is NaN, or the infinity that would be infinitely good.
 */
#define HUNGARIAN_INVALID_COST 3

/**
 * Status: the total, `moved` or a requested dual does not fit, and is saturated. The assignment is
 * written, and optimal.
 */
#define HUNGARIAN_OVERFLOW 4

/**
 * Status: an allocation failed, the caller's memory is too small, or a side exceeds 2^31 - 1.
 */
#define HUNGARIAN_OUT_OF_MEMORY 5

/**
 * Status: a callback or the time limit stopped the call.
 */
#define HUNGARIAN_CANCELLED 6

/**
 * Status: the call does not take this combination of options.
 */
#define HUNGARIAN_UNSUPPORTED 7

/**
 * Status: the assignment and the duals do not prove each other.
 */
#define HUNGARIAN_NOT_OPTIMAL 8

/**
 * Status: a bug in the library. Please report it.
 */
#define HUNGARIAN_INTERNAL_ERROR 9

/**
 * Status: under HUNGARIAN_CUTOFF, no assignment is better than the cutoff.
 */
#define HUNGARIAN_CUT_OFF 10

/**
 * Flag: find the greatest total.
 */
#define HUNGARIAN_MAXIMIZE 1

/**
 * Flag: every index in and out starts at 1, and 0 means "none". That includes sparse offsets,
 * fill_row's row, hints and faults. Otherwise they start at 0, and -1 means "none".
 */
#define HUNGARIAN_ONE_BASED 2

/**
 * Flag: as many pairs or as great an amount as possible, and then the best total. Infeasible only if
 * a line's minimum cannot be met. It has no duals: asking for them is HUNGARIAN_UNSUPPORTED.
 */
#define HUNGARIAN_PARTIAL 4

/**
 * Flag: any number of pairs, with the best sum of (cost - cost_limit).
 */
#define HUNGARIAN_COST_LIMIT 8

/**
 * Flag: NaN forbids a pair.
 */
#define HUNGARIAN_NAN_FORBIDS 16

/**
 * Flag: the sparse arrays are compressed columns (CSC). For sparse costs only.
 */
#define HUNGARIAN_BY_COLUMN 32

/**
 * Flag: the solution's col_of_row and col_duals are first read as hints. They change the time and
 * the choice among ties, never the optimum, whatever they hold. The duals are what saves time.
 * With capacities, amounts or HUNGARIAN_FIXED_PAIRS the hints are row_duals and col_duals.
 */
#define HUNGARIAN_WARM_START 64

/**
 * Flag: of all optimal duals, those of the longer side (the columns of a square) are at most 0, or
 * at least 0 when maximising, and each is as near 0 as it can be. For the default objective only.
 */
#define HUNGARIAN_SMALLEST_DUALS 128

/**
 * Flag: exactly `pairs` pairs, with the best total.
 */
#define HUNGARIAN_FIXED_PAIRS 256

/**
 * Flag: solve again, reading only the chosen costs and the rows that the searches visit. The caller
 * promises that the solution's col_of_row, row_duals and col_duals hold an optimum of earlier costs,
 * which have since only got worse or become forbidden. A row whose col_of_row is "none" may have changed
 * in any way. A broken promise can cost the optimum, which hungarian_verify_f64 then shows, and nothing
 * else. With points, capacities, amounts or HUNGARIAN_FIXED_PAIRS it is a warm start.
 */
#define HUNGARIAN_RESUME 512

/**
 * Flag: HUNGARIAN_CUT_OFF unless the objective can be better than `cutoff`. The objective is the total,
 * less the limit for each pair, plus the skip costs that are paid. An infeasible problem may give either
 * status. The k best stop before the first assignment that is no better.
 */
#define HUNGARIAN_CUTOFF 1024

/**
 * Flag: with amounts, move exactly `amount`, at the best total.
 */
#define HUNGARIAN_FIXED_AMOUNT 2048

/**
 * Metric: the sum of the squared differences of the coordinates.
 */
#define HUNGARIAN_METRIC_SQUARED 1

/**
 * Metric: the straight-line distance. HUNGARIAN_UNSUPPORTED for integers.
 */
#define HUNGARIAN_METRIC_EUCLIDEAN 2

/**
 * Metric: the sum of the absolute differences of the coordinates.
 */
#define HUNGARIAN_METRIC_MANHATTAN 3

/**
 * Metric: the largest absolute difference of a coordinate.
 */
#define HUNGARIAN_METRIC_CHEBYSHEV 4

/**
 * Metric: 1 less the cosine of the angle between two vectors. A zero vector is HUNGARIAN_INVALID_COST.
 * HUNGARIAN_UNSUPPORTED for integers.
 */
#define HUNGARIAN_METRIC_COSINE 5

/**
 * Metric: the angle between two places on a sphere. Each has two dimensions, latitude and longitude, and
 * all are in radians. A latitude beyond a right angle is HUNGARIAN_INVALID_COST. HUNGARIAN_UNSUPPORTED
 * for integers.
 */
#define HUNGARIAN_METRIC_GREAT_CIRCLE 6

/**
 * Enough for the text of hungarian_solver_statistics.
 */
#define HUNGARIAN_STATISTICS_BYTES 256

/**
 * Classic method: Kuhn's of 1955, with covers, transfers and essential rows. O(n^4).
 */
#define HUNGARIAN_METHOD_KUHN 1

/**
 * Classic method: the matrix form. Reduce, cover the zeros with fewest lines, and shift. O(n^4).
 */
#define HUNGARIAN_METHOD_MUNKRES 2

/**
 * Classic method: the graph form, with potentials, tight edges and the reachable set. O(n^4).
 */
#define HUNGARIAN_METHOD_POTENTIALS 3

/**
 * Classic method: Dinic and Kronrod's first modification, with linked orderings. O(n^3 log n), and
 * 8 more bytes for each cost.
 */
#define HUNGARIAN_METHOD_DINIC_KRONROD_SORTED 4

/**
 * Classic method: Dinic and Kronrod's second modification, with the vector q. O(n^3).
 */
#define HUNGARIAN_METHOD_DINIC_KRONROD 5

/**
 * Vector level: plain code, for any CPU.
 */
#define HUNGARIAN_VECTOR_PORTABLE 1

/**
 * Vector level: any x86-64 CPU.
 */
#define HUNGARIAN_VECTOR_SSE2 2

/**
 * Vector level: x86-64-v2.
 */
#define HUNGARIAN_VECTOR_SSE42 3

/**
 * Vector level: x86-64-v3.
 */
#define HUNGARIAN_VECTOR_AVX2 4

/**
 * Vector level: Ice Lake, Zen 4 and later.
 */
#define HUNGARIAN_VECTOR_AVX512 5

/**
 * Vector level: any ARM64 CPU.
 */
#define HUNGARIAN_VECTOR_NEON 6

/**
 * Reusable memory and settings. Once it has met a size and kind of call, it allocates no more for it.
 * It serves one call at a time. The solving functions take NULL for a temporary default one.
 */
typedef struct hungarian_solver hungarian_solver;

/**
 * Costs, and what is wanted of them: by default, the min(rows, cols) pairs of least total.
 * Zero is the default in every field but size.
 *
 * The worst value of the stored type forbids a pair: INFINITY, INT64_MAX or INT32_MAX when
 * minimising, and -INFINITY, INT64_MIN or INT32_MIN when maximising.
 *
 * HUNGARIAN_PARTIAL, HUNGARIAN_FIXED_PAIRS, HUNGARIAN_FIXED_AMOUNT, HUNGARIAN_COST_LIMIT and skip
 * costs exclude one another.
 */
typedef struct hungarian_problem_f64 {
    /**
     * sizeof this struct. A larger one is accepted if its unknown tail is zero.
     */
    uint32_t size;
    /**
     * The HUNGARIAN_ flags, combined with |.
     */
    uint32_t flags;
    int64_t rows;
    int64_t cols;
    /**
     * Set one of costs, costs32, fill_row, cost_rows, cost_rows32 and the points.
     * Dense: the first row's first cost. Sparse: `entries` costs.
     */
    const double *costs;
    /**
     * The same in 32 bits. They are summed in 64.
     */
    const float *costs32;
    /**
     * Dense: row i, column j is at [i * row_stride + j * col_stride]. Strides may be negative.
     * Both 0 means packed row-major.
     */
    int64_t row_stride;
    int64_t col_stride;
    /**
     * Sparse: the length of the costs and of the indices.
     */
    int64_t entries;
    /**
     * Sparse: rows + 1 offsets (cols + 1 under HUNGARIAN_BY_COLUMN), from the first entry to just
     * past the last. Set offsets and indices, or the 32-bit pair.
     */
    const int64_t *offsets;
    /**
     * Sparse: each entry's column (or row), in any order. Absent pairs are forbidden, a stored
     * zero is a cost, and of duplicates the best counts.
     */
    const int64_t *indices;
    const int32_t *offsets32;
    const int32_t *indices32;
    /**
     * Costs on demand: writes all `cols` costs of a row to `out`, and returns 0, or anything else
     * to cancel. It may be called tens of times for a row, and must give the same costs each time.
     * Only a batch with several threads calls it from other threads than the caller's.
     */
    int (*fill_row)(void *context, int64_t row, double *out);
    /**
     * Passed to fill_row.
     */
    void *context;
    /**
     * Read under HUNGARIAN_COST_LIMIT only. The infinity that forbids a pair is, as a limit, the
     * same as HUNGARIAN_PARTIAL.
     */
    double cost_limit;
    /**
     * `rows` skip costs. With either array there may be any number of pairs, and each line left
     * out adds its skip cost to the objective. A side without an array skips for 0. The value that
     * forbids a pair means that the line must be assigned.
     */
    const double *row_skip_costs;
    /**
     * `cols` skip costs.
     */
    const double *col_skip_costs;
    /**
     * `rows` pointers, each to the `cols` costs of its row. This is as fast as a packed matrix.
     */
    const double *const *cost_rows;
    const float *const *cost_rows32;
    /**
     * Capacities: `rows` elements each, the least and the most pairs that each row is in. NULL means
     * all 0, and all 1. A maximum beyond `cols` counts as `cols`. Each pair is chosen at most once.
     *
     * The default number of pairs is then the lesser of the two sides' sums of maxima. Under skip
     * costs, each place left empty under a line's maximum pays the line's skip cost.
     */
    const int64_t *row_min_pairs;
    const int64_t *row_max_pairs;
    /**
     * The same for the columns.
     */
    const int64_t *col_min_pairs;
    const int64_t *col_max_pairs;
    /**
     * Read under HUNGARIAN_FIXED_PAIRS only.
     */
    int64_t pairs;
    /**
     * Points: the cost of a pair is the distance between its row's point and its column's.
     * rows x dimensions and cols x dimensions coordinates, one point after another.
     */
    const double *row_points;
    const double *col_points;
    /**
     * The same in 32 bits. They are widened before they are subtracted.
     */
    const float *row_points32;
    const float *col_points32;
    int64_t dimensions;
    /**
     * A HUNGARIAN_METRIC_.
     */
    int64_t metric;
    /**
     * Read under HUNGARIAN_CUTOFF only.
     */
    double cutoff;
    /**
     * Amounts, for the transportation problem: `rows` and `cols` elements, both or neither, each finite
     * and at least 0. A row sends at most its amount, a column takes at most its own, and a pair may
     * carry any part. By default the lesser of the two sums is moved, at the least sum of cost x amount.
     * Limits and skip costs are for each unit. Integers are exact, and float amounts are met within 1e-12
     * of what is moved. The answer is the pair list, with pair_amounts. Not with capacities.
     */
    const double *row_amounts;
    const double *col_amounts;
    /**
     * Read under HUNGARIAN_FIXED_AMOUNT only.
     */
    double amount;
} hungarian_problem_f64;

/**
 * Where an answer goes. The caller owns the arrays, and any may be NULL.
 *
 * When minimising, the duals u and v have u[i] + v[j] <= cost for every allowed pair, with
 * equality on chosen pairs, and they sum to the objective. In addition:
 * - by default, the longer side's are <= 0, and 0 where unassigned;
 * - under a limit, read cost - cost_limit for cost; all are <= 0, and 0 where unassigned;
 * - under skip costs, each is at most its line's skip cost, and equal to it where unassigned.
 *
 * With capacities or HUNGARIAN_FIXED_PAIRS, u[i] + v[j] is at least the cost for a chosen pair, and at
 * most the cost for any other. A line with room has a dual of at least its threshold, and a line over
 * its minimum has one of at most that. The threshold is 0 under a limit, the skip cost under skip
 * costs, and otherwise any one number for each side.
 *
 * With amounts, u[i] + v[j] <= cost for every allowed pair, with equality on chosen pairs. A line with
 * room has a dual of at least its threshold, and a line that moves anything has one of at most that.
 *
 * Maximising reverses the inequalities.
 */
typedef struct hungarian_solution_f64 {
    /**
     * sizeof this struct. A larger one is accepted if its unknown tail is zero.
     */
    uint32_t size;
    /**
     * What the call returned for this problem.
     */
    int32_t status;
    /**
     * `rows` elements: each row's column, or "none". It must be NULL if a row may have several.
     */
    int64_t *col_of_row;
    /**
     * `cols` elements: each column's row, or "none". It must be NULL if a column may have several.
     */
    int64_t *row_of_col;
    /**
     * `rows` elements.
     */
    double *row_duals;
    /**
     * `cols` elements.
     */
    double *col_duals;
    /**
     * The sum of the chosen pairs' costs, each times its amount, without any limit or skip costs.
     */
    double total;
    /**
     * The number of chosen pairs.
     */
    int64_t pairs;
    /**
     * Where the input is at fault, or "none": a bad cost's row and column, a bad skip cost's line,
     * or the line whose sparse offsets or indices are malformed.
     */
    int64_t fault_row;
    int64_t fault_col;
    /**
     * Static English text that names the cause of any other status than HUNGARIAN_OK, and NULL after
     * that. Its wording may change.
     */
    const char *reason;
    /**
     * `pair_room` elements each: the chosen pairs, by row and then by column. Too little room is
     * HUNGARIAN_INVALID_ARGUMENT, with the number needed in `pairs`.
     */
    int64_t *pair_rows;
    int64_t *pair_cols;
    int64_t pair_room;
    /**
     * `pair_room` elements: what each of those pairs carries. With amounts that is over 0, and there are
     * fewer than rows + cols pairs. Otherwise it is 1.
     */
    double *pair_amounts;
    /**
     * Their sum.
     */
    double moved;
} hungarian_solution_f64;

/**
 * Costs, and what is wanted of them: by default, the min(rows, cols) pairs of least total.
 * Zero is the default in every field but size.
 *
 * The worst value of the stored type forbids a pair: INFINITY, INT64_MAX or INT32_MAX when
 * minimising, and -INFINITY, INT64_MIN or INT32_MIN when maximising.
 *
 * HUNGARIAN_PARTIAL, HUNGARIAN_FIXED_PAIRS, HUNGARIAN_FIXED_AMOUNT, HUNGARIAN_COST_LIMIT and skip
 * costs exclude one another.
 */
typedef struct hungarian_problem_i64 {
    /**
     * sizeof this struct. A larger one is accepted if its unknown tail is zero.
     */
    uint32_t size;
    /**
     * The HUNGARIAN_ flags, combined with |.
     */
    uint32_t flags;
    int64_t rows;
    int64_t cols;
    /**
     * Set one of costs, costs32, fill_row, cost_rows, cost_rows32 and the points.
     * Dense: the first row's first cost. Sparse: `entries` costs.
     */
    const int64_t *costs;
    /**
     * The same in 32 bits. They are summed in 64.
     */
    const int32_t *costs32;
    /**
     * Dense: row i, column j is at [i * row_stride + j * col_stride]. Strides may be negative.
     * Both 0 means packed row-major.
     */
    int64_t row_stride;
    int64_t col_stride;
    /**
     * Sparse: the length of the costs and of the indices.
     */
    int64_t entries;
    /**
     * Sparse: rows + 1 offsets (cols + 1 under HUNGARIAN_BY_COLUMN), from the first entry to just
     * past the last. Set offsets and indices, or the 32-bit pair.
     */
    const int64_t *offsets;
    /**
     * Sparse: each entry's column (or row), in any order. Absent pairs are forbidden, a stored
     * zero is a cost, and of duplicates the best counts.
     */
    const int64_t *indices;
    const int32_t *offsets32;
    const int32_t *indices32;
    /**
     * Costs on demand: writes all `cols` costs of a row to `out`, and returns 0, or anything else
     * to cancel. It may be called tens of times for a row, and must give the same costs each time.
     * Only a batch with several threads calls it from other threads than the caller's.
     */
    int (*fill_row)(void *context, int64_t row, int64_t *out);
    /**
     * Passed to fill_row.
     */
    void *context;
    /**
     * Read under HUNGARIAN_COST_LIMIT only. The infinity that forbids a pair is, as a limit, the
     * same as HUNGARIAN_PARTIAL.
     */
    int64_t cost_limit;
    /**
     * `rows` skip costs. With either array there may be any number of pairs, and each line left
     * out adds its skip cost to the objective. A side without an array skips for 0. The value that
     * forbids a pair means that the line must be assigned.
     */
    const int64_t *row_skip_costs;
    /**
     * `cols` skip costs.
     */
    const int64_t *col_skip_costs;
    /**
     * `rows` pointers, each to the `cols` costs of its row. This is as fast as a packed matrix.
     */
    const int64_t *const *cost_rows;
    const int32_t *const *cost_rows32;
    /**
     * Capacities: `rows` elements each, the least and the most pairs that each row is in. NULL means
     * all 0, and all 1. A maximum beyond `cols` counts as `cols`. Each pair is chosen at most once.
     *
     * The default number of pairs is then the lesser of the two sides' sums of maxima. Under skip
     * costs, each place left empty under a line's maximum pays the line's skip cost.
     */
    const int64_t *row_min_pairs;
    const int64_t *row_max_pairs;
    /**
     * The same for the columns.
     */
    const int64_t *col_min_pairs;
    const int64_t *col_max_pairs;
    /**
     * Read under HUNGARIAN_FIXED_PAIRS only.
     */
    int64_t pairs;
    /**
     * Points: the cost of a pair is the distance between its row's point and its column's.
     * rows x dimensions and cols x dimensions coordinates, one point after another.
     */
    const int64_t *row_points;
    const int64_t *col_points;
    /**
     * The same in 32 bits. They are widened before they are subtracted.
     */
    const int32_t *row_points32;
    const int32_t *col_points32;
    int64_t dimensions;
    /**
     * A HUNGARIAN_METRIC_.
     */
    int64_t metric;
    /**
     * Read under HUNGARIAN_CUTOFF only.
     */
    int64_t cutoff;
    /**
     * Amounts, for the transportation problem: `rows` and `cols` elements, both or neither, each finite
     * and at least 0. A row sends at most its amount, a column takes at most its own, and a pair may
     * carry any part. By default the lesser of the two sums is moved, at the least sum of cost x amount.
     * Limits and skip costs are for each unit. Integers are exact, and float amounts are met within 1e-12
     * of what is moved. The answer is the pair list, with pair_amounts. Not with capacities.
     */
    const int64_t *row_amounts;
    const int64_t *col_amounts;
    /**
     * Read under HUNGARIAN_FIXED_AMOUNT only.
     */
    int64_t amount;
} hungarian_problem_i64;

/**
 * Where an answer goes. The caller owns the arrays, and any may be NULL.
 *
 * When minimising, the duals u and v have u[i] + v[j] <= cost for every allowed pair, with
 * equality on chosen pairs, and they sum to the objective. In addition:
 * - by default, the longer side's are <= 0, and 0 where unassigned;
 * - under a limit, read cost - cost_limit for cost; all are <= 0, and 0 where unassigned;
 * - under skip costs, each is at most its line's skip cost, and equal to it where unassigned.
 *
 * With capacities or HUNGARIAN_FIXED_PAIRS, u[i] + v[j] is at least the cost for a chosen pair, and at
 * most the cost for any other. A line with room has a dual of at least its threshold, and a line over
 * its minimum has one of at most that. The threshold is 0 under a limit, the skip cost under skip
 * costs, and otherwise any one number for each side.
 *
 * With amounts, u[i] + v[j] <= cost for every allowed pair, with equality on chosen pairs. A line with
 * room has a dual of at least its threshold, and a line that moves anything has one of at most that.
 *
 * Maximising reverses the inequalities.
 */
typedef struct hungarian_solution_i64 {
    /**
     * sizeof this struct. A larger one is accepted if its unknown tail is zero.
     */
    uint32_t size;
    /**
     * What the call returned for this problem.
     */
    int32_t status;
    /**
     * `rows` elements: each row's column, or "none". It must be NULL if a row may have several.
     */
    int64_t *col_of_row;
    /**
     * `cols` elements: each column's row, or "none". It must be NULL if a column may have several.
     */
    int64_t *row_of_col;
    /**
     * `rows` elements.
     */
    int64_t *row_duals;
    /**
     * `cols` elements.
     */
    int64_t *col_duals;
    /**
     * The sum of the chosen pairs' costs, each times its amount, without any limit or skip costs.
     */
    int64_t total;
    /**
     * The number of chosen pairs.
     */
    int64_t pairs;
    /**
     * Where the input is at fault, or "none": a bad cost's row and column, a bad skip cost's line,
     * or the line whose sparse offsets or indices are malformed.
     */
    int64_t fault_row;
    int64_t fault_col;
    /**
     * Static English text that names the cause of any other status than HUNGARIAN_OK, and NULL after
     * that. Its wording may change.
     */
    const char *reason;
    /**
     * `pair_room` elements each: the chosen pairs, by row and then by column. Too little room is
     * HUNGARIAN_INVALID_ARGUMENT, with the number needed in `pairs`.
     */
    int64_t *pair_rows;
    int64_t *pair_cols;
    int64_t pair_room;
    /**
     * `pair_room` elements: what each of those pairs carries. With amounts that is over 0, and there are
     * fewer than rows + cols pairs. Otherwise it is 1.
     */
    int64_t *pair_amounts;
    /**
     * Their sum.
     */
    int64_t moved;
} hungarian_solution_i64;

/**
 * Is told how far a call has come: `done` of `total` lines, batch problems or ranked assignments.
 * `done` can fall as well as rise. Returns 0 to go on, or anything else to cancel.
 */
typedef int (*hungarian_progress_fn)(void *context, int64_t done, int64_t total);

/**
 * The common case: a packed row-major matrix of rows x cols costs, minimised.
 * Writes each row's column, or -1, to the `rows` elements of col_of_row. `total` may be NULL.
 * INFINITY forbids a pair; HUNGARIAN_INFEASIBLE if min(rows, cols) pairs cannot be had.
 */
int hungarian_solve_f64(int64_t rows,
                        int64_t cols,
                        const double *costs,
                        int64_t *col_of_row,
                        double *total);

/**
 * hungarian_solve_f64 for integer costs. INT64_MAX forbids a pair.
 */
int hungarian_solve_i64(int64_t rows,
                        int64_t cols,
                        const int64_t *costs,
                        int64_t *col_of_row,
                        int64_t *total);

/**
 * Solves any problem. `solver` may be NULL. Returns the status, and stores it in the solution too.
 */
int hungarian_run_f64(struct hungarian_solver *solver,
                      const struct hungarian_problem_f64 *problem,
                      struct hungarian_solution_f64 *solution);

/**
 * hungarian_run_f64 for integer costs.
 */
int hungarian_run_i64(struct hungarian_solver *solver,
                      const struct hungarian_problem_i64 *problem,
                      struct hungarian_solution_i64 *solution);

/**
 * Solves `count` problems of any shapes, on the solver's threads. Each solution gets its own status,
 * and the call returns the first that is not HUNGARIAN_OK. The element size of each array is its
 * first element's `size`. The time limit is for the whole batch.
 */
int hungarian_run_batch_f64(struct hungarian_solver *solver,
                            int64_t count,
                            const struct hungarian_problem_f64 *problems,
                            struct hungarian_solution_f64 *solutions);

/**
 * hungarian_run_batch_f64 for integer costs.
 */
int hungarian_run_batch_i64(struct hungarian_solver *solver,
                            int64_t count,
                            const struct hungarian_problem_i64 *problems,
                            struct hungarian_solution_i64 *solutions);

/**
 * Finds the assignment whose worst pair is best, and among those the best total. With skip costs, the
 * worst is taken over the chosen costs and the skip costs paid, and ties go to the best objective.
 * HUNGARIAN_UNSUPPORTED with a cost limit, capacities, duals, a warm start or a cutoff.
 */
int hungarian_bottleneck_f64(struct hungarian_solver *solver,
                             const struct hungarian_problem_f64 *problem,
                             struct hungarian_solution_f64 *solution);

/**
 * hungarian_bottleneck_f64 for integer costs.
 */
int hungarian_bottleneck_i64(struct hungarian_solver *solver,
                             const struct hungarian_problem_i64 *problem,
                             struct hungarian_solution_i64 *solution);

/**
 * Finds the k best distinct assignments, best first, and sets *found to their number, which is less
 * than k where fewer exist. HUNGARIAN_INFEASIBLE where none does. cols_of_rows has k x rows
 * elements, one assignment after another, and totals has k; either may be NULL.
 *
 * Under a limit or skip costs the order is the objective's, while each total is still the sum of
 * the chosen pairs' costs alone. HUNGARIAN_UNSUPPORTED with capacities or a warm start.
 */
int hungarian_k_best_f64(struct hungarian_solver *solver,
                         const struct hungarian_problem_f64 *problem,
                         int64_t k,
                         int64_t *cols_of_rows,
                         double *totals,
                         int64_t *found);

/**
 * hungarian_k_best_f64 for integer costs.
 */
int hungarian_k_best_i64(struct hungarian_solver *solver,
                         const struct hungarian_problem_i64 *problem,
                         int64_t k,
                         int64_t *cols_of_rows,
                         int64_t *totals,
                         int64_t *found);

/**
 * The k best assignments of some subsets of the lines, ranked together. Subset s has row i if
 * row_in_subset[s * rows + i] is not 0, and column j if col_in_subset[s * cols + j] is not. NULL means
 * all. Each subset is the problem on its lines alone, and is passed over if that is infeasible.
 *
 * An assignment's objective is its subset's weight and its total, less the limit for each pair, plus
 * the skip costs that the subset's lines pay. NULL weights are 0, and the value that forbids a pair
 * forbids a subset. subset_of and objectives have k elements, and may be NULL. Subsets are numbered as
 * lines are. The rest is as for hungarian_k_best_f64, which is the case of one subset.
 */
int hungarian_k_best_subsets_f64(struct hungarian_solver *solver,
                                 const struct hungarian_problem_f64 *problem,
                                 int64_t subsets,
                                 const double *weights,
                                 const uint8_t *row_in_subset,
                                 const uint8_t *col_in_subset,
                                 int64_t k,
                                 int64_t *subset_of,
                                 int64_t *cols_of_rows,
                                 double *objectives,
                                 int64_t *found);

/**
 * hungarian_k_best_subsets_f64 for integer costs.
 */
int hungarian_k_best_subsets_i64(struct hungarian_solver *solver,
                                 const struct hungarian_problem_i64 *problem,
                                 int64_t subsets,
                                 const int64_t *weights,
                                 const uint8_t *row_in_subset,
                                 const uint8_t *col_in_subset,
                                 int64_t k,
                                 int64_t *subset_of,
                                 int64_t *cols_of_rows,
                                 int64_t *objectives,
                                 int64_t *found);

/**
 * Finds a largest matching of allowed pairs, whatever its total, and as many lines that cover every
 * allowed pair (Konig's theorem). row_in_cover has `rows` elements and col_in_cover has `cols`, set
 * to 1 or 0; either may be NULL.
 *
 * The rows outside the cover can use only the columns inside it. Where they outnumber those
 * columns, they are the rows that compete for too few.
 * HUNGARIAN_UNSUPPORTED with duals or a warm start, and without capacities also with a cost limit or
 * skip costs.
 *
 * With capacities it explains the first demand that cannot be met: the rows' minima, the columns', or
 * the maxima of the side whose sum is less. That side's lines outside the cover need more pairs than
 * the other side's lines inside it can take, together with the allowed pairs that it leaves uncovered.
 */
int hungarian_cover_f64(struct hungarian_solver *solver,
                        const struct hungarian_problem_f64 *problem,
                        struct hungarian_solution_f64 *solution,
                        uint8_t *row_in_cover,
                        uint8_t *col_in_cover);

/**
 * hungarian_cover_f64 for integer costs.
 */
int hungarian_cover_i64(struct hungarian_solver *solver,
                        const struct hungarian_problem_i64 *problem,
                        struct hungarian_solution_i64 *solution,
                        uint8_t *row_in_cover,
                        uint8_t *col_in_cover);

/**
 * Checks that an assignment and its duals prove each other optimal, whichever solver they are from:
 * HUNGARIAN_OK if they do, and HUNGARIAN_NOT_OPTIMAL if not. It reads each cost once and writes
 * nothing. HUNGARIAN_UNSUPPORTED under HUNGARIAN_PARTIAL, which has no duals.
 *
 * The solution needs both arrays of duals, in the form given at hungarian_solution_f64, its total,
 * and its pairs: as col_of_row, as row_of_col, or as a pair list of length `pairs`. Where it has
 * several of those, they must agree. Without a list, `pairs` is checked unless it is 0. With amounts
 * it needs the list and pair_amounts, and `moved` is checked unless it is 0.
 *
 * The conditions may be missed by 1e-10 times the sum of the chosen |costs| in all, beyond the
 * rounding of the duals. Large duals excuse no more rounding than the costs call for.
 */
int hungarian_verify_f64(const struct hungarian_problem_f64 *problem,
                         const struct hungarian_solution_f64 *solution);

/**
 * hungarian_verify_f64 for integer costs. It is exact.
 */
int hungarian_verify_i64(const struct hungarian_problem_i64 *problem,
                         const struct hungarian_solution_i64 *solution);

/**
 * Solves a dense problem by a published HUNGARIAN_METHOD_, in exact arithmetic. It is for teaching
 * and comparison: hungarian_run_f64 is much faster. It allocates 16 bytes for each cost, or 272 for
 * floats whose bits span more than about 110 binary places. HUNGARIAN_UNSUPPORTED with sparse costs,
 * fill_row, HUNGARIAN_PARTIAL, a cost limit, skip costs or a warm start.
 *
 * `trace`, unless NULL, is called with `context`, the first duals and the pairs chosen so far, and
 * again after each change of the duals. Its arrays last until it returns.
 */
int hungarian_run_classic_f64(int method,
                              const struct hungarian_problem_f64 *problem,
                              struct hungarian_solution_f64 *solution,
                              void (*trace)(void *context,
                                            const double *row_duals,
                                            const double *col_duals,
                                            const int64_t *col_of_row),
                              void *context);

/**
 * hungarian_run_classic_f64 for integer costs.
 */
int hungarian_run_classic_i64(int method,
                              const struct hungarian_problem_i64 *problem,
                              struct hungarian_solution_i64 *solution,
                              void (*trace)(void *context,
                                            const int64_t *row_duals,
                                            const int64_t *col_duals,
                                            const int64_t *col_of_row),
                              void *context);

/**
 * Makes a solver, to be freed with hungarian_solver_free. NULL if memory has run out.
 */
struct hungarian_solver *hungarian_solver_new(void);

/**
 * Frees a solver that is not in use. Does nothing to NULL, or to one in the caller's memory.
 */
void hungarian_solver_free(struct hungarian_solver *solver);

/**
 * Sets *bytes to what hungarian_solver_place needs for any call on a problem of this shape or a
 * smaller one, whatever its costs. `entries` counts sparse entries, or the coordinates of all points,
 * and is otherwise 0. `k` is 0 unless the call is k best.
 * With capacities, see hungarian_memory_needed_for_pairs.
 * HUNGARIAN_OUT_OF_MEMORY if no machine has that much.
 */
int hungarian_memory_needed(int64_t rows,
                            int64_t cols,
                            int64_t entries,
                            int64_t k,
                            size_t *bytes);

/**
 * hungarian_memory_needed for problems with capacities or HUNGARIAN_FIXED_PAIRS. `pairs` is the lesser
 * of the two sides' sums of maxima.
 */
int hungarian_memory_needed_for_pairs(int64_t rows,
                                      int64_t cols,
                                      int64_t entries,
                                      int64_t pairs,
                                      size_t *bytes);

/**
 * Makes a solver inside the caller's `memory`, of any alignment, and sets *solver to it. Calls with
 * it never allocate; one that needs more than there is gives HUNGARIAN_OUT_OF_MEMORY, as this does
 * if not even the solver fits. The memory must stay in place and untouched for as long as the solver
 * is used. There is nothing to free.
 */
int hungarian_solver_place(void *memory,
                           size_t bytes,
                           struct hungarian_solver **solver);

/**
 * Lets a call use this many threads (1 or more), its caller's included. The default is 1. They are
 * started by the call and joined before it returns, and they never change the answer. More than 1
 * is HUNGARIAN_UNSUPPORTED in the caller's memory, because starting a thread allocates.
 */
int hungarian_solver_set_threads(struct hungarian_solver *solver, int threads);

/**
 * Cancels each call that takes longer than this. 0, the default, and INFINITY mean no limit.
 */
int hungarian_solver_set_time_limit(struct hungarian_solver *solver, double seconds);

/**
 * Has `progress` called with `context`, on the calling thread, about every millisecond of a long
 * call. A short call may never call it. NULL turns it off.
 */
int hungarian_solver_set_progress(struct hungarian_solver *solver,
                                  hungarian_progress_fn progress,
                                  void *context);

/**
 * Chooses a HUNGARIAN_VECTOR_ level. The default is the CPU's best, and all give the same answers.
 * HUNGARIAN_UNSUPPORTED if this CPU lacks it.
 */
int hungarian_solver_set_vector_level(struct hungarian_solver *solver, int level);

/**
 * The solver's HUNGARIAN_VECTOR_ level, or with NULL the default one. 0 if the solver is in use.
 */
int hungarian_vector_level(const struct hungarian_solver *solver);

/**
 * Writes one line about the solver's last call to `text`, cut to fit `bytes` with its final NUL: the
 * route that it took, and the work that it did. Paste it into a report of a slow solve. Do not parse
 * it: its wording may change. HUNGARIAN_STATISTICS_BYTES is always enough.
 */
int hungarian_solver_statistics(const struct hungarian_solver *solver,
                                char *text,
                                size_t bytes);

/**
 * A short English description of any status. The string is static.
 */
const char *hungarian_status_message(int status);

/**
 * The library's version, as "major.minor.patch". The string is static.
 */
const char *hungarian_version(void);

#ifdef __cplusplus
}
#endif

#endif /* LIBHUNGARIAN_H */
