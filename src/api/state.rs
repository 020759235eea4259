//! The candidate pairs that a question is about.

use std::fmt;
use std::str::FromStr;

use qgt_engine::proof::Subject;
use serde::Serialize;

use super::error::{Error, Result};
use crate::formats::notation::{MAX_WRITTEN_PARTS, MAX_WRITTEN_SHORE, Population};
use crate::input::graphs::MAX_EDGES;

/// The pairs of items that may be the defective one: a clique, a union of bicliques, or a graph.
///
/// It parses from the notation of the command line, such as `K38`, `K95,94`, `16:12,17:10` or `F(8,7,4^2)`.
/// Items are numbered from 0, shore after shore in the order written.
///
/// ```
/// let state: qgt::State = "2:3,2:1,2:1".parse()?;
/// assert_eq!((state.to_string(), state.items(), state.pairs()), ("3:2,2:1^2".to_owned(), 11, 10));
/// # Ok::<(), qgt::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    pub(crate) population: Population,
    /// The names of a graph's vertices, for its certificate.
    pub(crate) names: Vec<String>,
}

impl State {
    /// A union of bicliques, each given by the sizes of its two shores.
    ///
    /// ```
    /// assert_eq!(qgt::State::from_parts([(16, 12), (17, 10)])?, "16:12,17:10".parse()?);
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn from_parts(parts: impl IntoIterator<Item = (u32, u32)>) -> Result<State> {
        let shores = Vec::from_iter(parts.into_iter().take(MAX_WRITTEN_PARTS + 1));
        if shores.len() > MAX_WRITTEN_PARTS {
            return Err(Error::Input(format!("a state has at most {MAX_WRITTEN_PARTS} parts")));
        }
        match shores.iter().find(|&&(n, m)| n.max(m) > MAX_WRITTEN_SHORE) {
            Some((n, m)) => Err(Error::Input(format!("{n}:{m}: a shore is at most {MAX_WRITTEN_SHORE}"))),
            None => Ok(Population::of_shores(shores).into()),
        }
    }

    /// A graph whose edges are the candidate pairs. An edge that is listed twice counts once.
    ///
    /// ```
    /// assert_eq!(qgt::State::from_edges([(0, 1), (1, 2), (2, 0), (1, 0)])?.pairs(), 3);
    /// assert!(qgt::State::from_edges([(4, 4)]).is_err());
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn from_edges(edges: impl IntoIterator<Item = (u32, u32)>) -> Result<State> {
        let mut edges = Vec::from_iter(edges.into_iter().map(|(u, v)| (u.min(v), u.max(v))));
        edges.sort_unstable();
        edges.dedup();
        if edges.len() > MAX_EDGES || edges.iter().any(|&(_, v)| v >= MAX_WRITTEN_SHORE) {
            return Err(Error::Input(format!(
                "a graph has at most {MAX_EDGES} edges, on items below {MAX_WRITTEN_SHORE}"
            )));
        }
        match edges.iter().find(|(u, v)| u == v) {
            Some((item, _)) => Err(Error::Input(format!("an edge joins item {item} to itself"))),
            None => Ok(Population::from(&Subject::Graph(edges)).into()),
        }
    }

    /// The number of items. The example of [`State`] uses it.
    pub fn items(&self) -> u64 {
        self.population.items()
    }

    /// The number of candidate pairs. The example of [`State`] uses it.
    pub fn pairs(&self) -> u128 {
        self.population.mass()
    }

    pub(crate) fn subject(&self) -> &Subject {
        self.population.subject()
    }
}

impl From<Population> for State {
    fn from(population: Population) -> State {
        State { population, names: Vec::new() }
    }
}

impl FromStr for State {
    type Err = Error;

    fn from_str(text: &str) -> Result<State> {
        text.parse::<Population>().map(State::from).map_err(|error| Error::Input(error.to_string()))
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.population.fmt(f)
    }
}

impl Serialize for State {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
