#include "rectangular_lsap.h"

#include <libhungarian.h>

// This file may be compiled beside a pasted header, which declares one of the two functions with C
// linkage, and may have no names for the statuses.
namespace {

enum { LSAP_INFEASIBLE = -1, LSAP_INVALID = -2, LSAP_NO_MEMORY = -3 };

int solve(intptr_t nr, intptr_t nc, const double *cost, bool maximize,
          hungarian_solution_f64 &solution) {
    if (nr == 0 || nc == 0) return 0;
    hungarian_problem_f64 problem = HUNGARIAN_PROBLEM_F64_INIT;
    problem.flags = maximize ? HUNGARIAN_MAXIMIZE : 0;
    problem.rows = nr;
    problem.cols = nc;
    problem.costs = cost;
    switch (hungarian_run_f64(NULL, &problem, &solution)) {
    case HUNGARIAN_OK:
    case HUNGARIAN_OVERFLOW: return 0;
    case HUNGARIAN_INFEASIBLE: return LSAP_INFEASIBLE;
    case HUNGARIAN_OUT_OF_MEMORY: return LSAP_NO_MEMORY;
    default: return LSAP_INVALID;
    }
}

} // namespace

int solve_rectangular_linear_sum_assignment(intptr_t nr, intptr_t nc, double *cost, bool maximize,
                                            int64_t *a, int64_t *b) {
    hungarian_solution_f64 solution = HUNGARIAN_SOLUTION_F64_INIT;
    solution.pair_rows = a;
    solution.pair_cols = b;
    solution.pair_room = nr < nc ? nr : nc;
    return solve(nr, nc, cost, maximize, solution);
}

int solve_rectangular_linear_sum_assignment(intptr_t nr, intptr_t nc, double *cost,
                                            int64_t *col4row) {
    if (nc >= 0 && nr > nc) return LSAP_INFEASIBLE;
    hungarian_solution_f64 solution = HUNGARIAN_SOLUTION_F64_INIT;
    solution.col_of_row = col4row;
    return solve(nr, nc, cost, false, solution);
}
