#include "compatibility.hpp"

#include "atom.h"
#include "domain.h"
#include "force.h"
#include "library.h"
#include "neighbor.h"
#include "update.h"

#include <new>
#include <utility>

using namespace LAMMPS_NS;

namespace nearkin_lammps {
namespace {

#if defined(MPI_STUBS)
constexpr char our_mpi[] = "no MPI";
#elif defined(OPEN_MPI)
constexpr char our_mpi[] = "Open MPI";
#else
constexpr char our_mpi[] = "an MPI like MPICH";
#endif

std::string its_mpi() {
    if (!lammps_config_has_mpi_support()) return "no MPI";
    // Longer than the MPI_MAX_LIBRARY_VERSION_STRING of any MPI, since this may not be ours.
    char text[1 << 15] = "";
    int length = 0;
    MPI_Get_library_version(text, &length);
    return std::string(text).find("Open MPI") == std::string::npos ? "an MPI like MPICH"
                                                                   : "Open MPI";
}

std::string mismatch(const std::string &ours, const std::string &its) {
    return "it was compiled for " + ours + ", but this LAMMPS has " + its;
}

/// Compares where LAMMPS says that some fields lie with where our headers put them.
const char *misplaced_field(LAMMPS *lmp) {
    const std::pair<const char *, const void *> fields[] = {
        {"ntimestep", &lmp->update->ntimestep}, {"nlocal", &lmp->atom->nlocal},
        {"ntypes", &lmp->atom->ntypes},         {"triclinic", &lmp->domain->triclinic},
        {"boxlo", lmp->domain->boxlo},          {"sublo", lmp->domain->sublo},
        {"special_lj", lmp->force->special_lj},
    };
    for (const auto &[name, address] : fields) {
        if (lammps_extract_global(lmp, name) != address) return name;
    }
    return nullptr;
}

struct NeighborAccess : Neighbor {
    static constexpr int Neighbor::*last_field = &NeighborAccess::copymode;
};

/// Updates of one release share its date, and the plugin copies a whole `Neighbor`. So this has
/// LAMMPS construct one in ample, marked memory, and sees where its last field lands.
bool neighbor_ends_as_declared(LAMMPS *lmp) {
    constexpr unsigned char mark = 0xa5;
    alignas(Neighbor) unsigned char memory[4 * sizeof(Neighbor)];
    volatile unsigned char *const bytes = memory;
    for (size_t k = 0; k < sizeof memory; ++k) bytes[k] = mark;
    Neighbor *const probe = new (memory) Neighbor(lmp);
    size_t end = sizeof memory;
    while (bytes[end - 1] == mark) --end;
    const bool agrees =
        static_cast<void *>(memory + end) == &(probe->*NeighborAccess::last_field) + 1;
    probe->~Neighbor();
    return agrees;
}

} // namespace

std::string incompatibility(void *lmp) {
    const auto *const release =
        static_cast<const char *>(lammps_extract_global(lmp, "lammps_version"));
    if (release == nullptr || std::string(release) != known_release) {
        return mismatch(std::string("the version of ") + known_release,
                        "that of " + (release ? release : std::to_string(lammps_version(lmp))));
    }
    const std::pair<const char *, int> sizes[] = {
        {"tagint", sizeof(tagint)}, {"imageint", sizeof(imageint)}, {"bigint", sizeof(bigint)}};
    for (const auto &[name, ours] : sizes) {
        if (const int its = lammps_extract_setting(lmp, name); its != ours) {
            return mismatch(std::string(name) + "s of " + std::to_string(ours) + " bytes",
                            "ones of " + std::to_string(its));
        }
    }
    if (const std::string its = its_mpi(); its != our_mpi) return mismatch(our_mpi, its);
    if (const char *const field = misplaced_field(static_cast<LAMMPS *>(lmp))) {
        return mismatch("other headers", std::string(field) + " in another place");
    }
    if (!neighbor_ends_as_declared(static_cast<LAMMPS *>(lmp))) {
        return mismatch("other headers", "a Neighbor class of another size");
    }
    return "";
}

} // namespace nearkin_lammps
