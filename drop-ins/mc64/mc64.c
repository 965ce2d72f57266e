/* MC64's interface over libhungarian. It owes nothing to MC64's source. */
#include "hungarian_mc64.h"

#include <float.h>
#include <hungarian/drop_in.h>
#include <math.h>
#include <stdbool.h>

/* The library reads either width in place, from fields with different names. */
#if defined(HUNGARIAN_MC64_ILP64) || defined(HUNGARIAN_MC64_SUPERLU64) ||                          \
    defined(HUNGARIAN_MC64_SUPERLU64_DIST8)
#define MC64_INT_MAX INT64_MAX
#define OF_OUR_WIDTH(field) field
#else
#define MC64_INT_MAX INT32_MAX
#define OF_OUR_WIDTH(field) field##32
#endif

enum job { MOST_ENTRIES = 1, BOTTLENECK, BOTTLENECK_TOO, LARGEST_SUM, LARGEST_PRODUCT };

enum info {
    NO_MEMORY = -8,
    REPEATED_ENTRY,
    BAD_INDEX,
    SHORT_DW,
    SHORT_IW,
    BAD_NE,
    BAD_N,
    BAD_JOB,
    SUCCESS,
    SINGULAR,
    LARGE_SCALING
};

/* The caller's one-based arrays. Every index that is not in them is zero-based. */
typedef struct {
    int64_t side, entries;
    const mc64_int *offsets, *rows;
} pattern;

/* One-based, with 0 for "none", as the library writes it. */
typedef struct {
    int64_t *col_of_row, *row_of_col;
    int64_t pairs;
} matching;

static int64_t first_entry(const pattern *p, int64_t col) { return p->offsets[col] - 1; }
static int64_t row_of(const pattern *p, int64_t entry) { return p->rows[entry] - 1; }

#define PROBLEM(suffix, p, more_flags)                                                             \
    ((hungarian_problem_##suffix){.size = sizeof(hungarian_problem_##suffix),                      \
                                  .flags =                                                         \
                                      HUNGARIAN_ONE_BASED | HUNGARIAN_BY_COLUMN | (more_flags),    \
                                  .rows = (p)->side,                                               \
                                  .cols = (p)->side,                                               \
                                  .entries = (p)->entries,                                         \
                                  .OF_OUR_WIDTH(offsets) = (p)->offsets,                           \
                                  .OF_OUR_WIDTH(indices) = (p)->rows})

#define SOLUTION(suffix, m)                                                                        \
    ((hungarian_solution_##suffix){.size = sizeof(hungarian_solution_##suffix),                    \
                                   .col_of_row = (m)->col_of_row,                                  \
                                   .row_of_col = (m)->row_of_col})

/* Checking the arguments */

static bool fail(mc64_int *info, enum info code, int64_t detail) {
    info[0] = code;
    info[1] = (mc64_int)detail;
    return false;
}

/* per_line * side + extra, or -1 if no integer of the interface holds that. */
static int64_t length_of(int64_t per_line, int64_t side, int64_t extra) {
    return per_line && side > (MC64_INT_MAX - extra) / per_line ? -1 : per_line * side + extra;
}

static bool check_length(int64_t given, int64_t needed, enum info code, mc64_int *info) {
    if (needed < 0) return fail(info, code, MC64_INT_MAX);
    return given >= needed || fail(info, code, needed);
}

static bool check_sizes(int64_t job, const pattern *p, int64_t liw, int64_t ldw, mc64_int *info) {
    static const struct {
        int iw_per_line, iw_per_entry, dw_per_line, dw_per_entry;
    } needs[] = {{5, 0, 0, 0}, {4, 0, 1, 0}, {10, 1, 0, 1}, {5, 0, 2, 1}, {5, 0, 3, 1}};
    if (job < MOST_ENTRIES || job > LARGEST_PRODUCT) return fail(info, BAD_JOB, job);
    if (p->side < 1) return fail(info, BAD_N, p->side);
    if (p->entries < 1) return fail(info, BAD_NE, p->entries);
    const int64_t at = job - MOST_ENTRIES, n = p->side, ne = p->entries;
    const int64_t iw = length_of(needs[at].iw_per_line, n, needs[at].iw_per_entry * ne);
    const int64_t dw = length_of(needs[at].dw_per_line, n, needs[at].dw_per_entry * ne);
    return check_length(liw, iw, SHORT_IW, info) && check_length(ldw, dw, SHORT_DW, info);
}

