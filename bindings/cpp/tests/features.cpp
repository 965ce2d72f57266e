// Built both with and without exceptions.
#include "check.hpp"

#include <array>
#include <cmath>
#include <cstring>
#include <random>
#include <stdexcept>

namespace h = hungarian;
using h::errc;

static std::size_t allocations = 0;
void *operator new(std::size_t bytes) { return ++allocations, std::malloc(bytes); }
void operator delete(void *block) noexcept { std::free(block); }
void operator delete(void *block, std::size_t) noexcept { std::free(block); }

static const double grid[3][3] = {{4, 1, 3}, {2, 0, 5}, {3, 2, 2}};
static const double inf = h::forbidden<double>;

/// Takes far longer than any test waits for it.
static h::problem<double> slow() {
    return h::on_demand(4000, 4000, [](h::index row, h::span<double> out) {
        for (h::index col = 0; col < out.size(); ++col) out[col] = static_cast<double>(row * col);
    });
}

template <class E> static void every_layout_gives_the_optimum() {
    std::mt19937 random(1);
    for (int trial = 0; trial < 20; ++trial) {
        E cells[3][5];
        std::vector<E> by_row, by_col(15);
        std::vector<std::vector<E>> nested(3);
        for (std::size_t at = 0; at < 15; ++at) {
            const auto cost = static_cast<E>(random() % 100);
            cells[at / 5][at % 5] = by_col[at % 5 * 3 + at / 5] = cost;
            by_row.push_back(cost);
            nested[at / 5].push_back(cost);
        }
        const auto totals = all_totals(3, 5, [&](int row, int col) { return cells[row][col]; });
        const std::vector<int> row_starts = {0, 5, 10, 15},
                               cols = {0, 1, 2, 3, 4, 0, 1, 2, 3, 4, 0, 1, 2, 3, 4};
        const std::vector<std::size_t> col_starts = {0, 3, 6, 9, 12, 15},
                                       rows = {0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2};
        for (auto problem :
             {h::problem(cells), h::problem(nested), h::row_major(by_row, 3, 5),
              h::row_major(by_row.data(), 3, 5), h::col_major(by_col, 3, 5),
              h::col_major(by_col.data(), 3, 5), h::strided(by_row.data(), 3, 5, 5, 1),
              h::csr(row_starts, cols, by_row, 3, 5), h::csc(col_starts, rows, by_col, 3, 5)}) {
            const auto best = h::solve(problem).value();
            E sum = 0;
            for (std::size_t row = 0; row < 3; ++row) {
                sum += cells[row][best.col_of_row[row]];
                CHECK(best.row_of_col[std::size_t(best.col_of_row[row])] == h::index(row));
            }
            CHECK(double(sum) == totals.front() && double(best.total) == totals.front());
            CHECK(best.pairs == 3 && best.row_duals.empty());
            CHECK(double(h::solve(problem.maximize())->total) == totals.back());
        }
    }
    const E ban = h::forbidden<E>, low = h::forbidden_when_maximizing<E>;
    const std::array<std::array<E, 2>, 2> banned = {{{1, ban}, {2, ban}}};
    CHECK(h::solve(banned).code() == errc::infeasible);
    const std::vector<std::vector<E>> lowest = {{1, low}, {2, low}};
    CHECK(h::solve(h::problem(lowest).maximize()).code() == errc::infeasible);
}

static void options_change_the_objective() {
    CHECK(h::solve(h::strided(&grid[2][0], 3, 3, -3, 1))->col_of_row == links{2, 0, 1});
    CHECK(h::solve(h::problem(grid).cost_limit(1.5))->col_of_row == links{h::none, 1, h::none});
    const std::vector<double> skips = {0.5, 9, 9}, col_skips = {0, 0, 9};
    CHECK(h::solve(h::problem(grid).row_skip_costs(skips))->col_of_row == links{h::none, 1, 2});
    CHECK(h::solve(h::problem(grid).col_skip_costs(col_skips))->row_of_col[2] == 2);
    const double holes[2][2] = {{1, NAN}, {0, inf}};
    CHECK(h::solve(h::problem(holes).nan_forbids().partial())->col_of_row == links{h::none, 0});
    CHECK(h::solve(std::vector<std::vector<int>>{})->pairs == 0);
}

