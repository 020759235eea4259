//! `cuts`, and what the other commands make of its certificates.

use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;
use qgt::{Cut, CutOptions, Options, Prover, State};
use serde_json::json;

use crate::support::{Sandbox, qgt};

pub type Pairs = Vec<(u32, u32)>;

/// The definition of solvability on unions of bicliques. Counting pairs is its only shortcut.
#[derive(Default)]
pub struct BruteForce(HashMap<(Pairs, u32), bool>);

impl BruteForce {
    pub fn solves(&mut self, parts: &Pairs, tests: u32) -> bool {
        let pairs: u32 = parts.iter().map(|(n, m)| n * m).sum();
        if pairs <= 1 || pairs > 3u32.pow(tests) {
            return pairs <= 1;
        } else if let Some(&known) = self.0.get(&(parts.clone(), tests)) {
            return known;
        }
        let solvable = cuts_of(parts).any(|cut| self.is_good(parts, &cut, tests));
        self.0.insert((parts.clone(), tests), solvable);
        solvable
    }

    fn is_good(&mut self, parts: &Pairs, cut: &Pairs, tests: u32) -> bool {
        let children = children(parts, cut);
        children.iter().all(|child| child.iter().map(|(n, m)| n * m).sum::<u32>() <= 3u32.pow(tests - 1))
            && children.iter().all(|child| self.solves(child, tests - 1))
    }
}

fn cuts_of(parts: &Pairs) -> impl Iterator<Item = Pairs> + use<> {
    parts
        .iter()
        .map(|&(n, m)| (0..=n).cartesian_product(0..=m))
        .collect_vec()
        .into_iter()
        .multi_cartesian_product()
}

/// Larger shores first, and the parts by falling mass and width.
pub fn canonical(parts: impl IntoIterator<Item = (u32, u32)>) -> Pairs {
    let turned = parts.into_iter().filter(|(n, m)| n * m > 0).map(|(n, m)| (n.max(m), n.min(m)));
    turned.sorted_by_key(|&(n, m)| (n * m, n)).rev().collect()
}

pub fn children(parts: &Pairs, cut: &Pairs) -> [Pairs; 3] {
    let picks = || parts.iter().zip(cut);
    [
        canonical(picks().map(|(&(n, m), &(a, b))| (n - a, m - b))),
        canonical(picks().flat_map(|(&(n, m), &(a, b))| [(a, m - b), (n - a, b)])),
        canonical(cut.clone()),
    ]
}

pub fn prover() -> Prover {
    let mut options = Options::default();
    options.threads = Some(1);
    Prover::new(options).unwrap()
}

fn everything() -> CutOptions {
    let mut options = CutOptions::default();
    (options.all, options.rejected) = (true, true);
    options
}

#[test]
fn the_known_counts_come_out() {
    for (state, k, count) in [
        ("6:1,4:1,4:1,4:1,4:1,3:1", 3, 3104),
        ("9:3,5:4,4:3,5:2,5:2", 4, 4),
        ("19:6,8:7,12:2,5:2", 5, 2),
        ("22:2,27:1,26:1,25:1,25:1", 5, 72),
        ("51:3,53:2,58:1", 6, 6),
        ("111:3,115:2,121:1", 7, 0),
    ] {
        let report = qgt(&format!("cuts {state} --k {k} --json --threads 1")).exits(0).json();
        assert_eq!(report["count"], count, "{state}");
        assert_eq!(report["status"], if count > 0 { "SOLVABLE" } else { "UNSOLVABLE" });
        let sizes = report["cuts"].as_array().unwrap().iter().map(|cut| cut["size"].as_u64().unwrap());
        assert_eq!((sizes.len(), sizes.sum::<u64>()), (report["classes"].as_u64().unwrap() as usize, count));
    }
}

