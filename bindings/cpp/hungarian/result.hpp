// Answers and errors. Include <hungarian.hpp> rather than this file.

#ifndef HUNGARIAN_RESULT_HPP
#define HUNGARIAN_RESULT_HPP

#include <libhungarian.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define HUNGARIAN_HPP_EXCEPTIONS
#endif

// Marks a function whose result points into its object, so that Clang warns where that is a
// temporary.
#ifdef __clang__
#define HUNGARIAN_HPP_BORROWS [[clang::lifetimebound]]
#else
#define HUNGARIAN_HPP_BORROWS
#endif

namespace hungarian {

using index = std::int64_t;

/// The partner of an unassigned line.
inline constexpr index none = -1;

enum class errc {
    ok = HUNGARIAN_OK,
    infeasible = HUNGARIAN_INFEASIBLE,
    invalid_argument = HUNGARIAN_INVALID_ARGUMENT,
    invalid_cost = HUNGARIAN_INVALID_COST,
    overflow = HUNGARIAN_OVERFLOW,
    out_of_memory = HUNGARIAN_OUT_OF_MEMORY,
    cancelled = HUNGARIAN_CANCELLED,
    unsupported = HUNGARIAN_UNSUPPORTED,
    not_optimal = HUNGARIAN_NOT_OPTIMAL,
    internal_error = HUNGARIAN_INTERNAL_ERROR,
    cut_off = HUNGARIAN_CUT_OFF,
};

inline const std::error_category &category() noexcept {
    static const struct : std::error_category {
        const char *name() const noexcept override { return "hungarian"; }
        std::string message(int code) const override { return hungarian_status_message(code); }
    } instance{};
    return instance;
}

inline std::error_code make_error_code(errc code) noexcept {
    return {static_cast<int>(code), category()};
}

/// What status::check and result::value throw.
class error : public std::system_error {
public:
    error(errc code, index row, index col, std::string text)
        : system_error(make_error_code(code)), row_(row), col_(col), text_(std::move(text)) {}

    const char *what() const noexcept override { return text_.c_str(); }
    /// Where the input is at fault, or `none`.
    index row() const noexcept { return row_; }
    index col() const noexcept { return col_; }

private:
    index row_, col_;
    std::string text_;
};

/// How a call ended. True if it succeeded.
class [[nodiscard]] status {
public:
    status() = default;
    /// `reason` is a static string that says more than the code does.
    explicit status(int code, index row = none, index col = none, const char *reason = nullptr)
        : code_(static_cast<errc>(code)), row_(row), col_(col), reason_(reason) {}

    explicit operator bool() const noexcept { return code_ == errc::ok; }
    errc code() const noexcept { return code_; }
    /// Where the input is at fault, or `none`.
    index row() const noexcept { return row_; }
    index col() const noexcept { return col_; }
    /// A static text that names the cause, or nullptr.
    const char *reason() const noexcept { return reason_; }

    std::string message() const {
        std::string text = hungarian_status_message(static_cast<int>(code_));
        if (reason_) text.append(": ").append(reason_);
        if (row_ != none) text += ", row " + std::to_string(row_);
        if (col_ != none) text += ", column " + std::to_string(col_);
        return text;
    }

    /// Throws `error` if the call failed. Without exceptions it prints the message and aborts.
    void check() const {
        if (*this) return;
#ifdef HUNGARIAN_HPP_EXCEPTIONS
        throw error(code_, row_, col_, message());
#else
        std::fprintf(stderr, "hungarian: unchecked failure: %s\n", message().c_str());
        std::abort();
#endif
    }

private:
    errc code_ = errc::ok;
    index row_ = none, col_ = none;
    const char *reason_ = nullptr;
};

/// A status with a value. Every access but `unchecked` calls `check` first.
template <class Value> class [[nodiscard]] result : public status {
public:
    result(status outcome, Value value) : status(outcome), value_(std::move(value)) {}

    Value &value() & { return check(), value_; }
    const Value &value() const &HUNGARIAN_HPP_BORROWS { return check(), value_; }
    Value value() && { return check(), std::move(value_); }
    Value &operator*() & { return value(); }
    const Value &operator*() const &HUNGARIAN_HPP_BORROWS { return value(); }
    Value operator*() && { return std::move(*this).value(); }
    /// This cannot keep a temporary alive: loop over `solve(m).value().col_of_row`, which does.
    Value *operator->() HUNGARIAN_HPP_BORROWS { return check(), &value_; }
    const Value *operator->() const HUNGARIAN_HPP_BORROWS { return check(), &value_; }

    /// After errc::overflow, this still holds the optimal assignment.
    const Value &unchecked() const &noexcept { return value_; }
    Value unchecked() && { return std::move(value_); }

private:
    Value value_;
};

/// T is double or std::int64_t.
template <class T> struct solution {
    /// Each line's partner, or `none`. Empty for a side on which a line may have several.
    std::vector<index> col_of_row, row_of_col;
    /// Empty unless the problem asked for duals.
    std::vector<T> row_duals, col_duals;
    /// The sum of the chosen pairs' costs, each times its amount.
    T total = 0;
    index pairs = 0;
    /// The pair list: the chosen pairs, by row and then by column. Empty unless asked for or
    /// implied.
    std::vector<index> pair_rows{}, pair_cols{};
    /// What each of those pairs carries. Empty unless the problem has amounts.
    std::vector<T> pair_amounts{};
    /// Their sum, or without amounts the number of pairs.
    T moved = 0;
};

/// One of the k best assignments.
template <class T> struct ranked {
    std::vector<index> col_of_row;
    T total = 0;
};

/// Some of a problem's lines, and a weight that is added to the objective of their assignments.
template <class T> struct subset {
    subset(T its_weight = 0, std::vector<bool> its_rows = {}, std::vector<bool> its_cols = {})
        : weight(its_weight), rows(std::move(its_rows)), cols(std::move(its_cols)) {}

    T weight;
    /// Whether it has each line. Empty means all.
    std::vector<bool> rows, cols;
};

/// One of the k best assignments over subsets.
template <class T> struct ranked_in_subset {
    index subset = 0;
    std::vector<index> col_of_row;
    /// The weight and the total, less the limit for each pair, plus the skip costs that are paid.
    T objective = 0;
};

/// A largest matching, and as many lines that cover every allowed pair.
template <class T> struct line_cover {
    solution<T> matching;
    std::vector<std::uint8_t> row_in_cover, col_in_cover;
};

} // namespace hungarian

template <> struct std::is_error_code_enum<hungarian::errc> : std::true_type {};

#endif
