// What `plugin load` calls, and the command that it adds: see docs/lammps.md.
#include "compatibility.hpp"
#include "takeover.hpp"
#include "undeclared.hpp"

#include "comm.h"
#include "command.h"
#include "error.h"
#include "library.h"

#include <nearkin.h>

using namespace LAMMPS_NS;

namespace nearkin_lammps {
namespace {

class NearkinCommand final : public Command {
public:
    using Command::Command;

    void command(int count, char **arguments) override {
        const std::vector<std::string> words(arguments, arguments + count);
        const std::string verb = words.empty() ? "" : words[0];
        Takeover *const takeover = dynamic_cast<Takeover *>(neighbor);
        if (verb == "on" && count == 1) {
            Takeover::turn_on(lmp, false);
        } else if (verb == "on" && count == 3 && words[1] == "check") {
            Takeover::turn_on(lmp, utils::logical(FLERR, words[2], false, lmp));
        } else if (verb == "off" && count == 1) {
            if (takeover) takeover->turn_off();
        } else if (verb == "info" && count == 1) {
            const Tally tally = takeover ? takeover->tally() : Tally{};
            say(lmp, std::string(takeover && takeover->is_on() ? "on" : "off") + ", version " +
                         nearkin_version() + "; lists built: " + std::to_string(tally.built) +
                         ", checked: " + std::to_string(tally.checked));
        } else {
            error->all(FLERR, "Illegal nearkin command: expected 'on', 'on check yes', "
                              "'on check no', 'off' or 'info'");
        }
    }
};

void *create_command(void *lmp) {
    return static_cast<Command *>(new NearkinCommand(static_cast<LAMMPS *>(lmp)));
}

} // namespace
} // namespace nearkin_lammps

extern "C" [[gnu::visibility("default")]] void lammpsplugin_init(void *lmp, void *handle,
                                                                 void *registrar) {
    using namespace nearkin_lammps;
    if (const std::string reason = incompatibility(lmp); !reason.empty()) {
        const std::string message = "The nearkin plugin cannot be loaded: " + reason;
        // This prints the error but catches it, so it must be thrown again.
        lammps_error(lmp, LMP_ERROR_ALL | LMP_ERROR_WORLD, message.c_str());
        throw LAMMPSException("ERROR: " + message);
    }
    PluginRecord record{};
    record.version = known_release;
    record.style = "command";
    record.name = "nearkin";
    record.info = "neighbor lists";
    record.author = "nearkin";
    record.creator.v1 = create_command;
    record.handle = handle;
    reinterpret_cast<void (*)(PluginRecord *, void *)>(registrar)(&record, lmp);
}
