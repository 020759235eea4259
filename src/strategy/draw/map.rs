//! A strategy as a directed acyclic graph of labelled nodes, one for each step, for `dot` and `svg`.

use std::collections::HashMap;

use itertools::Itertools;
use petgraph::graph::DiGraph;
use qgt_engine::model::{Budget, Outcome};
use qgt_engine::proof::{StepId, Strategy, Subject, Test};

use crate::error::{Error, Result};
use crate::formats::words::counted;
use crate::strategy::{Playbook, Steps};

/// The most nodes that are drawn.
pub const MAX_NODES: usize = 5000;
/// Longer lines of a label are cut short.
const MAX_LINE_CHARS: usize = 48;

/// What a drawing shows, before it is laid out.
pub struct Map {
    /// The subject and the budget.
    pub title: String,
    /// The first test on the named items.
    pub caption: String,
    /// Node 0 is the root.
    pub graph: DiGraph<Node, Link>,
}

/// One step of the strategy.
pub struct Node {
    /// The step of the certificate.
    pub step: StepId,
    /// The tests that are left.
    pub budget: Budget,
    /// The budget, then letters.
    pub id: String,
    /// Sets its shape and colour.
    pub kind: Kind,
    /// The pairs that it solves, as text.
    pub subject: String,
    /// Its test or its rule, as text.
    pub action: String,
    /// The continuations, in order: `~` marks reuse, `–` an end, and `…` one that is not drawn.
    pub next: String,
}

/// The kinds of node that are drawn differently.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A test on a clique.
    Clique,
    /// A test on a state or a graph.
    Test,
    /// A rule that stands for several tests, or none.
    Rule,
}

/// An arrow from a step to one that it cites.
#[derive(Clone, Copy)]
pub struct Link {
    /// What the step cites it for.
    pub role: Role,
    /// Whether the target's subject is the child itself, and not something that holds it.
    pub exact: bool,
}

/// What a step cites another for.
#[derive(Clone, Copy)]
pub enum Role {
    /// To go on after this outcome of its test.
    Outcome(usize),
    /// As a part of its rule, with a label for the arrow.
    Other(&'static str),
}

impl Role {
    /// The colour of the arrow.
    pub fn colour(self) -> &'static str {
        match self {
            Role::Outcome(outcome) => super::OUTCOME_COLOURS[outcome],
            Role::Other(_) => "#6b5b95",
        }
    }

    /// The text on the arrow.
    pub fn label(self) -> &'static str {
        match self {
            Role::Outcome(outcome) => ["0", "1", "2"][outcome],
            Role::Other(label) => label,
        }
    }
}

impl Kind {
    /// The colour of the box.
    pub fn fill(self) -> &'static str {
        match self {
            Kind::Clique => "#fdf0dc",
            Kind::Test => "#ffffff",
            Kind::Rule => "#eef1f5",
        }
    }
}

impl Map {
    /// The nodes that are fewer than `depth` links from the root.
    pub fn new(playbook: &Playbook, depth: Option<u32>) -> Result<Map> {
        let steps = playbook.steps();
        let (mut graph, mut indices, mut counts) = (DiGraph::new(), HashMap::new(), HashMap::new());
        let mut first_proofs = HashMap::new();
        for id in steps.strategies().filter(|&id| steps.resolve(id) == id) {
            first_proofs.entry((steps.get(id).0, steps.get(id).1)).or_insert(id);
        }
        // Steps with the same statement share a node. The root keeps its own, whose test the caption shows.
        let links = |step| {
            let shared = |(id, link)| (first_proofs[&(steps.get(id).0, steps.get(id).1)], link);
            links(steps, step).into_iter().map(move |link| link.map(shared))
        };
        let mut layer = vec![steps.resolve(playbook.step)];
        for drawn in 0..depth.unwrap_or(u32::MAX) {
            if layer.is_empty() {
                break;
            } else if indices.len() + layer.len() > MAX_NODES {
                let cause = format!("the drawing would have more than {MAX_NODES} nodes");
                return Err(Error::input(format!(
                    "{cause}; add --depth {drawn} or less, or use --format html"
                )));
            }
            for &step in &layer {
                let count = counts.entry(steps.get(step).0).or_insert(0);
                indices.insert(step, graph.add_node(node(playbook, step, *count)));
                *count += 1;
            }
            let targets = layer.iter().flat_map(|&step| links(step)).flatten().map(|(target, _)| target);
            layer = targets.filter(|target| !indices.contains_key(target)).unique().collect();
        }
        for index in graph.node_indices() {
            let mut next = Vec::new();
            for link in links(graph[index].step) {
                next.push(match link.map(|(step, link)| (indices.get(&step), link)) {
                    None => "–".to_owned(),
                    Some((None, _)) => "…".to_owned(),
                    Some((Some(&target), link)) => {
                        graph.add_edge(index, target, link);
                        format!("{}{}", if link.exact { "" } else { "~" }, graph[target].id)
                    }
                });
            }
            graph[index].next = next.join(" ");
        }
        let start = playbook.start();
        let caption = match start.mass() {
            0 | 1 => "No test is needed.".to_owned(),
            _ => format!("First pool: {}", shortened(&playbook.brief(&start.pool()).join(", "), 120)),
        };
        Ok(Map { title: playbook.title(), caption, graph })
    }
}

