// How the caller's containers are recognised, read and kept alive. Include <hungarian.hpp> instead.

#ifndef HUNGARIAN_ARRAYS_HPP
#define HUNGARIAN_ARRAYS_HPP

#include "result.hpp"

#include <cstddef>
#include <functional>
#include <iterator>
#include <limits>
#include <memory>
#include <type_traits>

namespace hungarian {

namespace detail {

template <class A> using plain = std::remove_cv_t<std::remove_reference_t<A>>;

template <template <class> class Probe, class M, class = void> inline constexpr bool has = false;
template <template <class> class Probe, class M>
inline constexpr bool has<Probe, M, std::void_t<Probe<const M &>>> = true;

// Each names a kind of container by what it can do, so that no other library need be included.
template <class M> using flat = decltype(*std::data(std::declval<M>()));
template <class M> using nested = flat<flat<M>>;
template <class M>
using eigen_dense = decltype(std::declval<M>().rowStride(), *std::declval<M>().data());
template <class M> using eigen_sparse = decltype(*std::declval<M>().valuePtr());
template <class M>
using eigen_sparse_expression = decltype(std::declval<M>().pruned(), std::declval<M>().eval());
template <class M>
using mdspan = decltype(std::declval<M>().extent(0), *std::declval<M>().data_handle());
template <class M> using accessor = decltype(std::declval<M>().accessor());

template <class Array> index length(const Array &array) {
    return static_cast<index>(std::size(array));
}

inline std::size_t to_size(index count) { return static_cast<std::size_t>(count); }

/// Saturates, so that SIZE_MAX still means "as many as there are".
template <class Integer> index to_index(Integer value) {
    static_assert(std::is_integral_v<Integer>, "this must be an integer");
    constexpr index most = std::numeric_limits<index>::max();
    if constexpr (std::is_unsigned_v<Integer> && sizeof(Integer) >= sizeof(index)) {
        if (value > static_cast<Integer>(most)) return most;
    }
    return static_cast<index>(value);
}

/// The distance from each element to the next, or 0 if there is no one such distance.
template <class Array> index spacing([[maybe_unused]] const Array &array) {
    if constexpr (has<eigen_dense, Array>) {
        if (array.size() <= 1) return 1;
        if (array.rows() == 1) return array.colStride();
        if (array.cols() == 1) return array.rowStride();
        const bool even = array.outerStride() == array.innerSize() * array.innerStride();
        return even ? array.innerStride() : 0;
    } else {
        return 1;
    }
}

/// Whether the elements may end with this object. A view's do not.
template <class Array> bool may_own([[maybe_unused]] const Array &array) {
    if constexpr (!std::is_trivially_destructible_v<Array>) {
        return true;
    } else if constexpr (has<flat, Array>) {
        const std::less<const void *> before;
        const Array *self = std::addressof(array);
        return !before(std::data(array), self) && before(std::data(array), self + 1);
    } else {
        return false;
    }
}

/// Keeps temporaries alive for as long as any copy of a problem refers to them.
class keeper {
public:
    template <class Array> const plain<Array> &operator()(Array &&array) {
        if constexpr (!std::is_lvalue_reference_v<Array> &&
                      std::is_constructible_v<plain<Array>, Array>) {
            if (may_own(array)) {
                const auto owner = std::make_shared<plain<Array>>(std::forward<Array>(array));
                kept_.push_back(owner);
                return *owner;
            }
        }
        return array;
    }

private:
    std::vector<std::shared_ptr<const void>> kept_;
};

} // namespace detail

/// Consecutive elements that belong to someone else.
template <class T> class span {
public:
    span() = default;
    span(T *first, index count) : data_(first), size_(count) {}
    /// It is empty if the array's elements lie apart, as in a row of a column-major matrix.
    template <class Array, class = std::enable_if_t<std::is_convertible_v<
                               decltype(std::data(std::declval<Array &>())), T *>>>
    span(Array &array)
        : span(std::data(array), detail::spacing(array) == 1 ? detail::length(array) : 0) {}

    T *data() const noexcept { return data_; }
    index size() const noexcept { return size_; }
    T *begin() const noexcept { return data_; }
    T *end() const noexcept { return data_ + size_; }
    T &operator[](index at) const noexcept { return data_[at]; }

private:
    T *data_ = nullptr;
    index size_ = 0;
};

} // namespace hungarian

#endif
