//! A test on a subject, and the one place that works out what it leaves.

use std::fmt;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Subject;
use crate::model::{Outcome, Part, Pick, child_parts};

/// The pool of one test, in the form that suits its subject.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Test {
    /// How many items of a clique are pooled.
    Items(u32),
    /// One pick for each part, in the subject's order.
    Cut(Vec<Pick>),
    /// The pooled vertices of a graph.
    Vertices(Vec<u32>),
}

/// As a certificate writes it: `23`, `9:3,4:4` or `0,2,5`, and `-` for an empty list.
impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Test::Items(count) => count.fmt(f),
            Test::Cut(picks) if !picks.is_empty() => picks.iter().format(",").fmt(f),
            Test::Vertices(vertices) if !vertices.is_empty() => vertices.iter().format(",").fmt(f),
            Test::Cut(_) | Test::Vertices(_) => f.write_str("-"),
        }
    }
}

impl Subject {
    /// The pairs that stay candidates when `test` gives `outcome`, in canonical order.
    ///
    /// # Panics
    ///
    /// If the test does not suit the subject. Whoever reads a test from a file checks that first.
    pub fn child(&self, test: &Test, outcome: Outcome) -> Subject {
        let child = match (self, test) {
            (&Subject::Clique(items), &Test::Items(taken)) => match outcome {
                Outcome::Zero => Subject::Clique(items - taken),
                Outcome::One => Subject::Parts(Vec::from_iter(Part::new(taken, items - taken))),
                Outcome::Two => Subject::Clique(taken),
            },
            (Subject::Parts(parts), Test::Cut(cut)) => {
                Subject::Parts(child_parts(parts, cut, outcome).collect())
            }
            (Subject::Graph(edges), Test::Vertices(pool)) => {
                let pool: FxHashSet<&u32> = pool.iter().collect();
                let ends_pooled =
                    |(u, v): &(u32, u32)| u8::from(pool.contains(u)) + u8::from(pool.contains(v));
                Subject::Graph(
                    edges.iter().copied().filter(|edge| ends_pooled(edge) == outcome as u8).collect(),
                )
            }
            _ => panic!("the test does not suit its subject"),
        };
        child.canonical()
    }
}
