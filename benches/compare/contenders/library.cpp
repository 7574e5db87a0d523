#include "contenders/library.hpp"

#include "contenders/library_searches.hpp"

#include <cstdlib>
#include <strings.h>

namespace {

constexpr std::pair<const char *, uint32_t> flag_names[] = {
    {"SORTED", NEARKIN_SORTED},       {"CSR", NEARKIN_CSR},         {"SHIFTS", NEARKIN_SHIFTS},
    {"DISTANCES", NEARKIN_DISTANCES}, {"VECTORS", NEARKIN_VECTORS}, {"ANY_ORDER", NEARKIN_ANY_ORDER},
};

std::string describe(const Setup &setup) {
    std::string name = engine_names.at(setup.engine);
    if (setup.simd != default_simd()) name += std::string(", ") + simd_names.at(setup.simd);
    if (setup.threads > 1) name += ", " + std::to_string(setup.threads) + " threads";
    if (setup.shortcut == Shortcut::required) name += ", shortcut";
    if (setup.shortcut == Shortcut::avoided) name += ", no shortcut";
    return name + flag_suffix(setup.flags);
}

/// Holds for the rest of the process, which is the one measurement's own.
void use_simd(int32_t simd) {
    setenv("NEARKIN_SIMD", std::array{"portable", "avx2", "avx512"}.at(simd), 1);
}

} // namespace

int32_t default_simd() {
    static const int32_t simd = Handles(NEARKIN_ENGINE_AUTO, 1, 0).info().simd;
    return simd;
}

std::string flag_suffix(uint32_t flags) {
    std::string suffix;
    for (const auto &[flag_name, flag] : flag_names) {
        if (flags & flag) suffix += std::string(", ") + flag_name;
    }
    return suffix;
}

Contender nearkin(const Setup &setup) {
    return {.name = describe(setup),
            .is_peer = false,
            .for_cloud =
                [setup](const Cloud &cloud) {
                    use_simd(setup.simd);
                    return std::make_unique<NearkinCloud>(cloud, setup);
                },
            .for_swarm =
                [setup](const Swarm &swarm) {
                    use_simd(setup.simd);
                    return std::make_unique<NearkinSwarm>(swarm, setup);
                }};
}

int32_t engine_called(const std::string &name) {
    for (int32_t engine = 0; engine < std::ssize(engine_names); ++engine) {
        if (strcasecmp(name.c_str(), engine_names[engine]) == 0) return engine;
    }
    throw std::invalid_argument("no engine is called " + name);
}

uint32_t flag_called(const std::string &name) {
    for (const auto &[flag_name, flag] : flag_names) {
        if (strcasecmp(name.c_str(), flag_name) == 0) return flag;
    }
    throw std::invalid_argument("no flag is called " + name);
}
