//! Every command, flag, alias and enumerated value.
//!
//! Arguments are read from left to right, so `qgt COMMAND FLAG VALUE --help` exits 0 exactly if the flag and
//! its value are accepted. That runs nothing, and does not depend on the wording of the help.

use crate::support::{Sandbox, qgt};

// In these lists, `|` separates the spellings of a flag and the values that it takes.

const EVERY_COMMAND: &[&str] = &[
    "--threads 2",
    "--time-limit 1.5",
    "--grace 1.5",
    "--memory-limit 4G",
    "--store work",
    "--lemmas a.cert --lemmas b.cert",
    "--lp native",
    "--lp good-lp",
    "--json",
    "--sat-exit-codes",
];

const BUDGET: &str = "-k|--k 0|64";
const CERT: &str = "--cert a.cert";
const OUTPUT: &str = "-o|--output a.txt";
const ENCODING: &str = "--encoding vertex|count|cut|ilp|ILP";
const TABLE_FORMAT: &str = "--format text|csv|radio-csv";

const QUESTION: &[&str] = &[
    BUDGET,
    CERT,
    "--batch queries.txt|-",
    "--time-each 1.5",
    "--graph edges.txt|-",
    "--graph-format edges|dimacs|graph6|DIMACS",
    "--skip-lines 2",
    "--columns 1,2",
    "--exact-names",
];
const SOLVER: &[&str] =
    &[ENCODING, "--sat-depth 3", "--backend varisat|cadical", "--solver-command kissat", "--evidence proofs"];
const SWITCHES: &[&str] = &["--no-symmetry", "--no-prices"];
const STRATEGY: &[&str] = &[BUDGET, "--state K5", "--items items.csv", "--column name|1"];
const BENCH: &[&str] = &[
    "--encoding|--encodings native,cut,ilp,count,vertex",
    "--backend|--backends varisat,cadical",
    "--solver-command kissat",
    "--sat-depth 2,3",
    "--format table|markdown|csv|json",
    "--plot|--cactus a.svg",
    "--drat",
];

/// Each command with the groups of its own flags.
const COMMANDS: &[(&str, &[&[&str]])] = &[
    ("solve", &[QUESTION]),
    ("sat-solve", &[QUESTION, SOLVER, SWITCHES]),
    ("verify", &[]),
    ("plan", &[&[CERT]]),
    ("play", &[STRATEGY, &["--answers 1,0,2", "--simulate all|100|3,17"]]),
    ("export", &[STRATEGY, &["--format tree|numbered|dot|svg|html|csv", "--depth 2", OUTPUT]]),
    ("plot", &[&["-k|--k 9", "--extent 130", OUTPUT]]),
    ("embed", &[&[BUDGET, CERT]]),
    ("encode", &[&[BUDGET, ENCODING, OUTPUT], SWITCHES]),
    ("bench", &[BENCH, SWITCHES]),
    ("bound", &[&[BUDGET, CERT]]),
    ("frontier", &[&["-k|--k 9", "-m|--m 6|5..6|7..|..6", CERT, TABLE_FORMAT]]),
    ("threshold", &[&["-k|--k 9", CERT, TABLE_FORMAT]]),
    ("results", &[&["--format markdown|md|csv", "--plot a.svg"]]),
    ("import", &[&[CERT]]),
    ("split", &[&["--frontier", BUDGET, "--m 7..20", "--out jobs", "--jobs 200", "--depth 2"]]),
    ("job", &[&[CERT, "--watch-stdin"]]),
    ("merge", &[&[CERT]]),
    ("completions", &[]),
];

#[track_caller]
pub fn assert_accepted(sandbox: &Sandbox, arguments: &str) {
    let ran = sandbox.run(&format!("{arguments} --help"));
    assert_eq!(ran.code, Some(0), "qgt {arguments}: {}", ran.stderr);
}

#[test]
fn help_does_not_hide_a_wrong_flag_or_value() {
    for arguments in ["absent", "solve --absent", "solve -z", "solve --lp absent", "solve --k 65"] {
        qgt(&format!("{arguments} --help")).exits(2);
    }
}

#[test]
fn each_command_takes_its_flags_and_values() {
    let sandbox = Sandbox::new();
    for (command, groups) in COMMANDS {
        for flag in groups.concat() {
            let (spellings, values) = flag.split_once(' ').unwrap_or((flag, ""));
            for spelling in spellings.split('|') {
                for value in values.split('|') {
                    assert_accepted(&sandbox, &format!("{command} {spelling} {value}"));
                }
            }
        }
    }
}

#[test]
fn the_shared_flags_go_before_or_after_any_command() {
    let sandbox = Sandbox::new();
    for flag in EVERY_COMMAND {
        assert_accepted(&sandbox, &format!("{flag} solve"));
        for (command, _) in COMMANDS {
            assert_accepted(&sandbox, &format!("{command} {flag}"));
        }
    }
}

#[test]
fn enumerated_values_take_any_letter_case() {
    let sandbox = Sandbox::new();
    for arguments in [
        "solve --lp Good-LP",
        "sat-solve --backend Varisat",
        "export --format SVG",
        "bench --backend Varisat --format CSV",
        "frontier --format CSV",
        "threshold --format Radio-CSV",
        "results --format MD",
        "completions PowerShell",
    ] {
        assert_accepted(&sandbox, arguments);
    }
}

#[test]
fn help_and_version() {
    for line in ["-h", "--help", "help", "help solve", "solve -h"] {
        qgt(line).exits(0).prints("Usage: qgt");
    }
    for line in ["-V", "--version"] {
        assert_eq!(qgt(line).exits(0).stdout, format!("qgt {}\n", env!("CARGO_PKG_VERSION")));
    }
    qgt("").exits(2);
}

#[test]
fn completions_for_each_shell() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        qgt(&format!("completions {shell}")).exits(0).prints("sat-solve");
    }
}

#[test]
fn bench_knows_its_suites_and_the_settings_of_a_contender() {
    let ran = qgt("bench boundary many-part stars --encoding cut/3/varisat/no-prices/no-symmetry \
                   --time-limit 0.001 --threads 1 --format csv");
    let header = "state,k,contender,verdict,expected,seconds,solver_calls,solver_seconds,variables,clauses,\
                  certificate_bytes,drat_bytes";
    assert!(ran.exits(0).stdout.starts_with(header), "{ran:#?}");
}

/// The suite takes too long to run. Suites are read in order, so an error in a later one shows that it was found.
#[test]
fn bench_knows_the_suite_of_known_states() {
    qgt("bench known absent.tsv").exits(2).complains("absent.tsv");
    let ran = qgt("bench unheard-of absent.tsv");
    assert!(!ran.exits(2).stderr.contains("absent.tsv"), "{ran:#?}");
}

#[test]
fn each_spelling_of_a_state() {
    let sandbox = Sandbox::new();
    for (spellings, state) in [
        (&["K5", "k5", "K_{5}", "Sa(5)"][..], "K5"),
        (&["K3,2", "K_{3,2}", "3:2", "2:3", "Sb(3:2)"], "3:2"),
        (&["3:2,2:2", "K3,2+K2,2", "Sb(3:2,2:2)", "2:2, 3:2"], "3:2,2:2"),
        (&["4:1,2:1^2", "F(4,2^2)"], "4:1,2:1^2"),
    ] {
        for spelling in spellings {
            assert_eq!(sandbox.run(&format!("solve {spelling} --k 3 --json")).json()["state"], state);
        }
    }
}
