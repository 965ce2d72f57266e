/* Rows that lie apart, each against a fence, give what the same costs give packed, in every call.
 */
#include <stdlib.h>
#include <string.h>

#include "support/trial.h"

static void like_packed(const recipe *r) {
    if (r->form != ROW_MAJOR || r->call == SOLVE || r->call == BATCH || r->rows == 0 ||
        r->cols == 0)
        return;
    trial *t = trial_new(r);
    const outcome packed = trial_checked_run(t, NULL);

    const size_t bytes = r->cols * (r->costs32 ? sizeof(float) : sizeof(double));
    fenced *rows = calloc(r->rows, sizeof *rows);
    const fenced table = fenced_new(r->rows * sizeof(void *), false);
    const void **pointers = table.data;
    CHECK(rows);
    for (int64_t row = 0; row < r->rows; row++) {
        rows[row] = fenced_new(bytes, row % 2);
        pointers[row] = memcpy(rows[row].data, (char *)t->costs.data + row * bytes, bytes);
        fenced_make_read_only(&rows[row]);
    }
    hungarian_problem_f64 *problem = &t->problems[0].f64;
    problem->costs = NULL;
    problem->costs32 = NULL;
    problem->row_stride = problem->col_stride = 0;
    problem->cost_rows = r->costs32 ? NULL : table.data;
    problem->cost_rows32 = r->costs32 ? table.data : NULL;
    CHECK_EQUAL(trial_checked_run(t, NULL).status, packed.status);

    const int64_t bad = (int64_t)(r->seed % r->rows);
    const void *const wrong[] = {NULL, (const char *)pointers[bad] + 1};
    for (int at = 0; at < LENGTH(wrong); at++) {
        pointers[bad] = wrong[at];
        CHECK_EQUAL(trial_run(t, NULL), HUNGARIAN_INVALID_ARGUMENT);
        CHECK(trial_untouched(t));
        if (fills_solution(t)) CHECK_EQUAL(t->solutions[0].f64.fault_row, bad + r->one_based);
    }
    for (int64_t row = 0; row < r->rows; row++) fenced_free(&rows[row]);
    fenced_free(&table);
    free(rows);
    trial_free(t);
}

/* No pointer to a row of no costs is followed. */
static void empty_rows(void) {
    const double *const rows[] = {NULL, NULL};
    const hungarian_problem_f64 problem = {sizeof problem, .rows = 2, .cost_rows = rows};
    int64_t col_of_row[2];
    hungarian_solution_f64 solution = {sizeof solution, .col_of_row = col_of_row};
    CHECK_EQUAL(hungarian_run_f64(NULL, &problem, &solution), HUNGARIAN_OK);
    CHECK(col_of_row[0] == -1 && col_of_row[1] == -1);
}

int main(void) {
    empty_rows();
    for_each_recipe(like_packed);
    return 0;
}
