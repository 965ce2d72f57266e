/* Follows objects from frame to frame. Each track is matched to a nearby detection or is lost, and
 * each detection that is left over starts a track. The loop never allocates. */
#include <hungarian.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST = 4, FRAMES = 5 };

typedef struct {
    double x, y;
} point;

typedef struct {
    int id;
    point at, velocity;
} track;

/* Two objects cross, a third appears, one of the two leaves, and a fourth appears. */
static const struct {
    int count;
    point seen[MOST];
} frames[FRAMES] = {
    {2, {{0, 0}, {0, 5}}},
    {2, {{2, 3}, {2, 2}}},
    {3, {{4, 1}, {20, 20}, {4, 4}}},
    {2, {{6, 6}, {19, 20}}},
    {3, {{40, 3}, {18, 20}, {8, 8}}},
};

static void require(int status) {
    if (status == HUNGARIAN_OK) return;
    fprintf(stderr, "%s\n", hungarian_status_message(status));
    exit(1);
}

int main(void) {
    size_t bytes;
    hungarian_solver *solver;
    require(hungarian_memory_needed(MOST, MOST, 0, 0, &bytes));
    void *memory = malloc(bytes);
    require(hungarian_solver_place(memory, bytes, &solver));

    track tracks[MOST];
    int live = 0, next_id = 0;
    for (int frame = 0; frame < FRAMES; frame++) {
        const point *seen = frames[frame].seen;
        const int detections = frames[frame].count;
        double distance[MOST][MOST];
        for (int t = 0; t < live; t++)
            for (int d = 0; d < detections; d++)
                distance[t][d] = hypot(tracks[t].at.x + tracks[t].velocity.x - seen[d].x,
                                       tracks[t].at.y + tracks[t].velocity.y - seen[d].y);

        hungarian_problem_f64 problem = HUNGARIAN_PROBLEM_F64_INIT;
        problem.rows = live;
        problem.cols = detections;
        problem.costs = &distance[0][0];
        problem.row_stride = MOST;
        problem.col_stride = 1;
        /* A pair is worth having only if it is closer than this. */
        problem.flags = HUNGARIAN_COST_LIMIT;
        problem.cost_limit = 5;

        int64_t detection_of[MOST], track_of[MOST];
        hungarian_solution_f64 solution = HUNGARIAN_SOLUTION_F64_INIT;
        solution.col_of_row = detection_of;
        solution.row_of_col = track_of;
        require(hungarian_run_f64(solver, &problem, &solution));

        printf("frame %d:", frame);
        int kept = 0;
        for (int t = 0; t < live; t++) {
            const track old = tracks[t];
            if (detection_of[t] < 0) {
                printf(" %d:lost", old.id);
                continue;
            }
            const point now = seen[detection_of[t]];
            printf(" %d->%d", old.id, (int)detection_of[t]);
            tracks[kept++] = (track){old.id, now, {now.x - old.at.x, now.y - old.at.y}};
        }
        for (int d = 0; d < detections; d++) {
            if (track_of[d] >= 0) continue;
            printf(" new:%d", next_id);
            tracks[kept++] = (track){next_id++, seen[d], {0, 0}};
        }
        printf("\n");
        live = kept;
    }
    free(memory);
    return 0;
}
