//! `qgt plan`, and the composed strategies behind `solve`.

use std::fs;
use std::sync::{Arc, OnceLock};

use serde_json::json;

use crate::support::{Sandbox, qgt, repository};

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

/// The false lemma would be an error if the plan used it, and the plan without it is optimal.
#[test]
fn under_a_time_limit_a_plan_is_first_made_without_the_lemmas() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("lemmas")).unwrap();
    sandbox.write("lemmas/false.cert", "qgt-certificate 1\n1 no 6 K20 mass\nclaim 1\nend 2\n");
    sandbox.run("plan 20 --lemmas lemmas --cert p.cert").exits(1).complains("false.cert is not verified");
    assert!(!sandbox.path("p.cert").exists());
    let report = sandbox.run("plan 20 --lemmas lemmas --cert p.cert --time-limit 600 --json").exits(0).json();
    assert_eq!([&report["lower"], &report["upper"]], [6, 6]);
    sandbox.run("verify p.cert").exits(0).prints("K20 is solvable in 6 tests");
    sandbox.run("plan 20 --lemmas absent --time-limit 600").exits(2).complains("cannot read absent");
}

/// The log of the store is a pipe, so the last stage of the plan never gets past reading it.
#[test]
#[cfg(unix)]
fn a_plan_that_does_not_heed_a_stop_still_gives_the_strategy_that_it_holds() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("work")).unwrap();
    assert!(sandbox.program("mkfifo").arg("work/steps.log").status().unwrap().success());
    let child = sandbox.command("plan 569 --store work --cert p.cert --json").spawn().unwrap();
    let _stalled = fs::File::options().write(true).open(sandbox.path("work/steps.log")).unwrap();
    crate::support::signal(&child, "TERM");
    let report = crate::support::Ran::from(child.wait_with_output().unwrap()).exits(0).json();
    assert!(report["lower"].as_u64() >= Some(11) && report["status"] == "SOLVABLE", "{report}");
    sandbox.run("verify p.cert").exits(0).prints(&format!("K569 is solvable in {} tests", report["upper"]));
}

/// The callback cancels the question while the lemmas are being indexed, at the warning about one of them.
#[test]
fn a_plan_that_is_stopped_among_its_lemmas_has_both_bounds() {
    let sandbox = Sandbox::new();
    sandbox.write("empty.cert", "");
    fs::copy(repository("certs/frontier-5.cert.zst"), sandbox.path("five.cert.zst")).unwrap();
    let (mut options, handle) = (qgt::Options::default(), Arc::new(OnceLock::<qgt::CancelHandle>::new()));
    options.lemmas.push(sandbox.path(""));
    let to_cancel = handle.clone();
    options.on_event(move |event| {
        if let qgt::Event::Warning(_) = event {
            to_cancel.wait().cancel();
        }
    });
    let mut prover = qgt::Prover::new(options).unwrap();
    handle.set(prover.cancel_handle()).unwrap();
    let plan = prover.plan(&"K330".parse().unwrap()).unwrap();
    assert!(plan.bounds.lower >= 10 && plan.k >= Some(11) && plan.certificate.is_some(), "{plan:?}");
}
