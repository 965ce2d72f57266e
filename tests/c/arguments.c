/* Each way to get a call wrong, in every call that it applies to and for both cost types:
 * the status says so, and no output changes. */
#include <math.h>
#include <stdio.h>

#include "support/trial.h"

#define ONLY(call) (1U << (call))
#define ALL (ONLY(CALLS) - 1)
#define WITH_PROBLEM (ALL & ~ONLY(SOLVE))
#define WITH_SOLUTION (WITH_PROBLEM & ~ONLY(K_BEST))
#define WITH_SOLVER (ONLY(SOLVE) - 1)
#define UNPRICED (ONLY(BOTTLENECK) | ONLY(COVER))

/* One byte on, without the undefined behaviour of pointer arithmetic. */
#define ASKEW(pointer) ((pointer) = (void *)((uintptr_t)(pointer) + 1))

static double spare[64];

/* Whether the valid calls have amounts. */
static bool with_amounts;

static trial *fresh(enum call call, enum form form, bool integer, int line) {
    trial *t = trial_new(
        &(recipe){call, form, .rows = 5, .cols = 6, .integer = integer, .amounts = with_amounts});
    if (call == BATCH) t->count = 1;
    snprintf(case_name, sizeof case_name, "line %d, call %d, integer %d\n", line, call, integer);
    return t;
}

static void check_refusal(trial *t, hungarian_solver *solver, int status) {
    CHECK_EQUAL(trial_run(t, solver), status);
    CHECK(trial_untouched(t));
    const hungarian_solution_f64 *s = &t->solutions[0].f64;
    const bool readable = t->solution == s && s->size == sizeof *s;
    /* A batch that is wrong as a whole has no problem to blame. */
    if (fills_solution(t) && readable && (t->recipe.call != BATCH || s->status != -7))
        CHECK_EQUAL(s->status, status);
    trial_free(t);
}

/* The statements after `form` spoil a valid call, through t, p, s or solver. */
#define REFUSED(status, calls, form, ...)                                                          \
    for (int each = 0; each < 2 * CALLS; each++) {                                                 \
        if (!((calls)&ONLY(each / 2))) continue;                                                   \
        trial *t = fresh(each / 2, form, each % 2, __LINE__);                                      \
        hungarian_problem_f64 *p = &t->problems[0].f64;                                            \
        hungarian_solution_f64 *s = &t->solutions[0].f64;                                          \
        hungarian_solver *solver = NULL;                                                           \
        (void)p, (void)s, __VA_ARGS__;                                                             \
        check_refusal(t, solver, status);                                                          \
    }
#define INVALID(...) REFUSED(HUNGARIAN_INVALID_ARGUMENT, __VA_ARGS__)
#define UNSUPPORTED(...) REFUSED(HUNGARIAN_UNSUPPORTED, __VA_ARGS__)

/* Counted from 1, with the outputs left alone by each mistake. */
static void subsets(void) {
    const double costs[] = {1, 2}, weights[] = {5, 0};
    const uint8_t cols_in[] = {1, 1, 0, 7};
    const hungarian_problem_f64 p = {sizeof p, HUNGARIAN_ONE_BASED, 1, 2, .costs = costs};
    int64_t subset_of = 0, col = 0, found = 0;
    double objective = 0;
#define RANK(count, weights, k, found)                                                             \
    hungarian_k_best_subsets_f64(NULL, &p, count, weights, NULL, cols_in, k, &subset_of, &col,     \
                                 &objective, found)
    CHECK_EQUAL(RANK(-1, weights, 1, &found), HUNGARIAN_INVALID_ARGUMENT);
    CHECK_EQUAL(RANK(INT64_MAX, weights, 1, &found), HUNGARIAN_INVALID_ARGUMENT);
    CHECK_EQUAL(RANK(2, weights, -1, &found), HUNGARIAN_INVALID_ARGUMENT);
    CHECK_EQUAL(RANK(2, weights, 1, NULL), HUNGARIAN_INVALID_ARGUMENT);
    CHECK_EQUAL(RANK(1, &(double){NAN}, 1, &found), HUNGARIAN_INVALID_COST);
    CHECK_EQUAL(RANK(1, &(double){INFINITY}, 1, &found), HUNGARIAN_INFEASIBLE);
    CHECK(subset_of == 0 && col == 0 && found == 0 && objective == 0);
    CHECK_EQUAL(RANK(2, weights, 1, &found), HUNGARIAN_OK);
    CHECK(subset_of == 2 && col == 2 && found == 1 && objective == 2);
}

