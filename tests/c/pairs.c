/* The pair list and its room, capacities in a host that may not allocate, and the smallest duals.
 */
#include <stdio.h>
#include <string.h>

#include "support/heap.h"
#include "support/trial.h"

enum { UNWRITTEN = -77 };

static const int64_t COSTS[] = {1, 2, 9, 1, 2, 3}, TWOS[] = {2, 2, 2}, ONES[] = {1, 1, 1};
static const hungarian_problem_i64 PLAIN = {sizeof PLAIN, .rows = 2, .cols = 3, .costs = COSTS};

/* Each array ends at a fence. `expected` has the rows and the columns, from 0. */
static void list_with_each_room(hungarian_problem_i64 problem, int count,
                                const int64_t expected[2][4]) {
    for (int room = 0; room <= count + 1; room++) {
        const int base = room % 2;
        problem.flags = (problem.flags & ~HUNGARIAN_ONE_BASED) | base * HUNGARIAN_ONE_BASED;
        const fenced arrays[] = {fenced_new(room * sizeof(int64_t), false),
                                 fenced_new(room * sizeof(int64_t), false)};
        int64_t *const list[] = {arrays[0].data, arrays[1].data}, u[2] = {UNWRITTEN}, v[3];
        for (int at = 0; at < room; at++) list[0][at] = list[1][at] = UNWRITTEN;
        hungarian_solution_i64 solution = {sizeof solution,      .row_duals = u,
                                           .col_duals = v,       .pair_rows = list[0],
                                           .pair_cols = list[1], .pair_room = room};
        const bool fits = room >= count;
        CHECK_EQUAL(hungarian_run_i64(NULL, &problem, &solution),
                    fits ? HUNGARIAN_OK : HUNGARIAN_INVALID_ARGUMENT);
        CHECK_EQUAL(solution.pairs, count);
        CHECK(fits || u[0] == UNWRITTEN);
        for (int side = 0; side < 2; side++)
            for (int at = 0; at < room; at++)
                CHECK_EQUAL(list[side][at],
                            fits && at < count ? expected[side][at] + base : UNWRITTEN);
        if (fits && count > 0) {
            CHECK_EQUAL(hungarian_verify_i64(&problem, &solution), HUNGARIAN_OK);
            list[1][0] = 2 + base;
            CHECK_EQUAL(hungarian_verify_i64(&problem, &solution), HUNGARIAN_NOT_OPTIMAL);
            list[1][0] = INT64_MIN;
            CHECK_EQUAL(hungarian_verify_i64(&problem, &solution), HUNGARIAN_NOT_OPTIMAL);
            solution.pairs = room + 1;
            CHECK_EQUAL(hungarian_verify_i64(&problem, &solution), HUNGARIAN_INVALID_ARGUMENT);
        }
        fenced_free(&arrays[0]);
        fenced_free(&arrays[1]);
    }
}

static void pair_list(void) {
    hungarian_problem_i64 problem = PLAIN;
    problem.costs = (const int64_t[]){5, 1, 9, 1, 5, 9};
    list_with_each_room(problem, 2, (const int64_t[2][4]){{0, 1}, {1, 0}});

    int64_t cols[2];
    hungarian_solution_i64 half = {sizeof half, .pair_cols = cols, .pair_room = 2};
    CHECK_EQUAL(hungarian_run_i64(NULL, &problem, &half), HUNGARIAN_OK);
    CHECK(cols[0] == 1 && cols[1] == 0);
    half.pair_room = -1;
    CHECK_EQUAL(hungarian_run_i64(NULL, &problem, &half), HUNGARIAN_INVALID_ARGUMENT);

    problem.flags = HUNGARIAN_FIXED_PAIRS;
    list_with_each_room(problem, 0, (const int64_t[2][4]){{0}, {0}});

    problem = PLAIN;
    problem.row_min_pairs = problem.row_max_pairs = problem.col_max_pairs = TWOS;
    problem.col_min_pairs = ONES;
    list_with_each_room(problem, 4, (const int64_t[2][4]){{0, 0, 1, 1}, {0, 1, 0, 2}});
}

/* Both rows would rather have the first column, by 1. Nothing else needs a price. */
static void smallest_duals(void) {
    hungarian_problem_i64 problem = PLAIN;
    problem.flags = HUNGARIAN_SMALLEST_DUALS;
    int64_t u[2], v[3];
    hungarian_solution_i64 solution = {sizeof solution, .row_duals = u, .col_duals = v};
    CHECK_EQUAL(hungarian_run_i64(NULL, &problem, &solution), HUNGARIAN_OK);
    CHECK(u[0] == 2 && u[1] == 2 && v[0] == -1 && v[1] == 0 && v[2] == 0);
}

