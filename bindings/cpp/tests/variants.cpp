// Points, the smallest duals, capacities and fractional limits.
#include "check.hpp"

#include <array>

namespace h = hungarian;
using h::errc;

static void points_cost_their_distance() {
    const std::vector<float> here = {0, 0, 5, 5}, there = {5, 6, 3, 4, 90, 90};
    const auto best = h::solve(h::points(here, there, 2, h::metric::euclidean)).value();
    CHECK(best.col_of_row == links{1, 0} && best.total == 6);
    const std::vector<std::array<int, 2>> from = {{0, 0}, {5, 5}};
    const int to[2][2] = {{5, 6}, {3, 4}};
    CHECK(h::solve(h::points(from, to, h::metric::squared))->total == 26);
    CHECK(h::solve(h::points(from, to, h::metric::manhattan))->total == 8);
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

int main() {
    points_cost_their_distance();
    the_smallest_duals_are_second_prices();
}
