/* Every job against exhaustive search, the scaling as a proof of job 5, and every info code. */
#include <float.h>
#include <hungarian_mc64.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "check.h"

enum { SMALL = 6, MOST = 2000, MOST_ENTRIES = 8 * MOST, GUARD = 77 };

typedef struct {
    mc64_int n, ne, ip[MOST + 1], irn[MOST_ENTRIES];
    double a[MOST_ENTRIES];
} matrix;

static matrix m;
static mc64_int num, cperm[MOST], info[10], iw[10 * MOST + MOST_ENTRIES + 1];
static double dw[3 * MOST + MOST_ENTRIES + 1];

static void start_matrix(void) { m.n = m.ne = 0, m.ip[0] = 1; }
static void end_column(void) { m.ip[++m.n] = m.ne + 1; }

static void add(int row, double value) {
    m.irn[m.ne] = row + 1;
    m.a[m.ne++] = value;
}

/* |entry|, or -1 where there is none. */
static double size_at(mc64_int row, mc64_int col) {
    for (mc64_int at = m.ip[col] - 1; at < m.ip[col + 1] - 1; at++)
        if (m.irn[at] == row + 1) return fabs(m.a[at]);
    return -1;
}

static mc64_int least_liw(mc64_int job) {
    return job == 3 ? 10 * m.n + m.ne : (5 - (job == 2)) * m.n;
}

static mc64_int least_ldw(mc64_int job) {
    const mc64_int lengths[] = {0, m.n, m.ne, 2 * m.n + m.ne, 3 * m.n + m.ne};
    return lengths[job - 1];
}

static mc64_int run_with(mc64_int job, mc64_int liw, mc64_int ldw) {
    mc64_int icntl[10];
    const bool dist = random_below(2);
    CHECK((dist ? mc64id_dist : mc64id_)(icntl) == 0);
    iw[liw] = GUARD;
    dw[ldw] = GUARD;
    CHECK((dist ? mc64ad_dist : mc64ad_)(&job, &m.n, &m.ne, m.ip, m.irn, job == 1 ? NULL : m.a,
                                         &num, cperm, &liw, iw, &ldw, dw, icntl, info) == 0);
    CHECK(iw[liw] == GUARD && dw[ldw] == GUARD);
    return info[0];
}

static mc64_int run(mc64_int job) { return run_with(job, least_liw(job), least_ldw(job)); }

/* More pairs are better, then fewer zeros, and then a greater value. */
typedef struct {
    int pairs, zeros;
    double value;
} score;

static score no_pairs(int job) { return (score){0, 0, job == 2 || job == 3 ? INFINITY : 0}; }

static score with_pair(score s, int job, double size) {
    if (size < 0) return s;
    s.pairs++;
    if (job == 2 || job == 3) s.value = fmin(s.value, size);
    if (job == 4) s.value += size;
    if (job == 5 && size > 0) s.value += log(size);
    if (job == 5 && size == 0) s.zeros++;
    return s;
}

static bool is_better(score a, score b) {
    if (a.pairs != b.pairs) return a.pairs > b.pairs;
    return a.zeros != b.zeros ? a.zeros < b.zeros : a.value > b.value + 1e-9 * fabs(b.value) + 1e-9;
}

static bool can_beat(score claimed, int job, int row, unsigned used, score so_far) {
    if (row == m.n) return is_better(so_far, claimed);
    for (int col = 0; col < m.n; col++)
        if (!(used >> col & 1) && can_beat(claimed, job, row + 1, used | 1U << col,
                                           with_pair(so_far, job, size_at(row, col))))
            return true;
    return false;
}

static score score_of_answer(int job) {
    bool taken[MOST] = {false};
    score s = no_pairs(job);
    for (int row = 0; row < m.n; row++) {
        CHECK(cperm[row] >= 1 && cperm[row] <= m.n && !taken[cperm[row] - 1]);
        taken[cperm[row] - 1] = true;
        s = with_pair(s, job, size_at(row, cperm[row] - 1));
    }
    CHECK(s.pairs == num);
    return s;
}

/* For a whole permutation without zeros, these bounds prove that its product is the largest.
 * Gives the largest |logarithm|. */
static double check_scaling(void) {
    double largest = 0;
    for (mc64_int col = 0; col < m.n; col++) {
        CHECK(isfinite(dw[col]) && isfinite(dw[m.n + col]));
        largest = fmax(largest, fmax(fabs(dw[col]), fabs(dw[m.n + col])));
        for (mc64_int at = m.ip[col] - 1; at < m.ip[col + 1] - 1; at++) {
            if (m.a[at] == 0) continue;
            const mc64_int row = m.irn[at] - 1;
            const double scaled = log(fabs(m.a[at])) + dw[row] + dw[m.n + col];
            CHECK(scaled <= 1e-9 && (cperm[row] != col + 1 || scaled >= -1e-9));
        }
    }
    return largest;
}

static double random_value(int kind) {
    const double sign = random_below(2) ? 1 : -1;
    if (kind == 0) return sign * random_below(3);
    if (kind == 1) return sign * (1 + random_below(1000)) / 64;
    return random_below(8) ? sign * ldexp(1 + random_below(100), random_below(60) - 30) : 0;
}

