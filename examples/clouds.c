/* Spreads three clusters of points over a grid, moving them as little as it can, and prints the
 * result as an SVG picture: ./clouds > clouds.svg */
#include <hungarian.h>
#include <stdio.h>

enum { ACROSS = 48, DOWN = 24, POINTS = ACROSS * DOWN, CLUSTERS = 3, CELL = 16 };

static const struct {
    double x, y, radius;
    const char *colour;
} clusters[CLUSTERS] = {
    {190, 150, 110, "#0072b2"},
    {410, 260, 80, "#d55e00"},
    {580, 130, 95, "#009e73"},
};

static double from[POINTS][2], to[POINTS][2];
static int64_t place_of_point[POINTS];

/* From -1 to 1, mostly near 0, and the same on every machine. */
static double scatter(void) {
    static uint32_t state = 1;
    double sum = 0;
    for (int draw = 0; draw < 3; draw++) {
        state = state * 1664525u + 1013904223u;
        sum += state / 4294967296.0;
    }
    return sum / 1.5 - 1;
}

static void draw_cluster(int cluster) {
    printf("<g stroke=\"%s\" stroke-linecap=\"round\" fill=\"none\">\n", clusters[cluster].colour);
    printf("<path stroke-opacity=\"0.35\" stroke-width=\"0.8\" d=\"");
    for (int point = cluster; point < POINTS; point += CLUSTERS) {
        const double *place = to[place_of_point[point]];
        printf("M%.1f %.1fL%.0f %.0f", from[point][0], from[point][1], place[0], place[1]);
    }
    printf("\"/>\n<path stroke-width=\"3.5\" d=\"");
    for (int point = cluster; point < POINTS; point += CLUSTERS) {
        printf("M%.1f %.1fh0.1", from[point][0], from[point][1]);
    }
    printf("\"/>\n<path stroke-width=\"0.8\" d=\"");
    for (int point = cluster; point < POINTS; point += CLUSTERS) {
        const double *place = to[place_of_point[point]];
        printf("M%.0f %.0fh4v4h-4z", place[0] - 2, place[1] - 2);
    }
    printf("\"/>\n</g>\n");
}

int main(void) {
    for (int point = 0; point < POINTS; point++) {
        int cluster = point % CLUSTERS, column = point % ACROSS, line = point / ACROSS;
        from[point][0] = clusters[cluster].x + clusters[cluster].radius * scatter();
        from[point][1] = clusters[cluster].y + clusters[cluster].radius * scatter();
        to[point][0] = CELL * (column + 0.5);
        to[point][1] = CELL * (line + 0.5);
    }

    hungarian_problem_f64 problem = {
        .size = sizeof problem,
        .rows = POINTS,
        .cols = POINTS,
        .row_points = &from[0][0],
        .col_points = &to[0][0],
        .dimensions = 2,
        .metric = HUNGARIAN_METRIC_SQUARED,
    };
    hungarian_solution_f64 solution = {.size = sizeof solution, .col_of_row = place_of_point};
    if (hungarian_run_f64(NULL, &problem, &solution) != HUNGARIAN_OK) {
        fprintf(stderr, "%s\n", solution.reason);
        return 1;
    }

    printf("<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %d\">\n", ACROSS * CELL,
           DOWN * CELL);
    printf("<title>%d pairs, total %.0f</title>\n", POINTS, solution.total);
    printf("<rect width=\"%d\" height=\"%d\" fill=\"white\"/>\n", ACROSS * CELL, DOWN * CELL);
    for (int cluster = 0; cluster < CLUSTERS; cluster++) {
        draw_cluster(cluster);
    }
    printf("</svg>\n");
    return 0;
}
