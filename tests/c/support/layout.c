/* From a recipe to a problem struct. */
#include <stdlib.h>
#include <string.h>

#include "trial.h"

static void *new_input(trial *t, int64_t length, size_t width) {
    CHECK(t->input_count < LENGTH(t->inputs));
    t->inputs[t->input_count] = fenced_new(length * width, t->recipe.seed % 4 == 3);
    return t->inputs[t->input_count++].data;
}

static size_t cost_width(const recipe *r) { return r->costs32 ? 4 : 8; }

static void new_costs(trial *t, int64_t length) {
    new_input(t, length, cost_width(&t->recipe));
    t->costs = t->inputs[t->input_count - 1];
}

static void put_cost(trial *t, int64_t at, int64_t row, int64_t col) {
    const number cost = cost_of(&t->recipe, row, col);
    if (!t->recipe.costs32)
        ((number *)t->costs.data)[at] = cost;
    else if (t->recipe.integer)
        ((int32_t *)t->costs.data)[at] = (int32_t)cost.i64;
    else
        ((float *)t->costs.data)[at] = (float)cost.f64;
}

static void put_index(const recipe *r, void *indices, int64_t at, int64_t index) {
    if (r->indices32)
        ((int32_t *)indices)[at] = (int32_t)(index + r->one_based);
    else
        ((int64_t *)indices)[at] = index + r->one_based;
}

static int64_t reversed_row_step(const recipe *r) { return 2 * r->cols + 3; }

int64_t first_cost_index(const recipe *r) {
    if (r->form != REVERSED || r->rows == 0 || r->cols == 0) return 0;
    return (r->rows - 1) * reversed_row_step(r) + (r->cols - 1) * 2;
}

static void lay_out_dense(trial *t, hungarian_problem_f64 *p) {
    const recipe *r = &t->recipe;
    const int64_t first = first_cost_index(r);
    int64_t down = r->cols, across = 1;
    if (r->form == COL_MAJOR) {
        down = p->row_stride = 1;
        across = p->col_stride = r->rows;
    }
    if (r->form == REVERSED) {
        down = p->row_stride = -reversed_row_step(r);
        across = p->col_stride = -2;
    }
    new_costs(t, first ? first + 1 : r->rows * r->cols);
    /* The gaps hold NaN, or -1. */
    memset(t->costs.data, 0xff, t->costs.bytes);
    for (int64_t row = 0; row < r->rows; row++)
        for (int64_t col = 0; col < r->cols; col++)
            put_cost(t, first + row * down + col * across, row, col);
}

static void lay_out_sparse(trial *t, hungarian_problem_f64 *p) {
    const recipe *r = &t->recipe;
    const bool by_column = r->form == CSC;
    const int64_t lines = by_column ? r->cols : r->rows, per_row = stored_per_row(r);
    p->entries = r->rows * per_row;
    new_costs(t, p->entries);
    void *offsets = new_input(t, lines + 1, r->indices32 ? 4 : 8);
    void *indices = new_input(t, p->entries, r->indices32 ? 4 : 8);
    if (r->indices32) {
        p->offsets32 = offsets;
        p->indices32 = indices;
    } else {
        p->offsets = offsets;
        p->indices = indices;
    }

    int64_t *next = calloc(lines + 1, sizeof *next);
    CHECK(next);
    for (int64_t row = 0; row < r->rows; row++)
        for (int64_t slot = 0; slot < per_row; slot++)
            next[1 + (by_column ? stored_col(r, row, slot) : row)]++;
    for (int64_t line = 0; line <= lines; line++) {
        if (line > 0) next[line] += next[line - 1];
        put_index(r, offsets, line, next[line]);
    }
    for (int64_t row = 0; row < r->rows; row++) {
        for (int64_t slot = 0; slot < per_row; slot++) {
            const int64_t col = stored_col(r, row, slot), at = next[by_column ? col : row]++;
            put_index(r, indices, at, by_column ? row : col);
            put_cost(t, at, row, col);
        }
    }
    free(next);
}

static int copy_row(trial *t, int64_t row, void *out) {
    const recipe *r = &t->recipe;
    row -= r->one_based;
    CHECK(row >= 0 && row < r->rows);
    memcpy(out, (const number *)t->costs.data + row * r->cols, r->cols * sizeof(number));
    return t->in_callback ? t->in_callback() : 0;
}

static int fill_f64(void *t, int64_t row, double *out) { return copy_row(t, row, out); }
static int fill_i64(void *t, int64_t row, int64_t *out) { return copy_row(t, row, out); }

static const void *new_skip_costs(trial *t, int64_t lines, int64_t first_line) {
    number *skips = new_input(t, lines, sizeof *skips);
    for (int64_t line = 0; line < lines; line++)
        skips[line] = fee_of(&t->recipe, first_line + line);
    return skips;
}

static const void *new_amounts(trial *t, bool of_rows, int64_t lines) {
    number *amounts = new_input(t, lines, sizeof *amounts);
    for (int64_t line = 0; line < lines; line++)
        amounts[line] = amount_of(&t->recipe, of_rows, line);
    return amounts;
}

static uint32_t flags_of(const recipe *r) {
    return r->maximize * HUNGARIAN_MAXIMIZE | r->one_based * HUNGARIAN_ONE_BASED |
           (r->goal == PARTIAL) * HUNGARIAN_PARTIAL | (r->goal == LIMIT) * HUNGARIAN_COST_LIMIT |
           nan_forbids(r) * HUNGARIAN_NAN_FORBIDS | (r->form == CSC) * HUNGARIAN_BY_COLUMN;
}

void lay_out_problem(trial *t) {
    const recipe *r = &t->recipe;
    hungarian_problem_f64 *p = &t->problems[0].f64;
    *p = (hungarian_problem_f64)HUNGARIAN_PROBLEM_F64_INIT;
    p->flags = flags_of(r);
    p->rows = r->rows;
    p->cols = r->cols;
    (is_sparse(r) ? lay_out_sparse : lay_out_dense)(t, p);

    const void *first = (char *)t->costs.data + first_cost_index(r) * cost_width(r);
    if (r->form != ON_DEMAND && r->costs32)
        p->costs32 = first;
    else if (r->form != ON_DEMAND)
        p->costs = first;
    else if (r->integer) {
        t->problems[0].i64.fill_row = fill_i64;
        p->context = t;
    } else {
        p->fill_row = fill_f64;
        p->context = t;
    }

    if (r->goal == LIMIT) t->problems[0].i64.cost_limit = fee_of(r, 0).i64;
    if (r->goal == SKIPS && r->seed % 3 != 1) p->row_skip_costs = new_skip_costs(t, r->rows, 0);
    if (r->goal == SKIPS && r->seed % 3 != 2)
        p->col_skip_costs = new_skip_costs(t, r->cols, r->rows);
    if (r->amounts) {
        p->row_amounts = new_amounts(t, true, r->rows);
        p->col_amounts = new_amounts(t, false, r->cols);
    }
    for (int i = 0; i < t->input_count; i++) fenced_make_read_only(&t->inputs[i]);
}
