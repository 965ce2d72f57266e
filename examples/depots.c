/* Ships the stock of a few depots to towns of different sizes, by the shortest ways in all, and
 * prints the plan as an SVG picture: ./depots > depots.svg */
#include <hungarian.h>
#include <math.h>
#include <stdio.h>

enum { DEPOTS = 4, ACROSS = 10, DOWN = 4, TOWNS = ACROSS * DOWN, CELL = 76 };
enum { ROOM = DEPOTS + TOWNS };

static const double depots[DEPOTS][2] = {{120, 150}, {300, 80}, {390, 225}, {640, 150}};
static const double stock[DEPOTS] = {0.35, 0.1, 0.2, 0.35};
static const char *const colours[DEPOTS] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7"};

static double towns[TOWNS][2], demand[TOWNS], carried[ROOM];
static int64_t from[ROOM], to[ROOM];

/* From 0 to 1, and the same on every machine. */
static double uniform(void) {
    static uint32_t state = 5;
    state = state * 1664525u + 1013904223u;
    return state / 4294967296.0;
}

/* The towns' demands come to 1, as the stock does. */
static void found_towns(void) {
    double sum = 0;
    for (int town = 0; town < TOWNS; town++) {
        int column = town % ACROSS, line = town / ACROSS;
        towns[town][0] = CELL * (column + 0.2 + 0.6 * uniform());
        towns[town][1] = CELL * (line + 0.2 + 0.6 * uniform());
        demand[town] = 0.2 + uniform();
        sum += demand[town];
    }
    for (int town = 0; town < TOWNS; town++) {
        demand[town] /= sum;
    }
}

static void draw_disc(const double *centre, double amount, const char *colour) {
    printf("<circle cx=\"%.0f\" cy=\"%.0f\" r=\"%.1f\" fill=\"%s\" stroke=\"#333\"/>\n", centre[0],
           centre[1], 45 * sqrt(amount), colour);
}

int main(void) {
    found_towns();
    hungarian_problem_f64 problem = {
        .size = sizeof problem,
        .rows = DEPOTS,
        .cols = TOWNS,
        .row_points = &depots[0][0],
        .col_points = &towns[0][0],
        .dimensions = 2,
        .metric = HUNGARIAN_METRIC_EUCLIDEAN,
        .row_amounts = stock,
        .col_amounts = demand,
    };
    hungarian_solution_f64 plan = {
        .size = sizeof plan,
        .pair_rows = from,
        .pair_cols = to,
        .pair_amounts = carried,
        .pair_room = ROOM,
    };
    if (hungarian_run_f64(NULL, &problem, &plan) != HUNGARIAN_OK) {
        fprintf(stderr, "%s\n", plan.reason);
        return 1;
    }

    printf("<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %d\">\n", ACROSS * CELL,
           DOWN * CELL);
    printf("<title>%d pairs move %.2f, total %.2f</title>\n", (int)plan.pairs, plan.moved,
           plan.total);
    printf("<rect width=\"%d\" height=\"%d\" fill=\"white\"/>\n", ACROSS * CELL, DOWN * CELL);
    for (int pair = 0; pair < plan.pairs; pair++) {
        const double *depot = depots[from[pair]], *town = towns[to[pair]];
        printf("<path d=\"M%.0f %.0fL%.0f %.0f\" stroke=\"%s\" stroke-width=\"%.1f\"/>\n", depot[0],
               depot[1], town[0], town[1], colours[from[pair]], 150 * carried[pair]);
    }
    for (int town = 0; town < TOWNS; town++) {
        draw_disc(towns[town], demand[town], "white");
    }
    for (int depot = 0; depot < DEPOTS; depot++) {
        draw_disc(depots[depot], stock[depot], colours[depot]);
    }
    printf("</svg>\n");
    return 0;
}
