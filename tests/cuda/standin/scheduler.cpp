// Runs a grid on one host thread. A few blocks are resident, and the one that has done least work
// goes next, as if all ran at one speed. Within it, a warp and the order of its lanes are drawn by
// lot, and each lane runs until its next barrier, warp operation or atomic.

#include "fiber.hpp"
#include "machine.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <deque>
#include <random>
#include <utility>
#include <vector>

namespace standin {

Place place;
int64_t work;
thread_local void (*pointer_check)(uint64_t);

namespace {

constexpr uint32_t LANES = 32, ALL = 0xffffffff;

struct Warp {
    std::vector<Fiber> lanes;
    // A bit for each lane.
    uint32_t ready = 0, meeting = 0, at_barrier = 0;
    // A bit for each kind of meeting that lanes wait at.
    uint32_t kinds = 0;
    // Two of each, since a lane can reach the next meeting before others have left this one.
    std::array<uint64_t, LANES> values[2];
    char tokens[2];
    uint32_t turn = 0;
};

// Room for a resident block.
struct Block {
    std::deque<Warp> warps;
    uint32_t index = 0, turn = 0;
    bool is_running = false;
    // The work of all blocks that have run here, and of those before this one.
    int64_t clock = 0, started = 0;
    std::vector<char> shared = std::vector<char>(48 * 1024);
    char tokens[2], start_token, end_token;
};

// Fibers are slow to make, so they serve every launch.
auto &blocks = *new std::deque<Block>;
std::minstd_rand lots(uint32_t(setting("STANDIN_SEED", 1)) * 2 + 1);

const std::function<void()> *body;
Fiber *scheduler;
Block *block;
Warp *warp;
// The lanes that have yet to run in this sweep. They go by their numbers' exclusive or with `twist`.
uint32_t waiting, cursor, stride, twist, lane;

Fiber &next_fiber() {
    if (waiting == 0) return *scheduler;
    do lane = ((cursor += stride) % LANES) ^ twist;
    while (!(waiting >> lane & 1));
    waiting ^= 1u << lane;
    place.thread.x = place.thread.x / LANES * LANES + lane;
    return warp->lanes[lane];
}

void pass_on() {
    Fiber &own = warp->lanes[lane];
    own.switch_to(next_fiber());
}

void wait_in(uint32_t &set) {
    warp->ready ^= 1u << lane;
    set |= 1u << lane;
    pass_on();
}

[[noreturn]] void run_lane() {
    for (uint32_t finished = 0;;) {
        acquire(&block->start_token);
        (*body)();
        release(&block->end_token);
        wait_in(finished);
    }
}

void start(Block &room, uint32_t index, uint32_t threads) {
    room.index = index, room.is_running = true, room.started = room.clock;
    while (room.warps.size() < threads / LANES) {
        Warp &added = room.warps.emplace_back();
        for (uint32_t k = 0; k < LANES; k++)
            added.lanes.emplace_back(run_lane, k + LANES * room.warps.size());
    }
    for (uint32_t w = 0; w < threads / LANES; w++) room.warps[w].ready = ALL;
    std::ranges::fill(room.shared, GARBAGE);
    release(&room.start_token);
}

void sweep(Block &room, uint32_t w, Fiber &own) {
    block = &room, warp = &room.warps[w];
    place.block.x = room.index, place.thread.x = w * LANES;
    const auto lot = uint32_t(lots());
    waiting = warp->ready, cursor = lot % LANES, stride = lot >> 5 | 1, twist = (lot >> 10) % LANES;
    work = 0;
    own.switch_to(next_fiber());
    room.clock += work;
    if (warp->ready != 0 || warp->meeting == 0) return;
    if (warp->meeting != ALL || !std::has_single_bit(warp->kinds))
        throw Fault("the lanes of a warp did not all come to the same warp operation");
    auto &values = warp->values[warp->turn++ % 2];
    if (warp->kinds == 1u << int(Meeting::Ballot))
        for (uint32_t k = 1; k < LANES; k++) values[0] |= values[k] << k;
    warp->ready = ALL, warp->meeting = warp->kinds = 0;
}

// Returns false once the block has ended.
bool step(Block &room, uint32_t warps, Fiber &own) {
    for (uint32_t k = 0, first = uint32_t(lots() >> 8); k < warps; k++) {
        const uint32_t w = (first + k) % warps;
        if (room.warps[w].ready == 0) continue;
        // Sometimes one warp gets far ahead.
        for (int sweeps = first % 5 == 0 ? 16 : 2; sweeps > 0 && room.warps[w].ready != 0; sweeps--)
            sweep(room, w, own);
        return true;
    }
    uint32_t at_barrier = 0;
    for (Warp &each : room.warps) {
        at_barrier += uint32_t(std::popcount(each.at_barrier));
        each.ready = std::exchange(each.at_barrier, 0);
    }
    if (at_barrier != 0 && at_barrier != warps * LANES)
        throw Fault("the threads of a block did not all come to __syncthreads");
    room.turn++;
    return at_barrier != 0;
}

} // namespace

int64_t setting(const char *name, int64_t usual) {
    const char *value = std::getenv(name);
    return value ? std::atoll(value) : usual;
}

Work run_grid(uint32_t count, uint32_t threads, const std::function<void()> &kernel) {
    Fiber own;
    scheduler = &own, body = &kernel, place.grid.x = count;
    const auto resident = size_t(std::min<int64_t>(count, setting("STANDIN_RESIDENT", 2)));
    if (blocks.size() < resident) blocks.resize(resident);
    std::vector<uint32_t> order(count);
    for (uint32_t index = 0; index < count; index++) order[index] = index;
    std::ranges::shuffle(order, lots);

    Work done{};
    std::vector<Block *> rooms;
    for (size_t r = 0; r < resident; r++) rooms.push_back(&blocks[r]), blocks[r].clock = 0;
    while (!rooms.empty()) {
        const auto next = std::ranges::min_element(rooms, {}, &Block::clock);
        Block &room = **next;
        if (!room.is_running && order.empty()) {
            rooms.erase(next);
        } else if (!room.is_running) {
            start(room, order.back(), threads);
            order.pop_back();
        } else if (!step(room, threads / LANES, own)) {
            room.is_running = false;
            done.total += room.clock - room.started;
            done.most = std::max(done.most, room.clock - room.started);
            acquire(&room.end_token);
        }
    }
    return done;
}

const uint64_t *meet_warp(Meeting meeting, uint64_t value) {
    Warp &own = *warp;
    const uint32_t turn = own.turn % 2;
    work++;
    own.values[turn][lane] = value;
    own.kinds |= 1u << int(meeting);
    // Votes and shuffles order no memory.
    if (meeting == Meeting::Barrier) release(&own.tokens[turn]);
    wait_in(own.meeting);
    if (meeting == Meeting::Barrier) acquire(&own.tokens[turn]);
    return own.values[turn].data();
}

void meet_block() {
    char *const token = &block->tokens[block->turn % 2];
    release(token);
    wait_in(warp->at_barrier);
    acquire(token);
}

void yield() { pass_on(); }

// At the very end of its allocation, where the address sanitizer watches.
void *shared_memory(size_t bytes) { return block->shared.data() + block->shared.size() - bytes; }

} // namespace standin
