//! Answering the tests of a strategy for chosen defectives, as `--simulate` does.

use itertools::Itertools;
use qgt_engine::control::Control;
use qgt_engine::model::Outcome;
use serde::Serialize;

use super::screen::{Next, Protocol, Search};
use super::{Item, Names, Playbook, Pool, Position, Steps, pairs};
use crate::error::{Error, Result};
use crate::formats::words::excerpt;

const MAX_PAIRS: usize = 20_000_000;
/// So many pairs are held at a time.
const BATCH: usize = 1 << 19;

/// The defectives to answer for.
pub enum Suspects {
    /// So many random pairs, or else all of them.
    Many(Option<usize>),
    /// One set, of any size.
    One(Pool),
}

impl Suspects {
    /// Reads `all`, a count, `none`, or names with commas between them.
    pub fn parse(text: &str, playbook: &Playbook) -> Result<Suspects> {
        let mass = playbook.population.mass();
        match text.parse::<usize>() {
            Ok(count @ 1..=MAX_PAIRS) => Ok(Suspects::Many(Some(count))),
            Ok(_) => Err(Error::input(format!(
                "--simulate takes from 1 to {MAX_PAIRS} random pairs; `none` is no defective, and `{text},` is one item"
            ))),
            Err(_) if text.is_empty() || text.eq_ignore_ascii_case("none") => {
                Ok(Suspects::One(Pool::default()))
            }
            Err(_) if !text.eq_ignore_ascii_case("all") => named_set(playbook, text).map(Suspects::One),
            Err(_) if mass > MAX_PAIRS as u128 => Err(Error::input(format!(
                "--simulate all replays at most {MAX_PAIRS} pairs, and there are {mass}; --simulate 10000 replays a sample"
            ))),
            Err(_) => Ok(Suspects::Many(None)),
        }
    }
}

/// Names with commas between them, and perhaps one at the end. A name may hold commas itself, so the text may have
/// several readings. A single reading as a pair goes before all others.
fn named_set(playbook: &Playbook, text: &str) -> Result<Pool> {
    let find = |name: &str| playbook.names.find(name.trim(), playbook.population.items());
    let refused = |cause: &str| {
        Error::input(format!(
            "--simulate takes `all`, a number, `none`, or different items with commas between them, and `{}` {cause}",
            excerpt(text)
        ))
    };
    let commas = text.match_indices(',').map(|(at, _)| at).collect_vec();
    let pairs = commas.iter().filter_map(|&at| Some(vec![find(&text[..at])?, find(&text[at + 1..])?]));
    let mut readings = pairs.collect_vec();
    if readings.is_empty() {
        let most_commas = match &playbook.names {
            Names::Numbers { .. } => 0,
            Names::Given(names) => names.iter().map(|name| name.matches(',').count()).max().unwrap_or(0),
        };
        readings = two_readings(text, most_commas, find);
    }
    match &readings[..] {
        [] => Err(refused("is none of these")),
        [items] if items.iter().all_unique() => Ok(items.iter().copied().collect()),
        [_] => Err(refused("names an item twice")),
        _ => Err(refused("can be read in two ways, since some names hold commas")),
    }
}

/// At most two ways to read the text as a list, in which no name has more than `most_commas`.
fn two_readings(text: &str, most_commas: usize, find: impl Fn(&str) -> Option<Item>) -> Vec<Vec<Item>> {
    let words = text.split(',').collect_vec();
    // Entry n has the readings of the first n words.
    let mut readings = vec![vec![Vec::new()]];
    for end in 1..=words.len() {
        let starts = end.saturating_sub(most_commas + 1)..end;
        let last_names = starts.filter_map(|start| Some((start, find(&words[start..end].join(","))?)));
        let longer = last_names.flat_map(|(start, item)| {
            readings[start].iter().map(move |earlier| [earlier, &[item][..]].concat())
        });
        readings.push(longer.take(2).collect());
    }
    let ends = if text.ends_with(',') { 2 } else { 1 };
    readings.into_iter().rev().take(ends).flatten().take(2).collect()
}

/// How many tests it took to identify some pairs.
#[derive(Serialize)]
pub struct Simulation {
    k: u64,
    pub pairs: u64,
    pub most_tests: usize,
    pub mean_tests: f64,
    /// Entry t is the number of pairs that took exactly t tests.
    pub pairs_by_tests: Vec<u64>,
}

/// A point of a search that can be replayed.
trait Replayed: Sized {
    /// The next pool, unless the search is over.
    fn next_pool(&self) -> Option<Pool>;
    /// The pair that the search has ended with.
    fn named_pair(&self) -> Option<[Item; 2]>;
    /// `None` if the answer is refused.
    fn answered(&self, outcome: Outcome) -> Option<Self>;
}

impl Replayed for (Steps<'_>, Position) {
    fn next_pool(&self) -> Option<Pool> {
        (self.1.mass() > 1).then(|| self.1.pool())
    }

    fn named_pair(&self) -> Option<[Item; 2]> {
        self.1.pair()
    }

    fn answered(&self, outcome: Outcome) -> Option<Self> {
        Some((self.0, self.1.after(self.0, outcome)))
    }
}

