//! The conclusion `good`, used and forged, and against a brute force that tries every test.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;
use qgt_verifier::{Conclusion, FirstTest, Subject, TestClass};

use crate::brute_force::{BruteForce, Pair, options, pieces};
use crate::{accepts, after, certificate, rejects, verify};

pub const STEPS: &str = "yes 1 2:1 slots 0; no 1 2:2 mass; yes 0 K2 edge; no 1 K3 induction; price 1 stars 0; \
    no 0 2:1 mass; yes 2 2:2 blocks 1 1";

fn said(records: &str) -> String {
    accepts(&format!("{STEPS}; {records}")).conclusions[0].to_string()
}

#[test]
fn the_report_has_the_classes_and_the_count() {
    let report = accepts(&format!("{STEPS}; good 2 2:2 2 1:0 1 1 1 1:1 1 1 1 n2; good 2 K3 1 2 3 1 3 4"));
    let class = |leader, size: &str| TestClass { leader, size: size.into() };
    let [Conclusion::GoodTests { budget: 2, classes, count, .. }, clique] = &report.conclusions[..] else {
        panic!("{report:?}")
    };
    let cuts = [class(FirstTest::State(vec![(1, 0)]), "4"), class(FirstTest::State(vec![(1, 1)]), "1")];
    assert_eq!((&classes[..], count.as_str()), (&cuts[..], "5"));
    let classes = vec![class(FirstTest::Clique(2), "2")];
    assert_eq!(
        *clique,
        Conclusion::GoodTests { budget: 2, subject: Subject::Clique(3), classes, count: "2".into() }
    );
    assert_eq!(report.conclusions[0].to_string(), "2:2 has 5 good first tests in 2 tests, in 2 classes");
    assert_eq!(clique.to_string(), "K3 has 2 good first tests in 2 tests, in 1 class");
}

#[test]
fn subjects_with_one_edge_or_none_have_good_tests_too() {
    assert_eq!(said("good 1 K0 1 0 3 3 3"), "K0 has 1 good first test in 1 test, in 1 class");
    assert_eq!(said("good 1 K1 1 1 3 3 3"), "K1 has 2 good first tests in 1 test, in 1 class");
    assert_eq!(
        said("good 1 1:1 2 0:0 3 3 3 1:0 3 3 3"),
        "1:1 has 4 good first tests in 1 test, in 2 classes"
    );
    assert_eq!(said("good 1 K3 0"), "K3 has 0 good first tests in 1 test, in 0 classes");
}

#[test]
fn a_good_test_that_is_left_out_is_named() {
    after(
        STEPS,
        &[
            ("good 2 2:2 1 1:0 1 1 1 n2", "the test 1:1 is neither listed nor ruled out"),
            ("good 2 2:2 1 1:1 1 1 1 n2 m5 p5", "the test 1:0 is neither listed nor ruled out"),
            ("good 2 2:2 0 n2", "the test 1:0 is neither listed nor ruled out"),
            ("good 1 1:1 1 0:0 3 3 3", "the test 1:0 is neither listed nor ruled out"),
            ("good 2 K3 0 4", "the test 2 is neither listed nor ruled out"),
            ("good 1 K2 1 1 3 3 3", "the test 2 is neither listed nor ruled out"),
            ("good 1 K0 0", "the test 0 is neither listed nor ruled out"),
        ],
    );
}

#[test]
fn a_bad_test_needs_a_hint_that_holds() {
    after(
        STEPS,
        &[
            ("good 2 2:2 2 1:0 1 1 1 1:1 1 1 1 m5 p5", ""),
            ("limits 1 2; good 2 2:2 2 1:0 1 1 1 1:1 1 1 1", ""),
            ("good 2 2:2 2 1:0 1 1 1 1:1 1 1 1", "the test 0:0 is neither listed nor ruled out"),
            ("good 2 2:2 2 1:0 1 1 1 1:1 1 1 1 m5", "the test 0:0 is neither listed nor ruled out"),
            ("good 2 K3 1 2 3 1 3", "the test 3 is neither listed nor ruled out"),
            ("good 2 K3 0 4 6", "the test 2 is neither listed nor ruled out"),
            ("good 2 K3 0 4 1", "step 1 is not a `no` step"),
            ("good 2 2:2 0 n6", "step 6 is not a `no` step of budget at least 1"),
            ("good 2 2:2 0 n4", "step 4 is not on a state"),
            ("good 3 2:2 0 m5", "step 5 is not a price function of level 2"),
            ("good 2 2:2 0 65536*5/65536*5/65536*5", "`good` does not hold: the weights of a hint add up to"),
        ],
    );
}

