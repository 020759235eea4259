//! The memory limit that a Linux control group sets, as under Slurm or systemd, or in a container.
//!
//! The kernel kills a process at that limit with no warning, so `qgt` stops itself a little below.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

/// Names a directory under which `/proc` and `/sys` are read.
const ROOT_VARIABLE: &str = "QGT_CGROUP_ROOT";
/// Version 1 writes "no limit" as a number near 2^63.
const UNLIMITED: u64 = 1 << 60;

/// The tightest limit on this process.
pub static CGROUP_LIMIT: LazyLock<Option<u64>> =
    LazyLock::new(|| limit_under(&env::var_os(ROOT_VARIABLE).map_or(PathBuf::from("/"), PathBuf::from)));

/// What `--memory-limit` is by default. The last tenth is for the kernel, and for what the threads fill between two
/// measurements.
pub fn default_memory_limit() -> Option<u64> {
    CGROUP_LIMIT.map(|limit| limit - limit / 10)
}

/// The least limit of the groups of this process and of all groups above them, as far as they are mounted.
fn limit_under(root: &Path) -> Option<u64> {
    let read = |name| fs::read(root.join(name)).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let (groups, mounts) = (read("proc/self/cgroup").ok()?, read("proc/self/mountinfo").ok()?);
    let limit_in = |mount: Mount| {
        // A line is `ID:CONTROLLERS:GROUP`. Version 2 lists no controller.
        let group = groups.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            controllers.split(',').any(|controller| controller == mount.controller).then_some(group)
        })?;
        let point = root.join(mount.point.trim_start_matches('/'));
        // A container may see its own group at the mount point, and be told a path that lies outside.
        let below = Path::new(group).strip_prefix(&mount.group).ok().filter(|path| !path.starts_with(".."));
        below.unwrap_or(Path::new("")).ancestors().filter_map(|path| limit_of(&point.join(path))).min()
    };
    mounts.lines().filter_map(Mount::parse).filter_map(limit_in).min()
}

/// The least limit that the files of one group state. Past `memory.high` the kernel all but halts a process.
fn limit_of(group: &Path) -> Option<u64> {
    let number = |(file, label): (&str, &str)| -> Option<u64> {
        let text = fs::read_to_string(group.join(file)).ok()?;
        text.lines().find_map(|line| line.strip_prefix(label)?.trim().parse().ok())
    };
    let places = [
        ("memory.max", ""),
        ("memory.high", ""),
        ("memory.limit_in_bytes", ""),
        ("memory.stat", "hierarchical_memory_limit "),
    ];
    places.into_iter().filter_map(number).filter(|limit| (1..UNLIMITED).contains(limit)).min()
}

/// A mounted hierarchy of groups that may limit memory.
struct Mount {
    /// What `/proc/self/cgroup` lists for it.
    controller: &'static str,
    /// The group that appears at the mount point.
    group: String,
    point: String,
}

impl Mount {
    /// Reads `ID PARENT DEVICE GROUP POINT ... - TYPE SOURCE OPTIONS`.
    fn parse(line: &str) -> Option<Mount> {
        let (place, kind) = line.split_once(" - ")?;
        let controller = match Vec::from_iter(kind.split(' '))[..] {
            ["cgroup2", ..] => "",
            ["cgroup", _, options] if options.split(',').any(|option| option == "memory") => "memory",
            _ => return None,
        };
        let unescaped = |path: &str| path.replace("\\040", " ").replace("\\134", "\\");
        let mut paths = place.split(' ').skip(3).map(unescaped);
        Some(Mount { controller, group: paths.next()?, point: paths.next()? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const V2: &str = "30 24 0:26 / /cg rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate";
    const V1: &str = "37 36 0:33 / /cg/cpu rw - cgroup cgroup rw,cpu\n40 36 0:36 / /cg/memory rw - cgroup cgroup rw,memory";
    const NONE: &str = "9223372036854771712\n";

    fn limit(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in
            [("proc/self/cgroup", groups), ("proc/self/mountinfo", mounts)].iter().chain(files)
        {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        limit_under(root.path())
    }

    #[test]
    fn the_tightest_group_above_the_process_counts() {
        let files = [
            ("cg/slurm/memory.max", "9000\n"),
            ("cg/slurm/job_7/memory.max", "5000\n"),
            ("cg/slurm/job_7/step_0/memory.max", "max\n"),
            ("cg/slurm/job_8/memory.max", "max\n"),
            ("cg/slurm/job_8/memory.high", "1000\n"),
        ];
        assert_eq!(limit("0::/slurm/job_7/step_0/task_0\n", V2, &files), Some(5000));
        assert_eq!(limit("0::/slurm/job_8\n", V2, &files), Some(1000));
        assert_eq!(limit("0::/other\n", V2, &files), None);
    }

    #[test]
    fn version_1_counts_only_its_memory_controller_even_beside_version_2() {
        let files = [
            ("cg/memory/memory.limit_in_bytes", NONE),
            ("cg/memory/job:7/memory.limit_in_bytes", "5000\n"),
            ("cg/memory/job:7/step/memory.limit_in_bytes", NONE),
            ("cg/memory/other/memory.limit_in_bytes", "1000\n"),
        ];
        let both = format!("{V1}\n{V2}");
        assert_eq!(limit("5:cpu:/other\n4:memory:/job:7/step\n0::/\n", &both, &files), Some(5000));
        assert_eq!(limit("4:memory:/\n", &both, &files), None);
    }

    #[test]
    fn a_container_finds_its_group_at_the_mount_point() {
        for group in ["0::/\n", "0::/../../outside\n"] {
            assert_eq!(limit(group, V2, &[("cg/memory.max", "5000\n")]), Some(5000));
        }
        let mount = "40 36 0:36 /docker/ab /my\\040cg ro - cgroup cgroup rw,cpu,memory";
        let files = [
            ("my cg/memory.limit_in_bytes", NONE),
            ("my cg/memory.stat", "cache 1\nhierarchical_memory_limit 5000\n"),
            ("my cg/inner/memory.limit_in_bytes", "3000\n"),
        ];
        assert_eq!(limit("4:cpu,memory:/docker/ab\n", mount, &files), Some(5000));
        assert_eq!(limit("4:cpu,memory:/docker/ab/inner\n", mount, &files), Some(3000));
    }

    #[test]
    fn what_cannot_be_read_sets_no_limit() {
        assert_eq!(limit("junk", V2, &[("cg/memory.max", "5000\n")]), None);
        assert_eq!(limit("0::/\n", "junk - cgroup2", &[]), None);
        assert_eq!(limit("0::/\n", V2, &[("cg/memory.max", "lots\n")]), None);
    }
}
