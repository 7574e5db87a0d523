// Owning a result.
#ifndef NEARKIN_LIST_HPP
#define NEARKIN_LIST_HPP

#include "view.hpp"

#include <memory>

namespace nearkin {
namespace detail {

template <class T, void (*destroy)(T *)> struct Destroy {
    void operator()(T *handle) const noexcept { destroy(handle); }
};

/// Owns a C handle.
template <class T, void (*destroy)(T *)> using Handle = std::unique_ptr<T, Destroy<T, destroy>>;

} // namespace detail

/// A result. Passing it to another search reuses its memory, and lets a skin keep it.
/// Its rows are valid until then. One that was moved from is empty, and may be used again.
class List : public View {
public:
    List() : handle_(create()) {}
    List(List &&other) noexcept
        : View(std::exchange<View>(other, View())), handle_(std::move(other.handle_)) {}
    List &operator=(List &&other) noexcept {
        View::operator=(std::exchange<View>(other, View()));
        handle_ = std::move(other.handle_);
        return *this;
    }

    /// For C calls that read the list.
    const nearkin_list *handle() const noexcept { return handle_.get(); }

    /// For C calls that change the list: `call` takes the handle and returns the status.
    template <class Call> void fill(int dimension, Call &&call) {
        if (!handle_) handle_.reset(create());
        const int before = View::dimension();
        View::operator=(View());
        const nearkin_status status = call(handle_.get());
        // A failed call may have emptied the list, so the view is taken again in any case.
        nearkin_view view = View().view();
        check(nearkin_list_view(handle_.get(), &view));
        View::operator=(View(view, status == NEARKIN_OK ? dimension : before));
        check(status);
    }

private:
    static nearkin_list *create() {
        nearkin_list *list = nullptr;
        check(nearkin_list_create(&list));
        return list;
    }

    detail::Handle<nearkin_list, nearkin_list_destroy> handle_;
};

} // namespace nearkin

#endif
