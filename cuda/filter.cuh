// The f32 filter. It accepts or rejects the pairs that are clear of the cutoff by more than its
// rounding error, and leaves the rest to the exact pair test.
//
// It works in a frame whose origin is a group's first row, scaled so that every row, with all that
// it reaches by itself, lies within 1 on each axis. Let u = 2^-24. A coordinate x is then off by
// u|x|, and the difference d from a row by at most 2u(1 + |d|) an axis; sums of squares add 3u. So
// a distance is off by under 4u + 6u|d|, beside the plan's rounding bound. Sizes and horizons add a
// few u times their own magnitudes. The constants below are at least four times what that needs. A
// number that overflows gives an infinite or NaN bound, with which no comparison holds, so the
// exact test decides.
#pragma once

#include "geometry.cuh"
#include "warp.cuh"

constexpr float ABSOLUTE_ERROR = 0x1p-20f, RELATIVE_ERROR = 0x1p-19f;

struct alignas(16) Point32 {
    Vec32 centre;
    int32_t id;
};

struct alignas(16) Size32 {
    Vec32 half_widths;
    float radius;
};

struct alignas(8) Margin {
    float horizon, error;
};

// What all lanes of a warp have in common, and would otherwise each hold in registers.
struct Frame {
    Vec origin;
    // The origin, less the offset of the image that is being searched.
    Vec anchor;
    double scale;
    // A box with rounded edges that holds all that the group's rows reach by themselves.
    Vec32 centre;
    Size32 size;
};

// A warp's shared memory: up to a warp of candidates. All lanes read the same one, a broadcast.
struct Tile {
    Frame frame;
    Point32 points[WARP];
    Size32 sizes[WARP];
    Margin margins[WARP];
    uint32_t slots[WARP];
};

struct Tiles {
    Tile of_warp[WARPS];
};

// A bit for each candidate of a tile: those that may pass, and those that surely do.
struct HitMasks {
    uint32_t maybe, sure;
};

DEVICE float square_of(Vec32 a) { return fmaf(a.x, a.x, fmaf(a.y, a.y, a.z * a.z)); }

// A lane's row in its group's frame. Unless SIZED, all are points and only the row has a horizon.
template <bool SIZED> class Filter {
public:
    // `extent` bounds what the row reaches by itself, with the rounding bound. No pair is sure
    // beyond the share `core` of the horizon; if SIZED and that is below 1, none is.
    DEVICE Filter(const Search &search, Tile &own_tile, Vec centre, Vec extent, Size size,
                  double horizon, float core)
        : s(search), tile(own_tile), own_core(core) {
        const Vec origin = from_lane(centre, 0);
        const double scale = 1.0 / warp_max(largest(magnitudes(centre - origin) + extent));
        error = (SIZED ? 8 : 1) * ABSOLUTE_ERROR +
                float(s.plan.rounding * scale) * (1 + RELATIVE_ERROR);
        own_centre = cast<float>((centre - origin) * scale);
        own_size = SIZED ? narrow(size, scale) : Size32{};
        reach_to(float(horizon * scale));
        const Vec32 low = warp_min(own_centre - own_size.half_widths);
        const Vec32 high = warp_max(own_centre + own_size.half_widths);
        const Size32 all{(high - low) * 0.5f, warp_max(own_size.radius + own_horizon) + error};
        __syncwarp();
        if (lane() == 0) tile.frame = {origin, origin, scale, (low + high) * 0.5f, all};
    }

    // Must come before the first candidates of each image.
    DEVICE void move_candidates(Vec offset) const {
        __syncwarp();
        if (lane() == 0) tile.frame.anchor = tile.frame.origin - offset;
        __syncwarp();
    }

    DEVICE void shrink_horizon(double horizon) { reach_to(float(horizon * tile.frame.scale)); }

    // Reads up to a warp of entries side by side, and fills the tile with those that the group may
    // reach, in their order. Returns how many.
    DEVICE uint32_t load(uint32_t start, uint32_t count) const {
        const Frame &frame = tile.frame;
        const Body body = lane() < count ? s.tree.bodies[start + lane()] : Body{Vec{}, 0, NONE};
        const Vec32 centre = cast<float>((body.centre - frame.anchor) * frame.scale);
        Size32 size{};
        Margin margin{0, error};
        if (SIZED && body.slot != NONE) {
            if (s.tree.sizes) size = narrow(s.tree.sizes[start + lane()], frame.scale);
            if (s.plan.test.combine != Combine::Own)
                margin.horizon =
                    float(horizon_of(s.members, body.slot) * s.plan.test.factor * frame.scale);
            const float magnitude =
                largest(magnitudes(centre) + size.half_widths) + size.radius + margin.horizon;
            margin.error = magnitude < 0x1p50f ? error + RELATIVE_ERROR * magnitude : INFINITY;
        }
        const Vec32 excess =
            magnitudes(centre - frame.centre) - (frame.size.half_widths + size.half_widths);
        const float reach = (frame.size.radius + size.radius + margin.horizon + margin.error) *
                            (1 + RELATIVE_ERROR);
        const bool stays =
            body.slot != NONE && !(square_of(greater(excess, Vec32{})) > reach * reach);
        const uint32_t staying = lanes_where(stays);
        if (staying == 0) return 0;
        __syncwarp(); // The last tile is read.
        if (stays) {
            const uint32_t k = place_in(staying);
            tile.points[k] = {centre, body.id};
            tile.slots[k] = body.slot;
            if (SIZED) tile.sizes[k] = size, tile.margins[k] = margin;
        }
        __syncwarp(); // This tile is written.
        return __popc(staying);
    }

    // Ids below `least_id` fail, and `own_id` is never sure.
    DEVICE HitMasks test(uint32_t count, int32_t least_id, int32_t own_id) const {
        HitMasks hits{};
        for (uint32_t k = 0; k < count; k++) {
            const Point32 point = tile.points[k];
            const Vec32 d = point.centre - own_centre;
            bool fails, passes;
            if constexpr (SIZED) {
                const Size32 size = tile.sizes[k];
                const Margin margin = tile.margins[k];
                const Vec32 excess = magnitudes(d) - (own_size.half_widths + size.half_widths);
                const float square = square_of(greater(excess, Vec32{}));
                const float reach = combined(s.plan.test.combine, own_horizon, margin.horizon) +
                                    (own_size.radius + size.radius);
                const float outer = reach + margin.error, inner = reach - margin.error;
                fails = square > outer * outer;
                passes =
                    ((inner > 0) & (square < inner * inner)) | (largest(excess) < -margin.error);
            } else {
                const float square = square_of(d);
                fails = square > outer_square, passes = square < inner_square;
            }
            hits.maybe |= uint32_t(!fails & (point.id >= least_id)) << k;
            hits.sure |= uint32_t(passes & (point.id != own_id)) << k;
        }
        hits.sure &= SIZED && own_core < 1 ? 0 : hits.maybe;
        return hits;
    }

private:
    static DEVICE Size32 narrow(Size size, double scale) {
        return {cast<float>(size.half_widths * scale), float(size.radius * scale)};
    }

    DEVICE void reach_to(float horizon) {
        const float outer = (horizon + error) * (1 + RELATIVE_ERROR);
        const float inner = greater((horizon * own_core - error) * (1 - RELATIVE_ERROR), 0.0f);
        own_horizon = horizon, outer_square = outer * outer, inner_square = inner * inner;
    }

    const Search &s;
    Tile &tile;
    Vec32 own_centre;
    Size32 own_size;
    float own_core, own_horizon, outer_square, inner_square, error;
};