enum { MOST_LINES = 1300, MOST_PAIRS = 4000 };

typedef struct {
    int64_t list[2][MOST_PAIRS];
    number duals[2][MOST_LINES];
    any_solution solution;
} answer;

static int solve(trial *t, hungarian_solver *solver, answer *out) {
    memset(out, 0, sizeof *out);
    out->solution.f64 =
        (hungarian_solution_f64){sizeof out->solution, .pair_rows = out->list[0],
                                 .pair_cols = out->list[1], .pair_room = MOST_PAIRS};
    if (t->recipe.goal != PARTIAL) {
        out->solution.f64.row_duals = &out->duals[0]->f64;
        out->solution.f64.col_duals = &out->duals[1]->f64;
    }
    return TWIN(t, hungarian_run, solver, t->problem, (void *)&out->solution);
}

/* Each row has up to three pairs, and the columns share them about evenly. */
static void without_allocating(const recipe *r) {
    static int64_t maxima[2][MOST_LINES];
    static answer expected, actual;
    name_case(r);
    trial *t = trial_new(r);
    int64_t pairs = 0;
    for (int row = 0; row < r->rows; row++) pairs += maxima[0][row] = 1 + row % 3;
    for (int col = 0; col < r->cols; col++) maxima[1][col] = 2 * r->rows / r->cols + col % 4;
    hungarian_problem_f64 *problem = &t->problems[0].f64;
    problem->row_max_pairs = maxima[0];
    problem->col_max_pairs = maxima[1];
    const int status = solve(t, NULL, &expected);
    CHECK(is_answer(status) || status == HUNGARIAN_INFEASIBLE);
    if (status == HUNGARIAN_OK && r->goal != PARTIAL)
        CHECK_EQUAL(TWIN(t, hungarian_verify, t->problem, (void *)&expected.solution),
                    HUNGARIAN_OK);

    size_t bytes;
    CHECK_EQUAL(
        hungarian_memory_needed_for_pairs(r->rows, r->cols, problem->entries, pairs, &bytes),
        HUNGARIAN_OK);
    const fenced memory = fenced_new(bytes + r->seed % 64, false);
    hungarian_solver *solvers[] = {NULL, hungarian_solver_new()};
    CHECK_EQUAL(solve(t, solvers[1], &actual), status);
    const long at_start = heap_requests;
    CHECK_EQUAL(hungarian_solver_place(memory.data, memory.bytes, &solvers[0]), HUNGARIAN_OK);
    for (int at = 0; at < 2; at++) {
        CHECK_EQUAL(solve(t, solvers[at], &actual), status);
        CHECK(memcmp(actual.list, expected.list, sizeof actual.list) == 0);
    }
    CHECK_EQUAL(heap_requests, at_start);
    hungarian_solver_free(solvers[1]);
    fenced_free(&memory);
    trial_free(t);
}

static void wrong_needs(void) {
    size_t bytes = 7;
    for (int wrong = 0; wrong < 4; wrong++)
        CHECK_EQUAL(hungarian_memory_needed_for_pairs(-(wrong == 0), -(wrong == 1), -(wrong == 2),
                                                      -(wrong == 3), &bytes),
                    HUNGARIAN_INVALID_ARGUMENT);
    CHECK_EQUAL(hungarian_memory_needed_for_pairs(1, 1, 0, 1, NULL), HUNGARIAN_INVALID_ARGUMENT);
    CHECK_EQUAL(hungarian_memory_needed_for_pairs(INT32_MAX, INT32_MAX, 0, INT64_MAX, &bytes),
                HUNGARIAN_OUT_OF_MEMORY);
    CHECK_EQUAL(bytes, 7);
}

int main(void) {
    pair_list();
    smallest_duals();
    wrong_needs();
    const int64_t shapes[][2] = {{4, 5}, {MOST_LINES, 6}, {25, 140}, {40, 40}};
    const enum family families[] = {UNIFORM, TIES, MOSTLY_FORBIDDEN, LURE, WIDE_RANGE};
    for (uint64_t seed = 0; seed < (uint64_t)FORMS * GOALS * 2; seed++) {
        const int64_t *shape = shapes[mix(seed, 1) % LENGTH(shapes)];
        without_allocating(&(recipe){RUN, seed % FORMS, seed / FORMS % GOALS,
                                     families[seed % LENGTH(families)], shape[0], shape[1],
                                     .integer = mix(seed, 2) % 2, .seed = seed});
    }
    return 0;
}
