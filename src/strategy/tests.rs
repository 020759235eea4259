use std::collections::HashSet;
use std::mem::discriminant;

use itertools::Itertools;
use qgt_engine::control::Control;
use qgt_engine::model::{Outcome, Part};
use qgt_engine::proof::{Step, Strategy, Subject};

use super::simulation::replay;
use super::{Item, Playbook, Position, pairs};
use crate::testing::strategies::{engine, playbooks, verified};

/// Knows nothing of ranges or rules: it keeps the list of pairs that agree with the answers so far.
fn check_against_list(playbook: &Playbook, position: &Position, pairs: Vec<[Item; 2]>, tests_left: u32) {
    assert_eq!(position.mass(), pairs.len() as u128, "{}", playbook.title());
    if pairs.len() <= 1 {
        return assert_eq!(position.pair(), pairs.first().copied());
    }
    assert!(tests_left > 0, "{} overruns its budget", playbook.title());
    let pool: HashSet<Item> = position.pool().items().collect();
    assert!(pool.is_subset(&pairs.iter().flatten().copied().collect()), "the pool holds a cleared item");
    for outcome in Outcome::ALL {
        let agrees =
            |pair: &&[Item; 2]| pair.iter().filter(|item| pool.contains(item)).count() == outcome as usize;
        let left = pairs.iter().filter(agrees).copied().collect_vec();
        assert!(left.len() < pairs.len(), "the test tells nothing");
        assert_eq!(position.masses()[outcome as usize], left.len() as u128);
        check_against_list(playbook, &position.after(playbook.steps(), outcome), left, tests_left - 1);
    }
}

fn check_every_pair(playbook: &Playbook) {
    check_against_list(
        playbook,
        &playbook.start(),
        pairs::all(&playbook.population).collect(),
        playbook.budget,
    );
}

#[test]
fn every_pair_is_identified_under_every_rule() {
    let mut seen = HashSet::new();
    for playbook in (0..12).flat_map(|seed| playbooks(seed, 60)) {
        check_every_pair(&playbook);
        let (_, subject, by) = playbook.steps().get(playbook.step);
        seen.insert((discriminant(subject), discriminant(by)));
    }
    // Edge, within and test on each kind of subject, then slots, blocks and map, less a few trivial ones.
    assert!(seen.len() >= 10, "only {} kinds of step were made", seen.len());
}

#[test]
fn slots_work_at_the_largest_budget() {
    let engine = engine();
    let subject =
        Subject::Parts(vec![Part { n: 9, m: 1 }, Part { n: 65, m: 1 }, Part::UNIT, Part { n: 30, m: 1 }]);
    let by = Strategy::Slots(vec![0, (1 << 63) - 1, u64::MAX, 0]);
    let playbook = verified(&engine, engine.ledger().push(Step::Solvable { budget: 64, subject, by }));
    check_every_pair(&playbook);
}

#[test]
fn a_long_chain_of_trivial_blocks_needs_no_deep_recursion() {
    let mut engine = engine();
    let part = Part { n: 3, m: 2 };
    let (mut step, unit) =
        (engine.decide(&part.into(), 2).unwrap().step, engine.decide(&Part::UNIT.into(), 0).unwrap().step);
    for index in 0..8000 {
        let (outer, inner) = if index % 2 == 0 { (step, unit) } else { (unit, step) };
        let by = Strategy::Blocks { outer, inner };
        step = engine.ledger().push(Step::Solvable { budget: 2, subject: Subject::Parts(vec![part]), by });
    }
    let playbook = verified(&engine, step);
    check_every_pair(&playbook);
}

#[test]
fn a_replay_reports_a_pair_that_is_not_found() {
    let mut engine = engine();
    let step = engine.decide(&Part { n: 3, m: 2 }.into(), 2).unwrap().step;
    let error = replay(&verified(&engine, step), vec![[0, 1]], &Control::default()).unwrap_err();
    assert_eq!(error.to_string(), "the strategy misses the pair of items 1 and 2");
}
