// Families from a packed R-tree of points: a box query for each point, then the distance test.
#include "contenders/boost_geometry.hpp"
#include "contenders/peers.hpp"
#include "contenders/rows.hpp"
#include "harness/timing.hpp"

namespace {

using Value = std::pair<BoostPoint, int32_t>;
using Tree = bgi::rtree<Value, TreeParameters>;

class BoostFamilies : public CloudSearch {
public:
    BoostFamilies(const Cloud &cloud, Order order) : cloud_(cloud), order_(order) {}

    double step(const std::vector<Point> &points) override {
        return seconds([&] {
            values_.clear();
            for (const auto &[x, y, z] : points) {
                values_.emplace_back(BoostPoint{x, y, z}, values_.size());
            }
            const Tree tree(values_);
            rows_.clear();
            if (order_ == Order::leaves) {
                for (const Value &value : tree) add_family(tree, value);
            } else {
                for (const Value &value : values_) add_family(tree, value);
            }
        });
    }

    std::optional<Answer> answer() const override { return rows_.answer(); }

private:
    void add_family(const Tree &tree, const Value &own) {
        const double horizon = cloud_.horizon_of(own.second);
        for_each_in(tree, cube(from_boost(own.first), horizon), [&](const Value &other) {
            const double squared = boost::geometry::comparable_distance(own.first, other.first);
            rows_.push_if((squared <= horizon * horizon) & (other.second != own.second),
                          other.second);
        });
        rows_.end_row(own.second);
    }

    const Cloud &cloud_;
    Order order_;
    std::vector<Value> values_;
    Rows rows_;
};

} // namespace

Contender boost_families(Order order) {
    return cloud_peer<BoostFamilies>(named("Boost, packed", order), order);
}
