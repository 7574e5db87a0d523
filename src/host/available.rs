//! How much more memory this process can touch without being killed.
//!
//! Linux grants almost any allocation and kills the process later, so a successful allocation
//! proves nothing. Other systems are left to refuse the allocation itself.

use std::fs::read_to_string;
use std::path::Path;

use super::memory::check_headroom;

/// The file names of one version of the cgroup memory controller.
struct Controller {
    /// The second field of its line in `/proc/self/cgroup`.
    name: &'static str,
    mount: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The keys in `memory.stat` of the page cache, which counts as used but can be reclaimed.
    cache: [&'static str; 2],
}

const CONTROLLERS: [Controller; 2] = [
    Controller {
        name: "",
        mount: "sys/fs/cgroup",
        limit: "memory.max",
        usage: "memory.current",
        cache: ["inactive_file", "active_file"],
    },
    Controller {
        name: "memory",
        mount: "sys/fs/cgroup/memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        cache: ["total_inactive_file", "total_active_file"],
    },
];

/// The bytes that the machine and every enclosing cgroup can still give. Reads a few small files.
pub(crate) fn available_memory() -> u64 {
    check_headroom().map_or(0, |()| available_under(Path::new("/")))
}

fn available_under(root: &Path) -> u64 {
    let read = |path| read_to_string(root.join(path)).unwrap_or_default();
    let machine = field(&read("proc/meminfo"), "MemAvailable:");
    let mut least = machine.map_or(u64::MAX, |kib| kib.saturating_mul(1024));
    for line in read("proc/self/cgroup").lines() {
        let mut fields = line.splitn(3, ':').skip(1);
        let (Some(names), Some(group)) = (fields.next(), fields.next()) else {
            continue;
        };
        for controller in &CONTROLLERS {
            if names.split(',').any(|name| name == controller.name) {
                for group in Path::new(group.trim_start_matches('/')).ancestors() {
                    let folder = root.join(controller.mount).join(group);
                    least = least.min(controller.room(&folder).unwrap_or(u64::MAX));
                }
            }
        }
    }
    least
}

impl Controller {
    fn room(&self, folder: &Path) -> Option<u64> {
        let read = |name| read_to_string(folder.join(name)).ok();
        let limit: u64 = read(self.limit)?.trim().parse().ok()?;
        let usage: u64 = read(self.usage)?.trim().parse().ok()?;
        let stat = read("memory.stat").unwrap_or_default();
        let cache = self.cache.iter().filter_map(|key| field(&stat, key)).sum();
        Some(limit.saturating_sub(usage.saturating_sub(cache)))
    }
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

    fn available_with(name: &str, files: &[(&str, &str)]) -> u64 {
        let root = std::env::temp_dir().join(format!("nearkin-{name}-{}", std::process::id()));
        for (path, text) in files {
            let path = root.join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let available = available_under(&root);
        std::fs::remove_dir_all(root).unwrap();
        available
    }

    const MEMINFO: (&str, &str) = ("proc/meminfo", "MemFree: 1 kB\nMemAvailable:   8 kB\n");

    #[test]
    fn without_a_cgroup_the_machine_decides() {
        assert_eq!(available_with("machine", &[MEMINFO]), 8192);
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
        assert_eq!(available_with("v2", &files), 2500);
    }

    #[test]
    fn version_one_in_a_container_is_found_at_the_mount() {
        let files = [
            MEMINFO,
            ("proc/self/cgroup", "5:cpu:/\n4:memory:/hidden/outside\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "700\n"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "200\n"),
        ];
        assert_eq!(available_with("v1", &files), 500);
    }
}
