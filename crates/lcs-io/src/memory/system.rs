//! How much memory the system will give this process.

use std::fs;
use std::path::Path;

use sysinfo::{MemoryRefreshKind, System};

/// Nine tenths of what the system can give without swapping. On Linux, that is at most the least
/// limit of the process's control group and of those above it, as containers, Slurm and systemd set
/// them. `None` if the system does not say.
pub fn available_memory() -> Option<usize> {
    let machine = System::new().ok().map(|mut system| {
        system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
        system.available_memory() as usize
    });
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limits =
        [machine.filter(|&bytes| bytes > 0), group_limit(&groups, Path::new("/sys/fs/cgroup"))];
    limits.into_iter().flatten().min().map(|bytes| bytes / 10 * 9)
}

/// `groups` has a line `NUMBER:CONTROLLERS:PATH` for each hierarchy that is mounted under `root`.
fn group_limit(groups: &str, root: &Path) -> Option<usize> {
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, file) = match controllers {
            "" => (root.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (root.join(controllers), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        // A container may see its own group as the root, and so none of the directories below.
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        groups
            .filter_map(|group| {
                fs::read_to_string(mount.join(group).join(file)).ok()?.trim().parse().ok()
            })
            .min()
    };
    groups.lines().filter_map(limit_of).min()
}

#[cfg(test)]
mod tests {
    use std::fs;

    #[test]
    fn the_least_limit_of_a_group_and_its_ancestors_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("slurm/memory.max", "9000"),
            ("slurm/job/memory.max", "5000"),
            ("slurm/job/step/memory.max", "max"),
            ("other/memory.max", "10"),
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
            ("5:cpu:/other\n4:memory:/user/task\n0::/\n", Some(3000)),
            ("4:memory:/docker/unseen\n", Some(7000)),
        ] {
            assert_eq!(super::group_limit(groups, root.path()), limit, "{groups}");
        }
        assert!(super::available_memory().is_some_and(|bytes| bytes > 0));
    }
}
