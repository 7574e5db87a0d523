// Letting the C library call C++.
#ifndef NEARKIN_CALLBACK_HPP
#define NEARKIN_CALLBACK_HPP

#include "error.hpp"

#include <exception>

namespace nearkin {

/// What a stream's callback may return.
enum class Next { proceed, stop };

namespace detail {

/// The context of a C callback. An exception must not cross the library, so it waits here while
/// the library is told to stop.
template <class Argument, class Function> class Callback {
public:
    explicit Callback(Function &function) noexcept : function_(function) {}

    static int32_t call(Argument *argument, void *context) noexcept {
        auto &self = *static_cast<Callback *>(context);
        try {
            return self.function_(*argument) == Next::stop;
        } catch (...) {
            self.thrown_ = std::current_exception();
            return 1;
        }
    }

    /// Takes the status of the C call.
    void finish(nearkin_status status) const {
        if (thrown_) std::rethrow_exception(thrown_);
        check(status);
    }

private:
    Function &function_;
    std::exception_ptr thrown_;
};

} // namespace detail
} // namespace nearkin

#endif
