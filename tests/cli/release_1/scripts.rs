//! The arguments and environment variables of the scripts.
//!
//! The shell scripts take minutes and rewrite the checkout, so copies of them run in a scratch directory, with
//! stand-ins for `qgt` and `cargo` that only record their arguments.
#![cfg(target_os = "linux")]

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use super::copy_directory;
use crate::support::{Ran, Sandbox, repository};

/// A checkout with the scripts, whose certificates prove empty tables.
pub fn checkout() -> Sandbox {
    let sandbox = Sandbox::new();
    for directory in ["scripts", "docs", "instances"] {
        copy_directory(&repository(directory), &sandbox.path(directory));
    }
    fs::create_dir(sandbox.path("certs")).unwrap();
    sandbox.write("certs/small.cert.zst", "");
    fs::create_dir(sandbox.path("bin")).unwrap();
    // It reads its input to the end, or a script that writes to it could die of a closed pipe.
    stand_in(&sandbox, "qgt", "cat > /dev/null; echo");
    // Failing ends `check-install.sh` at its first installation.
    stand_in(&sandbox, "cargo", "exit 42");
    stand_in(&sandbox, "git", "");
    sandbox
}

pub fn stand_in(sandbox: &Sandbox, program: &str, last_line: &str) {
    let name = format!("bin/{program}");
    sandbox.write(&name, format!("#!/bin/sh\necho \"{program} $*\" >> \"$CALLS\"\n{last_line}\n"));
    fs::set_permissions(sandbox.path(&name), Permissions::from_mode(0o755)).unwrap();
}

/// Runs a line of shell in the checkout. Returns also the calls that the stand-ins got.
pub fn shell(sandbox: &Sandbox, line: &str) -> (Ran, String) {
    sandbox.write("calls", "");
    let mut command = Command::new("bash");
    command.arg("-c").arg(format!("export PATH=$PWD/bin:$PATH QGT=$PWD/bin/qgt CALLS=$PWD/calls; {line}"));
    command.current_dir(sandbox.path("")).env_remove("CARGO_TARGET_DIR");
    (command.output().unwrap().into(), sandbox.read("calls"))
}

#[test]
fn check_certs() {
    let sandbox = checkout();
    for argument in ["--write", "--small", ""] {
        let (ran, calls) = shell(&sandbox, &format!("scripts/check-certs.sh {argument}"));
        ran.exits(0);
        assert!(calls.contains("qgt results"), "{calls}");
    }
    sandbox.write("certs/RESULTS.md", "out of date");
    shell(&sandbox, "scripts/check-certs.sh").0.exits(1);
    shell(&sandbox, "scripts/check-certs.sh --absent").0.exits(2);
}

#[test]
fn regenerate_certs() {
    let sandbox = checkout();
    for (line, call) in [
        ("scripts/regenerate-certs.sh small", "qgt frontier --k 8"),
        ("STORE=elsewhere scripts/regenerate-certs.sh large", "--store elsewhere"),
    ] {
        let (ran, calls) = shell(&sandbox, line);
        ran.exits(0);
        assert!(calls.contains(call), "{calls}");
    }
    shell(&sandbox, "scripts/regenerate-certs.sh").0.exits(2);
}

#[test]
fn compare_sat() {
    let (ran, calls) = shell(&checkout(), "scripts/compare-sat.sh");
    ran.exits(0);
    assert!(calls.contains("qgt bench"), "{calls}");
}

#[test]
fn check_install_hands_its_arguments_to_cargo() {
    let (ran, calls) = shell(&checkout(), "scripts/check-install.sh --debug");
    ran.exits(42);
    assert!(
        calls.lines().any(|call| call.starts_with("cargo install") && call.contains("--debug")),
        "{calls}"
    );
}

/// Asserts that the help of a Python script has each of the words.
pub fn assert_help_lists(script: &str, words: &str) {
    let ran = Ran::from(Command::new("python3").arg(repository(script)).arg("--help").output().unwrap());
    // The help is wrapped, sometimes after a hyphen.
    let help = ran.exits(0).stdout.lines().map(str::trim).collect::<Vec<_>>().join("\n").replace("-\n", "-");
    for word in words.split_whitespace() {
        assert!(help.split([' ', ',', '\n']).any(|listed| listed == word), "no {word} in {help}");
    }
}

#[test]
#[ignore = "needs python3"]
fn benchmark() {
    assert_help_lists(
        "scripts/benchmark.py",
        "--baseline --qgt --threads --repeat --no-scaling \
         frontier-7 threshold-9 sat-95-94 solve-95-94 cell-9-5 cell-9-6 cell-10-5 cell-10-6 frontier-8 \
         threshold-10 aigner plan-million refute-95-95",
    );
}

#[test]
#[ignore = "needs python3 with scripts/requirements.txt"]
fn run_jobs() {
    assert_help_lists(
        "scripts/run_jobs.py",
        "directory --cert --scheduler --workers --threads --retries --time-limit --memory-limit --qgt \
         --worker-qgt",
    );
}
