#include "recipe.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "check.h"

enum { SPARSE_PER_ROW = 8 };

uint64_t mix(uint64_t a, uint64_t b) {
    uint64_t x = (a ^ a >> 29) * 0x9e3779b97f4a7c15U + b + 1;
    x = (x ^ x >> 32) * 0xd6e8feb86659fd93U;
    x = (x ^ x >> 32) * 0xd6e8feb86659fd93U;
    return x ^ x >> 32;
}

static uint64_t draw(const recipe *r, int64_t a, int64_t b) { return mix(mix(r->seed, a), b); }

static double unit(uint64_t bits) { return (double)(bits >> 11) * 0x1p-53; }

static int64_t least(int64_t a, int64_t b) { return a < b ? a : b; }

int64_t stored_per_row(const recipe *r) {
    return is_sparse(r) ? least(r->cols, SPARSE_PER_ROW) : r->cols;
}

int64_t stored_col(const recipe *r, int64_t row, int64_t slot) {
    if (!is_sparse(r)) return slot;
    /* The diagonal makes it feasible, and the lure sits beside the diagonal. */
    return slot < 2 ? (row + slot) % r->cols : (int64_t)(draw(r, ~row, slot) % r->cols);
}

bool nan_forbids(const recipe *r) {
    return r->family == MOSTLY_FORBIDDEN && !r->integer && r->call != SOLVE && r->seed % 2;
}

bool is_forbidden(const recipe *r, int64_t row, int64_t col) {
    const int64_t half = least(r->rows, r->cols) / 2;
    switch (r->family) {
    case MOSTLY_FORBIDDEN: return col != row % r->cols && draw(r, row, ~col) % 10 < 7;
    case CROWDED:
        return r->rows <= r->cols ? row <= half && col >= half : col <= half && row >= half;
    case LURE: return row == 1 && col != 1 % r->cols;
    default: return false;
    }
}

/* The families that are the same for integers and floats. All lie within 0 to 2e9. */
static double ordinary_cost(const recipe *r, int64_t row, int64_t col) {
    const uint64_t bits = draw(r, row, col);
    const double a = unit(draw(r, row, -1)), b = unit(draw(r, row, -2));
    const double c = unit(draw(r, -1, col)), d = unit(draw(r, -2, col));
    switch (r->family) {
    case EUCLIDEAN: return 1e6 * sqrt((a - c) * (a - c) + (b - d) * (b - d));
    case LOW_RANK: return 1e6 * (a * c + b * d);
    case PRODUCT: return (double)(row % 40000 * (col % 40000));
    case TIES: return (double)(bits % 3);
    default: return 1e6 * unit(bits);
    }
}

static bool is_blocked(const recipe *r, int64_t row, int64_t col) {
    return r->family == BLOCKERS && draw(r, row, ~col) % 2;
}

static double float_cost(const recipe *r, int64_t row, int64_t col) {
    const uint64_t bits = draw(r, row, col);
    const double most = r->costs32 ? FLT_MAX : DBL_MAX;
    const int span = r->costs32 ? 120 : 1000;
    if (is_forbidden(r, row, col)) return nan_forbids(r) ? NAN : INFINITY;
    if (is_blocked(r, row, col)) return r->seed % 2 ? 1e17 : most;
    switch (r->family) {
    case WIDE_RANGE: return ldexp(1 + unit(bits), (int)(bits % span) * 2 - span);
    case TINY: return (double)(bits % 100000) * (r->costs32 ? FLT_TRUE_MIN : DBL_TRUE_MIN);
    case EXTREME: return most * (2 * unit(bits) - 1);
    case LURE: return row == 0 && col == 1 ? -most / 1e9 : unit(bits);
    default: return ordinary_cost(r, row, col);
    }
}

static int64_t integer_cost(const recipe *r, int64_t row, int64_t col) {
    const uint64_t bits = draw(r, row, col);
    const int64_t most = (r->costs32 ? INT32_MAX : INT64_MAX) - 1;
    if (is_blocked(r, row, col)) return most;
    switch (r->family) {
    case WIDE_RANGE: return most >> bits % (r->costs32 ? 31 : 63);
    case TINY: return (int64_t)(bits % 21) - 10;
    case EXTREME: return (int64_t)bits % most;
    case LURE: return row == 0 && col == 1 ? -most / 4 : (int64_t)(bits % 1000);
    default: return (int64_t)ordinary_cost(r, row, col);
    }
}

number cost_of(const recipe *r, int64_t row, int64_t col) {
    if (!r->integer) {
        const double cost = r->maximize ? -float_cost(r, row, col) : float_cost(r, row, col);
        if (r->family == POISONED && row == r->rows - 1 && col == row % r->cols)
            return (number){.i64 = 0x7ff4000000000000};
        return (number){.f64 = r->costs32 ? (float)cost : cost};
    }
    if (is_forbidden(r, row, col)) {
        const int64_t most = r->costs32 ? INT32_MAX : INT64_MAX;
        return (number){.i64 = r->maximize ? -most - 1 : most};
    }
    return (number){.i64 = r->maximize ? -integer_cost(r, row, col) : integer_cost(r, row, col)};
}

