/* Stopping a call by the progress callback, the time limit or fill_row, early, midway and late.
 *
 * The process's clock is replaced by one that moves on each time it is read. So a report is due at
 * every chance the library has to make one, and nothing here depends on the machine's speed. */
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "support/trial.h"

enum { TICK_MILLISECONDS = 2, STOPS = 4 };

static bool real_time;
static atomic_long ticks, rows_filled;
static long reports, stop_at, stopped[CALLS];
static pthread_t caller;

int clock_gettime(clockid_t clock, struct timespec *now) {
    if (real_time) return (int)syscall(SYS_clock_gettime, clock, now);
    const long milliseconds = ++ticks * TICK_MILLISECONDS;
    *now = (struct timespec){milliseconds / 1000, milliseconds % 1000 * 1000000};
    return 0;
}

static int report(void *context, int64_t done, int64_t total) {
    CHECK(context == &reports && pthread_equal(pthread_self(), caller));
    CHECK(0 <= done && done <= total);
    return ++reports == stop_at;
}

static int count_row(void) { return ++rows_filled == stop_at; }

/* Spreads the stops from the first chance to the last. */
static long stop_point(const trial *t, int stop, long chances) {
    if (stop == 0 || stop == STOPS - 1) return stop ? chances : 1;
    return 1 + (long)(mix(t->recipe.seed, stop) % chances);
}

static void check_cancelled(trial *t, int status, outcome expected) {
    stopped[t->recipe.call]++;
    if (t->recipe.call != BATCH) {
        CHECK_EQUAL(status, HUNGARIAN_CANCELLED);
        CHECK(trial_untouched(t));
        return;
    }
    /* The problems that were finished keep their answers. */
    int cancelled = 0;
    for (int i = 0; i < BATCH_LENGTH; i++) {
        const int own = t->solutions[i].f64.status;
        cancelled += own == HUNGARIAN_CANCELLED;
        CHECK(own == HUNGARIAN_CANCELLED ? trial_problem_untouched(t, i) : own == expected.status);
    }
    CHECK(cancelled > 0 && status != HUNGARIAN_OK);
}

static void by_progress(trial *t, hungarian_solver *solver, outcome expected) {
    CHECK_EQUAL(hungarian_solver_set_progress(solver, report, &reports), HUNGARIAN_OK);
    reports = stop_at = 0;
    CHECK_REPEATS(t, solver, expected);
    const long chances = reports;
    const recipe *r = &t->recipe;
    CHECK(chances > 0 || !is_answer(expected.status) || r->rows * stored_per_row(r) < 500000);
    for (int stop = 0; stop < STOPS && stop < chances; stop++) {
        reports = 0;
        stop_at = stop_point(t, stop, chances);
        check_cancelled(t, trial_run(t, solver), expected);
        CHECK_EQUAL(reports, stop_at);
    }
    CHECK_EQUAL(hungarian_solver_set_progress(solver, NULL, NULL), HUNGARIAN_OK);
    if (chances == 0) return;

    /* The clock is read once at the start and once at each chance. */
    const long due = stop_point(t, 1, chances), before = ticks;
    const double limit = ((double)due - 0.5) * TICK_MILLISECONDS / 1000;
    CHECK_EQUAL(hungarian_solver_set_time_limit(solver, limit), HUNGARIAN_OK);
    check_cancelled(t, trial_run(t, solver), expected);
    CHECK_EQUAL(ticks - before, due + 1);
    CHECK_EQUAL(hungarian_solver_set_time_limit(solver, r->seed % 2 ? 0 : INFINITY), HUNGARIAN_OK);
}

static void by_fill_row(trial *t, hungarian_solver *solver, outcome expected) {
    t->in_callback = count_row;
    rows_filled = stop_at = 0;
    CHECK_REPEATS(t, solver, expected);
    const long chances = rows_filled;
    for (int stop = 0; stop < STOPS && stop < chances; stop++) {
        rows_filled = 0;
        stop_at = stop_point(t, stop, chances);
        check_cancelled(t, trial_run(t, solver), expected);
        /* The rest of a batch goes on. */
        if (t->recipe.call != BATCH) CHECK_EQUAL(rows_filled, stop_at);
    }
    t->in_callback = NULL;
}

static void interrupt(const recipe *r) {
    trial *t = trial_new(r);
    hungarian_solver *solver = hungarian_solver_new();
    const outcome expected = trial_checked_run(t, solver);
    if (takes_solver(t)) by_progress(t, solver, expected);
    if (r->form == ON_DEMAND) by_fill_row(t, solver, expected);
    CHECK_REPEATS(t, solver, expected);
    hungarian_solver_free(solver);
    trial_free(t);
}

static int dawdle(void) {
    rows_filled++;
    return usleep(1000);
}

/* With the real clock and three threads, each of which has seconds of sleeping to do. */
static void in_real_time(bool by_limit) {
    real_time = true;
    trial *t = trial_new(&(recipe){BATCH, ON_DEMAND, .rows = 2000, .cols = 2000});
    hungarian_solver *solver = hungarian_solver_new();
    CHECK_EQUAL(hungarian_solver_set_threads(solver, BATCH_LENGTH), HUNGARIAN_OK);
    CHECK_EQUAL(by_limit ? hungarian_solver_set_time_limit(solver, 0.02)
                         : hungarian_solver_set_progress(solver, report, &reports),
                HUNGARIAN_OK);
    t->in_callback = dawdle;
    rows_filled = reports = 0;
    stop_at = 2;
    check_cancelled(t, trial_run(t, solver), (outcome){HUNGARIAN_OK, 0});
    CHECK(rows_filled < BATCH_LENGTH * t->recipe.rows);
    hungarian_solver_free(solver);
    trial_free(t);
}

int main(void) {
    caller = pthread_self();
    for_each_recipe(interrupt);
    const long without_amounts = stopped[RUN];
    for_each_recipe_with_amounts(interrupt);
    interrupt(&(recipe){RUN, .family = EUCLIDEAN, .rows = 800, .cols = 700, .amounts = true});
    CHECK(stopped[RUN] > without_amounts);
    for (enum call call = RUN; call < SOLVE; call++) {
        const long before = stopped[call];
        interrupt(&(recipe){call, CSR, PARTIAL, CROWDED, .rows = 4000, .cols = 4000});
        CHECK(stopped[call] > before);
    }
    in_real_time(true);
    in_real_time(false);
    return 0;
}
