//! Every command reaches its answer by one route, so none misses a bound that another has.

use serde_json::{Value, json};

use crate::support::{Ran, Sandbox, qgt, repository};

fn bounds(report: &Value) -> [u64; 2] {
    ["lower", "upper"].map(|side| report[side].as_u64().unwrap_or_else(|| panic!("{report}")))
}

fn with_lemma(line: &str, certificate: &str) -> Ran {
    let sandbox = Sandbox::new();
    std::fs::copy(repository(certificate), sandbox.path("lemma.cert.zst")).unwrap();
    sandbox.run(&format!("{line} --lemmas lemma.cert.zst"))
}

#[test]
fn what_a_cold_plan_finds_every_command_finds_with_no_search_of_the_clique() {
    for items in [300, 1000, 5000] {
        let [lower, upper] = bounds(&qgt(&format!("plan {items} --cold --json")).json());
        let refuted = lower - 1;
        for command in ["solve", "sat-solve", "bound"] {
            let report = qgt(&format!("{command} K{items} --k {refuted} --json")).exits(0).json();
            assert_eq!((&report["status"], &report["search"]["states"]), (&json!("UNSOLVABLE"), &json!(0)));
        }
        qgt(&format!("play K{items} --k {refuted} --cold")).exits(2).complains("is not solvable in");
        qgt(&format!("play K{items} --cold --simulate 50")).exits(0).prints(&format!("in {upper} tests"));
        let by_library = |tests| qgt::solve(&format!("K{items}"), tests as u32, &qgt::Limits::default());
        assert_eq!([refuted, upper].map(|tests| by_library(tests).unwrap().solvable), [false, true]);
    }
}

#[test]
fn a_lemma_reaches_every_command() {
    let lemma = "certs/clique-328.cert.zst";
    let plan = with_lemma("plan 300 --cold --json", lemma).exits(0).json();
    assert_eq!((bounds(&plan), &plan["built_in"]), ([11, 11], &json!([])));
    with_lemma("solve K300", lemma).status("SOLVABLE").prints("least budget: 11 tests");
    with_lemma("solve 200:100,20:8 --k 11", lemma).status("SOLVABLE");
    with_lemma("play K300 --cold --simulate 50", lemma).exits(0).prints("K300 in 11 tests");
    // The lemma is also a start for larger cliques.
    let cold = bounds(&qgt("plan 490 --cold --json").json());
    assert!(bounds(&with_lemma("plan 490 --cold --json", lemma).json())[1] < cold[1]);
    let bound = with_lemma("bound 12:11,2:2 --k 5 --json", "certs/frontier-5.cert.zst").json();
    assert!(bound["refuted_by"].as_array().unwrap().contains(&json!("lemma")), "{bound}");
}

/// A(7) to A(10) are from the paper's Theorem 3.1. A(11) is 329, but the refutation of K330 is not built in.
fn assert_optimal(populations: impl IntoIterator<Item = u32>) {
    for items in populations {
        let least =
            [2, 2, 3, 5, 8, 13, 22, 38, 65, 112, 192, 329, 561].iter().filter(|&&most| most < items).count();
        let report = qgt(&format!("plan {items} --json")).exits(0).json();
        assert_eq!(bounds(&report), [least as u64; 2], "{report}");
    }
}

#[test]
fn plans_are_optimal_on_both_sides_of_the_larger_thresholds() {
    assert_optimal([112, 113, 192, 193, 328, 329, 384, 561, 957]);
}

#[test]
#[ignore = "slow"]
fn plans_are_optimal_between_the_larger_thresholds() {
    assert_optimal((67..=328).step_by(9));
}

#[test]
fn a_built_in_proof_is_named_and_copied_and_cold_forbids_it() {
    let sandbox = Sandbox::new();
    let named = "built in and verified again: steps of certs/clique-328.cert.zst";
    sandbox.run("plan 300 --cert plan.cert --cite-lemmas --store work").status("SOLVABLE").prints(named);
    sandbox.run("verify plan.cert").status("VERIFIED").prints("K300 is solvable in 11 tests");
    sandbox.run("solve K5 --store work").status("SOLVABLE");
    sandbox.run("play K300 --simulate 200").exits(0).prints("K300 in 11 tests").complains(named);
    sandbox.run("export K328 --k 11 --format numbered").exits(0).complains(named);
    sandbox.run("play K113 --k 9").exits(2).complains("threshold-10").complains("not solvable in 9 tests");

    let cold = sandbox.run("plan 300 --cold --json").json();
    assert_eq!((bounds(&cold)[1], &cold["built_in"]), (12, &json!([])));
    assert_eq!(sandbox.run("export K300 --cold --format dot --depth 1").exits(0).stderr, "");
    // A plan that needs none of them names none.
    assert_eq!(sandbox.run("plan 1000 --json").json()["built_in"].as_array().unwrap().len(), 0);
}

/// `plan 113` takes this refutation from a built-in certificate, so only a cold run has to search for it.
#[test]
fn solve_is_cold_by_default() {
    assert_ne!(qgt("plan 113 --json").exits(0).json()["built_in"], json!([]));
    let report = qgt("solve K113 --k 9 --json").exits(0).json();
    assert_eq!(report["status"], "UNSOLVABLE");
    assert!(report["search"]["cuts"].as_u64().unwrap() > 0, "{report}");
    assert!(report["built_in"].as_array().is_none_or(Vec::is_empty), "{report}");
}

#[test]
fn loose_cliques_are_decided_from_cold_and_their_strategies_play() {
    let sandbox = Sandbox::new();
    sandbox.run("solve K384 --k 11").status("UNSOLVABLE");
    sandbox.run("solve K500 --k 12").status("SOLVABLE");
    sandbox.run("solve K900 --k 13 --cert k900.cert").status("SOLVABLE");
    sandbox.run("play k900.cert --simulate 500").exits(0).prints("K900 in 13 tests");
}

#[test]
fn a_stopped_run_has_bounds_a_load_and_advice() {
    let line = "solve K485,485 --k 12 --time-limit 0 --grace 600";
    let report = qgt(&format!("{line} --json")).exits(3).json();
    assert_eq!(bounds(&report), [12, 13]);
    assert!((0.44..1.0).contains(&report["load"].as_f64().unwrap()), "{report}");
    assert!(report["next"][0].as_str().unwrap().contains("--store DIR"), "{report}");
    qgt(line)
        .status("UNKNOWN")
        .prints("bounds: the least budget is from 12 to 13 tests")
        .prints("load: at least");
    qgt("sat-solve K95,95 --k 9 --time-limit 0 --grace 600")
        .prints("next: `qgt lookup 95:95 --k 9` has an answer");
    qgt("frontier --k 9 --time-limit 0 --grace 600").exits(3).prints("next: raise --time-limit");
}

#[test]
fn a_question_past_the_limits_is_refused_with_what_can_be_had() {
    for line in ["solve K1000 --k 13", "sat-solve K1000 --k 14", "play K1000 --k 13 --cold"] {
        assert_eq!(qgt(line).exits(2).complains("the limit is 12").complains("`qgt plan 1000`").stdout, "");
    }
    qgt("solve K1000").exits(2).complains("verified bounds: the least budget is from 13 to 14 tests");
    assert!(matches!(qgt::solve("K1000", 13, &qgt::Limits::default()), Err(qgt::Error::Input(_))));
}
