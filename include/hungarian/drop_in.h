/* What the drop-in replacements share, in C99 and C++11. Not for other use. */
#ifndef LIBHUNGARIAN_DROP_IN_H
#define LIBHUNGARIAN_DROP_IN_H

#include <libhungarian.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* An OVERFLOW has a saturated total, but the right assignment. */
static inline int drop_in_answered(int status) {
    return status == HUNGARIAN_OK || status == HUNGARIAN_OVERFLOW;
}

/* By the bits, because -ffast-math turns isfinite into a constant. */
static inline int drop_in_is_finite(const double *value) {
    uint64_t bits;
    memcpy(&bits, value, sizeof bits);
    return (bits >> 52 & 0x7ff) != 0x7ff;
}

static inline double drop_in_nan(void) {
    const uint64_t bits = UINT64_C(0x7ff8) << 48;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline int drop_in_saturate(int64_t value) {
    return value < INT_MIN ? INT_MIN : value > INT_MAX ? INT_MAX : (int)value;
}

/* Zeroed. NULL means that memory ran out, even for a count of 0. */
static inline int64_t *drop_in_new_integers(size_t arrays, size_t length) {
    return (int64_t *)calloc(length ? length : 1, arrays * sizeof(int64_t));
}

/* Gives the rows that have no column the columns that have no row, both in order. The order of the
 * columns starts at `first_col` and wraps around. */
static inline void drop_in_complete(int64_t side, int64_t *col_of_row, int64_t *row_of_col,
                                    int64_t first_col) {
    int64_t col = first_col < side ? first_col : 0;
    for (int64_t row = 0; row < side; row++) {
        if (col_of_row[row] >= 0) continue;
        while (row_of_col[col] >= 0) col = col + 1 < side ? col + 1 : 0;
        col_of_row[row] = col;
        row_of_col[col] = row;
    }
}

static inline int drop_in_fill_finite(void *context, int64_t row, double *out) {
    const hungarian_problem_f64 *problem = (const hungarian_problem_f64 *)context;
    const double *costs = problem->cost_rows[row];
    for (int64_t col = 0; col < problem->cols; col++)
        out[col] = drop_in_is_finite(&costs[col]) ? costs[col] : drop_in_nan();
    return 0;
}

/* Solves a problem in row pointers, in which any cost that is not finite forbids its pair. If that
 * leaves too few pairs, it makes as many as it can, and drops the solution's arrays of duals. */
static inline int drop_in_run_f64(hungarian_problem_f64 *given, hungarian_solution_f64 *solution) {
    hungarian_problem_f64 problem = *given;
    problem.flags |= HUNGARIAN_NAN_FORBIDS;
    int status = hungarian_run_f64(NULL, &problem, solution);
    if (status == HUNGARIAN_INVALID_COST) {
        problem.cost_rows = NULL;
        problem.fill_row = drop_in_fill_finite;
        problem.context = given;
        status = hungarian_run_f64(NULL, &problem, solution);
    }
    if (status == HUNGARIAN_INFEASIBLE) {
        problem.flags |= HUNGARIAN_PARTIAL;
        solution->row_duals = solution->col_duals = NULL;
        status = hungarian_run_f64(NULL, &problem, solution);
    }
    return status;
}

static inline int drop_in_fill_widened(void *context, int64_t row, int64_t *out) {
    const hungarian_problem_i64 *problem = (const hungarian_problem_i64 *)context;
    for (int64_t col = 0; col < problem->cols; col++) out[col] = problem->cost_rows32[row][col];
    return 0;
}

/* Shifts the duals of a square so that the columns' greatest is 0, and gives the rows' greatest. */
static inline int64_t drop_in_shift_duals(int64_t side, int64_t *row_duals, int64_t *col_duals) {
    int64_t shift = INT64_MIN, greatest = INT64_MIN;
    for (int64_t col = 0; col < side; col++)
        if (col_duals[col] > shift) shift = col_duals[col];
    for (int64_t line = 0; line < side; line++) {
        col_duals[line] -= shift;
        row_duals[line] += shift;
        if (row_duals[line] > greatest) greatest = row_duals[line];
    }
    return greatest;
}

/* Solves a square of ints in which INT_MAX is a cost like any other. The solution must ask for
 * duals. The rows' then lie within the range of the costs, and the columns' within its width. */
static inline int drop_in_run_int(int side, int *const *costs, hungarian_solution_i64 *solution) {
    hungarian_problem_i64 given = HUNGARIAN_PROBLEM_I64_INIT;
    given.rows = given.cols = side;
    given.cost_rows32 = (const int32_t *const *)costs;
    int status = hungarian_run_i64(NULL, &given, solution);
    /* The library took INT_MAX to forbid a pair. That is harmless if the duals stay under it. */
    if (status == HUNGARIAN_OK &&
        drop_in_shift_duals(side, solution->row_duals, solution->col_duals) <= INT_MAX)
        return status;

    hungarian_problem_i64 widened = given;
    widened.cost_rows32 = NULL;
    widened.fill_row = drop_in_fill_widened;
    widened.context = &given;
    status = hungarian_run_i64(NULL, &widened, solution);
    if (status == HUNGARIAN_OK) drop_in_shift_duals(side, solution->row_duals, solution->col_duals);
    return status;
}

#ifdef __cplusplus
/* Up to this side, calling the library or the allocator takes as long as reading an easy matrix. */
const int drop_in_small = 32;

/* Room for up to four arrays of integers, which for a small side is on the stack. */
class drop_in_integers {
  public:
    drop_in_integers(size_t arrays, size_t side)
        : first(side <= drop_in_small ? room : drop_in_new_integers(arrays, side)) {}
    drop_in_integers(const drop_in_integers &) = delete;
    drop_in_integers &operator=(const drop_in_integers &) = delete;
    ~drop_in_integers() {
        if (first != room) free(first);
    }
    int64_t *get() const { return first; }

  private:
    int64_t room[4 * drop_in_small];
    int64_t *first;
};

/* An integer that is ordered as the costs are, with each NaN at one end. */
static inline int64_t drop_in_rank(const double *cost) {
    int64_t bits;
    memcpy(&bits, cost, sizeof bits);
    return bits < 0 ? bits ^ INT64_MAX : bits;
}

static inline int64_t drop_in_rank(const int *cost) { return *cost; }

static inline int drop_in_is_finite(const int *) { return 1; }

/* Gives each row of a small matrix its cheapest column, unless that ranks over `limit`. That is
 * optimal, and what a tracker most often needs. False, with the links spoilt, if two rows want one
 * column. */
template <class Cost, class Link>
bool drop_in_take_cheapest(int rows, int cols, const Cost *const *costs, int64_t limit,
                           Link *col_of_row, Link *row_of_col) {
    if (rows < 2 || rows > drop_in_small || cols > drop_in_small) return false;
    for (int col = 0; col < cols; col++) row_of_col[col] = -1;
    for (int row = 0; row < rows; row++) {
        int best = 0;
        int64_t least = INT64_MAX;
        for (int col = 0; col < cols; col++) {
            const int64_t rank = drop_in_rank(&costs[row][col]);
            best = rank < least ? col : best;
            least = rank < least ? rank : least;
        }
        if (!drop_in_is_finite(&costs[row][best])) return false;
        col_of_row[row] = least > limit ? -1 : best;
        if (least > limit) continue;
        if (row_of_col[best] >= 0) return false;
        row_of_col[best] = row;
    }
    return true;
}
#endif

#endif
