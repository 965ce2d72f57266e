// The calls. Include <hungarian.hpp> rather than this file.
//
// Wherever a call takes `costs`, that is a problem, or a matrix that `problem` can be made from.
// An exception from a callback cancels the call, and is thrown again once the library has returned.

#ifndef HUNGARIAN_SOLVER_HPP
#define HUNGARIAN_SOLVER_HPP

#include "call.hpp"

#include <chrono>
#include <memory>
#include <tuple>

namespace hungarian {

enum class vector_level {
    portable = HUNGARIAN_VECTOR_PORTABLE,
    sse2 = HUNGARIAN_VECTOR_SSE2,
    sse42 = HUNGARIAN_VECTOR_SSE42,
    avx2 = HUNGARIAN_VECTOR_AVX2,
    avx512 = HUNGARIAN_VECTOR_AVX512,
    neon = HUNGARIAN_VECTOR_NEON,
};

enum class method {
    kuhn = HUNGARIAN_METHOD_KUHN,
    munkres = HUNGARIAN_METHOD_MUNKRES,
    potentials = HUNGARIAN_METHOD_POTENTIALS,
    dinic_kronrod_sorted = HUNGARIAN_METHOD_DINIC_KRONROD_SORTED,
    dinic_kronrod = HUNGARIAN_METHOD_DINIC_KRONROD,
};

inline const char *version() noexcept { return hungarian_version(); }

inline vector_level best_vector_level() noexcept {
    return static_cast<vector_level>(hungarian_vector_level(nullptr));
}

/// The bytes that solver(memory, bytes) needs for any call on this shape or a smaller one.
inline result<std::size_t> memory_needed(index rows, index cols, index entries = 0, index k = 0) {
    std::size_t bytes = 0;
    const status outcome(hungarian_memory_needed(rows, cols, entries, k, &bytes));
    return {outcome, bytes};
}

/// The same with capacities or fixed pairs. `pairs` is the lesser of the sides' sums of maxima.
inline result<std::size_t> memory_needed_for_pairs(index rows, index cols, index entries,
                                                   index pairs) {
    std::size_t bytes = 0;
    const status outcome(hungarian_memory_needed_for_pairs(rows, cols, entries, pairs, &bytes));
    return {outcome, bytes};
}

/// Reusable memory and settings, for one call at a time. It can be moved but not copied.
/// A setting that the library refuses is reported by each call, until it is put right.
class solver {
public:
    solver() noexcept : handle_(hungarian_solver_new()) {}

    /// Lives in the caller's memory, which must outlive it. The library then never allocates.
    solver(void *memory, std::size_t bytes) noexcept {
        hungarian_solver *placed = nullptr;
        no_handle_ = hungarian_solver_place(memory, bytes, &placed);
        handle_.reset(placed);
    }

    solver &threads(int count) & { return change(threads_, count); }
    /// Zero means no limit.
    solver &time_limit(std::chrono::duration<double> limit) & {
        return change(seconds_, limit.count());
    }
    solver &level(vector_level chosen) & { return change(level_, chosen); }

    /// `go_on(done, total)` is called about every millisecond, on the calling thread.
    /// It returns false, or throws, to cancel.
    solver &progress(std::function<bool(index done, index total)> go_on) & {
        go_on_ = std::move(go_on);
        return *this;
    }

    // A temporary gives itself back by value, as a problem does.
    solver threads(int count) && { return std::move(threads(count)); }
    solver time_limit(std::chrono::duration<double> limit) && {
        return std::move(time_limit(limit));
    }
    solver level(vector_level chosen) && { return std::move(level(chosen)); }
    solver progress(std::function<bool(index done, index total)> go_on) && {
        return std::move(progress(std::move(go_on)));
    }

    template <class Costs, class T = cost_t<Costs>> result<solution<T>> solve(const Costs &costs) {
        solution<T> out;
        const status outcome = solve_into(costs, out);
        return {outcome, std::move(out)};
    }

    /// Reuses `out`, so that a loop over stored costs allocates nothing once it has met its sizes.
    template <class Costs> status solve_into(const Costs &costs, solution<cost_t<Costs>> &out) {
        const auto &given = detail::as_problem(costs);
        if constexpr (std::is_integral_v<cost_t<Costs>>) {
            if (is_between_limits(given)) return solve_between_limits(given, out);
        }
        return single(given, out, detail::c_api<cost_t<Costs>>::run);
    }

