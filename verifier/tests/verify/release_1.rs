//! What release 1 promised: the functions, types and trait implementations of the crate, and the flags, output
//! and exit codes of `qgt-verify`. Much of this is checked by compiling.
//!
//! A later release may add to these. If a test fails, mend the code: changing the test breaks somebody's program.

use std::fmt::{Debug, Display};
use std::fs::File;
use std::hash::Hash;
use std::io::Read;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};

use qgt_verifier::{Conclusion, Part, Reason, Rejection, Report, Statement, StepCounts, Subject};

use crate::{fixture, verify};

const EVERY_RULE: &str = "tests/fixtures/every-rule.cert";

/// What every public type is.
pub trait Data: Clone + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static {}

impl<T: Clone + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static> Data for T {}

fn has_the_released_traits()
where
    Part: Data + Copy + Hash + Ord + Display,
    Subject: Data + Hash + Display,
    Statement: Data + Hash + Display,
    Conclusion: Data + Display,
    Report: Data + Default,
    StepCounts: Data + Copy + Default,
    Reason: Data + std::error::Error,
    Rejection: Data + std::error::Error,
{
}

/// The struct literals stop compiling if a field is added, and so would a user's.
#[test]
fn parts_subjects_and_statements() {
    has_the_released_traits();
    let part = Part { n: 3u32, m: 2u32 };
    assert!(Part { n: 2, m: 2 } < part && part < Part { n: 4, m: 1 });
    assert_eq!(part.to_string(), "3:2");

    let mass: fn(&Subject) -> u128 = Subject::mass;
    let single_part: fn(&Subject) -> Option<Part> = Subject::single_part;
    for (subject, text, edges, single) in [
        (Subject::Clique(5u32), "K5", 10, None),
        (Subject::State(vec![(part, 1u32)]), "3:2", 6, Some(part)),
        (Subject::State(vec![(part, 2), (Part { n: 1, m: 1 }, 1)]), "3:2^2,1:1", 13, None),
        (Subject::State(vec![]), "-", 0, None),
        (Subject::Graph(vec![(0u32, 1u32), (1, 2)]), "G0-1,1-2", 2, None),
    ] {
        assert_eq!(
            (subject.to_string().as_str(), mass(&subject), single_part(&subject)),
            (text, edges, single)
        );
    }

    let statement = Statement { solvable: false, budget: 3u32, subject: Subject::Clique(6) };
    assert_eq!(statement.to_string(), "K6 is not solvable in 3 tests");
}

#[test]
fn reports_and_conclusions() {
    let Report { conclusions, names, statements, steps, .. } = verify(fixture("every-rule")).unwrap();
    let path = Subject::Graph(vec![(0, 1), (1, 2)]);
    let expected: Vec<Conclusion> = vec![
        Conclusion::Claim(Statement { solvable: true, budget: 1, subject: path }),
        Conclusion::Frontier { budget: 2u32, rows: vec![(1u32, 4u32), (2, 3)], excluded: Some(3u32) },
        Conclusion::Threshold { rows: vec![(0u32, 2u32), (1, 2), (2, 3)] },
    ];
    assert_eq!(conclusions, expected);

    let (names, statements): (Vec<String>, Vec<Statement>) = (names, statements);
    assert_eq!(names, ["a", "b c", "d", "e", "é"]);
    assert_eq!(statements[0].to_string(), "1:1 is solvable in 0 tests");

    let total: fn(&StepCounts) -> usize = StepCounts::total;
    let StepCounts { yes, no, price, .. } = steps;
    assert_eq!([yes, no, price, total(&steps)], [13usize, 17, 6, 36]);
}

#[test]
fn rejections() {
    let rejection = verify("qgt-certificate 1\n1 no 1 2:1 mass\nclaim 1\nend 2\n").unwrap_err();
    assert!(!rejection.is_stopped());
    assert!(rejection.to_string().starts_with("line 2, step 1: `mass` does not hold"));
    let Rejection { line, step, reason, .. } = rejection;
    assert_eq!((line, step), (Some(2u64), Some(1u32)));
    let Reason::Unproved { rule, why } = reason.clone() else { panic!("{reason}") };
    let (rule, why): (&'static str, String) = (rule, why);
    assert_eq!(reason, Reason::Unproved { rule, why });
}

#[test]
fn each_fault_keeps_its_kind_of_reason() {
    let check = |text: &[u8], kind: fn(String) -> Reason| {
        let reason = verify(text).unwrap_err().reason;
        let expected = std::mem::discriminant(&kind(String::new()));
        assert_eq!(std::mem::discriminant(&reason), expected, "{reason}");
    };
    check(b"\xff\n", Reason::Unreadable);
    check(b"hello\n", Reason::Header);
    check(b"qgt-certificate 1\n", Reason::Incomplete);
    check(b"qgt-certificate 1\n1 maybe\n", Reason::Syntax);
    check(b"qgt-certificate 1\n1 no 99999999999 2:1 mass\n", Reason::TooLarge);
    check(b"qgt-certificate 1\nclaim 1\n", Reason::Citation);
}

/// Both arguments may borrow, and the reader need not be `Send`.
#[test]
fn verify_takes_any_reader_and_stops_when_asked() {
    let text = fixture("every-rule");
    let reader: &mut dyn Read = &mut text.as_bytes();
    let asked = AtomicBool::new(true);
    let stop: &(dyn Fn() -> bool + Sync) = &|| asked.load(Ordering::Relaxed);
    let outcome: Result<Report, Rejection> = qgt_verifier::verify(reader, stop);
    let rejection = outcome.unwrap_err();
    assert!(rejection.is_stopped());
    assert_eq!(rejection.reason, Reason::Stopped);
}

/// The exit code and standard output of `qgt-verify`, with a good certificate on standard input.
/// Comment lines, which start with `c `, are left out: a later release may add them.
fn run(line: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_qgt-verify"));
    let output =
        command.args(line.split_whitespace()).stdin(File::open(EVERY_RULE).unwrap()).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let lines = text.split_inclusive('\n').filter(|line| !line.starts_with("c "));
    (output.status.code().unwrap(), lines.collect())
}

#[test]
fn the_command_keeps_its_flags_lines_and_exit_codes() {
    let accepted = "-: G0-1,1-2 is solvable in 1 test\n\
                    -: n(2,1) = 4, n(2,2) = 3, n(2,m) has no cell for m >= 3\n\
                    -: A(0) = 2, A(1) = 2, A(2) = 3\n\
                    s VERIFIED\n";
    for line in ["-", "--threads 1 -", "- --threads=2", "-- -"] {
        assert_eq!(run(line), (0, accepted.to_owned()), "{line}");
    }
    for file in ["Cargo.toml", "absent.cert"] {
        let (code, text) = run(&format!("{file} {EVERY_RULE}"));
        assert_eq!(code, 1);
        assert!(text.starts_with(&format!("{file}: rejected: ")), "{text}");
        assert!(text.ends_with("\ns NOT VERIFIED\n"), "{text}");
    }
    for line in ["", "--absent -", "--threads 0 -"] {
        assert_eq!(run(line), (2, String::new()), "{line}");
    }
    for line in ["-h", "--help"] {
        let (code, text) = run(line);
        assert!(code == 0 && text.contains("Usage: qgt-verify"), "{text}");
    }
    for line in ["-V", "--version"] {
        assert_eq!(run(line), (0, format!("qgt-verify {}\n", env!("CARGO_PKG_VERSION"))));
    }
}
