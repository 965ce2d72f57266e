/* Problems described in a few words. The same recipe gives the same bits on every CPU. */
#ifndef RECIPE_H
#define RECIPE_H

#include <stdbool.h>
#include <stdint.h>

/* The calls before SOLVE take a solver. */
enum call { RUN, BATCH, BOTTLENECK, K_BEST, COVER, SOLVE, VERIFY, CLASSIC, CALLS };

/* REVERSED has negative strides and gaps. The forms before CSR are dense. */
enum form { ROW_MAJOR, COL_MAJOR, REVERSED, CSR, CSC, ON_DEMAND, FORMS };

enum goal { FULL, PARTIAL, LIMIT, SKIPS, GOALS };

enum family {
    UNIFORM,
    EUCLIDEAN,
    LOW_RANK,
    PRODUCT,
    TIES,
    BLOCKERS,
    MOSTLY_FORBIDDEN,
    CROWDED,  /* Half the lines compete for one too few. */
    POISONED, /* One float is a signalling NaN. */
    WIDE_RANGE,
    TINY,    /* Subnormal floats. */
    EXTREME, /* The ends of the type. */
    LURE,    /* A hugely attractive pair that cannot be had, which calls for exact arithmetic. */
    FAMILIES
};

typedef struct {
    enum call call;
    enum form form;
    enum goal goal;
    enum family family;
    int64_t rows, cols;
    bool integer, costs32, indices32, maximize, one_based, warm;
    uint64_t seed;
    bool amounts;
} recipe;

typedef union {
    double f64;
    int64_t i64;
} number;

uint64_t mix(uint64_t a, uint64_t b);

static inline bool is_sparse(const recipe *r) { return r->form == CSR || r->form == CSC; }

/* Each row stores this many costs, the `slot`th of them in column `stored_col`. */
int64_t stored_per_row(const recipe *r);
int64_t stored_col(const recipe *r, int64_t row, int64_t slot);

/* Already rounded to 32 bits where the recipe says so. */
number cost_of(const recipe *r, int64_t row, int64_t col);
bool is_forbidden(const recipe *r, int64_t row, int64_t col);
bool nan_forbids(const recipe *r);

/* A limit or skip cost of about the size of the costs. */
number fee_of(const recipe *r, int64_t line);

/* A row's amount or a column's. Each row can send all of its own to column `row % cols`. */
number amount_of(const recipe *r, bool of_row, int64_t line);

/* One problem that is large enough to be spread over three threads. */
#define SHARED_OUT(of_family) ((recipe){RUN, .family = (of_family), .rows = 1300, .cols = 1300})

void name_case(const recipe *r);

/* Visits every call with every storage form and family, at sizes from nothing to a few hundred,
 * and some at over a thousand. The other options are drawn at random from those that the call
 * takes. With HUNGARIAN_TEST_ONE_IN=n in the environment, only about one case in n is visited. */
void for_each_recipe(void (*visit)(const recipe *));

/* The same with amounts, for the calls that take them, at sizes of up to a few hundred. */
void for_each_recipe_with_amounts(void (*visit)(const recipe *));

#endif
