//! Every protocol against a brute force that knows only sets of defectives, as bit masks.

use itertools::Itertools;

use super::{Next, Protocol, Purpose, Rules, Search};
use crate::formats::notation::Population;
use crate::strategy::{Playbook, Pool, pairs};
use crate::testing::strategies::{engine, playbooks, verified};

type Set = u128;

const CONFIRMED: Rules = Rules { confirm: true, any_count: false, max_pool: None };
const ANY: Rules = Rules { confirm: false, any_count: true, max_pool: None };
const ANY_CONFIRMED: Rules = Rules { confirm: true, ..ANY };

fn capped(rules: Rules, cap: u64) -> Rules {
    Rules { max_pool: Some(cap), ..rules }
}

fn clique(items: u32) -> Playbook {
    let mut engine = engine();
    let found = (0..).map(|budget| engine.decide_clique(items, budget).unwrap()).find(|found| found.solvable);
    verified(&engine, found.unwrap().step)
}

fn state(text: &str) -> Playbook {
    let (mut engine, population) = (engine(), text.parse::<Population>().unwrap());
    let state = population.shores().iter().filter_map(|&(n, m)| qgt_engine::model::Part::new(n, m)).collect();
    let found = (0..).map(|budget| engine.decide(&state, budget).unwrap()).find(|found| found.solvable);
    let mut playbook = verified(&engine, found.unwrap().step);
    playbook.population = population;
    playbook
}

fn mask(items: impl IntoIterator<Item = u64>) -> Set {
    items.into_iter().map(|item| 1 << item).sum()
}

fn sets_of_up_to(most: usize, playbook: &Playbook) -> Vec<Set> {
    (0..=most).flat_map(|size| (0..playbook.population.items()).combinations(size)).map(mask).collect()
}

fn candidates(playbook: &Playbook) -> Vec<Set> {
    pairs::all(&playbook.population).map(mask).collect()
}

/// How the searches of some sets have ended.
#[derive(Debug, Default)]
struct Tally {
    right: usize,
    wrong: usize,
    /// By a confirming test that disagreed, or by an answer that was refused.
    stopped: usize,
    /// For each number of defectives, the most tests that a right result took.
    most_tests: Vec<u64>,
}

/// Plays all the sets at once. Each of `fallible` also gives every wrong answer that is accepted, at any one test.
fn play(protocol: &Protocol, truthful: Vec<Set>, fallible: Vec<Set>) -> Tally {
    let (mut tally, cap) = (Tally::default(), protocol.rules.max_pool.unwrap_or(u64::MAX));
    let mut pending = vec![(Search::new(protocol), 0, truthful, fallible)];
    while let Some((search, tests, truthful, fallible)) = pending.pop() {
        assert!(
            tests <= search.most_tests(),
            "{:?} overruns on {}",
            protocol.rules,
            protocol.playbook.title()
        );
        let test = match search.next() {
            Next::Test(test) => test,
            Next::Inconsistent(_) => {
                tally.stopped += truthful.len() + fallible.len();
                continue;
            }
            Next::Found(found) => {
                let (named, size) = (mask(found.items()), found.size() as usize);
                let right = truthful.iter().chain(&fallible).filter(|&&set| set == named).count();
                tally.right += right;
                tally.wrong += truthful.len() + fallible.len() - right;
                tally.most_tests.resize(tally.most_tests.len().max(size + 1), 0);
                tally.most_tests[size] = tally.most_tests[size].max(tests);
                assert!(search.total() == Some(found.size()) && tests <= protocol.worst_case(found.size()));
                continue;
            }
        };
        assert!(
            (1..=cap).contains(&test.pool.size()),
            "a pool of {} under {:?}",
            test.pool.size(),
            protocol.rules
        );
        let pool = mask(test.pool.items());
        let count = |set: &Set| u64::from((set & pool).count_ones());
        tally.stopped +=
            truthful.iter().chain(&fallible).filter(|set| !test.possible.contains(count(set))).count();
        let most = if fallible.is_empty() { truthful.iter().map(count).max().unwrap_or(0) } else { u64::MAX };
        for answer in test.possible.iter().take_while(|&answer| answer <= most) {
            let (still_fallible, mut truthful_now): (Vec<Set>, Vec<Set>) =
                fallible.iter().partition(|set| count(set) == answer);
            truthful_now.extend(truthful.iter().filter(|set| count(set) == answer));
            if !(truthful_now.is_empty() && still_fallible.is_empty()) {
                let mut after = search.clone();
                after.answer(answer).unwrap();
                pending.push((after, tests + 1, truthful_now, still_fallible));
            }
        }
    }
    tally
}