/* `last_seen_in` is scratch, one for each row. */
static bool check_entries(const pattern *p, mc64_int *last_seen_in, mc64_int *info) {
    memset(last_seen_in, 0, (size_t)p->side * sizeof *last_seen_in);
    if (p->offsets[0] != 1) return fail(info, BAD_INDEX, 1);
    for (mc64_int col = 1; col <= p->side; col++) {
        const int64_t start = p->offsets[col - 1], end = p->offsets[col];
        if (end < start || end - 1 > p->entries || (col == p->side && end - 1 != p->entries))
            return fail(info, BAD_INDEX, col);
        for (int64_t entry = start - 1; entry < end - 1; entry++) {
            const mc64_int row = p->rows[entry];
            if (row < 1 || row > p->side) return fail(info, BAD_INDEX, col);
            if (last_seen_in[row - 1] == col) return fail(info, REPEATED_ENTRY, col);
            last_seen_in[row - 1] = col;
        }
    }
    return true;
}

/* Jobs 1 to 4. Like all that follow, they give false if memory ran out. */

static double magnitude(double value) {
    return isfinite(value) ? fabs(value) : isnan(value) ? 0 : DBL_MAX;
}

static bool most_entries(const pattern *p, matching *m) {
    hungarian_problem_i64 problem = PROBLEM(i64, p, 0);
    /* Any costs will do, and the caller need not have values for this job. */
    problem.OF_OUR_WIDTH(costs) = p->rows;
    hungarian_solution_i64 solution = SOLUTION(i64, m);
    const int status = hungarian_cover_i64(NULL, &problem, &solution, NULL, NULL);
    m->pairs = solution.pairs;
    return drop_in_answered(status);
}

typedef int call(hungarian_solver *, const hungarian_problem_f64 *, hungarian_solution_f64 *);

/* The best of the largest matchings. */
static bool match(call *run, uint32_t flags, const pattern *p, const double *costs, matching *m) {
    hungarian_problem_f64 problem = PROBLEM(f64, p, HUNGARIAN_PARTIAL | flags);
    problem.costs = costs;
    hungarian_solution_f64 solution = SOLUTION(f64, m);
    const int status = run(NULL, &problem, &solution);
    m->pairs = solution.pairs;
    return drop_in_answered(status);
}

/* `room` is scratch for the entries, or NULL. */
static bool largest(call *run, const pattern *p, const double *values, double *room, matching *m) {
    double *sizes = room ? room : calloc((size_t)p->entries, sizeof *sizes);
    if (!sizes) return false;
    for (int64_t entry = 0; entry < p->entries; entry++) sizes[entry] = magnitude(values[entry]);
    const bool answered = match(run, HUNGARIAN_MAXIMIZE, p, sizes, m);
    if (!room) free(sizes);
    return answered;
}

/* Job 5. With costs of -log|a|, the duals are the logarithms of the scaling. */

typedef struct {
    double *of_rows, *of_cols;
    /* The most that each column's may be. Its costs are measured from there. */
    double *ceilings;
    double *costs;
} scaling;

/* The smallest duals put each column's as near its ceiling as can be. A column of large entries
 * gets a lower ceiling, and so does not push the dual of its row down. A zero costs infinity. */
static void take_logarithms(const pattern *p, const double *values, const scaling *s) {
    for (int64_t col = 0; col < p->side; col++) {
        const int64_t start = first_entry(p, col), end = first_entry(p, col + 1);
        double ceiling = 0;
        for (int64_t entry = start; entry < end; entry++) {
            const double size = magnitude(values[entry]);
            s->costs[entry] = size > 0 ? -log(size) : INFINITY;
            if (s->costs[entry] < ceiling) ceiling = s->costs[entry];
        }
        for (int64_t entry = start; entry < end; entry++) s->costs[entry] -= ceiling;
        s->ceilings[col] = ceiling;
    }
}

static int match_and_scale(const pattern *p, const double *costs, const scaling *s, matching *m) {
    hungarian_problem_f64 problem = PROBLEM(f64, p, HUNGARIAN_SMALLEST_DUALS);
    problem.costs = costs;
    hungarian_solution_f64 solution = SOLUTION(f64, m);
    solution.row_duals = s->of_rows;
    solution.col_duals = s->of_cols;
    return hungarian_run_f64(NULL, &problem, &solution);
}

