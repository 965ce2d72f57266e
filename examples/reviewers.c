/* Gives each paper two reviewers who know its topic, and each reviewer a fair load. When a reviewer
 * has less time, it solves again from the last answer. When that is impossible, it says why. */
#include <hungarian.h>
#include <stdio.h>
#include <stdlib.h>

enum { PAPERS = 5, REVIEWERS = 4, REVIEWS = 2, PAIRS = PAPERS * REVIEWS };

/* When maximising, the least value forbids a pair. */
#define CONFLICT INT64_MIN

static const int64_t expertise[PAPERS][REVIEWERS] = {
    {9, 7, 2, 4}, {8, 6, 1, 7}, {CONFLICT, CONFLICT, 5, 3}, {9, 8, 4, 2}, {7, 3, 2, 9},
};

static void require(int status, const char *reason) {
    if (status == HUNGARIAN_OK) return;
    fprintf(stderr, "%s\n", reason ? reason : hungarian_status_message(status));
    exit(1);
}

static void explain(hungarian_problem_i64 problem) {
    uint8_t paper_in_cover[PAPERS];
    hungarian_solution_i64 most = HUNGARIAN_SOLUTION_I64_INIT;
    problem.flags &= ~(uint32_t)HUNGARIAN_WARM_START;
    const int status = hungarian_cover_i64(NULL, &problem, &most, paper_in_cover, NULL);
    require(status, most.reason);
    printf(" at most %d reviews, too few for paper", (int)most.pairs);
    for (int paper = 0; paper < PAPERS; paper++)
        if (!paper_in_cover[paper]) printf(" %d", paper);
    printf("\n");
}

static void assign(const char *title, const hungarian_problem_i64 *problem,
                   hungarian_solution_i64 *solution) {
    printf("%s:", title);
    const int status = hungarian_run_i64(NULL, problem, solution);
    if (status == HUNGARIAN_INFEASIBLE) {
        explain(*problem);
        return;
    }
    require(status, solution->reason);
    require(hungarian_verify_i64(problem, solution), NULL);
    for (int64_t pair = 0; pair < solution->pairs; pair++)
        printf(" %d%c", (int)solution->pair_rows[pair], (char)('A' + solution->pair_cols[pair]));
    printf(", expertise %d\n", (int)solution->total);
}

int main(void) {
    int64_t reviews[PAPERS], least_load[REVIEWERS] = {2, 2, 2, 2},
                             most_load[REVIEWERS] = {3, 3, 3, 3};
    for (int paper = 0; paper < PAPERS; paper++) reviews[paper] = REVIEWS;

    hungarian_problem_i64 problem = HUNGARIAN_PROBLEM_I64_INIT;
    problem.flags = HUNGARIAN_MAXIMIZE;
    problem.rows = PAPERS;
    problem.cols = REVIEWERS;
    problem.costs = &expertise[0][0];
    problem.row_min_pairs = problem.row_max_pairs = reviews;
    problem.col_min_pairs = least_load;
    problem.col_max_pairs = most_load;

    /* Both sides have several partners, so the answer is a list of pairs. The duals are its proof,
     * and the next solve's hints. */
    int64_t papers[PAIRS], reviewers[PAIRS], paper_duals[PAPERS], reviewer_duals[REVIEWERS];
    hungarian_solution_i64 solution = HUNGARIAN_SOLUTION_I64_INIT;
    solution.pair_rows = papers;
    solution.pair_cols = reviewers;
    solution.pair_room = PAIRS;
    solution.row_duals = paper_duals;
    solution.col_duals = reviewer_duals;
    assign("at first", &problem, &solution);

    problem.flags |= HUNGARIAN_WARM_START;
    least_load[3] = most_load[3] = 1;
    assign("D takes one", &problem, &solution);

    least_load[3] = most_load[3] = 0;
    most_load[0] = most_load[1] = most_load[2] = INT64_MAX;
    assign("D withdraws", &problem, &solution);
    return 0;
}
