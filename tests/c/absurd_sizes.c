/* Under a memory cap, a problem that cannot fit is refused before any of it is read or written. */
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