/* A largest matching, with as few zeros as possible. `costs` is scratch for the entries. */
static bool match_with_zeros(const pattern *p, const scaling *s, double *costs, matching *m) {
    double dearest = 0;
    for (int64_t entry = 0; entry < p->entries; entry++) {
        if (s->costs[entry] < INFINITY && s->costs[entry] > dearest) dearest = s->costs[entry];
    }
    double lowest = 0;
    for (int64_t col = 0; col < p->side; col++) lowest = fmin(lowest, s->ceilings[col]);
    /* One zero costs more than all the other pairs can save. */
    const double last_resort = (dearest - lowest + 1) * (double)p->side;
    /* The ceilings go back in, since the choice of columns is open. */
    for (int64_t col = 0; col < p->side; col++)
        for (int64_t entry = first_entry(p, col); entry < first_entry(p, col + 1); entry++)
            costs[entry] = fmin(s->costs[entry] + s->ceilings[col], last_resort);
    return match(hungarian_run_f64, 0, p, costs, m);
}

/* Fills the matching up to a permutation. */
static void complete(int64_t side, matching *m) {
    for (int64_t line = 0; line < side; line++) m->col_of_row[line]--, m->row_of_col[line]--;
    drop_in_complete(side, m->col_of_row, m->row_of_col, 0);
    for (int64_t line = 0; line < side; line++) m->col_of_row[line]++, m->row_of_col[line]++;
}

/* Marks the rows and the columns that a whole permutation pairs through an entry that is not zero.
 */
static void mark_sound_lines(const pattern *p, const scaling *s, const matching *m, bool *rows,
                             bool *cols) {
    for (int64_t col = 0; col < p->side; col++)
        for (int64_t entry = first_entry(p, col); entry < first_entry(p, col + 1); entry++)
            if (p->rows[entry] == m->row_of_col[col] && s->costs[entry] < INFINITY)
                rows[row_of(p, entry)] = cols[col] = true;
}

/* Lowers the duals of the other lines until none of their entries is scaled over 1. */
static void scale_other_lines(const pattern *p, const scaling *s, const bool *sound_rows,
                              const bool *sound_cols) {
    for (int64_t col = 0; col < p->side; col++)
        for (int64_t entry = first_entry(p, col); entry < first_entry(p, col + 1); entry++) {
            const int64_t row = row_of(p, entry);
            if (!sound_rows[row])
                s->of_rows[row] = fmin(s->of_rows[row], s->costs[entry] - s->of_cols[col]);
            else if (!sound_cols[col])
                s->of_cols[col] = fmin(s->of_cols[col], s->costs[entry] - s->of_rows[row]);
        }
}

/* Where the entries that are not zero hold no whole permutation, there are no duals. So this
 * chooses the pairs first, and then scales the square of the sound lines, with each other pair
 * standing apart as a diagonal entry of its own. */
static bool match_and_scale_singular(const pattern *p, const scaling *s, matching *m) {
    const size_t side = (size_t)p->side, most = (size_t)p->entries + side;
    double *costs = calloc(most, sizeof *costs);
    mc64_int *offsets = calloc(side + 1 + most, sizeof *offsets);
    bool *sound_rows = calloc(side, 2 * sizeof *sound_rows);
    bool answered = costs && offsets && sound_rows && match_with_zeros(p, s, costs, m);
    if (answered) {
        bool *sound_cols = sound_rows + side;
        mc64_int *rows = offsets + side + 1, kept = 0;
        complete(p->side, m);
        mark_sound_lines(p, s, m, sound_rows, sound_cols);
        for (int64_t col = 0; col < p->side; col++) {
            offsets[col] = kept + 1;
            if (!sound_cols[col]) {
                rows[kept] = (mc64_int)m->row_of_col[col];
                costs[kept++] = 0;
                continue;
            }
            for (int64_t entry = first_entry(p, col); entry < first_entry(p, col + 1); entry++) {
                if (!sound_rows[row_of(p, entry)]) continue;
                rows[kept] = p->rows[entry];
                costs[kept++] = s->costs[entry];
            }
        }
        offsets[side] = kept + 1;
        const pattern sound = {p->side, kept, offsets, rows};
        answered = match_and_scale(&sound, costs, s, m) == HUNGARIAN_OK;
        if (answered) scale_other_lines(p, s, sound_rows, sound_cols);
    }
    free(costs);
    free(offsets);
    free(sound_rows);
    return answered;
}

/* Moves a constant from the rows to the columns, so that the largest |logarithm| is least. */
static void centre(int64_t side, const scaling *s) {
    double up = -INFINITY, down = -INFINITY;
    for (int64_t line = 0; line < side; line++) {
        const double u = s->of_rows[line], v = s->of_cols[line] += s->ceilings[line];
        if (u > up) up = u;
        if (-v > up) up = -v;
        if (v > down) down = v;
        if (-u > down) down = -u;
    }
    for (int64_t line = 0; line < side; line++) {
        s->of_rows[line] -= (up - down) / 2;
        s->of_cols[line] += (up - down) / 2;
    }
}

