//! Bad usage gets exit 2 and a message that names the cause and the place.

use crate::support::qgt;

#[test]
fn a_malformed_state_is_shown_with_a_caret() {
    qgt("solve 16:12,17x10 --k 6").exits(2).complains("column 9").complains("  16:12,17x10\n          ^");
}

#[test]
fn bad_numbers_are_named() {
    for (line, cause) in [
        ("solve K-5 --k 3", "column 2: a number of items cannot be negative"),
        ("solve 4:99999999999999999999 --k 3", "column 3: a number of items is at most 16777216"),
        ("solve 2:1^65536,2:1 --k 3", "at most 65536 parts"),
        ("solve K5 --k -1", "from 0 to 64"),
        ("solve K5 --k 65", "from 0 to 64"),
        ("solve K5 --k 3 --threads 0", "--threads"),
        ("solve K5 --k 3 --time-limit -2", "a number of seconds"),
        ("solve K5 --k 3 --time-limit nan", "a number of seconds"),
        ("solve K5 --k 3 --memory-limit lots", "such as 800M"),
        ("solve --k 3", "<STATE>"),
    ] {
        let ran = qgt(line);
        ran.exits(2).complains(cause);
        assert_eq!(ran.stdout, "");
    }
}

#[test]
fn every_command_has_help_with_examples() {
    let help = qgt("--help").stdout;
    let listed =
        help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"threshold"), "{help}");
    for command in commands.into_iter().filter(|&command| command != "help") {
        qgt(&format!("{command} --help")).exits(0).prints("Example");
    }
}

#[test]
fn completions_know_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        qgt(&format!("completions {shell}")).exits(0).prints("sat-solve").prints("time-limit");
    }
}