    /// Solves a container of problems or matrices on the solver's threads. Each has its own result.
    template <class Batch,
              class T = cost_t<std::decay_t<decltype(*std::begin(std::declval<const Batch &>()))>>>
    std::vector<result<solution<T>>> solve_batch(const Batch &batch) {
        const std::vector<problem<T>> problems(std::begin(batch), std::end(batch));
        std::vector<detail::call<T>> calls(problems.begin(), problems.end());
        std::vector<solution<T>> solutions(calls.size());
        std::vector<typename detail::c_api<T>::problem> from;
        std::vector<typename detail::c_api<T>::solution> to;
        for (std::size_t at = 0; at < calls.size(); ++at) {
            from.push_back(calls[at].input());
            to.push_back(calls[at].output(solutions[at]));
            to.back().status = unreached;
        }
        const int code =
            enter(detail::c_api<T>::run_batch, detail::length(calls), from.data(), to.data());
        std::vector<result<solution<T>>> results;
        results.reserve(calls.size());
        for (std::size_t at = 0; at < calls.size(); ++at) {
            const int own = to[at].status == unreached ? code : to[at].status;
            status outcome = calls[at].finish(own, to[at], solutions[at]);
            if (calls[at].lacks_room(own, to[at]) || is_between_limits(problems[at]))
                outcome = solve_into(problems[at], solutions[at]);
            results.emplace_back(outcome, std::move(solutions[at]));
        }
        return results;
    }

    /// The assignment whose worst pair is best, and among those the best total.
    template <class Costs, class T = cost_t<Costs>>
    result<solution<T>> bottleneck(const Costs &costs) {
        solution<T> out;
        const status outcome = single(detail::as_problem(costs), out, detail::c_api<T>::bottleneck);
        return {outcome, std::move(out)};
    }

    /// The k best assignments, best first; fewer where fewer exist. k may be `all`.
    template <class Costs, class T = cost_t<Costs>>
    result<std::vector<ranked<T>>> k_best(const Costs &costs, index k) {
        const auto &given = detail::as_problem(costs);
        detail::call<T> call(given);
        const auto ask = [&](auto *from, index room, index *, index *cols_of_rows, T *totals,
                             index *found) {
            return enter(detail::c_api<T>::k_best, from, room, cols_of_rows, totals, found);
        };
        return rank<ranked<T>>(call, k, ask, [](index, std::vector<index> cols_of_rows, T total) {
            return ranked<T>{std::move(cols_of_rows), total};
        });
    }

    /// The k best assignments of all the subsets together. Each subset is the problem on its lines
    /// alone, and one that is infeasible is passed over.
    template <class Costs, class T = cost_t<Costs>>
    result<std::vector<ranked_in_subset<T>>>
    k_best_subsets(const Costs &costs, const std::vector<subset<cost_t<Costs>>> &subsets, index k) {
        const auto &given = detail::as_problem(costs);
        detail::call<T> call(given);
        std::vector<T> weights;
        std::vector<std::uint8_t> rows, cols;
        const auto add = [&](std::vector<std::uint8_t> &mask, const std::vector<bool> &flags,
                             std::size_t lines) {
            if (!flags.empty() && flags.size() != lines)
                call.refuse(HUNGARIAN_INVALID_ARGUMENT, "a subset must have a flag for each line");
            mask.insert(mask.end(), flags.begin(), flags.end());
            mask.resize(weights.size() * lines, 1);
        };
        for (const auto &each : subsets) {
            weights.push_back(each.weight);
            add(rows, each.rows, call.rows());
            add(cols, each.cols, call.cols());
        }
        const auto ask = [&](auto *from, auto... room_and_outputs) {
            return enter(detail::c_api<T>::k_best_subsets, from, detail::length(subsets),
                         weights.data(), rows.data(), cols.data(), room_and_outputs...);
        };
        return rank<ranked_in_subset<T>>(
            call, k, ask, [](index in, std::vector<index> cols_of_rows, T objective) {
                return ranked_in_subset<T>{in, std::move(cols_of_rows), objective};
            });
    }

    /// Shows why a problem is infeasible: the rows outside the cover can use only the columns in
    /// it.
    template <class Costs, class T = cost_t<Costs>>
    result<line_cover<T>> cover(const Costs &costs) {
        line_cover<T> out;
        const auto &given = detail::as_problem(costs);
        detail::call<T> call(given);
        out.row_in_cover.resize(call.rows());
        out.col_in_cover.resize(call.cols());
        const status outcome = call.solve(out.matching, [&](auto *from, auto *to) {
            return enter(detail::c_api<T>::cover, from, to, out.row_in_cover.data(),
                         out.col_in_cover.data());
        });
        return {outcome, std::move(out)};
    }

    /// One line about the work of the last call, for people to read. Its wording may change.
    std::string statistics() const {
        char text[HUNGARIAN_STATISTICS_BYTES] = "";
        hungarian_solver_statistics(handle_.get(), text, sizeof text);
        return text;
    }

private:
    static constexpr int unreached = -1;

