//! The items, and the pairs of them that may be defective before any test.

use std::fmt;

use itertools::Itertools;
use qgt_engine::model::Part;
use qgt_engine::proof::Subject;

use super::biclique::{Biclique, Item};
use crate::console::counted;
use crate::notation::{Problem, Written};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Population {
    Clique(u32),
    /// Items are numbered shore after shore, in the order written.
    Shores(Vec<(u32, u32)>),
    Graph(Vec<(u32, u32)>),
}

impl Population {
    pub fn items(&self) -> u64 {
        match self {
            Population::Clique(items) => u64::from(*items),
            Population::Shores(shores) => shores.iter().map(|&(n, m)| u64::from(n + m)).sum(),
            Population::Graph(edges) => edges.iter().map(|&(_, v)| u64::from(v) + 1).max().unwrap_or(0),
        }
    }

    pub fn mass(&self) -> u128 {
        match self {
            Population::Clique(items) => Problem::Clique(*items).mass(),
            Population::Shores(shores) => shores.iter().map(|&(n, m)| u128::from(n) * u128::from(m)).sum(),
            Population::Graph(edges) => edges.len() as u128,
        }
    }

    /// The same without item numbers; a graph has no such form.
    pub fn problem(&self) -> Option<Problem> {
        match self {
            Population::Clique(items) => Some(Problem::Clique(*items)),
            Population::Shores(shores) => {
                Some(Problem::State(shores.iter().filter_map(|&(n, m)| Part::new(n, m)).collect()))
            }
            Population::Graph(_) => None,
        }
    }

    /// Every candidate pair, lower item first.
    pub fn pairs(&self) -> Box<dyn Iterator<Item = [Item; 2]> + '_> {
        match self {
            Population::Clique(items) => Box::new(
                (0..Item::from(*items)).flat_map(|second| (0..second).map(move |first| [first, second])),
            ),
            Population::Shores(shores) => Box::new(
                Biclique::side_by_side(shores.iter().copied())
                    .into_iter()
                    .flat_map(|Biclique([first, second])| first.cartesian_product(second).map(Into::into)),
            ),
            Population::Graph(edges) => Box::new(edges.iter().map(|&(u, v)| [u.into(), v.into()])),
        }
    }

    /// `count` candidate pairs, each drawn uniformly, the same on every run. Requires a pair.
    pub fn sample(&self, count: usize) -> Vec<[Item; 2]> {
        let mut random = fastrand::Rng::with_seed(0);
        match self {
            Population::Clique(items) => {
                let distinct = std::iter::repeat_with(|| [(); 2].map(|()| random.u64(..Item::from(*items))));
                distinct.filter(|[first, second]| first < second).take(count).collect()
            }
            Population::Shores(shores) => {
                let parts = Biclique::side_by_side(shores.iter().copied());
                let mut total = 0;
                let mut ends = Vec::new();
                for part in &parts {
                    total += part.mass();
                    ends.push(total);
                }
                let draw = || {
                    let rank = random.u128(..total);
                    parts[ends.partition_point(|&end| end <= rank)].0.clone().map(|shore| random.u64(shore))
                };
                std::iter::repeat_with(draw).take(count).collect()
            }
            Population::Graph(edges) => (0..count)
                .map(|_| edges[random.usize(..edges.len())])
                .map(|(u, v)| [u.into(), v.into()])
                .collect(),
        }
    }
}

impl From<&Subject> for Population {
    fn from(subject: &Subject) -> Population {
        match subject {
            Subject::Clique(items) => Population::Clique(*items),
            Subject::Parts(parts) => Population::Shores(parts.iter().map(|part| (part.n, part.m)).collect()),
            Subject::Graph(edges) => Population::Graph(edges.clone()),
        }
    }
}

impl From<Written> for Population {
    fn from(written: Written) -> Population {
        match written {
            Written::Clique(items) => Population::Clique(items),
            Written::Pairs(shores) => Population::Shores(shores),
        }
    }
}

impl fmt::Display for Population {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.problem() {
            Some(problem) => problem.fmt(f),
            None => write!(f, "a graph with {}", counted(self.mass(), "edge")),
        }
    }
}
