/* Uses the header and nothing else, in the common subset of C89, later C and C++. */
#include <hungarian.h>

/* It may be included twice. */
#include "hungarian.h"

int main(void) {
    static const double floats[4] = {4, 1, 2, 5};
    static const int64_t integers[4] = {4, 1, 2, 5};
    hungarian_problem_f64 problem_f64 = HUNGARIAN_PROBLEM_F64_INIT;
    hungarian_problem_i64 problem_i64 = HUNGARIAN_PROBLEM_I64_INIT;
    hungarian_solution_f64 solution_f64 = HUNGARIAN_SOLUTION_F64_INIT;
    hungarian_solution_i64 solution_i64 = HUNGARIAN_SOLUTION_I64_INIT;

    problem_f64.rows = problem_f64.cols = problem_i64.rows = problem_i64.cols = 2;
    problem_f64.costs = floats;
    problem_i64.costs = integers;
    problem_i64.flags = HUNGARIAN_MAXIMIZE;
    return hungarian_run_f64(NULL, &problem_f64, &solution_f64) != HUNGARIAN_OK ||
           hungarian_run_i64(NULL, &problem_i64, &solution_i64) != HUNGARIAN_OK ||
           solution_f64.total != 3 || solution_i64.total != 9;
}
