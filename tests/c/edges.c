/* Worked examples at the edges of the contract: faults and their places, overflow, empty sides,
 * and outputs that are left out or that share memory with an input. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "support/trial.h"

/* `row` and `col` start at 0, and are -1 for "none". */
static void check_fault(const hungarian_problem_f64 *p, int status, int64_t row, int64_t col) {
    const int64_t base = (p->flags & HUNGARIAN_ONE_BASED) != 0;
    int64_t links[3] = {7, 7, 7};
    hungarian_solution_f64 s = HUNGARIAN_SOLUTION_F64_INIT;
    s.col_of_row = links;
    CHECK_EQUAL(hungarian_run_f64(NULL, p, &s), status);
    CHECK_EQUAL(s.status, status);
    CHECK_EQUAL(s.fault_row, row + base);
    CHECK_EQUAL(s.fault_col, col + base);
    CHECK(links[0] == 7 && links[1] == 7 && links[2] == 7);
}

static void poison_is_found(const recipe *r) {
    if (r->family != POISONED || r->rows == 0 || r->cols == 0) return;
    recipe floating = *r;
    floating.integer = false;
    trial *t = trial_new(&floating);
    trial_checked_run(t, NULL);
    for (int i = 0; fills_solution(t) && i < t->count; i++) {
        CHECK_EQUAL(t->solutions[i].f64.fault_row, r->rows - 1 + r->one_based);
        CHECK_EQUAL(t->solutions[i].f64.fault_col, (r->rows - 1) % r->cols + r->one_based);
    }
    trial_free(t);
}

static void invalid_costs(uint32_t numbering) {
    double costs[2 * 3] = {1, 2, 3, 4, 5, -INFINITY}, skips[3] = {0, NAN, 0};
    hungarian_problem_f64 p = {sizeof p, numbering, .rows = 2, .cols = 3, .costs = costs};
    check_fault(&p, HUNGARIAN_INVALID_COST, 1, 2);
    p.flags |= HUNGARIAN_NAN_FORBIDS;
    check_fault(&p, HUNGARIAN_INVALID_COST, 1, 2);
    costs[5] = 6;
    costs[1] = INFINITY;
    p.flags = numbering | HUNGARIAN_MAXIMIZE;
    check_fault(&p, HUNGARIAN_INVALID_COST, 0, 1);
    p.flags = numbering;
    p.row_skip_costs = skips;
    check_fault(&p, HUNGARIAN_INVALID_COST, 1, -1);
    p.row_skip_costs = NULL;
    p.col_skip_costs = skips;
    skips[1] = 0;
    skips[2] = -INFINITY;
    check_fault(&p, HUNGARIAN_INVALID_COST, -1, 2);
    p.col_skip_costs = NULL;
    costs[0] = costs[2] = INFINITY;
    check_fault(&p, HUNGARIAN_INFEASIBLE, -1, -1);
}

static void malformed_sparse_arrays(int base, bool by_column, bool narrow) {
    static const struct {
        int offsets[4], indices[4], line;
    } cases[] = {
        {{1, 2, 3, 4}, {0, 1, 1, 2}, 0},  {{-1, 2, 3, 4}, {0, 1, 1, 2}, 0},
        {{0, 2, 1, 4}, {0, 1, 1, 2}, 1},  {{0, 2, 5, 4}, {0, 1, 1, 2}, 1},
        {{0, 2, -9, 4}, {0, 1, 1, 2}, 1}, {{0, 2, 3, 3}, {0, 1, 1, 2}, 2},
        {{0, 2, 3, 4}, {0, 1, 3, 2}, 1},  {{0, 2, 3, 4}, {0, 1, 1, -1}, 2},
    };
    static const double costs[4] = {1, 2, 3, 4};
    for (int i = 0; i < LENGTH(cases); i++) {
        int64_t offsets[4], indices[4];
        int32_t offsets32[4], indices32[4];
        for (int at = 0; at < 4; at++) {
            offsets[at] = offsets32[at] = cases[i].offsets[at] + base;
            indices[at] = indices32[at] = cases[i].indices[at] + base;
        }
        hungarian_problem_f64 p = {sizeof p, .rows = 3, .cols = 3, .costs = costs, .entries = 4};
        p.flags = base * HUNGARIAN_ONE_BASED | by_column * HUNGARIAN_BY_COLUMN;
        if (narrow) {
            p.offsets32 = offsets32;
            p.indices32 = indices32;
        } else {
            p.offsets = offsets;
            p.indices = indices;
        }
        check_fault(&p, HUNGARIAN_INVALID_ARGUMENT, by_column ? -1 : cases[i].line,
                    by_column ? cases[i].line : -1);
    }
}

