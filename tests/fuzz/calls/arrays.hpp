// Lays a batch out in memory, in any of the ways that the interface allows.
#pragma once

#include <cstring>
#include <list>

#include "model.hpp"
#include "../random.hpp"

class Arrays {
public:
    nearkin_objects objects = NEARKIN_INIT(nearkin_objects);

    Arrays(const Batch &batch, int dimension, Random &random) : batch_(batch), random_(random) {
        objects.count = int64_t(batch.objects.size());
        objects.precision = batch.is_f32 ? NEARKIN_F32 : NEARKIN_F64;
        if (batch.objects.empty()) return;
        bool is_interleaved = random.chance(0.6);
        const void **axes[] = {&objects.x, &objects.y, &objects.z};
        int width = is_interleaved ? dimension : 1;
        objects.stride = draw_stride(width);
        for (int a = 0; a < dimension; a += width)
            *axes[a] = lay(width, objects.stride, [a](const Object &o) { return &o.centre[a]; });
        if (batch.has_radii)
            objects.radii = lay(1, objects.radii_stride = draw_stride(1),
                                [](const Object &o) { return &o.radius; });
        if (batch.has_half_widths)
            objects.half_widths =
                lay(dimension, objects.half_widths_stride = draw_stride(dimension),
                    [](const Object &o) { return o.half_widths.data(); });
        for (const Object &object : batch.objects) ids_.push_back(object.id);
        if (batch.has_ids) objects.ids = ids_.data();
    }
    Arrays(const Arrays &) = delete;

    // Makes the description of a batch that is not empty invalid.
    void break_description() {
        switch (random_.below(6)) {
        case 0: objects.count = random_.pick<int64_t>({-1, INT64_MIN}); break;
        case 1: objects.x = nullptr; break;
        case 2: objects.stride = random_.pick({1, -3}); break;
        case 3: objects.precision = random_.pick({-1, 2, INT32_MAX}); break;
        case 4: objects.size = random_.pick<size_t>({0, 7}); break;
        default: objects.on_device = 1;
        }
    }

private:
    const Batch &batch_;
    Random &random_;
    std::list<std::vector<unsigned char>> blocks_;
    std::vector<int32_t> ids_;

    int64_t bytes() const { return batch_.is_f32 ? 4 : 8; }

    int64_t draw_stride(int width) {
        if (random_.chance(0.5)) return 0;
        return (width * bytes() + random_.pick({0, 1, 3, 8, 13})) * random_.pick({1, 1, -1});
    }

    // The gaps read as NaN.
    template <class Numbers> const void *lay(int width, int64_t stride, Numbers numbers) {
        int64_t packed = width * bytes(), lead = random_.pick({0, 0, 1, 4});
        if (stride == 0) stride = packed;
        int64_t span = std::abs(stride) * (objects.count - 1);
        unsigned char *start = blocks_.emplace_back(lead + span + packed, 0xFF).data() + lead;
        if (stride < 0) start += span;
        for (int64_t i = 0; i < objects.count; i++)
            for (int a = 0; a < width; a++) {
                double wide = numbers(batch_.objects[i])[a];
                float narrow = float(wide);
                const void *number = batch_.is_f32 ? static_cast<void *>(&narrow) : &wide;
                std::memcpy(start + i * stride + a * bytes(), number, bytes());
            }
        return start;
    }
};
