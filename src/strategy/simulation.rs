//! Answering the tests of a strategy for chosen pairs, as `--simulate` does.

use itertools::Itertools;
use qgt_engine::control::Control;
use qgt_engine::model::{Budget, Outcome};
use serde::Serialize;

use super::{Item, Playbook, Position, Session, pairs};
use crate::error::{Error, Result};
use crate::formats::words::excerpt;

const MAX_PAIRS: usize = 20_000_000;
/// So many pairs are held at a time.
const BATCH: usize = 1 << 19;

/// The pairs to answer for.
pub enum Suspects {
    /// So many random pairs, or else all of them.
    Many(Option<usize>),
    /// One pair, lower item first.
    One([Item; 2]),
}

impl Suspects {
    /// Reads `all`, a count, or two names.
    pub fn parse(text: &str, playbook: &Playbook) -> Result<Suspects> {
        let mass = playbook.population.mass();
        match text.parse::<usize>() {
            Ok(count @ 1..=MAX_PAIRS) => Ok(Suspects::Many(Some(count))),
            Ok(_) => Err(Error::input(format!("--simulate takes from 1 to {MAX_PAIRS} random pairs"))),
            Err(_) if !text.eq_ignore_ascii_case("all") => named_pair(playbook, text).map(Suspects::One),
            Err(_) if mass > MAX_PAIRS as u128 => Err(Error::input(format!(
                "--simulate all replays at most {MAX_PAIRS} pairs, and there are {mass}; --simulate 10000 replays a sample"
            ))),
            Err(_) => Ok(Suspects::Many(None)),
        }
    }
}

/// Two names with a comma between them. A name may hold commas itself.
fn named_pair(playbook: &Playbook, text: &str) -> Result<[Item; 2]> {
    let find = |name: &str| playbook.names.find(name.trim(), playbook.population.items());
    let readings =
        text.match_indices(',').filter_map(|(at, _)| Some([find(&text[..at])?, find(&text[at + 1..])?]));
    match readings.exactly_one() {
        Ok([first, second]) if first != second => Ok([first.min(second), first.max(second)]),
        _ => Err(Error::input(format!(
            "--simulate takes `all`, a number, or two different items with a comma between them, and `{}` is none of these",
            excerpt(text)
        ))),
    }
}

/// How many tests it took to identify some pairs.
#[derive(Serialize)]
pub struct Simulation {
    k: Budget,
    pub pairs: u64,
    pub most_tests: usize,
    pub mean_tests: f64,
    /// Entry t is the number of pairs that took exactly t tests.
    pub pairs_by_tests: Vec<u64>,
}

/// Replays a sample of this size, or else every pair. Requires a pair.
pub fn simulate(playbook: &Playbook, sample: Option<usize>, control: &Control) -> Result<Simulation> {
    let pairs_by_tests = match sample {
        Some(count) => replay(playbook, pairs::sample(&playbook.population, count), control),
        None => replay(playbook, pairs::all(&playbook.population), control),
    }?;
    let pairs = pairs_by_tests.iter().sum();
    let tests: u64 = (0..).zip(&pairs_by_tests).map(|(tests, pairs)| tests * pairs).sum();
    let (most_tests, mean_tests) = (pairs_by_tests.len() - 1, tests as f64 / pairs as f64);
    Ok(Simulation { k: playbook.budget, pairs, most_tests, mean_tests, pairs_by_tests })
}

/// Answers the tests truthfully for each pair, and counts the pairs by the tests that they took. Fails unless every
/// pair is named within the budget.
pub(super) fn replay(
    playbook: &Playbook,
    pairs: impl IntoIterator<Item = [Item; 2]>,
    control: &Control,
) -> Result<Vec<u64>> {
    let mut histogram = Vec::new();
    for batch in &pairs.into_iter().chunks(BATCH) {
        replay_batch(playbook, batch.collect(), &mut histogram, control)?;
    }
    Ok(histogram)
}

/// Pairs with the same answers so far share the work.
fn replay_batch(
    playbook: &Playbook,
    pairs: Vec<[Item; 2]>,
    histogram: &mut Vec<u64>,
    control: &Control,
) -> Result<()> {
    let mut pending: Vec<(Position, Budget, Vec<[Item; 2]>)> = vec![(playbook.start(), 0, pairs)];
    while let Some((position, tests, pairs)) = pending.pop() {
        control.check()?;
        if position.mass() <= 1 || tests == playbook.budget {
            if let Some([first, second]) = pairs.iter().find(|&&pair| position.pair() != Some(pair)) {
                let (first, second) = (first + 1, second + 1);
                return Err(Error::failure(format!(
                    "the strategy misses the pair of items {first} and {second}"
                )));
            }
            histogram.resize(histogram.len().max(tests as usize + 1), 0);
            histogram[tests as usize] += pairs.len() as u64;
            continue;
        }
        let pool = position.pool();
        let mut groups: [Vec<[Item; 2]>; 3] = Default::default();
        pairs.into_iter().for_each(|pair| groups[pool.count(pair)].push(pair));
        for (outcome, group) in Outcome::ALL.into_iter().zip(groups).filter(|(_, group)| !group.is_empty()) {
            pending.push((position.after(playbook.steps(), outcome), tests + 1, group));
        }
    }
    Ok(())
}

/// The answers that the tests get when `pair` is defective.
pub fn answers_for(playbook: &Playbook, pair: [Item; 2]) -> Result<Vec<u8>> {
    let mut session = Session::new(playbook);
    while session.answer(Outcome::ALL[session.position.pool().count(pair)]).is_ok() {}
    if session.position.pair() != Some(pair) {
        return Err(Error::input("--simulate: those two items are not one of the candidate pairs"));
    }
    Ok(session.answers())
}
