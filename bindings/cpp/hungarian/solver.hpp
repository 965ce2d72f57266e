// The calls. Include <hungarian.hpp> rather than this file.
//
// Wherever a call takes `costs`, that is a problem, or a matrix that `problem` can be made from.
// An exception from a callback cancels the call, and is thrown again once the library has returned.

#ifndef HUNGARIAN_SOLVER_HPP
#define HUNGARIAN_SOLVER_HPP

#include "call.hpp"

#include <chrono>
#include <memory>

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

    solver &threads(int count) { return change(threads_, count); }
    /// Zero means no limit.
    solver &time_limit(std::chrono::duration<double> limit) {
        return change(seconds_, limit.count());
    }
    solver &level(vector_level chosen) { return change(level_, chosen); }

    /// `go_on(done, total)` is called about every millisecond, on the calling thread.
    /// It returns false, or throws, to cancel.
    solver &progress(std::function<bool(index done, index total)> go_on) {
        go_on_ = std::move(go_on);
        return *this;
    }

    template <class Costs, class T = cost_t<Costs>> result<solution<T>> solve(const Costs &costs) {
        solution<T> out;
        const status outcome = solve_into(costs, out);
        return {outcome, std::move(out)};
    }

    /// Reuses `out`, so that a loop over stored costs allocates nothing once it has met its sizes.
    template <class Costs> status solve_into(const Costs &costs, solution<cost_t<Costs>> &out) {
        return single(costs, out, detail::c_api<cost_t<Costs>>::run);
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
            const status outcome = calls[at].finish(own, to[at], solutions[at]);
            results.emplace_back(outcome, std::move(solutions[at]));
        }
        return results;
    }

    /// The assignment whose worst pair is best, and among those the best total.
    template <class Costs, class T = cost_t<Costs>>
    result<solution<T>> bottleneck(const Costs &costs) {
        solution<T> out;
        const status outcome = single(costs, out, detail::c_api<T>::bottleneck);
        return {outcome, std::move(out)};
    }

    /// The k best assignments, best first; fewer where fewer exist.
    template <class Costs, class T = cost_t<Costs>>
    result<std::vector<ranked<T>>> k_best(const Costs &costs, index k) {
        const auto &given = detail::as_problem(costs);
        detail::call<T> call(given);
        std::vector<index> links;
        const std::size_t rows = call.rows();
        if (k < 0) call.refuse(HUNGARIAN_INVALID_ARGUMENT, "k is negative");
        const bool fits = k >= 0 && k <= static_cast<index>(links.max_size() / (rows + 1));
        if (!fits) call.refuse(HUNGARIAN_OUT_OF_MEMORY, "k is too large");
        std::vector<T> totals(fits ? detail::to_size(k) : 0);
        links.resize(totals.size() * rows);

        const auto from = call.input();
        index found = 0;
        const status outcome = call.finish(
            enter(detail::c_api<T>::k_best, &from, k, links.data(), totals.data(), &found));
        std::vector<ranked<T>> ranking;
        for (std::size_t rank = 0; rank < detail::to_size(found); ++rank) {
            const index *first = links.data() + rank * rows;
            ranking.push_back({{first, first + rows}, totals[rank]});
        }
        return {outcome, std::move(ranking)};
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

private:
    static constexpr int unreached = -1;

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

    template <class Costs, class T, class Function>
    status single(const Costs &costs, solution<T> &out, Function function) {
        const auto &given = detail::as_problem(costs);
        return detail::call<T>(given).solve(
            out, [&](auto *from, auto *to) { return enter(function, from, to); });
    }

    std::unique_ptr<hungarian_solver, release> handle_;
    /// What a call reports if there is no handle.
    int no_handle_ = handle_ ? HUNGARIAN_INVALID_ARGUMENT : HUNGARIAN_OUT_OF_MEMORY;
    int threads_ = 1;
    double seconds_ = 0;
    vector_level level_ = best_vector_level();
    bool applied_ = true;
    std::function<bool(index, index)> go_on_;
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
    if (claim.col_of_row.size() != call.rows() || claim.row_duals.size() != call.rows() ||
        claim.col_duals.size() != call.cols() ||
        (!claim.row_of_col.empty() && claim.row_of_col.size() != call.cols()))
        call.refuse(HUNGARIAN_INVALID_ARGUMENT, "the solution lacks duals or has another shape");
    auto from = call.input();
    from.flags &= ~std::uint32_t{HUNGARIAN_WARM_START};
    // The C struct has mutable pointers, but verifying only reads through them.
    const auto raw = call.view(const_cast<solution<T> &>(claim));
    return call.finish(detail::c_api<T>::verify(&from, &raw));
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
