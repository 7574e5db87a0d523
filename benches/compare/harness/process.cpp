#include "harness/process.hpp"

#include <csignal>
#include <cstdio>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <system_error>
#include <type_traits>
#include <unistd.h>

Child::Child(const std::function<void()> &work) {
    std::fflush(nullptr);
    pid_ = fork();
    if (pid_ < 0) throw std::system_error(errno, std::generic_category(), "fork");
    if (pid_ > 0) return;

    prctl(PR_SET_PDEATHSIG, SIGKILL);
    try {
        work();
    } catch (const std::exception &error) {
        std::fprintf(stderr, "%s\n", error.what());
        _exit(1);
    }
    _exit(0);
}

Child::~Child() {
    if (pid_ == 0) return;
    kill(pid_, SIGKILL);
    waitpid(pid_, nullptr, 0);
}

bool Child::succeeded() {
    int status = -1;
    waitpid(pid_, &status, 0);
    pid_ = 0;
    if (WIFSIGNALED(status)) std::fprintf(stderr, "ended by signal %d\n", WTERMSIG(status));
    return status == 0;
}

Measurement in_fresh_process(const std::string &label, const std::function<Measurement()> &job) {
    static_assert(std::is_trivially_copyable_v<Measurement>);
    void *const page = mmap(nullptr, sizeof(Measurement), PROT_READ | PROT_WRITE,
                            MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (page == MAP_FAILED) throw std::system_error(errno, std::generic_category(), "mmap");
    auto *const shared = new (page) Measurement{.status = Status::failed};

    Child child([&] {
        try {
            *shared = job();
        } catch (const Unavailable &) {
            shared->status = Status::unavailable;
        }
    });
    if (!child.succeeded()) {
        std::fprintf(stderr, "FAILED: %s\n", label.c_str());
        shared->status = Status::failed;
    }
    const Measurement result = *shared;
    munmap(page, sizeof(Measurement));
    return result;
}
