//! The verdict lines, JSON fields and exit codes of each command, for each of its outcomes.
//!
//! The transcripts are in `tests/fixtures/release-N`, with a blank line between cases. Each case runs twice, on
//! one thread and on a fresh copy of the released files: as written, and with `--json --sat-exit-codes`.
//!
//! | Line | Meaning |
//! | --- | --- |
//! | `$ ARGUMENTS` | The command |
//! | `< TEXT` | A line of standard input |
//! | `exit CODE` | The exit code of the first run |
//! | `> TEXT` | A whole line that the first run prints, in this order; a status line is the last of all |
//! | `file NAME TEXT` | The first run writes this file, and a line of it starts with the text |
//! | `sat-exit CODE` | The exit code of the second run |
//! | `json PATTERN` | The next line that the second run prints, as a [`pattern`]; indented lines continue it |
//!
//! In a pattern, `{version}` stands for the version of the crate, and `{search}` for [`SEARCH`].

use std::fs;

use serde_json::Value;

use super::{pattern, with_files_of_release};
use crate::support::{Ran, Sandbox, repository};

/// How each kind of line starts.
const PREFIXES: [&str; 7] = ["$ ", "< ", "exit ", "> ", "file ", "sat-exit ", "json "];

/// The counts of work that each searching command has printed since release 2.
const SEARCH: &str = r#"{"cuts": "<integer>", "evictions": "<integer>", "linear_programs": "<integer>",
    "price_functions": "<integer>", "states": "<integer>"}"#;

/// The lines of one case.
struct Case<'a>(&'a str);

impl Case<'_> {
    /// The rest of each line that starts with `prefix`.
    fn lines(&self, prefix: &str) -> Vec<&str> {
        self.0.lines().filter_map(|line| line.strip_prefix(prefix)).collect()
    }

    /// A misspelt line, or a second command in the same block, would be passed over and pin nothing.
    fn check_form(&self) {
        for line in self.0.lines() {
            assert!(PREFIXES.iter().any(|prefix| line.starts_with(prefix)), "unknown line {line:?}");
        }
        assert_eq!(self.lines("$ ").len(), 1, "a case has one command:\n{}", self.0);
    }

    /// Runs the command with more flags, and checks its exit code against the line that starts with `exit`.
    fn run(&self, sandbox: &Sandbox, flags: &str, exit: &str) -> Ran {
        let line = format!("{} --threads 1 {flags}", self.lines("$ ")[0]);
        let input: String = self.lines("< ").iter().map(|line| format!("{line}\n")).collect();
        let ran = sandbox.run_with_input(&line, input);
        assert_eq!(ran.code, Some(self.lines(exit)[0].parse().unwrap()), "qgt {line}: {ran:#?}");
        ran
    }

    fn check_text(&self, release: u32) {
        let sandbox = with_files_of_release(release);
        let ran = self.run(&sandbox, "", "exit ");
        let mut printed = ran.stdout.lines();
        for expected in self.lines("> ") {
            assert!(printed.any(|line| line == expected), "no {expected:?} in {ran:#?}\n{}", self.0);
            if let Some(status) = expected.strip_prefix("s ") {
                ran.status(status);
            }
        }
        for expected in self.lines("file ") {
            let (name, start) = expected.split_once(' ').unwrap();
            let is_written = sandbox.read(name).lines().any(|line| line.starts_with(start));
            assert!(is_written, "no line of {name} starts with {start:?}\n{}", self.0);
        }
    }

    fn check_json(&self, release: u32) {
        let ran = self.run(&with_files_of_release(release), "--json --sat-exit-codes", "sat-exit ");
        let patterns = self.lines("json ");
        if patterns.is_empty() {
            return;
        }
        assert_eq!(ran.stdout.lines().count(), patterns.len(), "{ran:#?}\n{}", self.0);
        for (expected, line) in patterns.into_iter().zip(ran.stdout.lines()) {
            let mut expected: Value = serde_json::from_str(expected).unwrap();
            // The default depth follows measurements. One that was asked for stays pinned.
            if let Some(depth) =
                expected.pointer_mut("/sat/depth").filter(|_| !self.0.contains("--sat-depth"))
            {
                *depth = "<integer>".into();
            }
            let printed: Value = serde_json::from_str(line).unwrap();
            if let Err(difference) = pattern::check(&expected, &printed, "") {
                panic!("qgt {}: {difference}\n{line}", self.lines("$ ")[0]);
            }
        }
    }
}

/// Runs each case of a release's transcript.
pub fn replay(release: u32, name: &str) {
    let text =
        fs::read_to_string(repository(&format!("tests/fixtures/release-{release}/{name}.txt"))).unwrap();
    let text = text
        .replace("{search}", SEARCH)
        .replace("\n    ", " ")
        .replace("{version}", env!("CARGO_PKG_VERSION"));
    let (_comment, cases) = text.split_once("\n\n").unwrap();
    for case in cases.split("\n\n").map(Case) {
        case.check_form();
        case.check_text(release);
        case.check_json(release);
    }
}

#[test]
fn commands_that_answer_questions() {
    replay(1, "solve");
}

#[test]
fn commands_that_build_tables() {
    replay(1, "tables");
}

#[test]
fn commands_that_read_certificates() {
    replay(1, "files");
}

#[test]
fn commands_that_write_other_formats() {
    replay(1, "formats");
}

#[test]
fn commands_for_many_machines() {
    replay(1, "cluster");
}
