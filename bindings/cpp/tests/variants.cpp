// Points, the smallest duals, capacities, amounts and fractional limits.
#include "check.hpp"

#include <array>
#include <random>

namespace h = hungarian;
using h::errc;

static const double grid[3][3] = {{4, 1, 3}, {2, 0, 5}, {3, 2, 2}};

static void points_cost_their_distance() {
    const std::vector<float> here = {0, 0, 5, 5}, there = {5, 6, 3, 4, 90, 90};
    const auto best = h::solve(h::points(here, there, 2, h::metric::euclidean)).value();
    CHECK(best.col_of_row == links{1, 0} && best.total == 6);
    const std::vector<std::array<int, 2>> from = {{0, 0}, {5, 5}};
    const int to[2][2] = {{5, 6}, {3, 4}};
    CHECK(h::solve(h::points(from, to, h::metric::squared))->total == 26);
    CHECK(h::solve(h::points(from, to, h::metric::manhattan))->total == 8);
    CHECK(h::solve(h::points(from, to, h::metric::chebyshev))->total == 5);
    const double east[1][2] = {{0, 1}}, west[1][2] = {{0, -1}};
    CHECK(h::solve(h::points(east, west, h::metric::cosine))->total == 2);
    CHECK(h::solve(h::points(here, there, 2, h::metric::great_circle)).code() ==
          errc::invalid_cost);
    CHECK(h::solve(h::points(from, to, h::metric::euclidean)).code() == errc::unsupported);
    CHECK(h::solve(h::points(here, there, 3, h::metric::squared)).code() == errc::invalid_argument);
    const int deep[1][3] = {{1, 2, 3}};
    CHECK(h::solve(h::points(from, deep, h::metric::squared)).code() == errc::invalid_argument);
    const decltype(from) nowhere;
    CHECK(h::solve(h::points(from, nowhere, h::metric::squared))->col_of_row.size() == 2);
    CHECK(h::solve(h::points(nowhere, nowhere, h::metric::squared))->pairs == 0);
}

static void the_smallest_duals_are_second_prices() {
    const double bids[2][2] = {{10, 0}, {7, 0}};
    CHECK(h::solve(h::problem(bids).maximize().smallest_duals())->col_duals ==
          std::vector<double>{7, 0});
}

static void capacities_bound_each_line() {
    h::solution<double> best;
    std::vector<char> memory(h::memory_needed_for_pairs(3, 3, 0, 3).value());
    h::solver solver(memory.data(), memory.size());
    const auto twice = h::problem(grid).row_max_pairs(2).col_max_pairs({1, 2, 0}).warm_start(best);
    for (int round = 0; round < 2; ++round) {
        CHECK(solver.solve_into(twice, best) && h::verify(twice, best));
        CHECK(best.pair_rows == links{0, 1, 1} && best.pair_cols == links{1, 0, 1});
        CHECK(best.total == 3 && best.col_of_row.empty() && best.row_of_col.empty());
    }
    best.col_duals[0] += 9;
    CHECK(h::verify(twice, best).code() == errc::not_optimal);

    const std::vector<unsigned> least = {2, 0, 0};
    const auto shared = h::solve(h::problem(grid).col_max_pairs(SIZE_MAX).col_min_pairs(least));
    CHECK(shared->col_of_row == links{1, 0, 0} && shared->row_of_col.empty());
    CHECK(h::solve(h::problem(grid).row_min_pairs(1).cost_limit(0))->total == 5);
    CHECK(h::solve(h::problem(grid).row_max_pairs({1, 1})).code() == errc::invalid_argument);

    const double no = h::forbidden<double>, crowded[3][2] = {{1, no}, {2, no}, {3, no}};
    const auto queue = h::problem(crowded).col_max_pairs(2);
    CHECK(h::solve(queue).code() == errc::infeasible);
    const auto lines = solver.cover(queue).value();
    CHECK(lines.matching.pair_cols == links{0, 0} && lines.col_in_cover[0]);
}

static void the_number_of_pairs_may_be_fixed() {
    const auto two = h::problem(grid).fixed_pairs(2).with_duals();
    const auto best = h::solve(two).value();
    CHECK(best.total == 2 && best.col_of_row == links{h::none, 1, 2} && h::verify(two, best));
    const auto nothing = h::problem(grid).fixed_pairs(0).with_duals();
    CHECK(h::verify(nothing, h::solve(nothing).value()));
    CHECK(h::solve(h::problem(grid).fixed_pairs(4)).code() == errc::infeasible);
}

