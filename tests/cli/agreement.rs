//! One suite for all encodings and back ends: they agree with the native search at the boundary.

use std::sync::Arc;

use fastrand::Rng;
use itertools::Itertools;
use qgt_engine::model::{Budget, Part, State, stars};
use qgt_engine::search::{Engine, Settings};

use crate::support::{Sandbox, repository};

const LINKED: &str = if cfg!(feature = "cadical") { "varisat,cadical" } else { "varisat" };

/// A solvable state and one with a vertex more, which is unsolvable although mass and majorization allow it.
fn boundary_pair(engine: &mut Engine, budget: Budget, random: &mut Rng) -> [State; 2] {
    loop {
        let mut parts = vec![Part::UNIT; random.usize(1..=4.min(budget as usize))];
        let mut solvable: State = parts.iter().copied().collect();
        loop {
            let index = random.usize(..parts.len());
            let Part { n, m } = parts[index];
            parts[index] =
                if random.u8(..3) == 0 { Part::new(n, m + 1) } else { Part::new(n + 1, m) }.unwrap();
            let grown: State = parts.iter().copied().collect();
            if stars::majorization_violation(grown.parts(), budget).is_some() {
                // Below three tests, majorization is nearly the whole truth.
                if budget < 3 {
                    return [solvable, grown];
                }
                break;
            }
            if !engine.decide(&grown, budget).unwrap().solvable {
                return [solvable, grown];
            }
            solvable = grown;
        }
    }
}

/// Each contender certifies the native verdict on `pairs` seeded pairs at each budget, and calls its solver.
fn agree(budgets: &[Budget], pairs: usize, lineup: &[&str]) {
    let mut engine =
        Engine::new(Arc::default(), Arc::default(), Settings { threads: 1, ..Settings::default() });
    let (mut random, mut suite) = (Rng::with_seed(6), "state\tk\tverdict\n".to_owned());
    for &budget in budgets {
        for [yes, no] in (0..pairs).map(|_| boundary_pair(&mut engine, budget, &mut random)).unique() {
            suite += &format!("{yes}\t{budget}\tsolvable\n{no}\t{budget}\tunsolvable\n");
        }
    }
    let sandbox = Sandbox::new();
    sandbox.write("suite.tsv", suite);
    let runs = all_certified(&sandbox, "suite.tsv", lineup);
    for (contender, runs) in runs.iter().into_group_map_by(|run| run["contender"].to_string()) {
        for verdict in ["solvable", "unsolvable"] {
            let called = runs.iter().any(|run| run["verdict"] == verdict && run["solver_calls"] != 0);
            assert!(called, "{contender} never needed its solver for a {verdict} state");
        }
    }
}

fn all_certified(sandbox: &Sandbox, suite: &str, lineup: &[&str]) -> Vec<serde_json::Value> {
    let mut command = sandbox.command(&format!("bench {suite} --json --threads 1 --time-limit 1000"));
    let ran = crate::support::Ran::from(command.args(lineup).output().unwrap());
    let runs = ran.exits(0).json()["runs"].as_array().unwrap().clone();
    assert!(!runs.is_empty());
    runs.iter().for_each(|run| assert_eq!(run["verdict"], run["expected"], "{run}"));
    runs
}

#[test]
fn every_encoding_and_linked_back_end_agrees_up_to_three_tests() {
    agree(&[1, 2, 3], 6, &["--encoding", "vertex,count,cut,ilp", "--backend", LINKED]);
}

#[test]
fn the_switches_change_no_verdict() {
    let lineup = "count/no-prices,count/no-symmetry,cut/no-prices/no-symmetry,ilp/no-prices/no-symmetry";
    agree(&[2, 3], 3, &["--encoding", lineup, "--backend", LINKED]);
}

#[test]
fn cut_and_ilp_agree_up_to_five_tests() {
    agree(&[4, 5], 6, &["--encoding", "cut,ilp,cut/3,count/3", "--backend", LINKED]);
}

#[test]
#[ignore = "needs the programs cadical and minisat"]
fn outside_solvers_agree() {
    let solvers = ["--solver-command", "cadical -q", "--solver-command", "minisat {cnf} {model}"];
    agree(&[2, 3], 3, &[&["--encoding", "vertex,count,cut"], &solvers[..]].concat());
    agree(&[4, 5], 2, &[&["--encoding", "cut"], &solvers[..]].concat());
}

/// Certifies the rows of `instances/known.tsv` that `is_wanted` picks by budget and number of parts.
fn certify_known(is_wanted: impl Fn(Budget, usize) -> bool, lineup: &str) -> usize {
    let known = std::fs::read_to_string(repository("instances/known.tsv")).unwrap();
    let rows = known.lines().filter(|line| !line.starts_with('#')).filter(|line| {
        let (state, budget) = line.split('\t').next_tuple().unwrap();
        let parts =
            state.split(',').map(|run| run.split_once('^').map_or(1, |(_, count)| count.parse().unwrap()));
        budget == "k" || is_wanted(budget.parse().unwrap(), parts.sum())
    });
    let sandbox = Sandbox::new();
    sandbox.write("known.tsv", rows.format("\n").to_string());
    all_certified(&sandbox, "known.tsv", &["--encoding", lineup]).len()
}

#[test]
fn known_cases_up_to_five_tests() {
    assert!(certify_known(|budget, _| budget <= 5, "native,cut/3") > 40);
}

#[test]
#[ignore = "slow"]
fn known_cases_up_to_eight_tests_with_fewer_than_twelve_parts() {
    assert!(certify_known(|budget, parts| budget <= 8 && parts < 12, "native") > 80);
}

#[test]
fn the_many_star_cases() {
    assert_eq!(certify_known(|budget, parts| budget == 6 && parts >= 12, "native,ilp"), 12);
    assert_eq!(certify_known(|budget, parts| budget > 6 && parts >= 12, "native"), 3);
}
