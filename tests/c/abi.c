/* The binary interface of 64-bit platforms, pinned. A line here never changes or goes: a failure
 * means that programs built against an earlier header would break. An addition is a new line (and
 * for a new field, a new size), which tests/host/header.rs insists on. */
#include <hungarian.h>

#define CONSTANT(name, value) _Static_assert(HUNGARIAN_##name == (value), #name);
#define HAS_TYPE(value, ...) _Generic(value, __typeof__(__VA_ARGS__) : 1, default : 0)
#define FUNCTION(name, ...)                                                                        \
    _Static_assert(HAS_TYPE(hungarian_##name, __typeof__(__VA_ARGS__) *), #name);
#define FIELD(owner, name, offset, ...)                                                            \
    _Static_assert(offsetof(owner, name) == (offset) && HAS_TYPE(((owner *)0)->name, __VA_ARGS__), \
                   #name);

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types. */
/* clang-format off */
CONSTANT(OK, 0)
CONSTANT(INFEASIBLE, 1)
CONSTANT(INVALID_ARGUMENT, 2)
CONSTANT(INVALID_COST, 3)
CONSTANT(OVERFLOW, 4)
CONSTANT(OUT_OF_MEMORY, 5)
CONSTANT(CANCELLED, 6)
CONSTANT(UNSUPPORTED, 7)
CONSTANT(NOT_OPTIMAL, 8)
CONSTANT(INTERNAL_ERROR, 9)
CONSTANT(CUT_OFF, 10)

CONSTANT(MAXIMIZE, 1)
CONSTANT(ONE_BASED, 2)
CONSTANT(PARTIAL, 4)
CONSTANT(COST_LIMIT, 8)
CONSTANT(NAN_FORBIDS, 16)
CONSTANT(BY_COLUMN, 32)
CONSTANT(WARM_START, 64)
CONSTANT(SMALLEST_DUALS, 128)
CONSTANT(FIXED_PAIRS, 256)
CONSTANT(RESUME, 512)
CONSTANT(CUTOFF, 1024)
CONSTANT(FIXED_AMOUNT, 2048)

CONSTANT(METRIC_SQUARED, 1)
CONSTANT(METRIC_EUCLIDEAN, 2)
CONSTANT(METRIC_MANHATTAN, 3)
CONSTANT(METRIC_CHEBYSHEV, 4)
CONSTANT(METRIC_COSINE, 5)
CONSTANT(METRIC_GREAT_CIRCLE, 6)

CONSTANT(STATISTICS_BYTES, 256)

CONSTANT(METHOD_KUHN, 1)
CONSTANT(METHOD_MUNKRES, 2)
CONSTANT(METHOD_POTENTIALS, 3)
CONSTANT(METHOD_DINIC_KRONROD_SORTED, 4)
CONSTANT(METHOD_DINIC_KRONROD, 5)

CONSTANT(VECTOR_PORTABLE, 1)
CONSTANT(VECTOR_SSE2, 2)
CONSTANT(VECTOR_SSE42, 3)
CONSTANT(VECTOR_AVX2, 4)
CONSTANT(VECTOR_AVX512, 5)
CONSTANT(VECTOR_NEON, 6)

FUNCTION(solver_new, hungarian_solver *(void))
FUNCTION(solver_free, void(hungarian_solver *))
FUNCTION(solver_place, int(void *, size_t, hungarian_solver **))
FUNCTION(solver_set_threads, int(hungarian_solver *, int))
FUNCTION(solver_set_time_limit, int(hungarian_solver *, double))
FUNCTION(solver_set_progress, int(hungarian_solver *, int (*)(void *, int64_t, int64_t), void *))
FUNCTION(solver_set_vector_level, int(hungarian_solver *, int))
FUNCTION(solver_statistics, int(const hungarian_solver *, char *, size_t))
FUNCTION(memory_needed, int(int64_t, int64_t, int64_t, int64_t, size_t *))
FUNCTION(memory_needed_for_pairs, int(int64_t, int64_t, int64_t, int64_t, size_t *))
FUNCTION(vector_level, int(const hungarian_solver *))
FUNCTION(status_message, const char *(int))
FUNCTION(version, const char *(void))

/* P is the problem, S the solution, T the cost type and N its 32-bit form. */
#define TWINS(suffix, P, S, T, N) \
    FUNCTION(solve_##suffix, int(int64_t, int64_t, const T *, int64_t *, T *)) \
    FUNCTION(run_##suffix, int(hungarian_solver *, const P *, S *)) \
    FUNCTION(run_batch_##suffix, int(hungarian_solver *, int64_t, const P *, S *)) \
    FUNCTION(bottleneck_##suffix, int(hungarian_solver *, const P *, S *)) \
    FUNCTION(k_best_##suffix, int(hungarian_solver *, const P *, int64_t, int64_t *, T *, int64_t *)) \
    FUNCTION(k_best_subsets_##suffix, int(hungarian_solver *, const P *, int64_t, const T *, const uint8_t *, \
        const uint8_t *, int64_t, int64_t *, int64_t *, T *, int64_t *)) \
    FUNCTION(cover_##suffix, int(hungarian_solver *, const P *, S *, uint8_t *, uint8_t *)) \
    FUNCTION(verify_##suffix, int(const P *, const S *)) \
    FUNCTION(run_classic_##suffix, \
             int(int, const P *, S *, void (*)(void *, const T *, const T *, const int64_t *), void *)) \
    \
    FIELD(P, size, 0, uint32_t) \
    FIELD(P, flags, 4, uint32_t) \
    FIELD(P, rows, 8, int64_t) \
    FIELD(P, cols, 16, int64_t) \
    FIELD(P, costs, 24, const T *) \
    FIELD(P, costs32, 32, const N *) \
    FIELD(P, row_stride, 40, int64_t) \
    FIELD(P, col_stride, 48, int64_t) \
    FIELD(P, entries, 56, int64_t) \
    FIELD(P, offsets, 64, const int64_t *) \
    FIELD(P, indices, 72, const int64_t *) \
    FIELD(P, offsets32, 80, const int32_t *) \
    FIELD(P, indices32, 88, const int32_t *) \
    FIELD(P, fill_row, 96, int (*)(void *, int64_t, T *)) \
    FIELD(P, context, 104, void *) \
    FIELD(P, cost_limit, 112, T) \
    FIELD(P, row_skip_costs, 120, const T *) \
    FIELD(P, col_skip_costs, 128, const T *) \
    FIELD(P, cost_rows, 136, const T *const *) \
    FIELD(P, cost_rows32, 144, const N *const *) \
    FIELD(P, row_min_pairs, 152, const int64_t *) \
    FIELD(P, row_max_pairs, 160, const int64_t *) \
    FIELD(P, col_min_pairs, 168, const int64_t *) \
    FIELD(P, col_max_pairs, 176, const int64_t *) \
    FIELD(P, pairs, 184, int64_t) \
    FIELD(P, row_points, 192, const T *) \
    FIELD(P, col_points, 200, const T *) \
    FIELD(P, row_points32, 208, const N *) \
    FIELD(P, col_points32, 216, const N *) \
    FIELD(P, dimensions, 224, int64_t) \
    FIELD(P, metric, 232, int64_t) \
    FIELD(P, cutoff, 240, T) \
    FIELD(P, row_amounts, 248, const T *) \
    FIELD(P, col_amounts, 256, const T *) \
    FIELD(P, amount, 264, T) \
    _Static_assert(sizeof(P) == 272, "a new field needs a line above"); \
    \
    FIELD(S, size, 0, uint32_t) \
    FIELD(S, status, 4, int32_t) \
    FIELD(S, col_of_row, 8, int64_t *) \
    FIELD(S, row_of_col, 16, int64_t *) \
    FIELD(S, row_duals, 24, T *) \
    FIELD(S, col_duals, 32, T *) \
    FIELD(S, total, 40, T) \
    FIELD(S, pairs, 48, int64_t) \
    FIELD(S, fault_row, 56, int64_t) \
    FIELD(S, fault_col, 64, int64_t) \
    FIELD(S, reason, 72, const char *) \
    FIELD(S, pair_rows, 80, int64_t *) \
    FIELD(S, pair_cols, 88, int64_t *) \
    FIELD(S, pair_room, 96, int64_t) \
    FIELD(S, pair_amounts, 104, T *) \
    FIELD(S, moved, 112, T) \
    _Static_assert(sizeof(S) == 120, "a new field needs a line above");

TWINS(f64, hungarian_problem_f64, hungarian_solution_f64, double, float)
TWINS(i64, hungarian_problem_i64, hungarian_solution_i64, int64_t, int32_t)
/* clang-format on */
/* NOLINTEND(bugprone-macro-parentheses) */

int main(void) { return 0; }
