//! The first test of a verified strategy.

use std::cmp::Reverse;

use itertools::Itertools;
use qgt_engine::model::Outcome;
use qgt_engine::proof::{Certificate, Conclusion, Step, StepId, Strategy, Subject, Test};
use qgt_engine::search::MAX_SEARCHED_PARTS;
use serde::Serialize;

use crate::formats::tested::Tested;
use crate::strategy::Playbook;

/// A test and its children, as reports write them.
#[derive(Clone, Debug, Serialize)]
pub struct ShownTest {
    pub test: String,
    /// The names of the pooled vertices, if they have names.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<String>,
    /// By outcome.
    pub children: [String; 3],
}

impl ShownTest {
    /// Requires a test that suits the subject.
    pub fn of(subject: &Subject, test: &Test) -> ShownTest {
        let children = Outcome::ALL.map(|outcome| subject.child(test, outcome).to_string());
        ShownTest { test: test.to_string(), names: Vec::new(), children }
    }
}

/// The names that a certificate has for the vertices of a test.
pub fn pooled_names(certificate: &Certificate, test: &Test) -> Vec<String> {
    let Test::Vertices(vertices) = test else { return Vec::new() };
    vertices.iter().filter_map(|&vertex| certificate.names.get(vertex as usize).cloned()).collect()
}

/// The test that a `yes` step starts with, on its subject in canonical order. There is none if the subject has
/// at most one pair. None is found if it may stand in another file, or has to be worked out for very many parts.
pub fn first_test(certificate: &Certificate, id: StepId) -> Option<Tested> {
    let Step::Solvable { subject, by, .. } = certificate.steps.get(id.index())? else { return None };
    if subject.mass() <= 1 {
        return None;
    } else if let Strategy::Test { test, .. } = by {
        return Some(in_canonical_order(subject, test));
    }
    let steps = &certificate.steps[..=id.index()];
    let is_elsewhere = |step: &Step| matches!(step, Step::Solvable { by: Strategy::Given, .. });
    let is_large = matches!(subject.core(), Subject::Parts(parts) if parts.len() > MAX_SEARCHED_PARTS);
    if is_large || steps.iter().any(is_elsewhere) {
        return None;
    }
    // The other rules only imply a test, which following the strategy works out.
    let alone = Certificate {
        steps: steps.to_vec(),
        conclusions: vec![Conclusion::Claim(id)],
        ..Certificate::default()
    };
    let start = Playbook::choose(alone, None).ok()?.start();
    let on_vertices = || Test::Vertices(start.pool().items().map(|item| item as u32).collect());
    Some(start.tested().unwrap_or_else(|| in_canonical_order(subject, &on_vertices())))
}

/// The same test on the subject in canonical order.
pub fn in_canonical_order(subject: &Subject, test: &Test) -> Tested {
    let test = match (subject, test) {
        (Subject::Parts(parts), Test::Cut(cut)) => {
            let sorted = parts.iter().zip(cut).sorted_by_key(|(part, _)| Reverse((part.mass(), part.n)));
            Test::Cut(sorted.map(|(_, &pick)| pick).collect())
        }
        _ => test.clone(),
    };
    Tested { subject: subject.clone().canonical(), test }
}
