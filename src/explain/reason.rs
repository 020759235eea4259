//! The reason for one step. The fields are the JSON of `explain`.

use qgt_engine::model::Budget;
use serde::Serialize;

use super::first_test::ShownTest;
use crate::formats::count::Count;

/// A `yes` or `no` step of a certificate.
#[derive(Clone, Debug, Serialize)]
pub struct Cited {
    /// Its number, from 1.
    pub step: usize,
    pub state: String,
    pub k: Budget,
    pub solvable: bool,
    /// The kind of its proof, for people.
    pub by: &'static str,
}

/// A step, and why it holds.
#[derive(Clone, Debug, Serialize)]
pub struct Argument {
    #[serde(flatten)]
    pub about: Cited,
    #[serde(flatten)]
    pub reason: Reason,
}

/// Why a step holds.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "rule", rename_all = "snake_case")]
pub enum Reason {
    /// Another file proves it.
    Given,
    /// At most one pair is left.
    Edge,
    /// There is a strategy. `pairs` are those of the children.
    Strategy {
        #[serde(skip_serializing_if = "Option::is_none")]
        first_test: Option<ShownTest>,
        #[serde(skip_serializing_if = "Option::is_none")]
        pairs: Option<[Count; 3]>,
    },
    /// There are more pairs than words of answers.
    Mass { pairs: Count, words: Count },
    /// The widest stars have more edges than as many slots hold.
    Majorization { stars: Vec<Widths>, slots: Vec<Widths>, edges: Count, capacity: Count },
    /// The parts cost more than the capacity.
    Prices { function: Function, parts: Vec<PricedPart>, total: u64, capacity: u64 },
    /// A refuted subject is inside this one. For a graph, `vertices` says where each of its vertices goes.
    Contains {
        inner: Cited,
        #[serde(skip_serializing_if = "Option::is_none")]
        vertices: Option<Vec<u32>>,
    },
    /// Limits and inequalities leave `left` classes of first tests, or more unless that is `exact`. `cases` are
    /// the first of them.
    Cases { limits: Vec<String>, inequalities: usize, left: usize, exact: bool, cases: Vec<Case> },
    /// The first tests of a clique fall into `ranges` ranges, of which `cases` are the first.
    Induction { ranges: usize, cases: Vec<Case> },
    /// Every set of vertices leaves too many pairs, or one of `graphs` refuted graphs. `cites` are the first.
    Subsets { graphs: usize, cites: Vec<Cited> },
}

/// Stars or slots of one width.
#[derive(Clone, Debug, Serialize)]
pub struct Widths {
    pub width: u64,
    pub copies: u64,
}

/// How a price function is computed.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Function {
    /// From the edges of each star past the first `past`, of which N(k) has `room`.
    Stars { past: u32, room: u64 },
    /// From a list, checked against every solvable state.
    Table,
    /// From a part's cheapest pick. The weights are those of each pure child and of the mixed one.
    Split { pure_weight: f64, mixed_weight: f64 },
}

/// What a function charges for each copy of a part.
#[derive(Clone, Debug, Serialize)]
pub struct PricedPart {
    pub part: String,
    pub copies: usize,
    pub price: u64,
    /// Under a `split` function, the pick that has this price, unless every pick leaves an unsolvable piece.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cheapest: Option<String>,
}

/// A first test, or a range of tests on a clique, and what kills it.
#[derive(Clone, Debug, Serialize)]
pub struct Case {
    pub test: String,
    /// The answer whose child is not solvable.
    pub fails: u8,
    /// That child. For a range, its ends.
    pub child: String,
    /// The refuted subject inside that child. With none, the child has too many pairs.
    pub holds: Option<Cited>,
}

/// A conclusion that rests on many steps: a frontier, the thresholds, or a list of good first tests.
#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    pub conclusion: String,
    /// The number of steps that it cites, of which `cites` are the first.
    pub steps: usize,
    pub cites: Vec<Cited>,
    /// The first of the tests that it lists.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tests: Vec<ShownTest>,
}
