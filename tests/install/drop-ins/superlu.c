/* Has SuperLU solve a badly scaled system whose large entries are off the diagonal, with MC64 to
 * permute and scale it. It knows nothing of libhungarian. */
#include <math.h>
#include <slu_ddefs.h>

#include "check.h"

enum { SIDE = 400, PER_COLUMN = 3, SHIFT = 7 };

static double values[SIDE * PER_COLUMN], wanted[SIDE], rhs[SIDE], x[SIDE];
static int rows[SIDE * PER_COLUMN], offsets[SIDE + 1];

/* A diagonally dominant matrix, with its rows moved and both sides scaled over many decades. */
static void make_system(void) {
    double row_scales[SIDE];
    for (int row = 0; row < SIDE; row++) row_scales[row] = pow(10, random_below(21) - 10);
    for (int col = 0, at = 0; col < SIDE; col++) {
        const double scale = pow(10, random_below(5) - 2);
        wanted[col] = (1 + col % 5) / scale;
        for (int k = 0; k < PER_COLUMN; k++, at++) {
            rows[at] = (col + SHIFT + 31 * k) % SIDE;
            values[at] = row_scales[rows[at]] * scale * (k ? -1 : 8);
            rhs[rows[at]] += values[at] * wanted[col];
        }
        offsets[col + 1] = at;
    }
}

int main(void) {
    make_system();
    SuperMatrix a, b, solution, lower, upper;
    dCreate_CompCol_Matrix(&a, SIDE, SIDE, SIDE * PER_COLUMN, values, rows, offsets, SLU_NC, SLU_D,
                           SLU_GE);
    dCreate_Dense_Matrix(&b, SIDE, 1, rhs, SIDE, SLU_DN, SLU_D, SLU_GE);
    dCreate_Dense_Matrix(&solution, SIDE, 1, x, SIDE, SLU_DN, SLU_D, SLU_GE);

    /* With nothing dropped, the incomplete factors are whole. */
    superlu_options_t options;
    ilu_set_default_options(&options);
    options.RowPerm = LargeDiag_MC64;
    options.ILU_DropRule = NODROP;
    options.ILU_DropTol = 0;

    int perm_c[SIDE], perm_r[SIDE], etree[SIDE], info;
    double row_scales[SIDE], col_scales[SIDE], growth, condition;
    char equed[1] = {'N'};
    GlobalLU_t factors;
    mem_usage_t usage;
    SuperLUStat_t statistics;
    StatInit(&statistics);
    dgsisx(&options, &a, perm_c, perm_r, etree, equed, row_scales, col_scales, &lower, &upper, NULL,
           0, &b, &solution, &growth, &condition, &factors, &usage, &statistics, &info);
    CHECK(info == 0 && equed[0] == 'B');
    for (int col = 0; col < SIDE; col++) {
        CHECK(fabs(x[col] / wanted[col] - 1) < 1e-10);
        /* SuperLU scaled the matrix in place, by MC64's factors. */
        CHECK(fabs(values[offsets[col]] - 1) < 1e-10);
    }
    puts("solved");
    return 0;
}
