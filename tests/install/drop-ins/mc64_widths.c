/* Declares MC64 for itself as a sparse solver does, with the widths of the solver's build, and
 * checks that nothing beside the outputs is written. The macros give each kind of argument's type:
 * INDEX for what grows with the entries, SCALAR for the rest but cperm, and PERM for cperm. */
#include <math.h>
#include <string.h>

#include "check.h"

#ifndef INDEX
#define INDEX int32_t
#define SCALAR int32_t
#define PERM int32_t
#define CONTROLS mc64id_
#define PERMUTE mc64ad_
#endif

int CONTROLS(SCALAR *icntl);
int PERMUTE(SCALAR *job, SCALAR *n, INDEX *ne, INDEX *ip, INDEX *irn, double *a, SCALAR *num,
            PERM *cperm, INDEX *liw, INDEX *iw, INDEX *ldw, double *dw, SCALAR *icntl,
            SCALAR *info);

enum { GUARD = 77 };

int main(void) {
    /* The large entries are those of row 1 in column 2, row 2 in column 3 and row 3 in column 1. */
    INDEX ip[] = {1, 3, 5, 7}, irn[] = {1, 3, 1, 2, 2, 3}, ne = 6, liw = 36, ldw = 15, iw[36];
    double a[] = {1, 9, 8, 1, 7, 1}, dw[15];
    /* Each has a guard behind it, which a read or a write that is too wide takes in. */
    SCALAR n[] = {3, GUARD}, icntl[11] = {[10] = GUARD};
    CONTROLS(icntl);
    CHECK(memcmp(icntl, (SCALAR[11]){6, 6, -1, [10] = GUARD}, sizeof icntl) == 0);
    for (SCALAR job[] = {2, GUARD}; job[0] <= 6; job[0]++) {
        SCALAR num[] = {-1, GUARD}, info[] = {9, 9, GUARD, GUARD};
        PERM cperm[] = {-1, -1, -1, GUARD, GUARD, GUARD};
        PERMUTE(job, n, &ne, ip, irn, a, num, cperm, &liw, iw, &ldw, dw, icntl, info);
        CHECK(num[1] == GUARD && info[2] == GUARD && cperm[3] == GUARD);
        if (job[0] == 6) {
            CHECK(info[0] == -1 && info[1] == 6 && num[0] == 0);
            continue;
        }
        CHECK(info[0] == 0 && info[1] == 0 && num[0] == 3);
        CHECK(cperm[0] == 2 && cperm[1] == 3 && cperm[2] == 1);
        CHECK(job[0] != 5 || fabs(8 * exp(dw[0] + dw[4]) - 1) < 1e-12);
    }
    return 0;
}