    /// `ask` fills in subsets, columns and sums, and `make` joins those of one assignment.
    template <class Ranked, class T, class Ask, class Make>
    result<std::vector<Ranked>> rank(detail::call<T> &call, index k, Ask ask, Make make) {
        if (k < 0) call.refuse(HUNGARIAN_INVALID_ARGUMENT, "k is negative");
        if (k > all) call.refuse(HUNGARIAN_OUT_OF_MEMORY, "k is beyond hungarian::all");
        if (const status refusal = call.finish(HUNGARIAN_OK); !refusal) return {refusal, {}};
        const auto from = call.input();
        const index rows = from.rows;
        for (index room = first_ranks(k, rows);; room = more_ranks(room, k, rows)) {
            const auto cols_of_rows = detail::try_allocate<index>(room, rows);
            const auto subset_of = detail::try_allocate<index>(room, 1);
            const auto sums = detail::try_allocate<T>(room, 1);
            if (!cols_of_rows || !subset_of || !sums)
                return {status(HUNGARIAN_OUT_OF_MEMORY, none, none, "too many assignments"), {}};
            std::fill_n(subset_of.get(), room, 0);
            index found = 0;
            const int code =
                ask(&from, room, subset_of.get(), cols_of_rows.get(), sums.get(), &found);
            if (found == room && room < k) continue;
            std::vector<Ranked> ranking;
            for (std::size_t at = 0; at < detail::to_size(found); ++at) {
                const index *first = cols_of_rows.get() + at * detail::to_size(rows);
                ranking.push_back(make(subset_of[at], {first, first + rows}, sums[at]));
            }
            const auto run = [&](auto *lent, auto *to) {
                return enter(detail::c_api<T>::run, lent, to);
            };
            return {call.explain(code, from, run), std::move(ranking)};
        }
    }

    // Far fewer than k assignments may exist, so a large k is approached in rounds. Each has eight
    // times the room of the last, until that is so much that only k itself is worth a try.
    static index first_ranks(index k, index rows) {
        while (k > 8 && k > (1 << 20) / (rows + 1)) k = (k + 7) / 8;
        return k;
    }
    static index more_ranks(index room, index k, index rows) {
        return room > (1 << 24) / (rows + 1) ? k : std::min(8 * room, k);
    }

    template <class T> static bool is_between_limits(const problem<T> &given) {
        return given.parts_.fractional_limit && !given.parts_.duals && !given.parts_.has_amounts &&
               !(given.parts_.raw.flags & HUNGARIAN_CUTOFF);
    }

    /// Each further pair changes the best total by an integer, so the optimum under a fractional
    /// limit is one under the integers on both sides of it too. The difference of those two
    /// objectives is therefore its number of pairs.
    template <class T> status solve_between_limits(problem<T> whole, solution<T> &out) {
        const T floor = whole.parts_.raw.cost_limit;
        const auto run = detail::c_api<T>::run;
        whole.parts_.hints = nullptr;
        solution<T> below;
        status outcome = single(whole.cost_limit(floor), below, run);
        if (outcome) outcome = single(whole.cost_limit(floor + 1), out, run);
        if (outcome.code() == errc::overflow)
            return status(HUNGARIAN_UNSUPPORTED, none, none,
                          "the total overflows under a fractional limit");
        if (!outcome) return outcome;
        // The terms may wrap, but their sum is small.
        const auto bits = [](T value) { return static_cast<std::uint64_t>(value); };
        const auto pairs = static_cast<index>(bits(below.total) - bits(floor) * bits(below.pairs) -
                                              bits(out.total) + bits(floor + 1) * bits(out.pairs));
        if (pairs == below.pairs) out = std::move(below);
        if (pairs == out.pairs) return outcome;
        return single(whole.set(HUNGARIAN_COST_LIMIT, false).fixed_pairs(pairs), out, run);
    }

    struct release {
        void operator()(hungarian_solver *handle) const noexcept { hungarian_solver_free(handle); }
    };

    struct watch {
        const std::function<bool(index, index)> &go_on;
        detail::exception_slot slot;

        static int report(void *context, index done, index total) noexcept {
            watch &self = *static_cast<watch *>(context);
            return self.slot.run([&] { return self.go_on(done, total); });
        }
    };

    template <class Setting> solver &change(Setting &setting, Setting value) {
        setting = value;
        applied_ = false;
        return *this;
    }

    int apply_settings() {
        hungarian_solver *handle = handle_.get();
        if (!handle) return no_handle_ ? no_handle_ : HUNGARIAN_INVALID_ARGUMENT;
        if (applied_) return HUNGARIAN_OK;
        int code = hungarian_solver_set_threads(handle, threads_);
        if (!code) code = hungarian_solver_set_time_limit(handle, seconds_);
        if (!code) code = hungarian_solver_set_vector_level(handle, static_cast<int>(level_));
        applied_ = code == HUNGARIAN_OK;
        return code;
    }

