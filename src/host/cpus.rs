//! How many threads to start, and where they may run.

/// The first number of `OMP_NUM_THREADS`, else the CPUs that this process may use.
pub(crate) fn default_threads() -> usize {
    let asked = std::env::var("OMP_NUM_THREADS").ok();
    asked.as_deref().and_then(outer_team_size).unwrap_or_else(usable_cpus)
}

/// OpenMP allows a list, one number for each level of nesting.
fn outer_team_size(setting: &str) -> Option<usize> {
    setting.split(',').next()?.trim().parse().ok().filter(|&threads| threads > 0)
}

pub(crate) fn usable_cpus() -> usize {
    // This heeds the cgroup's quota, but sees only the calling thread's affinity.
    let own = std::thread::available_parallelism().map_or(1, usize::from);
    affinity::hidden_by_pinning().unwrap_or(own)
}

/// One bit for each CPU on which this process may run; all, if that is unknown.
pub(crate) fn cpu_mask() -> [u64; 16] {
    affinity::mask().unwrap_or([u64::MAX; 16])
}

pub(super) use affinity::Placement;

#[cfg(target_os = "linux")]
mod affinity {
    use libc::{cpu_set_t, pid_t};

    /// The CPUs of all the process's threads together. OpenMP may have pinned the caller to one
    /// core, and workers that inherited that would all share it.
    #[derive(Clone, Copy)]
    pub(in crate::host) struct Placement(Option<cpu_set_t>);

    fn cpus_of(thread: pid_t) -> Option<cpu_set_t> {
        // SAFETY: all zeros is the empty set, and the call writes at most the size it is given.
        unsafe {
            let mut set: cpu_set_t = std::mem::zeroed();
            (libc::sched_getaffinity(thread, size_of_val(&set), &mut set) == 0).then_some(set)
        }
    }

    fn count(set: &cpu_set_t) -> usize {
        // SAFETY: only reads the set.
        unsafe { libc::CPU_COUNT(set) as usize }
    }

    fn cpus_of_process() -> Option<cpu_set_t> {
        let mut all = cpus_of(0)?;
        let threads = std::fs::read_dir("/proc/self/task").ok()?.flatten();
        for set in threads.filter_map(|entry| cpus_of(entry.file_name().to_str()?.parse().ok()?)) {
            for cpu in 0..8 * size_of_val(&set) {
                // SAFETY: `cpu` is below the number of bits in a set.
                unsafe {
                    if libc::CPU_ISSET(cpu, &set) {
                        libc::CPU_SET(cpu, &mut all);
                    }
                }
            }
        }
        Some(all)
    }

    pub(super) fn mask() -> Option<[u64; 16]> {
        // SAFETY: a set is 1,024 plain bits.
        cpus_of_process().map(|set| unsafe { std::mem::transmute::<cpu_set_t, [u64; 16]>(set) })
    }

    /// The process's CPU count, if the caller is pinned to fewer.
    pub(super) fn hidden_by_pinning() -> Option<usize> {
        let all = count(&cpus_of_process()?);
        (all > count(&cpus_of(0)?)).then_some(all)
    }

    impl Placement {
        pub(in crate::host) fn of_process() -> Self {
            Self(cpus_of_process())
        }

        /// Applies it to the calling worker, and leaves the process's signals to the host's threads.
        pub(in crate::host) fn adopt(&self) {
            // SAFETY: each call gets a live set of the right size, and changes only this thread.
            unsafe {
                if let Some(set) = &self.0 {
                    libc::sched_setaffinity(0, size_of_val(set), set);
                }
                let mut signals: libc::sigset_t = std::mem::zeroed();
                libc::sigfillset(&mut signals);
                // Faults belong to the thread that causes them, and profilers sample every thread.
                for own in [libc::SIGSEGV, libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGPROF]
                {
                    libc::sigdelset(&mut signals, own);
                }
                libc::pthread_sigmask(libc::SIG_BLOCK, &signals, std::ptr::null_mut());
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod affinity {
    #[derive(Clone, Copy)]
    pub(in crate::host) struct Placement;

    pub(super) fn mask() -> Option<[u64; 16]> {
        None
    }

    pub(super) fn hidden_by_pinning() -> Option<usize> {
        None
    }

    impl Placement {
        pub(in crate::host) fn of_process() -> Self {
            Self
        }

        pub(in crate::host) fn adopt(&self) {}
    }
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
