//! Each rule for `no` that needs no prices, used and forged.

use crate::after;

#[test]
fn mass() {
    after(
        "",
        &[
            ("no 2 5:2 mass", ""),
            ("no 2 K5 mass", ""),
            ("no 0 G0-1,1-2 mass", ""),
            ("no 40 16777216:16777216^65536 mass", ""),
            ("no 64 16777216:16777216^65536 mass", "at most 3^64"),
            ("no 2 3:3 mass", "`mass` does not hold: 9 is at most 3^2"),
            ("no 0 - mass", "0 is at most 3^0"),
        ],
    );
}

#[test]
fn stars() {
    let majorized = "`stars` does not hold: no prefix";
    after(
        "",
        &[
            ("no 3 9:1 stars", ""),
            ("no 3 8:2 stars", ""),
            ("no 3 1:1,5:1,8:1,7:1 stars", ""),
            ("no 3 1:1^28 stars", ""),
            ("no 30 16777216:16777216 stars", ""),
            ("no 3 1:1^4,4:2,7:1,8:1 stars", majorized),
            ("no 3 1:1^27 stars", majorized),
            ("no 64 16777216:16777216^65536 stars", majorized),
            ("no 1 K9 stars", "not a state"),
        ],
    );
}

#[test]
fn contains() {
    let outside = "is not inside this one";
    after(
        "no 2 4:1,3:2 mass; no 1 K4 mass; no 0 G0-1,1-2 mass; yes 0 1:1 edge",
        &[
            ("no 2 4:2,1:1,4:1 contains 1", ""),
            ("no 1 3:3,5:1 contains 1", ""),
            ("no 2 K10 contains 1", ""),
            ("no 2 K9 contains 1", outside),
            ("no 2 9:9 contains 1", outside),
            ("no 2 4:2,3:1 contains 1", outside),
            ("no 3 4:1,3:2 contains 1", "not a `no` step of budget at least 3"),
            ("no 1 K3 contains 2", outside),
            ("no 1 9:9 contains 2", outside),
            ("no 0 G0-1,1-2,4-5 contains 3", ""),
            ("no 0 G0-1,0-2 contains 3", outside),
            ("no 0 K9 contains 3", outside),
            ("no 0 1:1 contains 4", "step 4 is not a `no` step"),
        ],
    );
}

#[test]
fn induction() {
    after(
        "no 1 K3 induction; no 2 K4 induction 1; no 2 3:3,1:1 mass; no 2 5:1 stars; no 2 4:2 stars; yes 0 K2 edge",
        &[
            ("no 2 K4 induction", "neither K3 nor 3:1 is refuted in 1"),
            ("no 2 K3 induction 1", "neither K2 nor 2:1"),
            ("no 3 K6 induction 2", "neither K3 nor 3:3"),
            ("no 3 K7 induction", ""),
            ("no 3 K6 induction 1 3 4 5", "neither K3 nor 3:3"),
            ("no 3 K4 induction 1", "neither K2"),
            ("no 1 K2 induction", "at least 3 vertices"),
            ("no 0 K3 induction", "and 1 test"),
            ("no 1 3:1 induction", "not a clique"),
            ("no 1 K3 induction 6", "step 6 is not a `no` step"),
            ("no 29 K16777216 induction", ""),
            ("no 31 K16777216 induction", "neither K8388608"),
        ],
    );
    after(
        "no 1 3:1 stars; no 1 2:1^2 mass",
        &[("no 2 K4 induction 1", ""), ("no 2 K4 induction 2", "neither K3 nor 3:1")],
    );
}

#[test]
fn subsets() {
    let triangles = "no 1 G0-1,0-2,1-2 subsets; no 1 G0-1,0-3,1-3 subsets; no 1 G0-2,0-3,2-3 subsets";
    let k4 = "G0-1,0-2,0-3,1-2,1-3,2-3";
    let long: Vec<_> = (0..64).map(|v| format!("{v}-{}", v + 1)).collect();
    after(
        &format!("{triangles}; no 1 G0-1,0-2,0-3 subsets; no 0 G1-2,1-3 mass; no 1 K3 induction"),
        &[
            (&format!("no 2 {k4} subsets 1 2 3 4"), ""),
            (&format!("no 2 {k4} subsets 1 2 3"), "no child of the test [1, 2, 3] is refuted"),
            (&format!("no 2 {k4} subsets 1 2 3 5"), "the test [1, 2, 3]"),
            (&format!("no 2 {k4} subsets 2 3 4"), "the test [3]"),
            (&format!("no 2 {k4} subsets 6"), "step 6 is not on a graph"),
            ("no 1 G7-90,7-16777216,90-16777216 subsets", ""),
            ("no 1 G0-1,1-2,2-3 subsets", "no child of the test"),
            ("no 2 G0-1,0-2,0-3 subsets 1 2 3", "no child of the test"),
            (&format!("no 1 G{} subsets", long[..63].join(",")), ""),
            (&format!("no 1 G{} subsets", long.join(",")), "at most 64 vertices"),
            ("no 1 G0-1 subsets", "at least 2 edges"),
            ("no 0 G0-1,1-2 subsets", "and 1 test"),
            ("no 1 K3 subsets", "not a graph"),
        ],
    );
}

#[test]
fn map() {
    after(
        "no 1 K3 induction; no 1 2:1^2 mass; no 20 K16777216 mass",
        &[
            ("no 1 G0-1,1-3,0-3 map 1 3,0,1", ""),
            ("no 1 G0-1,1-2,2-3 map 1 0,1,2", "not an edge"),
            ("no 1 G0-1,1-2,2-3,3-4 map 2 0,2,1,2,4,3", ""),
            ("no 1 G0-1,1-2 map 2 0,2,1,0,2,1", "two edges"),
            ("no 2 G0-1,1-2,0-2 map 1 0,1,2", "budget at least 2"),
            ("no 1 G0-1,1-2,0-2 map 3 0,1,2", "needs 16777216 vertices"),
            ("no 1 K3 map 1 0,1,2", "not a graph"),
        ],
    );
}