#[test]
fn the_good_and_the_rejected_tests_are_those_of_a_brute_force() {
    let (mut random, mut oracle, mut prover) =
        (fastrand::Rng::with_seed(21), BruteForce::default(), prover());
    let (mut solvable, mut refuted_within_mass) = (0, 0);
    for _ in 0..60 {
        let kinds = [(); 2].map(|()| (random.u32(1..=4), random.u32(1..=3)));
        let parts = canonical((0..random.usize(1..=3)).map(|_| kinds[random.usize(..2)]));
        let pairs: u32 = parts.iter().map(|(n, m)| n * m).sum();
        if cuts_of(&parts).count() > 1500 {
            continue;
        }
        let tests = (1..3).find(|&tests| 3u32.pow(tests) >= pairs).unwrap_or(3)
            + u32::from(pairs < 9 && random.bool());
        let state = State::from_parts(parts.clone()).unwrap();
        let outcome = prover.cuts_with(&state, tests, &everything()).unwrap();
        let (good, bad): (BTreeSet<_>, BTreeSet<_>) =
            cuts_of(&parts).partition(|cut| oracle.is_good(&parts, cut, tests));
        let picks = |cuts: &[Cut]| cuts.iter().map(Cut::picks).sorted().collect_vec();
        let rejected = outcome.rejected.as_ref().unwrap();
        assert_eq!(picks(&outcome.cuts), Vec::from_iter(good.clone()), "{state} in {tests}");
        assert_eq!(picks(rejected), Vec::from_iter(bad), "{state} in {tests}");
        assert_eq!(outcome.count.as_ref().unwrap().to_u128(), Some(good.len() as u128));
        assert!(outcome.complete && outcome.solvable() == Some(!good.is_empty()));
        for cut in rejected {
            let fails = usize::from(cut.fails.unwrap());
            let child = &children(&parts, &cut.picks())[fails];
            assert_eq!(cut.children()[fails], State::from_parts(child.clone()).unwrap());
            assert!(!oracle.solves(child, tests - 1), "{state} in {tests}: {cut}");
            refuted_within_mass += usize::from(cut.children()[fails].pairs() <= 3u128.pow(tests - 1));
        }
        solvable += usize::from(!good.is_empty());
    }
    assert!(solvable > 20 && refuted_within_mass > 100, "{solvable}, {refuted_within_mass}");
}

#[test]
fn the_tests_of_a_clique_are_those_whose_children_are_solvable() {
    let (mut prover, mut other) = (prover(), prover());
    for (items, tests) in (0..=15).cartesian_product([1, 3, 5]) {
        let mut solves =
            |text: String| other.solve(&text.parse().unwrap(), tests - 1).unwrap().solvable().unwrap();
        let is_good = |taken: &u64| {
            solves(format!("K{}", (items - taken).max(*taken)))
                && solves(format!("{taken}:{}", items - taken))
        };
        let (good, bad): (Vec<_>, Vec<_>) = (0..=items).partition(is_good);
        let outcome = prover.cuts_with(&format!("K{items}").parse().unwrap(), tests, &everything()).unwrap();
        let pooled = |cuts: &[Cut]| cuts.iter().map(Cut::pooled).sorted().collect_vec();
        assert_eq!(
            (pooled(&outcome.cuts), pooled(outcome.rejected.as_ref().unwrap())),
            (good, bad),
            "K{items}"
        );
    }
}

#[test]
fn the_verifier_rejects_a_list_with_a_good_test_left_out() {
    let sandbox = Sandbox::new();
    for question in ["22:2,27:1,26:1,25:1,25:1 --k 5", "K11 --k 5"] {
        sandbox.run(&format!("cuts {question} --cert all.cert")).exits(0);
        sandbox.run("verify all.cert").exits(0).status("VERIFIED").prints("good first tests in 5 tests");
        let text = sandbox.read("all.cert");
        let record = text.lines().find(|line| line.starts_with("good ")).unwrap();
        let classes: usize = record.split(' ').nth(3).unwrap().parse().unwrap();
        assert!(classes > 1, "{record}");
        for left_out in [0, classes - 1] {
            let (mut tokens, fewer) = (record.split(' ').collect_vec(), (classes - 1).to_string());
            tokens[3] = &fewer;
            tokens.drain(4 + 4 * left_out..8 + 4 * left_out);
            sandbox.write("short.cert", text.replace(record, &tokens.join(" ")));
            sandbox
                .run("verify short.cert")
                .exits(1)
                .status("NOT VERIFIED")
                .prints("is neither listed nor ruled out");
        }
    }
}

