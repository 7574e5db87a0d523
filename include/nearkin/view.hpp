// Reading a result, row by row.
#ifndef NEARKIN_VIEW_HPP
#define NEARKIN_VIEW_HPP

#include "error.hpp"
#include "span.hpp"

namespace nearkin {

/// The ids of one row's members. Asking for what the search did not list throws.
class Row : public Span<int32_t> {
public:
    Row(const nearkin_view &view, int dimension, std::size_t row)
        : id_(view.ids[row]), axes_(static_cast<std::size_t>(dimension)) {
        if (view.count[row] == 0) return;
        if (!view.members) detail::refuse("the list has no members: NEARKIN_COUNT_ONLY is set");
        const auto first = static_cast<std::size_t>(view.first[row]);
        Span::operator=(Span(view.members + first, static_cast<std::size_t>(view.count[row])));
        if (view.distances) distances_ = view.distances + first;
        if (view.vectors) vectors_ = view.vectors + first * axes_;
        if (view.shifts) shifts_ = view.shifts + first * axes_;
    }

    /// The id of the object or query that the row belongs to.
    int32_t id() const noexcept { return id_; }

    /// The distance to member `k`, with `NEARKIN_DISTANCES`.
    double distance(std::size_t k) const { return listed(distances_, "NEARKIN_DISTANCES")[k]; }

    /// The vector to member `k`, with `NEARKIN_VECTORS`.
    Span<double> vector(std::size_t k) const {
        return {listed(vectors_, "NEARKIN_VECTORS") + k * axes_, axes_};
    }

    /// The periodic shift of member `k`, with `NEARKIN_SHIFTS`.
    Span<int32_t> shift(std::size_t k) const {
        return {listed(shifts_, "NEARKIN_SHIFTS") + k * axes_, axes_};
    }

private:
    template <class T> static const T *listed(const T *array, const char *flag) {
        if (!array) detail::refuse(std::string("the search did not ask for ") + flag);
        return array;
    }

    int32_t id_;
    std::size_t axes_;
    const double *distances_ = nullptr, *vectors_ = nullptr;
    const int32_t *shifts_ = nullptr;
};

/// Rows in memory that a list owns. They are numbered from 0, whatever their ids.
class View {
public:
    class iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using value_type = Row;
        using reference = Row;
        using pointer = void;
        using difference_type = std::ptrdiff_t;

        iterator() noexcept = default;
        iterator(const View *view, std::size_t row) noexcept : view_(view), row_(row) {}

        Row operator*() const { return (*view_)[row_]; }
        iterator &operator++() noexcept { return *this = {view_, row_ + 1}; }
        iterator operator++(int) noexcept { return {view_, row_++}; }
        bool operator==(const iterator &other) const noexcept { return row_ == other.row_; }
        bool operator!=(const iterator &other) const noexcept { return row_ != other.row_; }

    private:
        const View *view_ = nullptr;
        std::size_t row_ = 0;
    };

    View() noexcept { view_.size = sizeof view_; }
    View(const nearkin_view &view, int dimension) noexcept : view_(view), dimension_(dimension) {}

    /// The number of rows.
    std::size_t size() const noexcept { return static_cast<std::size_t>(view_.rows); }
    bool empty() const noexcept { return view_.rows == 0; }
    iterator begin() const noexcept { return {this, 0}; }
    iterator end() const noexcept { return {this, size()}; }

    /// As in a `std::vector`, only `at` checks the number.
    Row operator[](std::size_t row) const { return {view_, dimension_, row}; }
    Row at(std::size_t row) const {
        if (row >= size())
            detail::refuse("row " + std::to_string(row) + " is past the list's " +
                           std::to_string(size()) + " rows");
        return (*this)[row];
    }

    /// The id of each row.
    Span<int32_t> ids() const noexcept { return {view_.ids, size()}; }
    /// The number of members of each row, also with `NEARKIN_COUNT_ONLY`.
    Span<int32_t> counts() const noexcept { return {view_.count, size()}; }
    /// The sum of the counts.
    int64_t entries() const noexcept { return view_.entries; }
    /// False when a skin spared the search.
    bool rebuilt() const noexcept { return view_.rebuilt != 0; }
    int dimension() const noexcept { return dimension_; }
    /// The whole arrays, as C sees them.
    const nearkin_view &view() const noexcept { return view_; }

private:
    nearkin_view view_ = {};
    int dimension_ = 3;
};

} // namespace nearkin

#endif
