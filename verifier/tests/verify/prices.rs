//! Price functions, `limits`, and the rules `price` and `cuts`, used and forged.

use crate::{accepts, after, rejects};

#[test]
fn stars_function() {
    after(
        "price 2 stars 0; price 2 stars 1; yes 0 - edge",
        &[
            ("no 2 5:1^2 price 1", ""),
            ("no 2 4:2 price 2", ""),
            ("no 2 3:3 price 1", "the parts add up to 268435456"),
            ("no 2 4:1,3:1,1:1^2 price 2", "the parts add up to 268435455"),
            ("no 3 9:9 price 1", "step 1 is not a price function of level 3"),
            ("no 1 9:9 price 1", "step 1 is not a price function of level 1"),
            ("no 2 9:9 price 3", "step 3 is not a price function"),
            ("no 2 K9 price 1", "not a state"),
            ("no 2 4096:4096^65536 price 1", ""),
            ("no 2 4097:1 price 1", "at most 4096"),
            ("price 2 stars 4", "4 is not below 2^2"),
            ("price 13 stars 0", "a level is at most 12"),
            ("claim 1", "step 1 is not a `yes` or `no` step"),
        ],
    );
}

#[test]
fn table_function() {
    accepts("price 2 table 3:3=268435457,2:2=268435456; no 2 2:2^2 price 1");
    accepts("price 3 table 1:1=9942053,5:5=268435457; no 3 5:5 price 1");
    rejects("price 2 table 3:3=268435457; no 2 4:4 price 1", "add up to 0");
    after(
        "",
        &[
            ("price 0 table 1:1=268435457", "the solvable state 1:1 costs 268435457"),
            ("price 3 table 1:1=9942054", "the solvable state 1:1^27 costs"),
            ("price 1 table 2:1=268435456,1:1=1", "the solvable state 2:1,1:1 costs"),
            ("price 3 table 4:4=268435457", "the solvable state 4:4,1:1^11 costs"),
            ("price 3 table 2:1=22369622", "the solvable state"),
            ("price 4 table 1:1=1", "the level is above 3"),
            ("price 1 table 9:9=268435458", "a price is at most 268435457"),
            ("price 1 table 9:9=1,2:1=0,9:9=1", "a part is listed twice"),
        ],
    );
}

#[test]
fn split_function() {
    after(
        "price 0 stars 0; price 1 split 21845*1 21846*1; price 1 split - -",
        &[
            ("no 1 1:1^4 price 2", ""),
            ("no 1 2:1,1:1 price 2", "the parts add up to"),
            ("no 1 9:9 price 3", "add up to 0"),
            ("price 1 split 21846*1 21845*1", "the weights add up to 65537"),
            ("price 1 split - 65536*1+1*1", "the weights add up to 65537"),
            ("price 1 split - 65537*1", "a weight is at most 65536"),
            ("price 1 split - 1*2", "step 2 is not a price function of level 0"),
            ("price 0 split - -", "the level is 0"),
        ],
    );
}

#[test]
fn limits() {
    accepts("no 1 3:1 stars; limits 1 1; price 2 split - -; no 2 5:1 price 2");
    rejects("no 1 3:1 stars; limits 1 1; price 2 split - -; no 2 4:1 price 2", "add up to 0");
    after(
        "no 1 3:1 stars; no 1 2:1^2 mass; yes 1 2:1 slots 0",
        &[
            ("limits 1 1; no 2 5:1 cuts", ""),
            ("no 2 5:1 cuts", "the cut 0:0 is not covered"),
            ("limits 0 1; no 2 5:1 cuts", "not covered"),
            ("limits 2 1", "not a `no` step of budget at least 2"),
            ("limits 1 2", "step 2 is not on a single part"),
            ("limits 1 3", "step 3 is not a `no` step"),
            ("limits 1 1; limits 1 1", "a second `limits 1`"),
            ("price 2 split - -; limits 1 1", "follows a `split` or `cuts` step of level 2"),
            ("no 2 5:1 cuts; limits 1 1", "follows a `split` or `cuts` step of level 2"),
        ],
    );
}

