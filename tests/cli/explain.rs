//! `explain`, and the first test in the JSON of `solve`.

use itertools::Itertools;
use qgt::State;
use serde_json::{Value, json};

use crate::cuts::{BruteForce, Pairs, canonical, children, prover};
use crate::support::{Sandbox, qgt};

/// Reads `5:3,2:1^4`.
fn pairs(text: &Value) -> Pairs {
    let run = |run: &str| {
        let numbers = run.split([':', '^']).map(|number| number.parse().unwrap()).collect_vec();
        vec![(numbers[0], numbers[1]); numbers.get(2).map_or(1, |&copies: &u32| copies as usize)]
    };
    text.as_str().unwrap().split(',').flat_map(run).collect()
}

#[test]
fn counting_and_majorization_show_their_sums() {
    qgt("explain K5 --k 2")
        .exits(0)
        .status("UNSOLVABLE")
        .prints("10 pairs, and 2 tests can tell at most 3^2 = 9");
    let ran = qgt("explain 7:3,2:1 --k 3");
    ran.exits(0).prints("The widest 3 stars: 3*7 = 21").prints("The widest 3 slots: 8 + 7 + 4 = 19");
    qgt("explain 16777216:16777216^65536 --k 3 --json").exits(0).prints("\"rule\":\"mass\"");
}

#[test]
fn the_ranges_of_a_clique_cover_every_first_test() {
    let report = qgt("explain K39 --k 7 --json").exits(0).json();
    let mut next = 39;
    for case in report["arguments"][0]["cases"].as_array().unwrap() {
        let ends =
            case["test"].as_str().unwrap().split(" to ").map(|end| end.parse::<u32>().unwrap()).collect_vec();
        assert_eq!(ends.last(), Some(&next), "{report}");
        next = ends[0] - 1;
    }
    assert_eq!(next, 19, "{report}");
}

#[test]
fn every_reason_holds_up_when_it_is_checked() {
    let (mut random, mut prover, mut rules) = (fastrand::Rng::with_seed(7), prover(), Vec::new());
    let mut ask = |parts: &Pairs, tests| {
        let outcome = prover.explain(&State::from_parts(parts.clone()).unwrap(), Some(tests)).unwrap();
        serde_json::to_value(&outcome).unwrap()
    };
    let states =
        std::iter::repeat_with(|| canonical((0..3).map(|_| (random.u32(2..=16), random.u32(2..=10)))));
    let is_tight = |parts: &Pairs| (185..=235).contains(&parts.iter().map(|(n, m)| n * m).sum::<u32>());
    for parts in states.filter(is_tight).take(150) {
        let report = ask(&parts, 5);
        let argument = report["arguments"].as_array().unwrap().last().unwrap();
        let (parts, number) = (pairs(&argument["state"]), |value: &Value| value.as_u64().unwrap());
        rules.push(argument["rule"].as_str().unwrap().to_owned());
        match argument["rule"].as_str().unwrap() {
            "prices" => {
                let priced = argument["parts"].as_array().unwrap().iter();
                let total: u64 = priced.map(|part| number(&part["price"]) * number(&part["copies"])).sum();
                assert!(
                    total == number(&argument["total"]) && total > number(&argument["capacity"]),
                    "{report}"
                );
            }
            "cases" => {
                let cases = argument["cases"].as_array().unwrap();
                assert_eq!(cases.len() as u64, number(&argument["left"]).min(20), "{report}");
                for case in cases {
                    let child = &children(&parts, &pairs(&case["test"]))[number(&case["fails"]) as usize];
                    assert_eq!(
                        (child, &ask(child, 4)["status"]),
                        (&pairs(&case["child"]), &json!("UNSOLVABLE"))
                    );
                    rules.push("case".to_owned());
                }
            }
            "strategy" => {
                for child in children(&parts, &pairs(&argument["first_test"]["test"])) {
                    assert_eq!(ask(&child, 4)["status"], "SOLVABLE", "{report}");
                }
            }
            other => assert_eq!(other, "majorization"),
        }
    }
    for rule in ["prices", "case", "strategy"] {
        assert!(rules.contains(&rule.to_owned()), "no {rule} in {:?}", rules.iter().counts());
    }
}

