// A caller of all five pasted files, and of the library beside them. Answers are compared with
// exhaustive search.
#include <algorithm>
#include <climits>
#include <cmath>
#include <numeric>
#include <utility>

#include "Hungarian.h"
#include "check.h"
#include "hungarian.h"
#include "lap.h"
#include "lapjv.h"
#include "rectangular_lsap.h"

template <class T> using matrix = vector<vector<T>>;

template <class T> vector<T *> rows_of(matrix<T> &costs) {
    vector<T *> rows;
    for (vector<T> &line : costs) rows.push_back(line.data());
    return rows;
}

template <class T> matrix<T> random_matrix(int rows, int cols, const vector<T> &values) {
    matrix<T> costs(rows, vector<T>(cols));
    for (vector<T> &line : costs)
        for (T &value : line) value = values[random_below(static_cast<int>(values.size()))];
    return costs;
}

// Minus the number of pairs with a finite cost, and their total. Less is better.
using score = pair<int, double>;

template <class T> score score_of(const matrix<T> &costs, const vector<int> &col_of_row) {
    score result(0, 0);
    for (size_t i = 0; i < costs.size(); i++) {
        const size_t j = col_of_row[i];
        if (j < costs[i].size() && std::isfinite(costs[i][j]))
            result = score(result.first - 1, result.second + costs[i][j]);
    }
    return result;
}

template <class T> score best_score(const matrix<T> &costs) {
    vector<int> order(max(costs.size(), costs.empty() ? 0 : costs[0].size()));
    iota(order.begin(), order.end(), 0);
    score best = score_of(costs, order);
    while (next_permutation(order.begin(), order.end())) best = min(best, score_of(costs, order));
    return best;
}

void check_inverse(const vector<int> &x, const vector<int> &y) {
    for (size_t i = 0; i < x.size(); i++) CHECK(y.at(x[i]) == static_cast<int>(i));
}

const vector<double> finite_costs = {-3, 0, 0.25, 1, 2, 2.5, 7, 40, 1e6};
const vector<double> any_costs = {-1, 0, 0.5, 3, 9, HUGE_VAL, HUGE_VAL, NAN, -HUGE_VAL};
const vector<int> small_ints = {-4, 0, 1, 2, 5, 9, 30, 1000};
const vector<int> extreme_ints = {0, 1, INT_MAX - 2, INT_MAX - 1, INT_MAX, INT_MAX};

void hungarian_algorithm(matrix<double> costs) {
    vector<int> assignment(9, 9);
    const double total = HungarianAlgorithm().Solve(costs, assignment);
    CHECK(assignment.size() == costs.size());
    const score best = best_score(costs);
    CHECK(score_of(costs, assignment) == best && total == best.second);
    CHECK(count(assignment.begin(), assignment.end(), -1) == int(costs.size()) + best.first);
    for (const int j : assignment)
        CHECK(j < 0 || count(assignment.begin(), assignment.end(), j) == 1);
}

void lapjv(matrix<double> costs) {
    const size_t n = costs.size();
    vector<int> x(n), y(n);
    vector<double *> rows = rows_of(costs);
    CHECK((random_below(2) ? lapjv_internal(uint_t(n), rows.data(), x.data(), y.data())
                           : byte_track::lapjv_internal(n, rows.data(), x.data(), y.data())) == 0);
    check_inverse(x, y);
    CHECK(score_of(costs, x) == best_score(costs));
}

// Padded as trackers do it, and then with any one cost changed.
void padded_lapjv(int rows, int cols, const vector<double> &values) {
    const double halves[] = {0, 0.25, 1, 20, -0.5, HUGE_VAL}, half = halves[random_below(6)];
    const int n = rows + cols;
    matrix<double> costs = random_matrix(n, n, values);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            if (i >= rows || j >= cols) costs[i][j] = i >= rows && j >= cols ? 0 : half;
    lapjv(costs);
    if (n == 0) return;
    const int changed = random_below(n * n);
    costs[changed / n][changed % n] = random_below(2) ? -100 : 100;
    lapjv(costs);
}

template <class T> void jonker(matrix<T> costs) {
    const int n = static_cast<int>(costs.size());
    vector<int> x(n), y(n);
    vector<T> u(n, 9), v(n, 9);
    const T total = lap(n, rows_of(costs).data(), x.data(), y.data(), u.data(), v.data());
    check_inverse(x, y);
    const score best = best_score(costs);
    CHECK(score_of(costs, x) == best);
    if (-best.first < n) {
        CHECK(!std::isfinite(total) && u == vector<T>(n) && v == u);
        return;
    }
    CHECK(total == min<double>(best.second, INT_MAX));
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            const double slack = double(costs[i][j]) - u[i] - v[j];
            CHECK(!std::isfinite(costs[i][j]) || (slack > -1e-6 && (j != x[i] || slack < 1e-6)));
        }
}

