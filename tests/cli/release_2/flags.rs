//! Every command's flags, with their short forms, value names and defaults, and the values that release 2 added.
//!
//! `tests/fixtures/release-2/flags.txt` has a block for each command, and one named `*` for what all share.
//!
//! | Line | Meaning |
//! | --- | --- |
//! | `qgt COMMAND…` | Starts the block of these commands |
//! | `-k, --k <K>` or `<PATH>...` | The help lists this flag or argument |
//! | The same, then `[default: TEXT]` | Its entry in the help has this default |
//! | `try ARGUMENTS` | These are accepted, with each of the alternatives that `\|` separates in the last one |

use std::fs;

use itertools::Itertools;

use crate::release_1::flags::assert_accepted;
use crate::support::{Sandbox, repository};

/// The entries of a long help, each as its heading and its text on one line.
fn entries(help: &str) -> Vec<(String, String)> {
    let mut entries: Vec<(String, String)> = Vec::new();
    for line in help.lines() {
        let text = line.trim();
        if (1..=6).contains(&(line.len() - text.len())) && text.starts_with(['-', '<', '[']) {
            let (heading, rest) = text.split_once("  ").unwrap_or((text, ""));
            entries.push((heading.to_owned(), rest.to_owned()));
        } else if let Some((_, rest)) = entries.last_mut() {
            *rest += &format!(" {text}");
        }
    }
    entries
}

/// Whether a heading of the help keeps a released one. A flag may gain a short form, and an argument may become
/// optional, repeat, or gain alternatives.
fn keeps(heading: &str, released: &str) -> bool {
    let words = |text: &str| text.split(|c| " ,<>[]|.".contains(c)).map(String::from).collect_vec();
    let kept = words(heading);
    heading.starts_with('-') == released.starts_with('-')
        && words(released).iter().all(|word| word.is_empty() || kept.contains(word))
}

fn check(sandbox: &Sandbox, command: &str, lines: &[&str]) {
    let help = entries(&sandbox.run(&format!("{command} --help")).exits(0).stdout);
    for line in lines {
        if let Some(arguments) = line.strip_prefix("try ") {
            let (start, last) = arguments.rsplit_once(' ').unwrap_or(("", arguments));
            last.split('|').for_each(|last| assert_accepted(sandbox, &format!("{command} {start} {last}")));
        } else {
            let (released, default) = line.split_at(line.find(" [default: ").unwrap_or(line.len()));
            let is_kept =
                help.iter().any(|(heading, text)| keeps(heading, released) && text.contains(default.trim()));
            assert!(is_kept, "the help of `qgt {command}` has lost {line}");
        }
    }
}

#[test]
fn each_command_keeps_its_flags_values_and_defaults() {
    let text = fs::read_to_string(repository("tests/fixtures/release-2/flags.txt")).unwrap();
    let blocks = text.split("\n\n").skip(1).map(|block| {
        let mut lines = block.lines();
        (lines.next().unwrap().strip_prefix("qgt ").unwrap().split(' ').collect_vec(), lines.collect_vec())
    });
    let blocks = blocks.collect_vec();
    let commands =
        blocks.iter().flat_map(|(names, _)| names).filter(|&&name| name != "*").unique().collect_vec();
    assert_eq!(commands.len(), 24);

    let sandbox = Sandbox::new();
    for command in commands {
        let own = blocks.iter().filter(|(names, _)| names.contains(command) || names == &["*"]);
        check(&sandbox, command, &own.flat_map(|(_, lines)| lines.clone()).collect_vec());
    }
    assert_accepted(&sandbox, "--cite-lemmas solve");
}

#[test]
fn a_heading_may_gain_and_never_lose() {
    assert!(keeps("-c, --cert <FILE>", "--cert <FILE>") && keeps("[N|STATE]...", "<N>"));
    assert!(!keeps("--k <K>", "-k, --k <K>") && !keeps("--cert <PATH>", "--cert <FILE>"));
    assert!(!keeps("--cert <FILE>", "<FILE>") && !keeps("--receipts", "--receipt"));
}
