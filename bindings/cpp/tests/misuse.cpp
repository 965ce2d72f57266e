// What could go wrong without a word, and the forms and options that features.cpp leaves out.
// It is built without exceptions, and with the macros of windows.h.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#if __has_include(<mdspan>) && __cplusplus > 202002L
#include <mdspan>
#endif

#define min(a, b) a macro of windows.h
#define max(a, b) a macro of windows.h
#include <hungarian.hpp>
#if !defined(min) || !defined(max)
#error "the macros must be left as they were"
#endif
#undef min
#undef max

#include "check.hpp"

namespace h = hungarian;
using h::errc;
using table = std::vector<std::vector<std::int64_t>>;

static const double grid[3][3] = {{4, 1, 3}, {2, 0, 5}, {3, 2, 2}};
static const int whole[3][3] = {{4, 1, 3}, {2, 0, 5}, {3, 2, 2}};

/// Spoils its costs when it ends, so that reading them afterwards shows.
struct fading : std::vector<double> {
    using vector::vector;
    fading(const fading &) = default;
    ~fading() {
        for (volatile double &cost : *this) cost = NAN;
    }
};

static void temporaries_are_kept_alive() {
    const auto flat = h::row_major(fading{1, 2, 0, 5}, 2, 2);
    const auto nested = h::problem(std::array<fading, 2>{fading{1, 2}, fading{0, 5}});
    const auto sparse = h::csr(links{0, 2, 4}, links{0, 1, 0, 1}, fading{1, 2, 0, 5}, 2, 2);
    const auto inside = [] { return h::col_major(std::array<double, 4>{1, 0, 2, 5}, 2, 2); }();
    for (const auto &problem : {flat, nested, sparse, inside}) CHECK(h::solve(problem)->total == 2);
    const auto skipping = h::problem(grid).row_skip_costs(fading{0.5, 9, 9});
    CHECK(h::solve(skipping)->col_of_row == links{h::none, 1, 2});
}

static void a_reference_keeps_the_end_of_a_chain() {
    const auto &greatest = h::problem(std::array<fading, 2>{fading{1, 2}, fading{0, 5}}).maximize();
    auto &&limited = h::row_major(fading{1, 2, 0, 5}, 2, 2).with_duals().cost_limit(0.5);
    auto &&solver = h::solver().threads(2).progress([](h::index, h::index) { return true; });
    CHECK(solver.solve(greatest)->total == 6 && solver.solve(limited)->pairs == 1);
}

static void rows_are_read_where_they_lie_at_the_call() {
    std::vector<std::vector<float>> rows = {{1, 2}, {0, 5}};
    const h::problem view(rows);
    rows[1] = std::vector<float>{7, 5};
    CHECK(h::solve(view)->total == 6);
    rows[1].pop_back();
    CHECK(h::solve(view).code() == errc::invalid_argument);

    const int *starts[] = {whole[2], whole[0]};
    CHECK(h::solve(h::row_pointers(starts, 2, 3))->col_of_row == links{2, 1});
    CHECK(h::solve(table(2))->col_of_row == links{h::none, h::none});
    const std::vector<std::vector<short>> narrow = {{1, h::forbidden<short>}, {0, 5}};
    CHECK(h::solve(h::problem<std::int64_t>(narrow))->total == 6);
}

/// The part of std::mdspan that the header uses, for libraries that have none.
struct strided_view {
    const double *first;
    std::size_t extents[2], strides[2];
    static constexpr std::size_t rank() { return 2; }
    const double *data_handle() const { return first; }
    std::size_t extent(std::size_t side) const { return extents[side]; }
    std::size_t stride(std::size_t side) const { return strides[side]; }
};

static void an_mdspan_is_a_matrix() {
    CHECK(h::solve(strided_view{grid[0], {2, 3}, {6, 1}})->col_of_row == links{1, 2});
#ifdef __cpp_lib_mdspan
    CHECK(h::solve(std::mdspan(grid[0], 2, 3))->total == 3);
    using by_column = std::mdspan<const int, std::extents<int, 3, 2>, std::layout_left>;
    CHECK(h::solve(by_column(whole[0]))->row_of_col == links{1, 0});
#endif
}

static void integer_costs_take_an_infinite_limit() {
    const int ban = h::forbidden<int>, holes[2][2] = {{1, ban}, {0, ban}};
    CHECK(h::solve(h::problem(holes).cost_limit(INFINITY))->col_of_row == links{h::none, 0});
    const std::int64_t most = h::forbidden<std::int64_t>, dear[2][2] = {{-9, 0}, {most - 1, most}};
    CHECK(h::solve(h::problem(dear).cost_limit(HUGE_VAL))->pairs == 2);
    CHECK(h::solve(h::problem(whole).cost_limit(1e30))->total == 5);
    CHECK(h::solve(h::problem(whole).cost_limit(UINT64_MAX))->total == 5);
    CHECK(h::solve(h::problem(whole).cost_limit(-INFINITY))->pairs == 0);
    CHECK(h::solve(h::problem(whole).cost_limit(-INFINITY).maximize())->total == 11);
    CHECK(h::solve(h::problem(whole).cost_limit(NAN)).code() == errc::invalid_argument);
}

static void a_huge_k_means_all() {
    for (const h::index k : {h::index{1} << 31, h::index{1} << 40, h::all})
        CHECK(h::solver().k_best(grid, k)->size() == 6);
    // So many rows leave room for few assignments in the first round.
    const h::index rows = 40000;
    links offsets{0}, cols;
    for (h::index row = 0; row < rows; ++row) {
        cols.push_back(row);
        if (row < 8) cols.push_back(row ^ 1);
        offsets.push_back(static_cast<h::index>(cols.size()));
    }
    const auto swaps = h::csr(offsets, cols, std::vector<float>(cols.size()), rows, rows);
    CHECK(h::solver().k_best(swaps, h::all)->size() == 16);
}

static void failures_and_work_are_described() {
    const auto failed = h::solve(h::csr(links{1, 1}, links{0}, std::vector<double>{1}, 1, 1));
    CHECK(failed.code() == errc::invalid_argument && std::strstr(failed.reason(), "offsets"));
    CHECK(failed.message().find(failed.reason()) != std::string::npos);
    const double bad[1][2] = {{1, NAN}};
    const auto unranked = h::solver().k_best(bad, 2);
    CHECK(unranked.reason() && unranked.col() == 1);
    CHECK(h::verify(bad, {{0}, {}, {1}, {0, 0}, 1, 1}).col() == 1);
    h::solver solver;
    const std::string before = solver.statistics();
    CHECK(solver.solve(grid) && solver.statistics() != before);
}

static void the_pair_list_names_the_chosen_pairs() {
    const auto best = h::solve(h::problem(grid).cost_limit(2.5).with_pair_list()).value();
    CHECK(best.pair_rows == links{1, 2} && best.pair_cols == links{1, 2});
    CHECK(h::solve(grid)->pair_rows.empty());
}

int main() {
    temporaries_are_kept_alive();
    a_reference_keeps_the_end_of_a_chain();
    rows_are_read_where_they_lie_at_the_call();
    an_mdspan_is_a_matrix();
    integer_costs_take_an_infinite_limit();
    a_huge_k_means_all();
    failures_and_work_are_described();
    the_pair_list_names_the_chosen_pairs();
}
