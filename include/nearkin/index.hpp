// The index, and its searches.
#ifndef NEARKIN_INDEX_HPP
#define NEARKIN_INDEX_HPP

#include "box.hpp"
#include "callback.hpp"
#include "list.hpp"
#include "objects.hpp"
#include "settings.hpp"

#include <vector>

namespace nearkin {

/// Objects as an index holds them. Positions and half widths have one number for each axis.
struct StoredObjects {
    std::vector<double> positions, radii, half_widths;
};

/// Objects, their periodic cell, and one engine. Many threads may call its `const` functions at
/// once, each with its own list. Every call on one that was moved from throws.
class Index {
public:
    Index() : Index(Options()) {}
    explicit Index(const Options &options) : dimension_(detail::dimension_of(options)) {
        nearkin_index *index = nullptr;
        check(nearkin_create(&options, &index));
        handle_.reset(index);
    }

    /// These four need the index alone. It keeps copies, so the arguments may then change or end.
    void set_box(const Box &box) {
        check(nearkin_set_box(handle(), box.checked(dimension_).cell(), box.periodic()));
    }
    void insert(const Objects &objects) {
        check(nearkin_insert(handle(), objects.checked(dimension_)));
    }
    void update(const Objects &objects) {
        check(nearkin_update(handle(), objects.checked(dimension_)));
    }
    void remove(Span<int32_t> ids) {
        check(nearkin_remove(handle(), static_cast<int64_t>(ids.size()), ids.data()));
    }

    /// One row for each object, by ascending id: its family. Of each search's two forms, the one that
    /// takes a list reuses its memory and can keep it under a skin; the other makes a new list.
    void family_search(const Search &search, List &list) const {
        list.fill(dimension_,
                  [&](nearkin_list *out) { return nearkin_family_search(handle(), &search, out); });
    }
    [[nodiscard]] List family_search(const Search &search) const {
        List list;
        family_search(search, list);
        return list;
    }

    /// The same rows in order, a `View` of at most `chunk_entries` entries at a time. `take` returns
    /// nothing or a `Next`. What it throws stops the search, and is thrown again from here.
    template <class Take>
    void family_stream(const Search &search, Take &&take, int64_t chunk_entries = 0) const {
        auto run = [&](const nearkin_view &view) -> Next {
            const View rows(view, dimension_);
            if constexpr (std::is_void_v<decltype(take(rows))>) {
                take(rows);
                return Next::proceed;
            } else {
                return take(rows);
            }
        };
        detail::Callback<const nearkin_view, decltype(run)> callback(run);
        callback.finish(
            nearkin_family_stream(handle(), &search, chunk_entries, callback.call, &callback));
    }

    /// One row for each query: the objects within its horizon.
    void query_range(const Objects &queries, const Search &search, List &list) const {
        const nearkin_objects *checked = queries.checked(dimension_);
        list.fill(dimension_, [&](nearkin_list *out) {
            return nearkin_query_range(handle(), checked, &search, out);
        });
    }
    [[nodiscard]] List query_range(const Objects &queries, const Search &search) const {
        List list;
        query_range(queries, search, list);
        return list;
    }

    /// One row for each query: the `k` nearest objects.
    void query_nearest(const Objects &queries, int32_t k, const Search &search, List &list) const {
        const nearkin_objects *checked = queries.checked(dimension_);
        list.fill(dimension_, [&](nearkin_list *out) {
            return nearkin_query_nearest(handle(), checked, k, &search, out);
        });
    }
    [[nodiscard]] List query_nearest(const Objects &queries, int32_t k,
                                     const Search &search = {}) const {
        List list;
        query_nearest(queries, k, search, list);
        return list;
    }

    /// The number of objects.
    std::size_t size() const {
        int64_t count = 0;
        check(nearkin_get_count(handle(), &count));
        return static_cast<std::size_t>(count);
    }

    /// All ids, ascending.
    std::vector<int32_t> ids() const { return all_ids(nearkin_get_ids); }

    /// All ids, in an order that keeps objects which are close in space close in memory.
    std::vector<int32_t> order() const { return all_ids(nearkin_get_order); }

    /// Copies of these objects; or of all, by ascending id.
    StoredObjects objects(Span<int32_t> ids) const { return copy_objects(ids.size(), ids.data()); }
    StoredObjects objects() const { return copy_objects(size(), nullptr); }

    /// After a change it first builds the engine's structure, as a search would.
    nearkin_info info() const {
        nearkin_info result = NEARKIN_INIT(nearkin_info);
        check(nearkin_get_info(handle(), &result));
        return result;
    }

    int dimension() const noexcept { return dimension_; }

    /// For C calls. The index still owns it.
    nearkin_index *handle() const noexcept { return handle_.get(); }

private:
    template <class Get> std::vector<int32_t> all_ids(Get get) const {
        std::vector<int32_t> result(size());
        check(get(handle(), static_cast<int64_t>(result.size()), result.data()));
        return result;
    }

    StoredObjects copy_objects(std::size_t count, const int32_t *ids) const {
        StoredObjects copy;
        copy.radii.resize(count);
        copy.positions.resize(count * static_cast<std::size_t>(dimension_));
        copy.half_widths.resize(copy.positions.size());
        check(nearkin_get_objects(handle(), static_cast<int64_t>(count), ids, copy.positions.data(),
                                  copy.radii.data(), copy.half_widths.data()));
        return copy;
    }

    detail::Handle<nearkin_index, nearkin_destroy> handle_;
    int dimension_;
};

} // namespace nearkin

#endif
