/* The interface of Jonker's lap, served by libhungarian.
 *
 * It solves the dim x dim matrix `costs`, and returns the least total. rowsol gets each row's
 * column and colsol each column's row. u and v get the duals: u[i] + v[j] is at most costs[i][j],
 * and equal to it on the pairs. A total or dual that does not fit an int is saturated.
 *
 * As few pairs as possible have an infinite or NaN cost. If there is one, the total is not finite
 * either, and the duals are 0. If memory runs out, rowsol and colsol are -1 and the rest is 0. */
#ifndef LIBHUNGARIAN_LAP_H
#define LIBHUNGARIAN_LAP_H

/* Copies of the original differ in this type. Build with -DLAP_COST=double for the other. */
#ifndef LAP_COST
#define LAP_COST int
#endif

#ifndef BIG
#define BIG 100000
#endif

typedef int row;
typedef int col;
typedef LAP_COST cost;

int lap(int dim, int **costs, col *rowsol, row *colsol, int *u, int *v);
double lap(int dim, double **costs, col *rowsol, row *colsol, double *u, double *v);

#endif
