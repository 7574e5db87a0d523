//! Switches the floating-point mode for the length of a call.
//!
//! The host program may trap floating-point exceptions, flush denormals or round in another
//! direction. Rust and the pair test need the default mode. So each call sets that, and afterwards
//! restores the host's mode and flags. Workers start within a call, and inherit the default.

use std::cell::Cell;

thread_local! {
    /// The mode of the host whose call this thread is in.
    static HOSTS: Cell<Mode> = const { Cell::new(DEFAULT) };
}

/// Never inlined, so that no arithmetic moves across the changes of mode.
#[inline(never)]
fn not_inlined<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// Runs `work`, which must not unwind, in the default floating-point mode.
pub(super) fn in_default_mode<R>(work: impl FnOnce() -> R) -> R {
    let outer = HOSTS.replace(swap(DEFAULT));
    let result = not_inlined(work);
    swap(HOSTS.replace(outer));
    result
}

/// Runs a callback of the host's, from within [`in_default_mode`], in the host's own mode. What it
/// does to the mode and its flags stays.
pub(super) fn in_hosts_mode<R>(callback: impl FnOnce() -> R) -> R {
    swap(HOSTS.get());
    let result = not_inlined(callback);
    HOSTS.set(swap(DEFAULT));
    result
}

#[cfg(target_arch = "aarch64")]
type Mode = [u64; 2];
#[cfg(not(target_arch = "aarch64"))]
type Mode = u32;

#[cfg(target_arch = "x86_64")]
const DEFAULT: u32 = 0x1f80;

#[cfg(target_arch = "x86_64")]
fn swap(new: u32) -> u32 {
    let mut old = 0;
    // SAFETY: both operands point to live words, and `new` is the default or was read from MXCSR.
    unsafe {
        std::arch::asm!("stmxcsr [{}]", "ldmxcsr [{}]", in(reg) &raw mut old, in(reg) &raw const new, options(nostack));
    }
    old
}

/// The control and the status register.
#[cfg(target_arch = "aarch64")]
const DEFAULT: [u64; 2] = [0; 2];

#[cfg(target_arch = "aarch64")]
fn swap(new: [u64; 2]) -> [u64; 2] {
    let mut old = [0; 2];
    // SAFETY: user code may read and write both registers; `new` is the default or came from them.
    unsafe {
        std::arch::asm!(
            "mrs {}, fpcr", "mrs {}, fpsr", "msr fpcr, {}", "msr fpsr, {}",
            out(reg) old[0], out(reg) old[1], in(reg) new[0], in(reg) new[1],
            options(nostack),
        );
    }
    old
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
const DEFAULT: u32 = 0;

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
fn swap(new: u32) -> u32 {
    new
}
