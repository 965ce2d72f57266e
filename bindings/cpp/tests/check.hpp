#ifndef CHECK_HPP
#define CHECK_HPP

#include <hungarian.hpp>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <numeric>

#define CHECK(...)                                                                                 \
    ((__VA_ARGS__) ? void()                                                                        \
                   : (std::printf("%s:%d: %s\n", __FILE__, __LINE__, #__VA_ARGS__), std::exit(1)))

using links = std::vector<hungarian::index>;

/// The total of every assignment of rows <= cols, least first, by exhaustive search.
template <class Cost> std::vector<double> all_totals(int rows, int cols, Cost cost) {
    std::vector<int> order(static_cast<std::size_t>(cols));
    std::iota(order.begin(), order.end(), 0);
    std::vector<double> totals;
    do {
        double total = 0;
        for (int row = 0; row < rows; ++row)
            total += static_cast<double>(cost(row, order[static_cast<std::size_t>(row)]));
        totals.push_back(total);
        std::reverse(order.begin() + rows, order.end());
    } while (std::next_permutation(order.begin(), order.end()));
    std::sort(totals.begin(), totals.end());
    return totals;
}

#endif
