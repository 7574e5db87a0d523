// nearkin for C++17: types that own the C handles, and exceptions in place of statuses.
// MIT licence. nearkin.h documents each field and flag. Include this file, not its parts.
//
// A function costs what its namesake in nearkin.h does, and keeps none of its arguments. What it
// returns by value is the caller's, but a Span, a Row or a View points into memory that another owns.
// Threads may share whatever is const. Nothing in nearkin::detail is part of the interface.
//
//     nearkin::Index index;
//     index.insert(points);  // such as a std::vector<std::array<double, 3>>
//     nearkin::List families = index.family_search(horizon);
//     for (int j : families[i]) ...
#ifndef NEARKIN_HPP
#define NEARKIN_HPP

#include "nearkin/export.hpp"
#include "nearkin/index.hpp"
#include "nearkin/peridynamics.hpp"

#endif
