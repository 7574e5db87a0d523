// An array that someone else owns.
#ifndef NEARKIN_SPAN_HPP
#define NEARKIN_SPAN_HPP

#include <cstddef>
#include <initializer_list>
#include <iterator>
#include <type_traits>
#include <utility>

namespace nearkin {
namespace detail {

/// The type of the elements of a contiguous container.
template <class Container>
using Element =
    std::remove_cv_t<std::remove_pointer_t<decltype(std::data(std::declval<Container &>()))>>;

} // namespace detail

/// Read-only elements of an array, a contiguous container, or a braced list in a call.
template <class T> class Span {
public:
    using value_type = T;
    using iterator = const T *;
    using const_iterator = const T *;

    Span() noexcept = default;
    Span(const T *data, std::size_t size) noexcept : data_(data), size_(size) {}
    Span(std::initializer_list<T> list) noexcept : Span(list.begin(), list.size()) {}
    template <class Container,
              class = std::enable_if_t<std::is_same_v<detail::Element<const Container>, T>>>
    Span(const Container &container) : Span(std::data(container), std::size(container)) {}

    const T *data() const noexcept { return data_; }
    std::size_t size() const noexcept { return size_; }
    bool empty() const noexcept { return size_ == 0; }
    const T *begin() const noexcept { return data_; }
    const T *end() const noexcept { return data_ + size_; }
    const T &operator[](std::size_t k) const noexcept { return data_[k]; }

private:
    const T *data_ = nullptr;
    std::size_t size_ = 0;
};

} // namespace nearkin

#endif
