/* A host that may not allocate: with a reused solver, and with one in its own memory. */
#include "support/heap.h"
#include "support/trial.h"

static size_t bytes_needed(const trial *t) {
    const hungarian_problem_f64 *p = &t->problems[0].f64;
    const int64_t k = t->recipe.call == K_BEST ? t->count : 0;
    size_t bytes;
    CHECK_EQUAL(hungarian_memory_needed(p->rows, p->cols, p->entries, k, &bytes), HUNGARIAN_OK);
    return bytes;
}

static int carry_on(void *context, int64_t done, int64_t total) {
    CHECK(!context && done <= total);
    return 0;
}

/* The solver meets the size with the easiest costs there are, and then gets the recipe's. */
static void reused(trial *t, outcome expected) {
    recipe easy = t->recipe;
    easy.family = TIES;
    easy.goal = FULL;
    easy.warm = false;
    trial *first = trial_new(&easy);
    recipe half = t->recipe;
    half.rows /= 2;
    half.cols -= half.cols / 3;
    trial *smaller = trial_new(&half);
    name_case(&t->recipe);

    const long at_start = heap_requests;
    hungarian_solver *solver = hungarian_solver_new();
    CHECK_EQUAL(trial_run(first, solver), HUNGARIAN_OK);
    const long warmed_up = heap_requests;
    CHECK(warmed_up > at_start);
    CHECK(trial_run(smaller, solver) != HUNGARIAN_OUT_OF_MEMORY);
    CHECK_REPEATS(t, solver, expected);
    CHECK_EQUAL(heap_requests, warmed_up);
    hungarian_solver_free(solver);
    trial_free(first);
    trial_free(smaller);
}

/* True if that was enough. The block ends at a fence, so its size sets its alignment. */
static bool placed(trial *t, size_t bytes, outcome expected) {
    const fenced memory = fenced_new(bytes, false);
    const long at_start = heap_requests;
    hungarian_solver *solver = NULL;
    int status = hungarian_solver_place(memory.data, bytes, &solver);
    if (status == HUNGARIAN_OK) {
        CHECK_EQUAL(hungarian_solver_set_time_limit(solver, 1e6), HUNGARIAN_OK);
        CHECK_EQUAL(hungarian_solver_set_progress(solver, carry_on, NULL), HUNGARIAN_OK);
        status = trial_run(t, solver);
        if (status == HUNGARIAN_OUT_OF_MEMORY) CHECK(trial_problem_untouched(t, 0));
    }
    if (status != HUNGARIAN_OUT_OF_MEMORY)
        CHECK(status == expected.status && trial_digest(t) == expected.digest);
    CHECK_EQUAL(heap_requests, at_start);
    fenced_free(&memory);
    return status != HUNGARIAN_OUT_OF_MEMORY;
}

static void without_allocating(const recipe *r) {
    if (r->call >= SOLVE) return;
    trial *t = trial_new(r);
    const outcome expected = trial_checked_run(t, NULL);
    reused(t, expected);
    const size_t needed = bytes_needed(t);
    CHECK(placed(t, needed + r->seed % 64, expected));

    /* Closes in on the least that will do, so that memory runs out in the latest phases too. */
    size_t too_little = 0, enough = needed;
    for (int step = r->rows + r->cols < 100 ? 16 : 2; step > 0; step--) {
        const size_t bytes = step % 2 ? (too_little + enough) / 2 : (7 * too_little + enough) / 8;
        *(placed(t, bytes, expected) ? &enough : &too_little) = bytes;
    }
    trial_free(t);
}

/* The figure for a shape covers all smaller ones, across every change of strategy. */
static void need_never_falls(void) {
    for (int64_t rows = 0; rows < 5000; rows += 1 + rows / 150) {
        for (int64_t cols = 0; cols < 5000; cols += 1 + cols / 150) {
            size_t here, taller, wider;
            CHECK_EQUAL(hungarian_memory_needed(rows, cols, 0, 0, &here), HUNGARIAN_OK);
            CHECK_EQUAL(hungarian_memory_needed(rows + 1, cols, 0, 0, &taller), HUNGARIAN_OK);
            CHECK_EQUAL(hungarian_memory_needed(rows, cols + 1, 0, 0, &wider), HUNGARIAN_OK);
            CHECK(here <= taller && here <= wider);
            CHECK(here <= (size_t)(rows + cols) * 1024 + (4 << 20));
        }
    }
}

int main(void) {
    /* First, so that nothing can have been set up by an earlier call. */
    trial *t = trial_new(&(recipe){.family = EUCLIDEAN, .rows = 200, .cols = 200});
    static char memory[4 << 20];
    const long at_start = heap_requests;
    hungarian_solver *solver;
    CHECK_EQUAL(hungarian_solver_place(memory, sizeof memory, &solver), HUNGARIAN_OK);
    CHECK_EQUAL(trial_run(t, solver), HUNGARIAN_OK);
    CHECK_EQUAL(heap_requests, at_start);
    CHECK(!placed(t, 1000, (outcome){0}));
    trial_free(t);

    need_never_falls();
    for_each_recipe(without_allocating);
    for_each_recipe_with_amounts(without_allocating);
    for (int each = 0; each < 2 * FORMS; each++) {
        /* Lopsided shapes, and one long enough for the fixed part of the need not to matter. */
        recipe r = {RUN, each / 2, .family = LURE, .rows = 3, .cols = 3, .seed = each};
        *(each % 2 ? &r.rows : &r.cols) = 5000;
        without_allocating(&r);
    }
    return 0;
}