static void failures_are_statuses() {
    const double bad[2][2] = {{1, 2}, {NAN, 4}};
    const auto failed = h::solve(bad);
    CHECK(!failed && failed.code() == errc::invalid_cost && failed.row() == 1 && failed.col() == 0);
    CHECK(failed.message().find("row 1, column 0") != std::string::npos);

    const std::vector<double> five(5);
    const std::vector<int> starts = {0, 1}, indices = {0};
    const std::vector<std::vector<double>> ragged = {{1, 2}, {3}};
    for (const auto &flawed :
         {h::row_major(five, 2, 3), h::col_major(five, -1, -5), h::problem(ragged),
          h::strided(five.data(), 9, 9, 0, 0), h::problem(grid).row_skip_costs(five),
          h::problem(grid).col_skip_costs(five), h::csr(starts, indices, five, 1, 5),
          h::csc(starts, indices, h::span<const double>(five.data(), 1), 1, 5),
          h::problem(grid).partial().cost_limit(1)})
        CHECK(h::solve(flawed).code() == errc::invalid_argument);
    CHECK(h::solve(h::strided(five.data(), 1LL << 40, 1, 0, 1)).code() == errc::out_of_memory);

    const std::int64_t big = h::forbidden<std::int64_t> - 1,
                       huge[2][2] = {{big, big - 1}, {big - 1, big}};
    const auto overflowed = h::solve(huge);
    CHECK(overflowed.code() == errc::overflow && overflowed.unchecked().col_of_row == links{1, 0});
}

static void other_questions() {
    h::solver solver;
    const auto ranking = solver.k_best(grid, 10).value();
    const auto totals = all_totals(3, 3, [](int row, int col) { return grid[row][col]; });
    CHECK(ranking.size() == 6 && ranking[5].col_of_row == links{0, 2, 1});
    for (std::size_t rank = 0; rank < 6; ++rank) CHECK(ranking[rank].total == totals[rank]);
    CHECK(solver.k_best(grid, -1).code() == errc::invalid_argument);
    CHECK(solver.k_best(grid, INT64_MAX).code() == errc::out_of_memory);

    const int uneven[2][2] = {{0, 6}, {6, 9}};
    CHECK(solver.solve(uneven)->total == 9 && solver.bottleneck(uneven)->total == 12);

    const double crowded[3][3] = {{1, inf, inf}, {2, inf, inf}, {3, 4, 5}};
    const auto lines = solver.cover(crowded).value();
    CHECK(lines.matching.pairs == 2 && lines.row_in_cover == std::vector<std::uint8_t>{0, 0, 1});
    CHECK(lines.col_in_cover == std::vector<std::uint8_t>{1, 0, 0});
}

static void branching() {
    int costs[2][2] = {{1, 5}, {3, 2}};
    h::solver solver;
    h::solution<std::int64_t> node;
    CHECK(solver.solve_into(h::problem(costs).resume(node), node) && node.total == 3);
    costs[0][0] = h::forbidden<int>;
    CHECK(solver.solve(h::problem(costs).resume(node).cutoff(8)).code() == errc::cut_off);
    CHECK(solver.statistics().find("resumed") != std::string::npos);
    CHECK(solver.solve_into(h::problem(costs).resume(node).cutoff(9), node) && node.total == 8);
    CHECK(h::verify(costs, node));
    CHECK(solver.k_best(h::problem(grid).cutoff(7), h::all)->size() == 3);
}

static void subsets() {
    const double costs[2][2] = {{-5, -1}, {-2, -4}};
    const auto gated = h::problem(costs).cost_limit(0);
    h::solver solver;
    const auto best = solver.k_best_subsets(gated, {{0, {true, false}}, {3}}, h::all).value();
    CHECK(best.size() == 3 + 7 && best[0].subset == 1 && best[0].objective == -6);
    CHECK(best[1].subset == 0 && best[1].col_of_row == links{0, h::none});
    CHECK(solver.k_best_subsets(gated, {{0, {true}}}, 1).code() == errc::invalid_argument);
}

static void proofs_and_classic_methods() {
    auto proof = h::solve(h::problem(grid).with_duals()).value();
    CHECK(h::verify(grid, proof));
    proof.row_duals[0] += 1;
    CHECK(h::verify(grid, proof).code() == errc::not_optimal);
    CHECK(h::verify(grid, h::solve(grid).value()).code() == errc::invalid_argument);

    const int whole[3][3] = {{4, 1, 3}, {2, 0, 5}, {3, 2, 2}};
    for (auto method : {h::method::kuhn, h::method::munkres, h::method::potentials,
                        h::method::dinic_kronrod_sorted, h::method::dinic_kronrod}) {
        std::int64_t bound = 0;
        const auto found = h::classic(method, whole, [&](const auto &stage) {
            CHECK(stage.col_of_row.size() == 3);
            bound = std::accumulate(stage.row_duals.begin(), stage.row_duals.end(), 0L) +
                    std::accumulate(stage.col_duals.begin(), stage.col_duals.end(), 0L);
        });
        CHECK(found->col_of_row == links{1, 0, 2} && bound == 5);
        CHECK(h::classic(method, std::vector<std::vector<float>>{{1, 2}, {0, 5}})->total == 2);
    }
}

