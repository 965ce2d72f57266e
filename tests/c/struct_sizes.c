/* Callers built against older and newer headers, in single calls and in batches. */
#include <math.h>
#include <string.h>

#include "support/trial.h"

typedef hungarian_problem_f64 problem;
typedef hungarian_solution_f64 solution;

/* A struct as another header would have it, ending at a fence. */
static fenced resized(const void *known, size_t known_size, uint32_t size) {
    const fenced copy = fenced_new(size, false);
    memcpy(copy.data, known, size < known_size ? size : known_size);
    memcpy(copy.data, &size, sizeof size);
    return copy;
}

static void problems_of_every_size(trial *t) {
    const outcome expected = trial_checked_run(t, NULL);
    for (uint32_t size = offsetof(problem, costs32); size <= sizeof(problem) + 64; size += 8) {
        const fenced copy = resized(t->problems, sizeof(problem), size);
        t->problem = copy.data;
        CHECK_REPEATS(t, NULL, expected);
        for (size_t unknown = sizeof(problem); unknown < size; unknown++) {
            ((char *)copy.data)[unknown] = 1;
            CHECK_EQUAL(trial_run(t, NULL), HUNGARIAN_INVALID_ARGUMENT);
            CHECK(trial_untouched(t));
            ((char *)copy.data)[unknown] = 0;
        }
        fenced_free(&copy);
    }
    t->problem = t->problems;
}

/* On 32-bit x86 such a size is aligned. */
static bool halves_a_field(uint32_t size) {
    const size_t start = size - 4;
    return start == offsetof(solution, pair_room) || start == offsetof(solution, moved) ||
           (start >= offsetof(solution, total) && start <= offsetof(solution, fault_col) &&
            (start - offsetof(solution, total)) % 8 == 0);
}

static void solutions_of_every_size(trial *t) {
    trial_checked_run(t, NULL);
    const solution answered = t->solutions[0].f64;
    const uint64_t assignment = trial_assignment_digest(t);
    solution blank = answered;
    blank.status = -7;
    blank.total = blank.moved = NAN;
    blank.pairs = blank.fault_row = blank.fault_col = -7;
    for (uint32_t size = offsetof(solution, row_of_col); size <= sizeof blank + 64;
         size += _Alignof(solution)) {
        const fenced copy = resized(&blank, sizeof blank, size);
        const fenced expected = resized(&answered, sizeof answered, size);
        t->solution = copy.data;
        if (halves_a_field(size)) {
            CHECK_EQUAL(trial_run(t, NULL), HUNGARIAN_INVALID_ARGUMENT);
        } else {
            CHECK_EQUAL(trial_run(t, NULL), HUNGARIAN_OK);
            CHECK(trial_assignment_digest(t) == assignment);
            CHECK(memcmp(copy.data, expected.data, size) == 0);
        }
        if (size > sizeof blank) {
            ((char *)copy.data)[size - 1] = 1;
            CHECK_EQUAL(trial_run(t, NULL), HUNGARIAN_INVALID_ARGUMENT);
            CHECK(trial_untouched(t));
        }
        fenced_free(&copy);
        fenced_free(&expected);
    }
}

enum { MIXED = 6 };

/* Problems of different shapes and fates, in arrays whose elements have these sizes. */
static void mixed_batch(uint32_t problem_size, uint32_t solution_size, int threads) {
    static const enum family families[MIXED] = {UNIFORM, TIES, CROWDED, PRODUCT, POISONED, LURE};
    const fenced problems = fenced_new((size_t)MIXED * problem_size, false);
    const fenced solutions = fenced_new((size_t)MIXED * solution_size, false);
    trial *alone[MIXED];
    int statuses[MIXED];
    int64_t links[MIXED][200];
    memset(links, 0x5a, sizeof links);
    for (size_t i = 0; i < MIXED; i++) {
        alone[i] =
            trial_new(&(recipe){.family = families[i], .rows = 40 * (int64_t)i, .cols = 150});
        statuses[i] = trial_checked_run(alone[i], NULL).status;
        problem p = alone[i]->problems[0].f64;
        const solution s = {solution_size, .col_of_row = links[i]};
        p.size = problem_size;
        memcpy((char *)problems.data + i * problem_size, &p, offsetof(problem, costs32));
        memcpy((char *)solutions.data + i * solution_size, &s, offsetof(solution, row_of_col));
    }
    hungarian_solver *solver = hungarian_solver_new();
    CHECK_EQUAL(hungarian_solver_set_threads(solver, threads), HUNGARIAN_OK);
    CHECK_EQUAL(hungarian_run_batch_f64(solver, MIXED, problems.data, solutions.data),
                HUNGARIAN_INFEASIBLE);
    for (size_t i = 0; i < MIXED; i++) {
        const int32_t *size_and_status = (void *)((char *)solutions.data + i * solution_size);
        CHECK_EQUAL(size_and_status[1], statuses[i]);
        CHECK(memcmp(links[i], alone[i]->outputs[0].data, alone[i]->outputs[0].bytes) == 0);
    }

    /* An element may not claim to be larger than its place. The others are still solved. */
    *(uint32_t *)((char *)problems.data + problem_size) += 8;
    memset(links, 0x5a, sizeof links);
    CHECK_EQUAL(hungarian_run_batch_f64(solver, MIXED, problems.data, solutions.data),
                HUNGARIAN_INVALID_ARGUMENT);
    CHECK_EQUAL(links[1][0], 0x5a5a5a5a5a5a5a5a);
    CHECK(memcmp(links[3], alone[3]->outputs[0].data, alone[3]->outputs[0].bytes) == 0);

    hungarian_solver_free(solver);
    for (int i = 0; i < MIXED; i++) trial_free(alone[i]);
    fenced_free(&problems);
    fenced_free(&solutions);
}

int main(void) {
    for (int each = 0; each < 2 * CALLS; each++) {
        trial *t = trial_new(&(recipe){each / 2, .rows = 4, .cols = 5, .integer = each % 2});
        if (t->recipe.call == BATCH) t->count = 1;
        if (t->recipe.call != SOLVE) problems_of_every_size(t);
        if (fills_solution(t)) solutions_of_every_size(t);
        trial_free(t);
    }
    for (int threads = 1; threads <= 3; threads += 2) {
        mixed_batch(sizeof(problem), sizeof(solution), threads);
        mixed_batch(sizeof(problem) + 24, sizeof(solution) + 8, threads);
        mixed_batch(offsetof(problem, costs32), offsetof(solution, row_of_col), threads);
    }
    return 0;
}
