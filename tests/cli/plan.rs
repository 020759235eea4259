//! `qgt plan`, and the composed strategies behind `solve`.

use serde_json::json;

use crate::support::{Sandbox, qgt};

/// A(0) to A(8), from the paper's Table 1.
const THRESHOLDS: [u32; 9] = [2, 2, 3, 5, 8, 13, 22, 38, 65];

#[test]
fn small_populations_get_the_optimum_on_both_sides_of_each_threshold() {
    for items in THRESHOLDS.into_iter().flat_map(|items| [items, items + 1]) {
        let least = THRESHOLDS.iter().filter(|&&most| most < items).count();
        let report = qgt(&format!("plan {items} --json")).exits(0).json();
        assert_eq!(
            [&report["lower"], &report["upper"], &report["optimal"]],
            [&json!(least), &json!(least), &json!(true)]
        );
    }
}

#[test]
fn large_populations_stay_within_two_tests_of_the_asymptotic_rate() {
    let sandbox = Sandbox::new();
    for (items, lower, upper) in [(1000, 13, 14), (1_000_000, 25, 28)] {
        let report = sandbox.run(&format!("plan {items} --cert p.cert --json")).exits(0).json();
        assert!(
            report["lower"].as_u64().unwrap() >= lower && report["upper"].as_u64().unwrap() <= upper,
            "{report}"
        );
        sandbox.run("verify p.cert").status("VERIFIED").prints(&format!("K{items} is not solvable in"));
        sandbox.run("play p.cert --simulate 200").exits(0);
    }
}

#[test]
fn generous_budgets_are_composed() {
    for query in [
        "K500 --k 14",
        "K5000,3000 --k 22",
        "K16777216 --k 64",
        "K9000000,5 --k 28",
        "900:700^5,50:3,1:1^9 --k 17",
    ] {
        let report = qgt(&format!("solve {query} --json")).exits(0).json();
        assert_eq!(report["status"], "SOLVABLE", "{query}");
        assert!(report["search"]["states"].as_u64().unwrap() < 1000, "{report}");
    }
    qgt("play 90:70^2,50:3,7:1^4,1:1^9 --k 13 --simulate all").exits(0).prints("all 12787 pairs");
}

#[test]
fn the_population_is_a_plain_number() {
    qgt("plan 1,000").exits(0).prints("for 1000 items");
    qgt("plan K95,940").exits(0).prints("for 1035 items");
    for bad in ["1", "-5", "2.5", "95,94", "16777217", "many"] {
        qgt(&format!("plan {bad}")).exits(2).complains("a whole number from 2 to");
    }
}
