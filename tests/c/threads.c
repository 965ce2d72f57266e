/* Hosts with threads of their own, small stacks, no threads to spare, and fork. */
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/trial.h"

enum { HOST_THREADS = 16, SMALL_STACK = 64 << 10 };

/* Both stand in for the C library's, to count threads and to refuse them. */
static atomic_int started, joined, may_start = INT_MAX;

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *),
                   void *argument) {
    int (*real)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
    *(void **)&real = dlsym(RTLD_NEXT, "pthread_create");
    if (may_start-- <= 0) return EAGAIN;
    started++;
    return real(thread, attributes, start, argument);
}

int pthread_join(pthread_t thread, void **result) {
    int (*real)(pthread_t, void **);
    *(void **)&real = dlsym(RTLD_NEXT, "pthread_join");
    joined++;
    return real(thread, result);
}

static hungarian_solver *solver_with(int threads) {
    hungarian_solver *solver = hungarian_solver_new();
    CHECK_EQUAL(hungarian_solver_set_threads(solver, threads), HUNGARIAN_OK);
    return solver;
}

static void whatever_threads_start(const recipe *r) {
    if (r->call != BATCH && r->call != RUN) return;
    trial *t = trial_new(r);
    started = joined = 0;
    const outcome expected = trial_checked_run(t, NULL);
    CHECK_EQUAL(started, 0);
    hungarian_solver *solver = solver_with(BATCH_LENGTH);
    for (int allowed = 0; allowed < BATCH_LENGTH; allowed++) {
        started = joined = 0;
        may_start = allowed;
        CHECK_REPEATS(t, solver, expected);
        CHECK(joined == started && (r->call != BATCH || started == allowed));
    }
    may_start = INT_MAX;
    hungarian_solver_free(solver);
    trial_free(t);
}

static pthread_barrier_t all_ready;

static void *solve_beside_others(void *digests) {
    hungarian_solver *solver = solver_with(2);
    pthread_barrier_wait(&all_ready);
    for (int each = 0; each < 2 * CALLS; each++) {
        const enum call call = each % CALLS;
        const int64_t side = call == CLASSIC || each < CALLS ? 20 : 140;
        trial *t =
            trial_new(&(recipe){call, .family = each % BLOCKERS, .rows = side, .cols = side});
        *(uint64_t *)digests = mix(*(uint64_t *)digests, trial_checked_run(t, solver).digest);
        trial_free(t);
    }
    hungarian_solver_free(solver);
    return NULL;
}

/* These are the process's first calls, so the threads also race to detect the CPU. */
static void many_at_once(void) {
    pthread_t threads[HOST_THREADS];
    uint64_t digests[HOST_THREADS] = {0};
    CHECK(pthread_barrier_init(&all_ready, NULL, HOST_THREADS) == 0);
    for (int i = 0; i < HOST_THREADS; i++)
        CHECK(pthread_create(&threads[i], NULL, solve_beside_others, &digests[i]) == 0);
    for (int i = 0; i < HOST_THREADS; i++)
        CHECK(pthread_join(threads[i], NULL) == 0 && digests[i] == digests[0]);
}

static void fork_after_a_threaded_batch(void) {
    trial *t = trial_new(&(recipe){BATCH, .family = EUCLIDEAN, .rows = 150, .cols = 150});
    hungarian_solver *solver = solver_with(BATCH_LENGTH);
    const outcome expected = trial_checked_run(t, solver);
    pid_t child = -1;
    for (int round = 0; round < 5 && child != 0; round++) {
        child = fork();
        CHECK(child >= 0);
        /* A child inherits no alarm, and a hang must not outlive the test. */
        if (child == 0) alarm(600);
        CHECK_REPEATS(t, solver, expected);
        int status;
        if (child != 0) CHECK(waitpid(child, &status, 0) == child && status == 0);
    }
    hungarian_solver_free(solver);
    trial_free(t);
    if (child == 0) _exit(0);
}

static void at_two_vector_levels(const recipe *r) {
    trial *t = trial_new(r);
    const int status = trial_checked_run(t, NULL).status;
    hungarian_solver *solver = hungarian_solver_new();
    const int level = HUNGARIAN_VECTOR_PORTABLE + (int)(r->seed % HUNGARIAN_VECTOR_NEON);
    if (hungarian_solver_set_vector_level(solver, level) == HUNGARIAN_OK)
        CHECK_EQUAL(trial_run(t, solver), status);
    hungarian_solver_free(solver);
    trial_free(t);
}

/* Row i prefers column i + 1, and the last row has only its own: one path through every row. */
static void longest_path(void) {
    enum { LINES = 100000 };
    static int32_t offsets[LINES + 1], indices[2 * LINES - 1];
    static int64_t costs[2 * LINES - 1];
    for (int at = 0; at < LENGTH(indices); at++) {
        indices[at] = at == LENGTH(indices) - 1 ? at / 2 : at / 2 + 1 - at % 2;
        costs[at] = at % 2;
        offsets[at / 2 + 1] = at + 1;
    }
    hungarian_problem_i64 p = {sizeof p, .rows = LINES, .cols = LINES, .costs = costs};
    p.entries = LENGTH(indices);
    p.offsets32 = offsets;
    p.indices32 = indices;
    hungarian_solution_i64 s = HUNGARIAN_SOLUTION_I64_INIT;
    CHECK(hungarian_run_i64(NULL, &p, &s) == HUNGARIAN_OK && s.total == LINES - 1);
    CHECK(hungarian_bottleneck_i64(NULL, &p, &s) == HUNGARIAN_OK && s.total == LINES - 1);
    CHECK(hungarian_cover_i64(NULL, &p, &s, NULL, NULL) == HUNGARIAN_OK && s.pairs == LINES);
}

static void *on_a_small_stack(void *unused) {
    for_each_recipe(at_two_vector_levels);
    longest_path();
    return unused;
}

static void small_stack(void) {
    pthread_attr_t attributes;
    pthread_t thread;
#ifdef __SANITIZE_ADDRESS__
    const size_t bytes = 16 * SMALL_STACK; /* Its frames are padded. */
#else
    const size_t bytes = SMALL_STACK < PTHREAD_STACK_MIN ? PTHREAD_STACK_MIN : SMALL_STACK;
#endif
    CHECK(pthread_attr_init(&attributes) == 0);
    CHECK(pthread_attr_setstacksize(&attributes, bytes) == 0);
    CHECK(pthread_create(&thread, &attributes, on_a_small_stack, NULL) == 0);
    CHECK(pthread_join(thread, NULL) == 0);
}

int main(void) {
    many_at_once();
    fork_after_a_threaded_batch();
    for_each_recipe(whatever_threads_start);
    whatever_threads_start(&SHARED_OUT(POISONED));
    whatever_threads_start(&SHARED_OUT(UNIFORM));
    CHECK(started > 0);
    small_stack();
    return 0;
}
