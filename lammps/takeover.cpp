#include "takeover.hpp"

#include "check.hpp"
#include "undeclared.hpp"

#include "atom.h"
#include "comm.h"
#include "error.h"
#include "library.h"
#include "update.h"

#include <algorithm>
#include <typeinfo>
#include <utility>

using namespace LAMMPS_NS;

namespace nearkin_lammps {
namespace {

/// Gives a variable another value until the end of the scope.
template <class T> class Override {
public:
    Override(T &variable, T value) : variable_(variable), old_(std::exchange(variable, value)) {}
    Override(const Override &) = delete;
    ~Override() { variable_ = old_; }

private:
    T &variable_;
    T old_;
};

StockBuilder &stock_builder(NPair *builder) { return *reinterpret_cast<StockBuilder *>(builder); }

/// LAMMPS's own report numbers the lists from 1.
std::string label(int number) { return "list " + std::to_string(number + 1); }

} // namespace

void say(LAMMPS *lmp, const std::string &line) {
    if (lmp->comm->me == 0) utils::logmesg(lmp, "nearkin: " + line + "\n");
}

Takeover::Takeover(Neighbor *stock) : Neighbor(*stock), replaced_(stock) {
    // Its arrays are ours now, and this keeps its destructor from freeing them.
    stock->*&Takeover::copymode = 1;
}

void Takeover::turn_on(LAMMPS *lmp, bool checks) {
    Neighbor &current = *lmp->neighbor;
    if (typeid(current) == typeid(Neighbor)) {
        lmp->neighbor = new Takeover(&current);
    }
    if (auto *const takeover = dynamic_cast<Takeover *>(lmp->neighbor)) {
        takeover->is_on_ = true;
        takeover->checks_ = checks;
    } else {
        say(lmp, "all lists stay with LAMMPS: another package, such as KOKKOS, manages them");
    }
}

void Takeover::turn_off() {
    is_on_ = false;
    recipes_.clear();
}

void Takeover::init() {
    recipes_.clear();
    Neighbor::init();
    // LAMMPS does not tell a plugin that it has been unloaded.
    if (!lammps_has_style(lmp, "command", "nearkin")) turn_off();
    if (is_on_) plan();
}

void Takeover::plan() {
    exclusions_ = Exclusions(lmp);
    for (int number = 0; number < nlist; ++number) {
        const NeighList &list = *lists[number];
        if (list.pair_method == 0) continue;
        const StockBuilder &stock = stock_builder(neigh_pair[number]);
        const int method = list.pair_method - 1;
        Decision decision{"its builder has an unknown layout", {}};
        if (stock.istyle == list.pair_method) {
            decision = nearkin_lammps::decide(lmp, list, pairmasks[method], stock.cutoff_custom);
        }
        const std::string name = label(number) + " (" + pairnames[method] + ")";
        if (decision.reason.empty()) {
            recipes_[number] = decision.recipe;
            say(lmp, name + " is built by nearkin" + (checks_ ? ", and checked" : ""));
        } else {
            say(lmp, name + " stays with LAMMPS: " + decision.reason);
        }
    }
}

void Takeover::build(int with_topology) {
    // The base class refuses so many atoms.
    if (atom->nlocal + atom->nghost > NEIGHMASK) recipes_.clear();
    try {
        if (recipes_.empty()) Neighbor::build(with_topology);
        else if (checks_) build_both(with_topology);
        else build_ours(with_topology);
    } catch (const LAMMPSException &) {
        throw;
    } catch (const std::exception &failure) {
        // A program that links LAMMPS may go on after an error, and must not read freed rows.
        for (const auto &each : recipes_) lists[each.first]->inum = 0;
        error->one(FLERR, Error::NOLASTLINE, std::string("nearkin: ") + failure.what());
    }
    for (auto each = builders_.begin(); each != builders_.end();) {
        const int number = each->first;
        const bool has_rows =
            recipes_.count(number) || (number < nlist && lists[number]->occasional);
        each = has_rows ? std::next(each) : builders_.erase(each);
    }
}

/// The one occasional list that we take, of peridynamic families, is read while a run is set up.
bool Takeover::is_due(int number) const {
    return recipes_.count(number) && (!lists[number]->occasional || update->setupflag);
}

void Takeover::build_ours(int with_topology) {
    // The base class derives lists from ours, and ends by marking occasional ones as stale.
    fill_lists(false);
    build_the_rest(with_topology);
    fill_lists(true);
}

void Takeover::fill_lists(bool occasional) {
    for (auto each = recipes_.begin(); each != recipes_.end();) {
        const auto current = each++;
        const auto &[number, recipe] = *current;
        NeighList &list = *lists[number];
        if (!is_due(number) || bool(list.occasional) != occasional) continue;
        int own = builders_[number].fill(lmp, recipe, exclusions_, list), longest = own;
        // Other parts of LAMMPS rely on this limit. Its own rows may be shorter, as it shares pairs
        // out in another way, but then all ranks must change over together.
        if (recipe.pairing == Pairing::newton) {
            MPI_Allreduce(&own, &longest, 1, MPI_INT, MPI_MAX, world);
        }
        if (longest <= list.oneatom) {
            stock_builder(neigh_pair[number]).last_build = update->ntimestep;
            ++tally_.built;
            continue;
        }
        const std::string excess =
            "a row of " + std::to_string(longest) + " neighbors needs a larger neigh_modify one";
        if (recipe.pairing != Pairing::newton) throw std::runtime_error(excess);
        say(lmp, label(number) + " goes back to LAMMPS for this run: " + excess);
        recipes_.erase(current);
    }
}

bool Takeover::needs_bins() const {
    for (int number = 0; number < nlist; ++number) {
        const NeighList &list = *lists[number];
        if (list.pair_method == 0 || recipes_.count(number)) continue;
        if (!is_derived(pairmasks[list.pair_method - 1])) return true;
        // It may have LAMMPS build the list of families again, at any step.
        for (const NeighList *parent : {list.listcopy, list.listskip, list.listfull}) {
            if (parent && parent->occasional) return true;
        }
    }
    return false;
}

void Takeover::build_the_rest(int with_topology) {
    std::vector<int> rest;
    std::copy_if(plist, plist + npair_perpetual, std::back_inserter(rest),
                 [this](int number) { return !recipes_.count(number); });
    const Override<int *> which(plist, rest.data());
    const Override<int> how_many(npair_perpetual, int(rest.size()));
    const Override<int> bins(nbin, needs_bins() ? nbin : 0);
    Neighbor::build(with_topology);
}

void Takeover::build_both(int with_topology) {
    Neighbor::build(0);
    --ncalls;
    std::map<int, Entries> stock;
    for (const auto &[number, recipe] : recipes_) {
        if (!is_due(number)) continue;
        if (lists[number]->occasional) build_one(lists[number]);
        stock.try_emplace(number, lmp, recipe, *lists[number]);
    }
    build_ours(with_topology);
    for (const auto &[number, expected] : stock) {
        if (!is_due(number)) continue;
        const Entries ours(lmp, recipes_.at(number), *lists[number]);
        if (const std::string difference = first_difference(expected, ours); !difference.empty()) {
            throw std::runtime_error(label(number) + " differs at step " +
                                     std::to_string(update->ntimestep) + ": " + difference);
        }
        ++tally_.checked;
    }
}

} // namespace nearkin_lammps
