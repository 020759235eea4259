//! One offline page in which a reader clicks through a strategy.
//!
//! The page holds the strategy's steps and `walker.js`, which follows them as `crate::strategy` does,
//! so its size does not depend on the number of pairs.

use std::collections::BTreeMap;

use itertools::Itertools;
use qgt_engine::proof::{StepId, Strategy, Subject, Test};
use serde::Serialize;
use serde_json::{Value, json};

use crate::formats::escape;
use crate::formats::notation::Population;
use crate::input::plate::Plates;
use crate::strategy::{Names, Playbook};

/// The text of the page, which needs no other file.
pub fn write(playbook: &Playbook) -> String {
    let (steps, mut listed) = (playbook.steps(), BTreeMap::new());
    let root = steps.resolve(playbook.step);
    let mut pending = vec![root];
    while let Some(id) = pending.pop() {
        listed.entry(id.0).or_insert_with(|| step(playbook, id, &mut pending));
    }
    let names = match &playbook.names {
        Names::Numbers { first } => json!(first),
        Names::Given(_) => (0..playbook.population.items()).map(|item| playbook.names.entry(item)).collect(),
    };
    let data = json!({
        "budget": playbook.budget, "items": playbook.population.items(), "names": names,
        "start": population(&playbook.population), "root": root.0, "steps": listed,
        "plates": playbook.plates.as_ref().map(plates),
    });
    format!(
        include_str!("page.html"),
        title = escape::markup(&playbook.title()),
        style = include_str!("page.css"),
        data = escape::script(&data.to_string()),
        walker = include_str!("walker.js"),
        plate = include_str!("plate.js"),
        page = include_str!("page.js"),
    )
}

/// Each item's place is its plate, row and column.
fn plates(plates: &Plates) -> Value {
    let places = plates.places.iter().map(|&(plate, well)| (plate, well.row, well.column)).collect_vec();
    json!({"names": plates.names, "size": plates.size(), "places": places, "inNames": plates.is_in_names})
}

/// Adds the steps that it cites to `pending`.
fn step(playbook: &Playbook, id: StepId, pending: &mut Vec<StepId>) -> Value {
    let steps = playbook.steps();
    let mut cite = |id| {
        pending.push(steps.resolve(id));
        steps.resolve(id).0
    };
    let (budget, subject, by) = steps.get(id);
    let mut step = population(&subject.into());
    match by {
        Strategy::Given | Strategy::Edge | Strategy::Within(_) => {}
        Strategy::Test { test, children } => {
            step["children"] = json!(children.map(cite));
            step["test"] = match test {
                Test::Items(taken) => json!(taken),
                Test::Cut(cut) => runs(cut.iter().map(|pick| [pick.a, pick.b])),
                Test::Vertices(vertices) => json!(vertices),
            };
        }
        Strategy::Slots(slots) => {
            // A slot's number may be too large for a JSON number.
            step["slots"] = runs(slots.iter().map(u64::to_string));
            step["budget"] = json!(budget);
        }
        &Strategy::Blocks { outer, inner } => {
            step["blocks"] = json!([cite(outer), cite(inner)]);
            step["factors"] = json!([outer, inner].map(|id| [steps.part(id).n, steps.part(id).m]));
        }
        Strategy::Map { onto, vertices } => {
            step["onto"] = json!(cite(*onto));
            step["image"] = json!(vertices);
            // The images are vertices of this subject, even if `onto` now names a step on a larger one.
            let (_, target, _) = steps.get(*onto);
            if !matches!(target, Subject::Graph(_)) {
                step["target"] = population(&target.into());
            }
        }
    }
    step
}

fn population(population: &Population) -> Value {
    match population.subject() {
        Subject::Clique(items) => json!({"clique": items}),
        Subject::Parts(_) => json!({"parts": runs(population.shores().iter())}),
        Subject::Graph(edges) => json!({"edges": edges}),
    }
}

/// A list in which equal neighbours are written once, so that a repeated part costs nothing.
fn runs(values: impl Iterator<Item = impl PartialEq + Serialize>) -> Value {
    let run = |(times, value)| if times == 1 { json!(value) } else { json!({"times": times, "of": value}) };
    values.dedup_with_count().map(run).collect()
}
