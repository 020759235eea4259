//! The limits on time and memory, and signals, which hold for the whole process in every command.
//!
//! A test that fails here does so by never ending, or by a wrong report. `scripts/benchmark_limits.py`
//! measures how soon each command ends, and in how much memory.
#![cfg(unix)]

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command};
use std::thread;

use crate::support::{Ran, Sandbox, qgt, signal};

/// The commands that read a file, each with arguments that make it read `input`. Every other command is
/// given `--lemmas input` after the arguments of [`QUESTIONS`].
const READERS: &[(&str, &str)] = &[
    ("solve", "--batch input"),
    ("solve", "--graph input"),
    ("verify", "input"),
    ("play", "input"),
    ("play", "--items input"),
    ("export", "input --format dot"),
    ("plot", "input"),
    ("lookup", "--from input"),
    ("results", "input"),
    ("bench", "input"),
    ("evidence", "input --out proofs"),
    ("explain", "./input"),
    ("decode", "input input"),
    ("import", "input --cert out.cert"),
    ("shrink", "input --cert out.cert"),
    ("job", "input"),
    ("merge", "."),
    ("status", "."),
    ("recheck", "input"),
    ("split", "--job input"),
];

/// The commands that search, each with a question.
const QUESTIONS: &[(&str, &str)] = &[
    ("solve", "K5"),
    ("sat-solve", "K5 --k 3"),
    ("plan", "100"),
    ("embed", "F(2,1) --k 1"),
    ("encode", "K3,2 --k 2 --encoding cut"),
    ("bound", "K3,2 --k 2"),
    ("cuts", "K3,2 --k 2"),
    ("explain", "K3,2 --k 2"),
    ("frontier", "--k 3"),
    ("threshold", "--k 3"),
    ("split", "K6 --k 3 --out jobs"),
];

/// The commands that neither read nor search.
const INSTANT: [&str; 3] = ["options", "completions", "help"];

/// A line that reads `input` for every command that `qgt --help` lists.
fn lines_that_read() -> Vec<String> {
    let help = qgt("--help").stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("   "));
    let mut lines = Vec::new();
    for command in names.filter_map(|line| line.split_whitespace().next()) {
        let before = lines.len();
        for (table, more) in [(READERS, ""), (QUESTIONS, "--lemmas input")] {
            let rows = table.iter().filter(|(name, _)| *name == command);
            lines.extend(rows.map(|(_, arguments)| format!("{command} {arguments} {more}")));
        }
        assert!(
            lines.len() > before || INSTANT.contains(&command),
            "add `{command}` to READERS or QUESTIONS"
        );
    }
    assert_eq!(lines.len(), READERS.len() + QUESTIONS.len());
    lines
}

/// A sandbox in which `input` is a named pipe. `merge` finds it as its plan.
fn with_pipe() -> Sandbox {
    let sandbox = Sandbox::new();
    assert!(Command::new("mkfifo").arg(sandbox.path("input")).status().unwrap().success());
    std::os::unix::fs::symlink("input", sandbox.path("plan.json")).unwrap();
    sandbox
}

/// Starts a command, and returns it with the writing end of the pipe once it has opened the other.
fn start_reading(sandbox: &Sandbox, line: &str) -> (Child, File) {
    let mut child = sandbox.command(line).spawn().unwrap();
    let path = sandbox.path("input");
    let opening = thread::spawn(move || File::options().write(true).open(path).unwrap());
    while !opening.is_finished() {
        if child.try_wait().unwrap().is_some() && !opening.is_finished() {
            panic!("`{line}` did not read its input: {:#?}", ended(child));
        }
        thread::sleep(std::time::Duration::from_millis(5));
    }
    (child, opening.join().unwrap())
}

fn ended(child: Child) -> Ran {
    child.wait_with_output().unwrap().into()
}

/// Runs `qgt` from a shell, after `setup`.
fn after(setup: &str, sandbox: &Sandbox, line: &str) -> Command {
    let mut command = sandbox.program("sh");
    command.args(["-c", &format!("{setup}; exec \"$0\" {line}"), env!("CARGO_BIN_EXE_qgt")]);
    command
}

/// A few kilobytes whose price tables take gigabytes to check, or to use.
pub fn large_tables() -> String {
    let steps: String = (0..240).map(|cut| format!("{} price 11 stars {cut}\n", cut + 1)).collect();
    let mix = Vec::from_iter((1..=240).map(|step| format!("256*{step}"))).join("+");
    let last = format!("241 price 12 split - {mix}\n242 no 12 4096:4096 price 241");
    format!("qgt-certificate 1\n{steps}{last}\nclaim 242\nend 243\n")
}

