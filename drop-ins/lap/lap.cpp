#include <hungarian/drop_in.h>

#include "lap.h"

namespace {

// Where there is no answer, or no duals.
template <class Number> void fill(int dim, Number *of_rows, Number *of_cols, Number value) {
    for (int line = 0; line < dim; line++) of_rows[line] = of_cols[line] = value;
}

void narrow(int dim, const int64_t *from, int *to) {
    for (int line = 0; line < dim; line++) to[line] = drop_in_saturate(from[line]);
}

} // namespace

int lap(int dim, int **costs, int *rowsol, int *colsol, int *u, int *v) {
    if (dim <= 0) return 0;
    fill(dim, rowsol, colsol, -1);
    fill(dim, u, v, 0);
    int64_t *wide = drop_in_new_integers(4, static_cast<size_t>(dim));
    if (!wide) return 0;
    hungarian_solution_i64 solution = HUNGARIAN_SOLUTION_I64_INIT;
    solution.col_of_row = wide;
    solution.row_of_col = solution.col_of_row + dim;
    solution.row_duals = solution.row_of_col + dim;
    solution.col_duals = solution.row_duals + dim;
    int total = 0;
    if (drop_in_run_int(dim, costs, &solution) == HUNGARIAN_OK) {
        narrow(dim, solution.col_of_row, rowsol);
        narrow(dim, solution.row_of_col, colsol);
        narrow(dim, solution.row_duals, u);
        narrow(dim, solution.col_duals, v);
        total = drop_in_saturate(solution.total);
    }
    free(wide);
    return total;
}

double lap(int dim, double **costs, int *rowsol, int *colsol, double *u, double *v) {
    if (dim <= 0) return 0;
    fill(dim, rowsol, colsol, -1);
    fill(dim, u, v, 0.0);
    int64_t *links = drop_in_new_integers(2, static_cast<size_t>(dim));
    if (!links) return 0;
    hungarian_problem_f64 problem = HUNGARIAN_PROBLEM_F64_INIT;
    problem.rows = problem.cols = dim;
    problem.cost_rows = costs;
    hungarian_solution_f64 solution = HUNGARIAN_SOLUTION_F64_INIT;
    solution.col_of_row = links;
    solution.row_of_col = links + dim;
    solution.row_duals = u;
    solution.col_duals = v;
    double total = 0;
    if (drop_in_answered(drop_in_run_f64(&problem, &solution))) {
        drop_in_complete(dim, solution.col_of_row, solution.row_of_col, 0);
        narrow(dim, solution.col_of_row, rowsol);
        narrow(dim, solution.row_of_col, colsol);
        total = solution.total;
        for (int line = 0; line < dim && solution.pairs < dim; line++)
            if (!drop_in_is_finite(&costs[line][rowsol[line]])) total += costs[line][rowsol[line]];
    }
    free(links);
    return total;
}
