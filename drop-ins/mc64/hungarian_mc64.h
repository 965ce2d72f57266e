/* The interface of MC64, served by libhungarian: it puts large entries of a sparse matrix on the
 * diagonal, and scales. Callers that declare the two functions themselves need no header.
 *
 * Callers differ in the widths of their integers, and a linker cannot tell. Each library goes with
 * the macro of its name in capitals, which pkg-config and CMake define for you.
 *
 *   hungarian_mc64                   32 bits throughout
 *   hungarian_mc64_ilp64             64 bits throughout
 *   hungarian_mc64_superlu64         64-bit SuperLU from 6.0, and SuperLU_DIST from 9.2
 *   hungarian_mc64_superlu64_dist8   64-bit SuperLU from 6.0, and SuperLU_DIST 8.0 to 9.1 */
#ifndef LIBHUNGARIAN_MC64_H
#define LIBHUNGARIAN_MC64_H

#include <stdint.h>

#if defined(HUNGARIAN_MC64_ILP64)
typedef int64_t mc64_int, mc64_perm, mc64_dist_int, mc64_dist_perm;
#elif defined(HUNGARIAN_MC64_SUPERLU64)
typedef int64_t mc64_int;
typedef int32_t mc64_perm, mc64_dist_int, mc64_dist_perm;
#elif defined(HUNGARIAN_MC64_SUPERLU64_DIST8)
typedef int64_t mc64_int, mc64_dist_perm;
typedef int32_t mc64_perm, mc64_dist_int;
#else
typedef int32_t mc64_int, mc64_perm, mc64_dist_int, mc64_dist_perm;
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
            mc64_int *num, mc64_perm *cperm, mc64_int *liw, mc64_int *iw, mc64_int *ldw, double *dw,
            mc64_int *icntl, mc64_int *info);

/* The same, by the names that SuperLU_DIST calls. */
int mc64id_dist(mc64_dist_int *icntl);
int mc64ad_dist(mc64_dist_int *job, mc64_dist_int *n, mc64_int *ne, mc64_int *ip, mc64_int *irn,
                double *a, mc64_dist_int *num, mc64_dist_perm *cperm, mc64_int *liw, mc64_int *iw,
                mc64_int *ldw, double *dw, mc64_dist_int *icntl, mc64_dist_int *info);

#ifdef __cplusplus
}
#endif

#endif
