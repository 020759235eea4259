//! A strategy as a JSON tree on the items themselves, in the words of `qgt play --json`.

use std::borrow::Cow;

use qgt_engine::control::Control;
use qgt_engine::model::{Budget, Outcome};
use qgt_engine::proof::Test;
use serde::Serialize;
use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::strategy::{Item, Playbook, Position};

/// The most pairs for which the whole tree is written.
const MAX_PAIRS: u128 = 1_000_000;
/// The longest text that is written.
const MAX_BYTES: usize = 256 << 20;

#[derive(Serialize)]
struct Heading<'a> {
    state: String,
    k: Budget,
    items: u64,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
}

/// A node without its children. Positions count from 1, and a range includes both its ends.
#[derive(Default, Serialize)]
struct Node<'a> {
    pairs: u128,
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cut: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pool: Option<Vec<Cow<'a, str>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ranges: Option<Vec<[Item; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pair: Option<[Cow<'a, str>; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    positions: Option<[Item; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    wells: Option<Vec<String>>,
}

/// One line of JSON, with at most `depth` tests on each branch.
pub fn write(playbook: &Playbook, depth: Option<u32>, control: &Control) -> Result<String> {
    let (population, depth) = (&playbook.population, depth.unwrap_or(playbook.budget));
    if depth >= playbook.budget && population.mass() > MAX_PAIRS {
        return Err(too_large(format!("{MAX_PAIRS} pairs")));
    }
    let (state, items) = (population.to_string(), population.items());
    let mut tree = Tree { playbook, control, text: String::new() };
    tree.open(&Heading { state, k: playbook.budget, items, notes: &playbook.notes })?;
    tree.text += ",\"tree\":";
    tree.add(&playbook.start(), depth)?;
    Ok(tree.text + "}\n")
}

/// The text so far. It is written as the tree is walked, so that its size is known at each node.
struct Tree<'a> {
    playbook: &'a Playbook,
    control: &'a Control,
    text: String,
}

impl Tree<'_> {
    fn add(&mut self, position: &Position, depth: u32) -> Result<()> {
        self.control.check()?;
        let node = Node::at(self.playbook, position, depth > 0);
        self.open(&node)?;
        if node.pool.is_some() {
            let separators = [",\"outcomes\":[", ",", ","];
            for ((outcome, mass), separator) in
                Outcome::ALL.into_iter().zip(position.masses()).zip(separators)
            {
                self.text += separator;
                match mass {
                    0 => self.text += "null",
                    _ => self.add(&position.after(self.playbook.steps(), outcome), depth - 1)?,
                }
            }
            self.text += "]";
        }
        self.text += "}";
        Ok(())
    }

    /// Writes an object without its closing brace.
    fn open(&mut self, fields: &impl Serialize) -> Result<()> {
        self.text += &serde_json::to_string(fields).map_err(Error::failure)?;
        self.text.pop();
        if self.text.len() > MAX_BYTES { Err(too_large(format!("{} MiB", MAX_BYTES >> 20))) } else { Ok(()) }
    }
}

impl<'a> Node<'a> {
    fn at(playbook: &'a Playbook, position: &Position, with_test: bool) -> Node<'a> {
        let mut node = Node { pairs: position.mass(), ..Node::default() };
        if let Some(pair) = position.pair() {
            node.pair = Some(pair.map(|item| playbook.names.name(item)));
            node.positions = Some(pair.map(|item| item + 1));
            node.wells = pair.into_iter().map(|item| playbook.well(item)).collect();
        } else if node.pairs > 1 {
            let tested = position.tested();
            node.state = tested.as_ref().map(|tested| tested.subject.to_string());
            if with_test {
                let pool = position.pool();
                node.cut = tested.and_then(|tested| cut(&tested.test));
                node.pool = Some(pool.items().map(|item| playbook.names.name(item)).collect());
                node.ranges = Some(pool.positions());
                node.wells = pool.items().map(|item| playbook.well(item)).collect();
            }
        }
        node
    }
}

/// How many items a test takes: of a clique, or of each shore of each part.
fn cut(test: &Test) -> Option<Value> {
    match test {
        Test::Items(taken) => Some(json!(taken)),
        Test::Cut(cut) => Some(cut.iter().map(|pick| json!([pick.a, pick.b])).collect()),
        Test::Vertices(_) => None,
    }
}

fn too_large(limit: String) -> Error {
    Error::input(format!("the JSON would have more than {limit}; a small --depth gives its first tests"))
}