static void against_exhaustive_search(void) {
    int singular = 0, with_zeros = 0;
    for (int round = 0; round < 600; round++) {
        const int side = 1 + round % SMALL, percent = 20 + random_below(80), kind = random_below(3);
        start_matrix();
        for (int col = 0; col < side; col++) {
            for (int at = 0, first = random_below(side); at < side; at++)
                if (random_below(100) < percent) add((first + at) % side, random_value(kind));
            end_column();
        }
        if (m.ne == 0) continue;
        static matrix before;
        before = m;
        for (int job = 1; job <= 5; job++) {
            const mc64_int code = run(job);
            const score claimed = score_of_answer(job);
            CHECK(code == (num < side) && info[1] == 0);
            CHECK(!can_beat(claimed, job, 0, 0, no_pairs(job)));
            if (job == 5) check_scaling();
            singular += num < side;
            with_zeros += claimed.zeros > 0;
        }
        CHECK(memcmp(before.ip, m.ip, sizeof m.ip) == 0 &&
              memcmp(before.irn, m.irn, sizeof m.irn) == 0);
        for (int at = 0; at < m.ne; at++) CHECK(before.a[at] == m.a[at]);
    }
    CHECK(singular > 100 && with_zeros > 20);
}

/* The diagonal is moved by `shift`, so that there is a whole permutation unless a column is
 * emptied. */
static void large_matrices(void) {
    for (int round = 0; round < 4; round++) {
        const bool singular = round % 2;
        start_matrix();
        for (int col = 0; col < MOST; col++) {
            for (int row = col + round, k = 0; k < 6 && !(singular && col == 9); k++) {
                add(row % MOST, ldexp(1 + random_below(100), random_below(20) - 10));
                row += 1 + random_below(MOST / 8);
            }
            end_column();
        }
        for (int job = 1; job <= 5; job++) {
            CHECK(run(job) == singular && num == MOST - singular);
            score_of_answer(job);
        }
        CHECK(check_scaling() < 15);
    }
}

static void bidiagonal(int side, double diagonal, double above) {
    start_matrix();
    for (int col = 0; col < side; col++) {
        add(col, diagonal);
        if (col > 0) add(col - 1, above);
        end_column();
    }
}

static void extreme_values(void) {
    /* Each step must be scaled by 1e10 more than the last, and centring halves the whole. */
    bidiagonal(11, 1, 1e10);
    CHECK(run(5) == 0 && fabs(check_scaling() - 5 * log(1e10)) < 1e-9);
    bidiagonal(41, 1, 1e10);
    CHECK(run(5) == 2 && num == 41 && fabs(check_scaling() - 20 * log(1e10)) < 1e-9);

    bidiagonal(2, 1e300, 1);
    m.a[0] = 1e-300;
    CHECK(run(5) == 0 && fabs(check_scaling() - log(1e300) / 2) < 1e-9);

    for (int job = 2; job <= 5; job++) {
        start_matrix();
        add(0, NAN), add(1, 2), end_column();
        add(0, -INFINITY), add(1, 1), end_column();
        CHECK(run(job) >= 0 && num == 2 && cperm[0] == 2 && cperm[1] == 1);
        bidiagonal(3, DBL_MAX, DBL_MAX);
        CHECK(run(job) == 0 && num == 3);
    }
}

#define REFUSED(call, code, detail) CHECK((call) == (code) && info[1] == (detail) && num == 0)

static void refusals(void) {
    bidiagonal(3, 1, 2);
    REFUSED(run_with(0, 99, 99), -1, 0);
    REFUSED(run_with(6, 99, 99), -1, 6);
    for (int job = 1; job <= 5; job++) {
        bidiagonal(3, 1, 2);
        const mc64_int liw = least_liw(job), ldw = least_ldw(job);
        REFUSED(run_with(job, liw - 1, ldw), -4, liw);
        if (ldw > 0) REFUSED(run_with(job, liw, ldw - 1), -5, ldw);

        /* Each is a place in the matrix, a wrong value for it, and the info that follows. */
        const struct {
            mc64_int *place, value, code, detail;
        } faults[] = {
            {&m.n, 0, -2, 0},      {&m.n, -5, -2, -5},    {&m.ne, 0, -3, 0},
            {&m.irn[1], 0, -6, 2}, {&m.irn[4], 4, -6, 3}, {&m.irn[2], 2, -7, 2},
            {&m.ip[0], 0, -6, 1},  {&m.ip[2], 1, -6, 2},  {&m.ip[1], 7, -6, 1},
            {&m.ip[3], 5, -6, 3},
        };
        for (size_t at = 0; at < sizeof faults / sizeof *faults; at++) {
            bidiagonal(3, 1, 2);
            *faults[at].place = faults[at].value;
            REFUSED(run_with(job, liw, ldw), faults[at].code, faults[at].detail);
        }
    }
    /* The length needed would wrap around. */
    const mc64_int most = (mc64_int)(UINT64_MAX >> (65 - 8 * sizeof most));
    m.n = most / 2;
    REFUSED(run_with(2, 99, 99), -4, most);
}

int main(void) {
    mc64_int icntl[11] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, GUARD};
    mc64id_(icntl);
    CHECK(memcmp(icntl, (mc64_int[11]){6, 6, -1, [10] = GUARD}, sizeof icntl) == 0);
    against_exhaustive_search();
    large_matrices();
    extreme_values();
    refusals();
    return 0;
}
