/* Where addresses have 32 bits, a number that does not fit them is refused, and never cut short.
 * Most cases add 2^32 to a valid value, so that cutting would give a valid call. */
#include <stdio.h>

#include "support/trial.h"

static const int64_t WRAP = (int64_t)1 << 32;

static void check_refusal(trial *t, int line) {
    snprintf(case_name, sizeof case_name, "line %d, call %d\n", line, t->recipe.call);
    const int status = trial_run(t, NULL);
    CHECK(status == HUNGARIAN_INVALID_ARGUMENT || status == HUNGARIAN_OUT_OF_MEMORY);
    CHECK(trial_untouched(t));
    trial_free(t);
}

/* The statements after `form` spoil a valid call, through t or p. */
#define REFUSED(form, ...)                                                                         \
    do {                                                                                           \
        trial *t = trial_new(&(recipe){call, form, .rows = 2, .cols = 2, .integer = integer});     \
        hungarian_problem_f64 *p = &t->problems[0].f64;                                            \
        if (call == BATCH) t->count = 1;                                                           \
        (void)p, __VA_ARGS__;                                                                      \
        check_refusal(t, __LINE__);                                                                \
    } while (0)

static void spoil(enum call call, bool integer) {
    REFUSED(ROW_MAJOR, p->rows += WRAP);
    REFUSED(ROW_MAJOR, p->cols += WRAP);
    REFUSED(ROW_MAJOR, p->rows = p->cols = 1 << 16);
    REFUSED(ROW_MAJOR, p->rows = 1 << 14, p->cols = 1 << 15);
    if (call == BATCH || call == K_BEST) {
        REFUSED(ROW_MAJOR, t->count += WRAP);
        REFUSED(ROW_MAJOR, t->count = WRAP / 8);
    }
    if (call == SOLVE) return;
    REFUSED(ROW_MAJOR, p->row_stride = 2 + WRAP, p->col_stride = 1);
    REFUSED(ROW_MAJOR, p->row_stride = 2, p->col_stride = 1 - WRAP);
    REFUSED(ROW_MAJOR, p->row_stride = 2 + WRAP / 8, p->col_stride = 1);
    if (call == CLASSIC) return;
    REFUSED(ON_DEMAND, p->rows += WRAP);
    REFUSED(ON_DEMAND, p->cols = WRAP / 8);
    REFUSED(CSR, p->entries += WRAP);
    REFUSED(CSR, p->entries += WRAP / 8);
    const int64_t offsets[] = {0, 2 + WRAP, 4}, indices[] = {0, 1, WRAP, 1};
    REFUSED(CSR, p->offsets = offsets);
    REFUSED(CSR, p->indices = indices);
    REFUSED(CSC, p->indices = indices);
}

static void a_claimed_column_is_not_cut(void) {
    const int64_t costs[] = {0};
    int64_t col_of_row = 0, dual = 0;
    const hungarian_problem_i64 p = {sizeof p, .rows = 1, .cols = 1, .costs = costs};
    const hungarian_solution_i64 s = {sizeof s, .col_of_row = &col_of_row, .row_duals = &dual,
                                      .col_duals = &dual};
    CHECK_EQUAL(hungarian_verify_i64(&p, &s), HUNGARIAN_OK);
    col_of_row = WRAP;
    CHECK(hungarian_verify_i64(&p, &s) != HUNGARIAN_OK);
}

static void counts_of_pairs_and_dimensions_are_not_cut(void) {
    const int64_t costs[] = {1, 2}, none_if_cut[] = {WRAP}, one_if_cut[] = {WRAP + 1};
    const hungarian_problem_i64 plain = {sizeof plain, .rows = 1, .cols = 2, .costs = costs};
    hungarian_solution_i64 s = HUNGARIAN_SOLUTION_I64_INIT;

    hungarian_problem_i64 p = plain;
    p.row_max_pairs = none_if_cut;
    CHECK(hungarian_run_i64(NULL, &p, &s) == HUNGARIAN_OK && s.pairs == 2);
    p.row_min_pairs = p.row_max_pairs = one_if_cut;
    CHECK(!is_answer(hungarian_run_i64(NULL, &p, &s)));

    p = plain;
    p.flags = HUNGARIAN_FIXED_PAIRS;
    p.pairs = WRAP + 1;
    CHECK_EQUAL(hungarian_run_i64(NULL, &p, &s), HUNGARIAN_INFEASIBLE);

    p = plain;
    p.costs = NULL;
    p.row_points = p.col_points = costs;
    p.metric = HUNGARIAN_METRIC_SQUARED;
    p.dimensions = WRAP + 1;
    CHECK_EQUAL(hungarian_run_i64(NULL, &p, &s), HUNGARIAN_INVALID_ARGUMENT);
}

static void memory_needed_never_wraps(void) {
    for (int which = 0; which < 4; which++) {
        size_t last = 0, bytes;
        int status = HUNGARIAN_OK;
        for (int64_t size = 1; size <= 4 * WRAP; size += 1 + size / 8) {
            int64_t sizes[] = {200, 200, 0, 0};
            sizes[which] += size;
            status = hungarian_memory_needed(sizes[0], sizes[1], sizes[2], sizes[3], &bytes);
            if (status != HUNGARIAN_OK) bytes = SIZE_MAX;
            CHECK(bytes >= last && (status == HUNGARIAN_OK || status == HUNGARIAN_OUT_OF_MEMORY));
            last = bytes;
        }
        CHECK_EQUAL(status, HUNGARIAN_OUT_OF_MEMORY);
    }
}

int main(void) {
    CHECK_EQUAL(sizeof(size_t), 4);
    for (int each = 0; each < 2 * CALLS; each++) spoil(each / 2, each % 2);
    a_claimed_column_is_not_cut();
    counts_of_pairs_and_dimensions_are_not_cut();
    memory_needed_never_wraps();
    return 0;
}