static void pointers(void) {
    INVALID(WITH_PROBLEM, ROW_MAJOR, t->problem = NULL)
    INVALID(WITH_PROBLEM, ROW_MAJOR, ASKEW(t->problem))
    INVALID(WITH_SOLUTION, ROW_MAJOR, t->solution = NULL)
    INVALID(WITH_SOLUTION, ROW_MAJOR, ASKEW(t->solution))
    INVALID(WITH_SOLVER, ROW_MAJOR, solver = (void *)spare, ASKEW(solver))
    INVALID(ALL, ROW_MAJOR, p->costs = NULL)
    INVALID(ALL, ROW_MAJOR, ASKEW(p->costs))
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->costs = NULL, p->costs32 = (void *)spare, ASKEW(p->costs32))
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->row_skip_costs = spare, ASKEW(p->row_skip_costs))
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->col_skip_costs = spare, ASKEW(p->col_skip_costs))
    INVALID(WITH_SOLUTION, ROW_MAJOR, ASKEW(s->col_of_row))
    INVALID(WITH_SOLUTION, ROW_MAJOR, ASKEW(s->row_of_col))
    INVALID(WITH_SOLUTION, ROW_MAJOR, ASKEW(s->row_duals))
    INVALID(WITH_SOLUTION, ROW_MAJOR, ASKEW(s->col_duals))
    INVALID(ONLY(SOLVE), ROW_MAJOR, t->links = NULL)
    INVALID(ONLY(SOLVE) | ONLY(K_BEST), ROW_MAJOR, ASKEW(t->links))
    INVALID(ONLY(SOLVE) | ONLY(K_BEST), ROW_MAJOR, ASKEW(t->totals))
    INVALID(ONLY(K_BEST), ROW_MAJOR, t->found = NULL)
    INVALID(ONLY(K_BEST), ROW_MAJOR, ASKEW(t->found))
    INVALID(ONLY(VERIFY), ROW_MAJOR, s->row_duals = NULL)
    INVALID(ONLY(VERIFY), ROW_MAJOR, s->col_duals = NULL)
    INVALID(ONLY(VERIFY), ROW_MAJOR, s->col_of_row = s->row_of_col = NULL)
}

static void sizes(void) {
    INVALID(ALL, ROW_MAJOR, p->rows = -1)
    INVALID(ALL, ROW_MAJOR, p->cols = INT64_MIN)
    INVALID(ALL, ROW_MAJOR, p->rows = p->cols = INT64_MAX)
    INVALID(ALL, ROW_MAJOR, p->rows = p->cols = INT32_MAX)
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->row_stride = INT64_MAX, p->col_stride = 1)
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->row_stride = 1, p->col_stride = INT64_MIN)
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->row_stride = INT64_MAX / 16, p->col_stride = 1)
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->size = 0)
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->size = offsetof(hungarian_problem_f64, costs))
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->size -= sizeof(void *) / 2)
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->size = UINT32_MAX - 7)
    INVALID(WITH_SOLUTION, ROW_MAJOR, s->size = 0)
    INVALID(WITH_SOLUTION, ROW_MAJOR, s->size = offsetof(hungarian_solution_f64, col_of_row))
    INVALID(WITH_SOLUTION, ROW_MAJOR, s->size -= sizeof(void *) / 2)
    INVALID(WITH_SOLUTION, ROW_MAJOR, s->size = UINT32_MAX - 7)
    INVALID(ONLY(BATCH) | ONLY(K_BEST), ROW_MAJOR, t->count = -1)
    INVALID(ONLY(BATCH) | ONLY(K_BEST), ROW_MAJOR, t->count = INT64_MAX)
    INVALID(ONLY(CLASSIC), ROW_MAJOR, t->method = 0)
    INVALID(ONLY(CLASSIC), ROW_MAJOR, t->method = HUNGARIAN_METHOD_DINIC_KRONROD + 1)
}

