// One crossing of the C boundary. Nothing here is public.

#ifndef HUNGARIAN_CALL_HPP
#define HUNGARIAN_CALL_HPP

#include "problem.hpp"

#include <exception>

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

inline std::size_t to_size(index count) { return static_cast<std::size_t>(count); }

/// Turns costs on demand into packed ones, for the classic methods, which take no others.
template <class T> int store_rows(typename c_api<T>::problem &raw, std::vector<T> &stored) {
    if (!raw.fill_row || raw.rows < 0) return HUNGARIAN_OK;
    stored.resize(to_size(raw.rows * raw.cols));
    for (index row = 0; row < raw.rows; ++row)
        if (raw.fill_row(raw.context, row, stored.data() + row * raw.cols))
            return HUNGARIAN_CANCELLED;
    raw.fill_row = nullptr;
    raw.costs = stored.data();
    return HUNGARIAN_OK;
}

/// Lends the library a problem and a solution. It must not move once `input` has been called.
template <class T> class call {
public:
    using raw_problem = typename c_api<T>::problem;
    using raw_solution = typename c_api<T>::solution;

    explicit call(const problem<T> &given) : parts_(given.parts_) {
        // Saves allocating outputs for a shape that the library will refuse.
        constexpr index longest = std::numeric_limits<std::int32_t>::max();
        if (parts_.flaw) {
            refusal_ = status(HUNGARIAN_INVALID_ARGUMENT, none, none, parts_.flaw);
        } else if (given.rows() > longest || given.cols() > longest) {
            refusal_ = status(HUNGARIAN_OUT_OF_MEMORY);
        }
    }

    void refuse(int code, const char *reason) {
        if (refusal_) refusal_ = status(code, none, none, reason);
    }

    std::size_t rows() const { return refusal_ ? to_size(parts_.raw.rows) : 0; }
    std::size_t cols() const { return refusal_ ? to_size(parts_.raw.cols) : 0; }

    /// A refused problem gets a negative size, so that a batch skips it too.
    raw_problem input() {
        raw_problem raw = parts_.raw;
        if (!refusal_) raw.rows = -1;
        if (warm_) raw.flags |= HUNGARIAN_WARM_START;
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
            out.col_duals = hints->col_duals;
        }
        const bool duals = parts_.duals || (hints && !(parts_.raw.flags & HUNGARIAN_PARTIAL));
        out.col_of_row.resize(rows(), none);
        out.row_of_col.resize(cols(), none);
        out.row_duals.resize(duals ? rows() : 0);
        out.col_duals.resize(duals ? cols() : 0);
        return view(out);
    }

    static raw_solution view(solution<T> &out) {
        const auto array = [](auto &vector) { return vector.empty() ? nullptr : vector.data(); };
        raw_solution raw{};
        raw.size = sizeof raw;
        raw.col_of_row = array(out.col_of_row);
        raw.row_of_col = array(out.row_of_col);
        raw.row_duals = array(out.row_duals);
        raw.col_duals = array(out.col_duals);
        raw.total = out.total;
        raw.pairs = out.pairs;
        raw.fault_row = raw.fault_col = none;
        return raw;
    }

    status finish(int code, index row = none, index col = none) const {
        slot_.rethrow();
        return refusal_ ? status(code, row, col) : refusal_;
    }

    status finish(int code, const raw_solution &raw, solution<T> &out) const {
        out.total = raw.total;
        out.pairs = raw.pairs;
        return finish(code, raw.fault_row, raw.fault_col);
    }

    /// Calls `enter(raw problem, raw solution)`, which returns the library's status.
    template <class Enter> status solve(solution<T> &out, Enter &&enter) {
        raw_solution to = output(out);
        const raw_problem from = input();
        const int code = enter(&from, &to);
        return finish(code, to, out);
    }

private:
    static int fill_row(void *context, index row, T *out) noexcept {
        call &self = *static_cast<call *>(context);
        const raw_problem &raw = self.parts_.raw;
        return self.slot_.run([&] {
            return self.parts_.fill(row, {out, raw.cols}, (raw.flags & HUNGARIAN_MAXIMIZE) != 0);
        });
    }

    const description<T> &parts_;
    bool warm_ =
        parts_.hints && !(parts_.hints->col_of_row.empty() && parts_.hints->col_duals.empty());
    status refusal_;
    exception_slot slot_;
};

} // namespace hungarian::detail

#endif
