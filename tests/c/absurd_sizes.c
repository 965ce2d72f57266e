/* Under a memory cap, a problem that cannot fit is refused before any of it is read or written. */
#include <math.h>
#include <sys/resource.h>

#include "support/trial.h"

static int never_called(void) { fail(__FILE__, __LINE__, "a row was asked for"); }

/* The arrays are those of a tiny problem, so that any work would hit a fence. */
static void refused(enum call call, enum form form, bool integer, int64_t rows, int64_t cols) {
    trial *t = trial_new(&(recipe){call, form, .rows = 2, .cols = 2, .integer = integer});
    t->in_callback = never_called;
    for (int i = 0; i < BATCH_LENGTH; i++) {
        t->problems[i].f64.rows = rows;
        t->problems[i].f64.cols = cols;
    }
    CHECK_EQUAL(trial_run(t, NULL), HUNGARIAN_OUT_OF_MEMORY);
    CHECK(trial_untouched(t));
    trial_free(t);
}

/* Each option whose checks go through the lines. Its array is that of a tiny problem too. */
static void refused_with_options(enum call call, hungarian_solver *solver) {
    enum { FIXED, BOUNDS, SKIP_COSTS, OFFSETS, OPTIONS };
    for (int option = 0; option < OPTIONS; option++) {
        trial *t =
            trial_new(&(recipe){call, option == OFFSETS ? CSR : ROW_MAJOR, .rows = 2, .cols = 2});
        for (int i = 0; i < BATCH_LENGTH; i++) {
            hungarian_problem_f64 *problem = &t->problems[i].f64;
            problem->rows = problem->cols = option == OFFSETS ? 2000000000 : 1000000000;
            if (option == FIXED) problem->flags |= HUNGARIAN_FIXED_PAIRS;
            if (option == BOUNDS) problem->row_max_pairs = (const void *)problem->costs;
            if (option == SKIP_COSTS) problem->row_skip_costs = problem->costs;
        }
        const int status = trial_run(t, takes_solver(t) ? solver : NULL);
        CHECK_EQUAL(status, HUNGARIAN_OUT_OF_MEMORY);
        CHECK(trial_untouched(t));
        trial_free(t);
    }
}

static int cancel(void *context, int64_t done, int64_t total) {
    (void)context, (void)done, (void)total;
    return 1;
}

/* Checking the options of many lines can be cancelled, before it comes to the fault in the last. */
static void checks_can_be_cancelled(void) {
    enum { ROWS = 500000 };
    static int64_t bounds[ROWS];
    static double skip_costs[ROWS];
    bounds[ROWS - 1] = -1;
    skip_costs[ROWS - 1] = NAN;
    hungarian_solver *solver = hungarian_solver_new();
    CHECK_EQUAL(hungarian_solver_set_progress(solver, cancel, NULL), HUNGARIAN_OK);
    for (int has_bounds = 0; has_bounds < 2; has_bounds++) {
        hungarian_problem_f64 problem = {.size = sizeof problem, .rows = ROWS};
        hungarian_solution_f64 solution = {.size = sizeof solution};
        if (has_bounds) problem.row_max_pairs = bounds;
        if (!has_bounds) problem.row_skip_costs = skip_costs;
        CHECK_EQUAL(hungarian_run_f64(NULL, &problem, &solution),
                    has_bounds ? HUNGARIAN_INVALID_ARGUMENT : HUNGARIAN_INVALID_COST);
        CHECK_EQUAL(hungarian_run_f64(solver, &problem, &solution), HUNGARIAN_CANCELLED);
    }
    hungarian_solver_free(solver);
}

int main(void) {
    const struct rlimit cap = {256 << 20, 256 << 20};
    CHECK(setrlimit(RLIMIT_AS, &cap) == 0);

    const int64_t many = 100000000, too_many = (int64_t)INT32_MAX + 1;
    for (int each = 0; each < 2 * CALLS; each++) {
        const enum call call = each / 2;
        const bool integer = each % 2;
        /* It needs next to no memory, and so has nothing to refuse. */
        if (call == VERIFY) continue;
        refused(call, ROW_MAJOR, integer, many, many);
        refused(call, ROW_MAJOR, integer, 2, too_many);
        refused(call, ROW_MAJOR, integer, too_many, 2);
        if (call >= SOLVE) continue;
        refused(call, ON_DEMAND, integer, many, many);
        refused(call, ON_DEMAND, integer, 2, (int64_t)1 << 50);
        refused(call, CSR, integer, 2, many);
        refused(call, CSC, integer, too_many, 2);
    }

    static char block[1 << 16];
    hungarian_solver *placed;
    CHECK_EQUAL(hungarian_solver_place(block, sizeof block, &placed), HUNGARIAN_OK);
    for (enum call call = 0; call < CALLS; call++) {
        if (call == VERIFY || call == SOLVE) continue;
        refused_with_options(call, NULL);
        refused_with_options(call, placed);
    }
    checks_can_be_cancelled();

    trial *t = trial_new(&(recipe){K_BEST, .rows = 50, .cols = 50});
    t->count = (int64_t)1 << 40;
    CHECK_EQUAL(trial_run(t, NULL), HUNGARIAN_OUT_OF_MEMORY);
    CHECK(trial_untouched(t));
    t->count = RANKS;
    trial_checked_run(t, NULL);
    trial_free(t);

    size_t bytes;
    CHECK_EQUAL(hungarian_memory_needed(too_many, 1, 0, 0, &bytes), HUNGARIAN_OUT_OF_MEMORY);
    CHECK_EQUAL(hungarian_memory_needed(1, 1, INT64_MAX, 0, &bytes), HUNGARIAN_OUT_OF_MEMORY);
    CHECK_EQUAL(hungarian_memory_needed(1, 1, 0, INT64_MAX, &bytes), HUNGARIAN_OUT_OF_MEMORY);
    return 0;
}
