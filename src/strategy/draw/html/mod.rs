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
use crate::formats::words::{counted, excerpt};
use crate::input::plate::Plates;
use crate::strategy::{Names, Playbook};

const STYLES: [&str; 2] = [include_str!("page.css"), include_str!("print.css")];
/// They share one scope. `page.js` comes last, since it starts the page.
const SCRIPTS: [&str; 9] = [
    include_str!("walker.js"),
    include_str!("search.js"),
    include_str!("address.js"),
    include_str!("text.js"),
    include_str!("plate.js"),
    include_str!("verdict.js"),
    include_str!("record.js"),
    include_str!("view.js"),
    include_str!("page.js"),
];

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
        title = escape::markup(&title(playbook)),
        strategy = escape::markup(&playbook.title()),
        style = STYLES.concat(),
        data = escape::script(&data.to_string()),
        script = SCRIPTS.join("\n"),
    )
}

/// Names the list by what it holds: `96 items, Ada to Zoe, on plate P1`.
fn title(playbook: &Playbook) -> String {
    let items = playbook.population.items();
    let span = |first: &str, last: &str| format!("{} to {}", excerpt(first), excerpt(last));
    let mut clauses = vec![counted(items, "item")];
    if items > 1 {
        clauses.push(span(&playbook.names.entry(0), &playbook.names.entry(items - 1)));
    }
    match playbook.plates.as_ref().map(|plates| &plates.names[..]) {
        Some([only]) if !only.is_empty() => clauses.push(format!("on plate {}", excerpt(only))),
        Some(all @ [first, .., last]) => {
            clauses.push(format!("on {} plates, {}", all.len(), span(first, last)))
        }
        _ => {}
    }
    clauses.join(", ")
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
