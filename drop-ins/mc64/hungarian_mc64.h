/* The interface of MC64, served by libhungarian: it puts large entries of a sparse matrix on the
 * diagonal, and scales. Callers that declare the two functions themselves need no header.
 *
 * libhungarian_mc64 takes 32-bit integers. libhungarian_mc64_ilp64 takes 64-bit ones throughout,
 * and goes with -DHUNGARIAN_MC64_ILP64. */
#ifndef LIBHUNGARIAN_MC64_H
#define LIBHUNGARIAN_MC64_H

#include <stdint.h>

#ifdef HUNGARIAN_MC64_ILP64
typedef int64_t mc64_int;
#else
typedef int32_t mc64_int;
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Sets the ten controls to their defaults, and returns 0. No control has any effect. */
int mc64id_(mc64_int *icntl);

/* The matrix is n x n, with ne entries in one-based compressed columns: ip has n + 1 offsets, irn
 * each entry's row, and a its value. None of them is changed. cperm gets each row's column, filled
 * up to a permutation, and num the number of those that are entries. It returns 0.
 *
 *   job   the pairs have               least liw   least ldw
 *   1     the most entries             5n          0
 *   2     the largest least |entry|    4n          n
 *   3     the same                     10n + ne    ne
 *   4     the largest sum of |entries| 5n          2n + ne
 *   5     their largest product        5n          3n + ne
 *
 * Job 5 leaves u in dw[0..n) and v in dw[n..2n), so that |a_ij| exp(u_i + v_j) is at most 1, and 1
 * on the pairs that are not zero. NaN counts as zero, and infinity as the largest double.
 *
 *   info[0]                                              info[1]
 *    0    success                                        0
 *    1    structurally singular: num < n                 0
 *    2    a u or v is log(DBL_MAX) / 2 or more           0
 *   -1    job is not 1 to 5                              job
 *   -2    n < 1                                          n
 *   -3    ne < 1                                         ne
 *   -4    liw is too small                               the length needed
 *   -5    ldw is too small                               the length needed
 *   -6    a row or an offset is out of range             its column
 *   -7    an entry is repeated                           its column
 *   -8    memory ran out                                 0
 */
int mc64ad_(mc64_int *job, mc64_int *n, mc64_int *ne, mc64_int *ip, mc64_int *irn, double *a,
            mc64_int *num, mc64_int *cperm, mc64_int *liw, mc64_int *iw, mc64_int *ldw, double *dw,
            mc64_int *icntl, mc64_int *info);

/* The same, by the names that SuperLU_DIST calls. */
int mc64id_dist(mc64_int *icntl);
int mc64ad_dist(mc64_int *job, mc64_int *n, mc64_int *ne, mc64_int *ip, mc64_int *irn, double *a,
                mc64_int *num, mc64_int *cperm, mc64_int *liw, mc64_int *iw, mc64_int *ldw,
                double *dw, mc64_int *icntl, mc64_int *info);

#ifdef __cplusplus
}
#endif

#endif