#[test]
fn a_listed_test_must_be_good_and_its_class_is_listed_once() {
    after(
        STEPS,
        &[
            ("good 2 2:2 1 2:0 1 1 1 n2", "for the listed test 2:0, step 1 does not solve child 1"),
            ("good 2 2:2 1 2:0 7 7 7 n2", "step 7 is not a `yes` step of budget at most 1"),
            ("good 2 2:2 1 3:0 1 1 1 n2", "3:0 is not an option of 2:2"),
            ("good 2 2:2 1 1:0,1:0 1 1 1 n2", "one option for each part"),
            ("good 2 K3 2 2 3 1 3 3 3 3 3", "for the listed test 3, step 3 does not solve child 2"),
            ("good 2 K3 1 4 3 1 3 4", "one number up to 3"),
            ("good 2 2:2 2 0:1 1 1 1 1:1 1 1 1 n2", "0:1 is not the leader of its class, 1:0"),
            ("good 2 2:2 3 1:0 1 1 1 1:1 1 1 1 2:1 1 1 1 n2", "2:1 is not the leader of its class, 1:0"),
            ("good 2 1:1^2 1 1:0,0:0 1 1 1", "1:0,0:0 is not the leader of its class, 0:0,1:0"),
            ("good 2 K3 2 1 3 1 3 2 3 1 3 4", "1 is not the leader of its class, 2"),
            (
                "good 2 2:2 3 1:0 1 1 1 1:1 1 1 1 1:1 1 1 1 n2",
                "1:1 is not greater than the one before it, 1:1",
            ),
            ("good 2 2:2 2 1:1 1 1 1 1:0 1 1 1 n2", "1:0 is not greater than the one before it, 1:1"),
            ("good 2 K3 2 2 3 1 3 2 3 1 3 4", "2 is not greater than the one before it, 2"),
        ],
    );
}

#[test]
fn a_malformed_or_oversized_record_names_the_cause() {
    after(
        STEPS,
        &[
            ("good 0 K2 0", "the budget is 0"),
            ("good 0 2:2 0", "the budget is 0"),
            ("good 2 - 0", "the state has no part"),
            ("good 2 G0-1 0", "is a clique or a state"),
            ("good 2 2:2,1:1,2:2 0 m5 p5", "the copies of 2:2 are not adjacent"),
            ("good 2 2:2 4000000000 1:0 1 1 1", "the line ends"),
            ("good 2 2:2 1 1:0 1 1 8", "step 8 is not an earlier step"),
            ("good 2 2:2 1 1:0 1 1 1 1:1 1 1 1", "expected a hint, found `1:1`"),
            ("good 13 2:2 0", "at most 12"),
            ("good 2 4097:1 0", "at most 4096"),
            ("good 2 1:1^1025 0", "at most 1024 parts"),
            ("good 2 2:2 0; limits 1 2", "`limits 1` follows"),
            ("good 2 K3 1 2 3 1 3 4; limits 1 2", ""),
        ],
    );
    for version in [1, 2] {
        let text = certificate("good 1 K3 0").replace("certificate 3", &format!("certificate {version}"));
        let expected = format!("line 2: `good` needs version 3, but this file is of version {version}");
        assert_eq!(verify(text).unwrap_err().to_string(), expected);
    }
}

#[test]
fn a_list_that_rests_on_a_given_is_no_proof_alone() {
    let rejection = verify(certificate("no 1 1:1 given; good 2 2:2 0 n1")).unwrap_err();
    assert!(rejection.to_string().contains("1 given is not discharged"), "{rejection}");
}

/// The expected count is 2^27 · 81! / (27!)^3.
#[test]
fn a_count_may_pass_128_bits() {
    let leader = ["0:0", "1:0", "1:1"].map(|option| [option; 27].join(",")).join(",");
    let records = format!("yes 3 1:1 edge; price 3 stars 0; good 4 1:1^81 1 {leader} 1 1 1 m2 p2");
    let expected =
        "1:1^81 has 602662614609818817090222289126511265888337920 good first tests in 4 tests, in 1 class";
    assert_eq!(accepts(&records).conclusions[0].to_string(), expected);
}

/// Steps that assume what the brute force says of each child, so that only the `good` record is on trial.
#[derive(Default)]
struct Givens {
    records: Vec<String>,
    ids: HashMap<String, usize>,
}

impl Givens {
    fn id(&mut self, solvable: bool, k: u32, subject: &str) -> usize {
        let record = format!("{} {k} {subject} given", if solvable { "yes" } else { "no" });
        *self.ids.entry(record.clone()).or_insert_with(|| {
            self.records.push(record);
            self.records.len()
        })
    }

