#include "Hungarian.h"

#include <hungarian/drop_in.h>

// This file may be compiled beside a pasted header that does not say so.
using std::vector;

HungarianAlgorithm::HungarianAlgorithm() {}
HungarianAlgorithm::~HungarianAlgorithm() {}

double HungarianAlgorithm::Solve(vector<vector<double>> &costs, vector<int> &assignment) {
    const size_t rows = costs.size(), cols = rows ? costs[0].size() : 0;
    assignment.assign(rows, -1);
    vector<const double *> cost_rows(rows);
    for (size_t row = 0; row < rows; row++) {
        if (costs[row].size() != cols) return drop_in_nan();
        cost_rows[row] = costs[row].data();
    }
    if (cols == 0) return 0;

    vector<int64_t> col_of_row(rows);
    hungarian_problem_f64 problem = HUNGARIAN_PROBLEM_F64_INIT;
    problem.rows = static_cast<int64_t>(rows);
    problem.cols = static_cast<int64_t>(cols);
    problem.cost_rows = cost_rows.data();
    hungarian_solution_f64 solution = HUNGARIAN_SOLUTION_F64_INIT;
    solution.col_of_row = col_of_row.data();
    if (!drop_in_answered(drop_in_run_f64(&problem, &solution))) return drop_in_nan();
    for (size_t row = 0; row < rows; row++) assignment[row] = static_cast<int>(col_of_row[row]);
    return solution.total;
}
