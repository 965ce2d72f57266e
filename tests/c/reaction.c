/* A benchmark, not a test: how promptly large calls report progress and obey a time limit.
 * `make bench-reaction` runs it. The target for both figures is about 10 ms. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "support/trial.h"

enum { LIMITS = 5 };

/* A call that takes longer is cut short, and its later phases go unmeasured. */
static double patience = 20;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double started, last_report, longest_gap, longest_gap_at;

static int report(void *context, int64_t done, int64_t total) {
    const double time = now();
    if (time - last_report > longest_gap) {
        longest_gap = time - last_report;
        longest_gap_at = last_report - started;
    }
    last_report = time;
    CHECK(!context && done <= total);
    return time - started > patience;
}

/* Each call gets a new solver, because touching fresh memory is one of the slow things. */
static int timed_call(trial *t, double limit, double *seconds) {
    hungarian_solver *solver = hungarian_solver_new();
    CHECK_EQUAL(hungarian_solver_set_time_limit(solver, limit), HUNGARIAN_OK);
    CHECK_EQUAL(hungarian_solver_set_progress(solver, limit > 0 ? NULL : report, NULL),
                HUNGARIAN_OK);
    trial_reset(t);
    started = last_report = now();
    const int status = trial_call(t, solver);
    *seconds = now() - started;
    report(NULL, 0, 0);
    hungarian_solver_free(solver);
    return status;
}

static void measure(const char *name, const recipe *r) {
    trial *t = trial_new(r);
    double whole, taken, overshoot = 0;
    longest_gap = 0;
    const int status = timed_call(t, 0, &whole);
    printf("%-34s %8.2f%c %9.1f %8.2f", name, whole, status == HUNGARIAN_CANCELLED ? '+' : ' ',
           1e3 * longest_gap, longest_gap_at);
    /* The first limit falls just inside the longest gap. */
    const double worst_moment = longest_gap_at + 1e-3;
    for (int i = 0; i < LIMITS; i++) {
        const double limit = i == 0 ? worst_moment : 0.8 * whole / pow(4, i - 1);
        timed_call(t, limit, &taken);
        overshoot = fmax(overshoot, taken - limit);
    }
    printf(" %13.1f\n", 1e3 * overshoot);
    fflush(stdout);
    trial_free(t);
}

/* Optional arguments: a part of the names of the cases to run, and the patience in seconds. */
int main(int count, char **arguments) {
    static const struct {
        const char *name;
        recipe recipe;
    } cases[] = {
        {"dense 10,000 uniform", {RUN, ROW_MAJOR, FULL, UNIFORM, 10000, 10000}},
        {"dense 5,000 Euclidean, by column", {RUN, COL_MAJOR, FULL, EUCLIDEAN, 5000, 5000}},
        {"dense 3,000 low rank", {RUN, ROW_MAJOR, FULL, LOW_RANK, 3000, 3000}},
        {"dense 3,000 i*j, integer", {RUN, ROW_MAJOR, FULL, PRODUCT, 3000, 3000, true}},
        {"dense 4,000 ties, strided", {RUN, REVERSED, FULL, TIES, 4000, 4000}},
        {"dense 4,000 warm", {RUN, ROW_MAJOR, FULL, UNIFORM, 4000, 4000, .warm = true}},
        {"dense 50 x 1,000,000, skip costs", {RUN, ROW_MAJOR, SKIPS, UNIFORM, 50, 1000000}},
        {"sparse 1,000,000", {RUN, CSR, FULL, UNIFORM, 1000000, 1000000}},
        {"sparse 1,000,000 x 500,000, limit", {RUN, CSR, LIMIT, UNIFORM, 1000000, 500000}},
        {"on demand 8,000 Euclidean", {RUN, ON_DEMAND, FULL, EUCLIDEAN, 8000, 8000}},
        {"partial dense 4,000", {RUN, ROW_MAJOR, PARTIAL, CROWDED, 4000, 4000}},
        {"partial sparse 1,000,000", {RUN, CSC, PARTIAL, CROWDED, 1000000, 1000000}},
        {"cover sparse 1,000,000", {COVER, CSR, FULL, MOSTLY_FORBIDDEN, 1000000, 1000000}},
        {"bottleneck dense 3,000", {BOTTLENECK, ROW_MAJOR, FULL, EUCLIDEAN, 3000, 3000}},
        {"bottleneck sparse 200,000", {BOTTLENECK, CSR, FULL, UNIFORM, 200000, 200000}},
        {"k best dense 2,000", {K_BEST, ROW_MAJOR, FULL, UNIFORM, 2000, 2000}},
        {"k best sparse 50,000", {K_BEST, CSR, FULL, UNIFORM, 50000, 50000}},
        {"batch of three 3,000", {BATCH, ROW_MAJOR, FULL, EUCLIDEAN, 3000, 3000}},
        {"exact integer 3,000", {RUN, ROW_MAJOR, FULL, EXTREME, 3000, 3000, true}},
        {"exact float 1,500", {RUN, ROW_MAJOR, FULL, LURE, 1500, 1500}},
        {"exact float sparse 100,000", {RUN, CSR, FULL, LURE, 100000, 100000}},
    };
    if (count > 2) patience = strtod(arguments[2], NULL);
    printf("%-34s %9s %9s %8s %13s\n", "case (+: cut short)", "call, s ", "gap, ms", "at, s",
           "overshoot, ms");
    for (int i = 0; i < LENGTH(cases); i++)
        if (count < 2 || strstr(cases[i].name, arguments[1]))
            measure(cases[i].name, &cases[i].recipe);
    return 0;
}