static void contradictions(void) {
    for (int bit = 12; bit < 32; bit++) INVALID(WITH_PROBLEM, ROW_MAJOR, p->flags = 1U << bit)
    INVALID(ONLY(RUN), ROW_MAJOR, p->flags = HUNGARIAN_RESUME, s->row_duals = NULL)
    UNSUPPORTED(UNPRICED | ONLY(CLASSIC), ROW_MAJOR, p->flags = HUNGARIAN_CUTOFF)
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->costs32 = (void *)spare)
    INVALID(WITH_PROBLEM, ON_DEMAND, p->costs = spare)
    INVALID(WITH_PROBLEM, ON_DEMAND, p->costs32 = (void *)spare)
    INVALID(WITH_PROBLEM, ON_DEMAND, p->row_stride = 1)
    INVALID(WITH_PROBLEM, ON_DEMAND, p->offsets = p->indices = (void *)spare)
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->entries = 1)
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->flags = HUNGARIAN_BY_COLUMN)
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->flags = HUNGARIAN_PARTIAL | HUNGARIAN_COST_LIMIT)
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->flags = HUNGARIAN_PARTIAL, p->row_skip_costs = spare)
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->flags = HUNGARIAN_COST_LIMIT, p->col_skip_costs = spare)
}

static void sparse_fields(void) {
    INVALID(WITH_PROBLEM, CSR, p->offsets = NULL)
    INVALID(WITH_PROBLEM, CSR, p->indices = NULL)
    INVALID(WITH_PROBLEM, CSC, p->costs = NULL)
    INVALID(WITH_PROBLEM, CSR, ASKEW(p->offsets))
    INVALID(WITH_PROBLEM, CSC, ASKEW(p->indices))
    INVALID(WITH_PROBLEM, CSR, ASKEW(p->costs))
    INVALID(WITH_PROBLEM, CSR, p->offsets32 = p->indices32 = (void *)spare)
    INVALID(WITH_PROBLEM, CSR, p->indices = NULL, p->indices32 = (void *)spare)
    INVALID(WITH_PROBLEM, CSR, p->col_stride = 1)
    INVALID(WITH_PROBLEM, CSR, p->entries = -1)
    INVALID(WITH_PROBLEM, CSR, p->entries = INT64_MAX)
    INVALID(WITH_PROBLEM & ~ONLY(CLASSIC), CSR, p->entries--)
    INVALID(WITH_PROBLEM & ~ONLY(CLASSIC), CSR, p->flags = HUNGARIAN_ONE_BASED)
}

static void limits(void) {
    static const enum call calls[] = {RUN, BATCH, K_BEST, VERIFY};
    for (int each = 0; each < 3 * LENGTH(calls); each++) {
        trial *t = fresh(calls[each / 3], ROW_MAJOR, false, __LINE__);
        hungarian_problem_f64 *p = &t->problems[0].f64;
        p->flags = HUNGARIAN_COST_LIMIT | (each % 3 == 2 ? HUNGARIAN_MAXIMIZE : 0);
        p->cost_limit = (double[]){NAN, -INFINITY, INFINITY}[each % 3];
        check_refusal(t, NULL, HUNGARIAN_INVALID_ARGUMENT);
    }
}

static void unsupported(void) {
    const unsigned with_duals = WITH_SOLUTION & ~UNPRICED, classic = ONLY(CLASSIC);
    UNSUPPORTED(with_duals, ROW_MAJOR, p->flags = HUNGARIAN_PARTIAL, s->row_duals = NULL)
    UNSUPPORTED(with_duals, ROW_MAJOR, p->flags = HUNGARIAN_PARTIAL, s->col_duals = NULL)
    UNSUPPORTED(UNPRICED, ROW_MAJOR, s->row_duals = spare)
    UNSUPPORTED(UNPRICED, ROW_MAJOR, s->col_duals = spare)
    UNSUPPORTED(UNPRICED | classic, ROW_MAJOR, p->flags = HUNGARIAN_COST_LIMIT)
    UNSUPPORTED(ONLY(COVER) | classic, ROW_MAJOR, p->row_skip_costs = spare)
    UNSUPPORTED(ONLY(COVER) | classic, ROW_MAJOR, p->col_skip_costs = spare)
    UNSUPPORTED(UNPRICED | classic | ONLY(K_BEST), ROW_MAJOR, p->flags = HUNGARIAN_WARM_START)
    UNSUPPORTED(classic, ROW_MAJOR, p->flags = HUNGARIAN_PARTIAL,
                s->row_duals = s->col_duals = NULL)
    for (enum form form = CSR; form < FORMS; form++) UNSUPPORTED(classic, form, (void)0)
}