/// Returns the most tests for each number of defectives.
fn finds_all(protocol: &Protocol, sets: &[Set]) -> Vec<u64> {
    let tally = play(protocol, sets.to_vec(), Vec::new());
    let outcome = (tally.right, tally.wrong, tally.stopped);
    assert_eq!(outcome, (sets.len(), 0, 0), "{:?} on {}", protocol.rules, protocol.playbook.title());
    tally.most_tests
}

#[test]
fn without_confirmation_a_wrong_count_or_answer_names_innocents() {
    let playbook = clique(24);
    let protocol = Protocol::new(&playbook, Rules::default());
    assert!(play(&protocol, sets_of_up_to(1, &playbook), Vec::new()).wrong > 0);
    assert!(play(&protocol, Vec::new(), candidates(&playbook)).wrong > 0);
}

#[test]
fn confirmation_lets_no_wrong_count_and_no_wrong_answer_through() {
    let playbook = clique(24);
    let (sets, pairs) = (sets_of_up_to(4, &playbook), candidates(&playbook));
    for rules in
        [CONFIRMED, capped(CONFIRMED, 1), capped(CONFIRMED, 5), capped(CONFIRMED, 8), capped(CONFIRMED, 12)]
    {
        let protocol = Protocol::new(&playbook, rules);
        let counts = play(&protocol, sets.clone(), Vec::new());
        assert_eq!((counts.right, counts.wrong, counts.stopped), (276, 0, sets.len() - 276), "{rules:?}");
        let slips = play(&protocol, Vec::new(), pairs.clone());
        assert!(slips.wrong == 0 && slips.right >= 276 && slips.stopped > 276, "{rules:?}: {slips:?}");
    }
}

#[test]
fn with_any_count_confirmation_lets_no_wrong_answer_through() {
    let playbook = clique(24);
    for (rules, most) in [(ANY_CONFIRMED, 4), (capped(ANY_CONFIRMED, 5), 2)] {
        let sets = sets_of_up_to(most, &playbook);
        let slips = play(&Protocol::new(&playbook, rules), Vec::new(), sets.clone());
        assert!(
            slips.wrong == 0 && slips.right >= sets.len() && slips.stopped > sets.len(),
            "{rules:?}: {slips:?}"
        );
    }
}

#[test]
fn every_set_of_up_to_four_is_found_within_the_stated_bound() {
    let playbook = clique(24);
    let sets = sets_of_up_to(4, &playbook);
    for rules in [ANY, capped(ANY, 7)] {
        let protocol = Protocol::new(&playbook, rules);
        let most_tests = finds_all(&protocol, &sets);
        // A step of the certificate may have a test to spare on a smaller group, and a search uses two at most.
        for (count, (most, stated)) in most_tests.into_iter().zip(protocol.worst_cases()).enumerate() {
            assert!(stated - most <= count as u64 / 2, "{rules:?}: {count} take {most}, and not {stated}");
        }
    }
    assert_eq!(Protocol::new(&playbook, ANY).worst_cases()[..3], [1, 1 + 5, 1 + u64::from(playbook.budget)]);
}

#[test]
fn every_cap_is_kept_and_costs_what_was_said() {
    let playbook = clique(24);
    let (pairs, few) = (candidates(&playbook), sets_of_up_to(2, &playbook));
    for cap in 1..=25 {
        let protocol = Protocol::new(&playbook, capped(Rules::default(), cap));
        let (most, stated) = (finds_all(&protocol, &pairs)[2], protocol.worst_case(2));
        assert!(stated - most <= 1 && stated < 24, "a cap of {cap} takes {most}, and not {stated}");
        assert!(cap < 12 || stated == u64::from(playbook.budget));
        finds_all(&Protocol::new(&playbook, capped(ANY_CONFIRMED, cap)), &few);
    }
}