#[test]
fn every_command_keeps_its_limits_on_a_stalled_input() {
    thread::scope(|scope| {
        for line in lines_that_read() {
            scope.spawn(move || {
                let sandbox = with_pipe();
                let late = sandbox.run(&format!("{line} --time-limit 0.1"));
                late.exits(3).status("UNKNOWN").prints("the time limit was reached");

                // No process fits in a megabyte.
                let full = sandbox.run(&format!("{line} --memory-limit 1M --json"));
                assert_eq!(full.exits(3).json()["reason"], "the memory limit was reached", "{line}");

                let (child, _pipe) = start_reading(&sandbox, &line);
                signal(&child, "TERM");
                ended(child).exits(3).status("UNKNOWN").prints("the run was interrupted");
            });
        }
    });
}

#[test]
fn every_command_keeps_its_memory_limit_on_an_endless_input() {
    for line in lines_that_read() {
        let sandbox = with_pipe();
        let (child, mut pipe) = start_reading(&sandbox, &format!("{line} --memory-limit 48M --threads 1"));
        // One line without an end has to be kept whole, until it passes some limit on lines.
        let sent = (0..4096).take_while(|_| pipe.write_all(&[b'7'; 1 << 16]).is_ok()).count() << 16;
        drop(pipe);
        let ran = ended(child);
        assert!(sent < 48 << 20, "`{line}` took {sent} bytes: {ran:#?}");
        if !ran.stderr.contains("16 MiB") && !ran.stdout.contains("16 MiB") {
            ran.exits(3).status("UNKNOWN").prints("the memory limit was reached");
        }
    }
}

#[test]
fn work_that_is_not_the_search_keeps_the_memory_limit() {
    let sandbox = Sandbox::new();
    sandbox.write("tables.cert", large_tables());
    for line in [
        "sat-solve K16,16 --k 6 --encoding vertex --sat-depth 6",
        "encode K16,16 --k 6 --encoding vertex --output formula.cnf --proof formula.drat",
        "verify tables.cert --sat-exit-codes",
        "solve K5 --lemmas tables.cert",
    ] {
        let ran = sandbox.run(&format!("{line} --memory-limit 64M --threads 2"));
        ran.exits(3).status("UNKNOWN").prints("the memory limit was reached");
    }
    assert_eq!(sandbox.names(""), ["tables.cert"]);
}

#[test]
fn a_few_kilobytes_of_repeated_parts_stay_small() {
    let sandbox = Sandbox::new();
    let steps: String = (2..=4001).map(|step| format!("{step} no 0 1:1^65536 mass\n")).collect();
    let text = format!("qgt-certificate 1\n1 yes 0 K2 edge\n{steps}claim 1\nend 4002\n");
    sandbox.write("repeats.cert.zst", zstd::encode_all(text.as_bytes(), 0).unwrap());
    for line in ["solve K5 --lemmas", "solve K5 --store work --lemmas", "play --simulate all"] {
        sandbox.run(&format!("{line} repeats.cert.zst --memory-limit 200M --threads 2")).exits(0);
    }
}

#[test]
fn verifying_what_a_store_proves_keeps_the_memory_limit() {
    let sandbox = Sandbox::new();
    // This state is too small for mass to refute it, so the stored refutation is taken up.
    let tables = large_tables().replace("4096:4096", "700:700");
    let steps = tables.lines().filter(|line| line.starts_with(|first: char| first.is_ascii_digit()));
    let log: String =
        steps.map(|step| format!("{:08x} {step}\n", crc32fast::hash(step.as_bytes()))).collect();
    fs::create_dir(sandbox.path("work")).unwrap();
    sandbox.write("work/steps.log", format!("qgt-store 1\n{log}"));
    let ran = sandbox.run("solve 700:700 --k 12 --store work --memory-limit 100M --threads 2");
    ran.exits(3).status("UNKNOWN").prints("the memory limit was reached");
    assert_eq!(sandbox.names("work"), ["lock", "steps.log"]);
}

#[test]
fn a_stop_is_reported_in_the_form_that_was_asked_for() {
    let sandbox = with_pipe();
    let stalled =
        |line: &str| sandbox.command(&format!("{line} --time-limit 0 --grace 600")).spawn().unwrap();
    let [json, csv, sat, unverified] = [
        "solve --batch input --json",
        "frontier --k 3 --lemmas input --format csv",
        "solve --batch input --sat-exit-codes",
        "verify input --sat-exit-codes",
    ]
    .map(stalled)
    .map(ended);
    assert_eq!(json.exits(3).json()["status"], "UNKNOWN");
    assert!(!csv.exits(3).complains("s UNKNOWN").stdout.contains("UNKNOWN"));
    sat.exits(0).status("UNKNOWN");
    unverified.exits(3);
}