    /// The classes and the count that the record is found to state, or the rejection.
    fn judge(&self, head: &str, groups: &[String], hints: &str) -> Result<(Vec<TestClass>, String), String> {
        let good = format!("{head} {} {} {hints}", groups.len(), groups.join(" "));
        let text = certificate(&format!("{}; {good}", self.records.join(";")));
        let file = qgt_verifier::check(text.as_bytes(), &|| false).map_err(|why| why.to_string())?;
        match file.conditional_report().conclusions[0].clone() {
            Conclusion::GoodTests { classes, count, .. } => Ok((classes, count)),
            other => panic!("{other}"),
        }
    }

    /// The whole list holds with these sizes, and without any one of `dropped` it is rejected for that test.
    fn confirm(&self, head: &str, groups: &[String], hints: &str, sizes: &[usize], dropped: &[usize]) {
        let (classes, count) = self.judge(head, groups, hints).unwrap_or_else(|why| panic!("{head}: {why}"));
        let leader = |at: usize| groups[at].split(' ').next().unwrap().to_owned();
        let found = Vec::from_iter(classes.into_iter().map(|class| (class.leader.to_string(), class.size)));
        assert_eq!(found, Vec::from_iter((0..sizes.len()).map(|at| (leader(at), sizes[at].to_string()))));
        assert_eq!(count, sizes.iter().sum::<usize>().to_string(), "{head}");
        for &at in dropped {
            let why = self.judge(head, &[&groups[..at], &groups[at + 1..]].concat(), hints).unwrap_err();
            let expected = format!("the test {} is neither listed nor ruled out", leader(at));
            assert!(why.ends_with(&expected), "{head}: {why}");
        }
    }
}

fn written(pairs: &[Pair]) -> String {
    let pairs = Vec::from_iter(pairs.iter().map(|(a, b)| format!("{a}:{b}")));
    if pairs.is_empty() { "-".into() } else { pairs.join(",") }
}

fn children(state: &[Pair], cut: &[Pair]) -> [Vec<Pair>; 3] {
    [0, 1, 2]
        .map(|j| state.iter().zip(cut).flat_map(|(&part, &option)| pieces(part, option)[j].clone()).collect())
}

fn cuts(state: &[Pair]) -> Vec<Vec<Pair>> {
    state.iter().fold(vec![Vec::new()], |cuts, &part| {
        let longer = |cut: Vec<Pair>| options(part).map(move |option| [&cut[..], &[option]].concat());
        cuts.into_iter().flat_map(longer).collect()
    })
}

/// The number of good first tests, by trying each.
pub fn count_good(brute_force: &mut BruteForce, subject: &Subject, k: u32) -> usize {
    match *subject {
        Subject::Clique(n) => {
            let is_good = |&a: &u32| {
                brute_force.clique(a.max(n - a), k - 1) && brute_force.state(vec![(a, n - a)], k - 1)
            };
            (0..=n).filter(is_good).count()
        }
        Subject::State(ref runs) => {
            let state = Vec::from_iter(runs.iter().flat_map(|(p, r)| vec![(p.n, p.m); *r as usize]));
            let is_good = |cut: &Vec<Pair>| {
                children(&state, cut).into_iter().all(|child| brute_force.state(child, k - 1))
            };
            cuts(&state).into_iter().filter(is_good).count()
        }
        _ => panic!("{subject} has no list of tests"),
    }
}

/// Every cut that the three operations reach.
fn class_of(state: &[Pair], cut: Vec<Pair>) -> BTreeSet<Vec<Pair>> {
    let (mut class, mut waiting) = (BTreeSet::new(), vec![cut]);
    while let Some(cut) = waiting.pop() {
        if !class.insert(cut.clone()) {
            continue;
        }
        waiting.push(state.iter().zip(&cut).map(|((n, m), (a, b))| (n - a, m - b)).collect());
        for (i, &(n, m)) in state.iter().enumerate() {
            let (mut swapped, mut exchanged) = (cut.clone(), cut.clone());
            swapped[i] = if n == m { (cut[i].1, cut[i].0) } else { cut[i] };
            exchanged.swap(i, state.iter().position(|&part| part == (n, m)).unwrap());
            waiting.extend([swapped, exchanged]);
        }
    }
    class
}