    /// Calls a C function that takes the solver first.
    template <class Function, class... Arguments>
    int enter(Function function, Arguments... arguments) {
        if (const int code = apply_settings()) return code;
        if (!go_on_) return function(handle_.get(), arguments...);
        watch watching{go_on_, {}};
        if (const int code = hungarian_solver_set_progress(handle_.get(), watch::report, &watching))
            return code;
        const int code = function(handle_.get(), arguments...);
        hungarian_solver_set_progress(handle_.get(), nullptr, nullptr);
        watching.slot.rethrow();
        return code;
    }

    template <class T, class Function>
    status single(const problem<T> &given, solution<T> &out, Function function) {
        auto &spare = std::get<detail::scratch<T>>(spare_);
        detail::call<T> call(given, std::move(spare));
        const status outcome =
            call.solve(out, [&](auto *from, auto *to) { return enter(function, from, to); });
        spare = std::move(call.gathered);
        return outcome;
    }

    std::unique_ptr<hungarian_solver, release> handle_;
    /// What a call reports if there is no handle.
    int no_handle_ = handle_ ? HUNGARIAN_INVALID_ARGUMENT : HUNGARIAN_OUT_OF_MEMORY;
    int threads_ = 1;
    double seconds_ = 0;
    vector_level level_ = best_vector_level();
    bool applied_ = true;
    std::function<bool(index, index)> go_on_;
    std::tuple<detail::scratch<double>, detail::scratch<std::int64_t>> spare_;
};

/// Solves one problem with the default settings.
template <class Costs> result<solution<cost_t<Costs>>> solve(const Costs &costs) {
    return solver().solve(costs);
}

/// Checks that an assignment and its duals prove each other optimal; errc::not_optimal if not.
template <class Costs> status verify(const Costs &costs, const solution<cost_t<Costs>> &claim) {
    using T = cost_t<Costs>;
    const auto &given = detail::as_problem(costs);
    detail::call<T> call(given);
    const auto fits = [](const auto &array, std::size_t lines) {
        return array.empty() || array.size() == lines;
    };
    if (claim.row_duals.size() != call.rows() || claim.col_duals.size() != call.cols() ||
        !fits(claim.col_of_row, call.rows()) || !fits(claim.row_of_col, call.cols()) ||
        claim.pair_cols.size() != claim.pair_rows.size() ||
        (call.has_amounts() && claim.pair_amounts.size() != claim.pair_rows.size()) ||
        !fits(claim.pair_rows, detail::to_size(claim.pairs)))
        call.refuse(HUNGARIAN_INVALID_ARGUMENT, "the solution lacks duals or has another shape");
    auto from = call.input();
    from.flags &= ~std::uint32_t{HUNGARIAN_WARM_START | HUNGARIAN_RESUME};
    // The C struct has mutable pointers, but verifying only reads through them.
    auto raw = call.view(const_cast<solution<T> &>(claim));
    // A list of no pairs is an answer too, but an empty vector has no address.
    index unused = none;
    if (!raw.col_of_row && !raw.row_of_col && !raw.pair_rows && raw.pairs == 0)
        raw.pair_rows = raw.pair_cols = &unused;
    const auto run = [](auto *lent, auto *to) { return detail::c_api<T>::run(nullptr, lent, to); };
    return call.explain(detail::c_api<T>::verify(&from, &raw), from, run);
}

/// A classic method's state at the start, or after a change of its duals.
/// The spans last only as long as the callback.
template <class T> struct stage {
    span<const T> row_duals, col_duals;
    span<const index> col_of_row;
};

/// Runs a published method, and shows `trace` each stage. It takes no sparse costs, no warm start,
/// and only the default objective.
template <class Costs, class T = cost_t<Costs>>
result<solution<T>>
classic(method chosen, const Costs &costs,
        const std::function<void(const stage<cost_t<Costs>> &)> &trace = nullptr) {
    const auto &given = detail::as_problem(costs);
    detail::exception_slot slot;
    auto show = [&](const T *u, const T *v, const index *col_of_row) {
        trace({{u, given.rows()}, {v, given.cols()}, {col_of_row, given.rows()}});
        return true;
    };
    auto guarded = [&](auto... arrays) { slot.run([&] { return show(arrays...); }); };
    const auto thunk = +[](void *context, const T *u, const T *v, const index *col_of_row) {
        (*static_cast<decltype(guarded) *>(context))(u, v, col_of_row);
    };
    solution<T> out;
    std::vector<T> stored;
    const status outcome = detail::call<T>(given).solve(out, [&](auto *lent, auto *to) {
        auto from = *lent;
        if (const int code = detail::store_rows(from, stored)) return code;
        return detail::c_api<T>::run_classic(static_cast<int>(chosen), &from, to,
                                             trace ? thunk : nullptr, &guarded);
    });
    slot.rethrow();
    return {outcome, std::move(out)};
}

} // namespace hungarian

#endif
