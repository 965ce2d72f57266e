/* Writes each case's arguments and results for tests/host/agreement.rs, which repeats the call
 * through the Rust API. Each field is its length in bytes, as a uint64_t, and then those bytes. */
#include <stdio.h>
#include <string.h>

#include "support/trial.h"

static void put(const void *data, uint64_t bytes) {
    /* All ones stands for NULL. */
    const uint64_t length = data ? bytes : UINT64_MAX;
    CHECK(fwrite(&length, sizeof length, 1, stdout) == 1);
    CHECK(!data || fwrite(data, 1, bytes, stdout) == bytes);
}

static void put_problem(const trial *t) {
    const recipe *r = &t->recipe;
    const hungarian_problem_i64 *p = &t->problems[0].i64;
    const int64_t lines = r->form == CSC ? r->cols : r->rows, width = r->indices32 ? 4 : 8;
    const int64_t shape[] = {r->integer,
                             r->costs32,
                             r->indices32,
                             r->call,
                             t->count,
                             t->method,
                             p->flags,
                             p->rows,
                             p->cols,
                             first_cost_index(r),
                             p->row_stride,
                             p->col_stride,
                             r->form == ON_DEMAND};
    put(case_name, strlen(case_name));
    put(shape, sizeof shape);
    put(t->costs.data, t->costs.bytes);
    put(r->indices32 ? (const void *)p->offsets32 : p->offsets, (lines + 1) * width);
    put(r->indices32 ? (const void *)p->indices32 : p->indices, p->entries * width);
    put(&p->cost_limit, 8);
    put(p->row_skip_costs, r->rows * 8);
    put(p->col_skip_costs, r->cols * 8);
    put(r->warm ? t->before[0] : NULL, r->rows * 8);
    put(r->warm && t->solutions[0].i64.col_duals ? t->before[3] : NULL, r->cols * 8);
}

static void transcribe(const recipe *r) {
    if (r->call == VERIFY || r->rows > 400 || r->cols > 400) return;
    trial *t = trial_new(r);
    const hungarian_solution_i64 *s = &t->solutions[0].i64;
    const int status = trial_run(t, NULL);
    const int64_t ranks = !is_answer(status) ? 0 : t->found ? *t->found : 1;
    const int64_t verdict[] = {status, fills_solution(t), s->fault_row, s->fault_col};
    put_problem(t);
    put(verdict, sizeof verdict);
    put(t->links ? t->links : s->col_of_row, ranks * r->rows * 8);
    put(t->totals ? t->totals : &s->total, ranks * 8);
    put(s->row_of_col, r->cols * 8);
    put(s->row_duals, r->rows * 8);
    put(s->col_duals, r->cols * 8);
    put(t->row_in_cover, r->rows);
    put(t->col_in_cover, r->cols);
    trial_free(t);
}

int main(void) {
    for_each_recipe(transcribe);
    return 0;
}
