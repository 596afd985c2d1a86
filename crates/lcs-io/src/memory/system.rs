//! How much memory the system will give this process.

use std::fs;
use std::path::Path;

use sysinfo::{MemoryRefreshKind, System};

/// The first version of control groups has a number above this where the second says "max".
const NO_LIMIT: usize = usize::MAX / 4;

/// Nine tenths of what the system can give without swapping. On Linux, that is at most what is left in the
/// process's control group and in those above it, as containers, Slurm and systemd set them, and under a limit
/// on its addresses. It is `usize::MAX` or little less if the system does not say.
pub fn available_memory() -> usize {
    let machine = System::new().ok().map(|mut system| {
        system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
        system.available_memory() as usize
    });
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let in_groups = left_in_groups(&groups, Path::new("/sys/fs/cgroup"));
    let limits = [machine.filter(|&bytes| bytes > 0), in_groups, left_of_addresses()];
    limits.into_iter().flatten().min().unwrap_or(usize::MAX) / 10 * 9
}

/// The number after `key` at the start of a line of `file`.
fn number_in(file: impl AsRef<Path>, key: &str) -> Option<usize> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse().ok())
}

/// Under `ulimit -v`. Only half counts, since heaps and growing arrays take addresses that they do not fill.
fn left_of_addresses() -> Option<usize> {
    let limit = number_in("/proc/self/limits", "Max address space")?;
    Some(limit.saturating_sub(number_in("/proc/self/status", "VmSize:")? << 10) / 2)
}

/// `groups` has a line `NUMBER:CONTROLLERS:PATH` for each hierarchy that is mounted under `root`.
fn left_in_groups(groups: &str, root: &Path) -> Option<usize> {
    let left_in_hierarchy = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (limits, usage, prefix) = match controllers {
            "" => (&["memory.max", "memory.high"][..], "memory.current", ""),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (&["memory.limit_in_bytes"][..], "memory.usage_in_bytes", "total_")
            }
            _ => return None,
        };
        let left_in = |group: &Path| {
            let number =
                |file, key: &str| number_in(root.join(controllers).join(group).join(file), key);
            let limit = limits
                .iter()
                .filter_map(|file| number(*file, ""))
                .min()
                .filter(|&limit| limit < NO_LIMIT)?;
            // The system gives up cached files when it must.
            let lists = ["active_file ", "inactive_file "].into_iter();
            let cached =
                lists.filter_map(|list| number("memory.stat", &format!("{prefix}{list}"))).sum();
            Some(limit.saturating_sub(number(usage, "").unwrap_or(0).saturating_sub(cached)))
        };
        // A container may see its own group as the root, and so none of the directories below.
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(left_in).min()
    };
    groups.lines().filter_map(left_in_hierarchy).min()
}

#[cfg(test)]
mod tests {
    use std::fs;

    #[test]
    fn what_is_left_in_a_group_and_its_ancestors_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("slurm/memory.max", "9000"),
            ("slurm/job/memory.max", "5000"),
            ("slurm/job/step/memory.max", "max"),
            ("other/memory.max", "10"),
            ("soft/memory.max", "max"),
            ("soft/memory.high", "800"),
            ("busy/memory.max", "1000"),
            ("busy/memory.current", "990"),
            ("busy/memory.stat", "anon 900\ninactive_file 50\nactive_file 40"),
            ("memory/memory.limit_in_bytes", "7000"),
            ("memory/user/memory.limit_in_bytes", "3000"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{limit}\n")).unwrap();
        }
        for (groups, limit) in [
            ("0::/slurm/job/step\n", Some(5000)),
            ("0::/slurm\n", Some(9000)),
            ("0::/\n", None),
            ("0::/soft\n", Some(800)),
            ("0::/busy\n", Some(100)),
            ("5:cpu:/other\n4:memory:/user/task\n0::/\n", Some(3000)),
            ("4:memory:/docker/unseen\n", Some(7000)),
        ] {
            assert_eq!(super::left_in_groups(groups, root.path()), limit, "{groups}");
        }
        assert!(super::available_memory() > 0);
    }
}
