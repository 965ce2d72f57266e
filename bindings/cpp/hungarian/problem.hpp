// Views of the caller's costs, and what is wanted of them. Include <hungarian.hpp> instead.

#ifndef HUNGARIAN_PROBLEM_HPP
#define HUNGARIAN_PROBLEM_HPP

#include "description.hpp"

#include <cmath>
#include <initializer_list>

namespace hungarian {

template <class T> class problem;
class solver;

namespace detail {
template <class T> struct costs_of<problem<T>> { using type = T; };
template <class T> class call;
} // namespace detail

/// double or std::int64_t: the type of the totals of a matrix or problem.
template <class Costs> using cost_t = typename detail::costs_of<detail::plain<Costs>>::type;

/// As a line's most pairs: any number. As k: every assignment.
inline constexpr index all = index{1} << 62;

/// One number for all the lines of a side, or any list of integers with one for each. It is copied.
class per_line {
public:
    template <class Integer, std::enable_if_t<std::is_integral_v<Integer>, int> = 0>
    per_line(Integer each) : values_{detail::to_index(each)}, uniform_(true) {}
    per_line(std::initializer_list<index> values) : values_(values) {}
    template <class Array, class = detail::flat<const Array &>> per_line(const Array &values) {
        const index step = detail::spacing(values);
        for (index at = 0; step != 0 && at < detail::length(values); ++at)
            values_.push_back(detail::to_index(std::data(values)[at * step]));
    }

private:
    template <class T> friend class problem;
    std::vector<index> values_;
    bool uniform_ = false;
};

/// Costs, and what is wanted of them: by default, the min(rows, cols) pairs of least total.
/// Like a string_view it refers to the arrays that it is given, which must outlive it. A temporary
/// container is kept alive, but not a temporary that is reached through a view or a pointer.
template <class T> class problem {
public:
    /// Takes an Eigen-style dense or sparse matrix, an mdspan, a T[R][C], or a container of rows.
    template <class Matrix,
              class = std::enable_if_t<!std::is_convertible_v<Matrix, problem> &&
                                       !std::is_convertible_v<Matrix, detail::description<T>>>>
    explicit problem(Matrix &&matrix) {
        parts_.set_matrix(parts_.keep(std::forward<Matrix>(matrix)));
    }
    explicit problem(detail::description<T> parts) : parts_(std::move(parts)) {}

    index rows() const noexcept { return parts_.raw.rows; }
    index cols() const noexcept { return parts_.raw.cols; }

    /// Seeks the greatest total.
    problem &maximize(bool on = true) & { return set(HUNGARIAN_MAXIMIZE, on); }
    /// As many pairs as possible, and among those the best total.
    problem &partial(bool on = true) & { return set(HUNGARIAN_PARTIAL, on); }
    /// NaN forbids a pair, and is no error.
    problem &nan_forbids(bool on = true) & { return set(HUNGARIAN_NAN_FORBIDS, on); }

    /// Any number of pairs, with the best sum of (cost - limit).
    problem &cost_limit(T limit) & {
        parts_.raw.cost_limit = limit;
        parts_.fractional_limit = parts_.infinite_limit = false;
        return set(HUNGARIAN_COST_LIMIT, true);
    }

    /// Integer costs may have an infinite or a fractional limit too. A fraction is solved exactly,
    /// in up to three solves, but has no duals, cutoff, amounts or k best.
    template <class Number,
              class = std::enable_if_t<std::is_integral_v<T> && std::is_arithmetic_v<Number>>>
    problem &cost_limit(Number limit) & {
        if constexpr (std::is_integral_v<Number>) {
            return cost_limit(detail::to_index(limit));
        } else {
            parts_.require(!std::isnan(limit), "the cost limit is NaN");
            if (std::abs(limit) < Number(0x1p63)) {
                cost_limit(static_cast<T>(std::floor(limit)));
                parts_.fractional_limit = std::floor(limit) < limit;
            } else {
                cost_limit(limit > 0 ? forbidden<T> : forbidden_when_maximizing<T>);
                parts_.infinite_limit = true;
            }
            return *this;
        }
    }

    /// Any number of pairs. Each row left out adds its skip cost to the objective.
    template <class Array, class = detail::flat<Array &>> problem &row_skip_costs(Array &&costs) & {
        return skip(parts_.keep(std::forward<Array>(costs)), true);
    }
    problem &row_skip_costs(span<const T> costs) & { return skip(costs, true); }

    template <class Array, class = detail::flat<Array &>> problem &col_skip_costs(Array &&costs) & {
        return skip(parts_.keep(std::forward<Array>(costs)), false);
    }
    problem &col_skip_costs(span<const T> costs) & { return skip(costs, false); }

    /// Each line is in at least its minimum of pairs, by default 0, and at most its maximum, by
    /// default 1. No pair is chosen twice. These imply the pair list.
    problem &row_min_pairs(per_line least) & { return bound(parts_.of_rows.least, least, rows()); }
    problem &row_max_pairs(per_line most) & { return bound(parts_.of_rows.most, most, rows()); }
    problem &col_min_pairs(per_line least) & { return bound(parts_.of_cols.least, least, cols()); }
    problem &col_max_pairs(per_line most) & { return bound(parts_.of_cols.most, most, cols()); }

    /// Exactly this many pairs. It implies the pair list.
    problem &fixed_pairs(index count) & {
        parts_.raw.pairs = count;
        return set(HUNGARIAN_FIXED_PAIRS, true);
    }

    /// Optimal transport. A line moves at most its amount, and a pair may carry any part. By
    /// default the lesser of the two sums is moved. Limits and skip costs are for each unit. The
    /// answer is the pair list, with `pair_amounts`.
    template <class Rows, class Cols, class = detail::flat<Rows &>, class = detail::flat<Cols &>>
    problem &amounts(Rows &&of_rows, Cols &&of_cols) & {
        return supply(parts_.keep(std::forward<Rows>(of_rows)), true)
            .supply(parts_.keep(std::forward<Cols>(of_cols)), false);
    }
    problem &amounts(span<const T> of_rows, span<const T> of_cols) & {
        return supply(of_rows, true).supply(of_cols, false);
    }

    /// With amounts, moves exactly this much. Integer costs take an integer.
    template <class Number,
              class = std::enable_if_t<std::is_integral_v<Number> || !std::is_integral_v<T>>>
    problem &fixed_amount(Number amount) & {
        parts_.raw.amount = as_cost(amount);
        return set(HUNGARIAN_FIXED_AMOUNT, true);
    }

    /// Asks for `pair_rows` and `pair_cols`.
    problem &with_pair_list(bool on = true) & {
        parts_.pair_list = on;
        return *this;
    }

    /// Asks for the duals, which `verify` and `warm_start` need.
    problem &with_duals(bool on = true) & {
        parts_.duals = on;
        return *this;
    }

    /// Asks for the one set of duals in which those of the longer side are nearest to 0.
    problem &smallest_duals(bool on = true) & { return set(HUNGARIAN_SMALLEST_DUALS, on); }

    /// Starts from the solution of a similar problem, which may be empty, of another shape, or the
    /// one that solve_into is about to overwrite. It implies duals, except with `partial`.
    problem &warm_start(const solution<T> &previous) & {
        parts_.hints = &previous;
        parts_.resumes = false;
        return *this;
    }
    void warm_start(const solution<T> &&) & = delete;

    /// A warm start that reads only the costs that it needs. The caller promises that `previous` is
    /// an optimum of earlier costs, which have since only got worse, but for the rows that it
    /// leaves out. If it has another shape or no duals, this is a plain warm start.
    problem &resume(const solution<T> &previous) & {
        warm_start(previous).parts_.resumes = true;
        return *this;
    }
    void resume(const solution<T> &&) & = delete;

    /// Gives errc::cut_off unless the objective can be better than this. The k best stop before the
    /// first that is not. Integer costs take an integer, since a fraction would be truncated.
    template <class Number,
              class = std::enable_if_t<std::is_integral_v<Number> || !std::is_integral_v<T>>>
    problem &cutoff(Number objective) & {
        parts_.raw.cutoff = as_cost(objective);
        return set(HUNGARIAN_CUTOFF, true);
    }

    // A temporary gives itself back by value, so that a reference to the end of a chain keeps it.
    problem maximize(bool on = true) && { return std::move(maximize(on)); }
    problem partial(bool on = true) && { return std::move(partial(on)); }
    problem nan_forbids(bool on = true) && { return std::move(nan_forbids(on)); }
    problem cost_limit(T limit) && { return std::move(cost_limit(limit)); }
    template <class Number,
              class = std::enable_if_t<std::is_integral_v<T> && std::is_arithmetic_v<Number>>>
    problem cost_limit(Number limit) && {
        return std::move(cost_limit(limit));
    }
    template <class Array, class = detail::flat<Array &>> problem row_skip_costs(Array &&costs) && {
        return std::move(row_skip_costs(std::forward<Array>(costs)));
    }
    problem row_skip_costs(span<const T> costs) && { return std::move(row_skip_costs(costs)); }
    template <class Array, class = detail::flat<Array &>> problem col_skip_costs(Array &&costs) && {
        return std::move(col_skip_costs(std::forward<Array>(costs)));
    }
    problem col_skip_costs(span<const T> costs) && { return std::move(col_skip_costs(costs)); }
    problem row_min_pairs(per_line least) && { return std::move(row_min_pairs(std::move(least))); }
    problem row_max_pairs(per_line most) && { return std::move(row_max_pairs(std::move(most))); }
    problem col_min_pairs(per_line least) && { return std::move(col_min_pairs(std::move(least))); }
    problem col_max_pairs(per_line most) && { return std::move(col_max_pairs(std::move(most))); }
    problem fixed_pairs(index count) && { return std::move(fixed_pairs(count)); }
    template <class Rows, class Cols, class = detail::flat<Rows &>, class = detail::flat<Cols &>>
    problem amounts(Rows &&of_rows, Cols &&of_cols) && {
        return std::move(amounts(std::forward<Rows>(of_rows), std::forward<Cols>(of_cols)));
    }
    problem amounts(span<const T> of_rows, span<const T> of_cols) && {
        return std::move(amounts(of_rows, of_cols));
    }
    template <class Number> problem fixed_amount(Number amount) && {
        return std::move(fixed_amount(amount));
    }
    problem with_pair_list(bool on = true) && { return std::move(with_pair_list(on)); }
    problem with_duals(bool on = true) && { return std::move(with_duals(on)); }
    problem smallest_duals(bool on = true) && { return std::move(smallest_duals(on)); }
    problem warm_start(const solution<T> &previous) && { return std::move(warm_start(previous)); }
    void warm_start(const solution<T> &&) && = delete;
    problem resume(const solution<T> &previous) && { return std::move(resume(previous)); }
    void resume(const solution<T> &&) && = delete;
    template <class Number> problem cutoff(Number objective) && {
        return std::move(cutoff(objective));
    }

private:
    friend class detail::call<T>;
    friend class solver;

    problem &set(std::uint32_t flag, bool on) {
        parts_.raw.flags = on ? parts_.raw.flags | flag : parts_.raw.flags & ~flag;
        return *this;
    }

    template <class Number> static T as_cost(Number number) {
        if constexpr (std::is_integral_v<T>) {
            return detail::to_index(number);
        } else {
            return static_cast<T>(number);
        }
    }

    template <class Array> static const T *first_of(const Array &numbers) {
        using E = detail::plain<detail::flat<const Array &>>;
        static_assert(
            sizeof(E) == sizeof(T) && std::is_same_v<detail::cost_of<E>, T>,
            "skip costs and amounts are double for floating-point costs, and int64_t for integers");
        return reinterpret_cast<const T *>(std::data(numbers));
    }

    template <class Array> problem &supply(const Array &given, bool of_rows) {
        parts_.require(detail::length(given) == (of_rows ? rows() : cols()),
                       "there must be one amount for each line");
        parts_.require(detail::spacing(given) != 0, "the amounts are not evenly spaced");
        parts_.amount_spacing[of_rows ? 0 : 1] = detail::spacing(given);
        (of_rows ? parts_.raw.row_amounts : parts_.raw.col_amounts) = first_of(given);
        parts_.has_amounts = true;
        return *this;
    }

    template <class Array> problem &skip(const Array &costs, bool of_rows) {
        parts_.require(detail::length(costs) == (of_rows ? rows() : cols()),
                       of_rows ? "there must be one skip cost for each row"
                               : "there must be one skip cost for each column");
        parts_.require(detail::spacing(costs) != 0, "the skip costs are not evenly spaced");
        parts_.skip_spacing[of_rows ? 0 : 1] = detail::spacing(costs);
        (of_rows ? parts_.raw.row_skip_costs : parts_.raw.col_skip_costs) = first_of(costs);
        return *this;
    }

    problem &bound(std::vector<index> &bounds, per_line &given, index lines) {
        if (lines < 0 || lines > detail::longest) return *this;
        bounds = std::move(given.values_);
        if (given.uniform_) bounds.resize(detail::to_size(lines), index{bounds.front()});
        parts_.require(detail::length(bounds) == lines, "there must be one bound for each line");
        return *this;
    }

    detail::description<T> parts_;
};

template <class Matrix> problem(Matrix &&) -> problem<cost_t<Matrix>>;

namespace detail {

template <class T, class Describe> problem<T> described(index rows, index cols, Describe describe) {
    description<T> parts;
    parts.set_shape(rows, cols);
    describe(parts);
    return problem<T>(std::move(parts));
}

template <class Costs> auto packed(Costs &&costs, index rows, index cols, bool by_column) {
    using Array = std::conditional_t<std::is_pointer_v<plain<Costs>>,
                                     span<std::remove_pointer_t<plain<Costs>>>, Costs>;
    return described<cost_in<Array>>(rows, cols, [&](auto &parts) {
        parts.set_packed(parts.keep(std::forward<Costs>(costs)), by_column);
    });
}

template <class Offsets, class Indices, class Costs>
auto compressed(Offsets &&offsets, Indices &&indices, Costs &&costs, index rows, index cols,
                bool by_column) {
    return described<cost_in<Costs>>(rows, cols, [&](auto &parts) {
        parts.set_compressed(parts.keep(std::forward<Offsets>(offsets)),
                             parts.keep(std::forward<Indices>(indices)),
                             parts.keep(std::forward<Costs>(costs)), by_column);
    });
}

} // namespace detail

/// Row i, column j is at first[i * row_stride + j * col_stride]. Strides may be negative.
template <class E>
auto strided(const E *first, index rows, index cols, index row_stride, index col_stride) {
    return detail::described<detail::cost_of<E>>(
        rows, cols, [&](auto &parts) { parts.set_dense(first, row_stride, col_stride); });
}

/// `costs` is a pointer, or a container whose size is checked.
template <class Costs> auto row_major(Costs &&costs, index rows, index cols) {
    return detail::packed(std::forward<Costs>(costs), rows, cols, false);
}

template <class Costs> auto col_major(Costs &&costs, index rows, index cols) {
    return detail::packed(std::forward<Costs>(costs), rows, cols, true);
}

/// Row i, column j is at starts[i][j].
template <class E> auto row_pointers(E *const *starts, index rows, index cols) {
    return detail::described<detail::cost_of<E>>(rows, cols, [&](auto &parts) {
        detail::set_by_width<E>(starts, parts.raw.cost_rows, parts.raw.cost_rows32);
    });
}

/// Compressed sparse rows, in containers or spans. Absent pairs are forbidden.
template <class Offsets, class Indices, class Costs>
auto csr(Offsets &&offsets, Indices &&indices, Costs &&costs, index rows, index cols) {
    return detail::compressed(std::forward<Offsets>(offsets), std::forward<Indices>(indices),
                              std::forward<Costs>(costs), rows, cols, false);
}

/// Compressed sparse columns.
template <class Offsets, class Indices, class Costs>
auto csc(Offsets &&offsets, Indices &&indices, Costs &&costs, index rows, index cols) {
    return detail::compressed(std::forward<Offsets>(offsets), std::forward<Indices>(indices),
                              std::forward<Costs>(costs), rows, cols, true);
}

/// A distance between points. `squared` is the square of `euclidean`. `great_circle` takes latitude
/// and longitude in radians. Integers can have only `squared`, `manhattan` and `chebyshev`.
enum class metric {
    squared = HUNGARIAN_METRIC_SQUARED,
    euclidean = HUNGARIAN_METRIC_EUCLIDEAN,
    manhattan = HUNGARIAN_METRIC_MANHATTAN,
    chebyshev = HUNGARIAN_METRIC_CHEBYSHEV,
    cosine = HUNGARIAN_METRIC_COSINE,
    great_circle = HUNGARIAN_METRIC_GREAT_CIRCLE,
};

/// The cost of a pair is the distance between two points. Each container holds one point after
/// another, of `dimensions` coordinates each.
template <class Rows, class Cols>
auto points(Rows &&row_points, Cols &&col_points, index dimensions, metric distance) {
    static_assert(!detail::has<detail::eigen_dense, detail::plain<Rows>> &&
                      !detail::has<detail::eigen_dense, detail::plain<Cols>>,
                  "leave `dimensions` out for matrices, which have a point in each row");
    return detail::described<detail::cost_in<Rows>>(0, 0, [&](auto &parts) {
        parts.set_points(parts.keep(std::forward<Rows>(row_points)),
                         parts.keep(std::forward<Cols>(col_points)), dimensions);
        parts.raw.metric = static_cast<index>(distance);
    });
}

/// The same for two dense matrices with a point in each row. Their coordinates are copied.
template <class Rows, class Cols>
auto points(const Rows &row_points, const Cols &col_points, metric distance) {
    return detail::described<cost_t<Rows>>(0, 0, [&](auto &parts) {
        index dimensions = none;
        const auto &of_row = parts.keep(parts.pack_points(row_points, dimensions));
        const auto &of_col = parts.keep(parts.pack_points(col_points, dimensions));
        parts.set_points(of_row, of_col, dimensions == none ? 1 : dimensions);
        parts.raw.metric = static_cast<index>(distance);
    });
}

/// Costs that are never stored: `fill(row, span<T> out)` writes one row, the same each time.
/// It may throw, or return false, to cancel. A batch may call it from several threads at once.
template <class T = double, class Fill> problem<T> on_demand(index rows, index cols, Fill fill) {
    return detail::described<T>(rows, cols, [&](detail::description<T> &parts) {
        parts.fill = [each = std::move(fill)](index row, span<T> out, bool) mutable -> bool {
            if constexpr (std::is_void_v<decltype(each(row, out))>) {
                each(row, out);
                return true;
            } else {
                return each(row, out);
            }
        };
    });
}

} // namespace hungarian

#endif
