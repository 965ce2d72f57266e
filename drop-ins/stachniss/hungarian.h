/* The interface of Stachniss's hungarian_init and its family, served by libhungarian. */
#ifndef LIBHUNGARIAN_STACHNISS_H
#define LIBHUNGARIAN_STACHNISS_H

/* This file hides the library's header of the same name, so it gives both interfaces. */
#include <libhungarian.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HUNGARIAN_NOT_ASSIGNED 0
#define HUNGARIAN_ASSIGNED 1

#define HUNGARIAN_MODE_MINIMIZE_COST 0
#define HUNGARIAN_MODE_MAXIMIZE_UTIL 1

typedef struct {
    int num_rows;
    int num_cols;
    int **cost;
    int **assignment;
} hungarian_problem_t;

/* Copies the costs, pads them to a square with zeros, and returns its side. To maximise, it stores
 * the greatest cost minus each cost. If memory runs out, the problem is empty and the side is 0. */
int hungarian_init(hungarian_problem_t *p, int **costs, int rows, int cols, int mode);

/* Fills p->assignment, and leaves the reduced costs in p->cost, saturated at INT_MAX.
 * Returns the saturated total of what p->cost held for the pairs, which when maximising is not that
 * of the utilities. If memory runs out, nothing is assigned and it returns 0. */
int hungarian_solve(hungarian_problem_t *p);

void hungarian_free(hungarian_problem_t *p);

/* These print to stderr. */
void hungarian_print_matrix(int **matrix, int rows, int cols);
void hungarian_print_assignment(hungarian_problem_t *p);
void hungarian_print_costmatrix(hungarian_problem_t *p);
void hungarian_print_status(hungarian_problem_t *p);

#ifdef __cplusplus
}
#endif

#endif
