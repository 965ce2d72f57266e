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

template <class Cost, class Sum>
bool take_cheapest(int dim, Cost **costs, int *rowsol, int *colsol, Cost *u, Cost *v, Sum &total) {
    if (!drop_in_take_cheapest<Cost>(dim, dim, costs, INT64_MAX, rowsol, colsol)) return false;
    for (int line = 0; line < dim; line++) {
        u[line] = costs[line][rowsol[line]];
        v[line] = 0;
        total += u[line];
    }
    return true;
}

} // namespace

int lap(int dim, int **costs, int *rowsol, int *colsol, int *u, int *v) {
    if (dim <= 0) return 0;
    int64_t sum = 0;
    if (take_cheapest(dim, costs, rowsol, colsol, u, v, sum)) return drop_in_saturate(sum);
    fill(dim, rowsol, colsol, -1);
    fill(dim, u, v, 0);
    const drop_in_integers room(4, static_cast<size_t>(dim));
    int64_t *wide = room.get();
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
    return total;
}

double lap(int dim, double **costs, int *rowsol, int *colsol, double *u, double *v) {
    if (dim <= 0) return 0;
    double total = 0;
    if (take_cheapest(dim, costs, rowsol, colsol, u, v, total)) return total;
    fill(dim, rowsol, colsol, -1);
    fill(dim, u, v, 0.0);
    const drop_in_integers room(2, static_cast<size_t>(dim));
    int64_t *links = room.get();
    if (!links) return 0;
    hungarian_problem_f64 problem = HUNGARIAN_PROBLEM_F64_INIT;
    problem.rows = problem.cols = dim;
    problem.cost_rows = costs;
    hungarian_solution_f64 solution = HUNGARIAN_SOLUTION_F64_INIT;
    solution.col_of_row = links;
    solution.row_of_col = links + dim;
    solution.row_duals = u;
    solution.col_duals = v;
    if (drop_in_answered(drop_in_run_f64(&problem, &solution))) {
        drop_in_complete(dim, solution.col_of_row, solution.row_of_col, 0);
        narrow(dim, solution.col_of_row, rowsol);
        narrow(dim, solution.row_of_col, colsol);
        total = solution.total;
        for (int line = 0; line < dim && solution.pairs < dim; line++)
            if (!drop_in_is_finite(&costs[line][rowsol[line]])) total += costs[line][rowsol[line]];
    }
    return total;
}
