/* Matrices whose cells, or the distances between them, cannot be counted in 32 bits. They lie in
 * pages that are mostly never written, and so take little real memory. */
#include <sys/mman.h>

#include "support/trial.h"

/* Zeros, but for a -1 in each row at a planted permutation, which is the only optimum. */
static void planted(int64_t rows, int64_t cols, int64_t down, int64_t across) {
    const int64_t lowest = down < 0 ? (rows - 1) * down : 0;
    const int64_t cells = (rows - 1) * (down < 0 ? -down : down) + (cols - 1) * across + 1;
    CHECK(cells > INT32_MAX);
    const fenced memory = fenced_new(cells * sizeof(int32_t), false);
    const fenced links = fenced_new(rows * sizeof(int64_t), false);
    madvise(memory.mapping, memory.mapped, MADV_NOHUGEPAGE);
    int32_t *costs = (int32_t *)memory.data - lowest;
    const int64_t step = 7919; /* A prime that divides no side. */
    for (int64_t row = 0; row < rows; row++) costs[row * down + row * step % cols * across] = -1;
    fenced_make_read_only(&memory);

    hungarian_problem_i64 p = {sizeof p, .rows = rows, .cols = cols, .costs32 = costs};
    p.row_stride = down;
    p.col_stride = across;
    hungarian_solution_i64 s = {sizeof s, .col_of_row = links.data};
    CHECK_EQUAL(hungarian_run_i64(NULL, &p, &s), HUNGARIAN_OK);
    CHECK_EQUAL(s.total, -rows);
    for (int64_t row = 0; row < rows; row++) CHECK_EQUAL(s.col_of_row[row], row * step % cols);
    fenced_free(&memory);
    fenced_free(&links);
}

int main(void) {
    const int64_t side = 46400, far = (1 << 24) + 1;
    planted(300, 300, far, 1);
    planted(300, 300, -far, 1);
    planted(300, 300, 1, far);
    planted(side, side, side, 1);
    planted(side, side, 1, side);
    return 0;
}
