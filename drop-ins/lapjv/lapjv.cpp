#include "lapjv.h"

#include <hungarian/drop_in.h>

namespace {

bool same_bits(const double *a, const double *b, size_t length) {
    return memcmp(a, b, length * sizeof *a) == 0;
}

bool all_are(double value, const double *costs, size_t length) {
    return same_bits(costs, &value, 1) && same_bits(costs, costs + 1, length - 1);
}

// To let lines stay out, trackers pad their rows x cols costs to a square of rows + cols:
//
//     costs  half
//     half   0
//
// That is the costs alone under a cost limit of twice `half`, a far smaller and easier problem.
// If the matrix has exactly this form, `problem` becomes that one.
void strip_padding(size_t n, hungarian_problem_f64 &problem) {
    const double *const *cost = problem.cost_rows;
    const double *last = cost[n - 1];
    size_t cols = 1;
    while (cols < n && same_bits(cost[n - 1 - cols], last, n)) cols++;
    const size_t rows = n - cols;
    const double half = last[0], limit = 2 * half;
    if (rows == 0 || !drop_in_is_finite(&limit)) return;
    if (!all_are(half, last, cols) || !all_are(0, last + cols, rows)) return;
    for (size_t row = 0; row < rows; row++)
        if (!all_are(half, cost[row] + cols, rows)) return;
    problem.rows = static_cast<int64_t>(rows);
    problem.cols = static_cast<int64_t>(cols);
    problem.flags = HUNGARIAN_COST_LIMIT;
    problem.cost_limit = limit;
}

int solve(size_t n, double *cost[], int *x, int *y) {
    if (n == 0) return 0;
    if (n > INT_MAX) return -1;
    const drop_in_integers room(2, n);
    int64_t *links = room.get();
    if (!links) return -1;
    for (size_t at = 0; at < 2 * n; at++) links[at] = -1;

    const int64_t side = static_cast<int64_t>(n);
    hungarian_problem_f64 problem = HUNGARIAN_PROBLEM_F64_INIT;
    problem.rows = problem.cols = side;
    problem.cost_rows = cost;
    strip_padding(n, problem);
    hungarian_solution_f64 solution = HUNGARIAN_SOLUTION_F64_INIT;
    solution.col_of_row = links;
    solution.row_of_col = links + n;
    const int64_t limit = problem.flags ? drop_in_rank(&problem.cost_limit) : INT64_MAX;
    const bool answered = drop_in_take_cheapest<double>(static_cast<int>(problem.rows),
                                                        static_cast<int>(problem.cols), cost, limit,
                                                        links, links + n) ||
                          drop_in_answered(drop_in_run_f64(&problem, &solution));
    if (answered) {
        // The rows that stay out come first, and so take the columns of padding.
        drop_in_complete(side, links, links + n, problem.cols);
        for (size_t line = 0; line < n; line++) {
            x[line] = static_cast<int>(links[line]);
            y[line] = static_cast<int>(links[n + line]);
        }
    }
    return answered ? 0 : -1;
}

} // namespace

int lapjv_internal(unsigned n, double *cost[], int *x, int *y) { return solve(n, cost, x, y); }

namespace byte_track {
int lapjv_internal(size_t n, double *cost[], int *x, int *y) { return solve(n, cost, x, y); }
} // namespace byte_track
