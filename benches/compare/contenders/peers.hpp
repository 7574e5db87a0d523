// The peers. Each runs on one thread and stores its result in memory that it reuses.
#pragma once

#include "contenders/contender.hpp"

/// The order in which a tree is asked about its own points. The order of its leaves keeps it in
/// cache, and is much the faster when the points come shuffled; the targets are held to that.
enum class Order { leaves, input };

inline std::string named(const std::string &name, Order order) {
    return order == Order::leaves ? name : name + ", input order";
}

Contender lammps();
Contender vesin();
Contender boost_families(Order order = Order::leaves);
Contender nanoflann_tree(Order order = Order::leaves);
Contender kiddo(Order order = Order::leaves);

Contender boost_packing();
Contender boost_reinserting();
Contender plain_octree();
Contender loose_octree();
