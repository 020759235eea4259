//! The command `qgt-verify`.

use std::fs::File;
use std::process::{Command, Stdio};

const GOOD: &str = "tests/fixtures/every-rule.cert";

/// The exit code, then standard output and standard error.
fn run(arguments: &[&str], input: impl Into<Stdio>) -> (i32, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_qgt-verify")).args(arguments).stdin(input).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn echoes_the_conclusions_of_files_and_standard_input() {
    let (code, text) = run(&["--threads", "1", GOOD, "-"], File::open(GOOD).unwrap());
    assert_eq!(code, 0);
    assert!(text.starts_with(&format!("{GOOD}: G0-1,1-2 is solvable in 1 test\n")), "{text}");
    assert!(text.ends_with("-: A(0) = 2, A(1) = 2, A(2) = 3\ns VERIFIED\n"), "{text}");
}

#[test]
fn one_bad_file_spoils_the_verdict() {
    for (bad, reason) in [
        ("-", "no record"),
        ("Cargo.toml", "line 1: not a certificate"),
        ("missing", "cannot open"),
        ("src", "rejected: cannot"),
    ] {
        let (code, text) = run(&["--threads=2", bad, GOOD], Stdio::null());
        assert_eq!(code, 1);
        assert!(text.contains(reason) && text.ends_with("\ns NOT VERIFIED\n"), "{text}");
    }
}

#[test]
fn usage() {
    for (arguments, expected, message) in [
        (&["--help"][..], 0, "Usage: qgt-verify"),
        (&["--version"], 0, env!("CARGO_PKG_VERSION")),
        (&[], 2, "no certificate given"),
        (&["--fast", GOOD], 2, "unknown option --fast"),
        (&["--threads", "0", GOOD], 2, "--threads takes a number"),
        (&[GOOD, "--threads"], 2, "--threads takes a number"),
    ] {
        let (code, text) = run(arguments, Stdio::null());
        assert!(code == expected && text.contains(message), "{code}: {text}");
    }
}
