//! `--store`: resuming, locking, damage, and signals.

use std::fs;
use std::process::Child;
use std::thread::sleep;
use std::time::Duration;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::support::{Ran, Sandbox, repository};

const LOG: &str = "work/steps.log";
/// No test waits for this to finish.
const ENDLESS: &str = "threshold --k 12 --store work --threads 1 --time-limit 600";

fn stored_steps(sandbox: &Sandbox) -> usize {
    let log = fs::read(sandbox.path(LOG)).unwrap_or_default();
    log.iter().filter(|&&byte| byte == b'\n').count().saturating_sub(1)
}

/// Starts a command, and returns once the log holds `steps` steps or the command has ended.
fn start_and_await(sandbox: &Sandbox, line: &str, steps: usize) -> Child {
    let mut child = sandbox.command(line).spawn().unwrap();
    while stored_steps(sandbox) < steps && child.try_wait().unwrap().is_none() {
        sleep(Duration::from_millis(5));
    }
    child
}

fn with_log(log: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("work")).unwrap();
    sandbox.write(LOG, log);
    sandbox
}

fn released_log() -> String {
    fs::read_to_string(repository("tests/fixtures/version-1.store/steps.log")).unwrap()
}

fn checksummed(records: &[&str]) -> String {
    let line = |record: &&str| format!("{:08x} {record}\n", crc32fast::hash(record.as_bytes()));
    format!("qgt-store 1\n{}", records.iter().map(line).collect::<String>())
}

#[test]
fn a_store_of_version_1_still_spares_the_search() {
    let sandbox = with_log(released_log());
    let steps = stored_steps(&sandbox);
    let ran = sandbox.run("solve K12,11 --k 5 --store work");
    ran.exits(0)
        .status("UNSOLVABLE")
        .prints("search: 0 states")
        .prints(&format!("{steps} stored steps reused"));
    assert_eq!(ran.stderr, "");
}

#[test]
fn a_run_killed_at_seeded_moments_resumes_from_its_store() {
    // A refutation, since the work for a strategy varies by luck more than the store saves.
    const QUERY: &str = "solve K96,95 --k 9 --store work --threads 1 --cert resumed.cert --json";
    let cold_sandbox = Sandbox::new();
    let cold = cold_sandbox.run(QUERY).exits(0).json();
    let mut seeded = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    for _ in 0..3 {
        let sandbox = Sandbox::new();
        let moment = seeded.random_range(stored_steps(&cold_sandbox) / 10..stored_steps(&cold_sandbox) / 2);
        let mut child = start_and_await(&sandbox, QUERY, moment);
        child.kill().unwrap();
        child.wait().unwrap();
        let saved = stored_steps(&sandbox);
        assert!(saved >= moment);

        let ran = sandbox.run(QUERY);
        let resumed = ran.exits(0).json();
        assert_eq!((&resumed["status"], ran.stderr.as_str()), (&"UNSOLVABLE".into(), ""));
        assert_eq!(resumed["store"]["reused"], saved);
        assert!(resumed["store"]["added"].as_u64() < cold["store"]["added"].as_u64(), "{resumed} {cold}");
        sandbox.run("verify resumed.cert").status("VERIFIED");
    }
}

#[cfg(unix)]
#[test]
fn a_signal_saves_and_reports_unknown() {
    for signal in ["INT", "TERM"] {
        let sandbox = Sandbox::new();
        let child = start_and_await(&sandbox, &format!("{ENDLESS} --json"), 50);
        crate::support::signal(&child, signal);
        let report = Ran::from(child.wait_with_output().unwrap()).exits(3).json();
        assert_eq!(report["reason"], "the run was interrupted");
        assert!(report["store"]["added"].as_u64().unwrap() as usize <= stored_steps(&sandbox));
    }
}

#[test]
fn a_second_process_is_refused_until_the_first_has_ended() {
    let sandbox = Sandbox::new();
    let mut first = start_and_await(&sandbox, ENDLESS, 1);
    let second = sandbox.run("solve K5 --k 3 --store work");
    first.kill().unwrap();
    first.wait().unwrap();
    second.exits(1).complains("the store work is in use by another qgt process");
    sandbox.run("solve K5 --k 3 --store work").exits(0).status("SOLVABLE");
}