#[test]
fn solve_carries_a_good_first_test() {
    let mut oracle = BruteForce::default();
    for (state, k) in
        [("3:2,2:1", 2), ("2:3,1:1^3", 2), ("F(8,7,4)", 3), ("1:1^9", 2), ("2:2", 3), ("4:3,3:3", 3)]
    {
        let report = qgt(&format!("solve {state} --k {k} --json")).exits(0).json();
        let first = &report["first_test"];
        for (answer, child) in children(&pairs(&report["state"]), &pairs(&first["test"])).iter().enumerate() {
            assert_eq!(&canonical(pairs(&first["children"][answer])), child, "{report}");
            assert!(oracle.solves(child, k - 1), "{report}");
        }
    }
    assert_eq!(
        qgt("solve K5 --json").json()["first_test"],
        json!({"test": "3", "children": ["K2", "3:2", "K3"]})
    );
    assert!(qgt("solve 5000:4000 --k 20 --json").exits(0).json()["first_test"]["test"].is_string());
    for without in ["K2 --k 1", "K6 --k 3"] {
        assert!(qgt(&format!("solve {without} --json")).exits(0).json().get("first_test").is_none());
    }
}

#[test]
fn a_certificate_is_explained_step_by_step() {
    let sandbox = Sandbox::new();
    sandbox.run("explain K14 --cert k14.cert").exits(0).status("SOLVABLE").prints("K14 is not solvable in 5");
    let report = sandbox.run("explain k14.cert --json").exits(0).json();
    assert_eq!(
        (&report["status"], &report["arguments"][1]["rule"]),
        (&json!("VERIFIED"), &json!("strategy"))
    );
    let holds = &report["arguments"][0]["cases"][0]["holds"];
    let inner = sandbox.run(&format!("explain k14.cert --step {} --json", holds["step"])).exits(0).json();
    assert_eq!(inner["arguments"][0]["state"], holds["state"]);

    sandbox.run("explain k14.cert --step 0").exits(2).complains("there is no step 0");
    sandbox.run("explain k14.cert --k 5").exits(2).complains("go with a state");
    sandbox.run("explain K14 --step 1").exits(2).complains("within a certificate");
    sandbox.write("false.cert", "qgt-certificate 1\n1 no 2 2:2 mass\nclaim 1\nend 2\n");
    sandbox.run("explain false.cert").exits(1).status("NOT VERIFIED");
}

#[test]
fn a_graph_is_explained_with_its_names() {
    let sandbox = Sandbox::new();
    sandbox.write("paw.txt", "Ada Bo\nBo Cy\nCy Ada\nCy Dee\n");
    let first = &sandbox.run("solve --graph paw.txt --cert paw.cert --json").exits(0).json()["first_test"];
    let names = first["names"].as_array().unwrap().iter().map(|name| name.as_str().unwrap()).join(", ");
    sandbox.run("explain paw.cert").exits(0).prints(&format!("The first test pools {names}."));
}

#[test]
fn a_cited_lemma_is_named_as_such_and_a_stop_is_unknown() {
    let sandbox = Sandbox::new();
    sandbox.run("threshold --k 9 --cert nine.cert").exits(0);
    sandbox.run("explain nine.cert --limit 2").exits(0).prints("A(0) to A(9) rests on").prints("more steps");
    for command in ["explain", "solve --json"] {
        sandbox.run(&format!("{command} K110 --k 9 --lemmas nine.cert --cite-lemmas")).exits(0);
    }
    sandbox.run("explain K113 --k 9 --lemmas nine.cert --cite-lemmas").exits(0).prints("by another file");
    qgt("explain K330 --k 11 --time-limit 0.05").exits(3).status("UNKNOWN");
}
