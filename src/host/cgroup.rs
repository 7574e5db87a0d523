//! What the machine and the process's control groups (cgroups) allow it: memory, and CPU time.
//!
//! Linux grants almost any allocation and kills the process later, so a successful allocation
//! proves nothing. Other systems lack these files, and are left to refuse the allocation itself.

use std::fs::read_to_string;
use std::path::Path;

use super::room::check_headroom;

/// The bytes that the machine and every enclosing cgroup can still give. Reads a few small files.
pub(crate) fn available_memory() -> u64 {
    check_headroom().map_or(0, |()| available_under(Path::new("/")))
}

/// The whole CPUs' worth of time that every enclosing cgroup allows; at least 1.
pub(super) fn cpu_quota() -> usize {
    quota_under(Path::new("/")).try_into().unwrap_or(usize::MAX)
}

fn available_under(root: &Path) -> u64 {
    let machine = field(&read(root, "proc/meminfo"), "MemAvailable:");
    let room = |folder: &Path, [limit, usage, prefix]: [&str; 3]| {
        let (limit, usage) = (number(folder, limit)?, number(folder, usage)?);
        // The page cache counts as used, but can be reclaimed.
        let stat = read(folder, "memory.stat");
        let cache = |list| field(&stat, &format!("{prefix}{list}_file")).unwrap_or(0);
        Some(limit.saturating_sub(usage.saturating_sub(cache("active") + cache("inactive"))))
    };
    let groups = least_in_cgroups(root, "memory", |folder| {
        room(folder, ["memory.max", "memory.current", ""])
            .or_else(|| room(folder, ["memory.limit_in_bytes", "memory.usage_in_bytes", "total_"]))
    });
    machine.map_or(groups, |kib| groups.min(kib.saturating_mul(1024)))
}

fn quota_under(root: &Path) -> u64 {
    let cpus =
        least_in_cgroups(root, "cpu", |folder| match read(folder, "cpu.max").split_once(' ') {
            Some((time, period)) => {
                time.parse::<u64>().ok()?.checked_div(period.trim().parse().ok()?)
            }
            None => number(folder, "cpu.cfs_quota_us")?
                .checked_div(number(folder, "cpu.cfs_period_us")?),
        });
    cpus.max(1)
}

/// The least `limit` in the folders of the process's cgroups and of their parents. Those of version
/// 2 share one tree, and in version 1 each controller has its own.
fn least_in_cgroups(root: &Path, controller: &str, limit: impl Fn(&Path) -> Option<u64>) -> u64 {
    let mut least = u64::MAX;
    for line in read(root, "proc/self/cgroup").lines() {
        let mut fields = line.splitn(3, ':').skip(1);
        let (Some(names), Some(group)) = (fields.next(), fields.next()) else { continue };
        let Some(tree) = names.split(',').find(|&name| name.is_empty() || name == controller)
        else {
            continue;
        };
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let folder = root.join("sys/fs/cgroup").join(tree).join(group);
            least = least.min(limit(&folder).unwrap_or(u64::MAX));
        }
    }
    least
}

fn read(folder: &Path, name: &str) -> String {
    read_to_string(folder.join(name)).unwrap_or_default()
}

/// `None` also for "max" and -1, which mean no limit.
fn number(folder: &Path, name: &str) -> Option<u64> {
    read(folder, name).trim().parse().ok()
}

/// The number after `key` on the line that begins with it.
fn field(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| {
        let mut words = line.split_whitespace();
        (words.next()? == key).then(|| words.next()?.parse().ok())?
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_files(name: &str, files: &[(&str, &str)], find: fn(&Path) -> u64) -> u64 {
        let root = std::env::temp_dir().join(format!("nearkin-{name}-{}", std::process::id()));
        for (path, text) in files {
            let path = root.join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let found = find(&root);
        std::fs::remove_dir_all(root).unwrap();
        found
    }

    const MEMINFO: (&str, &str) = ("proc/meminfo", "MemFree: 1 kB\nMemAvailable:   8 kB\n");

    #[test]
    fn without_a_cgroup_the_machine_decides() {
        assert_eq!(with_files("machine", &[MEMINFO], available_under), 8192);
    }

    #[test]
    fn a_parent_cgroup_binds_and_its_cache_is_free() {
        let files = [
            MEMINFO,
            ("proc/self/cgroup", "0::/job/step\n"),
            ("sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/job/memory.max", "5000\n"),
            ("sys/fs/cgroup/job/memory.current", "3000\n"),
            ("sys/fs/cgroup/job/memory.stat", "active_file 100\ninactive_file 400\n"),
        ];
        assert_eq!(with_files("v2", &files, available_under), 2500);
    }

    #[test]
    fn version_one_in_a_container_is_found_at_the_mount() {
        let files = [
            MEMINFO,
            ("proc/self/cgroup", "5:cpu:/\n4:memory:/hidden/outside\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "700\n"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "200\n"),
        ];
        assert_eq!(with_files("v1", &files, available_under), 500);
    }

    #[test]
    fn the_tightest_cpu_quota_binds_in_either_version() {
        let files = [
            ("proc/self/cgroup", "0::/job/step\n"),
            ("sys/fs/cgroup/job/step/cpu.max", "max 100000\n"),
            ("sys/fs/cgroup/job/cpu.max", "350000 100000\n"),
        ];
        assert_eq!(with_files("quota-v2", &files, quota_under), 3);
        let files = [
            ("proc/self/cgroup", "4:cpuset:/other\n3:cpu,cpuacct:/job\n"),
            ("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n"),
            ("sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "50000\n"),
            ("sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "100000\n"),
        ];
        assert_eq!(with_files("quota-v1", &files, quota_under), 1);
    }
}
