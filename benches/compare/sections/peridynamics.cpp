// The rest of a peridynamic set-up on the lattice: against a solver's own loops, and a family search.
#include "contenders/handles.hpp"
#include "harness/comparison.hpp"
#include "sections/sections.hpp"
#include "workloads/cloud.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace {

constexpr double horizon = 3.015;

struct SetUp {
    explicit SetUp(size_t extent) : fractions(extent), factors(extent), marks(extent) {}
    std::vector<double> fractions, factors;
    std::vector<int8_t> marks;
};

/// The lattice with its families, and a disk between its two middle layers.
struct Body {
    Body(int points_a_side, int threads)
        : side(points_a_side), points(make_lattice(side, horizon).points),
          volumes(points.size(), 1.0), handles(NEARKIN_ENGINE_AUTO, threads, 0),
          disk{side / 2 - 0.5, side / 2 - 0.5, side / 2 - 0.5, 0, 1, 0, 0.3001 * side} {
        const nearkin_objects objects = objects_at(points);
        check(nearkin_insert(handles.index, &objects));
        search(points);
    }

    void search(const std::vector<Point> &positions) {
        const nearkin_objects objects = objects_at(positions);
        nearkin_search within = NEARKIN_INIT(nearkin_search);
        within.horizon = horizon;
        check(nearkin_update(handles.index, &objects));
        check(nearkin_family_search(handles.index, &within, handles.list));
        check(nearkin_list_view(handles.list, &view));
    }

    void mark(const nearkin_cracks &cracks, std::vector<int8_t> &marks) const {
        check(nearkin_mark_bonds(handles.index, handles.list, &cracks, view.extent, marks.data(),
                                 nullptr));
    }

    int side;
    std::vector<Point> points;
    std::vector<double> volumes;
    Handles handles;
    double disk[7];
    nearkin_view view = NEARKIN_INIT(nearkin_view);
};

void with_nearkin(const Body &body, SetUp &to) {
    nearkin_partial partial = NEARKIN_INIT(nearkin_partial);
    partial.spacing = 1;
    nearkin_surface surface = NEARKIN_INIT(nearkin_surface);
    surface.volumes = body.volumes.data();
    surface.fractions = to.fractions.data();
    nearkin_cracks cracks = NEARKIN_INIT(nearkin_cracks);
    cracks.disks = body.disk;
    cracks.disk_count = 1;
    const auto &[index, list] = body.handles;
    check(nearkin_partial_volumes(index, list, &partial, body.view.extent, to.fractions.data()));
    check(nearkin_surface_correction(index, list, &surface, body.view.extent, to.factors.data()));
    body.mark(cracks, to.marks);
}

/// Two passes, the fewest possible. It knows that the disk lies across y, and allows for no rounding.
void with_plain_loops(const Body &body, SetUp &to, double spacing) {
    const nearkin_view view = body.view;
    const double cx = body.disk[0], cy = body.disk[1], cz = body.disk[2], radius = body.disk[6];
    const Point *const x = body.points.data();
    const double *const volumes = body.volumes.data();
    double *const fractions = to.fractions.data(), *const factors = to.factors.data();
    int8_t *const marks = to.marks.data();
    std::vector<double> family(view.rows);
    for (int64_t i = 0; i < view.rows; ++i) {
        const Point p = x[i];
        double sum = 0;
        for (int64_t k = view.first[i], end = k + view.count[i]; k < end; ++k) {
            const int32_t j = view.members[k];
            const double dx = x[j][0] - p[0], dy = x[j][1] - p[1], dz = x[j][2] - p[2];
            const double r = std::sqrt(dx * dx + dy * dy + dz * dz);
            const double fraction = std::min(1.0, (horizon + spacing / 2 - r) / spacing);
            sum += fraction * volumes[j];
            bool cut = false;
            if ((p[1] - cy) * (x[j][1] - cy) < 0) {
                const double t = (cy - p[1]) / dy, u = p[0] + t * dx - cx, w = p[2] + t * dz - cz;
                cut = u * u + w * w <= radius * radius;
            }
            fractions[k] = fraction;
            marks[k] = cut;
        }
        family[i] = sum;
    }
    const double full = 4.0 / 3 * std::numbers::pi * horizon * horizon * horizon;
    for (int64_t i = 0; i < view.rows; ++i) {
        for (int64_t k = view.first[i], end = k + view.count[i]; k < end; ++k) {
            factors[k] = 2 * full / (family[i] + family[view.members[k]]);
        }
    }
}

