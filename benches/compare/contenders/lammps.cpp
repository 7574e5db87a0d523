// LAMMPS's binned list. Only what its own Neigh timer covers counts: sorting the atoms, without
// which it is many times slower on shuffled points, and making the ghosts are both free.
#include "contenders/peers.hpp"
#include "harness/timing.hpp"

#include <lammps/atom.h>
#include <lammps/comm.h>
#include <lammps/domain.h>
#include <lammps/lammps.h>
#include <lammps/library.h>
#include <lammps/neighbor.h>
#include <lammps/timer.h>

#include <iomanip>
#include <numeric>
#include <sstream>
#include <utility>

namespace {

std::string set_up_script(const Cloud &cloud) {
    double low = 0, high = cloud.period;
    if (cloud.period == 0) {
        for (const Point &point : cloud.points) {
            low = std::min(low, std::ranges::min(point) - 0.5);
            high = std::max(high, std::ranges::max(point) + 0.5);
        }
    }
    std::ostringstream script;
    script << std::setprecision(17) << "boundary " << (cloud.period > 0 ? "p p p" : "f f f")
           << "\nregion all block";
    for (int axis = 0; axis < 3; ++axis) script << ' ' << low << ' ' << high;
    script << "\ncreate_box 1 all\n"
              "mass 1 1\n"
              "pair_style zero "
           << cloud.horizon << (cloud.half ? " nocoeff\n" : " nocoeff full\n")
           << "pair_coeff * *\n"
              "neighbor 0.0 bin\n"
              "neigh_modify every 1 delay 0 check no\n"
              "atom_modify sort 1 0\n";
    return script.str();
}

class Lammps : public CloudSearch {
public:
    explicit Lammps(const Cloud &cloud) : cloud_(cloud) {
        const char *arguments[] = {"lammps", "-screen", "none", "-log", "none", "-nocite"};
        handle_ = lammps_open_no_mpi(std::size(arguments), const_cast<char **>(arguments), nullptr);
        if (handle_ == nullptr) throw std::runtime_error("LAMMPS did not start");
        run(set_up_script(cloud));

        std::vector<int> tags(cloud.points.size()), types(tags.size(), 1);
        std::iota(tags.begin(), tags.end(), 1);
        lammps_create_atoms(handle_, tags.size(), tags.data(), types.data(), cloud.points[0].data(),
                            nullptr, nullptr, 0);
    }

    ~Lammps() override {
        lammps_close(handle_);
        lammps_mpi_finalize();
    }

    double step(const std::vector<Point> &) override {
        if (!std::exchange(has_built_, true)) return first_build();
        if (!std::exchange(has_run_, true)) run("run 0 post no");
        run("run 1 pre no post no"); // a run restarts the timers
        return instance().timer->get_wall(LAMMPS_NS::Timer::NEIGH);
    }

    std::optional<Answer> answer() const override {
        const int list = lammps_find_pair_neighlist(handle_, "zero", 1, 0, 0);
        const auto *const tags = static_cast<const int *>(lammps_extract_atom(handle_, "id"));
        Answer answer;
        std::vector<int32_t> members;
        for (int row = 0; row < lammps_neighlist_num_elements(handle_, list); ++row) {
            int atom = 0, count = 0, *neighbours = nullptr;
            lammps_neighlist_element_neighbors(handle_, list, row, &atom, &count, &neighbours);
            members.resize(count);
            for (int i = 0; i < count; ++i) members[i] = tags[neighbours[i]] - 1;
            answer.add_row(tags[atom] - 1, members, cloud_.pairs());
        }
        return answer;
    }

private:
    LAMMPS_NS::LAMMPS &instance() const { return *static_cast<LAMMPS_NS::LAMMPS *>(handle_); }

    /// No timer of LAMMPS covers the first build, so this takes the steps that precede it in a run.
    double first_build() {
        LAMMPS_NS::LAMMPS &lmp = instance();
        lmp.init();
        lmp.atom->setup();
        lmp.domain->pbc();
        lmp.domain->reset_box();
        lmp.comm->setup();
        lmp.neighbor->setup_bins();
        lmp.comm->exchange();
        lmp.atom->sort();
        lmp.comm->borders();
        return seconds([&] { lmp.neighbor->build(1); });
    }

    void run(const std::string &script) {
        lammps_commands_string(handle_, script.c_str());
        char message[512];
        if (lammps_get_last_error_message(handle_, message, sizeof message) != 0) {
            throw std::runtime_error(message);
        }
    }

    const Cloud &cloud_;
    void *handle_;
    bool has_built_ = false, has_run_ = false;
};

} // namespace

Contender lammps() { return cloud_peer<Lammps>("LAMMPS"); }
