// A stack of its own for each CUDA thread. To the thread sanitizer each is a thread, and a switch
// orders nothing: only `release` and `acquire` do.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include <sanitizer/tsan_interface.h>

#ifndef __x86_64__
#error "the stand-in switches stacks on x86-64 only"
#endif

// Null unless the sanitizer is loaded.
#pragma weak __tsan_acquire
#pragma weak __tsan_create_fiber
#pragma weak __tsan_get_current_fiber
#pragma weak __tsan_release
#pragma weak __tsan_switch_to_fiber

namespace standin {

// swapcontext makes a system call, and would take twenty times as long.
[[gnu::naked, gnu::noipa]] inline void switch_stacks(void ** /*from*/, void * /*to*/) {
    asm("push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15\n"
        "mov %rsp, (%rdi); mov %rsi, %rsp\n"
        "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp; ret");
}

class Fiber {
public:
    // The thread that calls.
    Fiber() : identity(__tsan_get_current_fiber ? __tsan_get_current_fiber() : nullptr) {}

    // `run` must never return. `colour` staggers the stacks, or all would share a few cache sets.
    Fiber(void (*run)(), size_t colour)
        : stack(new uintptr_t[WORDS]),
          identity(__tsan_create_fiber ? __tsan_create_fiber(0) : nullptr) {
        uintptr_t *const frame = &stack[WORDS - 2 - 40 * (colour % 64)];
        *frame = reinterpret_cast<uintptr_t>(run);
        top = frame - 6;
    }

    void switch_to(Fiber &other) {
        if (&other == this) return;
        if (other.identity) __tsan_switch_to_fiber(other.identity, __tsan_switch_to_fiber_no_sync);
        switch_stacks(&top, other.top);
    }

private:
    static constexpr size_t WORDS = 1 << 15;
    std::unique_ptr<uintptr_t[]> stack;
    void *top = nullptr;
    void *identity;
};

inline void release(void *token) {
    if (__tsan_release) __tsan_release(token);
}

inline void acquire(void *token) {
    if (__tsan_acquire) __tsan_acquire(token);
}

} // namespace standin