number fee_of(const recipe *r, int64_t line) {
    recipe plain = *r;
    plain.seed = mix(r->seed, line);
    if (r->family >= BLOCKERS && r->family <= POISONED) plain.family = UNIFORM;
    const number cost = cost_of(&plain, 2 + r->rows / 2, r->cols / 2);
    return r->integer ? (number){.i64 = cost.i64 / 4} : (number){.f64 = cost.f64 / 4};
}

number amount_of(const recipe *r, bool of_row, int64_t line) {
    int64_t units =
        (int64_t)(of_row ? draw(r, line, -4) % 10 : r->seed % 2 * draw(r, -4, line) % 4);
    for (int64_t row = line; !of_row && row < r->rows; row += r->cols)
        units += (int64_t)(draw(r, row, -4) % 10);
    return r->integer ? (number){.i64 = units} : (number){.f64 = (double)units / 10};
}

void name_case(const recipe *r) {
    snprintf(case_name, sizeof case_name,
             "{%d, %d, %d, %d, %lld, %lld, %d, %d, %d, %d, %d, %d, %llu, %d}: see recipe.h\n",
             r->call, r->form, r->goal, r->family, (long long)r->rows, (long long)r->cols,
             r->integer, r->costs32, r->indices32, r->maximize, r->one_based, r->warm,
             (unsigned long long)r->seed, r->amounts);
}

/* Drops the options that the call does not take. False if it does not take the form or amounts. */
static bool fit_to_call(recipe *r) {
    if (r->form == ON_DEMAND) r->costs32 = false;
    if (r->call != RUN && r->call != BATCH) r->warm = false;
    if ((r->call == BOTTLENECK || r->call == COVER) && r->goal > PARTIAL) r->goal = FULL;
    if (r->call == VERIFY && r->goal == PARTIAL) r->goal = FULL;
    if (r->call == SOLVE || r->call == CLASSIC) r->goal = FULL;
    if (r->call == SOLVE) r->costs32 = r->maximize = r->one_based = false;
    if (r->amounts && r->family == CROWDED && r->goal == FULL) r->goal = PARTIAL;
    if (r->amounts)
        return r->call <= BATCH || r->call == COVER || (r->call == VERIFY && r->goal != PARTIAL);
    return r->call == SOLVE ? r->form == ROW_MAJOR : r->call != CLASSIC || r->form < CSR;
}

typedef struct {
    int64_t from, to;
    uint64_t one_in;
    bool amounts;
} tier;

static void visit_tier(tier sizes, uint64_t thinning, void (*visit)(const recipe *)) {
    for (int index = 0; index < CALLS * FORMS * FAMILIES; index++) {
        recipe r = {.call = index % CALLS,
                    .form = index / CALLS % FORMS,
                    .family = index / CALLS / FORMS,
                    .seed = mix(sizes.from, index) % 1000000,
                    .amounts = sizes.amounts};
        const uint64_t bits = draw(&r, -3, 0), span = sizes.to - sizes.from + 1;
        r.integer = bits & 1;
        r.costs32 = (bits & 6) == 0;
        r.indices32 = bits & 8;
        r.maximize = bits & 16;
        r.one_based = bits & 32;
        r.warm = (bits & 192) == 0;
        r.goal = bits & 256 ? FULL : (enum goal)((bits >> 9) % GOALS);
        r.rows = r.cols = sizes.from + (int64_t)(draw(&r, -3, 1) % span);
        if (bits >> 16 & 1)
            *(bits >> 17 & 1 ? &r.rows : &r.cols) -= (int64_t)(draw(&r, -3, 2) % (r.rows + 1));

        /* The main call has the most strategies, and cubic time is too slow at the top. */
        const uint64_t one_in = thinning * (r.call == RUN ? 1 + sizes.one_in / 8 : sizes.one_in);
        const bool slow = !is_sparse(&r) && (r.call == K_BEST || r.family >= WIDE_RANGE);
        const int64_t most = r.call == CLASSIC ? 40 : slow ? 200 : sizes.to;
        if (sizes.from > most) continue;
        r.rows = least(r.rows, most);
        r.cols = least(r.cols, most);
        if (fit_to_call(&r) && draw(&r, -3, 3) % one_in == 0) {
            name_case(&r);
            visit(&r);
        }
    }
}

static void visit_tiers(const tier *tiers, int count, void (*visit)(const recipe *)) {
    const char *thinning = getenv("HUNGARIAN_TEST_ONE_IN");
    for (int i = 0; i < count; i++)
        visit_tier(tiers[i], thinning ? strtoull(thinning, NULL, 10) : 1, visit);
}

void for_each_recipe(void (*visit)(const recipe *)) {
    static const tier tiers[] = {{0, 9, 1}, {10, 128, 1}, {129, 320, 3}, {1000, 1300, 48}};
    visit_tiers(tiers, LENGTH(tiers), visit);
}

void for_each_recipe_with_amounts(void (*visit)(const recipe *)) {
    static const tier tiers[] = {{0, 9, 1, true}, {10, 128, 2, true}, {129, 320, 16, true}};
    visit_tiers(tiers, LENGTH(tiers), visit);
}
