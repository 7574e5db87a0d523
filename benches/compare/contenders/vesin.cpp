// vesin's cell list, asked for the pairs alone: unsorted, without shifts, distances or vectors.
#include "contenders/peers.hpp"
#include "harness/timing.hpp"

#include <vesin.h>

namespace {

class Vesin : public CloudSearch {
public:
    explicit Vesin(const Cloud &cloud) : cloud_(cloud) {}
    ~Vesin() override { vesin_free(&list_); }

    double step(const std::vector<Point> &points) override {
        const double side = cloud_.period;
        const double box[3][3] = {{side, 0, 0}, {0, side, 0}, {0, 0, side}};
        const bool periodic[3] = {side > 0, side > 0, side > 0};
        VesinOptions options{};
        options.cutoff = cloud_.horizon;
        options.full = !cloud_.half;
        options.n_threads = 1;

        return seconds([&] {
            const char *error = nullptr;
            if (vesin_neighbors(reinterpret_cast<const double (*)[3]>(points.data()), points.size(),
                                box, periodic, {VesinCPU, 0}, options, &list_, &error) != 0) {
                throw std::runtime_error(error);
            }
        });
    }

    std::optional<Answer> answer() const override {
        Answer answer;
        for (size_t i = 0; i < list_.length; ++i) {
            const int32_t member = list_.pairs[i][1];
            answer.add_row(list_.pairs[i][0], {&member, 1}, cloud_.pairs());
        }
        return answer;
    }

private:
    const Cloud &cloud_;
    VesinNeighborList list_;
};

} // namespace

Contender vesin() { return cloud_peer<Vesin>("vesin"); }
