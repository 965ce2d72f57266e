/* What a call says about itself: the reason for its status, and the solver's statistics. */
#include <hungarian.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "support/check.h"

static const double COSTS[] = {4, 1, 3, 2, 0, 5}, WITH_NAN[] = {4, 1, 3, 2, NAN, 5};
static const double *const ROWS[] = {COSTS, COSTS + 3}, *const WITH_NULL[] = {COSTS, NULL};
static const int64_t TWOS[] = {2, 2, 2}, NEGATIVE[] = {1, -1, 1}, INDICES[] = {0, 1},
                     BEYOND[] = {0, 3};
static const int64_t OFFSETS[] = {0, 1, 2}, FALLING[] = {0, 3, 2};

#define PROBLEM(...)                                                                               \
    (&(hungarian_problem_f64){sizeof(hungarian_problem_f64), .rows = 2, .cols = 3, __VA_ARGS__})
#define DENSE(...) PROBLEM(.costs = COSTS, __VA_ARGS__)

static int64_t links[3];
static double duals[3];
static uint8_t in_cover[2][3];
static hungarian_solution_f64 solution;

static hungarian_solution_f64 *fresh(void) {
    solution = (hungarian_solution_f64){sizeof solution, .reason = "left from an earlier call"};
    return &solution;
}

static int run(const hungarian_problem_f64 *problem) {
    return hungarian_run_f64(NULL, problem, fresh());
}

/* Requires the status and the place, and words that no earlier mistake had. */
static void check_mistake(int line, int status, int expected, int64_t row, int64_t col) {
    static const char *seen[64];
    static int count;
    snprintf(case_name, sizeof case_name, "the mistake on line %d", line);
    CHECK_EQUAL(status, expected);
    CHECK(solution.status == status && solution.fault_row == row && solution.fault_col == col);
    CHECK(solution.reason && *solution.reason && count < LENGTH(seen));
    for (int earlier = 0; earlier < count; earlier++)
        CHECK(strcmp(seen[earlier], solution.reason) != 0);
    seen[count++] = solution.reason;
}

#define MISTAKE(call, status, row, col) check_mistake(__LINE__, call, HUNGARIAN_##status, row, col)
#define INVALID(problem) MISTAKE(run(problem), INVALID_ARGUMENT, -1, -1)
#define UNSUPPORTED(call) MISTAKE(call, UNSUPPORTED, -1, -1)

static void each_mistake_has_its_own_words(void) {
    INVALID(NULL);
    INVALID(DENSE(.flags = 1U << 20));
    INVALID(PROBLEM(.flags = 0));
    INVALID(DENSE(.cost_rows = ROWS));
    INVALID(DENSE(.entries = 2));
    INVALID(DENSE(.dimensions = 2));
    INVALID(PROBLEM(.cost_rows = ROWS, .row_stride = 3));
    INVALID(DENSE(.flags = HUNGARIAN_COST_LIMIT, .cost_limit = NAN));
    INVALID(DENSE(.flags = HUNGARIAN_FIXED_PAIRS, .pairs = -1));
    INVALID(DENSE(.flags = HUNGARIAN_FIXED_PAIRS | HUNGARIAN_PARTIAL));
    INVALID(PROBLEM(.row_points = COSTS, .col_points = COSTS, .dimensions = 1));
    INVALID(PROBLEM(.row_points = COSTS, .col_points = COSTS, .metric = HUNGARIAN_METRIC_SQUARED));
    MISTAKE(run(PROBLEM(.cost_rows = WITH_NULL)), INVALID_ARGUMENT, 1, -1);
    MISTAKE(run(DENSE(.entries = 2, .offsets = OFFSETS, .indices = BEYOND)), INVALID_ARGUMENT, 1,
            -1);
    MISTAKE(run(DENSE(.col_max_pairs = NEGATIVE)), INVALID_ARGUMENT, -1, 1);
    MISTAKE(run(DENSE(.row_min_pairs = TWOS)), INVALID_ARGUMENT, 0, -1);
    MISTAKE(run(PROBLEM(.costs = WITH_NAN)), INVALID_COST, 1, 1);
    MISTAKE(run(DENSE(.col_skip_costs = WITH_NAN + 3)), INVALID_COST, -1, 1);
    MISTAKE(run(DENSE(.flags = HUNGARIAN_FIXED_PAIRS, .pairs = 3)), INFEASIBLE, -1, -1);
    CHECK_EQUAL(run(DENSE(.entries = 2, .offsets = FALLING, .indices = INDICES)),
                HUNGARIAN_INVALID_ARGUMENT);
    CHECK(strstr(solution.reason, "offset"));

    fresh()->col_of_row = links;
    MISTAKE(hungarian_run_f64(NULL, DENSE(.row_max_pairs = TWOS), &solution), INVALID_ARGUMENT, -1,
            -1);
    fresh()->row_of_col = links;
    MISTAKE(hungarian_run_f64(NULL, DENSE(.col_max_pairs = TWOS), &solution), INVALID_ARGUMENT, -1,
            -1);

    CHECK_EQUAL(run(DENSE()), HUNGARIAN_OK);
    CHECK(!solution.reason);
}