static void overflow_still_assigns(void) {
    const int64_t big = INT64_MAX - 1, integers[4] = {big, big - 1, big - 1, big};
    int64_t links[2], total, found;
    CHECK_EQUAL(hungarian_solve_i64(2, 2, integers, links, &total), HUNGARIAN_OVERFLOW);
    CHECK(links[0] == 1 && links[1] == 0 && total == INT64_MAX);

    const double floats[4] = {-DBL_MAX, -DBL_MAX / 2, -DBL_MAX / 2, -DBL_MAX};
    double sum;
    CHECK_EQUAL(hungarian_solve_f64(2, 2, floats, links, &sum), HUNGARIAN_OVERFLOW);
    CHECK(links[0] == 0 && links[1] == 1 && sum <= -DBL_MAX);

    const hungarian_problem_i64 p = {sizeof p, .rows = 2, .cols = 2, .costs = integers};
    CHECK_EQUAL(hungarian_k_best_i64(NULL, &p, 1, links, &total, &found), HUNGARIAN_OVERFLOW);
    CHECK(found == 1 && links[0] == 1 && links[1] == 0);
}

static void nothing_may_be_null(void) {
    int64_t links[2] = {7, 7}, found = 7;
    double total = 7;
    CHECK_EQUAL(hungarian_solve_f64(0, 0, NULL, NULL, NULL), HUNGARIAN_OK);
    CHECK_EQUAL(hungarian_solve_i64(0, 5, NULL, NULL, NULL), HUNGARIAN_OK);
    CHECK_EQUAL(hungarian_solve_f64(2, 0, NULL, links, &total), HUNGARIAN_OK);
    CHECK(links[0] == -1 && links[1] == -1 && total == 0);
    CHECK_EQUAL(hungarian_run_batch_f64(NULL, 0, NULL, NULL), HUNGARIAN_OK);

    const hungarian_problem_f64 empty = HUNGARIAN_PROBLEM_F64_INIT;
    CHECK_EQUAL(hungarian_k_best_f64(NULL, &empty, 0, NULL, NULL, &found), HUNGARIAN_OK);
    CHECK_EQUAL(found, 0);
    CHECK_EQUAL(hungarian_k_best_f64(NULL, &empty, 3, NULL, NULL, &found), HUNGARIAN_OK);
    CHECK_EQUAL(found, 1);
}

static void every_output_is_optional(void) {
    const int64_t costs[2 * 3] = {4, 1, 3, 2, 0, 5};
    const hungarian_problem_i64 p = {sizeof p, HUNGARIAN_ONE_BASED, 2, 3, .costs = costs};
    for (int wanted = 0; wanted < 16; wanted++) {
        int64_t links[2] = {0}, back[3] = {0}, u[2], v[3];
        hungarian_solution_i64 s = HUNGARIAN_SOLUTION_I64_INIT;
        s.col_of_row = wanted & 1 ? links : NULL;
        s.row_of_col = wanted & 2 ? back : NULL;
        s.row_duals = wanted & 4 ? u : NULL;
        s.col_duals = wanted & 8 ? v : NULL;
        CHECK_EQUAL(hungarian_run_i64(NULL, &p, &s), HUNGARIAN_OK);
        CHECK(s.total == 3 && s.pairs == 2 && s.fault_row == 0 && s.fault_col == 0);
        CHECK(!s.col_of_row || (links[0] == 2 && links[1] == 1));
        CHECK(!s.row_of_col || (back[0] == 2 && back[1] == 1 && back[2] == 0));
    }
    hungarian_solution_i64 bare = HUNGARIAN_SOLUTION_I64_INIT;
    CHECK_EQUAL(hungarian_cover_i64(NULL, &p, &bare, NULL, NULL), HUNGARIAN_OK);
    CHECK_EQUAL(bare.pairs, 2);
    int64_t found;
    CHECK_EQUAL(hungarian_k_best_i64(NULL, &p, 100, NULL, NULL, &found), HUNGARIAN_OK);
    CHECK_EQUAL(found, 6);
}

static void answer_over_the_costs(void) {
    int64_t cells[3 * 3] = {4, 1, 3, 2, 0, 5, 3, 2, 2};
    CHECK_EQUAL(hungarian_solve_i64(3, 3, cells, cells, &cells[3]), HUNGARIAN_OK);
    CHECK(memcmp(cells, (int64_t[]){1, 0, 2, 5}, 4 * sizeof *cells) == 0);
}

int main(void) {
    invalid_costs(0);
    invalid_costs(HUNGARIAN_ONE_BASED);
    for (int each = 0; each < 8; each++) malformed_sparse_arrays(each & 1, each & 2, each & 4);
    overflow_still_assigns();
    nothing_may_be_null();
    every_output_is_optional();
    answer_over_the_costs();
    for_each_recipe(poison_is_found);
    return 0;
}
