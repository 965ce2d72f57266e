#include "trial.h"

#include <stdlib.h>
#include <string.h>

static void *new_output(trial *t, int64_t length, size_t width) {
    CHECK(t->output_count < LENGTH(t->outputs));
    fenced *output = &t->outputs[t->output_count++];
    *output = fenced_new(length * width, t->recipe.seed % 4 == 3);
    return memset(output->data, 0x5a, output->bytes);
}

static void lay_out_solution(trial *t, hungarian_solution_f64 *s) {
    const recipe *r = &t->recipe;
    *s = (hungarian_solution_f64)HUNGARIAN_SOLUTION_F64_INIT;
    if (r->amounts) {
        s->pair_room = r->rows + r->cols - (r->rows > 0);
        s->pair_cols = new_output(t, s->pair_room, 8);
        s->pair_rows = new_output(t, s->pair_room, 8);
        s->pair_amounts = new_output(t, s->pair_room, 8);
    } else {
        s->col_of_row = new_output(t, r->rows, 8);
        s->row_of_col = new_output(t, r->cols, 8);
    }
    if (r->goal != PARTIAL && r->call != BOTTLENECK && r->call != COVER) {
        s->row_duals = new_output(t, r->rows, 8);
        s->col_duals = new_output(t, r->cols, 8);
    }
}

/* Hints that are mostly right, and otherwise arbitrary bits. */
static void prepare_hints(trial *t, any_solution *s) {
    const recipe *r = &t->recipe;
    TWIN(t, hungarian_run, NULL, t->problem, (void *)s);
    for (int64_t row = 0; s->i64.col_of_row && row < r->rows; row += 7)
        s->i64.col_of_row[row] = (int64_t)(mix(r->seed, row) % (r->cols + 4)) - 2;
    for (int64_t col = 0; s->i64.col_duals && col < r->cols; col += 5) {
        const number stale = r->seed % 3 ? fee_of(r, col) : (number){.i64 = (int64_t)mix(col, 0)};
        memcpy(&s->i64.col_duals[col], &stale, sizeof stale);
    }
}

trial *trial_new(const recipe *r) {
    trial *t = calloc(1, sizeof *t);
    CHECK(t);
    name_case(r);
    t->recipe = *r;
    t->problem = t->problems;
    t->solution = t->solutions;
    t->count = r->call == BATCH ? BATCH_LENGTH : r->call == K_BEST ? RANKS : 1;
    t->method = HUNGARIAN_METHOD_KUHN + (int)(r->seed % 5);
    t->total_before.i64 = t->pairs_before = 0x5a5a;
    lay_out_problem(t);
    if (r->call == SOLVE || r->call == K_BEST) {
        t->links = new_output(t, t->count * r->rows, 8);
        t->totals = new_output(t, t->count, 8);
        if (r->call == K_BEST) t->found = new_output(t, 1, 8);
    } else {
        for (int i = 0; i < t->count; i++) {
            lay_out_solution(t, &t->solutions[i].f64);
            if (r->warm) prepare_hints(t, &t->solutions[i]);
        }
    }
    if (r->call == COVER) {
        t->row_in_cover = new_output(t, r->rows, 1);
        t->col_in_cover = new_output(t, r->cols, 1);
    }
    if (r->call == VERIFY) {
        t->claim_status = TWIN(t, hungarian_run, NULL, t->problem, t->solution);
        t->total_before.i64 = t->solutions[0].i64.total;
        t->pairs_before = t->solutions[0].i64.pairs;
    }
    if (r->warm) t->problems[0].f64.flags |= HUNGARIAN_WARM_START;
    for (int i = 1; i < BATCH_LENGTH; i++) t->problems[i] = t->problems[0];
    for (int i = 0; i < t->output_count; i++) {
        CHECK(t->before[i] = malloc(t->outputs[i].bytes + 1));
        memcpy(t->before[i], t->outputs[i].data, t->outputs[i].bytes);
    }
    return t;
}