#[test]
fn a_full_output_pipe_does_not_hold_the_process() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command("encode K7,6 --k 4 --encoding vertex").spawn().unwrap();
    let mut unread = BufReader::new(child.stdout.take().unwrap());
    unread.read_line(&mut String::new()).unwrap();
    signal(&child, "INT");
    ended(child).exits(3).complains("the run was interrupted");
}

#[test]
fn play_does_not_wait_for_an_answer_past_its_time_limit() {
    let sandbox = Sandbox::new();
    sandbox.run("solve K5 --k 3 --cert k5.cert").exits(0);
    let mut child = sandbox.command("play k5.cert --answers 1 --time-limit 2").spawn().unwrap();
    let _silent = child.stdin.take();
    ended(child).exits(3).prints("--answers 1").status("UNKNOWN");
}

#[test]
#[cfg(target_os = "linux")]
fn a_hangup_stops_a_run_unless_it_is_ignored() {
    let sandbox = with_pipe();
    let (child, _pipe) = start_reading(&sandbox, "solve --batch input");
    signal(&child, "HUP");
    ended(child).exits(3).status("UNKNOWN");

    let sandbox = with_pipe();
    let child = after("trap '' HUP", &sandbox, "solve --batch input").spawn().unwrap();
    let mut pipe = File::options().write(true).open(sandbox.path("input")).unwrap();
    signal(&child, "HUP");
    pipe.write_all(b"K5 3\n").unwrap();
    drop(pipe);
    ended(child).exits(0).status("VERIFIED");
}

#[test]
#[cfg(target_os = "linux")]
fn memory_that_the_system_refuses_gives_unknown_and_leaves_the_store_alone() {
    let sandbox = Sandbox::new();
    sandbox.run("solve K13 --k 5 --store work").exits(0);
    sandbox.write("tables.cert", large_tables());
    for line in ["verify tables.cert", "solve K5 --store work --lemmas tables.cert"] {
        let limited = after("ulimit -v 500000", &sandbox, &format!("{line} --threads 1")).output();
        let ran = Ran::from(limited.unwrap());
        ran.exits(3).status("UNKNOWN").complains("out of memory").complains("488.28 MiB (ulimit -v)");
    }
    assert_eq!(sandbox.names("work"), ["lock", "steps.log"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_thread_that_cannot_start_is_named_and_leaves_the_store_alone() {
    let sandbox = Sandbox::new();
    sandbox.run("solve K13 --k 5 --store work").exits(0);
    let log = fs::read(sandbox.path("work/steps.log")).unwrap();
    // With stacks of 2 GB, each limit leaves room for one more thread than the one before.
    let mut refusals = 0;
    for gigabytes in (1..).step_by(2) {
        let setup = format!("ulimit -v {gigabytes}900000; export RUST_MIN_STACK=2048000000");
        let line = "solve K13 --k 5 --store work --threads 1";
        let ran = Ran::from(after(&setup, &sandbox, line).output().unwrap());
        assert_eq!(sandbox.names("work"), ["lock", "steps.log"], "{ran:#?}");
        if ran.code == Some(0) {
            break;
        }
        assert!(!ran.exits(1).complains("cannot start").stderr.contains("internal"), "{ran:#?}");
        refusals += 1;
    }
    assert!(refusals >= 3, "the pool, the store and the check each need a thread");
    assert!(fs::read(sandbox.path("work/steps.log")).unwrap().starts_with(&log));
}

#[test]
fn eviction_changes_no_answer() {
    let table = |limit: &str| qgt(&format!("frontier --k 7 --threads 1 --json {limit}")).exits(0).json();
    let unlimited = table("");
    assert_eq!(unlimited["search"]["evictions"], 0);
    // Eviction starts at half the limit, so a falling limit meets it well before it stops the run.
    let falling = std::iter::successors(Some(256), |megabytes| Some(megabytes * 4 / 5));
    let mut tables = falling.map(|megabytes| table(&format!("--memory-limit {megabytes}M")));
    let evicted = tables.find(|table| table["search"]["evictions"] != 0).unwrap();
    assert_eq!((&evicted["status"], &evicted["rows"]), (&"VERIFIED".into(), &unlimited["rows"]));
}
