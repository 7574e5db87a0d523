// Times nearkin beside its peers, checks that their answers agree, and prints Markdown tables.
// scripts/bench builds and runs it.
//
//   workloads/    the objects, and how a step uses them
//   contenders/   nearkin and each peer, behind two small interfaces
//   sections/     who meets whom on what, and the targets
//   harness/      timing, checking and printing
#include "contenders/library.hpp"
#include "harness/comparison.hpp"
#include "sections/sections.hpp"

#include <fstream>
#include <iostream>

namespace {

std::string cpu_name() {
    std::ifstream info("/proc/cpuinfo");
    for (std::string line; std::getline(info, line);) {
        if (line.starts_with("model name")) return line.substr(line.find(": ") + 2);
    }
    return "an unnamed CPU";
}

void print_help() {
    std::cout << usage << "\nSections:";
    for (const auto &section : sections::all) {
        std::cout << ' ' << section.name << (section.by_default ? "" : " (on request)");
    }
    std::cout << "\n\nWorkloads:";
    for (const Workload &each : all_workloads()) std::cout << ' ' << each.name;
    std::cout << '\n';
}

void print_method(const Options &options) {
    std::cout << "Measured on " << cpu_name() << ", with " << simd_names.at(default_simd())
              << " and one thread unless a line says otherwise.\n";
    if (const char *versions = std::getenv("BENCH_VERSIONS")) std::cout << versions << ".\n";
    std::cout << "On both sides a time is the best of up to " << options.rounds
              << " rounds, fewer where they pass " << options.plan(false, 1).budget << " s in all ("
              << options.plan(true, 1).budget
              << " s for a peer).\nCold is nearkin's first step, from creating the index.\n"
              << "A line makes the default request, with rows in order, unless it names ANY_ORDER.\n"
              << "Its target is held against the request that it makes.\n";
    if (options.scale != 1) {
        std::cout << "\n**Reduced to " << options.scale
                  << " of the objects. The targets are meant for the full sizes.**\n";
    }
}

std::vector<sections::Section> chosen_sections(const Options &options) {
    std::vector<sections::Section> chosen;
    for (const std::string &name : options.sections) {
        const auto found = std::ranges::find(sections::all, name, &sections::Section::name);
        if (found == std::end(sections::all)) {
            throw std::invalid_argument("no section is called " + name);
        }
        chosen.push_back(*found);
    }
    if (chosen.empty()) {
        std::ranges::copy_if(sections::all, back_inserter(chosen), &sections::Section::by_default);
    }
    return chosen;
}

int run_sections(const Options &options) {
    const auto chosen = chosen_sections(options);
    print_method(options);
    Bench bench(options);
    for (const auto &section : chosen) section.run(bench);
    std::cout << '\n' << target_summary() << " Failed measurements: " << bench.failures() << ".\n";
    return bench.failures() == 0 ? 0 : 1;
}

void run_one(const Options &options) {
    Setup setup{.engine = engine_called(options.engine), .threads = options.threads};
    for (const std::string &flag : options.flags) setup.flags |= flag_called(flag);
    const Contender contender = nearkin(setup);
    const Measurement result = workload(options.one).run(contender, options);
    std::cout << options.one << ", " << contender.name << ": " << duration(result.warm) << ", cold "
              << duration(result.cold) << "; " << result.engine << " on "
              << simd_names.at(setup.simd) << ", " << grouped(result.objects) << " objects, "
              << grouped(result.entries()) << " entries, " << grouped(result.allocations)
              << " allocations in " << grouped(result.steps) << " steps\n";
}

} // namespace

int main(int count, char **arguments) {
    try {
        const Options options = Options::parse({arguments + 1, arguments + count});
        if (options.help) print_help();
        else if (!options.one.empty()) run_one(options);
        else return run_sections(options);
        return 0;
    } catch (const std::invalid_argument &error) {
        std::cerr << "scripts/bench: " << error.what() << " (see --help)\n";
        return 2;
    } catch (const std::exception &error) {
        std::cerr << "scripts/bench: " << error.what() << '\n';
        return 1;
    }
}
