// The workloads that keep an index of spheres alive and query it.
#include "workloads/workload.hpp"

namespace {

/// How far a sphere may move along an axis in one step, in radii.
constexpr double slow = 0.2, fast = 20;
constexpr int queries_per_step = 1000, moves_per_step = 100;

/// One step, numbered from 0. It adds what it found to the answer, and returns its seconds.
using Step = std::function<double(Swarm &, SwarmIndex &, int step, Answer &)>;

double query_at_random(Swarm &swarm, SwarmIndex &index, int count, Answer &answer) {
    std::vector<Point> queries(count);
    swarm.scatter(queries);
    const double time = seconds([&] { index.query(queries); });
    index.add_found(answer);
    return time;
}

double load_at_first(SwarmIndex &index, int step) {
    return step == 0 ? seconds([&] { index.load(); }) : 0;
}

Step move_and_query(double reach) {
    return [reach](Swarm &swarm, SwarmIndex &index, int step, Answer &answer) {
        if (step > 0) swarm.move_all(reach);
        const double time = seconds([&] { step == 0 ? index.load() : index.update_all(); });
        return time + query_at_random(swarm, index, queries_per_step, answer);
    };
}

/// An index may put off building until it is asked something, so a load includes one query.
double load_anew(Swarm &swarm, SwarmIndex &index, int, Answer &answer) {
    index.discard();
    const double time = seconds([&] { index.load(); });
    return time + query_at_random(swarm, index, 1, answer);
}

double query_only(Swarm &swarm, SwarmIndex &index, int step, Answer &answer) {
    const double time = load_at_first(index, step);
    return time + query_at_random(swarm, index, queries_per_step, answer);
}

double query_periodic(Swarm &swarm, SwarmIndex &index, int step, Answer &answer) {
    swarm.periodic = true;
    return query_only(swarm, index, step, answer);
}

/// Monte Carlo moves. They are too short to time apart, so drawing a move and reading its
/// neighbours count too. The cold time is the load and one move.
double move_singly(Swarm &swarm, SwarmIndex &index, int step, Answer &answer) {
    const int moves = step == 0 ? 1 : moves_per_step;
    const double time = load_at_first(index, step);
    return time + seconds([&] {
               for (int move = 0; move < moves; ++move) {
                   const int32_t id = swarm.pick();
                   swarm.move(id, slow);
                   index.update_one(id);
                   index.query({&swarm.centres[id], 1});
                   index.add_found(answer);
               }
           });
}

struct Size {
    const char *suffix;
    double count, radius;
};

Workload swarm_workload(const std::string &name, Size size, int steps_per_round, const Step &step,
                        int uses_per_step = 1) {
    return {name, [=](const Contender &contender, const Options &options) {
                // Fewer spheres are larger, so that a query finds as many.
                Swarm swarm(size.count * options.scale, size.radius / std::cbrt(options.scale));
                const auto index = contender.for_swarm(swarm);
                Measurement result{.objects = std::ssize(swarm.centres)};
                time_steps(options.plan(contender.is_peer, steps_per_round), result, [&](int n) {
                    Answer answer;
                    const double time = step(swarm, *index, n, answer);
                    result.record(n, answer);
                    return time;
                });
                result.warm /= uses_per_step;
                result.steps *= uses_per_step;
                result.engine = index->engine();
                return result;
            }};
}

} // namespace

std::vector<Workload> swarm_workloads() {
    const Size sizes[] = {{"-100k", 1e5, 0.002}, {"-1m", 1e6, 0.001}};
    std::vector<Workload> all;
    for (const Size &size : sizes) {
        const std::string suffix = size.suffix;
        all.push_back(swarm_workload("slow" + suffix, size, 20, move_and_query(slow)));
        all.push_back(swarm_workload("fast" + suffix, size, 20, move_and_query(fast)));
        all.push_back(swarm_workload("load" + suffix, size, 1, load_anew));
        all.push_back(swarm_workload("boxes" + suffix, size, 20, query_only));
        all.push_back(swarm_workload("periodic" + suffix, size, 20, query_periodic));
    }
    all.push_back(swarm_workload("single", sizes[0], 1000, move_singly, moves_per_step));
    return all;
}
