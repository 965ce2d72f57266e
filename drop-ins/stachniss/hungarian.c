/* This file may be compiled beside a pasted header, in which hungarian_solve returns the total or
 * nothing. C++ can follow the declaration. C cannot, but lets a caller ignore a result. */
#ifdef __cplusplus
#include "hungarian.h"
#if __cplusplus >= 201103L || defined(_MSC_VER)
typedef decltype(hungarian_solve(nullptr)) total_as_declared;
#else
typedef __typeof__(hungarian_solve(0)) total_as_declared;
#endif
#else
#define hungarian_solve hungarian_solve_as_declared
#include "hungarian.h"
#undef hungarian_solve
typedef int total_as_declared;
total_as_declared hungarian_solve(hungarian_problem_t *p);
/* This does not compile if that header's struct holds costs of another type. */
typedef char costs_are_ints[sizeof(((hungarian_problem_t *)0)->cost[0] - *(int **)0)];
#endif

#include <hungarian/drop_in.h>
#include <stdio.h>

/* A square of zeros, in one block with its row pointers. */
static int **new_square(int side) {
    const size_t length = (size_t)side;
    if (length == 0 || length > (SIZE_MAX - sizeof(int *)) / sizeof(int)) return NULL;
    int **rows = (int **)calloc(length, sizeof(int *) + length * sizeof(int));
    for (size_t row = 0; rows && row < length; row++)
        rows[row] = (int *)(rows + length) + row * length;
    return rows;
}

static void turn_utilities_into_costs(hungarian_problem_t *p) {
    int64_t least = 0, greatest = 0;
    for (int row = 0; row < p->num_rows; row++)
        for (int col = 0; col < p->num_cols; col++) {
            if (p->cost[row][col] < least) least = p->cost[row][col];
            if (p->cost[row][col] > greatest) greatest = p->cost[row][col];
        }
    /* Any constant gives the same answer. A lower one keeps a wide range within an int. */
    if (greatest - least > INT_MAX) greatest = least + INT_MAX;
    for (int row = 0; row < p->num_rows; row++)
        for (int col = 0; col < p->num_cols; col++)
            p->cost[row][col] = (int)(greatest - p->cost[row][col]);
}

int hungarian_init(hungarian_problem_t *p, int **costs, int rows, int cols, int mode) {
    const int side = rows < 0 || cols < 0 ? 0 : rows > cols ? rows : cols;
    p->num_rows = p->num_cols = side;
    p->cost = new_square(side);
    p->assignment = new_square(side);
    if (!p->cost || !p->assignment) {
        hungarian_free(p);
        return 0;
    }
    for (int row = 0; row < rows && cols > 0; row++)
        memcpy(p->cost[row], costs[row], (size_t)cols * sizeof(int));
    if (mode == HUNGARIAN_MODE_MAXIMIZE_UTIL) turn_utilities_into_costs(p);
    return side;
}

total_as_declared hungarian_solve(hungarian_problem_t *p) {
    const int side = p->num_rows;
    for (int row = 0; row < side; row++) memset(p->assignment[row], 0, (size_t)side * sizeof(int));
    int64_t *wide = drop_in_new_integers(3, (size_t)side);
    if (!wide) return (total_as_declared)0;
    hungarian_solution_i64 solution = HUNGARIAN_SOLUTION_I64_INIT;
    solution.col_of_row = wide;
    solution.row_duals = solution.col_of_row + side;
    solution.col_duals = solution.row_duals + side;
    if (drop_in_run_int(side, p->cost, &solution) == HUNGARIAN_OK)
        for (int row = 0; row < side; row++) {
            int *costs = p->cost[row];
            const int64_t dual = solution.row_duals[row];
            for (int col = 0; col < side; col++)
                costs[col] = drop_in_saturate(costs[col] - dual - solution.col_duals[col]);
            p->assignment[row][solution.col_of_row[row]] = HUNGARIAN_ASSIGNED;
        }
    free(wide);
    return (total_as_declared)drop_in_saturate(solution.total);
}

void hungarian_free(hungarian_problem_t *p) {
    free(p->cost);
    free(p->assignment);
    p->cost = p->assignment = NULL;
    p->num_rows = p->num_cols = 0;
}

void hungarian_print_matrix(int **matrix, int rows, int cols) {
    fputs("\n", stderr);
    for (int row = 0; row < rows; row++) {
        fputs(" [", stderr);
        for (int col = 0; col < cols; col++) fprintf(stderr, "%5d ", matrix[row][col]);
        fputs("]\n", stderr);
    }
    fputs("\n", stderr);
}

void hungarian_print_assignment(hungarian_problem_t *p) {
    hungarian_print_matrix(p->assignment, p->num_rows, p->num_cols);
}

void hungarian_print_costmatrix(hungarian_problem_t *p) {
    hungarian_print_matrix(p->cost, p->num_rows, p->num_cols);
}

void hungarian_print_status(hungarian_problem_t *p) {
    fputs("cost:\n", stderr);
    hungarian_print_costmatrix(p);
    fputs("assignment:\n", stderr);
    hungarian_print_assignment(p);
}
