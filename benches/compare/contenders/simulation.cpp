#include "contenders/simulation.hpp"

#include <lammps/lammps.h>
#include <lammps/library.h>
#include <lammps/neighbor.h>
#include <lammps/timer.h>

#include <stdexcept>

using LAMMPS_NS::LAMMPS, LAMMPS_NS::Timer;

void Simulation::Times::operator+=(const Times &other) {
    neigh += other.neigh;
    pair += other.pair;
    whole += other.whole;
    builds += other.builds;
}

Simulation::Simulation(const std::string &preamble, const std::string &input, int cells) {
    const char *arguments[] = {"lammps", "-screen", "none", "-log", "none", "-nocite"};
    handle_ = lammps_open_no_mpi(std::size(arguments), const_cast<char **>(arguments), nullptr);
    if (handle_ == nullptr) throw std::runtime_error("LAMMPS did not start");
    run(preamble);
    run("variable cells index " + std::to_string(cells));
    run("include benches/lammps/" + input + ".lmp");
    run("run 0 post no");
}

Simulation::~Simulation() { lammps_close(handle_); }

Simulation::Times Simulation::advance(int steps) {
    const auto *const lmp = static_cast<LAMMPS *>(handle_);
    const int64_t before = lmp->neighbor->ncalls;
    run("run " + std::to_string(steps) + " pre no post no"); // a run restarts the timers
    return {lmp->timer->get_wall(Timer::NEIGH), lmp->timer->get_wall(Timer::PAIR),
            lmp->timer->get_wall(Timer::TOTAL), lmp->neighbor->ncalls - before};
}

int64_t Simulation::atoms() const { return lammps_get_natoms(handle_); }

int64_t Simulation::pairs() const {
    return static_cast<LAMMPS *>(handle_)->neighbor->get_nneigh_half();
}

void Simulation::run(const std::string &script) {
    lammps_commands_string(handle_, script.c_str());
    char message[512];
    if (lammps_get_last_error_message(handle_, message, sizeof message) != 0) {
        throw std::runtime_error(message);
    }
}