static bool largest_product(const pattern *p, const double *values, double *dw, matching *m) {
    const scaling s = {dw, dw + p->side, dw + 2 * p->side, dw + 3 * p->side};
    take_logarithms(p, values, &s);
    m->pairs = p->side;
    const int status = match_and_scale(p, s.costs, &s, m);
    if (status == HUNGARIAN_INFEASIBLE ? !match_and_scale_singular(p, &s, m)
                                       : status != HUNGARIAN_OK)
        return false;
    centre(p->side, &s);
    return true;
}

/* The interface */

static bool do_job(enum job job, const pattern *p, const double *values, double *dw, matching *m) {
    switch (job) {
    case MOST_ENTRIES: return most_entries(p, m);
    case BOTTLENECK: return largest(hungarian_bottleneck_f64, p, values, NULL, m);
    case BOTTLENECK_TOO: return largest(hungarian_bottleneck_f64, p, values, dw, m);
    case LARGEST_SUM: return largest(hungarian_run_f64, p, values, dw, m);
    default: return largest_product(p, values, dw, m);
    }
}

static bool has_large_scaling(int64_t side, const double *logarithms) {
    for (int64_t line = 0; line < 2 * side; line++)
        if (logarithms[line] >= log(DBL_MAX) / 2) return true;
    return false;
}

/* Gives each row's column, to be freed, or NULL after a failure. */
static int64_t *permute(int64_t job, const pattern *p, const double *values, int64_t liw,
                        mc64_int *iw, int64_t ldw, double *dw, mc64_int *num, mc64_int *info) {
    *num = info[0] = info[1] = 0;
    if (!check_sizes(job, p, liw, ldw, info) || !check_entries(p, iw, info)) return NULL;

    int64_t *links = drop_in_new_integers(2, (size_t)p->side);
    matching m = {links, links ? links + p->side : NULL, 0};
    if (!links || !do_job((enum job)job, p, values, dw, &m)) {
        free(links);
        info[0] = NO_MEMORY;
        return NULL;
    }
    if (m.pairs < p->side) complete(p->side, &m);
    *num = (mc64_int)m.pairs;
    if (job == LARGEST_PRODUCT && has_large_scaling(p->side, dw)) info[0] = LARGE_SCALING;
    if (m.pairs < p->side) info[0] = SINGULAR;
    return links;
}

int mc64id_(mc64_int *icntl) {
    static const mc64_int defaults[10] = {6, 6, -1};
    memcpy(icntl, defaults, sizeof defaults);
    return 0;
}

int mc64ad_(mc64_int *job, mc64_int *n, mc64_int *ne, mc64_int *ip, mc64_int *irn, double *a,
            mc64_int *num, mc64_perm *cperm, mc64_int *liw, mc64_int *iw, mc64_int *ldw, double *dw,
            mc64_int *icntl, mc64_int *info) {
    (void)icntl;
    const pattern p = {*n, *ne, ip, irn};
    int64_t *cols = permute(*job, &p, a, *liw, iw, *ldw, dw, num, info);
    for (int64_t row = 0; cols && row < p.side; row++) cperm[row] = (mc64_perm)cols[row];
    free(cols);
    return 0;
}

int mc64id_dist(mc64_dist_int *icntl) {
    static const mc64_dist_int defaults[10] = {6, 6, -1};
    memcpy(icntl, defaults, sizeof defaults);
    return 0;
}

int mc64ad_dist(mc64_dist_int *job, mc64_dist_int *n, mc64_int *ne, mc64_int *ip, mc64_int *irn,
                double *a, mc64_dist_int *num, mc64_dist_perm *cperm, mc64_int *liw, mc64_int *iw,
                mc64_int *ldw, double *dw, mc64_dist_int *icntl, mc64_dist_int *info) {
    (void)icntl;
    const pattern p = {*n, *ne, ip, irn};
    mc64_int pairs, outcome[2];
    int64_t *cols = permute(*job, &p, a, *liw, iw, *ldw, dw, &pairs, outcome);
    for (int64_t row = 0; cols && row < p.side; row++) cperm[row] = (mc64_dist_perm)cols[row];
    free(cols);
    *num = (mc64_dist_int)pairs;
    info[0] = (mc64_dist_int)outcome[0];
    const bool fits = (mc64_dist_int)outcome[1] == outcome[1];
    info[1] = fits ? (mc64_dist_int)outcome[1] : drop_in_saturate(outcome[1]);
    return 0;
}