static void batches_keep_their_statuses_apart() {
    const double banned[1][1] = {{inf}};
    const std::vector<double> five(5);
    const std::vector<std::vector<double>> nested = {{7, 3}};
    const std::vector batch = {h::problem(grid), h::problem(banned), h::row_major(five, 2, 2),
                               h::problem(nested)};
    h::solver solver;
    const auto results = solver.threads(3).solve_batch(batch);
    CHECK(results[0]->total == 5 && results[1].code() == errc::infeasible);
    CHECK(results[2].code() == errc::invalid_argument && results[3]->col_of_row == links{1});
    CHECK(solver.threads(0).solve_batch(batch)[0].code() == errc::invalid_argument);
    CHECK(solver.threads(1).solve_batch(std::vector<h::problem<double>>{}).empty());
}

static void a_warm_loop_in_fixed_memory_allocates_nothing() {
    std::vector<char> memory(h::memory_needed(3, 3).value());
    h::solver solver(memory.data(), memory.size());
    h::solution<double> match;
    CHECK(solver.solve_into(h::problem(grid).warm_start(match), match));
    const std::size_t before = allocations;
    CHECK(solver.solve_into(h::problem(grid).warm_start(match), match));
    CHECK(allocations == before && match.total == 5 && h::verify(grid, match));
    CHECK(solver.threads(2).solve(grid).code() == errc::unsupported);
    CHECK(h::solver(memory.data(), 1).solve(grid).code() == errc::out_of_memory);

    const double smaller[2][2] = {{1, 2}, {0, 5}};
    CHECK(h::solve(h::problem(smaller).warm_start(match))->total == 2);
    CHECK(h::solve(h::problem(smaller).warm_start(match).partial())->total == 2);
    // Only hints that reach the library can be refused.
    CHECK(h::solver().k_best(h::problem(grid).warm_start(match), 1).code() == errc::unsupported);
}

static void long_calls_can_be_stopped() {
    h::solver solver;
    int reports = 0;
    solver.progress([&](h::index done, h::index total) { return done <= total && ++reports < 2; });
    h::solver moved = std::move(solver);
    CHECK(moved.solve(slow()).code() == errc::cancelled && reports == 2);
    moved.progress(nullptr).time_limit(std::chrono::milliseconds(1));
    CHECK(moved.solve(slow()).code() == errc::cancelled);
    CHECK(moved.time_limit({}).level(h::vector_level::portable).solve(grid)->total == 5);
    CHECK(h::solve(h::on_demand<std::int64_t>(2, 2, [](auto, auto) { return false; })).code() ==
          errc::cancelled);
}

#ifdef __cpp_exceptions
template <class Exception, class Action> static bool throws(Action action) {
    try {
        (void)action();
    } catch (const Exception &) {
        return true;
    }
    return false;
}

static void exceptions_arrive_after_the_library_has_returned() {
    const double bad[1][2] = {{1, NAN}};
    bool caught = false;
    try {
        (void)h::solve(bad).value();
    } catch (const h::error &error) {
        caught = error.code() == errc::invalid_cost && error.col() == 1 &&
                 std::strstr(error.what(), "column 1");
    }
    CHECK(caught);

    h::solver solver;
    const auto fail = [](auto &&...) -> bool { throw std::range_error("mine"); };
    const auto failing = h::on_demand(3, 3, fail);
    CHECK(throws<std::range_error>([&] { return solver.solve(failing); }));
    CHECK(throws<std::range_error>(
        [&] { return solver.threads(4).solve_batch(std::vector(64, failing)); }));
    CHECK(throws<std::range_error>([&] { return solver.progress(fail).solve(slow()); }));
    CHECK(throws<std::range_error>([&] { return h::classic(h::method::munkres, grid, fail); }));
    CHECK(solver.progress(nullptr).solve(grid)->total == 5);
}
#endif

int main() {
    CHECK(std::strcmp(h::version(), HUNGARIAN_VERSION) == 0);
    every_layout_gives_the_optimum<double>();
    every_layout_gives_the_optimum<float>();
    every_layout_gives_the_optimum<int>();
    every_layout_gives_the_optimum<long long>();
    options_change_the_objective();
    failures_are_statuses();
    other_questions();
    branching();
    subsets();
    proofs_and_classic_methods();
    batches_keep_their_statuses_apart();
    a_warm_loop_in_fixed_memory_allocates_nothing();
    long_calls_can_be_stopped();
#ifdef __cpp_exceptions
    exceptions_arrive_after_the_library_has_returned();
#endif
}
