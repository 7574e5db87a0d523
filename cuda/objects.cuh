// Kernels that bring objects into the device's store. Each thread takes one object.
#pragma once

#include "geometry.cuh"
#include "warp.cuh"

DEVICE double read(const Column &column, uint32_t i, bool is_f32) {
    if (!column.start) return 0.0;
    const uint8_t *at = &column.start[i * column.stride];
    return is_f32 ? *reinterpret_cast<const float *>(at) : *reinterpret_cast<const double *>(at);
}

DEVICE uint64_t bits_of(double x) { return __double_as_longlong(x); }

DEVICE void record_max(uint64_t &top, uint64_t own) {
    const uint64_t all = warp_max(own);
    if (lane() == 0 && all > 0) atomic_max(&top, all);
}

// Packs a batch that lies in the caller's device memory, and finds its extremes.
KERNEL load_objects(const Load load) {
    Extremes own{};
    const auto bits = [](Vec a) { return map(a, [](double x) { return bits_of(x); }); };
    for (uint32_t i = thread_in_grid(); i < load.count; i += gridDim.x * BLOCK) {
        const auto number = [&](const Column &column) { return read(column, i, load.is_f32); };
        const Vec position = map(load.axes, number), half_widths = map(load.half_widths, number);
        const double radius = number(load.radii);
        if (load.to.positions) load.to.positions[i] = position;
        if (load.to.half_widths) load.to.half_widths[i] = half_widths;
        if (load.to.radii) load.to.radii[i] = radius;
        own.farthest = greater(own.farthest, bits(magnitudes(position)));
        // Adding zero makes a negative zero positive.
        own.half_widths = greater(own.half_widths, bits(half_widths + Vec{}));
        own.radius = greater(own.radius, bits_of(radius + 0.0));
    }
    Extremes &all = *load.extremes;
    record_max(all.farthest.x, own.farthest.x);
    record_max(all.farthest.y, own.farthest.y);
    record_max(all.farthest.z, own.farthest.z);
    record_max(all.half_widths.x, own.half_widths.x);
    record_max(all.half_widths.y, own.half_widths.y);
    record_max(all.half_widths.z, own.half_widths.z);
    record_max(all.radius, own.radius);
}

// Sizes that either side lacks are left alone.
KERNEL scatter_objects(const Scatter s) {
    const uint32_t i = thread_in_grid();
    if (i >= s.count) return;
    const uint32_t from = s.sources ? s.sources[i] : i, to = s.slots ? s.slots[i] : s.first + i;
    s.to.positions[to] = s.from.positions[from];
    if (s.from.radii && s.to.radii) s.to.radii[to] = s.from.radii[from];
    if (s.from.half_widths && s.to.half_widths) s.to.half_widths[to] = s.from.half_widths[from];
}
