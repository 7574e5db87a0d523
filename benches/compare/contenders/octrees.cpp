// The two baselines of the ML-octree paper. The plain octree deletes and reinserts every object
// that moves. The loose one does so only when an object leaves its expanded cell, and has no update
// memo.
//
// Both are written to be fast: cells lie in one array, each object knows its place so that deleting
// needs no search, and a warm step seldom allocates. The swarm's density is steady, so neither
// spends time on merging cells.
#include "contenders/peers.hpp"
#include "contenders/rows.hpp"

#include <utility>

namespace {

/// The fastest from 16 to 256 for the plain octree.
constexpr size_t leaf_capacity = 64;

struct Entry {
    Point centre;
    double radius;
    int32_t id;
};

struct Cell {
    Point centre;
    double half_width;
    /// The first of eight, or 0 in a leaf.
    int32_t children = 0;
    /// In an inner cell, those that fit no child.
    std::vector<Entry> entries{};
};

class Octree : public SwarmIndex {
public:
    Octree(const Swarm &swarm, double expansion)
        : swarm_(swarm), looseness_(1 + expansion), places_(swarm.centres.size()) {}

    void load() override {
        cells_ = {Cell{{0.5, 0.5, 0.5}, 0.5 + std::ranges::max(swarm_.radii)}};
        for (int32_t id = 0; id < std::ssize(places_); ++id) insert(current(id), 0);
    }

    void discard() override { cells_.clear(); }

    void update_all() override {
        for (int32_t id = 0; id < std::ssize(places_); ++id) update_one(id);
    }

    void update_one(int32_t id) final {
        const Entry entry = current(id);
        const Place place = places_[id];
        Cell &cell = cells_[place.cell];
        if (looseness_ > 1 && fits(entry, cell.centre, cell.half_width)) {
            cell.entries[place.slot] = entry;
            return;
        }
        places_[cell.entries.back().id].slot = place.slot;
        cell.entries[place.slot] = cell.entries.back();
        cell.entries.pop_back();
        insert(entry, 0);
    }

    void query(std::span<const Point> centres) override {
        rows_.clear();
        for (int32_t row = 0; row < std::ssize(centres); ++row) {
            collect(cells_[0], centres[row]);
            rows_.end_row(row);
        }
    }

    void add_found(Answer &answer) const override { rows_.add_to(answer); }

private:
    struct Place {
        int32_t cell, slot;
    };

    /// The greatest difference along an axis.
    static double separation(const Point &a, const Point &b) {
        return std::max({std::abs(a[0] - b[0]), std::abs(a[1] - b[1]), std::abs(a[2] - b[2])});
    }

    static Point child_centre(const Cell &cell, int octant) {
        Point centre = cell.centre;
        for (int axis = 0; axis < 3; ++axis) {
            centre[axis] += ((octant >> axis & 1) - 0.5) * cell.half_width;
        }
        return centre;
    }

    Entry current(int32_t id) const { return {swarm_.centres[id], swarm_.radii[id], id}; }

    bool fits(const Entry &entry, const Point &centre, double half_width) const {
        return separation(entry.centre, centre) + entry.radius <= looseness_ * half_width;
    }

    void insert(const Entry &entry, int32_t at) {
        while (cells_[at].children != 0) {
            int octant = 0;
            for (int axis = 0; axis < 3; ++axis) {
                octant |= (entry.centre[axis] >= cells_[at].centre[axis]) << axis;
            }
            const int32_t child = cells_[at].children + octant;
            if (!fits(entry, cells_[child].centre, cells_[child].half_width)) break;
            at = child;
        }
        Cell &cell = cells_[at];
        places_[entry.id] = {at, static_cast<int32_t>(cell.entries.size())};
        cell.entries.push_back(entry);
        if (cell.children == 0 && cell.entries.size() > leaf_capacity) split(at);
    }

    void split(int32_t at) {
        cells_[at].children = cells_.size();
        for (int octant = 0; octant < 8; ++octant) {
            cells_.push_back({child_centre(cells_[at], octant), cells_[at].half_width / 2});
        }
        for (const Entry &entry : std::exchange(cells_[at].entries, {})) insert(entry, at);
    }

    void collect(const Cell &cell, const Point &query) {
        const double half_width = swarm_.query_half_width;
        for (const Entry &entry : cell.entries) {
            if (separation(entry.centre, query) > half_width + entry.radius) continue;
            rows_.push_if(touches(entry.centre, entry.radius, query, half_width), entry.id);
        }
        if (cell.children == 0) return;
        const double reach = half_width + looseness_ * cell.half_width / 2;
        for (int octant = 0; octant < 8; ++octant) {
            const Cell &child = cells_[cell.children + octant];
            if (separation(child.centre, query) <= reach) collect(child, query);
        }
    }

    const Swarm &swarm_;
    double looseness_;
    std::vector<Cell> cells_;
    std::vector<Place> places_;
    Rows rows_;
};

} // namespace

Contender plain_octree() { return swarm_peer<Octree>("plain octree", 0.0); }
Contender loose_octree() { return swarm_peer<Octree>("loose octree", 0.999); }
