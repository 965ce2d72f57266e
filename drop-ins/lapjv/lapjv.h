/* The interface of lapjv_internal, as in the package lap and in ByteTrack, served by libhungarian.
 *
 * It solves the n x n matrix `cost`, and writes each row's column to x and each column's row to y.
 * Both are always whole permutations. As few pairs as possible have an infinite or NaN cost.
 * It returns 0, or -1 if memory ran out. */
#ifndef LIBHUNGARIAN_LAPJV_H
#define LIBHUNGARIAN_LAPJV_H

#include <stddef.h>

#ifndef LARGE
#define LARGE 1000000
#endif

typedef int int_t;
typedef unsigned uint_t;
typedef double cost_t;

int_t lapjv_internal(uint_t n, cost_t *cost[], int_t *x, int_t *y);

namespace byte_track {
int lapjv_internal(size_t n, double *cost[], int *x, int *y);
}

#endif
