// nearkin itself, called through its C interface in the shared library.
#pragma once

#include "contenders/contender.hpp"

#include <nearkin.h>

/// By the value of the C constant.
inline constexpr std::array engine_names{"AUTO", "BRUTE", "GRID", "KDTREE", "RTREE", "OCTREE"};
inline constexpr std::array simd_names{"portable", "AVX2", "AVX-512"};

/// The instruction set that the library picks by itself, or that NEARKIN_SIMD names.
int32_t default_simd();

/// The flags of the default request, and of the one that lets rows lie anywhere.
inline constexpr uint32_t both_orders[] = {0, NEARKIN_ANY_ORDER};

/// A search of a cloud fails if `used_lattice` contradicts this.
enum class Shortcut {
    allowed,
    required,
    /// By a gap before the last id. The lattice shortcut needs ids without one, so the engine itself
    /// then searches the same points.
    avoided,
};

struct Setup {
    int32_t engine = NEARKIN_ENGINE_AUTO;
    int32_t simd = default_simd();
    int32_t threads = 1;
    uint32_t flags = 0;
    Shortcut shortcut = Shortcut::allowed;
};

/// Each flag's name after a comma, as in ", SORTED, VECTORS".
std::string flag_suffix(uint32_t flags);

Contender nearkin(const Setup &setup = {});

/// These take a name in either case, and throw std::invalid_argument for an unknown one.
int32_t engine_called(const std::string &name);
uint32_t flag_called(const std::string &name);
