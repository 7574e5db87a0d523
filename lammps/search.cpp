#include "search.hpp"

#include <numeric>
#include <stdexcept>

namespace nearkin_lammps {
namespace {

void require(nearkin_status status) {
    if (status != NEARKIN_OK) throw std::runtime_error(nearkin_last_error());
}

nearkin_objects slice(const Atoms &atoms, int64_t first, int64_t end) {
    nearkin_objects objects = NEARKIN_INIT(nearkin_objects);
    objects.count = end - first;
    objects.x = atoms.positions + 3 * first;
    if (atoms.radii) objects.radii = atoms.radii + first;
    return objects;
}

} // namespace

Search::Search() {
    nearkin_list *list = nullptr;
    require(nearkin_list_create(&list));
    list_.reset(list);
}

/// The number of ghosts changes a little at each build. Only the last ids come and go, which is
/// cheap.
void Search::load(const Atoms &atoms, int threads) {
    if (threads != threads_ || has_radii_ != (atoms.radii != nullptr)) {
        nearkin_options options = NEARKIN_INIT(nearkin_options);
        options.threads = threads;
        options.engine = NEARKIN_ENGINE_GRID;
        nearkin_index *index = nullptr;
        require(nearkin_create(&options, &index));
        index_.reset(index);
        threads_ = threads;
        has_radii_ = atoms.radii != nullptr;
    }
    int64_t held = 0;
    require(nearkin_get_count(index_.get(), &held));
    if (held > atoms.count) {
        surplus_.resize(held - atoms.count);
        std::iota(surplus_.begin(), surplus_.end(), atoms.count);
        require(nearkin_remove(index_.get(), held - atoms.count, surplus_.data()));
        held = atoms.count;
    }
    const nearkin_objects moved = slice(atoms, 0, held), added = slice(atoms, held, atoms.count);
    require(nearkin_update(index_.get(), &moved));
    require(nearkin_insert(index_.get(), &added));
}

nearkin_view Search::run(const Recipe &recipe, const Atoms &atoms, int type_count, int threads) {
    load(atoms, threads);
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    // Rows in order cost a little more to build, and the pair style gains more than that.
    search.flags = NEARKIN_ROW_RANGE;
    if (recipe.pairing != Pairing::full) search.flags |= NEARKIN_HALF;
    search.row_count = atoms.owned;
    if (recipe.type_horizons.empty() || atoms.count == 0) {
        search.horizon = recipe.horizon;
    } else {
        search.types = atoms.types;
        search.type_horizons = recipe.type_horizons.data();
        search.type_count = type_count;
        search.first_type = 1;
    }
    nearkin_view view = NEARKIN_INIT(nearkin_view);
    require(nearkin_family_search(index_.get(), &search, list_.get()));
    require(nearkin_list_view(list_.get(), &view));
    return view;
}

int Search::simd() const {
    nearkin_info info = NEARKIN_INIT(nearkin_info);
    require(nearkin_get_info(index_.get(), &info));
    return info.simd;
}

} // namespace nearkin_lammps