void trial_free(trial *t) {
    for (int i = 0; i < t->input_count; i++) fenced_free(&t->inputs[i]);
    for (int i = 0; i < t->output_count; i++) {
        fenced_free(&t->outputs[i]);
        free(t->before[i]);
    }
    free(t);
}

static void traced(trial *t) {
    if (t->in_callback) t->in_callback();
}

#define TRACE(name, cost)                                                                          \
    static void name(void *t, const cost *u, const cost *v, const int64_t *links) {                \
        CHECK(u &&v &&links);                                                                      \
        traced(t);                                                                                 \
    }
TRACE(trace_f64, double)
TRACE(trace_i64, int64_t)

void trial_reset(trial *t) {
    for (int i = 0; i < t->output_count; i++)
        memcpy(t->outputs[i].data, t->before[i], t->outputs[i].bytes);
    for (int i = 0; i < BATCH_LENGTH; i++) {
        hungarian_solution_i64 *s = &t->solutions[i].i64;
        s->total = t->total_before.i64;
        s->pairs = t->pairs_before;
        s->status = -7;
        s->fault_row = s->fault_col = -7;
    }
}

int trial_call(trial *t, hungarian_solver *solver) {
    const hungarian_problem_f64 *p = &t->problems[0].f64;
    switch (t->recipe.call) {
    case RUN: return TWIN(t, hungarian_run, solver, t->problem, t->solution);
    case BATCH: return TWIN(t, hungarian_run_batch, solver, t->count, t->problem, t->solution);
    case BOTTLENECK: return TWIN(t, hungarian_bottleneck, solver, t->problem, t->solution);
    case K_BEST:
        return TWIN(t, hungarian_k_best, solver, t->problem, t->count, t->links, t->totals,
                    t->found);
    case COVER:
        return TWIN(t, hungarian_cover, solver, t->problem, t->solution, t->row_in_cover,
                    t->col_in_cover);
    case SOLVE:
        return TWIN(t, hungarian_solve, p->rows, p->cols, (const void *)p->costs, t->links,
                    t->totals);
    case VERIFY: return TWIN(t, hungarian_verify, t->problem, t->solution);
    default:
        return t->recipe.integer
                   ? hungarian_run_classic_i64(t->method, t->problem, t->solution, trace_i64, t)
                   : hungarian_run_classic_f64(t->method, t->problem, t->solution, trace_f64, t);
    }
}

static bool outputs_untouched(const trial *t, int from, int to) {
    for (int i = from; i < to; i++)
        if (memcmp(t->outputs[i].data, t->before[i], t->outputs[i].bytes) != 0) return false;
    return true;
}

bool trial_problem_untouched(const trial *t, int index) {
    const int each = t->output_count / (t->recipe.call == BATCH ? BATCH_LENGTH : 1);
    const hungarian_solution_i64 *s = &t->solutions[index].i64;
    return s->total == t->total_before.i64 && s->pairs == t->pairs_before &&
           outputs_untouched(t, index * each, (index + 1) * each);
}

bool trial_untouched(const trial *t) {
    return trial_problem_untouched(t, 0) && outputs_untouched(t, 0, t->output_count);
}

static uint64_t hashed(uint64_t hash, const fenced *buffer) {
    const unsigned char *bytes = buffer->data;
    for (size_t at = 0; at < buffer->bytes; at++) hash = (hash ^ bytes[at]) * 0x100000001b3U;
    return mix(hash, buffer->bytes);
}

uint64_t trial_assignment_digest(const trial *t) { return hashed(0, &t->outputs[0]); }

uint64_t trial_digest(const trial *t) {
    uint64_t hash = 0;
    for (int i = 0; i < t->output_count; i++) hash = hashed(hash, &t->outputs[i]);
    for (int i = 0; i < BATCH_LENGTH; i++) {
        const hungarian_solution_i64 *s = &t->solutions[i].i64;
        const int64_t fields[] = {s->status, s->total, s->pairs, s->fault_row, s->fault_col};
        for (int field = 0; field < LENGTH(fields); field++) hash = mix(hash, fields[field]);
    }
    return hash;
}
