// Views of the caller's costs, and what is wanted of them. Include <hungarian.hpp> instead.

#ifndef HUNGARIAN_PROBLEM_HPP
#define HUNGARIAN_PROBLEM_HPP

#include "result.hpp"

#include <cstddef>
#include <functional>
#include <iterator>
#include <limits>
#include <type_traits>

namespace hungarian {

template <class T> class problem;

/// The cost that forbids a pair when minimising, in any element type.
template <class E>
inline constexpr E forbidden = std::numeric_limits<E>::has_infinity
                                   ? std::numeric_limits<E>::infinity()
                                   : std::numeric_limits<E>::max();

/// The cost that forbids a pair when maximising.
template <class E>
inline constexpr E forbidden_when_maximizing = std::numeric_limits<E>::has_infinity
                                                   ? -std::numeric_limits<E>::infinity()
                                                   : std::numeric_limits<E>::min();

/// Consecutive elements that belong to someone else.
template <class T> class span {
public:
    span() = default;
    span(T *first, index count) : data_(first), size_(count) {}
    template <class Array, class = std::enable_if_t<std::is_convertible_v<
                               decltype(std::data(std::declval<Array &>())), T *>>>
    span(Array &array) : span(std::data(array), static_cast<index>(std::size(array))) {}

    T *data() const noexcept { return data_; }
    index size() const noexcept { return size_; }
    T *begin() const noexcept { return data_; }
    T *end() const noexcept { return data_ + size_; }
    T &operator[](index at) const noexcept { return data_[at]; }

private:
    T *data_ = nullptr;
    index size_ = 0;
};

namespace detail {

template <class T> struct c_api;

#define HUNGARIAN_HPP_C_API(T, suffix)                                                             \
    template <> struct c_api<T> {                                                                  \
        using problem = hungarian_problem_##suffix;                                                \
        using solution = hungarian_solution_##suffix;                                              \
        static constexpr auto run = hungarian_run_##suffix;                                        \
        static constexpr auto run_batch = hungarian_run_batch_##suffix;                            \
        static constexpr auto bottleneck = hungarian_bottleneck_##suffix;                          \
        static constexpr auto k_best = hungarian_k_best_##suffix;                                  \
        static constexpr auto cover = hungarian_cover_##suffix;                                    \
        static constexpr auto verify = hungarian_verify_##suffix;                                  \
        static constexpr auto run_classic = hungarian_run_classic_##suffix;                        \
    };
HUNGARIAN_HPP_C_API(double, f64)
HUNGARIAN_HPP_C_API(std::int64_t, i64)
#undef HUNGARIAN_HPP_C_API

template <class E> struct element {
    static_assert(std::is_signed_v<E> && (sizeof(E) == 4 || sizeof(E) == 8),
                  "costs are float, double, or signed integers of 32 or 64 bits");
    using cost = std::conditional_t<std::is_floating_point_v<E>, double, std::int64_t>;
};

/// The type in which elements of type E are summed.
template <class E>
using cost_of = typename element<std::remove_cv_t<std::remove_reference_t<E>>>::cost;
template <class Array> using cost_in = cost_of<decltype(*std::data(std::declval<Array &>()))>;

template <class Array> index length(const Array &array) {
    return static_cast<index>(std::size(array));
}

template <template <class> class Probe, class M, class = void> inline constexpr bool has = false;
template <template <class> class Probe, class M>
inline constexpr bool has<Probe, M, std::void_t<Probe<const M &>>> = true;

template <class M>
using eigen_dense = decltype(std::declval<M>().rowStride(), *std::declval<M>().data());
template <class M> using eigen_sparse = decltype(*std::declval<M>().valuePtr());
template <class M> using nested = decltype(*std::data(*std::data(std::declval<M>())));

template <class M> auto summed_as() {
    if constexpr (has<eigen_sparse, M>) {
        return cost_of<eigen_sparse<const M &>>{};
    } else if constexpr (has<eigen_dense, M>) {
        return cost_of<eigen_dense<const M &>>{};
    } else {
        static_assert(has<nested, M>,
                      "not a matrix in memory: call .eval() on an Eigen expression, "
                      "or hungarian::row_major on a flat array");
        return cost_of<nested<const M &>>{};
    }
}

template <class M> struct costs_of { using type = decltype(summed_as<M>()); };
template <class T> struct costs_of<problem<T>> { using type = T; };

/// All that a problem holds.
template <class T> struct description {
    typename c_api<T>::problem raw{};
    /// Returns false to cancel.
    std::function<bool(index row, span<T> out, bool maximize)> fill;
    const solution<T> *hints = nullptr;
    bool duals = false;
    /// Why the arguments describe no problem, for what the library cannot see.
    const char *flaw = nullptr;

    description(index rows, index cols) {
        raw.size = sizeof raw;
        raw.rows = rows;
        raw.cols = cols;
        require(rows >= 0 && cols >= 0, "a size is negative");
    }

    void require(bool condition, const char *otherwise) {
        if (!condition && !flaw) flaw = otherwise;
    }

    // The casts only bridge the names of one integer type, such as long and long long.
    template <class E> void set_costs(const E *costs) {
        static_assert(std::is_same_v<cost_of<E>, T>, "the costs are not of this problem's kind");
        if constexpr (sizeof(E) == sizeof(T)) {
            raw.costs = reinterpret_cast<const T *>(costs);
        } else {
            raw.costs32 = reinterpret_cast<decltype(raw.costs32)>(costs);
        }
    }

    template <class E> void set_dense(const E *costs, index row_stride, index col_stride) {
        // To the library, two zero strides mean a packed matrix.
        require(row_stride != 0 || col_stride != 0 || raw.rows == 0 || raw.cols == 0 ||
                    (raw.rows == 1 && raw.cols == 1),
                "both strides are zero");
        set_costs(costs);
        raw.row_stride = row_stride;
        raw.col_stride = col_stride;
    }

    template <class I, class E>
    void set_sparse(const I *offsets, const I *indices, const E *costs, index entries,
                    bool by_column) {
        static_assert(std::is_integral_v<I> && (sizeof(I) == 4 || sizeof(I) == 8),
                      "sparse indices are integers of 32 or 64 bits");
        set_costs(costs);
        raw.entries = entries;
        if (by_column) raw.flags |= HUNGARIAN_BY_COLUMN;
        if constexpr (sizeof(I) == 8) {
            raw.offsets = reinterpret_cast<const std::int64_t *>(offsets);
            raw.indices = reinterpret_cast<const std::int64_t *>(indices);
        } else {
            raw.offsets32 = reinterpret_cast<const std::int32_t *>(offsets);
            raw.indices32 = reinterpret_cast<const std::int32_t *>(indices);
        }
    }
};

template <class T> struct costs_of<description<T>> { using type = T; };

/// Rows that lie apart in memory are handed over one at a time.
template <class T, class Rows> description<T> describe_rows(const Rows &rows) {
    description<T> parts(length(rows), length(rows) == 0 ? 0 : length(*std::data(rows)));
    for (const auto &row : rows)
        parts.require(length(row) == parts.raw.cols, "the rows differ in length");
    parts.fill = [first = std::data(rows)](index row, span<T> out, bool maximize) {
        const auto *costs = std::data(first[row]);
        using E = std::decay_t<decltype(*costs)>;
        const E ban = maximize ? forbidden_when_maximizing<E> : forbidden<E>;
        const T wide_ban = maximize ? forbidden_when_maximizing<T> : forbidden<T>;
        for (index col = 0; col < out.size(); ++col)
            out[col] = std::is_integral_v<E> && costs[col] == ban ? wide_ban : T{costs[col]};
        return true;
    };
    return parts;
}

template <class T, class M> description<T> describe(const M &matrix) {
    if constexpr (has<eigen_sparse, M>) {
        description<T> parts(matrix.rows(), matrix.cols());
        parts.require(matrix.isCompressed(), "call makeCompressed() first");
        parts.set_sparse(matrix.outerIndexPtr(), matrix.innerIndexPtr(), matrix.valuePtr(),
                         matrix.nonZeros(), !M::IsRowMajor);
        return parts;
    } else if constexpr (has<eigen_dense, M>) {
        description<T> parts(matrix.rows(), matrix.cols());
        parts.set_dense(matrix.data(), matrix.rowStride(), matrix.colStride());
        return parts;
    } else if constexpr (std::rank_v<M> == 2) {
        description<T> parts(length(matrix), length(matrix[0]));
        parts.set_dense(&matrix[0][0], parts.raw.cols, 1);
        return parts;
    } else {
        return describe_rows<T>(matrix);
    }
}

template <class Offsets, class Indices, class Costs>
auto describe_compressed(const Offsets &offsets, const Indices &indices, const Costs &costs,
                         index rows, index cols, bool by_column) {
    description<cost_in<const Costs>> parts(rows, cols);
    parts.require(length(offsets) - 1 == (by_column ? cols : rows),
                  "there must be one more offset than lines");
    parts.require(length(indices) == length(costs), "the indices and costs differ in length");
    parts.set_sparse(std::data(offsets), std::data(indices), std::data(costs), length(costs),
                     by_column);
    return parts;
}

template <class Costs>
auto describe_packed(const Costs &costs, index rows, index cols, bool by_column) {
    description<cost_in<const Costs>> parts(rows, cols);
    const index cells = length(costs);
    parts.require(cols > 0 ? cells % cols == 0 && cells / cols == rows : cells == 0,
                  "the number of costs is not rows * cols");
    parts.set_dense(std::data(costs), by_column ? 1 : cols, by_column ? rows : 1);
    return parts;
}

template <class T> class call;

} // namespace detail

/// double or std::int64_t: the type of the totals of a matrix or problem.
template <class Costs> using cost_t = typename detail::costs_of<Costs>::type;

/// Costs, and what is wanted of them: by default, the min(rows, cols) pairs of least total.
/// Like a string_view it owns nothing, so all that it is given must outlive it.
template <class T> class problem {
public:
    /// Takes an Eigen-style dense or sparse matrix, a T[R][C], or a vector or array of rows.
    template <class Matrix>
    explicit problem(const Matrix &matrix) : parts_(detail::describe<T>(matrix)) {}
    explicit problem(detail::description<T> parts) : parts_(std::move(parts)) {}

    index rows() const noexcept { return parts_.raw.rows; }
    index cols() const noexcept { return parts_.raw.cols; }

    /// Seeks the greatest total.
    problem &maximize(bool on = true) { return set(HUNGARIAN_MAXIMIZE, on); }
    /// As many pairs as possible, and among those the best total. Never infeasible.
    problem &partial(bool on = true) { return set(HUNGARIAN_PARTIAL, on); }
    /// NaN forbids a pair, and is no error.
    problem &nan_forbids(bool on = true) { return set(HUNGARIAN_NAN_FORBIDS, on); }

    /// Any number of pairs, with the best sum of (cost - limit).
    problem &cost_limit(T limit) {
        parts_.raw.cost_limit = limit;
        return set(HUNGARIAN_COST_LIMIT, true);
    }

    /// Any number of pairs. Each row left out adds its skip cost to the objective.
    problem &row_skip_costs(span<const T> costs) {
        parts_.require(costs.size() == rows(), "there must be one skip cost for each row");
        parts_.raw.row_skip_costs = costs.data();
        return *this;
    }

    problem &col_skip_costs(span<const T> costs) {
        parts_.require(costs.size() == cols(), "there must be one skip cost for each column");
        parts_.raw.col_skip_costs = costs.data();
        return *this;
    }

    /// Asks for the duals, which `verify` and `warm_start` need.
    problem &with_duals(bool on = true) {
        parts_.duals = on;
        return *this;
    }

    /// Starts from the solution of a similar problem, which may be empty, of another shape, or the
    /// one that solve_into is about to overwrite. It implies duals, except with `partial`.
    problem &warm_start(const solution<T> &previous) {
        parts_.hints = &previous;
        return *this;
    }
    problem &warm_start(const solution<T> &&) = delete;

private:
    friend class detail::call<T>;

    problem &set(std::uint32_t flag, bool on) {
        parts_.raw.flags = on ? parts_.raw.flags | flag : parts_.raw.flags & ~flag;
        return *this;
    }

    detail::description<T> parts_;
};

template <class Matrix> problem(const Matrix &) -> problem<cost_t<Matrix>>;

/// Row i, column j is at first[i * row_stride + j * col_stride]. Strides may be negative.
template <class E>
auto strided(const E *first, index rows, index cols, index row_stride, index col_stride) {
    detail::description<detail::cost_of<E>> parts(rows, cols);
    parts.set_dense(first, row_stride, col_stride);
    return problem(std::move(parts));
}

/// `costs` is a pointer, or a container whose size is checked.
template <class Costs> auto row_major(const Costs &costs, index rows, index cols) {
    if constexpr (std::is_pointer_v<Costs>) {
        return strided(costs, rows, cols, cols, 1);
    } else {
        return problem(detail::describe_packed(costs, rows, cols, false));
    }
}

template <class Costs> auto col_major(const Costs &costs, index rows, index cols) {
    if constexpr (std::is_pointer_v<Costs>) {
        return strided(costs, rows, cols, 1, rows);
    } else {
        return problem(detail::describe_packed(costs, rows, cols, true));
    }
}

/// Compressed sparse rows, in containers or spans. Absent pairs are forbidden.
template <class Offsets, class Indices, class Costs>
auto csr(const Offsets &offsets, const Indices &indices, const Costs &costs, index rows,
         index cols) {
    return problem(detail::describe_compressed(offsets, indices, costs, rows, cols, false));
}

/// Compressed sparse columns.
template <class Offsets, class Indices, class Costs>
auto csc(const Offsets &offsets, const Indices &indices, const Costs &costs, index rows,
         index cols) {
    return problem(detail::describe_compressed(offsets, indices, costs, rows, cols, true));
}

/// Costs that are never stored: `fill(row, span<T> out)` writes one row, the same each time.
/// It may throw, or return false, to cancel. A batch may call it from several threads at once.
template <class T = double, class Fill> problem<T> on_demand(index rows, index cols, Fill fill) {
    detail::description<T> parts(rows, cols);
    parts.fill = [each = std::move(fill)](index row, span<T> out, bool) mutable -> bool {
        if constexpr (std::is_void_v<decltype(each(row, out))>) {
            each(row, out);
            return true;
        } else {
            return each(row, out);
        }
    };
    return problem<T>(std::move(parts));
}

} // namespace hungarian

#endif
