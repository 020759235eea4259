//! Each conclusion, used and forged, and the report.

use qgt_verifier::Conclusion;

use crate::{accepts, after, fixture, verify};

const PARTS: &str = "yes 1 2:1 slots 0; yes 2 4:1 slots 0; yes 2 3:2 test 2:1 1 1 1; no 2 5:1 stars; \
    no 2 4:2 stars; no 2 3:3 stars; no 1 4:2 mass; yes 3 3:2 within 3; no 2 K5 mass";
const CLIQUES: &str = "yes 0 K2 edge; yes 1 2:1 slots 0; yes 2 K3 test 2 1 2 1; no 1 K3 induction; \
    no 2 K4 induction 4; no 0 K3 mass";

#[test]
fn frontier() {
    let proved = |record| accepts(&format!("{PARTS}; {record}")).conclusions.remove(0);
    let frontier = |rows: &[_], excluded| Conclusion::Frontier { budget: 2, rows: rows.to_vec(), excluded };
    assert_eq!(proved("frontier 2 1 all 2 3 4 5 6"), frontier(&[(1, 4), (2, 3)], Some(3)));
    assert_eq!(proved("frontier 2 2 16777216 3 5 6"), frontier(&[(2, 3)], Some(3)));
    assert_eq!(proved("frontier 2 2 2 3 5"), frontier(&[(2, 3)], None));
    assert_eq!(proved("frontier 2 7 9 4"), frontier(&[], Some(7)));
    after(
        PARTS,
        &[
            ("frontier 2 1 all 2 3 4 5", "no cited step solves or refutes 3:3"),
            ("frontier 2 1 all 2 4 5 6", "no cited step solves or refutes 2:2"),
            ("frontier 2 1 all 3 4 5 6", "no cited step refutes 4:1"),
            ("frontier 2 2 2 3 7", "no cited step refutes 4:2"),
            ("frontier 2 2 2 8 5", "no cited step solves or refutes 2:2"),
            ("frontier 2 2 2 3 5 9", "step 9 is not on a single part"),
            ("frontier 2 0 1 2 4", "1 <= A <= B"),
            ("frontier 2 2 1 2 4", "1 <= A <= B"),
        ],
    );
}

#[test]
fn threshold() {
    let report = accepts(&format!("{CLIQUES}; threshold 2 1 3 4 5"));
    assert_eq!(report.conclusions, [Conclusion::Threshold { rows: vec![(0, 2), (1, 2), (2, 3)] }]);
    after(
        CLIQUES,
        &[
            ("threshold 2 1 4 5", "in 2 tests, the cited steps solve K2 but do not refute K3"),
            ("threshold 2 3 4 5", "in 0 tests"),
            ("threshold 2 1 3 6 5", "in 1 tests"),
            ("threshold 3 1 3 4 5", "in 3 tests"),
            ("threshold 1 1 2 4", "step 2 is not on a clique"),
        ],
    );
}

#[test]
fn the_report_holds_what_was_proved() {
    let report = verify(fixture("every-rule")).unwrap();
    let conclusions: Vec<_> = report.conclusions.iter().map(ToString::to_string).collect();
    let expected = [
        "G0-1,1-2 is solvable in 1 test",
        "n(2,1) = 4, n(2,2) = 3, n(2,m) has no cell for m >= 3",
        "A(0) = 2, A(1) = 2, A(2) = 3",
    ];
    assert_eq!(conclusions, expected);
    assert_eq!(report.names, ["a", "b c", "d", "e", "é"]);
    assert_eq!((report.steps.yes, report.steps.no, report.steps.price), (13, 17, 6));
    assert_eq!(report.statements.len(), 18);
    assert_eq!(report.statements[17].to_string(), "4:1 is solvable in 2 tests");
}

#[test]
fn a_step_must_hold_even_if_nothing_cites_it() {
    let rejection = verify(crate::certificate("yes 0 2:1 edge; yes 0 1:1 edge")).unwrap_err();
    assert_eq!((rejection.line, rejection.step), (Some(2), Some(1)));
}