#[test]
fn damage_keeps_the_prefix_and_sets_the_tail_aside() {
    let log = released_log();
    let (prefix, tail) = log.split_at(log.match_indices('\n').nth(5).unwrap().0 + 1);
    let tail = tail.replacen(" 6 ", " 6  ", 1);
    let sandbox = with_log(format!("{prefix}{tail}"));
    let ran = sandbox.run("solve K12,11 --k 5 --store work");
    ran.exits(0).status("UNSOLVABLE").prints("5 stored steps reused").complains("a checksum does not match");
    assert_eq!(sandbox.read("work/damaged-1.log"), tail);
    assert_eq!(sandbox.run("solve K12,11 --k 5 --store work").prints("search: 0 states").stderr, "");
}

#[test]
fn an_unfinished_last_line_is_no_damage() {
    let log = released_log();
    let sandbox = with_log(&log[..log.len() - 3]);
    for _ in 0..2 {
        assert_eq!(sandbox.run("solve K12,11 --k 5 --store work").status("UNSOLVABLE").stderr, "");
    }
}

#[test]
fn a_false_step_with_a_good_checksum_cannot_change_a_verdict() {
    for (record, query, verdict) in [
        ("1 yes 5 12:11 edge", "12:11 --k 5", "UNSOLVABLE"),
        ("1 no 5 11:11 mass", "11:11 --k 5", "SOLVABLE"),
        ("1 no 4 2:2 stars", "K22 --k 6", "SOLVABLE"),
    ] {
        let sandbox = with_log(checksummed(&[record]));
        sandbox
            .run(&format!("solve {query} --store work"))
            .exits(0)
            .status(verdict)
            .complains("starting cold");
        assert!(sandbox.read("work/rejected-1.log").contains(record));
    }
}

#[cfg(unix)]
#[test]
fn a_solver_that_lies_costs_the_store_only_the_steps_of_its_own_run() {
    let log = checksummed(&["1 yes 0 1:1 edge", "2 no 1 3:1 stars"]);
    let sandbox = with_log(&log);
    let mut command = sandbox.command("sat-solve K4,4 --k 3 --store work --solver-command");
    let ran = Ran::from(command.arg("sh -c 'echo s UNSATISFIABLE'").output().unwrap());
    ran.exits(1).complains("internal error").complains("a step of this run is wrong");
    assert_eq!(sandbox.read(LOG), log);
    assert!(sandbox.read("work/rejected-1.log").contains(" no 3 4:4 "));
    assert_eq!(sandbox.run("solve K4,4 --k 3 --store work").status("SOLVABLE").stderr, "");
}

#[test]
fn a_malformed_step_with_a_good_checksum_counts_as_damage() {
    for record in
        ["2 price 40 stars 0", "2 price 1 split 9*1 -", "2 yes 1 2:1 test 3:3 1 1 1", "2 yes 1 2:1 within 2"]
    {
        let ran = with_log(checksummed(&["1 yes 0 1:1 edge", record])).run("solve K9 --k 4 --store work");
        ran.exits(0).status("UNSOLVABLE").complains("is damaged after 1 step");
    }
}

#[test]
fn a_newer_store_is_refused_and_left_alone() {
    let sandbox = with_log("qgt-store 9\nanything\n");
    sandbox.run("solve K5 --k 3 --store work").exits(2).complains("it has version 9");
    assert_eq!(sandbox.read(LOG), "qgt-store 9\nanything\n");
}

#[test]
fn lemmas_enter_a_store_once() {
    let sandbox = Sandbox::new();
    sandbox.run("solve K13 --k 5 --cert lemma.cert").exits(0);
    sandbox.run("solve K5 --k 3 --store work").exits(0);
    let added = || {
        sandbox.run("solve K13 --k 5 --store work --lemmas lemma.cert --json").json()["store"]["added"]
            .as_u64()
    };
    let (first, second) = (added().unwrap(), added().unwrap());
    assert!(first > 10 && second <= 1, "{first} {second}");
}
