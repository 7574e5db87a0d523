// What the two uses of Boost.Geometry's R-tree share.
#pragma once

#define BOOST_ALLOW_DEPRECATED_HEADERS

#include "workloads/random.hpp"

#include <boost/geometry.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/iterator/function_output_iterator.hpp>

namespace bgi = boost::geometry::index;

using BoostPoint = boost::geometry::model::point<double, 3, boost::geometry::cs::cartesian>;
using BoostBox = boost::geometry::model::box<BoostPoint>;

/// Nodes of 16 were the best all round of sizes from 8 to 128, and the quadratic split beat the
/// linear one. Packing does not split.
using TreeParameters = bgi::quadratic<16>;

inline Point from_boost(const BoostPoint &p) { return {p.get<0>(), p.get<1>(), p.get<2>()}; }

inline BoostBox cube(const Point &centre, double half_width) {
    const auto [x, y, z] = centre;
    return {{x - half_width, y - half_width, z - half_width},
            {x + half_width, y + half_width, z + half_width}};
}

/// Calls `visit` with each value that meets the box, and stores nothing on the way.
template <class Tree, class Visit> void for_each_in(const Tree &tree, BoostBox box, Visit visit) {
    tree.query(bgi::intersects(box), boost::make_function_output_iterator(visit));
}
