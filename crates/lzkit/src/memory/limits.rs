//! The limits that Linux puts on this process's memory.

use std::fs;
use std::path::Path;
use std::sync::OnceLock;

/// The least of the machine's memory, the limits of the process's control group and of those above
/// it, and its `ulimit -v` and `-d`, where the system tells. They are read once.
pub fn installed() -> Option<u64> {
    static LEAST: OnceLock<Option<u64>> = OnceLock::new();
    let read = |path: &Path| fs::read_to_string(path).ok();
    *LEAST.get_or_init(|| if cfg!(target_os = "linux") { least_limit(read) } else { None })
}

fn least_limit(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    // No limit is written as a word, or as a number beyond any machine's memory.
    let number = |path: &Path, label: &str| {
        let text = read(path)?;
        let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
        rest.split_whitespace().next()?.parse::<u64>().ok()
    };
    let mut limits = vec![
        number("/proc/meminfo".as_ref(), "MemTotal:").map(|kibibytes| kibibytes << 10),
        number("/proc/self/limits".as_ref(), "Max address space"),
        number("/proc/self/limits".as_ref(), "Max data size"),
    ];
    // Each line is `hierarchy:controllers:group`. Version 2 names no controllers.
    for line in read("/proc/self/cgroup".as_ref()).unwrap_or("0::/".into()).lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let (mount, file, label) = if controllers.is_empty() {
            ("/sys/fs/cgroup", "memory.max", "")
        } else if controllers.split(',').any(|name| name == "memory") {
            // This figure includes the groups above that a container hides.
            ("/sys/fs/cgroup/memory", "memory.stat", "hierarchical_memory_limit")
        } else {
            continue;
        };
        // A container may have its own group mounted in place of the root, so any may be missing.
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            limits.push(number(&Path::new(mount).join(group).join(file), label));
        }
    }
    limits.into_iter().flatten().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn least(files: &[(&str, &str)]) -> Option<u64> {
        let machine = [("/proc/meminfo", "MemTotal:    1000 kB\nMemFree:  1 kB\n")];
        least_limit(|path| {
            let file = files.iter().chain(&machine).find(|(name, _)| path == Path::new(name));
            file.map(|(_, text)| text.to_string())
        })
    }

    #[test]
    fn a_limit_on_any_group_above_counts() {
        let group = ("/proc/self/cgroup", "0::/a/b:c\n");
        let own = ("/sys/fs/cgroup/a/b:c/memory.max", "max\n");
        let sibling = ("/sys/fs/cgroup/a/d/memory.max", "1\n");
        assert_eq!(least(&[group, own, sibling]), Some(1_024_000));
        assert_eq!(least(&[group, (own.0, "700\n")]), Some(700));
        assert_eq!(least(&[group, own, ("/sys/fs/cgroup/a/memory.max", "500\n")]), Some(500));
        assert_eq!(least(&[("/sys/fs/cgroup/memory.max", "300\n")]), Some(300));
    }

    #[test]
    fn version_1_counts_on_a_host_and_in_a_container() {
        let group = ("/proc/self/cgroup", "5:cpu,cpuacct:/x\n4:blkio,memory:/docker/1\n0::/\n");
        let stat = "cache 1\nhierarchical_memory_limit 600\nhierarchical_memsw_limit 2\n";
        assert_eq!(
            least(&[group, ("/sys/fs/cgroup/memory/docker/1/memory.stat", stat)]),
            Some(600)
        );
        assert_eq!(least(&[group, ("/sys/fs/cgroup/memory/memory.stat", stat)]), Some(600));
        assert_eq!(least(&[group, ("/sys/fs/cgroup/memory/x/memory.stat", stat)]), Some(1_024_000));
    }

    #[test]
    fn the_soft_limits_of_the_process_count() {
        let limits = |data: &str, space: &str| {
            let text = format!(
                "Limit  Soft Limit  Hard Limit  Units\nMax data size  {data}  unlimited  bytes\n\
                 Max stack size  8  unlimited  bytes\nMax address space  {space}  9999  bytes\n"
            );
            least(&[("/proc/self/limits", &text)])
        };
        assert_eq!(limits("unlimited", "800"), Some(800));
        assert_eq!(limits("400", "800"), Some(400));
        assert_eq!(limits("unlimited", "unlimited"), Some(1_024_000));
    }
}
