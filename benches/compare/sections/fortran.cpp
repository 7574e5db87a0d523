// What the Fortran call that fills the textbook's arrays costs, against C's sorted list.
#include "contenders/library_searches.hpp"
#include "harness/comparison.hpp"
#include "sections/sections.hpp"

// contenders/textbook.f90
extern "C" {
void textbook_search(int32_t count, const Point *points, double horizon);
void textbook_discard();
void textbook_arrays(const int32_t **numfam, const int32_t **pointfam, const int32_t **nodefam);
}

namespace {

enum class Arrays { fresh, touched };

class Textbook : public CloudSearch {
public:
    Textbook(const Cloud &cloud, Arrays arrays) : cloud_(cloud), arrays_(arrays) {}

    double step(const std::vector<Point> &points) override {
        if (arrays_ == Arrays::fresh) textbook_discard();
        return seconds([&] { textbook_search(points.size(), points.data(), cloud_.horizon); });
    }

    std::optional<Answer> answer() const override {
        const int32_t *numfam, *pointfam, *nodefam;
        textbook_arrays(&numfam, &pointfam, &nodefam);
        Answer answer;
        for (int32_t row = 0; row < std::ssize(cloud_.points); ++row) {
            const int32_t *const first = nodefam + pointfam[row] - 1;
            std::vector<int32_t> members(first, first + numfam[row]);
            for (int32_t &member : members) --member;
            answer.add_row(row, members);
        }
        return answer;
    }

private:
    const Cloud &cloud_;
    Arrays arrays_;
};

/// Creates an index and a list, inserts and searches, in every step.
class ColdSearch : public CloudSearch {
public:
    explicit ColdSearch(const Cloud &cloud) : cloud_(cloud) {}

    double step(const std::vector<Point> &points) override {
        return search_.emplace(cloud_, setup_).step(points);
    }

    std::optional<Answer> answer() const override { return search_->answer(); }

private:
    const Cloud &cloud_;
    Setup setup_{.flags = NEARKIN_SORTED};
    std::optional<NearkinCloud> search_;
};

Contender ours(Contender contender) {
    contender.is_peer = false;
    return contender;
}

} // namespace

void sections::fortran(Bench &bench) {
    const Comparison table(bench, "Fortran's three arrays, against a sorted list from C");
    const Contender fresh = ours(cloud_peer<Textbook>("Fortran, new arrays", Arrays::fresh));
    const Contender touched = ours(cloud_peer<Textbook>("Fortran, touched arrays", Arrays::touched));
    const Contender cold = ours(cloud_peer<ColdSearch>("C, new index and list"));
    const Workload &lattice = workload("lattice");
    table.line(lattice, touched, nearkin({.flags = NEARKIN_SORTED}), Target::costs_at_most(1.3));
    table.line(lattice, touched, cold, Target::costs_at_most(1.3));
    table.line(lattice, fresh, cold, Target{Target::Ratio::cost});
}
