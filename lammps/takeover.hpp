// Plugins cannot add a kind of list builder, so this class takes the place of LAMMPS's Neighbor.
// It fills the lists that it can, and has the base class do everything else.
#pragma once

#include "builder.hpp"

#include <map>

namespace nearkin_lammps {

/// Lists, since the start or the last `clear`.
struct Tally {
    long long built = 0, checked = 0;
};

/// Writes a line to the screen and the log, on the first rank.
void say(LAMMPS_NS::LAMMPS *lmp, const std::string &line);

class Takeover final : public LAMMPS_NS::Neighbor {
public:
    /// Takes effect when the next run is set up.
    static void turn_on(LAMMPS_NS::LAMMPS *lmp, bool checks);
    /// From now on the base class does all.
    void turn_off();

    bool is_on() const { return is_on_; }
    Tally tally() const { return tally_; }

    void init() override;
    void build(int with_topology) override;

private:
    explicit Takeover(Neighbor *stock);

    void plan();
    bool needs_bins() const;
    void build_both(int with_topology);
    void build_ours(int with_topology);
    void fill_lists(bool occasional);
    void build_the_rest(int with_topology);
    bool is_due(int number) const;

    /// The object that we copied. Builders point into it until the next run is set up.
    std::unique_ptr<Neighbor> replaced_;
    bool is_on_ = false, checks_ = false;
    Tally tally_;
    /// Of the lists that are ours, by their place in `lists`.
    std::map<int, Recipe> recipes_;
    /// Each outlives its recipe until the next build, since LAMMPS may read old rows until then.
    std::map<int, Builder> builders_;
    Exclusions exclusions_;
};

} // namespace nearkin_lammps
