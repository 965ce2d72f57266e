// One crossing of the C boundary. Nothing here is public.

#ifndef HUNGARIAN_CALL_HPP
#define HUNGARIAN_CALL_HPP

#include "problem.hpp"

#include <algorithm>
#include <exception>
#include <new>

namespace hungarian::detail {

/// Holds a callback's exception until the library has returned.
class exception_slot {
public:
    /// Returns what the library takes for "go on" (0) or "cancel".
    template <class Callback> int run(Callback &&go_on) noexcept {
#ifdef HUNGARIAN_HPP_EXCEPTIONS
        if (caught_) return 1;
        try {
            return go_on() ? 0 : 1;
        } catch (...) {
            caught_ = std::current_exception();
            return 1;
        }
#else
        return go_on() ? 0 : 1;
#endif
    }

    void rethrow() const {
        if (caught_) std::rethrow_exception(caught_);
    }

private:
    std::exception_ptr caught_;
};

template <class T> const problem<T> &as_problem(const problem<T> &given) { return given; }
template <class Matrix> auto as_problem(const Matrix &matrix) { return problem(matrix); }

/// Turns costs on demand into packed ones, for the classic methods, which take no others.
template <class T> int store_rows(typename c_api<T>::problem &raw, std::vector<T> &stored) {
    if (!raw.fill_row || raw.rows < 0) return HUNGARIAN_OK;
    if (raw.rows * raw.cols > to_index(stored.max_size())) return HUNGARIAN_OUT_OF_MEMORY;
    stored.resize(to_size(raw.rows * raw.cols));
    for (index row = 0; row < raw.rows; ++row)
        if (raw.fill_row(raw.context, row, stored.data() + row * raw.cols))
            return HUNGARIAN_CANCELLED;
    raw.fill_row = nullptr;
    raw.costs = stored.data();
    return HUNGARIAN_OK;
}

/// Room for a ranking. Failing to get it is a status, with or without exceptions.
template <class E> std::unique_ptr<E[]> try_allocate(index count, index each) {
    constexpr index most = std::numeric_limits<std::ptrdiff_t>::max() / index{sizeof(E)};
    if (each > 0 && count > most / each) return nullptr;
    return std::unique_ptr<E[]>(new (std::nothrow) E[to_size(count * each)]);
}

/// What a call gathers for the library. A solver keeps it, so that a loop need not allocate.
template <class T> struct scratch {
    std::vector<const void *> row_starts;
    std::vector<T> row_skip_costs, col_skip_costs, row_amounts, col_amounts;
};

/// Lends the library a problem and a solution. It must not move once `input` has been called.
template <class T> class call {
public:
    using raw_problem = typename c_api<T>::problem;
    using raw_solution = typename c_api<T>::solution;

    scratch<T> gathered;

    explicit call(const problem<T> &given, scratch<T> spare = {})
        : gathered(std::move(spare)), parts_(given.parts_), raw_(parts_.raw) {
        if (parts_.flaw) refuse(HUNGARIAN_INVALID_ARGUMENT, parts_.flaw);
        // Saves allocating outputs for a shape that the library will refuse.
        if (raw_.rows > longest || raw_.cols > longest)
            refuse(HUNGARIAN_OUT_OF_MEMORY, "a side has more than 2^31 - 1 lines");
        if (parts_.fractional_limit)
            refuse(HUNGARIAN_UNSUPPORTED, "a fractional limit on integer costs takes only a solve "
                                          "without duals, a cutoff or amounts");
        if (!refusal_) return;
        // The library reads only a floating-point infinity as "as many pairs as possible".
        if (parts_.infinite_limit && !(raw_.flags & HUNGARIAN_PARTIAL) &&
            (raw_.cost_limit < 0) == ((raw_.flags & HUNGARIAN_MAXIMIZE) != 0))
            raw_.flags ^= HUNGARIAN_COST_LIMIT | HUNGARIAN_PARTIAL;
        if (parts_.find_rows && !parts_.find_rows(raw_, gathered.row_starts))
            refuse(HUNGARIAN_INVALID_ARGUMENT, "a row has changed its length");
        gather(raw_.row_skip_costs, parts_.skip_spacing[0], rows(), gathered.row_skip_costs);
        gather(raw_.col_skip_costs, parts_.skip_spacing[1], cols(), gathered.col_skip_costs);
        gather(raw_.row_amounts, parts_.amount_spacing[0], rows(), gathered.row_amounts);
        gather(raw_.col_amounts, parts_.amount_spacing[1], cols(), gathered.col_amounts);
        raw_.row_min_pairs = address(parts_.of_rows.least);
        raw_.row_max_pairs = address(parts_.of_rows.most);
        raw_.col_min_pairs = address(parts_.of_cols.least);
        raw_.col_max_pairs = address(parts_.of_cols.most);
    }

    void refuse(int code, const char *reason) {
        if (refusal_) refusal_ = status(code, none, none, reason);
    }

    std::size_t rows() const { return refusal_ ? to_size(raw_.rows) : 0; }
    std::size_t cols() const { return refusal_ ? to_size(raw_.cols) : 0; }

    bool has_amounts() const { return parts_.has_amounts; }

    /// A refused problem gets a negative size, so that a batch skips it too.
    raw_problem input() {
        raw_problem raw = raw_;
        if (!refusal_) raw.rows = -1;
        if (warm_) raw.flags |= HUNGARIAN_WARM_START;
        if (resumes_) raw.flags |= HUNGARIAN_RESUME;
        if (parts_.fill) {
            raw.fill_row = fill_row;
            raw.context = this;
        }
        return raw;
    }

    /// Sizes `out` and puts the hints into it.
    raw_solution output(solution<T> &out) {
        const solution<T> *hints = parts_.hints;
        if (hints && hints != &out) {
            out.col_of_row = hints->col_of_row;
            out.row_duals = hints->row_duals;
            out.col_duals = hints->col_duals;
        }
        const bool duals = parts_.duals || (raw_.flags & HUNGARIAN_SMALLEST_DUALS) ||
                           (hints && !(raw_.flags & HUNGARIAN_PARTIAL));
        out.col_of_row.resize(takes_several(parts_.of_rows) ? 0 : rows(), none);
        out.row_of_col.resize(takes_several(parts_.of_cols) ? 0 : cols(), none);
        out.row_duals.resize(duals ? rows() : 0);
        out.col_duals.resize(duals ? cols() : 0);
        out.pairs = 0;
        out.moved = 0;
        return with_room(out, lists_pairs() ? first_room() : 0);
    }

    static raw_solution view(solution<T> &out) {
        raw_solution raw{};
        raw.size = sizeof raw;
        raw.col_of_row = address(out.col_of_row);
        raw.row_of_col = address(out.row_of_col);
        raw.row_duals = address(out.row_duals);
        raw.col_duals = address(out.col_duals);
        raw.pair_rows = address(out.pair_rows);
        raw.pair_cols = address(out.pair_cols);
        raw.pair_amounts = address(out.pair_amounts);
        raw.pair_room = length(out.pair_rows);
        raw.total = out.total;
        raw.moved = out.moved;
        raw.pairs = out.pairs;
        raw.fault_row = raw.fault_col = none;
        return raw;
    }

    static bool lacks_room(int code, const raw_solution &raw) {
        return code == HUNGARIAN_INVALID_ARGUMENT && raw.pairs > raw.pair_room;
    }

    status finish(int code, index row = none, index col = none,
                  const char *reason = nullptr) const {
        slot_.rethrow();
        return refusal_ ? status(code, row, col, reason) : refusal_;
    }

    status finish(int code, const raw_solution &raw, solution<T> &out) const {
        out.total = raw.total;
        out.moved = raw.moved;
        out.pairs = raw.pairs;
        const bool answered = code == HUNGARIAN_OK || code == HUNGARIAN_OVERFLOW;
        with_room(out, answered && raw.pair_rows ? raw.pairs : 0);
        return finish(code, raw.fault_row, raw.fault_col, raw.reason);
    }

    /// For a call that writes no solution. A plain solve meets bad input too, and says what it is.
    template <class Run> status explain(int code, const raw_problem &from, Run run) const {
        if (code != HUNGARIAN_INVALID_ARGUMENT && code != HUNGARIAN_INVALID_COST)
            return finish(code);
        solution<T> nothing;
        raw_solution to = view(nothing);
        if (run(&from, &to) != code) return finish(code);
        return finish(code, to.fault_row, to.fault_col, to.reason);
    }

    /// Calls `enter(raw problem, raw solution)`, which returns the library's status.
    template <class Enter> status solve(solution<T> &out, Enter &&enter) {
        raw_solution to = output(out);
        const raw_problem from = input();
        int code = enter(&from, &to);
        if (lacks_room(code, to)) {
            to = with_room(out, to.pairs);
            code = enter(&from, &to);
        }
        return finish(code, to, out);
    }

private:
    template <class Vector> static auto address(Vector &vector) {
        return vector.empty() ? nullptr : vector.data();
    }

    static void gather(const T *&first, index step, std::size_t count, std::vector<T> &packed) {
        if (step == 1) return;
        packed.resize(count);
        for (std::size_t at = 0; at < count; ++at) packed[at] = first[to_index(at) * step];
        first = packed.data();
    }

    bool takes_several(const capacities &side) const {
        return parts_.has_amounts ||
               std::any_of(side.most.begin(), side.most.end(), [](index most) { return most > 1; });
    }

    /// The most pairs that one side allows.
    static index places(const capacities &side, index lines, index others) {
        index sum = side.most.empty() ? lines : 0;
        for (const index most : side.most) sum += std::clamp<index>(most, 0, others);
        return sum;
    }

    bool lists_pairs() const {
        return refusal_ && (parts_.pair_list || parts_.has_amounts ||
                            (raw_.flags & HUNGARIAN_FIXED_PAIRS) || raw_.row_min_pairs ||
                            raw_.row_max_pairs || raw_.col_min_pairs || raw_.col_max_pairs);
    }

    /// Loose maxima may allow far more pairs than are chosen, so then the room is a guess.
    index first_room() const {
        if (parts_.has_amounts) return raw_.rows + raw_.cols;
        return std::min({places(parts_.of_rows, raw_.rows, raw_.cols),
                         places(parts_.of_cols, raw_.cols, raw_.rows),
                         16 * (raw_.rows + raw_.cols) + 4096});
    }

    raw_solution with_room(solution<T> &out, index pairs) const {
        out.pair_rows.resize(to_size(pairs));
        out.pair_cols.resize(to_size(pairs));
        out.pair_amounts.resize(parts_.has_amounts ? to_size(pairs) : 0);
        return view(out);
    }

    static int fill_row(void *context, index row, T *out) noexcept {
        call &self = *static_cast<call *>(context);
        const raw_problem &raw = self.raw_;
        return self.slot_.run([&] {
            return self.parts_.fill(row, {out, raw.cols}, (raw.flags & HUNGARIAN_MAXIMIZE) != 0);
        });
    }

    const description<T> &parts_;
    raw_problem raw_;
    bool warm_ =
        parts_.hints && !(parts_.hints->col_of_row.empty() && parts_.hints->col_duals.empty());
    bool resumes_ = parts_.resumes && warm_ && !(raw_.flags & HUNGARIAN_PARTIAL) &&
                    length(parts_.hints->row_duals) == raw_.rows &&
                    length(parts_.hints->col_duals) == raw_.cols;
    status refusal_;
    exception_slot slot_;
};

} // namespace hungarian::detail

#endif
