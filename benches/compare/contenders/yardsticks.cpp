#include "contenders/yardsticks.hpp"

#include "harness/process.hpp"
#include "harness/timing.hpp"

#include <cstring>
#include <unistd.h>

namespace {

class Memset : public CloudSearch {
public:
    explicit Memset(const Cloud &cloud) : members_(cloud.known_entries.value()) {}

    double step(const std::vector<Point> &) override {
        return seconds([&] { std::memset(members_.data(), 1, members_.size() * sizeof(int32_t)); });
    }

    std::optional<Answer> answer() const override { return std::nullopt; }

private:
    std::vector<int32_t> members_;
};

class TwoProcesses : public CloudSearch {
public:
    TwoProcesses(const Cloud &cloud, const Contender &contender) {
        int ready[2];
        if (pipe(ready) != 0) throw std::runtime_error("no pipe to the second process");
        other_.emplace([&] {
            const auto search = contender.for_cloud(cloud);
            search->step(cloud.moved);
            if (write(ready[1], "", 1) != 1) return;
            for (bool moved = false;; moved = !moved)
                search->step(moved ? cloud.moved : cloud.points);
        });
        close(ready[1]);
        char byte = 0;
        const bool started = read(ready[0], &byte, 1) == 1;
        close(ready[0]);
        if (!started) throw std::runtime_error("the second process failed");
        own_ = contender.for_cloud(cloud);
    }

    double step(const std::vector<Point> &points) override { return own_->step(points) / 2; }
    std::optional<Answer> answer() const override { return own_->answer(); }

private:
    std::optional<Child> other_;
    std::unique_ptr<CloudSearch> own_;
};

} // namespace

Contender memset_of_result() { return cloud_peer<Memset>("memset of the result"); }

Contender two_processes(const Contender &contender) {
    Contender pair = cloud_peer<TwoProcesses>("two processes, per search", contender);
    pair.is_peer = contender.is_peer;
    return pair;
}
