// Nearest points from the Rust crate kiddo, through the wrapper in benches/kiddo.
#include "contenders/peers.hpp"
#include "harness/timing.hpp"

extern "C" bool kiddo_nearest(const Point *points, size_t count, size_t k, bool in_leaf_order,
                              int32_t *ids, int32_t *members);

namespace {

class Kiddo : public CloudSearch {
public:
    Kiddo(const Cloud &cloud, Order order)
        : k_(cloud.nearest), order_(order), ids_(cloud.points.size()), members_(k_ * ids_.size()) {}

    double step(const std::vector<Point> &points) override {
        return seconds([&] {
            if (!kiddo_nearest(points.data(), points.size(), k_, order_ == Order::leaves,
                               ids_.data(), members_.data())) {
                throw std::runtime_error("kiddo could not build its tree");
            }
        });
    }

    std::optional<Answer> answer() const override {
        Answer answer;
        for (size_t row = 0; row < ids_.size(); ++row) {
            answer.add_row(ids_[row], {&members_[row * k_], k_});
        }
        return answer;
    }

private:
    size_t k_;
    Order order_;
    std::vector<int32_t> ids_, members_;
};

} // namespace

Contender kiddo(Order order) { return cloud_peer<Kiddo>(named("kiddo", order), order); }