impl Node {
    /// The subject and the action, cut to a width that can be drawn.
    pub fn lines(&self) -> [String; 2] {
        [&self.subject, &self.action].map(|line| shortened(line, MAX_LINE_CHARS))
    }

    /// The first line of the label: its id, and where it leads.
    pub fn heading(&self) -> String {
        if self.next.is_empty() { self.id.clone() } else { format!("{} → {}", self.id, self.next) }
    }
}

fn node(playbook: &Playbook, step: StepId, count: usize) -> Node {
    let (budget, subject, by) = playbook.steps().get(step);
    let mut text = match subject {
        Subject::Parts(parts) if !parts.is_empty() => runs(parts.iter().map(|part| (part, ()))),
        _ => subject.to_string(),
    };
    let (kind, action) = match (subject, by) {
        (_, Strategy::Test { test: Test::Items(taken), .. }) => (Kind::Clique, format!("pool {taken}")),
        (Subject::Parts(parts), Strategy::Test { test: Test::Cut(cut), .. }) => {
            text = runs(parts.iter().zip(cut));
            (Kind::Test, format!("[{}]", runs(cut.iter().zip(parts))))
        }
        (_, Strategy::Test { test: Test::Vertices(vertices), .. }) => {
            let name = |&vertex: &u32| playbook.names.entry(vertex.into());
            (Kind::Test, format!("pool {}", vertices.iter().map(name).join(", ")))
        }
        (_, Strategy::Slots(_)) => (Kind::Rule, format!("stars in N({budget})")),
        (_, &Strategy::Blocks { outer, inner }) => {
            let [outer, inner] = [outer, inner].map(|id| playbook.steps().part(id));
            (Kind::Rule, format!("{outer} blocks of {inner}"))
        }
        (_, Strategy::Map { .. }) => (Kind::Rule, "by an edge map".to_owned()),
        _ => (Kind::Rule, counted(0, "test")),
    };
    Node {
        step,
        budget,
        id: format!("{budget}{}", letters(count)),
        kind,
        subject: text,
        action,
        next: String::new(),
    }
}

/// The continuations of a step. `None` is an outcome that leaves at most one pair, or only units.
fn links(steps: Steps, step: StepId) -> Vec<Option<(StepId, Link)>> {
    let other = |id, label| Some((steps.resolve(id), Link { role: Role::Other(label), exact: true }));
    match steps.get(step) {
        (_, subject, Strategy::Test { test, children }) => Vec::from(Outcome::ALL.map(|outcome| {
            let target = steps.resolve(children[outcome as usize]);
            let child = subject.child(test, outcome);
            if child.core().mass() <= 1 {
                return None;
            }
            let exact = steps.get(target).1.clone().canonical() == child;
            Some((target, Link { role: Role::Outcome(outcome as usize), exact }))
        })),
        (_, _, &Strategy::Blocks { outer, inner }) => vec![other(outer, "blocks"), other(inner, "then")],
        (_, _, &Strategy::Map { onto, .. }) => vec![other(onto, "map")],
        _ => Vec::new(),
    }
}

/// The first of each pair, with `^r` for r equal pairs in a row.
fn runs<A: PartialEq + std::fmt::Display, B: PartialEq>(pairs: impl Iterator<Item = (A, B)>) -> String {
    let run = |(count, (shown, _))| if count == 1 { format!("{shown}") } else { format!("{shown}^{count}") };
    pairs.dedup_with_count().map(run).join(",")
}

/// a, b, …, z, aa, ab, …
fn letters(count: usize) -> String {
    let last = char::from(b'a' + (count % 26) as u8);
    if count < 26 { last.into() } else { format!("{}{last}", letters(count / 26 - 1)) }
}

fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
