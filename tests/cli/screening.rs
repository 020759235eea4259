//! `qgt play` with `--confirm`, `--defectives any` and `--max-pool`. The exhaustive tests are in `strategy/screen`.

use std::fs;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::{Ran, Sandbox, repository};

/// A sandbox with the manual's examples: `k5.cert`, `k38.cert`, `samples.csv` and `plate.csv`.
pub fn with_examples() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["k5.cert", "k38.cert", "samples.csv", "plate.csv"] {
        fs::copy(repository(&format!("docs/examples/{name}")), sandbox.path(name)).unwrap();
    }
    sandbox
}

pub fn turns(ran: &Ran) -> Vec<Value> {
    ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

pub fn last_turn(ran: &Ran) -> Value {
    turns(ran).pop().unwrap_or_else(|| panic!("{ran:#?}"))
}

#[test]
fn a_clean_plate_convicts_nobody_under_confirm() {
    let (sandbox, clean) = (with_examples(), "0\n".repeat(20));
    let last = last_turn(sandbox.run_with_input("play k38.cert --confirm --json", &clean).exits(1));
    assert_eq!((&last["status"], last.get("positions")), (&json!("INCONSISTENT"), None));
    let said = sandbox.run_with_input("play k38.cert --confirm", &clean);
    said.exits(1).prints("No item is named").prints("should have found 2").prints("--defectives any");
    assert!(!said.stdout.contains("The defective items"));
    for defectives in ["none", "7,", "1,2,38", "1,20,30,38"] {
        let ran =
            sandbox.run(&format!("play k38.cert --confirm --max-pool 8 --json --simulate {defectives}"));
        assert_eq!(last_turn(ran.exits(1))["status"], "INCONSISTENT");
    }
}

#[test]
fn confirmation_tests_the_named_items_and_then_the_rest() {
    let sandbox = with_examples();
    let turns = turns(sandbox.run("play k5.cert --confirm --json --simulate 2,5").exits(0));
    let [.., named, rest, found] = &turns[..] else { panic!("{turns:?}") };
    assert_eq!((&named["pool"], &named["expected"], &named["k"]), (&json!(["2", "5"]), &json!(2), &json!(5)));
    assert_eq!((&rest["pool"], &rest["possible"]), (&json!(["1", "3", "4"]), &json!([0, 1, 2, 3])));
    assert_eq!((&found["positions"], &found["confirmed"]), (&json!([2, 5]), &json!(true)));
    sandbox.run("play k5.cert --confirm --answers 1,0,1,2,3").exits(1).prints("found 3 defectives among 3");
    sandbox.run("play k5.cert --confirm --answers 1,0,1,2,4").exits(2).complains("only 3 items");
    sandbox.run_with_input("play k5.cert --confirm --answers 1,0,1", "1\nundo\n2\n0\n").exits(0);
    sandbox.run("play 3:2 --confirm --simulate 1,2").exits(1).prints("No item is named");
    sandbox.run("play K2 --confirm --answers 2").exits(0).prints("confirmed after 1 test");
}

#[test]
fn an_unconfirmed_result_says_what_it_assumes() {
    let sandbox = with_examples();
    sandbox
        .run("play k5.cert --items samples.csv --answers 0")
        .exits(0)
        .prints("assumes that exactly two items are defective")
        .prints("must give 2:\n    Dee, Eli\n")
        .prints("must give 0:\n    Ada, Bo, Cy\n");
    sandbox.run("play k5.cert --simulate none").exits(1).complains("that result is wrong");
    sandbox.run_with_input("play k5.cert", "3\n").exits(3).prints("is not an answer").prints("--defectives");
    sandbox.run("play k5.cert --answers 3").exits(2).complains("--defectives any");
    let refused = last_turn(&sandbox.run_with_input("play k5.cert --json", "3\n"));
    assert!(refused["advice"].as_str().unwrap().contains("--defectives any"));
}

#[test]
fn any_number_is_found_under_any_cap() {
    let sandbox = with_examples();
    for (flags, cap) in [("", 38), ("--max-pool 5 --confirm", 5)] {
        for defectives in [&[][..], &[38], &[4, 19], &[1, 2, 3], &[5, 12, 13, 30, 31, 37]] {
            let set = defectives.iter().map(|item| format!("{item},")).join("");
            let mut turns = turns(
                sandbox
                    .run(&format!("play k38.cert --defectives any --json {flags} --simulate={set}"))
                    .exits(0),
            );
            assert_eq!(turns.pop().unwrap()["positions"], json!(defectives));
            assert!(turns.iter().all(|turn| turn["pool"].as_array().unwrap().len() <= cap));
            assert!(turns.iter().all(|turn| turn["k"].as_u64().unwrap() >= turns.len() as u64));
        }
    }
    sandbox.run("play k38.cert --defectives any --answers 0").exits(0).prints("No item is defective.");
    sandbox.run("play k38.cert --defectives any --answers 39").exits(2).complains("only 38 items");
    sandbox.run("play 3:2 --defectives any --simulate 1,2").exits(0).prints("items are 1 and 2.");
    sandbox.run("play k5.cert --items plate.csv --defectives any --simulate Eli").prints("It is in well B3.");
    sandbox.run("play k38.cert --max-pool 6 --confirm --simulate all").exits(0).prints("all 703 pairs");
    sandbox.run("play k38.cert --defectives any --simulate 7").exits(0).prints("--simulate 7,");
    for flags in ["--max-pool 0", "--max-pool -1", "--defectives 3", "--simulate 1,1,2", "--simulate 1,2,39"]
    {
        sandbox.run(&format!("play k38.cert {flags}")).exits(2);
    }
}

#[test]
fn a_simulated_set_may_have_commas_in_its_names() {
    let sandbox = with_examples();
    sandbox.write("list", "name,x\na,1\nb,1\n\"a,b\",1\n-c,1\n\"d, e\",1\n");
    let simulate = |set: &str| -> Ran {
        let line = "play k5.cert --items list --column name --defectives any --json --simulate";
        sandbox.command(line).arg(set).output().unwrap().into()
    };
    assert_eq!(last_turn(simulate("-c,d, e,a").exits(0))["items"], json!(["a", "-c", "d, e"]));
    assert_eq!(last_turn(simulate("a,b,-c").exits(0))["items"], json!(["a,b", "-c"]));
    simulate("a,b,-c,d, e").exits(2).complains("two ways");
}

/// Each row of the manual's table, as the first turn of `play` states it.
fn check_column_of_the_manual(column: usize, items: u32) {
    let page = fs::read_to_string(repository("docs/plates.md")).unwrap();
    let sandbox = Sandbox::new();
    sandbox.run(&format!("plan {items} --threads 1 --cert p.cert")).exits(0);
    let table =
        page.lines().skip_while(|line| !line.starts_with("| Flags |")).take_while(|line| !line.is_empty());
    let rows = table.map(|line| line.split('|').map(|cell| cell.trim().trim_matches('`')).collect_vec());
    let rows = rows.collect_vec();
    assert!(rows[0][column] == format!("{items} samples") && rows.len() >= 2 + 5, "{rows:?}");
    for row in &rows[2..] {
        let turn = sandbox.run(&format!("play p.cert --json {}", row[1].replace("None", ""))).exits(3).json();
        let stated = match turn["worst_cases"].as_array() {
            Some(worst_cases) => worst_cases[..4].iter().join(", "),
            None => turn["k"].to_string(),
        };
        assert_eq!(row[column], stated, "{items} samples with {}", row[1]);
    }
}

#[test]
fn the_manual_states_the_tests_for_24_and_96_samples() {
    check_column_of_the_manual(3, 24);
    check_column_of_the_manual(4, 96);
}

#[test]
fn the_manual_states_the_tests_for_384_samples() {
    check_column_of_the_manual(5, 384);
}

#[test]
fn a_linked_certificate_is_played_and_exported_with_its_lemmas() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("lemmas")).unwrap();
    fs::copy(repository("certs/frontier-5.cert.zst"), sandbox.path("lemmas/5.cert.zst")).unwrap();
    let linked = |given: &str| format!("qgt-certificate 2\n1 yes {given} given\nclaim 1\nend 2\n");
    sandbox.write("linked.cert", linked("5 11:10"));
    sandbox.run("play linked.cert --simulate all").exits(1).complains("not discharged");
    for lemmas in ["lemmas", "lemmas/5.cert.zst"] {
        sandbox
            .run(&format!("play linked.cert --lemmas {lemmas} --simulate all"))
            .exits(0)
            .prints("all 110 pairs");
    }
    sandbox.run("export linked.cert --lemmas lemmas --format csv").exits(0).prints("defective");

    sandbox.write("linked.cert", linked("2 12:11"));
    sandbox.run("play linked.cert --lemmas lemmas").exits(1).complains("no lemma file proves");
    sandbox.write("lemmas/false.cert", "qgt-certificate 1\n1 yes 2 12:11 edge\nclaim 1\nend 2\n");
    sandbox.run("play linked.cert --lemmas lemmas").exits(1).complains("false.cert");
}