void stachniss(matrix<int> costs, int cols, int mode) {
    const int rows = static_cast<int>(costs.size()), n = max(rows, cols);
    hungarian_problem_t p;
    CHECK(hungarian_init(&p, rows_of(costs).data(), rows, cols, mode) == n);
    CHECK(p.num_rows == n && p.num_cols == n);
    matrix<double> padded(n, vector<double>(n));
    double greatest = 0, least = 0;
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < cols; j++) {
            padded[i][j] = mode == HUNGARIAN_MODE_MAXIMIZE_UTIL ? -1.0 * costs[i][j] : costs[i][j];
            greatest = max<double>(greatest, costs[i][j]);
            least = min<double>(least, costs[i][j]);
        }
    for (int i = 0; i < n && greatest - least <= INT_MAX; i++)
        for (int j = 0; j < n; j++) CHECK(p.cost[i][j] == padded[i][j] + mode * greatest);

    // The second solve is of the reduced costs, which have the same answers.
    for (int round = 0; round < 2; round++) {
        matrix<int> held;
        for (int i = 0; i < n; i++) held.emplace_back(p.cost[i], p.cost[i] + n);
        CHECK(hungarian_solve(&p) ==
              max<double>(INT_MIN, min<double>(best_score(held).second, INT_MAX)));
        vector<int> x(n), y(n);
        for (int i = 0; i < n; i++) {
            CHECK(count(p.assignment[i], p.assignment[i] + n, HUNGARIAN_NOT_ASSIGNED) == n - 1);
            x[i] = int(find(p.assignment[i], p.assignment[i] + n, HUNGARIAN_ASSIGNED) -
                       p.assignment[i]);
            y.at(x[i]) = i;
            CHECK(p.cost[i][x[i]] == 0 && *min_element(p.cost[i], p.cost[i] + n) == 0);
        }
        check_inverse(x, y);
        CHECK(score_of(padded, x) == best_score(padded));
    }
    hungarian_free(&p);
    CHECK(!p.cost && !p.assignment);
}

void scipy(const matrix<double> &costs, int cols, bool maximize) {
    const int rows = static_cast<int>(costs.size()), pairs = min(rows, cols);
    vector<double> flat;
    bool invalid = false;
    for (const vector<double> &line : costs)
        for (const double value : line) {
            flat.push_back(maximize ? -value : value);
            invalid = invalid || !(value > -HUGE_VAL);
        }
    vector<int64_t> a(pairs), b(pairs);
    const int status = solve_rectangular_linear_sum_assignment(rows, cols, flat.data(), maximize,
                                                               a.data(), b.data());
    const score best = best_score(costs);
    CHECK(status == (invalid ? -2 : -best.first < pairs ? -1 : 0));
    if (status != 0) return;
    vector<int> x(rows, -1);
    for (int k = 0; k < pairs; k++) {
        CHECK((k == 0 || a[k - 1] < a[k]) && count(b.begin(), b.end(), b[k]) == 1);
        x.at(static_cast<size_t>(a[k])) = static_cast<int>(b[k]);
    }
    CHECK(score_of(costs, x) == best);
}

void edges() {
    matrix<double> ragged = {{1, 2}, {3}};
    vector<int> assignment;
    CHECK(std::isnan(HungarianAlgorithm().Solve(ragged, assignment)));
    CHECK(assignment == vector<int>(2, -1));

    double huge[] = {1e308, 1.5e308, 1.5e308, 1e308}, total;
    int64_t a[2], b[2];
    CHECK(solve_rectangular_linear_sum_assignment(2, 2, huge, true, a, b) == 0 && b[0] == 1);
    CHECK(solve_rectangular_linear_sum_assignment(-1, 2, huge, true, a, b) == -2);
    CHECK(hungarian_solve_f64(1, 2, huge, a, &total) == HUNGARIAN_OK && total == 1e308);
}

int main() {
    for (int round = 0; round < 900; round++) {
        const int rows = round % 6, cols = round / 6 % 6, mode = random_below(2);
        const vector<double> &values = random_below(2) ? finite_costs : any_costs;
        const vector<int> &ints = random_below(2) ? small_ints : extreme_ints;
        hungarian_algorithm(random_matrix(rows, cols, values));
        lapjv(random_matrix(rows, rows, values));
        padded_lapjv(rows % 4, cols % 4, values);
        jonker(random_matrix(rows, rows, values));
        jonker(random_matrix(rows, rows, ints));
        stachniss(random_matrix(rows, cols, ints), cols, mode);
        stachniss(random_matrix<int>(rows, cols, {INT_MIN, -7, 3, INT_MAX}), cols, mode);
        scipy(random_matrix(rows, cols, values), cols, mode);
        scipy(random_matrix<double>(rows, cols, {1, 2, 5, HUGE_VAL, HUGE_VAL}), cols, mode);
    }
    edges();
}
