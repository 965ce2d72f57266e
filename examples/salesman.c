/* Branch and bound for a small asymmetric travelling-salesman problem.
 *
 * Assigning a successor to each city gives a lower bound, but may make several
 * short cycles. A tour must then avoid some leg of the shortest one, so each
 * branch forbids one of those legs. A branch differs from its parent in one
 * cost, so it resumes from the parent's answer, and is cut off as soon as it
 * cannot beat the best tour so far. */
#include <hungarian.h>
#include <stdio.h>
#include <stdlib.h>

enum { CITIES = 10 };
#define FORBIDDEN INT64_MAX

typedef struct {
  int64_t next[CITIES], row_duals[CITIES], col_duals[CITIES];
} answer;

static int64_t distance[CITIES][CITIES], shortest = INT64_MAX;
static answer tour;
static int branches;

static int cycle_length(const answer *a, int64_t start) {
  int length = 1;
  for (int64_t city = a->next[start]; city != start; city = a->next[city])
    length++;
  return length;
}

/* `a` comes in as a copy of the parent's answer, and is overwritten with this
 * branch's. */
static void branch(hungarian_solver *solver, answer a, uint32_t flags) {
  hungarian_problem_i64 problem = HUNGARIAN_PROBLEM_I64_INIT;
  problem.flags = flags | HUNGARIAN_CUTOFF;
  problem.cutoff = shortest;
  problem.rows = problem.cols = CITIES;
  problem.costs = &distance[0][0];
  hungarian_solution_i64 solution = HUNGARIAN_SOLUTION_I64_INIT;
  solution.col_of_row = a.next;
  solution.row_duals = a.row_duals;
  solution.col_duals = a.col_duals;

  branches++;
  const int status = hungarian_run_i64(solver, &problem, &solution);
  if (status == HUNGARIAN_CUT_OFF || status == HUNGARIAN_INFEASIBLE)
    return;
  if (status != HUNGARIAN_OK) {
    fprintf(stderr, "%s\n", hungarian_status_message(status));
    exit(1);
  }

  int64_t city = 0;
  for (int other = 1; other < CITIES; other++)
    if (cycle_length(&a, other) < cycle_length(&a, city))
      city = other;
  if (cycle_length(&a, city) == CITIES) {
    shortest = solution.total;
    tour = a;
    return;
  }
  for (int legs = cycle_length(&a, city); legs > 0;
       legs--, city = a.next[city]) {
    int64_t *leg = &distance[city][a.next[city]];
    const int64_t length = *leg;
    *leg = FORBIDDEN;
    branch(solver, a, HUNGARIAN_RESUME);
    *leg = length;
  }
}

/* The shortest way from `city` through all that are not yet `visited`, and back
 * to city 0. */
static int64_t brute_force(int city, unsigned visited) {
  if (visited == (1U << CITIES) - 1)
    return distance[city][0];
  int64_t best = INT64_MAX;
  for (int next = 0; next < CITIES; next++) {
    if (visited >> next & 1)
      continue;
    const int64_t length =
        distance[city][next] + brute_force(next, visited | 1U << next);
    if (length < best)
      best = length;
  }
  return best;
}

int main(void) {
  /* Cities on a grid of streets, in hills: climbing costs extra, and each road
   * has a toll. */
  for (int from = 0; from < CITIES; from++) {
    for (int to = 0; to < CITIES; to++) {
      const int east = to * 37 % 101 - from * 37 % 101;
      const int north = to * to * 29 % 83 - from * from * 29 % 83;
      const int climb = to * 7 % 11 - from * 7 % 11,
                toll = (from * 5 + to * 3) % 13;
      const int length =
          abs(east) + abs(north) + (climb > 0 ? 2 * climb : 0) + toll;
      distance[from][to] = from == to ? FORBIDDEN : length;
    }
  }
  /* If this is NULL, each call makes do with a solver of its own. */
  hungarian_solver *solver = hungarian_solver_new();
  branch(solver, tour, 0);
  hungarian_solver_free(solver);

  printf("tour: 0");
  for (int64_t city = tour.next[0]; city != 0; city = tour.next[city])
    printf(" %d", (int)city);
  printf(" 0\nlength %d, after %d assignment problems\n", (int)shortest,
         branches);
  const int agrees = brute_force(0, 1) == shortest;
  printf("brute force %s\n", agrees ? "agrees" : "disagrees");
  return !agrees;
}
