/* A host with traps, another rounding mode or flush to zero gets the same bits as any other, and
 * finds its own mode in callbacks and on return. */
#include <fenv.h>
#include <math.h>
#include <stdatomic.h>

#include "support/trial.h"

/* The control and status registers, whole. */
#if defined(__x86_64__) || defined(__i386__)
#include <xmmintrin.h>
#ifdef __i386__
static uint64_t float_state(void) {
    uint16_t x87_control, x87_status;
    __asm__ volatile("fnstcw %0\n fnstsw %1" : "=m"(x87_control), "=m"(x87_status));
    return (uint64_t)x87_control << 40 | (uint64_t)(x87_status & 0x3f) << 32 | _mm_getcsr();
}
#else
static uint64_t float_state(void) { return _mm_getcsr(); }
#endif
#ifdef _WIN32
static void feenableexcept(unsigned traps) { _mm_setcsr(_mm_getcsr() & ~(traps << 7)); }
/* MinGW's fesetenv leaves MXCSR as it is. */
#define fesetenv(usual) (_mm_setcsr(0x1f80), fesetenv(usual))
#endif
static void flush_to_zero(void) { _mm_setcsr(_mm_getcsr() | 0x8040); }
static void trap_subnormals(void) { _mm_setcsr(_mm_getcsr() & ~0x100U); }
#elif defined(__aarch64__)
static uint64_t float_state(void) {
    uint64_t control, status;
    __asm__ volatile("mrs %0, fpcr\n mrs %1, fpsr" : "=r"(control), "=r"(status));
    return control << 32 | status;
}
static void flush_to_zero(void) {
    __asm__ volatile("msr fpcr, %0" ::"r"(float_state() >> 32 | 1 << 24));
}
static void trap_subnormals(void) {}
#else
#error "the library leaves the floating-point mode alone on this architecture"
#endif

enum mode { TRAPS, FLUSH, UPWARD, DOWNWARD, TOWARD_ZERO, FLAGS_RAISED, EVERYTHING, MODES };

static void enter(enum mode mode) {
    CHECK(feclearexcept(FE_ALL_EXCEPT) == 0);
    if (mode == FLAGS_RAISED) CHECK(feraiseexcept(FE_DIVBYZERO | FE_INVALID) == 0);
    if (mode == UPWARD || mode == EVERYTHING) CHECK(fesetround(FE_UPWARD) == 0);
    if (mode == DOWNWARD) CHECK(fesetround(FE_DOWNWARD) == 0);
    if (mode == TOWARD_ZERO) CHECK(fesetround(FE_TOWARDZERO) == 0);
    if (mode == FLUSH || mode == EVERYTHING) flush_to_zero();
    /* Most ARM64 CPUs cannot trap, and refuse. */
    if (mode == TRAPS || mode == EVERYTHING) {
        feenableexcept(FE_ALL_EXCEPT);
        trap_subnormals();
    }
}

static uint64_t hosts_state;
static atomic_long callbacks, reports;

static int in_callback(void) {
    CHECK_EQUAL(float_state(), hosts_state);
    callbacks++;
    return 0;
}

static int in_report(void *context, int64_t done, int64_t total) {
    CHECK_EQUAL(float_state(), hosts_state);
    CHECK(!context && done <= total);
    reports++;
    return 0;
}

static void in_every_mode(const recipe *r) {
    trial *t = trial_new(r);
    const outcome expected = trial_checked_run(t, NULL);
    t->in_callback = in_callback;
    /* Large cases get the mode that is everything at once. */
    for (enum mode mode = r->rows + r->cols < 100 ? TRAPS : EVERYTHING; mode < MODES; mode++) {
        fenv_t usual;
        CHECK(fegetenv(&usual) == 0);
        enter(mode);
        hosts_state = float_state();
        size_t bytes;
        hungarian_solver *solver = hungarian_solver_new();
        CHECK_EQUAL(hungarian_memory_needed(r->rows, r->cols, 0, 0, &bytes), HUNGARIAN_OK);
        CHECK_EQUAL(hungarian_solver_set_time_limit(solver, NAN), HUNGARIAN_INVALID_ARGUMENT);
        CHECK_EQUAL(hungarian_solver_set_time_limit(solver, 33333.3), HUNGARIAN_OK);
        CHECK_EQUAL(hungarian_solver_set_progress(solver, in_report, NULL), HUNGARIAN_OK);
        CHECK_EQUAL(hungarian_solver_set_threads(solver, 2), HUNGARIAN_OK);
        CHECK_REPEATS(t, solver, expected);
        hungarian_solver_free(solver);
        CHECK_EQUAL(float_state(), hosts_state);
        CHECK(fesetenv(&usual) == 0);
    }
    trial_free(t);
}

static int leave_a_mess(void) {
    enter(EVERYTHING);
    return 0;
}

static void callback_changes_the_mode(void) {
    trial *t = trial_new(&(recipe){RUN, ON_DEMAND, .family = TINY, .rows = 150, .cols = 150});
    const outcome expected = trial_checked_run(t, NULL);
    const uint64_t before = float_state();
    t->in_callback = leave_a_mess;
    CHECK_REPEATS(t, NULL, expected);
    CHECK_EQUAL(float_state(), before);
    trial_free(t);
}

int main(void) {
    for_each_recipe(in_every_mode);
    for_each_recipe_with_amounts(in_every_mode);
    in_every_mode(&(recipe){RUN, ON_DEMAND, .family = EUCLIDEAN, .rows = 600, .cols = 600});
    in_every_mode(&SHARED_OUT(TINY));
    in_every_mode(&SHARED_OUT(BLOCKERS));
    CHECK(callbacks > 0 && reports > 0);
    callback_changes_the_mode();
    return 0;
}