#[test]
fn a_count_past_128_bits_keeps_all_its_digits() {
    // 2^27 * 81! / (27!)^3
    let count = "602662614609818817090222289126511265888337920";
    qgt("cuts 1:1^81 --k 4").exits(0).prints(&format!("has {count} good first tests"));
    qgt("cuts 1:1^81 --k 4 --json").exits(0).prints(&format!("\"count\":{count},\"classes\":1,"));
}

#[test]
fn with_a_test_to_spare_every_test_is_good() {
    let report = qgt("cuts 30:20,9:9^2 --k 40 --limit 2 --rejected --json").exits(0).json();
    assert_eq!((&report["count"], &report["total"]), (&json!(31 * 21 * 100 * 100), &report["count"]));
    assert_eq!((&report["complete"], &report["rejected"]), (&json!(false), &json!([])));
    assert_eq!(report["cuts"][1]["test"], "0:0,0:0,1:0");
    // Within the budgets that a list can have, the verifier counts the same.
    let [listed, spared] = [4, 30].map(|k| qgt(&format!("cuts 2:2^2,2:1 --k {k} --json")).exits(0).json());
    for field in ["count", "classes", "cuts"] {
        assert_eq!(listed[field], spared[field]);
    }
}

#[test]
fn a_limit_cuts_the_lists_short_and_not_the_counts() {
    let ran = qgt("cuts 3:5,4:4 --k 4 --rejected --limit 3");
    ran.exits(0)
        .status("SOLVABLE")
        .prints("cut short at 3 good tests and 3 rejected")
        .prints("in this order: 4:4,5:3");
    let [all, none] =
        ["", "--limit 0"].map(|limit| qgt(&format!("cuts 5:3,4:4 --k 4 --json {limit}")).json());
    assert_eq!((&all["count"], &all["complete"]), (&none["count"], &json!(true)));
    assert_eq!((&none["cuts"], &none["complete"]), (&json!([]), &json!(false)));
}

#[test]
fn a_stop_gives_no_count() {
    let report = qgt("cuts K330 --k 11 --time-limit 0.05 --json").exits(3).json();
    assert!(report["status"] == "UNKNOWN" && report.get("count").is_none(), "{report}");
    let mut prover = prover();
    prover.cancel_handle().cancel();
    let outcome = prover.cuts(&"16:12,17:10".parse().unwrap(), 6).unwrap();
    assert_eq!((outcome.status, &outcome.count), (qgt::Status::Unknown, &None));
}

#[test]
fn a_question_without_first_tests_is_refused() {
    qgt("cuts 2:2 --k 0").exits(2).complains("no first test");
    qgt("cuts 0:0 --k 2").exits(2).complains("no pair");
    qgt("cuts 1:1^2000 --k 7").exits(2).complains("2000 parts");
    let error = prover().cuts(&State::from_edges([(0, 1), (1, 2)]).unwrap(), 1).unwrap_err();
    assert!(error.to_string().contains("not for a graph"), "{error}");
}

#[test]
fn the_other_commands_open_a_list() {
    let sandbox = Sandbox::new();
    sandbox.run("cuts 51:3,53:2,58:1 --k 6 --cert list.cert").exits(0);
    assert!(sandbox.read("list.cert").starts_with("qgt-certificate 3\n"));
    sandbox.run("shrink list.cert --cert small.cert").exits(0);
    sandbox.run("verify small.cert").exits(0).prints("has 6 good first tests");
    sandbox.run("results list.cert").exits(0).prints("51:3,53:2,58:1 is solvable in 6 tests");
    sandbox.run("export list.cert --format dot").exits(0).prints("digraph");
    sandbox.run("play list.cert --simulate all").exits(0);
    sandbox.run("evidence list.cert --out proofs --sample 1").exits(0).prints("no formula for its 1 list");
    sandbox.run("explain list.cert").exits(0).prints("the list of the good first tests");
    for citing in ["", "--cite-lemmas"] {
        let ran =
            sandbox.run(&format!("cuts 51:3,53:2,58:1 --k 6 --lemmas list.cert {citing} --cert again.cert"));
        ran.exits(0).prints("has 6 good first tests");
        sandbox.run("verify again.cert list.cert").exits(0);
    }
}