static void nothing_is_silently_ignored(void) {
    const hungarian_problem_f64 *const smallest = DENSE(.flags = HUNGARIAN_SMALLEST_DUALS);
    UNSUPPORTED(run(DENSE(.flags = HUNGARIAN_SMALLEST_DUALS, .col_max_pairs = TWOS)));
    UNSUPPORTED(run(DENSE(.flags = HUNGARIAN_SMALLEST_DUALS | HUNGARIAN_COST_LIMIT)));
    UNSUPPORTED(hungarian_bottleneck_f64(NULL, smallest, fresh()));
    UNSUPPORTED(hungarian_run_classic_f64(HUNGARIAN_METHOD_KUHN, smallest, fresh(), NULL, NULL));
    fresh()->col_duals = duals;
    UNSUPPORTED(hungarian_run_f64(NULL, DENSE(.flags = HUNGARIAN_PARTIAL, .col_max_pairs = TWOS),
                                  &solution));

    const int unsupported = HUNGARIAN_UNSUPPORTED;
    enum { OTHERS = 3 };
    const hungarian_problem_f64 *const others[OTHERS] = {
        smallest, DENSE(.col_max_pairs = TWOS), DENSE(.flags = HUNGARIAN_FIXED_PAIRS, .pairs = 1)};
    for (int at = 0; at < OTHERS; at++) {
        int64_t found;
        CHECK_EQUAL(hungarian_k_best_f64(NULL, others[at], 1, links, duals, &found), unsupported);
        CHECK_EQUAL(hungarian_bottleneck_f64(NULL, others[at], fresh()), unsupported);
        CHECK_EQUAL(
            hungarian_run_classic_f64(HUNGARIAN_METHOD_KUHN, others[at], fresh(), NULL, NULL),
            unsupported);
        CHECK_EQUAL(hungarian_cover_f64(NULL, others[at], fresh(), in_cover[0], in_cover[1]),
                    at == 0 ? unsupported : HUNGARIAN_OK);
    }
}

static void a_batch_has_a_reason_for_each_problem(void) {
    const hungarian_problem_f64 problems[] = {*PROBLEM(.costs = WITH_NAN), *DENSE()};
    hungarian_solution_f64 solutions[] = {*fresh(), *fresh()};
    hungarian_run_batch_f64(NULL, 2, problems, solutions);
    CHECK_EQUAL(run(&problems[0]), HUNGARIAN_INVALID_COST);
    CHECK(strcmp(solutions[0].reason, solution.reason) == 0 && !solutions[1].reason);
}

static int ask_while_busy(void *solver, int64_t row, double *out) {
    char text[] = "as it was";
    CHECK_EQUAL(hungarian_solver_statistics(solver, text, sizeof text), HUNGARIAN_INVALID_ARGUMENT);
    CHECK(strcmp(text, "as it was") == 0);
    memcpy(out, ROWS[row], 3 * sizeof *out);
    return 0;
}

static void statistics(void) {
    enum { BYTES = HUNGARIAN_STATISTICS_BYTES };
    hungarian_solver *solver = hungarian_solver_new();
    char unused[BYTES], whole[BYTES], text[2 * BYTES];
    CHECK_EQUAL(hungarian_solver_statistics(solver, unused, BYTES), HUNGARIAN_OK);
    CHECK_EQUAL(hungarian_solver_statistics(NULL, text, BYTES), HUNGARIAN_INVALID_ARGUMENT);
    CHECK_EQUAL(hungarian_solver_statistics(solver, NULL, BYTES), HUNGARIAN_INVALID_ARGUMENT);
    CHECK_EQUAL(hungarian_solver_statistics(solver, text, 0), HUNGARIAN_INVALID_ARGUMENT);

    /* The second call's line is the first's: it does not add up the two. */
    for (int call = 0; call < 2; call++) {
        CHECK_EQUAL(hungarian_run_f64(
                        solver, PROBLEM(.fill_row = ask_while_busy, .context = solver), fresh()),
                    HUNGARIAN_OK);
        CHECK_EQUAL(hungarian_solver_statistics(solver, call ? text : whole, BYTES), HUNGARIAN_OK);
    }
    CHECK(strcmp(whole, text) == 0 && strcmp(whole, unused) != 0 && !strchr(whole, '\n'));

    for (size_t bytes = 1; bytes < sizeof text; bytes++) {
        const size_t kept = bytes <= strlen(whole) ? bytes - 1 : strlen(whole);
        memset(text, '#', sizeof text);
        CHECK_EQUAL(hungarian_solver_statistics(solver, text, bytes), HUNGARIAN_OK);
        CHECK(memcmp(text, whole, kept) == 0 && text[kept] == 0 && text[bytes] == '#');
    }
    hungarian_solver_free(solver);
}

int main(void) {
    each_mistake_has_its_own_words();
    nothing_is_silently_ignored();
    a_batch_has_a_reason_for_each_problem();
    statistics();
    return 0;
}
