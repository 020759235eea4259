//! Ceilings on the counts of fixed questions. One thread always takes the same path, so no clock is needed.
//!
//! Each count may rise to [`MARGIN`] times what release 2 needed. That leaves room for tuning, and catches a search
//! that has become several times longer. `engine/tests/engine/work.rs` bounds the operations inside these counts.

use crate::support::qgt;

const MARGIN: u64 = 2;

const COUNTS: [&str; 5] = [
    "/search/states",
    "/search/cuts",
    "/search/linear_programs",
    "/search/price_functions",
    "/certificate/steps",
];

#[track_caller]
fn assert_within_margin(line: &str, status: &str, released: [u64; 5]) {
    let report = qgt(&format!("{line} --threads 1 --json")).exits(0).json();
    assert_eq!(report["status"], status);
    for (name, released) in COUNTS.into_iter().zip(released) {
        let count = report.pointer(name).and_then(|count| count.as_u64()).unwrap();
        assert!(count > 0, "qgt {line}: {name} is not counted");
        assert!(count <= MARGIN * released, "qgt {line}: {name} is {count}, and release 2 needed {released}");
    }
}

#[test]
fn a_strategy_and_a_refutation_at_the_frontier() {
    assert_within_margin("solve K95,94 --k 9", "SOLVABLE", [1218, 3270, 2342, 897, 240]);
    assert_within_margin("solve K57,55 --k 8", "UNSOLVABLE", [740, 1682, 769, 286, 345]);
}

#[test]
fn a_strategy_that_a_sat_solver_proposes() {
    assert_within_margin("sat-solve K95,94 --k 9", "SOLVABLE", [1728, 4544, 2978, 1089, 205]);
}

#[test]
fn tables() {
    assert_within_margin("frontier --k 7", "VERIFIED", [1129, 3089, 1278, 490, 1349]);
    assert_within_margin("frontier --k 9 --m 6", "VERIFIED", [579, 3830, 2241, 465, 714]);
    assert_within_margin("threshold --k 9", "VERIFIED", [877, 2036, 1076, 439, 757]);
}

#[test]
fn a_loose_clique() {
    assert_within_margin("solve K500 --k 12", "SOLVABLE", [1727, 3736, 10127, 2061, 954]);
}

/// Release 2 leaves the first of these open for minutes.
#[test]
fn loose_states_of_many_parts() {
    for (line, most_cuts) in [("8:8^100 --k 9", 5000), ("9:4^130 --k 8", 2000)] {
        let report = qgt(&format!("solve {line} --threads 1 --json")).exits(0).json();
        assert_eq!(report["status"], "SOLVABLE");
        assert!(report["search"]["cuts"].as_u64().unwrap() <= most_cuts, "{line}: {}", report["search"]);
    }
}