/// A state of few cuts, whose equal parts are adjacent, and a budget that is mostly the least for its mass.
fn random_question(rng: &mut Rng) -> (Vec<Pair>, u32) {
    let mut state = Vec::new();
    for _ in 0..rng.u32(1..=5) {
        let n = rng.u32(1..=6);
        let fresh = (n, rng.u32(1..=n.min(4)));
        let part = state.last().copied().filter(|_| rng.u8(..3) == 0).unwrap_or(fresh);
        if state.iter().chain([&part]).map(|(n, m)| (n + 1) * (m + 1)).product::<u32>() <= 700 {
            state.insert(state.iter().position(|&other| other == part).unwrap_or(state.len()), part);
        }
    }
    let mass: u32 = state.iter().map(|(n, m)| n * m).sum();
    let least = (1..).find(|&k| mass <= 3u32.pow(k)).unwrap();
    (state, least + u32::from(least < 3 && rng.u8(..4) == 0))
}

/// Returns the number of good classes.
fn compare_state(rng: &mut Rng, brute_force: &mut BruteForce) -> usize {
    let (state, k) = random_question(rng);
    let is_oriented = |cut: &&Vec<Pair>| state.iter().zip(*cut).all(|((n, m), (a, b))| n != m || a >= b);
    let (mut givens, mut refuted, mut good) = (Givens::default(), BTreeSet::new(), Vec::new());
    let (mut seen, by_mass) = (BTreeSet::new(), rng.bool());
    for cut in cuts(&state) {
        let mut bad =
            children(&state, &cut).into_iter().filter(|child| !brute_force.state(child.clone(), k - 1));
        if let Some(mut child) = bad.next() {
            child.sort_unstable();
            if !by_mass || child.iter().map(|(n, m)| n * m).sum::<u32>() <= 3u32.pow(k - 1) {
                refuted.insert(givens.id(false, k - 1, &written(&child)));
            }
        } else if !seen.contains(&cut) {
            let class = class_of(&state, cut);
            good.push((class.iter().find(is_oriented).unwrap().clone(), class.len()));
            seen.extend(class);
        }
    }
    good.sort_unstable();
    let mut group = |cut: &[Pair]| {
        let [i0, i1, i2] = children(&state, cut).map(|child| givens.id(true, k - 1, &written(&child)));
        format!("{} {i0} {i1} {i2}", written(cut))
    };
    let (groups, sizes): (Vec<_>, Vec<_>) = good.iter().map(|(leader, size)| (group(leader), *size)).unzip();
    givens.records.push(format!("price {} stars 0", k - 1));
    let mut hints: String = refuted.iter().map(|id| format!(" n{id}")).collect();
    if by_mass {
        hints += &format!(" m{0} p{0}", givens.records.len());
    }
    let dropped = rng.choose_multiple(0..good.len(), 4);
    givens.confirm(&format!("good {k} {}", written(&state)), &groups, &hints, &sizes, &dropped);
    good.len()
}

#[test]
fn lists_of_cuts_agree_with_a_brute_force() {
    let mut brute_force = BruteForce::default();
    let classes =
        Vec::from_iter((0..150).map(|seed| compare_state(&mut Rng::with_seed(seed), &mut brute_force)));
    let with = |range: std::ops::Range<usize>| classes.iter().filter(|count| range.contains(count)).count();
    assert!(
        with(0..1) > 10 && with(1..10) > 10 && with(10..usize::MAX) > 10,
        "too few of one kind: {classes:?}"
    );
}

#[test]
fn lists_for_cliques_agree_with_a_brute_force() {
    let mut brute_force = BruteForce::default();
    for (k, n) in (1..=4).flat_map(|k| (0..=10u32).map(move |n| (k, n))) {
        let (mut givens, mut hints) = (Givens::default(), String::new());
        let (mut groups, mut sizes) = (Vec::new(), Vec::new());
        for a in n.div_ceil(2)..=n {
            let part = Vec::from_iter([(a, n - a)].into_iter().filter(|_| a < n));
            let children = [
                (brute_force.clique(n - a, k - 1), format!("K{}", n - a)),
                (brute_force.state(part.clone(), k - 1), written(&part)),
                (brute_force.clique(a, k - 1), format!("K{a}")),
            ];
            let ids = children.each_ref().map(|(solvable, child)| givens.id(*solvable, k - 1, child));
            if let Some(bad) = children.iter().rposition(|child| !child.0) {
                hints += &format!(" {}", ids[bad]);
            } else {
                groups.push(format!("{a} {} {} {}", ids[0], ids[1], ids[2]));
                sizes.push(BTreeSet::from([a, n - a]).len());
            }
        }
        givens.confirm(&format!("good {k} K{n}"), &groups, &hints, &sizes, &Vec::from_iter(0..groups.len()));
    }
}

#[test]
fn a_list_is_checked_even_if_another_conclusion_holds() {
    rejects(
        &format!("{STEPS}; claim 1; good 2 K3 1 2 3 1 3 4; good 2 2:2 0 n2"),
        "neither listed nor ruled out",
    );
}
