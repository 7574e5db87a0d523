#include "options.hpp"

#include <charconv>

const char *const usage = R"(usage: scripts/bench [OPTION]... [SECTION]...
       scripts/bench --one WORKLOAD [--engine NAME] [--flag NAME]... [--threads N] [OPTION]...
       scripts/bench --check

  --alone      time nearkin without its peers
  --quick      the same as --scale 0.05
  --scale F    use this fraction of each workload's objects, from 0.001 to 1
  --rounds N   take the best of up to N rounds (default 5), with time allowed in proportion
  --one        time one workload in this very process, for a profiler
  --engine     auto, brute, grid, kdtree, rtree or octree
  --flag       any_order, sorted, csr, shifts, distances or vectors
  --check      compile and lint the benchmarks, and run none

NEARKIN_SIMD chooses the instruction set wherever a line names none. The exit status is 1 if answers
disagree or a contender fails; a missed target does not change it.
)";

namespace {

template <class Number>
Number number(const std::string &option, const std::string &text, Number least, Number most) {
    Number value{};
    const char *const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, value);
    if (error != std::errc{} || stop != end || !(least <= value && value <= most)) {
        throw std::invalid_argument(option + " cannot be " + text);
    }
    return value;
}

} // namespace

Options Options::parse(const std::vector<std::string> &arguments) {
    Options options;
    bool sets_up_one = false;
    for (auto at = arguments.begin(); at != arguments.end(); ++at) {
        const std::string &word = *at;
        const auto value = [&] {
            if (++at == arguments.end()) throw std::invalid_argument(word + " needs a value");
            return *at;
        };
        sets_up_one |= word == "--engine" || word == "--flag" || word == "--threads";

        if (word == "--help" || word == "-h") options.help = true;
        else if (word == "--alone") options.alone = true;
        else if (word == "--quick") options.scale = 0.05;
        else if (word == "--scale") options.scale = number(word, value(), 0.001, 1.0);
        else if (word == "--rounds") options.rounds = number(word, value(), 1, 1'000'000);
        else if (word == "--one") options.one = value();
        else if (word == "--engine") options.engine = value();
        else if (word == "--flag") options.flags.push_back(value());
        else if (word == "--threads") options.threads = number(word, value(), 1, 4096);
        else if (word.starts_with('-')) throw std::invalid_argument("no option is called " + word);
        else options.sections.push_back(word);
    }
    if (options.one.empty() && sets_up_one) {
        throw std::invalid_argument("--engine, --flag and --threads need --one");
    }
    if (!options.one.empty() && !options.sections.empty()) {
        throw std::invalid_argument("--one takes no sections");
    }
    return options;
}
