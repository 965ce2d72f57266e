// What the pasted files ask of the library, and what they do when it has no memory. The library is
// a stand-in here, which notes the problem and fails.
#include <hungarian_mc64.h>

#include <cmath>

#include "Hungarian.h"
#include "check.h"
#include "hungarian.h"
#include "lap.h"
#include "lapjv.h"
#include "rectangular_lsap.h"

static hungarian_problem_f64 asked;

int hungarian_run_f64(hungarian_solver *, const hungarian_problem_f64 *problem,
                      hungarian_solution_f64 *) {
    asked = *problem;
    return HUNGARIAN_OUT_OF_MEMORY;
}

int hungarian_run_i64(hungarian_solver *, const hungarian_problem_i64 *, hungarian_solution_i64 *) {
    return HUNGARIAN_OUT_OF_MEMORY;
}

static void padding_is_stripped(int rows, int cols, double limit) {
    const int n = rows + cols;
    vector<double> cells;
    vector<double *> costs(n);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            cells.push_back(i < rows && j < cols ? -1 - j : i < rows || j < cols ? limit / 2 : 0);
    for (size_t i = 0; i < costs.size(); i++) costs[i] = &cells[i * n];
    vector<int> x(n), y(n);
    CHECK(lapjv_internal(n, costs.data(), x.data(), y.data()) == -1);
    CHECK(asked.rows == rows && asked.cols == cols && asked.cost_rows == costs.data());
    CHECK(asked.flags & HUNGARIAN_COST_LIMIT && asked.cost_limit == limit);

    // Any change to the padding makes it a matrix like any other.
    for (int at = 0; at < n * n && limit != 0; at++) {
        if (at / n < rows && at % n < cols) continue;
        cells[at] += 64;
        CHECK(lapjv_internal(n, costs.data(), x.data(), y.data()) == -1);
        CHECK(asked.rows == n && asked.cols == n && !(asked.flags & HUNGARIAN_COST_LIMIT));
        cells[at] -= 64;
    }
}

static void no_memory() {
    vector<vector<double>> costs = {{1}};
    vector<int> assignment;
    CHECK(std::isnan(HungarianAlgorithm().Solve(costs, assignment)) && assignment[0] == -1);

    double real = 1, *reals = &real, u = 9, v = 9;
    int whole = 1, *wholes = &whole, x = 9, y = 9, whole_u = 9, whole_v = 9;
    CHECK(lap(1, &reals, &x, &y, &u, &v) == 0 && x == -1 && y == -1 && u == 0 && v == 0);
    x = y = 9;
    CHECK(lap(1, &wholes, &x, &y, &whole_u, &whole_v) == 0 && x == -1 && y == -1 && whole_u == 0);

    hungarian_problem_t p;
    CHECK(hungarian_init(&p, &wholes, INT32_MAX, 0, 0) == 0 && p.num_rows == 0 && !p.cost);
    CHECK(hungarian_init(&p, &wholes, 1, 1, HUNGARIAN_MODE_MINIMIZE_COST) == 1);
    CHECK(hungarian_solve(&p) == 0);
    CHECK(p.assignment[0][0] == HUNGARIAN_NOT_ASSIGNED);
    hungarian_print_status(&p);
    hungarian_free(&p);

    int64_t a, b;
    CHECK(solve_rectangular_linear_sum_assignment(1, 1, &real, false, &a, &b) == -3);

    for (mc64_int job = 4; job <= 5; job++) {
        mc64_int one = 1, ip[] = {1, 2}, num, cperm, length = 5, iw[5], icntl[10], info[10];
        double dw[5];
        mc64ad_(&job, &one, &one, ip, &one, &real, &num, &cperm, &length, iw, &length, dw, icntl,
                info);
        CHECK(info[0] == -8 && num == 0);
    }
}

int main() {
    for (const double limit : {0.75, 0.0, -0.5}) {
        padding_is_stripped(2, 5, limit);
        padding_is_stripped(4, 3, limit);
    }
    no_memory();
}
