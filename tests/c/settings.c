/* The solver's settings, a solver that is busy, and what the library says about itself. */
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "support/trial.h"

static hungarian_solver *solver;
static trial *intruders[SOLVE];
static int intrusions;

static void check_every_setter(hungarian_solver *target, int status) {
    CHECK_EQUAL(hungarian_solver_set_threads(target, 1), status);
    CHECK_EQUAL(hungarian_solver_set_time_limit(target, 0), status);
    CHECK_EQUAL(hungarian_solver_set_progress(target, NULL, NULL), status);
    CHECK_EQUAL(hungarian_solver_set_vector_level(target, HUNGARIAN_VECTOR_PORTABLE), status);
}

static void wrong_settings(void) {
    const int invalid = HUNGARIAN_INVALID_ARGUMENT;
    check_every_setter(NULL, invalid);
    check_every_setter((void *)((uintptr_t)solver + 1), invalid);
    CHECK_EQUAL(hungarian_solver_set_threads(solver, 0), invalid);
    CHECK_EQUAL(hungarian_solver_set_threads(solver, -1), invalid);
    CHECK_EQUAL(hungarian_solver_set_time_limit(solver, -1), invalid);
    CHECK_EQUAL(hungarian_solver_set_time_limit(solver, NAN), invalid);
    CHECK_EQUAL(hungarian_solver_set_vector_level(solver, 0), invalid);
    CHECK_EQUAL(hungarian_solver_set_vector_level(solver, HUNGARIAN_VECTOR_NEON + 1), invalid);
    hungarian_solver_free(NULL);

    size_t bytes = 7;
    for (int wrong = 0; wrong < 4; wrong++)
        CHECK_EQUAL(hungarian_memory_needed(-(wrong == 0), -(wrong == 1), -(wrong == 2),
                                            -(wrong == 3), &bytes),
                    invalid);
    CHECK_EQUAL(hungarian_memory_needed(1, 1, 0, 0, NULL), invalid);
    CHECK_EQUAL(bytes, 7);

    static char memory[4096];
    hungarian_solver *placed = NULL;
    CHECK_EQUAL(hungarian_solver_place(NULL, sizeof memory, &placed), invalid);
    CHECK_EQUAL(hungarian_solver_place(memory, SIZE_MAX, &placed), invalid);
    CHECK_EQUAL(hungarian_solver_place(memory, sizeof memory, NULL), invalid);
    CHECK_EQUAL(hungarian_solver_place(memory, 8, &placed), HUNGARIAN_OUT_OF_MEMORY);
    CHECK(!placed);
    CHECK_EQUAL(hungarian_solver_place(memory, sizeof memory, &placed), HUNGARIAN_OK);
    CHECK_EQUAL(hungarian_solver_set_threads(placed, 2), HUNGARIAN_UNSUPPORTED);
    hungarian_solver_free(placed);
    check_every_setter(placed, HUNGARIAN_OK);
}

static void vector_levels(void) {
    const int best = hungarian_vector_level(NULL);
    CHECK_EQUAL(hungarian_vector_level(solver), best);
    int in_use = best;
    for (int level = HUNGARIAN_VECTOR_PORTABLE; level <= HUNGARIAN_VECTOR_NEON; level++) {
        const bool x86 = best != HUNGARIAN_VECTOR_NEON;
        const bool has =
            level == HUNGARIAN_VECTOR_PORTABLE || level == best || (x86 && level < best);
        CHECK_EQUAL(hungarian_solver_set_vector_level(solver, level),
                    has ? HUNGARIAN_OK : HUNGARIAN_UNSUPPORTED);
        if (has) in_use = level;
        CHECK_EQUAL(hungarian_vector_level(solver), in_use);
    }
}

static void *intrude(void *unused) {
    for (int call = 0; call < SOLVE; call++) {
        CHECK_EQUAL(trial_run(intruders[call], solver), HUNGARIAN_INVALID_ARGUMENT);
        CHECK(trial_untouched(intruders[call]));
        trial_checked_run(intruders[call], NULL);
    }
    check_every_setter(solver, HUNGARIAN_INVALID_ARGUMENT);
    CHECK_EQUAL(hungarian_vector_level(solver), 0);
    return unused;
}

static int intrude_from_here_and_from_a_thread(void) {
    pthread_t thread;
    intrude(NULL);
    CHECK(pthread_create(&thread, NULL, intrude, NULL) == 0 && pthread_join(thread, NULL) == 0);
    intrusions++;
    return 0;
}

static void busy_solver(void) {
    for (int call = 0; call < SOLVE; call++)
        intruders[call] = trial_new(&(recipe){call, .rows = 3, .cols = 3});
    for (int call = 0; call < SOLVE; call++) {
        trial *t = trial_new(&(recipe){call, ON_DEMAND, .rows = 3, .cols = 3});
        const outcome undisturbed = trial_checked_run(t, solver);
        const int before = intrusions;
        t->in_callback = intrude_from_here_and_from_a_thread;
        CHECK_REPEATS(t, solver, undisturbed);
        CHECK(intrusions > before);
        trial_free(t);
    }
    for (int call = 0; call < SOLVE; call++) trial_free(intruders[call]);
}

static void descriptions(void) {
    const char *unknown = hungarian_status_message(HUNGARIAN_CUT_OFF + 1);
    CHECK(*unknown && strcmp(hungarian_status_message(-1), unknown) == 0);
    for (int status = HUNGARIAN_OK; status <= HUNGARIAN_CUT_OFF; status++)
        for (int other = -1; other < status; other++)
            CHECK(strcmp(hungarian_status_message(status), hungarian_status_message(other)) != 0);

    char version[40];
    snprintf(version, sizeof version, "%d.%d.%d", HUNGARIAN_VERSION_MAJOR, HUNGARIAN_VERSION_MINOR,
             HUNGARIAN_VERSION_PATCH);
    CHECK(strcmp(version, HUNGARIAN_VERSION) == 0 && strcmp(version, hungarian_version()) == 0);
}

int main(void) {
    CHECK(solver = hungarian_solver_new());
    wrong_settings();
    vector_levels();
    busy_solver();
    descriptions();
    hungarian_solver_free(solver);
    return 0;
}