void require_agreement(const SetUp &ours, const SetUp &theirs) {
    const auto near = [](double a, double b) { return std::abs(a - b) < 1e-12; };
    if (ours.marks != theirs.marks || !std::ranges::equal(ours.fractions, theirs.fractions, near) ||
        !std::ranges::equal(ours.factors, theirs.factors, near)) {
        throw std::runtime_error("peridynamics: nearkin and the plain loops disagree");
    }
}

template <class Work> Measurement timed(const Bench &bench, Work &&work) {
    Measurement result;
    time_steps(bench.options().plan(true, 1), result, [&](int) { return seconds(work); });
    return result;
}

/// A sheet of triangles right through the lattice, a little wider than it. It rises by `slope`.
struct Sheet {
    Sheet(int side, int triangles, double slope) {
        const int n = static_cast<int>(std::ceil(std::sqrt(triangles / 2.0)));
        for (int i = 0; i <= n; ++i) {
            for (int j = 0; j <= n; ++j) {
                const double x = i * (side + 1.0) / n - 1, z = j * (side + 1.0) / n - 1;
                vertices.insert(vertices.end(), {x, height(side, slope, x, z), z});
                const int32_t a = i * (n + 1) + j, b = a + n + 1;
                if (i < n && j < n) corners.insert(corners.end(), {a, b, b + 1, a, b + 1, a + 1});
            }
        }
    }

    /// No lattice point lies on it.
    static double height(int side, double slope, double x, double z) {
        return side / 2 - 0.53 + slope * (x - side / 2 + 0.5 * (z - side / 2));
    }

    std::vector<double> vertices;
    std::vector<int32_t> corners;
};

void sheet_line(const Bench &bench, const Comparison &table, const Body &body,
                const Measurement &search, double slope) {
    const Sheet sheet(body.side, static_cast<int>(1e5 * bench.options().scale), slope);
    nearkin_cracks cracks = NEARKIN_INIT(nearkin_cracks);
    cracks.vertices = sheet.vertices.data();
    cracks.vertex_count = std::ssize(sheet.vertices) / 3;
    cracks.triangles = sheet.corners.data();
    cracks.triangle_count = std::ssize(sheet.corners) / 3;
    std::vector<int8_t> marks(body.view.extent);
    const Measurement ours = timed(bench, [&] { body.mark(cracks, marks); });

    const auto is_above = [&](int64_t i) {
        const Point &p = body.points[i];
        return p[1] > Sheet::height(body.side, slope, p[0], p[2]);
    };
    for (int64_t i = 0; i < body.view.rows; ++i) {
        for (int64_t k = body.view.first[i], end = k + body.view.count[i]; k < end; ++k) {
            if (marks[k] != (is_above(i) != is_above(body.view.members[k]))) {
                throw std::runtime_error("peridynamics: the sheet does not part the lattice");
            }
        }
    }
    table.line(grouped(cracks.triangle_count) + " triangles, " + (slope == 0 ? "level" : "tilted"),
               ours, "one family search", search, Target::costs_at_most(10));
}

} // namespace

void sections::peridynamics(Bench &bench) {
    const Comparison table(bench, "Partial volumes, volume correction and cracks, on the lattice");
    const int side = static_cast<int>(std::lround(100 * std::cbrt(bench.options().scale)));
    Body body(side, 1);
    {
        SetUp ours(body.view.extent), theirs(body.view.extent);
        // A solver reads its spacing at run time, so the compiler must not fold the division away.
        volatile double spacing = 1;
        const Measurement plain = timed(bench, [&] { with_plain_loops(body, theirs, spacing); });
        const Measurement one = timed(bench, [&] { with_nearkin(body, ours); });
        require_agreement(ours, theirs);
        table.line("all three, with one disk", one, "plain loops", plain, Target::faster(1));

        const Body shared(side, 2);
        const Measurement two = timed(bench, [&] { with_nearkin(shared, ours); });
        with_plain_loops(shared, theirs, spacing);
        require_agreement(ours, theirs);
        table.line("the same, two threads", two, "one thread", one, {});
    }
    // An update with the same positions costs a rebuild all the same.
    const Measurement search = timed(bench, [&] { body.search(body.points); });
    for (const double slope : {0.0, 0.5}) sheet_line(bench, table, body, search, slope);
}
