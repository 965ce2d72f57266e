/* Each allocation of each call fails in turn: alone, and with all that follow it. */
#include <limits.h>

#include "support/heap.h"
#include "support/trial.h"

static long refusals;

/* True if the call got as far as the failure. */
static bool survives(trial *t, int threads, long failing, bool lasting, outcome expected) {
    const long blocks = heap_blocks;
    hungarian_solver *solver = threads ? hungarian_solver_new() : NULL;
    if (threads) CHECK_EQUAL(hungarian_solver_set_threads(solver, threads), HUNGARIAN_OK);

    const long doomed = heap_requests + failing;
    heap_fails_from = doomed;
    heap_fails_to = lasting ? LONG_MAX : doomed;
    const int status = trial_run(t, solver);
    heap_fails_to = 0;
    const bool reached = heap_requests >= doomed;

    if (trial_digest(t) == expected.digest && status == expected.status) {
        /* Only the threads can be done without. */
        CHECK(!reached || threads > 1);
    } else if (t->recipe.call == BATCH) {
        int refused = 0;
        for (int i = 0; i < BATCH_LENGTH; i++) {
            const int own = t->solutions[i].f64.status;
            refused += own == HUNGARIAN_OUT_OF_MEMORY;
            CHECK(own == expected.status || own == HUNGARIAN_OUT_OF_MEMORY);
            CHECK(is_answer(own) || trial_problem_untouched(t, i));
        }
        CHECK(reached && refused > 0 && status != HUNGARIAN_OK);
    } else {
        CHECK_EQUAL(status, HUNGARIAN_OUT_OF_MEMORY);
        CHECK(reached && trial_untouched(t));
        refusals++;
    }
    if (solver && reached && !lasting) CHECK_REPEATS(t, solver, expected);
    hungarian_solver_free(solver);
    CHECK_EQUAL(heap_blocks, blocks);
    return reached;
}

/* Gives the number of allocations. 0 threads stands for no solver. */
static long fail_on_threads(const recipe *r, int threads) {
#ifdef __SANITIZE_ADDRESS__
    /* The sanitizer allocates in each new thread, and aborts if it cannot. */
    threads = threads > 1 ? 1 : threads;
#endif
    trial *t = trial_new(r);
    const outcome expected = trial_checked_run(t, NULL);
    long failing = 1;
    while (survives(t, threads, failing, false, expected))
        survives(t, threads, failing++, true, expected);
    trial_free(t);
    return failing - 1;
}

static void fail_in_turn(const recipe *r) {
    fail_on_threads(r, r->call < SOLVE ? (int)(mix(r->seed, 0) % 3) : 0);
}

/* The C library keeps some blocks with the stacks of finished threads, for the next ones. */
static void settle_thread_stacks(void) {
    trial *t = trial_new(&(recipe){BATCH, .rows = 2, .cols = 2});
    hungarian_solver *solver = hungarian_solver_new();
    CHECK_EQUAL(hungarian_solver_set_threads(solver, BATCH_LENGTH), HUNGARIAN_OK);
    trial_checked_run(t, solver);
    hungarian_solver_free(solver);
    trial_free(t);
}

int main(void) {
    heap_fails_from = heap_fails_to = heap_requests + 1;
    CHECK(!hungarian_solver_new());
    settle_thread_stacks();
    for_each_recipe(fail_in_turn);
    for_each_recipe_with_amounts(fail_in_turn);
    CHECK(refusals > 0);
    fail_on_threads(&SHARED_OUT(UNIFORM), BATCH_LENGTH);

    /* So many lines that room for the widest arithmetic is sought only once it proves necessary. */
    for (enum call call = RUN; call <= K_BEST; call++)
        CHECK(fail_on_threads(&(recipe){call, CSR, .family = LURE, .rows = 30, .cols = 80000}, 1) >
              1);
    return 0;
}
