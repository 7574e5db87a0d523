// An R-tree of the spheres' bounding boxes, kept current by packing anew or by remove and insert.
#include "contenders/boost_geometry.hpp"
#include "contenders/peers.hpp"
#include "contenders/rows.hpp"

namespace {

using Value = std::pair<BoostBox, int32_t>;

/// Ids are distinct, so removal need not compare boxes.
struct SameId {
    bool operator()(const Value &a, const Value &b) const { return a.second == b.second; }
};

using Tree = bgi::rtree<Value, TreeParameters, bgi::indexable<Value>, SameId>;

class BoostSpheres : public SwarmIndex {
public:
    BoostSpheres(const Swarm &swarm, bool repacks)
        : swarm_(swarm), repacks_(repacks), values_(swarm.centres.size()) {}

    void load() override {
        for (int32_t id = 0; id < std::ssize(values_); ++id) values_[id] = current(id);
        tree_ = Tree(values_);
    }

    void discard() override { tree_.clear(); }

    void update_all() override {
        if (repacks_) return load();
        for (int32_t id = 0; id < std::ssize(values_); ++id) update_one(id);
    }

    void update_one(int32_t id) override {
        tree_.remove(values_[id]);
        tree_.insert(values_[id] = current(id));
    }

    void query(std::span<const Point> centres) override {
        const double half_width = swarm_.query_half_width;
        rows_.clear();
        for (int32_t row = 0; row < std::ssize(centres); ++row) {
            for_each_in(tree_, cube(centres[row], half_width), [&](const Value &value) {
                // The box gives the sphere back, which spares a look into the swarm's arrays.
                const Point low = from_boost(value.first.min_corner());
                const double radius = (value.first.max_corner().get<0>() - low[0]) / 2;
                const Point centre{low[0] + radius, low[1] + radius, low[2] + radius};
                rows_.push_if(touches(centre, radius, centres[row], half_width), value.second);
            });
            rows_.end_row(row);
        }
    }

    void add_found(Answer &answer) const override { rows_.add_to(answer); }

private:
    Value current(int32_t id) const { return {cube(swarm_.centres[id], swarm_.radii[id]), id}; }

    const Swarm &swarm_;
    bool repacks_;
    std::vector<Value> values_;
    Tree tree_;
    Rows rows_;
};

} // namespace

Contender boost_packing() { return swarm_peer<BoostSpheres>("Boost, packed", true); }
Contender boost_reinserting() { return swarm_peer<BoostSpheres>("Boost, reinserting", false); }
