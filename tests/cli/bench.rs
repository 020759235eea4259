//! `bench`: its formats, scores and suites.

use crate::support::{Sandbox, qgt};

const SUITE: &str = "state\tk\tverdict\n7:6\t4\tsolvable\n16:1,12:2\t4\tunsolvable\n";

fn with_suite(suite: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("suite", suite);
    sandbox
}

#[test]
fn every_format_reports_each_run() {
    let sandbox = with_suite(SUITE);
    let bench =
        |flags: &str| sandbox.run(&format!("bench suite --encoding native,cut --time-limit 1000 {flags}"));
    bench("").exits(0).prints("PAR-2 at 1000 s").prints("2/2");
    bench("--format markdown").exits(0).prints("| state | k | verdict | native | cut |");

    let ran = bench("--format csv --drat --plot cactus.svg");
    let mut reader = csv::Reader::from_reader(ran.exits(0).complains("PAR-2").stdout.as_bytes());
    let rows: Vec<std::collections::HashMap<String, String>> =
        reader.deserialize().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 4);
    assert_eq!(
        [&rows[3]["state"], &rows[3]["contender"], &rows[3]["verdict"]],
        ["12:2,16:1", "cut", "unsolvable"]
    );
    for column in ["variables", "clauses", "certificate_bytes", "drat_bytes"] {
        assert!(rows[3][column].parse::<u64>().unwrap() > 0, "{column}");
    }
    assert!(sandbox.read("cactus.svg").contains("cut (2)"));
}

#[test]
fn an_unsolved_run_costs_twice_the_limit() {
    let line = "bench suite --encoding vertex/no-symmetry/no-prices --time-limit 0.25 --json";
    let report = with_suite("12:11 5").run(line).exits(0).json();
    assert_eq!(report["runs"][0]["verdict"], "unknown");
    assert_eq!((&report["scores"][0]["solved"], &report["scores"][0]["par2"]), (&0.into(), &0.5.into()));
}

#[test]
fn a_limit_on_processor_time_ends_one_run_and_not_the_next() {
    let line = "bench suite --encoding vertex/no-symmetry/no-prices --time-limit 0.5 --cpu-time --threads 1";
    let sandbox = with_suite("12:11 5\n2:1 1\n");
    let report = sandbox.run(&format!("{line} --json")).exits(0).json();
    assert_eq!(report["clock"], "cpu");
    assert_eq!([&report["runs"][0]["verdict"], &report["runs"][1]["verdict"]], ["unknown", "solvable"]);
    assert!(report["runs"][0]["seconds"].as_f64().unwrap() >= 0.5);
}

#[test]
fn a_disagreement_fails_the_run() {
    let ran =
        with_suite("state,k,verdict\n5:3,3,no\n").run("bench suite --encoding native,ilp --time-limit 1000");
    ran.exits(1).complains("disagreement on 5:3 in 3: solvable for native, ilp; unsolvable for the suite");
}

#[test]
fn suites_are_read_as_people_save_them() {
    let utf16 = format!("\u{feff}{SUITE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let spreadsheet =
        "My suite;;\r\n\r\n Verdict ;STATE;K\r\nSolvable ;K7,6;4\r\n;;\r\nUNSOLVABLE;16:1,12:2;4.0\r\n";
    let commas = "state,k,expected\n\"7:6\",4,yes\n16:1,12:2,4,no\n";
    for suite in [utf16, Vec::from(spreadsheet), Vec::from(commas)] {
        let runs = &with_suite(suite).run("bench suite --encoding native --json").exits(0).json()["runs"];
        assert_eq!([&runs[0]["expected"], &runs[1]["expected"]], ["solvable", "unsolvable"]);
        assert_eq!([&runs[0]["state"], &runs[1]["state"]], ["7:6", "12:2,16:1"]);
    }
}

#[test]
fn bad_suites_and_lineups_name_the_cause() {
    with_suite("state\tk\tverdict\n5:3\t3\tmaybe\n")
        .run("bench suite")
        .exits(2)
        .complains("line 2: a verdict is");
    with_suite("5:3\n").run("bench suite").exits(2).complains("line 1: the number of tests is missing");
    with_suite(SUITE).run("bench suite --plot suite").exits(2).complains("also an input");
    qgt("bench nowhere").exits(2).complains("the built-in suites are boundary");
    qgt("bench stars --encoding cut/fast").exits(2).complains("`fast` in --encoding");
}

#[test]
fn the_shipped_suites_have_a_verdict_on_every_row() {
    let report =
        qgt("bench graded boundary many-part stars --encoding native --time-limit 0 --json").exits(0).json();
    let runs = report["runs"].as_array().unwrap();
    assert!(runs.len() > 40 && runs.iter().all(|run| run["expected"].is_string()));
}
