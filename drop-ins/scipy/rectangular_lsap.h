/* The interface of the C function behind SciPy's linear_sum_assignment, served by libhungarian. */
#ifndef LIBHUNGARIAN_RECTANGULAR_LSAP_H
#define LIBHUNGARIAN_RECTANGULAR_LSAP_H

#include <stdbool.h>
#include <stdint.h>

#define RECTANGULAR_LSAP_INFEASIBLE (-1)
#define RECTANGULAR_LSAP_INVALID (-2)

#ifdef __cplusplus
extern "C" {
#endif

/* Solves the row-major nr x nc matrix `cost`, and writes the rows of the min(nr, nc) pairs to a, in
 * order, and their columns to b. Infinity forbids a pair, or minus infinity when maximising.
 * Returns 0, a status above, or -3 if memory ran out. NaN, the other infinity and a negative size
 * are INVALID. */
int solve_rectangular_linear_sum_assignment(intptr_t nr, intptr_t nc, double *cost, bool maximize,
                                            int64_t *a, int64_t *b);

#ifdef __cplusplus
}

/* The older form. It minimises, and writes each row's column, so nr > nc is INFEASIBLE. */
extern "C++" int solve_rectangular_linear_sum_assignment(intptr_t nr, intptr_t nc, double *cost,
                                                         int64_t *col4row);
#endif

#endif
