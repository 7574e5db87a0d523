// What the options for time-stepping codes cost, each against the plain search that it replaces.
#include "contenders/handles.hpp"
#include "harness/comparison.hpp"
#include "harness/timing.hpp"
#include "sections/sections.hpp"

namespace {

enum class Kind { wide, kept, kept_shrinking, trimmed, types, excluded, box, stream };

/// As a share of the horizon; 0.3 on 2.5 is usual for a Lennard-Jones liquid.
constexpr double skin_share = 0.12;

class Stepper : public CloudSearch {
public:
    Stepper(const Cloud &cloud, Kind kind, uint32_t flags) : cloud_(cloud), kind_(kind) {
        const double horizon = cloud.horizon;
        search_.flags = flags | (cloud.half ? NEARKIN_HALF : 0);
        search_.horizon = kind == Kind::wide ? horizon + skin_share * horizon : horizon;
        if (keeps()) search_.skin = skin_share * horizon;
        if (kind == Kind::trimmed) search_.flags |= NEARKIN_TRIM;
        if (kind == Kind::box) search_.shape = NEARKIN_SHAPE_BOX;
        // A box of the sphere's volume.
        if (kind == Kind::box) search_.horizon *= 0.806;
        if (kind == Kind::types) mix_two_types();
        if (kind == Kind::excluded) exclude_chains();
    }

    double step(const std::vector<Point> &points) override {
        const bool is_first = !handles_;
        const nearkin_objects objects = objects_at(scaled(points));
        const double time = seconds([&] {
            if (is_first) handles_.emplace(NEARKIN_ENGINE_AUTO, 1, cloud_.period);
            if (kind_ == Kind::kept_shrinking) handles_->set_period(cloud_.period * scale_);
            check((is_first ? nearkin_insert : nearkin_update)(handles_->index, &objects));
            check(kind_ == Kind::stream
                      ? nearkin_family_stream(handles_->index, &search_, 0, go_on, nullptr)
                      : nearkin_family_search(handles_->index, &search_, handles_->list));
        });
        if (keeps() && !is_first && handles_->view().rebuilt) {
            throw std::runtime_error("the skin did not keep the list");
        }
        return time;
    }

    /// Only these two list the pairs of the plain search.
    std::optional<Answer> answer() const override {
        Answer answer;
        if (kind_ == Kind::trimmed) {
            handles_->add_list(answer, cloud_.pairs());
        } else if (kind_ == Kind::stream) {
            check(nearkin_family_stream(handles_->index, &search_, 0, add_chunk, &answer));
        } else {
            return {};
        }
        return answer;
    }

private:
    static int32_t go_on(const nearkin_view *, void *) { return 0; }

    static int32_t add_chunk(const nearkin_view *rows, void *answer) {
        add_rows(*rows, *static_cast<Answer *>(answer));
        return 0;
    }

    bool keeps() const {
        return kind_ == Kind::kept || kind_ == Kind::kept_shrinking || kind_ == Kind::trimmed;
    }

    std::span<const Point> scaled(const std::vector<Point> &points) {
        if (kind_ != Kind::kept_shrinking) return points;
        // The box starts again before it has shrunk by enough to use up the skin.
        scale_ = scale_ > 0.99 ? scale_ * (1 - 1e-4) : 1;
        scaled_ = points;
        for (Point &point : scaled_) {
            for (double &x : point) x *= scale_;
        }
        return scaled_;
    }

    /// The proportions and the ratios of cutoffs of the Kob-Andersen mixture.
    void mix_two_types() {
        for (size_t i = 0; i < cloud_.points.size(); ++i) types_.push_back(i % 5 == 0);
        table_ = {1, 0.8, 0.8, 0.88};
        for (double &horizon : table_) horizon *= cloud_.horizon;
        search_.types = types_.data();
        search_.type_horizons = table_.data();
        search_.type_count = 2;
    }

    /// Each object with the next three.
    void exclude_chains() {
        for (int32_t i = 0; i + 3 < std::ssize(cloud_.points); ++i) {
            excluded_.insert(excluded_.end(), {i, i + 1, i, i + 2, i, i + 3});
        }
        search_.excluded = excluded_.data();
        search_.excluded_count = std::ssize(excluded_) / 2;
    }

    const Cloud &cloud_;
    Kind kind_;
    nearkin_search search_ = NEARKIN_INIT(nearkin_search);
    std::vector<int32_t> types_, excluded_;
    std::vector<double> table_;
    std::vector<Point> scaled_;
    double scale_ = 1;
    std::optional<Handles> handles_;
};

Contender stepper(const std::string &name, Kind kind, uint32_t flags) {
    Contender contender = cloud_peer<Stepper>(name + flag_suffix(flags), kind, flags);
    contender.is_peer = false;
    return contender;
}

/// Two lines: with the default request on both sides, and with ANY_ORDER on both.
void against_plain(const Comparison &table, const char *work, const char *name, Kind kind,
                   uint32_t flags = 0) {
    for (const uint32_t order : both_orders) {
        table.line(workload(work), stepper(name, kind, flags | order),
                   nearkin({.flags = flags | order}), {Target::Ratio::cost});
    }
}

void against_rebuild(const Comparison &table, const char *work, const char *name, Kind kind) {
    for (const uint32_t order : both_orders) {
        table.line(workload(work), stepper(name, kind, order),
                   stepper("a search to horizon + skin", Kind::wide, order),
                   Target::costs_at_most(0.1));
    }
}

} // namespace

void sections::skin(Bench &bench) {
    const Comparison table(bench, "An update and a search that keeps its list");
    for (const char *work : {"lattice", "liquid", "liquid-half"}) {
        against_rebuild(table, work, "kept", Kind::kept);
    }
    against_rebuild(table, "liquid", "kept, box shrinks", Kind::kept_shrinking);
    for (const char *work : {"lattice", "liquid", "small"}) {
        against_plain(table, work, "kept, TRIM", Kind::trimmed);
    }
    against_plain(table, "small", "kept, TRIM", Kind::trimmed, NEARKIN_VECTORS);
}

void sections::rules(Bench &bench) {
    const Comparison table(bench, "Types, exclusions, a shape and a stream, against the plain list");
    against_plain(table, "liquid", "two types", Kind::types);
    against_plain(table, "lattice", "3 excluded pairs each", Kind::excluded);
    against_plain(table, "liquid", "a box of equal volume", Kind::box);
    for (const char *work : {"lattice", "liquid"}) {
        against_plain(table, work, "streamed", Kind::stream);
    }
}