static void a_long_pair_list_gets_its_room() {
    const auto every = h::row_major(std::vector<double>(10000, 1), 100, 100)
                           .row_max_pairs(h::all)
                           .col_max_pairs(h::all);
    CHECK(h::solve(every)->pair_rows.size() == 10000);
    CHECK(h::solver().solve_batch(std::vector{every})[0]->pair_cols.size() == 10000);
}

/// The least sum of (cost - limit) over any number of pairs, by exhaustive search.
static double least_under(const int (*costs)[5], int rows, double limit, int taken = 0) {
    if (rows == 0) return 0;
    double least = least_under(costs + 1, rows - 1, limit, taken);
    for (int col = 0; col < 5; ++col) {
        if (taken & 1 << col) continue;
        const double rest = least_under(costs + 1, rows - 1, limit, taken | 1 << col);
        least = std::fmin(least, costs[0][col] - limit + rest);
    }
    return least;
}

static void integer_costs_take_a_fractional_limit() {
    std::mt19937 random(1);
    for (int trial = 0; trial < 500; ++trial) {
        int costs[5][5], gains[5][5];
        for (int at = 0; at < 25; ++at) {
            costs[at / 5][at % 5] = static_cast<int>(random() % 7) - 3;
            gains[at / 5][at % 5] = -costs[at / 5][at % 5];
        }
        const double limit = trial % 4 - 2.75, least = least_under(costs, 5, limit);
        const auto found = h::solver().solve_batch(std::vector{
            h::problem(costs).cost_limit(limit), h::problem(gains).cost_limit(-limit).maximize()});
        CHECK(double(found[0]->total) - limit * double(found[0]->pairs) == least);
        CHECK(double(found[1]->total) + limit * double(found[1]->pairs) == -least);
    }
    const int one[1][1] = {{2}};
    CHECK(h::solve(h::problem(one).cost_limit(2.5).with_duals()).code() == errc::unsupported);
    CHECK(h::solver().k_best(h::problem(one).cost_limit(2.5), 2).code() == errc::unsupported);
}

static void amounts_are_moved() {
    using whole = std::vector<std::int64_t>;
    const int costs[2][3] = {{1, 2, 6}, {4, 3, 1}};
    const whole depots = {30, 20};
    const auto shipping = h::problem(costs).amounts(depots, whole{15, 15, 15});
    h::solution<std::int64_t> best;
    std::vector<char> memory(h::memory_needed(2, 3).value());
    h::solver solver(memory.data(), memory.size());
    for (int round = 0; round < 2; ++round) {
        CHECK(solver.solve_into(h::problem(shipping).warm_start(best), best));
        CHECK(best.pair_rows == links{0, 0, 1} && best.pair_cols == links{0, 1, 2});
        CHECK(best.pair_amounts == whole{15, 15, 15} && best.col_of_row.empty());
        CHECK(best.total == 60 && best.moved == 45 && h::verify(shipping, best));
    }
    best.pair_amounts[0] = 14;
    CHECK(h::verify(shipping, best).code() == errc::not_optimal);
    best.pair_amounts.pop_back();
    CHECK(h::verify(shipping, best).code() == errc::invalid_argument);
    CHECK(solver.solve_into(costs, best) && best.pair_amounts.empty() && best.moved == 2);

    const auto each = h::solver().solve_batch(
        std::vector{h::problem(shipping).fixed_amount(31), h::problem(shipping).cost_limit(0),
                    h::problem(shipping).fixed_amount(46), h::problem(shipping).cost_limit(1.5),
                    h::problem(costs).amounts(depots, depots),
                    h::problem(costs).amounts(depots, whole{1, -1, 1})});
    CHECK(each[0]->total == 32 && each[1]->moved == 0 && each[2].code() == errc::infeasible);
    CHECK(each[3].code() == errc::unsupported && each[4].code() == errc::invalid_argument);
    CHECK(each[5].code() == errc::invalid_argument && each[5].col() == 1);
    CHECK(h::solver().k_best(shipping, 2).code() == errc::unsupported);

    const std::vector<double> here = {0, 1}, there = {3}, halves = {0.5, 0.5}, one = {1};
    const auto merging = h::points(here, there, 1, h::metric::euclidean).amounts(halves, one);
    CHECK(h::solve(merging)->total == 2.5 && h::solver().cover(merging)->matching.moved == 1);
    const auto nothing = h::problem(merging).fixed_amount(0).with_duals();
    CHECK(h::verify(nothing, h::solve(nothing).value()));
}

int main() {
    points_cost_their_distance();
    the_smallest_duals_are_second_prices();
    capacities_bound_each_line();
    the_number_of_pairs_may_be_fixed();
    amounts_are_moved();
    a_long_pair_list_gets_its_room();
    integer_costs_take_a_fractional_limit();
}
