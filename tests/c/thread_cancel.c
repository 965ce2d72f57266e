/* pthread_cancel on a thread that is inside a call waits until the call has returned. */
#include <pthread.h>
#include <stdatomic.h>

#include "support/trial.h"

static atomic_int callbacks;

/* A callback that reads or prints has such a point in it. */
static int offer_to_be_cancelled(void) {
    callbacks++;
    pthread_testcancel();
    return 0;
}

static int report(void *context, int64_t done, int64_t total) {
    (void)context, (void)done, (void)total;
    return offer_to_be_cancelled();
}

typedef struct {
    trial *t;
    hungarian_solver *solver;
    int state, status;
} attempt;

static void *call_while_cancelled(void *argument) {
    attempt *a = argument;
    int state;
    CHECK(pthread_setcancelstate(a->state, &state) == 0 && pthread_cancel(pthread_self()) == 0);
    a->status = trial_run(a->t, a->solver);
    CHECK(pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, &state) == 0 && state == a->state);
    pthread_testcancel();
    return NULL;
}

static void finishes_first(const recipe *r, bool with_callbacks) {
    attempt a = {trial_new(r), hungarian_solver_new()};
    const outcome expected = trial_checked_run(a.t, NULL);
    CHECK_EQUAL(hungarian_solver_set_threads(a.solver, BATCH_LENGTH), HUNGARIAN_OK);
    if (with_callbacks) {
        a.t->in_callback = offer_to_be_cancelled;
        CHECK_EQUAL(hungarian_solver_set_progress(a.solver, report, NULL), HUNGARIAN_OK);
    }
    for (int disabled = 0; disabled < 2; disabled++) {
        pthread_t thread;
        void *result;
        a.state = disabled ? PTHREAD_CANCEL_DISABLE : PTHREAD_CANCEL_ENABLE;
        a.status = -1;
        callbacks = 0;
        CHECK(pthread_create(&thread, NULL, call_while_cancelled, &a) == 0);
        CHECK(pthread_join(thread, &result) == 0 && result == PTHREAD_CANCELED);
        CHECK(a.status == expected.status && trial_digest(a.t) == expected.digest);
        CHECK_EQUAL(callbacks > 0, with_callbacks);
    }
    hungarian_solver_free(a.solver);
    trial_free(a.t);
}

int main(void) {
    /* The threads are joined, and a join is a cancellation point. */
    finishes_first(&(recipe){BATCH, .rows = 20, .cols = 20}, false);
    finishes_first(&SHARED_OUT(UNIFORM), false);
    /* So may fill_row, the trace and the progress report be. */
    for (enum call call = RUN; call < CALLS; call++)
        if (call != SOLVE)
            finishes_first(
                &(recipe){call, call == CLASSIC ? ROW_MAJOR : ON_DEMAND, .rows = 6, .cols = 6},
                true);
    finishes_first(&(recipe){RUN, .family = EUCLIDEAN, .rows = 600, .cols = 600}, true);
    return 0;
}
