// Two things of LAMMPS whose headers are in its source tree, but not among those that it installs.
#pragma once

#include "pointers.h"

#if __has_include("npair.h")

#include "lammpsplugin.h"
#include "npair.h"

namespace nearkin_lammps {
using StockBuilder = LAMMPS_NS::NPair;
using PluginRecord = lammpsplugin_t;
} // namespace nearkin_lammps

#else

namespace nearkin_lammps {

/// How an `NPair` begins. Before use, `istyle` is compared with what its list says.
struct StockBuilder : LAMMPS_NS::Pointers {
    int istyle;
    void *bins, *stencil;
    LAMMPS_NS::bigint last_build;
    double cutoff_custom;
};

/// What a plugin hands to LAMMPS.
struct PluginRecord {
    const char *version, *style, *name, *info, *author;
    struct {
        void *(*v1)(void *lmp);
    } creator;
    void *handle;
};

} // namespace nearkin_lammps

#endif