impl Replayed for Search<'_> {
    fn next_pool(&self) -> Option<Pool> {
        self.test().map(|test| test.pool.clone())
    }

    fn named_pair(&self) -> Option<[Item; 2]> {
        let Next::Found(found) = self.next() else { return None };
        found.items().collect_array()
    }

    fn answered(&self, outcome: Outcome) -> Option<Self> {
        let mut search = self.clone();
        search.answer(outcome as u64).ok().map(|()| search)
    }
}

/// Replays the playbook's own strategy for a sample of this size, or else for every pair. Requires a pair.
pub fn simulate(playbook: &Playbook, sample: Option<usize>, control: &Control) -> Result<Simulation> {
    let histogram = replay(playbook, chosen_pairs(playbook, sample), control)?;
    Ok(Simulation::of(playbook.budget.into(), histogram))
}

/// The same under any rules.
pub fn simulate_under(protocol: &Protocol, sample: Option<usize>, control: &Control) -> Result<Simulation> {
    if protocol.rules.is_plain() {
        return simulate(protocol.playbook, sample, control);
    }
    let (pairs, budget) = (chosen_pairs(protocol.playbook, sample), protocol.worst_case(2));
    Ok(Simulation::of(budget, replay_from(&Search::new(protocol), budget, pairs, control)?))
}

fn chosen_pairs(playbook: &Playbook, sample: Option<usize>) -> Box<dyn Iterator<Item = [Item; 2]> + '_> {
    match sample {
        Some(count) => Box::new(pairs::sample(&playbook.population, count).into_iter()),
        None => pairs::all(&playbook.population),
    }
}

impl Simulation {
    fn of(k: u64, pairs_by_tests: Vec<u64>) -> Simulation {
        let pairs = pairs_by_tests.iter().sum();
        let tests: u64 = (0..).zip(&pairs_by_tests).map(|(tests, pairs)| tests * pairs).sum();
        let (most_tests, mean_tests) = (pairs_by_tests.len() - 1, tests as f64 / pairs as f64);
        Simulation { k, pairs, most_tests, mean_tests, pairs_by_tests }
    }
}

/// Answers the tests truthfully for each pair, and counts the pairs by the tests that they took. Fails unless every
/// pair is named within the budget.
pub(super) fn replay(
    playbook: &Playbook,
    pairs: impl IntoIterator<Item = [Item; 2]>,
    control: &Control,
) -> Result<Vec<u64>> {
    replay_from(&(playbook.steps(), playbook.start()), playbook.budget.into(), pairs, control)
}

fn replay_from(
    start: &(impl Replayed + Clone),
    budget: u64,
    pairs: impl IntoIterator<Item = [Item; 2]>,
    control: &Control,
) -> Result<Vec<u64>> {
    let mut histogram = Vec::new();
    for batch in &pairs.into_iter().chunks(BATCH) {
        replay_batch(start.clone(), budget, batch.collect(), &mut histogram, control)?;
    }
    Ok(histogram)
}

/// Pairs with the same answers so far share the work.
fn replay_batch(
    start: impl Replayed,
    budget: u64,
    pairs: Vec<[Item; 2]>,
    histogram: &mut Vec<u64>,
    control: &Control,
) -> Result<()> {
    let missed = |pair: [Item; 2]| {
        Error::failure(format!("the strategy misses the pair of items {} and {}", pair[0] + 1, pair[1] + 1))
    };
    let mut pending = vec![(start, 0, pairs)];
    while let Some((point, tests, pairs)) = pending.pop() {
        control.check()?;
        let Some(pool) = point.next_pool().filter(|_| (tests as u64) < budget) else {
            if let Some(&pair) = pairs.iter().find(|&&pair| point.named_pair() != Some(pair)) {
                return Err(missed(pair));
            }
            histogram.resize(histogram.len().max(tests + 1), 0);
            histogram[tests] += pairs.len() as u64;
            continue;
        };
        let mut groups: [Vec<[Item; 2]>; 3] = Default::default();
        pairs.into_iter().for_each(|pair| groups[pool.count(pair)].push(pair));
        for (outcome, group) in Outcome::ALL.into_iter().zip(groups).filter(|(_, group)| !group.is_empty()) {
            pending.push((point.answered(outcome).ok_or_else(|| missed(group[0]))?, tests + 1, group));
        }
    }
    Ok(())
}

/// Refuses a pair that the rules take to be impossible and would never notice.
pub fn check_candidate(protocol: &Protocol, defectives: &Pool, control: &Control) -> Result<()> {
    let is_assumed = !protocol.rules.confirm && !protocol.rules.any_count;
    match defectives
        .items()
        .collect_array()
        .filter(|_| is_assumed)
        .map(|pair| replay(protocol.playbook, [pair], control))
    {
        Some(Err(Error::Failure(_))) => {
            Err(Error::input("--simulate: those two items are not one of the candidate pairs"))
        }
        other => other.transpose().map(drop),
    }
}
