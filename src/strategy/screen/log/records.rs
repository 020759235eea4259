//! The lines of a log. Each is one JSON object: a header, and then what happened, in order.

use itertools::Itertools;
use qgt_engine::control::Control;
use qgt_engine::model::words;
use qgt_engine::proof::{Certificate, Conclusion, StepId, Subject};
use serde::{Deserialize, Serialize};

use crate::certify;
use crate::error::{Error, Result};
use crate::formats::certificate;
use crate::formats::notation::Population;
use crate::formats::words::excerpt;
use crate::strategy::screen::protocol::Rules;
use crate::strategy::{Item, Names, Playbook, Pool};

/// How the first line starts.
pub const MAGIC: &str = r#"{"qgt_log":"#;
pub const VERSION: u64 = 1;

/// What the answers are about, and everything that decides the tests.
#[derive(Serialize, Deserialize)]
pub struct Header {
    qgt_log: u64,
    /// The candidate pairs, in the order of their items.
    state: String,
    #[serde(flatten)]
    pub rules: Rules,
    #[serde(skip_serializing_if = "Option::is_none")]
    names: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    wells: Option<Vec<String>>,
    /// The text of a certificate that claims the strategy. Another search might find another one.
    certificate: String,
}

impl Header {
    pub fn new(playbook: &Playbook, rules: Rules) -> Result<Header> {
        let bytes = certificate::to_bytes(&strategies_of(playbook), None).map_err(Error::failure)?;
        let certificate = String::from_utf8(bytes).map_err(Error::failure)?;
        let (state, names, wells) = (written(&playbook.population), names(playbook), wells(playbook));
        Ok(Header { qgt_log: VERSION, state, rules, names, wells, certificate })
    }

    /// How these candidate pairs differ from those of the log.
    pub fn other_state(&self, population: &Population) -> Option<String> {
        let state = written(population);
        (state != self.state)
            .then(|| format!("it is for {}, and this is {}", excerpt(&self.state), excerpt(&state)))
    }

    /// The first place in which these items differ from those of the log.
    pub fn other_items(&self, playbook: &Playbook) -> Option<String> {
        let difference =
            |what: &str, logged: &Option<Vec<String>>, now: Option<Vec<String>>| match (logged, now) {
                (None, None) => None,
                (Some(_), None) => Some(format!("it has a {what} for each item, and this run has none")),
                (None, Some(_)) => Some(format!("it has no {what}s, and this run has")),
                (Some(logged), Some(now)) => {
                    let at = (0..logged.len().max(now.len())).find(|&at| logged.get(at) != now.get(at))?;
                    let [logged, now] =
                        [logged, &now].map(|list| excerpt(list.get(at).map_or("", String::as_str)));
                    Some(format!("the {what} of item {} is `{logged}` there, and `{now}` here", at + 1))
                }
            };
        difference("name", &self.names, names(playbook))
            .or_else(|| difference("well", &self.wells, wells(playbook)))
    }

    /// Verifies the strategy, and that it is one for this population. `name` is what messages call the log.
    pub fn playbook(&self, name: &str, population: &Population, control: &Control) -> Result<Playbook> {
        let (name, bytes) = (format!("the strategy in {name}"), self.certificate.as_bytes());
        certify::check(&name, bytes, control)?;
        let steps = certificate::read(bytes).map_err(|cause| Error::input(format!("{name}, {cause}")))?;
        let mut playbook = Playbook::choose(steps, None)?;
        let (budget, subject, _) = playbook.steps().get(playbook.step);
        if population.mass() > words(budget) || !population.subject().core().is_inside(subject) {
            return Err(Error::input(format!("{name} is not one for {}", excerpt(&self.state))));
        }
        (playbook.population, playbook.names) = (population.clone(), Names::Numbers { first: 1 });
        Ok(playbook)
    }
}

/// The `yes` steps alone. They keep their order, so each choice among them falls as it does in the playbook.
fn strategies_of(playbook: &Playbook) -> Certificate {
    let kept = playbook.steps().strategies().collect_vec();
    let renumbered = |id: StepId| StepId(kept.partition_point(|&earlier| earlier < id) as u32);
    let mut steps = kept.iter().map(|id| playbook.steps().0[id.index()].clone()).collect_vec();
    steps.iter_mut().flat_map(|step| step.citations_mut()).for_each(|id| *id = renumbered(*id));
    Certificate {
        steps,
        conclusions: vec![Conclusion::Claim(renumbered(playbook.step))],
        ..Certificate::default()
    }
}

fn written(population: &Population) -> String {
    match population.subject() {
        Subject::Clique(_) => population.to_string(),
        Subject::Parts(_) => population.shores().iter().map(|(n, m)| format!("{n}:{m}")).join(","),
        Subject::Graph(edges) => {
            format!("the graph {}", edges.iter().map(|(u, v)| format!("{u}-{v}")).join(","))
        }
    }
}

fn names(playbook: &Playbook) -> Option<Vec<String>> {
    if let Names::Given(names) = &playbook.names { Some(names.clone()) } else { None }
}

fn wells(playbook: &Playbook) -> Option<Vec<String>> {
    (0..playbook.population.items()).map(|item| playbook.well(item)).collect()
}

/// A line after the header.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Event {
    Answer(Answer),
    /// The answer to this test, which was the last, is taken back.
    Undo {
        undo: usize,
    },
    /// From here on the result has to be confirmed.
    Confirm {
        confirm: bool,
    },
}

/// A test that was made.
#[derive(Serialize, Deserialize)]
pub struct Answer {
    pub test: usize,
    pub answer: u64,
    /// Items count from 1, and a range includes both its ends.
    pub ranges: Vec<[Item; 2]>,
    /// The same items by name, for people.
    #[serde(skip_serializing_if = "Option::is_none")]
    pool: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    well_ranges: Option<Vec<String>>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub simulated: bool,
}

impl Answer {
    pub fn new(test: usize, pool: &Pool, answer: u64, playbook: &Playbook, simulated: bool) -> Answer {
        let is_named = matches!(playbook.names, Names::Given(_));
        let names =
            is_named.then(|| pool.items().map(|item| playbook.names.name(item).into_owned()).collect());
        let well_ranges = playbook.well_ranges(pool);
        Answer { test, answer, ranges: pool.positions(), pool: names, well_ranges, simulated }
    }
}
