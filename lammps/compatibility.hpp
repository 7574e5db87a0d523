// Whether the running LAMMPS is the one that the plugin was compiled for.
#pragma once

#include <string>

namespace nearkin_lammps {

/// The one release whose classes and rules the plugin knows. CMake reads this line.
inline constexpr char known_release[] = "22 Jul 2025";

/// Why the plugin cannot work in this LAMMPS, or "" if it can. It asks LAMMPS's C library first,
/// which all releases share, and reads no class until the answers allow it.
std::string incompatibility(void *lmp);

} // namespace nearkin_lammps
