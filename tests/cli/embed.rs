//! `embed`, and packed leaves in the search.

use serde_json::json;

use crate::support::{Sandbox, qgt};

#[test]
fn a_coordinatewise_fit_lists_its_slots() {
    let ran = qgt("embed F(8,6,4^2) --k 3");
    ran.exits(0).status("SOLVABLE").prints("fits coordinatewise").prints("slot 1 (width 7): 6");
}

#[test]
fn stars_share_slots() {
    qgt("embed F(4,4,4,4,4,3) --k 3")
        .exits(0)
        .status("SOLVABLE")
        .prints("by best fit")
        .prints("(width 8): 4 + 4");
    // Best fit starts with 5 in the slot of width 7, and then has no room for the last star.
    let report = qgt("embed F(5,4,4,4,3,3) --k 3 --json").exits(0).json();
    assert_eq!(report["embedding"], "packed");
    assert_eq!(report["slots"][0], json!({"slot": 0, "width": 8, "stars": [5, 3]}));
    qgt("embed F(5,4,4,4,3,3) --k 3").prints("by an integer program");
}

#[test]
fn a_forest_that_does_not_pack_is_split() {
    let sandbox = Sandbox::new();
    sandbox.run("embed F(6,5,5,5) --k 3 --cert split.cert").exits(0).status("SOLVABLE").prints("in 3: test ");
    sandbox.run("verify split.cert").exits(0).status("VERIFIED");
}

#[test]
fn the_violating_prefix_is_named() {
    let report = qgt("embed F(8,7,5,1) --k 3 --json").exits(0).json();
    assert_eq!(report["status"], "UNSOLVABLE");
    assert_eq!(report["prefix"], json!({"state": "8:1,7:1,5:1", "stars": 3, "edges": 20, "capacity": 19}));
}

#[test]
fn the_counterexample_to_aigners_conjecture_is_majorized_and_unsolvable() {
    let ran = qgt("embed F(64,63,57^2,42^4,22^7,8^15) --k 6");
    ran.exits(0).status("UNSOLVABLE").prints("majorized and still unsolvable");
}

#[test]
fn budgets_past_the_search_still_pack() {
    qgt("embed F(16777216^40,3) --k 64").exits(0).status("SOLVABLE");
    qgt("embed F(2^9000) --k 13").exits(0).status("SOLVABLE").prints("by best fit");
}

#[test]
fn solve_ends_on_a_packed_leaf() {
    let sandbox = Sandbox::new();
    sandbox.run("solve F(4,4,4,4,4,3) --k 3 --cert packed.cert").exits(0).status("SOLVABLE");
    let certificate = sandbox.read("packed.cert");
    assert!(certificate.contains(" slots ") && !certificate.contains(" test "), "{certificate}");
}

#[test]
fn only_star_forests_are_taken() {
    qgt("embed 8:1,3:2 --k 3").exits(2).complains("the part 3:2 is not a star");
    qgt("embed K5 --k 3").exits(2).complains("K5 is not a star forest");
}
