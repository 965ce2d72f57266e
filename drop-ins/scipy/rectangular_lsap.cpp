#include "rectangular_lsap.h"

#include <libhungarian.h>

int solve_rectangular_linear_sum_assignment(intptr_t nr, intptr_t nc, double *cost, bool maximize,
                                            int64_t *a, int64_t *b) {
    if (nr == 0 || nc == 0) return 0;
    hungarian_problem_f64 problem = HUNGARIAN_PROBLEM_F64_INIT;
    problem.flags = maximize ? HUNGARIAN_MAXIMIZE : 0;
    problem.rows = nr;
    problem.cols = nc;
    problem.costs = cost;
    hungarian_solution_f64 solution = HUNGARIAN_SOLUTION_F64_INIT;
    solution.pair_rows = a;
    solution.pair_cols = b;
    solution.pair_room = nr < nc ? nr : nc;
    switch (hungarian_run_f64(NULL, &problem, &solution)) {
    case HUNGARIAN_OK:
    case HUNGARIAN_OVERFLOW: return 0;
    case HUNGARIAN_INFEASIBLE: return RECTANGULAR_LSAP_INFEASIBLE;
    case HUNGARIAN_OUT_OF_MEMORY: return -3; // A header that the program kept has no name for it.
    default: return RECTANGULAR_LSAP_INVALID;
    }
}