#[test]
fn every_subset_of_a_few_items_is_found() {
    for playbook in [clique(2), clique(3), clique(10), state("3:6"), state("2:3,0:1,1:2")] {
        let sets = sets_of_up_to(10, &playbook);
        for rules in [ANY, capped(ANY, 1), capped(ANY_CONFIRMED, 4)] {
            let protocol = Protocol::new(&playbook, rules);
            assert!(finds_all(&protocol, &sets).into_iter().all(|most| most <= protocol.worst_case_of_all()));
        }
    }
}

#[test]
fn many_defectives_are_found_within_the_stated_bound() {
    let (playbook, mut random) = (clique(100), fastrand::Rng::with_seed(1));
    let sizes = [5, 9, 16, 17, 18, 50, 99, 100].into_iter().flat_map(|size| [size; 8]);
    let sets = sizes.map(|size| mask(random.choose_multiple(0..100, size))).collect_vec();
    for rules in [ANY, capped(ANY_CONFIRMED, 6)] {
        finds_all(&Protocol::new(&playbook, rules), &sets);
    }
}

#[test]
fn bicliques_states_and_graphs_are_screened_too() {
    let written = ["11:13", "1:20", "7:5,0:2,3:4,1:1^2"].map(state);
    let random =
        (0..2).flat_map(|seed| playbooks(seed, 16)).filter(|playbook| playbook.population.items() <= 24);
    for playbook in written.into_iter().chain(random) {
        let (pairs, sets) = (candidates(&playbook), sets_of_up_to(2, &playbook));
        for cap in [1, 3, 7, 24] {
            finds_all(&Protocol::new(&playbook, capped(Rules::default(), cap)), &pairs);
        }
        for cap in [3, 24] {
            let protocol = Protocol::new(&playbook, capped(CONFIRMED, cap));
            assert_eq!(play(&protocol, sets.clone(), pairs.clone()).wrong, 0, "{}", playbook.title());
            finds_all(&Protocol::new(&playbook, capped(ANY, cap)), &sets);
        }
    }
}

#[test]
fn two_defectives_take_the_certified_strategy_whatever_the_rules() {
    let pools = |playbook: &Playbook, rules: Rules, pair: [u64; 2]| {
        let (protocol, mut pools) = (Protocol::new(playbook, rules), Vec::new());
        let mut search = Search::new(&protocol);
        while let Some(test) = search.test().cloned() {
            search.answer(test.pool.count(pair) as u64).unwrap();
            pools.extend((test.purpose == Purpose::Search).then_some(test.pool));
        }
        pools
    };
    let playbook = clique(24);
    for pair in pairs::all(&playbook.population) {
        let (mut position, mut certified) = (playbook.start(), Vec::new());
        while position.pair().is_none() {
            certified.push(position.pool());
            let outcome = qgt_engine::model::Outcome::ALL[position.pool().count(pair)];
            position = position.after(playbook.steps(), outcome);
        }
        for rules in [Rules::default(), ANY_CONFIRMED, capped(CONFIRMED, 24)] {
            assert_eq!(pools(&playbook, rules, pair), certified);
        }
    }
}

#[test]
fn pools_subtract_and_shorten_as_sets_do() {
    let pool = |set: Set| Pool::from_iter((0..6).filter(|item: &u64| set >> item & 1 == 1));
    for (first, second) in (0..64).cartesian_product(0..64) {
        assert_eq!(pool(first).without(&pool(second)), pool(first & !second));
        assert_eq!(pool(first).count_among(&pool(second)), u64::from((first & second).count_ones()));
        let most = second as usize % 8;
        assert_eq!(pool(first).first(most as u64), pool(first).items().take(most).collect());
    }
}
