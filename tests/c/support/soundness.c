/* What every outcome must satisfy. Where there are duals, they must also prove it optimal. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "trial.h"

static bool is_allowed(const recipe *r, int64_t row, int64_t col) {
    bool stored = !is_sparse(r);
    for (int64_t slot = 0; !stored && slot < stored_per_row(r); slot++)
        stored = stored_col(r, row, slot) == col;
    return stored && !is_forbidden(r, row, col);
}

/* The status that the recipe calls for, leaving overflow aside. */
static int due_status(const recipe *r) {
    if (r->rows == 0 || r->cols == 0) return HUNGARIAN_OK;
    if (r->family == POISONED && !r->integer) return HUNGARIAN_INVALID_COST;
    if (r->family == CROWDED && r->goal == FULL && r->call != COVER) return HUNGARIAN_INFEASIBLE;
    return HUNGARIAN_OK;
}

static bool may_overflow(const recipe *r) {
    return !r->costs32 && (r->family == BLOCKERS || r->family == EXTREME ||
                           (r->family == WIDE_RANGE && r->integer) ||
                           (r->family == LURE && r->integer && r->amounts));
}

/* Gives the number of pairs. `total` is NULL if it has overflowed. */
static int64_t check_assignment(const recipe *r, const int64_t *col_of_row, const void *total) {
    bool *taken = calloc(r->cols + 1, sizeof *taken);
    CHECK(taken);
    int64_t pairs = 0;
    uint64_t wrapping_sum = 0;
    /* Scaled down where the sums could overflow. */
    const double scale = may_overflow(r) ? 0x1p-30 : 1;
    double sum = 0, size = 0;
    for (int64_t row = 0; row < r->rows; row++) {
        const int64_t col = col_of_row[row] - r->one_based;
        if (col == -1) continue;
        CHECK(col >= 0 && col < r->cols && !taken[col] && is_allowed(r, row, col));
        taken[col] = true;
        pairs++;
        const number cost = cost_of(r, row, col);
        if (r->integer)
            wrapping_sum += cost.i64;
        else {
            sum += cost.f64 * scale;
            size += fabs(cost.f64 * scale);
        }
    }
    free(taken);
    if (r->goal <= PARTIAL)
        CHECK(r->family == CROWDED || pairs == (r->rows < r->cols ? r->rows : r->cols));
    if (total) {
        number given;
        memcpy(&given, total, sizeof given);
        CHECK(r->integer ? (uint64_t)given.i64 == wrapping_sum
                         : fabs(given.f64 * scale - sum) <= 1e-11 * size);
    }
    return pairs;
}

static double as_double(const recipe *r, number value) {
    return r->integer ? (double)value.i64 : value.f64;
}

/* The recipes' amounts are small, so their sums are within this of the truth. */
static const double crumb = 1e-8;

static void check_plan(const recipe *r, const hungarian_solution_i64 *s) {
    double *carried = calloc(r->rows + r->cols + 1, sizeof *carried), moved = 0;
    CHECK(carried && s->pairs <= s->pair_room);
    for (int64_t at = 0; at < s->pairs; at++) {
        const int64_t row = s->pair_rows[at] - r->one_based, col = s->pair_cols[at] - r->one_based;
        const double amount = as_double(r, (number){.i64 = s->pair_amounts[at]});
        CHECK(row >= 0 && row < r->rows && col >= 0 && col < r->cols);
        CHECK(is_allowed(r, row, col) && amount > 0);
        carried[row] += amount;
        carried[r->rows + col] += amount;
        moved += amount;
    }
    CHECK(fabs(moved - as_double(r, (number){.i64 = s->moved})) < crumb);
    const bool sends_all = r->goal <= PARTIAL && r->family != CROWDED && r->cols > 0;
    for (int64_t line = 0; line < r->rows + r->cols; line++) {
        const bool is_row = line < r->rows;
        const double given = as_double(r, amount_of(r, is_row, is_row ? line : line - r->rows));
        CHECK(carried[line] < given + crumb);
        if (is_row && sends_all) CHECK(carried[line] > given - crumb);
    }
    free(carried);
}

