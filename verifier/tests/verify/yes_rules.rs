//! Each rule for `yes`, used and forged.

use crate::after;

#[test]
fn edge() {
    for subject in ["-", "1:1", "K0", "K1", "K2", "G", "G5-9"] {
        after("", &[(&format!("yes 0 {subject} edge"), "")]);
    }
    for subject in ["2:1", "1:1^2", "G0-1,2-3"] {
        after("", &[(&format!("yes 5 {subject} edge"), "`edge` does not hold: the mass is 2")]);
    }
}

#[test]
fn within() {
    let unsolved = "`within` does not hold: step 1 does not solve";
    after(
        "yes 2 4:1,3:1 slots 0,1; no 0 2:1 mass",
        &[
            ("yes 2 2:1,4:1 within 1", ""),
            ("yes 3 K1 within 1", ""),
            ("yes 2 1:1,3:1,4:1,1:1 within 1", ""),
            ("yes 3 4:1,3:1,1:1^20 within 1", ""),
            ("yes 2 4:1,3:1,1:1^3 within 1", unsolved),
            ("yes 2 4:1^2 within 1", unsolved),
            ("yes 2 2:1^3 within 1", unsolved),
            ("yes 2 2:2 within 1", unsolved),
            ("yes 2 K2 within 1", unsolved),
            ("yes 2 G0-1 within 1", unsolved),
            ("yes 1 2:1 within 1", "step 1 is not a `yes` step of budget at most 1"),
            ("yes 2 2:1 within 2", "step 2 is not a `yes` step"),
            ("yes 2 2:1 within 3", "step 3 is not an earlier step"),
            ("yes 2 2:1 within 0", "step 0 is not an earlier step"),
        ],
    );
}

#[test]
fn within_a_clique() {
    after(
        "yes 0 K2 edge; yes 1 2:1 slots 0; yes 2 K3 test 2 1 2 1",
        &[
            ("yes 2 2:1 within 3", ""),
            ("yes 2 K3 within 3", ""),
            ("yes 2 3:1 within 3", "does not solve"),
            ("yes 2 K4 within 3", "does not solve"),
        ],
    );
}

#[test]
fn test() {
    after(
        "yes 0 1:1 edge; yes 1 2:1 slots 0; yes 0 K2 edge; yes 0 G0-1 edge; yes 0 G1-2 edge",
        &[
            ("yes 2 3:2 test 2:1 2 2 2", ""),
            ("yes 1 1:1^3 test 0:0,1:0,1:1 1 1 1", ""),
            ("yes 1 - test - 1 1 1", ""),
            ("yes 2 3:2 test 3:1 2 2 2", "step 2 does not solve child 1"),
            ("yes 1 2:1 test 0:0 1 1 1", "does not solve child 0"),
            ("yes 1 2:1 test 2:1 1 1 1", "does not solve child 2"),
            ("yes 1 1:1^3 test 0:0,1:0 1 1 1", "one option for each part"),
            ("yes 1 2:1 test 1:2 1 1 1", "1:2 is not an option of 2:1"),
            ("yes 1 2:1 test 3:1 1 1 1", "3:1 is not an option of 2:1"),
            ("yes 0 1:1 test 1:1 1 1 1", "the budget is 0"),
            ("yes 1 3:2 test 2:1 2 2 2", "budget at most 0"),
            ("yes 2 K3 test 2 1 2 3", ""),
            ("yes 2 K3 test 2 1 2 1", "does not solve child 2"),
            ("yes 2 K4 test 2 3 2 3", "does not solve child 1"),
            ("yes 2 K3 test 4 3 2 3", "one number up to 3"),
            ("yes 2 K3 test - 3 2 3", "one number up to 3"),
            ("yes 1 G1-2,0-1 test 0 5 4 1", ""),
            ("yes 1 G1-2,0-1 test 0 4 5 1", "does not solve child 0"),
            ("yes 1 G1-2,0-1 test 1 5 4 1", "does not solve child 1"),
            ("yes 1 G1-2,0-1 test 0,0 5 4 1", "listed twice"),
            ("yes 1 G1-2,0-1 test 0,3 5 4 1", "not in the subject"),
        ],
    );
}

#[test]
fn slots() {
    after(
        "",
        &[
            ("yes 3 8:1,7:1,4:1^2,1:1^4 slots 0,1,2,3,4,5,6,7", ""),
            ("yes 3 4:1,3:1,4:1^2 slots 1,1,0,0", ""),
            ("yes 0 - slots -", ""),
            ("yes 40 16777216:1,41:1 slots 0,549755813887", ""),
            ("yes 64 1:1 slots 18446744073709551615", ""),
            ("yes 40 42:1 slots 549755813887", "has width 41 but holds 42"),
            ("yes 3 4:1^2 slots 1,1", "slot 1 has width 7 but holds 8"),
            ("yes 3 2:1 slots 4", "slot 4 has width 1"),
            ("yes 3 1:1 slots 8", "N(3) has no slot 8"),
            ("yes 3 2:2 slots 0", "2:2 is not a star"),
            ("yes 3 2:1^2 slots 0", "one slot for each star"),
            ("yes 3 K2 slots 0", "not a state"),
        ],
    );
}

#[test]
fn blocks() {
    after(
        "yes 1 2:1 slots 0; yes 2 3:2 test 2:1 1 1 1; yes 1 1:1^2 slots 0,1; yes 20 1048576:1 slots 0",
        &[
            ("yes 3 6:2 blocks 1 2", ""),
            ("yes 3 4:3 blocks 1 2", ""),
            ("yes 40 1048576:1048576 blocks 4 4", ""),
            ("yes 40 16777216:1 blocks 4 4", ""),
            ("yes 40 1048577:2 blocks 4 4", "not one part that fits"),
            ("yes 3 5:3 blocks 1 2", "not one part that fits"),
            ("yes 3 2:1^2 blocks 1 2", "not one part that fits"),
            ("yes 2 4:3 blocks 1 2", "the budgets add up to 3"),
            ("yes 3 2:1 blocks 1 3", "step 3 is not on a single part"),
        ],
    );
}

#[test]
fn map() {
    after(
        "yes 3 1:1,2:1^2 slots 0,0,0; yes 0 K2 edge; yes 1 2:1 slots 0; yes 2 K3 test 2 2 3 2; yes 0 G0-2 edge",
        &[
            ("yes 3 G0-1,1-2,3-4 map 1 5,7,6,1,0", ""),
            ("yes 3 G0-1 map 1 4,5", "sent to 4-5, which is not an edge"),
            ("yes 3 G0-1 map 1 2,3", "not an edge"),
            ("yes 3 G0-1 map 1 2,7", "not an edge"),
            ("yes 3 G0-1 map 1 4,4", "not an edge"),
            ("yes 3 G0-1 map 1 7,8", "not in the target"),
            ("yes 2 G0-1,1-2,2-3 map 4 0,1,2,0", ""),
            ("yes 2 G0-1,1-2 map 4 0,1,0", "two edges are sent to 0-1"),
            ("yes 2 G0-1 map 4 1,1", "not an edge"),
            ("yes 2 G0-1,1-2 map 4 0,1", "needs 3 vertices"),
            ("yes 0 G0-1 map 5 2,0", ""),
            ("yes 0 G0-1 map 5 1,0", "not an edge"),
            ("yes 1 G0-1 map 4 0,1", "budget at most 1"),
            ("yes 2 1:1 map 4 0,1", "not a graph"),
        ],
    );
}
