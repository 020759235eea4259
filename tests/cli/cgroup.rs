//! The memory limit that a cgroup sets, in files that stand in for those of the kernel.
#![cfg(unix)]

use std::fs;

use crate::support::{Ran, Sandbox};

/// Runs a command as a step of a job that may have this much memory.
fn in_job(bytes: &str, line: &str) -> Ran {
    let sandbox = Sandbox::new();
    for folder in ["proc/self", "cg/job/step"] {
        fs::create_dir_all(sandbox.path(folder)).unwrap();
    }
    sandbox.write("proc/self/cgroup", "0::/job/step\n");
    sandbox.write("proc/self/mountinfo", "30 24 0:26 / /cg rw - cgroup2 cgroup2 rw\n");
    sandbox.write("cg/job/memory.max", bytes);
    sandbox.write("cg/job/step/memory.max", "max\n");
    sandbox.write("tables.cert", crate::limits::large_tables());
    sandbox.command(line).env("QGT_CGROUP_ROOT", sandbox.path("")).output().unwrap().into()
}

#[test]
fn the_limit_of_a_cgroup_holds_unless_another_is_given() {
    let stopped = in_job("1048576\n", "solve K13 --k 5");
    stopped.exits(3).status("UNKNOWN").prints("the memory limit was reached");
    stopped.complains("nine tenths of the 1.00 MiB that the cgroup");
    for (bytes, flag) in [("1048576\n", "--memory-limit 4G"), ("4294967296\n", ""), ("max\n", "")] {
        assert_eq!(in_job(bytes, &format!("solve K13 --k 5 {flag}")).exits(0).status("SOLVABLE").stderr, "");
    }
}

#[test]
fn work_that_outgrows_a_cgroup_is_stopped() {
    let ran = in_job("67108864\n", "verify tables.cert --threads 1");
    ran.exits(3).status("UNKNOWN").complains("64.00 MiB that the cgroup");
}
