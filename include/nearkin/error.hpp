// Statuses become exceptions.
#ifndef NEARKIN_ERROR_HPP
#define NEARKIN_ERROR_HPP

#include "../nearkin.h"

#include <cstddef>
#include <stdexcept>
#include <string>

namespace nearkin {

/// Why a call failed. `what()` names the argument, the object and the value.
class Error : public std::runtime_error {
public:
    Error(nearkin_status status, const std::string &message)
        : std::runtime_error(message), status_(status) {}

    nearkin_status status() const noexcept { return status_; }

private:
    nearkin_status status_;
};

/// Throws if a C call has just failed.
inline void check(nearkin_status status) {
    if (status != NEARKIN_OK) throw Error(status, nearkin_last_error());
}

namespace detail {

[[noreturn]] inline void refuse(const std::string &message) {
    throw Error(NEARKIN_INVALID_ARGUMENT, message);
}

/// The C library sees only pointers, so the lengths of containers are checked on this side.
inline void expect_length(const char *name, std::size_t length, std::size_t expected) {
    if (length != expected)
        refuse(std::string(name) + " has " + std::to_string(length) + " elements, and must have " +
               std::to_string(expected));
}

} // namespace detail
} // namespace nearkin

#endif