/* Only the sign bit is set, and the lowest: that is negative in both cost types. */
static const number negative = {.i64 = INT64_MIN + 1};

static void bad_amount(number amount, bool integer) {
    for (int side = 0; side < 2; side++) {
        const number given[6] = {[3] = amount};
        trial *t = fresh(RUN, ROW_MAJOR, integer, __LINE__);
        hungarian_problem_f64 *p = &t->problems[0].f64;
        const hungarian_solution_f64 *s = &t->solutions[0].f64;
        *(side ? &p->col_amounts : &p->row_amounts) = &given->f64;
        CHECK_EQUAL(trial_run(t, NULL), HUNGARIAN_INVALID_ARGUMENT);
        CHECK(s->fault_row == (side ? -1 : 3) && s->fault_col == (side ? 3 : -1));
        *(side ? &p->col_amounts : &p->row_amounts) = spare;
        p->flags = HUNGARIAN_FIXED_AMOUNT;
        t->problems[0].i64.amount = amount.i64;
        check_refusal(t, NULL, HUNGARIAN_INVALID_ARGUMENT);
    }
}

static void amounts(void) {
    const unsigned solving = ONLY(RUN) | ONLY(BATCH), taking = solving | ONLY(COVER) | ONLY(VERIFY);
    const uint32_t fixed = HUNGARIAN_FIXED_AMOUNT;
    INVALID(WITH_PROBLEM, ROW_MAJOR, p->flags = fixed)
    with_amounts = true;
    bad_amount(negative, true);
    bad_amount(negative, false);
    bad_amount((number){.f64 = NAN}, false);
    bad_amount((number){.f64 = INFINITY}, false);
    INVALID(taking, ROW_MAJOR, p->row_amounts = NULL)
    INVALID(taking, ROW_MAJOR, p->col_amounts = NULL)
    INVALID(taking, ROW_MAJOR, ASKEW(p->row_amounts))
    INVALID(taking, ROW_MAJOR, ASKEW(p->col_amounts))
    INVALID(taking, ROW_MAJOR, ASKEW(s->pair_amounts))
    INVALID(ONLY(VERIFY), ROW_MAJOR, s->pair_amounts = NULL)
    INVALID(solving | ONLY(COVER), ROW_MAJOR, s->col_of_row = (void *)spare)
    INVALID(solving | ONLY(COVER), ROW_MAJOR, s->row_of_col = (void *)spare)
    INVALID(taking, ROW_MAJOR, p->flags = fixed | HUNGARIAN_PARTIAL)
    INVALID(taking, ROW_MAJOR, p->flags = fixed | HUNGARIAN_COST_LIMIT)
    INVALID(taking, ROW_MAJOR, p->flags = fixed, p->row_skip_costs = spare)
    REFUSED(HUNGARIAN_INFEASIBLE, solving, ROW_MAJOR, p->flags = fixed, p->amount = 1e9)
    UNSUPPORTED(taking, ROW_MAJOR, p->flags = HUNGARIAN_FIXED_PAIRS)
    UNSUPPORTED(taking, ROW_MAJOR, p->row_max_pairs = (void *)spare)
    UNSUPPORTED(solving, ROW_MAJOR, p->flags = HUNGARIAN_SMALLEST_DUALS)
    UNSUPPORTED(solving, ROW_MAJOR, p->flags = HUNGARIAN_PARTIAL)
    UNSUPPORTED(WITH_PROBLEM & ~taking, ROW_MAJOR, (void)0)
    with_amounts = false;
}

int main(void) {
    /* Unspoilt, each call succeeds. */
    for (int each = 0; each < 2 * CALLS; each++) {
        trial *t = fresh(each / 2, ROW_MAJOR, each % 2, __LINE__);
        CHECK_EQUAL(trial_checked_run(t, NULL).status, HUNGARIAN_OK);
        trial_free(t);
    }
    pointers();
    subsets();
    sizes();
    contradictions();
    sparse_fields();
    limits();
    unsupported();
    amounts();
    return 0;
}
