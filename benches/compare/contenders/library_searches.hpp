// The calls to nearkin that are timed.
#pragma once

#include "contenders/handles.hpp"
#include "harness/timing.hpp"

#include <numeric>

class NearkinCloud : public CloudSearch {
public:
    NearkinCloud(const Cloud &cloud, const Setup &setup) : cloud_(cloud), setup_(setup) {
        search_.flags = setup.flags;
        if (cloud.half) search_.flags |= NEARKIN_HALF;
        if (cloud.count_only) search_.flags |= NEARKIN_COUNT_ONLY;
        if (cloud.nearest == 0) search_.horizon = cloud.horizon;
        if (!cloud.horizons.empty()) search_.horizons = cloud.horizons.data();
        if (setup.shortcut == Shortcut::avoided) {
            ids_.resize(cloud.points.size());
            std::iota(ids_.begin(), ids_.end(), 0);
            ++ids_.back();
        }
    }

    double step(const std::vector<Point> &points) override {
        const nearkin_objects objects = objects_at(points);
        return seconds([&] {
            if (handles_) {
                check(nearkin_update(handles_->index, &objects));
            } else {
                handles_.emplace(setup_.engine, setup_.threads, cloud_.period);
                nearkin_objects labelled = objects;
                if (!ids_.empty()) labelled.ids = ids_.data();
                check(nearkin_insert(handles_->index, &labelled));
            }
            check(cloud_.nearest == 0
                      ? nearkin_family_search(handles_->index, &search_, handles_->list)
                      : nearkin_query_nearest(handles_->index, &objects, cloud_.nearest, &search_,
                                              handles_->list));
        });
    }

    std::optional<Answer> answer() const override {
        const bool used_lattice = handles_->info().used_lattice;
        if (setup_.shortcut == (used_lattice ? Shortcut::avoided : Shortcut::required)) {
            throw std::runtime_error(used_lattice ? "the search took the lattice shortcut"
                                                  : "the search did not take the lattice shortcut");
        }
        // Without the gap in the ids, the answer can be compared with any other contender's.
        const int32_t last = std::ssize(cloud_.points) - 1;
        const auto close_gap = [&](int32_t id) { return id == last + 1 ? last : id; };
        const nearkin_view rows = handles_->view();
        Answer answer;
        std::vector<int32_t> members;
        for (int64_t row = 0; row < rows.rows; ++row) {
            const int32_t id = close_gap(rows.ids[row]);
            if (cloud_.count_only) {
                answer.add_count(id, rows.count[row]);
                continue;
            }
            members.assign(rows.members + rows.first[row],
                           rows.members + rows.first[row] + rows.count[row]);
            if (!ids_.empty()) std::ranges::transform(members, members.begin(), close_gap);
            answer.add_row(id, members, cloud_.pairs());
        }
        return answer;
    }

    const char *engine() const override {
        const nearkin_info info = handles_->info();
        return info.used_lattice ? "shortcut" : engine_names.at(info.engine);
    }

private:
    const Cloud &cloud_;
    Setup setup_;
    nearkin_search search_ = NEARKIN_INIT(nearkin_search);
    /// Empty where the ids are automatic.
    std::vector<int32_t> ids_;
    std::optional<Handles> handles_;
};

class NearkinSwarm : public SwarmIndex {
public:
    NearkinSwarm(const Swarm &swarm, const Setup &setup) : swarm_(swarm), setup_(setup) {
        search_.flags = setup.flags;
    }

    void load() override {
        handles_.emplace(setup_.engine, setup_.threads, swarm_.periodic ? 1 : 0);
        nearkin_objects spheres = objects_at(swarm_.centres);
        spheres.radii = swarm_.radii.data();
        check(nearkin_insert(handles_->index, &spheres));
    }

    void discard() override { handles_.reset(); }

    void update_all() override {
        const nearkin_objects spheres = objects_at(swarm_.centres);
        check(nearkin_update(handles_->index, &spheres));
    }

    void update_one(int32_t id) override {
        nearkin_objects sphere = objects_at({&swarm_.centres[id], 1});
        sphere.ids = &id;
        check(nearkin_update(handles_->index, &sphere));
    }

    void query(std::span<const Point> centres) override {
        half_widths_.resize(3 * centres.size(), swarm_.query_half_width);
        nearkin_objects boxes = objects_at(centres);
        boxes.half_widths = half_widths_.data();
        check(nearkin_query_range(handles_->index, &boxes, &search_, handles_->list));
    }

    void add_found(Answer &answer) const override { handles_->add_list(answer); }
    const char *engine() const override { return engine_names.at(handles_->info().engine); }

private:
    const Swarm &swarm_;
    Setup setup_;
    nearkin_search search_ = NEARKIN_INIT(nearkin_search);
    std::vector<double> half_widths_;
    std::optional<Handles> handles_;
};