#[test]
fn a_barred_part_does_not_refute_itself() {
    let circular = "price 0 stars 0; price 1 split 21845*1 21845*1; no 1 2:1 price 2; limits 1 3; claim 3";
    let rejection = crate::verify(crate::certificate(circular)).unwrap_err();
    assert!(rejection.to_string().starts_with("line 4, step 3: `price` does not hold"), "{rejection}");
}

#[test]
fn cuts() {
    after(
        "price 0 stars 0; price 1 split 21845*1 21845*1; no 0 2:1 mass; no 0 1:1^2 mass; no 0 K3 mass",
        &[
            ("no 1 3:1 cuts p1", "the cut 0:1 is not covered"),
            ("no 1 3:1 cuts n3", ""),
            ("no 1 1:1^4 cuts p1 m1", ""),
            ("no 1 1:1^4 cuts 65536*1/-/- -/65536*1/-", ""),
            ("no 1 1:1^4 cuts s2", ""),
            ("no 1 1:1^4 cuts n4", ""),
            ("no 1 1:1^1024 cuts n4", ""),
            ("no 1 1:1^4 cuts p1", "is not covered"),
            ("no 1 1:1^4 cuts m1", "is not covered"),
            ("no 1 1:1^3 cuts p1 m1 s2 n3 n4", "the cut 0:0,1:0,1:1 is not covered"),
            ("no 1 1:1^4 cuts 32768*1/1*1/32768*1", "add up to 65537"),
            ("no 1 1:1^4 cuts -/1*2/-", "step 2 is not a price function of level 0"),
            ("no 1 1:1^4 cuts m2", "step 2 is not a price function of level 0"),
            ("no 1 1:1^4 cuts p2", "step 2 is not a price function of level 0"),
            ("no 1 1:1^4 cuts s1", "step 1 is not a price function of level 1"),
            ("price 1 stars 0; no 1 1:1^4 cuts s6", "step 6 is not a `split` step"),
            ("no 2 1:1^4 cuts n4", "not a `no` step of budget at least 1"),
            ("no 1 1:1^4 cuts n5", "step 5 is not on a state"),
            ("no 1 1:1^4 cuts x1", "expected a hint"),
            ("no 1 1:1 cuts n4", "at least 2 edges"),
            ("no 0 2:1 cuts", "and 1 test"),
            ("no 1 K3 cuts", "not a state"),
            ("no 13 2:1 cuts", "at most 12"),
            ("no 1 1:1^1025 cuts n4", "at most 1024 parts"),
            ("no 1 4097:1 cuts n3", "at most 4096"),
        ],
    );
}

#[test]
fn the_deepest_search_fits_the_stack() {
    rejects("no 12 1:1^1024 cuts", "is not covered");
    rejects(&format!("no 12 {} cuts", ["2:1,1:1"; 512].join(",")), "is not covered");
}

#[test]
fn tables_past_the_memory_allowance_are_refused() {
    let functions = ["price 11 stars 0"; 300].join(";");
    let hints: Vec<_> = (1..=300).map(|id| format!("m{id}")).collect();
    let records = format!("{functions}; no 12 4096:4096 cuts {}", hints.join(" "));
    let rejection = crate::verify(crate::certificate(&records)).unwrap_err();
    assert!(rejection.to_string().contains("price tables of one level need more than"), "{rejection}");
}

#[test]
fn a_cut_that_rounding_lets_through_is_compared_exactly() {
    // Two of the four units share a child. At either price, their rounded shares just fit.
    let priced = |unit: u32| format!("price 0 table 1:1={unit}");
    after(&priced((1 << 27) + 1), &[("no 1 1:1^4 cuts m1 p1", "")]);
    after(&priced(1 << 27), &[("no 1 1:1^4 cuts m1 p1", "is not covered")]);
}
