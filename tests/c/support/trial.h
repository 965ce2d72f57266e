/* A recipe laid out in memory as the arguments of its call, for either cost type. Every array lies
 * against a fence, and the inputs are read-only. */
#ifndef TRIAL_H
#define TRIAL_H

#include <hungarian.h>

#include "check.h"
#include "fenced.h"
#include "recipe.h"

enum { BATCH_LENGTH = 3, RANKS = 4 };

/* The twins have one layout, so tests use the f64 names for all that is not a cost. */
typedef union {
    hungarian_problem_f64 f64;
    hungarian_problem_i64 i64;
} any_problem;

typedef union {
    hungarian_solution_f64 f64;
    hungarian_solution_i64 i64;
} any_solution;

typedef struct {
    recipe recipe;
    /* A batch repeats the problem. Other calls use the first of each. */
    any_problem problems[BATCH_LENGTH];
    any_solution solutions[BATCH_LENGTH];

    /* The arguments, which a test may spoil. */
    const void *problem;
    void *solution;
    int64_t count; /* of a batch or a ranking */
    int method;
    int64_t *links, *found; /* of hungarian_solve and of a ranking */
    void *totals;
    uint8_t *row_in_cover, *col_in_cover;

    /* Runs inside fill_row and trace. Non-zero cancels the former. */
    int (*in_callback)(void);

    fenced costs; /* also behind fill_row */
    fenced inputs[8], outputs[5 * BATCH_LENGTH + 3];
    int input_count, output_count;
    /* What the outputs hold before a call: a pattern, hints, or the answer to be verified. */
    void *before[5 * BATCH_LENGTH + 3];
    number total_before;
    int64_t pairs_before;
    int claim_status;
} trial;

trial *trial_new(const recipe *r);
void trial_free(trial *t);

/* These neither allocate nor compute with floats. */
void trial_reset(trial *t);
int trial_call(trial *t, hungarian_solver *solver);

static inline int trial_run(trial *t, hungarian_solver *solver) {
    trial_reset(t);
    return trial_call(t, solver);
}

/* Whether the outputs are as they were: all, or those of one problem of a batch. */
bool trial_untouched(const trial *t);
bool trial_problem_untouched(const trial *t, int index);

/* A hash of every output, and one of only the assignments. */
uint64_t trial_digest(const trial *t);
uint64_t trial_assignment_digest(const trial *t);

/* Runs the call, requires a sound outcome (see soundness.c), and gives its status and digest. */
typedef struct {
    int status;
    uint64_t digest;
} outcome;

outcome trial_checked_run(trial *t, hungarian_solver *solver);

/* Runs the call and requires exactly that outcome again. */
#define CHECK_REPEATS(t, solver, expected)                                                         \
    (CHECK_EQUAL(trial_run(t, solver), (expected).status),                                         \
     CHECK(trial_digest(t) == (expected).digest))

static inline bool is_answer(int status) {
    return status == HUNGARIAN_OK || status == HUNGARIAN_OVERFLOW;
}

static inline bool takes_solver(const trial *t) { return t->recipe.call < SOLVE; }

static inline bool fills_solution(const trial *t) {
    return t->recipe.call != K_BEST && t->recipe.call != SOLVE && t->recipe.call != VERIFY;
}

/* Calls the twin that suits the trial. Pointers to costs and structs must be void. */
#define TWIN(t, name, ...) ((t)->recipe.integer ? name##_i64(__VA_ARGS__) : name##_f64(__VA_ARGS__))

/* In layout.c. */
void lay_out_problem(trial *t);
int64_t first_cost_index(const recipe *r);

#endif
