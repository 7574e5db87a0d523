// Families or nearest points from nanoflann's k-d tree, built anew each step.
#include "contenders/peers.hpp"
#include "contenders/rows.hpp"
#include "harness/timing.hpp"

#include <nanoflann.hpp>

namespace {

/// As fast as any from 10 to 64.
constexpr size_t leaf_size = 16;

struct Dataset {
    std::span<const Point> points;

    size_t kdtree_get_point_count() const { return points.size(); }
    double kdtree_get_pt(size_t i, size_t axis) const { return points[i][axis]; }
    template <class Box> bool kdtree_get_bbox(Box &) const { return false; }
};

using Metric = nanoflann::L2_Simple_Adaptor<double, Dataset>;
using Tree = nanoflann::KDTreeSingleIndexAdaptor<Metric, Dataset, 3, uint32_t>;

/// A result set that writes straight into the list, and keeps no distances.
struct Family {
    Rows &rows;
    uint32_t own;
    double squared_horizon;

    double worstDist() const { return squared_horizon; }
    bool full() const { return true; }
    bool addPoint(double, uint32_t member) {
        rows.push_if(member != own, member);
        return true;
    }
};

class Nanoflann : public CloudSearch {
public:
    Nanoflann(const Cloud &cloud, Order order)
        : cloud_(cloud), order_(order), nearest_(cloud.nearest), distances_(cloud.nearest) {}

    double step(const std::vector<Point> &points) override {
        return seconds([&] {
            const Dataset dataset{points};
            const Tree tree(3, dataset, {leaf_size});
            rows_.clear();
            for (uint32_t i = 0; i < points.size(); ++i) {
                const uint32_t id = order_ == Order::leaves ? leaf_order(tree)[i] : i;
                add_row(tree, id, points[id]);
            }
        });
    }

    std::optional<Answer> answer() const override { return rows_.answer(); }

private:
    static const std::vector<uint32_t> &leaf_order(const Tree &tree) {
#if NANOFLANN_VERSION < 0x150
        return tree.vAcc;
#else
        return tree.vAcc_;
#endif
    }

    void add_row(const Tree &tree, uint32_t id, const Point &point) {
        if (nearest_.empty()) {
            Family family{rows_, id, cloud_.horizon_of(id) * cloud_.horizon_of(id)};
            tree.findNeighbors(family, point.data(), {});
        } else {
            tree.knnSearch(point.data(), nearest_.size(), nearest_.data(), distances_.data());
            for (const uint32_t member : nearest_) rows_.push_if(true, member);
        }
        rows_.end_row(id);
    }

    const Cloud &cloud_;
    Order order_;
    std::vector<uint32_t> nearest_;
    std::vector<double> distances_;
    Rows rows_;
};

} // namespace

Contender nanoflann_tree(Order order) {
    return cloud_peer<Nanoflann>(named("nanoflann", order), order);
}