static void check_links(const recipe *r, const hungarian_solution_i64 *s, bool fits) {
    const int64_t base = r->one_based;
    CHECK_EQUAL(s->pairs, check_assignment(r, s->col_of_row, fits ? &s->total : NULL));
    int64_t pairs = 0;
    for (int64_t col = 0; col < r->cols; col++) {
        const int64_t row = s->row_of_col[col] - base;
        if (row == -1) continue;
        CHECK(row >= 0 && row < r->rows && s->col_of_row[row] == col + base);
        pairs++;
    }
    CHECK_EQUAL(pairs, s->pairs);
}

static void check_solution(const trial *t, const any_solution *solution, int status) {
    const recipe *r = &t->recipe;
    const hungarian_solution_i64 *s = &solution->i64;
    const int64_t base = r->one_based;
    const bool fits = status == HUNGARIAN_OK;
    CHECK_EQUAL(s->status, status);
    CHECK(s->fault_row == base - 1 && s->fault_col == base - 1);
    if (r->amounts)
        check_plan(r, s);
    else
        check_links(r, s, fits);
    if (fits && s->row_duals)
        CHECK_EQUAL(TWIN(t, hungarian_verify, t->problem, (const void *)s), HUNGARIAN_OK);
}

static double weight(const recipe *r, bool of_row, int64_t line) {
    return r->amounts ? as_double(r, amount_of(r, of_row, line)) : 1;
}

static void check_cover(const trial *t) {
    const recipe *r = &t->recipe;
    double lines = 0;
    for (int64_t col = 0; col < r->cols; col++)
        lines += t->col_in_cover[col] * weight(r, false, col);
    for (int64_t row = 0; row < r->rows; row++) {
        lines += t->row_in_cover[row] * weight(r, true, row);
        for (int64_t slot = 0; !t->row_in_cover[row] && slot < stored_per_row(r); slot++) {
            const int64_t col = stored_col(r, row, slot);
            CHECK(t->col_in_cover[col] || is_forbidden(r, row, col));
        }
    }
    CHECK(fabs(lines - as_double(r, (number){.i64 = t->solutions[0].i64.moved})) < crumb);
}

static void check_ranking(const trial *t, int64_t found, int status) {
    const int64_t rows = t->recipe.rows;
    CHECK(found >= 1 && found <= t->count);
    for (int64_t rank = 0; rank < found; rank++) {
        const int64_t *links = t->links + rank * rows;
        check_assignment(&t->recipe, links,
                         status == HUNGARIAN_OK ? (number *)t->totals + rank : NULL);
        for (int64_t better = 0; better < rank; better++)
            CHECK(memcmp(links, t->links + better * rows, rows * sizeof *links) != 0);
    }
}

outcome trial_checked_run(trial *t, hungarian_solver *solver) {
    const recipe *r = &t->recipe;
    const int status = trial_run(t, solver);
    if (r->call == VERIFY) {
        if (t->claim_status == HUNGARIAN_OK) CHECK_EQUAL(status, HUNGARIAN_OK);
        /* After an overflow the duals may or may not have fitted. */
        else if (t->claim_status != HUNGARIAN_OVERFLOW || status != HUNGARIAN_OK)
            CHECK(status == HUNGARIAN_NOT_OPTIMAL || status == HUNGARIAN_INVALID_COST);
    } else if (status != HUNGARIAN_OVERFLOW || !may_overflow(r)) {
        CHECK_EQUAL(status, due_status(r));
    }

    if (r->call == VERIFY || !is_answer(status))
        CHECK(trial_untouched(t));
    else if (!fills_solution(t))
        check_ranking(t, t->found ? *t->found : 1, status);
    else
        for (int i = 0; i < t->count; i++) check_solution(t, &t->solutions[i], status);
    if (r->call == COVER && is_answer(status)) check_cover(t);
    return (outcome){status, trial_digest(t)};
}
