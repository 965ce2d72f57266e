// Each form of costs, in the library's terms. Include <hungarian.hpp> rather than this file.

#ifndef HUNGARIAN_DESCRIPTION_HPP
#define HUNGARIAN_DESCRIPTION_HPP

#include "arrays.hpp"

#include <array>

namespace hungarian {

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

} // namespace hungarian

namespace hungarian::detail {

template <class T> struct c_api;

#define HUNGARIAN_HPP_C_API(T, suffix)                                                             \
    template <> struct c_api<T> {                                                                  \
        using problem = hungarian_problem_##suffix;                                                \
        using solution = hungarian_solution_##suffix;                                              \
        static constexpr auto run = hungarian_run_##suffix;                                        \
        static constexpr auto run_batch = hungarian_run_batch_##suffix;                            \
        static constexpr auto bottleneck = hungarian_bottleneck_##suffix;                          \
        static constexpr auto k_best = hungarian_k_best_##suffix;                                  \
        static constexpr auto k_best_subsets = hungarian_k_best_subsets_##suffix;                  \
        static constexpr auto cover = hungarian_cover_##suffix;                                    \
        static constexpr auto verify = hungarian_verify_##suffix;                                  \
        static constexpr auto run_classic = hungarian_run_classic_##suffix;                        \
    };
HUNGARIAN_HPP_C_API(double, f64)
HUNGARIAN_HPP_C_API(std::int64_t, i64)
#undef HUNGARIAN_HPP_C_API

template <class E>
inline constexpr bool is_element = std::is_signed_v<E> && (sizeof(E) == 4 || sizeof(E) == 8);

template <class E> struct element {
    static_assert(is_element<E>, "costs are float, double, or signed integers of 32 or 64 bits");
    using cost = std::conditional_t<std::is_floating_point_v<E>, double, std::int64_t>;
};

/// The type in which elements of type E are summed.
template <class E> using cost_of = typename element<plain<E>>::cost;
template <class Array> using cost_in = cost_of<flat<const plain<Array> &>>;

template <class M> auto summed_as() {
    if constexpr (has<eigen_sparse_expression, M>) {
        return cost_of<typename M::Scalar>{};
    } else if constexpr (has<eigen_sparse, M>) {
        return cost_of<eigen_sparse<const M &>>{};
    } else if constexpr (has<eigen_dense, M>) {
        return cost_of<eigen_dense<const M &>>{};
    } else if constexpr (has<mdspan, M>) {
        return cost_of<mdspan<const M &>>{};
    } else {
        static_assert(has<nested, M>, "not a matrix in memory: call .eval() on an Eigen "
                                      "expression, hungarian::row_major on a flat array, or "
                                      "hungarian::row_pointers on a T**");
        return cost_of<nested<const M &>>{};
    }
}

template <class M> struct costs_of { using type = decltype(summed_as<M>()); };

/// The most lines that the library takes on a side.
inline constexpr index longest = std::numeric_limits<std::int32_t>::max();

/// Puts an array into the one of two fields that has its width.
/// The casts only bridge the names of one integer type, such as long and long long.
template <class E, class Given, class Wide, class Narrow>
void set_by_width(Given given, [[maybe_unused]] Wide &wide, [[maybe_unused]] Narrow &narrow) {
    if constexpr (sizeof(E) == 8) {
        wide = reinterpret_cast<Wide>(given);
    } else {
        narrow = reinterpret_cast<Narrow>(given);
    }
}

/// The least and the most pairs of each line of one side. Empty means the default.
struct capacities {
    std::vector<index> least, most;
};

/// All that a problem holds.
template <class T> struct description {
    using raw_problem = typename c_api<T>::problem;

    raw_problem raw{};
    /// Returns false to cancel.
    std::function<bool(index row, span<T> out, bool maximize)> fill;
    /// Points `into` at where each row now lies, with `starts` for room. False if one has changed
    /// its length.
    std::function<bool(raw_problem &into, std::vector<const void *> &starts)> find_rows;
    /// The spacing of the rows' skip costs and amounts, and of the columns'.
    std::array<index, 2> skip_spacing{1, 1}, amount_spacing{1, 1};
    capacities of_rows, of_cols;
    /// The limit on integer costs lies between raw.cost_limit and the next integer.
    bool fractional_limit = false;
    /// It lies beyond raw.cost_limit, which is an end of the integers.
    bool infinite_limit = false;
    const solution<T> *hints = nullptr;
    bool resumes = false, duals = false, pair_list = false, has_amounts = false;
    /// Why the arguments describe no problem, for what the library cannot see.
    const char *flaw = nullptr;
    keeper keep;

    description() { raw.size = sizeof raw; }

    void require(bool condition, const char *otherwise) {
        if (!condition && !flaw) flaw = otherwise;
    }

    void set_shape(index rows, index cols) {
        raw.rows = rows;
        raw.cols = cols;
        require(rows >= 0 && cols >= 0, "a size is negative");
    }

    template <class E> void set_costs(const E *costs) {
        static_assert(std::is_same_v<cost_of<E>, T>, "the costs are not of this problem's kind");
        set_by_width<E>(costs, raw.costs, raw.costs32);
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

    template <class Costs> void set_packed(const Costs &costs, bool by_column) {
        index step = 1;
        const auto set = [&](const auto *first) {
            set_dense(first, by_column ? step : step * raw.cols,
                      by_column ? step * raw.rows : step);
        };
        if constexpr (std::is_pointer_v<Costs>) {
            set(costs);
        } else {
            const index cells = length(costs), cols = raw.cols;
            require(cols > 0 ? cells % cols == 0 && cells / cols == raw.rows : cells == 0,
                    "the number of costs is not rows * cols");
            require(spacing(costs) != 0, "the costs are not evenly spaced");
            if (!flaw) step = spacing(costs);
            set(std::data(costs));
        }
    }

    template <class I, class E>
    void set_sparse(const I *offsets, const I *indices, const E *costs, index entries,
                    bool by_column) {
        static_assert(std::is_integral_v<I> && (sizeof(I) == 4 || sizeof(I) == 8),
                      "sparse indices are integers of 32 or 64 bits");
        set_costs(costs);
        raw.entries = entries;
        if (by_column) raw.flags |= HUNGARIAN_BY_COLUMN;
        set_by_width<I>(offsets, raw.offsets, raw.offsets32);
        set_by_width<I>(indices, raw.indices, raw.indices32);
    }

    template <class Offsets, class Indices, class Costs>
    void set_compressed(const Offsets &offsets, const Indices &indices, const Costs &costs,
                        bool by_column) {
        require(length(offsets) - 1 == (by_column ? raw.cols : raw.rows),
                "there must be one more offset than lines");
        require(length(indices) == length(costs), "the indices and costs differ in length");
        require(spacing(offsets) == 1 && spacing(indices) == 1 && spacing(costs) == 1,
                "sparse arrays must be contiguous");
        set_sparse(std::data(offsets), std::data(indices), std::data(costs), length(costs),
                   by_column);
    }

    template <class M> void set_eigen_sparse(const M &matrix) {
        set_shape(matrix.rows(), matrix.cols());
        require(matrix.isCompressed(), "call makeCompressed() first");
        const auto *offsets = matrix.outerIndexPtr();
        using I = plain<decltype(*offsets)>;
        // A block's offsets count from its parent's first entry, and a sparse vector has none.
        const I first = offsets ? offsets[0] : 0;
        const index entries = matrix.nonZeros();
        if (!offsets) {
            offsets = keep(std::vector<I>{0, static_cast<I>(entries)}).data();
        } else if (first != 0) {
            std::vector<I> own(offsets, offsets + (M::IsRowMajor ? raw.rows : raw.cols) + 1);
            for (I &offset : own) offset -= first;
            offsets = keep(std::move(own)).data();
        }
        set_sparse(offsets, matrix.innerIndexPtr() + first, matrix.valuePtr() + first, entries,
                   !M::IsRowMajor);
    }

    template <class M> void set_mdspan(const M &matrix) {
        static_assert(M::rank() == 2, "an mdspan of costs has two dimensions");
        if constexpr (has<accessor, M>) {
            static_assert(std::is_lvalue_reference_v<typename M::reference>,
                          "an mdspan of costs must refer to them, not compute them");
            static_assert(M::is_always_strided(), "an mdspan of costs must have strides");
        }
        set_shape(to_index(matrix.extent(0)), to_index(matrix.extent(1)));
        set_dense(matrix.data_handle(), to_index(matrix.stride(0)), to_index(matrix.stride(1)));
    }

    template <class Rows> void set_rows(const Rows &rows) {
        using E = plain<nested<const Rows &>>;
        const auto *first = std::data(rows);
        set_shape(length(rows), length(rows) == 0 ? 0 : length(*first));
        for (const auto &row : rows) {
            require(length(row) == raw.cols, "the rows differ in length");
            require(spacing(row) == 1, "each row must be contiguous");
        }
        if (raw.cols == 0) return;
        if constexpr (is_element<E> && std::is_integral_v<E> == std::is_integral_v<T>) {
            find_rows = [first](raw_problem &into, std::vector<const void *> &starts) {
                starts.resize(to_size(into.rows));
                for (std::size_t row = 0; row < starts.size(); ++row) {
                    if (length(first[row]) != into.cols) return false;
                    starts[row] = std::data(first[row]);
                }
                set_by_width<E>(starts.data(), into.cost_rows, into.cost_rows32);
                return true;
            };
        } else {
            // As with problem<std::int64_t>(rows of short).
            fill = [first](index row, span<T> out, bool maximize) {
                const auto *costs = std::data(first[row]);
                const E ban = maximize ? forbidden_when_maximizing<E> : forbidden<E>;
                const T wide_ban = maximize ? forbidden_when_maximizing<T> : forbidden<T>;
                for (index col = 0; col < out.size(); ++col)
                    out[col] = costs[col] == ban ? wide_ban : T{costs[col]};
                return true;
            };
        }
    }

    template <class M> void set_matrix(const M &matrix) {
        if constexpr (has<eigen_sparse, M>) {
            set_eigen_sparse(matrix);
        } else if constexpr (has<eigen_sparse_expression, M>) {
            set_eigen_sparse(keep(matrix.eval()));
        } else if constexpr (has<eigen_dense, M>) {
            set_shape(matrix.rows(), matrix.cols());
            set_dense(matrix.data(), matrix.rowStride(), matrix.colStride());
        } else if constexpr (has<mdspan, M>) {
            set_mdspan(matrix);
        } else if constexpr (std::rank_v<M> == 2) {
            set_shape(length(matrix), length(matrix[0]));
            set_dense(&matrix[0][0], raw.cols, 1);
        } else {
            set_rows(matrix);
        }
    }

    template <class Rows, class Cols>
    void set_points(const Rows &of_row, const Cols &of_col, index dimensions) {
        using E = plain<flat<const Rows &>>;
        static_assert(std::is_same_v<E, plain<flat<const Cols &>>>,
                      "both sets of points have one type of coordinate");
        require(dimensions > 0 && length(of_row) % dimensions == 0 &&
                    length(of_col) % dimensions == 0,
                "each point must have the same number of coordinates, at least 1");
        require(spacing(of_row) == 1 && spacing(of_col) == 1, "coordinates must be contiguous");
        if (flaw) return;
        set_shape(length(of_row) / dimensions, length(of_col) / dimensions);
        raw.dimensions = dimensions;
        set_by_width<E>(std::data(of_row), raw.row_points, raw.row_points32);
        set_by_width<E>(std::data(of_col), raw.col_points, raw.col_points32);
    }

    /// Copies a matrix with a point in each row. `dimensions` is `none` until a point has set it.
    template <class M> std::vector<T> pack_points(const M &points, index &dimensions) {
        static_assert(std::is_same_v<typename costs_of<M>::type, T>,
                      "both sets of points have one kind of coordinate");
        std::vector<T> packed;
        const auto add = [&](index count, const auto &coordinate) {
            if (dimensions == none) dimensions = count;
            require(count == dimensions, "the points differ in their number of coordinates");
            for (index at = 0; at < count; ++at) packed.push_back(coordinate(at));
        };
        if constexpr (has<nested, M>) {
            for (const auto &point : points)
                add(length(point), [&](index at) { return std::data(point)[at * spacing(point)]; });
        } else {
            static_assert(has<eigen_dense, M> || has<mdspan, M>, "points are stored densely");
            description view;
            view.set_matrix(points);
            const raw_problem &at = view.raw;
            for (index row = 0; row < at.rows; ++row)
                add(at.cols, [&](index col) {
                    const index cell = row * at.row_stride + col * at.col_stride;
                    return at.costs ? at.costs[cell] : T{at.costs32[cell]};
                });
        }
        return packed;
    }
};

template <class T> struct costs_of<description<T>> { using type = T; };

} // namespace hungarian::detail

#endif
