// Fuzzes sequences of C calls against a plain model. Each seed runs in a process of its own, so a
// crash, a hang or a runaway allocation is one more finding.
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "history.hpp"

namespace {

constexpr rlim_t SECONDS_PER_SEED = 60, BYTES_PER_SEED = rlim_t(3) << 30;

void lower_limit(int resource, rlim_t most) {
    rlimit limit;
    REQUIRE(getrlimit(resource, &limit) == 0);
    limit.rlim_cur = std::min(limit.rlim_cur, most);
    REQUIRE(setrlimit(resource, &limit) == 0);
}

bool passes(uint64_t seed, Tally &tally) {
    pid_t child = fork();
    if (child == 0) {
        lower_limit(RLIMIT_CPU, SECONDS_PER_SEED);
        lower_limit(RLIMIT_AS, BYTES_PER_SEED);
        lower_limit(RLIMIT_CORE, 0);
        alarm(20 * SECONDS_PER_SEED);
        History(seed, tally).run();
        std::_Exit(EXIT_SUCCESS);
    }
    int status = 0;
    rusage usage;
    REQUIRE(child > 0 && wait4(child, &status, 0, &usage) == child);
    if (long seconds = usage.ru_utime.tv_sec; seconds >= 4)
        std::printf("slow: seed %llu took %ld s\n", (unsigned long long)seed, seconds);
    if (WIFSIGNALED(status)) std::printf("%s\n", strsignal(WTERMSIG(status)));
    return status == 0;
}

long seconds_used() {
    rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    return usage.ru_utime.tv_sec + usage.ru_stime.tv_sec;
}

} // namespace

int main(int argc, char **argv) {
    if (argc != 4) {
        std::fprintf(stderr,
                     "usage: %s FIRST_SEED MOST_SEEDS MOST_CPU_SECONDS\n"
                     "A single seed prints its calls.\n",
                     argv[0]);
        return 2;
    }
    long long first = std::atoll(argv[1]), most = std::atoll(argv[2]), seeds = 0, findings = 0;
    verbose = most == 1;
    std::setvbuf(stdout, nullptr, _IOLBF, 0);
    void *shared =
        mmap(nullptr, sizeof(Tally), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    REQUIRE(shared != MAP_FAILED);
    Tally &tally = *static_cast<Tally *>(shared);
    for (; seeds < most && seconds_used() < std::atol(argv[3]); seeds++) {
        if (passes(uint64_t(first + seeds), tally)) continue;
        std::printf("FINDING: seed %lld\n", first + seeds);
        findings++;
    }
    std::printf("%lld seeds in %ld s: %lld calls, %lld refused; %lld searches with %lld entries "
                "checked, %lld too costly to make; %lld findings\n",
                seeds, seconds_used(), tally.calls, tally.refused, tally.searches, tally.entries,
                tally.too_costly, findings);
    return findings > 0 || tally.entries == 0;
}
