// The calls to nearkin that are timed.
#pragma once

#include "contenders/handles.hpp"
#include "harness/timing.hpp"

class NearkinCloud : public CloudSearch {
public:
    NearkinCloud(const Cloud &cloud, const Setup &setup) : cloud_(cloud), setup_(setup) {
        search_.flags = setup.flags;
        if (cloud.half) search_.flags |= NEARKIN_HALF;
        if (cloud.count_only) search_.flags |= NEARKIN_COUNT_ONLY;
        if (cloud.nearest == 0) search_.horizon = cloud.horizon;
        if (!cloud.horizons.empty()) search_.horizons = cloud.horizons.data();
    }

    double step(const std::vector<Point> &points) override {
        const nearkin_objects objects = objects_at(points);
        return seconds([&] {
            if (handles_) {
                check(nearkin_update(handles_->index, &objects));
            } else {
                handles_.emplace(setup_.engine, setup_.threads, cloud_.period);
                check(nearkin_insert(handles_->index, &objects));
            }
            check(cloud_.nearest == 0
                      ? nearkin_family_search(handles_->index, &search_, handles_->list)
                      : nearkin_query_nearest(handles_->index, &objects, cloud_.nearest, &search_,
                                              handles_->list));
        });
    }

    std::optional<Answer> answer() const override {
        Answer answer;
        if (cloud_.count_only) handles_->add_counts(answer);
        else handles_->add_list(answer, cloud_.pairs());
        return answer;
    }

    const char *engine() const override { return engine_names.at(handles_->info().engine); }

private:
    const Cloud &cloud_;
    Setup setup_;
    nearkin_search search_ = NEARKIN_INIT(nearkin_search);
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
