//! How many threads to start, and where they may run.

use super::cgroup::cpu_quota;

/// One bit for each of 1,024 CPUs.
type Mask = [u64; 16];

/// The first number of `OMP_NUM_THREADS`, else the CPUs that this process may use.
pub(crate) fn default_threads() -> usize {
    let asked = std::env::var("OMP_NUM_THREADS").ok();
    asked.as_deref().and_then(outer_team_size).unwrap_or_else(usable_cpus)
}

/// OpenMP allows a list, one number for each level of nesting.
fn outer_team_size(setting: &str) -> Option<usize> {
    setting.split(',').next()?.trim().parse().ok().filter(|&threads| threads > 0)
}

/// The CPUs on which this process may run, or fewer if its cgroup allows less CPU time.
pub(crate) fn usable_cpus() -> usize {
    let of_mask = |mask: Mask| mask.iter().map(|word| word.count_ones() as usize).sum();
    let of_caller = || std::thread::available_parallelism().map_or(1, usize::from);
    system::cpus_of_process().map_or_else(of_caller, of_mask).min(cpu_quota())
}

/// One bit for each CPU on which this process may run; all, if that is unknown.
pub(crate) fn cpu_mask() -> Mask {
    system::cpus_of_process().unwrap_or([u64::MAX; 16])
}

pub(super) use system::{become_worker, cpus_of_process};

#[cfg(target_os = "linux")]
mod system {
    use std::ffi::{CStr, c_int, c_void};
    use std::mem::transmute;

    use super::Mask;

    fn cpus_of(thread: libc::pid_t) -> Option<Mask> {
        let mut mask = Mask::default();
        // SAFETY: a set of CPUs is plain bits, and the call writes at most the size it is given.
        let status =
            unsafe { libc::sched_getaffinity(thread, size_of::<Mask>(), mask.as_mut_ptr().cast()) };
        (status == 0).then_some(mask)
    }

    fn move_to(mask: &Mask) {
        // SAFETY: the call reads the size it is given, and changes only this thread.
        unsafe { libc::sched_setaffinity(0, size_of::<Mask>(), mask.as_ptr().cast()) };
    }

    /// The CPUs of all the process's threads, and of those that OpenMP has yet to start. OpenMP may
    /// have bound the caller to one core, and workers that inherited that would all share it.
    pub(in crate::host) fn cpus_of_process() -> Option<Mask> {
        let own = cpus_of(0)?;
        let threads = std::fs::read_dir("/proc/self/task").into_iter().flatten().flatten();
        let masks = threads.filter_map(|entry| cpus_of(entry.file_name().to_str()?.parse().ok()?));
        let union = |all: Mask, one: Mask| std::array::from_fn(|word| all[word] | one[word]);
        Some(masks.chain(openmp_places(&own)).fold(own, union))
    }

    /// The CPUs of the places of the host's OpenMP runtime, if the user has asked it to bind
    /// threads. They lie within what `taskset` or `mpirun` gave the process.
    fn openmp_places(own: &Mask) -> Option<Mask> {
        let settings = ["OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY"];
        settings.into_iter().find_map(std::env::var_os)?;
        let mut mask = Mask::default();
        // SAFETY: the functions have these types in OpenMP 4.5, and the last gets room for the CPUs
        // that the one before it has counted.
        unsafe {
            let used: u32 = own.iter().map(|word| word.count_ones()).sum();
            if libc::c_long::from(used) >= libc::sysconf(libc::_SC_NPROCESSORS_ONLN) {
                return None;
            }
            let find = |name: &CStr| libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr());
            type Count = Option<unsafe extern "C" fn() -> c_int>;
            type Size = Option<unsafe extern "C" fn(c_int) -> c_int>;
            type List = Option<unsafe extern "C" fn(c_int, *mut c_int)>;
            let places = transmute::<*mut c_void, Count>(find(c"omp_get_num_places"))?;
            let size = transmute::<*mut c_void, Size>(find(c"omp_get_place_num_procs"))?;
            let list = transmute::<*mut c_void, List>(find(c"omp_get_place_proc_ids"))?;
            let mut cpus = [0; 8 * size_of::<Mask>()];
            for place in 0..places() {
                let Some(cpus) = cpus.get_mut(..size(place) as usize) else { continue };
                list(place, cpus.as_mut_ptr());
                for &cpu in &*cpus {
                    if let Some(word) = mask.get_mut(cpu as usize / 64) {
                        *word |= 1 << (cpu % 64);
                    }
                }
            }
            // LLVM's and Intel's runtimes bind whichever thread first asks them anything. The user
            // wants that for the initial thread alone.
            if libc::syscall(libc::SYS_gettid) != libc::c_long::from(libc::getpid()) {
                move_to(own);
            }
        }
        Some(mask)
    }

    /// Lets the calling worker run on `cpus`, and leaves the process's signals to the host's threads.
    pub(in crate::host) fn become_worker(cpus: Option<Mask>) {
        cpus.inspect(move_to);
        // SAFETY: each call gets a live set of signals, and changes only this thread.
        unsafe {
            let mut signals: libc::sigset_t = std::mem::zeroed();
            libc::sigfillset(&mut signals);
            // Faults belong to the thread that causes them, and profilers sample every thread.
            for own in [libc::SIGSEGV, libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGPROF] {
                libc::sigdelset(&mut signals, own);
            }
            libc::pthread_sigmask(libc::SIG_BLOCK, &signals, std::ptr::null_mut());
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use super::Mask;

    pub(in crate::host) fn cpus_of_process() -> Option<Mask> {
        None
    }

    pub(in crate::host) fn become_worker(_: Option<Mask>) {}
}

#[cfg(test)]
mod tests {
    use super::outer_team_size;

    #[test]
    fn the_openmp_setting_is_read_as_openmp_reads_it() {
        assert_eq!(outer_team_size(" 4 "), Some(4));
        assert_eq!(outer_team_size("3,2"), Some(3));
        for unusable in ["", "0", "-1", "many"] {
            assert_eq!(outer_team_size(unusable), None);
        }
    }
}
