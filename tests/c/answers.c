/* Every call gives a sound answer, within its fences, and the same assignment at every vector
 * level. It prints a line for each case, so that runs on different CPUs can be compared. */
#include <stdio.h>

#include "support/trial.h"

static hungarian_solver *solver;

static void answer(const recipe *r) {
    trial *t = trial_new(r);
    const int status = trial_checked_run(t, NULL).status;
    const uint64_t assignment = trial_assignment_digest(t);
    printf("%d %016llx %s", status, (unsigned long long)assignment, case_name);
    for (int level = HUNGARIAN_VECTOR_PORTABLE; level <= HUNGARIAN_VECTOR_NEON; level++) {
        if (takes_solver(t) && hungarian_solver_set_vector_level(solver, level) == HUNGARIAN_OK) {
            CHECK_EQUAL(trial_run(t, solver), status);
            CHECK(trial_assignment_digest(t) == assignment);
        }
    }
    trial_free(t);
}

int main(void) {
    printf("vector level %d\n", hungarian_vector_level(NULL));
    CHECK(solver = hungarian_solver_new());
    for_each_recipe(answer);
    hungarian_solver_free(solver);
    return 0;
}
