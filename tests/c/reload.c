/* A plug-in host: loads the library named by its argument, runs a threaded batch, and unloads it,
 * again and again. Each time the library must really go, and leave nothing behind. */
#include <dlfcn.h>
#include <hungarian.h>
#include <pthread.h>

#include "support/check.h"
#include "support/heap.h"

/* More than the C library has thread keys, in case each round took one. */
enum { ROUNDS = 1100, PROBLEMS = 8 };

#define LOAD(name)                                                                                 \
    __typeof__(hungarian_##name) *(name);                                                          \
    CHECK(*(void **)&(name) = dlsym(library, "hungarian_" #name))

/* A thread of its own, which ends after the unloading: a destructor left behind would crash it. */
static void *load_solve_and_unload(void *path) {
    void *library = dlopen(path, RTLD_NOW);
    CHECK(library);
    LOAD(solver_new);
    LOAD(solver_set_threads);
    LOAD(run_batch_i64);
    LOAD(solver_free);

    static const int64_t costs[3 * 3] = {4, 1, 3, 2, 0, 5, 3, 2, 2};
    hungarian_problem_i64 problems[PROBLEMS];
    hungarian_solution_i64 solutions[PROBLEMS];
    for (int i = 0; i < PROBLEMS; i++) {
        problems[i] =
            (hungarian_problem_i64){sizeof *problems, .rows = 3, .cols = 3, .costs = costs};
        solutions[i] = (hungarian_solution_i64)HUNGARIAN_SOLUTION_I64_INIT;
    }
    hungarian_solver *solver = solver_new();
    CHECK_EQUAL(solver_set_threads(solver, 2), HUNGARIAN_OK);
    CHECK_EQUAL(run_batch_i64(solver, PROBLEMS, problems, solutions), HUNGARIAN_OK);
    for (int i = 0; i < PROBLEMS; i++) CHECK_EQUAL(solutions[i].total, 5);
    solver_free(solver);

    CHECK(dlclose(library) == 0);
    CHECK(!dlopen(path, RTLD_NOW | RTLD_NOLOAD));
    return NULL;
}

int main(int count, char **arguments) {
    CHECK_EQUAL(count, 2);
    long settled = 0;
    for (int round = 0; round < ROUNDS; round++) {
        pthread_t thread;
        CHECK(pthread_create(&thread, NULL, load_solve_and_unload, arguments[1]) == 0);
        CHECK(pthread_join(thread, NULL) == 0);
        /* The loader's own caches fill in the first rounds. */
        if (round == 10) settled = heap_blocks;
    }
    CHECK(heap_blocks <= settled);
    return 0;
}
