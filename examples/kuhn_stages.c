/*
 * Follows Kuhn's method through the example of his 1955 paper, and prints each stage.
 * Fails unless the stages are the paper's four and the answer is proved.
 *
 *     cc -std=c99 -Iinclude examples/kuhn_stages.c -Ltarget/release -lhungarian -o kuhn_stages
 */

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hungarian.h>

enum { N = 4, STAGES = 4 };

static const int64_t ratings[N * N] = {8, 7, 9, 9,
                                       5, 2, 7, 8,
                                       6, 1, 4, 9,
                                       2, 3, 2, 6};

/* The covers that the paper prints: u, then v. */
static const int64_t published[STAGES][2][N] = {{{9, 8, 9, 6}, {0, 0, 0, 0}},
                                                {{8, 7, 8, 5}, {0, 0, 1, 1}},
                                                {{8, 6, 7, 4}, {0, 0, 1, 2}},
                                                {{7, 5, 6, 3}, {1, 0, 2, 3}}};

struct tally {
    int stages, as_published;
};

static void print_table(const int64_t *u, const int64_t *v, const int64_t *col_of_row)
{
    printf("    u \\ v |");
    for (int col = 0; col < N; col++)
        printf("  %" PRId64 "%s", v[col], col + 1 < N ? "  " : "\n");
    printf("    ------+--------------------\n");
    for (int row = 0; row < N; row++) {
        printf("    %5" PRId64 " |", u[row]);
        for (int col = 0; col < N; col++) {
            const int64_t rating = ratings[row * N + col];
            const char *mark = col_of_row[row] == col ? "[]" : u[row] + v[col] == rating ? "()" : "  ";
            printf("%s%c%" PRId64 "%c", col ? "  " : " ", mark[0], rating, mark[1]);
        }
        printf("\n");
    }
    printf("\n");
}

static void print_stage(void *context, const int64_t *u, const int64_t *v, const int64_t *col_of_row)
{
    struct tally *tally = context;
    int64_t sum = 0;
    int assigned = 0;
    for (int line = 0; line < N; line++) {
        sum += u[line] + v[line];
        assigned += col_of_row[line] >= 0;
    }
    if (tally->stages < STAGES)
        tally->as_published += memcmp(u, published[tally->stages][0], N * sizeof *u) == 0 &&
                               memcmp(v, published[tally->stages][1], N * sizeof *v) == 0;
    tally->stages++;
    printf("Stage %d: the cover sums to %" PRId64 ", and %d of %d people have a job so far.\n\n",
           tally->stages, sum, assigned, N);
    print_table(u, v, col_of_row);
}

int main(void)
{
    hungarian_problem_i64 problem = HUNGARIAN_PROBLEM_I64_INIT;
    hungarian_solution_i64 solution = HUNGARIAN_SOLUTION_I64_INIT;
    int64_t col_of_row[N], u[N], v[N];
    struct tally tally = {0, 0};

    problem.flags = HUNGARIAN_MAXIMIZE;
    problem.rows = problem.cols = N;
    problem.costs = ratings;
    solution.col_of_row = col_of_row;
    solution.row_duals = u;
    solution.col_duals = v;

    printf("Four people (rows) are rated for four jobs (columns). Which assignment rates highest?\n"
           "A cover gives each row a u and each column a v, with u + v >= the rating everywhere,\n"
           "so no assignment can beat its sum. Only pairs with u + v = the rating may be chosen.\n"
           "Where they are too few, the cover is lowered.  (r) may be chosen; [r] is chosen.\n\n");
    int status =
        hungarian_run_classic_i64(HUNGARIAN_METHOD_KUHN, &problem, &solution, print_stage, &tally);
    if (status == HUNGARIAN_OK)
        status = hungarian_verify_i64(&problem, &solution);
    if (status != HUNGARIAN_OK) {
        fprintf(stderr, "%s\n", hungarian_status_message(status));
        return EXIT_FAILURE;
    }

    printf("Under the last cover, everyone can have a job.\n\n");
    print_table(u, v, col_of_row);
    for (int row = 0; row < N; row++)
        printf("%" PRId64 " %c ", ratings[row * N + (int)col_of_row[row]],
               row + 1 < N ? '+' : '=');
    printf("%" PRId64 ", the sum of the cover, so no assignment is better.\n", solution.total);

    if (tally.stages != STAGES || tally.as_published != STAGES) {
        fprintf(stderr, "These are not the stages of the paper.\n");
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
